//! Products as sums of rows: any field, and nothing to prepare.

use bytemuck::{cast_slice, cast_slice_mut};

use super::Kernel;
use crate::field::{Arithmetic, Prime, with_arithmetic};
use crate::linear::Matrix;
use crate::runtime::{Simd, set_bits};

pub struct RowSums(pub Simd);

impl Kernel for RowSums {
    fn multiply(&self, matrix: &Matrix, vectors: &[u64], images: &mut [u64]) {
        multiply(matrix, vectors, images, self.0);
    }
}

pub fn multiply(matrix: &Matrix, vectors: &[u64], images: &mut [u64], simd: Simd) {
    let vectors = vectors.chunks_exact(matrix.field().row_words(matrix.rows()));
    let pairs = vectors.zip(images.chunks_exact_mut(matrix.stride()));
    if let Prime::Bytes(bytes) = matrix.field().prime() {
        return simd.vectorize(
            #[inline(always)]
            || sum_then_reduce(matrix, bytes.p().into(), pairs),
        );
    } else if let Prime::Bits(_) = matrix.field().prime() {
        return simd.vectorize(
            #[inline(always)]
            || pairs.for_each(|(vector, image)| sum_of_rows(matrix, vector, image)),
        );
    } else if let Prime::Words(words) = matrix.field().prime() {
        let entry = |vector: &[u64], column: usize| {
            words.sum_of_products(vector.iter().zip(matrix.words()[column..].iter().step_by(matrix.stride())))
        };
        return pairs.for_each(|(vector, image)| {
            (0..).zip(image).for_each(|(column, sum)| *sum = entry(vector, column))
        });
    }
    with_arithmetic!(matrix.field(), arithmetic => {
        for (vector, image) in pairs {
            image.fill(0);
            for (i, row) in matrix.iter_rows().enumerate() {
                arithmetic.add_multiple(image, row, &arithmetic.get(vector, i));
            }
        }
    });
}

/// Over GF(2).
#[inline(always)]
fn sum_of_rows(matrix: &Matrix, vector: &[u64], image: &mut [u64]) {
    let (rows, stride) = (matrix.words(), matrix.stride());
    if let [only] = image {
        *only = set_bits(vector).fold(0, |sum, i| sum ^ rows[i]);
        return;
    }
    image.fill(0);
    for i in set_bits(vector) {
        image.iter_mut().zip(&rows[i * stride..][..stride]).for_each(|(sum, word)| *sum ^= word);
    }
}

#[inline(always)]
fn sum_then_reduce<'a>(matrix: &Matrix, p: u32, pairs: impl Iterator<Item = (&'a [u64], &'a mut [u64])>) {
    let mut sums = vec![0u32; 8 * matrix.stride()];
    for (vector, image) in pairs {
        sums.fill(0);
        for (i, (&factor, row)) in cast_slice::<_, u8>(vector).iter().zip(matrix.iter_rows()).enumerate() {
            for (sum, &entry) in sums.iter_mut().zip(cast_slice::<_, u8>(row)) {
                *sum = sum.wrapping_add(u32::from(u16::from(factor).wrapping_mul(entry.into())));
            }
            // 2^16 products of bytes still fit in 32 bits.
            if i & 0xffff == 0xffff {
                sums.iter_mut().for_each(|sum| *sum %= p);
            }
        }
        for (entry, sum) in cast_slice_mut::<_, u8>(image).iter_mut().zip(&sums) {
            *entry = (sum % p) as u8;
        }
    }
}
