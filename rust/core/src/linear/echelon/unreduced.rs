//! Echelon forms of small bases over a tiny prime field. The multiples of each pivot row are tabled, and sums are
//! reduced only when a row is needed, so that clearing an entry is one addition of words.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{NO_PIVOT, sort_by_pivot};
use crate::field::{Arithmetic, BytePrime};
use crate::runtime::Simd;

/// Whether all sums fit in a byte, and each tabled multiple is used more than once.
pub fn suits(prime: &BytePrime, rows: usize) -> bool {
    rows >= 2 * usize::from(prime.p()) && rows * usize::from(prime.p() - 1) < 256
}

pub fn each(prime: &BytePrime, bases: &mut [u64], rows: usize, stride: usize) {
    let p = prime.p();
    let negatives: [u8; 256] = std::array::from_fn(|entry| prime.neg(&(entry as u8 % p)));
    let (mut pivots, mut multiples) = (Vec::with_capacity(rows), vec![0; usize::from(p) * stride]);
    Simd::active().vectorize(
        #[inline(always)]
        || {
            for basis in bases.chunks_exact_mut(rows * stride) {
                pivots.clear();
                for start in (0..basis.len()).step_by(stride) {
                    let row = &mut basis[start..][..stride];
                    reduce(row, p);
                    pivots.push(prime.leading(row).unwrap_or(NO_PIVOT));
                    let Some(&column) = pivots.last().filter(|&&column| column != NO_PIVOT) else { continue };
                    let inverse = prime.inv(&prime.get(row, column));
                    for (factor, multiple) in (0..).zip(multiples.chunks_exact_mut(stride)).skip(1) {
                        multiple.copy_from_slice(row);
                        prime.scale_inlined(multiple, &prime.mul(&factor, &inverse));
                    }
                    for other in basis.chunks_exact_mut(stride) {
                        let factor = negatives[usize::from(cast_slice::<_, u8>(other)[column])];
                        add(other, &multiples[usize::from(factor) * stride..][..stride]);
                    }
                    basis[start..][..stride].copy_from_slice(&multiples[stride..2 * stride]);
                }
                reduce(basis, p);
                sort_by_pivot(basis, stride, &mut pivots);
            }
        },
    );
}

/// No byte carries into the next.
#[inline(always)]
fn add(row: &mut [u64], other: &[u64]) {
    let ((blocks, rest), (other_blocks, other_rest)) = (row.as_chunks_mut::<4>(), other.as_chunks::<4>());
    for (block, other) in blocks.iter_mut().zip(other_blocks) {
        *block = [0, 1, 2, 3].map(|i| block[i].wrapping_add(other[i]));
    }
    if let ([a, b], [c, d]) = (rest, other_rest) {
        (*a, *b) = (a.wrapping_add(*c), b.wrapping_add(*d));
    }
}

/// For a byte, the quotient by the reciprocal in 16 bits is exact.
#[inline(always)]
fn reduce(words: &mut [u64], p: u8) {
    let reciprocal = u16::MAX / u16::from(p) + 1;
    for block in cast_slice_mut::<_, [u8; 16]>(words) {
        let mut residues = *block;
        for entry in &mut residues {
            let quotient = ((u32::from(*entry) * u32::from(reciprocal)) >> 16) as u8;
            *entry = entry.wrapping_sub(quotient.wrapping_mul(p));
        }
        *block = residues;
    }
}

#[cfg(test)]
mod tests {
    use crate::field::Field;
    use crate::linear::{Matrix, Subspace, echelonize_each};
    use crate::runtime::rng;

    #[test]
    fn it_agrees_with_the_general_method_up_to_the_largest_sums() {
        let rng = &mut rng(1);
        for (p, rows, columns) in
            [(3, 6, 7), (3, 127, 130), (5, 21, 111), (5, 63, 70), (7, 42, 33), (11, 25, 48)]
        {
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
