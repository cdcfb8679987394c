//! Permutations as group elements.

use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::BigUint;

use super::{Element, Policy};
use crate::perm::{Keeping, Table, Word};
use crate::runtime::Rng;

/// About the nanoseconds of one look-up in a batch: in the second cache, the third, or memory.
pub(super) fn look_up_cost(degree: usize) -> f64 {
    match degree {
        ..0x2_0000 => 0.5,
        0x2_0000..0x40_0000 => 1.0,
        _ => 4.0,
    }
}

impl Element for Word {
    fn times<'a>(&'a self, rest: impl IntoIterator<Item = &'a Self>) -> Self {
        Word::times(self, rest)
    }

    fn inverse(&self) -> Self {
        Word::inverse(self)
    }

    fn identity(&self) -> Self {
        Word::identity(self)
    }

    fn is_identity(&self) -> bool {
        self.first_moved_point().is_none()
    }

    fn order_bits(&self, small: u64, _rng: &mut Rng) -> Option<u64> {
        Some(self.table().order()).filter(|order| *order > small.into()).map(|order| order.bits())
    }

    fn policy(&self) -> &'static Policy {
        if self.keeping() == Keeping::Eager { &Policy::PRODUCTS } else { &Policy::WORDS }
    }

    fn as_images(&self) -> Option<&[u32]> {
        Some(self.table().images())
    }

    fn is_on_disk(&self) -> bool {
        Word::is_on_disk(self)
    }

    fn multiplied_out(&self) -> Self {
        self.sibling(self.permutation().clone())
    }

    fn eager(&self) -> Self {
        Word::leaf(Keeping::Eager, self.table().clone())
    }

    fn is_table_costly(&self) -> bool {
        Word::is_table_costly(self)
    }

    fn length(&self) -> f64 {
        Word::length(self)
    }

    fn expect_points(&self, count: f64) {
        Word::expect_points(self, count);
    }

    fn product_cost(&self) -> f64 {
        60.0 + self.degree() as f64 * look_up_cost(self.degree())
    }

    fn to_point(&self) -> Vec<u64> {
        let mut point = vec![0; self.degree().div_ceil(2)];
        cast_slice_mut(&mut point)[..self.degree()].copy_from_slice(self.table().images());
        point
    }

    fn with_point(&self, point: &[u64]) -> Self {
        let mut images = Table::allocate(self.degree());
        images.copy_from_slice(&cast_slice(point)[..self.degree()]);
        Word::leaf(self.keeping(), Table::from_trusted(images))
    }

    fn equals(&self, other: &Self) -> bool {
        self.permutation().compare(other.permutation()).is_eq()
    }

    fn pow(&self, exponent: &BigUint) -> Self {
        self.sibling(self.table().pow(exponent).into())
    }

    /// The power under which the first moved point has the least image.
    fn canonical_generator(&self, order: u64) -> Self {
        let start = self.first_moved_point().unwrap_or(0);
        let images = std::iter::successors(Some(self.image(start)), |&point| Some(self.image(point)));
        self.pow(
            &(1..order)
                .zip(images)
                .min_by_key(|&(_, image)| image)
                .map_or(1, |(exponent, _)| exponent)
                .into(),
        )
    }
}
