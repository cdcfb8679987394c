//! The choice of base points, on which the cost of a chain depends more than on anything else.

mod candidates;
mod centralizers;
mod matrices;
mod modules;
mod permutations;
mod proposal;
mod screening;
mod search;
mod sections;
mod visit;

pub use search::short_orbit_among;

use super::Chain;
use crate::action::{Point, Source, Traced};
use crate::linear::Matrix;
use crate::orbit::{self, Effort, Enumerable, Request, Transversal};
use crate::perm::Word;
use crate::runtime::{Certainty, Forced, Result, Rng};

/// Elements for whose groups base points can be found.
pub trait ChoosesBase: Enumerable {
    type Strategy: BaseStrategy<Self>;
}

impl ChoosesBase for Matrix {
    type Strategy = matrices::MatrixBase;
}

impl ChoosesBase for Word {
    type Strategy = permutations::PermutationBase;
}

/// What is particular to matrices or to permutations while a chain is built.
pub trait BaseStrategy<E: Enumerable>: Sync {
    /// For the group that `generators`, none of them trivial, generate.
    fn new(identity: &E, generators: &[E], projective: bool, wanted: Certainty) -> Self;

    /// A point that one of `samples` moves. They fix the base of `chain`, and none is trivial.
    /// If they generate the whole group, its orbit `may_count`.
    fn choose(
        &mut self,
        samples: &[Traced<E>],
        may_count: bool,
        chain: &Chain<E>,
        rng: &mut Rng,
    ) -> Result<Choice<E>>;

    /// A point with a short orbit under `generators` that one of `moving` moves, though they fix
    /// the orbits of the `earlier` points.
    fn short_orbit(
        &mut self,
        generators: &[Traced<E>],
        moving: &[E],
        earlier: &[Point<E>],
        rng: &mut Rng,
    ) -> Result<Choice<E>>;

    /// Products of the top level's `generators` that should be its labels too.
    fn shortcuts(&self, _generators: &[Traced<E>]) -> Vec<Traced<E>> {
        Vec::new()
    }

    /// Makes the base run along the cycles of `guide`, where that means something.
    fn follow(&mut self, _guide: &E) {}

    /// Limits the nanoseconds of all searches and orbits to come.
    fn set_budget(&mut self, _budget: f64) {}

    /// Says that a base point was a poor one, because the samples understated their stabilizer.
    fn take_warning(&mut self) {}

    /// Whether each of `elements` sifts from the level `first` on, judged by some points only; `None` where
    /// that saves nothing. `false` is always right, and `true` may be wrong.
    fn sift_on_samples(
        &self,
        _elements: &[E],
        _first: usize,
        _chain: &Chain<E>,
        _rng: &mut Rng,
    ) -> Option<Vec<bool>> {
        None
    }

    /// Likewise for the products of `words`, which are not formed.
    fn sift_words(
        &self,
        _words: &[Vec<E>],
        _first: usize,
        _chain: &Chain<E>,
        _rng: &mut Rng,
    ) -> Option<Vec<bool>> {
        None
    }

    /// Whether a further level would be so costly that it is worth asking first if the group needs a chain.
    fn is_next_level_costly(&self, _chain: &Chain<E>) -> bool {
        false
    }

    /// Says that the levels to come will be proven one by one.
    fn expect_proof(&mut self) {}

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
pub struct Choice<E: Enumerable> {
    pub base: Point<E>,
    pub expected: f64,
    /// The orbit, if it has been counted and need not be enumerated.
    pub counted: Option<Box<dyn Transversal<E>>>,
}

/// Enumerating is quick below this many nanoseconds.
const WORTH_COUNTING: f64 = 4e8;
/// Counting may take this share of what enumerating would, and no more than about a quarter of an hour.
const COUNTING_SHARE: f64 = 1.0 / 3.0;
const LONGEST_COUNT: f64 = 1e12;
/// Enough for the small groups of the tests.
const FORCED_COUNT: f64 = 3e7;
/// The labels of a long orbit, on average: two generators, and now and then a third.
const LABELS: f64 = 2.3;

/// About the nanoseconds of counting an orbit. That moves whole points, where a class is enumerated by far cheaper signatures.
fn counting_cost<E: Enumerable>(point: &Point<E>, model: &E, length: f64) -> f64 {
    /// For the square root of the length: the images, and the nanoseconds of looking them up.
    const STEPS: f64 = 400.0;
    const LOOK_UPS: f64 = 8000.0;
    const PRODUCTS: f64 = 3000.0;
    length.sqrt() * (STEPS * point.action.cost(model) + LOOK_UPS) + PRODUCTS * model.product_cost()
}

impl<E: Enumerable> Choice<E> {
    pub fn new(base: Point<E>, expected: f64) -> Self {
        Self { base, expected, counted: None }
    }

    /// With the orbit under `generators` counted, if that is quicker than enumerating it.
    pub fn counting(
        base: &Point<E>,
        expected: f64,
        generators: &[Traced<E>],
        wanted: Certainty,
        rng: &mut Rng,
    ) -> Result<Self> {
        let cost = LABELS * E::orbit_cost(base, &generators[0].value, expected, wanted);
        let budget = match Forced::Counted.is_on() {
            true => FORCED_COUNT,
            false if cost >= WORTH_COUNTING.max(counting_cost(base, &generators[0].value, expected)) => {
                (COUNTING_SHARE * cost).min(LONGEST_COUNT)
            }
            false => return Ok(Self::new(base.clone(), expected)),
        };
        Self::counted_within(&Request::new(base, generators, expected, wanted), budget, rng)
    }

    /// With the orbit counted, unless that takes more than `budget` nanoseconds.
    fn counted_within(request: &Request<E>, budget: f64, rng: &mut Rng) -> Result<Self> {
        Ok(Self {
            counted: E::counted(request, budget, rng)?,
            ..Self::new(request.root.clone(), request.expected)
        })
    }

    /// A prescribed first base point, whose orbit may also be too long to enumerate. Some of the
    /// `generators` must be random.
    pub fn prescribed_counting(
        base: &Point<E>,
        generators: &[Traced<E>],
        wanted: Certainty,
        rng: &mut Rng,
    ) -> Result<Self> {
        match Self::prescribed(base, generators, wanted, rng) {
            Ok(choice) => Self::counting(base, choice.expected, generators, wanted, rng),
            Err(refusal) => {
                let Ok(length) = orbit::estimate_length(base, &Traced::values(generators), rng) else {
                    return Err(refusal);
                };
                Some(Self::counting(base, length, generators, wanted, rng)?)
                    .filter(|choice| choice.counted.is_some())
                    .ok_or(refusal)
            }
        }
    }

    pub fn prescribed(
        base: &Point<E>,
        samples: &[Traced<E>],
        wanted: Certainty,
        rng: &mut Rng,
    ) -> Result<Self> {
        let expected = if samples.iter().all(|x| base.is_fixed_by(&x.value)) {
            1.0
        } else {
            let effort = Effort { most_points: 512, collisions: 8 };
            let estimate =
                E::estimate(base, &Source::rough(samples, rng).draw_values(effort.elements()), effort);
            if estimate.collisions >= 4 {
                1.5 * estimate.length()
            } else {
                orbit::plan(base, samples, wanted, rng)?
            }
        };
        Ok(Self::new(base.clone(), expected))
    }
}
