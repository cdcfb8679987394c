//! Stabilizers and transporters of tuples, one member at a time. Tadpoles then take the sum of the square roots
//! of the members' orbits, and not their product.

use super::{Conjugacy, points};
use crate::action::Point;
use crate::group::{Group, Subgroup};
use crate::runtime::{Certainty, Result, Rng};

/// Each member takes two random steps at most.
fn share<E>(members: &[Point<E>], wanted: Certainty) -> Certainty {
    wanted.shared_among(2 * members.len().min(1 << 30) as u32)
}

fn fixes<E: Conjugacy>(group: &Group<E>, point: &Point<E>) -> bool {
    group.generators.iter().all(|x| point.is_fixed_by(x))
}

/// For one or more members.
pub fn stabilizer<E: Conjugacy>(
    group: &Group<E>,
    members: &[Point<E>],
    wanted: Certainty,
    rng: &mut Rng,
) -> Result<Subgroup<E>> {
    let (each, mut found, mut rest) = (share(members, wanted), None::<Subgroup<E>>, group.clone());
    for member in members {
        if !fixes(&rest, member) {
            let next = points::stabilizer(&rest, member, each, rng)?;
            let certainty =
                found.as_ref().map_or(next.certainty, |outer| outer.certainty.min(next.certainty));
            rest = found.insert(Subgroup { certainty, ..next }).clone().into_group(&group.identity);
        }
    }
    found.map_or_else(|| points::stabilizer(group, &members[0], each, rng), Ok)
}

/// For two tuples of one length.
pub fn transporter<E: Conjugacy>(
    group: &Group<E>,
    (from, to): (&[Point<E>], &[Point<E>]),
    wanted: Certainty,
    rng: &mut Rng,
) -> Result<Option<E>> {
    let (each, mut rest, mut found) = (share(from, wanted), group.clone(), group.identity.clone());
    for (index, (member, target)) in from.iter().zip(to).enumerate() {
        let (target, is_fixed) = (target.image(&found.inverse()), fixes(&rest, member));
        if member.words != target.words {
            let step =
                if is_fixed { None } else { points::transporter(&rest, (member, &target), each, rng)? };
            let Some(step) = step else { return Ok(None) };
            found = step.mul(&found);
        }
        if !is_fixed && index + 1 < from.len() {
            rest = points::stabilizer(&rest, member, each, rng)?.into_group(&group.identity);
        }
    }
    Ok(Some(found))
}
