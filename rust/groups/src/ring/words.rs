//! Products of matrices modulo a number that fits in a word, in the narrowest integers that hold their sums.

use num_traits::{AsPrimitive, WrappingAdd, WrappingMul};

use crate::runtime::{self, Simd};

/// Rows are padded to whole blocks of so many entries, which the compiler keeps in registers.
const BLOCK: usize = 32;
/// Narrower matrices are not worth the padding.
const LEAST_COLUMNS: usize = 6;

/// The entries of the product modulo `n`, where `left` has `inner` columns and `right` has `columns`. All lie in `0..n`.
pub fn product(factors: [&[i64]; 2], shape: [usize; 2], n: u64) -> Vec<i64> {
    // A sum may overflow if `n` divides what is lost.
    let largest = if n.is_power_of_two() {
        u128::from(n - 1)
    } else {
        u128::from(n - 1).pow(2).saturating_mul(shape[0] as u128)
    };
    let mut sums = match largest.checked_ilog2().unwrap_or(0) {
        64.. => by_entries(factors, shape, |terms| {
            // A term has at most 126 bits.
            let add = |sum: u128, (a, b)| {
                (if sum >> 127 == 1 { sum % u128::from(n) } else { sum }) + a as u128 * b as u128
            };
            (terms.fold(0, add) % u128::from(n)) as i64
        }),
        _ if shape[1] < LEAST_COLUMNS => by_entries(factors, shape, |terms| {
            terms.fold(0, |sum: i64, (a, b)| sum.wrapping_add(a.wrapping_mul(b)))
        }),
        ..16 => by_blocks::<u16>(factors, shape),
        16..32 => by_blocks::<u32>(factors, shape),
        32..64 => by_blocks::<u64>(factors, shape),
    };
    if n.is_power_of_two() {
        sums.iter_mut().for_each(|sum| *sum &= n as i64 - 1);
    } else {
        sums.iter_mut().for_each(|sum| *sum = (*sum as u64 % n) as i64);
    }
    sums
}

type Terms<'a> = std::iter::Zip<
    std::iter::Copied<std::slice::Iter<'a, i64>>,
    std::iter::StepBy<std::iter::Copied<std::slice::Iter<'a, i64>>>,
>;

fn by_entries(
    [left, right]: [&[i64]; 2],
    [inner, columns]: [usize; 2],
    sum: impl Fn(Terms) -> i64,
) -> Vec<i64> {
    let mut all = Vec::with_capacity(left.len() / inner * columns);
    for row in left.chunks_exact(inner) {
        if right.len() > 1 << 10 {
            runtime::checkpoint();
        }
        all.extend(
            (0..columns).map(|j| sum(row.iter().copied().zip(right[j..].iter().copied().step_by(columns)))),
        );
    }
    all
}

fn by_blocks<T>([left, right]: [&[i64]; 2], [inner, columns]: [usize; 2]) -> Vec<i64>
where
    T: Copy + Default + WrappingAdd + WrappingMul + Into<u64> + 'static,
    i64: AsPrimitive<T>,
{
    let mut all = vec![0; left.len() / inner * columns];
    let mut panel = vec![[T::default(); BLOCK]; inner];
    for first in (0..columns).step_by(BLOCK) {
        if right.len() > 1 << 12 {
            runtime::checkpoint();
        }
        Simd::active().vectorize(
            #[inline(always)]
            || {
                for (block, row) in panel.iter_mut().zip(right.chunks_exact(columns)) {
                    block.iter_mut().zip(&row[first..]).for_each(|(narrow, entry)| *narrow = entry.as_());
                }
                for (row, result) in left.chunks_exact(inner).zip(all.chunks_exact_mut(columns)) {
                    let mut sums = [T::default(); BLOCK];
                    for (entry, block) in row.iter().zip(&panel) {
                        let factor: T = entry.as_();
                        sums = std::array::from_fn(|j| sums[j].wrapping_add(&factor.wrapping_mul(&block[j])));
                    }
                    result[first..].iter_mut().zip(sums).for_each(|(entry, sum)| *entry = sum.into() as i64);
                }
            },
        );
    }
    all
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use rand::Rng as _;

    use super::*;

    #[test]
    fn every_width_agrees_with_big_integers() {
        let rng = &mut runtime::rng(1);
        let near_powers = (1..63).flat_map(|bits| [1 << bits, (1 << bits) + 1, (2 << bits) - 1]);
        for (n, [inner, columns]) in
            near_powers.flat_map(|n: u64| [[1, 1], [7, 3], [5, 37]].map(|shape| (n, shape)))
        {
            // The largest residue is the one that overflows.
            let mut entries = |count| {
                Vec::from_iter(
                    (0..count)
                        .map(|_| if rng.random_ratio(3, 4) { n - 1 } else { rng.random_range(0..n) } as i64),
                )
            };
            let (left, right) = (entries(3 * inner), entries(inner * columns));
            for (place, entry) in product([&left, &right], [inner, columns], n).into_iter().enumerate() {
                let term = |k: usize| {
                    BigInt::from(left[place / columns * inner + k]) * right[k * columns + place % columns]
                };
                assert_eq!(BigInt::from(entry), (0..inner).map(term).sum::<BigInt>() % n, "modulo {n}");
            }
        }
    }
}
