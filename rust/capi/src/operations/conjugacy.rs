//! Centralizers, conjugators and stabilizers.

use hugegrp_arith::runtime::Result;
use hugegrp_groups::conjugacy::{self, Classes, Method, Suborbit};
use hugegrp_groups::group::Subgroup;

use super::{Call, Subject, Table};
use crate::kind::{Generated, Kind};
use crate::options::Options;
use crate::value::{Value, expected};

impl<K: Kind> Subject for Classes<K> {
    const NAME: &str = "classes";
}

/// The optional argument of an operation that can go on from earlier work.
pub const KNOWN: &str = "a chain or a tree";

pub fn define<K: Kind>(table: &mut Table) {
    table
        .add_for("centralizer", ["order", "element", "method"], "subgroup", centralizer::<K>)
        .and_perhaps(KNOWN);
    table.add_for("point_stabilizer", ["order", "point"], "subgroup", stabilizer::<K>).and_perhaps(KNOWN);
    table
        .add_for("classes", ["order", "representatives", "method"], "classes", classes::<K>)
        .and_perhaps(KNOWN);
    table.add_for("identify", ["element"], "`[position, conjugator]`, or nothing", identify::<K>);
    table.add_for(
        "transporter",
        ["order", "point", "point"],
        "an element that takes the first point to the second, or nothing",
        |group: &Generated<K>, [order, from, to], Call { options: Options { wanted, rng, .. }, .. }| {
            let ends = (&K::point(from, &group.identity)?, &K::point(to, &group.identity)?);
            Ok(conjugacy::transporter(group.with_order(order)?, ends, *wanted, rng)?
                .as_ref()
                .map(K::export)
                .into())
        },
    );
    table.add_for(
        "suborbits",
        ["order", "point"],
        "orbit records",
        |group: &Generated<K>, [order, point], call| {
            let (point, Options { wanted, rng, .. }) = (K::point(point, &group.identity)?, call.options);
            conjugacy::suborbits(group.with_order(order)?, &point, *wanted, rng).map(export_orbits)
        },
    );
    table.add_for(
        "centralizer_elements",
        ["element", "count", "whether biased"],
        "`[elements, [steps, walks, attractors]]`",
        centralizer_elements::<K>,
    );
}

fn centralizer<K: Kind>(group: &Generated<K>, [order, x, by]: &[Value; 3], call: Call) -> Result<Value> {
    let (x, Options { wanted, rng, .. }) = (K::member(x, &group.identity)?, call.options);
    let found = conjugacy::centralizer(
        group.with_chain(order, call.optional, *wanted)?,
        &x,
        method(by)?,
        *wanted,
        rng,
    )?;
    Ok(found.map(|subgroup| export(subgroup, call.optional.is_some())).into())
}

fn stabilizer<K: Kind>(group: &Generated<K>, [order, point]: &[Value; 2], call: Call) -> Result<Value> {
    let (point, Options { wanted, rng, .. }) = (K::point(point, &group.identity)?, call.options);
    let found =
        conjugacy::stabilizer(group.with_chain(order, call.optional, *wanted)?, &point, *wanted, rng)?;
    Ok(export(found, call.optional.is_some()))
}

fn classes<K: Kind>(
    group: &Generated<K>,
    [order, representatives, by]: &[Value; 3],
    call: Call,
) -> Result<Value> {
    let representatives = representatives.list_of(|x| K::member(x, &group.identity))?;
    let group = group.with_chain(order, call.optional, call.options.wanted)?;
    Ok(Value::object(Classes::new(group, representatives, method(by)?)))
}

fn identify<K: Kind>(classes: &Classes<K>, [y]: &[Value; 1], call: Call) -> Result<Value> {
    let Options { wanted, rng, .. } = call.options;
    let found =
        K::element(y, classes.identity())?.map_or(Ok(None), |y| classes.identify(&y, *wanted, rng))?;
    Ok(found.map(|(index, r)| Value::List(vec![(index as u64).into(), K::export(&r)])).into())
}

fn centralizer_elements<K: Kind>(
    group: &Generated<K>,
    [x, count, bias]: &[Value; 3],
    call: Call,
) -> Result<Value> {
    let (x, group) = (K::member(x, &group.identity)?, group.with_order(&Value::Nothing)?);
    let (elements, walked) =
        conjugacy::centralizer_elements(&group, &x, count.number()?, bias.boolean()?, &mut call.options.rng)?;
    Ok(Value::List(vec![
        K::export_all(&elements),
        Value::Words(vec![walked.steps, walked.walks, walked.attractors]),
    ]))
}

fn method(value: &Value) -> Result<Method> {
    match value.string()? {
        "auto" => Ok(Method::Auto),
        "tadpole" => Ok(Method::Tadpole),
        _ => Err(expected("auto or tadpole")),
    }
}

pub fn export<K: Kind>(
    Subgroup { generators, order, certainty, structure }: Subgroup<K>,
    with_chain: bool,
) -> Value {
    let mut parts = vec![K::export_all(&generators), order.into(), certainty.is_proven().into()];
    let chain = structure.as_ref().and_then(|structure| structure.chain_at_hand());
    parts.extend(with_chain.then(|| chain.map(|chain| Value::object(K::Known::from(chain.clone()))).into()));
    Value::List(parts)
}

pub fn export_orbits<K: Kind>(orbits: Vec<Suborbit<K>>) -> Value {
    let record = |Suborbit { representative, length, stabilizer }| {
        Value::List(vec![K::export_point(&representative), length.into(), export(stabilizer, false)])
    };
    orbits.into_iter().map(record).collect()
}
