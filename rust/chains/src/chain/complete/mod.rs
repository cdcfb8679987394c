//! The decision that a chain is complete, short of a proof.
//!
//! | Chain | Test | Assumption |
//! | --- | --- | --- |
//! | reaches a known order | none | that order |
//! | counted first orbit | random elements | product replacement is uniform |
//! | high degree | [`high_degree`] | large supports, or long words mix |
//! | any other | [`subproducts`], for matrices on [`tracers`], at low degree [`tabulated`] | none |
//! | from uniform elements | [`uniform`] | they are uniform |

pub mod bounds;
mod high_degree;
mod long_words;
mod subproducts;
mod tabulated;
mod tracers;
mod uniform;

use super::Residue;
use super::base::ChoosesBase;
use super::build::{Builder, PROBES};
use super::known_order::{KnownOrder, contradiction};
use crate::action::Traced;
use crate::linear::Matrix;
use crate::perm::Word;
use crate::runtime::{Certainty, Result};
use tabulated::Tabulated;
pub(super) use tracers::Tracers;

/// A proof finds what is missing too, but far more slowly than a test of so many bits.
const BITS_BEFORE_PROOF: u32 = 12;
/// With no error bound to go by, a given order is called too large at this many bits.
const BITS_AGAINST_GIVEN_ORDER: u32 = 64;
/// Random elements that look for a contradiction once a given order is reached. They claim nothing.
const COURTESY_PROBES: usize = 10;

/// One run of the test.
#[derive(Clone, Copy)]
pub struct Test {
    bits: u32,
    attempt: u32,
}

impl Test {
    fn trials(self, rate: f64) -> usize {
        bounds::trials(self.bits, self.attempt, rate)
    }
}

/// Elements whose chains can be tested.
pub trait Testable: ChoosesBase {
    /// An element of the group that does not sift, if the test finds one.
    fn outsider(builder: &mut Builder<Self>, test: Test) -> Option<Traced<Self>>;
}

impl Testable for Matrix {
    fn outsider(builder: &mut Builder<Self>, test: Test) -> Option<Traced<Self>> {
        let Builder { chain, moving, rng, .. } = builder;
        let Some(tracers) = Tracers::new(chain, 0).filter(|_| !chain.is_counted()) else {
            return subproducts::outsider(builder, test);
        };
        tracers.failing_trial(moving, test.trials(bounds::witnessed(bounds::SUBPRODUCT)), rng)
    }
}

impl Testable for Word {
    fn outsider(builder: &mut Builder<Self>, test: Test) -> Option<Traced<Self>> {
        let trials = test.trials(bounds::SUBPRODUCT);
        match Tabulated::new(&builder.chain, trials) {
            Some(tables) => tables.first_failure(&builder.moving, trials, &mut builder.rng),
            None => high_degree::outsider(builder, test),
        }
    }
}

pub enum Attempt<E> {
    /// Less than was wanted only if that was a proof.
    Complete(Certainty),
    /// An element that the probes have missed.
    Short(Residue<E>),
    Paused,
}

impl<E: Testable> Builder<E> {
    /// Repairs the chain until it passes the test.
    pub fn complete(&mut self, known: &KnownOrder) -> Result<Certainty> {
        self.most_levels = usize::MAX;
        loop {
            match self.attempt(known)? {
                Attempt::Complete(certainty) => return Ok(certainty),
                Attempt::Short(residue) => self.absorb(residue)?,
                Attempt::Paused => unreachable!("there is no limit on the levels"),
            }
        }
    }

    /// Fills the chain and tests it once.
    pub fn attempt(&mut self, known: &KnownOrder) -> Result<Attempt<E>> {
        let is_given = matches!(known, KnownOrder::Given(_));
        self.fill(known.value().filter(|&order| is_given || self.chain.order() <= *order), PROBES)?;
        if self.is_paused() {
            return Ok(Attempt::Paused);
        }
        // Enumerated orbits make the order a lower bound; a counted one only a probable one.
        let lower_bound = if self.chain.is_counted() { self.wanted } else { Certainty::Proven };
        debug_assert!(!self.chain.is_counted() || !self.wanted.is_proven() || known.value().is_none());
        let reached = self.chain.order();
        match known {
            KnownOrder::Given(order) if reached > *order => {
                Err(contradiction(order, &format!("has at least {reached} elements")))
            }
            KnownOrder::Given(order) if reached == *order => {
                Ok(self.probe(COURTESY_PROBES).map_or(Attempt::Complete(lower_bound), Attempt::Short))
            }
            KnownOrder::Given(order) => match self
                .test(self.wanted.bits().unwrap_or(BITS_AGAINST_GIVEN_ORDER))
            {
                Attempt::Complete(_) => Err(contradiction(order, &format!("has only {reached} elements"))),
                short => Ok(short),
            },
            KnownOrder::AtMost(order, certainty) if reached == *order && *certainty >= self.wanted => {
                Ok(Attempt::Complete(lower_bound.min(*certainty)))
            }
            _ => Ok(self.test(self.wanted.bits().unwrap_or(BITS_BEFORE_PROOF))),
        }
    }

    fn test(&mut self, bits: u32) -> Attempt<E> {
        if self.moving.is_empty() {
            return Attempt::Complete(Certainty::Proven);
        }
        self.attempts += 1;
        match E::outsider(self, Test { bits, attempt: self.attempts }) {
            Some(outsider) => Attempt::Short(self.chain.sift_from(0, outsider)),
            None => Attempt::Complete(Certainty::Probable(bits)),
        }
    }
}

#[cfg(test)]
mod tests;
