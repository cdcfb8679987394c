//! A permutation group is known by a chain, unless it is a giant.

use std::sync::OnceLock;

use num_bigint::BigUint;
use rand::Rng as _;

use super::build::Builder;
use super::{Chain, Giant, Wishes};
use crate::action::{PermAction, Point, Storable};
use crate::perm::{Keeping, Permutation, Word};
use crate::runtime::{self, Error, Result, Rng};
use crate::store::{Reader, Writer, damaged};

/// Only giants are six times transitive, so a chain is begun before they are looked for.
const LEVELS_BEFORE_JORDAN: usize = 7;
/// Below this degree a giant's chain is quick to build anyway.
const SMALLEST_GIANT: usize = 30;

#[derive(Clone)]
pub struct PermutationGroup {
    identity: Word,
    generators: Vec<Word>,
    base: Vec<Point<PermAction>>,
    guide: Option<Word>,
    giant: Option<Giant>,
    /// For a giant, built when a question needs it.
    chain: OnceLock<Chain<PermAction>>,
    seed: u64,
}

/// `low * (low + 1) * ... * high`.
pub(crate) fn rising_product(low: u64, high: u64) -> BigUint {
    if high < low + 16 {
        return (low..=high).product();
    }
    runtime::checkpoint();
    rising_product(low, low.midpoint(high)) * rising_product(low.midpoint(high) + 1, high)
}

impl Chain<PermAction> {
    /// The base, where it consists of integers.
    pub(crate) fn base_points(&self) -> Vec<u32> {
        self.levels.iter().map(|level| level.base.words[0] as u32).collect()
    }
}

impl PermutationGroup {
    pub fn new(
        identity: &Word,
        generators: &[Word],
        wishes: Wishes<PermAction>,
        rng: &mut Rng,
    ) -> Result<Self> {
        let mut group = Self {
            identity: identity.clone(),
            generators: generators.to_vec(),
            base: wishes.base.clone(),
            guide: wishes.guide.clone(),
            giant: None,
            chain: OnceLock::new(),
            seed: rng.random(),
        };
        let mut builder = Builder::new(identity, generators, &wishes, rng);
        if identity.degree() >= SMALLEST_GIANT {
            builder.most_levels = LEVELS_BEFORE_JORDAN;
        }
        builder.start()?;
        builder.fulfil(&wishes)?;
        let is_paused = builder.chain.levels.len() >= builder.most_levels;
        if is_paused {
            group.giant =
                Giant::recognise(&generators.iter().map(|x| x.table().clone()).collect::<Vec<_>>(), rng);
        }
        if group.giant.is_none()
            && identity.keeping() == Keeping::Lazy
            && is_paused
            && identity.degree() <= Word::CHEAP_DEGREE
        {
            // Words grow tenfold with each level, so a long base is better off with products.
            group.chain = group.eager_chain(wishes, rng)?.into();
        } else if group.giant.is_none() {
            if is_paused {
                builder.most_levels = usize::MAX;
                builder.fulfil(&wishes)?;
            }
            group.chain = builder.finish(&wishes)?.into();
        } else if let Some(order) = wishes.order.filter(|order| *order != group.order()) {
            let name = if group.giant.as_ref().is_some_and(Giant::is_alternating) {
                "alternating"
            } else {
                "symmetric"
            };
            return Err(Error::Input(format!(
                "the size is given as {order}, but the group is {name} and has another"
            )));
        }
        Ok(group)
    }

    fn eager_chain(&self, wishes: Wishes<PermAction>, rng: &mut Rng) -> Result<Chain<PermAction>> {
        let generators: Vec<Word> =
            self.generators.iter().map(|x| Word::leaf(Keeping::Eager, x.table().clone())).collect();
        Chain::new(&Word::empty(Keeping::Eager, self.identity.degree()), &generators, wishes, rng)
    }

    pub fn generators(&self) -> &[Word] {
        &self.generators
    }

    pub fn giant(&self) -> Option<&Giant> {
        self.giant.as_ref()
    }

    pub fn chain(&self) -> Result<&Chain<PermAction>> {
        if let Some(chain) = self.chain.get() {
            return Ok(chain);
        }
        let degree = self.identity.degree();
        runtime::require(
            degree.saturating_mul(degree).saturating_mul(40),
            "the chain of a symmetric or alternating group",
        );
        let wishes = Wishes {
            base: self.base.clone(),
            guide: self.guide.clone(),
            order_bound: Some(self.order()),
            ..Wishes::default()
        };
        let chain = self.eager_chain(wishes, &mut runtime::rng(self.seed))?;
        Ok(self.chain.get_or_init(|| chain))
    }

    pub fn order(&self) -> BigUint {
        match (&self.giant, self.chain.get()) {
            (Some(giant), _) => {
                rising_product(if giant.is_alternating() { 3 } else { 2 }, giant.points().len() as u64)
            }
            (None, chain) => chain.expect("only a giant lacks a chain").order(),
        }
    }

    pub fn confidence(&self) -> Option<u32> {
        self.chain.get().and_then(Chain::confidence)
    }

    pub fn contains(&self, x: &Permutation) -> Result<bool> {
        match &self.giant {
            Some(giant) => Ok(giant.contains(&x.to_table())),
            None => self.chain().map(|chain| chain.identity().admit(x).is_some_and(|x| chain.contains(&x))),
        }
    }

    pub fn random(&self, rng: &mut Rng) -> Result<Permutation> {
        match &self.giant {
            Some(giant) => Ok(giant.random(rng).into()),
            None => Ok(self.chain()?.random(rng).permutation().clone()),
        }
    }

    /// The same group with a proven chain.
    pub fn verified(&self, rng: &mut Rng) -> Result<Self> {
        match self.giant {
            Some(_) => Ok(self.clone()),
            None => Ok(Self { chain: self.chain()?.verified(rng)?.into(), ..self.clone() }),
        }
    }

    pub fn identity(&self) -> &Word {
        &self.identity
    }

    /// A giant with the seed and the first base points of its chain, and then any chain.
    pub fn write(&self, writer: &mut Writer) {
        writer.flag(self.giant.is_some());
        if self.giant.is_some() {
            PermAction::write_group(writer, &self.identity, &self.generators);
            writer.number(self.seed);
            writer.list(&self.base, |writer, point| PermAction::write_point(writer, point, &self.identity));
        }
        writer.list(self.chain.get().as_slice(), |writer, chain| chain.write(writer));
    }

    pub fn read(reader: &mut Reader, rng: &mut Rng) -> Result<Self> {
        let read_giant = |reader: &mut Reader| -> Result<_> {
            let (identity, generators) = PermAction::read_group(reader)?;
            Ok((
                reader.number()?,
                reader.list(|reader| PermAction::read_point(reader, &identity))?,
                identity,
                generators,
            ))
        };
        let giant = reader.flag()?.then(|| read_giant(reader)).transpose()?;
        let chain = reader.list(|reader| Chain::read(reader, rng))?.pop();
        match (giant, chain) {
            (Some((seed, base, identity, generators)), chain) if !generators.is_empty() => {
                let giant =
                    Some(Giant::assumed(&generators.iter().map(|x| x.table().clone()).collect::<Vec<_>>()));
                let chain = chain.map_or_else(OnceLock::new, OnceLock::from);
                Ok(Self { identity, generators, base, guide: None, giant, chain, seed })
            }
            (None, Some(chain)) => Ok(chain.into()),
            _ => Err(damaged("it holds no group")),
        }
    }
}

impl From<Chain<PermAction>> for PermutationGroup {
    fn from(chain: Chain<PermAction>) -> Self {
        let (identity, generators) = (chain.identity().clone(), chain.generators());
        Self {
            identity,
            generators,
            base: Vec::new(),
            guide: None,
            giant: None,
            chain: chain.into(),
            seed: 0,
        }
    }
}
