//! Primes below 2^64, and Pollard's rho method for integers of any size.

use num_integer::Integer;

/// Trial division finds the factors up to here sooner than the rho method.
const LARGEST_TRIAL: u64 = 1 << 10;
/// No composite number below 2^64 is a strong pseudoprime to all of these (Sorenson and Webster, 2017).
const WITNESSES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// The primes below `limit`, by the sieve of Eratosthenes.
pub fn primes_below(limit: usize) -> Vec<u64> {
    let mut is_composite = vec![false; limit];
    let mut primes = Vec::new();
    for n in 2..limit {
        if !is_composite[n] {
            primes.push(n as u64);
            (n * n..limit).step_by(n).for_each(|multiple| is_composite[multiple] = true);
        }
    }
    primes
}

/// The distinct prime factors of `n`, in rising order.
pub fn prime_factors(mut n: u64) -> Vec<u64> {
    let mut factors = Vec::new();
    while n > 1 {
        let factor = prime_factor(n);
        factors.push(factor);
        while n.is_multiple_of(factor) {
            n /= factor;
        }
    }
    factors.sort_unstable();
    factors
}

fn prime_factor(n: u64) -> u64 {
    if let Some(small) = (2..=n.isqrt().min(LARGEST_TRIAL)).find(|&d| n.is_multiple_of(d)) {
        return small;
    }
    if n <= LARGEST_TRIAL * LARGEST_TRIAL || is_prime(n) {
        return n;
    }
    let mul_add = |a: &u64, b: &u64, c: &u64| mul_add_modulo(*a, *b, *c, n);
    let divisor = (1..).find_map(|shift| pollard_rho(&n, (2, shift), usize::MAX, mul_add));
    prime_factor(divisor.expect("some walk splits a composite number"))
}

/// Whether `n` is prime, by the Miller-Rabin test with bases that make it exact below 2^64.
pub fn is_prime(n: u64) -> bool {
    if n < 2 || WITNESSES.iter().any(|&witness| n.is_multiple_of(witness)) {
        return WITNESSES.contains(&n);
    }
    let twos = (n - 1).trailing_zeros();
    WITNESSES.iter().all(|&witness| {
        let first = power_modulo(witness, (n - 1) >> twos, n);
        let squares = std::iter::successors(Some(first), |&x| Some(mul_add_modulo(x, x, 0, n)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

/// A proper divisor of `n` from at most about `longest` steps of `x -> x^2 + shift`, with Brent's test
/// for a cycle. `mul_add(a, b, c)` is `a b + c` modulo `n`.
pub fn pollard_rho<T: Integer + Clone>(
    n: &T,
    (start, shift): (T, T),
    longest: usize,
    mul_add: impl Fn(&T, &T, &T) -> T,
) -> Option<T> {
    /// So many steps share one greatest common divisor.
    const BATCH: usize = 128;
    let (mut x, mut landmark, mut steps) = (start.clone(), start, 0usize);
    while steps < longest {
        let mut differences = Vec::with_capacity(BATCH);
        for _ in 0..BATCH {
            x = mul_add(&x, &x, &shift);
            differences.push(x.clone().max(landmark.clone()) - x.clone().min(landmark.clone()));
            steps += 1;
            if steps.is_power_of_two() {
                landmark = x.clone();
            }
        }
        let product = differences.iter().fold(T::one(), |product, next| mul_add(&product, next, &T::zero()));
        if !product.gcd(n).is_one() {
            let mut divisors = differences.iter().map(|difference| difference.gcd(n));
            return divisors.find(|divisor| !divisor.is_one()).filter(|divisor| divisor != n);
        }
    }
    None
}

fn mul_add_modulo(a: u64, b: u64, c: u64, n: u64) -> u64 {
    ((u128::from(a) * u128::from(b) + u128::from(c)) % u128::from(n)) as u64
}

/// `base^exponent` modulo `n`, for `n > 1`.
pub fn power_modulo(base: u64, exponent: u64, n: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
        let square = mul_add_modulo(power, power, 0, n);
        if exponent >> bit & 1 == 1 { mul_add_modulo(square, base, 0, n) } else { square }
    })
}

/// The least generator of the units modulo `p`, which must be prime.
pub fn least_primitive_root(p: u64) -> u64 {
    let factors = prime_factors(p - 1);
    let is_primitive =
        |&root: &u64| factors.iter().all(|factor| power_modulo(root, (p - 1) / factor, p) != 1);
    (1..p).find(is_primitive).expect("a primitive root exists")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_agrees_with_the_sieve_and_sees_through_pseudoprimes() {
        assert_eq!(Vec::from_iter((0..50_000).filter(|&n| is_prime(n))), primes_below(50_000));
        assert!(is_prime(u64::MAX - 58) && !is_prime(3_215_031_751) && !is_prime(3_825_123_056_546_413_051));
    }

    #[test]
    fn large_factors_are_found() {
        assert_eq!(prime_factors(u64::MAX), [3, 5, 17, 257, 641, 65537, 6_700_417]);
        assert_eq!(prime_factors(4_294_967_291 * 4_294_967_279), [4_294_967_279, 4_294_967_291]);
        for p in primes_below(3000).into_iter().filter(|&p| p > LARGEST_TRIAL) {
            assert_eq!((prime_factors(p.pow(3)), prime_factors(p * 3001)), (vec![p], vec![p, 3001]));
        }
    }
}
