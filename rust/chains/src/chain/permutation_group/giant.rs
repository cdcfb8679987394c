//! Symmetric and alternating groups, whose chains are too long to build at high degree.
//!
//! By a theorem of Jordan, a transitive group of degree `n` with a cycle of prime length `p`,
//! where `n/2 < p < n - 2`, contains the alternating group. Finding one is thus a proof.

use num_bigint::BigUint;
use rand::Rng as _;
use rand::seq::IndexedRandom;

use crate::field::is_prime;
use crate::perm::{Partition, Table};
use crate::runtime::{self, Rng};

/// Below this degree a giant's chain is quick to build anyway.
const SMALLEST_GIANT: usize = 30;
/// In a giant, a random point lies on a cycle of over an eighth of all with probability 7/8. A group
/// that shows none in so many draws is given up.
const DRAWS_FOR_LONG_CYCLE: usize = 8;
/// Its length is uniform, so with this many points a long one does not recur this often.
const MANY_LENGTHS: usize = 1 << 14;
const MOST_REPEATS: usize = 3;
/// It lies on a witness with probability about `1 / (2 ln n)`, so that these miss once in 10^6 times.
const DRAWS_PER_BIT: u32 = 20;
/// A power costs as much as some twenty products, so only one step in so many takes one.
const STEPS_PER_POWER: usize = 16;

/// `low * (low + 1) * ... * high`.
pub fn rising_product(low: u64, high: u64) -> BigUint {
    if high < low + 16 {
        return (low..=high).product();
    }
    runtime::checkpoint();
    rising_product(low, low.midpoint(high)) * rising_product(low.midpoint(high) + 1, high)
}

/// Ever more mixed elements, from two tables. Random powers get round long cycles, and subproducts
/// bring in every generator. No bound rests on how uniform they are.
pub(super) fn mixed_elements(generators: &[Table], mut rng: Rng) -> impl Iterator<Item = Table> {
    let all = generators[1..].iter().fold(generators[0].clone(), |product, x| product.mul(x));
    let (mut older, mut latest) = (generators[0].clone(), all);
    (0usize..).map(move |step| {
        runtime::checkpoint();
        older = older.mul(&latest);
        if step.is_power_of_two() || step.is_multiple_of(STEPS_PER_POWER) {
            older = older.mul(&latest.pow(&rng.random::<u64>().into()));
            generators.iter().filter(|_| rng.random()).for_each(|x| older = older.mul(x));
        } else if let Some(x) = generators.choose(&mut rng).filter(|_| rng.random()) {
            older = older.mul(x);
        }
        std::mem::swap(&mut older, &mut latest);
        latest.clone()
    })
}

fn cycle_length(x: &Table, start: u32) -> usize {
    let (mut point, mut length) = (x.images()[start as usize], 1usize);
    while point != start {
        (point, length) = (x.images()[point as usize], length + 1);
        if length.is_multiple_of(1 << 16) {
            runtime::checkpoint();
        }
    }
    length
}

/// The symmetric or the alternating group on some points.
#[derive(Clone)]
pub struct Giant {
    /// In rising order.
    points: Vec<u32>,
    degree: usize,
    alternating: bool,
}

impl Giant {
    /// The group of `generators`, which have one degree, if it shows itself to be a giant.
    pub fn recognise(generators: &[Table], rng: &mut Rng) -> Option<Self> {
        let (start, n) = match Vec::from_iter(Partition::new(generators).orbits().take(2))[..] {
            [orbit] if orbit.len() >= SMALLEST_GIANT => (*orbit.choose(rng)?, orbit.len()),
            _ => return None,
        };
        // Lengths grow like Fibonacci numbers, and exceed the degree after these steps.
        let elements = mixed_elements(generators, runtime::fork(rng)).skip(3 * n.ilog2() as usize / 2);
        let (mut long_cycles, draws) = (Vec::new(), DRAWS_PER_BIT * n.ilog2());
        for (draw, x) in (0..draws).zip(elements) {
            runtime::progress("looking for a cycle of prime length", draw.into(), None);
            let length = cycle_length(&x, start);
            if 2 * length > n && length + 2 < n && is_prime(length as u64) {
                return Some(Self::assumed(generators));
            }
            long_cycles.extend((8 * length > n).then_some(length));
            let repeats = long_cycles.iter().filter(|&&earlier| earlier == length).count();
            if (long_cycles.is_empty() && draw as usize >= DRAWS_FOR_LONG_CYCLE)
                || (n > MANY_LENGTHS && repeats > MOST_REPEATS)
            {
                break;
            }
        }
        None
    }

    /// The group of `generators`, which is known to be a giant. There must be one.
    pub(super) fn assumed(generators: &[Table]) -> Self {
        let degree = generators[0].degree();
        let is_moved = |&point: &u32| generators.iter().any(|table| table.images()[point as usize] != point);
        let points = (0..degree).map(|point| point as u32).filter(is_moved).collect();
        Self { points, degree, alternating: generators.iter().all(Table::is_even) }
    }

    pub fn points(&self) -> &[u32] {
        &self.points
    }

    pub fn is_alternating(&self) -> bool {
        self.alternating
    }

    pub fn order(&self) -> BigUint {
        rising_product(if self.alternating { 3 } else { 2 }, self.points.len() as u64)
    }

    pub fn contains(&self, x: &Table) -> bool {
        let mut moved = (0..).zip(x.images()).filter(|&(point, &image)| point != u64::from(image));
        moved.all(|(_, image)| self.points.binary_search(image).is_ok()) && (!self.alternating || x.is_even())
    }

    /// A uniformly random element.
    pub fn random(&self, rng: &mut Rng) -> Table {
        let shuffle = Table::random(self.points.len(), rng);
        let mut images = Table::allocate(self.degree);
        images.copy_from_slice(Table::identity(self.degree).images());
        for (&point, &place) in self.points.iter().zip(shuffle.images()) {
            images[point as usize] = self.points[place as usize];
        }
        if self.alternating && !shuffle.is_even() {
            images.swap(self.points[0] as usize, self.points[1] as usize);
        }
        Table::from_trusted(images)
    }
}
