//! Centralizers, conjugators and stabilizers.

use hugegrp_arith::runtime::Result;
use hugegrp_groups::conjugacy::{self, Classes, Method, Subgroup, Suborbit};

use super::Answer;
use crate::kind::{Generated, Kind};
use crate::options::Options;
use crate::value::{Value, expected};

pub fn call<K: Kind>(operation: &str, arguments: &[Value], options: &mut Options) -> Answer {
    let (Some((subject, arguments)), wanted, rng) =
        (arguments.split_first(), options.wanted, &mut options.rng)
    else {
        return Ok(None);
    };
    if let (Some(classes), "identify", [y]) = (subject.downcast::<Classes<K>>(), operation, arguments) {
        let found = K::element(y, classes.identity())?
            .map(|y| classes.identify(&y, wanted, rng))
            .transpose()?
            .flatten();
        return Ok(Some(
            found.map(|(index, r)| Value::List(vec![(index as u64).into(), K::export(&r)])).into(),
        ));
    }
    let Some(generated @ Generated { identity, .. }) = subject.downcast::<Generated<K>>() else {
        return Ok(None);
    };
    let (member, group) = (|x: &Value| K::member(x, identity), |order: &Value| generated.with_order(order));
    let known = |order: &Value, chain: &[Value]| generated.with_chain(order, chain.first(), wanted);
    Ok(Some(match (operation, arguments) {
        ("centralizer", [order, x, by, chain @ ..]) if chain.len() < 2 => {
            let found = conjugacy::centralizer(known(order, chain)?, &member(x)?, method(by)?, wanted, rng)?;
            found.map(|subgroup| export(subgroup, !chain.is_empty())).into()
        }
        ("point_stabilizer", [order, point, chain @ ..]) if chain.len() < 2 => {
            let point = K::point(point, identity)?;
            export(conjugacy::stabilizer(known(order, chain)?, &point, wanted, rng)?, !chain.is_empty())
        }
        ("transporter", [order, from, to]) => {
            let ends = (&K::point(from, identity)?, &K::point(to, identity)?);
            conjugacy::transporter(group(order)?, ends, wanted, rng)?.as_ref().map(K::export).into()
        }
        ("suborbits", [order, point]) => {
            export_orbits(conjugacy::suborbits(group(order)?, &K::point(point, identity)?, wanted, rng)?)
        }
        ("centralizer_elements", [x, count, bias]) => {
            let (elements, walked) = conjugacy::centralizer_elements::<K>(
                &group(&Value::Nothing)?,
                &member(x)?,
                count.number()?,
                bias.boolean()?,
                rng,
            )?;
            Value::List(vec![
                elements.iter().map(K::export).collect(),
                Value::Words(vec![walked.steps, walked.walks, walked.attractors]),
            ])
        }
        ("classes", [order, representatives, by, chain @ ..]) if chain.len() < 2 => Value::object(
            Classes::<K>::new(known(order, chain)?, representatives.list_of(member)?, method(by)?),
        ),
        _ => return Ok(None),
    }))
}

fn method(value: &Value) -> Result<Method> {
    match value.string()? {
        "auto" => Ok(Method::Auto),
        "tadpole" => Ok(Method::Tadpole),
        _ => Err(expected("auto or tadpole")),
    }
}

pub fn export<K: Kind>(
    Subgroup { generators, order, certainty, chain }: Subgroup<K>,
    with_chain: bool,
) -> Value {
    let mut parts =
        vec![generators.iter().map(K::export).collect(), order.into(), certainty.is_proven().into()];
    parts.extend(with_chain.then(|| chain.map(|chain| Value::object(K::Known::from(chain))).into()));
    Value::List(parts)
}

pub fn export_orbits<K: Kind>(orbits: Vec<Suborbit<K>>) -> Value {
    let record = |Suborbit { representative, length, stabilizer }| {
        Value::List(vec![K::export_point(&representative), length.into(), export(stabilizer, false)])
    };
    orbits.into_iter().map(record).collect()
}
