//! Primes from 7 to 251 with AVX-512, by integer dot products, reduced once at the end.
//!
//! `vpdpbusd` multiplies unsigned by signed bytes, so the
//! matrix is stored with residues around zero, four consecutive rows interleaved.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_slice, cast_slice_mut, zeroed_vec};

use super::Kernel;
use crate::linear::Matrix;
use crate::runtime::Simd;

/// Up to here a sum is small enough for its quotient by `p` to be found in single precision.
const MOST_ROWS: usize = 16384;
/// So many vectors share each load of the matrix: with a panel of four tiles, their sums take 24 registers.
const GROUP: usize = 6;
const PANEL: usize = 4;
/// So many vectors pass over a panel while it is in the cache.
const BATCH: usize = 16 * GROUP;

pub struct Quads {
    /// A tile is four rows of 16 columns. They are stored by panel, and then by row; the last panel may be narrower.
    tiles: Vec<__m512i>,
    tiles_per_row: usize,
    quads: usize,
    quads_per_vector: usize,
    p: u8,
}

impl Kernel for Quads {
    fn multiply(&self, _: &Matrix, vectors: &[u64], images: &mut [u64]) {
        let batches = cast_slice(vectors).chunks(BATCH * self.quads_per_vector);
        for (vectors, images) in batches.zip(cast_slice_mut(images).chunks_mut(BATCH * self.tiles_per_row)) {
            for first in (0..self.tiles_per_row).step_by(PANEL) {
                // SAFETY: `new` made `self` only if the processor has the features.
                unsafe {
                    match self.tiles_per_row - first {
                        1 => self.panel::<1>(vectors, images, first),
                        2 => self.panel::<2>(vectors, images, first),
                        3 => self.panel::<3>(vectors, images, first),
                        _ => self.panel::<PANEL>(vectors, images, first),
                    }
                }
            }
        }
    }
}

impl Quads {
    pub fn new(matrix: &Matrix, p: u8, simd: Simd) -> Option<Self> {
        (simd.has_avx512() && matrix.rows() <= MOST_ROWS).then(|| Self {
            // SAFETY: the processor has the features.
            tiles: unsafe { tiles(matrix, p) },
            tiles_per_row: matrix.stride() / 2,
            quads: matrix.rows().div_ceil(4),
            quads_per_vector: 2 * matrix.field().row_words(matrix.rows()),
            p,
        })
    }

    /// Multiplies by the panel that begins at the tile `first`.
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vnni")]
    fn panel<const TILES: usize>(&self, vectors: &[i32], images: &mut [[u8; 16]], first: usize) {
        let tiles = &self.tiles[first * self.quads..].as_chunks::<TILES>().0[..self.quads];
        let (count, mut done) = (images.len() / self.tiles_per_row, 0);
        while done < count {
            let vectors = &vectors[done * self.quads_per_vector..];
            let images = &mut images[done * self.tiles_per_row + first..];
            done += match count - done {
                GROUP.. => self.group::<GROUP, TILES>(tiles, vectors, images),
                2.. => self.group::<2, TILES>(tiles, vectors, images),
                _ => self.group::<1, TILES>(tiles, vectors, images),
            };
        }
    }

    /// Multiplies `N` vectors by one panel, and returns `N`.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vnni")]
    fn group<const N: usize, const TILES: usize>(
        &self,
        tiles: &[[__m512i; TILES]],
        vectors: &[i32],
        images: &mut [[u8; 16]],
    ) -> usize {
        let mut rows = [vectors; N];
        for i in 0..N {
            rows[i] = &vectors[i * self.quads_per_vector..][..tiles.len()];
        }
        let mut sums = [[_mm512_setzero_si512(); TILES]; N];
        for quad in 0..tiles.len() {
            for i in 0..N {
                let digits = _mm512_set1_epi32(rows[i][quad]);
                for t in 0..TILES {
                    sums[i][t] = _mm512_dpbusd_epi32(sums[i][t], digits, tiles[quad][t]);
                }
            }
        }
        let (p, reciprocal) = (_mm512_set1_epi32(self.p.into()), _mm512_set1_ps(1.0 / f32::from(self.p)));
        for i in 0..N {
            for (t, entries) in images[i * self.tiles_per_row..][..TILES].iter_mut().enumerate() {
                let sum = sums[i][t];
                let quotient = _mm512_cvtps_epi32(_mm512_mul_ps(_mm512_cvtepi32_ps(sum), reciprocal));
                let rest = _mm512_sub_epi32(sum, _mm512_mullo_epi32(quotient, p));
                *entries = cast(_mm512_cvtepi32_epi8(_mm512_min_epu32(rest, _mm512_add_epi32(rest, p))));
            }
        }
        N
    }
}

#[target_feature(enable = "avx512f,avx512bw")]
fn tiles(matrix: &Matrix, p: u8) -> Vec<__m512i> {
    let (per_row, quads) = (matrix.stride() / 2, matrix.rows().div_ceil(4));
    let (entries, mut tiles) = (cast_slice::<_, [u8; 16]>(matrix.words()), zeroed_vec(per_row * quads));
    let (half, p) = (_mm512_set1_epi8((p / 2) as i8), _mm512_set1_epi8(p as i8));
    for quad in 0..quads {
        for column in 0..per_row {
            let mut tile = _mm512_setzero_si512();
            for row in (4 * quad..4 * quad + 4).rev() {
                let digits =
                    _mm512_cvtepu8_epi32(cast(*entries.get(row * per_row + column).unwrap_or(&[0; 16])));
                tile = _mm512_or_si512(_mm512_slli_epi32::<8>(tile), digits);
            }
            let first = column - column % PANEL;
            tiles[first * quads + quad * (per_row - first).min(PANEL) + column % PANEL] =
                _mm512_mask_sub_epi8(tile, _mm512_cmpgt_epu8_mask(tile, half), tile, p);
        }
    }
    tiles
}
