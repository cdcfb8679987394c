//! Looking for elements that a chain lacks, quickly and with no claim to have found them all.

use num_bigint::BigUint;
use rand::seq::IndexedRandom;

use super::{Builder, Elements, SAMPLES};
use crate::action::{Source, Traced};
use crate::chain::base::{BaseStrategy, ChoosesBase};
use crate::chain::{Level, Residue};
use crate::runtime::{self, Result};

/// So many random elements in a row leave about one chain in a hundred short.
pub const PROBES: usize = 6;
/// Batches double up to this size, since the first few elements are the likeliest to fail.
const LARGEST_BATCH: usize = 16;
/// Higher levels were probed when they were the last ones.
const LEVELS_OF_SHORT_WORDS: usize = 4;
/// Enough to cross any tree several times: a random walk alone could stay on one stretch of a long cycle.
const STRIDES: usize = 8;

impl<E: ChoosesBase> Builder<E> {
    /// Repairs the chain until `probes` random elements in a row sift, it has `order` elements
    /// or more, or it pauses.
    pub fn fill(&mut self, order: Option<&BigUint>, probes: usize) -> Result<()> {
        while !self.is_paused()
            && order.is_none_or(|order| self.chain.order() < *order)
            && let Some(residue) = self.probe(probes)
        {
            self.absorb(residue)?;
        }
        Ok(())
    }

    /// Sifts `random` elements and then the generators, up to the first that fails.
    pub fn probe(&mut self, random: usize) -> Option<Residue<E>> {
        if self.moving.is_empty() {
            return None;
        }
        if let Some(residue) = self.policy().prefers_short_words.then(|| self.short_shortfall()).flatten() {
            return Some(residue);
        }
        let is_costly = self.chain.identity.is_very_costly() && self.outer_lengths.is_none();
        if let Some(residue) = is_costly.then(|| self.low_shortfall()).flatten() {
            return Some(residue);
        }
        let (mut done, total) = (0, random + self.moving.len());
        while done < total {
            runtime::progress("sifting random elements", done as u64, Some(total as u64));
            let batch = done..(done + done.clamp(1, LARGEST_BATCH)).min(total);
            done = batch.end;
            let element = |i: usize| match i.checked_sub(random) {
                Some(generator) => self.moving[generator].clone(),
                None => self.probing_element(),
            };
            let elements = batch.map(element).collect();
            if let Some(residue) = self.shortfall(0, elements) {
                return Some(residue);
            }
        }
        None
    }

    /// Whether each of `elements` sifts from the level `first` on, as far as the strategy can see.
    fn sift_each(&mut self, first: usize, elements: &[Traced<E>]) -> Vec<bool> {
        let (chain, values) = (&self.chain, Traced::values(elements));
        let sampled = || self.strategy.sift_on_samples(&values, first, chain, &mut self.rng);
        self.outer_lengths.is_none().then(sampled).flatten().unwrap_or_else(|| {
            let is_trivial = |residue: E| match self.outer_lengths.is_some() {
                true => {
                    self.prescribed.iter().skip(chain.levels.len()).all(|point| point.is_fixed_by(&residue))
                }
                false => chain.is_trivial(&residue),
            };
            runtime::map_costing(values.len(), values.len() as f64 * chain.sifting_cost(first), |i| {
                chain.stripped(first, values[i].clone()).is_some_and(is_trivial)
            })
        })
    }

    /// The residue of the first of `elements` that does not sift from the level `first` on.
    fn shortfall(&mut self, first: usize, mut elements: Elements<E>) -> Option<Residue<E>> {
        let failure = self.sift_each(first, &elements).iter().position(|&sifts| !sifts)?;
        Some(self.chain.sift_from(first, elements.swap_remove(failure)))
    }

    /// Tries short words first, from the bottom up, because a residue becomes a generator.
    fn short_shortfall(&mut self) -> Option<Residue<E>> {
        (0..self.chain.levels.len()).rev().take(LEVELS_OF_SHORT_WORDS).find_map(|index| {
            let samples = self.chain.levels[index].stabilizer_samples(SAMPLES + 2, &mut self.rng);
            self.shortfall(index + 1, samples)
        })
    }

    /// Likewise where products are costly: a residue from a low level takes few, and a word that sifts takes none.
    fn low_shortfall(&mut self) -> Option<Residue<E>> {
        let Self { chain, strategy, rng, .. } = self;
        for (index, level) in chain.levels.iter().enumerate().skip(1).rev() {
            let (own, all) = (
                level.generators(),
                Vec::from_iter(chain.levels[index..].iter().flat_map(Level::generators)),
            );
            let mut word = || {
                let [out, onward] = [(); 2]
                    .map(|()| level.orbit.random_path(rng).into_iter().map(|label| level.orbit.label(label)));
                let middle = own.choose_multiple(rng, 2).chain(all.choose_multiple(rng, 2));
                Vec::from_iter(out.chain(middle).chain(onward).cloned())
            };
            let words = Vec::from_iter((0..SAMPLES).map(|_| word()));
            let verdicts = strategy.sift_words(
                &Vec::from_iter(words.iter().map(|word| Traced::values(word))),
                index,
                chain,
                rng,
            )?;
            if let Some(failure) = verdicts.iter().position(|&sifts| !sifts) {
                return Some(chain.sift_from(index, Traced::product(&chain.identity, &words[failure])));
            }
        }
        None
    }

    /// A random element between uniform elements of the chain. That keeps it uniform if it is, and
    /// otherwise carries it to where the chain runs out: in a long cyclic group, short words all sift.
    pub fn probing_element(&mut self) -> Traced<E> {
        // Paths in a counted orbit are no more uniform than a few random elements, and far costlier.
        if self.chain.is_counted() && self.chain.identity.has_long_rows() {
            return self.random_element().mul(&self.random_element());
        }
        let first = usize::from(self.chain.is_counted());
        let (random, member) = (self.random_element(), self.chain.random_from(first, &mut self.rng));
        let earlier = self.last_probe.take().unwrap_or_else(|| self.chain.random_from(first, &mut self.rng));
        let further = Vec::from_iter((0..3 * first).map(|_| self.random_element()));
        let element = earlier.times([&random, &member].into_iter().chain(&further));
        self.last_probe = (!self.policy().prefers_short_words).then(|| element.clone());
        element
    }

    fn random_element(&mut self) -> Traced<E> {
        // A subgroup is made from random elements, and its order is known.
        let new = if self.outer_lengths.is_some() { Source::rough } else { Source::new };
        let source = self.source.get_or_insert_with(|| new(&self.moving, &mut self.rng));
        if !self.chain.identity.policy().draws_by_walking {
            return source.draw();
        }
        let mut factors = Vec::new();
        for _ in 0..STRIDES {
            factors.push(source.draw());
            for (index, level) in self.chain.levels.iter().enumerate() {
                if index == 0 || self.strategy.is_dense(level.orbit.len()) {
                    factors.push(level.follow(&self.chain.identity, &level.orbit.random_path(&mut self.rng)));
                }
            }
        }
        Traced::product(&self.chain.identity, &factors)
    }

    /// Up to `count` random elements of the stabilizer of all base points.
    pub fn fresh_samples(&mut self, count: usize) -> Elements<E> {
        if self.policy().draws_by_walking || self.moving.is_empty() {
            return Vec::new();
        }
        let elements: Elements<E> = (0..count).map(|_| self.random_element()).collect();
        let residues = elements.into_iter().map(|element| self.chain.sift_from(0, element));
        residues
            .filter(|residue| residue.level == self.chain.levels.len())
            .map(|residue| residue.element)
            .collect()
    }

    /// Those of `elements`, which fix the base, that are seen not to be trivial.
    pub fn nontrivial(&mut self, elements: Elements<E>) -> Elements<E> {
        let trivial = self.sift_each(self.chain.levels.len(), &elements);
        elements
            .into_iter()
            .zip(trivial)
            .filter(|&(_, trivial)| !trivial)
            .map(|(element, _)| element)
            .collect()
    }
}
