//! The test that signatures have hidden no member of a class. The manual has the argument.

use super::{Class, ROUND};
use crate::action::{Element, Point, Source, Traced};
use crate::linear::Matrix;
use crate::orbit::{Enumerable, Request, needs_exact_sets};
use crate::runtime::{self, Certainty, Error, Forced, Rng};

/// A member that the test of completeness compares as a matrix costs this many products.
pub const PRODUCTS_PER_SAMPLE: f64 = 25.0;
/// Samples are taken a round at a time.
pub const FEWEST_SAMPLES: usize = ROUND;
/// Classes get a sixteenth of the error bound, for up to 256 tests. A chain makes a few for each class.
const MOST_TESTS: u32 = 16 * 256;
/// A count errs with a sixteenth of its own bound, which is then half of the share of one test.
const COUNTS: u32 = MOST_TESTS / 8;
/// A count may take this share of what the other test would, if that is at least so many nanoseconds.
const COUNTING_SHARE: f64 = 2.0;
const SMALLEST_BUDGET: f64 = 3e9;

impl Class {
    /// Whether `x` is a member whose signature no other member has.
    fn stands_alone(&self, x: &Matrix) -> bool {
        let signature = self.signature(x);
        let members = self.array.matches(signature).map(|position| self.member(position));
        let alike: Vec<_> = members.filter(|member| self.signature(member) == signature).collect();
        alike.len() == 1 && self.conjugation.point(&alike[0]) == self.conjugation.point(x)
    }

    /// Whether the members fix as many subspaces, by a count within `budget`, as there are members here. The length of
    /// the class is a multiple of that number, so then either all is here or at most half.
    fn has_counted_length(
        &self,
        generators: &[Traced<Matrix>],
        budget: f64,
        wanted: Certainty,
        rng: &mut Rng,
    ) -> bool {
        let (wanted, budget) =
            (wanted.shared_among(COUNTS), if Forced::Counted.is_on() { SMALLEST_BUDGET } else { budget });
        let space = (budget >= SMALLEST_BUDGET && !needs_exact_sets(wanted))
            .then(|| Matrix::lighter(&Point::conjugate(&self.root, None)));
        let Some(space) = space.flatten() else { return false };
        let counted =
            Matrix::counted(&Request::new(&space, generators, self.len as f64, wanted), budget, rng);
        matches!(counted, Ok(Some(orbit)) if orbit.len() == self.len)
    }

    /// Tests that this is the root's whole class under `generators`. If a share `m` is
    /// missing, `s` exact samples pass with probability `(1 - m)^s` and `k` checksums with
    /// `(2m)^k`; the product is at most `(2k / es)^k`.
    pub(super) fn is_complete(
        &self,
        generators: &[Traced<Matrix>],
        wanted: Certainty,
        rng: &mut Rng,
    ) -> bool {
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
        let mut source = Source::new(generators, rng);
        let mut passes_round = |done: usize| {
            runtime::progress("sampling a class", done as u64, Some(samples as u64));
            let random = source.draw_conjugators(ROUND);
            !runtime::map(ROUND, |i| self.stands_alone(&self.root.conjugate(&random[i]))).contains(&false)
        };
        if !passes_round(0) {
            return false;
        } else if self.has_counted_length(generators, COUNTING_SHARE * cost(&samples) as f64, wanted, rng) {
            return true;
        }
        (ROUND..samples).step_by(ROUND).all(passes_round)
            && self.sweep(
                "checking a class",
                &source.draw_values(checksums(samples)),
                |_, _, _| (),
                |_, _, _| (),
            )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::action::on::conjugates::Conjugation;
    use crate::examples::monomial;
    use crate::orbit::memory::class::Found;

    fn class(x: &Matrix, generators: &[Traced<Matrix>], rng: &mut Rng) -> Box<Class> {
        let root = Point::conjugate(x, None);
        let request = Request::new(&root, generators, 2e4, Certainty::default());
        match Class::enumerate(&request, root.action_as::<Conjugation<Matrix>>().unwrap(), rng).unwrap() {
            Found::Class(class) => class,
            _ => panic!("the class suits signatures"),
        }
    }

    #[test]
    fn a_count_confirms_a_whole_class_and_no_part_of_it() {
        let (symmetric, wanted, rng) = (monomial(2, 14, false), Certainty::default(), &mut runtime::rng(1));
        let (cycle, t) = (&symmetric[0], &symmetric[1]);
        let transposition = |i: u8| t.conjugate(&cycle.pow(&i.into()));
        let x = t.times(&[transposition(2), transposition(4)]);
        let all = Traced::generators(&symmetric);
        let whole = class(&x, &all, rng);
        assert_eq!(whole.len, 45045);
        assert!(whole.has_counted_length(&all, 1e11, wanted, rng));
        let part = class(&x, &Traced::generators(&[t.clone(), cycle.mul(&transposition(12))]), rng);
        assert!(part.len < whole.len);
        assert!(!part.has_counted_length(&all, 1e11, wanted, rng) && !part.is_complete(&all, wanted, rng));
    }

    /// A reflection of GF(3)^6 is not determined by either of its eigenspaces.
    #[test]
    fn a_count_of_fewer_spaces_than_members_confirms_nothing() {
        let (mut linear, rng) = (monomial(3, 6, true), &mut runtime::rng(1));
        let (one, reflection) = (linear[0].identity(), linear[2].clone());
        linear.push(one.add(&one.sub(&reflection).mul(&linear[0])));
        let generators = Traced::generators(&linear);
        let whole = class(&reflection, &generators, rng);
        assert_eq!(whole.len, 364 * 243);
        assert!(!whole.has_counted_length(&generators, 1e11, Certainty::default(), rng));
    }
}
