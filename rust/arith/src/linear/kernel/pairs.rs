//! Primes below 2^16 by dot products of 16-bit residues around zero, two rows at a time.
//!
//! Sums run in 32 bits, and are collected as doubles, which hold them exactly. Where 32 bits would
//! overflow too soon, the low and the high bytes of a vector are multiplied as two vectors.

use bytemuck::{Zeroable, cast, cast_slice, cast_slice_mut, zeroed_vec};

use super::Kernel;
use crate::field::Prime;
use crate::linear::Matrix;
use crate::runtime::Simd;
use crate::runtime::lanes::{Lanes, Register, WIDTH};

/// The columns of a panel: two registers of sums.
const COLUMNS: usize = WIDTH / 2;
/// So many vectors share each load of the matrix: their sums take 12 of the 16 registers of AVX2.
const GROUP: usize = 6;
/// So many vectors pass over a panel while it is in the cache.
const BATCH: usize = 16 * GROUP;
/// Up to here a sum stays below 2^51.
const MOST_ROWS: usize = 1 << 21;
/// With fewer, converting the entries takes longer than multiplying them whole.
const FEWEST_ROWS_OF_WORDS: usize = 12;
/// Above this prime, a run of whole entries would be shorter than 32 steps.
const LARGEST_UNSPLIT: u32 = 11585;

/// Two rows of a panel, interleaved.
type Tile = [Register; 2];

pub struct Pairs {
    lanes: Lanes,
    /// For each `COLUMNS` columns, a panel of all rows.
    tiles: Vec<Tile>,
    steps: usize,
    input: usize,
    output: usize,
    in_bytes: bool,
    p: u32,
}

impl Kernel for Pairs {
    fn multiply(&self, _: &Matrix, vectors: &[u64], images: &mut [u64]) {
        if self.in_bytes {
            // With narrow registers, the last panel may end before the padding does.
            images.fill(0);
        }
        let pieces = if self.p > LARGEST_UNSPLIT { 2 } else { 1 };
        let mut residues = vec![[0; 2]; (pieces * images.len() / self.output).min(BATCH) * self.steps];
        let batches = vectors.chunks(BATCH / pieces * self.input);
        for (vectors, images) in batches.zip(images.chunks_mut(BATCH / pieces * self.output)) {
            let count = pieces * images.len() / self.output;
            self.cut(vectors, pieces, residues.as_flattened_mut());
            for (panel, tiles) in self.tiles.chunks_exact(self.steps).enumerate() {
                let mut done = 0;
                while done < count {
                    let residues = &residues[done * self.steps..];
                    let images = &mut images[done / pieces * self.output..];
                    done += match (count - done, pieces) {
                        (GROUP.., 1) => self.group::<GROUP, 1>(tiles, residues, images, panel),
                        (GROUP.., _) => self.group::<GROUP, 2>(tiles, residues, images, panel),
                        (_, 1) => self.group::<1, 1>(tiles, residues, images, panel),
                        _ => self.group::<2, 2>(tiles, residues, images, panel),
                    };
                }
            }
        }
    }
}

impl Pairs {
    pub fn new(matrix: &Matrix, simd: Simd) -> Option<Self> {
        let p = match matrix.field().prime() {
            Prime::Bytes(bytes) => bytes.p().into(),
            Prime::Words(words) if matrix.rows() >= FEWEST_ROWS_OF_WORDS => words.narrow()?,
            _ => return None,
        };
        let lanes = Lanes::new(simd).filter(|_| p < 1 << 16 && matrix.rows() <= MOST_ROWS)?;
        let (steps, panels) = (matrix.rows().div_ceil(2), matrix.columns().div_ceil(COLUMNS));
        let in_bytes = matches!(matrix.field().prime(), Prime::Bytes(_));
        let mut tiles = zeroed_vec(panels * steps);
        let mut residues = vec![0; 2 * panels * COLUMNS];
        lanes.run(
            #[inline(always)]
            || {
                for (step, rows) in matrix.words().chunks(2 * matrix.stride()).enumerate() {
                    let (upper, lower) = residues.split_at_mut(panels * COLUMNS);
                    lower.fill(0);
                    centre(&rows[..matrix.stride()], in_bytes, p, upper);
                    centre(&rows[matrix.stride()..], in_bytes, p, lower);
                    let parts = upper.as_chunks::<COLUMNS>().0.iter().zip(lower.as_chunks::<COLUMNS>().0);
                    for (panel, (upper, lower)) in parts.enumerate() {
                        let mut tile = [[0; 2]; COLUMNS];
                        for j in 0..COLUMNS {
                            tile[j] = [upper[j], lower[j]];
                        }
                        tiles[panel * steps + step] = cast(tile);
                    }
                }
            },
        );
        let input = matrix.field().row_words(matrix.rows());
        Some(Self { lanes, tiles, steps, input, output: matrix.stride(), in_bytes, p })
    }

    /// Writes the residues of each vector, or their low and then their high bytes, both signed.
    fn cut(&self, vectors: &[u64], pieces: usize, residues: &mut [i16]) {
        let len = 2 * self.steps;
        self.lanes.run(
            #[inline(always)]
            || {
                for (vector, residues) in vectors.chunks(self.input).zip(residues.chunks_mut(pieces * len)) {
                    let (low, high) = residues.split_at_mut(len);
                    centre(vector, self.in_bytes, self.p, low);
                    for (low, high) in low.iter_mut().zip(high) {
                        (*low, *high) = ((*low as i8).into(), (*low >> 8) + (*low >> 7 & 1));
                    }
                }
            },
        );
    }

    /// Multiplies `N` rows of residues, `PIECES` to a vector, by one panel, and returns `N`.
    fn group<const N: usize, const PIECES: usize>(
        &self,
        tiles: &[Tile],
        residues: &[[i16; 2]],
        images: &mut [u64],
        panel: usize,
    ) -> usize {
        let Self { lanes, p, .. } = *self;
        let largest_product = p / 2 * if PIECES == 1 { p / 2 } else { 128 };
        let run = (i32::MAX as u32 / (2 * largest_product)) as usize;
        lanes.run(
            #[inline(always)]
            || {
                let (mut totals, mut start) = ([[0f64; COLUMNS]; N], 0);
                while start < tiles.len() {
                    let tiles = &tiles[start..tiles.len().min(start + run)];
                    let mut rows = [residues; N];
                    for i in 0..N {
                        rows[i] = &residues[i * self.steps + start..][..tiles.len()];
                    }
                    let mut sums = [[Register::zeroed(); 2]; N];
                    for step in 0..tiles.len() {
                        for i in 0..N {
                            let factors = cast([cast::<_, u32>(rows[i][step]); WIDTH / 4]);
                            for half in 0..2 {
                                sums[i][half] =
                                    lanes.add_pair_products(sums[i][half], factors, tiles[step][half]);
                            }
                        }
                    }
                    for i in 0..N {
                        let (sums, weight) = (cast::<_, [i32; COLUMNS]>(sums[i]), [1.0, 256.0][i % PIECES]);
                        for j in 0..COLUMNS {
                            totals[i / PIECES][j] += weight * f64::from(sums[j]);
                        }
                    }
                    start += tiles.len();
                }
                for i in 0..N / PIECES {
                    self.write(&totals[i], &mut images[i * self.output..][..self.output], panel * COLUMNS);
                }
            },
        );
        N
    }

    #[inline(always)]
    fn write(&self, totals: &[f64; COLUMNS], image: &mut [u64], first: usize) {
        /// Adding this rounds a double to an integer, and leaves that in its low bits.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let (p, mut entries) = (f64::from(self.p), [0; COLUMNS]);
        for j in 0..COLUMNS {
            let rest = totals[j] - (totals[j] * p.recip() + ROUNDER - ROUNDER) * p;
            entries[j] = (rest + if rest < 0.0 { p + ROUNDER } else { ROUNDER }).to_bits() & 0xffff;
        }
        if self.in_bytes {
            let bytes = &mut cast_slice_mut::<_, u8>(image)[first..][..COLUMNS];
            for j in 0..COLUMNS {
                bytes[j] = entries[j] as u8;
            }
        } else if let Some(whole) = image[first..].first_chunk_mut() {
            *whole = entries;
        } else {
            image[first..].copy_from_slice(&entries[..self.output - first]);
        }
    }
}

/// The entries of `row`, as residues around zero.
#[inline(always)]
fn centre(row: &[u64], in_bytes: bool, p: u32, residues: &mut [i16]) {
    let centred = |entry: u16| if entry > p as u16 / 2 { entry.wrapping_sub(p as u16) } else { entry } as i16;
    if in_bytes {
        for (residue, &entry) in residues.iter_mut().zip(cast_slice::<_, u8>(row)) {
            *residue = centred(entry.into());
        }
    } else {
        for (residue, &entry) in residues.iter_mut().zip(row) {
            *residue = centred(entry as u16);
        }
    }
}
