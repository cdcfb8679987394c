//! The order of a group of high degree, proven with few passes over its points.
//!
//! Let `H` be the supposed stabilizer of the first base point, `W` a window of short `H`-orbits that meets
//! each orbit of the group, and `M` the group of all permutations that act on `W` as elements of `H` do. Let `L` be generated
//! by `H` and some connectors that reach the whole orbit of that point.
//!
//! 1. `H` is faithful on part of `W`, where a small chain proves its order; see [`faithful`].
//! 2. The double coset trick, for the cosets of `M`, shows that the stabilizer in `L` lies in `M`.
//!    Its many relations need to hold on `W` only.
//! 3. So that stabilizer is `H N`, where `N` fixes all of `W`. Let `c` lead to a point of `W`. If the
//!    points that `c` keeps within `W` are a base of `H`, then `c` normalizes `N`. If `c` and `H`
//!    also reach what the connectors do, then `N` is normal in `L`, and thus trivial.
//! 4. The generators of the group lie in `L`.
//!
//! Steps 2 and 4 need a few elements to lie in `H` itself; they join its generators in step 1.
//! A group that is faithful on some short orbits needs step 1 alone.
//! Nothing is repaired here: where a step fails, the general method takes over.

mod cosets;
mod faithful;
mod known_base;
mod restriction;
mod routes;
mod stabilizer;

use num_bigint::BigUint;
use rand::Rng as _;

use super::schreier_generators::tables;
use super::suborbits::Suborbits;
use crate::action::Point;
use crate::chain::{Chain, ChainOptions, Level};
use crate::perm::{Keeping, Table, Word};
use crate::runtime::{self, Certainty, Result, Rng};
use cosets::Cosets;
use restriction::{CHAIN_TABLES, Window};
use stabilizer::{MOST_SUBORBITS, PointStabilizer};

/// The tables that are held at once with one connector, apart from one for each generator.
const TABLES: usize = 16;
/// Room for the work on a table that is being made, or for the pass over all points.
const SPARE_TABLES: usize = 4;

/// With more, the words of a second chain could cost more than they save.
const MOST_LEVELS_TO_REBASE: usize = 12;

/// A product that is not multiplied out, and never buys a table.
type Letters = Vec<Table>;

fn has_room(count: usize, degree: usize) -> bool {
    runtime::fits(4.0 * count as f64 * degree as f64)
}

fn trace(letters: &[Table], points: &[u32]) -> Vec<u32> {
    let mut images = points.to_vec();
    for letter in letters {
        runtime::checkpoint();
        letter.apply(&mut images);
    }
    images
}

impl Chain<Word> {
    /// The proven order of the group, or `None` if this method does not suit it or the chain is short.
    pub(super) fn order_through_window(&self, rng: &mut Rng) -> Result<Option<BigUint>> {
        let degree = self.identity.degree();
        let Some(top) = self.levels.first().filter(|top| top.base.action.is_on_integers()) else {
            return Ok(None);
        };
        let is_low =
            self.identity.keeping() == Keeping::Eager && top.orbit.len() <= Word::EAGER_DEGREE as u64;
        if is_low || !has_room(TABLES + self.generators.len(), degree) {
            return Ok(None);
        }
        let generators = tables(&self.generators);
        let is_moved = |point: u32| generators.iter().any(|x| x.images()[point as usize] != point);
        let on_orbits = |generators: &[Table]| {
            PointStabilizer::whole(
                generators.to_vec(),
                Suborbits::new(generators.to_vec(), degree, is_moved)?,
            )
        };
        let moved = (0..degree).filter(|&point| is_moved(point as u32)).count() as u64;
        let is_transitive = moved == top.orbit.len();
        // The stabilizer of a point in a short orbit is nearly transitive on a long one, and so has no window.
        let rebased = if 4 * top.orbit.len() < moved && self.levels.len() <= MOST_LEVELS_TO_REBASE {
            self.based_in_long_orbit(is_moved, rng)?
        } else {
            None
        };
        let chain = rebased.as_ref().unwrap_or(self);
        let (top, believed) = (&chain.levels[0], chain.order_from(1));
        let by_stabilizer =
            match believed == 1u8.into() || &believed * MOST_SUBORBITS < top.orbit.len().into() {
                true => None,
                false => chain
                    .stabilizer_tables(rng)?
                    .and_then(|below| on_orbits(&below)?.within(&generators, top)),
            };
        if let Some(subgroup) = by_stabilizer
            && let Some(order) = prove_order(&generators, top, &subgroup, &believed, rng)?
        {
            return Ok(Some(order));
        }
        let group = (!is_transitive && has_room(TABLES + 2 * generators.len(), degree))
            .then(|| on_orbits(&generators));
        group.flatten().map_or(Ok(None), |group| order_on_short_orbits(&group, &self.order(), rng))
    }

    /// A chain that begins with a random moved point, if that has a longer orbit than the first base point.
    fn based_in_long_orbit(&self, is_moved: impl Fn(u32) -> bool, rng: &mut Rng) -> Result<Option<Self>> {
        let (degree, top) = (self.identity.degree(), &self.levels[0].orbit);
        let mut points = std::iter::repeat_with(|| rng.random_range(0..degree) as u32);
        let point = points.find(|&point| is_moved(point) && top.path_to(&[point.into()]).is_none());
        let options = ChainOptions {
            base: Vec::from_iter(point.map(Point::integer)),
            ..ChainOptions::new(Certainty::default())
        };
        let chain = Self::untested(&self.identity, &self.generators(), &options, rng)?;
        Ok((chain.levels[0].orbit.len() > top.len()).then_some(chain))
    }

    /// Few generators of the group below the first level, if there is room for them.
    fn stabilizer_tables(&self, rng: &mut Rng) -> Result<Option<Vec<Table>>> {
        // Fresh samples are far shorter words than the products of a chain.
        let mut shortest = self.levels[0].shortest_stabilizer_words(8, rng);
        shortest.reverse();
        let draw = |rng: &mut Rng| shortest.pop().unwrap_or_else(|| self.random_from(1, rng));
        let below = self.generate(1, &self.order_from(1), 3, draw, rng)?;
        // The words must go, or they would hold on to every table that they bought.
        Ok(has_room(2 * below.len() + SPARE_TABLES, self.identity.degree()).then(|| tables(&below)))
    }
}

/// The first of `windows` on which the subgroup is proven to have the `believed` order or more, and its chain there.
fn narrowest(
    windows: &mut impl Iterator<Item = Window>,
    believed: &BigUint,
    rng: &mut Rng,
) -> Result<Option<(Window, Chain<Word>)>> {
    for window in windows.take_while(|window| has_room(CHAIN_TABLES, window.len())) {
        let order = window.proven_order(rng)?;
        if order >= *believed {
            // Random points make a short base, and the pass over all points pays for each of them.
            let chain = window.chain_from(&Vec::from_iter(0..window.len() as u32), &order, rng)?.0;
            return Ok(Some((window, chain)));
        }
    }
    Ok(None)
}

/// The order of a whole `group`, if it proves to be faithful on its shortest orbits.
fn order_on_short_orbits(
    group: &PointStabilizer,
    believed: &BigUint,
    rng: &mut Rng,
) -> Result<Option<BigUint>> {
    let Some((window, chain)) = narrowest(&mut group.windows(), believed, rng)? else { return Ok(None) };
    runtime::note(|| format!("the group is proven on {} points", window.len()));
    let Some(stabilizers) = group.stabilizers(&window, &chain, rng)? else { return Ok(None) };
    Ok(faithful::is_faithful(group, &[], &window, &chain, &stabilizers).then(|| chain.order()))
}

/// The order of the group of `generators`, if `subgroup` proves to be the stabilizer of the base point
/// of `top`. The `believed` order of the subgroup only helps to choose a window.
fn prove_order(
    generators: &[Table],
    top: &Level<Word>,
    subgroup: &PointStabilizer,
    believed: &BigUint,
    rng: &mut Rng,
) -> Result<Option<BigUint>> {
    let mut windows = subgroup.windows();
    let Some((narrow, chain)) = narrowest(&mut windows, believed, rng)? else { return Ok(None) };
    runtime::note(|| {
        format!("{} suborbits; the stabilizer is proven on {} points", subgroup.rank(), narrow.len())
    });
    let Some(stabilizers) = subgroup.stabilizers(&narrow, &chain, rng)? else { return Ok(None) };
    let Some(cosets) = Cosets::new(top, subgroup, &stabilizers) else { return Ok(None) };
    let mut windows = std::iter::once(narrow.clone()).chain(windows);
    let (wide, wide_chain) = loop {
        let Some(window) = windows.next() else { return Ok(None) };
        if let Some(chain) = cosets.rigid_chain(subgroup, &window, &chain.order(), rng)? {
            break (window, chain);
        }
    };
    runtime::note(|| format!("{} relations to check on {} points", cosets.relations(), wide.len()));
    if !cosets.hold_on(&wide, &wide_chain) {
        return Ok(None);
    }
    if !has_room(generators.len() + SPARE_TABLES, subgroup.generators[0].degree()) {
        return Ok(None);
    }
    let Some(claims) = cosets.into_claims(subgroup, generators) else { return Ok(None) };
    runtime::note(|| "the stabilizer is being followed over all points".into());
    let is_proven = faithful::is_faithful(subgroup, &claims, &narrow, &chain, &stabilizers);
    Ok(is_proven.then(|| chain.order() * subgroup.points(&subgroup.by_length)))
}

#[cfg(test)]
mod tests;
