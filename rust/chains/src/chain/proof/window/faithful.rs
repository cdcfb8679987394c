//! A proof that a group is faithful on a window, in one pass over its points.
//!
//! The kernel on the window is normal, so it is trivial if it fixes the first point of each orbit.
//! It does so just if that point's stabilizer has, on the window, the index that is the length of the
//! orbit. Given a group of that index, it remains to show that it holds all Schreier generators.
//! On the window a base is known, so each of those costs no more than following a few points.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashSet;

use super::restriction::Window;
use super::routes::{Routes, SUBORBIT_BITS};
use super::stabilizer::{PointStabilizer, TwoPointStabilizer};
use crate::chain::Chain;
use crate::perm::{Table, Word};
use crate::runtime;

/// Points whose look-ups overlap.
const BATCH: usize = 256;
/// Long orbits have small stabilizers, so most Schreier generators have been seen before.
const MOST_REMEMBERED: usize = 1 << 19;

/// Whether `subgroup` is faithful on `window`, where it has the proven `chain`, and holds the `claims`.
pub fn is_faithful(
    subgroup: &PointStabilizer,
    claims: &[Table],
    window: &Window,
    chain: &Chain<Word>,
    stabilizers: &[TwoPointStabilizer],
) -> bool {
    let elements = [&subgroup.generators[..], claims].concat();
    let restrict =
        |element: &[Table]| Some(window.restrict(element).filter(|x| chain.contains(x))?.table().clone());
    let Some(restrictions) = elements.chunks(1).map(restrict).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let routes = Routes::new(subgroup, &restrictions[..subgroup.generators.len()]);
    let base = chain.base_points();
    let (degree, threads) = (elements[0].degree(), runtime::threads());
    let pass = Pass { routes, stabilizers, elements, restrictions, base };
    // Each thread has a memory of its own, and takes whichever batch is next.
    let next = AtomicUsize::new(0);
    let share_holds = |_| {
        let mut members = FxHashSet::default();
        let batches = std::iter::repeat_with(|| next.fetch_add(BATCH, Relaxed));
        batches.take_while(|&first| first < degree).all(|first| {
            runtime::progress("checking Schreier generators", first as u64, Some(degree as u64));
            let points: Vec<u32> = (first..degree.min(first + BATCH))
                .map(|point| point as u32)
                .filter(|&point| subgroup.suborbits.holds(point))
                .collect();
            let holds = pass.holds_at(&points, &mut members);
            next.fetch_max(if holds { 0 } else { degree }, Relaxed);
            holds
        })
    };
    !runtime::map(threads, share_holds).contains(&false)
}

struct Pass<'a> {
    routes: Routes<'a>,
    stabilizers: &'a [TwoPointStabilizer],
    /// The generators of the subgroup, and then the claims.
    elements: Vec<Table>,
    /// The same on the window.
    restrictions: Vec<Table>,
    base: Vec<u32>,
}

impl Pass<'_> {
    /// Whether the Schreier generators that begin at `points` lie in their stabilizers. `members` has
    /// some that do, each as a suborbit and the images of the base, if those fit.
    fn holds_at(&self, points: &[u32], members: &mut FxHashSet<u128>) -> bool {
        let mut outward = self.base.repeat(points.len());
        let suborbits = self.routes.follow(points, false, &mut outward);
        let bits = self.restrictions[0].degree().next_power_of_two().ilog2();
        let has_keys = bits * self.base.len() as u32 + SUBORBIT_BITS <= u128::BITS;
        self.elements.iter().zip(&self.restrictions).all(|(element, restriction)| {
            let (mut ends, mut images) = (points.to_vec(), outward.clone());
            element.apply(&mut ends);
            restriction.apply(&mut images);
            if members.len() > MOST_REMEMBERED {
                members.clear();
            }
            self.routes.follow(&ends, true, &mut images) == suborbits
                && suborbits.iter().zip(images.chunks_exact(self.base.len())).all(|(&suborbit, images)| {
                    let key = images
                        .iter()
                        .fold(u128::from(suborbit), |key, &image| key << bits | u128::from(image));
                    let chain = &self.stabilizers[suborbit as usize].chain;
                    (has_keys && members.contains(&key))
                        || (chain.sifts_images(images.to_vec()) && (!has_keys || members.insert(key)))
                })
        })
    }
}
