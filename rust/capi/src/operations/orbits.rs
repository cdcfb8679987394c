//! Orbits. Positions count from 0.

use hugegrp_arith::runtime::Result;
use hugegrp_chains::orbit::{Orbit, estimate_length};

use super::{Subject, Table};
use crate::kind::{Generated, Kind};
use crate::value::{Value, expected};

impl<K: Kind> Subject for Orbit<K> {
    const NAME: &str = "orbit";
}

pub fn define<K: Kind>(table: &mut Table) {
    table.add_for("orbit", ["point"], "orbit", |group: &Generated<K>, [root], call| {
        let (root, wanted) = (K::point(root, &group.identity)?, call.options.wanted);
        Orbit::new(root, &group.identity, &group.generators, wanted, &mut call.options.rng).map(Value::object)
    });
    table.add_for(
        "estimate",
        ["point"],
        "about the length of its orbit",
        |group: &Generated<K>, [root], call| {
            let length =
                estimate_length(&K::point(root, &group.identity)?, &group.generators, &mut call.options.rng)?;
            Ok((length.round() as u64).into())
        },
    );
    table.add_for("length", [], "integer", |orbit: &Orbit<K>, [], _| Ok(orbit.len().into()));
    table.add_for("group", [], "group", |orbit: &Orbit<K>, [], _| {
        Ok(Value::object(Generated { identity: orbit.identity().clone(), generators: orbit.generators() }))
    });
    table.add_for(
        "points",
        ["first position", "last position"],
        "points",
        |orbit: &Orbit<K>, [first, last], _| {
            let (first, last) = (position(orbit, first)?, position(orbit, last)?);
            Ok(orbit.points(first..first.max(last + 1)).iter().map(K::export_point).collect())
        },
    );
    table.add_for("position", ["point"], "position, or nothing", |orbit: &Orbit<K>, [point], _| {
        // A point that the group cannot even act on is simply absent.
        Ok(K::point(point, orbit.identity()).ok().and_then(|point| orbit.position(&point)).into())
    });
    table.add_for(
        "transversal",
        ["position"],
        "an element that takes the first point there",
        |orbit: &Orbit<K>, [at], _| Ok(K::export(&orbit.transversal(position(orbit, at)?))),
    );
    table.add_for("word", ["position"], "the word of that element", |orbit: &Orbit<K>, [at], _| {
        Ok(orbit.word(position(orbit, at)?).into_iter().collect())
    });
    table.add_for(
        "action",
        [],
        "the generators, as permutations of the positions",
        |orbit: &Orbit<K>, [], call| {
            Ok(orbit
                .permutations(&orbit.generators(), call.options.wanted, &mut call.options.rng)?
                .into_iter()
                .collect())
        },
    );
    table.add_for("action", ["element"], "a permutation of the positions", |orbit: &Orbit<K>, [x], call| {
        let x = K::unit(x, orbit.identity())?;
        Ok(orbit.permutations(&[x], call.options.wanted, &mut call.options.rng)?.remove(0).into())
    });
}

fn position<K: Kind>(orbit: &Orbit<K>, value: &Value) -> Result<u64> {
    Some(value.number()?)
        .filter(|&position| position < orbit.len())
        .ok_or_else(|| expected("a position in the orbit"))
}
