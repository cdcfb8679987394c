//! Normal closures and conjugacy classes.

use hugegrp_groups::subgroups::{self, Class};

use super::Table;
use super::conjugacy::{KNOWN, export};
use crate::kind::{Generated, Kind};
use crate::options::Options;
use crate::value::Value;

const CLOSURE: &str = "`[generators, chain or tree]`";

pub fn define<K: Kind>(table: &mut Table) {
    table.add_for("normal_closure", ["elements"], CLOSURE, |group: &Generated<K>, [seeds], call| {
        let (seeds, Options { wanted, rng, .. }) = (group.other(seeds)?.generators, call.options);
        subgroups::normal_closure(&group.with_order(&Value::Nothing)?, &seeds, *wanted, rng)
            .map(export_closure)
    });
    table.add_for("derived_subgroup", [], CLOSURE, |group: &Generated<K>, [], call| {
        let Options { wanted, rng, .. } = call.options;
        subgroups::derived_subgroup(&group.with_order(&Value::Nothing)?, *wanted, rng).map(export_closure)
    });
    table
        .add_for(
            "conjugacy_classes",
            ["order"],
            "for each class `[representative, subgroup]`",
            |group: &Generated<K>, [order], call| {
                let Options { wanted, rng, .. } = call.options;
                let class = |Class { representative, centralizer }| {
                    Value::List(vec![
                        K::export(&representative),
                        export(centralizer, call.optional.is_some()),
                    ])
                };
                let classes = subgroups::conjugacy_classes(
                    group.with_chain(order, call.optional, *wanted)?,
                    *wanted,
                    rng,
                )?;
                Ok(classes.into_iter().map(class).collect())
            },
        )
        .and_perhaps(KNOWN);
}

fn export_closure<K: Kind>((generators, sifter): (Vec<K>, K::Sifter)) -> Value {
    Value::List(vec![K::export_all(&generators), K::export_sifter(sifter)])
}
