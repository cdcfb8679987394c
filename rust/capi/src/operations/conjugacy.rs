//! Centralizers, conjugators and stabilizers.

use hugegrp_core::conjugacy::{self, Classes, Method, SPARE_CONFIDENCE, Subgroup};
use hugegrp_core::runtime::{self, Result};

use super::Answer;
use crate::kind::{Generated, Kind};
use crate::options::Options;
use crate::value::{Value, expected};

/// The bits that `operation` needs beyond those asked for, because it has several random steps.
pub fn spare_confidence(operation: &str) -> u32 {
    if matches!(operation, "centralizer" | "identify" | "point_stabilizer") { SPARE_CONFIDENCE } else { 0 }
}

pub fn call<K: Kind>(operation: &str, arguments: &[Value], options: &mut Options) -> Answer {
    let (Some((subject, arguments)), rng) = (arguments.split_first(), &mut options.rng) else {
        return Ok(None);
    };
    if let (Some(classes), "identify", [y]) = (subject.downcast::<Classes<K>>(), operation, arguments) {
        let found =
            K::element(y, classes.identity())?.map(|y| classes.identify(&y, rng)).transpose()?.flatten();
        return Ok(Some(
            found.map(|(index, r)| Value::List(vec![(index as u64).into(), K::export(&r)])).into(),
        ));
    }
    let Some(Generated { identity, generators }) = subject.downcast::<Generated<K>>() else {
        return Ok(None);
    };
    let member = |x: &Value| K::member(x, identity);
    let group = |order: &Value| -> Result<_> {
        Ok(Subgroup {
            identity: identity.clone(),
            generators: generators.clone(),
            order: order.optional(Value::natural)?,
        })
    };
    Ok(Some(match (operation, arguments) {
        ("centralizer", [order, x, by]) => {
            let centralizer = conjugacy::centralizer::<K>(group(order)?, &member(x)?, method(by)?, rng)?;
            centralizer.map(|centralizer| export::<K>(centralizer, runtime::confidence().is_none())).into()
        }
        ("point_stabilizer", [order, point]) => {
            let (stabilizer, proven) =
                conjugacy::stabilizer(&group(order)?, &K::point(point, identity)?, rng)?;
            export::<K>(stabilizer, proven)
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
        ("classes", [order, representatives, by]) => {
            Value::object(Classes::<K>::new(group(order)?, representatives.list_of(member)?, method(by)?))
        }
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

fn export<K: Kind>(group: Subgroup<K::Element>, proven: bool) -> Value {
    Value::List(vec![group.generators.iter().map(K::export).collect(), group.order.into(), proven.into()])
}
