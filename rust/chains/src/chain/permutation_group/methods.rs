//! The table of methods for the order of a permutation group, with its thresholds.

use super::copies::Copies;
use super::settle::{Settled, TABLES_BEFORE_PAUSE, Watch, tables};
use super::support::{refuse_long_base, sparse_members};
use crate::chain::{Chain, ChainOptions};
use crate::perm::{Keeping, Word};
use crate::runtime::method::{Method, Outcome, Table, always};
use crate::runtime::{self, Result, Rng};

/// Up to this degree, a search for a giant that finds nothing takes some seconds at most.
const QUICK_SEARCH_DEGREE: usize = 1 << 22;

struct Question<'a> {
    identity: &'a Word,
    watch: Watch,
    options: &'a ChainOptions<Word>,
    rng: &'a mut Rng,
    /// Members that move few points, once they have been looked for.
    sparse: Vec<Word>,
    expects_long_base: Option<bool>,
}

/// With `may_contract`, a group of smaller degree may answer in place of a chain.
pub fn settle(
    (identity, generators): (&Word, &[Word]),
    options: &ChainOptions<Word>,
    may_contract: bool,
    rng: &mut Rng,
) -> Result<Settled> {
    if generators.is_empty() {
        return Chain::new(identity, generators, options, rng).map(Settled::Chain);
    }
    let methods: [Method<Question, Settled>; 4] = [
        Method { name: "copies", pays: |q| Ok(q.watch.may_contract), run: Question::by_copies },
        Method {
            name: "giant",
            pays: |q| Ok(q.expects_long_base() && q.watch.may_be_giant(&q.sparse)),
            run: |q| Ok(q.watch.giant(q.rng).into()),
        },
        Method {
            name: "long-base",
            pays: |q| Ok(q.expects_long_base() && q.watch.may_contract),
            run: |q| Ok(q.watch.contraction(&q.sparse, q.rng).into()),
        },
        Method { name: "schreier-sims", pays: always, run: Question::by_schreier_sims },
    ];
    let watch = Watch::new(generators.to_vec(), may_contract);
    let mut question =
        Question { identity, watch, options, rng, sparse: Vec::new(), expects_long_base: None };
    Table::new("order", methods).answer(&mut question)
}

/// The action on one orbit of each kind, if that has fewer points.
pub fn copies(generators: &[Word], rng: &mut Rng) -> Option<Settled> {
    let in_memory = generators.first().is_some_and(|x| !x.is_on_disk());
    let (copies, images) = in_memory.then(|| Copies::find(&tables(generators), rng))??;
    Some(Settled::Copies(copies, images))
}

impl Question<'_> {
    fn by_copies(&mut self) -> Result<Outcome<Settled>> {
        Ok(copies(&self.watch.generators, self.rng).into())
    }

    /// Whether to look for a giant or a contraction before any chain is begun.
    fn expects_long_base(&mut self) -> bool {
        *self.expects_long_base.get_or_insert_with(|| {
            self.sparse = sparse_members(&self.watch.generators, self.rng);
            // In little memory, the words of a giant's chain may outgrow it before the first pause.
            let is_cramped = self.identity.keeping() == Keeping::Lazy
                && self.identity.degree() <= QUICK_SEARCH_DEGREE
                && !runtime::fits((4 * self.identity.degree() * TABLES_BEFORE_PAUSE) as f64);
            (!self.sparse.is_empty() || is_cramped) && self.watch.begin_search()
        })
    }

    fn by_schreier_sims(&mut self) -> Result<Outcome<Settled>> {
        let sparse = std::mem::take(&mut self.sparse);
        if self.expects_long_base == Some(true) {
            refuse_long_base(&tables(&self.watch.generators), &sparse)?;
        }
        drop(sparse);
        self.watch.build(self.identity, self.options, self.rng).map(Outcome::Done)
    }
}
