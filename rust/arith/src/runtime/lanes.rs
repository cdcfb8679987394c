//! The vector instructions that AVX2 and NEON have in common, so that a kernel is written once.

#[cfg(target_arch = "aarch64")]
use std::arch::aarch64::{uint8x16_t as Native, *};
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::{__m256i as Native, *};

use bytemuck::cast;

use super::Simd;

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
type Native = u128;

pub type Register = Native;
/// Look-ups and interleavings stay within these 16 bytes of a register.
pub type Part = [u64; 2];

/// The bytes of a register.
pub const WIDTH: usize = size_of::<Register>();
pub const PARTS: usize = WIDTH / size_of::<Part>();

/// It exists only on a processor that has the instructions.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lanes(());

/// Methods of [`Lanes`], each with its form for AVX2 and then for NEON.
macro_rules! instructions {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident),*) -> $result:ty { $avx2:expr, $neon:expr })*) => {
        impl Lanes {$(
            $(#[$doc])*
            #[inline(always)]
            pub fn $name(self, $($argument: Register),*) -> $result {
                #[cfg(target_arch = "x86_64")]
                // SAFETY: `self` proves that the processor has AVX2.
                return unsafe { $avx2 };
                #[cfg(target_arch = "aarch64")]
                // SAFETY: `self` proves that the processor has NEON.
                return unsafe { $neon };
                #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
                unreachable!("no lanes exist for {:?}", [$($argument),*]);
            }
        )*}
    };
}

instructions! {
    fn and(a, b) -> Register { _mm256_and_si256(a, b), vandq_u8(a, b) }
    fn and_not(a, b) -> Register { _mm256_andnot_si256(b, a), vbicq_u8(a, b) }
    fn xor(a, b) -> Register { _mm256_xor_si256(a, b), veorq_u8(a, b) }
    /// Of bytes, which wrap around.
    fn add(a, b) -> Register { _mm256_add_epi8(a, b), vaddq_u8(a, b) }
    fn sub(a, b) -> Register { _mm256_sub_epi8(a, b), vsubq_u8(a, b) }
    /// Of unsigned bytes.
    fn min(a, b) -> Register { _mm256_min_epu8(a, b), vminq_u8(a, b) }
    /// All ones in the bytes where `a >= b`.
    fn at_least(a, b) -> Register { _mm256_cmpeq_epi8(_mm256_min_epu8(a, b), b), vcgeq_u8(a, b) }
    fn high_nibbles(a) -> Register {
        _mm256_and_si256(_mm256_srli_epi16::<4>(a), _mm256_set1_epi8(15)),
        vshrq_n_u8::<4>(a)
    }
    /// Byte `i` is byte `indices[i]` of the same part of `table`. Indices must be below 16.
    fn look_up(table, indices) -> Register { _mm256_shuffle_epi8(table, indices), vqtbl1q_u8(table, indices) }
    /// In each part, bytes of `a` and `b` in turn: from their lower halves, and from their upper ones.
    fn interleave(a, b) -> [Register; 2] {
        [_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)],
        [vzip1q_u8(a, b), vzip2q_u8(a, b)]
    }
    /// Adds to each 32-bit sum the two products of the signed 16-bit numbers in its place.
    fn add_pair_products(sums, a, b) -> Register {
        _mm256_add_epi32(sums, _mm256_madd_epi16(a, b)),
        {
            let low = vmull_s16(vget_low_s16(cast(a)), vget_low_s16(cast(b)));
            cast(vaddq_s32(cast(sums), vpaddq_s32(low, vmull_high_s16(cast(a), cast(b)))))
        }
    }
}

impl Lanes {
    pub fn new(simd: Simd) -> Option<Self> {
        (simd.has_avx2() || simd.has_neon()).then_some(Self(()))
    }

    /// Like [`Simd::vectorize`], but compiles `work` only once.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[inline]
        #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2"))]
        unsafe fn compiled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` proves that the processor has the feature.
        unsafe { compiled(work) }
    }

    #[inline(always)]
    pub fn splat(self, byte: u8) -> Register {
        cast([byte; WIDTH])
    }

    /// Each part is `part`.
    #[inline(always)]
    pub fn broadcast(self, part: &Part) -> Register {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: `self` proves that the processor has AVX2.
        return unsafe { _mm256_broadcastsi128_si256(cast(*part)) };
        #[cfg(not(target_arch = "x86_64"))]
        cast(*part)
    }

    #[inline(always)]
    pub fn join(self, parts: [Part; PARTS]) -> Register {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: `self` proves that the processor has AVX2.
        return unsafe { _mm256_set_m128i(cast(parts[1]), cast(parts[0])) };
        #[cfg(not(target_arch = "x86_64"))]
        cast(parts)
    }

    #[inline(always)]
    pub fn low_nibbles(self, bytes: Register) -> Register {
        self.and(bytes, self.splat(15))
    }

    /// Transposes the 16 by 16 bytes in each part of the registers.
    #[inline(always)]
    pub fn transpose(self, rows: [Register; 16]) -> [Register; 16] {
        self.interleave_halves(self.interleave_halves(self.interleave_halves(self.interleave_halves(rows))))
    }

    #[inline(always)]
    fn interleave_halves(self, rows: [Register; 16]) -> [Register; 16] {
        let mut mixed = rows;
        for i in 0..8 {
            [mixed[2 * i], mixed[2 * i + 1]] = self.interleave(rows[i], rows[i + 8]);
        }
        mixed
    }
}
