//! What a file holds, whatever its format.

use num_bigint::{BigInt, BigUint};

use super::Surd;
use crate::linear::Matrix;
use crate::perm::Permutation;
use crate::runtime::{Error, Result};

/// The permutations or matrices that a file holds.
#[derive(Clone)]
pub enum Object {
    Permutation(Permutation),
    Matrix(Matrix),
    /// The rows of an integer matrix. This and the next two are only ever read.
    Integers(Vec<Vec<BigInt>>),
    /// A modulus that is not prime, and the rows.
    Residues(BigUint, Vec<Vec<BigInt>>),
    /// The rows, with each entry as a sum.
    Cyclotomics(Vec<Vec<Vec<Surd>>>),
    /// Of any of the others.
    List(Vec<Object>),
}

impl Object {
    /// What an entry of an integer matrix takes, with the block of its digits.
    pub(super) const INTEGER_BYTES: usize = 64;

    /// One object as itself, and several as one list.
    pub(super) fn of_several(mut all: Vec<Self>) -> Self {
        if all.len() == 1 {
            return all.remove(0);
        }
        let items = |object| if let Self::List(items) = object { items } else { vec![object] };
        Self::List(all.into_iter().flat_map(items).collect())
    }

    pub(super) fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { std::slice::from_ref(self) }
    }

    /// One permutation as itself, and several as a list.
    pub(super) fn of_permutations(count: u64, read: impl FnMut(u64) -> Result<Permutation>) -> Result<Self> {
        let all = (0..count).map(read).map(|read| read.map(Self::Permutation));
        all.collect::<Result<_>>().map(Self::of_several)
    }

    /// The permutations of a MeatAxe file, and the degree that they are written with.
    pub(super) fn permutations(&self) -> Result<(Vec<&Permutation>, u64)> {
        let all =
            self.items().iter().map(|item| if let Self::Permutation(p) = item { Some(p) } else { None });
        let all: Vec<_> =
            all.collect::<Option<_>>().filter(|all: &Vec<_>| !all.is_empty()).ok_or_else(|| {
                Error::input(
                    "a MeatAxe file holds one matrix over a finite field, or one or more permutations",
                )
            })?;
        let degree = all.iter().map(|p| p.degree()).fold(1, u64::max);
        Ok((all, degree))
    }
}
