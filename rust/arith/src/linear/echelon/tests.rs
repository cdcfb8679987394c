use num_bigint::BigUint;

use super::echelonize_each;
use crate::field::Field;
use crate::linear::{Matrix, Subspace};
use crate::runtime::{Rng, rng};

/// The reduced echelon form, with its zero rows, by single entries.
fn schoolbook(matrix: &Matrix, p: u64) -> Matrix {
    let mut rows = Vec::from_iter(matrix.small_entries().chunks(matrix.columns()).map(<[u64]>::to_vec));
    let mut rank = 0;
    for column in 0..matrix.columns() {
        let Some(found) = (rank..rows.len()).find(|&i| rows[i][column] != 0) else { continue };
        let mut pivot = rows.remove(found);
        let inverse = u64::try_from(BigUint::from(pivot[column]).modinv(&p.into()).unwrap()).unwrap();
        pivot.iter_mut().for_each(|entry| *entry = *entry * inverse % p);
        for row in rows.iter_mut().filter(|row| row[column] != 0) {
            let factor = p - row[column];
            (column..row.len()).for_each(|j| row[j] = (row[j] + factor * pivot[j]) % p);
        }
        rows.insert(rank, pivot);
        rank += 1;
    }
    Matrix::from_small_entries(matrix.field(), matrix.columns(), &rows.concat())
}

/// Of rank at most `inner`, with gaps among the pivots if it is `sparse`.
fn sample(field: &Field, [rows, inner, columns]: [usize; 3], sparse: bool, rng: &mut Rng) -> Matrix {
    let random = |rows, columns, rng: &mut Rng| {
        let mut entries = Matrix::random(field, rows, columns, rng).small_entries();
        entries
            .iter_mut()
            .for_each(|entry| *entry *= u64::from(!sparse || rand::Rng::random_range(rng, 0..columns) < 2));
        Matrix::from_small_entries(field, columns, &entries)
    };
    random(rows, inner, rng).mul(&random(inner, columns, rng))
}

#[test]
fn echelon_forms_agree_with_the_schoolbook() {
    let rng = &mut rng(1);
    for p in [2, 3, 5, 7, 13, 17, 251, 65521, (1 << 31) - 1] {
        let field = Field::of_prime(p).unwrap();
        let large = if p == 2 {
            [[300, 290, 410], [700, 140, 150], [40, 50, 1000]]
        } else {
            [[100, 90, 111], [150, 40, 50], [18, 20, 300]]
        };
        for shape in [[1, 1, 1], [9, 3, 70], [17, 30, 17], [64, 80, 64]].into_iter().chain(large) {
            for sparse in [false, true] {
                let matrix = sample(&field, shape, sparse, rng);
                let (span, expected) = (Subspace::span(&matrix), schoolbook(&matrix, p));
                assert_eq!(span.basis(), &expected.rows_at(0..span.dimension()), "{p} {shape:?}");
                assert!(expected.rows_at(span.dimension()..shape[0]).is_zero());
                let (rank, combinations) = matrix.reduce_with(&Matrix::identity(&field, shape[0]));
                assert_eq!((rank, combinations.mul(&matrix)), (span.dimension(), expected));
                assert_eq!(Subspace::span(&combinations).dimension(), shape[0]);
            }
        }
    }
}

#[test]
fn small_bases_agree_with_the_schoolbook() {
    let rng = &mut rng(2);
    for p in [2, 3, 11, 251, 65521] {
        let field = Field::of_prime(p).unwrap();
        for (rows, columns) in [(1, 33), (2, 5), (2, 112), (3, 150), (10, 248), (16, 64), (17, 70), (4, 300)]
        {
            let bases = Vec::from_iter((0..7).map(|i| sample(&field, [rows, 20, columns], i % 3 == 1, rng)));
            let mut words = Matrix::one_above_another(&bases).words().to_vec();
            echelonize_each(&field, &mut words, rows, bases[0].stride());
            let expected = Vec::from_iter(bases.iter().map(|basis| schoolbook(basis, p)));
            assert_eq!(words, Matrix::one_above_another(&expected).words(), "{p} {rows} {columns}");
        }
    }
}
