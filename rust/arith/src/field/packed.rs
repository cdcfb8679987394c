//! The prime fields that have fast kernels: GF(2) in bits, and odd primes below 256 in bytes.

use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rand::Rng as _;

use super::Arithmetic;
use super::multiples::Multiples;
use crate::runtime::lanes::Lanes;
use crate::runtime::{Rng, Simd};

/// GF(2), 64 entries to a word, the first one in the lowest bit.
#[derive(Debug, PartialEq)]
pub struct Bits;

impl Arithmetic for Bits {
    type Scalar = u8;

    fn characteristic(&self) -> BigUint {
        2u8.into()
    }

    fn scalar(&self, value: &BigUint) -> u8 {
        value.bit(0).into()
    }

    fn random(&self, rng: &mut Rng) -> u8 {
        rng.random::<bool>().into()
    }

    #[inline(always)]
    fn mul_add(&self, a: &u8, b: &u8, c: &u8) -> u8 {
        a ^ (b & c)
    }

    #[inline(always)]
    fn neg(&self, a: &u8) -> u8 {
        *a
    }

    #[inline(always)]
    fn inv(&self, a: &u8) -> u8 {
        *a
    }

    fn row_words(&self, len: usize) -> usize {
        len.div_ceil(64)
    }

    #[inline(always)]
    fn get(&self, row: &[u64], index: usize) -> u8 {
        (row[index / 64] >> (index % 64)) as u8 & 1
    }

    #[inline(always)]
    fn set(&self, row: &mut [u64], index: usize, value: &u8) {
        row[index / 64] ^= u64::from(self.get(row, index) ^ value) << (index % 64);
    }

    #[inline(always)]
    fn leading(&self, row: &[u64]) -> Option<usize> {
        row.iter().position(|&word| word != 0).map(|i| 64 * i + row[i].trailing_zeros() as usize)
    }

    #[inline(always)]
    fn add_multiple(&self, row: &mut [u64], other: &[u64], factor: &u8) {
        // The factor is a coin toss: in short rows a mask is cheaper than a wrong guess.
        if row.len() > 16 && *factor == 0 {
            return;
        }
        let mask = u64::from(*factor).wrapping_neg();
        for (word, other) in row.iter_mut().zip(other) {
            *word ^= other & mask;
        }
    }

    #[inline(always)]
    fn scale(&self, _row: &mut [u64], _factor: &u8) {}

    #[inline(always)]
    fn dot(&self, row: &[u64], other: &[u64]) -> u8 {
        let product = if let ([a, b], [c, d]) = (row, other) {
            (a & c) ^ (b & d)
        } else {
            row.iter().zip(other).fold(0, |sum, (a, b)| sum ^ (a & b))
        };
        product.count_ones() as u8 & 1
    }
}

/// GF(p) for odd `p < 256`, a byte to an entry, in rows padded to 16 bytes.
#[derive(Debug, PartialEq)]
pub struct BytePrime {
    p: u8,
    /// `2^16 / p`, for Barrett reduction.
    reciprocal: u16,
    inverses: Box<[u8; 256]>,
    multiples: Option<Multiples>,
}

impl BytePrime {
    pub(super) fn new(p: u8) -> Self {
        let modulus = usize::from(p);
        let inverse = |a: usize| (1..modulus).find(|b| a * b % modulus == 1).unwrap_or(0) as u8;
        let inverses = Box::new(std::array::from_fn(|a| if a < modulus { inverse(a) } else { 0 }));
        let multiples = Lanes::new(Simd::active()).map(|lanes| Multiples::new(lanes, p));
        Self { p, reciprocal: (0x1_0000 / u32::from(p)) as u16, inverses, multiples }
    }

    pub fn p(&self) -> u8 {
        self.p
    }

    /// `row += other`.
    #[inline(always)]
    pub fn add(&self, row: &mut [u64], other: &[u64]) {
        for (entry, &other) in cast_slice_mut::<_, u8>(row).iter_mut().zip(cast_slice::<_, u8>(other)) {
            let (difference, below) = entry.overflowing_sub(self.p.wrapping_sub(other));
            *entry = if below { difference.wrapping_add(self.p) } else { difference };
        }
    }

    /// Runs `work` compiled for the instructions that the row operations use.
    #[inline(always)]
    fn compiled(&self, work: impl FnOnce()) {
        match &self.multiples {
            Some(multiples) => multiples.lanes.run(work),
            None => work(),
        }
    }

    #[inline(always)]
    fn reduce(&self, value: u16) -> u8 {
        let quotient = ((u32::from(value) * u32::from(self.reciprocal)) >> 16) as u16;
        let rest = value.wrapping_sub(quotient.wrapping_mul(self.p.into()));
        rest.min(rest.wrapping_sub(self.p.into())) as u8
    }
}

impl Arithmetic for BytePrime {
    type Scalar = u8;

    fn characteristic(&self) -> BigUint {
        self.p.into()
    }

    fn scalar(&self, value: &BigUint) -> u8 {
        (value % self.p).to_u8().unwrap_or_default()
    }

    fn random(&self, rng: &mut Rng) -> u8 {
        rng.random_range(0..self.p)
    }

    #[inline(always)]
    fn mul_add(&self, a: &u8, b: &u8, c: &u8) -> u8 {
        self.reduce(u16::from(*a).wrapping_add(u16::from(*b).wrapping_mul(u16::from(*c))))
    }

    #[inline(always)]
    fn neg(&self, a: &u8) -> u8 {
        if *a == 0 { 0 } else { self.p - a }
    }

    #[inline(always)]
    fn inv(&self, a: &u8) -> u8 {
        self.inverses[usize::from(*a)]
    }

    fn row_words(&self, len: usize) -> usize {
        2 * len.div_ceil(16)
    }

    #[inline(always)]
    fn get(&self, row: &[u64], index: usize) -> u8 {
        cast_slice(row)[index]
    }

    #[inline(always)]
    fn set(&self, row: &mut [u64], index: usize, value: &u8) {
        cast_slice_mut(row)[index] = *value;
    }

    #[inline(always)]
    fn leading(&self, row: &[u64]) -> Option<usize> {
        let word = row.iter().position(|&word| word != 0)?;
        Some(8 * word + u64::from_le(row[word]).trailing_zeros() as usize / 8)
    }

    #[inline(always)]
    fn add_multiple(&self, row: &mut [u64], other: &[u64], factor: &u8) {
        self.compiled(
            #[inline(always)]
            || self.add_multiple_inlined(row, other, factor),
        );
    }

    #[inline(always)]
    fn add_multiple_inlined(&self, row: &mut [u64], other: &[u64], factor: &u8) {
        // Over a small field the factor is often zero: in short rows the work is cheaper than a wrong guess.
        if row.len() > 64 && *factor == 0 {
            return;
        } else if let Some(multiples) = &self.multiples {
            return multiples.add_multiple(row, other, *factor);
        }
        for (block, other) in
            cast_slice_mut::<_, [u8; 16]>(row).iter_mut().zip(cast_slice::<_, [u8; 16]>(other))
        {
            let mut sum = *block;
            for i in 0..16 {
                sum[i] = self.mul_add(&sum[i], factor, &other[i]);
            }
            *block = sum;
        }
    }

    #[inline(always)]
    fn subtract_inlined(&self, row: &mut [u64], other: &[u64]) {
        match &self.multiples {
            Some(multiples) => multiples.subtract(row, other),
            None => self.add_multiple_inlined(row, other, &(self.p - 1)),
        }
    }

    #[inline(always)]
    fn dot(&self, row: &[u64], other: &[u64]) -> u8 {
        let parts = cast_slice::<_, u8>(row).chunks(1 << 16).zip(cast_slice::<_, u8>(other).chunks(1 << 16));
        parts.fold(
            0,
            #[inline(always)]
            |sum, (a, b)| {
                let products = a
                    .iter()
                    .zip(b)
                    .fold(u32::from(sum), |sum, (&a, &b)| sum.wrapping_add(u32::from(a) * u32::from(b)));
                (products % u32::from(self.p)) as u8
            },
        )
    }

    #[inline(always)]
    fn scale(&self, row: &mut [u64], factor: &u8) {
        self.compiled(
            #[inline(always)]
            || self.scale_inlined(row, factor),
        );
    }

    #[inline(always)]
    fn scale_inlined(&self, row: &mut [u64], factor: &u8) {
        if let Some(multiples) = &self.multiples {
            return multiples.scale(row, *factor);
        }
        for entry in cast_slice_mut::<_, u8>(row) {
            *entry = self.mul(entry, factor);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn barrett_reduction_is_exact() {
        for p in (3..=255).step_by(2) {
            let bytes = BytePrime::new(p);
            assert!((0..=u16::MAX).all(|value| u16::from(bytes.reduce(value)) == value % u16::from(p)));
        }
    }

    #[test]
    fn row_operations_agree_with_single_entries() {
        for p in [3u8, 5, 13, 17, 127, 131, 251] {
            let row = |step: usize| Vec::from_iter((0..272).map(|i| ((i * step + 1) % usize::from(p)) as u8));
            let words = |entries: &[u8]| bytemuck::pod_collect_to_vec::<_, u64>(entries);
            let (a, b) = (row(2), row(1));
            for bytes in [BytePrime::new(p), BytePrime { multiples: None, ..BytePrime::new(p) }] {
                for factor in 0..p {
                    let (mut sum, mut multiple) = (words(&a), words(&b));
                    bytes.add_multiple(&mut sum, &words(&b), &factor);
                    let expected =
                        Vec::from_iter(a.iter().zip(&b).map(|(a, b)| bytes.mul_add(a, b, &factor)));
                    assert_eq!(sum, words(&expected));
                    bytes.scale(&mut multiple, &factor);
                    bytes.subtract_inlined(&mut sum, &multiple);
                    assert_eq!(sum, words(&a));
                }
            }
        }
    }
}
