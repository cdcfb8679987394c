//! Orders of elements, and what tells most classes apart at no cost.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::Sifted;
use crate::field::{PrimePower, prime_factors};
use crate::runtime::{Error, Result, Rng};

/// A group with larger orders has too many classes to list.
const LARGEST_ORDER: u64 = 1 << 20;
/// Up to here, following a vector round its cycle is the quicker way.
const ORDER_BY_POWERS: u64 = 300;

/// The invariants of all powers of an element. Conjugates have the same, as do the generators of one cyclic group.
pub type Shape = Vec<Vec<u64>>;

pub struct Shaped<E> {
    pub x: E,
    pub order: u64,
    pub shape: Shape,
}

/// For an element of a group whose order has these `factors`.
fn order<E: Sifted>(x: &E, factors: &[PrimePower], rng: &mut Rng) -> Result<u64> {
    let whole: BigUint = factors.iter().map(|(prime, exponent)| prime.pow(*exponent)).product();
    let part = |(prime, exponent): &PrimePower| {
        let powers = std::iter::successors(Some(x.pow(&(&whole / prime.pow(*exponent)))), |power| {
            Some(power.pow(prime))
        });
        prime.pow(powers.take(*exponent as usize).take_while(|power| !power.is_identity()).count() as u32)
    };
    let order = x.quick_order(ORDER_BY_POWERS, rng).unwrap_or_else(|| factors.iter().map(part).product());
    let order = u64::try_from(order).ok().filter(|&order| order <= LARGEST_ORDER);
    order.ok_or_else(|| {
        Error::OutOfReach("the classes are out of reach: an element has an order above 2^20".into())
    })
}

/// One generator of each subgroup of `<x>` but the trivial one, from the smallest up.
pub fn powers<E: Sifted>(x: &E, factors: &[PrimePower], rng: &mut Rng) -> Result<Vec<Shaped<E>>> {
    let whole = order(x, factors, rng)?;
    let (mut powers, primes) = (BTreeMap::from([(whole, x.clone())]), prime_factors(whole));
    let mut next = Some(whole);
    while let Some(order) = next {
        for prime in primes.iter().filter(|&prime| order % prime == 0 && order > *prime) {
            let power = powers[&order].pow(&(*prime).into());
            powers.entry(order / prime).or_insert(power);
        }
        next = powers.range(..order).next_back().map(|(&order, _)| order);
    }
    let invariants =
        Vec::from_iter(powers.iter().map(|(&order, power)| [vec![order], power.invariants()].concat()));
    let shape =
        |order: u64| invariants.iter().filter(|numbers| order.is_multiple_of(numbers[0])).cloned().collect();
    Ok(powers
        .into_iter()
        .filter(|&(order, _)| order > 1)
        .map(|(order, x)| Shaped { x, order, shape: shape(order) })
        .collect())
}
