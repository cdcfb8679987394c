//! GF(2) with GFNI, whose affine instruction multiplies 64 bytes by eight 8x8 bit matrices.
//!
//! Eight vectors are transposed so that one word holds the same byte of each. That word times
//! a row of eight blocks is its share of one output word of all eight vectors.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_slice};

use super::Kernel;
use crate::linear::Matrix;
use crate::runtime::Simd;

/// The matrix in 8x8 blocks: for each output word, a register for each input byte. Those are taken in pairs.
pub struct Blocks {
    blocks: Vec<__m512i>,
    input_pairs: usize,
    input: usize,
    output: usize,
}

/// Byte shuffles that transpose eight words; `flip` reverses the bytes of each resulting word.
const fn transposition(flip: usize) -> [u8; 64] {
    let (mut order, mut i) = ([0; 64], 0);
    while i < 64 {
        order[i] = (((i % 8) ^ flip) * 8 + i / 8) as u8;
        i += 1;
    }
    order
}

impl Kernel for Blocks {
    fn multiply(&self, _: &Matrix, vectors: &[u64], images: &mut [u64]) {
        // SAFETY: `new` made `self` only if the processor has the features.
        unsafe {
            match (self.input, self.output) {
                (1, 1) => self.batch::<1>(vectors, images),
                (2, 2) => self.batch::<2>(vectors, images),
                (3, 3) => self.batch::<3>(vectors, images),
                (4, 4) => self.batch::<4>(vectors, images),
                _ => self.batch::<0>(vectors, images),
            }
        }
    }
}

impl Blocks {
    pub fn new(matrix: &Matrix, simd: Simd) -> Option<Self> {
        // SAFETY: the processor has the features.
        simd.has_avx512().then(|| unsafe { Self::cut(matrix) })
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni")]
    fn cut(matrix: &Matrix) -> Self {
        let (input_pairs, output) = (matrix.rows().div_ceil(16), matrix.stride());
        // The instruction wants each block transposed, with its rows in reverse order.
        let reversed_identity = _mm512_set1_epi64(0x0102_0408_1020_4080);
        let mut blocks = Vec::with_capacity(2 * input_pairs * output);
        for word in 0..output {
            for rows in matrix.words().chunks(8 * output) {
                let column = match (output, rows.len() / 8) {
                    (1, 1) => column::<1>(rows, 1, word),
                    (2, 2) => column::<2>(rows, 2, word),
                    (4, 4) => column::<4>(rows, 4, word),
                    _ => cast(std::array::from_fn::<u64, 8, _>(|i| {
                        rows.get(i * output + word).copied().unwrap_or(0)
                    })),
                };
                let block = _mm512_permutexvar_epi8(cast(const { transposition(7) }), column);
                blocks.push(_mm512_gf2p8affine_epi64_epi8::<0>(reversed_identity, block));
            }
            blocks.resize(2 * input_pairs * (word + 1), _mm512_setzero_si512());
        }
        Self { blocks, input_pairs, input: matrix.rows().div_ceil(64), output }
    }

    /// `WORDS` is the length of vectors and images where it is known, and otherwise 0.
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni")]
    fn batch<const WORDS: usize>(&self, vectors: &[u64], images: &mut [u64]) {
        let (input, output) = if WORDS == 0 { (self.input, self.output) } else { (WORDS, WORDS) };
        let (mut stack, mut heap) = ([[[0; 8]; 8]; WORDS], Vec::new());
        let sliced: &mut [[u64; 8]] = if WORDS > 0 {
            stack.as_flattened_mut()
        } else {
            heap.resize(8 * input, [0; 8]);
            &mut heap
        };
        let rest = self.tiles::<WORDS, 8>((vectors, images), sliced);
        let rest = self.tiles::<WORDS, 3>(rest, sliced);
        let (vectors, images) = self.tiles::<WORDS, 1>(rest, sliced);
        if !vectors.is_empty() {
            let (mut stack, mut heap) = ([0; 64], Vec::new());
            let padded: &mut [u64] = if WORDS > 0 {
                &mut stack
            } else {
                heap.resize(8 * (input + output), 0);
                &mut heap
            };
            let (padded, padded_images) = padded.split_at_mut(8 * input);
            padded[..vectors.len()].copy_from_slice(vectors);
            self.tile::<WORDS, 1>(padded, padded_images, sliced);
            images.copy_from_slice(&padded_images[..images.len()]);
        }
    }

    /// Multiplies as many whole tiles as there are, and returns the rest.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni")]
    fn tiles<'a, const WORDS: usize, const GROUPS: usize>(
        &self,
        (vectors, images): (&'a [u64], &'a mut [u64]),
        sliced: &mut [[u64; 8]],
    ) -> (&'a [u64], &'a mut [u64]) {
        let (input, output) = if WORDS == 0 { (self.input, self.output) } else { (WORDS, WORDS) };
        let (mut vectors, mut images) =
            (vectors.chunks_exact(8 * GROUPS * input), images.chunks_exact_mut(8 * GROUPS * output));
        for (vectors, images) in (&mut vectors).zip(&mut images) {
            self.tile::<WORDS, GROUPS>(vectors, images, sliced);
        }
        (vectors.remainder(), images.into_remainder())
    }

    /// For each group, `N` words of the images from `first` on, still transposed. They share each load of `sliced`.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni")]
    fn shares<const N: usize, const GROUPS: usize>(
        &self,
        first: usize,
        sliced: &[[[u64; 8]; GROUPS]],
    ) -> [[__m512i; GROUPS]; N] {
        const XOR_OF_THREE: i32 = 0x96;
        let (mut blocks, mut sums) = ([&[][..]; N], [[_mm512_setzero_si512(); GROUPS]; N]);
        for i in 0..N {
            blocks[i] = &self.blocks.as_chunks::<2>().0[(first + i) * self.input_pairs..][..self.input_pairs];
        }
        for pair in 0..self.input_pairs {
            let bytes = &sliced[pair / 4];
            for group in 0..GROUPS {
                let even = _mm512_set1_epi64(bytes[group][pair % 4 * 2] as i64);
                let odd = _mm512_set1_epi64(bytes[group][pair % 4 * 2 + 1] as i64);
                for i in 0..N {
                    sums[i][group] = _mm512_ternarylogic_epi64::<XOR_OF_THREE>(
                        sums[i][group],
                        _mm512_gf2p8affine_epi64_epi8::<0>(even, blocks[i][pair][0]),
                        _mm512_gf2p8affine_epi64_epi8::<0>(odd, blocks[i][pair][1]),
                    );
                }
            }
        }
        sums
    }

    /// Multiplies `GROUPS` groups of eight vectors.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni")]
    fn tile<const WORDS: usize, const GROUPS: usize>(
        &self,
        vectors: &[u64],
        images: &mut [u64],
        sliced: &mut [[u64; 8]],
    ) {
        let (input, output) = if WORDS == 0 { (self.input, self.output) } else { (WORDS, WORDS) };
        let transpose = |words: __m512i| _mm512_permutexvar_epi8(cast(const { transposition(0) }), words);
        let sliced = &mut sliced.as_chunks_mut::<GROUPS>().0[..input];
        for (group, vectors) in vectors[..8 * GROUPS * input].chunks_exact(8 * input).enumerate() {
            for word in 0..input {
                sliced[word][group] = cast(transpose(column::<WORDS>(vectors, input, word)));
            }
        }
        let images = &mut images[..8 * GROUPS * output];
        let mut columns = [[_mm512_setzero_si512(); GROUPS]; WORDS];
        let mut store = |word: usize, sums: [__m512i; GROUPS]| {
            for group in 0..GROUPS {
                let column = transpose(sums[group]);
                if WORDS > 0 {
                    columns[word][group] = column;
                } else {
                    for (i, entry) in cast::<_, [u64; 8]>(column).into_iter().enumerate() {
                        images[(8 * group + i) * output + word] = entry;
                    }
                }
            }
        };
        for word in (0..output / 2).map(|pair| 2 * pair) {
            let [first, second] = self.shares::<2, GROUPS>(word, sliced);
            store(word, first);
            store(word + 1, second);
        }
        if output % 2 == 1 {
            store(output - 1, self.shares::<1, GROUPS>(output - 1, sliced)[0]);
        }
        if WORDS > 0 {
            for (group, images) in images.as_chunks_mut::<8>().0.chunks_exact_mut(output).enumerate() {
                let columns: [__m512i; WORDS] = std::array::from_fn(|word| columns[word][group]);
                for (part, words) in images.iter_mut().enumerate() {
                    *words =
                        cast(select(&columns, |i| (8 * part + i) % output * 8 + (8 * part + i) / output));
                }
            }
        }
    }
}

/// The same word of eight consecutive vectors.
#[inline]
#[target_feature(enable = "avx512f")]
fn column<const WORDS: usize>(vectors: &[u64], input: usize, word: usize) -> __m512i {
    if WORDS == 0 {
        return cast(std::array::from_fn::<u64, 8, _>(|i| vectors[i * input + word]));
    }
    let registers: [__m512i; WORDS] = std::array::from_fn(|i| cast(cast_slice::<_, [u64; 8]>(vectors)[i]));
    select(&registers, |i| i * WORDS + word)
}

/// The register whose word `i` is word `source(i)` of up to four registers in a row.
#[inline]
#[target_feature(enable = "avx512f")]
fn select<const WORDS: usize>(registers: &[__m512i; WORDS], source: impl Fn(usize) -> usize) -> __m512i {
    let indices: __m512i = cast(std::array::from_fn::<u64, 8, _>(|i| source(i) as u64));
    let pair =
        |first: usize| _mm512_permutex2var_epi64(registers[first], indices, registers[(first + 1) % WORDS]);
    if WORDS <= 2 {
        return pair(0);
    }
    _mm512_mask_blend_epi64(_mm512_test_epi64_mask(indices, _mm512_set1_epi64(16)), pair(0), pair(2))
}
