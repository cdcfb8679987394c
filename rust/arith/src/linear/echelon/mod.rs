//! Gaussian elimination.

mod binary;
mod each;
mod halves;
#[cfg(test)]
mod tests;
mod unreduced;

pub use each::echelonize_each;

use std::ops::Range;

use crate::field::{Arithmetic, Field, Prime, with_arithmetic};
use crate::runtime::{Simd, checkpoint};

/// Above this many words, one elimination can take long enough to need checkpoints.
const LARGE: usize = 1 << 11;
/// Row operations start at multiples of so many words, so that each loads whole registers as the last stored them.
const SUPPORT_UNIT: usize = 4;
/// Above every column, so that zero rows sort last.
const NO_PIVOT: usize = usize::MAX;

/// Brings rows of `stride` words to reduced echelon form, zero rows last, and gives the rank.
/// Pivots come from the first `pivot_words` words of a row only.
pub(super) fn echelonize(field: &Field, rows: &mut [u64], stride: usize, pivot_words: usize) -> usize {
    let mut pivots = Vec::with_capacity(rows.len() / stride);
    halves::reduce(field, rows, stride, pivot_words, &mut pivots);
    sort_by_pivot(rows, stride, &mut pivots);
    pivots.iter().filter(|&&pivot| pivot != NO_PIVOT).count()
}

/// Reduces the rows without products, and appends the pivot column of each to `pivots`.
fn reduce_directly(
    field: &Field,
    rows: &mut [u64],
    stride: usize,
    pivot_words: usize,
    pivots: &mut Vec<usize>,
) {
    /// Fewer rows do not pay for tables.
    const FEWEST_FOR_TABLES: usize = 20;
    if matches!(field.prime(), Prime::Bits(_)) && rows.len() >= FEWEST_FOR_TABLES * stride {
        return binary::reduce(rows, stride, pivot_words, pivots);
    }
    with_arithmetic!(field, a => Simd::active().vectorize(
        #[inline(always)]
        || reduce(a, rows, stride, pivot_words, pivots),
    ));
}

/// Gauss-Jordan without exchanging rows. Appends the pivot column of each row to `pivots`.
#[inline(always)]
fn reduce<A: Arithmetic>(
    arithmetic: &A,
    rows: &mut [u64],
    stride: usize,
    pivot_words: usize,
    pivots: &mut Vec<usize>,
) {
    // In fewer words, the search for those that change costs more than it saves.
    let is_large = rows.len() >= 256 && SUPPORT_UNIT.is_multiple_of(arithmetic.row_words(1));
    for start in (0..rows.len()).step_by(stride) {
        if rows.len() > LARGE {
            checkpoint();
        }
        let (above, rest) = rows.split_at_mut(start);
        let (row, below) = rest.split_at_mut(stride);
        let pivot = arithmetic.leading(&row[..pivot_words]);
        pivots.push(pivot.unwrap_or(NO_PIVOT));
        let Some(column) = pivot else { continue };
        let words = if is_large { support(row) } else { 0..stride };
        let factor = arithmetic.inv(&arithmetic.get(row, column));
        arithmetic.scale_inlined(&mut row[words.clone()], &factor);
        for others in [above, below] {
            for other in others.chunks_exact_mut(stride) {
                let factor = arithmetic.neg(&arithmetic.get(other, column));
                arithmetic.add_multiple_inlined(&mut other[words.clone()], &row[words.clone()], &factor);
            }
        }
    }
}

/// A range of words outside which `row` is zero.
#[inline(always)]
fn support(row: &[u64]) -> Range<usize> {
    let is_used = |&word: &u64| word != 0;
    let (first, last) =
        (row.iter().position(is_used).unwrap_or(0), row.iter().rposition(is_used).unwrap_or(0));
    first / SUPPORT_UNIT * SUPPORT_UNIT..(last + 1).next_multiple_of(SUPPORT_UNIT).min(row.len())
}

#[inline(always)]
fn sort_by_pivot(rows: &mut [u64], stride: usize, pivots: &mut [usize]) {
    for i in 0..pivots.len().saturating_sub(1) {
        // Mostly the pivot that follows the last one is near.
        let least = if i == 0 { 0 } else { pivots[i - 1].saturating_add(1) };
        let near = (i..pivots.len().min(i + 8)).find(|&j| pivots[j] == least);
        let first = near.unwrap_or_else(|| {
            (i..pivots.len()).fold(i, |first, j| if pivots[j] < pivots[first] { j } else { first })
        });
        if first > i {
            pivots.swap(i, first);
            let (above, below) = rows.split_at_mut(first * stride);
            above[i * stride..][..stride].swap_with_slice(&mut below[..stride]);
        }
    }
}

/// A basis in semi-echelon form that grows one vector at a time.
pub(super) struct Span<'a, A> {
    arithmetic: &'a A,
    pivot_words: usize,
    pivots: Vec<usize>,
    pub rows: Vec<u64>,
}

impl<'a, A: Arithmetic> Span<'a, A> {
    pub fn new(arithmetic: &'a A, pivot_words: usize) -> Self {
        Self { arithmetic, pivot_words, pivots: Vec::new(), rows: Vec::new() }
    }

    /// Reduces `vector`, and adds it to the basis unless its first `pivot_words` words vanish.
    pub fn insert(&mut self, vector: &mut [u64]) -> bool {
        if self.rows.len() > LARGE {
            checkpoint();
        }
        let arithmetic = self.arithmetic;
        Simd::active().vectorize(
            #[inline(always)]
            || {
                for (row, &column) in self.rows.chunks_exact(vector.len()).zip(&self.pivots) {
                    arithmetic.eliminate(vector, row, column);
                }
            },
        );
        let Some(column) = arithmetic.leading(&vector[..self.pivot_words]) else { return false };
        arithmetic.scale(vector, &arithmetic.inv(&arithmetic.get(vector, column)));
        self.pivots.push(column);
        self.rows.extend_from_slice(vector);
        true
    }
}
