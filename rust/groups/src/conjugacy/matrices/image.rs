//! Backtrack searches in a permutation representation of a matrix group.

use std::sync::Arc;

use crate::chain::{Chain, ChainOptions, KnownOrder, Representation};
use crate::conjugacy::{Matcher, PermSolver, Solver};
use crate::group::{Group, Subgroup};
use crate::linear::Matrix;
use crate::perm::Word;
use crate::runtime::{Certainty, Error, Result, Rng};

/// The group within a permutation representation of itself or of a larger group.
pub struct PermutationImage {
    representation: Representation<Matrix>,
    solver: PermSolver,
}

impl PermutationImage {
    /// For the group of `chain`.
    pub fn new(
        chain: &Chain<Matrix>,
        outsider: Option<&Matrix>,
        wanted: Certainty,
        rng: &mut Rng,
    ) -> Result<Arc<Self>> {
        let (own, order) = (chain.generators(), KnownOrder::AtMost(chain.order(), chain.certainty()));
        let generators: Vec<Matrix> = own.iter().chain(outsider).cloned().collect();
        let whole_order = if outsider.is_none() { order.clone() } else { KnownOrder::Unknown };
        let options = ChainOptions { order: whole_order, ..ChainOptions::new(wanted) };
        let representation = Representation::new(chain.identity(), &generators, None, options, rng)?;
        let source = representation.source();
        let order =
            if outsider.is_none() { KnownOrder::AtMost(source.order(), source.certainty()) } else { order };
        let tables: Vec<_> =
            representation.image().generators().iter().map(|x| x.permutation().clone()).collect();
        let (identity, mut generators) = Word::generators(&tables, 0)?;
        generators.truncate(own.len());
        Ok(Arc::new(Self {
            representation,
            solver: PermSolver::new(Group::new(identity, generators, order), wanted),
        }))
    }

    fn permutation(&self, x: &Matrix, rng: &mut Rng) -> Result<Option<Word>> {
        Ok(self
            .representation
            .image_of(x, rng)?
            .and_then(|table| self.solver.identity().admit(&table.into())))
    }

    fn member(&self, x: &Matrix, rng: &mut Rng) -> Result<Word> {
        self.permutation(x, rng)?.ok_or_else(|| Error::Internal("a member has no image".into()))
    }

    pub fn centralizer(&self, x: &Matrix, rng: &mut Rng) -> Result<Subgroup<Matrix>> {
        let Subgroup { generators, order, certainty, .. } =
            self.solver.centralizer(&self.member(x, rng)?, rng)?;
        let generators = generators.iter().map(|x| self.matrix(x)).collect::<Result<_>>()?;
        // That the image is faithful rests on both of its chains.
        Ok(Subgroup::new(generators, order, certainty.min(self.representation.source().certainty())))
    }

    pub fn matcher(self: Arc<Self>, x: &Matrix, rng: &mut Rng) -> Result<Box<dyn Matcher<Matrix>>> {
        Ok(Box::new(InImage { inner: self.solver.matcher(&self.member(x, rng)?, rng)?, image: self }))
    }

    fn matrix(&self, x: &Word) -> Result<Matrix> {
        self.representation.preimage_of_member(x.permutation())
    }
}

struct InImage {
    image: Arc<PermutationImage>,
    inner: Box<dyn Matcher<Word>>,
}

impl Matcher<Matrix> for InImage {
    fn conjugator(&mut self, y: &Matrix, rng: &mut Rng) -> Result<Option<Matrix>> {
        let Some(y) = self.image.permutation(y, rng)? else { return Ok(None) };
        self.inner.conjugator(&y, rng)?.map(|conjugator| self.image.matrix(&conjugator)).transpose()
    }
}
