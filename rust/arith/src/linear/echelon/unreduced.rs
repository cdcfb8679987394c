//! Echelon forms of small bases over a tiny prime field. The pivot row stays in registers, and sums are
//! reduced only when a row is needed, so that clearing an entry is one shuffle and one addition for each register.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::{NO_PIVOT, sort_by_pivot};
use crate::field::{Arithmetic, BytePrime};
use crate::runtime::lanes::{Lanes, Register, WIDTH};

const LARGEST_PRIME: u8 = 13;
const MOST_REGISTERS: usize = 8;

/// Multiplications modulo `p`, each as the products with all nibbles.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Times([u8; 16]);

struct Tables {
    /// For each byte, the multiplication by its negative.
    minus: [Times; 256],
    /// For each residue, the division by it.
    over: [Times; 16],
    one: Times,
    sixteen: Times,
}

/// For the odd numbers from 3 on.
static TABLES: [Tables; 6] =
    [Tables::new(3), Tables::new(5), Tables::new(7), Tables::new(9), Tables::new(11), Tables::new(13)];

impl Times {
    const fn new(factor: usize, p: usize) -> Self {
        let (mut products, mut nibble) = ([0; 16], 0);
        while nibble < 16 {
            products[nibble] = (factor * nibble % p) as u8;
            nibble += 1;
        }
        Self(products)
    }

    #[inline(always)]
    fn apply(&self, lanes: Lanes, nibbles: Register) -> Register {
        lanes.look_up(lanes.broadcast(&bytemuck::cast(self.0)), nibbles)
    }
}

impl Tables {
    const fn new(p: usize) -> Self {
        let (one, mut byte) = (Times::new(1, p), 0);
        let mut tables = Self { minus: [one; 256], over: [one; 16], one, sixteen: Times::new(16, p) };
        while byte < 256 {
            tables.minus[byte] = Times::new(p - byte % p, p);
            if (byte / 16) * (byte % 16) % p == 1 {
                tables.over[byte / 16] = Times::new(byte % 16, p);
            }
            byte += 1;
        }
        tables
    }

    #[inline(always)]
    fn reduce<const N: usize>(&self, lanes: Lanes, p: u8, row: &mut [Register; N]) {
        for bytes in row {
            let low = self.one.apply(lanes, lanes.low_nibbles(*bytes));
            let sum = lanes.add(low, self.sixteen.apply(lanes, lanes.high_nibbles(*bytes)));
            *bytes = lanes.min(sum, lanes.sub(sum, lanes.splat(p)));
        }
    }
}

/// Whether a residue fits in a nibble, all sums in a byte, and a row in the registers.
pub fn suits(prime: &BytePrime, rows: usize, stride: usize) -> bool {
    let sums_fit = rows * usize::from(prime.p() - 1) < 256;
    rows > 1 && prime.p() <= LARGEST_PRIME && sums_fit && 8 * stride <= MOST_REGISTERS * WIDTH
}

pub fn each(lanes: Lanes, prime: &BytePrime, bases: &mut [u64], rows: usize, stride: usize) {
    match (8 * stride).div_ceil(WIDTH) {
        1 => in_registers::<1>(lanes, prime, bases, rows, stride),
        2 => in_registers::<2>(lanes, prime, bases, rows, stride),
        3 | 4 => in_registers::<4>(lanes, prime, bases, rows, stride),
        _ => in_registers::<MOST_REGISTERS>(lanes, prime, bases, rows, stride),
    }
}

fn in_registers<const N: usize>(
    lanes: Lanes,
    prime: &BytePrime,
    bases: &mut [u64],
    rows: usize,
    stride: usize,
) {
    let (p, tables) = (prime.p(), &TABLES[usize::from(prime.p() / 2 - 1)]);
    let (mut pivots, mut padded) = (vec![0; rows], vec![[Register::zeroed(); N]; rows]);
    let entry =
        |row: &[Register; N], column: usize| usize::from(cast_slice::<_, u8>(row)[column % (N * WIDTH)]);
    lanes.run(
        #[inline(always)]
        || {
            for basis in bases.chunks_exact_mut(rows * stride) {
                for (row, words) in padded.iter_mut().zip(basis.chunks_exact(stride)) {
                    cast_slice_mut(row)[..stride].copy_from_slice(words);
                }
                for (i, column) in pivots.iter_mut().enumerate() {
                    tables.reduce(lanes, p, &mut padded[i]);
                    *column = prime.leading(cast_slice(&padded[i])).unwrap_or(NO_PIVOT);
                    if *column == NO_PIVOT {
                        continue;
                    }
                    let (mut pivot_row, over) = (padded[i], &tables.over[entry(&padded[i], *column)]);
                    for bytes in &mut pivot_row {
                        *bytes = over.apply(lanes, *bytes);
                    }
                    for row in &mut padded {
                        let minus = tables.minus[entry(row, *column)];
                        for k in 0..N {
                            row[k] = lanes.add(row[k], minus.apply(lanes, pivot_row[k]));
                        }
                    }
                    padded[i] = pivot_row;
                }
                for (row, words) in padded.iter_mut().zip(basis.chunks_exact_mut(stride)) {
                    tables.reduce(lanes, p, row);
                    words.copy_from_slice(&cast_slice(row)[..stride]);
                }
                sort_by_pivot(basis, stride, &mut pivots);
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use crate::field::Field;
    use crate::linear::{Matrix, Subspace, echelonize_each};
    use crate::runtime::rng;

    #[test]
    fn it_agrees_with_the_general_method_up_to_the_largest_sums() {
        let rng = &mut rng(1);
        for (p, rows, columns) in [
            (3, 6, 7),
            (3, 127, 130),
            (5, 21, 111),
            (5, 63, 70),
            (7, 42, 33),
            (7, 2, 45),
            (11, 25, 48),
            (13, 21, 256),
        ] {
            let field = Field::of_prime(p).unwrap();
            let deficient = Matrix::random(&field, rows, rows / 2, rng).mul(&Matrix::random(
                &field,
                rows / 2,
                columns,
                rng,
            ));
            // In the last row of this one, each step adds the largest residue.
            let steep = (0..rows * columns).map(|at| match (at / columns, at % columns) {
                (i, j) if j + 1 == columns || (i + 1 == rows && j + 1 < rows) => p - 1,
                (i, j) => u64::from(i == j),
            });
            let steep = Matrix::from_small_entries(&field, columns, &Vec::from_iter(steep));
            for basis in [Matrix::random(&field, rows, columns, rng), deficient, steep] {
                let (mut words, mut expected) =
                    (basis.words().to_vec(), Subspace::span(&basis).basis().words().to_vec());
                echelonize_each(&field, &mut words, rows, basis.stride());
                expected.resize(words.len(), 0);
                assert_eq!(words, expected, "{rows} rows over GF({p})");
            }
        }
    }
}
