//! The smallest fields by byte shuffles, each of which does a register of look-ups in a table of 16 bytes.
//!
//! A group of vectors is transposed, so that one register holds the same few entries of each, as
//! indices. That is a *step*. A table has one byte of all combinations of the rows of a step, so a
//! shuffle is that step's share of one byte of all images of the group.

mod binary;
mod odd;
mod streamed;

use std::cell::Cell;

use bytemuck::{Zeroable, cast};

use binary::Binary;
use odd::Odd;
pub use streamed::Streamed;

use super::{Kernel, grease, is_beyond_cache};
use crate::field::Prime;
use crate::linear::Matrix;
use crate::runtime::Simd;
use crate::runtime::lanes::{Lanes, PARTS, Part, Register, WIDTH};

/// So many groups share each load of a table: their sums fill half of the registers.
const MOST_GROUPS: usize = 4;

/// What makes the kernel, if shuffles are the fastest way to so many words of images.
pub(super) fn choose(matrix: &Matrix, simd: Simd, words: usize) -> Option<impl FnOnce() -> Box<dyn Kernel>> {
    fn make<S: Scheme + 'static>(lanes: Lanes, matrix: &Matrix) -> Box<dyn Kernel> {
        Box::new(Shuffles::<S>::new(lanes, matrix))
    }
    let lanes = Lanes::new(simd).filter(|_| !simd.has_avx512())?;
    // Fewer vectors would waste too much of a group.
    let (fewest_vectors, make): (_, fn(_, _) -> _) = match matrix.field().prime() {
        Prime::Bits(_) if is_beyond_cache(matrix) || grease::is_tiny(matrix) => return None,
        Prime::Bits(_) => (20, make::<Binary>),
        Prime::Bytes(bytes) if bytes.p() == 3 => (20, make::<Odd<3>>),
        Prime::Bytes(bytes) if bytes.p() == 5 => (26, make::<Odd<5>>),
        _ => return None,
    };
    (words >= fewest_vectors * matrix.stride()).then_some(move || make(lanes, matrix))
}

/// How a field makes its indices and tables, and adds up what it finds.
trait Scheme: Send + Sync {
    /// So many steps are taken together. Their indices stay in the first cache, and no sum overflows.
    const STRETCH: usize;

    fn steps(rows: usize) -> usize;

    /// The bytes of a row that are not padding.
    fn row_bytes(columns: usize) -> usize;

    fn new(lanes: Lanes, matrix: &Matrix) -> Self;

    /// Gives `write` the indices of each step, from the transposed `bytes` of a group. Zeros follow those.
    fn indices(lanes: Lanes, bytes: &[Register], steps: usize, write: impl FnMut(Register));

    /// Adds to the `sums` for two bytes of the images, from the even `byte` on, the share of one stretch.
    fn add_shares<const GROUPS: usize>(
        &self,
        lanes: Lanes,
        sums: [[Register; 2]; GROUPS],
        indices: &[[Register; GROUPS]],
        stretch: usize,
        byte: usize,
    ) -> [[Register; 2]; GROUPS];
}

struct Shuffles<S> {
    lanes: Lanes,
    scheme: S,
    steps: usize,
    input: usize,
    output: usize,
    output_bytes: usize,
}

thread_local! {
    /// Allocating and clearing this for each call would show in small products.
    static SCRATCH: Cell<Vec<Register>> = const { Cell::new(Vec::new()) };
}

impl<S: Scheme> Kernel for Shuffles<S> {
    fn multiply(&self, _: &Matrix, mut vectors: &[u64], mut images: &mut [u64]) {
        // A step may reach beyond the last part of a vector.
        let bytes_len = 16 * (self.input.div_ceil(2) + 2);
        let mut scratch = SCRATCH.take();
        scratch.resize(scratch.len().max(bytes_len + MOST_GROUPS * self.steps), Register::zeroed());
        let (bytes, indices) = scratch.split_at_mut(bytes_len);
        bytes[bytes_len - 32..].fill(Register::zeroed());
        while !images.is_empty() {
            let left = images.len() / self.output;
            let groups = match left.div_ceil(WIDTH) {
                // A group alone shares no loads.
                5 => 3,
                groups => groups.min(MOST_GROUPS),
            };
            let count = left.min(groups * WIDTH);
            let (now, indices) = (&vectors[..count * self.input], &mut indices[..groups * self.steps]);
            self.write_indices(now, bytes, indices, groups);
            let (done, rest) = images.split_at_mut(count * self.output);
            match groups {
                1 => self.write_images::<1>(indices, done),
                2 => self.write_images::<2>(indices, done),
                3 => self.write_images::<3>(indices, done),
                _ => self.write_images::<MOST_GROUPS>(indices, done),
            }
            (vectors, images) = (&vectors[now.len()..], rest);
        }
        SCRATCH.set(scratch);
    }
}

impl<S: Scheme> Shuffles<S> {
    fn new(lanes: Lanes, matrix: &Matrix) -> Self {
        Self {
            lanes,
            scheme: S::new(lanes, matrix),
            steps: S::steps(matrix.rows()),
            input: matrix.field().row_words(matrix.rows()),
            output: matrix.stride(),
            output_bytes: S::row_bytes(matrix.columns()),
        }
    }

    /// By step, and then by group.
    fn write_indices(
        &self,
        vectors: &[u64],
        bytes: &mut [Register],
        indices: &mut [Register],
        groups: usize,
    ) {
        let Self { lanes, input, steps, .. } = *self;
        lanes.run(
            #[inline(always)]
            || {
                for (group, vectors) in vectors.chunks(WIDTH * input).enumerate() {
                    for part in 0..input.div_ceil(2) {
                        let rows = load_rows(lanes, vectors, input, 0, 2 * part);
                        bytes.as_chunks_mut().0[part] = lanes.transpose(rows);
                    }
                    let mut place = group;
                    S::indices(
                        lanes,
                        bytes,
                        steps,
                        #[inline(always)]
                        |step| {
                            indices[place] = step;
                            place += groups;
                        },
                    );
                }
            },
        );
    }

    fn write_images<const GROUPS: usize>(&self, indices: &[Register], images: &mut [u64]) {
        let (lanes, indices) = (self.lanes, indices.as_chunks::<GROUPS>().0);
        for first in (0..self.output_bytes).step_by(16) {
            let pairs = (self.output_bytes - first).min(16).div_ceil(2);
            lanes.run(
                #[inline(always)]
                || {
                    let mut sums = [[[Register::zeroed(); 2]; GROUPS]; 8];
                    for (stretch, indices) in indices.chunks(S::STRETCH).enumerate() {
                        for (pair, sums) in sums[..pairs].iter_mut().enumerate() {
                            *sums = self.scheme.add_shares(lanes, *sums, indices, stretch, first + 2 * pair);
                        }
                    }
                    store_sums(lanes, &sums, images, first / 8, self.output);
                },
            );
        }
    }
}

/// Part `j` of register `i` is two words, from `word` on, of row `first + i + N j`.
///
/// The last row stands in for those beyond it. No image is stored for such a vector, and the
/// padding of a vector picks no such row of a matrix.
#[inline(always)]
fn load_rows<const N: usize>(
    lanes: Lanes,
    rows: &[u64],
    stride: usize,
    first: usize,
    word: usize,
) -> [Register; N] {
    assert!(word < stride && stride <= rows.len());
    let clamped = |start: usize| (first * stride + start).min(rows.len() - stride);
    // SAFETY: every start is followed by a whole row, which has the words that are read.
    unsafe {
        match (word + 2 <= stride, (first + N * PARTS) * stride <= rows.len()) {
            (true, true) => load_words::<N, 2>(lanes, &rows[first * stride..], stride, word, |start| start),
            (true, false) => load_words::<N, 2>(lanes, rows, stride, word, clamped),
            (false, _) => load_words::<N, 1>(lanes, rows, stride, word, clamped),
        }
    }
}

/// # Safety
/// `rows` must have `word + WORDS` words after what `start` makes of the offset of each row.
#[inline(always)]
unsafe fn load_words<const N: usize, const WORDS: usize>(
    lanes: Lanes,
    rows: &[u64],
    stride: usize,
    word: usize,
    start: impl Fn(usize) -> usize,
) -> [Register; N] {
    let mut registers = [Register::zeroed(); N];
    for i in 0..N {
        let mut parts = [Part::zeroed(); PARTS];
        for j in 0..PARTS {
            let start = start((i + N * j) * stride) + word;
            // SAFETY: by the caller's promise, this ends within `rows`.
            parts[j][..WORDS].copy_from_slice(unsafe { rows.get_unchecked(start..start + WORDS) });
        }
        registers[i] = lanes.join(parts);
    }
    registers
}

/// Writes the `sums` for each pair of bytes and each group to the two words from `word` on of `images`.
#[inline(always)]
fn store_sums<const GROUPS: usize>(
    lanes: Lanes,
    sums: &[[[Register; 2]; GROUPS]; 8],
    images: &mut [u64],
    word: usize,
    stride: usize,
) {
    for (group, images) in images.chunks_mut(WIDTH * stride).enumerate() {
        let mut bytes = [Register::zeroed(); 16];
        for byte in 0..16 {
            bytes[byte] = sums[byte / 2][group][byte % 2];
        }
        store_rows(lanes.transpose(bytes), images, word, stride);
    }
}

/// Writes part `j` of register `i` to row `i + 16 j` from its `word` on, as far as there is room.
#[inline(always)]
fn store_rows(rows: [Register; 16], images: &mut [u64], word: usize, stride: usize) {
    let parts: [[Part; PARTS]; 16] = cast(rows);
    if images.len() == WIDTH * stride && word + 2 <= stride {
        for row in 0..WIDTH {
            // SAFETY: the row exists, and has these two words.
            unsafe {
                images.as_mut_ptr().add(row * stride + word).cast::<Part>().write(parts[row % 16][row / 16])
            };
        }
    } else {
        for (row, image) in images.chunks_mut(stride).enumerate() {
            let part = parts[row % 16][row / 16];
            match &mut image[word..] {
                [first, second, ..] => [*first, *second] = part,
                last => last[0] = part[0],
            }
        }
    }
}
