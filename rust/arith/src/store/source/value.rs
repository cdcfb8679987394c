//! What an expression stands for, and the permutations and matrices that come of it.

use num_bigint::BigInt;

use super::matrix::{EntryRing, matrix, ring_of};
use super::number::Number;
use crate::perm::Draft;
use crate::runtime::{self, Error, Result};
use crate::store::Object;

/// Two generators of dimension 8000 fit, or of degree 6 * 10^7. They take 3 GiB on the way.
const MOST_ENTRIES: usize = 1 << 27;

/// Counts the entries that a file makes, copies included, since a short text can stand for very many.
#[derive(Default)]
pub struct Allowance(usize);

impl Allowance {
    pub fn spend(&mut self, entries: usize) -> Result<()> {
        self.0 = self.0.saturating_add(entries);
        if self.0 > MOST_ENTRIES {
            return Err(Error::Input(format!(
                "a GAP or Magma file may hold at most 2^{} entries; a MeatAxe file has no such limit",
                MOST_ENTRIES.ilog2()
            )));
        }
        Ok(())
    }
}

#[derive(Clone)]
pub enum Term {
    Scalar(Number),
    Text(Box<[u8]>),
    List(Box<[Term]>),
    Ring(EntryRing),
    /// Magma's `GL(n, F)` and the like, which turn a list into a matrix.
    Matrices(u32, EntryRing),
    /// Magma's `Sym(n)`, which turns a list into a permutation.
    Permutations(u32),
    Made(Box<Object>),
    Group(Box<[Term]>),
    /// One without generators.
    Record,
    /// A truth value or the like, which has no bearing on the generators.
    Remark,
}

pub fn expected(what: &str) -> Error {
    Error::Input(format!("expected {what}"))
}

impl Term {
    pub fn of_integer(number: i64) -> Self {
        Self::Scalar(Number::Integer(number))
    }

    pub fn made(object: Object) -> Self {
        Self::Made(object.into())
    }

    pub fn integer(&self) -> Result<i64> {
        if let Self::Scalar(Number::Integer(number)) = self {
            return Ok(*number);
        }
        self.large_integer()?.try_into().map_err(|_| expected("an integer below 2^63"))
    }

    pub fn large_integer(&self) -> Result<BigInt> {
        self.number()?.as_integer().ok_or_else(|| expected("an integer"))
    }

    pub fn number(&self) -> Result<&Number> {
        if let Self::Scalar(number) = self { Ok(number) } else { Err(expected("a number")) }
    }

    /// A point, a degree or a dimension.
    pub fn positive(&self) -> Result<usize> {
        let number = self.integer()?;
        let fits = u32::try_from(number).is_ok_and(|number| number > 0);
        fits.then_some(number as usize)
            .ok_or_else(|| expected(&format!("a number from 1 to 2^32 - 1, but found {number}")))
    }

    pub fn list(&self) -> Result<&[Self]> {
        if let Self::List(items) = self { Ok(items) } else { Err(expected("a list")) }
    }

    /// The entries in it, and how deep its lists go.
    pub fn extent(&self) -> (usize, usize) {
        match self {
            Self::List(items) | Self::Group(items) => items
                .iter()
                .map(Self::extent)
                .fold((1, 1), |all, item| (all.0 + item.0, all.1.max(item.1 + 1))),
            Self::Text(text) => (1 + text.len(), 0),
            Self::Scalar(number) => (number.extent(), 0),
            Self::Made(object) => match &**object {
                Object::Integers(rows) | Object::Residues(_, rows) => (rows.iter().map(Vec::len).sum(), 0),
                Object::Cyclotomics(rows) => (rows.iter().flatten().map(|sum| 1 + 4 * sum.len()).sum(), 0),
                _ => (1, 0),
            },
            _ => (1, 0),
        }
    }

    /// Whether the first number in it is.
    pub fn is_in_finite_ring(&self) -> bool {
        match self {
            Self::Scalar(number) => number.is_in_finite_ring(),
            Self::List(items) => items.first().is_some_and(Self::is_in_finite_ring),
            _ => false,
        }
    }

    pub fn scale(&mut self, factor: &Number) -> Result<()> {
        match self {
            Self::Scalar(scalar) => scalar.clone().times(factor.clone()).map(|product| *scalar = product),
            Self::List(items) => {
                runtime::checkpoint();
                items.iter_mut().try_for_each(|item| item.scale(factor))
            }
            _ => Err(only_scalars()),
        }
    }

    /// A permutation, a matrix, or a list of those.
    pub fn object(&self) -> Result<Object> {
        match self {
            Self::List(items) if self.rows().is_none() && !items.is_empty() => generators(items),
            Self::Group(items) => generators(items),
            _ => self.generator(),
        }
    }

    pub fn rows(&self) -> Option<Vec<&[Self]>> {
        let rows: Vec<_> = self.list().ok()?.iter().map(|row| row.list().ok()).collect::<Option<_>>()?;
        matches!(rows.first()?.first()?, Self::Scalar(_)).then_some(rows)
    }

    pub fn generator(&self) -> Result<Object> {
        if let Self::Made(object) = self {
            return Ok((**object).clone());
        }
        let rows = self.rows().ok_or_else(|| expected("a permutation or a matrix"))?;
        matrix(&ring_of(&rows)?, &rows)
    }

    /// A list of rows of this length, or of all their entries.
    pub fn matrix(&self, columns: usize, ring: &EntryRing) -> Result<Object> {
        let (items, rows) = (self.list()?, self.rows());
        let rows = rows.unwrap_or_else(|| items.chunks(columns).collect());
        if rows.first().is_none_or(|row| row.len() != columns) {
            return Err(expected(&format!("the entries of a matrix with {columns} columns")));
        }
        matrix(ring, &rows)
    }

    /// Likewise with this number of rows.
    pub fn matrix_of_shape(&self, (rows, columns): (usize, usize), ring: &EntryRing) -> Result<Object> {
        if self.rows().map_or(self.list()?.len() != rows * columns, |found| found.len() != rows) {
            return Err(expected(&format!("the entries of a {rows}x{columns} matrix")));
        }
        self.matrix(columns, ring)
    }

    /// The permutation with this list of images.
    pub fn permutation(&self) -> Result<Object> {
        let images = self.list()?;
        permutation(images.len(), |point| images[point].positive())
    }
}

pub fn only_scalars() -> Error {
    Error::input(
        "this product is not read: a file is never run, so only a number may be a factor or have a power",
    )
}

fn generators(items: &[Term]) -> Result<Object> {
    items.iter().map(Term::generator).collect::<Result<_>>().map(Object::List)
}

/// `image` takes points from 0, and gives them from 1.
fn permutation(degree: usize, image: impl Fn(usize) -> Result<usize>) -> Result<Object> {
    let draft = Draft::new(degree.max(1) as u64)?;
    draft.fill(|first, images| {
        let mut places = (first as usize..degree).zip(images);
        places.try_for_each(|(point, place)| image(point).map(|image| *place = image as u64 - 1))
    })?;
    draft.checked().map(Object::Permutation)
}

/// The product of disjoint cycles.
pub fn from_cycles(cycles: &[Box<[Term]>], allowance: &mut Allowance) -> Result<Object> {
    let degree =
        cycles.iter().flatten().try_fold(0, |most, point| point.positive().map(|point| point.max(most)))?;
    allowance.spend(degree)?;
    let mut images = runtime::Buffer::<u32>::zeroed(degree, "a permutation");
    for cycle in cycles {
        for (point, image) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            let point = point.positive()?;
            if std::mem::replace(&mut images[point - 1], image.positive()? as u32) != 0 {
                return Err(Error::Input(format!("not a permutation: its cycles repeat the point {point}")));
            }
        }
    }
    permutation(degree, |point| Ok(if images[point] == 0 { point + 1 } else { images[point] as usize }))
}
