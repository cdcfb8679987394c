//! Primes from 256 to 2^31, by sums of 64 bits that are reduced once at the end.
//!
//! The loops are plain, and laid out so that the compiler turns each row of sums into vector registers.

use super::Kernel;
use crate::field::Words;
use crate::linear::Matrix;
use crate::runtime::Simd;

/// The columns of a panel, and the vectors that share each load of it: eight registers of AVX2 for the sums.
const WIDTH: usize = 8;
const GROUP: usize = 4;
/// So many vectors pass over a panel while it is in the cache.
const BATCH: usize = 64;

pub struct Panels {
    /// For each `WIDTH` columns, all rows.
    entries: Vec<[u32; WIDTH]>,
    rows: usize,
    columns: usize,
    p: u64,
    simd: Simd,
}

impl Kernel for Panels {
    fn multiply(&self, _: &Matrix, vectors: &[u64], images: &mut [u64]) {
        let Self { rows, columns, p, .. } = *self;
        // A folded sum is at most `2^32 p`.
        let (run, fold, reciprocal) =
            (((u64::MAX - (p << 32)) / (p - 1).pow(2)) as usize, ((1 << 32) % p) as u32, u64::MAX / p);
        let reduce = |sum: u64| {
            let rest = sum - ((u128::from(sum) * u128::from(reciprocal)) >> 64) as u64 * p;
            rest.min(rest.wrapping_sub(p))
        };
        for (vectors, images) in vectors.chunks(BATCH * rows).zip(images.chunks_mut(BATCH * columns)) {
            for (panel, first) in self.entries.chunks_exact(rows).zip((0..).step_by(WIDTH)) {
                for (vectors, images) in vectors.chunks(GROUP * rows).zip(images.chunks_mut(GROUP * columns))
                {
                    let mut write = |i: usize, sums: [u64; WIDTH]| {
                        images[i * columns..][first..columns]
                            .iter_mut()
                            .zip(sums)
                            .for_each(|(entry, sum)| *entry = reduce(sum));
                    };
                    if vectors.len() == GROUP * rows {
                        self.sums::<GROUP>(panel, vectors, run, fold)
                            .into_iter()
                            .enumerate()
                            .for_each(|(i, sums)| write(i, sums));
                    } else {
                        vectors
                            .chunks_exact(rows)
                            .enumerate()
                            .for_each(|(i, vector)| write(i, self.sums::<1>(panel, vector, run, fold)[0]));
                    }
                }
            }
        }
    }
}

impl Panels {
    pub fn new(matrix: &Matrix, prime: &Words, simd: Simd) -> Option<Self> {
        let p = prime.narrow()?.into();
        let part = |first: usize| {
            matrix
                .iter_rows()
                .map(move |row| std::array::from_fn(|j| row.get(first + j).map_or(0, |&entry| entry as u32)))
        };
        let entries = (0..matrix.columns()).step_by(WIDTH).flat_map(part).collect();
        Some(Self { entries, rows: matrix.rows(), columns: matrix.columns(), p, simd })
    }

    /// After each `run` of rows the upper half of a sum is folded in, as a multiple of `fold`.
    fn sums<const N: usize>(
        &self,
        panel: &[[u32; WIDTH]],
        vectors: &[u64],
        run: usize,
        fold: u32,
    ) -> [[u64; WIDTH]; N] {
        let vectors: [&[u64]; N] = std::array::from_fn(|i| &vectors[i * panel.len()..][..panel.len()]);
        self.simd.vectorize(
            #[inline(always)]
            || {
                let (mut sums, mut left) = ([[0u64; WIDTH]; N], run);
                for (row, entries) in panel.iter().enumerate() {
                    for i in 0..N {
                        let factor = u64::from(vectors[i][row] as u32);
                        for j in 0..WIDTH {
                            sums[i][j] = sums[i][j].wrapping_add(factor.wrapping_mul(entries[j].into()));
                        }
                    }
                    left -= 1;
                    if left == 0 {
                        left = run;
                        for sum in sums.as_flattened_mut() {
                            *sum = (*sum >> 32).wrapping_mul(fold.into()).wrapping_add(*sum & 0xffff_ffff);
                        }
                    }
                }
                sums
            },
        )
    }
}
