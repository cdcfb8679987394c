//! Exact arithmetic for primes above 256, of any size.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rand::Rng as _;

use super::Arithmetic;
use crate::runtime::Rng;

/// GF(p) for `p < 2^64`, a word to an entry.
#[derive(Debug, PartialEq)]
pub struct Words(pub(super) u64);

impl Words {
    /// The prime if it is below 2^31, so that a sum of two elements fits in 32 bits; otherwise `None`.
    pub fn narrow(&self) -> Option<u32> {
        (self.0 < 1 << 31).then_some(self.0 as u32)
    }

    /// The sum of the products of the `pairs` modulo the prime, which is reduced only once, at the end.
    pub fn sum_of_products<'a>(&self, pairs: impl Iterator<Item = (&'a u64, &'a u64)>) -> u64 {
        let (sum, carries) = pairs.fold((0u128, 0u64), |(sum, carries), (&a, &b)| {
            let (sum, carry) = sum.overflowing_add(u128::from(a) * u128::from(b));
            (sum, carries + u64::from(carry))
        });
        let p = u128::from(self.0);
        match u64::try_from(sum) {
            Ok(sum) if carries == 0 => sum % self.0,
            _ if carries == 0 => (sum % p) as u64,
            _ => ((((u128::from(carries) << 64 | sum >> 64) % p) << 64 | u128::from(sum as u64)) % p) as u64,
        }
    }
}

impl Arithmetic for Words {
    type Scalar = u64;

    fn characteristic(&self) -> BigUint {
        self.0.into()
    }

    fn scalar(&self, value: &BigUint) -> u64 {
        (value % self.0).to_u64().unwrap_or_default()
    }

    fn random(&self, rng: &mut Rng) -> u64 {
        rng.random_range(0..self.0)
    }

    #[inline]
    fn mul_add(&self, a: &u64, b: &u64, c: &u64) -> u64 {
        if self.0 <= u32::MAX.into() {
            return (a + b * c) % self.0;
        }
        ((u128::from(*a) + u128::from(*b) * u128::from(*c)) % u128::from(self.0)) as u64
    }

    fn neg(&self, a: &u64) -> u64 {
        if *a == 0 { 0 } else { self.0 - a }
    }

    fn inv(&self, a: &u64) -> u64 {
        // Euclid's algorithm, keeping the factor of `a` in each remainder.
        let (mut remainders, mut factors) = ((self.0, *a), (0i128, 1i128));
        while remainders.1 > 1 {
            let quotient = remainders.0 / remainders.1;
            remainders = (remainders.1, remainders.0 - quotient * remainders.1);
            factors = (factors.1, factors.0 - i128::from(quotient) * factors.1);
        }
        (if factors.1 < 0 { factors.1 + i128::from(self.0) } else { factors.1 }) as u64
    }

    fn row_words(&self, len: usize) -> usize {
        len
    }

    fn get(&self, row: &[u64], index: usize) -> u64 {
        row[index]
    }

    fn set(&self, row: &mut [u64], index: usize, value: &u64) {
        row[index] = *value;
    }

    fn leading(&self, row: &[u64]) -> Option<usize> {
        row.iter().position(|&entry| entry != 0)
    }

    /// Shoup's method: one quotient for the factor spares that for each entry, and the loop has vector instructions.
    #[inline(always)]
    fn add_multiple(&self, row: &mut [u64], other: &[u64], factor: &u64) {
        match self.narrow() {
            _ if *factor == 0 => {}
            Some(p) => {
                let (quotient, below) =
                    ((factor << 32) / self.0, |value: u32| value.min(value.wrapping_sub(p)));
                for (entry, &other) in row.iter_mut().zip(other) {
                    let multiple = ((u64::from(other as u32) * u64::from(quotient as u32)) >> 32) as u32;
                    let product = below(
                        (other as u32).wrapping_mul(*factor as u32).wrapping_sub(multiple.wrapping_mul(p)),
                    );
                    *entry = below(product.wrapping_add(*entry as u32)).into();
                }
            }
            None => row
                .iter_mut()
                .zip(other)
                .for_each(|(entry, other)| *entry = self.mul_add(entry, factor, other)),
        }
    }

    fn dot(&self, row: &[u64], other: &[u64]) -> u64 {
        self.sum_of_products(row.iter().zip(other))
    }

    fn scale(&self, row: &mut [u64], factor: &u64) {
        for entry in row {
            *entry = self.mul(entry, factor);
        }
    }
}

/// GF(p) for `p > 2^64`, several words to an entry, the lowest one first.
#[derive(Debug, PartialEq)]
pub struct Limbs {
    p: BigUint,
    limbs: usize,
}

impl Limbs {
    pub(super) fn new(p: BigUint) -> Self {
        Self { limbs: p.iter_u64_digits().len(), p }
    }
}

impl Arithmetic for Limbs {
    type Scalar = BigUint;

    fn characteristic(&self) -> BigUint {
        self.p.clone()
    }

    fn scalar(&self, value: &BigUint) -> BigUint {
        value % &self.p
    }

    fn random(&self, rng: &mut Rng) -> BigUint {
        BigUint::new((0..2 * self.limbs + 2).map(|_| rng.random()).collect()) % &self.p
    }

    fn mul_add(&self, a: &BigUint, b: &BigUint, c: &BigUint) -> BigUint {
        (a + b * c) % &self.p
    }

    fn neg(&self, a: &BigUint) -> BigUint {
        (&self.p - a) % &self.p
    }

    fn inv(&self, a: &BigUint) -> BigUint {
        a.modinv(&self.p).unwrap_or_default()
    }

    fn row_words(&self, len: usize) -> usize {
        len * self.limbs
    }

    fn get(&self, row: &[u64], index: usize) -> BigUint {
        let limbs = &row[index * self.limbs..][..self.limbs];
        BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
    }

    fn set(&self, row: &mut [u64], index: usize, value: &BigUint) {
        let mut digits = value.iter_u64_digits();
        row[index * self.limbs..][..self.limbs].fill_with(|| digits.next().unwrap_or(0));
    }

    fn leading(&self, row: &[u64]) -> Option<usize> {
        row.iter().position(|&limb| limb != 0).map(|limb| limb / self.limbs)
    }

    fn add_multiple(&self, row: &mut [u64], other: &[u64], factor: &BigUint) {
        if *factor != BigUint::ZERO {
            for i in 0..row.len() / self.limbs {
                self.set(row, i, &self.mul_add(&self.get(row, i), factor, &self.get(other, i)));
            }
        }
    }

    fn scale(&self, row: &mut [u64], factor: &BigUint) {
        for i in 0..row.len() / self.limbs {
            self.set(row, i, &self.mul(&self.get(row, i), factor));
        }
    }
}
