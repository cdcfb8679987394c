//! The length of an orbit from the collisions among about its square root of points.
//!
//! A sample doubles with each random element: the old points, and their images. Whatever the
//! sample `D` is, a uniformly random element maps `|D|^2 / length` of it into `D` on average.

use xxhash_rust::xxh3::xxh3_64;

use super::Enumerable;
use super::schreier::spanning::chunk_len;
use crate::action::{Element, Point};
use crate::runtime::{self, Buffer};

/// Hashing a point of a sample and looking it up, in the nanoseconds of [`Action::cost`].
pub(super) const SAMPLING_COST: f64 = 10.0;
/// From so many nanoseconds a point on, one batch is worth sharing among threads.
const COSTLY_POINT: f64 = 1000.0;
/// So many elements generate most of a stabilizer.
const COLLISIONS_KEPT: usize = 6;

/// Limits on sampling an orbit, which stops at about so many points or so many collisions.
#[derive(Clone, Copy)]
pub struct Effort {
    pub most_points: usize,
    pub collisions: u64,
}

impl Effort {
    /// The random elements that sampling can use up. `collisions` must be positive.
    pub fn elements(&self) -> usize {
        (self.most_points.max(2).ilog2() + self.collisions.ilog2() + 4).min(64) as usize
    }
}

/// A random sample of an orbit, whose collisions estimate the length as in the birthday paradox.
#[derive(Clone)]
pub struct Estimate<E> {
    pub points: f64,
    /// The pairs of points that could have been equal, and those that were.
    pub pairs: f64,
    pub collisions: u64,
    /// The nanoseconds spent, as [`Action::cost`] counts them.
    pub cost: f64,
    /// For some collisions, two products that move the point alike.
    pub(super) coincidences: Vec<[Vec<E>; 2]>,
}

impl<E: Element> Estimate<E> {
    pub(super) fn new() -> Self {
        Self { points: 1.0, pairs: 0.0, collisions: 0, cost: 0.0, coincidences: Vec::new() }
    }

    pub(super) fn record(&mut self, products: impl FnOnce() -> [Vec<E>; 2]) {
        self.collisions += 1;
        // The first collisions of a round tend to be related; later ones are more varied.
        if self.collisions.is_power_of_two() || self.coincidences.len() < COLLISIONS_KEPT / 2 {
            self.coincidences.push(products());
        }
    }

    /// The estimated length. With no collision, one that the orbit is likely to exceed.
    pub fn length(&self) -> f64 {
        (self.pairs / if self.collisions == 0 { 3.0 } else { self.collisions as f64 }).max(self.points)
    }

    /// Elements that fix the point.
    pub fn stabilizer_elements(&self) -> impl Iterator<Item = E> {
        let quotient = |[left, right]: &[Vec<E>; 2]| {
            let product = |factors: &[E]| factors.split_first().map(|(first, rest)| first.times(rest));
            let new = product(left).expect("the later point has been moved");
            product(right).map_or(new.clone(), |old| new.mul(&old.inverse()))
        };
        self.coincidences.iter().rev().take(COLLISIONS_KEPT).map(quotient)
    }
}

/// About how many suborbits like that of the random `point` an orbit of this length has; one if they are few.
/// `random(count)` gives elements of the stabilizer. Also gives the nanoseconds spent.
pub fn rough_rank<E: Enumerable>(
    point: &Point<E>,
    length: f64,
    random: impl FnOnce(usize) -> Vec<E>,
) -> (f64, f64) {
    const FEW: f64 = 5.0;
    let most_points = ((5.0 * (length / FEW).sqrt()) as usize + 8)
        .min(runtime::memory_left() / (64 * E::sample_width(point) + 512));
    let effort = Effort { most_points, collisions: 6 };
    let estimate = E::estimate(point, &random(effort.elements()), effort);
    let rank = Some(length / estimate.length()).filter(|&rank| estimate.collisions >= 3 && rank >= FEW);
    (rank.unwrap_or(1.0), estimate.cost)
}

/// The hashes of a sample, each with the index of its point. Unlike a library map, it fetches its
/// slots ahead and lies in huge pages.
struct Seen(Buffer<u64>);

impl Seen {
    /// The low bits of a hash choose its slot, which holds the others and one more than the index.
    /// That leaves 36 bits against a false collision.
    const INDEX: u64 = (1 << 28) - 1;
    /// A table grows this much at once, so that few points are entered twice.
    const GROWTH: usize = 8;

    /// For `len` points at half load, with the first `hashes` entered.
    fn new(len: usize, hashes: impl Iterator<Item = u64>) -> Self {
        let mut seen =
            Self(Buffer::zeroed((2 * len).next_power_of_two(), "estimating the length of an orbit"));
        hashes.enumerate().for_each(|(index, hash)| _ = seen.find(hash, Some(index)));
        seen
    }

    fn prefetch(&self, hash: u64) {
        runtime::prefetch(&self.0, hash as usize & (self.0.len() - 1));
    }

    /// The index of the point with this hash. If there is none, it is entered as `new`.
    #[inline]
    fn find(&mut self, hash: u64, new: Option<usize>) -> Option<usize> {
        let (mask, mut slot) = (self.0.len() - 1, hash as usize);
        loop {
            match &mut self.0[slot & mask] {
                entry @ 0 => {
                    *entry = new.map_or(0, |index| hash & !Self::INDEX | (index as u64 + 1));
                    return None;
                }
                entry if (*entry ^ hash) & !Self::INDEX == 0 => {
                    return Some((*entry & Self::INDEX) as usize - 1);
                }
                _ => slot = slot.wrapping_add(1),
            }
        }
    }
}

/// Samples the orbit of `root` with the given random elements.
pub(super) fn sample<E: Element>(root: &Point<E>, elements: &[E], effort: Effort) -> Estimate<E> {
    let (width, hash) = (root.words.len(), |point: &[u64]| xxh3_64(bytemuck::cast_slice(point)));
    let mut estimate = Estimate::new();
    let mut points = root.words.clone();
    // For each point, the set of elements whose product leads there.
    let mut recipes = vec![0u64];
    let mut seen = Seen::new(Seen::GROWTH, [hash(&points)].into_iter());
    let product = |recipe: u64| super::set_bits(&[recipe]).map(|i| elements[i].clone()).collect();
    let (mut images, mut hashes) = (Vec::new(), Vec::new());
    for (round, element) in elements.iter().take(64).enumerate() {
        let known = recipes.len();
        // Once the sample is full, images are only looked up.
        let keep = 4 * known <= effort.most_points.min(Seen::INDEX as usize);
        let chunk = chunk_len(width) * if element.is_very_costly() { 4 } else { 1 };
        if keep {
            runtime::require(known * (16 * width + 64), "estimating the length of an orbit");
            if 4 * known > seen.0.len() {
                let len = (Seen::GROWTH * known).min(effort.most_points / 2);
                seen = Seen::new(len, points.chunks_exact(width).map(hash));
            }
            points.reserve(known * width);
        }
        let before = estimate.collisions;
        for first in (0..known).step_by(chunk) {
            if first > 0 {
                runtime::checkpoint();
            }
            let batch = &points[first * width..known.min(first + chunk) * width];
            if element.is_costly() || root.action.cost(element) > COSTLY_POINT {
                images = super::images(&*root.action, element, batch);
            } else {
                images.resize(batch.len(), 0);
                root.action.apply(element, batch, &mut images);
            }
            hashes.clear();
            hashes.extend(images.chunks_exact(width).map(hash).inspect(|&hash| seen.prefetch(hash)));
            for ((i, image), &hash) in (first..).zip(images.chunks_exact(width)).zip(&hashes) {
                let recipe = recipes[i] | 1 << round;
                if let Some(earlier) = seen.find(hash, keep.then_some(recipes.len())) {
                    estimate.record(|| [product(recipe), product(recipes[earlier])]);
                } else if keep {
                    recipes.push(recipe);
                    points.extend_from_slice(image);
                }
            }
        }
        estimate.points = (2 * known as u64 - (estimate.collisions - before)) as f64;
        estimate.pairs += (known as f64).powi(2);
        estimate.cost += 150.0 + known as f64 * (root.action.cost(element) + SAMPLING_COST);
        // A full sample goes on only while that promises enough collisions soon.
        let hopeless =
            !keep && (estimate.collisions == before || 8 * estimate.collisions < effort.collisions);
        if hopeless || estimate.collisions >= effort.collisions {
            break;
        }
    }
    estimate
}
