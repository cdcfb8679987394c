//! The test that signatures have hidden no member of a class. The manual has the argument.

use super::{Class, ROUND};
use crate::action::{Element, Source};
use crate::linear::Matrix;
use crate::orbit::needs_exact_sets;
use crate::runtime::{self, Certainty, Error};

/// A member that the test of completeness compares as a matrix costs this many products.
pub const PRODUCTS_PER_SAMPLE: f64 = 25.0;
/// Samples are taken a round at a time.
pub const FEWEST_SAMPLES: usize = ROUND;
/// Classes get a sixteenth of the error bound, for up to 256 tests. A chain makes a few for each class.
const MOST_TESTS: u32 = 16 * 256;

impl Class {
    /// Whether `x` is a member whose signature no other member has.
    fn stands_alone(&self, x: &Matrix) -> bool {
        let signature = self.signature(x);
        let members = self.array.matches(signature).map(|position| self.member(position));
        let alike: Vec<_> = members.filter(|member| self.signature(member) == signature).collect();
        alike.len() == 1 && self.conjugation.point(&alike[0]) == self.conjugation.point(x)
    }

    /// Tests that this is the root's whole class under the group of `source`. If a share `m` is
    /// missing, `s` exact samples pass with probability `(1 - m)^s` and `k` checksums with
    /// `(2m)^k`; the product is at most `(2k / es)^k`.
    pub(super) fn is_complete(&self, source: &mut Source<Matrix>, wanted: Certainty) -> bool {
        let Some(bits) = wanted.shared_among(MOST_TESTS).bits().filter(|_| !needs_exact_sets(wanted)) else {
            let refusal = "this class is stored by signatures, which is too weak for this errorBound";
            runtime::abandon(Error::OutOfReach(refusal.into()));
        };
        let bits = f64::from(bits);
        let checksums = |samples: usize| {
            let enough = |&k: &usize| {
                k as f64 * (std::f64::consts::E * samples as f64 / (2 * k) as f64).log2() >= bits
            };
            (1..64).find(enough).expect("64 checksums are enough for any confidence that allows hashes")
        };
        let cost = |&samples: &usize| {
            let sampling = samples as f64 * PRODUCTS_PER_SAMPLE * self.root.product_cost();
            (sampling + (checksums(samples) as u64 * self.len) as f64 * self.signer.cost(&self.root)) as u64
        };
        let samples =
            (0..10).map(|doublings| FEWEST_SAMPLES << doublings).min_by_key(cost).unwrap_or(FEWEST_SAMPLES);
        let sampled = (0..samples).step_by(ROUND).all(|done| {
            runtime::progress("sampling a class", done as u64, Some(samples as u64));
            let random = source.draw_conjugators(ROUND);
            !runtime::map(ROUND, |i| self.stands_alone(&self.root.conjugate(&random[i]))).contains(&false)
        });
        sampled
            && self.sweep(
                "checking a class",
                &source.draw_values(checksums(samples)),
                |_, _, _| (),
                |_, _, _| (),
            )
    }
}
