//! Rows times `z`, the root that generates an extension field, and the products that this shortens.
//!
//! In a blown-up matrix each row but every `k`-th is `z` times the one before. Not every matrix
//! over GF(p^k) is of that kind: bases of subspaces and semilinear maps are not.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{Matrix, karatsuba};
use crate::field::{Arithmetic, BytePrime, Field, Prime, with_arithmetic};
use crate::runtime::Simd;

/// About so many words go through all passes while they are in the cache.
const BLOCK: usize = 512;

impl Matrix {
    /// Follows each row by its multiples with the powers of `z`.
    pub fn blown_up(&self) -> Self {
        let (field, degree, stride) = (self.field(), self.field().degree(), self.stride());
        if degree == 1 {
            return self.clone();
        }
        let mut words = super::matrix::zeroed_words(self.words().len() * degree);
        let block = (BLOCK / stride).clamp(1, self.rows().max(1)) * stride;
        let (root, mut next) = (Root::new(field, self.columns(), block), Vec::new());
        for (words, firsts) in words.chunks_mut(degree * block).zip(self.words().chunks(block)) {
            let mut multiples = firsts.to_vec();
            for power in 0..degree {
                if power > 0 {
                    next.resize(multiples.len(), 0);
                    root.multiply(&mut multiples, &mut next);
                    std::mem::swap(&mut multiples, &mut next);
                }
                for (rows, multiple) in
                    words.chunks_exact_mut(degree * stride).zip(multiples.chunks_exact(stride))
                {
                    rows[power * stride..][..stride].copy_from_slice(multiple);
                }
            }
        }
        let matrix = self.with_words(words);
        matrix.linearity().get_or_init(|| self.columns().is_multiple_of(degree));
        matrix
    }

    /// Whether this is a blown-up matrix, that is, a linear map over the whole field.
    fn is_linear(&self) -> bool {
        let degree = self.field().degree();
        let holds_up_to = |rows: usize| {
            self.rows_at((0..rows).step_by(degree)).blown_up().words()
                == &self.words()[..rows * self.stride()]
        };
        // Most others fail in their first rows.
        *self.linearity().get_or_init(|| {
            [self.rows(), self.columns()].iter().all(|len| len.is_multiple_of(degree))
                && holds_up_to(degree.min(self.rows()))
                && holds_up_to(self.rows())
        })
    }

    /// The product from every `k`-th row of it, if both factors are linear and that is faster.
    pub(super) fn mul_over_extension(&self, other: &Self) -> Option<Self> {
        let degree = self.field().degree();
        let size = self.rows().min(self.columns());
        // With fewer rows spared, testing a factor and blowing up the product cost more than that saves.
        let (fewest_spared, least_dimension) = match self.field().prime() {
            Prime::Bits(_) if degree < 64 => (200, 24),
            Prime::Bytes(_) => (100, 32),
            Prime::Words(_) => (200, 1),
            _ => return None,
        };
        let pays = size - size / degree >= fewest_spared && size / degree >= least_dimension;
        (pays && self.is_linear() && other.is_linear()).then_some(())?;
        let firsts = |x: &Self| x.rows_at((0..x.rows()).step_by(degree));
        let product = match karatsuba::pays(self.field(), size.min(other.columns()) / degree) {
            true => firsts(self).mul_by_karatsuba(&firsts(other)),
            false => firsts(self).mul_over_prime_field(other),
        };
        Some(product.blown_up())
    }
}

/// Multiplies a block of rows by `z`: the digits of each entry move up, and the top one comes back
/// as a multiple of the digits of `z^k`.
struct Root<'a> {
    field: &'a Field,
    columns: usize,
    /// A row with the digits of `z^k`.
    reduction: Vec<u64>,
    /// The bits of the top digits in a block; none where those are taken one by one.
    tops: Vec<u64>,
}

impl<'a> Root<'a> {
    fn new(field: &'a Field, columns: usize, block: usize) -> Self {
        let (degree, stride) = (field.degree(), field.row_words(columns));
        let (mut reduction, mut tops) = (vec![0; field.row_words(degree)], vec![0u64; stride]);
        with_arithmetic!(field, a => for (j, c) in field.modulus().iter().enumerate() {
            a.set(&mut reduction, j, &a.neg(&a.scalar(c)));
        });
        let places = (degree - 1..columns).step_by(degree);
        match field.prime() {
            Prime::Bits(_) if degree < 64 => places.for_each(|j| tops[j / 64] |= 1 << (j % 64)),
            Prime::Bytes(_) => places.for_each(|j| cast_slice_mut(&mut tops)[j] = u8::MAX),
            _ => tops.clear(),
        }
        Self { field, columns, reduction, tops: tops.repeat(block / stride) }
    }

    /// Overwrites `rows` too.
    fn multiply(&self, rows: &mut [u64], multiples: &mut [u64]) {
        match self.field.prime() {
            _ if self.tops.is_empty() => self.multiply_entries(rows, multiples),
            Prime::Bytes(prime) => self.multiply_bytes(prime, rows, multiples),
            _ => Simd::active().vectorize(
                #[inline(always)]
                || self.multiply_bits(rows, multiples),
            ),
        }
    }

    #[inline(always)]
    fn multiply_bits(&self, rows: &mut [u64], multiples: &mut [u64]) {
        let (len, degree) = (rows.len(), self.field.degree());
        let (tops, multiples) = (&self.tops[..len], &mut multiples[..len]);
        multiples[0] = (rows[0] & !tops[0]) << 1;
        for i in 1..len {
            multiples[i] = (rows[i] & !tops[i]) << 1 | (rows[i - 1] & !tops[i - 1]) >> 63;
        }
        rows.iter_mut().zip(tops).for_each(|(word, tops)| *word &= tops);
        for down in (0..degree).filter(|down| self.reduction[0] >> (degree - 1 - down) & 1 == 1) {
            for i in 0..len - 1 {
                multiples[i] ^= rows[i] >> down | rows[i + 1] << 1 << (63 - down);
            }
            multiples[len - 1] ^= rows[len - 1] >> down;
        }
    }

    fn multiply_bytes(&self, prime: &BytePrime, rows: &mut [u64], multiples: &mut [u64]) {
        let (digits, tops) = (cast_slice_mut::<_, u8>(rows), cast_slice::<_, u8>(&self.tops));
        let (first, moved) = cast_slice_mut::<_, u8>(multiples).split_at_mut(1);
        first[0] = 0;
        Simd::active().vectorize(
            #[inline(always)]
            || {
                moved
                    .iter_mut()
                    .zip(&*digits)
                    .zip(tops)
                    .for_each(|((moved, digit), top)| *moved = digit & !top);
                digits.iter_mut().zip(tops).for_each(|(digit, top)| *digit &= top);
            },
        );
        for place in (0..self.field.degree()).rev() {
            prime.add_multiple(multiples, rows, &prime.get(&self.reduction, place));
            let digits = cast_slice_mut::<_, u8>(rows);
            digits.copy_within(1.., 0);
            digits[digits.len() - 1] = 0;
        }
    }

    fn multiply_entries(&self, rows: &[u64], multiples: &mut [u64]) {
        let (degree, stride) = (self.field.degree(), self.field.row_words(self.columns));
        with_arithmetic!(self.field, a => {
            let reduction = Vec::from_iter((0..degree).map(|j| a.get(&self.reduction, j)));
            for (row, multiple) in rows.chunks_exact(stride).zip(multiples.chunks_exact_mut(stride)) {
                for first in (0..self.columns).step_by(degree) {
                    let top = a.get(row, first + degree - 1);
                    for (j, factor) in reduction.iter().enumerate() {
                        let moved = if j == 0 { a.small(0) } else { a.get(row, first + j - 1) };
                        a.set(multiple, first + j, &a.mul_add(&moved, &top, factor));
                    }
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::rng;

    /// Nothing here needs the modulus to be irreducible.
    fn rings() -> impl Iterator<Item = Field> {
        let sizes = [
            (2, 2),
            (2, 3),
            (2, 8),
            (2, 13),
            (2, 63),
            (2, 64),
            (3, 2),
            (3, 5),
            (5, 3),
            (251, 2),
            (7, 40),
            (257, 2),
        ];
        sizes.into_iter().map(|(p, degree)| {
            let modulus =
                Matrix::random(&Field::of_prime(p).unwrap(), 1, degree, &mut rng(degree as u64 + 1));
            Field::new(&p.into(), modulus.digits()).unwrap()
        })
    }

    #[test]
    fn blowing_up_multiplies_by_companion_matrices() {
        for field in rings() {
            let (prime, degree, p) = (field.prime_field(), field.degree(), field.characteristic());
            let columns = 150usize.next_multiple_of(degree);
            let entry = |i: usize, j: usize| match i % degree + 1 == degree {
                true if i / degree == j / degree => &p - &field.modulus()[j % degree],
                is_top => (!is_top && j == i + 1).into(),
            };
            let entries = Vec::from_iter((0..columns * columns).map(|at| entry(at / columns, at % columns)));
            let (z, vector) = (
                Matrix::from_entries(&prime, columns, &entries),
                Matrix::random(&prime, 1, columns, &mut rng(1)),
            );
            let multiples = std::iter::successors(Some(vector.clone()), |row| Some(row.mul(&z))).take(degree);
            let expected = Matrix::one_above_another(&Vec::from_iter(multiples));
            assert_eq!(vector.relabelled(&field).blown_up().words(), expected.words(), "{field}");
        }
    }

    #[test]
    fn karatsuba_agrees_with_the_product_of_blown_up_matrices() {
        let rng = &mut rng(3);
        for field in rings() {
            for [rows, inner, columns] in [[1, 1, 1], [5, 17, 9], [70, 3, 65]] {
                let [x, y] = [(rows, inner), (inner, columns)]
                    .map(|(m, n)| Matrix::random(&field, m, n * field.degree(), rng));
                assert_eq!(x.mul_by_karatsuba(&y), x.mul_over_prime_field(&y.blown_up()), "{field}");
            }
        }
    }

    #[test]
    fn only_linear_factors_take_the_shorter_product() {
        let rng = &mut rng(2);
        for field in rings().filter(|field| field.degree() < 9 && field.characteristic() < 256u16.into()) {
            let (degree, size) = (field.degree(), if field.row_words(64) == 1 { 600usize } else { 256 });
            let n = size.div_ceil(degree).max(64);
            let x = Matrix::random(&field, n, n * degree, rng).blown_up();
            let y = Matrix::random(&field, n, 7 * degree, rng).blown_up();
            let (copy, spoilt) =
                (|x: &Matrix| x.rows_at(0..x.rows()), |x: &Matrix| x.rows_at((0..x.rows() - 1).chain([0])));
            assert_eq!(copy(&x).mul_over_extension(&copy(&y)), Some(x.mul_over_prime_field(&y)), "{field}");
            assert!(
                spoilt(&x).mul_over_extension(&y).is_none() && x.mul_over_extension(&spoilt(&y)).is_none()
            );
        }
    }
}
