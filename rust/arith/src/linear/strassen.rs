//! A large product as seven of half the size: Winograd's form of the method of Strassen (1969).

use super::Matrix;
use super::parts::copy_entries;
use crate::field::Prime;
use crate::runtime::{self, Simd};

/// Below this, the fifteen sums cost about as much as the eighth product.
const LEAST_SIZE: usize = 2048;
/// At most so many times the size of both factors and the product is held beside the factors.
const MEMORY_FACTOR: f64 = 3.0;

impl Matrix {
    /// The product, if this way to it is faster and there is memory to spare.
    pub(super) fn mul_by_quarters(&self, other: &Self) -> Option<Self> {
        // The sums cost more than they save beside shuffles, and in entries of a whole word. Beside
        // the wider dot products of AVX-512 no gain has been measured.
        let suits = matches!(self.field().prime(), Prime::Bytes(bytes) if bytes.p() > 5)
            && !Simd::active().has_avx512();
        let words = self.words().len() + other.words().len() + self.rows() * other.stride();
        let is_large = self.rows().min(self.columns()).min(other.columns()) >= LEAST_SIZE;
        (suits && is_large && runtime::fits(MEMORY_FACTOR * 8.0 * words as f64))
            .then(|| self.seven_products(other))
    }

    fn seven_products(&self, other: &Self) -> Self {
        let ([a11, a12, a21, a22], [b11, b12, b21, b22]) = (self.quarters(), other.quarters());
        // A right factor is dropped after its product, and with it its kernel.
        let mul = |left: &Self, right: Self| left.mul_over_prime_field(&right);
        let (s1, t1) = (a21.add(&a22), b12.sub(&b11));
        let (s2, t2) = (s1.sub(&a11), b22.sub(&t1));
        let (p1, p5) = (mul(&a11, b11), mul(&s1, t1));
        let (p4, p7) = (mul(&a22, t2.sub(&b21)), mul(&a11.sub(&a21), b22.sub(&b12)));
        let shared = p1.add(&mul(&s2, t2));
        let upper = [p1.add(&mul(&a12, b21)), shared.add(&p5).add(&mul(&a12.sub(&s2), b22))];
        let lower = shared.add(&p7);
        let quarters = [upper, [lower.sub(&p4), lower.add(&p5)]];
        let (height, width) = (lower.rows(), lower.columns());
        Self::build(self.field(), self.rows(), other.columns(), |i, row| {
            for (quarter, first) in quarters[i / height].iter().zip([0, width]) {
                let source = &quarter.words()[i % height * quarter.stride()..][..quarter.stride()];
                copy_entries(self.field(), source, 0..width.min(other.columns() - first), row, first);
            }
        })
    }

    /// Row by row, padded with zeros to one size.
    fn quarters(&self) -> [Self; 4] {
        let (height, width) = (self.rows().div_ceil(2), self.columns().div_ceil(2));
        [(0, 0), (0, width), (height, 0), (height, width)].map(|(top, left)| {
            let mut sources = self.iter_rows().skip(top);
            Self::build(self.field(), height, width, |_, row| {
                if let Some(source) = sources.next() {
                    copy_entries(self.field(), source, left..self.columns().min(left + width), row, 0);
                }
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Field;
    use crate::runtime::rng;

    #[test]
    fn seven_products_make_the_whole_one() {
        for p in [7, 251] {
            let (field, rng) = (Field::of_prime(p).unwrap(), &mut rng(p));
            for [rows, inner, columns] in [[2, 2, 2], [33, 32, 31], [20, 65, 34], [7, 3, 67]] {
                let (x, y) =
                    (Matrix::random(&field, rows, inner, rng), Matrix::random(&field, inner, columns, rng));
                assert_eq!(x.seven_products(&y), x.mul(&y));
            }
        }
    }
}
