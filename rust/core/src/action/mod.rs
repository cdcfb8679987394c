//! Group elements, and the ways in which they act.
//!
//! Everything above this layer is written once, over [`Element`] and [`Action`].

mod conjugation;
mod matrices;
mod permutations;
mod random;
mod stored;
mod traced;

use num_bigint::BigUint;

pub use conjugation::Conjugation;
pub use matrices::MatrixAction;
pub use permutations::PermAction;
pub use random::{Source, subproduct};
pub use stored::Storable;
pub use traced::{Program, Traced};

use crate::runtime::Rng;

/// An element of a finite group. Clones are cheap.
pub trait Element: Clone + Send + Sync + 'static {
    /// `self` times each of `rest` in turn.
    fn times<'a>(&'a self, rest: impl IntoIterator<Item = &'a Self>) -> Self;
    fn inverse(&self) -> Self;

    /// Announces that each of `elements` is about to be inverted.
    fn prepare_inverses(_elements: &[Self]) {}

    fn identity(&self) -> Self;
    fn is_identity(&self) -> bool;
    /// About the nanoseconds that a product takes, the same on every machine.
    fn product_cost(&self) -> f64;

    /// The element as a point of an action.
    fn to_point(&self) -> Vec<u64>;
    /// The element of the same group that `point` stands for.
    fn with_point(&self, point: &[u64]) -> Self;
    /// Of the generators of `<self>`, which has the given prime order, always the same one.
    fn canonical_generator(&self, order: u64) -> Self;

    /// `None` if the order is at most `small`; otherwise a bound on its bits.
    fn order_bits(&self, small: u64, rng: &mut Rng) -> Option<u64>;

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

    /// Whether products are kept as words, whose cost grows with their length.
    fn is_lazy(&self) -> bool {
        false
    }

    /// A lazy element as a single factor.
    fn multiplied_out(&self) -> Self {
        self.clone()
    }

    /// The factors of a lazy element.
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

/// An action on points of `width` words each. Equal points have equal words.
pub trait Action: Clone + Send + Sync + 'static {
    type Element: Element;

    fn width(&self) -> usize;
    /// Writes the images of a batch of points.
    fn apply(&self, element: &Self::Element, points: &[u64], images: &mut [u64]);
    /// About the nanoseconds that one point of a batch takes, the same on every machine.
    fn cost(&self, element: &Self::Element) -> f64;
    /// What the points are, in the plural.
    fn describe(&self) -> String;

    /// Whether the points are the integers that a permutation moves, and thus few.
    fn is_on_integers(&self) -> bool {
        false
    }

    fn images(&self, element: &Self::Element, points: &[u64]) -> Vec<u64> {
        let mut images = vec![0; points.len()];
        self.apply(element, points, &mut images);
        images
    }

    fn fixes(&self, element: &Self::Element, point: &[u64]) -> bool {
        self.images(element, point) == point
    }
}

/// A point, with the action that it belongs to.
#[derive(Clone)]
pub struct Point<A> {
    pub action: A,
    pub words: Vec<u64>,
}

impl<A: Action> Point<A> {
    pub fn image(&self, element: &A::Element) -> Self {
        Self { action: self.action.clone(), words: self.action.images(element, &self.words) }
    }

    pub fn is_fixed_by(&self, element: &A::Element) -> bool {
        self.action.fixes(element, &self.words)
    }
}
