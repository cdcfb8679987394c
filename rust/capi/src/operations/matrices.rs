//! Fields, matrices, and groups of them.

use hugegrp_arith::field::Field;
use hugegrp_arith::linear::{Matrix, Subspace};
use hugegrp_arith::runtime::{self, Error, Result, Simd};
use hugegrp_chains::action::Element;

use super::Answer;
use crate::kind::{Generated, Kind, matrix};
use crate::options::Options;
use crate::value::{Value, expected};

/// A matrix of this dimension takes 32 TiB even over GF(2).
const BEYOND_MEMORY: usize = 1 << 24;

pub fn call(operation: &str, arguments: &[Value], options: &mut Options) -> Answer {
    Ok(Some(match (operation, arguments) {
        ("simd", []) => Simd::active().name().into(),
        ("require", [bytes, what]) => {
            runtime::require(bytes.number().unwrap_or(usize::MAX), what.string()?);
            Value::Nothing
        }
        ("field", [p, modulus]) => Value::object(Field::checked(&p.natural()?, modulus.numbers()?)?),
        ("matrix", [over, columns, entries]) => {
            Value::object(new_matrix(field(over)?, columns.number()?, entries)?)
        }
        ("stacked", [matrices]) => Value::object(stacked(&matrices.list_of(|x| matrix(x).cloned())?)?),
        ("entries", [x]) => match matrix(x)? {
            x if x.field().order().bits() <= 64 => Value::Words(x.small_entries()),
            x => x.entries().into_iter().collect(),
        },
        ("rows", [x, first, count]) => rows(matrix(x)?, first.number()?, count.number()?),
        ("shape", [x]) => {
            let group = x.downcast::<Generated<Matrix>>();
            let x = group.map_or_else(|| matrix(x), |group| Ok(&group.identity))?;
            let (field, degree) = (x.field(), x.field().degree());
            let sizes = [degree, x.rows().div_ceil(degree), x.columns() / degree]
                .map(|size| Value::from(size as u64));
            [Value::object(field.clone()), field.characteristic().into()].into_iter().chain(sizes).collect()
        }
        ("is_matrix_group", [group]) => group.downcast::<Generated<Matrix>>().is_some().into(),
        ("over_one_field", [matrices]) => {
            let matrices = matrices.list_of(matrix)?;
            let fields = matrices.iter().map(|x| Some(x.field().clone()));
            let joined = fields.reduce(|joined, field| joined?.join(&field?)).flatten();
            let joined = joined.ok_or_else(|| Error::input("the matrices have no field in common"))?;
            matrices.iter().map(|x| Value::object(x.over(&joined))).collect()
        }
        ("same_field", [a, b]) => (field(a)? == field(b)?).into(),
        ("matrix_inverse", [x]) => {
            Value::object(matrix(x)?.try_inverse().ok_or_else(|| Error::input("the matrix has no inverse"))?)
        }
        ("matrix_product", [x, y]) => match (matrix(x)?, matrix(y)?) {
            (x, y) if x.field() == y.field() && x.columns() == y.rows() => Value::object(x.mul(y)),
            _ => return Err(Error::input("the matrices cannot be multiplied")),
        },
        // For benchmarks: a call costs far more than one product. Each prepares its factor afresh.
        ("repeated_product", [x, y, times]) => {
            let (x, y) = (Matrix::member(x, matrix(x)?)?, Matrix::member(y, matrix(x)?)?);
            let product = |_| {
                runtime::checkpoint();
                x.mul(&y.with_words(y.words().to_vec()))
            };
            (0..times.number::<u64>()?).map(product).reduce(|_, last| last).map(Value::object).into()
        }
        ("repeated_echelon", [x, times]) => {
            let x = matrix(x)?;
            let basis = |_| {
                runtime::checkpoint();
                Subspace::span(x).basis().clone()
            };
            (0..times.number::<u64>()?).map(basis).reduce(|_, last| last).map(Value::object).into()
        }
        ("random_matrix", [over, rows, columns]) => {
            let (field, rows, columns) = (field(over)?, rows.number()?, columns.number::<usize>()?);
            let most = BEYOND_MEMORY / field.degree();
            if !(1..most).contains(&rows) || !(1..most).contains(&columns) {
                return Err(expected("the shape of a matrix"));
            }
            let row_bytes = 8 * field.row_words(columns * field.degree());
            runtime::require((rows * field.degree()).saturating_mul(row_bytes), "a matrix");
            Value::object(Matrix::random(field, rows, columns * field.degree(), &mut options.rng).blown_up())
        }
        ("repeated_conjugate", [x, by, times]) => {
            let by = Some(matrix(by)?)
                .filter(|by| by.try_inverse().is_some())
                .ok_or_else(|| expected("invertible"))?;
            let step = |x: Matrix, step: u64| {
                if step.is_multiple_of(64) {
                    runtime::checkpoint();
                }
                x.conjugate(by)
            };
            Value::object((0..times.number()?).fold(Matrix::member(x, by)?, step))
        }
        ("matrix_group", [over, dimension, generators]) => {
            Value::object(group(field(over)?, dimension.number()?, generators)?)
        }
        _ => return Ok(None),
    }))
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

fn new_matrix(field: &Field, columns: usize, entries: &Value) -> Result<Matrix> {
    let order = field.order();
    let check = |count: usize, in_field: bool| {
        runtime::require(8 * field.row_words(count) * field.degree().pow(2), "a matrix");
        let fine = columns > 0 && count > 0 && count.is_multiple_of(columns) && in_field;
        fine.then_some(()).ok_or_else(|| expected("a list of whole rows of field elements"))
    };
    if let Value::Words(entries) = entries {
        check(entries.len(), entries.iter().max().is_none_or(|&largest| order > largest.into()))?;
        return Ok(Matrix::from_small_entries(field, columns, entries));
    }
    let entries = entries.list_of(Value::natural)?;
    check(entries.len(), entries.iter().all(|entry| *entry < order))?;
    Ok(Matrix::from_entries(field, columns, &entries))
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
