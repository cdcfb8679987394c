//! GF(2): a step is four rows, and a table holds eight columns of their sums.

use bytemuck::{Zeroable, cast_ref};

use super::{Lanes, PARTS, Part, Register, Scheme, load_rows};
use crate::linear::Matrix;

/// For `PARTS` steps, their tables for each of the 16 bytes of a part of a row.
pub type Tables = [Register; 16];

pub struct Binary {
    /// By part of a row, and then by step.
    tables: Vec<Tables>,
    tables_per_part: usize,
}

impl Scheme for Binary {
    const STRETCH: usize = 64;

    fn steps(rows: usize) -> usize {
        2 * rows.div_ceil(8)
    }

    fn row_bytes(columns: usize) -> usize {
        columns.div_ceil(8)
    }

    fn new(lanes: Lanes, matrix: &Matrix) -> Self {
        let (stride, tables_per_part) = (matrix.stride(), Self::steps(matrix.rows()) / PARTS);
        let mut tables = Vec::with_capacity(stride.div_ceil(2) * tables_per_part);
        lanes.run(
            #[inline(always)]
            || {
                for part in 0..stride.div_ceil(2) {
                    for first in 0..tables_per_part {
                        tables.push(tables_of(lanes, matrix, PARTS * first, part));
                    }
                }
            },
        );
        Self { tables, tables_per_part }
    }

    #[inline(always)]
    fn indices(lanes: Lanes, bytes: &[Register], steps: usize, mut write: impl FnMut(Register)) {
        for &byte in &bytes[..steps / 2] {
            write(lanes.low_nibbles(byte));
            write(lanes.high_nibbles(byte));
        }
    }

    #[inline(always)]
    fn add_shares<const GROUPS: usize>(
        &self,
        lanes: Lanes,
        sums: [[Register; 2]; GROUPS],
        indices: &[[Register; GROUPS]],
        stretch: usize,
        byte: usize,
    ) -> [[Register; 2]; GROUPS] {
        let tables = &self.tables[byte / 16 * self.tables_per_part + stretch * Self::STRETCH / PARTS..];
        add_tabled_shares(lanes, sums, indices, tables, byte / 2 % 8)
    }
}

/// Those of the steps from `first` on.
#[inline(always)]
pub fn tables_of(lanes: Lanes, matrix: &Matrix, first: usize, part: usize) -> Tables {
    let rows = load_rows::<4>(lanes, matrix.words(), matrix.stride(), 4 * first, 2 * part);
    let mut sums = [Register::zeroed(); 16];
    for digit in 1..16usize {
        sums[digit] = lanes.xor(sums[digit & (digit - 1)], rows[digit.trailing_zeros() as usize]);
    }
    lanes.transpose(sums)
}

/// Adds the shares of the steps that have `indices` to the `sums` for one `pair` of bytes of a part.
#[inline(always)]
pub fn add_tabled_shares<const GROUPS: usize>(
    lanes: Lanes,
    mut sums: [[Register; 2]; GROUPS],
    indices: &[[Register; GROUPS]],
    tables: &[Tables],
    pair: usize,
) -> [[Register; 2]; GROUPS] {
    for (tables, indices) in tables.iter().zip(indices.as_chunks::<PARTS>().0) {
        let tables = &cast_ref::<_, [[[Part; PARTS]; 2]; 8]>(tables)[pair % 8];
        for step in 0..PARTS {
            let tables = [lanes.broadcast(&tables[0][step]), lanes.broadcast(&tables[1][step])];
            for group in 0..GROUPS {
                for i in 0..2 {
                    sums[group][i] =
                        lanes.xor(sums[group][i], lanes.look_up(tables[i], indices[step][group]));
                }
            }
        }
    }
    sums
}
