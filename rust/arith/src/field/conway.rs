//! Conway polynomials, by which GAP and the MeatAxe number the elements of a finite field.
//!
//! That of degree `k` is the least primitive polynomial whose root, raised to the power
//! `(p^k - 1) / (p^d - 1)`, is a root of that of degree `d`, for each divisor `d` of `k`.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use num_bigint::BigUint;
use num_integer::Integer;

use super::primes::{least_primitive_root, power_modulo};
use super::{Field, prime_factors};
use crate::runtime::{self, Error, Result};

/// The readers add and multiply entries in words, with room to spare up to here.
const LARGEST_PRIME: u64 = 1 << 48;
/// Up to here the sums of products in the search fit a word.
const LARGEST_EXTENSION: u64 = 1 << 32;

/// Where the search would take more than some milliseconds, the candidate at which it ends: `p`, the
/// degree and the candidate's number. They come from Frank Lübeck's tables, and are checked when used.
#[rustfmt::skip]
const LATE_CANDIDATES: [(u64, u32, u64); 27] = [
    (2, 18, 5123), (2, 20, 1779), (2, 22, 8033), (2, 24, 124_585), (2, 26, 17875), (2, 27, 5805),
    (2, 28, 8421), (2, 30, 207_023), (2, 32, 33433),
    (3, 14, 32600), (3, 15, 6818), (3, 16, 3860), (3, 18, 74297), (3, 20, 2_054_033),
    (5, 10, 8622), (5, 12, 330_842), (7, 10, 230_282), (11, 6, 54012), (11, 8, 107_978), (13, 6, 8478),
    (13, 8, 231_155), (17, 6, 170_173), (19, 6, 20104), (23, 6, 455_451), (29, 6, 819_600),
    (31, 6, 373_584), (37, 6, 107_043),
];

impl Field {
    /// The field with `order` elements, with the Conway polynomial as its modulus.
    /// Fails with [`Error::Input`] unless `order` is a prime below 2^48 or a prime power of at most 2^32.
    pub fn conway(order: u64) -> Result<Self> {
        static FOUND: Mutex<BTreeMap<u64, Field>> = Mutex::new(BTreeMap::new());
        let found = || FOUND.lock().unwrap_or_else(PoisonError::into_inner);
        let known = found().get(&order).cloned();
        known
            .map_or_else(|| Self::search(order).inspect(|field| _ = found().insert(order, field.clone())), Ok)
    }

    fn search(order: u64) -> Result<Self> {
        let too_large = || Error::Input(format!("the field size {order} is too large for a MeatAxe file"));
        if order > LARGEST_PRIME {
            return Err(too_large());
        }
        match prime_factors(order)[..] {
            [p] if p == order => Self::of_prime(p),
            [_] if order > LARGEST_EXTENSION => Err(too_large()),
            [p] => {
                let modulus = conway(p, order.ilog(p), &mut BTreeMap::new());
                Self::new(&p.into(), modulus.into_iter().map(Into::into).collect())
            }
            _ => Err(Error::Input(format!("the field size {order} is not a prime power"))),
        }
    }

    /// The coefficients of GAP's `Z(q)^exponent`, from the constant up, in a Conway field of up to 2^32 elements.
    pub fn root_power(&self, exponent: u64) -> Vec<u64> {
        let small = |number: &BigUint| number.iter_u64_digits().next().unwrap_or(0);
        let p = small(&self.characteristic());
        match self.modulus() {
            _ if exponent == 0 => vec![1],
            [_] => vec![power_modulo(least_primitive_root(p), exponent, p)],
            lower => Residues { p, lower: lower.iter().map(small).collect() }.root_power(exponent),
        }
    }

    pub fn is_conway(&self) -> bool {
        self.order().try_into().is_ok_and(|order| Self::conway(order).is_ok_and(|field| field == *self))
    }

    /// The smallest field that contains both. For two different fields it is `None` unless both are Conway fields of
    /// one characteristic and [`Self::conway`] can make the result.
    pub fn join(&self, other: &Self) -> Option<Self> {
        if self == other {
            return Some(self.clone());
        }
        let order = self.characteristic().pow(self.degree().lcm(&other.degree()) as u32).try_into().ok()?;
        Self::conway(order).ok().filter(|_| {
            self.characteristic() == other.characteristic() && self.is_conway() && other.is_conway()
        })
    }
}

/// Polynomials modulo `p` and a monic one, of which `lower` has the other coefficients.
struct Residues {
    p: u64,
    lower: Vec<u64>,
}

impl Residues {
    fn reduce(&self, mut terms: Vec<u64>) -> Vec<u64> {
        let degree = self.lower.len();
        terms.resize(terms.len().max(degree), 0);
        for shift in (0..terms.len() - degree).rev() {
            let factor = self.p - terms[shift + degree] % self.p;
            terms[shift..].iter_mut().zip(&self.lower).for_each(|(term, lower)| *term += factor * lower);
        }
        terms[..degree].iter().map(|term| term % self.p).collect()
    }

    /// `a b + constant`.
    fn mul_add(&self, a: &[u64], b: &[u64], constant: u64) -> Vec<u64> {
        let mut terms = vec![0; a.len() + b.len()];
        terms[0] = constant;
        for (i, factor) in a.iter().enumerate() {
            terms[i..].iter_mut().zip(b).for_each(|(term, other)| *term += factor * other);
        }
        self.reduce(terms)
    }

    fn root_power(&self, exponent: u64) -> Vec<u64> {
        (0..=exponent.ilog2()).rev().fold(vec![1], |power, bit| {
            let square = self.mul_add(&power, &power, 0);
            if exponent >> bit & 1 == 1 { self.mul_add(&square, &[0, 1], 0) } else { square }
        })
    }

    /// Whether `x` is a root of the monic polynomial with these `lower` coefficients.
    fn is_root(&self, x: &[u64], lower: &[u64]) -> bool {
        let value = lower.iter().rev().fold(vec![1], |value, &term| self.mul_add(&value, x, term));
        value.iter().all(|&term| term == 0)
    }
}

/// The coefficients below the leading one, from the constant up.
fn conway(p: u64, degree: u32, known: &mut BTreeMap<u32, Vec<u64>>) -> Vec<u64> {
    if let Some(polynomial) = known.get(&degree) {
        return polynomial.clone();
    }
    let units = p.pow(degree) - 1;
    let divisors = (1..degree).rev().filter(|&d| degree.is_multiple_of(d));
    let subfields: Vec<_> = divisors.map(|d| (units / (p.pow(d) - 1), conway(p, d, known))).collect();
    let factors = prime_factors(units);
    // The order is lexicographic from the top, after every other sign has been changed.
    let candidate = |number: u64| {
        let digit = |i: u32| number / p.pow(i) % p;
        let signed = |i: u32| if (degree - i).is_multiple_of(2) { digit(i) } else { (p - digit(i)) % p };
        Residues { p, lower: (0..degree).map(signed).collect() }
    };
    let fits = |residues: &Residues| {
        runtime::checkpoint();
        let is_one = |exponent: u64| residues.root_power(exponent) == residues.reduce(vec![1]);
        subfields.iter().all(|(exponent, lower)| residues.is_root(&residues.root_power(*exponent), lower))
            && is_one(units)
            && !factors.iter().any(|factor| is_one(units / factor))
    };
    // The last digit is the norm of the root, which must be the least primitive root.
    let tabled = LATE_CANDIDATES.iter().find(|entry| (entry.0, entry.1) == (p, degree));
    let numbers = (tabled.map_or_else(|| least_primitive_root(p), |entry| entry.2)..).step_by(p as usize);
    let polynomial = numbers.map(candidate).find(fits).expect("a Conway polynomial exists").lower;
    known.entry(degree).or_insert(polynomial).clone()
}
