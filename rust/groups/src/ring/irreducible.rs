//! Whether a polynomial over the integers is irreducible, by the method of Zassenhaus. The prime is larger
//! than any coefficient of a factor, so that nothing has to be lifted.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::field::polynomial::Ring;
use crate::field::{Arithmetic, Field, is_probable_prime, with_arithmetic};
use crate::runtime::{self, Rng};

/// The time doubles with each factor modulo the prime, so the best of a few is taken.
const PRIMES_TRIED: usize = 3;

/// `lower` lists the coefficients of a monic polynomial, without the leading one.
pub fn is_irreducible(lower: &[BigInt], rng: &mut Rng) -> bool {
    if lower.len() == 1 {
        return true;
    }
    let f = [lower, &[BigInt::one()]].concat();
    let norm: BigUint = f.iter().map(BigInt::magnitude).sum();
    // Mignotte's bound on the coefficients of a factor, and Mahler's on the discriminant.
    let (mut p, largest_discriminant) = (&norm << f.len(), (&norm * f.len()).pow(2 * f.len() as u32));
    let (mut splittings, mut divisor_of_discriminant) = (Vec::new(), BigUint::one());
    while splittings.len() < PRIMES_TRIED && divisor_of_discriminant <= largest_discriminant {
        p += 1u8;
        if is_probable_prime(&p, rng) {
            match factors_modulo(&f, &p, rng) {
                Some(factors) => splittings.push((BigInt::from(p.clone()), factors)),
                None => divisor_of_discriminant *= &p,
            }
        }
    }
    // Of a factor and its cofactor, one lacks the first factor modulo the prime.
    let best = splittings.iter().min_by_key(|(_, factors)| factors.len());
    best.is_some_and(|(p, factors)| !has_divisor(&f, &[BigInt::one()], &factors[1..], p))
}

/// The monic irreducible factors, or `None` if one is repeated.
fn factors_modulo(f: &[BigInt], p: &BigUint, rng: &mut Rng) -> Option<Vec<Vec<BigInt>>> {
    let (field, modulus) = (Field::new(p, vec![BigUint::ZERO]).ok()?, BigInt::from(p.clone()));
    with_arithmetic!(field, arithmetic => {
        let image = Vec::from_iter(f.iter().map(|c| arithmetic.scalar(c.mod_floor(&modulus).magnitude())));
        let lifted = |factor: Vec<_>| factor.into_iter().map(|c| BigInt::from(Into::<BigUint>::into(c))).collect();
        (Ring(arithmetic).repeated_degree(&image) == 0)
            .then(|| Ring(arithmetic).small_factors(image, f.len(), rng).into_iter().map(lifted).collect())
    })
}

/// Whether `chosen` times one or more of `factors`, with its least residues, divides `f` over the integers.
fn has_divisor(f: &[BigInt], chosen: &[BigInt], factors: &[Vec<BigInt>], p: &BigInt) -> bool {
    runtime::checkpoint();
    let half = p / 2u8;
    factors.iter().enumerate().any(|(i, factor)| {
        let mut product = vec![BigInt::ZERO; chosen.len() + factor.len() - 1];
        for (shift, a) in chosen.iter().enumerate() {
            product[shift..].iter_mut().zip(factor).for_each(|(sum, b)| *sum += a * b);
        }
        product.iter_mut().for_each(|c| *c = (&*c + &half).mod_floor(p) - &half);
        divides(&product, f) || has_divisor(f, &product, &factors[i + 1..], p)
    })
}

/// For a monic divisor.
fn divides(divisor: &[BigInt], f: &[BigInt]) -> bool {
    if !f[0].is_multiple_of(&divisor[0]) {
        return false;
    }
    let mut rest = f.to_vec();
    for shift in (0..=f.len() - divisor.len()).rev() {
        let factor = rest[shift + divisor.len() - 1].clone();
        rest[shift..].iter_mut().zip(divisor).for_each(|(a, b)| *a -= &factor * b);
    }
    rest.iter().all(Zero::is_zero)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first three split modulo every prime.
    #[test]
    fn products_are_told_from_irreducible_polynomials() {
        let verdict = |lower: &[i32]| {
            is_irreducible(&Vec::from_iter(lower.iter().map(|&c| c.into())), &mut runtime::rng(1))
        };
        for lower in
            [&[1, 0, 0, 0][..], &[1, 0, -10, 0], &[576, 0, -960, 0, 352, 0, -40, 0], &[-2, 0, 0], &[0]]
        {
            assert!(verdict(lower), "{lower:?}");
        }
        for lower in [
            &[-1, 0][..],
            &[0, 0],
            &[0, 1],
            &[4, 0, 0, 0],
            &[1, 0, 2, 0],
            &[6, 0, -5, 0],
            &[1, 0, 0, 0, 1, 0, 0, 0],
        ] {
            assert!(!verdict(lower), "{lower:?}");
        }
    }
}
