//! Few generators for a subgroup whose order is known.

use num_bigint::BigUint;

use super::build::Builder;
use super::{Chain, Group, Wishes};
use crate::action::{Element, Traced};
use crate::runtime::{Result, Rng};

impl<A: Group> Chain<A> {
    /// Elements from `draw`, at least `fewest` unless the order is one, that provably generate a
    /// group of `order` elements. `draw` must sample such a subgroup of the level `first`.
    pub(super) fn generate(
        &self,
        first: usize,
        order: &BigUint,
        fewest: usize,
        mut draw: impl FnMut(&mut Rng) -> Traced<A::Element>,
        rng: &mut Rng,
    ) -> Result<Vec<Traced<A::Element>>> {
        let mut generators = Vec::new();
        if *order == 1u8.into() {
            return Ok(generators);
        }
        let (base, mut wanted) = (self.base().split_off(first), fewest);
        loop {
            let fresh = std::iter::repeat_with(|| draw(rng))
                .filter(|x| base.iter().any(|point| !point.is_fixed_by(&x.value)));
            generators.extend(fresh.take(wanted - generators.len()).collect::<Vec<_>>());
            if self.hasty_subgroup(first, &Traced::values(&generators), order, rng)?.order() >= *order {
                return Ok(generators);
            }
            wanted += wanted.div_ceil(2);
        }
    }

    /// A chain for `generators` from the level `first`, which ends at `order` and may be short.
    pub(super) fn hasty_subgroup(
        &self,
        first: usize,
        generators: &[A::Element],
        order: &BigUint,
        rng: &mut Rng,
    ) -> Result<Self> {
        // The base of the level is one for its subgroups too, and spares them a search.
        let wishes =
            Wishes { base: self.base().split_off(first), projective: self.projective, ..Wishes::default() };
        let mut builder = Builder::new(&self.identity, generators, &wishes, rng);
        builder.base_is_known = true;
        builder.start()?;
        builder.complete(Some(order), 0, true)?;
        Ok(builder.chain)
    }

    /// Few generators of the stabilizer of the first `first` base points, and its order.
    pub fn stabilizer(&self, first: usize, rng: &mut Rng) -> Result<(Vec<A::Element>, BigUint)> {
        let order = self.order_from(first);
        if first == 0 && self.is_counted() {
            return Ok((self.generators(), order));
        }
        if self.identity.is_lazy() {
            // Each would have to be multiplied out, and the strong generators are the shortest words.
            let mut generators = self.levels.get(first).map_or(Vec::new(), |level| level.derived.clone());
            generators.extend(self.levels.iter().skip(first).flat_map(|level| level.foreign.clone()));
            return Ok((Traced::values(&generators), order));
        }
        let generators = self.generate(first, &order, 2, |rng| self.random_from(first, rng), rng)?;
        Ok((Traced::values(&generators), order))
    }
}
