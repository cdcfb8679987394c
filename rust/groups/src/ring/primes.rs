//! The choice of a prime of a number field, and reduction at it where the entries have to be scaled first.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Ring, RingMatrix};
use crate::field::{Field, is_prime};
use crate::linear::Matrix;
use crate::runtime::{self, Error, Result};

/// A root is found by trying all residues, and those multiply in a word.
const LARGEST_PRIME: u64 = 1 << 31;

impl Ring {
    /// The coefficients of the polynomial, from the leading one down.
    fn polynomial(&self) -> Vec<BigInt> {
        let lower = self.overflow().into_iter().rev().map(|coefficient| -coefficient);
        std::iter::once(BigInt::one()).chain(lower).collect()
    }

    /// The polynomial and its derivative at `root`, modulo `modulus`.
    fn value_and_slope(&self, root: &BigInt, modulus: &BigInt) -> (BigInt, BigInt) {
        let horner = |(value, slope): (BigInt, BigInt), coefficient: BigInt| {
            ((&value * root + coefficient).mod_floor(modulus), (slope * root + value).mod_floor(modulus))
        };
        self.polynomial().into_iter().fold((BigInt::ZERO, BigInt::ZERO), horner)
    }

    pub(super) fn has_simple_root(&self, p: &BigUint, root: &BigUint) -> bool {
        let (value, slope) = self.value_and_slope(&root.clone().into(), &p.clone().into());
        value.is_zero() && !slope.is_zero()
    }

    /// The least odd prime from `least` on that does not divide `denominator` and at which the polynomial has a
    /// simple root, with the least such root. Reduction there is injective on a finite group.
    /// Primes for which `may_split` is false are skipped. Fails if there is none below 2^31.
    pub fn suitable_prime(
        &self,
        denominator: &BigUint,
        least: u64,
        may_split: impl Fn(u64) -> bool,
    ) -> Result<[u64; 2]> {
        if denominator.is_zero() || !self.characteristic().is_zero() {
            return Err(Error::input(
                "a prime is chosen for a number field, and a denominator that is not zero",
            ));
        }
        let polynomial = self.polynomial();
        for p in least.max(3)..LARGEST_PRIME {
            runtime::progress("looking for a suitable prime", p, None);
            if !may_split(p) || !is_prime(p) || (denominator % p).is_zero() {
                continue;
            }
            let residue = |coefficient: &BigInt| {
                u64::try_from(coefficient.mod_floor(&p.into())).expect("it is below p")
            };
            let residues = Vec::from_iter(polynomial.iter().map(residue));
            let is_root = |&root: &u64| {
                if root % 1024 == 0 {
                    runtime::checkpoint();
                }
                residues.iter().fold(0, |value, coefficient| (value * root + coefficient) % p) == 0
            };
            if let Some(root) =
                (0..p).filter(is_root).find(|&root| self.has_simple_root(&p.into(), &root.into()))
            {
                return Ok([p, root]);
            }
        }
        Err(Error::OutOfReach("no suitable prime lies below 2^31".into()))
    }

    /// The root modulo the power `modulus` of a prime that lies over a simple root modulo that prime, by Newton's method.
    fn lifted_root(&self, mut root: BigInt, modulus: &BigInt) -> BigInt {
        loop {
            let (value, slope) = self.value_and_slope(&root, modulus);
            if value.is_zero() {
                return root;
            }
            root = (root - value * slope.modinv(modulus).expect("the root is simple")).mod_floor(modulus);
        }
    }
}

impl RingMatrix {
    /// Cuts the entries into rows of `width`, and gives a basis of the image of their span, in the shape of `self`.
    /// Over the `p`-adic integers each row is divided by as much of `p` as it allows, so the dimension stays.
    pub(super) fn reduced_span(&self, width: usize, field: &Field, root: &BigUint) -> Result<Matrix> {
        let (ring, numerators, p) = (self.ring(), self.numerators(), BigInt::from(field.characteristic()));
        let bits = |numbers: &[BigInt]| numbers.iter().map(BigInt::bits).max().unwrap_or(0) as usize;
        // By Hadamard's inequality, no higher power of `p` divides the norm of a minor that is not zero.
        let (degree, rows) = (ring.degree(), self.rows() * self.columns() / width);
        let highest = degree
            * rows
            * (bits(&numerators) + degree * (bits(&ring.polynomial()) + 2) + rows.ilog2() as usize + 1);
        let mut precision = 2;
        while precision <= 2 * highest {
            let modulus = p.pow(precision as u32);
            let root = ring.lifted_root(root.clone().into(), &modulus);
            let entry = |coefficients: &[BigInt]| {
                coefficients
                    .iter()
                    .rev()
                    .fold(BigInt::ZERO, |sum, coefficient| (sum * &root + coefficient).mod_floor(&modulus))
            };
            let row = |row: &[BigInt]| row.chunks_exact(degree).map(entry).collect();
            if let Some(basis) =
                saturated(numerators.chunks_exact(width * degree).map(row).collect(), &p, modulus.clone())
            {
                return Ok(Matrix::from_entries(field, self.columns(), &basis));
            }
            precision *= 2;
        }
        Err(Error::input("the rows must be independent"))
    }
}

/// The entries modulo `p` of a basis of the pure sublattice that `rows` span. They are known modulo the power
/// `modulus` of `p`, and `None` means that this is too little.
fn saturated(mut rows: Vec<Vec<BigInt>>, p: &BigInt, mut modulus: BigInt) -> Option<Vec<BigUint>> {
    let mut basis = Vec::new();
    while let Some(mut row) = rows.pop() {
        runtime::checkpoint();
        let content = row.iter().fold(modulus.clone(), |content, entry| content.gcd(entry));
        modulus /= &content;
        row.iter_mut().for_each(|entry| *entry /= &content);
        let pivot = row.iter().position(|entry| !entry.is_multiple_of(p))?;
        let inverse = row[pivot].modinv(&modulus)?;
        for other in &mut rows {
            let factor = &other[pivot] * &inverse % &modulus;
            other
                .iter_mut()
                .zip(&row)
                .for_each(|(entry, own)| *entry = (&*entry - &factor * own).mod_floor(&modulus));
        }
        basis.extend(row.iter().map(|entry| (entry % p).into_parts().1));
    }
    Some(basis)
}
