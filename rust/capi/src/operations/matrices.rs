//! Fields, matrices, and groups of them.

use hugegrp_arith::field::Field;
use hugegrp_arith::linear::{Matrix, Subspace};
use hugegrp_arith::runtime::{self, Error, Result};
use hugegrp_chains::action::Element;

use super::{Call, Table};
use crate::kind::{Generated, Kind, matrix, new_matrix};
use crate::value::{Value, expected};

/// A matrix of this dimension takes 32 TiB even over GF(2).
const BEYOND_MEMORY: usize = 1 << 24;

pub fn define(table: &mut Table) {
    table.add(
        "field",
        ["prime", "coefficients of an irreducible monic modulus below the leading one"],
        "field",
        |[p, modulus], _| Field::checked(&p.natural()?, modulus.numbers()?).map(Value::object),
    );
    table.add("same_field", ["field", "field"], "truth", |[a, b], _| Ok((field(a)? == field(b)?).into()));
    table.add(
        "matrix",
        ["field", "columns", "entries row by row"],
        "matrix",
        |[over, columns, entries], _| new_matrix(field(over)?, columns.number()?, entries).map(Value::object),
    );
    table.add("random_matrix", ["field", "rows", "columns"], "matrix", random_matrix);
    table.add(
        "stacked",
        ["matrices of one field and width"],
        "the matrix of all their rows",
        |[matrices], _| stacked(&matrices.list_of(|x| matrix(x).cloned())?).map(Value::object),
    );
    table.add("entries", ["matrix"], "its entries, row by row", |[x], _| match matrix(x)? {
        x if x.field().order().bits() <= 64 => Ok(Value::Words(x.small_entries())),
        x => Ok(x.entries().into_iter().collect()),
    });
    table.add(
        "rows",
        ["matrix", "first", "count"],
        "for each row its entries, or `[columns, entries]` if few are not zero",
        |[x, first, count], _| Ok(rows(matrix(x)?, first.number()?, count.number()?)),
    );
    table.add("shape", ["matrix or matrix group"], "`[field, characteristic, degree, rows, columns]`", shape);
    table.add(
        "over_one_field",
        ["matrices over fields of Conway polynomials"],
        "the same over the least field that holds all",
        over_one_field,
    );
    table.add("matrix_inverse", ["matrix"], "matrix", |[x], _| {
        matrix(x)?.try_inverse().map(Value::object).ok_or_else(|| Error::input("the matrix has no inverse"))
    });
    table.add("matrix_product", ["matrix", "matrix"], "matrix", |[x, y], _| match (matrix(x)?, matrix(y)?) {
        (x, y) if x.field() == y.field() && x.columns() == y.rows() => Ok(Value::object(x.mul(y))),
        _ => Err(Error::input("the matrices cannot be multiplied")),
    });
    table.add(
        "matrix_group",
        ["field", "dimension", "generators"],
        "group",
        |[over, dimension, generators], _| {
            group(field(over)?, dimension.number()?, generators).map(Value::object)
        },
    );
    table.add("is_matrix_group", ["group"], "truth", |[group], _| {
        Ok(group.downcast::<Generated<Matrix>>().is_some().into())
    });
    define_for_timing(table);
}

/// A call costs far more than one product, so these repeat theirs.
fn define_for_timing(table: &mut Table) {
    const RESULT: &str = "matrix; for timing";
    table.add("repeated_product", ["matrix", "matrix", "count"], RESULT, |[x, y, times], _| {
        let (x, y) = (Matrix::member(x, matrix(x)?)?, Matrix::member(y, matrix(x)?)?);
        // Each product prepares its factor afresh.
        Ok(last_of(times.number()?, || x.mul(&y.with_words(y.words().to_vec()))))
    });
    table.add("repeated_echelon", ["matrix", "count"], RESULT, |[x, times], _| {
        let x = matrix(x)?;
        Ok(last_of(times.number()?, || Subspace::span(x).basis().clone()))
    });
    table.add("repeated_conjugate", ["matrix", "matrix", "count"], RESULT, |[x, by, times], _| {
        let by = Some(matrix(by)?)
            .filter(|by| by.try_inverse().is_some())
            .ok_or_else(|| expected("invertible"))?;
        let step = |x: Matrix, step: u64| {
            if step.is_multiple_of(64) {
                runtime::checkpoint();
            }
            x.conjugate(by)
        };
        Ok(Value::object((0..times.number()?).fold(Matrix::member(x, by)?, step)))
    });
}

fn last_of(times: u64, make: impl Fn() -> Matrix) -> Value {
    let results = (0..times).inspect(|_| runtime::checkpoint()).map(|_| make());
    results.reduce(|_, last| last).map(Value::object).into()
}

fn shape([x]: &[Value; 1], _: Call) -> Result<Value> {
    let x = x.downcast::<Generated<Matrix>>().map_or_else(|| matrix(x), |group| Ok(&group.identity))?;
    let (field, degree) = (x.field(), x.field().degree());
    let sizes =
        [degree, x.rows().div_ceil(degree), x.columns() / degree].map(|size| Value::from(size as u64));
    Ok([Value::object(field.clone()), field.characteristic().into()].into_iter().chain(sizes).collect())
}

fn over_one_field([matrices]: &[Value; 1], _: Call) -> Result<Value> {
    let matrices = matrices.list_of(matrix)?;
    let fields = matrices.iter().map(|x| Some(x.field().clone()));
    let joined = fields.reduce(|joined, field| joined?.join(&field?)).flatten();
    let joined = joined.ok_or_else(|| Error::input("the matrices have no field in common"))?;
    Ok(matrices.iter().map(|x| Value::object(x.over(&joined))).collect())
}

fn random_matrix([over, rows, columns]: &[Value; 3], call: Call) -> Result<Value> {
    let (field, rows, columns) = (field(over)?, rows.number()?, columns.number::<usize>()?);
    let most = BEYOND_MEMORY / field.degree();
    if !(1..most).contains(&rows) || !(1..most).contains(&columns) {
        return Err(expected("the shape of a matrix"));
    }
    let row_bytes = 8 * field.row_words(columns * field.degree());
    runtime::require((rows * field.degree()).saturating_mul(row_bytes), "a matrix");
    Ok(Value::object(Matrix::random(field, rows, columns * field.degree(), &mut call.options.rng).blown_up()))
}

fn field(value: &Value) -> Result<&Field> {
    value.downcast().ok_or_else(|| expected("a field"))
}

/// Up to `count` rows from the `first` on. Each is its entries or, if few are not zero, the list of
/// their columns and the list of those entries.
fn rows(x: &Matrix, first: usize, count: usize) -> Value {
    /// GAP sets a single entry in the time that it takes for about so many of a whole row.
    const SPARSENESS: usize = 16;
    let (degree, is_small) = (x.field().degree(), x.field().order().bits() <= 64);
    let row = |i: usize| {
        let row = x.row(i);
        if !is_small {
            return row.entries().into_iter().collect();
        }
        match row.few_entries(x.columns() / degree / SPARSENESS) {
            Some((columns, entries)) => Value::List(vec![Value::Words(columns), Value::Words(entries)]),
            None => Value::Words(row.small_entries()),
        }
    };
    (0..x.rows()).step_by(degree).skip(first).take(count).map(row).collect()
}

fn stacked(parts: &[Matrix]) -> Result<Matrix> {
    let fits = |x: &Matrix| x.field() == parts[0].field() && x.columns() == parts[0].columns();
    if parts.is_empty() || !parts.iter().all(fits) {
        return Err(expected("a list of matrices with one field and one width"));
    }
    runtime::require(2 * parts.iter().map(|x| size_of_val(x.words())).sum::<usize>(), "a matrix");
    Ok(Matrix::one_above_another(parts))
}

fn group(field: &Field, dimension: usize, generators: &Value) -> Result<Generated<Matrix>> {
    if !(1..BEYOND_MEMORY).contains(&dimension) {
        return Err(expected("a dimension"));
    }
    let size = dimension * field.degree();
    runtime::require(size.saturating_mul(8 * field.row_words(size)), "a matrix");
    Generated { identity: Matrix::identity(field, size), generators: Vec::new() }.other(generators)
}
