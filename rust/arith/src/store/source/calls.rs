//! The functions and constructors that a file may name.

use super::cyclotomic::Surd;
use super::element::FieldElement;
use super::matrix::{EntryRing, matrix, ring_of};
use super::number::Number;
use super::value::{Term, expected};
use crate::field::{Field, is_prime, least_primitive_root};
use crate::runtime::{Error, Result};
use crate::store::Object;
use crate::store::rows::Shape;

/// Those that a file may begin with, in place of a statement.
pub fn makes_generators(name: &str) -> bool {
    let gap = [
        "Group",
        "GroupWithGenerators",
        "GroupByGenerators",
        "rec",
        "PermList",
        "ImmutableMatrix",
        "NewMatrix",
    ];
    gap.contains(&name) || is_magma(name)
}

/// Those by which GAP prints a group without its generators.
pub fn names_a_group(name: &str) -> bool {
    ["GL", "SL", "Sp", "GU", "SU", "GO", "SO", "Omega", "SymmetricGroup", "AlternatingGroup"].contains(&name)
}

pub fn is_magma(name: &str) -> bool {
    ["PermutationGroup", "MatrixGroup", "sub", "Matrix", "CambridgeMatrix", "Sym"].contains(&name)
}

/// Those that leave the generators among their arguments as they are, and give nothing that could become one.
pub fn is_remark(name: &str) -> bool {
    let names =
        ["SetSize", "SetOrder", "SetName", "Size", "Order", "Print", "Display", "View", "LoadPackage"];
    let conversions = ["MakeImmutable", "ConvertToMatrixRep", "ConvertToMatrixRepNC"];
    names.contains(&name) || conversions.contains(&name) || name.starts_with("SetIs")
}

/// What a name means that the file has given no value.
pub fn constant(name: &str) -> Option<Term> {
    match name {
        "Integers" | "Rationals" | "Cyclotomics" => Some(Term::Ring(EntryRing::Cyclotomics(1))),
        "GaussianRationals" | "GaussianIntegers" => Some(Term::Ring(EntryRing::Cyclotomics(4))),
        "true" | "false" | "fail" | "infinity" => Some(Term::Remark),
        _ => (name.starts_with("Is") && name.ends_with("Rep")).then_some(Term::Remark),
    }
}

/// `Z(q)` or `Z(p, k)`.
fn root(arguments: &[Term]) -> Result<Number> {
    let order = match arguments {
        [order] => order.large_integer()?,
        [p, degree] => Term::Scalar(p.number()?.clone().power(degree.integer()?)?).large_integer()?,
        _ => return Err(expected("the size of a field")),
    };
    match u64::try_from(&order) {
        Ok(p @ 0x1_0000_0000..) if is_prime(p) => Number::residue(&least_primitive_root(p).into(), &order),
        _ => FieldElement::root(order.try_into().unwrap_or(i64::MAX)).map(Number::Element),
    }
}

/// A field may be given by its size.
fn ring(term: &Term) -> Result<EntryRing> {
    if let Term::Ring(ring) = term { Ok(ring.clone()) } else { field(std::slice::from_ref(term)) }
}

fn field(size: &[Term]) -> Result<EntryRing> {
    match size {
        [p] if Field::checked(p.large_integer()?.magnitude(), vec![0u8.into()]).is_ok() => residues(p),
        _ => EntryRing::of(&root(size)?),
    }
}

pub fn residues(modulus: &Term) -> Result<EntryRing> {
    EntryRing::of(&Number::residue(&1.into(), &modulus.large_integer()?)?)
}

fn number(name: &str, arguments: &[Term]) -> Result<Option<Number>> {
    let surd = |x: Surd| Number::of_surds([x]);
    Ok(Some(match (name, arguments) {
        ("Z", size) => root(size)?,
        ("One", [Term::Ring(ring)]) => ring.one()?,
        ("Zero", [Term::Ring(ring)]) => ring.one()?.times(Number::Integer(0))?,
        ("ZmodnZObj" | "ZmodpZObj", [value, n]) => {
            Number::residue(&value.large_integer()?, &n.large_integer()?)?
        }
        ("E", [order]) => surd(Surd::root_of_unity(order.positive()? as u64)?),
        ("Sqrt" | "ER", [n]) => surd(Surd::square_root(n.integer()?)?),
        ("EI", [n]) => surd(Surd::square_root(-(n.positive()? as i64))?),
        ("EB", [n]) if n.positive()? % 2 == 1 => {
            let n = n.integer()?;
            let root = surd(Surd::square_root(if n % 4 == 1 { n } else { -n })?);
            root.plus(Number::Integer(-1))?.times(Number::Integer(2).reciprocal()?)?
        }
        _ => return Ok(None),
    }))
}

pub fn function(name: &str, arguments: Box<[Term]>) -> Result<Term> {
    if let Some(number) = number(name, &arguments)? {
        return Ok(Term::Scalar(number));
    }
    Ok(match (name, &*arguments) {
        ("GF" | "FiniteField" | "GaloisField", size) => Term::Ring(field(size)?),
        ("Integers" | "IntegerRing" | "Rationals" | "RationalField", []) => {
            Term::Ring(EntryRing::Cyclotomics(1))
        }
        ("Integers" | "IntegerRing" | "ZmodnZ" | "ZmodpZ", [n]) => Term::Ring(residues(n)?),
        ("CF" | "CyclotomicField", [order]) => Term::Ring(EntryRing::Cyclotomics(order.positive()? as u32)),
        ("PermList", [images]) => Term::made(images.permutation()?),
        ("Sym" | "SymmetricGroup", [degree]) => Term::Permutations(degree.positive()? as u32),
        ("Group" | "GroupWithGenerators" | "GroupByGenerators", [_, ..]) => group(arguments)?,
        ("GL" | "SL" | "GeneralLinearGroup", [dimension, over])
        | ("MatrixAlgebra" | "MatrixRing", [over, dimension]) => {
            Term::Matrices(dimension.positive()? as u32, ring(over)?)
        }
        ("CambridgeMatrix", [mode, Term::Ring(EntryRing::Field(root)), dimension, entries]) => {
            Term::made(cambridge_matrix(mode.integer()?, *root, dimension.positive()?, entries.list()?)?)
        }
        ("ImmutableMatrix", [over, rows] | [over, rows, Term::Remark])
        | ("NewMatrix", [Term::Remark, over, _, rows]) => Term::made(gap_matrix(&ring(over)?, rows)?),
        ("Matrix", [Term::Remark, Term::Ring(ring), rest @ ..] | [Term::Ring(ring), rest @ ..]) => {
            Term::made(match rest {
                [rows] => matrix(ring, &rows.rows().ok_or_else(|| expected("a list of rows"))?)?,
                [entries @ Term::List(_), columns] | [columns, entries] => {
                    entries.matrix(columns.positive()?, ring)?
                }
                [rows, columns, entries] => {
                    entries.matrix_of_shape((rows.positive()?, columns.positive()?), ring)?
                }
                _ => return Err(expected("Matrix(ring, rows, columns, entries)")),
            })
        }
        ("Matrix", [rows]) => Term::made(rows.generator()?),
        _ => {
            return Err(Error::Input(format!(
                "this call of {name:.40} is not read: a file of generators is parsed, and never run"
            )));
        }
    })
}

/// From generators, or from a list of them and perhaps the identity.
pub fn group(arguments: Box<[Term]>) -> Result<Term> {
    let list = match &*arguments {
        [Term::List(none), identity] if none.is_empty() => identity,
        [list @ Term::List(_), _] if list.rows().is_none() => list,
        [one] => one,
        _ => return Ok(Term::Group(arguments)),
    };
    Ok(Term::Group(match list.object()? {
        Object::List(all) => all.into_iter().map(Term::made).collect(),
        one => [Term::made(one)].into(),
    }))
}

/// Unlike Magma, GAP does not take integers into a finite ring.
fn gap_matrix(ring: &EntryRing, rows: &Term) -> Result<Object> {
    let rows = rows.rows().ok_or_else(|| expected("a list of rows"))?;
    let is_finite = |ring: &EntryRing| !matches!(ring, EntryRing::Cyclotomics(_));
    if is_finite(ring) != is_finite(&ring_of(&rows)?) {
        return Err(expected("entries that lie in the ring of the matrix"));
    }
    matrix(ring, &rows)
}

/// Magma's `name<parameters | generators>`, where a list of generators may stand for one.
pub fn constructor(name: &str, parameters: &[Term], generators: &[Term]) -> Result<Term> {
    let parent = match (name, parameters) {
        ("PermutationGroup", [degree]) => Term::Permutations(degree.positive()? as u32),
        ("MatrixGroup", [dimension, over]) => Term::Matrices(dimension.positive()? as u32, ring(over)?),
        ("sub", [parent @ (Term::Permutations(_) | Term::Matrices(..))]) => parent.clone(),
        _ => {
            return Err(expected(
                "PermutationGroup<degree | ...>, MatrixGroup<dimension, field | ...> or sub<Sym or GL | ...>",
            ));
        }
    };
    let is_several = |x: &Term| match (&parent, x.list()) {
        (_, Ok([Term::Made(_), ..])) => true,
        (Term::Matrices(n, _), Ok([Term::List(first), ..])) => {
            x.rows().is_none() || (*n > 1 && first.len() == (*n as usize).pow(2))
        }
        (_, items) => matches!(items, Ok([Term::List(_), ..])),
    };
    let mut all = Vec::new();
    for x in generators {
        for x in if is_several(x) { x.list()? } else { std::slice::from_ref(x) } {
            all.push(coerced(&parent, x)?);
        }
    }
    if all.is_empty() {
        return Err(expected("at least one generator"));
    }
    Ok(Term::Group(all.into()))
}

/// Magma's `parent ! x`.
pub fn coerced(parent: &Term, x: &Term) -> Result<Term> {
    match (parent, x) {
        (Term::Permutations(n), Term::List(images)) if images.len() == *n as usize => {
            x.permutation().map(Term::made)
        }
        (Term::Permutations(n), Term::Made(made)) if matches!(&**made, Object::Permutation(p) if p.degree() <= (*n).into()) => {
            Ok(x.clone())
        }
        (Term::Permutations(n), _) => Err(expected(&format!("a permutation of {n} points"))),
        (Term::Matrices(n, ring), Term::Made(made)) if ring.holds(*n as usize, made) => Ok(x.clone()),
        (Term::Matrices(n, _), Term::Made(_)) => {
            Err(expected(&format!("a {n}x{n} matrix over the given field")))
        }
        (Term::Matrices(n, ring), _) => x.matrix_of_shape((*n as usize, *n as usize), ring).map(Term::made),
        (Term::Ring(ring), _) => x.number()?.clone().beside(&ring.one()?).map(Term::Scalar),
        _ => Err(expected("a ring, Sym or GL before \"!\"")),
    }
}

/// The entries are numbered as in the MeatAxe: strings of digits in mode 1, and integers in mode 3.
fn cambridge_matrix(mode: i64, root: FieldElement, dimension: usize, items: &[Term]) -> Result<Object> {
    fn digits(item: &Term) -> impl Iterator<Item = i64> {
        let text = if let Term::Text(text) = item { &**text } else { &[] };
        text.iter().filter(|byte| !byte.is_ascii_whitespace()).map(|&byte| i64::from(byte) - i64::from(b'0'))
    }
    let order = root.order();
    let entries = || -> Result<Box<dyn Iterator<Item = i64>>> {
        match mode {
            1 if order < 10 && items.iter().all(|item| matches!(item, Term::Text(_))) => {
                Ok(Box::new(items.iter().flat_map(digits)))
            }
            3 => Ok(Box::new(items.iter().map(|item| item.integer().unwrap_or(-1)))),
            _ => Err(expected("a CambridgeMatrix of type 1, with strings and q < 10, or of type 3")),
        }
    };
    let found = entries()?.count();
    if found != dimension * dimension {
        return Err(expected(&format!("the entries of a {dimension}x{dimension} matrix, but found {found}")));
    }
    if !entries()?.all(|entry| (0..order as i64).contains(&entry)) {
        return Err(expected(&format!("entries from 0 to {}", order - 1)));
    }
    let (shape, mut entries) =
        (Shape::new(Field::conway(order)?, dimension as u64, dimension as u64)?, entries()?);
    let fill = |row: &mut [u64]| {
        row.iter_mut().zip(&mut entries).for_each(|(place, entry)| *place = entry as u64);
        Ok(())
    };
    shape.collect(fill).map(Object::Matrix)
}
