//! Building the chain of a permutation group, with an eye on the signs of a giant or of another long base.

use super::contraction::{self, Contraction};
use super::giant::Giant;
use super::support::{has_block, is_sparse, refuse_long_base, sparse_members, sparse_residue};
use crate::chain::build::Builder;
use crate::chain::complete::Attempt;
use crate::chain::{Chain, ChainOptions};
use crate::perm::{Keeping, Table, Word};
use crate::runtime::method::{Outcome, attempt};
use crate::runtime::{self, Result, Rng};

/// Only giants are six times transitive, so a chain is begun before they are looked for.
const LEVELS_BEFORE_PAUSE: usize = 7;
/// One search for a witness rarely misses it, and each takes some hundred products.
const MOST_SEARCHES: u32 = 2;
/// A search holds two elements, a product, and a power with its cycles.
const TABLES_OF_SEARCH: usize = 6;

/// Up to this degree, a search that finds nothing takes some seconds at most.
const QUICK_SEARCH_DEGREE: usize = 1 << 22;
/// Three long orbits have about so many labels and inverses.
const TABLES_BEFORE_PAUSE: usize = 48;

pub enum Settled {
    Chain(Chain<Word>),
    Giant(Giant),
    Contracted(Box<dyn Contraction>),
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

struct Watch {
    generators: Vec<Word>,
    searches: u32,
    /// Whether a smaller group may answer in place of a chain.
    may_contract: bool,
}

impl Watch {
    fn has_room(&self) -> bool {
        let model = &self.generators[0];
        let loaded = if model.is_on_disk() { self.generators.len() } else { 0 };
        runtime::fits((4 * model.degree() * (loaded + TABLES_OF_SEARCH)) as f64)
    }

    /// What spares a chain, if anything does; an error if one of `members` shows a hopeless base.
    fn look(&mut self, members: &[Word], rng: &mut Rng) -> Result<Option<Settled>> {
        if self.generators[0].is_on_disk() && !self.has_room() {
            return Ok(None);
        }
        let generators = tables(&self.generators);
        self.searches += 1;
        let may_be_giant =
            self.searches <= MOST_SEARCHES && !members.first().is_some_and(|x| has_block(&generators, x));
        if may_be_giant
            && let Outcome::Done(giant) =
                attempt("order", "giant", || Ok(Giant::recognise(&generators, rng).into()))?
        {
            return Ok(Some(Settled::Giant(giant)));
        }
        let contract = || Ok(contraction::of_long_base(&generators, members, rng).into());
        if self.may_contract
            && self.searches <= MOST_SEARCHES
            && let Outcome::Done(map) = attempt("contraction", "long-base", contract)?
        {
            return Ok(Some(Settled::Contracted(map)));
        }
        refuse_long_base(&generators, members).map(|()| None)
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

pub fn from_generators(
    identity: &Word,
    generators: &[Word],
    options: &ChainOptions<Word>,
    may_contract: bool,
    rng: &mut Rng,
) -> Result<Settled> {
    if generators.is_empty() {
        return Chain::new(identity, generators, options, rng).map(Settled::Chain);
    }
    let mut watch = Watch { generators: generators.to_vec(), searches: 0, may_contract };
    let sparse = sparse_members(generators, rng);
    // In little memory, the words of a giant's chain may outgrow it before the first pause.
    let is_cramped = identity.keeping() == Keeping::Lazy
        && identity.degree() <= QUICK_SEARCH_DEGREE
        && !runtime::fits((4 * identity.degree() * TABLES_BEFORE_PAUSE) as f64);
    if (!sparse.is_empty() || is_cramped)
        && let Some(settled) = watch.look(&sparse, rng)?
    {
        return Ok(settled);
    }
    drop(sparse);
    let builder = Builder::start(identity, generators, options, LEVELS_BEFORE_PAUSE, rng)?;
    watch.follow(builder, options, rng)
}

/// Goes on with a chain that was built earlier.
pub fn from_builder(
    mut builder: Builder<Word>,
    options: &ChainOptions<Word>,
    rng: &mut Rng,
) -> Result<Settled> {
    builder.most_levels = builder.chain.levels.len() + LEVELS_BEFORE_PAUSE;
    Watch { generators: builder.chain.generators(), searches: 0, may_contract: false }
        .follow(builder, options, rng)
}
