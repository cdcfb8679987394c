//! Every number that the error bound of a chain depends on, with its derivation. The manual's
//! chapter on proofs has the arguments in full.
//!
//! `C` is the set of elements that sift. Its size divides the order of the group `G`, because each
//! basic orbit is closed under the group of its level. So a short chain has at most half of `G`.

/// A uniform element of `G` lies outside `C` with at least this probability.
pub const UNIFORM_ELEMENT: f64 = 0.5;

/// So does `c w c'`, for uniform `c` and `c'` in `C` and a random subproduct `w` of the generators.
///
/// The share `d(g)` of `C` that `g` moves out of `C` is subadditive, and at least 1/2 on average.
/// If no `d(g)` lies between 1/3 and 2/3, the `g` below form a proper subgroup, which `w c'` misses
/// half of the time; that gives 1/3. If one does, `c'` and `c' g` both lie in `C` with probability
/// `1 - d(g)`, and then `d(w c') + d(w c' g) >= d(g)`; that gives `d(g) (1 - d(g)) / 2`.
pub const SUBPRODUCT: f64 = 1.0 / 9.0;

/// A residue of matrices may be tried on random vectors that have so many bits in each coordinate. One other than the
/// identity fixes a hyperplane at most, and so all of them with probability `2^-WITNESS_BITS` at most.
pub const WITNESS_BITS: f64 = 6.0;

/// What is left of a `rate` when the residue is tried only on random vectors.
pub fn witnessed(rate: f64) -> f64 {
    rate * (1.0 - (-WITNESS_BITS).exp2())
}

/// The points of each orbit on which the residue of `c w c'` is tried, where all are too many.
pub const SUBPRODUCT_POINTS: usize = 8;
/// That is sound if every element other than the identity moves this share of some orbit.
const LEAST_MOVED_SHARE: f64 = 1.0 / 4.0;

/// What is left of [`SUBPRODUCT`] when the residue is tried only on [`SUBPRODUCT_POINTS`] points of each orbit.
pub fn sampled_subproduct() -> f64 {
    SUBPRODUCT * (1.0 - (1.0 - LEAST_MOVED_SHARE).powi(SUBPRODUCT_POINTS as i32))
}

/// For the other groups. If the stabilizer of `k` base points is not trivial, it moves `1/2k` of
/// some orbit, so `4k` points of each orbit all miss that part with probability below `e^-2`.
pub const POINTS_PER_BASE_POINT: usize = 4;

/// A uniform element of that stabilizer moves such a point with probability at least 1/2. This
/// rate is `(1 - e^-2) / 2`, and a long word is assumed to do as well.
pub const LONG_WORD: f64 = 0.43;

/// A word is long if its sampled points of an orbit are measured to cross, between them, this many
/// edges of each generator for each point of the orbit. A generator that differs from a member in
/// only two points is then met there twice on average, where 0.57 times would give the rate.
pub const VISITS_PER_POINT: f64 = 1.0;

/// How many trials in a row the `attempt`th test must pass, counted from 1, if each reveals a short
/// chain with probability `rate`.
///
/// The test gets the share `1 / (2 r (r + 1))` of the bound `2^-bits`. These add up to one half, and
/// the other half is left for the hashes in the orbits.
pub fn trials(bits: u32, attempt: u32, rate: f64) -> usize {
    debug_assert!(attempt > 0);
    let shares = 2.0 * f64::from(attempt) * (f64::from(attempt) + 1.0);
    ((f64::from(bits) + shares.log2()) / -(1.0 - rate).log2()).ceil() as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_attempts_together_keep_half_of_the_bound() {
        for rate in [UNIFORM_ELEMENT, SUBPRODUCT, witnessed(SUBPRODUCT), sampled_subproduct(), LONG_WORD] {
            let passes = |attempt| (1.0 - rate).powi(trials(40, attempt, rate) as i32);
            assert!((1..100_000).map(passes).sum::<f64>() <= 2f64.powi(-41));
        }
    }
}
