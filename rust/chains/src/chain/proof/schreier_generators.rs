//! The proof of a low level of a permutation group of high degree, where the group below is too
//! small for double cosets to save much: all Schreier generators, each on few points.
//!
//! Let `K` be the level's group, `H` the proven group below, and `T` an `H`-invariant set that
//! holds the base, its images under the generators of `K`, and a point of each `K`-orbit. If all
//! sifted Schreier generators fix `T`, then so does the stabilizer of the base in `K`. Fixing the
//! images of the base makes that stabilizer normal, and fixing a point of each orbit then makes it
//! trivial. When `K` is nearly semiregular, `T` has about `degree / |K : H|` points.

use num_traits::ToPrimitive;

use super::suborbits::orbit_representatives;
use super::verdict::{Flaw, Verdict};
use crate::action::Traced;
use crate::chain::Chain;
use crate::perm::{Keeping, Table, Word, flood, visit};
use crate::runtime::{self, Buffer};

/// What double cosets take whatever the length: the tables of the group below, and their trees.
const FIXED_PASSES: f64 = 30.0;

pub(super) fn tables(elements: &[Traced<Word>]) -> Vec<Table> {
    elements.iter().map(|element| element.value.table().clone()).collect()
}

impl Chain<Word> {
    /// The verdict on a level, or `None` if the general method is cheaper. `below` generates `H`.
    pub(super) fn prove_by_schreier_generators(
        &self,
        index: usize,
        below: &[Traced<Word>],
    ) -> Option<Verdict<Word>> {
        let (level, degree) = (&self.levels[index], self.identity.degree());
        let length = level.orbit.len() as f64;
        let generators = [&level.generators()[..], below].concat();
        // The general method makes about so many passes over all points, and `T` has at least so many.
        let below_order = self.order_from(index + 1).to_f64()?;
        let passes = length / below_order.sqrt() + FIXED_PASSES;
        let pays = |points: f64| length * generators.len() as f64 * points < passes * degree as f64;
        if self.identity.keeping() == Keeping::Eager
            || !self.is_on_integers()
            || !pays(below_order.min(degree as f64))
        {
            return None;
        }
        let own = tables(&generators);
        let base = self.base_points().split_off(index);
        let mut points = orbit_representatives(&own, degree, |point| {
            own.iter().any(|table| table.images()[point as usize] != point)
        });
        points.extend(
            own.iter()
                .flat_map(|table| base.iter().map(|&point| table.image(point.into()) as u32))
                .chain(base.clone()),
        );
        points.retain(|&point| (point as usize) < degree);
        let mut seen = Buffer::<u64>::zeroed(degree.div_ceil(64), "a proof");
        points.retain(|&point| visit(&mut seen, point));
        flood(points.clone(), &tables(below), |image, _| {
            visit(&mut seen, image) && {
                points.push(image);
                true
            }
        });
        if !pays(points.len() as f64) {
            return None;
        }
        runtime::note(|| format!("level {}: all Schreier generators on {} points", index + 1, points.len()));
        Some(self.check_schreier_generators(index, &generators, &points))
    }

    fn check_schreier_generators(
        &self,
        index: usize,
        generators: &[Traced<Word>],
        points: &[u32],
    ) -> Verdict<Word> {
        let level = &self.levels[index];
        let orbit = level.orbit.indexed().ok_or(Flaw::Orbit)?;
        let check = |point: u32| -> Verdict<Word> {
            let representative = level.follow(&self.identity, &orbit.path_of_index(point));
            generators.iter().try_for_each(|generator| {
                let stripped = level.strip(&representative.mul(generator)).ok_or(Flaw::Orbit)?;
                let residue = self.sift_from(index + 1, stripped);
                let mut images = points.to_vec();
                residue.element.value.apply(&mut images);
                if images == points { Ok(()) } else { Err(Flaw::Missing(residue)) }
            })
        };
        let indices: Vec<u32> =
            (0..orbit.index_limit()).map(|i| i as u32).filter(|&i| orbit.has_index(i)).collect();
        indices.chunks(16).enumerate().try_for_each(|(done, batch)| {
            runtime::progress("proving a level", 16 * done as u64, Some(indices.len() as u64));
            runtime::map(batch.len(), |i| check(batch[i])).into_iter().collect()
        })
    }
}
