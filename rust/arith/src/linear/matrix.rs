//! Immutable matrices over the prime field, and their arithmetic.

use std::fmt;
use std::slice::ChunksExact;
use std::sync::{Arc, OnceLock};

use rand::Rng as _;

use super::echelon::echelonize;
use super::kernel::{Kernels, is_beyond_cache, multiply_unprepared, tabulates_each_batch};
use crate::field::{Arithmetic, Field, Prime, with_arithmetic};
use crate::runtime::{self, Rng, Simd};

/// The work, in the nanoseconds of [`Matrix::vector_cost`], that is worth a task of its own:
/// some ten times what it takes to wake a thread.
const TASK_COST: f64 = 300_000.0;

/// A matrix with at least one column. Rows and columns count entries of the prime field.
///
/// Clones share the entries, and the kernels and the inverse once those have been needed.
#[derive(Clone)]
pub struct Matrix(Arc<MatrixData>);

struct MatrixData {
    field: Field,
    rows: usize,
    columns: usize,
    stride: usize,
    words: Vec<u64>,
    kernels: Kernels,
    inverse: OnceLock<Option<Matrix>>,
    is_linear: OnceLock<bool>,
}

impl Matrix {
    /// The matrix whose rows are `words`. They must be whole rows in the field's layout, with zero padding.
    pub fn from_words(field: &Field, columns: usize, words: Vec<u64>) -> Self {
        let stride = field.row_words(columns);
        debug_assert!(words.len().is_multiple_of(stride), "a matrix has whole rows");
        let rows = words.len() / stride;
        let (kernels, inverse, is_linear) = Default::default();
        Self(Arc::new(MatrixData {
            field: field.clone(),
            rows,
            columns,
            stride,
            words,
            kernels,
            inverse,
            is_linear,
        }))
    }

    /// As [`Self::from_words`], with the field and the number of columns of this matrix.
    pub fn with_words(&self, words: Vec<u64>) -> Self {
        Self::from_words(self.field(), self.columns(), words)
    }

    /// The matrix whose row `i` is what `fill(i, row)` makes of a zero row.
    pub(crate) fn build(
        field: &Field,
        rows: usize,
        columns: usize,
        mut fill: impl FnMut(usize, &mut [u64]),
    ) -> Self {
        let stride = field.row_words(columns);
        let mut words = zeroed_words(rows * stride);
        words.chunks_exact_mut(stride).enumerate().for_each(|(i, row)| fill(i, row));
        Self::from_words(field, columns, words)
    }

    /// The identity matrix, whose `dimension` counts rows over the prime field.
    pub fn identity(field: &Field, dimension: usize) -> Self {
        with_arithmetic!(field, a => Self::build(field, dimension, dimension, |i, row| a.set(row, i, &a.small(1))))
    }

    /// Uniformly random over the prime field.
    pub fn random(field: &Field, rows: usize, columns: usize, rng: &mut Rng) -> Self {
        if let Prime::Bits(_) = field.prime() {
            return Self::build(field, rows, columns, |_, row| {
                row.fill_with(|| rng.random());
                row[row.len() - 1] >>= 64 * row.len() - columns;
            });
        }
        with_arithmetic!(field, a => Self::build(field, rows, columns, |_, row| {
            (0..columns).for_each(|j| a.set(row, j, &a.random(rng)));
        }))
    }

    pub fn field(&self) -> &Field {
        &self.0.field
    }

    pub fn rows(&self) -> usize {
        self.0.rows
    }

    pub fn columns(&self) -> usize {
        self.0.columns
    }

    /// The words in a row.
    pub fn stride(&self) -> usize {
        self.0.stride
    }

    /// All rows one after another, each of [`Self::stride`] words in the layout of the field.
    pub fn words(&self) -> &[u64] {
        &self.0.words
    }

    /// Whether the matrix is linear over the whole field, once that is known.
    pub(super) fn linearity(&self) -> &OnceLock<bool> {
        &self.0.is_linear
    }

    pub fn iter_rows(&self) -> ChunksExact<'_, u64> {
        self.words().chunks_exact(self.stride())
    }

    /// Row `i`, as a matrix.
    pub fn row(&self, i: usize) -> Self {
        self.with_words(self.words()[i * self.stride()..][..self.stride()].to_vec())
    }

    /// About the nanoseconds that one vector of a batch takes. The figure is the same on every
    /// machine, because choices that shape a result depend on it.
    #[inline]
    pub fn vector_cost(&self) -> f64 {
        let entries = (self.rows() * self.columns()) as f64;
        match self.field().prime() {
            Prime::Bits(_) => 1.0 + entries / 8000.0,
            Prime::Bytes(_) => 3.0 + entries / 180.0,
            Prime::Words(words) => {
                5.0 + 4.0 * self.columns() as f64 + entries * words.narrow().map_or(1.0, |_| 0.15)
            }
            Prime::Limbs(_) => entries * 300.0,
        }
    }

    /// Likewise for adding a multiple of one row to another.
    pub fn row_cost(&self) -> f64 {
        let per_word = match self.field().prime() {
            Prime::Bits(_) => 0.25,
            Prime::Bytes(_) => 0.6,
            Prime::Words(words) => words.narrow().map_or(6.0, |_| 1.0),
            Prime::Limbs(_) => 200.0,
        };
        2.0 + per_word * self.stride() as f64
    }

    /// Writes `vectors * self` to `images`, on the calling thread.
    pub fn apply(&self, vectors: &[u64], images: &mut [u64]) {
        if images.len() <= self.stride()
            && !self.0.kernels.is_ready_for_one_vector()
            && !is_beyond_cache(self)
        {
            return multiply_unprepared(self, vectors, images, Simd::active());
        }
        self.apply_prepared(vectors, images);
    }

    /// Likewise, but prepares a kernel even for one vector, since more will follow.
    pub(super) fn apply_prepared(&self, vectors: &[u64], images: &mut [u64]) {
        self.0.kernels.choose(self, Simd::active(), images.len()).multiply(self, vectors, images);
    }

    /// The product `self * other` over one field. Panics unless `other` has as many rows as `self` has columns.
    pub fn mul(&self, other: &Self) -> Self {
        assert_eq!(self.columns(), other.rows(), "the shapes of the factors do not fit");
        self.mul_over_extension(other).unwrap_or_else(|| self.mul_over_prime_field(other))
    }

    /// `self` times each of `factors` in turn. Panics as [`Self::mul`] does.
    pub fn mul_all<'a>(&self, factors: impl IntoIterator<Item = &'a Self>) -> Self {
        /// Up to so many words, making each partial product a matrix would cost more than computing it.
        const TINY: usize = 64;
        let mut factors = factors.into_iter().peekable();
        let is_square = |x: &&Self| x.rows() == self.columns() && x.columns() == self.columns();
        let mut product = self.clone();
        if self.words().len() <= TINY && factors.peek().is_some_and(is_square) {
            let (mut words, mut next) = (self.words().to_vec(), self.words().to_vec());
            while let Some(factor) = factors.next_if(is_square) {
                factor.apply(&words, &mut next);
                std::mem::swap(&mut words, &mut next);
            }
            product = self.with_words(words);
        }
        factors.fold(product, |product, factor| product.mul(factor))
    }

    pub(super) fn mul_over_prime_field(&self, other: &Self) -> Self {
        if let Some(product) = self.mul_by_quarters(other) {
            return product;
        }
        let mut words = zeroed_words(self.rows() * other.stride());
        if self.rows() == 1 || self.rows() as f64 * other.vector_cost() < TASK_COST {
            other.apply(self.words(), &mut words);
            return other.with_words(words);
        }
        let task_rows = other.task_len(self.rows());
        let kernel = other.0.kernels.choose(other, Simd::active(), words.len());
        runtime::for_chunks(&mut words, task_rows * other.stride(), |offset, images| {
            let (first, count) = (offset / other.stride(), images.len() / other.stride());
            kernel.multiply(other, &self.words()[first * self.stride()..][..count * self.stride()], images);
        });
        other.with_words(words)
    }

    /// How many of `count` vectors a thread should multiply by this matrix at a time.
    pub fn task_len(&self, count: usize) -> usize {
        /// Where tables are made for each task, they cost as much as some hundred vectors.
        const LONGEST_TASK: usize = 2560;
        if tabulates_each_batch(self) {
            let tasks = count.div_ceil(LONGEST_TASK).max(1).next_multiple_of(runtime::threads());
            let unit = if count > 256 || !is_beyond_cache(self) { 128 } else { 8 };
            return count.div_ceil(tasks).max(1).next_multiple_of(unit);
        }
        ((TASK_COST / self.vector_cost()) as usize + 1).next_multiple_of(self.batch_unit())
    }

    /// How many vectors the field's kernels like to take at once.
    fn batch_unit(&self) -> usize {
        match self.field().prime() {
            Prime::Bits(_) => 256,
            Prime::Bytes(bytes) if bytes.p() <= 5 => 128,
            Prime::Bytes(_) => 96,
            Prime::Words(words) if words.narrow().is_some() => 48,
            _ => 4,
        }
    }

    /// The sum. The caller ensures that the fields and the shapes agree.
    pub fn add(&self, other: &Self) -> Self {
        with_arithmetic!(self.field(), a => self.add_multiple(a, other, &a.small(1)))
    }

    /// The difference. The caller ensures that the fields and the shapes agree.
    pub fn sub(&self, other: &Self) -> Self {
        let mut words = self.words().to_vec();
        with_arithmetic!(self.field(), a => Simd::active().vectorize(
            #[inline(always)]
            || a.subtract_inlined(&mut words, other.words()),
        ));
        self.with_words(words)
    }

    pub fn negated(&self) -> Self {
        Self::zero(self.field(), self.rows(), self.columns()).sub(self)
    }

    pub(crate) fn add_multiple<A: Arithmetic>(
        &self,
        arithmetic: &A,
        other: &Self,
        factor: &A::Scalar,
    ) -> Self {
        let mut words = self.words().to_vec();
        Simd::active().vectorize(
            #[inline(always)]
            || arithmetic.add_multiple(&mut words, other.words(), factor),
        );
        self.with_words(words)
    }

    /// `self - 1`, for a square matrix.
    pub fn minus_identity(&self) -> Self {
        self.sub(&Self::identity(self.field(), self.rows()))
    }

    /// The rows of `self`, then those of `other`.
    pub fn stacked(&self, other: &Self) -> Self {
        self.with_words([self.words(), other.words()].concat())
    }

    /// The inverse, which is computed once and kept. `None` if the matrix is singular or not square.
    pub fn try_inverse(&self) -> Option<Self> {
        let invert = || {
            let (rank, transformation) = self.reduce_with(&Self::identity(self.field(), self.rows()));
            (rank == self.rows() && rank == self.columns()).then_some(transformation)
        };
        self.0.inverse.get_or_init(invert).clone()
    }

    /// Works out the inverses of `matrices` ahead of need. As in Montgomery (1987), one elimination
    /// serves many, at three products each, which is far less where products have a kernel.
    pub fn prepare_inverses(matrices: &[Self]) {
        /// The elimination is then a small part of a batch, and there are still batches to share out.
        const TOGETHER: usize = 24;
        let pays = |x: &&Self| matches!(x.field().prime(), Prime::Bits(_) | Prime::Bytes(_));
        let missing: Vec<_> = matrices.iter().filter(|x| x.0.inverse.get().is_none()).filter(pays).collect();
        let batches: Vec<_> = missing.chunks(TOGETHER).collect();
        let cost = missing.iter().map(|x| 4.0 * x.rows() as f64 * x.vector_cost()).sum();
        runtime::map_costing(batches.len(), cost, |i| Self::invert_together(batches[i]));
    }

    /// Leaves them all alone if one is singular.
    fn invert_together(matrices: &[&Self]) -> Option<()> {
        let mut products = vec![matrices[0].clone()];
        for x in &matrices[1..] {
            products.push(products.last()?.mul(x));
        }
        let mut inverse = products.pop()?.try_inverse()?;
        for x in matrices[1..].iter().rev() {
            x.0.inverse.set(Some(inverse.mul(&products.pop()?))).ok();
            inverse = x.mul(&inverse);
        }
        matrices[0].0.inverse.set(Some(inverse)).ok()
    }

    /// Row reduces `self` and does the same to `companion`. Gives the rank and the new companion,
    /// whose rows from the rank on belong to zero rows.
    pub(super) fn reduce_with(&self, companion: &Self) -> (usize, Self) {
        let stride = self.stride() + companion.stride();
        let mut both = Vec::with_capacity(self.rows() * stride);
        for (left, right) in self.iter_rows().zip(companion.iter_rows()) {
            both.extend_from_slice(left);
            both.extend_from_slice(right);
        }
        let rank = echelonize(self.field(), &mut both, stride, self.stride());
        let mut right = Vec::with_capacity(companion.words().len());
        both.chunks_exact(stride).for_each(|row| right.extend_from_slice(&row[self.stride()..]));
        (rank, companion.with_words(right))
    }

    /// Whether the two are clones of each other.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// About the nanoseconds of one Gaussian elimination at the size of this matrix.
    pub fn elimination_cost(&self) -> f64 {
        let (rows, product) = (self.rows() as f64, self.rows() as f64 * self.vector_cost());
        400.0 + (rows * rows * self.row_cost()).min(1440.0 + 12.0 * product + 2.0 * rows * rows)
    }

    pub fn is_zero(&self) -> bool {
        self.words().iter().all(|&word| word == 0)
    }

    /// Whether this matrix, which must be square, is the identity.
    pub fn is_identity(&self) -> bool {
        self.first_moved_row().is_none()
    }

    /// The first row of a square matrix that differs from that of the identity. `None` for the identity.
    pub fn first_moved_row(&self) -> Option<usize> {
        let mut unit = vec![0; self.stride()];
        with_arithmetic!(self.field(), a => self.iter_rows().enumerate().position(|(i, row)| {
            unit.fill(0);
            a.set(&mut unit, i, &a.small(1));
            row != unit
        }))
    }
}

pub(super) fn zeroed_words(len: usize) -> Vec<u64> {
    if len >= 1 << 16 {
        runtime::require(8 * len, "a matrix");
    }
    vec![0; len]
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        self.columns() == other.columns() && self.words() == other.words() && self.field() == other.field()
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.entries().chunks(self.columns() / self.field().degree())).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::rng;

    #[test]
    fn a_product_of_many_factors_of_any_shapes_is_that_of_one_after_another() {
        for (p, n) in [(2, 1), (2, 22), (2, 64), (2, 65), (3, 8), (251, 5), (65521, 3)] {
            let (field, rng) = (Field::of_prime(p).unwrap(), &mut rng(p));
            let sizes = [3, n, n, n, n + 1, n + 1, 2];
            let factors =
                Vec::from_iter(sizes.windows(2).map(|size| Matrix::random(&field, size[0], size[1], rng)));
            let mut product = factors[0].clone();
            for count in 1..factors.len() {
                assert_eq!(factors[0].mul_all(&factors[1..count]), product);
                product = product.mul(&factors[count]);
            }
        }
    }
}
