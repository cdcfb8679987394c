//! Gauss-Jordan by products: each half of the rows is reduced, and clears its columns in the other.

use std::ops::Range;

use super::{NO_PIVOT, reduce_directly};
use crate::field::{Arithmetic, Field, Prime, with_arithmetic};
use crate::linear::Matrix;
use crate::linear::parts::entries_at;
use crate::runtime::{Simd, checkpoint};

/// Reduces the rows, in no particular order, and appends the pivot column of each to `pivots`.
pub fn reduce(field: &Field, rows: &mut [u64], stride: usize, pivot_words: usize, pivots: &mut Vec<usize>) {
    // So many rows are too few for a product to clear their columns faster than they do themselves.
    // A multiple of the `unit` of rows tends to have its pivots in whole words.
    let (fewest, unit) = match field.prime() {
        Prime::Bits(_) => (256, 128),
        Prime::Bytes(_) => (32, 16),
        Prime::Words(_) => (12, 6),
        Prime::Limbs(_) => (usize::MAX, 1),
    };
    let count = rows.len() / stride;
    if count <= fewest {
        return reduce_directly(field, rows, stride, pivot_words, pivots);
    }
    checkpoint();
    let (mut own, mut other) = rows.split_at_mut((count / 2).next_multiple_of(unit) * stride);
    for _ in 0..2 {
        let first = pivots.len();
        reduce(field, own, stride, pivot_words, pivots);
        clear_columns(field, other, own, stride, &pivots[first..]);
        std::mem::swap(&mut own, &mut other);
    }
}

/// Clears the `pivots` of the reduced rows of `basis` in `rows`.
///
/// The product leaves out the words in which `basis` has only pivots and zeros. That spares two
/// thirds of the work in a square matrix, and half in an inverse.
fn clear_columns(field: &Field, rows: &mut [u64], basis: &[u64], stride: usize, pivots: &[usize]) {
    /// So many rows stay in the cache while one word after another is cleared in them.
    const BAND: usize = 32;
    let mut used = Vec::with_capacity(pivots.len());
    used.extend(
        pivots.iter().copied().zip(basis.chunks_exact(stride)).filter(|&(pivot, _)| pivot != NO_PIVOT),
    );
    if used.is_empty() {
        return;
    }
    used.sort_unstable_by_key(|&(pivot, _)| pivot);
    let columns = Vec::from_iter(used.iter().map(|&(pivot, _)| pivot));
    let bits = match field.prime() {
        Prime::Bits(_) => 1,
        Prime::Bytes(_) => 8,
        _ => 64,
    };
    let mut kept = vec![u64::MAX; stride];
    for column in &columns {
        kept[column * bits / 64] ^= u64::MAX >> (64 - bits) << (column * bits % 64);
    }
    let live = live_words(used.iter().map(|&(_, row)| row), &kept, field.row_words(1));
    let width: usize = live.iter().map(Range::len).sum();
    if width > 0 {
        let mut compact = Vec::with_capacity(used.len() * width);
        for (_, row) in &used {
            live.iter().for_each(|words| compact.extend_from_slice(&row[words.clone()]));
        }
        let compact = Matrix::from_words(field, width * 64 / bits, compact);
        let changes = entries_at(field, rows, stride, &columns).mul(&compact);
        with_arithmetic!(field, a => Simd::active().vectorize(
            #[inline(always)]
            || for (row, mut change) in rows.chunks_exact_mut(stride).zip(changes.iter_rows()) {
                for words in &live {
                    a.subtract_inlined(&mut row[words.clone()], &change[..words.len()]);
                    change = &change[words.len()..];
                }
            },
        ));
    }
    let words = columns[0] * bits / 64..columns[columns.len() - 1] * bits / 64 + 1;
    for rows in rows.chunks_mut(BAND * stride) {
        for word in words.clone() {
            rows.chunks_exact_mut(stride).for_each(|row| row[word] &= kept[word]);
        }
    }
}

/// The ranges, in whole units of words, in which some row has one of the bits of `mask`.
fn live_words<'a>(rows: impl Iterator<Item = &'a [u64]>, mask: &[u64], unit: usize) -> Vec<Range<usize>> {
    let mut present = vec![0; mask.len()];
    for row in rows {
        present.iter_mut().zip(row).for_each(|(bits, word)| *bits |= word);
    }
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for first in (0..mask.len()).step_by(unit) {
        if (first..first + unit).any(|word| present[word] & mask[word] != 0) {
            match ranges.last_mut() {
                Some(last) if last.end == first => last.end += unit,
                _ => ranges.push(first..first + unit),
            }
        }
    }
    ranges
}
