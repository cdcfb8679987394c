//! The orbits of a permutation group, as far as sampling points from each needs them.

use rand::Rng as _;
use rand::seq::IndexedRandom;

use crate::action::Traced;
use crate::orbit::DepthTree;
use crate::perm::{Partition, Table, Word, set_bits, visit};
use crate::runtime::{self, Buffer, Rng};

/// On disk, each orbit takes its own passes over the generators.
const MOST_LONG_ORBITS: usize = 16;
/// So few points can all be looked at.
const FEW_POINTS: usize = 256;

pub enum MovedOrbits {
    /// One orbit holds all points below this degree.
    Transitive(usize),
    Listed(Partition),
    /// Some orbits as sets of bits with their lengths, and all other moved points.
    Marked(Vec<(Buffer<u64>, u64)>, Vec<u32>),
}

pub fn partition(elements: &[Word]) -> Partition {
    Partition::new(&elements.iter().map(|element| element.table().clone()).collect::<Vec<Table>>())
}

impl MovedOrbits {
    /// `None` if they are on disk and too many. There must be a generator.
    pub fn new(generators: &[Word]) -> Option<Self> {
        if !generators[0].is_on_disk() {
            return Some(Self::Listed(partition(generators)));
        }
        let words = generators[0].degree().div_ceil(64);
        let mut left = Buffer::<u64>::zeroed(words, "listing orbits");
        for generator in generators {
            generator.permutation().scan(|first, images| {
                let moved = (first..).zip(images).filter(|(point, image)| point != *image);
                moved.for_each(|(point, _)| _ = visit(&mut left, point as u32));
                None::<()>
            });
        }
        let mut long = Vec::new();
        loop {
            let count: usize = left.iter().map(|word| word.count_ones() as usize).sum();
            let Some(root) = set_bits(&left).nth(count / 2).filter(|_| count > FEW_POINTS) else {
                return Some(Self::Marked(long, set_bits(&left).map(|point| point as u32).collect()));
            };
            if long.len() == MOST_LONG_ORBITS || !runtime::fits(8.0 * 8.0 * words as f64) {
                return None;
            }
            let orbit =
                DepthTree::enumerate(root as u32, &Traced::generators(generators), count as f64).into_set();
            left.iter_mut().zip(orbit.0.iter()).for_each(|(left, found)| *left &= !found);
            long.push(orbit);
        }
    }

    pub fn longest(&self) -> u64 {
        match self {
            Self::Transitive(degree) => *degree as u64,
            Self::Listed(partition) => partition.orbits().map(<[u32]>::len).max().unwrap_or(0) as u64,
            Self::Marked(long, others) => {
                long.iter().map(|(_, len)| *len).fold(others.len() as u64, u64::max)
            }
        }
    }

    /// A random point and the length of each orbit that has more than `shortest` points.
    pub fn one_point_each(&self, shortest: u64, rng: &mut Rng) -> Vec<(u32, u64)> {
        let mut points = match self {
            Self::Transitive(degree) => vec![(rng.random_range(0..*degree) as u32, *degree as u64)],
            Self::Listed(partition) => partition
                .orbits()
                .filter_map(|orbit| Some((*orbit.choose(rng)?, orbit.len() as u64)))
                .collect(),
            // The other points are in every sample.
            Self::Marked(long, _) => long
                .iter()
                .filter_map(|(set, len)| Some((select(set, vec![rng.random_range(0..*len)]).next()?, *len)))
                .collect(),
        };
        points.retain(|&(_, length)| length > shortest);
        points
    }

    /// The points in a sample of `count` from every orbit.
    pub fn sample_len(&self, count: usize) -> usize {
        match self {
            Self::Transitive(degree) => count.min(*degree),
            Self::Listed(partition) => partition.orbits().map(|orbit| orbit.len().min(count)).sum(),
            Self::Marked(long, others) => long.len() * count + others.len(),
        }
    }

    /// `count` independent uniform points of each orbit, or all of a shorter one. Of more than
    /// `most_orbits`, only so many random ones are taken.
    pub fn sample(&self, count: usize, most_orbits: usize, rng: &mut Rng) -> Vec<u32> {
        let mut points = Vec::new();
        match self {
            Self::Transitive(degree) if *degree <= count => {
                points.extend((0..*degree).map(|point| point as u32))
            }
            Self::Transitive(degree) => {
                points.extend((0..count).map(|_| rng.random_range(0..*degree) as u32))
            }
            Self::Listed(partition) => {
                let orbits = partition.orbits().len();
                for index in 0..orbits.min(most_orbits) {
                    let orbit = partition.orbit(if orbits > most_orbits {
                        rng.random_range(0..orbits)
                    } else {
                        index
                    });
                    match orbit.len() <= count {
                        true => points.extend_from_slice(orbit),
                        false => points.extend((0..count).filter_map(|_| orbit.choose(rng))),
                    }
                }
            }
            Self::Marked(long, others) => {
                points.extend(others);
                for (set, len) in long {
                    let mut ranks: Vec<u64> = (0..count).map(|_| rng.random_range(0..*len)).collect();
                    ranks.sort_unstable();
                    points.extend(select(set, ranks));
                }
            }
        }
        points
    }
}

/// The points of `set` that have the given rising `ranks`.
fn select(set: &[u64], ranks: Vec<u64>) -> impl Iterator<Item = u32> {
    let (mut word, mut before) = (0, 0);
    ranks.into_iter().filter_map(move |rank| {
        while before + u64::from(set[word].count_ones()) <= rank {
            (before, word) = (before + u64::from(set[word].count_ones()), word + 1);
        }
        set_bits(&set[word..]).nth((rank - before) as usize).map(|bit| (64 * word + bit) as u32)
    })
}
