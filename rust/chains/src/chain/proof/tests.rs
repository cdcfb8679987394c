//! Chains that are cut short on purpose must all be repaired.

use num_bigint::BigUint;

use crate::action::Traced;
use crate::chain::build::Builder;
use crate::chain::{Chain, ChainOptions, Chainable};
use crate::field::Field;
use crate::linear::Matrix;
use crate::orbit::{Counted, Request};
use crate::perm::{Keeping, Table, Word};
use crate::runtime::{self, Certainty, Settings, rng};

/// By the proof alone: `verified` would let the test of completeness do the repairs.
fn verified_order<E: Chainable>(chain: &Chain<E>, seed: u64) -> BigUint {
    let prove =
        || Builder::resume(chain.clone(), Certainty::Proven, &mut rng(seed)).conclude(Certainty::default());
    let proven = runtime::run(Settings { threads: Some(2), ..Settings::default() }, (), prove).unwrap();
    assert_eq!(proven.certainty(), Certainty::Proven);
    proven.order()
}

/// Every way here of making a chain short, applied at every level.
fn repairs_all_cuts<E: Chainable>(generators: &[E], order: u64) {
    for seed in 0..3 {
        let rng = &mut rng(seed);
        let chain = Chain::<E>::new(
            &generators[0].identity(),
            generators,
            &ChainOptions::new(Certainty::default()),
            rng,
        )
        .unwrap();
        assert_eq!(verified_order(&chain, seed), order.into());
        for index in 0..chain.levels.len() {
            let mut truncated = chain.clone();
            truncated.levels.truncate(index);
            assert_eq!(verified_order(&truncated, seed), order.into(), "cut off at level {index}");

            // A proof trusts no counted length.
            if index == 0 && !chain.identity.policy().draws_by_walking {
                let mut miscounted = chain.clone();
                let top = &mut miscounted.levels[0];
                top.orbit = std::sync::Arc::new(Counted::new(
                    &top.base,
                    &top.generators(),
                    2 * top.orbit.len(),
                    40,
                    rng,
                ));
                assert_eq!(verified_order(&miscounted, seed), order.into(), "counted");
            }

            // The top level must keep the generators, which stand for the group.
            for generator in chain.levels[index].generators().into_iter().take(2).filter(|_| index > 0) {
                let mut starved = chain.clone();
                let level = &mut starved.levels[index];
                (level.derived, level.foreign) = (Vec::new(), vec![generator]);
                let request = Request::new(&level.base, &level.foreign, 1.0, Certainty::default());
                level.orbit = E::transversal(&request, rng).unwrap().unwrap().into();
                assert_eq!(verified_order(&starved, seed), order.into(), "one generator at level {index}");
            }
        }
    }
}

/// Below each level in turn, the chain of the subgroup of index 2 that `is_even` tells.
fn repairs_index_two<E: Chainable>(generators: &[E], order: u64, is_even: impl Fn(&E) -> bool) {
    let (identity, rng) = (generators[0].identity(), &mut rng(5));
    let chain =
        Chain::<E>::new(&identity, generators, &ChainOptions::new(Certainty::default()), rng).unwrap();
    for index in 1..chain.levels.len() {
        let random = std::iter::repeat_with(|| chain.random_from(index, rng));
        let even: Vec<_> = random.filter(|x| is_even(&x.value)).take(24).collect();
        let options =
            ChainOptions { base: chain.base().split_off(index), ..ChainOptions::new(Certainty::default()) };
        let lower =
            Chain::<E>::new(&identity, &Traced::values(&even), &options, &mut runtime::rng(6)).unwrap();
        let mut halved = chain.clone();
        halved.levels.truncate(index);
        halved.levels.extend(lower.levels);
        assert_eq!(halved.order() * 2u8, order.into());
        assert_eq!(verified_order(&halved, 7), order.into(), "halved from level {index}");
    }
}

/// PGL(2, p) on the projective line, for a primitive root.
fn projective_line(p: u32, root: u32, keeping: Keeping) -> Vec<Word> {
    let inverse = |x: u32| (1..p).find(|y| x * y % p == 1).map_or(p - x, |y| p - y);
    let maps: [&dyn Fn(u32) -> u32; 3] =
        [&|x| if x == p { p } else { (x + 1) % p }, &|x| if x == p { p } else { x * root % p }, &inverse];
    maps.iter().map(|map| Word::leaf(keeping, (0..=p).map(map).collect())).collect()
}

/// The symmetric group of degree 7 on the sequences of five letters.
fn on_sequences(keeping: Keeping) -> Vec<Word> {
    let acting = |letters: [u32; 7]| {
        let image = |code: u32| {
            (0..5).map(|place| 7u32.pow(place) * letters[(code / 7u32.pow(place) % 7) as usize]).sum()
        };
        Word::leaf(keeping, (0..7u32.pow(5)).map(image).collect::<Table>())
    };
    vec![acting([1, 0, 2, 3, 4, 5, 6]), acting([1, 2, 3, 4, 5, 6, 0])]
}

#[test]
fn permutation_groups_are_repaired() {
    for keeping in [Keeping::Eager, Keeping::Lazy] {
        let (line, is_even) = (projective_line(101, 2, keeping), |x: &Word| x.table().is_even());
        repairs_all_cuts::<Word>(&line, 101 * (101 * 101 - 1));
        repairs_index_two::<Word>(&line, 101 * (101 * 101 - 1), is_even);
        repairs_all_cuts::<Word>(&on_sequences(keeping), 5040);
    }
}

#[test]
fn a_proof_may_add_levels_beyond_a_pause() {
    let generators = projective_line(11, 2, Keeping::Lazy);
    let options = ChainOptions::new(Certainty::Proven);
    let builder = Builder::start(&generators[0].identity(), &generators, &options, 2, &mut rng(1)).unwrap();
    let chain = builder.conclude(Certainty::default()).unwrap();
    assert_eq!(chain.order(), 1320u32.into());
}

#[test]
fn matrix_groups_are_repaired() {
    let field = Field::of_prime(3).unwrap();
    let generators = [[2, 0, 0, 0, 1, 0, 0, 0, 1], [2, 0, 1, 2, 0, 0, 0, 2, 0]]
        .map(|entries| Matrix::from_small_entries(&field, 3, &entries));
    let has_determinant_one = |x: &Matrix| {
        let m = x.small_entries();
        let diagonals = |step: usize| {
            (0..3)
                .map(|first| (0..3).map(|i| m[3 * i + (first + step * i) % 3]).product::<u64>())
                .sum::<u64>()
        };
        (diagonals(1) + 2 * diagonals(2)) % 3 == 1
    };
    repairs_all_cuts::<Matrix>(&generators, 11232);
    repairs_index_two::<Matrix>(&generators, 11232, has_determinant_one);
}
