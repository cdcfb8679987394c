//! Orbits. Positions count from 0.

use hugegrp_arith::runtime::{Certainty, Result, Rng};
use hugegrp_chains::orbit::{Orbit, estimate_length};

use super::Answer;
use crate::kind::{Generated, Kind};
use crate::options::Options;
use crate::value::{Value, expected};

pub fn call<K: Kind>(operation: &str, arguments: &[Value], options: &mut Options) -> Answer {
    let (Some((subject, arguments)), Options { wanted, rng, .. }) = (arguments.split_first(), options) else {
        return Ok(None);
    };
    if let Some(orbit) = subject.downcast::<Orbit<K>>() {
        return on_orbit(orbit, operation, arguments, *wanted, rng);
    }
    let (Some(group), [root]) = (subject.downcast::<Generated<K>>(), arguments) else { return Ok(None) };
    let root = || K::point(root, &group.identity);
    Ok(Some(match operation {
        "orbit" => Value::object(Orbit::new(root()?, &group.identity, &group.generators, *wanted, rng)?),
        "estimate" => (estimate_length(&root()?, &group.generators, rng)?.round() as u64).into(),
        _ => return Ok(None),
    }))
}

fn on_orbit<K: Kind>(
    orbit: &Orbit<K>,
    operation: &str,
    arguments: &[Value],
    wanted: Certainty,
    rng: &mut Rng,
) -> Answer {
    let position = |value: &Value| -> Result<u64> {
        Some(value.number()?)
            .filter(|&position| position < orbit.len())
            .ok_or_else(|| expected("a position in the orbit"))
    };
    Ok(Some(match (operation, arguments) {
        ("length", []) => orbit.len().into(),
        ("group", []) => Value::object(Generated::<K> {
            identity: orbit.identity().clone(),
            generators: orbit.generators(),
        }),
        ("points", [first, last]) => {
            let (first, last) = (position(first)?, position(last)?);
            orbit.points(first..first.max(last + 1)).iter().map(K::export_point).collect()
        }
        // A point that the group cannot even act on is simply absent.
        ("position", [point]) => {
            K::point(point, orbit.identity()).ok().and_then(|point| orbit.position(&point)).into()
        }
        ("transversal", [at]) => K::export(&orbit.transversal(position(at)?)),
        ("word", [at]) => orbit.word(position(at)?).into_iter().collect(),
        ("action", []) => orbit.permutations(&orbit.generators(), wanted, rng)?.into_iter().collect(),
        ("action", [x]) => {
            orbit.permutations(&[K::unit(x, orbit.identity())?], wanted, rng)?.remove(0).into()
        }
        _ => return Ok(None),
    }))
}
