//! Random Schreier-Sims, up to a chain that looks complete. Nothing here bears on an error bound,
//! except that each basic orbit is kept closed under the whole group of its level.
//!
//! The chain is first built from the top down: a few elements of each stabilizer choose the next
//! base point, generate its orbit, and yield elements of the next stabilizer. Random elements of
//! the whole group then probe it.

mod grow;
mod probe;
mod subgroup;

pub use probe::PROBES;

use super::Chain;
use super::base::{BaseStrategy, ChoosesBase};
use super::known_order::KnownOrder;
use crate::action::{Point, Policy, Source, Traced, subproduct};
use crate::orbit;
use crate::runtime::{self, Certainty, Error, Result, Rng};

/// How many elements of each kind stand for a stabilizer. Four generate most groups that occur.
const SAMPLES: usize = 4;
/// Each generator is a pass over the first orbit, so more than this give way to random elements there.
const MOST_GENERATORS: usize = 6;

/// What the caller wants of a chain.
#[derive(Clone)]
pub struct ChainOptions<E> {
    /// The points with which the base must begin.
    pub base: Vec<Point<E>>,
    /// Whether scalar matrices count as the identity.
    pub projective: bool,
    pub order: KnownOrder,
    /// A permutation along whose cycles the base should run.
    pub guide: Option<E>,
    /// Whether the first orbit may be counted instead of enumerated. Reaching `order` is no proof then.
    pub may_count: bool,
    /// About the nanoseconds after which a matrix group is refused, because there are other methods to try.
    pub budget: f64,
    pub wanted: Certainty,
}

impl<E> ChainOptions<E> {
    /// Options with no prescribed base, no known order and no budget, that count no orbit and are not projective.
    pub fn new(wanted: Certainty) -> Self {
        Self {
            base: Vec::new(),
            projective: false,
            order: KnownOrder::Unknown,
            guide: None,
            may_count: false,
            budget: f64::INFINITY,
            wanted,
        }
    }

    /// What `build` makes of these options. Unless `may_count` is set, a given order is to prove the chain,
    /// which needs every point; so the first orbit is then counted only if it is out of reach otherwise.
    pub fn counting_if_need_be<T>(mut self, mut build: impl FnMut(&Self) -> Result<T>) -> Result<T> {
        self.may_count |= !matches!(self.order, KnownOrder::Given(_));
        match build(&self) {
            Err(Error::OutOfReach(_) | Error::Memory { .. })
                if !self.may_count && !self.wanted.is_proven() && self.budget.is_infinite() =>
            {
                build(&Self { may_count: true, ..self })
            }
            outcome => outcome,
        }
    }
}

type Elements<E> = Vec<Traced<E>>;

pub struct Builder<E: ChoosesBase> {
    pub(super) chain: Chain<E>,
    pub(super) rng: Rng,
    pub(super) strategy: E::Strategy,
    pub(super) wanted: Certainty,
    /// The generators other than the identity.
    pub(super) moving: Elements<E>,
    /// Building pauses when the chain has this many levels.
    pub(super) most_levels: usize,
    /// How often the chain has been put to the test of completeness.
    pub(super) attempts: u32,
    prescribed: Vec<Point<E>>,
    source: Option<Source<E>>,
    /// If the prescribed points are the base of a larger group, so that only their images matter: their orbit lengths there.
    outer_lengths: Option<Vec<u64>>,
    /// Only ever for the first attempt at the first level.
    may_count: bool,
    last_probe: Option<Traced<E>>,
}

impl<E: ChoosesBase> Builder<E> {
    /// Builds from the top down, as far as `most_levels`.
    pub fn start(
        identity: &E,
        generators: &[E],
        options: &ChainOptions<E>,
        most_levels: usize,
        rng: &mut Rng,
    ) -> Result<Self> {
        Self { most_levels, ..Self::empty(identity, generators, options, rng) }.with_first_levels()
    }

    fn empty(identity: &E, generators: &[E], options: &ChainOptions<E>, rng: &mut Rng) -> Self {
        let chain = Chain {
            identity: identity.clone(),
            generators: Traced::generators(generators),
            levels: Vec::new(),
            prescribed: options.base.len(),
            projective: options.projective,
            certainty: Certainty::Probable(0),
        };
        let mut builder =
            Self { prescribed: options.base.clone(), ..Self::resume(chain, options.wanted, rng) };
        builder.may_count =
            options.may_count && !builder.moving.is_empty() && !orbit::needs_exact_sets(options.wanted);
        builder.strategy.set_budget(options.budget);
        if let Some(guide) = &options.guide {
            builder.strategy.follow(guide);
        }
        builder
    }

    /// Goes on with `chain`.
    pub fn resume(chain: Chain<E>, wanted: Certainty, rng: &mut Rng) -> Self {
        let moving: Elements<E> =
            chain.generators.iter().filter(|g| !chain.is_trivial(&g.value)).cloned().collect();
        Self {
            strategy: E::Strategy::new(&chain.identity, &Traced::values(&moving), chain.projective, wanted),
            prescribed: chain.base().into_iter().take(chain.prescribed).collect(),
            chain,
            rng: runtime::fork(rng),
            wanted,
            moving,
            most_levels: usize::MAX,
            attempts: 0,
            source: None,
            outer_lengths: None,
            may_count: false,
            last_probe: None,
        }
    }

    fn with_first_levels(mut self) -> Result<Self> {
        let mut derived = match self.covers_group() {
            true => self.moving.clone(),
            false => (0..SAMPLES).map(|_| subproduct(&self.moving, &mut self.rng)).collect(),
        };
        derived.extend(self.strategy.shortcuts(&derived));
        let foreign = self.fresh_samples(SAMPLES);
        self.descend(derived, foreign).map(|()| self)
    }

    /// Adds levels below the last one.
    pub fn deepen(&mut self) -> Result<()> {
        let Some(last) = self.chain.levels.last() else { return Ok(()) };
        let derived = last.stabilizer_samples(SAMPLES, &mut self.rng);
        self.descend(derived, Vec::new())
    }

    pub fn is_paused(&self) -> bool {
        self.chain.levels.len() >= self.most_levels
    }

    /// Whether the top level has all generators, so that its orbit is closed under everything.
    fn covers_group(&self) -> bool {
        self.moving.len() <= MOST_GENERATORS
    }

    fn policy(&self) -> &'static Policy {
        self.chain.identity.policy()
    }
}
