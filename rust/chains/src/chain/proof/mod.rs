//! Deterministic proofs that a chain is complete, which repair it where it is not.
//!
//! [`double_cosets`] proves any level. For permutations, [`schreier_generators`] and [`translations`] are cheaper on low
//! levels, and [`window`] proves the whole order at high degree.

mod double_cosets;
mod schreier_generators;
mod suborbits;
mod translations;
mod verdict;
mod window;

use num_bigint::BigUint;

use super::base::BaseStrategy;
use super::build::{Builder, PROBES};
use super::complete::Testable;
use super::known_order::KnownOrder;
use super::{Chain, Level, Residue};
use crate::action::Traced;
use crate::linear::Matrix;
use crate::perm::Word;
use crate::runtime::{self, Certainty, Result, Rng};
use verdict::{Flaw, Verdict};

/// Elements whose chains can be proven. The defaults leave everything to double cosets.
pub trait Provable: Testable {
    /// The order of the group, where that is cheaper to prove than the levels of `chain`.
    fn proven_order(_chain: &Chain<Self>, _rng: &mut Rng) -> Result<Option<BigUint>> {
        Ok(None)
    }

    /// The verdict on a level, where there is a cheaper one. `below` generates the group below it.
    fn prove_directly(
        _chain: &Chain<Self>,
        _index: usize,
        _below: &[Traced<Self>],
        _rng: &mut Rng,
    ) -> Option<Verdict<Self>> {
        None
    }
}

impl Provable for Matrix {}

impl Provable for Word {
    fn proven_order(chain: &Chain<Word>, rng: &mut Rng) -> Result<Option<BigUint>> {
        chain.order_through_window(rng)
    }

    fn prove_directly(
        chain: &Chain<Word>,
        index: usize,
        below: &[Traced<Word>],
        rng: &mut Rng,
    ) -> Option<Verdict<Word>> {
        chain
            .prove_by_translations(index, below, rng)
            .or_else(|| chain.prove_by_schreier_generators(index, below))
    }
}

impl<E: Provable> Builder<E> {
    /// The complete chain, as sure as was wanted.
    pub fn finish(mut self, known: &KnownOrder) -> Result<Chain<E>> {
        let certainty = self.complete(known)?;
        self.conclude(certainty)
    }

    /// Likewise, for a chain that is complete with `certainty`.
    pub fn conclude(mut self, certainty: Certainty) -> Result<Chain<E>> {
        if certainty < self.wanted {
            self.prove()?;
        }
        Ok(Chain { certainty: certainty.max(self.wanted), ..self.chain })
    }

    fn prove(&mut self) -> Result<()> {
        debug_assert!(self.wanted.is_proven(), "a proof needs exact orbits");
        // A repair or a new base may need further levels.
        self.most_levels = usize::MAX;
        if let Some(order) = E::proven_order(&self.chain, &mut self.rng)?
            && self.complete(&KnownOrder::AtMost(order, Certainty::Proven))?.is_proven()
        {
            return Ok(());
        }
        if self.chain.identity.policy().labels_need_tables {
            // A base that was quick to find can be hopeless to prove.
            let order = self.chain.order();
            self.chain.levels.truncate(self.chain.prescribed.max(1));
            self.strategy.expect_proof();
            self.deepen()?;
            self.fill(Some(&order), PROBES)?;
        }
        while let Some((index, flaw)) = self.first_flaw()? {
            match flaw {
                Flaw::Missing(residue) => {
                    runtime::note(|| format!("level {} was short and is being repaired", index + 1));
                    // An unproven level may not be closed under what it should be.
                    self.absorb(Residue { first: 0, forerunners: Vec::new(), ..residue })?
                }
                Flaw::Orbit => {
                    runtime::note(|| format!("the orbit of level {} is being enumerated exactly", index + 1));
                    self.enumerate_again(index)?
                }
            }
            self.fill(None, PROBES)?;
        }
        Ok(())
    }

    /// Enumerates an orbit afresh, under one more generator if the group below leads out of it.
    fn enumerate_again(&mut self, index: usize) -> Result<()> {
        let (level, below) = (&self.chain.levels[index], &self.chain.levels[index + 1..]);
        let mut generators = below.iter().flat_map(Level::generators);
        let leads_out = |x: &Traced<E>| !level.orbit.is_invariant(&x.value, Certainty::Proven, &mut self.rng);
        let outsider = level.orbit.indexed().and_then(|_| generators.find(leads_out));
        match self.enlarge(index, outsider)? {
            Some(generators) => self.descend(Vec::new(), generators),
            None => Ok(()),
        }
    }

    fn first_flaw(&mut self) -> Result<Option<(usize, Flaw<E>)>> {
        let chain = &self.chain;
        for index in (0..chain.levels.len()).rev() {
            let directly = |below: &[Traced<E>], rng: &mut Rng| E::prove_directly(chain, index, below, rng);
            if let Err(flaw) = double_cosets::prove_level(chain, index, directly, &mut self.rng)? {
                return Ok(Some((index, flaw)));
            }
            runtime::note(|| format!("level {} is proven", index + 1));
        }
        // The chain is now that of a group, which is the right one if it holds the generators.
        let at_top = |generator: &&Traced<E>| {
            chain.levels.first().is_some_and(|level| level.generators().iter().any(|x| x.is(generator)))
        };
        let mut others = chain.generators.iter().filter(|generator| !at_top(generator));
        Ok(others
            .try_for_each(|generator| chain.check_member(0, generator.clone()))
            .err()
            .map(|flaw| (0, flaw)))
    }
}

#[cfg(test)]
mod tests;
