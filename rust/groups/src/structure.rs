//! What answers for a group once its order is known: a chain, a composition tree, or a permutation group in any form.

use std::any::Any;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::action::{Element, Program};
use crate::chain::{Chain, Chainable, PermutationGroup};
use crate::factor::{Factor, FactorKind};
use crate::linear::Matrix;
use crate::perm::Word;
use crate::runtime::{Certainty, Result, Rng};
use crate::tree::Tree;

/// The order of a group, and a constructive test of membership.
///
/// A method fails only if a step that was put off, such as a discrete logarithm, is out of reach.
pub trait Structure: Any + Send + Sync {
    type Element;

    fn order(&self) -> BigUint;
    /// How sure it is that the structure has all of the group. It never has more.
    fn certainty(&self) -> Certainty;
    /// A `true` is always right.
    fn contains(&self, x: &Self::Element) -> Result<bool>;
    /// A uniformly random element.
    fn random(&self, rng: &mut Rng) -> Result<Self::Element>;
    /// A program that makes `x` from the generators, or `None` if `x` is no member.
    fn program(&self, x: &Self::Element) -> Result<Option<Program>>;
    /// From the top of the group down. Their orders exceed one, and multiply to that of the group.
    fn factors(&self) -> Vec<Factor>;
}

/// A structure of matrices over a field, or of permutations.
pub trait Generators: Structure<Element: Element> {
    fn identity(&self) -> &Self::Element;
    fn generators(&self) -> Vec<Self::Element>;
    /// Whether it answers modulo scalars.
    fn is_projective(&self) -> bool;
    /// A stabilizer chain of the whole group, if one has been built.
    fn chain_at_hand(&self) -> Option<&Chain<Self::Element>>;
    /// The same structure, where an assumption that it was built on is only so sure.
    fn resting_on(&self, assumption: Certainty) -> Known<Self::Element>;
}

/// Any structure, as a group keeps it.
pub type Known<E> = Arc<dyn Generators<Element = E>>;

/// The factors of a group that is not taken apart.
fn undivided(kind: FactorKind, order: BigUint) -> Vec<Factor> {
    if order > 1u8.into() { vec![Factor { kind, order }] } else { Vec::new() }
}

impl<E: Chainable> Structure for Chain<E> {
    type Element = E;

    fn order(&self) -> BigUint {
        self.order()
    }

    fn certainty(&self) -> Certainty {
        self.certainty()
    }

    fn contains(&self, x: &E) -> Result<bool> {
        Ok(self.contains(x))
    }

    fn random(&self, rng: &mut Rng) -> Result<E> {
        Ok(self.random(rng))
    }

    fn program(&self, x: &E) -> Result<Option<Program>> {
        Ok(self.program(x))
    }

    fn factors(&self) -> Vec<Factor> {
        undivided(FactorKind::Chain, self.order())
    }
}

impl<E: Chainable> Generators for Chain<E> {
    fn identity(&self) -> &E {
        self.identity()
    }

    fn generators(&self) -> Vec<E> {
        self.generators()
    }

    fn is_projective(&self) -> bool {
        self.is_projective()
    }

    fn chain_at_hand(&self) -> Option<&Self> {
        Some(self)
    }

    fn resting_on(&self, assumption: Certainty) -> Known<E> {
        Arc::new(self.resting_on(assumption))
    }
}

impl Structure for PermutationGroup {
    type Element = Word;

    fn order(&self) -> BigUint {
        self.order()
    }

    fn certainty(&self) -> Certainty {
        self.certainty()
    }

    fn contains(&self, x: &Word) -> Result<bool> {
        Ok(self.contains(x.permutation()))
    }

    fn random(&self, rng: &mut Rng) -> Result<Word> {
        Ok(self.identity().sibling(self.random(rng)))
    }

    fn program(&self, x: &Word) -> Result<Option<Program>> {
        let chain = self.chain()?;
        Ok(chain.identity().admit(x.permutation()).and_then(|x| chain.program(&x)))
    }

    fn factors(&self) -> Vec<Factor> {
        undivided(FactorKind::of_permutations(self), self.order())
    }
}

impl Generators for PermutationGroup {
    fn identity(&self) -> &Word {
        self.identity()
    }

    fn generators(&self) -> Vec<Word> {
        self.generators().to_vec()
    }

    fn is_projective(&self) -> bool {
        false
    }

    fn chain_at_hand(&self) -> Option<&Chain<Word>> {
        self.chain_at_hand()
    }

    fn resting_on(&self, assumption: Certainty) -> Known<Word> {
        Arc::new(self.resting_on(assumption))
    }
}

impl Structure for Tree {
    type Element = Matrix;

    fn order(&self) -> BigUint {
        self.order()
    }

    fn certainty(&self) -> Certainty {
        self.certainty()
    }

    fn contains(&self, x: &Matrix) -> Result<bool> {
        self.contains(x)
    }

    fn random(&self, rng: &mut Rng) -> Result<Matrix> {
        Ok(self.random(rng))
    }

    fn program(&self, x: &Matrix) -> Result<Option<Program>> {
        self.program(x)
    }

    fn factors(&self) -> Vec<Factor> {
        self.factors()
    }
}

impl Generators for Tree {
    fn identity(&self) -> &Matrix {
        self.identity()
    }

    fn generators(&self) -> Vec<Matrix> {
        self.generators()
    }

    fn is_projective(&self) -> bool {
        self.is_projective()
    }

    fn chain_at_hand(&self) -> Option<&Chain<Matrix>> {
        self.as_chain()
    }

    fn resting_on(&self, assumption: Certainty) -> Known<Matrix> {
        Arc::new(self.resting_on(assumption))
    }
}
