//! Permutations, and groups of them.

use hugegrp_arith::perm::{Permutation, Word};
use hugegrp_arith::runtime::{Error, Result};

use super::{Subject, Table};
use crate::Value;
use crate::kind::Generated;

impl Subject for Permutation {
    const NAME: &str = "permutation";

    fn with<R>(value: &Value, run: impl FnOnce(&Self) -> R) -> Option<R> {
        value.permutation().ok().map(|permutation| run(&permutation))
    }
}

pub fn define(table: &mut Table) {
    type P = Permutation;
    table.add("random_permutation", ["degree"], "permutation", |[n], call| {
        Ok(P::random(degree(n)?, &mut call.options.rng)?.into())
    });
    table.add("permutation_group", ["least degree", "generators"], "group", |[least, generators], _| {
        let (identity, generators) =
            Word::generators(&generators.list_of(Value::permutation)?, degree(least)?)?;
        Ok(Value::object(Generated { identity, generators }))
    });
    table.add_for("degree", [], "the number of its stored images", |p: &P, [], _| Ok(p.degree().into()));
    table.add_for("least_degree", [], "one more than its largest moved point", |p: &P, [], _| {
        Ok(p.least_degree().into())
    });
    table.add_for("is_on_disk", [], "truth", |p: &P, [], _| Ok(p.is_on_disk().into()));
    table.add_for("in_memory", [], "a copy in memory", |p: &P, [], _| Ok(p.to_table().into()));
    table.add_for("placed", [], "the same, where the options want it", |p: &P, [], _| Ok(p.placed()?.into()));
    table.add_for("image", ["integer"], "integer", |p: &P, [point], _| Ok(p.image(point.number()?).into()));
    table.add_for("product", ["permutation"], "permutation", |p: &P, [q], _| {
        Ok(p.mul(&q.permutation()?).into())
    });
    table.add_for("quotient", ["permutation"], "permutation", |p: &P, [q], _| {
        Ok(p.mul(&q.permutation()?.inverse()).into())
    });
    table.add_for("left_quotient", ["permutation"], "permutation", |p: &P, [q], _| {
        Ok(p.left_quotient(&q.permutation()?).into())
    });
    table.add_for("conjugate", ["permutation"], "permutation", |p: &P, [q], _| {
        Ok(p.conjugate(&q.permutation()?).into())
    });
    table.add_for("inverse", [], "permutation", |p: &P, [], _| Ok(p.inverse().into()));
    table.add_for("power", ["exponent"], "permutation", |p: &P, [exponent], _| match exponent.integer()? {
        (exponent, true) => Ok(p.inverse().pow(&exponent).into()),
        (exponent, false) => Ok(p.pow(&exponent).into()),
    });
    table.add_for("compare", ["permutation"], "-1, 0 or 1", |p: &P, [q], _| {
        Ok((p.compare(&q.permutation()?) as i64).into())
    });
    table.add_for("order", [], "integer", |p: &P, [], _| Ok(p.order().into()));
    table.add_for("cycle_counts", [], "pairs of a length and a count", |p: &P, [], _| {
        Ok(p.cycle_counts().into_iter().map(|(length, count)| Value::Words(vec![length, count])).collect())
    });
}

fn degree(value: &Value) -> Result<u64> {
    value.number().map_err(|_| Error::input("a permutation has at most 2^40 points"))
}
