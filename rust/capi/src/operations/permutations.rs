//! Permutations, and groups of them.

use hugegrp_core::action::PermAction;
use hugegrp_core::chain::common_degree;
use hugegrp_core::perm::Table;
use hugegrp_core::runtime::{Error, Result};

use super::Answer;
use crate::Value;
use crate::kind::Generated;
use crate::options::Options;

pub fn call(operation: &str, arguments: &[Value], options: &mut Options) -> Answer {
    use Value::Permutation as P;
    Ok(Some(match (operation, arguments) {
        ("random_permutation", [n]) => Table::random(degree(n)?, &mut options.rng).into(),
        ("degree", [P(p)]) => (p.degree() as u64).into(),
        ("least_degree", [P(p)]) => (p.least_degree() as u64).into(),
        ("image", [P(p), point]) => p.image(point.number()?).into(),
        ("product", [P(p), P(q)]) => p.mul(q).into(),
        ("quotient", [P(p), P(q)]) => p.mul(&q.inverse()).into(),
        ("left_quotient", [P(p), P(q)]) => p.left_quotient(q).into(),
        ("conjugate", [P(p), P(q)]) => p.conjugate(q).into(),
        ("inverse", [P(p)]) => p.inverse().into(),
        ("power", [P(p), exponent]) => match exponent.integer()? {
            (exponent, true) => p.inverse().pow(&exponent).into(),
            (exponent, false) => p.pow(&exponent).into(),
        },
        ("compare", [P(p), P(q)]) => (p.cmp(q) as i64).into(),
        ("order", [P(p)]) => p.order().into(),
        ("cycle_counts", [P(p)]) => {
            p.cycle_counts().into_iter().map(|(length, count)| Value::Words(vec![length, count])).collect()
        }
        ("permutation_group", [least_degree, generators]) => {
            let (identity, generators) =
                common_degree(&generators.list_of(|x| x.table().cloned())?, degree(least_degree)?);
            Value::object(Generated::<PermAction> { identity, generators })
        }
        _ => return Ok(None),
    }))
}

fn degree(value: &Value) -> Result<usize> {
    let degree = value.number::<u64>().ok().filter(|&degree| degree <= Table::MAX_DEGREE);
    degree
        .map(|degree| degree as usize)
        .ok_or_else(|| Error::input("a permutation in memory has at most 2^32 points"))
}
