//! Kernels of irreducible factors of a matrix's minimal polynomial.

use super::echelon::Span;
use super::{Matrix, Subspace};
use crate::field::polynomial::{Polynomial, Ring};
use crate::field::{Arithmetic, with_arithmetic};
use crate::runtime::{Rng, checkpoint};

impl Matrix {
    /// At most `count` eigenspaces within the invariant subspace `within`, for factors of the
    /// lowest degrees up to `max_degree`. It looks at one random vector, so it may miss some.
    pub fn eigenspaces(
        &self,
        within: &Subspace,
        max_degree: usize,
        count: usize,
        rng: &mut Rng,
    ) -> Vec<Subspace> {
        let vector = within.random_vector(rng);
        with_arithmetic!(self.field(), arithmetic => {
            let factors = Ring(arithmetic).small_factors(self.annihilator(arithmetic, &vector), max_degree, rng);
            factors.iter().take(count).map(|factor| within.kernel(&self.evaluate(arithmetic, factor))).collect()
        })
    }

    /// `false` only if the two matrices are not similar: the powers of some polynomial in them
    /// differ in rank.
    pub fn may_be_similar(&self, other: &Self, rng: &mut Rng) -> bool {
        // These bound the cost of a quick test, and no answer rests on them. Each degree and each power
        // costs a product of matrices.
        const HIGHEST_DEGREE: usize = 12;
        const HIGHEST_POWER: usize = 8;
        const LONGEST_ANNIHILATOR: usize = 300;
        let vector = Subspace::whole(self.field(), self.rows()).random_vector(rng);
        let rank = |matrix: &Self| Subspace::span(matrix).dimension();
        let same_ranks = |bases: [Self; 2]| {
            let powers = std::iter::successors(Some(bases.clone()), |[x, y]| {
                Some([x.mul(&bases[0]), y.mul(&bases[1])])
            });
            let mut last = self.rows();
            let ranks = powers.take(HIGHEST_POWER).map(|powers| powers.each_ref().map(rank));
            ranks.take_while(|&[x, y]| std::mem::replace(&mut last, x) != x || x != y).all(|[x, y]| x == y)
        };
        with_arithmetic!(self.field(), arithmetic => {
            let annihilator = self.annihilator(arithmetic, &vector);
            let mut polynomials = Ring(arithmetic).small_factors(annihilator.clone(), HIGHEST_DEGREE, rng);
            let scale = arithmetic.inv(&annihilator[annihilator.len() - 1]);
            polynomials.extend((annihilator.len() < LONGEST_ANNIHILATOR).then(|| annihilator.iter().map(|c| arithmetic.mul(c, &scale)).collect()));
            polynomials.iter().all(|f| same_ranks([self, other].map(|matrix| matrix.evaluate(arithmetic, f))))
        })
    }

    /// The length of the cycle of a random pair of vectors, or `None` if it exceeds `limit`.
    /// That length divides the order of the matrix, and most often equals it.
    pub fn likely_order(&self, limit: u64, rng: &mut Rng) -> Option<u64> {
        let start = Self::random(self.field(), 2, self.rows(), rng);
        let (mut vectors, mut images) = (start.words().to_vec(), start.words().to_vec());
        (1..=limit).find(|step| {
            if step % 64 == 0 {
                checkpoint();
            }
            self.apply(&vectors, &mut images);
            std::mem::swap(&mut vectors, &mut images);
            vectors == start.words()
        })
    }

    /// The polynomial `f` of least degree with `vector f(self) = 0`, up to a factor.
    pub fn annihilator<A: Arithmetic>(&self, arithmetic: &A, vector: &Matrix) -> Polynomial<A> {
        let stride = self.stride();
        let mut span = Span::new(arithmetic, stride);
        let mut power = vector.words().to_vec();
        for degree in 0.. {
            // Beside each vector stands the polynomial that makes it.
            let mut row = power.clone();
            row.resize(stride + arithmetic.row_words(self.rows() + 1), 0);
            arithmetic.set(&mut row[stride..], degree, &1.into());
            if !span.insert(&mut row) {
                return (0..=degree).map(|i| arithmetic.get(&row[stride..], i)).collect();
            }
            self.apply_prepared(&power, &mut row[..stride]);
            power.copy_from_slice(&row[..stride]);
        }
        unreachable!("more vectors than the dimension are dependent")
    }

    /// `monic(self)`, by Horner's rule.
    pub(crate) fn evaluate<A: Arithmetic>(&self, arithmetic: &A, monic: &[A::Scalar]) -> Self {
        let identity = Self::identity(self.field(), self.rows());
        let degree = monic.len() - 1;
        let start = self.add_multiple(arithmetic, &identity, &monic[degree - 1]);
        let lower = monic[..degree - 1].iter().rev();
        lower.fold(start, |sum, coefficient| sum.mul(self).add_multiple(arithmetic, &identity, coefficient))
    }
}
