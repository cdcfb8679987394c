//! Odd primes below 256 by integer dot products, reduced once at the end.
//!
//! `vpdpbusd` (AVX-512) and `vpmaddubsw` (AVX2) multiply unsigned by signed bytes, so the
//! matrix is stored with residues around zero, four consecutive rows interleaved.

use std::arch::x86_64::*;

use bytemuck::{Pod, Zeroable, cast, cast_slice, cast_slice_mut};

use crate::linear::Matrix;
use crate::runtime::Simd;

/// Up to here a sum is small enough for its quotient by `p` to be found in single precision.
const MOST_ROWS: usize = 16384;
/// Above this prime, two products can saturate the 16 bits of `vpmaddubsw`.
const LARGEST_AVX2_PRIME: u8 = 181;

pub struct Quads {
    /// For each four rows, a tile for each 16 columns.
    tiles: Vec<Tile>,
    tiles_per_row: usize,
    quads: usize,
    quads_per_vector: usize,
    p: u8,
    avx512: bool,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Tile([u32; 16]);

impl Quads {
    pub fn new(matrix: &Matrix, p: u8, simd: Simd) -> Option<Self> {
        let usable = simd.has_avx512() || (simd.has_avx2() && p <= LARGEST_AVX2_PRIME);
        if !usable || matrix.rows() > MOST_ROWS {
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
        Some(Self {
            tiles,
            tiles_per_row,
            quads: matrix.rows().div_ceil(4),
            quads_per_vector,
            p,
            avx512: simd.has_avx512(),
        })
    }

    pub fn multiply(&self, vectors: &[u64], images: &mut [u64]) {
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

    /// Multiplies `N` vectors, which share each load of the matrix.
    fn group<const N: usize>(&self, vectors: &[i32], images: &mut [[u8; 16]]) {
        let step = if self.avx512 { 4 } else { 1 };
        for first in (0..self.tiles_per_row).step_by(step) {
            // SAFETY: `new` made `self` only if the processor has the features.
            unsafe {
                match (self.avx512, self.tiles_per_row - first) {
                    (false, _) => self.strip_avx2::<N>(vectors, images, first),
                    (true, 1) => self.strip_avx512::<N, 1>(vectors, images, first),
                    (true, 2) => self.strip_avx512::<N, 2>(vectors, images, first),
                    (true, 3) => self.strip_avx512::<N, 3>(vectors, images, first),
                    (true, _) => self.strip_avx512::<N, 4>(vectors, images, first),
                }
            }
        }
    }

    #[inline(always)]
    fn split<'a, const N: usize>(&self, vectors: &'a [i32]) -> [&'a [i32]; N] {
        std::array::from_fn(|i| &vectors[i * self.quads_per_vector..][..self.quads])
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vnni")]
    fn strip_avx512<const N: usize, const TILES: usize>(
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

    #[target_feature(enable = "avx2")]
    fn strip_avx2<const N: usize>(&self, vectors: &[i32], images: &mut [[u8; 16]], tile: usize) {
        let vectors = self.split::<N>(vectors);
        let quads = self.quads;
        // Sums stay in 16 bits for as many steps as cannot overflow.
        let run = i16::MAX as usize / usize::from(self.p - 1).pow(2);
        let mut sums = [[_mm256_setzero_si256(); 2]; N];
        for start in (0..quads).step_by(run) {
            let mut pairs = [[_mm256_setzero_si256(); 2]; N];
            for quad in start..quads.min(start + run) {
                let halves: [__m256i; 2] = cast(self.tiles[quad * self.tiles_per_row + tile].0);
                for i in 0..N {
                    let digits = _mm256_set1_epi32(vectors[i][quad]);
                    for half in 0..2 {
                        pairs[i][half] =
                            _mm256_add_epi16(pairs[i][half], _mm256_maddubs_epi16(digits, halves[half]));
                    }
                }
            }
            for (sum, &pair) in sums.as_flattened_mut().iter_mut().zip(pairs.as_flattened()) {
                *sum = _mm256_add_epi32(*sum, _mm256_madd_epi16(pair, _mm256_set1_epi16(1)));
            }
        }
        let (p, reciprocal) = (_mm256_set1_epi32(self.p.into()), _mm256_set1_ps(1.0 / f32::from(self.p)));
        let reduce = |sum: __m256i| {
            let quotient = _mm256_cvtps_epi32(_mm256_mul_ps(_mm256_cvtepi32_ps(sum), reciprocal));
            let rest = _mm256_sub_epi32(sum, _mm256_mullo_epi32(quotient, p));
            _mm256_min_epu32(rest, _mm256_add_epi32(rest, p))
        };
        for (i, [low, high]) in sums.into_iter().enumerate() {
            let shorts =
                _mm256_permute4x64_epi64::<0b1101_1000>(_mm256_packus_epi32(reduce(low), reduce(high)));
            let bytes =
                _mm_packus_epi16(_mm256_castsi256_si128(shorts), _mm256_extracti128_si256::<1>(shorts));
            images[i * self.tiles_per_row + tile] = cast(bytes);
        }
    }
}
