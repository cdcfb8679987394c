//! Building the chain of a permutation group, with an eye on the signs of a giant or of another long base.

use super::contraction::{self, Contraction};
use super::copies::Copies;
use super::giant::Giant;
use super::support::{has_block, is_sparse, refuse_long_base, sparse_residue};
use crate::chain::build::Builder;
use crate::chain::complete::Attempt;
use crate::chain::{Chain, ChainOptions};
use crate::perm::{Keeping, Table, Word};
use crate::runtime::method::{Outcome, attempt};
use crate::runtime::{self, Result, Rng};

/// Only giants are six times transitive, so a chain is begun before they are looked for.
const LEVELS_BEFORE_PAUSE: usize = 7;
/// Below so small an index the last levels are short, and their words cost less than a new start with tables.
const SMALL_INDEX: u32 = 1 << 12;
/// One search for a witness rarely misses it, and each takes some hundred products.
const MOST_SEARCHES: u32 = 2;
/// A search holds two elements, a product, and a power with its cycles.
const TABLES_OF_SEARCH: usize = 6;

/// Three long orbits have about so many labels and inverses.
pub const TABLES_BEFORE_PAUSE: usize = 48;

pub enum Settled {
    Chain(Chain<Word>),
    Giant(Giant),
    Contracted(Box<dyn Contraction>),
    /// With the images of the generators.
    Copies(Copies, Vec<Table>),
}

pub fn tables(generators: &[Word]) -> Vec<Table> {
    generators.iter().map(|x| x.table().clone()).collect()
}

/// The chain with products formed at once.
pub fn eager_chain(
    identity: &Word,
    generators: &[Word],
    options: &ChainOptions<Word>,
    rng: &mut Rng,
) -> Result<Chain<Word>> {
    let (identity, generators) = eager(identity, generators);
    Chain::new(&identity, &generators, options, rng)
}

fn eager(identity: &Word, generators: &[Word]) -> (Word, Vec<Word>) {
    let generators = tables(generators).into_iter().map(|table| Word::leaf(Keeping::Eager, table));
    (Word::empty(Keeping::Eager, identity.degree()), generators.collect())
}

/// Whether a chain of words lacks little of an order that is known.
fn is_nearly_whole(builder: &Builder<Word>, options: &ChainOptions<Word>) -> bool {
    let (chain, reached) = (&builder.chain, builder.chain.order());
    chain.identity.keeping() == Keeping::Lazy
        && chain.identity.has_room()
        && options.order.value().is_some_and(|order| reached <= *order && *order <= reached * SMALL_INDEX)
}

pub struct Watch {
    pub generators: Vec<Word>,
    searches: u32,
    /// Whether a smaller group may answer in place of a chain.
    pub may_contract: bool,
}

impl Watch {
    pub fn new(generators: Vec<Word>, may_contract: bool) -> Self {
        Self { generators, searches: 0, may_contract }
    }

    fn has_room(&self) -> bool {
        let model = &self.generators[0];
        let loaded = if model.is_on_disk() { self.generators.len() } else { 0 };
        runtime::fits((4 * model.degree() * (loaded + TABLES_OF_SEARCH)) as f64)
    }

    /// Counts a search for what spares a chain, if there is room for one.
    pub fn begin_search(&mut self) -> bool {
        let has_room = !self.generators[0].is_on_disk() || self.has_room();
        self.searches += u32::from(has_room);
        has_room
    }

    pub fn may_be_giant(&self, sparse: &[Word]) -> bool {
        !sparse.first().is_some_and(|x| has_block(&tables(&self.generators), x))
    }

    pub fn giant(&self, rng: &mut Rng) -> Option<Settled> {
        Giant::recognise(&tables(&self.generators), rng).map(Settled::Giant)
    }

    pub fn contraction(&self, sparse: &[Word], rng: &mut Rng) -> Option<Settled> {
        contraction::of_long_base(&tables(&self.generators), sparse, rng).map(Settled::Contracted)
    }

    /// What spares a chain, if anything does; an error if one of the `sparse` members shows a hopeless base.
    fn look(&mut self, sparse: &[Word], rng: &mut Rng) -> Result<Option<Settled>> {
        if !self.begin_search() {
            return Ok(None);
        }
        if self.searches <= MOST_SEARCHES {
            if self.may_be_giant(sparse)
                && let Outcome::Done(giant) = attempt("order", "giant", || Ok(self.giant(rng).into()))?
            {
                return Ok(Some(giant));
            }
            if self.may_contract
                && let Outcome::Done(map) =
                    attempt("order", "long-base", || Ok(self.contraction(sparse, rng).into()))?
            {
                return Ok(Some(map));
            }
        }
        refuse_long_base(&tables(&self.generators), sparse).map(|()| None)
    }

    pub fn build(&mut self, identity: &Word, options: &ChainOptions<Word>, rng: &mut Rng) -> Result<Settled> {
        let builder = Builder::start(identity, &self.generators, options, LEVELS_BEFORE_PAUSE, rng)?;
        self.follow(builder, options, rng)
    }

    fn follow(
        &mut self,
        mut builder: Builder<Word>,
        options: &ChainOptions<Word>,
        rng: &mut Rng,
    ) -> Result<Settled> {
        loop {
            match builder.attempt(&options.order)? {
                Attempt::Complete(certainty) => return builder.conclude(certainty).map(Settled::Chain),
                Attempt::Short(residue) => {
                    let element = &residue.element.value;
                    if is_sparse(element, rng)
                        && self.has_room()
                        && let Some(settled) = self.look(std::slice::from_ref(element), rng)?
                    {
                        return Ok(settled);
                    }
                    builder.absorb(residue)?;
                }
                Attempt::Paused if !self.has_room() && !self.generators[0].is_on_disk() => {
                    // The search needs the memory that the chain holds.
                    let (identity, generators) = (builder.chain.identity.clone(), builder.chain.generators());
                    let attempts = builder.attempts;
                    drop(builder);
                    return match self.look(&[], rng)? {
                        Some(settled) => Ok(settled),
                        None => {
                            let mut builder =
                                Builder::start(&identity, &generators, options, usize::MAX, rng)?;
                            builder.attempts = attempts;
                            builder.finish(&options.order).map(Settled::Chain)
                        }
                    };
                }
                Attempt::Paused if is_nearly_whole(&builder, options) => {
                    builder.most_levels += LEVELS_BEFORE_PAUSE;
                    builder.deepen()?;
                }
                Attempt::Paused => {
                    let sparse = Vec::from_iter(sparse_residue(&builder.chain, rng));
                    if let Some(settled) = self.look(&sparse, rng)? {
                        return Ok(settled);
                    }
                    let (identity, most_levels) = (&builder.chain.identity, 2 * builder.chain.levels.len());
                    let may_load = || {
                        runtime::fits(
                            (4 * identity.degree() * (self.generators.len() + TABLES_BEFORE_PAUSE)) as f64,
                        )
                    };
                    let is_at_hand =
                        identity.keeping() == Keeping::Lazy || (identity.is_on_disk() && may_load());
                    if is_at_hand && identity.degree() <= Word::CHEAP_DEGREE {
                        // Words grow tenfold with each level, so a long base is better off with products.
                        let (identity, generators) = eager(identity, &self.generators);
                        let attempts = builder.attempts;
                        drop(builder);
                        builder = Builder::start(&identity, &generators, options, most_levels, rng)?;
                        builder.attempts = attempts;
                    } else {
                        builder.most_levels = most_levels;
                        builder.deepen()?;
                    }
                }
            }
        }
    }
}

/// Goes on with a chain that was built earlier.
pub fn from_builder(
    mut builder: Builder<Word>,
    options: &ChainOptions<Word>,
    rng: &mut Rng,
) -> Result<Settled> {
    builder.most_levels = builder.chain.levels.len() + LEVELS_BEFORE_PAUSE;
    Watch::new(builder.chain.generators(), false).follow(builder, options, rng)
}
