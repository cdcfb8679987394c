//! GF(2), for many vectors and a matrix whose tables would not stay in the cache.
//!
//! Making a table takes less time than fetching it from memory. So those of one stretch and one part are made,
//! serve all vectors, and are forgotten.

use bytemuck::zeroed_vec;

use super::binary::{Binary, Tables, add_tabled_shares, tables_of};
use super::{Lanes, MOST_GROUPS, PARTS, Register, Scheme, WIDTH, load_rows, store_sums};
use crate::linear::Matrix;
use crate::linear::kernel::Kernel;
use crate::linear::kernel::buckets::Buckets;
use crate::runtime::Simd;

const STRETCH: usize = Binary::STRETCH;
/// The vectors that go through the tables side by side.
const BAND: usize = MOST_GROUPS * WIDTH;
/// Fewer vectors than this are not worth a band.
const FEWEST: usize = BAND / 8 * 5;
/// The indices of so many stay in the second cache.
const MOST_VECTORS: usize = 20 * BAND;

type Indices = [[Register; MOST_GROUPS]; STRETCH];
type Sums = [[[Register; 2]; MOST_GROUPS]; 8];

pub struct Streamed {
    pub lanes: Lanes,
    pub simd: Simd,
}

impl Kernel for Streamed {
    fn multiply(&self, matrix: &Matrix, vectors: &[u64], images: &mut [u64]) {
        let (input, output) = (matrix.rows().div_ceil(64), matrix.stride());
        let count = images.len() / output;
        let banded = if count % BAND < FEWEST { count / BAND * BAND } else { count };
        let (vectors, last_vectors) = vectors.split_at(banded * input);
        let (images, last_images) = images.split_at_mut(banded * output);
        let batch = banded.div_ceil(banded.div_ceil(MOST_VECTORS).max(1)).max(1).next_multiple_of(BAND);
        for (vectors, images) in vectors.chunks(batch * input).zip(images.chunks_mut(batch * output)) {
            self.multiply_batch(matrix, vectors, images);
        }
        Buckets(self.simd).multiply(matrix, last_vectors, last_images);
    }
}

impl Streamed {
    fn multiply_batch(&self, matrix: &Matrix, vectors: &[u64], images: &mut [u64]) {
        let (lanes, input, output) = (self.lanes, matrix.rows().div_ceil(64), matrix.stride());
        let (bands, steps) = (vectors.len().div_ceil(BAND * input), Binary::steps(matrix.rows()));
        let mut indices: Vec<Indices> = zeroed_vec(bands);
        let mut sums: Vec<Sums> = zeroed_vec(output.div_ceil(2) * bands);
        let mut tables: Vec<Tables> = zeroed_vec(STRETCH / PARTS);
        for first in (0..steps).step_by(STRETCH) {
            let len = STRETCH.min(steps - first);
            for (vectors, indices) in vectors.chunks(BAND * input).zip(&mut indices) {
                self.write_indices(vectors, input, first, indices);
            }
            for (part, sums) in sums.chunks_exact_mut(bands).enumerate() {
                let pairs = (matrix.columns() - 128 * part).min(128).div_ceil(16);
                lanes.run(
                    #[inline(always)]
                    || {
                        for (i, tables) in tables[..len / PARTS].iter_mut().enumerate() {
                            *tables = tables_of(lanes, matrix, first + i * PARTS, part);
                        }
                        for (indices, sums) in indices.iter().zip(sums) {
                            for (pair, sums) in sums[..pairs].iter_mut().enumerate() {
                                *sums = add_tabled_shares(lanes, *sums, &indices[..len], &tables, pair);
                            }
                        }
                    },
                );
            }
        }
        for (band, images) in images.chunks_mut(BAND * output).enumerate() {
            for (part, sums) in sums.chunks_exact(bands).enumerate() {
                lanes.run(
                    #[inline(always)]
                    || store_sums(lanes, &sums[band], images, 2 * part, output),
                );
            }
        }
    }

    /// For one band, and the stretch that begins with the step `first`.
    fn write_indices(&self, vectors: &[u64], input: usize, first: usize, indices: &mut Indices) {
        let lanes = self.lanes;
        lanes.run(
            #[inline(always)]
            || {
                for (group, vectors) in vectors.chunks(WIDTH * input).enumerate() {
                    // Two words have 32 steps.
                    for (word, indices) in (first / 16..input).step_by(2).zip(indices.chunks_exact_mut(32)) {
                        let bytes = lanes.transpose(load_rows(lanes, vectors, input, 0, word));
                        for (i, byte) in bytes.into_iter().enumerate() {
                            indices[2 * i][group] = lanes.low_nibbles(byte);
                            indices[2 * i + 1][group] = lanes.high_nibbles(byte);
                        }
                    }
                }
            },
        );
    }
}
