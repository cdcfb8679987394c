//! The numbers of a file, and their arithmetic. The two commonest kinds take no memory of their own.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

use super::cyclotomic::{self, Surd};
use super::element::FieldElement;
use crate::field::is_prime;
use crate::runtime::{Error, Result};

#[derive(Clone)]
pub enum Number {
    Integer(i64),
    Element(FieldElement),
    /// A sum, as GAP prints the elements of a large field.
    Elements(Box<[FieldElement]>),
    /// The least residue and the modulus, which is no prime below 2^32.
    Residue(Box<[BigInt; 2]>),
    /// A sum. Large integers and fractions are here too.
    Cyclotomic(Box<[Surd]>),
}

/// A sum of more terms would take quadratic time.
const MOST_TERMS: usize = 1 << 14;

fn unlike() -> Error {
    Error::input("numbers from different rings are mixed")
}

impl Number {
    pub fn of_surds(terms: impl Into<Box<[Surd]>>) -> Self {
        let number = Self::Cyclotomic(terms.into());
        number.as_integer().and_then(|n| n.to_i64()).map_or(number, Self::Integer)
    }

    pub fn residue(value: &BigInt, modulus: &BigInt) -> Result<Self> {
        if *modulus <= BigInt::one() {
            return Err(Error::input("a modulus must exceed one"));
        }
        let value = value.mod_floor(modulus);
        Ok(match modulus.to_u32().filter(|&p| is_prime(p.into())).zip(value.to_i64()) {
            Some((p, value)) => Self::Element(FieldElement::root(p.into())?.of_integer(value)),
            None => Self::Residue([value, modulus.clone()].into()),
        })
    }

    pub fn is_in_finite_ring(&self) -> bool {
        !matches!(self, Self::Integer(_) | Self::Cyclotomic(_))
    }

    /// The terms of a number in characteristic 0.
    pub fn surds(&self) -> Option<Vec<Surd>> {
        match self {
            Self::Integer(n) => Some(vec![Surd::rational(BigInt::from(*n))]),
            Self::Cyclotomic(terms) => Some(terms.to_vec()),
            _ => None,
        }
    }

    /// The terms of a number in a field of fewer than 2^32 elements.
    pub fn elements(&self) -> Option<&[FieldElement]> {
        match self {
            Self::Element(x) => Some(std::slice::from_ref(x)),
            Self::Elements(terms) => Some(terms),
            _ => None,
        }
    }

    fn as_rational(&self) -> Option<BigRational> {
        match self {
            Self::Integer(n) => Some(BigInt::from(*n).into()),
            Self::Cyclotomic(terms) => terms.iter().map(Surd::as_rational).sum(),
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<BigInt> {
        self.as_rational().filter(BigRational::is_integer).map(|n| n.to_integer())
    }

    /// A rational becomes an element of the finite ring of `other`, if that has one. All else stays.
    pub fn beside(self, other: &Self) -> Result<Self> {
        let modulus = match (&self, other, other.elements()) {
            (Self::Integer(n), _, Some([x, ..])) => return Ok(Self::Element(x.of_integer(*n))),
            (Self::Cyclotomic(_), _, Some([x, ..])) => x.characteristic().into(),
            (Self::Integer(_) | Self::Cyclotomic(_), Self::Residue(residue), _) => residue[1].clone(),
            _ => return Ok(self),
        };
        let fraction = self.as_rational().ok_or_else(unlike)?;
        Self::residue(fraction.denom(), &modulus)?
            .reciprocal()?
            .times(Self::residue(fraction.numer(), &modulus)?)
    }

    fn alike(self, other: Self) -> Result<(Self, Self)> {
        let first = self.beside(&other)?;
        other.beside(&first).map(|second| (first, second))
    }

    pub fn plus(self, other: Self) -> Result<Self> {
        match self.alike(other)? {
            (Self::Integer(a), Self::Integer(b)) if a.checked_add(b).is_some() => Ok(Self::Integer(a + b)),
            (Self::Residue(a), Self::Residue(b)) if a[1] == b[1] => Self::residue(&(&a[0] + &b[0]), &a[1]),
            (Self::Cyclotomic(a), b) => {
                let mut terms = a.into_vec();
                terms.extend(b.surds().ok_or_else(unlike)?);
                short(terms).map(Self::Cyclotomic)
            }
            (a, b) => match (a.elements().zip(b.elements()), a.surds()) {
                (Some((a, b)), _) => short([a, b].concat()).map(Self::Elements),
                (_, Some(terms)) => Self::Cyclotomic(terms.into()).plus(b),
                _ => Err(unlike()),
            },
        }
    }

    pub fn times(self, other: Self) -> Result<Self> {
        match self.alike(other)? {
            (Self::Integer(a), Self::Integer(b)) if a.checked_mul(b).is_some() => Ok(Self::Integer(a * b)),
            (Self::Element(x), Self::Element(y)) => x.times(y).map(Self::Element),
            (Self::Element(x), Self::Elements(terms)) | (Self::Elements(terms), Self::Element(x)) => {
                terms.iter().map(|term| term.times(x)).collect::<Result<_>>().map(Self::Elements)
            }
            (Self::Elements(_), Self::Elements(_)) => Err(sum_in_finite_field()),
            (Self::Residue(a), Self::Residue(b)) if a[1] == b[1] => Self::residue(&(&a[0] * &b[0]), &a[1]),
            (a, b) => {
                let (a, b) = a.surds().zip(b.surds()).ok_or_else(unlike)?;
                cyclotomic::product(&a, &b).map(Self::of_surds)
            }
        }
    }

    pub fn reciprocal(self) -> Result<Self> {
        match self {
            Self::Element(x) => x.reciprocal().map(Self::Element),
            Self::Residue(x) => {
                let inverse = x[0].modinv(&x[1]).ok_or_else(|| Error::input("a divisor is no unit"))?;
                Self::residue(&inverse, &x[1])
            }
            _ => cyclotomic::reciprocal(&self.surds().ok_or_else(sum_in_finite_field)?)
                .map(|x| Self::of_surds([x])),
        }
    }

    pub fn power(self, exponent: i64) -> Result<Self> {
        let (base, exponent) =
            (if exponent < 0 { self.reciprocal()? } else { self }, exponent.unsigned_abs());
        match base {
            Self::Element(x) => return Ok(Self::Element(x.power(exponent))),
            Self::Integer(n) => {
                if let Some(power) = exponent.try_into().ok().and_then(|exponent| n.checked_pow(exponent)) {
                    return Ok(Self::Integer(power));
                }
            }
            _ => {}
        }
        let mut power = Self::Integer(1).beside(&base)?;
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = power.clone().times(power)?;
            if exponent >> bit & 1 == 1 {
                power = power.times(base.clone())?;
            }
        }
        Ok(power)
    }

    /// What it takes, in entries of a list.
    pub fn extent(&self) -> usize {
        let words = |n: &BigInt| 2 + n.bits() as usize / 128;
        match self {
            Self::Integer(_) | Self::Element(_) => 1,
            Self::Elements(terms) => 1 + terms.len(),
            Self::Residue(residue) => 2 * words(&residue[1]),
            Self::Cyclotomic(terms) => {
                1 + terms
                    .iter()
                    .map(|x| words(x.coefficient.numer()) + words(x.coefficient.denom()))
                    .sum::<usize>()
            }
        }
    }
}

fn short<T>(terms: Vec<T>) -> Result<Box<[T]>> {
    if terms.len() > MOST_TERMS {
        return Err(Error::Input(format!("a sum may have at most {MOST_TERMS} terms")));
    }
    Ok(terms.into())
}

fn sum_in_finite_field() -> Error {
    Error::input("in a finite field, a sum can only be multiplied by a multiple of a power of Z(q)")
}
