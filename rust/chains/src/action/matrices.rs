//! Invertible matrices as group elements.

use super::Element;
use crate::linear::Matrix;
use crate::runtime::Rng;

impl Element for Matrix {
    fn times<'a>(&'a self, rest: impl IntoIterator<Item = &'a Self>) -> Self {
        self.mul_all(rest)
    }

    fn inverse(&self) -> Self {
        self.try_inverse().expect("group elements are invertible")
    }

    fn prepare_inverses(elements: &[Self]) {
        Matrix::prepare_inverses(elements);
    }

    fn identity(&self) -> Self {
        Matrix::identity(self.field(), self.rows())
    }

    fn is_identity(&self) -> bool {
        Matrix::is_identity(self)
    }

    fn order_bits(&self, small: u64, rng: &mut Rng) -> Option<u64> {
        let bound = || (self.rows() as f64 * self.field().bits_per_digit()).ceil() as u64;
        self.likely_order(small, rng).is_none().then(bound)
    }

    fn as_matrix(&self) -> Option<&Matrix> {
        Some(self)
    }

    fn entry_bits(&self) -> u64 {
        (self.field().degree() as f64 * self.field().bits_per_digit()) as u64
    }

    fn is_invertible(&self) -> bool {
        self.try_inverse().is_some()
    }

    fn is_scalar(&self) -> bool {
        Matrix::is_scalar(self)
    }

    fn product_cost(&self) -> f64 {
        120.0 + self.rows() as f64 * self.vector_cost()
    }

    fn to_point(&self) -> Vec<u64> {
        self.words().to_vec()
    }

    fn with_point(&self, point: &[u64]) -> Self {
        self.with_words(point.to_vec())
    }

    fn equals(&self, other: &Self) -> bool {
        self == other
    }

    /// The power under which the first basis vector that moves has the least image.
    fn canonical_generator(&self, order: u64) -> Self {
        let moved = self.first_moved_row().unwrap_or(0);
        let images = std::iter::successors(Some(self.row(moved)), |image| Some(Matrix::mul(image, self)));
        let least = (1..order).zip(images).min_by(|a, b| a.1.words().cmp(b.1.words()));
        Element::pow(self, &least.map_or(1, |(exponent, _)| exponent).into())
    }
}
