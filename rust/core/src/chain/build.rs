//! Random Schreier-Sims.
//!
//! The chain is first built from the top down: a few elements of each stabilizer choose the next
//! base point, generate its orbit, and yield elements of the next stabilizer. Random elements of
//! the whole group are then sifted. Each basic orbit is kept closed under the whole group of its
//! level, so the order of a short chain divides the group's, and an element reveals the shortfall
//! with probability at least 1/2.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;

use super::base::{Choice, Group, Scout};
use super::{Chain, Level, Residue};
use crate::action::{Action, Element, Point, Source, Traced, subproduct};
use crate::orbit::{self, Request};
use crate::runtime::{self, Count, Error, Result, Rng};

/// How many elements of each kind stand for a stabilizer.
const SAMPLES: usize = 4;
/// More generators than this are replaced by random elements at the top level.
const MOST_GENERATORS: usize = 6;
/// Sifts that look for a contradiction once a given order is reached, or come before a proof.
const COURTESY_SIFTS: u32 = 10;

/// An orbit may grow until a pass over it takes this many nanoseconds.
const HARMLESS_COST: f64 = 3e4;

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
}

impl<A: Action> Default for Wishes<A> {
    fn default() -> Self {
        Self { base: Vec::new(), projective: false, order: None, order_bound: None, guide: None }
    }
}

type Elements<A> = Vec<Traced<<A as Action>::Element>>;

pub(super) struct Builder<A: Group> {
    pub chain: Chain<A>,
    pub rng: Rng,
    pub scout: A::Scout,
    prescribed: Vec<Point<A>>,
    /// The generators other than the identity.
    moving: Elements<A>,
    source: Option<Source<A::Element>>,
    /// Building pauses when the chain has this many levels.
    pub most_levels: usize,
    repairs: u32,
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
        let mut builder = Builder::new(identity, generators, wishes.base, wishes.projective, rng);
        if let Some(guide) = &wishes.guide {
            builder.scout.follow(guide);
        }
        builder.start()?;
        builder.finish(wishes.order.as_ref(), wishes.order_bound.as_ref())
    }
}

impl<A: Group> Builder<A> {
    pub fn new(
        identity: &A::Element,
        generators: &[A::Element],
        base: Vec<Point<A>>,
        projective: bool,
        rng: &mut Rng,
    ) -> Self {
        let generators = Traced::generators(generators);
        let (identity, prescribed) = (identity.clone(), base.len());
        let chain =
            Chain { identity, generators, levels: Vec::new(), prescribed, projective, confidence: Some(0) };
        Self::resume(chain, base, rng)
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
            repairs: 0,
last_test: None,
        }
    }

    pub fn start(&mut self) -> Result<()> {
        let derived = match self.moving.len() {
            ..=MOST_GENERATORS => self.moving.clone(),
            _ => (0..SAMPLES).map(|_| subproduct(&self.moving, &mut self.rng)).collect(),
        };
        let foreign = self.fresh_samples(SAMPLES);
        self.descend(derived, foreign)
    }

    /// Adds levels below the last one.
    pub fn deepen(&mut self) -> Result<()> {
        let Some(last) = self.chain.levels.last() else { return Ok(()) };
        let derived = last.stabilizer_samples(SAMPLES, &mut self.rng);
        self.descend(derived, Vec::new())
    }

    /// Completes the chain, and proves it if the job demands that.
    pub fn finish(mut self, order: Option<&BigUint>, bound: Option<&BigUint>) -> Result<Chain<A>> {
        self.complete(order.or(bound), if order.is_some() { COURTESY_SIFTS } else { 0 }, false)?;
        let reached = self.chain.order();
        let order = order.or(bound.filter(|&bound| *bound == reached));
        if let Some(order) = order.filter(|&order| *order != reached) {
            let relation = if reached > *order { "at least" } else { "only" };
            return Err(Error::Input(format!(
                "the size is given as {order}, but the group has {relation} {reached} elements"
            )));
        }
        self.chain.confidence = runtime::confidence().filter(|_| order.is_none() && !self.moving.is_empty());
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

    fn covers_group(&self) -> bool {
        self.moving.len() <= MOST_GENERATORS
    }

    /// The residue of `element`, unless it is the identity as far as the scout can see.
    fn shortfall(
        &self,
        first: usize,
        element: Traced<A::Element>,
        rng: &mut Rng,
    ) -> Option<Residue<A::Element>> {
        let residue = self.chain.sift_from(first, element);
        let absorbed = residue.level == self.chain.levels.len()
            && self.scout.looks_trivial(&residue.element.value, &self.chain, rng);
        (!absorbed).then_some(residue)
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
        let cost = 40.0 * self.chain.identity.product_cost();
        let mut done = 0;
        while done < random + self.moving.len() {
            runtime::progress(
                "sifting random elements",
                done as u64,
                Some((random + self.moving.len()) as u64),
            );
            let batch = done..(done + done.clamp(1, 16)).min(random + self.moving.len());
            done = batch.end;
            let elements: Vec<_> = batch
                .map(|i| {
                    let element = match i.checked_sub(random) {
                        Some(generator) => self.moving[generator].clone(),
                        None => self.test_element(),
                    };
                    (element, runtime::fork(&mut self.rng))
                })
                .collect();
            let sift = |i: usize| self.shortfall(0, elements[i].0.clone(), &mut elements[i].1.clone());
            if let Some(residue) = runtime::map_costing(elements.len(), cost * elements.len() as f64, sift)
                .into_iter()
                .flatten()
                .next()
            {
                return Some(residue);
            }
        }
        None
    }

    /// Tries short words first, from the bottom up, because a residue becomes a generator.
    fn short_shortfall(&mut self) -> Option<Residue<A::Element>> {
        let rng = &mut runtime::fork(&mut self.rng);
        let mut lowest_levels = self.chain.levels.iter().enumerate().rev().take(LEVELS_OF_SHORT_WORDS);
        lowest_levels.find_map(|(index, level)| {
            level.stabilizer_samples(SAMPLES + 2, rng)
                .into_iter()
                .find_map(|sample| self.shortfall(index + 1, sample, rng))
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
    fn fresh_samples(&mut self, count: usize) -> Elements<A> {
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

    /// Makes the chain hold an element that did not sift.
    pub fn absorb(&mut self, residue: Residue<A::Element>) -> Result<()> {
        self.repairs += 1;
        let Residue { element, level, first } = residue;
        let start_again = match self.close_above(first..level, std::slice::from_ref(&element))? {
            Some(rebuilt) => Some(rebuilt),
            None if level == self.chain.levels.len() => Some(vec![element]),
            None => self.enlarge(level, Some(element))?,
        };
        let Some(mut foreign) = start_again else { return Ok(()) };
        foreign.extend(self.fresh_samples(SAMPLES - 1));
        self.descend(Vec::new(), foreign)
    }

    /// Closes the orbits of `levels` under `elements`. If one outgrows its base point, the chain
    /// is cut off there, and the generators of that level come back.
    fn close_above(
        &mut self,
        levels: Range<usize>,
        elements: &[Traced<A::Element>],
    ) -> Result<Option<Elements<A>>> {
        for above in levels.start.max(self.covers_group().into())..levels.end {
            for element in elements {
                if !self.chain.levels[above].orbit.is_invariant(&element.value, &mut self.rng)
                    && let Some(generators) = self.enlarge(above, Some(element.clone()))?
                {
                    return Ok(Some(generators));
                }
            }
        }
        Ok(None)
    }

    /// Enumerates a level again, with `element` as a further generator; or cuts the chain off
    /// there and returns the level's generators.
    pub fn enlarge(
        &mut self,
        index: usize,
        mut element: Option<Traced<A::Element>>,
    ) -> Result<Option<Elements<A>>> {
        loop {
            let prescribed = index < self.prescribed.len();
            let level = &mut self.chain.levels[index];
            level.foreign.extend(element);
            let (generators, length) = (level.generators(), level.orbit.len());
            // A base point that was chosen for a smaller group can be a very poor one.
            let cheap = (HARMLESS_COST / level.base.action.edge_cost(&self.chain.identity)) as u64;
            let limit = (8 * level.first_length).max(cheap).max(self.scout.harmless_length());
            let request =
                Request { root: &level.base, generators: &generators, expected: 2.0 * length as f64, limit };
            let orbit = match A::transversal(&request, &mut self.rng)? {
                Some(orbit) => orbit,
                None if prescribed => {
                    let expected = orbit::plan(&level.base, &generators, &mut self.rng)?;
                    A::transversal(&Request { expected, limit: u64::MAX, ..request }, &mut self.rng)?
                        .expect("there is no limit")
                }
                None => {
                    self.chain.levels.truncate(index);
                    self.scout.take_warning();
                    return Ok(Some(generators));
                }
            };
            level.orbit = Arc::from(orbit);
            let (orbit, below) = (&self.chain.levels[index].orbit, &self.chain.levels[index + 1..]);
            match below
                .iter()
                .flat_map(|level| &level.foreign)
                .find(|x| !orbit.is_invariant(&x.value, &mut self.rng))
            {
                Some(outsider) => element = Some(outsider.clone()),
                None => return Ok(None),
            }
        }
    }

    /// Adds levels until the given elements of the last stabilizer, and those they lead to, are used up.
    pub fn descend(&mut self, mut derived: Elements<A>, mut foreign: Elements<A>) -> Result<()> {
        // Elements that a cut has set free must become generators again, or the cut could repeat.
        let mut required = if derived.is_empty() { foreign.len() } else { 0 };
        while self.chain.levels.len() < self.most_levels {
            let mut keep =
                |x: &Traced<A::Element>| !self.scout.looks_trivial(&x.value, &self.chain, &mut self.rng);
            let optional: Elements<A> = foreign.split_off(required).into_iter().filter(&mut keep).collect();
            derived.retain(&mut keep);
            foreign.retain(keep);
            if derived.is_empty()
                && foreign.is_empty()
                && optional.is_empty()
                && self.chain.levels.len() >= self.prescribed.len()
            {
                break;
            }
            let (index, spare) = (self.chain.levels.len(), optional.len());
            let unused = self.add_level(derived, foreign, optional)?;
            let level = self.chain.levels[index].clone();
            if let Some(generators) = self.close_above(0..index, &level.foreign)? {
                (derived, required, foreign) = (Vec::new(), generators.len(), generators);
                continue;
            }
            let samples = SAMPLES.min(2 * level.generators().len());
            derived = level.stabilizer_samples(
                if self.chain.identity.is_lazy() { 4 * samples } else { samples },
                &mut self.rng,
            );
            derived.sort_by(|a, b| a.value.length().total_cmp(&b.value.length()));
            (required, foreign) = (0, unused.iter().filter_map(|x| level.strip(x)).collect());
            foreign.extend(self.fresh_samples(spare - unused.len()));
        }
        Ok(())
    }

    /// Appends a level whose generators are enough of `derived`, all of `foreign`, and those of
    /// `optional` that it turns out to need. Returns the others.
    fn add_level(
        &mut self,
        mut derived: Elements<A>,
        mut foreign: Elements<A>,
        mut optional: Elements<A>,
    ) -> Result<Elements<A>> {
        let index = self.chain.levels.len();
        let all = [&derived[..], &foreign, &optional].concat();
        let Choice { base, expected } = match self.prescribed.get(index) {
            Some(base) => Choice::prescribed(base, &all, &mut self.rng)?,
            None => self.scout.choose(&all, &self.chain, &mut self.rng)?,
        };
        let wanted =
            label_count(index, &base, expected, all.first().map_or(&self.chain.identity, |x| &x.value));
        if index > 0 {
            derived.truncate(wanted);
        }
        // At the top, random elements are derived from the generators like any others.
        while !optional.is_empty() && derived.len() + foreign.len() < if index == 0 { wanted } else { 2 } {
            (if index == 0 { &mut derived } else { &mut foreign }).push(optional.remove(0));
        }
        if index == 0 && self.covers_group() && !foreign.is_empty() {
            derived = self.moving.clone();
        }
        if let Some(mover) = all.iter().find(|x| !base.is_fixed_by(&x.value))
            && derived.iter().chain(&foreign).all(|x| base.is_fixed_by(&x.value))
        {
            foreign.push(mover.clone());
        }
        loop {
            let generators = [&derived[..], &foreign].concat();
            let request = Request { root: &base, generators: &generators, expected, limit: u64::MAX };
            let orbit = A::transversal(&request, &mut self.rng)?.expect("there is no limit");
            let (first_length, orbit) = (orbit.len(), Arc::from(orbit));
            let level = Level {
                base: base.clone(),
                derived: derived.clone(),
                foreign: foreign.clone(),
                orbit,
                first_length,
            };
            if let Some(outsider) = optional.iter().position(|x| level.path_of(&x.value).is_none()) {
                foreign.push(optional.remove(outsider));
                continue;
            }
            runtime::note(|| {
                format!(
                    "level {}: {} {} (expected {})",
                    index + 1,
                    level.orbit.len(),
                    base.action.describe(),
                    Count(expected)
                )
            });
            self.chain.levels.push(level);
            return Ok(optional);
        }
    }
}

/// The number of labels that balances the cost of enumerating against that of sifting.
fn label_count<A: Group>(index: usize, base: &Point<A>, length: f64, label: &A::Element) -> usize {
    const SIFTS: f64 = 70.0;
    if label.is_lazy() {
        // Labels of a long second orbit are dear to multiply out; lower groups are often abelian.
        let long = length >= label.product_cost() / 16.0;
        let affordable = (label.product_cost() / (length * base.action.cost(label))) as usize;
        return if !long {
            affordable.clamp(3, 8)
        } else if index > 1 {
            SAMPLES
        } else {
            2
        };
    }
    let cost = |labels: usize| {
        let depth = length.ln() / (0.8 * labels as f64).ln();
        labels as f64 * length * base.action.edge_cost(label) + SIFTS * depth * label.product_cost()
    };
    (2..=6).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(2)
}
