//! The outcome of a proof, and the tests of membership that it consists of.

use crate::action::{Element, Traced};
use crate::chain::{Chain, Residue};
use crate::runtime;

/// Why a level could not be proven.
pub enum Flaw<E> {
    /// An element of the group that the chain does not hold.
    Missing(Residue<E>),
    /// The orbit is not closed, or its kind cannot be trusted.
    Orbit,
}

pub type Verdict<E> = std::result::Result<(), Flaw<E>>;

impl<E: Element> Chain<E> {
    /// Whether `element`, which fixes the base points above `first`, lies in that level's group.
    pub(super) fn check_member(&self, first: usize, element: Traced<E>) -> Verdict<E> {
        let residue = self.sift_from(first, element);
        if residue.level == self.levels.len() && self.is_trivial(&residue.element.value) {
            Ok(())
        } else {
            Err(Flaw::Missing(residue))
        }
    }

    /// Checks `count` elements for membership below `index`.
    pub(super) fn check_members(
        &self,
        index: usize,
        count: usize,
        element: impl Fn(usize) -> Traced<E> + Sync,
    ) -> Verdict<E> {
        let batch = self.identity.policy().tests_at_once;
        (0..count).step_by(batch).try_for_each(|first| {
            runtime::progress("proving a level", first as u64, Some(count as u64));
            let len = batch.min(count - first);
            let cost = 30.0 * len as f64 * self.identity.product_cost();
            runtime::map_costing(len, cost, |i| self.check_member(index + 1, element(first + i)))
                .into_iter()
                .collect()
        })
    }
}
