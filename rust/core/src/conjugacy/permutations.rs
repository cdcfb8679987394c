//! Centralizers and conjugators in a permutation group: by formula in a giant, otherwise by backtrack.

use num_bigint::BigUint;

use super::backtrack::Backtrack;
use super::{Matcher, Setting, Subgroup, giant};
use crate::action::PermAction;
use crate::chain::{Chain, PermutationGroup, Wishes};
use crate::perm::Word;
use crate::runtime::{Result, Rng};

pub struct PermSetting {
    group: Subgroup<Word>,
    order_bound: Option<BigUint>,
}

impl PermSetting {
    /// For a group whose order does not exceed `order_bound`.
    pub(super) fn bounded(group: Subgroup<Word>, order_bound: BigUint) -> Self {
        Self { group, order_bound: Some(order_bound) }
    }

    pub(super) fn identity(&self) -> &Word {
        &self.group.identity
    }

    /// The group, with a base that runs along the cycles of `x`.
    fn along(&self, x: &Word, rng: &mut Rng) -> Result<PermutationGroup> {
        let (order, order_bound) = (self.group.order.clone(), self.order_bound.clone());
        let wishes = Wishes { order, order_bound, guide: Some(x.clone()), ..Wishes::default() };
        PermutationGroup::new(&self.group.identity, &self.group.generators, wishes, rng)
    }
}

impl Setting<PermAction> for PermSetting {
    fn new(group: Subgroup<Word>) -> Self {
        Self { group, order_bound: None }
    }

    fn centralizer(&self, x: &Word, rng: &mut Rng) -> Result<Subgroup<Word>> {
        let (group, identity) = (self.along(x, rng)?, self.identity());
        if let Some((tables, order)) = group.giant().and_then(|giant| giant::centralizer(giant, x.table())) {
            let generators = tables.into_iter().filter_map(|table| identity.admit(&table.into())).collect();
            return Ok(Subgroup { identity: identity.clone(), generators, order: Some(order) });
        }
        if self.group.centralizes(x) {
            return Subgroup::of_chain(group.chain()?, rng);
        }
        let search = Backtrack::new(group.chain()?.clone(), x);
        let (generators, order) = (search.generators().to_vec(), search.order());
        if generators.len() <= 4 {
            return Ok(Subgroup { identity: identity.clone(), generators, order: Some(order) });
        }
        let wishes = Wishes { order_bound: Some(order), ..Wishes::default() };
        Subgroup::of_chain(
            &Chain::<PermAction>::new(&generators[0].identity(), &generators, wishes, rng)?,
            rng,
        )
    }

    fn matcher(&self, x: &Word, rng: &mut Rng) -> Result<Box<dyn Matcher<Word>>> {
        let group = self.along(x, rng)?;
        Ok(match group.giant().filter(|giant| giant::preserves(giant, x.table())) {
            Some(giant) => Box::new(giant::Matching { giant: giant.clone(), x: x.clone() }),
            None => Box::new(Backtrack::new(group.chain()?.clone(), x)),
        })
    }
}
