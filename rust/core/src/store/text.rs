//! MeatAxe text: a header line that names a mode, and then the entries. The modes are those that
//! the manual of AtlasRep (Wilson, Parker, Nickerson, Bray and Breuer) defines, and the maps of
//! Parker's meataxe64.

use num_bigint::BigInt;
use num_integer::Integer;

use super::Object;
use super::input::Input;
use super::output::Output;
use super::rows::{Shape, rows_of};
use super::tokens::Tokens;
use crate::field::Field;
use crate::perm::Draft;
use crate::runtime::{Error, Result};

const DIGITS: u64 = 1;
const ONE_IN_EACH_ROW: u64 = 2;
const RESIDUES: u64 = 5;
const NUMBERS: u64 = 6;
const INTEGERS: u64 = 8;
const PERMUTATIONS: u64 = 12;
const MAP: u64 = 13;

const DIGITS_PER_LINE: usize = 80;
const NUMBERS_PER_LINE: usize = 20;

fn mode_for(order: u64) -> u64 {
    if order < 10 { DIGITS } else { NUMBERS }
}

/// The mode, the order of the field, and two dimensions.
fn header(words: &[String]) -> Option<[u64; 4]> {
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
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

pub fn read(input: Input) -> Result<Object> {
    let tokens = &mut Tokens::new(input);
    let words = tokens.line().ok().unwrap_or_default();
    let Some([mode, order, rows, columns]) = header(&words) else {
        return Err(tokens.fault("it is neither a HugeGrp file nor a MeatAxe file, or its header is corrupt"));
    };
    let object = match mode {
        PERMUTATIONS => permutations(tokens, rows, columns)?,
        MAP if rows == columns => permutations(tokens, rows, 1)?,
        MAP => return Err(tokens.fault("a map between sets of different sizes is no permutation")),
        INTEGERS => {
            let shape = Shape::new(Field::of_prime(2)?, rows, columns)?;
            tokens.expect(2.0 * rows as f64 * columns as f64)?;
            let mut row = |_| (0..shape.columns).map(|_| integer(tokens)).collect();
            Object::Integers((0..rows).map(&mut row).collect::<Result<_>>()?)
        }
        DIGITS..=NUMBERS => matrix(tokens, mode, order, &Shape::new(Field::conway(order)?, rows, columns)?)?,
        _ => return Err(tokens.fault(&format!("the MeatAxe mode {mode} is not known"))),
    };
    tokens.finish().map(|()| object)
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
        DIGITS => tokens.digit(order),
        RESIDUES => {
            integer(tokens)?.mod_floor(&order.into()).try_into().map_err(|_| Error::input("no residue"))
        }
        _ => tokens.number(0, order - 1),
    };
    let matrix = shape.collect(|row| match mode {
        ONE_IN_EACH_ROW => tokens.number(1, row.len() as u64).map(|column| row[column as usize - 1] = 1),
        _ => row.iter_mut().try_for_each(|place| entry(tokens).map(|found| *place = found)),
    });
    matrix.map(Object::Matrix)
}

pub fn write(output: &mut Output, object: &Object) -> Result<()> {
    let mut digits = itoa::Buffer::new();
    let mut line = |numbers: &[u64], separator: &[u8]| {
        for (i, &number) in numbers.iter().enumerate() {
            output.write(digits.format(number).as_bytes());
            output.write(if i + 1 == numbers.len() { b"\n" } else { separator });
        }
    };
    if let Object::Matrix(matrix) = object {
        let shape = Shape::of(matrix);
        let order = shape.meataxe_order()?;
        line(&[mode_for(order), order, shape.rows as u64, shape.columns as u64], b" ");
        let (len, separator) =
            if mode_for(order) == DIGITS { (DIGITS_PER_LINE, "") } else { (NUMBERS_PER_LINE, " ") };
        rows_of(matrix).for_each(|row| {
            row.small_entries().chunks(len).for_each(|entries| line(entries, separator.as_bytes()))
        });
        return Ok(());
    }
    let (permutations, degree) = object.permutations()?;
    line(&[PERMUTATIONS, 1, degree, permutations.len() as u64], b" ");
    for permutation in permutations {
        permutation.scan_to(degree, |_, images| {
            images.iter().for_each(|image| line(&[image + 1], b""));
            None::<()>
        });
    }
    Ok(())
}
