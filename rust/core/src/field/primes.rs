//! Primes by trial division, which is quick up to about 2^48.

/// The distinct prime factors of `n`, in rising order.
pub fn prime_factors(mut n: u64) -> Vec<u64> {
    let mut factors = Vec::new();
    while n > 1 {
        let factor = (factors.last().map_or(2, |last| last + 1)..=n.isqrt())
            .find(|&d| n.is_multiple_of(d))
            .unwrap_or(n);
        factors.push(factor);
        while n.is_multiple_of(factor) {
            n /= factor;
        }
    }
    factors
}

pub fn is_prime(n: u64) -> bool {
    prime_factors(n) == [n]
}
