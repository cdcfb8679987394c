//! Multiplying a word out, and which of its parts get tables on the way.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Keeping, SPARE_TABLES, Word, pairs};
use crate::perm::table::{CHUNK, fill_with_points};
use crate::perm::{Permutation, Table, blocked, short};
use crate::runtime;

/// Four megabytes of images, which stay in the cache while the letters pass over them.
const LONGEST_STRETCH: usize = 1 << 20;
/// A part that takes up to so many look-ups is multiplied out in a fraction of a second.
const QUICK_PART: f64 = (1 << 28) as f64;

/// Why all points are about to go through a word.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Product,
    Tracing,
}

impl Word {
    /// Buys the parts that would see all points more than once.
    pub(super) fn buy_parts(&self, purpose: Purpose) {
        let mut uses = self.uses();
        for factor in self.node.factors.iter().filter(|factor| !factor.has_table()) {
            let Some(uses) = uses.remove(&factor.identifier()) else { continue };
            let is_reused = uses > 1
                || (Arc::strong_count(&factor.node) > 1
                    && factor.node.factors.iter().any(|f| !f.has_table()));
            let is_temporary = purpose == Purpose::Product && factor.is_used_only(uses);
            if is_reused && !is_temporary && factor.may_keep_part() {
                factor.buy()
            } else {
                factor.buy_parts(purpose)
            }
        }
    }

    /// The table of a part only saves time, and is never given back. So it must not take the room of those that are needed.
    fn may_keep_part(&self) -> bool {
        self.is_on_disk()
            || self.length() * self.degree() as f64 > QUICK_PART
            || runtime::fits((4 * SPARE_TABLES * self.degree()) as f64)
    }

    fn identifier(&self) -> usize {
        Arc::as_ptr(&self.node).addr()
    }

    /// How often each factor that has no table occurs.
    fn uses(&self) -> FxHashMap<usize, usize> {
        let mut uses = FxHashMap::default();
        for factor in self.node.factors.iter().filter(|factor| !factor.has_table()) {
            *uses.entry(factor.identifier()).or_default() += 1;
        }
        uses
    }

    /// Whether it has these `uses` in one word and no others, as a square has on the way to a power.
    fn is_used_only(&self, uses: usize) -> bool {
        Arc::strong_count(&self.node) == uses
    }

    /// Appends tables whose product this is. A repeated factor that has not been bought gets one for just this product.
    fn spell_for_product(&self, letters: &mut Vec<Permutation>) {
        if self.has_table() {
            return letters.push(self.permutation().clone());
        }
        let (uses, mut temporary) = (self.uses(), FxHashMap::default());
        let factors = &self.node.factors;
        for i in 0..factors.len() {
            let factor = &factors[if self.inverted { factors.len() - 1 - i } else { i }];
            let (key, mut turned) = (factor.identifier(), factor.turned(false));
            if temporary.contains_key(&key) || (uses.get(&key) > Some(&1) && self.has_room()) {
                let leaf = temporary.entry(key).or_insert_with(|| self.sibling(turned.multiply_out()));
                turned = leaf.clone();
            }
            turned.turned(factor.inverted != self.inverted).spell_for_product(letters);
        }
    }

    pub(super) fn multiply_out(&self) -> Permutation {
        let (degree, mut letters) = (self.degree(), Vec::new());
        self.spell_for_product(&mut letters);
        if self.keeping() != Keeping::Eager {
            letters = pairs::shorten(letters, self.is_table_costly(), || self.has_room());
        }
        if self.is_on_disk() {
            if letters.len() > 2 {
                runtime::note(|| format!("multiplying {} permutations on disk", letters.len()));
            }
            return letters.into_iter().reduce(|product, letter| product.mul(&letter)).unwrap_or_default();
        }
        let tables: Vec<Table> = letters.iter().map(Permutation::to_table).collect();
        if tables.len() > 1
            && degree <= short::HIGHEST_DEGREE
            && tables.iter().all(|table| table.degree() == degree)
        {
            return short::product(&tables).into();
        } else if tables.len() > 1 && blocked::pays(degree) && runtime::fits(8.0 * degree as f64) {
            return blocked::product(&tables).into();
        }
        // Long stretches keep one table at a time in the cache.
        let stretch = degree.div_ceil(runtime::threads()).clamp(CHUNK, LONGEST_STRETCH);
        let mut images = Table::allocate(degree);
        runtime::for_chunks(&mut images, stretch, |first, images| {
            fill_with_points(first, images);
            for (i, table) in tables.iter().enumerate() {
                if images.len() > CHUNK || i % 64 == 63 {
                    runtime::checkpoint();
                }
                table.apply(images);
            }
        });
        Table::from_trusted(images).into()
    }
}
