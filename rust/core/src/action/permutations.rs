//! Permutations as group elements, and their actions.

use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::BigUint;

use super::{Action, Conjugation, Element, Point};
use crate::perm::{Keeping, Table, Word};
use crate::runtime::Rng;

/// Longer words soon get tables for their parts.
const LONGEST_WORD: f64 = 30_000.0;

/// About the nanoseconds of one look-up in a batch.
fn look_up_cost(degree: usize) -> f64 {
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

    fn is_lazy(&self) -> bool {
        self.keeping() != Keeping::Eager
    }

    fn multiplied_out(&self) -> Self {
        self.sibling(self.permutation().clone())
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

/// The actions of a permutation group.
#[derive(Clone)]
pub enum PermAction {
    /// On the integers below 2^32.
    Points,
    /// On permutations of the given degree, by multiplication from the right.
    Right(usize),
    Conjugates(Conjugation<Word>),
}

impl Point<PermAction> {
    pub fn integer(point: u32) -> Self {
        Self { action: PermAction::Points, words: vec![point.into()] }
    }

    pub fn right(x: &Word) -> Self {
        Self { action: PermAction::Right(x.degree()), words: x.to_point() }
    }

    pub fn conjugate(x: &Word, subgroup_order: Option<u64>) -> Self {
        let (conjugation, words) = Conjugation::new(x, subgroup_order);
        Self { action: PermAction::Conjugates(conjugation), words }
    }
}

impl Action for PermAction {
    type Element = Word;

    fn width(&self) -> usize {
        match self {
            Self::Points => 1,
            Self::Right(degree) => degree.div_ceil(2),
            Self::Conjugates(conjugation) => conjugation.width(),
        }
    }

    fn apply(&self, element: &Word, points: &[u64], images: &mut [u64]) {
        match self {
            Self::Points => {
                let mut narrow: Vec<u32> = points.iter().map(|&point| point as u32).collect();
                element.apply(&mut narrow);
                images.iter_mut().zip(narrow).for_each(|(image, point)| *image = point.into());
            }
            Self::Right(degree) => {
                images.copy_from_slice(points);
                for image in images.chunks_exact_mut(self.width()) {
                    element.apply(&mut cast_slice_mut(image)[..*degree]);
                }
            }
            Self::Conjugates(conjugation) => conjugation.apply(element, points, images),
        }
    }

    fn cost(&self, element: &Word) -> f64 {
        match self {
            Self::Points => element.length().min(LONGEST_WORD) * look_up_cost(element.degree()),
            Self::Right(_) => element.product_cost(),
            Self::Conjugates(conjugation) => conjugation.cost(element),
        }
    }

    fn is_on_integers(&self) -> bool {
        matches!(self, Self::Points)
    }

    fn describe(&self) -> String {
        match self {
            Self::Points => "points".into(),
            Self::Right(_) => "permutations".into(),
            Self::Conjugates(conjugation) => conjugation.describe(),
        }
    }
}
