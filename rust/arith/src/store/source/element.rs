//! Multiples of powers of `Z(q)`.

use num_integer::Integer;

use crate::field::{Field, power_modulo, prime_factors};
use crate::runtime::{Error, Result};

/// `factor * Z(p^degree)^exponent`, with both numbers reduced. A field has fewer than 2^32 elements,
/// so that an entry takes no more than two words.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FieldElement {
    p: u32,
    degree: u8,
    factor: u32,
    exponent: u32,
}

fn too_large() -> Error {
    Error::input("a field that is not prime must have fewer than 2^32 elements")
}

impl FieldElement {
    /// `Z(order)`, the root of the Conway polynomial.
    pub fn root(order: i64) -> Result<Self> {
        let order = u32::try_from(order.max(0)).map_err(|_| too_large())?;
        let [p] = prime_factors(order.into())[..] else {
            return Err(Error::Input(format!("the field size {order} is not a prime power")));
        };
        Ok(Self { p: p as u32, degree: order.ilog(p as u32) as u8, factor: 1, exponent: 1 % (order - 1) })
    }

    /// That of the field in which it is written.
    pub fn order(self) -> u64 {
        u64::from(self.p).pow(self.degree.into())
    }

    pub fn characteristic(self) -> u64 {
        self.p.into()
    }

    pub fn is_in_prime_field(self) -> bool {
        self.degree == 1
    }

    /// `number` in the same field.
    pub fn of_integer(self, number: i64) -> Self {
        Self { factor: number.rem_euclid(self.p.into()) as u32, exponent: 0, ..self }
    }

    /// The same element, written in a field that holds `other` too. Conway's roots are powers of each other.
    pub fn beside(self, other: Self) -> Result<Self> {
        if self.p != other.p {
            return Err(Error::Input(format!("the characteristics {} and {} are mixed", self.p, other.p)));
        }
        if self.degree == other.degree {
            return Ok(self);
        }
        let degree = u32::from(self.degree).lcm(&other.degree.into());
        let order = self.p.checked_pow(degree).ok_or_else(too_large)?;
        let exponent = self.exponent * ((order - 1) / (self.order() as u32 - 1));
        Ok(Self { degree: degree as u8, exponent, ..self })
    }

    pub fn times(self, other: Self) -> Result<Self> {
        let (a, b) = (self.beside(other)?, other.beside(self)?);
        let factor = u64::from(a.factor) * u64::from(b.factor) % u64::from(a.p);
        let exponent = (u64::from(a.exponent) + u64::from(b.exponent)) % (a.order() - 1);
        Ok(Self { factor: factor as u32, exponent: exponent as u32, ..a })
    }

    pub fn reciprocal(self) -> Result<Self> {
        if self.factor == 0 {
            return Err(Error::input("a number is divided by zero"));
        }
        let (p, units) = (u64::from(self.p), self.order() as u32 - 1);
        let factor = power_modulo(self.factor.into(), p - 2, p) as u32;
        Ok(Self { factor, exponent: (units - self.exponent) % units, ..self })
    }

    pub fn power(self, exponent: u64) -> Self {
        let (p, units) = (u64::from(self.p), self.order() - 1);
        let factor = if self.factor == 1 { 1 } else { power_modulo(self.factor.into(), exponent, p) as u32 };
        Self { factor, exponent: (exponent % units * u64::from(self.exponent) % units) as u32, ..self }
    }

    /// Its number in `field`, which must be the one that it is written in.
    pub fn number(self, field: &Field) -> u64 {
        debug_assert!(field.order() == self.order().into() && self.factor < self.p);
        let p = u64::from(self.p);
        let coefficients = field.root_power(self.exponent.into());
        coefficients
            .iter()
            .rev()
            .fold(0, |sum, coefficient| sum * p + coefficient * u64::from(self.factor) % p)
    }
}
