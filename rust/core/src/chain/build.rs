//! Random Schreier-Sims.
//!
//! The chain is first built from the top down: a few elements of each stabilizer choose the next
//! base point, generate its orbit, and yield elements of the next stabilizer. Random elements of
//! the whole group are then sifted. Each basic orbit is kept closed under the whole group of its
//! level, so the order of a short chain divides the group's, and an element reveals the shortfall
//! with probability at least 1/2.

use num_bigint::BigUint;

use super::base::{Group, Scout};
use super::{Chain, Residue};
use crate::action::{Action, Element, Point, Source, Traced, subproduct};
use crate::orbit;
use crate::runtime::{self, Error, Result, Rng};

/// How many elements of each kind stand for a stabilizer.
pub(super) const SAMPLES: usize = 4;
/// More generators than this are replaced by random elements at the top level.
const MOST_GENERATORS: usize = 6;
/// Sifts that look for a contradiction once a given order is reached, or come before a proof.
const COURTESY_SIFTS: u32 = 10;

const LEVELS_OF_SHORT_WORDS: usize = 4;

/// What the caller wants of a chain.
pub struct Wishes<A: Action> {
    pub base: Vec<Point<A>>,
    pub projective: bool,
    /// The order of the group, which is an error if wrong.
    pub order: Option<BigUint>,
    /// A number that the order is known not to exceed. Reaching it saves the sifting.
    pub order_bound: Option<BigUint>,
    /// A permutation along whose cycles the base should run.
    pub guide: Option<A::Element>,
    /// Whether the first orbit may be counted instead of enumerated. Reaching `order` is no proof then.
    pub may_count: bool,
}

impl<A: Action> Default for Wishes<A> {
    fn default() -> Self {
        Self {
            base: Vec::new(),
            projective: false,
            order: None,
            order_bound: None,
            guide: None,
            may_count: false,
        }
    }
}

pub(super) type Elements<A> = Vec<Traced<<A as Action>::Element>>;

pub(super) struct Builder<A: Group> {
    pub chain: Chain<A>,
    pub rng: Rng,
    pub scout: A::Scout,
    pub prescribed: Vec<Point<A>>,
    /// The generators other than the identity.
    pub moving: Elements<A>,
    source: Option<Source<A::Element>>,
    /// Building pauses when the chain has this many levels.
    pub most_levels: usize,
    /// Whether the prescribed points are known to be a base, so that only their images matter.
    pub base_is_known: bool,
    /// Only ever for the first attempt at the first level.
    pub may_count: bool,
    pub repairs: u32,
    last_test: Option<Traced<A::Element>>,
}

impl<A: Group> Chain<A> {
    /// The chain of the group that `generators` generate, to the confidence of the current job.
    pub fn new(
        identity: &A::Element,
        generators: &[A::Element],
        wishes: Wishes<A>,
        rng: &mut Rng,
    ) -> Result<Self> {
        let mut builder = Builder::new(identity, generators, &wishes, rng);
        builder.start()?;
        builder.fulfil(&wishes)?;
        builder.finish(&wishes)
    }
}

impl<A: Group> Builder<A> {
    pub fn new(identity: &A::Element, generators: &[A::Element], wishes: &Wishes<A>, rng: &mut Rng) -> Self {
        let generators = Traced::generators(generators);
        let (identity, prescribed, projective) = (identity.clone(), wishes.base.len(), wishes.projective);
        let chain =
            Chain { identity, generators, levels: Vec::new(), prescribed, projective, confidence: Some(0) };
        let mut builder = Self::resume(chain, wishes.base.clone(), rng);
        builder.may_count = wishes.may_count && !builder.moving.is_empty() && !orbit::needs_exact_sets();
        if let Some(guide) = &wishes.guide {
            builder.scout.follow(guide);
        }
        builder
    }

    /// Goes on with `chain`, keeping the `prescribed` first base points.
    pub fn resume(chain: Chain<A>, prescribed: Vec<Point<A>>, rng: &mut Rng) -> Self {
        let moving: Elements<A> =
            chain.generators.iter().filter(|g| !chain.is_trivial(&g.value)).cloned().collect();
        let scout = A::Scout::new(&chain.identity, &Traced::values(&moving), chain.projective);
        Self {
            chain,
            rng: runtime::fork(rng),
            scout,
            prescribed,
            moving,
            source: None,
            most_levels: usize::MAX,
            base_is_known: false,
            may_count: false,
            repairs: 0,
            last_test: None,
        }
    }

    pub fn start(&mut self) -> Result<()> {
        let mut derived = match self.moving.len() {
            ..=MOST_GENERATORS => self.moving.clone(),
            _ => (0..SAMPLES).map(|_| subproduct(&self.moving, &mut self.rng)).collect(),
        };
        derived.extend(self.scout.shortcuts(&derived));
        let foreign = self.fresh_samples(SAMPLES);
        self.descend(derived, foreign)
    }

    /// Adds levels below the last one.
    pub fn deepen(&mut self) -> Result<()> {
        let Some(last) = self.chain.levels.last() else { return Ok(()) };
        let derived = last.stabilizer_samples(SAMPLES, &mut self.rng);
        self.descend(derived, Vec::new())
    }

    /// Completes the chain as far as `wishes` demand, or up to a pause.
    pub fn fulfil(&mut self, Wishes { order, order_bound, .. }: &Wishes<A>) -> Result<()> {
        let sifts_at_order = if order.is_some() { COURTESY_SIFTS } else { 0 };
        self.complete(order.as_ref().or(order_bound.as_ref()), sifts_at_order, false)
    }

    /// The completed chain, proven if the job demands that.
    pub fn finish(mut self, wishes: &Wishes<A>) -> Result<Chain<A>> {
        let (order, bound) = (wishes.order.as_ref(), wishes.order_bound.as_ref());
        let reached = self.chain.order();
        let order = order.or(bound.filter(|&bound| *bound == reached));
        if let Some(order) = order.filter(|&order| *order != reached) {
            runtime::run_sequel();
            let relation = if reached > *order { "at least" } else { "only" };
            return Err(Error::Input(format!(
                "the size is given as {order}, but the group has {relation} {reached} elements"
            )));
        }
        self.chain.confidence = runtime::confidence()
            .filter(|_| (order.is_none() || self.chain.is_counted()) && !self.moving.is_empty());
        if runtime::confidence().is_none() && order.is_none() {
            self.prove()?;
        }
        Ok(self.chain)
    }

    /// Sifts until the chain is complete to the job's confidence, or for `sifts_at_order` more
    /// elements once it has reached `order`. A `hasty` run settles for few sifts and claims nothing.
    /// Returns early at a pause or beyond `order`.
    pub fn complete(&mut self, order: Option<&BigUint>, sifts_at_order: u32, hasty: bool) -> Result<()> {
        while self.chain.levels.len() < self.most_levels && !self.moving.is_empty() {
            let sifts = match (order.map(|order| self.chain.order().cmp(order)), runtime::confidence()) {
                (Some(std::cmp::Ordering::Greater), _) => break,
                (Some(std::cmp::Ordering::Equal), _) => sifts_at_order,
                (None, None) => COURTESY_SIFTS,
                _ if hasty => COURTESY_SIFTS / 2,
                // Half of the bound is left for hashes. The rest is shared out among the runs of
                // sifts, a share of 1/(2 r^2) to the r-th; sampled tests of words detect less.
                (_, bits) => {
                    let bits = bits.unwrap_or(64) + 2 + 2 * (self.repairs + 1).next_power_of_two().ilog2();
                    if self.chain.identity.is_lazy() { bits + bits.div_ceil(4) } else { bits }
                }
            };
            let Some(residue) = self.find_shortfall(sifts) else { break };
            self.absorb(residue)?;
        }
        Ok(())
    }

    /// Whether the top level has all generators, so that its orbit is closed under everything.
    pub fn covers_group(&self) -> bool {
        self.moving.len() <= MOST_GENERATORS
    }

    /// Whether each of `elements` sifts from the level `first` on, as far as the scout can see.
    fn sift_each(&mut self, first: usize, elements: &[Traced<A::Element>]) -> Vec<bool> {
        let chain = &self.chain;
        let sampled = || self.scout.sift_on_samples(&Traced::values(elements), first, chain, &mut self.rng);
        (!self.base_is_known).then(sampled).flatten().unwrap_or_else(|| {
            let products = 2.0 + 8.0 * (chain.levels.len() - first) as f64;
            let cost = elements.len() as f64 * products * chain.identity.product_cost();
            runtime::map_costing(elements.len(), cost, |i| {
                let Residue { element, level, .. } = chain.sift_from(first, elements[i].clone());
                level == chain.levels.len()
                    && match self.base_is_known {
                        true => {
                            self.prescribed.iter().skip(level).all(|point| point.is_fixed_by(&element.value))
                        }
                        false => chain.is_trivial(&element.value),
                    }
            })
        })
    }

    /// The residue of the first of `elements` that does not sift from the level `first` on.
    fn shortfall(&mut self, first: usize, mut elements: Elements<A>) -> Option<Residue<A::Element>> {
        let failure = self.sift_each(first, &elements).iter().position(|&sifts| !sifts)?;
        Some(self.chain.sift_from(first, elements.swap_remove(failure)))
    }

    /// Sifts `sifts` random elements and then the generators, up to the first that fails.
    fn find_shortfall(&mut self, sifts: u32) -> Option<Residue<A::Element>> {
        if sifts == 0 {
            return None;
        }
        if let Some(residue) = self.chain.identity.is_lazy().then(|| self.short_shortfall()).flatten() {
            return Some(residue);
        }
        let random = sifts as usize;
        let mut done = 0;
        while done < random + self.moving.len() {
            runtime::progress(
                "sifting random elements",
                done as u64,
                Some((random + self.moving.len()) as u64),
            );
            let batch = done..(done + done.clamp(1, 16)).min(random + self.moving.len());
            done = batch.end;
            let element = |i: usize| match i.checked_sub(random) {
                Some(generator) => self.moving[generator].clone(),
                None => self.test_element(),
            };
            let elements = batch.map(element).collect();
            if let Some(residue) = self.shortfall(0, elements) {
                return Some(residue);
            }
        }
        None
    }

    /// Tries short words first, from the bottom up, because a residue becomes a generator.
    fn short_shortfall(&mut self) -> Option<Residue<A::Element>> {
        (0..self.chain.levels.len()).rev().take(LEVELS_OF_SHORT_WORDS).find_map(|index| {
            let samples = self.chain.levels[index].stabilizer_samples(SAMPLES + 2, &mut self.rng);
            self.shortfall(index + 1, samples)
        })
    }

    /// A random element between uniform elements of the chain. That keeps it uniform if it is, and
    /// otherwise carries it to where the chain runs out: in a long cyclic group, short words all sift.
    fn test_element(&mut self) -> Traced<A::Element> {
        let (random, member) = (self.random_element(), self.chain.random_from(0, &mut self.rng));
        let earlier = self.last_test.take().unwrap_or_else(|| self.chain.random_from(0, &mut self.rng));
        let element = earlier.times([&random, &member]);
        self.last_test = (!element.value.is_lazy()).then(|| element.clone());
        element
    }

    fn random_element(&mut self) -> Traced<A::Element> {
        // Enough steps to cross any tree several times: a random walk alone could stay on one stretch of a long cycle.
        const STRIDES: usize = 8;
        let source = self.source.get_or_insert_with(|| Source::new(&self.moving, &mut self.rng));
        if !self.chain.identity.is_lazy() {
            return source.draw();
        }
        let mut factors = Vec::new();
        for _ in 0..STRIDES {
            factors.push(source.draw());
            for (index, level) in self.chain.levels.iter().enumerate() {
                if index == 0 || self.scout.is_dense(level.orbit.len()) {
                    factors.push(level.follow(&self.chain.identity, &level.orbit.random_path(&mut self.rng)));
                }
            }
        }
        Traced::product(&self.chain.identity, &factors)
    }

    /// Up to `count` random elements of the stabilizer of all base points. As words they would be too long.
    pub fn fresh_samples(&mut self, count: usize) -> Elements<A> {
        if self.chain.identity.is_lazy() || self.moving.is_empty() {
            return Vec::new();
        }
        let elements: Elements<A> = (0..count).map(|_| self.random_element()).collect();
        let residues = elements.into_iter().map(|element| self.chain.sift_from(0, element));
        residues
            .filter(|residue| residue.level == self.chain.levels.len())
            .map(|residue| residue.element)
            .collect()
    }

    /// Those of `elements`, which fix the base, that are seen not to be trivial.
    pub fn nontrivial(&mut self, elements: Elements<A>) -> Elements<A> {
        let trivial = self.sift_each(self.chain.levels.len(), &elements);
        elements
            .into_iter()
            .zip(trivial)
            .filter(|&(_, trivial)| !trivial)
            .map(|(element, _)| element)
            .collect()
    }
}
