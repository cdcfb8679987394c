//! All orbits on a domain, cosets and double cosets.

use hugegrp_arith::linear::Matrix;
use hugegrp_arith::perm::Word;
use hugegrp_chains::action::on::cosets::Transversals;
use hugegrp_chains::orbit::Orbit;
use hugegrp_groups::classification::{self, Space};

use super::Answer;
use super::conjugacy::export_orbits;
use crate::kind::{Generated, Kind};
use crate::options::Options;
use crate::value::{Value, expected};

/// For the domains that only one kind of group has.
pub fn on_domains(operation: &str, arguments: &[Value], Options { wanted, rng, .. }: &mut Options) -> Answer {
    Ok(Some(match (operation, arguments) {
        ("orbits_on_space", [group, order, rank]) => {
            let group = group.downcast::<Generated<Matrix>>().ok_or_else(|| expected("a matrix group"))?;
            let space = Space::new(&group.identity, rank.optional(Value::number)?)?;
            export_orbits(classification::orbits_on_space(&group.with_order(order)?, &space, *wanted, rng)?)
        }
        ("orbits_on_range", [group, order, first, step, count]) => {
            let group = group.downcast::<Generated<Word>>().ok_or_else(|| expected("a permutation group"))?;
            let range: (u32, u32, u64) = (first.number()?, step.number()?, count.number()?);
            if range.1 == 0
                || u128::from(range.0) + u128::from(range.1) * u128::from(range.2.saturating_sub(1))
                    >= 1 << 32
            {
                return Err(expected("a rising range of points"));
            }
            export_orbits(classification::orbits_on_range(&group.with_order(order)?, range, *wanted, rng)?)
        }
        _ => return Ok(None),
    }))
}

pub fn call<K: Kind>(
    operation: &str,
    arguments: &[Value],
    Options { wanted, rng, .. }: &mut Options,
) -> Answer {
    let Some((subject, arguments)) = arguments.split_first() else { return Ok(None) };
    if let (Some(subgroup), []) = (subject.downcast::<Transversals<K>>(), arguments) {
        return Ok(match operation {
            "generators" => Some(subgroup.generators().iter().map(K::export).collect()),
            "order" => Some(subgroup.order().into()),
            _ => None,
        });
    }
    if let (Some(orbit), "orbits_on_orbit", [generators, order]) =
        (subject.downcast::<Orbit<K>>(), operation, arguments)
    {
        let group =
            Generated { identity: orbit.identity().clone(), generators: Vec::new() }.other(generators)?;
        return Ok(Some(export_orbits(classification::orbits_on_orbit(
            &group.with_order(order)?,
            orbit,
            *wanted,
            rng,
        )?)));
    }
    let Some(group) = subject.downcast::<Generated<K>>() else { return Ok(None) };
    let subgroup = |generators: &Value, order: &Value| group.other(generators)?.with_order(order);
    Ok(Some(match (operation, arguments) {
        ("coset", [order, generators, suborder, x]) => {
            let (subgroup, x) = (subgroup(generators, suborder)?, K::unit(x, &group.identity)?);
            let (point, certainty) =
                classification::coset(&group.with_order(order)?, &subgroup, &x, *wanted, rng)?;
            Value::List(vec![K::export_point(&point), certainty.is_proven().into()])
        }
        ("double_cosets", [order, left, left_order, right]) => {
            let sides = [&subgroup(left, left_order)?, &subgroup(right, &Value::Nothing)?];
            let found = classification::double_cosets(&group.with_order(order)?, sides, *wanted, rng)?;
            found.into_iter().map(|(x, size)| Value::List(vec![K::export(&x), size.into()])).collect()
        }
        _ => return Ok(None),
    }))
}
