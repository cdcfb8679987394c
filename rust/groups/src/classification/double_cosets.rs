//! Cosets of a subgroup as points, and double cosets as the orbits of a second subgroup on them.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::action::Point;
use crate::chain::{Chain, ChainOptions};
use crate::conjugacy::{self, orbits_within};
use crate::group::Group;
use crate::orbit::Orbit;
use crate::runtime::{Certainty, Error, Result, Rng};
use crate::structure::Structure;
use crate::subgroups::Sifted;

fn require_members<E>(sifter: &impl Structure<Element = E>, elements: &[E], fault: &str) -> Result<()> {
    elements.iter().try_for_each(|x| sifter.contains(x)?.then_some(()).ok_or_else(|| Error::input(fault)))
}

fn coset_of<E: Sifted>(
    subgroup: &Group<E>,
    x: &E,
    wanted: Certainty,
    rng: &mut Rng,
) -> Result<(Point<E>, Certainty)> {
    let options = ChainOptions { order: subgroup.order.clone(), ..ChainOptions::new(wanted) };
    let generators = Vec::from_iter(subgroup.generators.iter().map(E::eager));
    let chain = Chain::with_steady_base(&subgroup.identity.eager(), &generators, &options, rng)?;
    Ok((Point::coset(Arc::new(chain.transversals()), x), chain.certainty()))
}

/// The right coset of `subgroup` that holds `x`, and how sure it is that the subgroup has been taken whole.
pub fn coset<E: Sifted>(
    group: &Group<E>,
    subgroup: &Group<E>,
    x: &E,
    wanted: Certainty,
    rng: &mut Rng,
) -> Result<(Point<E>, Certainty)> {
    let sifter = E::sifter(group, wanted.shared_among(4), rng)?;
    require_members(&sifter, &subgroup.generators, "the coset is that of a group that is no subgroup")?;
    require_members(&sifter, std::slice::from_ref(x), "the coset does not lie in the group")?;
    coset_of(subgroup, x, wanted.shared_among(4), rng)
}

/// For each double coset of `left` and `right`, a member and its size.
pub fn double_cosets<E: Sifted>(
    group: &Group<E>,
    [left, right]: [&Group<E>; 2],
    wanted: Certainty,
    rng: &mut Rng,
) -> Result<Vec<(E, BigUint)>> {
    let each = wanted.shared_among(8);
    let sifter = E::sifter(group, each, rng)?;
    require_members(
        &sifter,
        &[&left.generators[..], &right.generators].concat(),
        "a group of the double cosets is no subgroup",
    )?;
    let order = E::sifter(left, each, rng)?.order();
    if sifter.order() / &order > (1u64 << 32).into() {
        return Err(Error::OutOfReach("the first subgroup has more than 2^32 cosets".into()));
    }
    // A point whose stabilizer is the subgroup moves far faster than a coset.
    let mut root = E::fixed_points(&group.identity, &left.generators);
    if let Some(point) = &root
        && conjugacy::stabilizer(group.clone(), point, each, rng)?.order != order
    {
        root = None;
    }
    let root = root.map_or_else(|| coset_of(left, &group.identity, each, rng).map(|(point, _)| point), Ok)?;
    let orbit = Orbit::new(root, &group.identity, &group.generators, each, rng)?;
    if &order * orbit.len() != sifter.order() {
        return Err(Error::Internal("the cosets do not add up to the group".into()));
    }
    let classes = orbits_within(&orbit, &right.generators, each, rng)?;
    crate::runtime::require(
        classes.len() * (1024 + 16 * group.identity.to_point().len()),
        "so many double cosets",
    );
    Ok(classes.into_iter().map(|(position, length)| (orbit.transversal(position), &order * length)).collect())
}
