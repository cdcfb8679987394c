//! Growing a chain: new levels, and new generators for old ones.

use std::sync::Arc;

use super::{Builder, Elements, SAMPLES};
use crate::action::{Element, Point, Traced};
use crate::chain::base::{BaseStrategy, Choice, ChoosesBase};
use crate::chain::{Level, Residue};
use crate::orbit::{self, Enumerable, Purpose, Request};
use crate::runtime::{self, Certainty, Count, Forced, Result};

/// An orbit may grow until a pass over it takes this many nanoseconds.
const HARMLESS_COST: f64 = 3e4;
/// Or so many products, where those are costly. Making a level anew takes hundreds.
const HARMLESS_PRODUCTS: f64 = 10.0;

/// Elements of the stabilizer of the base so far, in the order in which a new level draws on them.
#[derive(Clone)]
struct Samples<E> {
    derived: Elements<E>,
    foreign: Elements<E>,
    optional: Elements<E>,
}

impl<E: ChoosesBase> Builder<E> {
    /// Makes the chain hold an element that did not sift.
    pub fn absorb(&mut self, residue: Residue<E>) -> Result<()> {
        let Residue { element, level, first, forerunners } = residue;
        debug_assert!(self.chain.levels[..level].iter().all(|above| above.base.is_fixed_by(&element.value)));
        let witness = |above: usize| forerunners.get(above - first).unwrap_or(&element);
        let trials = (first..level).map(|above| (above, witness(above), &element));
        let start_again = match self.close(trials)? {
            Some(rebuilt) => Some(rebuilt),
            None if level == self.chain.levels.len() => Some(vec![element]),
            None => self.enlarge(level, Some(element))?,
        };
        let Some(admitted) = start_again else { return Ok(()) };
        // A random element would pass through all levels, at many products each.
        let further = match self.chain.levels.last().filter(|_| self.chain.identity.is_very_costly()) {
            Some(last) => last.stabilizer_samples(SAMPLES - 1, &mut self.rng),
            None => self.fresh_samples(SAMPLES - 1),
        };
        let foreign = [admitted.clone(), further].concat();
        self.descend_admitting(Vec::new(), foreign, admitted)
    }

    /// For each `(level, witness, element)`, closes the orbit under `element`, as it already is if
    /// `witness` keeps it. If one outgrows its base point, the chain is cut off there, and the
    /// generators of that level come back.
    fn close<'a>(
        &mut self,
        trials: impl Iterator<Item = (usize, &'a Traced<E>, &'a Traced<E>)>,
    ) -> Result<Option<Elements<E>>> {
        for (level, witness, element) in trials {
            if self.leads_out(level, witness)
                && let Some(generators) = self.enlarge(level, Some(element.clone()))?
            {
                return Ok(Some(generators));
            }
        }
        Ok(None)
    }

    /// Whether a member of the group takes the orbit of a level out of itself.
    fn leads_out(&mut self, index: usize, member: &Traced<E>) -> bool {
        let orbit = &self.chain.levels[index].orbit;
        // A proof enumerates an orbit that relies on hashes again anyway.
        let wanted =
            if orbit.indexed().is_some() { self.wanted } else { self.wanted.min(orbit::CHECKSUM_CERTAINTY) };
        let admits = || self.chain.levels[index].base.action.admits(&member.value);
        (index > 0 || !self.covers_group())
            && !(admits() && orbit.is_invariant(&member.value, wanted, &mut self.rng))
    }

    /// Enumerates a level again, with `element` as a further generator; or cuts the chain off
    /// there and returns the level's generators.
    pub fn enlarge(&mut self, index: usize, mut element: Option<Traced<E>>) -> Result<Option<Elements<E>>> {
        loop {
            let prescribed = index < self.prescribed.len();
            // A base point that was chosen for a smaller group can be a very poor one.
            let limit = self.tolerated_length(
                &self.chain.levels[index].base,
                self.chain.levels[index].first_length as f64,
            );
            let level = &mut self.chain.levels[index];
            let is_admitted = element.as_ref().is_none_or(|x| level.base.action.admits(&x.value));
            level.foreign.extend(element);
            let generators = level.generators();
            if !is_admitted && !prescribed {
                self.chain.levels.truncate(index);
                return Ok(Some(generators));
            } else if !is_admitted {
                level.base =
                    level.base.action.unrestricted(&level.base.words).expect("its action is restricted");
            }
            let expected = level.orbit.len() as f64 * if level.orbit.is_counted() { 1.0 } else { 2.0 };

            let request = Request { limit, ..Request::new(&level.base, &generators, expected, self.wanted) };
            let orbit = match E::transversal(&request, &mut self.rng)? {
                Some(orbit) => orbit,
                None if prescribed => {
                    let expected = orbit::plan(&level.base, &generators, self.wanted, &mut self.rng)?;
                    E::transversal(&Request { expected, limit: u64::MAX, ..request }, &mut self.rng)?
                        .expect("there is no limit")
                }
                None => {
                    self.chain.levels.truncate(index);
                    self.strategy.take_warning();
                    return Ok(Some(generators));
                }
            };
            level.orbit = Arc::from(orbit);
            let below = self.chain.levels[index + 1..].iter().flat_map(|level| level.foreign.clone());
            element = below.collect::<Vec<_>>().into_iter().find(|x| self.leads_out(index, x));
            if element.is_none() {
                return Ok(None);
            }
        }
    }

    /// Adds levels until the given elements of the last stabilizer, and those they lead to, are used up.
    pub fn descend(&mut self, derived: Elements<E>, foreign: Elements<E>) -> Result<()> {
        self.descend_admitting(derived, foreign, Vec::new())
    }

    /// Likewise, where the orbits are known to be closed under some `admitted` ones among the `foreign`.
    fn descend_admitting(
        &mut self,
        mut derived: Elements<E>,
        mut foreign: Elements<E>,
        mut admitted: Elements<E>,
    ) -> Result<()> {
        // Elements that a cut has set free must become generators again, or the cut could repeat.
        let mut required = if derived.is_empty() { foreign.len() } else { 0 };
        while self.chain.levels.len() < self.most_levels {
            let optional = self.nontrivial(foreign.split_off(required));
            derived = self.nontrivial(derived);
            // A word among these is known to be no member, though a sample of points may not show it.
            if !self.policy().judges_by_samples {
                foreign = self.nontrivial(foreign);
            }
            if derived.is_empty()
                && foreign.is_empty()
                && optional.is_empty()
                && self.chain.levels.len() >= self.prescribed.len()
            {
                break;
            }
            if self.most_levels < usize::MAX && self.strategy.is_next_level_costly(&self.chain) {
                self.most_levels = self.chain.levels.len();
                break;
            }
            let (index, spare) = (self.chain.levels.len(), optional.len());
            let unused = self.add_level(Samples { derived, foreign, optional })?;
            let level = self.chain.levels[index].clone();
            let unchecked = level.foreign.iter().filter(|x| !admitted.iter().any(|known| known.is(x)));
            let unchecked: Vec<_> = unchecked.collect();
            let trials = (0..index).flat_map(|above| unchecked.iter().map(move |&x| (above, x, x)));
            admitted.clear();
            if let Some(generators) = self.close(trials)? {
                (derived, required, foreign) = (Vec::new(), generators.len(), generators);
                continue;
            }
            let samples = SAMPLES.min(2 * level.generators().len());
            derived = level.stabilizer_samples(samples, &mut self.rng);
            // Where words stay words, the shortest of many save time on every level below.
            if self.policy().prefers_short_words {
                derived = self.nontrivial(derived);
                let more = if derived.is_empty() { 0 } else { 2 * samples };
                derived.extend(level.shortest_stabilizer_words(more, &mut self.rng));
                derived.sort_by(|a, b| a.value.length().total_cmp(&b.value.length()));
            }
            (required, foreign) = (0, unused.iter().filter_map(|x| level.strip(x)).collect());
            foreign.extend(self.fresh_samples(spare - unused.len()));
        }
        Ok(())
    }

    /// Appends a level whose generators are enough of `derived`, all of `foreign`, and those of
    /// `optional` that it turns out to need. Returns the others.
    fn add_level(&mut self, samples: Samples<E>) -> Result<Elements<E>> {
        let index = self.chain.levels.len();
        let all = [&samples.derived[..], &samples.foreign, &samples.optional].concat();
        if let Some(base) = self.prescribed.get_mut(index)
            && let Some(plain) = base.action.unrestricted(&base.words)
            && !all.iter().all(|x| base.action.admits(&x.value))
        {
            *base = plain;
        }
        for attempt in 0.. {
            let unfinished =
                (index + attempt == 0).then(|| orbit::unfinished(self.purpose(), &self.moving)).flatten();
            let may_count = std::mem::take(&mut self.may_count) && unfinished.is_none();
            let whole = || [&self.moving[..], &samples.optional].concat();
            let mut choice = match (self.prescribed.get(index), unfinished) {
                (Some(base), _) if may_count => {
                    Choice::prescribed_counting(base, &whole(), self.wanted, &mut self.rng)?
                }
                // For integers a bound is as good as an estimate, which would take many products.
                (Some(base), _)
                    if base.action.is_on_integers()
                        && self.outer_lengths.is_some()
                        && !self.policy().labels_need_tables =>
                {
                    Choice::new(
                        base.clone(),
                        self.outer_lengths.iter().flatten().nth(index).map_or(1.0, |&length| length as f64),
                    )
                }
                (Some(base), _) => Choice::prescribed(base, &all, self.wanted, &mut self.rng)?,
                (None, Some(unfinished)) => Choice::new(unfinished.root, unfinished.expected),
                (None, None) if may_count => {
                    self.strategy.choose(&whole(), true, &self.chain, &mut self.rng)?
                }
                (None, None) => self.strategy.choose(&all, false, &self.chain, &mut self.rng)?,
            };
            if may_count && choice.counted.is_none() && Forced::Counted.is_on() {
                choice =
                    Choice::counting(&choice.base, choice.expected, &whole(), self.wanted, &mut self.rng)?;
            }
            if let Some(orbit) = choice.counted.take() {
                let (derived, first_length) = (self.moving.clone(), orbit.len());
                self.chain.levels.push(Level {
                    base: choice.base,
                    derived,
                    foreign: Vec::new(),
                    orbit: orbit.into(),
                    first_length,
                });
                return Ok(samples.optional);
            }
            // An estimate can be far too low; then it is better to look again.
            let may_retry = attempt < 2 && index >= self.prescribed.len();
            let limit =
                if may_retry { self.tolerated_length(&choice.base, 4.0 * choice.expected) } else { u64::MAX };
            if let Some((level, unused)) = self.try_level(&choice, samples.clone(), limit)? {
                let (length, points) = (level.orbit.len(), level.base.action.describe());
                runtime::note(|| {
                    format!("level {}: {length} {points} (expected {})", index + 1, Count(choice.expected))
                });
                self.chain.levels.push(level);
                return Ok(unused);
            }
            self.strategy.take_warning();
        }
        unreachable!("the last attempt has no limit")
    }

    fn purpose(&self) -> Purpose {
        if self.chain.projective { Purpose::ProjectiveChain } else { Purpose::Chain }
    }

    /// How long an orbit may turn out that was taken to have `length` points.
    fn tolerated_length(&self, base: &Point<E>, length: f64) -> u64 {
        let identity = &self.chain.identity;
        let products = if identity.is_costly() { HARMLESS_PRODUCTS * identity.product_cost() } else { 0.0 };
        let cheap = HARMLESS_COST.max(products) / E::edge_cost(base, identity, self.wanted);
        ((8.0 * length).max(cheap) as u64).max(self.strategy.harmless_length())
    }

    fn try_level(
        &mut self,
        Choice { base, expected, .. }: &Choice<E>,
        samples: Samples<E>,
        limit: u64,
    ) -> Result<Option<(Level<E>, Elements<E>)>> {
        let (index, Samples { mut derived, mut foreign, mut optional }) = (self.chain.levels.len(), samples);
        let moving =
            derived.iter().chain(&foreign).chain(&optional).find(|x| !base.is_fixed_by(&x.value)).cloned();
        let label = moving.as_ref().map_or(&self.chain.identity, |x| &x.value);
        let mut labels = label_count(index, base, *expected, label, self.wanted);
        // In a cyclic group the tree's own shortcuts are powers, which take far fewer products than a sample does.
        if label.policy().labels_need_tables
            && !label.is_table_costly()
            && is_long(*expected, label)
            && commute_on(base, &derived)
        {
            labels = 1;
        }
        if index > 0 {
            derived.truncate(labels);
        }
        // At the top, random elements are derived from the generators like any others.
        while !optional.is_empty() && derived.len() + foreign.len() < if index == 0 { labels } else { 2 } {
            (if index == 0 { &mut derived } else { &mut foreign }).push(optional.remove(0));
        }
        if index == 0 && self.covers_group() && !foreign.is_empty() {
            derived = self.moving.clone();
        }
        if derived.iter().chain(&foreign).all(|x| base.is_fixed_by(&x.value)) {
            foreign.extend(moving);
        }
        loop {
            let generators = [&derived[..], &foreign].concat();
            let is_whole = index == 0
                && generators.len() == self.moving.len()
                && generators.iter().zip(&self.moving).all(|(a, b)| a.is(b));
            let purpose = is_whole.then(|| self.purpose());
            let request = Request {
                root: base,
                generators: &generators,
                expected: *expected,
                limit,
                purpose,
                wanted: self.wanted,
            };
            let Some(orbit) = E::transversal(&request, &mut self.rng)? else { return Ok(None) };
            let (first_length, orbit) = (orbit.len(), Arc::from(orbit));
            let level = Level {
                base: base.clone(),
                derived: derived.clone(),
                foreign: foreign.clone(),
                orbit,
                first_length,
            };
            match optional.iter().position(|x| level.path_of(&x.value).is_none()) {
                Some(outsider) => foreign.push(optional.remove(outsider)),
                None => return Ok(Some((level, optional))),
            }
        }
    }
}

/// Whether the labels of an orbit of this length will be multiplied out.
fn is_long<E: Element>(length: f64, label: &E) -> bool {
    length >= label.product_cost() / 16.0
}

/// Whether `elements` commute, as far as `point` shows.
fn commute_on<E: Element>(point: &Point<E>, elements: &[Traced<E>]) -> bool {
    let image = |x: &Traced<E>, y: &Traced<E>| point.image(&x.value).image(&y.value).words;
    elements.iter().enumerate().all(|(i, x)| elements[..i].iter().all(|y| image(x, y) == image(y, x)))
}

/// The number of labels that balances the cost of enumerating against that of sifting.
fn label_count<E: Enumerable>(
    index: usize,
    base: &Point<E>,
    length: f64,
    label: &E,
    wanted: Certainty,
) -> usize {
    // The paths that building and testing follow: three for each of some 250 trials, and a few more with whole matrices.
    // They count double, since unlike the enumeration they are hardly shared among threads.
    const SIFTS: [f64; 2] = [1500.0, 100.0];
    // About the vectors that stand for a matrix in a trial, and the nanoseconds of gathering them.
    const TRACERS: [f64; 2] = [12.0, 60.0];
    if label.policy().labels_need_tables {
        // Labels of a long second orbit are costly to multiply out; lower groups are often abelian.
        let affordable = (label.product_cost() / (length * base.action.cost(label))) as usize;
        return if !is_long(length, label) {
            affordable.clamp(3, if wanted.is_proven() { 3 } else { 8 })
        } else if index > 1 && !label.is_table_costly() {
            SAMPLES
        } else {
            2
        };
    }
    let traced = label.as_matrix().map_or(f64::INFINITY, |x| TRACERS[0] * x.vector_cost() + TRACERS[1]);
    let step_cost = SIFTS[0] * traced.min(label.product_cost()) + SIFTS[1] * label.product_cost();
    let cost = |labels: usize| {
        let depth = length.ln() / (0.8 * labels as f64).ln();
        labels as f64 * length * E::edge_cost(base, label, wanted) + depth * step_cost
    };
    (2..=6).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(2)
}
