//! Gaussian elimination.

use crate::field::{Arithmetic, Field, with_arithmetic};
use crate::runtime::{Simd, checkpoint};

/// Above this many words, one elimination can take long enough to need checkpoints.
const LARGE: usize = 1 << 11;

/// Brings rows of `stride` words to reduced echelon form, zero rows last, and gives the rank.
/// Pivots come from the first `pivot_words` words of a row only.
pub(super) fn echelonize(field: &Field, rows: &mut [u64], stride: usize, pivot_words: usize) -> usize {
    let pivots = &mut Vec::new();
    with_arithmetic!(field, arithmetic => Simd::active().vectorize(
        #[inline(always)]
        || match stride {
            1 => reduce(arithmetic, rows, 1, pivot_words, pivots),
            2 => reduce(arithmetic, rows, 2, pivot_words, pivots),
            4 => reduce(arithmetic, rows, 4, pivot_words, pivots),
            8 => reduce(arithmetic, rows, 8, pivot_words, pivots),
            _ => reduce(arithmetic, rows, stride, pivot_words, pivots),
        },
    ))
}

/// Brings each `rows` consecutive rows of `stride` words to reduced echelon form.
pub fn echelonize_each(field: &Field, bases: &mut [u64], rows: usize, stride: usize) {
    #[inline(always)]
    fn each<A: Arithmetic>(arithmetic: &A, bases: &mut [u64], rows: usize, stride: usize) {
        let pivots = &mut Vec::new();
        for basis in bases.chunks_exact_mut(rows * stride) {
            reduce(arithmetic, basis, stride, stride, pivots);
        }
    }
    with_arithmetic!(field, arithmetic => Simd::active().vectorize(
        #[inline(always)]
        || match stride {
            1 => each(arithmetic, bases, rows, 1),
            2 => each(arithmetic, bases, rows, 2),
            4 => each(arithmetic, bases, rows, 4),
            _ => each(arithmetic, bases, rows, stride),
        },
    ));
}

#[inline(always)]
fn reduce<A: Arithmetic>(
    arithmetic: &A,
    rows: &mut [u64],
    stride: usize,
    pivot_words: usize,
    pivots: &mut Vec<usize>,
) -> usize {
    const NONE: usize = usize::MAX;
    let count = rows.len() / stride;
    pivots.clear();
    for i in 0..count {
        if rows.len() > LARGE {
            checkpoint();
        }
        let (above, rest) = rows.split_at_mut(i * stride);
        let (row, below) = rest.split_at_mut(stride);
        let pivot = arithmetic.leading(&row[..pivot_words]);
        pivots.push(pivot.unwrap_or(NONE));
        let Some(column) = pivot else { continue };
        arithmetic.scale(row, &arithmetic.inv(&arithmetic.get(row, column)));
        for others in [above, below] {
            for other in others.chunks_exact_mut(stride) {
                arithmetic.eliminate(other, row, column);
            }
        }
    }
    for i in 0..count.saturating_sub(1) {
        let first = (i..count).fold(i, |first, j| if pivots[j] < pivots[first] { j } else { first });
        pivots.swap(i, first);
        for word in 0..stride {
            rows.swap(i * stride + word, first * stride + word);
        }
    }
    pivots.iter().filter(|&&pivot| pivot != NONE).count()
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
