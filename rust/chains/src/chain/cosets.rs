//! What the action on the cosets of a subgroup needs of its chain.

use super::build::{Builder, ChainOptions, PROBES};
use super::{Chain, Chainable};
use crate::action::Traced;
use crate::action::on::cosets::Transversals;
use crate::runtime::{self, Certainty, Result, Rng};

impl<E: Chainable> Chain<E> {
    /// As [`Self::new`], but the base hardly ever depends on `rng`, so a job on cosets can resume with another seed.
    /// Of `options`, only `order` and `wanted` are used.
    pub fn with_steady_base(
        identity: &E,
        generators: &[E],
        options: &ChainOptions<E>,
        rng: &mut Rng,
    ) -> Result<Self> {
        let steady = ChainOptions::new(Certainty::default().max(options.wanted));
        let mut builder = Builder::start(identity, generators, &steady, usize::MAX, &mut runtime::rng(0))?;
        builder.fill(None, 2 * PROBES)?;
        Builder::resume(builder.chain, options.wanted, rng).finish(&options.order)
    }

    /// The basic orbits of this group, in the form that the action on its cosets needs.
    pub fn transversals(&self) -> Transversals<E> {
        let levels = self.levels.iter().filter(|level| level.orbit.len() > 1).map(|level| {
            let base = level.base.action.unrestricted(&level.base.words).unwrap_or(level.base.clone());
            (base, Traced::values(level.orbit.labels()))
        });
        Transversals::new(&self.identity, self.generators(), levels.collect())
    }
}
