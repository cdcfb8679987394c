//! Groups that permute a few sets of points, among which each point has a place of its own.
//!
//! The action on those is faithful. That undoes the actions of symmetric groups on subsets and on tuples, and product actions,
//! which by Cameron (1981) are all large primitive groups other than the giants.

use rustc_hash::FxHashMap;

use super::contraction::Contraction;
use super::sparse::{flags, images_of_set, set_hash};
use crate::perm::Table;
use crate::runtime::Rng;

/// Each round leaves out one letter of a cycle or more.
const MOST_ROUNDS: usize = 24;

pub struct SeparatingSets {
    sets: Vec<Vec<u32>>,
    by_hash: FxHashMap<u64, u32>,
    /// For each point, the sets that hold it, in rising order. Only a fixed point has none.
    holders: Vec<Vec<u32>>,
    by_holders: FxHashMap<Vec<u32>, u32>,
}

/// A set that is likely to have fewer images: the majority of those `images` that are nearly the same, or else the part that one shares
/// with it, if that is unusually much.
fn improved(set: &[u32], images: &[Vec<u32>], degree: usize) -> Option<Vec<u32>> {
    let holds = flags(set, degree);
    let shared = |image: &Vec<u32>| image.iter().filter(|&&point| holds[point as usize]).count();
    let mut overlaps =
        Vec::from_iter(images.iter().map(shared).zip(images).filter(|&(count, _)| count < set.len()));
    overlaps.sort_by_key(|&(count, _)| count);
    let (near, mut votes) =
        (&overlaps[overlaps.partition_point(|&(count, _)| 16 * count < 15 * set.len())..], vec![0; degree]);
    near.iter().flat_map(|(_, image)| *image).for_each(|&point| votes[point as usize] += 1);
    let majority =
        Vec::from_iter((0..degree).filter(|&point| 2 * votes[point] > near.len()).map(|point| point as u32));
    if near.len() > 2
        && !majority.is_empty()
        && (majority.len() != set.len() || shared(&majority) != set.len())
    {
        return Some(majority);
    }
    let &(count, image) = overlaps.last()?;
    (64 * count > 65 * overlaps[0].0 + 64 && 16 * count * count > degree)
        .then(|| image.iter().copied().filter(|&point| holds[point as usize]).collect())
}

impl SeparatingSets {
    /// Turns the `support` of a member into such a set. `few` are members that are likely to generate the group.
    pub fn new(generators: &[Table], few: &[Table], support: &[u32]) -> Option<Self> {
        let (degree, mut set, mut families) = (generators[0].degree(), support.to_vec(), Vec::new());
        for _ in 0..MOST_ROUNDS {
            let (images, is_whole) = images_of_set(few, set.clone(), set.len());
            let next = improved(&set, &images, degree);
            families.extend((is_whole && 2 * images.len() <= degree).then_some(images));
            let Some(next) = next else { break };
            set = next;
        }
        families.sort_by_key(Vec::len);
        families.into_iter().find_map(|sets| Self::of_family(generators, sets))
    }

    /// Moved points that lie in none of `sets` become sets of their own.
    fn of_family(generators: &[Table], mut sets: Vec<Vec<u32>>) -> Option<Self> {
        let mut holders = vec![Vec::new(); generators[0].degree()];
        sets.iter()
            .zip(0..)
            .for_each(|(set, index)| set.iter().for_each(|&point| holders[point as usize].push(index)));
        for (point, holders) in holders.iter_mut().enumerate() {
            if holders.is_empty() && generators.iter().any(|x| x.images()[point] as usize != point) {
                holders.push(sets.len() as u32);
                sets.push(vec![point as u32]);
            }
        }
        let by_hash: FxHashMap<_, _> =
            sets.iter().map(|set| set_hash(set.iter().copied())).zip(0..).collect();
        let by_holders: FxHashMap<_, _> =
            holders.iter().cloned().zip(0..).filter(|(holders, _)| !holders.is_empty()).collect();
        let moved = holders.iter().filter(|holders| !holders.is_empty()).count();
        let is_faithful = by_hash.len() == sets.len() && by_holders.len() == moved && 2 * sets.len() <= moved;
        Some(Self { sets, by_hash, holders, by_holders })
            .filter(|family| is_faithful && generators.iter().all(|x| family.contract(x).is_some()))
    }

    /// The permutation of the points that goes with this one of the sets.
    fn induced(&self, small: &[u32]) -> Option<Vec<u32>> {
        let mut moved = Vec::new();
        let image = |(holders, point): (&Vec<u32>, u32)| {
            moved.clear();
            moved.extend(holders.iter().map(|&set| small[set as usize]));
            moved.sort_unstable();
            if moved.is_empty() { Some(point) } else { self.by_holders.get(&moved).copied() }
        };
        self.holders.iter().zip(0..=u32::MAX).map(image).collect()
    }
}

impl Contraction for SeparatingSets {
    /// Hashes suggest the image, and the points confirm it.
    fn contract(&self, x: &Table) -> Option<Table> {
        let image = |set: &Vec<u32>| {
            self.by_hash.get(&set_hash(set.iter().map(|&point| x.image(point.into()) as u32))).copied()
        };
        let small = self.sets.iter().map(image).collect::<Option<Vec<_>>>()?;
        let is_onto = flags(&small, small.len()).into_iter().all(|is_met| is_met);
        (is_onto && Table::from_iter(self.induced(&small)?) == *x).then(|| Table::from_iter(small))
    }

    fn expand(&self, small: &Table, _rng: &mut Rng) -> Table {
        Table::from_iter(
            self.induced(small.with_degree(self.sets.len()).images()).expect("it is the image of a member"),
        )
    }
}
