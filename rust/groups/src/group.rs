//! Groups as questions give them, and subgroups as answers do.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::action::{Element, Point, Source, Traced};
use crate::chain::{Chain, ChainOptions, Chainable, KnownOrder};
use crate::runtime::{Certainty, Result, Rng};
use crate::structure::Known;

/// A group by its generators, with what is known of it.
#[derive(Clone)]
pub struct Group<E: Element> {
    pub identity: E,
    pub generators: Vec<E>,
    pub order: KnownOrder,
    /// From earlier work, on the same generators. Its error bound adds to that of whatever is found with it.
    pub structure: Option<Known<E>>,
}

#[derive(Clone)]
/// A subgroup that has been found, with its order.
pub struct Subgroup<E: Element> {
    pub generators: Vec<E>,
    pub order: BigUint,
    /// That the generators generate all that was asked for, and that this has that order.
    pub certainty: Certainty,
    /// That of the generators, if one has shown the order.
    pub structure: Option<Known<E>>,
}

impl<E: Element> Group<E> {
    pub fn new(identity: E, generators: Vec<E>, order: KnownOrder) -> Self {
        Self { identity, generators, order, structure: None }
    }

    pub fn chain_at_hand(&self) -> Option<&Chain<E>> {
        self.structure.as_ref()?.chain_at_hand()
    }

    pub(crate) fn centralizes(&self, x: &E) -> bool {
        self.generators.iter().all(|generator| commute(generator, x))
    }
}

impl<E: Element> Subgroup<E> {
    pub(crate) fn new(generators: Vec<E>, order: BigUint, certainty: Certainty) -> Self {
        Self { generators, order, certainty, structure: None }
    }

    /// The group of `structure`.
    pub(crate) fn of_structure(structure: Known<E>) -> Self {
        let (generators, order, certainty) =
            (structure.generators(), structure.order(), structure.certainty());
        Self { generators, order, certainty, structure: Some(structure) }
    }
}

pub(crate) fn commute<E: Element>(x: &E, y: &E) -> bool {
    x.mul(y).equals(&y.mul(x))
}

impl<E: Chainable> Group<E> {
    /// Random elements by product replacement, also if there are no generators.
    pub(crate) fn source(&self, rng: &mut Rng) -> Source<E> {
        let generators =
            if self.generators.is_empty() { std::slice::from_ref(&self.identity) } else { &self.generators };
        Source::new(&Traced::generators(&generators.iter().map(Element::eager).collect::<Vec<_>>()), rng)
    }

    /// Exactly uniform ones where `chain`, which is that of the group, has them.
    pub(crate) fn best_source(&self, chain: Option<&Chain<E>>, rng: &mut Rng) -> Source<E> {
        match chain.filter(|chain| !chain.is_counted()).cloned() {
            Some(chain) => Source::uniform(&self.identity, move |rng| chain.random(rng), rng),
            None => self.source(rng),
        }
    }

    /// With enumerated orbits, and a base that begins with `base`.
    pub(crate) fn chain(&self, base: &[Point<E>], wanted: Certainty, rng: &mut Rng) -> Result<Chain<E>> {
        let options =
            ChainOptions { base: base.to_vec(), order: self.order.clone(), ..ChainOptions::new(wanted) };
        Chain::new(&self.identity, &self.generators, &options, rng)
    }
}

impl<E: Chainable> Subgroup<E> {
    /// The same group, with a few random elements in place of many generators.
    pub(crate) fn on_few_generators(self, wanted: Certainty, rng: &mut Rng) -> Result<Self> {
        const FEW: usize = 4;
        if self.generators.len() <= FEW {
            return Ok(self);
        }
        let (certainty, identity) = (self.certainty, self.generators[0].identity());
        let chain = self.into_group(&identity).chain(&[], wanted, rng)?;
        Ok(Self { certainty: certainty.min(chain.certainty()), ..Self::of_level(&chain, 0, rng)? })
    }

    /// The group of the level `first` of `chain`, on few generators.
    pub(crate) fn of_level(chain: &Chain<E>, first: usize, rng: &mut Rng) -> Result<Self> {
        let (generators, own) = chain.stabilizer(first, rng)?;
        let structure = own.map(|own| Arc::new(own) as Known<E>);
        Ok(Self { generators, order: chain.order_from(first), certainty: chain.certainty(), structure })
    }

    /// As an answer whose random steps have shared the bound `wanted` among them.
    pub(crate) fn resting_on_steps(self, wanted: Certainty) -> Self {
        debug_assert!(self.certainty.is_proven() || !wanted.is_proven());
        Self { certainty: if self.certainty.is_proven() { self.certainty } else { wanted }, ..self }
    }

    pub(crate) fn into_group(self, identity: &E) -> Group<E> {
        Group {
            identity: identity.clone(),
            generators: self.generators,
            order: KnownOrder::AtMost(self.order, self.certainty),
            structure: self.structure,
        }
    }
}
