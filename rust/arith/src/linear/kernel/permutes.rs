//! GF(3) and GF(5) with AVX-512, whose byte permutation does 64 look-ups in one table.
//!
//! A *step* is two or three rows of the matrix, stored as one byte for each column: the number whose digits are its entries.
//! The matching entries of two vectors choose a table, which turns that byte into the step's shares of both images, a nibble each.

use std::arch::x86_64::*;

use bytemuck::{Zeroable, cast, cast_slice, cast_slice_mut, zeroed_vec};

use super::Kernel;
use crate::linear::Matrix;
use crate::runtime::Simd;

/// So many pairs of vectors share each load of the matrix: with a panel of two registers, their sums take 24.
const GROUP: usize = 4;
/// So many pairs pass over a panel while it is in the cache.
const BATCH: usize = 16 * GROUP;

pub struct Steps<const P: usize> {
    /// By panels of 128 columns, and then by step. The last panel may be half as wide.
    numbers: Vec<__m512i>,
    /// Step `s` has the rows `s`, `s + steps` and so on.
    steps: usize,
    rows: usize,
    input_bytes: usize,
    output_bytes: usize,
}

#[derive(Clone, Copy)]
#[repr(C, align(32))]
struct Table([u8; 32]);

/// The digits of a table's number to the base `p` are the entries of one vector, then of the other.
const fn all_tables<const COUNT: usize>(p: usize) -> [Table; COUNT] {
    const fn dot(a: usize, b: usize, p: usize) -> usize {
        if a == 0 { 0 } else { (a * b + dot(a / p, b / p, p)) % p }
    }
    let (mut tables, mut at, choices) = ([Table([0; 32]); COUNT], 0, COUNT.isqrt());
    while at < 32 * COUNT {
        let (number, column) = (at / 32, at % 32);
        tables[number].0[column] =
            (dot(number % choices, column, p) + 16 * dot(number / choices, column, p)) as u8;
        at += 1;
    }
    tables
}

static TABLES_3: [Table; 729] = all_tables(3);
static TABLES_5: [Table; 625] = all_tables(5);

impl<const P: usize> Kernel for Steps<P> {
    fn multiply(&self, _: &Matrix, vectors: &[u64], images: &mut [u64]) {
        let pairs = images.len().div_ceil(self.output_bytes / 4);
        let mut places = vec![[0; 32]; pairs.min(BATCH) * self.steps.div_ceil(32)];
        let batches = cast_slice(vectors).chunks(2 * BATCH * self.input_bytes);
        for (vectors, images) in batches.zip(cast_slice_mut(images).chunks_mut(2 * BATCH * self.output_bytes))
        {
            // SAFETY: `new` made `self` only if the processor has the features.
            unsafe { self.batch(vectors, &mut places, images) }
        }
    }
}

impl<const P: usize> Steps<P> {
    const ROWS: usize = if P == 3 { 3 } else { 2 };
    const TABLES: &[Table] = if P == 3 { &TABLES_3 } else { &TABLES_5 };
    /// So many steps fit in a nibble, and with a residue so many in a byte.
    const RUN: usize = 15 / (P - 1);
    const STRETCH: usize = (256 - P) / (Self::RUN * (P - 1)) * Self::RUN;

    pub fn new(matrix: &Matrix, simd: Simd) -> Option<Self> {
        const { assert!(P == 3 || P == 5) };
        // SAFETY: the processor has the features.
        (simd.has_avx512() && matrix.rows() > 0).then(|| unsafe { Self::numbered(matrix) })
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vl")]
    fn numbered(matrix: &Matrix) -> Self {
        let (rows, output_bytes) = (matrix.rows(), 8 * matrix.stride());
        let (steps, registers) = (rows.div_ceil(Self::ROWS), output_bytes.div_ceil(64));
        let (entries, mut numbers) = (cast_slice::<_, u8>(matrix.words()), zeroed_vec(steps * registers));
        for step in 0..steps {
            for register in 0..registers {
                let mut number = _mm512_setzero_si512();
                for row in (0..Self::ROWS).rev().map(|digit| step + digit * steps).filter(|&row| row < rows) {
                    number = Self::append(
                        number,
                        load(&entries[row * output_bytes..][..output_bytes], 64 * register),
                    );
                }
                let first = register & !1;
                numbers[first * steps + step * (registers - first).min(2) + register % 2] = number;
            }
        }
        Self { numbers, steps, rows, input_bytes: 8 * matrix.field().row_words(rows), output_bytes }
    }

    /// Appends a lowest digit to each byte. None overflows into the next.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw")]
    fn append(numbers: __m512i, digits: __m512i) -> __m512i {
        _mm512_add_epi8(_mm512_mullo_epi16(numbers, _mm512_set1_epi16(P as i16)), digits)
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni")]
    fn batch(&self, vectors: &[u8], places: &mut [[u16; 32]], images: &mut [u8]) {
        let blocks = self.steps.div_ceil(32);
        for (pair, places) in vectors.chunks(2 * self.input_bytes).zip(places.chunks_mut(blocks)) {
            self.choose_tables(pair.split_at(self.input_bytes), places);
        }
        for (panel, numbers) in self.numbers.chunks(2 * self.steps).enumerate() {
            let (mut places, mut images) = (&*places, &mut *images);
            while !images.is_empty() {
                let is_whole_group = images.len() > (2 * GROUP - 2) * self.output_bytes;
                let pairs = if is_whole_group { GROUP } else { 1 };
                let (now, rest) = images.split_at_mut(images.len().min(2 * pairs * self.output_bytes));
                match (is_whole_group, numbers.len() > self.steps) {
                    (true, true) => self.group::<GROUP, 2>(places, numbers, now, panel),
                    (true, false) => self.group::<GROUP, 1>(places, numbers, now, panel),
                    (false, true) => self.group::<1, 2>(places, numbers, now, panel),
                    (false, false) => self.group::<1, 1>(places, numbers, now, panel),
                }
                (places, images) = (&places[pairs * blocks..], rest);
            }
        }
    }

    /// For each step, the offset in bytes of the table of two vectors. The second may be empty.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vl")]
    fn choose_tables(&self, (first, second): (&[u8], &[u8]), places: &mut [[u16; 32]]) {
        let choices = P.pow(Self::ROWS as u32) as i16;
        for (block, places) in places.chunks_mut(2).enumerate() {
            let mut numbers = [_mm512_setzero_si512(); 2];
            for (number, vector) in numbers.iter_mut().zip([first, second]) {
                let vector = &vector[..vector.len().min(self.rows)];
                for digit in (0..Self::ROWS).rev() {
                    *number = Self::append(*number, load(vector, 64 * block + digit * self.steps));
                }
                // Memory stays safe even if a vector has entries outside the field.
                *number = _mm512_min_epu8(*number, _mm512_set1_epi8(choices as i8 - 1));
            }
            let [low, high]: [[__m256i; 2]; 2] = cast(numbers);
            for (half, places) in places.iter_mut().enumerate() {
                let high = _mm512_mullo_epi16(_mm512_cvtepu8_epi16(high[half]), _mm512_set1_epi16(choices));
                *places =
                    cast(_mm512_slli_epi16::<5>(_mm512_add_epi16(_mm512_cvtepu8_epi16(low[half]), high)));
            }
        }
    }

    /// Multiplies `N` pairs of vectors by a panel that is `W` registers wide.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni")]
    fn group<const N: usize, const W: usize>(
        &self,
        places: &[[u16; 32]],
        numbers: &[__m512i],
        images: &mut [u8],
        panel: usize,
    ) {
        let (numbers, blocks) = (numbers.as_chunks::<W>().0, self.steps.div_ceil(32));
        let mut own = [&[][..]; N];
        for i in 0..N {
            own[i] = &places[i * blocks..].as_flattened()[..numbers.len()];
        }
        // For each pair and register: the sum of the whole bytes, which wraps around, and that of their high nibbles.
        let mut sums = [[[__m512i::zeroed(); 2]; W]; N];
        for start in (0..numbers.len()).step_by(Self::STRETCH) {
            let (mut step, end) = (start, numbers.len().min(start + Self::STRETCH));
            for [whole, high] in sums.as_flattened_mut() {
                *whole = _mm512_add_epi8(*whole, _mm512_slli_epi16::<4>(*high));
            }
            while step + Self::RUN <= end {
                // SAFETY: all slices have `end` steps or more, and the places come from `choose_tables`.
                unsafe { Self::add_run(&mut sums, &own, numbers, step, Self::RUN) };
                step += Self::RUN;
            }
            // SAFETY: likewise.
            unsafe { Self::add_run(&mut sums, &own, numbers, step, end - step) };
            for [whole, high] in sums.as_flattened_mut() {
                let low = _mm512_sub_epi8(*whole, _mm512_slli_epi16::<4>(low_nibbles(*high)));
                (*whole, *high) = (Self::reduce(low), Self::reduce(*high));
            }
        }
        for (i, sums) in sums.iter().enumerate() {
            for (register, sums) in sums.iter().enumerate() {
                for (half, &sum) in sums.iter().enumerate() {
                    let (row, column) = ((2 * i + half) * self.output_bytes, 128 * panel + 64 * register);
                    if let Some(bytes) = images.get_mut(row + column..row + self.output_bytes) {
                        // SAFETY: the mask keeps the store within `bytes`.
                        unsafe { _mm512_mask_storeu_epi8(bytes.as_mut_ptr().cast(), mask(bytes.len()), sum) };
                    }
                }
            }
        }
    }

    /// # Safety
    /// `numbers` and each of `places` must have `first + count` steps, and each place must be that of a table.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,gfni")]
    unsafe fn add_run<const N: usize, const W: usize>(
        sums: &mut [[[__m512i; 2]; W]; N],
        places: &[&[u16]; N],
        numbers: &[[__m512i; W]],
        first: usize,
        count: usize,
    ) {
        let mut nibbles = [[__m512i::zeroed(); W]; N];
        for step in (0..count).map(|offset| first + offset) {
            for i in 0..N {
                // SAFETY: by the caller's promise.
                let (table, numbers) = unsafe {
                    let place = usize::from(*places[i].get_unchecked(step));
                    (*Self::TABLES.as_ptr().byte_add(place), numbers.get_unchecked(step))
                };
                let table = _mm512_zextsi256_si512(cast(table.0));
                for w in 0..W {
                    nibbles[i][w] =
                        _mm512_add_epi8(nibbles[i][w], _mm512_permutexvar_epi8(numbers[w], table));
                }
            }
        }
        for ([whole, high], &nibbles) in sums.as_flattened_mut().iter_mut().zip(nibbles.as_flattened()) {
            (*whole, *high) =
                (_mm512_add_epi8(*whole, nibbles), _mm512_add_epi8(*high, high_nibbles(nibbles)));
        }
    }

    /// Since 16 is 1 modulo 3 and modulo 5, a byte has the residue of the sum of its nibbles.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,gfni")]
    fn reduce(bytes: __m512i) -> __m512i {
        // The table of a unit vector has the lowest digit of each number.
        let residues = _mm512_zextsi256_si512(cast(Self::TABLES[1].0));
        _mm512_permutexvar_epi8(_mm512_add_epi8(low_nibbles(bytes), high_nibbles(bytes)), residues)
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn low_nibbles(bytes: __m512i) -> __m512i {
    _mm512_and_si512(bytes, _mm512_set1_epi8(15))
}

#[inline]
#[target_feature(enable = "avx512f,gfni")]
fn high_nibbles(bytes: __m512i) -> __m512i {
    // There is no shift of bytes, but this is its matrix.
    _mm512_gf2p8affine_epi64_epi8::<0>(bytes, _mm512_set1_epi64(0x1020_4080_0000_0000))
}

/// Picks the first `len` bytes of a register, or all.
#[inline(always)]
fn mask(len: usize) -> u64 {
    if len < 64 { (1 << len) - 1 } else { u64::MAX }
}

/// The bytes from `first` on, and zeros beyond the end.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn load(bytes: &[u8], first: usize) -> __m512i {
    let bytes = &bytes[first.min(bytes.len())..];
    // SAFETY: the mask keeps the load within `bytes`.
    unsafe { _mm512_maskz_loadu_epi8(mask(bytes.len()), bytes.as_ptr().cast()) }
}
