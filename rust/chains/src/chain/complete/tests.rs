//! Short chains that random words hardly ever see through. Each test must do so on its own.

use super::high_degree::trial_on_samples;
use super::*;
use crate::action::{Element, Point};
use crate::chain::{Chain, ChainOptions, PermutationGroup};
use crate::perm::{Keeping, Table};
use crate::runtime::rng;
use crate::store::{self, Content, Opened};

const TEST: Test = Test { bits: 40, attempt: 1 };

fn rotation(n: u32, by: u32) -> Table {
    (0..n).map(|point| (point + by) % n).collect()
}

fn reflection(n: u32, sum: u32) -> Table {
    (0..n).map(|point| (sum + n - point) % n).collect()
}

fn swap(n: u32, a: u32, b: u32) -> Table {
    (0..n)
        .map(|point| {
            if point == a {
                b
            } else if point == b {
                a
            } else {
                point
            }
        })
        .collect()
}

/// The complete chain of the group of `inner`, posing as that of `outer`.
fn posing(inner: &[Table], outer: &[Table], keeping: Keeping, seed: u64) -> Builder<Word> {
    let words = |tables: &[Table]| Vec::from_iter(tables.iter().map(|x| Word::leaf(keeping, x.clone())));
    let (inner, rng) = (words(inner), &mut rng(seed));
    let chain =
        Chain::new(&inner[0].identity(), &inner, &ChainOptions::new(Certainty::default()), rng).unwrap();
    Builder::resume(
        Chain { generators: Traced::generators(&words(outer)), ..chain },
        Certainty::default(),
        rng,
    )
}

/// Cyclic and dihedral groups, and generators of which one is wrong in two points.
fn nearly_right(n: u32) -> Vec<[Vec<Table>; 2]> {
    let (a, t, r, s) = (rotation(n, 1), swap(n, 5, n / 2 + 5), reflection(n, 0), reflection(n, 1));
    let (two_cycles, mirror) =
        (rotation(n, 2), Table::from_iter((0..n).map(|point| (n - point / 2 * 2) % n + point % 2)));
    let many: Vec<Table> = (1..12).map(|by| rotation(n, by)).chain([rotation(n, 7).mul(&t)]).collect();
    vec![
        [vec![a.clone()], vec![a.clone(), a.inverse(), t.clone()]],
        [vec![a.clone()], vec![a.mul(&t), a.inverse()]],
        [vec![a.clone()], vec![rotation(n, 2), t.mul(&rotation(n, 3))]],
        [vec![a.clone()], many],
        [vec![r.clone(), s.clone()], vec![r.mul(&t), s.clone()]],
        // Products of these only go back and forth, and a conjugate keeps its order.
        [vec![a.clone(), r.clone()], vec![a.clone(), r.mul(&t)]],
        [vec![r.clone(), s.clone()], vec![r.conjugate(&t), s]],
        [vec![two_cycles.clone(), mirror.clone()], vec![two_cycles, mirror.mul(&swap(n, 0, 1))]],
    ]
}

#[test]
fn subproducts_find_a_generator_that_is_wrong_in_two_points() {
    for (seed, [inner, outer]) in (0..).zip(nearly_right(3000)) {
        let mut builder = posing(&inner, &outer, Keeping::Eager, seed);
        let outsider = subproducts::outsider(&mut builder, TEST).expect("the chain is short");
        assert!(!builder.chain.contains(&outsider.value));
    }
}

/// All generators sift here, and so do their short products: only the far end of an orbit gives it away.
#[test]
fn subproducts_find_the_kernel_of_a_long_cycle() {
    let with_tail = |x: Table, tail: [u32; 2]| Table::from_iter(x.images().iter().copied().chain(tail));
    let generator = [with_tail(rotation(3001, 1), [3002, 3001])];
    for seed in 0..20 {
        let mut builder = posing(&generator, &generator, Keeping::Lazy, seed);
        builder.chain.levels.truncate(1);
        assert!(builder.chain.order() < 6002u32.into());
        assert!(subproducts::outsider(&mut builder, TEST).is_some());
        let Builder { chain, moving, rng, strategy, .. } = &mut builder;
        let (orbits, trials) =
            (strategy.moved_orbits(chain).unwrap(), TEST.trials(bounds::sampled_subproduct()));
        assert!(trial_on_samples(chain, moving, orbits, trials, rng).is_some());
    }
}

/// One word at a time, against the rate that the bound assumes.
#[test]
fn long_words_find_a_generator_that_is_wrong_in_two_points() {
    for (case, [inner, outer]) in (0..).zip(nearly_right(100_000)) {
        let mut builder = posing(&inner, &outer, Keeping::Lazy, case);
        let Builder { chain, moving, rng, strategy, .. } = &mut builder;
        let orbits = strategy.moved_orbits(chain).unwrap();
        let mut found = 0;
        for _ in 0..40 {
            // So costly a member makes the plan rely on products.
            if let Some(outsider) = long_words::outsider(chain, moving, orbits, 1e4, 1, rng) {
                assert!(!chain.contains(&outsider.value), "case {case}");
                found += 1;
            }
        }
        assert!(f64::from(found) >= 40.0 * bounds::LONG_WORD, "case {case}: {found} of 40");
    }
}

#[test]
fn a_complete_chain_passes_every_test() {
    let generators = [reflection(100_000, 0), reflection(100_000, 1)];
    let mut builder = posing(&generators, &generators, Keeping::Lazy, 1);
    assert!(matches!(builder.test(40), Attempt::Complete(Certainty::Probable(40))));
    assert_eq!(builder.chain.order(), 200_000u32.into());
}

#[test]
fn an_order_bound_that_is_too_low_ends_nothing() {
    let generators = [rotation(12, 1), swap(12, 0, 1)].map(|x| Word::leaf(Keeping::Eager, x));
    let order = KnownOrder::AtMost(11u8.into(), Certainty::Proven);
    let options = ChainOptions { order, ..ChainOptions::new(Certainty::default()) };
    let chain = Chain::new(&generators[0].identity(), &generators, &options, &mut rng(1)).unwrap();
    assert_eq!((chain.order(), chain.certainty()), (479_001_600u32.into(), Certainty::default()));
}

#[test]
fn a_short_chain_in_a_file_is_not_believed() {
    let (folder, a) = (tempfile::tempdir().unwrap(), rotation(200, 1));
    let wreath_product = num_bigint::BigUint::from(100u8) << 100;
    for (other, order) in [(6, crate::chain::rising_product(2, 200)), (105, wreath_product)] {
        let short =
            posing(std::slice::from_ref(&a), &[a.clone(), swap(200, 5, other)], Keeping::Lazy, 1).chain;
        // The strong generators must derive from those of the file.
        let mut levels = short.levels.clone();
        (levels[0].derived, levels[0].foreign) = (short.generators[..1].to_vec(), Vec::new());
        let (group, path) = (PermutationGroup::from(Chain { levels, ..short }), folder.path().join("chain"));
        assert_eq!(group.order(), 200u8.into());
        store::save_native(&path, Content::PermutationChain, |writer| group.write(writer)).unwrap();
        let read = |opened: Opened| match opened {
            Opened::Other(_, reader) => PermutationGroup::read(reader, &mut rng(2)),
            _ => panic!("it is a chain"),
        };
        assert_eq!(store::load(&path, read).unwrap().order(), order);
    }
}

/// The only element outside is a transvection, on a hyperplane that holds the whole base.
#[test]
fn tracers_find_a_generator_that_fixes_a_hyperplane() {
    for (p, n) in [(2, 41), (3, 23), (251, 13)] {
        let field = crate::field::Field::of_prime(p).unwrap();
        let matrix = |entry: &dyn Fn(usize, usize) -> bool| {
            Matrix::from_small_entries(
                &field,
                n,
                &Vec::from_iter((0..n * n).map(|at| entry(at / n, at % n).into())),
            )
        };
        let cycle = matrix(&|i, j| j == if i < n - 2 { (i + 1) % (n - 2) } else { i });
        let transvection = matrix(&|i, j| i == j || (i, j) == (n - 1, n - 2));
        let options = ChainOptions {
            base: vec![Point::vectors(&cycle.row(0))],
            ..ChainOptions::new(Certainty::default())
        };
        for seed in 0..10 {
            let rng = &mut rng(seed);
            let chain = Chain::new(&cycle.identity(), std::slice::from_ref(&cycle), &options, rng).unwrap();
            assert!(Tracers::new(&chain, 0).is_some() && chain.order() == (n - 2).into());
            let generators = Traced::generators(&[cycle.clone(), transvection.clone()]);
            let mut builder = Builder::resume(Chain { generators, ..chain }, Certainty::default(), rng);
            let outsider = Matrix::outsider(&mut builder, TEST).expect("the chain is short");
            assert!(!builder.chain.contains(&outsider.value));
        }
    }
}
