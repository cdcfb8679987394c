//! Inverses of exact matrices: modulo `n` by elimination, and over a number field by Newton's iteration
//! from the inverse modulo a prime, since elimination there makes the entries swell.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use rand::Rng as _;

use super::RingMatrix;
use crate::field::{Field, is_prime};
use crate::linear::Matrix;
use crate::runtime::{self, Result, Rng};

/// A determinant of a million bits is divisible by so many random primes with probability below 2^-80.
const PRIMES_TRIED: usize = 8;

impl RingMatrix {
    /// `None` unless the matrix is square and invertible. An inverse has been checked.
    pub fn inverse(&self, rng: &mut Rng) -> Result<Option<Self>> {
        if self.rows() != self.columns() {
            return Ok(None);
        } else if !self.ring().characteristic().is_zero() {
            return self.inverse_of_residues();
        }
        let integral = self.with_numerators(self.numerators(), BigInt::one())?;
        for _ in 0..PRIMES_TRIED {
            let p = std::iter::repeat_with(|| rng.random_range(1 << 30..1 << 31)).find(|&p| is_prime(p));
            let p = p.expect("the candidates never end");
            if let Some(start) = integral.inverse_modulo(p)? {
                return self.lifted_inverse(&integral, start, p.into()).map(Some);
            }
        }
        Ok(None)
    }

    fn with_numerators(&self, numerators: Vec<BigInt>, denominator: BigInt) -> Result<Self> {
        Self::new(self.ring(), self.columns(), numerators, denominator)
    }

    /// For a matrix with no denominator. It is written over GF(p), with a row for each power of `t` times each row.
    fn inverse_modulo(&self, p: u64) -> Result<Option<Self>> {
        let degree = self.ring().degree();
        let (width, modulus) = (self.columns() * degree, BigInt::from(p));
        runtime::require(32 * width * width, "the inverse of a matrix");
        let residues = |all: Vec<BigInt>| -> Vec<u64> {
            all.iter().map(|n| n.mod_floor(&modulus).iter_u64_digits().next().unwrap_or(0)).collect()
        };
        let (overflow, mut entries) = (residues(self.ring().overflow()), Vec::new());
        for row in residues(self.numerators()).chunks_exact_mut(width) {
            for _ in 0..degree {
                runtime::checkpoint();
                entries.extend_from_slice(row);
                for entry in row.chunks_exact_mut(degree) {
                    entry.rotate_right(1);
                    let top = std::mem::take(&mut entry[0]);
                    entry.iter_mut().zip(&overflow).for_each(|(a, b)| *a = (*a + top * b) % p);
                }
            }
        }
        let inverse = Matrix::from_small_entries(&Field::of_prime(p)?, width, &entries).try_inverse();
        let first_rows = inverse.map(|inverse| inverse.rows_at((0..width).step_by(degree)).small_entries());
        first_rows
            .map(|all| self.with_numerators(all.into_iter().map(Into::into).collect(), BigInt::one()))
            .transpose()
    }

    /// `x` is the inverse of `integral`, which is `self` without its denominator, modulo `modulus`.
    fn lifted_inverse(&self, integral: &Self, mut x: Self, mut modulus: BigInt) -> Result<Self> {
        loop {
            if let Some((numerators, denominator)) = fractions(&x.numerators(), &modulus) {
                let scaled = numerators.into_iter().map(|n| n * self.denominator()).collect();
                let guess = self.with_numerators(scaled, denominator)?;
                if self.mul(&guess) == self.identity() {
                    return Ok(guess);
                }
            }
            modulus = &modulus * &modulus;
            let cubic = x.mul(&integral.mul(&x)).numerators();
            let next = x.numerators().into_iter().zip(cubic).map(|(a, b)| (a * 2u8 - b).mod_floor(&modulus));
            x = self.with_numerators(next.collect(), BigInt::one())?;
        }
    }

    /// Gauss-Jordan, with Euclid's algorithm on the rows to make each pivot, since no entry need be a unit.
    fn inverse_of_residues(&self) -> Result<Option<Self>> {
        let (size, n) = (self.columns(), BigInt::from(self.ring().characteristic().clone()));
        let (left, right) = (self.numerators(), self.identity().numerators());
        let mut rows =
            Vec::from_iter(left.chunks(size).zip(right.chunks(size)).map(|(a, b)| [a, b].concat()));
        let subtract = |row: &mut [BigInt], factor: &BigInt, other: &[BigInt]| {
            runtime::checkpoint();
            row.iter_mut().zip(other).for_each(|(a, b)| *a = (&*a - factor * b).mod_floor(&n));
        };
        for column in 0..size {
            let mut pivot = rows.remove(column);
            for row in &mut rows[column..] {
                while !row[column].is_zero() && !pivot[column].gcd(&n).is_one() {
                    let quotient = &pivot[column] / &row[column];
                    subtract(&mut pivot, &quotient, row);
                    std::mem::swap(&mut pivot, row);
                }
            }
            let Some(scale) = pivot[column].modinv(&n) else { return Ok(None) };
            pivot.iter_mut().for_each(|entry| *entry = &*entry * &scale % &n);
            for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
                let factor = row[column].clone();
                subtract(row, &factor, &pivot);
            }
            rows.insert(column, pivot);
        }
        let numerators = rows.into_iter().flat_map(|mut row| row.split_off(size)).collect();
        self.with_numerators(numerators, BigInt::one()).map(Some)
    }
}

/// Small numerators and one small denominator for these residues, by Wang's rational reconstruction.
fn fractions(residues: &[BigInt], modulus: &BigInt) -> Option<(Vec<BigInt>, BigInt)> {
    let half = modulus / 2u8;
    let (bound, mut denominator) = (half.sqrt(), BigInt::one());
    let balanced = |n: BigInt| (n + &half).mod_floor(modulus) - &half;
    for residue in residues {
        runtime::checkpoint();
        let mut remainders = (modulus.clone(), balanced(residue * &denominator).abs());
        let mut factors = (BigInt::ZERO, BigInt::one());
        while remainders.1 > bound {
            let (quotient, remainder) = remainders.0.div_rem(&remainders.1);
            remainders = (remainders.1, remainder);
            factors = (factors.1.clone(), factors.0 - quotient * factors.1);
        }
        denominator *= factors.1.abs();
        if denominator > bound {
            return None;
        }
    }
    Some((residues.iter().map(|residue| balanced(residue * &denominator)).collect(), denominator))
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::ring::Ring;

    #[test]
    fn over_a_number_field_only_dependent_rows_have_no_inverse() {
        let (ring, rng) =
            (Arc::new(Ring::number_field(&[7, -2, 0].map(BigInt::from)).unwrap()), &mut runtime::rng(1));
        for bits in [2, 20, 62] {
            let mut entries =
                Vec::from_iter((0..48).map(|_| BigInt::from(rng.random_range(-(1i64 << bits)..1 << bits))));
            let x = RingMatrix::new(&ring, 4, entries.clone(), 6.into()).unwrap();
            assert_eq!(x.inverse(rng).unwrap().unwrap().mul(&x), x.identity());
            let (first, rest) = entries.split_at_mut(12);
            first.clone_from_slice(&rest[..12]);
            assert_eq!(RingMatrix::new(&ring, 4, entries, 6.into()).unwrap().inverse(rng), Ok(None));
        }
    }

    /// GL(2, Z/12) is GL(2, Z/4) times GL(2, 3).
    #[test]
    fn modulo_twelve_as_many_matrices_have_inverses_as_the_formula_says() {
        let (ring, rng) = (Arc::new(Ring::residues(12u8.into()).unwrap()), &mut runtime::rng(1));
        let is_unit = |&number: &u32| {
            let entries = (0..4).map(|i| (number / 12u32.pow(i) % 12).into()).collect();
            let x = RingMatrix::new(&ring, 2, entries, BigInt::one()).unwrap();
            x.inverse(rng).unwrap().inspect(|inverse| assert_eq!(inverse.mul(&x), x.identity())).is_some()
        };
        assert_eq!((0..12u32.pow(4)).filter(is_unit).count(), 96 * 48);
    }
}
