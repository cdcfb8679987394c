//! Matrices of cyclotomic numbers, as exact matrices over one field.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Ring, RingMatrix};
use crate::field::prime_factors;
use crate::runtime::{self, Error, Result};

/// Arithmetic in a larger field is hopeless.
const LARGEST_CONDUCTOR: usize = 1 << 16;

pub struct Cyclotomic {
    /// The coefficients of the powers of a root of unity whose order is the length of this list.
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

/// The coefficients of the `n`-th cyclotomic polynomial below the leading one, by Möbius inversion in power series.
fn cyclotomic_polynomial(n: usize) -> Vec<BigInt> {
    if n == 1 {
        return vec![-BigInt::one()];
    }
    let primes = Vec::from_iter(prime_factors(n as u64).into_iter().map(|p| p as usize));
    let degree = primes.iter().fold(n, |degree, p| degree / p * (p - 1));
    let mut series = Vec::from_iter((0..degree).map(|i| BigInt::from(u8::from(i == 0))));
    for subset in 0..1usize << primes.len() {
        let step = (0..primes.len()).filter(|i| subset >> i & 1 == 1).fold(n, |step, i| step / primes[i]);
        if subset.count_ones() % 2 == 0 {
            (step..degree).rev().for_each(|i| series[i] = &series[i] - &series[i - step]);
        } else {
            (step..degree).for_each(|i| series[i] = &series[i] + &series[i - step]);
        }
    }
    series
}

impl Cyclotomic {
    /// The coefficients of `denominator` times the number, in the field of this `conductor` and `polynomial`.
    fn coefficients(&self, denominator: &BigInt, conductor: usize, polynomial: &[BigInt]) -> Vec<BigInt> {
        runtime::checkpoint();
        let (mut all, scale) = (vec![BigInt::ZERO; conductor], denominator / &self.denominator);
        let places = all.iter_mut().step_by(conductor / self.numerators.len());
        places.zip(&self.numerators).for_each(|(place, numerator)| *place = numerator * &scale);
        while all.len() > polynomial.len() {
            let top = all.pop().expect("the list is not empty");
            if !top.is_zero() {
                all.iter_mut()
                    .rev()
                    .zip(polynomial.iter().rev())
                    .for_each(|(entry, coefficient)| *entry -= &top * coefficient);
            }
        }
        all
    }
}

/// Each of `matrices`, which are lists of rows, over the least cyclotomic field that is seen to hold them all.
/// Fails if one is empty or ragged, has a denominator zero, or if that field is too large.
pub fn over_cyclotomic_field(matrices: &[Vec<Vec<Cyclotomic>>]) -> Result<Vec<RingMatrix>> {
    let mut conductor = 1usize;
    for entry in matrices.iter().flatten().flatten() {
        conductor = conductor.lcm(&entry.numerators.len());
        if conductor == 0 || entry.denominator.is_zero() {
            return Err(Error::input("a cyclotomic needs a coefficient, and a denominator that is not zero"));
        } else if conductor > LARGEST_CONDUCTOR {
            return Err(Error::OutOfReach(format!("a field of conductor {conductor} is out of reach")));
        }
    }
    let polynomial = cyclotomic_polynomial(conductor);
    let ring = Arc::new(Ring::number_field(&polynomial)?);
    let exact = |rows: &Vec<Vec<Cyclotomic>>| {
        let columns = rows.first().map_or(0, Vec::len);
        if rows.iter().any(|row| row.len() != columns) {
            return Err(Error::input("the rows of a matrix differ in length"));
        }
        let denominator = rows.iter().flatten().fold(BigInt::one(), |all, entry| all.lcm(&entry.denominator));
        let numerators =
            rows.iter().flatten().flat_map(|entry| entry.coefficients(&denominator, conductor, &polynomial));
        RingMatrix::new(&ring, columns, numerators.collect(), denominator)
    };
    matrices.iter().map(exact).collect()
}
