//! Normal closures and conjugacy classes, on chains and on trees.

mod classes;
mod closure;
mod shapes;

pub use classes::{Class, conjugacy_classes};
pub use closure::{derived_subgroup, normal_closure};

use crate::action::on::tuples;
use crate::action::{Datum, Point};
use crate::chain::{ChainOptions, PermutationGroup};
use crate::conjugacy::{Conjugacy, Group};
use crate::linear::{Matrix, Subspace};
use crate::perm::Word;
use crate::runtime::{Certainty, Result, Rng};
use crate::structure::Generators;
use crate::tree::{Tree, TreeOptions};

const FEW_FIXED: usize = 8;

/// Elements whose groups have an order and a membership test, by whichever method suits.
pub trait Sifted: Conjugacy {
    type Sifter: Generators<Element = Self>;

    fn sifter(group: &Group<Self>, wanted: Certainty, rng: &mut Rng) -> Result<Self::Sifter>;
    /// Numbers that all conjugates of all generators of `<self>` share.
    fn invariants(&self) -> Vec<u64>;
    /// The tuple of all that `generators` fix, if that is a little and not nothing.
    fn fixed_points(identity: &Self, generators: &[Self]) -> Option<Point<Self>>;
}

impl Sifted for Matrix {
    type Sifter = Tree;

    fn sifter(group: &Group<Self>, wanted: Certainty, rng: &mut Rng) -> Result<Tree> {
        let options = TreeOptions { may_count: true, ..TreeOptions::new(group.order.clone(), wanted) };
        Tree::new(&group.identity, &group.generators, &options, rng)
    }

    /// The Jordan blocks for the eigenvalue one.
    fn invariants(&self) -> Vec<u64> {
        let difference = self.minus_identity();
        let next = |image: &Subspace| {
            Some(Subspace::span(&image.basis().mul(&difference))).filter(|next| next != image)
        };
        std::iter::successors(Some(Subspace::span(&difference)), next)
            .map(|image| image.dimension() as u64)
            .collect()
    }

    fn fixed_points(identity: &Self, generators: &[Self]) -> Option<Point<Self>> {
        let fixed = Subspace::whole(identity.field(), identity.rows()).fixed_by(generators);
        (1..=FEW_FIXED * identity.field().degree())
            .contains(&fixed.dimension())
            .then(|| Point::vectors(fixed.basis()))
    }
}

impl Sifted for Word {
    type Sifter = PermutationGroup;

    fn sifter(group: &Group<Self>, wanted: Certainty, rng: &mut Rng) -> Result<PermutationGroup> {
        let options = ChainOptions { order: group.order.clone(), ..ChainOptions::new(wanted) };
        let tables = Vec::from_iter(group.generators.iter().map(|x| x.permutation().clone()));
        let (identity, generators) = Word::generators(&tables, group.identity.degree() as u64)?;
        PermutationGroup::new(&identity, &generators, &options, rng)
    }

    fn invariants(&self) -> Vec<u64> {
        self.table().cycle_counts().into_iter().flat_map(<[u64; 2]>::from).collect()
    }

    fn fixed_points(identity: &Self, generators: &[Self]) -> Option<Point<Self>> {
        let is_fixed = |&point: &u32| generators.iter().all(|x| x.image(point) == point);
        let fixed = Vec::from_iter(
            (0..identity.degree()).map(|point| point as u32).filter(is_fixed).take(FEW_FIXED + 1),
        );
        (1..=FEW_FIXED)
            .contains(&fixed.len())
            .then(|| (tuples::KIND.point)(Datum::Integers(fixed, identity.clone())).ok())?
    }
}

/// Among how many the error bound is to be shared for the step with this number, from 1. The first `plenty` get a quarter
/// of it together, and all later ones at most `1 / plenty`.
pub(crate) fn share(step: u32, plenty: u32) -> u32 {
    if step <= plenty { 4 * plenty } else { step.next_power_of_two().saturating_pow(2).min(1 << 31) }
}
