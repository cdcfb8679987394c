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
const BITS: f64 = 90.0;

#[derive(Clone)]
pub struct Signer {
    vectors: Matrix,
    /// Cuts images down to about `BITS` bits, which saves time in the last product.
    projection: Matrix,
    generators: usize,
    /// Whether a subgroup is signed as one matrix, the sum of its generators.
    summed: bool,
    seed: u64,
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

    /// What is signed in place of `x`. It commutes with conjugation.
    pub fn stand_in(&self, x: &Matrix) -> Matrix {
        if self.summed { sum_of_powers(x, self.generators) } else { x.clone() }
    }

    /// The signatures of all `x^g`, from the stand-ins of the `x`: for each in turn, those under each view.
    pub fn sign(&self, matrices: &[Matrix], views: &Views) -> Vec<u128> {
        let (input, output) = (self.vectors.words().len(), self.vectors.rows() * self.projection.stride());
        let count = views.ends.len();
        let mut signatures = vec![0u128; matrices.len() * count];
        let mut images = vec![views.starts.clone(); matrices.len()];
        let (mut gathered, mut projected) = (Vec::new(), vec![0; matrices.len() * output]);
        for _ in 0..self.passes() {
            runtime::checkpoint();
            images.iter_mut().zip(matrices).for_each(|(images, x)| *images = images.mul(x));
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
            for (row, signatures) in signatures.chunks_exact(side).enumerate() {
                // Two equal conjugates are one collision, not a whole row of them.
                let columns = if distinct_rows.insert(signatures[0]) { side } else { 1 };
                for (column, &signature) in signatures[..columns].iter().enumerate() {
                    let product =
                        |(row, column): (usize, usize)| vec![firsts[row].clone(), seconds[column].clone()];
                    estimate.pairs += seen.len() as f64;
                    if let Some(earlier) = seen.insert(signature as u64, (row, column)) {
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
