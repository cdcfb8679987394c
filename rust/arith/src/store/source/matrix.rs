//! Matrices from rows of numbers.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::cyclotomic::{self, LARGEST_CONDUCTOR, conductor_too_large};
use super::element::FieldElement;
use super::number::Number;
use super::value::{Term, expected};
use crate::field::{Field, Gf};
use crate::linear::Matrix;
use crate::runtime::{self, Error, Result};
use crate::store::Object;
use crate::store::rows::Shape;

/// Where the entries of a matrix lie.
#[derive(Clone)]
pub enum EntryRing {
    /// The field of this root.
    Field(FieldElement),
    /// The modulus is no prime below 2^32.
    Residues(Box<BigInt>),
    /// The field of the roots of unity of this order; for 1, the integers or the rationals.
    Cyclotomics(u32),
}

impl EntryRing {
    /// The least one that `number` is written in.
    pub fn of(number: &Number) -> Result<Self> {
        Ok(match (number, number.elements()) {
            (_, Some([first, rest @ ..])) => {
                let widest = rest.iter().try_fold(*first, |widest, term| widest.beside(*term))?;
                Self::Field(FieldElement::root(widest.order() as i64)?)
            }
            (Number::Residue(residue), _) => Self::Residues(residue[1].clone().into()),
            _ => Self::Cyclotomics(1),
        })
    }

    pub fn one(&self) -> Result<Number> {
        match self {
            Self::Field(root) => Ok(Number::Element(root.of_integer(1))),
            Self::Residues(n) => Number::residue(&1.into(), n),
            Self::Cyclotomics(_) => Ok(Number::Integer(1)),
        }
    }

    /// What Magma calls `F.1`. In a prime field that is 1, and no primitive root, so it is not offered.
    pub fn generator(&self) -> Option<Number> {
        match self {
            Self::Field(root) if !root.is_in_prime_field() => Some(Number::Element(*root)),
            Self::Cyclotomics(order @ 3..) => {
                cyclotomic::Surd::root_of_unity((*order).into()).ok().map(|x| Number::of_surds([x]))
            }
            _ => None,
        }
    }

    /// Whether `object` is a square matrix of this dimension over this ring.
    pub fn holds(&self, dimension: usize, object: &Object) -> bool {
        let is_square = |rows: usize, columns: usize| (rows, columns) == (dimension, dimension);
        match (self, object) {
            (_, Object::Matrix(matrix)) => {
                let Shape { field, rows, columns } = Shape::of(matrix);
                is_square(rows, columns) && self.order().is_some_and(|order| order == field.order())
            }
            (Self::Residues(n), Object::Residues(m, rows)) => {
                n.magnitude() == m && is_square(rows.len(), rows[0].len())
            }
            (Self::Cyclotomics(_), Object::Integers(rows)) => is_square(rows.len(), rows[0].len()),
            (Self::Cyclotomics(_), Object::Cyclotomics(rows)) => is_square(rows.len(), rows[0].len()),
            _ => false,
        }
    }

    fn order(&self) -> Option<BigUint> {
        match self {
            Self::Field(root) => Some(root.order().into()),
            Self::Residues(n) => Some(n.magnitude().clone()),
            Self::Cyclotomics(_) => None,
        }
    }
}

fn mixed() -> Error {
    Error::input("the entries of a matrix must be all integers, or all in its ring")
}

fn numbers(row: &[Term]) -> impl Iterator<Item = Result<&Number>> {
    row.iter().map(|entry| {
        if let Term::Scalar(number) = entry { Ok(number) } else { Err(expected("a number as an entry")) }
    })
}

/// The ring that the entries are written in. As in GAP, an integer is no element of a finite one.
pub fn ring_of(rows: &[&[Term]]) -> Result<EntryRing> {
    let mut entries = rows.iter().copied().flat_map(numbers);
    let first = EntryRing::of(entries.next().ok_or_else(|| expected("a matrix with entries"))??)?;
    entries.try_fold(first, |ring, entry| match (ring, entry?) {
        (EntryRing::Field(root), entry) => {
            let terms = entry.elements().ok_or_else(mixed)?;
            terms.iter().try_fold(root, |root, term| root.beside(*term)).map(EntryRing::Field)
        }
        (ring @ EntryRing::Residues(_), Number::Residue(_))
        | (ring @ EntryRing::Cyclotomics(_), Number::Integer(_) | Number::Cyclotomic(_)) => Ok(ring),
        _ => Err(mixed()),
    })
}

/// Rational entries are taken into `ring`.
pub fn matrix(ring: &EntryRing, rows: &[&[Term]]) -> Result<Object> {
    if let Some(row) = rows.iter().find(|row| row.len() != rows[0].len()) {
        let lengths = format!("{} and {}", rows[0].len(), row.len());
        return Err(Error::Input(format!("the matrix is ragged: the lengths of its rows are {lengths}")));
    }
    match ring {
        EntryRing::Field(root) => over_field(*root, rows),
        EntryRing::Residues(n) => over_residues(n, rows),
        EntryRing::Cyclotomics(_) => over_cyclotomics(rows),
    }
}

fn over_field(root: FieldElement, rows: &[&[Term]]) -> Result<Object> {
    let shape = Shape::new(Field::conway(root.order())?, rows.len() as u64, rows[0].len() as u64)?;
    let mut known = FxHashMap::default();
    let mut term = |x: FieldElement| {
        let x = Some(x.beside(root)?).filter(|x| x.order() == root.order()).ok_or_else(mixed)?;
        Ok::<_, Error>(*known.entry(x).or_insert_with(|| x.number(&shape.field)))
    };
    let mut number = |entry: &Number| match entry.clone().beside(&Number::Element(root))? {
        Number::Element(x) => term(x),
        Number::Elements(terms) => {
            let field = Gf::of(&shape.field).expect("the field has fewer than 2^32 elements");
            terms.iter().try_fold(0, |sum, x| Ok(field.add(sum, term(*x)?)))
        }
        _ => Err(mixed()),
    };
    let mut entries = rows.iter().copied().flat_map(numbers);
    let fill = |row: &mut [u64]| {
        row.iter_mut()
            .zip(&mut entries)
            .try_for_each(|(place, entry)| number(entry?).map(|found| *place = found))
    };
    shape.collect(fill).map(Object::Matrix)
}

fn map_entries<T>(rows: &[&[Term]], mut map: impl FnMut(&Number) -> Result<T>) -> Result<Vec<Vec<T>>> {
    let row = |row: &&[Term]| {
        runtime::checkpoint();
        runtime::require(row.len() * Object::INTEGER_BYTES, "the matrix in a file");
        numbers(row).map(|entry| map(entry?)).collect()
    };
    rows.iter().map(row).collect()
}

fn over_residues(n: &BigInt, rows: &[&[Term]]) -> Result<Object> {
    let one = Number::residue(&1.into(), n)?;
    let entries = map_entries(rows, |entry| match entry.clone().beside(&one)? {
        Number::Residue(residue) if residue[1] == *n => Ok(residue[0].clone()),
        _ => Err(mixed()),
    })?;
    Ok(match Field::checked(n.magnitude(), vec![BigUint::ZERO]) {
        Ok(field) => {
            let entries = Vec::from_iter(entries.into_iter().flatten().map(|entry| entry.into_parts().1));
            Object::Matrix(Matrix::from_entries(&field, rows[0].len(), &entries))
        }
        Err(_) => Object::Residues(n.magnitude().clone(), entries),
    })
}

fn over_cyclotomics(rows: &[&[Term]]) -> Result<Object> {
    if let Ok(integers) = map_entries(rows, |entry| entry.as_integer().ok_or_else(mixed)) {
        return Ok(Object::Integers(integers));
    }
    let sums = map_entries(rows, |entry| cyclotomic::collected(&entry.surds().ok_or_else(mixed)?))?;
    let widen = |level: u64, term: &cyclotomic::Surd| {
        Some(term.level())
            .filter(|&own| own <= LARGEST_CONDUCTOR)
            .map(|own| own.lcm(&level))
            .filter(|&level| level <= LARGEST_CONDUCTOR)
    };
    sums.iter().flatten().flatten().try_fold(1, widen).ok_or_else(conductor_too_large)?;
    Ok(Object::Cyclotomics(sums))
}
