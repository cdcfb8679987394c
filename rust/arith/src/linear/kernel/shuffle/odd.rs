//! GF(3) and GF(5): a table holds two columns, one in each nibble.
//!
//! A step is `a` times one row plus `b` times another, with `b < 3`, at the index `a + p b`. Over
//! GF(5) every third entry of a vector is split into two such `b`, so three rows take two steps.
//! A table depends on only four entries of the matrix, so all `p^4` tables are constants, and the
//! matrix is stored as their places.

use bytemuck::{Zeroable, cast, cast_slice};

use super::{Lanes, Part, Register, Scheme};
use crate::linear::Matrix;

pub struct Odd<const P: usize> {
    /// By 16 columns, and then by step: for each two columns, the offset in bytes of their table.
    places: Vec<[u16; 8]>,
    steps: usize,
}

/// The digits of a table's number to the base `p` are the two entries of one row, then of the other.
const fn all_tables<const COUNT: usize>(p: usize) -> [Table; COUNT] {
    let (mut tables, mut at) = ([Table([0; 16]); COUNT], 0);
    while at < 16 * COUNT {
        let (number, a, b) = (at / 16, at % 16 % p, at % 16 / p);
        let left = (a * number + b * (number / (p * p))) % p;
        let right = (a * (number / p) + b * (number / (p * p * p))) % p;
        tables[number].0[at % 16] = (left + 16 * right) as u8;
        at += 1;
    }
    tables
}

#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Table([u8; 16]);

static TABLES_3: [Table; 81] = all_tables(3);
static TABLES_5: [Table; 625] = all_tables(5);

impl<const P: usize> Odd<P> {
    /// So many steps fit in a nibble.
    const RUN: usize = 15 / (P - 1);

    #[inline(always)]
    fn rows_of(step: usize) -> [usize; 2] {
        if P == 3 { [2 * step, 2 * step + 1] } else { [step / 2 * 3 + step % 2, step / 2 * 3 + 2] }
    }

    #[inline(always)]
    fn table(lanes: Lanes, place: u16) -> Register {
        let tables: &[Table] = if P == 3 { &TABLES_3 } else { &TABLES_5 };
        // SAFETY: `new` makes each place a multiple of 16 that is at most the offset of the last table.
        lanes.broadcast(unsafe { &*tables.as_ptr().byte_add(place.into()).cast::<Part>() })
    }

    /// The register with `value(i)` at byte `i` of each part.
    #[inline(always)]
    fn tabulate(lanes: Lanes, value: impl Fn(usize) -> usize) -> Register {
        let mut table = [0; 16];
        for i in 0..16 {
            table[i] = value(i) as u8;
        }
        lanes.broadcast(&cast(table))
    }

    /// Since 16 is 1 modulo 3 and modulo 5, a byte has the residue of the sum of its nibbles.
    #[inline(always)]
    fn reduce(lanes: Lanes, bytes: Register) -> Register {
        let residues = Self::tabulate(lanes, |i| i % P);
        let sum = lanes.add(lanes.low_nibbles(bytes), lanes.high_nibbles(bytes));
        lanes.look_up(residues, lanes.min(sum, lanes.sub(sum, lanes.splat(15))))
    }

    /// Adds the shares of at most `RUN` steps to `whole` bytes, and their high nibbles to `high`.
    #[inline(always)]
    fn add_run<const GROUPS: usize>(
        lanes: Lanes,
        sums: &mut [[Register; 2]; GROUPS],
        indices: &[[Register; GROUPS]],
        places: &[[u16; 8]],
        pair: usize,
    ) {
        let mut nibbles = [Register::zeroed(); GROUPS];
        for (indices, places) in indices.iter().zip(places) {
            let table = Self::table(lanes, places[pair]);
            for group in 0..GROUPS {
                nibbles[group] = lanes.add(nibbles[group], lanes.look_up(table, indices[group]));
            }
        }
        for ([whole, high], nibbles) in sums.iter_mut().zip(nibbles) {
            (*whole, *high) = (lanes.add(*whole, nibbles), lanes.add(*high, lanes.high_nibbles(nibbles)));
        }
    }
}

impl<const P: usize> Scheme for Odd<P> {
    const STRETCH: usize = (256 - P) / (Self::RUN * (P - 1)) * Self::RUN;

    fn steps(rows: usize) -> usize {
        if P == 3 { rows.div_ceil(2) } else { 2 * rows.div_ceil(3) }
    }

    fn row_bytes(columns: usize) -> usize {
        columns
    }

    fn new(lanes: Lanes, matrix: &Matrix) -> Self {
        /// The rows of so many steps stay in the cache while their parts are visited.
        const BAND: usize = 32;
        const { assert!(P == 3 || P == 5) };
        let (steps, parts, p) = (Self::steps(matrix.rows()), matrix.stride() / 2, P as u16);
        let (entries, mut places) = (cast_slice::<_, [u16; 8]>(matrix.words()), vec![[0; 8]; parts * steps]);
        lanes.run(
            #[inline(always)]
            || {
                for first in (0..steps).step_by(BAND) {
                    for (part, places) in places.chunks_mut(steps).enumerate() {
                        for step in first..steps.min(first + BAND) {
                            let [a, b] = Self::rows_of(step);
                            let a = entries.get(a * parts + part).unwrap_or(&[0; 8]);
                            let b = entries.get(b * parts + part).unwrap_or(&[0; 8]);
                            let mut numbers = [0; 8];
                            for i in 0..8 {
                                let both = a[i].wrapping_add(b[i].wrapping_mul(p * p));
                                // Memory stays safe even if a matrix has entries outside the field.
                                numbers[i] = 16 * ((both & 255) + p * (both >> 8)).min(p.pow(4) - 1);
                            }
                            places[step] = numbers;
                        }
                    }
                }
            },
        );
        Self { places, steps }
    }

    #[inline(always)]
    fn indices(lanes: Lanes, bytes: &[Register], steps: usize, mut write: impl FnMut(Register)) {
        let first = Self::tabulate(lanes, |b| P * b.min(2));
        if P == 3 {
            for &[a, b] in &bytes.as_chunks().0[..steps] {
                write(lanes.add(a, lanes.look_up(first, b)));
            }
        } else {
            let second = Self::tabulate(lanes, |b| P * b.saturating_sub(2));
            for &[a, other, b] in &bytes.as_chunks().0[..steps / 2] {
                write(lanes.add(a, lanes.look_up(first, b)));
                write(lanes.add(other, lanes.look_up(second, b)));
            }
        }
    }

    #[inline(always)]
    fn add_shares<const GROUPS: usize>(
        &self,
        lanes: Lanes,
        mut sums: [[Register; 2]; GROUPS],
        indices: &[[Register; GROUPS]],
        stretch: usize,
        byte: usize,
    ) -> [[Register; 2]; GROUPS] {
        let places = &self.places[byte / 16 * self.steps + stretch * Self::STRETCH..][..indices.len()];
        let (pair, mut shares) = (byte / 2 % 8, [[Register::zeroed(); 2]; GROUPS]);
        let (runs, places) = (indices.chunks_exact(Self::RUN), places.chunks_exact(Self::RUN));
        Self::add_run(lanes, &mut shares, runs.remainder(), places.remainder(), pair);
        for (indices, places) in runs.zip(places) {
            Self::add_run(lanes, &mut shares, &indices[..Self::RUN], &places[..Self::RUN], pair);
        }
        let times_16 = Self::tabulate(lanes, |i| 16 * i);
        for ([left, right], [whole, high]) in sums.iter_mut().zip(shares) {
            // The whole bytes have wrapped around, but the sum of the low nibbles has not.
            let low = lanes.sub(whole, lanes.look_up(times_16, lanes.low_nibbles(high)));
            *left = Self::reduce(lanes, lanes.add(*left, low));
            *right = Self::reduce(lanes, lanes.add(*right, high));
        }
        sums
    }
}
