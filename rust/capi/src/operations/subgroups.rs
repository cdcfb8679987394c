//! Normal closures and conjugacy classes.

use hugegrp_groups::subgroups::{self, Class};

use super::Answer;
use super::conjugacy::export;
use crate::kind::{Generated, Kind};
use crate::options::Options;
use crate::value::Value;

pub fn call<K: Kind>(operation: &str, arguments: &[Value], options: &mut Options) -> Answer {
    let Some((Some(generated), arguments)) =
        arguments.split_first().map(|(group, rest)| (group.downcast::<Generated<K>>(), rest))
    else {
        return Ok(None);
    };
    let (wanted, rng) = (options.wanted, &mut options.rng);
    let closure = |(generators, sifter): (Vec<K>, K::Sifter)| {
        Value::List(vec![generators.iter().map(K::export).collect(), K::export_sifter(sifter)])
    };
    Ok(Some(match (operation, arguments) {
        ("normal_closure", [seeds]) => closure(subgroups::normal_closure(
            &generated.with_order(&Value::Nothing)?,
            &generated.other(seeds)?.generators,
            wanted,
            rng,
        )?),
        ("derived_subgroup", []) => {
            closure(subgroups::derived_subgroup(&generated.with_order(&Value::Nothing)?, wanted, rng)?)
        }
        ("conjugacy_classes", [order, chain @ ..]) if chain.len() < 2 => {
            let class = |Class { representative, centralizer }| {
                Value::List(vec![K::export(&representative), export(centralizer, !chain.is_empty())])
            };
            subgroups::conjugacy_classes(generated.with_chain(order, chain.first(), wanted)?, wanted, rng)?
                .into_iter()
                .map(class)
                .collect()
        }
        _ => return Ok(None),
    }))
}
