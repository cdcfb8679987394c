//! Gaussian elimination.

use super::Matrix;
use super::parts::entries_at;
use crate::field::{Arithmetic, Field, Prime, with_arithmetic};
use crate::runtime::{Simd, checkpoint};

/// Above this many words, one elimination can take long enough to need checkpoints.
const LARGE: usize = 1 << 11;
/// Above every column, so that zero rows sort last.
const NO_PIVOT: usize = usize::MAX;

/// Evaluates `$body` compiled for the processor. Over GF(2) short rows get a constant `$stride`,
/// which saves more than half of the time.
macro_rules! specialised {
    ($field:expr, $arithmetic:ident, $stride:ident => $body:expr) => {
        match $field.prime() {
            Prime::Bits($arithmetic) => match $stride {
                1 => {
                    let $stride = 1;
                    $body
                }
                2 => {
                    let $stride = 2;
                    $body
                }
                4 => {
                    let $stride = 4;
                    $body
                }
                _ => Simd::active().vectorize(
                    #[inline(always)]
                    || $body,
                ),
            },
            Prime::Bytes($arithmetic) => Simd::active().vectorize(
                #[inline(always)]
                || $body,
            ),
            Prime::Words($arithmetic) => Simd::active().vectorize(
                #[inline(always)]
                || $body,
            ),
            Prime::Limbs($arithmetic) => $body,
        }
    };
}

/// Brings rows of `stride` words to reduced echelon form, zero rows last, and gives the rank.
/// Pivots come from the first `pivot_words` words of a row only.
pub(super) fn echelonize(field: &Field, rows: &mut [u64], stride: usize, pivot_words: usize) -> usize {
    let mut pivots = Vec::new();
    // So many rows are too few for a product to clear their columns faster than they do one by one.
    match field.prime() {
        Prime::Bytes(_) | Prime::Words(_) if rows.len() > 32 * stride => {
            reduce_by_halves(field, rows, stride, pivot_words, 16, &mut pivots)
        }
        Prime::Bits(_) if rows.len() > 256 * stride => {
            reduce_by_halves(field, rows, stride, pivot_words, 96, &mut pivots)
        }
        _ => reduce_all(field, rows, stride, pivot_words, &mut pivots),
    }
    sort_by_pivot(rows, stride, &mut pivots);
    pivots.iter().filter(|&&pivot| pivot != NO_PIVOT).count()
}

/// Brings each `rows` consecutive rows of `stride` words to reduced echelon form.
pub fn echelonize_each(field: &Field, bases: &mut [u64], rows: usize, stride: usize) {
    let (mut pivots, binary) = (Vec::new(), matches!(field.prime(), Prime::Bits(_)));
    specialised!(field, arithmetic, stride => for basis in bases.chunks_exact_mut(rows * stride) {
        if binary && reduce_by_first_words(basis, rows, stride) {
            continue;
        }
        pivots.clear();
        reduce(arithmetic, basis, stride, stride, &mut pivots);
        sort_by_pivot(basis, stride, &mut pivots);
    });
}

/// Over GF(2), with no branch to mispredict. Gives up, with the span unchanged, unless all pivots
/// lie in the first word, which is nearly certain for few rows.
#[inline(always)]
fn reduce_by_first_words(basis: &mut [u64], rows: usize, stride: usize) -> bool {
    let add = |basis: &mut [u64], from: usize, to: usize, wanted: bool| {
        let mask = u64::from(wanted).wrapping_neg();
        (0..stride).for_each(|word| basis[to * stride + word] ^= basis[from * stride + word] & mask);
    };
    rows <= 8
        && (0..rows).all(
            #[inline(always)]
            |i| {
                let columns = (i..rows).fold(0, |columns, j| columns | basis[j * stride]);
                let pivot = columns & columns.wrapping_neg();
                (i + 1..rows).for_each(|j| add(basis, j, i, basis[i * stride] & pivot == 0));
                (0..rows).filter(|&j| j != i).for_each(|j| add(basis, i, j, basis[j * stride] & pivot != 0));
                pivot != 0
            },
        )
}

fn reduce_all(field: &Field, rows: &mut [u64], stride: usize, pivot_words: usize, pivots: &mut Vec<usize>) {
    specialised!(field, arithmetic, stride => reduce(arithmetic, rows, stride, pivot_words, pivots));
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
    for start in (0..rows.len()).step_by(stride) {
        if rows.len() > LARGE {
            checkpoint();
        }
        let (above, rest) = rows.split_at_mut(start);
        let (row, below) = rest.split_at_mut(stride);
        let pivot = arithmetic.leading(&row[..pivot_words]);
        pivots.push(pivot.unwrap_or(NO_PIVOT));
        let Some(column) = pivot else { continue };
        arithmetic.scale(row, &arithmetic.inv(&arithmetic.get(row, column)));
        above.chunks_exact_mut(stride).for_each(
            #[inline(always)]
            |other| arithmetic.eliminate(other, row, column),
        );
        below.chunks_exact_mut(stride).for_each(
            #[inline(always)]
            |other| arithmetic.eliminate(other, row, column),
        );
    }
}

/// The same, but each half clears its columns in the other by one product, down to `fewest` rows.
fn reduce_by_halves(
    field: &Field,
    rows: &mut [u64],
    stride: usize,
    pivot_words: usize,
    fewest: usize,
    pivots: &mut Vec<usize>,
) {
    let count = rows.len() / stride;
    if count <= fewest {
        return reduce_all(field, rows, stride, pivot_words, pivots);
    }
    checkpoint();
    let (mut own, mut other) = rows.split_at_mut(count / 2 * stride);
    for _ in 0..2 {
        let first = pivots.len();
        reduce_by_halves(field, own, stride, pivot_words, fewest, pivots);
        clear_columns(field, other, own, stride, &pivots[first..]);
        std::mem::swap(&mut own, &mut other);
    }
}

/// Clears the `pivots` of the reduced rows of `basis` in `rows`.
fn clear_columns(field: &Field, rows: &mut [u64], basis: &[u64], stride: usize, pivots: &[usize]) {
    let mut used: Vec<_> = pivots
        .iter()
        .copied()
        .zip(basis.chunks_exact(stride))
        .filter(|&(pivot, _)| pivot != NO_PIVOT)
        .collect();
    if used.is_empty() {
        return;
    }
    used.sort_unstable_by_key(|&(pivot, _)| pivot);
    let (columns, basis): (Vec<_>, Vec<_>) = used.into_iter().unzip();
    let width = match field.prime() {
        Prime::Bits(_) => 64 * stride,
        Prime::Bytes(_) => 8 * stride,
        _ => stride / field.row_words(1),
    };
    let change =
        entries_at(field, rows, stride, &columns).mul(&Matrix::from_words(field, width, basis.concat()));
    with_arithmetic!(field, a => Simd::active().vectorize(
        #[inline(always)]
        || a.add_multiple(rows, change.words(), &a.neg(&a.small(1))),
    ));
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
        pivots.swap(i, first);
        for word in 0..stride {
            rows.swap(i * stride + word, first * stride + word);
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
