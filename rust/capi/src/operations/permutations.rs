//! Permutations, and groups of them.

use hugegrp_arith::perm::{Permutation, Word};
use hugegrp_arith::runtime::Error;

use super::Answer;
use crate::Value;
use crate::kind::Generated;
use crate::options::Options;

pub fn call(operation: &str, arguments: &[Value], options: &mut Options) -> Answer {
    if let Some((Ok(p), rest)) = arguments.split_first().map(|(first, rest)| (first.permutation(), rest)) {
        return on_permutation(&p, operation, rest);
    }
    let degree =
        |value: &Value| value.number().map_err(|_| Error::input("a permutation has at most 2^40 points"));
    Ok(Some(match (operation, arguments) {
        ("random_permutation", [n]) => Permutation::random(degree(n)?, &mut options.rng)?.into(),
        ("permutation_group", [least_degree, generators]) => {
            let (identity, generators) =
                Word::generators(&generators.list_of(Value::permutation)?, degree(least_degree)?)?;
            Value::object(Generated::<Word> { identity, generators })
        }
        _ => return Ok(None),
    }))
}

fn on_permutation(p: &Permutation, operation: &str, arguments: &[Value]) -> Answer {
    Ok(Some(match (operation, arguments) {
        ("degree", []) => p.degree().into(),
        ("least_degree", []) => p.least_degree().into(),
        ("is_on_disk", []) => p.is_on_disk().into(),
        ("in_memory", []) => p.to_table().into(),
        ("placed", []) => p.placed()?.into(),
        ("image", [point]) => p.image(point.number()?).into(),
        ("product", [q]) => p.mul(&q.permutation()?).into(),
        ("quotient", [q]) => p.mul(&q.permutation()?.inverse()).into(),
        ("left_quotient", [q]) => p.left_quotient(&q.permutation()?).into(),
        ("conjugate", [q]) => p.conjugate(&q.permutation()?).into(),
        ("inverse", []) => p.inverse().into(),
        ("power", [exponent]) => match exponent.integer()? {
            (exponent, true) => p.inverse().pow(&exponent).into(),
            (exponent, false) => p.pow(&exponent).into(),
        },
        ("compare", [q]) => (p.compare(&q.permutation()?) as i64).into(),
        ("order", []) => p.order().into(),
        ("cycle_counts", []) => {
            p.cycle_counts().into_iter().map(|(length, count)| Value::Words(vec![length, count])).collect()
        }
        _ => return Ok(None),
    }))
}
