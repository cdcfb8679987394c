//! Looking among all lines of an eigenspace for the rare one with a short orbit.
//!
//! The images of a vector are combinations of those of a basis, and a few coordinates tell them apart. So once the
//! basis has been moved, a sample of any line's orbit takes a few additions for each point, and no product.

use std::collections::BTreeMap;

use rand::Rng as _;
use rustc_hash::FxHashSet;

use crate::linear::{Matrix, Subspace, echelonize_each};
use crate::orbit::Sketch;
use crate::runtime::{self, Rng};

/// Enough that no two points of a sample agree by chance.
const BITS: f64 = 48.0;
/// The lines that share a call of a kernel.
const TOGETHER: usize = 32;
/// Combining a point and looking it up, in the nanoseconds of [`Action::cost`](crate::action::Action::cost), and normalizing each word.
const POINT_COST: f64 = 6.0;
const WORD_COST: f64 = 3.0;

/// The lines of one batch, for each dimension of their eigenspace. Moving the basis is then a small part of the work.
const LINES_PER_DIMENSION: usize = 20;
const MOST_LINES: f64 = 1e5;
/// Eigenspaces of one kind need not be conjugate, and a sample may miss a collision.
const PASSES: f64 = 3.0;

/// For each order of an element and each dimension, the last such eigenspace that has been met.
#[derive(Default)]
pub struct Reserves {
    spaces: BTreeMap<(u64, usize), Subspace>,
    /// For each kind, and each size of sample, the lines that have been screened.
    screened: BTreeMap<((u64, usize), usize), f64>,
}

/// About how many lines `space` has.
pub fn line_count(space: &Subspace) -> f64 {
    let field = space.basis().field();
    (space.dimension().saturating_sub(field.degree()) as f64 * field.bits_per_digit() + 1.0).exp2() - 1.0
}

impl Reserves {
    pub fn add(&mut self, order: u64, space: &Subspace) {
        if (2.0..MOST_LINES).contains(&line_count(space)) {
            self.spaces.insert((order, space.dimension()), space.clone());
        }
    }

    /// The space in which a line is likeliest to be a rare one, and how many to screen with so many `doublings`.
    pub fn next_batch(&mut self, doublings: usize) -> Option<(Subspace, usize)> {
        let screened = |kind| self.screened.get(&(kind, doublings)).copied().unwrap_or(0.0);
        let open = self.spaces.iter().filter(|&(&kind, space)| screened(kind) < PASSES * line_count(space));
        let (&kind, space) =
            open.min_by_key(|&(&kind, space)| (line_count(space) + screened(kind)) as u64)?;
        let count = (LINES_PER_DIMENSION * space.dimension()).min(line_count(space).ceil() as usize);
        *self.screened.entry((kind, doublings)).or_default() += count as f64;
        Some((space.clone(), count))
    }
}

pub struct Screen<'a> {
    space: &'a Subspace,
    /// For each vector of the basis, the sketches of all its images side by side.
    sketches: Matrix,
    /// The words of one sketch.
    width: usize,
    /// The nanoseconds spent.
    pub cost: f64,
}

fn sketch_width(space: &Subspace) -> usize {
    let field = space.basis().field();
    field.row_words(field.degree() + (BITS / field.bits_per_digit()).ceil() as usize)
}

impl<'a> Screen<'a> {
    /// For samples of the images under all subproducts of the `random` elements, or as many as there is room for.
    pub fn new(space: &'a Subspace, random: &[Matrix], rng: &mut Rng) -> Self {
        const MOST_BYTES: usize = 16 << 20;
        let (basis, field, width) = (space.basis(), space.basis().field(), sketch_width(space));
        let bytes_per_point = 8 * (2 * basis.words().len() + TOGETHER * field.degree() * width);
        let room = (MOST_BYTES.min(runtime::memory_left() / 8) / bytes_per_point).max(2);
        let random = &random[..random.len().min(room.ilog2() as usize)];
        let images = random.iter().fold(basis.clone(), |images, x| images.stacked(&images.mul(x)));
        let sketch = Sketch::of_width(basis, width, rng.random());
        let (by_image, mut words) = (sketch.of(images.words()), Vec::with_capacity(images.rows() * width));
        for row in 0..basis.rows() {
            by_image
                .chunks_exact(width)
                .skip(row)
                .step_by(basis.rows())
                .for_each(|own| words.extend_from_slice(own));
        }
        let sketches = Matrix::from_words(field, sketch.len() << random.len(), words);
        Self { space, sketches, width, cost: 1.3 * images.rows() as f64 * random[0].vector_cost() }
    }

    /// Among up to `count` random lines, a vector of each whose sample has a collision.
    pub fn colliding_lines(&mut self, count: usize, rng: &mut Rng) -> Vec<Matrix> {
        let mut seen = FxHashSet::default();
        let lines = (0..2 * count).map(|_| Subspace::span_over_extension(&self.space.random_vector(rng)));
        let lines =
            Vec::from_iter(lines.filter(|line| seen.insert(line.basis().words().to_vec())).take(count));
        let (batches, pivots) = (Vec::from_iter(lines.chunks(TOGETHER)), self.space.pivots());
        let (field, points) = (self.sketches.field(), self.sketches.stride() / self.width);
        let normalizing = if field.order() == 2u8.into() { 0 } else { field.degree() * self.width };
        let cost = (lines.len() * points) as f64 * (POINT_COST + WORD_COST * normalizing as f64);
        let colliding = runtime::map_costing(batches.len(), cost, |i| {
            let bases = Matrix::one_above_another(&Vec::from_iter(
                batches[i].iter().map(|line| line.basis().clone()),
            ));
            let samples = bases.columns_at(&pivots).mul(&self.sketches);
            let own = samples.words().chunks_exact(field.degree() * samples.stride()).zip(batches[i]);
            Vec::from_iter(
                own.filter(|(sample, _)| self.collides(sample)).map(|(_, line)| line.basis().row(0)),
            )
        });
        self.cost += cost;
        colliding.concat()
    }

    /// `sample` has a row of sketches for each vector in the basis of a line over the prime field.
    fn collides(&self, sample: &[u64]) -> bool {
        let (field, stride) = (self.sketches.field(), self.sketches.stride());
        let mut points = sample.to_vec();
        if field.degree() > 1 {
            let firsts =
                (0..stride).step_by(self.width).flat_map(|first| (first..sample.len()).step_by(stride));
            points = firsts.flat_map(|first| &sample[first..first + self.width]).copied().collect();
        }
        echelonize_each(field, &mut points, field.degree(), self.width);
        let mut seen = FxHashSet::with_capacity_and_hasher(stride / self.width, Default::default());
        let key = |point: &[u64]| {
            point
                .iter()
                .fold(0u64, |key, &word| key.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(27) ^ word)
        };
        !points.chunks_exact(field.degree() * self.width).all(|point| seen.insert(key(point)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::examples::{monomial, random_elements};

    /// Under the symmetric group, a basis vector has 90 images, and a random vector more than 10^20.
    #[test]
    fn only_the_line_with_a_short_orbit_collides() {
        for p in [2, 3, 5] {
            let (generators, rng) = (monomial(p, 90, false), &mut runtime::rng(p));
            let short = generators[0].row(0);
            let space = Subspace::span(&short.stacked(&Matrix::random(short.field(), 2, 90, rng)));
            let mut screen = Screen::new(&space, &random_elements(&generators, 7, rng), rng);
            let lines = Vec::from_iter(screen.colliding_lines(500, rng).iter().map(Subspace::span));
            assert!(lines == [Subspace::span(&short)]);
        }
    }
}
