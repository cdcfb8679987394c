//! A faithful permutation representation of small degree: a union of short orbits.

use std::sync::Arc;

use num_bigint::BigUint;

use super::base::Scout;
use super::{Chain, Group, PermutationGroup, Wishes};
use crate::action::{Element, Point, Traced};
use crate::orbit::{Numbered, Request};
use crate::perm::{Permutation, Table, Word};
use crate::runtime::{Error, Result, Rng};

const KERNEL_SAMPLES: usize = 6;

pub struct Representation<A: Group> {
    source: Chain<A>,
    parts: Vec<Part<A>>,
    image: PermutationGroup,
}

/// One orbit, and how the generators permute it.
#[derive(Clone)]
struct Part<A: Group> {
    root: Point<A>,
    orbit: Arc<dyn Numbered<A::Element>>,
    generators: Vec<Table>,
}

impl<A: Group> Part<A> {
    fn new(
        root: Point<A>,
        orbit: Arc<dyn Numbered<A::Element>>,
        generators: &[A::Element],
        rng: &mut Rng,
    ) -> Result<Self> {
        Ok(Self { generators: permutations(&*orbit, generators, rng)?, root, orbit })
    }
}

fn permutations<E: Element>(orbit: &dyn Numbered<E>, elements: &[E], rng: &mut Rng) -> Result<Vec<Table>> {
    if orbit.len() > Table::MAX_DEGREE {
        return Err(Error::OutOfReach(format!(
            "the shortest orbit found has {} points, too many for a permutation",
            orbit.len()
        )));
    }
    orbit.tables(elements, rng).ok_or_else(|| Error::input("the element is not in the group"))
}

fn side_by_side(tables: &[&Table]) -> Table {
    if let [only] = tables {
        return (*only).clone();
    }
    let (mut images, mut offset) = (Table::allocate(tables.iter().map(|table| table.degree()).sum()), 0);
    for table in tables {
        images[offset..]
            .iter_mut()
            .zip(table.images())
            .for_each(|(image, &point)| *image = offset as u32 + point);
        offset += table.degree();
    }
    Table::from_trusted(images)
}

/// The group that acts on all of `parts`.
fn combined<A: Group>(
    parts: &[Part<A>],
    generators: usize,
    order: &BigUint,
    rng: &mut Rng,
) -> Result<PermutationGroup> {
    let table = |i: usize| side_by_side(&parts.iter().map(|part| &part.generators[i]).collect::<Vec<_>>());
    let (identity, words) =
        Word::generators(&(0..generators).map(|i| table(i).into()).collect::<Vec<_>>(), 0)?;
    PermutationGroup::new(
        &identity,
        &words,
        Wishes { order_bound: Some(order.clone()), ..Wishes::default() },
        rng,
    )
}

impl<A: Group> Representation<A> {
    pub fn new(
        identity: &A::Element,
        generators: &[A::Element],
        wishes: Wishes<A>,
        rng: &mut Rng,
    ) -> Result<Self> {
        let moving: Vec<_> = generators.iter().filter(|x| !x.is_identity()).cloned().collect();
        let (traced, mut scout) = (Traced::generators(&moving), A::Scout::new(identity, &moving, false));
        let first =
            if moving.is_empty() { None } else { Some(scout.short_orbit(&traced, &moving, &[], rng)?.base) };
        let source =
            Chain::new(identity, generators, Wishes { base: first.into_iter().collect(), ..wishes }, rng)?;
        let order = source.order();
        let mut parts = Vec::new();
        if let Some(level) = source.levels.first()
            && let Some(orbit) = level.orbit.clone().numbered()
        {
            parts.push(Part::new(level.base.clone(), orbit, generators, rng)?);
        }
        let image = combined(&parts, generators.len(), &order, rng)?;
        let mut representation = Self { source, parts, image };
        while representation.image.order() < order {
            let kernel = representation.kernel_elements(rng)?;
            let earlier: Vec<_> = representation.parts.iter().map(|part| part.root.clone()).collect();
            let choice = scout.short_orbit(&traced, &kernel, &earlier, rng)?;
            let request = Request {
                root: &choice.base,
                generators: &traced,
                expected: choice.expected,
                limit: u64::MAX,
                purpose: None,
            };
            let orbit = A::numbered(&request, rng)?.expect("there is no limit");
            representation.parts.push(Part::new(choice.base, orbit.into(), generators, rng)?);
            representation.image = combined(&representation.parts, generators.len(), &order, rng)?;
        }
        representation.drop_needless_parts(rng)?;
        Ok(representation)
    }

    fn kernel_elements(&self, rng: &mut Rng) -> Result<Vec<A::Element>> {
        let mut kernel = Vec::new();
        while kernel.len() < KERNEL_SAMPLES {
            let x = self.source.random(rng);
            let lift = self
                .preimage(&self.image_unchecked(&x, rng)?.into())?
                .ok_or_else(|| Error::Internal("the chain of an image is short".into()))?;
            kernel.extend(Some(x.mul(&lift.inverse())).filter(|quotient| !quotient.is_identity()));
        }
        Ok(kernel)
    }

    /// A later orbit often makes an earlier one needless, as vectors do their lines.
    fn drop_needless_parts(&mut self, rng: &mut Rng) -> Result<()> {
        for index in (0..self.parts.len().saturating_sub(1)).rev().take(8) {
            let others = [&self.parts[..index], &self.parts[index + 1..]].concat();
            let image = combined(&others, self.source.generators.len(), &self.source.order(), rng)?;
            if image.order() == self.source.order() {
                (self.parts, self.image) = (others, image);
            }
        }
        Ok(())
    }

    pub fn source(&self) -> &Chain<A> {
        &self.source
    }

    /// Its generators are the images of the source's.
    pub fn image(&self) -> &PermutationGroup {
        &self.image
    }

    fn image_unchecked(&self, x: &A::Element, rng: &mut Rng) -> Result<Table> {
        let tables = self
            .parts
            .iter()
            .map(|part| permutations(&*part.orbit, std::slice::from_ref(x), rng))
            .collect::<Result<Vec<_>>>()?;
        Ok(side_by_side(&tables.iter().flatten().collect::<Vec<_>>()))
    }

    /// `None` if `x` is not in the group.
    pub fn image_of(&self, x: &A::Element, rng: &mut Rng) -> Result<Option<Table>> {
        self.source.contains(x).then(|| self.image_unchecked(x, rng)).transpose()
    }

    /// `None` if `permutation` is not in the image.
    pub fn preimage(&self, permutation: &Permutation) -> Result<Option<A::Element>> {
        let chain = self.image.chain()?;
        let program = chain.identity().admit(permutation).and_then(|x| chain.program(&x));
        Ok(program
            .map(|program| program.evaluate(&self.source.identity, &self.source.generators).remove(0).value))
    }
}
