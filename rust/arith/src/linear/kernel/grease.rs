//! GF(2) by table look-up: all sums of each few consecutive rows are stored.
//!
//! Arlazarov, Dinic, Kronrod and Faradzev (1970); Parker calls it grease.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Kernel;
use crate::linear::Matrix;
use crate::runtime::Simd;

/// Tables of 8 rows halve the look-ups, but take this many vectors to pay for themselves.
const VECTORS_FOR_WIDE_TABLES: usize = 1024;
/// Beyond this many words they fall out of the cache.
const LARGEST_WIDE_TABLES: usize = 1 << 17;

/// A matrix with up to so many rows and one word in each has tables for just that many.
const TINY_ROWS: usize = 32;

/// Whether so few look-ups make a product that no other kernel is quicker.
pub fn is_tiny(matrix: &Matrix) -> bool {
    matrix.rows() <= TINY_ROWS && matrix.stride() == 1
}

pub struct Tables {
    simd: Simd,
    narrow: Vec<u64>,
    wide: OnceLock<Vec<u64>>,
    vectors_seen: AtomicUsize,
}

impl Kernel for Tables {
    fn multiply(&self, matrix: &Matrix, vectors: &[u64], images: &mut [u64]) {
        let (input, output) = (matrix.rows().div_ceil(64), matrix.stride());
        let count = images.len() / output;
        let busy = || self.vectors_seen.fetch_add(count, Relaxed) + count >= VECTORS_FOR_WIDE_TABLES;
        if 8 * self.narrow.len() <= LARGEST_WIDE_TABLES && (self.wide.get().is_some() || busy()) {
            let wide = self.wide.get_or_init(|| row_sums(matrix, 8));
            match is_tiny(matrix) {
                true => tiny_rows::<8, 256>(wide, vectors, images),
                false => self.look_up::<8>(wide, vectors, input, images, output),
            }
        } else if is_tiny(matrix) {
            tiny_rows::<4, 16>(&self.narrow, vectors, images);
        } else {
            self.look_up::<4>(&self.narrow, vectors, input, images, output);
        }
    }
}

impl Tables {
    pub fn new(matrix: &Matrix, simd: Simd) -> Self {
        Self { simd, narrow: row_sums(matrix, 4), wide: OnceLock::new(), vectors_seen: AtomicUsize::new(0) }
    }

    fn look_up<const BITS: usize>(
        &self,
        tables: &[u64],
        vectors: &[u64],
        input: usize,
        images: &mut [u64],
        output: usize,
    ) {
        self.simd.vectorize(
            #[inline(always)]
            || match output {
                1 => short_rows::<BITS, 1>(tables, vectors, input, images),
                2 => short_rows::<BITS, 2>(tables, vectors, input, images),
                3 => short_rows::<BITS, 3>(tables, vectors, input, images),
                4 => short_rows::<BITS, 4>(tables, vectors, input, images),
                _ => long_rows::<BITS>(tables, vectors, input, images, output),
            },
        );
    }
}

/// One table of `2^bits` rows for each `bits` rows of the matrix.
fn row_sums(matrix: &Matrix, bits: usize) -> Vec<u64> {
    match matrix.stride() {
        1 => row_sums_of_stride(matrix, bits, 1),
        2 => row_sums_of_stride(matrix, bits, 2),
        4 => row_sums_of_stride(matrix, bits, 4),
        stride => row_sums_of_stride(matrix, bits, stride),
    }
}

#[inline(always)]
fn row_sums_of_stride(matrix: &Matrix, bits: usize, stride: usize) -> Vec<u64> {
    let rows = if is_tiny(matrix) { TINY_ROWS } else { matrix.rows() };
    let mut tables = vec![0; (rows.div_ceil(bits) * stride) << bits];
    for (table, rows) in tables.chunks_exact_mut(stride << bits).zip(matrix.words().chunks(bits * stride)) {
        for (bit, row) in rows.chunks_exact(stride).enumerate() {
            let (without, with) = table.split_at_mut(stride << bit);
            for (sum, part) in with.chunks_exact_mut(stride).zip(without.chunks_exact(stride)) {
                for i in 0..stride {
                    sum[i] = part[i] ^ row[i];
                }
            }
        }
    }
    tables
}

fn tiny_rows<const BITS: usize, const LEN: usize>(tables: &[u64], vectors: &[u64], images: &mut [u64]) {
    let tables = &tables.as_chunks::<LEN>().0[..TINY_ROWS / BITS];
    for (vector, image) in vectors.iter().zip(images) {
        *image =
            (0..TINY_ROWS / BITS).fold(0, |sum, i| sum ^ tables[i][(vector >> (BITS * i)) as usize % LEN]);
    }
}

#[inline(always)]
fn short_rows<const BITS: usize, const WORDS: usize>(
    tables: &[u64],
    vectors: &[u64],
    input: usize,
    images: &mut [u64],
) {
    let tables = tables.as_chunks::<WORDS>().0;
    for (vector, image) in vectors.chunks_exact(input).zip(images.as_chunks_mut::<WORDS>().0) {
        let mut sum = [0; WORDS];
        for (&word, tables) in vector.iter().zip(tables.chunks((64 / BITS) << BITS)) {
            let mut digits = word;
            for table in tables.chunks_exact(1 << BITS) {
                let row = &table[digits as usize % (1 << BITS)];
                sum = std::array::from_fn(|i| sum[i] ^ row[i]);
                digits >>= BITS;
            }
        }
        *image = sum;
    }
}

/// Takes a block of vectors through the tables of one word at a time, which then stay in cache.
#[inline(always)]
fn long_rows<const BITS: usize>(
    tables: &[u64],
    vectors: &[u64],
    input: usize,
    images: &mut [u64],
    output: usize,
) {
    /// So many vectors share the tables of one input word while those are in the cache, as are their images.
    const BLOCK: usize = 256;
    images.fill(0);
    for (vectors, images) in vectors.chunks(BLOCK * input).zip(images.chunks_mut(BLOCK * output)) {
        for (word, tables) in tables.chunks((64 / BITS * output) << BITS).enumerate() {
            for (vector, image) in vectors.chunks_exact(input).zip(images.chunks_exact_mut(output)) {
                // A missing table reads as the first row of the first one, which is zero.
                let row = |table: usize| {
                    let digit = (vector[word] >> (BITS * table)) as usize % (1 << BITS);
                    let start = ((table << BITS) + digit) * output;
                    tables.get(start..start + output).unwrap_or(&tables[..output])
                };
                for first in (0..64 / BITS).step_by(4) {
                    let [a, b, c, d] = [row(first), row(first + 1), row(first + 2), row(first + 3)];
                    for i in 0..output {
                        image[i] ^= a[i] ^ b[i] ^ c[i] ^ d[i];
                    }
                }
            }
        }
    }
}
