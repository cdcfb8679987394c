//! Echelon forms of many small bases, as in an orbit of subspaces.

use super::{reduce, sort_by_pivot, unreduced};
use crate::field::{Arithmetic, Field, Prime, with_arithmetic};
use crate::runtime::Simd;
use crate::runtime::lanes::Lanes;

/// Up to so many rows over GF(2), all pivots are nearly certain to lie in the first word.
const FEW_ROWS: usize = 16;

/// Brings each `rows` consecutive rows of `stride` words to reduced echelon form.
pub fn echelonize_each(field: &Field, bases: &mut [u64], rows: usize, stride: usize) {
    match (field.prime(), rows, stride) {
        (Prime::Bits(_), 1, _) => {}
        (Prime::Bits(_), ..=FEW_ROWS, 1) => each_binary::<1>(field, bases, rows),
        (Prime::Bits(_), ..=FEW_ROWS, 2) => each_binary::<2>(field, bases, rows),
        (Prime::Bits(_), ..=FEW_ROWS, 3) => each_binary::<3>(field, bases, rows),
        (Prime::Bits(_), ..=FEW_ROWS, 4) => each_binary::<4>(field, bases, rows),
        (Prime::Bytes(prime), ..) if unreduced::suits(prime, rows, stride) => {
            match Lanes::new(Simd::active()) {
                Some(lanes) => unreduced::each(lanes, prime, bases, rows, stride),
                None => each_in_general(field, bases, rows, stride),
            }
        }
        _ => each_in_general(field, bases, rows, stride),
    }
}

fn each_in_general(field: &Field, bases: &mut [u64], rows: usize, stride: usize) {
    let mut pivots = Vec::new();
    with_arithmetic!(field, a => Simd::active().vectorize(
        #[inline(always)]
        || for basis in bases.chunks_exact_mut(rows * stride) {
            if rows > 1 {
                pivots.clear();
                reduce(a, basis, stride, stride, &mut pivots);
                sort_by_pivot(basis, stride, &mut pivots);
            } else if let Some(column) = a.leading(basis) {
                a.scale_inlined(basis, &a.inv(&a.get(basis, column)));
            }
        },
    ));
}

/// Takes `LANES` bases at a time, side by side, so that each step is one vector instruction.
fn each_binary<const WORDS: usize>(field: &Field, bases: &mut [u64], rows: usize) {
    const LANES: usize = 4;
    let mut sides = [[[0u64; LANES]; WORDS]; FEW_ROWS];
    let (sides, mut pivots) = (&mut sides[..rows], [[0u64; LANES]; FEW_ROWS]);
    Simd::active().vectorize(
        #[inline(always)]
        || {
            for bases in bases.as_chunks_mut::<WORDS>().0.chunks_mut(LANES * rows) {
                for (i, side) in sides.iter_mut().enumerate() {
                    for lane in 0..LANES {
                        let row = bases.get(lane * rows + i).unwrap_or(&[0; WORDS]);
                        for word in 0..WORDS {
                            side[word][lane] = row[word];
                        }
                    }
                }
                let mut columns = [0; LANES];
                for i in 0..rows {
                    let row = sides[i];
                    for lane in 0..LANES {
                        pivots[i][lane] = row[0][lane] & row[0][lane].wrapping_neg();
                        columns[lane] |= pivots[i][lane];
                    }
                    for other in sides.iter_mut() {
                        *other = eliminate(*other, &row, &pivots[i]);
                    }
                    sides[i] = row;
                }
                for (lane, basis) in bases.chunks_mut(rows).enumerate() {
                    if columns[lane].count_ones() as usize != rows {
                        each_in_general(field, basis.as_flattened_mut(), rows, WORDS);
                        continue;
                    }
                    for (side, pivot) in sides.iter().zip(&pivots) {
                        let row = &mut basis[(columns[lane] & (pivot[lane] - 1)).count_ones() as usize];
                        for word in 0..WORDS {
                            row[word] = side[word][lane];
                        }
                    }
                }
            }
        },
    );
}

/// Adds `pivot_row` in the lanes where the first word of `row` has the bit `pivot`.
#[inline(always)]
fn eliminate<const WORDS: usize, const LANES: usize>(
    mut row: [[u64; LANES]; WORDS],
    pivot_row: &[[u64; LANES]; WORDS],
    pivot: &[u64; LANES],
) -> [[u64; LANES]; WORDS] {
    let mut masks = [0; LANES];
    for lane in 0..LANES {
        masks[lane] = u64::from(row[0][lane] & pivot[lane] != 0).wrapping_neg();
    }
    for word in 0..WORDS {
        for lane in 0..LANES {
            row[word][lane] ^= pivot_row[word][lane] & masks[lane];
        }
    }
    row
}
