//! GF(3), for many vectors and long rows: bit slices, after Boothby and Bradshaw (2009).
//!
//! One bit says whether an entry is nonzero, and another whether it is -1, so six logical operations add a whole
//! register of entries. All combinations of four rows are tabulated, serve all vectors, and are forgotten.

use std::array::from_fn;

use bytemuck::{Pod, Zeroable, cast, cast_slice, zeroed_box, zeroed_vec};

use super::Kernel;
use crate::field::Prime;
use crate::linear::Matrix;
use crate::runtime::Simd;

/// The columns of a panel, and the words that they take in a row of bytes.
const COLUMNS: usize = 256;
const WORDS: usize = COLUMNS / 8;
/// The rows of one table, and their combinations.
const ROWS: usize = 4;
const COMBINATIONS: usize = 3usize.pow(ROWS as u32);
/// The tables of a step, which stay in the first cache.
const TABLES: usize = 4;
/// Fewer vectors do not pay for the tables, and the sums of more would leave the second cache.
pub const FEWEST_VECTORS: usize = 96;
const MOST_VECTORS: usize = 2560;
/// In narrower matrices, too much of a panel is padding.
const FEWEST_COLUMNS: usize = 176;

const ONES: u64 = u64::MAX / 255;

/// A row of a panel.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Slices {
    nonzero: [u64; 4],
    negative: [u64; 4],
}

impl Slices {
    /// From at most `WORDS` words of entries.
    #[inline(always)]
    fn new(words: &[u64]) -> Self {
        let gather = |bits: u64| ((bits & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        let (mut nonzero, mut negative) = ([0; WORDS], [0; WORDS]);
        for (i, &word) in words.iter().enumerate() {
            (nonzero[i], negative[i]) = (gather(word | word >> 1), gather(word >> 1));
        }
        Self { nonzero: cast(nonzero), negative: cast(negative) }
    }

    #[inline(always)]
    fn write(&self, words: &mut [u64]) {
        let (nonzero, negative) =
            (cast::<_, [u8; WORDS]>(self.nonzero), cast::<_, [u8; WORDS]>(self.negative));
        for ((word, nonzero), negative) in words.iter_mut().zip(nonzero).zip(negative) {
            *word = BITS_AS_BYTES[usize::from(nonzero)] + BITS_AS_BYTES[usize::from(negative)];
        }
    }

    #[inline(always)]
    fn add(&self, other: &Self) -> Self {
        let s: [u64; 4] = from_fn(|i| self.nonzero[i] ^ other.negative[i]);
        let t: [u64; 4] = from_fn(|i| self.negative[i] ^ other.nonzero[i]);
        Self {
            nonzero: from_fn(|i| (s[i] ^ self.negative[i]) | (t[i] ^ other.negative[i])),
            negative: from_fn(|i| s[i] & t[i]),
        }
    }
}

static BITS_AS_BYTES: [u64; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = table[byte / 2] << 8 | (byte % 2) as u64;
        byte += 1;
    }
    table
};

pub fn suits(matrix: &Matrix, simd: Simd) -> bool {
    matches!(matrix.field().prime(), Prime::Bytes(bytes) if bytes.p() == 3)
        && matrix.columns() >= FEWEST_COLUMNS
        && !simd.has_avx512()
}

pub struct Sliced {
    /// By panel, and then by step.
    rows: Vec<[[Slices; ROWS]; TABLES]>,
    steps: usize,
    simd: Simd,
}

impl Kernel for Sliced {
    fn multiply(&self, matrix: &Matrix, vectors: &[u64], images: &mut [u64]) {
        let (input, output) = (2 * self.steps, matrix.stride());
        let count = images.len() / output;
        let batch = count.div_ceil(count.div_ceil(MOST_VECTORS));
        for (vectors, images) in vectors.chunks(batch * input).zip(images.chunks_mut(batch * output)) {
            self.simd.vectorize(
                #[inline(always)]
                || self.multiply_batch(vectors, images, output),
            );
        }
    }
}

impl Sliced {
    pub fn new(matrix: &Matrix, simd: Simd) -> Self {
        let steps = matrix.rows().div_ceil(ROWS * TABLES);
        debug_assert_eq!(2 * steps, matrix.field().row_words(matrix.rows()));
        let mut rows: Vec<[[Slices; ROWS]; TABLES]> = zeroed_vec(matrix.stride().div_ceil(WORDS) * steps);
        for (i, row) in matrix.iter_rows().enumerate() {
            for (panel, words) in rows.chunks_exact_mut(steps).zip(row.chunks(WORDS)) {
                panel.as_flattened_mut().as_flattened_mut()[i] = Slices::new(words);
            }
        }
        Self { rows, steps, simd }
    }

    #[inline(always)]
    fn multiply_batch(&self, vectors: &[u64], images: &mut [u64], output: usize) {
        let count = images.len() / output;
        let numbers = self.numbers(vectors, count);
        // A place for every byte spares the checks of bounds.
        let mut tables: Box<[[Slices; 256]; TABLES]> = zeroed_box();
        let mut sums: Vec<Slices> = zeroed_vec(count);
        for (panel, first) in self.rows.chunks_exact(self.steps).zip((0..).step_by(WORDS)) {
            for (rows, numbers) in panel.iter().zip(numbers.chunks_exact(count)) {
                for (table, rows) in tables.iter_mut().zip(rows) {
                    tabulate(rows, table);
                }
                for (sum, numbers) in sums.iter_mut().zip(numbers) {
                    let [a, b, c, d] = from_fn(|i| &tables[i][usize::from(numbers[i])]);
                    *sum = sum.add(a).add(b).add(c).add(d);
                }
            }
            for (sum, image) in sums.iter_mut().zip(images.chunks_exact_mut(output)) {
                std::mem::replace(sum, Slices::zeroed()).write(&mut image[first..]);
            }
        }
    }

    /// By step, and then by vector: each four entries as a number to the base 3, the first one lowest.
    #[inline(always)]
    fn numbers(&self, vectors: &[u64], count: usize) -> Vec<[u8; TABLES]> {
        /// So many vectors fill a line of the cache in each step.
        const BAND: usize = 16;
        const WEIGHTS: u32 = u32::from_le_bytes([27, 9, 3, 1]);
        let (entries, mut numbers) =
            (cast_slice::<_, [u32; TABLES]>(vectors), vec![[0; TABLES]; self.steps * count]);
        for (band, entries) in entries.chunks(BAND * self.steps).enumerate() {
            for (step, numbers) in numbers.chunks_exact_mut(count).enumerate() {
                for (numbers, vector) in
                    numbers[band * BAND..].iter_mut().zip(entries.chunks_exact(self.steps))
                {
                    *numbers = from_fn(|i| (vector[step][i].wrapping_mul(WEIGHTS) >> 24) as u8);
                }
            }
        }
        numbers
    }
}

#[inline(always)]
fn tabulate(rows: &[Slices; ROWS], table: &mut [Slices; 256]) {
    let mut known = 1;
    for row in rows {
        let negated = row.add(row);
        for i in 0..known {
            (table[known + i], table[2 * known + i]) = (table[i].add(row), table[i].add(&negated));
        }
        known *= 3;
    }
    debug_assert_eq!(known, COMBINATIONS);
}
