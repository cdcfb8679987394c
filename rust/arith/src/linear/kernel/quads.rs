//! Odd primes up to 181 with AVX2, by dot products of bytes that are reduced once at the end.
//!
//! `vpmaddubsw` multiplies unsigned by signed bytes, so the matrix is stored with residues around
//! zero, four consecutive rows interleaved.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_slice, cast_slice_mut, zeroed_vec};

use super::Kernel;
use crate::linear::Matrix;
use crate::runtime::Simd;

/// Above this prime, two products can saturate 16 bits.
const LARGEST_PRIME: u8 = 181;
/// Up to here a sum is small enough for its quotient by `p` to be found in single precision.
const MOST_ROWS: usize = 16384;
/// So many vectors share each load of the matrix: their sums take 12 of the 16 registers.
const GROUP: usize = 6;
/// So many vectors pass over a panel while it is in the cache.
const BATCH: usize = 8 * GROUP;

/// Four rows of 16 columns.
type Tile = [__m256i; 2];

pub struct Quads {
    /// For each 16 columns, a panel of all rows.
    tiles: Vec<Tile>,
    quads: usize,
    quads_per_vector: usize,
    panels: usize,
    /// Sums stay in 16 bits for so many tiles.
    run: usize,
    p: u8,
}

impl Kernel for Quads {
    fn multiply(&self, _: &Matrix, vectors: &[u64], images: &mut [u64]) {
        let batches = cast_slice(vectors).chunks(BATCH * self.quads_per_vector);
        for (vectors, images) in batches.zip(cast_slice_mut(images).chunks_mut(BATCH * self.panels)) {
            // SAFETY: `new` made `self` only if the processor has AVX2.
            unsafe { self.batch(vectors, images) }
        }
    }
}

impl Quads {
    pub fn new(matrix: &Matrix, p: u8, simd: Simd) -> Option<Self> {
        (simd.has_avx2() && p <= LARGEST_PRIME && matrix.rows() <= MOST_ROWS).then(|| Self {
            // SAFETY: the processor has AVX2.
            tiles: unsafe { tiles(matrix, p) },
            quads: matrix.rows().div_ceil(4),
            quads_per_vector: 2 * matrix.field().row_words(matrix.rows()),
            panels: matrix.stride() / 2,
            run: i16::MAX as usize / usize::from(p - 1).pow(2),
            p,
        })
    }

    #[target_feature(enable = "avx2")]
    fn batch(&self, vectors: &[i32], images: &mut [[u8; 16]]) {
        let count = images.len() / self.panels;
        for panel in 0..self.panels {
            let (tiles, mut done) = (&self.tiles[panel * self.quads..][..self.quads], 0);
            while done < count {
                let vectors = &vectors[done * self.quads_per_vector..];
                let images = &mut images[done * self.panels + panel..];
                done += match count - done {
                    GROUP.. => self.group::<GROUP>(tiles, vectors, images),
                    2.. => self.group::<2>(tiles, vectors, images),
                    _ => self.group::<1>(tiles, vectors, images),
                };
            }
        }
    }

    /// Multiplies `N` vectors by one panel, and returns `N`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn group<const N: usize>(&self, tiles: &[Tile], vectors: &[i32], images: &mut [[u8; 16]]) -> usize {
        let (mut sums, mut start) = ([[_mm256_setzero_si256(); 2]; N], 0);
        while start < tiles.len() {
            let tiles = &tiles[start..tiles.len().min(start + self.run)];
            let mut rows = [vectors; N];
            for i in 0..N {
                rows[i] = &vectors[i * self.quads_per_vector + start..][..tiles.len()];
            }
            let mut pairs = [[_mm256_setzero_si256(); 2]; N];
            for quad in 0..tiles.len() {
                for i in 0..N {
                    let digits = _mm256_set1_epi32(rows[i][quad]);
                    for half in 0..2 {
                        pairs[i][half] =
                            _mm256_add_epi16(pairs[i][half], _mm256_maddubs_epi16(digits, tiles[quad][half]));
                    }
                }
            }
            for (sum, &pair) in sums.as_flattened_mut().iter_mut().zip(pairs.as_flattened()) {
                *sum = _mm256_add_epi32(*sum, _mm256_madd_epi16(pair, _mm256_set1_epi16(1)));
            }
            start += tiles.len();
        }
        let (p, reciprocal) = (_mm256_set1_epi16(self.p.into()), _mm256_set1_ps(1.0 / f32::from(self.p)));
        // The remainder is small, so the low 16 bits of sum and quotient tell it.
        let quotient = |sum| _mm256_cvtps_epi32(_mm256_mul_ps(_mm256_cvtepi32_ps(sum), reciprocal));
        let shorts = |low, high| _mm256_blend_epi16::<0b1010_1010>(low, _mm256_slli_epi32::<16>(high));
        for (i, [low, high]) in sums.into_iter().enumerate() {
            let multiple = _mm256_mullo_epi16(shorts(quotient(low), quotient(high)), p);
            let rest = _mm256_sub_epi16(shorts(low, high), multiple);
            let rest = _mm256_min_epu16(rest, _mm256_add_epi16(rest, p));
            images[i * self.panels] =
                cast(_mm_packus_epi16(_mm256_castsi256_si128(rest), _mm256_extracti128_si256::<1>(rest)));
        }
        N
    }
}

/// The first half of a tile has the even columns, and the second the odd ones.
#[target_feature(enable = "avx2")]
fn tiles(matrix: &Matrix, p: u8) -> Vec<Tile> {
    let (panels, quads) = (matrix.stride() / 2, matrix.rows().div_ceil(4));
    let (entries, mut tiles) = (cast_slice::<_, [u16; 8]>(matrix.words()), zeroed_vec(panels * quads));
    let (half, p) = (_mm256_set1_epi8((p / 2) as i8), _mm256_set1_epi8(p as i8));
    let centred =
        |x| _mm256_sub_epi8(x, _mm256_andnot_si256(_mm256_cmpeq_epi8(_mm256_min_epu8(x, half), x), p));
    let spread: __m256i = cast([[0u8, 2, 4, 6, 1, 3, 5, 7, 8, 10, 12, 14, 9, 11, 13, 15]; 2]);
    for quad in 0..quads {
        for panel in 0..panels {
            let row = |i: usize| {
                _mm256_cvtepu16_epi32(cast(*entries.get((4 * quad + i) * panels + panel).unwrap_or(&[0; 8])))
            };
            let pair = |i: usize| centred(_mm256_or_si256(row(i), _mm256_slli_epi32::<16>(row(i + 1))));
            let (upper, lower) = (pair(0), pair(2));
            let low = _mm256_castsi256_ps(_mm256_shuffle_epi8(_mm256_unpacklo_epi32(upper, lower), spread));
            let high = _mm256_castsi256_ps(_mm256_shuffle_epi8(_mm256_unpackhi_epi32(upper, lower), spread));
            tiles[panel * quads + quad] = cast([
                _mm256_shuffle_ps::<0b1000_1000>(low, high),
                _mm256_shuffle_ps::<0b1101_1101>(low, high),
            ]);
        }
    }
    tiles
}
