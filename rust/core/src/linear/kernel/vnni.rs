//! Odd primes below 256 with AVX-512, by integer dot products, reduced once at the end.
//!
//! `vpdpbusd` multiplies unsigned by signed bytes, so the
//! matrix is stored with residues around zero, four consecutive rows interleaved.

use std::arch::x86_64::*;

use bytemuck::{Pod, Zeroable, cast, cast_slice, cast_slice_mut};

use super::Kernel;
use crate::linear::Matrix;
use crate::runtime::Simd;

/// Up to here a sum is small enough for its quotient by `p` to be found in single precision.
const MOST_ROWS: usize = 16384;

pub struct Quads {
    /// For each four rows, a tile for each 16 columns.
    tiles: Vec<Tile>,
    tiles_per_row: usize,
    quads: usize,
    quads_per_vector: usize,
    p: u8,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Tile([u32; 16]);

impl Kernel for Quads {
    fn multiply(&self, _: &Matrix, vectors: &[u64], images: &mut [u64]) {
        let mut vectors = cast_slice(vectors).chunks_exact(4 * self.quads_per_vector);
        let mut images = cast_slice_mut(images).chunks_exact_mut(4 * self.tiles_per_row);
        for (vectors, images) in (&mut vectors).zip(&mut images) {
            self.group::<4>(vectors, images);
        }
        let vectors = vectors.remainder().chunks_exact(self.quads_per_vector);
        for (vector, image) in vectors.zip(images.into_remainder().chunks_exact_mut(self.tiles_per_row)) {
            self.group::<1>(vector, image);
        }
    }
}

impl Quads {
    pub fn new(matrix: &Matrix, p: u8, simd: Simd) -> Option<Self> {
        if !simd.has_avx512() || matrix.rows() > MOST_ROWS {
            return None;
        }
        let tiles_per_row = matrix.stride() / 2;
        let mut tiles = vec![Tile([0; 16]); matrix.rows().div_ceil(4) * tiles_per_row];
        let zeros = vec![0; 8 * matrix.stride()];
        simd.vectorize(
            #[inline(always)]
            || {
                let centred =
                    |entry: u8| u32::from(if entry > p / 2 { entry.wrapping_sub(p) } else { entry });
                for (tiles, rows) in
                    tiles.chunks_mut(tiles_per_row).zip(matrix.words().chunks(4 * matrix.stride()))
                {
                    let mut rows = rows.chunks(matrix.stride()).map(cast_slice::<_, u8>);
                    let [a, b, c, d] = [(); 4].map(|()| rows.next().unwrap_or(&zeros));
                    for (quad, (((&a, &b), &c), &d)) in
                        cast_slice_mut::<_, u32>(tiles).iter_mut().zip(a.iter().zip(b).zip(c).zip(d))
                    {
                        *quad = centred(a) | centred(b) << 8 | centred(c) << 16 | centred(d) << 24;
                    }
                }
            },
        );
        let quads_per_vector = 2 * matrix.field().row_words(matrix.rows());
        Some(Self { tiles, tiles_per_row, quads: matrix.rows().div_ceil(4), quads_per_vector, p })
    }

    /// Multiplies `N` vectors, which share each load of the matrix.
    fn group<const N: usize>(&self, vectors: &[i32], images: &mut [[u8; 16]]) {
        for first in (0..self.tiles_per_row).step_by(4) {
            // SAFETY: `new` made `self` only if the processor has the features.
            unsafe {
                match self.tiles_per_row - first {
                    1 => self.strip::<N, 1>(vectors, images, first),
                    2 => self.strip::<N, 2>(vectors, images, first),
                    3 => self.strip::<N, 3>(vectors, images, first),
                    _ => self.strip::<N, 4>(vectors, images, first),
                }
            }
        }
    }

    #[inline(always)]
    fn split<'a, const N: usize>(&self, vectors: &'a [i32]) -> [&'a [i32]; N] {
        std::array::from_fn(|i| &vectors[i * self.quads_per_vector..][..self.quads])
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vnni")]
    fn strip<const N: usize, const TILES: usize>(
        &self,
        vectors: &[i32],
        images: &mut [[u8; 16]],
        first: usize,
    ) {
        let vectors = self.split::<N>(vectors);
        let mut sums = [[_mm512_setzero_si512(); TILES]; N];
        for quad in 0..self.quads {
            let tiles = &self.tiles[quad * self.tiles_per_row + first..][..TILES];
            for i in 0..N {
                let digits = _mm512_set1_epi32(vectors[i][quad]);
                for t in 0..TILES {
                    sums[i][t] = _mm512_dpbusd_epi32(sums[i][t], digits, cast(tiles[t].0));
                }
            }
        }
        let (p, reciprocal) = (_mm512_set1_epi32(self.p.into()), _mm512_set1_ps(1.0 / f32::from(self.p)));
        for i in 0..N {
            for (t, entries) in images[i * self.tiles_per_row + first..][..TILES].iter_mut().enumerate() {
                let sum = sums[i][t];
                let quotient = _mm512_cvtps_epi32(_mm512_mul_ps(_mm512_cvtepi32_ps(sum), reciprocal));
                let rest = _mm512_sub_epi32(sum, _mm512_mullo_epi32(quotient, p));
                *entries = cast(_mm512_cvtepi32_epi8(_mm512_min_epu32(rest, _mm512_add_epi32(rest, p))));
            }
        }
    }
}
