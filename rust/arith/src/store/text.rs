//! MeatAxe text: for each object a header line, and then the entries. The modes are those that
//! the manual of AtlasRep (Wilson, Parker, Nickerson, Bray and Breuer) defines, and the maps of
//! Parker's meataxe64.

use num_bigint::BigInt;
use num_integer::Integer;

use super::Object;
use super::input::SURPLUS;
use super::output::Output;
use super::rows::{Shape, rows_of};
use super::tokens::Tokens;
use crate::field::Field;
use crate::linear::Matrix;
use crate::perm::{Draft, Permutation};
use crate::runtime::{self, Error, Result};

// The modes.
const DIGITS: u64 = 1;
const ONE_IN_EACH_ROW: u64 = 2;
const THREE_COLUMNS: u64 = 3;
const RESIDUES: u64 = 5;
const NUMBERS: u64 = 6;
const INTEGERS: u64 = 8;
const PERMUTATIONS: u64 = 12;
const MAP: u64 = 13;

/// meataxe64 and older C MeatAxes demand exactly this many.
const DIGITS_PER_LINE: usize = 80;
/// As the C MeatAxe writes them for fields of three digits.
const NUMBERS_PER_LINE: usize = 20;
/// The C MeatAxe's larger kernel goes this far.
const LARGEST_C_FIELD: u64 = 1 << 16;

fn mode_for(order: u64) -> u64 {
    if order < 10 { DIGITS } else { NUMBERS }
}

/// The mode, the order of the field, and two dimensions.
fn header(line: &str) -> Option<[u64; 4]> {
    let quoted = || {
        let rest = line.strip_prefix("MeatAxeFileInfo")?.trim_start().strip_prefix(":=")?;
        rest.trim_end_matches([';', ' ']).trim_start().strip_prefix('"')?.strip_suffix('"')
    };
    let words: Vec<&str> = quoted().unwrap_or(line).split_ascii_whitespace().collect();
    let named =
        |name: &str| words.iter().find_map(|word| word.strip_prefix(name)?.strip_prefix('=')?.parse().ok());
    let rows = || named("rows").or(named("nor"));
    let columns = || named("cols").or(named("noc"));
    match words[..] {
        ["permutation", _] => Some([PERMUTATIONS, 1, named("degree").or(named("deg"))?, 1]),
        ["matrix", _, _, _] => Some([mode_for(named("field")?), named("field")?, rows()?, columns()?]),
        ["integer", "matrix", _, _] | ["integer-matrix", _, _] => Some([INTEGERS, 0, rows()?, columns()?]),
        // In columns of fixed width, a degree of six digits touches the 1 before it.
        ["12", joined, count] => {
            Some([PERMUTATIONS, 1, joined.strip_prefix('1')?.parse().ok()?, count.parse().ok()?])
        }
        _ => words.iter().map(|word| word.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok(),
    }
}

fn integer(tokens: &mut Tokens) -> Result<BigInt> {
    let word = tokens.word()?;
    BigInt::parse_bytes(word, 10)
        .filter(|_| !word.contains(&b'_'))
        .ok_or_else(|| tokens.unexpected("an integer"))
}

/// `None` if the text does not begin with a header.
pub fn read(tokens: &mut Tokens) -> Result<Option<Object>> {
    let mut objects = Vec::new();
    while objects.is_empty() || tokens.goes_on()? {
        let line = tokens.line().unwrap_or_default().join(" ");
        match header(&line) {
            Some(header) => objects.push(object(tokens, header)?),
            None if line.starts_with("polynomial field=") => {
                return Err(tokens.fault("polynomials are not read"));
            }
            None if objects.is_empty() => return Ok(None),
            None => return Err(tokens.fault(SURPLUS)),
        }
    }
    Ok(Some(Object::of_several(objects)))
}

fn object(tokens: &mut Tokens, [mode, order, rows, columns]: [u64; 4]) -> Result<Object> {
    Ok(match mode {
        PERMUTATIONS => permutations(tokens, rows, columns)?,
        MAP if rows == columns => permutations(tokens, rows, 1)?,
        MAP => return Err(tokens.fault("a map between sets of different sizes is no permutation")),
        INTEGERS => {
            let shape = Shape::new(Field::of_prime(2)?, rows, columns)?;
            tokens.expect(2.0 * rows as f64 * columns as f64)?;
            runtime::require(
                (shape.rows * shape.columns).saturating_mul(Object::INTEGER_BYTES),
                "the matrix in a file",
            );
            let mut row = |_| (0..shape.columns).map(|_| integer(tokens)).collect();
            Object::Integers((0..rows).map(&mut row).collect::<Result<_>>()?)
        }
        DIGITS..=NUMBERS => matrix(tokens, mode, order, &Shape::new(Field::conway(order)?, rows, columns)?)?,
        _ => return Err(tokens.fault(&format!("the MeatAxe mode {mode} is not known"))),
    })
}

fn permutations(tokens: &mut Tokens, degree: u64, count: u64) -> Result<Object> {
    if degree == 0 || count == 0 {
        return Err(tokens.fault("the header promises no point"));
    }
    // Every number from 1 to the degree occurs, with a space after it.
    let digits: f64 = (0..=degree.ilog10()).map(|power| (degree - 10u64.pow(power) + 1) as f64).sum();
    tokens.expect((digits + degree as f64) * count as f64)?;
    Object::of_permutations(count, |_| {
        let draft = Draft::with_room_for(degree, count as usize)?;
        draft.fill(|_, images| {
            images.iter_mut().try_for_each(|image| tokens.number(1, degree).map(|found| *image = found - 1))
        })?;
        draft.checked()
    })
}

fn matrix(tokens: &mut Tokens, mode: u64, order: u64, shape: &Shape) -> Result<Object> {
    let row_bytes = match mode {
        DIGITS if order >= 10 => return Err(tokens.fault("mode 1 is for fields of fewer than 10 elements")),
        RESIDUES if shape.field.degree() > 1 => return Err(tokens.fault("mode 5 is for prime fields")),
        DIGITS => shape.columns,
        ONE_IN_EACH_ROW => 2,
        _ => 2 * shape.columns,
    };
    tokens.expect(shape.rows as f64 * row_bytes as f64)?;
    let entry = |tokens: &mut Tokens| match mode {
        RESIDUES => {
            integer(tokens)?.mod_floor(&order.into()).try_into().map_err(|_| Error::input("no residue"))
        }
        _ => tokens.number(0, order - 1),
    };
    if mode == ONE_IN_EACH_ROW {
        let column = || tokens.number(1, shape.columns as u64).map(|column| column as usize - 1);
        return shape.of_unit_rows(column).map(Object::Matrix);
    }
    let matrix = shape.collect(|row| match mode {
        DIGITS => tokens.digits(row, order),
        THREE_COLUMNS if (101..1000).contains(&order) => tokens.touching_numbers(row, order - 1),
        _ => row.iter_mut().try_for_each(|place| entry(tokens).map(|found| *place = found)),
    });
    matrix.map(Object::Matrix)
}

fn write_line(output: &mut Output, numbers: &[u64], separator: &[u8]) {
    let mut digits = itoa::Buffer::new();
    for (i, &number) in numbers.iter().enumerate() {
        output.write(digits.format(number).as_bytes());
        output.write(if i + 1 == numbers.len() { b"\n" } else { separator });
    }
}

fn write_rows(output: &mut Output, matrix: &Matrix, as_digits: bool) {
    let (len, separator) = if as_digits { (DIGITS_PER_LINE, "") } else { (NUMBERS_PER_LINE, " ") };
    for row in rows_of(matrix) {
        row.small_entries().chunks(len).for_each(|entries| write_line(output, entries, separator.as_bytes()));
    }
}

fn write_images(output: &mut Output, permutation: &Permutation, degree: u64) {
    permutation.scan_to(degree, |_, images| {
        images.iter().for_each(|image| write_line(output, &[image + 1], b""));
        None::<()>
    });
}

pub fn write(output: &mut Output, object: &Object) -> Result<()> {
    if let Object::Matrix(matrix) = object {
        let shape = Shape::of(matrix);
        let order = shape.meataxe_order()?;
        write_line(output, &[mode_for(order), order, shape.rows as u64, shape.columns as u64], b" ");
        write_rows(output, matrix, mode_for(order) == DIGITS);
        return Ok(());
    }
    let (permutations, degree) = object.permutations()?;
    write_line(output, &[PERMUTATIONS, 1, degree, permutations.len() as u64], b" ");
    permutations.into_iter().for_each(|permutation| write_images(output, permutation, degree));
    Ok(())
}

/// Each object under a header of its own, and all permutations with one degree.
pub fn write_with_keywords(output: &mut Output, object: &Object) -> Result<()> {
    let refusal = || {
        Error::Input(format!(
            "the C MeatAxe reads one or more permutations of degree below 2^32 - 1, \
             or matrices over fields of up to {LARGEST_C_FIELD} elements"
        ))
    };
    let degree_of = |item: &Object| if let Object::Permutation(p) = item { p.degree().max(1) } else { 1 };
    let degree = object.items().iter().map(degree_of).max().ok_or_else(refusal)?;
    for item in object.items() {
        match item {
            Object::Permutation(permutation) if degree < u32::MAX.into() => {
                output.write(format!("permutation degree={degree}\n").as_bytes());
                write_images(output, permutation, degree);
            }
            Object::Matrix(matrix) if matrix.field().order() <= LARGEST_C_FIELD.into() => {
                let shape = Shape::of(matrix);
                let (order, rows, columns) = (shape.meataxe_order()?, shape.rows, shape.columns);
                output.write(format!("matrix field={order} rows={rows} cols={columns}\n").as_bytes());
                // Version 2.5 wants spaces from GF(9) on, although it prints that field without.
                write_rows(output, matrix, order < 9);
            }
            _ => return Err(refusal()),
        }
    }
    Ok(())
}
