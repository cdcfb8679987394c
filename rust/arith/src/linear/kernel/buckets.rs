//! GF(2), for a few vectors and a matrix whose tables would not stay in the cache. Nothing is prepared.
//!
//! Eight vectors have one byte at each row, and the row is added to the bucket of that byte. The image of a vector
//! is the sum of the buckets that have its bit. This is the transpose of [`grease`](super::grease).

use bytemuck::cast_slice;

use super::Kernel;
use crate::linear::Matrix;
use crate::runtime::Simd;

/// So many vectors share one pass over the matrix.
const TOGETHER: usize = 8;

pub struct Buckets(pub Simd);

impl Kernel for Buckets {
    fn multiply(&self, matrix: &Matrix, vectors: &[u64], images: &mut [u64]) {
        let (input, output) = (matrix.rows().div_ceil(64), matrix.stride());
        // Buckets begin at whole registers.
        let stride = output.next_multiple_of(4);
        let mut memory = vec![0; (stride << (images.len() / output).min(TOGETHER)) + 3];
        let start = memory.as_ptr().align_offset(32).min(3);
        let mut digits = vec![0; 8 * input];
        for (vectors, images) in vectors.chunks(TOGETHER * input).zip(images.chunks_mut(TOGETHER * output)) {
            self.0.vectorize(
                #[inline(always)]
                || {
                    write_digits(vectors, input, &mut digits);
                    let buckets = &mut memory[start..];
                    for (&digit, row) in cast_slice::<_, u8>(&digits).iter().zip(matrix.iter_rows()) {
                        if digit != 0 {
                            add(&mut buckets[usize::from(digit) * stride..][..output], row);
                        }
                    }
                    empty_into(images, output, buckets, stride);
                },
            );
        }
    }
}

#[inline(always)]
fn add(sum: &mut [u64], row: &[u64]) {
    let ((sums, rest), (blocks, last)) = (sum.as_chunks_mut::<4>(), row.as_chunks::<4>());
    for (sum, block) in sums.iter_mut().zip(blocks) {
        *sum = std::array::from_fn(|i| sum[i] ^ block[i]);
    }
    rest.iter_mut().zip(last).for_each(|(sum, word)| *sum ^= word);
}

/// Bit `i` of byte `j` of `digits` is entry `j` of vector `i`.
#[inline(always)]
fn write_digits(vectors: &[u64], input: usize, digits: &mut [u64]) {
    const ONES: u64 = u64::MAX / 255;
    digits.fill(0);
    for (i, vector) in vectors.chunks_exact(input).enumerate() {
        for (digits, &byte) in digits.iter_mut().zip(cast_slice::<_, u8>(vector)) {
            // Byte `j` keeps bit `j` alone, and the sum carries that to its top.
            let alone = (u64::from(byte) * ONES) & 0x8040_2010_0804_0201;
            *digits |= ((alone + 127 * ONES) >> 7 & ONES) << i;
        }
    }
}

/// Each image takes the upper half of the buckets, which are then folded onto the lower half.
#[inline(always)]
fn empty_into(images: &mut [u64], output: usize, buckets: &mut [u64], stride: usize) {
    for (bit, image) in images.chunks_exact_mut(output).enumerate().rev() {
        let (lower, upper) = buckets[..stride << (bit + 1)].split_at_mut(stride << bit);
        image.fill(0);
        for (lower, upper) in lower.chunks_exact_mut(stride).zip(upper.chunks_exact_mut(stride)) {
            add(image, &upper[..output]);
            add(lower, upper);
            upper.fill(0);
        }
    }
}
