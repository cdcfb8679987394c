//! Sets of points as bits, and searches that fill them.

use super::{Table, Word};
use crate::runtime::{self, Buffer};

/// A permutation that can be applied to a batch of points.
pub trait Permutes {
    /// Replaces each of `points` by its image.
    fn permute(&self, points: &mut [u32]);
}

impl Permutes for Table {
    fn permute(&self, points: &mut [u32]) {
        self.apply(points);
    }
}

impl Permutes for Word {
    fn permute(&self, points: &mut [u32]) {
        self.apply(points);
    }
}

/// Adds `point` to a set of bits, and says whether it is new there.
#[inline]
pub fn visit(set: &mut [u64], point: impl Into<u64>) -> bool {
    let point = point.into();
    let (word, bit) = (&mut set[point as usize / 64], 1 << (point % 64));
    std::mem::replace(word, *word | bit) & bit == 0
}

/// Visits what `generators` reach from `start`, layer by layer. `enter(point, generator)` says
/// whether a point is new. Returns the number of points and of layers.
pub fn flood(
    start: Vec<u32>,
    generators: &[impl Permutes],
    mut enter: impl FnMut(u32, usize) -> bool,
) -> (u64, usize) {
    let (mut count, mut depth, mut layer) = (0, 0, start);
    while !layer.is_empty() {
        (count, depth) = (count + layer.len() as u64, depth + 1);
        let mut next = Vec::new();
        for (index, generator) in generators.iter().enumerate() {
            for points in layer.chunks(1 << 14) {
                if count > 1 << 14 {
                    runtime::progress("following orbits", count, None);
                }
                let mut images = points.to_vec();
                generator.permute(&mut images);
                next.extend(images.into_iter().filter(|&image| enter(image, index)));
            }
        }
        layer = next;
    }
    (count, depth)
}

/// The first point and the length of each orbit of `generators` on `len` points.
pub fn orbit_classes(generators: &[Table], len: u64) -> Vec<(u64, u64)> {
    let mut seen = vec![0; len.div_ceil(64) as usize];
    let class = |first: u64| {
        visit(&mut seen, first as u32)
            .then(|| (first, flood(vec![first as u32], generators, |image, _| visit(&mut seen, image)).0))
    };
    (0..len).filter_map(class).collect()
}

/// A partition of the points, as a union-find structure.
pub struct Classes(Buffer<u32>);

impl Classes {
    /// The partition of `0..degree` into single points.
    pub fn new(degree: usize) -> Self {
        let mut parents = Buffer::<u32>::zeroed(degree, "a partition of the points");
        parents.iter_mut().zip(0..=u32::MAX).for_each(|(parent, point)| *parent = point);
        Self(parents)
    }

    fn leader(&mut self, mut point: u32) -> u32 {
        while self.0[point as usize] != point {
            self.0[point as usize] = self.0[self.0[point as usize] as usize];
            point = self.0[point as usize];
        }
        point
    }

    /// Merges the classes of two points. Returns the least point that each had, or `None` if they were one class.
    pub fn join(&mut self, pair: [u32; 2]) -> Option<[u32; 2]> {
        let [a, b] = pair.map(|point| self.leader(point));
        self.0[a.max(b) as usize] = a.min(b);
        (a != b).then_some([a, b])
    }

    /// For each point, the least one of its class.
    pub fn leaders(mut self) -> Buffer<u32> {
        (0..self.0.len()).for_each(|point| self.0[point] = self.0[self.0[point] as usize]);
        self.0
    }
}

/// For each point, the least one of its orbit. That takes each generator in one pass, however many orbits there are.
pub fn orbit_leaders(generators: &[Word], degree: usize) -> Buffer<u32> {
    let mut classes = Classes::new(degree);
    for generator in generators {
        for first in (0..degree).step_by(1 << 16) {
            runtime::checkpoint();
            let points = (first..degree.min(first + (1 << 16))).map(|point| point as u32);
            let mut images = Vec::from_iter(points.clone());
            generator.apply(&mut images);
            points.zip(images).for_each(|(point, image)| _ = classes.join([point, image]));
        }
    }
    classes.leaders()
}
