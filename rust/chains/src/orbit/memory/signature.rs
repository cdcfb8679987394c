//! Signatures of conjugates of a matrix, which cost vector products instead of matrix products.
//!
//! The signature of `x^g` hashes `v g^-1 x g` for a few random vectors `v`; that of a subgroup
//! adds up those of its generators. Cooperman, Finkelstein, York and Tselman (1994), section 3.1.
//! Two conjugates may share a signature: whoever relies on them must check the outcome.

use rand::Rng as _;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::action::Element;
use crate::linear::{Matrix, Subspace};
use crate::orbit::estimate::{Effort, Estimate, SAMPLING_COST};
use crate::orbit::fingerprint::fingerprint;
use crate::runtime::{self, Rng};

/// The information that a signature should hold.
const BITS: f64 = 72.0;
/// Two factors save work where the rank is at most this part of the dimension.
const LOW_RANK: usize = 3;

#[derive(Clone)]
pub struct Signer {
    vectors: Matrix,
    /// Cuts images down to about `BITS` bits, which saves time in the last product.
    projection: Matrix,
    generators: usize,
    /// Whether a subgroup is signed as one matrix, the sum of its generators.
    summed: bool,
    /// A scalar matrix that is added to what is signed, and gives it a low rank.
    shift: Option<Matrix>,
    seed: u64,
}

/// What is signed in place of a matrix, as the product of one or two factors. It commutes with conjugation.
#[derive(Clone)]
pub struct StandIn(Vec<Matrix>);

impl StandIn {
    pub fn conjugate(&self, by: &Matrix) -> Self {
        let (mut factors, last) = (self.0.clone(), self.0.len() - 1);
        factors[0] = by.inverse().mul(&factors[0]);
        factors[last] = factors[last].mul(by);
        Self(factors)
    }
}

/// What is needed to sign the conjugates of any matrix by each of some elements `g`.
pub struct Views {
    /// All the `v g^-1`.
    starts: Matrix,
    ends: Vec<Matrix>,
}

/// `x + x^2 + ... + x^count`.
fn sum_of_powers(x: &Matrix, count: usize) -> Matrix {
    (1..count).fold(x.clone(), |sum, _| sum.mul(x).add(x))
}

/// The places at which a walk is at a new element. A step of small order brings it back now and then, which says
/// nothing about the class. Only in a tiny group does it come back most of the time, and then all places count.
fn without_returns(walk: &[Matrix]) -> Vec<usize> {
    let mut seen = FxHashSet::default();
    let new = Vec::from_iter((0..walk.len()).filter(|&i| seen.insert(walk[i].words())));
    if 4 * new.len() > walk.len() { new } else { (0..walk.len()).collect() }
}

impl Signer {
    /// For the class of `x` under a group with the given random elements. Each step of
    /// `caution` doubles the signature.
    pub fn new(
        x: &Matrix,
        subgroup_order: Option<u64>,
        random: &[Matrix],
        caution: u32,
        rng: &mut Rng,
    ) -> Self {
        let (field, n) = (x.field(), x.rows());
        let digits = (BITS / field.bits_per_digit()).ceil() as usize * (1 << caution);
        // One vector tells two conjugates apart by as many digits as the rank of their difference.
        let rank = |x: &Matrix| {
            random
                .iter()
                .take(2)
                .map(|g| Subspace::span(&x.conjugate(g).sub(x)).dimension())
                .max()
                .unwrap_or(0)
        };
        let (generators, own_rank) = (subgroup_order.map_or(1, |order| order as usize - 1), rank(x));
        let sum_rank = if caution == 0 && (2..=6).contains(&generators) {
            rank(&sum_of_powers(x, generators))
        } else {
            0
        };
        let vectors_for = |rank: usize| digits.div_ceil(rank.max(1));
        let summed = sum_rank > 0 && vectors_for(sum_rank) < generators * vectors_for(own_rank);
        let count = vectors_for(if summed { sum_rank } else { own_rank });
        let columns = digits.next_multiple_of(16);
        Self {
            vectors: if count < n { Matrix::random(field, count, n, rng) } else { x.identity() },
            projection: if columns < n { Matrix::random(field, n, columns, rng) } else { x.identity() },
            generators,
            summed,
            shift: None,
            seed: rng.random(),
        }
    }

    fn passes(&self) -> usize {
        if self.summed { 1 } else { self.generators }
    }

    /// About the nanoseconds of one signature.
    pub fn cost(&self, x: &Matrix) -> f64 {
        (self.passes() * self.vectors.rows()) as f64
            * (x.vector_cost() + self.projection.vector_cost() + SAMPLING_COST)
    }

    pub fn views(&self, elements: &[Matrix]) -> Views {
        Matrix::prepare_inverses(elements);
        let starts =
            runtime::map(elements.len(), |i| self.vectors.mul(&elements[i].inverse()).words().to_vec());
        Views {
            starts: self.vectors.with_words(starts.concat()),
            ends: elements.iter().map(|g| g.mul(&self.projection)).collect(),
        }
    }

    pub fn stand_in(&self, x: &Matrix) -> StandIn {
        let whole = if self.summed { sum_of_powers(x, self.generators) } else { x.clone() };
        StandIn(vec![self.shift.as_ref().map_or(whole.clone(), |shift| whole.add(shift))])
    }

    /// The stand-in of `x` as a narrow matrix times a flat one, if a shift makes that worth while. It must precede all signing.
    pub fn factorise(&mut self, x: &Matrix) -> StandIn {
        let (plain, one) = (self.stand_in(x), x.identity());
        // These leave the commutator space of `x`; and of a sum, or of an involution, the fixed space.
        let shifts = [sum_of_powers(&one, self.generators).negated(), one];
        let ranked = shifts.into_iter().filter(|_| self.passes() == 1).map(|shift| {
            let shifted = plain.0[0].add(&shift);
            (Subspace::span(&shifted), shifted, shift)
        });
        let low = ranked.filter(|(image, ..)| (1..=x.rows() / LOW_RANK).contains(&image.dimension()));
        let Some((image, shifted, shift)) = low.min_by_key(|(image, ..)| image.dimension()) else {
            return plain;
        };
        self.shift = Some(shift);
        StandIn(vec![shifted.columns_at(&image.pivots()), image.basis().clone()])
    }

    /// The signatures of all `x^g`, from the stand-ins of the `x`: for each in turn, those under each view.
    pub fn sign(&self, matrices: &[StandIn], views: &Views) -> Vec<u128> {
        let (input, output) = (self.vectors.words().len(), self.vectors.rows() * self.projection.stride());
        let count = views.ends.len();
        let mut signatures = vec![0u128; matrices.len() * count];
        let mut images = vec![views.starts.clone(); matrices.len()];
        let (mut gathered, mut projected) = (Vec::new(), vec![0; matrices.len() * output]);
        for _ in 0..self.passes() {
            runtime::checkpoint();
            images.iter_mut().zip(matrices).for_each(|(images, x)| *images = images.times(&x.0));
            for (view, end) in views.ends.iter().enumerate() {
                gathered.clear();
                images
                    .iter()
                    .for_each(|images| gathered.extend_from_slice(&images.words()[view * input..][..input]));
                end.apply(&gathered, &mut projected);
                for (signature, image) in
                    signatures[view..].iter_mut().step_by(count).zip(projected.chunks_exact(output))
                {
                    *signature = signature.wrapping_add(fingerprint(image, self.seed));
                }
            }
        }
        signatures
    }

    /// Samples the class of `x` at all `x^(ab)`, where `a` and `b` run along two random walks.
    pub fn sample(&self, x: &Matrix, elements: &[Matrix], effort: Effort) -> Estimate<Matrix> {
        let (first_steps, second_steps) =
            elements[..elements.len().min(8)].split_at(elements.len().min(8) / 2);
        let rng = &mut runtime::rng(self.seed);
        let (mut firsts, mut conjugates) = (vec![x.identity()], vec![self.stand_in(x)]);
        let (mut seconds, mut second_inverse) = (firsts.clone(), x.identity());
        let mut views = self.views(&seconds);
        let mut cost = 0.0;
        for side in (3..).map(|power| 2f64.powf(f64::from(power) / 1.5) as usize) {
            runtime::require(side * (48 * x.words().len() + 64 * side), "estimating the length of a class");
            while firsts.len() < side {
                runtime::checkpoint();
                let [a, b] =
                    [first_steps, second_steps].map(|steps| &steps[rng.random_range(0..steps.len())]);
                firsts.push(firsts[firsts.len() - 1].mul(a));
                conjugates.push(conjugates[conjugates.len() - 1].conjugate(a));
                seconds.push(seconds[seconds.len() - 1].mul(b));
                second_inverse = b.inverse().mul(&second_inverse);
                views.starts = views.starts.stacked(&self.vectors.mul(&second_inverse));
                views.ends.push(seconds[seconds.len() - 1].mul(&self.projection));
                cost += 7.0 * x.product_cost();
            }
            let signatures = runtime::map(side.div_ceil(32), |i| {
                self.sign(&conjugates[32 * i..side.min(32 * i + 32)], &views)
            });
            let (mut estimate, mut seen) = (Estimate::new(), FxHashMap::default());
            let mut distinct_rows = FxHashSet::default();
            let signatures = signatures.concat();
            let columns = without_returns(&seconds);
            for row in without_returns(&firsts) {
                let signatures = &signatures[row * side..][..side];
                // Two equal conjugates are one collision, not a whole row of them.
                let count = if distinct_rows.insert(signatures[0]) { columns.len() } else { 1 };
                for &column in &columns[..count] {
                    let product =
                        |(row, column): (usize, usize)| vec![firsts[row].clone(), seconds[column].clone()];
                    estimate.pairs += seen.len() as f64;
                    if let Some(earlier) = seen.insert(signatures[column] as u64, (row, column)) {
                        estimate.record(|| [product((row, column)), product(earlier)]);
                    }
                }
            }
            cost += (side * side) as f64 * self.cost(x);
            (estimate.points, estimate.cost) = (seen.len() as f64, cost);
            if estimate.collisions >= 2 * effort.collisions || 2 * side * side > effort.most_points {
                return estimate;
            }
        }
        unreachable!("the sample outgrows every limit")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::examples::{monomial, random_elements};

    #[test]
    fn steps_of_small_order_make_no_collisions_in_a_long_class() {
        let (generators, rng) = (monomial(2, 40, false), &mut runtime::rng(1));
        let effort = Effort { most_points: 20_000, collisions: 8 };
        for (place, exponent) in [(1, 20u8), (5, 20), (2, 10), (6, 10)] {
            let mut steps = random_elements(&generators, 9, rng);
            steps[place] = generators[0].pow(&exponent.into()).conjugate(&steps[8]);
            let signer = Signer::new(&generators[0], None, &steps, 0, rng);
            assert_eq!(signer.sample(&generators[0], &steps, effort).collisions, 0);
        }
    }

    /// For a transposition, and for the group of a 3-cycle.
    #[test]
    fn two_factors_have_the_signatures_of_their_product() {
        for (p, order) in [(2, None), (5, None), (2, Some(3)), (5, Some(3))] {
            let (generators, rng) = (monomial(p, 30, false), &mut runtime::rng(p));
            let (random, t) = (random_elements(&generators, 6, rng), &generators[1]);
            let x = order.map_or(t.clone(), |_| t.mul(&t.conjugate(&generators[0])));
            let mut signer = Signer::new(&x, order, &random, 0, rng);
            let (factors, views) = (signer.factorise(&x), signer.views(&random));
            assert_eq!(factors.0.len(), 2);
            for g in &random {
                let whole = signer.stand_in(&x.conjugate(g));
                assert_eq!(signer.sign(&[factors.conjugate(g)], &views), signer.sign(&[whole], &views));
            }
        }
    }
}
