//! A product over GF(p^k) as one of polynomials whose coefficients are matrices over GF(p).
//!
//! The method of Karatsuba takes 3 products of those for `k = 2` and 27 for `k = 8`, in place of `k^2`.
//! Albrecht (2012) does the same in M4RIE.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::Matrix;
use crate::field::{Arithmetic, Field, Prime, with_arithmetic};
use crate::runtime::Simd;

/// Whether the products that are saved in this `dimension` outweigh taking the factors apart.
pub fn pays(field: &Field, dimension: usize) -> bool {
    fn products(degree: usize) -> usize {
        if degree == 1 { 1 } else { 2 * products(degree.div_ceil(2)) + products(degree / 2) }
    }
    // For each power of the root, that costs as much as a product of about this dimension.
    let overhead = match field.prime() {
        Prime::Bits(_) => 1600,
        Prime::Bytes(bytes) if bytes.p() == 3 => 2400,
        _ => 500,
    };
    let degree = field.degree();
    dimension * (degree * degree - products(degree)) > overhead * degree
}

/// The coefficients of the product of two polynomials, which have equally many.
fn polynomial_product(f: &[Matrix], g: &[Matrix]) -> Vec<Matrix> {
    if let ([a], [b]) = (f, g) {
        // The copy takes its kernel with it.
        return vec![a.mul(&b.with_words(b.words().to_vec()))];
    }
    let half = f.len().div_ceil(2);
    let folded = |f: &[Matrix]| {
        Vec::from_iter((0..half).map(|i| f.get(half + i).map_or(f[i].clone(), |upper| f[i].add(upper))))
    };
    let (low, high) =
        (polynomial_product(&f[..half], &g[..half]), polynomial_product(&f[half..], &g[half..]));
    let mut middle = polynomial_product(&folded(f), &folded(g));
    for outer in [&low, &high] {
        middle.iter_mut().zip(outer).for_each(|(sum, term)| *sum = sum.sub(term));
    }
    let coefficient = |degree: usize| {
        let terms = [&low, &middle, &high].into_iter().zip([0, half, 2 * half]);
        let terms = terms.filter_map(|(part, shift)| part.get(degree.checked_sub(shift)?).cloned());
        terms.reduce(|sum, term| sum.add(&term)).expect("the three parts leave no gap")
    };
    (0..2 * f.len() - 1).map(coefficient).collect()
}

/// Runs `work` with the commonest degree as a constant, for which the compiler has shuffles.
#[inline(always)]
fn with_degree(degree: usize, mut work: impl FnMut(usize)) {
    Simd::active().vectorize(
        #[inline(always)]
        || if degree == 2 { work(2) } else { work(degree) },
    );
}

impl Matrix {
    /// The product of two matrices that are not blown up, over a field whose digits have at most a word.
    pub(super) fn mul_by_karatsuba(&self, other: &Self) -> Self {
        let field = self.field();
        let product = |f: Vec<Self>, g: Vec<Self>| self.reduced(polynomial_product(&f, &g));
        match field.prime() {
            // Bits are dealt out more easily as rows.
            Prime::Bits(_) => {
                let (degree, prime) = (field.degree(), field.prime_field());
                let coefficients = |x: &Self| {
                    let digits = x.transposed();
                    Vec::from_iter(
                        (0..degree)
                            .map(|d| digits.rows_at((d..digits.rows()).step_by(degree)).relabelled(&prime)),
                    )
                };
                let parts = product(coefficients(other), coefficients(self));
                let (rows, stride) = (other.columns(), parts[0].stride());
                let row = |i: usize| &parts[i % degree].words()[i / degree * stride..][..stride];
                Self::from_words(field, self.rows(), Vec::from_iter((0..rows).map(row)).concat()).transposed()
            }
            Prime::Bytes(_) => {
                self.with_coefficients::<u8>(&product(self.coefficients::<u8>(), other.coefficients::<u8>()))
            }
            _ => self
                .with_coefficients::<u64>(&product(self.coefficients::<u64>(), other.coefficients::<u64>())),
        }
    }

    /// The remainder of a polynomial by the modulus of this matrix's field.
    fn reduced(&self, mut f: Vec<Self>) -> Vec<Self> {
        let field = self.field();
        while let Some(top) = (f.len() > field.degree()).then(|| f.pop()).flatten() {
            let first = f.len() - field.degree();
            for (sum, factor) in
                f[first..].iter_mut().zip(field.modulus()).filter(|(_, factor)| factor.bits() > 0)
            {
                *sum = with_arithmetic!(field, a => sum.add_multiple(a, &top, &a.neg(&a.scalar(factor))));
            }
        }
        f
    }

    /// For each power of the root, the matrix of its digits, which have the type `T`.
    fn coefficients<T: Pod>(&self) -> Vec<Self> {
        let (degree, prime) = (self.field().degree(), self.field().prime_field());
        let coefficient = |power: usize| {
            Self::build(&prime, self.rows(), self.dimension(), |i, row| {
                let digits = cast_slice::<_, T>(&self.words()[i * self.stride()..][..self.stride()]);
                with_degree(
                    degree,
                    #[inline(always)]
                    |degree| {
                        let entries = cast_slice_mut::<_, T>(row).iter_mut().zip(digits.chunks_exact(degree));
                        entries.for_each(|(digit, entry)| *digit = entry[power % degree]);
                    },
                );
            })
        };
        (0..degree).map(coefficient).collect()
    }

    /// The matrix over this one's field that has these [`Self::coefficients`].
    fn with_coefficients<T: Pod>(&self, parts: &[Self]) -> Self {
        let (degree, stride) = (parts.len(), parts[0].stride());
        Self::build(self.field(), parts[0].rows(), degree * parts[0].columns(), |i, row| {
            with_degree(
                degree,
                #[inline(always)]
                |degree| {
                    for power in 0..degree {
                        let digits = cast_slice::<_, T>(&parts[power].words()[i * stride..][..stride]);
                        let entries = cast_slice_mut::<_, T>(row).chunks_exact_mut(degree).zip(digits);
                        entries.for_each(|(entry, &digit)| entry[power] = digit);
                    }
                },
            );
        })
    }
}
