//! What algorithms need of a group element.

use num_bigint::BigUint;

use super::Policy;
use crate::linear::Matrix;
use crate::runtime::{Forced, Rng};

/// An element of a finite group. Clones are cheap.
pub trait Element: Clone + Send + Sync + 'static {
    /// `self` times each of `rest` in turn.
    fn times<'a>(&'a self, rest: impl IntoIterator<Item = &'a Self>) -> Self;
    /// The inverse. Panics for a singular matrix, which [`Self::is_invertible`] detects.
    fn inverse(&self) -> Self;

    /// Announces that each of `elements` is about to be inverted.
    fn prepare_inverses(_elements: &[Self]) {}

    fn identity(&self) -> Self;
    fn is_identity(&self) -> bool;
    /// About the nanoseconds that a product takes, the same on every machine.
    fn product_cost(&self) -> f64;

    /// Whether a product takes so long that following a few vectors through its factors is worth the bookkeeping.
    fn has_long_rows(&self) -> bool {
        self.is_costly() || (self.as_matrix().is_some() && self.product_cost() > 5e3)
    }

    /// Whether products are so costly that methods for large dimensions pay.
    fn is_costly(&self) -> bool {
        self.as_matrix()
            .is_some_and(|x| Forced::Large.is_on() || (x.rows() >= 150 && self.product_cost() > 2e4))
    }

    /// Whether the dimension is so large that eigenspaces have too many lines to try, and few products are affordable.
    fn is_very_costly(&self) -> bool {
        self.is_costly() && self.as_matrix().is_some_and(|x| x.rows() >= 700)
    }

    /// The element as a point of an action.
    fn to_point(&self) -> Vec<u64>;
    /// The element of the same group that `point` stands for.
    fn with_point(&self, point: &[u64]) -> Self;
    /// A generator of `<self>` that depends only on that subgroup, which must have the given prime order.
    fn canonical_generator(&self, order: u64) -> Self;

    /// A bound on the bits of the order, or `None` if the order is at most `small`.
    /// A matrix is judged by random vectors, so its `None` is only likely to be right.
    fn order_bits(&self, small: u64, rng: &mut Rng) -> Option<u64>;

    /// The element as a matrix, for short cuts that rest on linearity. `None` for a permutation.
    fn as_matrix(&self) -> Option<&Matrix> {
        None
    }

    /// The images of all points, for short cuts that rest on a table. `None` for a matrix.
    fn as_images(&self) -> Option<&[u32]> {
        None
    }

    /// The bits in an entry of a matrix.
    fn entry_bits(&self) -> u64 {
        0
    }

    /// Whether this is an element of a group at all.
    fn is_invertible(&self) -> bool {
        true
    }

    /// Whether this is the identity of the projective group.
    fn is_scalar(&self) -> bool {
        self.is_identity()
    }

    /// The choices of algorithm that suit this element. They are the same for all elements of a group.
    fn policy(&self) -> &'static Policy {
        &Policy::PRODUCTS
    }

    /// Whether each look-up is a transfer from the disk.
    fn is_on_disk(&self) -> bool {
        false
    }

    /// The same element, with its word multiplied out into a single factor.
    fn multiplied_out(&self) -> Self {
        self.clone()
    }

    /// The same element, in a form whose products are formed at once.
    fn eager(&self) -> Self {
        self.clone()
    }

    /// Whether the memory for multiplying out weighs more than the time that it saves.
    fn is_table_costly(&self) -> bool {
        false
    }

    /// The number of factors in the element's word. It is 1 for a matrix.
    fn length(&self) -> f64 {
        1.0
    }

    /// Announces that this element is about to act on `count` points.
    fn expect_points(&self, _count: f64) {}

    fn mul(&self, other: &Self) -> Self {
        self.times([other])
    }

    /// `by^-1 * self * by`.
    fn conjugate(&self, by: &Self) -> Self {
        by.inverse().times([self, by])
    }

    fn equals(&self, other: &Self) -> bool {
        self.to_point() == other.to_point()
    }

    fn pow(&self, exponent: &BigUint) -> Self {
        let Some(top) = exponent.bits().checked_sub(1) else { return self.identity() };
        let step = |power: Self, bit| {
            if exponent.bit(bit) { power.times([&power, self]) } else { power.mul(&power) }
        };
        (0..top).rev().fold(self.clone(), step)
    }
}

/// What derivations need of an element. Matrices over other rings than finite fields have this, and no more.
pub trait Factor: Clone + Send + Sync + 'static {
    /// `self` times each of `rest` in turn.
    fn followed_by<'a>(&'a self, rest: impl IntoIterator<Item = &'a Self>) -> Self;
    fn reciprocal(&self) -> Self;
    fn one(&self) -> Self;
    /// Whether a product takes so long that a look for interrupts is free beside it.
    fn is_slow(&self) -> bool;
}

impl<E: Element> Factor for E {
    fn followed_by<'a>(&'a self, rest: impl IntoIterator<Item = &'a Self>) -> Self {
        self.times(rest)
    }

    fn reciprocal(&self) -> Self {
        self.inverse()
    }

    fn one(&self) -> Self {
        self.identity()
    }

    fn is_slow(&self) -> bool {
        self.product_cost() > 1e3
    }
}
