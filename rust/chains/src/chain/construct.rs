//! The ways to a finished chain: from generators, from a probable chain, and from a file.

use super::Chain;
use super::build::{Builder, ChainOptions, PROBES};
use super::known_order::KnownOrder;
use super::proof::Provable;
use crate::runtime::{Certainty, Result, Rng};
use crate::store::Reader;

/// Elements for whose groups chains can be built, tested and proven.
pub trait Chainable: Provable {}

impl<E: Provable> Chainable for E {}

impl<E: Chainable> Chain<E> {
    /// The chain of the group that `generators` generate.
    pub fn new(identity: &E, generators: &[E], options: &ChainOptions<E>, rng: &mut Rng) -> Result<Self> {
        Builder::start(identity, generators, options, usize::MAX, rng)?.finish(&options.order)
    }

    /// A chain that looks complete, for a caller with a test of its own. Its order divides that of the group.
    pub fn untested(
        identity: &E,
        generators: &[E],
        options: &ChainOptions<E>,
        rng: &mut Rng,
    ) -> Result<Self> {
        let mut builder = Builder::start(identity, generators, options, usize::MAX, rng)?;
        builder.fill(None, 2 * PROBES)?;
        Ok(builder.chain)
    }

    /// The proven chain of the same group.
    pub fn verified(&self, rng: &mut Rng) -> Result<Self> {
        if self.certainty.is_proven() {
            return Ok(self.clone());
        }
        Builder::resume(self.clone(), Certainty::Proven, rng).finish(&KnownOrder::Unknown)
    }

    /// A file does not say which test its chain has passed, so a probable one is tested again.
    pub fn read(reader: &mut Reader, rng: &mut Rng) -> Result<Self> {
        let chain = Self::read_as_saved(reader, rng)?;
        match chain.certainty {
            Certainty::Proven => Ok(chain),
            claimed => Builder::resume(chain, claimed, rng).finish(&KnownOrder::Unknown),
        }
    }
}
