//! Rationals and cyclotomics, as sums of terms that are easy to multiply. The caller brings them to a normal form.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::runtime::{self, Error, Result};

/// GAP takes no larger conductor unless it is told to.
pub const LARGEST_CONDUCTOR: u64 = 1_000_000;
/// With these, a short text cannot stand for a number that fills the memory.
const MOST_BITS: u64 = 1 << 18;
const MOST_PRODUCTS: usize = 1 << 16;

/// `coefficient * E(order)^exponent * Sqrt(radicand)`.
#[derive(Debug, Clone)]
pub struct Surd {
    pub coefficient: BigRational,
    pub order: u64,
    pub exponent: u64,
    /// Positive.
    pub radicand: u64,
}

impl Surd {
    pub fn rational(coefficient: impl Into<BigRational>) -> Self {
        Self { coefficient: coefficient.into(), order: 1, exponent: 0, radicand: 1 }
    }

    /// `E(order)`, for a positive `order`. Fails with [`Error::Input`] if that exceeds 10^6.
    pub fn root_of_unity(order: u64) -> Result<Self> {
        Self { order, exponent: 1 % order, ..Self::rational(BigInt::one()) }.checked()
    }

    /// GAP's `Sqrt(n)`, which is positive or a positive multiple of `E(4)`.
    /// Fails with [`Error::Input`] if `|n|` exceeds 10^6.
    pub fn square_root(n: i64) -> Result<Self> {
        let unit = Self::root_of_unity(if n < 0 { 4 } else { 1 })?;
        if n == 0 {
            Ok(Self::rational(BigInt::ZERO))
        } else {
            Self { radicand: n.unsigned_abs(), ..unit }.checked()
        }
    }

    /// The coefficient, or `None` unless the exponent is 0 and the radicand is 1.
    pub fn as_rational(&self) -> Option<&BigRational> {
        (self.exponent == 0 && self.radicand == 1).then_some(&self.coefficient)
    }

    /// A multiple of the conductor.
    pub fn level(&self) -> u64 {
        self.order.lcm(&if self.radicand % 4 == 1 { self.radicand } else { 4 * self.radicand })
    }

    fn checked(self) -> Result<Self> {
        if self.order.max(self.radicand) > LARGEST_CONDUCTOR {
            return Err(conductor_too_large());
        } else if self.coefficient.numer().bits().max(self.coefficient.denom().bits()) > MOST_BITS {
            return Err(Error::Input(format!("a number may have at most {MOST_BITS} bits")));
        }
        Ok(self)
    }

    fn times(&self, other: &Self) -> Result<Self> {
        let (order, common) = (self.order.lcm(&other.order), self.radicand.gcd(&other.radicand));
        let exponent =
            (self.exponent * (order / self.order) + other.exponent * (order / other.order)) % order;
        let (coefficient, divisor) = (&self.coefficient * &other.coefficient, exponent.gcd(&order));
        Self {
            coefficient: coefficient * BigInt::from(common),
            order: order / divisor,
            exponent: exponent / divisor,
            radicand: (self.radicand / common) * (other.radicand / common),
        }
        .checked()
    }
}

pub fn conductor_too_large() -> Error {
    Error::Input(format!("the cyclotomics of a matrix must have a conductor of at most {LARGEST_CONDUCTOR}"))
}

/// With like terms collected, and none that is zero.
pub fn product(a: &[Surd], b: &[Surd]) -> Result<Vec<Surd>> {
    if a.len().min(b.len()) > 1 && a.len() * b.len() > MOST_PRODUCTS {
        return Err(Error::input("a product of such long sums is not read"));
    }
    let mut sums = BTreeMap::<_, BigRational>::new();
    for (x, y) in a.iter().flat_map(|x| b.iter().map(move |y| (x, y))) {
        runtime::checkpoint();
        let term = x.times(y)?;
        *sums.entry((term.order, term.exponent, term.radicand)).or_default() += term.coefficient;
    }
    let term = |((order, exponent, radicand), coefficient)| Surd { coefficient, order, exponent, radicand };
    Ok(sums.into_iter().filter(|(_, sum)| !sum.is_zero()).map(term).collect())
}

pub fn collected(sum: &[Surd]) -> Result<Vec<Surd>> {
    product(sum, &[Surd::rational(BigInt::one())])
}

/// Of a single term.
pub fn reciprocal(sum: &[Surd]) -> Result<Surd> {
    match &collected(sum)?[..] {
        [] => Err(Error::input("a number is divided by zero")),
        [term] => Ok(Surd {
            coefficient: (&term.coefficient * BigInt::from(term.radicand)).recip(),
            exponent: (term.order - term.exponent) % term.order,
            ..term.clone()
        }),
        _ => Err(Error::input("a division by a sum of irrational numbers is not read")),
    }
}
