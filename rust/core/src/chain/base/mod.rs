//! The choice of base points, on which the cost of a chain depends more than on anything else.

mod matrices;
mod modules;
mod orbit_samples;
mod permutations;
mod search;
mod visit;

pub use search::short_orbit_among;

use num_bigint::BigUint;

use super::Chain;
use super::verify::Verdict;
use crate::action::{MatrixAction, PermAction, Point, Source, Traced};
use crate::orbit::{self, Effort, Enumerable, Request, Transversal};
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
    /// If they generate the whole group, its orbit `may_count`.
    fn choose(
        &mut self,
        samples: &[Traced<A::Element>],
        may_count: bool,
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

    /// Products of the top level's `generators` that should be its labels too.
    fn shortcuts(&self, _generators: &[Traced<A::Element>]) -> Vec<Traced<A::Element>> {
        Vec::new()
    }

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

    /// Says that the levels to come will be proven one by one.
    fn expect_proof(&mut self) {}

    /// The order of the group, where that is cheaper to prove than the levels of `chain`.
    fn proven_order(&self, _chain: &Chain<A>, _rng: &mut Rng) -> Result<Option<BigUint>> {
        Ok(None)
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
pub struct Choice<A: Enumerable> {
    pub base: Point<A>,
    pub expected: f64,
    /// The orbit, if it has been counted and need not be enumerated.
    pub counted: Option<Box<dyn Transversal<A::Element>>>,
}

/// Enumerating is quick below this many nanoseconds.
const WORTH_COUNTING: f64 = 4e8;
/// Counting may take this share of what enumerating would, and no more than about a quarter of an hour.
const COUNTING_SHARE: f64 = 1.0 / 3.0;
const LONGEST_COUNT: f64 = 1e12;
/// A count may well take this many times the square root of the length in steps.
const COUNTING_STEPS: f64 = 240.0;
const LABELS: f64 = 2.3;

impl<A: Enumerable> Choice<A> {
    pub fn new(base: Point<A>, expected: f64) -> Self {
        Self { base, expected, counted: None }
    }

    /// With the orbit under `generators` counted, if that is quicker than enumerating it.
    pub fn counting(
        base: &Point<A>,
        expected: f64,
        generators: &[Traced<A::Element>],
        rng: &mut Rng,
    ) -> Result<Self> {
        let cost = LABELS * base.action.orbit_cost(&generators[0].value, expected);
        let request = Request { root: base, generators, expected, limit: u64::MAX, purpose: None };
        let budget = (COUNTING_SHARE * cost).min(LONGEST_COUNT);
        // A count moves whole points, where a class is enumerated by far cheaper signatures.
        let likely = COUNTING_STEPS * expected.sqrt() * base.action.cost(&generators[0].value);
        let counted =
            if cost < WORTH_COUNTING.max(likely) { None } else { A::counted(&request, budget, rng)? };
        Ok(Self { counted, ..Self::new(base.clone(), expected) })
    }

    /// A prescribed first base point, whose orbit may also be too long to enumerate. Some of the
    /// `generators` must be random.
    pub fn prescribed_counting(
        base: &Point<A>,
        generators: &[Traced<A::Element>],
        rng: &mut Rng,
    ) -> Result<Self> {
        match Self::prescribed(base, generators, rng) {
            Ok(choice) => Self::counting(base, choice.expected, generators, rng),
            Err(refusal) => {
                let Ok(length) = orbit::estimate_length(base, &Traced::values(generators), rng) else {
                    return Err(refusal);
                };
                Some(Self::counting(base, length, generators, rng)?)
                    .filter(|choice| choice.counted.is_some())
                    .ok_or(refusal)
            }
        }
    }

    pub fn prescribed(base: &Point<A>, samples: &[Traced<A::Element>], rng: &mut Rng) -> Result<Self> {
        let expected = if samples.iter().all(|x| base.is_fixed_by(&x.value)) {
            1.0
        } else {
            let effort = Effort { most_points: 512, collisions: 8 };
            let glance =
                A::estimate(base, &Source::rough(samples, rng).draw_values(effort.elements()), effort);
            if glance.collisions >= 4 { 1.5 * glance.length() } else { orbit::plan(base, samples, rng)? }
        };
        Ok(Self::new(base.clone(), expected))
    }
}
