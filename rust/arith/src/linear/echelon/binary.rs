//! Gauss-Jordan over GF(2), eight columns at a time: a row is cleared by two look-ups in tables of
//! the sums of four pivot rows.

use super::{LARGE, NO_PIVOT};
use crate::runtime::{Simd, checkpoint};

/// Reduces the rows, with zero rows last, and appends the pivot column of each to `pivots`.
pub fn reduce(rows: &mut [u64], stride: usize, pivot_words: usize, pivots: &mut Vec<usize>) {
    let count = rows.len() / stride;
    let (first, mut rank, mut digits) = (pivots.len(), 0, vec![0; count]);
    pivots.resize(first + count, NO_PIVOT);
    Simd::active().vectorize(
        #[inline(always)]
        || {
            for word in 0..pivot_words {
                if rows.len() > LARGE {
                    checkpoint();
                }
                // Sums of the remaining rows have no other bits than these.
                let present = (rank..count).fold(0, |bits, i| bits | rows[i * stride + word]);
                for shift in (0..64).step_by(8).filter(|shift| (present >> shift) as u8 != 0) {
                    if rank == count {
                        return;
                    }
                    for (digit, row) in digits.iter_mut().zip(rows.chunks_exact(stride)) {
                        *digit = (row[word] >> shift) as u8;
                    }
                    let panel = Panel::choose(rows, stride, rank, &mut digits);
                    let mut done = 0;
                    while done < stride {
                        done += match stride - done {
                            8.. => panel.clear::<8>(rows, stride, done, &digits),
                            4.. => panel.clear::<4>(rows, stride, done, &digits),
                            2.. => panel.clear::<2>(rows, stride, done, &digits),
                            _ => panel.clear::<1>(rows, stride, done, &digits),
                        };
                    }
                    for bit in (0..8).filter(|&bit| panel.recipes[bit] != 0) {
                        pivots[first + rank] = 64 * word + shift + bit;
                        rank += 1;
                    }
                }
            }
        },
    );
}

/// The pivot rows for eight columns.
struct Panel {
    /// They are sums of the `count` rows from the `first` on.
    first: usize,
    count: usize,
    /// For each column, the bits of the rows to add up, or zero if it has no pivot.
    recipes: [u8; 8],
}

impl Panel {
    /// Moves up to `first` those later rows whose `digits` in the eight columns are independent.
    #[inline(always)]
    fn choose(rows: &mut [u64], stride: usize, first: usize, digits: &mut [u8]) -> Self {
        const ONES: u64 = u64::MAX / 255;
        // Byte `j` of these is the reduced digit with the pivot `j`, and its recipe.
        let (mut basis, mut recipes, mut count) = (0u64, 0u64, 0);
        let sum_of_bytes = |word: u64| [32, 16, 8].iter().fold(word, |sum, shift| sum ^ sum >> shift) as u8;
        for i in first..digits.len() {
            let bits = (u64::from(digits[i]) * ONES) & 0x8040_2010_0804_0201;
            let used = ((bits + 127 * ONES) >> 7 & ONES) * 255;
            let rest = digits[i] ^ sum_of_bytes(basis & used);
            if rest == 0 {
                continue;
            }
            let (pivot, recipe) = (rest.trailing_zeros(), 1 << count ^ sum_of_bytes(recipes & used));
            let changed = basis >> pivot & ONES | 1 << (8 * pivot);
            basis ^= changed * u64::from(rest);
            recipes ^= changed * u64::from(recipe);
            if i > first + count {
                let (above, below) = rows.split_at_mut(i * stride);
                above[(first + count) * stride..][..stride].swap_with_slice(&mut below[..stride]);
                digits.swap(i, first + count);
            }
            count += 1;
            if count == 8 {
                break;
            }
        }
        Self { first, count, recipes: recipes.to_le_bytes() }
    }

    /// Eliminates in the `WORDS` words of each row from `word` on, and returns `WORDS`.
    #[inline(always)]
    fn clear<const WORDS: usize>(
        &self,
        rows: &mut [u64],
        stride: usize,
        word: usize,
        digits: &[u8],
    ) -> usize {
        let mut chosen = [[0; WORDS]; 8];
        for (i, part) in chosen[..self.count].iter_mut().enumerate() {
            part.copy_from_slice(&rows[(self.first + i) * stride + word..][..WORDS]);
        }
        if chosen.as_flattened().iter().fold(0, |bits, word| bits | word) == 0 {
            return WORDS;
        }
        let mut sums = Sums([[[0; WORDS]; 16]; 2]);
        sums.fill(&chosen);
        for (part, &recipe) in chosen.iter_mut().zip(&self.recipes) {
            *part = sums.get(recipe);
        }
        sums.fill(&chosen);
        for (row, &digit) in rows.chunks_exact_mut(stride).zip(digits) {
            let part = row[word..word + WORDS].first_chunk_mut().expect("it has that length");
            *part = add(*part, sums.get(digit));
        }
        for (i, (part, _)) in chosen.iter().zip(self.recipes).filter(|&(_, recipe)| recipe != 0).enumerate() {
            rows[(self.first + i) * stride + word..][..WORDS].copy_from_slice(part);
        }
        WORDS
    }
}

/// All sums of the first four, and of the last four, of eight rows.
#[repr(align(64))]
struct Sums<const WORDS: usize>([[[u64; WORDS]; 16]; 2]);

impl<const WORDS: usize> Sums<WORDS> {
    #[inline(always)]
    fn fill(&mut self, rows: &[[u64; WORDS]; 8]) {
        for (table, &[a, b, c, d]) in self.0.iter_mut().zip(rows.as_chunks().0) {
            let (low, high) = ([[0; WORDS], a, b, add(a, b)], [[0; WORDS], c, d, add(c, d)]);
            for (sums, high) in table.as_chunks_mut::<4>().0.iter_mut().zip(high) {
                *sums = [high, add(low[1], high), add(low[2], high), add(low[3], high)];
            }
        }
    }

    #[inline(always)]
    fn get(&self, digit: u8) -> [u64; WORDS] {
        add(self.0[0][usize::from(digit & 15)], self.0[1][usize::from(digit >> 4)])
    }
}

#[inline(always)]
fn add<const WORDS: usize>(mut sum: [u64; WORDS], other: [u64; WORDS]) -> [u64; WORDS] {
    for i in 0..WORDS {
        sum[i] ^= other[i];
    }
    sum
}
