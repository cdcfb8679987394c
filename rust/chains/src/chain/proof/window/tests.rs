//! Whatever subgroup poses as the stabilizer, a proven order must be the true one.

use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::*;
use crate::orbit::{Enumerable, Request};
use crate::perm::{Keeping, Word};
use crate::runtime::{Settings, rng};

fn on_two_threads<T>(work: impl FnOnce() -> Result<T>) -> T {
    runtime::run(Settings { threads: Some(2), ..Settings::default() }, (), work).unwrap()
}

/// The action on the orbit of a list of sets, if it has at most `limit` points.
fn on_sets(generators: &[Table], sets: &[u64], limit: usize) -> Option<Vec<Table>> {
    let (mut orbit, mut images) = (vec![sets.to_vec()], vec![Vec::new(); generators.len()]);
    let mut places = FxHashMap::from_iter([(sets.to_vec(), 0)]);
    while let Some(sets) = orbit.get(images[0].len()).cloned() {
        for (generator, images) in generators.iter().zip(&mut images) {
            let moved =
                |set: &u64| (0..64).filter(|i| set >> i & 1 == 1).map(|i| 1 << generator.image(i)).sum();
            let image: Vec<u64> = sets.iter().map(moved).collect();
            let place = *places.entry(image.clone()).or_insert(orbit.len() as u32);
            orbit.extend((place as usize == orbit.len()).then_some(image));
            images.push(place);
        }
        if orbit.len() > limit {
            return None;
        }
    }
    Some(images.into_iter().map(Table::from_iter).collect())
}

fn chain_of(generators: &[Table], keeping: Keeping, rng: &mut Rng) -> Chain<Word> {
    let words: Vec<Word> = generators.iter().map(|x| Word::leaf(keeping, x.clone())).collect();
    let options = ChainOptions { base: vec![Point::integer(0)], ..ChainOptions::new(Certainty::default()) };
    Chain::new(&words[0].identity(), &words, &options, rng).unwrap()
}

/// On so few points the method declines about every other time.
fn proven_order(chain: &Chain<Word>, rng: &mut Rng) -> Option<BigUint> {
    (0..20).find_map(|_| on_two_threads(|| chain.order_through_window(rng)))
}

fn symmetric(letters: u32) -> Vec<Table> {
    let swap = [1, 0].into_iter().chain(2..letters).collect();
    vec![swap, (1..letters).chain([0]).collect()]
}

/// Random members of the wreath product of a symmetric group with a dihedral or a symmetric one.
fn in_wreath_product(size: u32, blocks: u32, is_dihedral: bool, rng: &mut Rng) -> Vec<Table> {
    let mut member = |i: u32| -> Table {
        let mut top: Vec<u32> =
            (0..blocks).map(|b| (if i == 0 { b + 1 } else { blocks - b }) % blocks).collect();
        if !is_dihedral {
            top.shuffle(rng);
        }
        let within = |block: u32| {
            let mut points: Vec<u32> = (size * block..size * (block + 1)).collect();
            points.shuffle(rng);
            points
        };
        top.into_iter().flat_map(within).collect()
    };
    (0..3).map(&mut member).collect()
}

fn subgroup_of(generators: Vec<Table>) -> Option<PointStabilizer> {
    let suborbits = Suborbits::new(generators.clone(), generators[0].degree(), |_| true)?;
    PointStabilizer::whole(generators, suborbits)
}

#[test]
fn symmetric_groups_on_subsets_are_proven() {
    for (letters, subset, order) in [(10, 0b1111, 3_628_800u64), (13, 0b11111, 6_227_020_800)] {
        let rng = &mut rng(subset);
        let chain = chain_of(&on_sets(&symmetric(letters), &[subset], 2000).unwrap(), Keeping::Lazy, rng);
        assert_eq!(proven_order(&chain, rng), Some(order.into()));
    }
}

#[test]
fn an_imprimitive_group_takes_several_connectors() {
    let rng = &mut rng(1);
    let chain = chain_of(&on_sets(&symmetric(11), &[0b11, 0b11100], 5000).unwrap(), Keeping::Lazy, rng);
    assert_eq!(proven_order(&chain, rng), Some(39_916_800u32.into()));
}

#[test]
fn a_regular_group_with_a_redundant_base_is_proven() {
    let (cycle, rng) = (Word::leaf(Keeping::Lazy, (1..8).chain([0]).collect()), &mut rng(7));
    let options =
        ChainOptions { base: [0, 1].map(Point::integer).into(), ..ChainOptions::new(Certainty::Proven) };
    let chain = on_two_threads(|| Chain::new(&cycle.identity(), &[cycle], &options, rng));
    assert_eq!((chain.order(), chain.certainty()), (8u8.into(), Certainty::Proven));
}

#[test]
fn a_further_orbit_is_not_overlooked() {
    let rng = &mut rng(2);
    let mut generators = on_sets(&symmetric(10), &[0b1111], 210).unwrap();
    generators.push((0..210).chain([211, 210]).collect());
    let generators: Vec<Table> = generators.iter().map(|x| x.with_degree(212)).collect();
    let chain = chain_of(&generators, Keeping::Lazy, rng);
    assert_eq!(on_two_threads(|| chain.verified(rng)).order(), (2 * 3_628_800u32).into());
}

/// The generators of two actions, side by side.
fn beside(first: &[Table], second: &[Table]) -> Vec<Table> {
    let both = |(x, y): (&Table, &Table)| {
        x.images().iter().copied().chain(y.images().iter().map(|image| image + x.degree() as u32)).collect()
    };
    first.iter().zip(second).map(both).collect()
}

#[test]
fn intransitive_groups_are_proven() {
    let on = |sets: &[u64]| on_sets(&symmetric(12), sets, 3000).unwrap();
    for (seed, other) in (0..).zip([on(&[1]), on(&[0b1111]), on(&[0b11111]), on(&[0b111111])]) {
        let rng = &mut rng(seed);
        let chain = chain_of(&beside(&on(&[0b11111]), &other), Keeping::Lazy, rng);
        assert_eq!(proven_order(&chain, rng), Some(479_001_600u32.into()));
    }
}

#[test]
fn a_first_orbit_of_two_points_is_passed_over() {
    let (sign, rng) = ([[1, 0], [0, 1]].map(Table::from_iter), &mut rng(9));
    let chain =
        chain_of(&beside(&sign, &on_sets(&symmetric(11), &[0b11111], 3000).unwrap()), Keeping::Lazy, rng);
    assert_eq!(proven_order(&chain, rng), Some(39_916_800u32.into()));
}

/// A random group of modest degree, often with a large kernel on its short suborbits, and on the first of its `orbits`.
fn random_group(orbits: usize, rng: &mut Rng) -> Vec<Table> {
    loop {
        let shapes = [(2, 6), (2, 8), (2, 12), (3, 4), (3, 5), (4, 3), (1, 9), (1, 10)];
        let (size, blocks) = shapes[rng.random_range(0..shapes.len())];
        let small = in_wreath_product(size, blocks, size > 1 && rng.random_bool(0.7), rng);
        let set = |rng: &mut Rng| {
            (0..rng.random_range(1..7)).fold(0, |set, _| set | 1 << rng.random_range(0..size * blocks))
        };
        let action = |_| {
            let sets: Vec<u64> = (0..rng.random_range(1..3)).map(|_| set(rng)).collect();
            on_sets(&small, &sets, 400)
        };
        let actions = (0..orbits).map(action).collect::<Option<Vec<_>>>();
        if let Some(actions) = actions.filter(|actions| actions[0][0].degree() > 20) {
            return actions.into_iter().reduce(|all, next| beside(&all, &next)).unwrap();
        }
    }
}

/// Lets `count` random elements pose as generators of the stabilizer, and counts the proofs.
fn pose(generators: &[Table], count: usize, rng: &mut Rng) -> usize {
    let chain = chain_of(generators, Keeping::Eager, rng);
    let below: Vec<Table> = (0..count).map(|_| chain.random_from(1, rng).value.table().clone()).collect();
    let within = |generators: &[Table], chain: &Chain<Word>| {
        subgroup_of(below.clone())?.within(generators, &chain.levels[0])
    };
    let Some(subgroup) = within(generators, &chain) else { return 0 };
    // Also in the group of the subgroup and its first connector, where no generator can give it away.
    let target = Point::integer(subgroup.suborbits.first_point(subgroup.by_length[1]));
    let connector = chain.first_transversal(&target).unwrap().table().clone();
    let smaller = chain_of(&[below.clone(), vec![connector]].concat(), Keeping::Eager, rng);
    let is_proven = |&(generators, chain): &(&[Table], &Chain<Word>)| {
        // So low a belief accepts windows on which the subgroup is not faithful.
        let believed = BigUint::from(1u8) << rng.random_range(0..6);
        let Some(subgroup) = within(generators, chain) else { return false };
        let order = on_two_threads(|| prove_order(generators, &chain.levels[0], &subgroup, &believed, rng));
        order.inspect(|order| assert_eq!(*order, chain.order())).is_some()
    };
    [(generators, &chain), (&[], &smaller)].into_iter().filter(is_proven).count()
}

#[test]
fn no_subgroup_passes_for_the_stabilizer() {
    let rng = &mut rng(5);
    for (orbits, trials, fewest) in [(1, 500, 10), (2, 300, 3)] {
        let proofs: usize =
            (0..trials).map(|trial| pose(&random_group(orbits, rng), 1 + trial % 3, rng)).sum();
        assert!(proofs > fewest, "only {proofs} proofs went through");
    }
}

#[test]
fn no_short_orbit_passes_for_a_faithful_one() {
    let rng = &mut rng(8);
    let is_proven = |_: &usize| {
        let generators = random_group(2, rng);
        let (order, group) = (chain_of(&generators, Keeping::Eager, rng).order(), subgroup_of(generators));
        let proven =
            group.and_then(|group| on_two_threads(|| order_on_short_orbits(&group, &2u8.into(), rng)));
        proven.inspect(|proven| assert_eq!(*proven, order)).is_some()
    };
    assert!((0..150).filter(is_proven).count() > 3);
}

/// In the group of the Coxeter graph, an S3 does all that the stabilizer does on the neighbours.
#[test]
fn a_kernel_on_the_window_is_not_overlooked() {
    let rng = &mut rng(6);
    let line =
        [[1, 2, 3, 4, 5, 6, 0, 7], [0, 3, 6, 2, 5, 1, 4, 7], [7, 6, 3, 2, 5, 4, 1, 0]].map(Table::from_iter);
    let group = chain_of(&line, Keeping::Eager, rng);
    for _ in 0..200 {
        let generators: Vec<Table> = (0..4).map(|_| group.random(rng).table().clone()).collect();
        pose(&on_sets(&generators, &[0b11], 28).unwrap(), 2, rng);
    }
}

#[test]
fn a_claim_that_errs_at_two_points_is_refused() {
    let rng = &mut rng(3);
    let chain = chain_of(&on_sets(&symmetric(10), &[0b1111], 210).unwrap(), Keeping::Eager, rng);
    let stabilizer = chain.stabilizer(1, rng).unwrap().0.iter().map(|x| x.table().clone()).collect();
    // Cycles so long that some of their routes do not fit in a word.
    let cycles =
        (0..211).map(|point| if point % 70 == 0 && point > 0 { point - 69 } else { point + point.min(1) });
    for generators in [stabilizer, vec![cycles.collect()]] {
        let subgroup = subgroup_of(generators).unwrap();
        let firsts = subgroup.by_length[..3].iter().map(|&suborbit| subgroup.suborbits.first_point(suborbit));
        let window = Window::new(firsts, &subgroup.generators);
        let chain = on_two_threads(|| window.chain_from(&[], &window.proven_order(rng)?, rng)).0;
        let stabilizers = on_two_threads(|| subgroup.stabilizers(&window, &chain, rng)).unwrap();
        let accepts = |claim: Table| {
            on_two_threads(|| Ok(faithful::is_faithful(&subgroup, &[claim], &window, &chain, &stabilizers)))
        };
        let member = subgroup.generators[0].mul(subgroup.generators.last().unwrap());
        assert!(accepts(member.clone()));
        for point in 0..member.degree() - 1 {
            let mut images = member.images().to_vec();
            images.swap(point, point + 1);
            assert!(!accepts(images.into_iter().collect()), "swapped at {point}");
        }
    }
}

#[test]
fn a_chain_that_lacks_an_orbit_is_not_closed() {
    let rng = &mut rng(4);
    let chain = chain_of(&symmetric(6), Keeping::Eager, rng);
    assert!(chain.is_closed());
    for index in 0..chain.levels.len() {
        let mut starved = chain.clone();
        let level = &mut starved.levels[index];
        let request = Request::new(&level.base, &[], 1.0, Certainty::Proven);
        level.orbit = Word::transversal(&request, rng).unwrap().unwrap().into();
        // Without its first orbit, it is the chain of the stabilizer.
        assert_eq!(starved.is_closed(), index == 0, "level {index}");
    }
}
