//! The image of a group over a finite field, with a preimage for each of its members.

use std::sync::Arc;

use crate::action::{Factor, Lifts, Origin, Traced};
use crate::linear::Matrix;
use crate::runtime::{Error, Result, Rng};
use crate::tree::{Tree, TreeOptions};

pub struct Lifted<F> {
    pub tree: Arc<Tree>,
    lifts: Lifts<F>,
}

/// The map that takes each of `origins` to its generator.
pub fn lifts<F: Factor>(one: &F, origins: &[Origin], generators: &[Traced<F>]) -> Lifts<F> {
    let lifts = Lifts::new(one);
    origins.iter().zip(generators).for_each(|(origin, generator)| lifts.set(origin, generator));
    lifts
}

impl<F: Factor> Lifted<F> {
    /// `images` are those of `generators`.
    pub fn new(
        (one, generators): (&F, &[Traced<F>]),
        (identity, images): (&Matrix, &[Matrix]),
        options: &TreeOptions,
        rng: &mut Rng,
    ) -> Result<Self> {
        let tree = Tree::new(identity, images, options, rng)?;
        Ok(Self { lifts: lifts(one, &tree.generator_origins(), generators), tree: Arc::new(tree) })
    }

    /// The factors of the chosen preimage of `x`, if that is a member.
    pub fn word(&self, x: &Matrix) -> Result<Option<Vec<Traced<F>>>> {
        Ok(self.tree.derivation(x)?.map(|origin| self.lifts.factors(&origin)))
    }

    /// A uniform member, and the factors of its chosen preimage.
    pub fn random(&self, rng: &mut Rng) -> Result<(Matrix, Vec<Traced<F>>)> {
        let x = self.tree.random(rng);
        let word = self.word(&x)?.ok_or_else(|| Error::Internal("a random member does not sift".into()))?;
        Ok((x, word))
    }
}
