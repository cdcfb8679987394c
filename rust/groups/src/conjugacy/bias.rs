//! Biased steps in a conjugacy class (Kunkle and Cooperman, 2009, section 5).
//!
//! Of many conjugates of the current element, the walk takes the one with the least prefix. It
//! then keeps to a part of the class that is smaller by about half their number.

use super::walker::Stepper;
use crate::action::Element;
use crate::field::{Arithmetic, with_arithmetic};
use crate::linear::Matrix;
use crate::perm::Word;
use crate::runtime::{Rng, Simd};

/// A prefix holds about this many bits, enough to part the conjugates.
const PREFIX_BITS: f64 = 14.0;

/// An element of which a few entries of many conjugates are cheap to compute.
pub trait Prefixed: Element {
    type Probe: Send + Sync;

    fn probe(conjugators: &[Self], rng: &mut Rng) -> Self::Probe;
    /// The conjugators under which the prefix of `self` is least.
    fn least_prefixes(&self, probe: &Self::Probe) -> Vec<usize>;
}

/// The prefix of `x^g` is `v g^-1 x g C` for a random row `v` and a few random columns `C`.
pub struct MatrixProbe {
    rows: Matrix,
    /// For each column, its images under all `g`, written as rows.
    columns: Vec<Matrix>,
}

impl Prefixed for Matrix {
    type Probe = MatrixProbe;

    fn probe(conjugators: &[Self], rng: &mut Rng) -> MatrixProbe {
        let (field, n) = (conjugators[0].field(), conjugators[0].rows());
        let depth = (PREFIX_BITS / field.bits_per_digit()).ceil() as usize;
        let (row, columns) = (Matrix::random(field, 1, n, rng), Matrix::random(field, n, depth, rng));
        Matrix::prepare_inverses(conjugators);
        let images: Vec<Matrix> = conjugators.iter().map(|g| g.mul(&columns).transposed()).collect();
        let stack = |rows: &mut dyn Iterator<Item = Matrix>| {
            row.with_words(rows.flat_map(|row| row.words().to_vec()).collect())
        };
        MatrixProbe {
            rows: stack(&mut conjugators.iter().map(|g| row.mul(&g.inverse()))),
            columns: (0..depth).map(|j| stack(&mut images.iter().map(|image| image.row(j)))).collect(),
        }
    }

    fn least_prefixes(&self, probe: &MatrixProbe) -> Vec<usize> {
        let (images, stride) = (probe.rows.mul(self), self.stride());
        let mut least: Vec<usize> = (0..images.rows()).collect();
        with_arithmetic!(self.field(), arithmetic => Simd::active().vectorize(
            #[inline(always)]
            || {
                let mut digits = Vec::with_capacity(least.len());
                for columns in &probe.columns {
                    digits.clear();
                    for &i in &least {
                        digits.push(arithmetic.dot(&images.words()[i * stride..][..stride], &columns.words()[i * stride..][..stride]));
                    }
                    keep_least(&mut least, &digits);
                    if least.len() == 1 {
                        break;
                    }
                }
            },
        ));
        least
    }
}

#[inline(always)]
fn keep_least<T: Ord>(candidates: &mut Vec<usize>, digits: &[T]) {
    let (least, mut kept) = (digits.iter().min(), 0);
    // Without a branch, which would be a coin toss.
    for (i, digit) in digits.iter().enumerate() {
        candidates[kept] = candidates[i];
        kept += usize::from(Some(digit) == least);
    }
    candidates.truncate(kept);
}

/// The prefix of `x^g` is its images of a few points.
pub struct PermProbe {
    conjugators: Vec<Word>,
    /// For each point, its preimages under all `g`.
    preimages: Vec<Vec<u32>>,
}

impl Prefixed for Word {
    type Probe = PermProbe;

    fn probe(conjugators: &[Self], rng: &mut Rng) -> PermProbe {
        use rand::Rng as _;
        let preimages = |point: u32| conjugators.iter().map(|g| g.inverse().image(point)).collect();
        let points = (0..4).map(|_| rng.random_range(0..conjugators[0].degree()) as u32);
        PermProbe { conjugators: conjugators.to_vec(), preimages: points.map(preimages).collect() }
    }

    fn least_prefixes(&self, probe: &PermProbe) -> Vec<usize> {
        let mut least: Vec<usize> = (0..probe.conjugators.len()).collect();
        for preimages in &probe.preimages {
            let digit =
                |&i: &usize| probe.conjugators[i].table().image(self.table().image(preimages[i].into()));
            let digits: Vec<u64> = least.iter().map(digit).collect();
            keep_least(&mut least, &digits);
        }
        least
    }
}

pub struct Biased<E: Prefixed> {
    conjugators: Vec<E>,
    probe: E::Probe,
}

impl<E: Prefixed> Biased<E> {
    pub fn new(conjugators: Vec<E>, rng: &mut Rng) -> Self {
        Self { probe: E::probe(&conjugators, rng), conjugators }
    }
}

impl<E: Prefixed> Stepper<E> for Biased<E> {
    fn step(&self, point: &mut Vec<u64>, hash: u64) -> &E {
        let x = self.conjugators[0].with_point(point);
        // In a class of small support most prefixes agree, and always the first would go in circles.
        let least = x.least_prefixes(&self.probe);
        let conjugator = &self.conjugators[least[hash as usize % least.len()]];
        *point = x.conjugate(conjugator).to_point();
        conjugator
    }

    fn cost(&self) -> f64 {
        500.0 + 3.0 * self.conjugators[0].product_cost()
    }
}
