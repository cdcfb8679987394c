//! Cycles of one permutation, and orbits of several.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::table::CHUNK;
use super::{Table, visit};
use crate::runtime::{self, Buffer};

/// Up to this degree the order of a permutation fits in a word, by Landau's function.
const WORD_ORDER_DEGREE: usize = 256;

/// The orbits of some permutations. Those of a single one are its cycles, each in its order.
pub struct Partition {
    /// The moved points, orbit by orbit.
    points: Buffer<u32>,
    ends: Vec<usize>,
}

impl Partition {
    /// The orbits of more than one point, by their least points. The tables have one degree.
    pub fn new(generators: &[Table]) -> Self {
        let degree = generators.first().map_or(0, Table::degree);
        let mut points = Buffer::<u32>::zeroed(degree, "listing orbits");
        let mut seen = Buffer::<u64>::zeroed(degree.div_ceil(64), "listing orbits");
        let mut first_visit = |point: u32| visit(&mut seen, point);
        let (mut ends, mut end) = (Vec::new(), 0);
        for root in 0..degree {
            if !first_visit(root as u32) {
                continue;
            }
            let start = end;
            (points[end], end) = (root as u32, end + 1);
            let mut next = start;
            while next < end {
                if next % CHUNK == CHUNK - 1 && end > start + 1 {
                    runtime::progress("listing orbits", next as u64, Some(degree as u64));
                }
                for generator in generators {
                    let image = generator.images()[points[next] as usize];
                    if first_visit(image) {
                        (points[end], end) = (image, end + 1);
                    }
                }
                next += 1;
            }
            if end == start + 1 { end = start } else { ends.push(end) }
        }
        Self { points, ends }
    }

    pub fn orbit(&self, index: usize) -> &[u32] {
        &self.points[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub fn orbits(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.ends.len()).map(|index| self.orbit(index))
    }

    /// For each length above one, the number of orbits.
    pub fn length_counts(&self) -> BTreeMap<u64, u64> {
        let mut counts = BTreeMap::new();
        self.orbits().for_each(|orbit| *counts.entry(orbit.len() as u64).or_default() += 1);
        counts
    }
}

impl Table {
    pub fn cycles(&self) -> Partition {
        Partition::new(std::slice::from_ref(self))
    }

    /// For each length above one, the number of cycles.
    pub fn cycle_counts(&self) -> BTreeMap<u64, u64> {
        self.cycles().length_counts()
    }

    pub fn order(&self) -> BigUint {
        // Elements of groups tend to have short cycles of few lengths, and powers are quick to test.
        const SHORT: usize = 1000;
        if self.degree() <= WORD_ORDER_DEGREE {
            return self
                .cycles()
                .orbits()
                .fold(1, |order: u64, cycle| order.lcm(&(cycle.len() as u64)))
                .into();
        }
        let length = |start: u64| {
            let images = std::iter::successors(Some(self.image(start)), |&point| Some(self.image(point)));
            Some(images.take(SHORT).position(|point| point == start)? as u64 + 1)
        };
        let sampled: Option<Vec<u64>> = (0..64).map(|i| length(self.degree() as u64 * i / 64)).collect();
        let lcm = |mut lengths: Vec<u64>| {
            lengths.sort_unstable();
            lengths.dedup();
            lengths.into_iter().fold(BigUint::from(1u8), |lcm, length| lcm.lcm(&length.into()))
        };
        let guess = sampled
            .map(lcm)
            .filter(|guess| guess.bits() < 12 && self.pow(guess).first_moved_point().is_none());
        guess.unwrap_or_else(|| lcm(self.cycle_counts().into_keys().collect()))
    }

    pub fn is_even(&self) -> bool {
        self.cycles().orbits().filter(|cycle| cycle.len() % 2 == 0).count() % 2 == 0
    }

    pub(super) fn pow_along_cycles(&self, exponent: &BigUint) -> Self {
        let cycles = self.cycles();
        let mut images = Self::allocate(self.degree());
        self.copy_images(0, &mut images);
        let mut shifts = BTreeMap::new();
        for cycle in cycles.orbits() {
            let shift = *shifts
                .entry(cycle.len())
                .or_insert_with(|| (exponent % cycle.len()).to_usize().unwrap_or(0));
            for (&point, &image) in cycle.iter().zip(cycle[shift..].iter().chain(cycle)) {
                if (point as usize).is_multiple_of(CHUNK) {
                    runtime::checkpoint();
                }
                images[point as usize] = image;
            }
        }
        Self::from_trusted(images)
    }
}
