//! Signatures of conjugates of a matrix, which cost vector products instead of matrix products.
//!
//! The signature of `x^g` hashes `v g^-1 x g` for a few random vectors `v`; that of a subgroup
//! adds up those of its generators. Cooperman, Finkelstein, York and Tselman (1994), section 3.1.
//! Two conjugates may share a signature: whoever relies on them must check the outcome.

use rand::Rng as _;
use rustc_hash::FxHashMap;

use super::estimate::{Effort, Estimate, SAMPLING_COST};
use super::table::fingerprint;
use crate::action::Element;
use crate::linear::{Matrix, Subspace};
use crate::runtime::{self, Rng};

/// The information that a signature should hold.
const BITS: f64 = 90.0;

#[derive(Clone)]
pub(super) struct Signer {
    vectors: Matrix,
    /// Cuts images down to about `BITS` bits, which saves time in the last product.
    projection: Matrix,
    generators: usize,
    seed: u64,
}

/// What is needed to sign the conjugates of any matrix by each of some elements `g`.
pub(super) struct Views {
    /// All the `v g^-1`.
    starts: Matrix,
    ends: Vec<Matrix>,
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
        let ranks = random.iter().take(2).map(|g| Subspace::span(&x.conjugate(g).sub(x)).dimension());
        let count = digits.div_ceil(ranks.max().unwrap_or(0).max(1));
        let columns = digits.next_multiple_of(16);
        Self {
            vectors: if count < n { Matrix::random(field, count, n, rng) } else { x.identity() },
            projection: if columns < n { Matrix::random(field, n, columns, rng) } else { x.identity() },
            generators: subgroup_order.map_or(1, |order| order as usize - 1),
            seed: rng.random(),
        }
    }

    /// About the nanoseconds of one signature.
    pub fn cost(&self, x: &Matrix) -> f64 {
        (self.generators * self.vectors.rows()) as f64
            * (x.vector_cost() + self.projection.vector_cost() + SAMPLING_COST)
    }

    pub fn views(&self, elements: &[Matrix]) -> Views {
        let starts =
            runtime::map(elements.len(), |i| self.vectors.mul(&elements[i].inverse()).words().to_vec());
        Views {
            starts: self.vectors.with_words(starts.concat()),
            ends: elements.iter().map(|g| g.mul(&self.projection)).collect(),
        }
    }

    /// The signatures of all `x^g`: for each `x` in turn, those under each view.
    pub fn sign(&self, matrices: &[Matrix], views: &Views) -> Vec<u128> {
        let (input, output) = (self.vectors.words().len(), self.vectors.rows() * self.projection.stride());
        let count = views.ends.len();
        let mut signatures = vec![0u128; matrices.len() * count];
        let mut images = vec![views.starts.clone(); matrices.len()];
        let (mut gathered, mut projected) = (Vec::new(), vec![0; matrices.len() * output]);
        for _ in 0..self.generators {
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

    /// Samples the class of `x` at all `x^(ab)`, with `a` and `b` subproducts of `elements`.
    pub fn sample(&self, x: &Matrix, elements: &[Matrix], effort: Effort) -> Estimate<Matrix> {
        let mut estimate = Estimate::new();
        let (mut firsts, mut conjugates, mut seconds) =
            (vec![x.identity()], vec![x.clone()], vec![x.identity()]);
        let mut second_inverses = seconds.clone();
        let mut seen = FxHashMap::default();
        let mut elements = elements.iter();
        while let (Some(a), Some(b)) = (elements.next(), elements.next()) {
            runtime::require(
                firsts.len() * 64 * x.words().len() + seen.len() * 160,
                "estimating the length of a class",
            );
            firsts.extend(firsts.iter().map(|first| first.mul(a)).collect::<Vec<_>>());
            conjugates.extend(conjugates.iter().map(|conjugate| conjugate.conjugate(a)).collect::<Vec<_>>());
            seconds.extend(seconds.iter().map(|second| second.mul(b)).collect::<Vec<_>>());
            second_inverses
                .extend(second_inverses.iter().map(|inverse| b.inverse().mul(inverse)).collect::<Vec<_>>());
            let starts = second_inverses
                .iter()
                .flat_map(|inverse| self.vectors.mul(inverse).words().to_vec())
                .collect();
            let views = Views {
                starts: x.with_words(starts),
                ends: seconds.iter().map(|g| g.mul(&self.projection)).collect(),
            };
            let (side, cost) = (firsts.len(), estimate.cost);
            estimate = Estimate::new();
            seen.clear();
            let signatures = runtime::map(side.div_ceil(32), |i| {
                self.sign(&conjugates[32 * i..side.min(32 * i + 32)], &views)
            });
            for (i, signature) in signatures.into_iter().flatten().enumerate() {
                let product = |i: usize| vec![firsts[i / side].clone(), seconds[i % side].clone()];
                if let Some(earlier) = seen.insert(signature as u64, i) {
                    estimate.record(|| [product(i), product(earlier)]);
                }
                estimate.pairs += seen.len() as f64;
            }
            estimate.points = seen.len() as f64;
            estimate.cost = cost + side as f64 * (4.0 * x.product_cost() + side as f64 * self.cost(x));
            if estimate.collisions >= 4 * effort.collisions || 2 * side * side > effort.most_points {
                break;
            }
        }
        estimate
    }
}
