//! The choice of base points, on which the cost of a chain depends more than on anything else.

mod matrices;
mod modules;
mod orbit_samples;
mod permutations;
mod search;
mod visit;

pub use search::short_orbit_among;

use super::Chain;
use super::verify::Verdict;
use crate::action::{MatrixAction, PermAction, Point, Source, Traced};
use crate::orbit::{self, Effort, Enumerable};
use crate::runtime::{Result, Rng};

/// A kind of group for which chains can be built, named by its actions.
pub trait Group: Enumerable {
    type Scout: Scout<Self>;
}

impl Group for MatrixAction {
    type Scout = matrices::MatrixScout;
}

impl Group for PermAction {
    type Scout = permutations::PermScout;
}

/// What is particular to matrices or to permutations while a chain is built.
pub trait Scout<A: Enumerable>: Sync {
    /// For the group that `generators`, none of them trivial, generate.
    fn new(identity: &A::Element, generators: &[A::Element], projective: bool) -> Self;

    /// A point that one of `samples` moves. They fix the base of `chain`, and none is trivial.
    fn choose(
        &mut self,
        samples: &[Traced<A::Element>],
        chain: &Chain<A>,
        rng: &mut Rng,
    ) -> Result<Choice<A>>;

    /// A point with a short orbit under `generators` that one of `movers` moves, though they fix
    /// the orbits of the `earlier` points.
    fn short_orbit(
        &mut self,
        generators: &[Traced<A::Element>],
        movers: &[A::Element],
        earlier: &[Point<A>],
        rng: &mut Rng,
    ) -> Result<Choice<A>>;

    /// Makes the base run along the cycles of `guide`, where that means something.
    fn follow(&mut self, _guide: &A::Element) {}

    /// Says that a base point was a poor one, because the samples understated their stabilizer.
    fn take_warning(&mut self) {}

    /// Whether each of `elements` sifts from the level `first` on, judged by some points only; `None` where
    /// that saves nothing. `false` is always right, and a random element of the group gets it from
    /// a short chain with probability at least 0.43.
    fn sift_on_samples(
        &self,
        _elements: &[A::Element],
        _first: usize,
        _chain: &Chain<A>,
        _rng: &mut Rng,
    ) -> Option<Vec<bool>> {
        None
    }

    /// The proof of a level, where this kind of group has a cheaper one than the general method.
    fn prove_by_points(
        &self,
        _chain: &Chain<A>,
        _index: usize,
        _below: &[Traced<A::Element>],
    ) -> Option<Verdict<A::Element>> {
        None
    }

    /// A length up to which an orbit is never a reason to choose its base point again.
    fn harmless_length(&self) -> u64 {
        0
    }

    /// Whether the labels of an orbit of this length cost a single look-up, though they are words.
    fn is_dense(&self, _length: u64) -> bool {
        true
    }
}

/// A base point, and about how long its orbit is.
pub struct Choice<A> {
    pub base: Point<A>,
    pub expected: f64,
}

impl<A: Enumerable> Choice<A> {
    pub fn prescribed(base: &Point<A>, samples: &[Traced<A::Element>], rng: &mut Rng) -> Result<Self> {
        let expected = if samples.iter().all(|x| base.is_fixed_by(&x.value)) {
            1.0
        } else {
            let effort = Effort { most_points: 512, collisions: 8 };
            let glance =
                A::estimate(base, &Source::rough(samples, rng).draw_values(effort.elements()), effort);
            if glance.collisions >= 4 { 1.5 * glance.length() } else { orbit::plan(base, samples, rng)? }
        };
        Ok(Self { base: base.clone(), expected })
    }
}
