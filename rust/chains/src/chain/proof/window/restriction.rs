//! A few short orbits of a subgroup, on which it is a group of small degree.

use num_bigint::BigUint;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::trace;
use crate::action::Point;
use crate::chain::build::Builder;
use crate::chain::{Chain, ChainOptions, KnownOrder};
use crate::perm::{Keeping, Table, Word, flood};
use crate::runtime::{Certainty, Result, Rng};

/// About the tables in a chain on a window.
pub const CHAIN_TABLES: usize = 100;
/// How many candidates may try to be a base.
const BASE_POINTS: usize = 12;

/// The index of each point in a list.
pub type Places = FxHashMap<u32, u32>;

pub fn places(points: &[u32]) -> Places {
    points.iter().copied().zip(0..).collect()
}

#[derive(Clone)]
pub struct Window {
    points: Vec<u32>,
    places: Places,
    /// The generators of the subgroup, on the indices of the points.
    generators: Vec<Word>,
}

impl Window {
    /// The orbits of `firsts` under `generators`, one after the other.
    pub fn new(firsts: impl Iterator<Item = u32>, generators: &[Table]) -> Self {
        let (mut points, mut places) = (Vec::new(), Places::default());
        let mut enter = |point: u32| {
            let is_new = *places.entry(point).or_insert(points.len() as u32) == points.len() as u32;
            points.extend(is_new.then_some(point));
            is_new
        };
        for first in firsts {
            enter(first);
            flood(vec![first], generators, |image, _| enter(image));
        }
        let mut window = Self { points, places, generators: Vec::new() };
        window.generators = generators.chunks(1).filter_map(|generator| window.restrict(generator)).collect();
        window
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn points(&self) -> &[u32] {
        &self.points
    }

    pub fn holds(&self, point: u32) -> bool {
        self.places.contains_key(&point)
    }

    /// How a product permutes the window, unless it leads out of it.
    pub fn restrict(&self, letters: &[Table]) -> Option<Word> {
        self.element(&trace(letters, &self.points), &self.places)
    }

    /// The generators of the subgroup, on the window.
    pub fn generators(&self) -> &[Word] {
        &self.generators
    }

    /// The permutation that takes the `i`th point to the place of the `i`th of the distinct `images`.
    pub fn element(&self, images: &[u32], places: &Places) -> Option<Word> {
        let mut table = Table::allocate(self.len());
        for (entry, image) in table.iter_mut().zip(images) {
            *entry = *places.get(image)?;
        }
        let keeping = if self.len() > Word::EAGER_DEGREE { Keeping::Lazy } else { Keeping::Eager };
        Some(Word::leaf(keeping, Table::from_trusted(table)))
    }

    fn proven_chain(&self, base: Vec<Point<Word>>, order: &KnownOrder, rng: &mut Rng) -> Result<Chain<Word>> {
        let options = ChainOptions { base, ..ChainOptions::new(Certainty::Proven) };
        Builder::start(&self.generators[0].identity(), &self.generators, &options, usize::MAX, rng)?
            .finish(order)
    }

    /// The order of the subgroup on the window.
    pub fn proven_order(&self, rng: &mut Rng) -> Result<BigUint> {
        Ok(self.proven_chain(Vec::new(), &KnownOrder::Unknown, rng)?.order())
    }

    /// A chain for the subgroup of that `order` whose base begins with random `candidates`, and
    /// whether they alone are a base. Its orbits are not trivial.
    pub fn chain_from(
        &self,
        candidates: &[u32],
        order: &BigUint,
        rng: &mut Rng,
    ) -> Result<(Chain<Word>, bool)> {
        let base: Vec<_> = candidates.choose_multiple(rng, BASE_POINTS).map(|&i| Point::integer(i)).collect();
        let (chosen, bound) = (base.len(), KnownOrder::AtMost(order.clone(), Certainty::Proven));
        let mut chain = self.proven_chain(base, &bound, rng)?;
        let suffice = chain.order() == *order && chain.order_from(chosen) == 1u8.into();
        chain.levels.retain(|level| level.orbit.len() > 1);
        Ok((chain, suffice))
    }
}
