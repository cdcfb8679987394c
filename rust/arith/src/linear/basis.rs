//! Vectors that are independent over the prime field, and the coefficients of others in them.

use super::Matrix;
use crate::field::{Arithmetic, Field, with_arithmetic};
use crate::runtime::Simd;

/// A growing list of row vectors that are linearly independent over the prime field.
#[derive(Clone, Default)]
pub struct Basis {
    pivots: Vec<usize>,
    /// In semi-echelon form. Beside each vector stands minus the combination that makes it.
    rows: Vec<Vec<u64>>,
}

impl Basis {
    pub fn len(&self) -> usize {
        self.pivots.len()
    }

    pub fn is_empty(&self) -> bool {
        self.pivots.is_empty()
    }

    /// What is left of `vector`, beside the combination that has been taken from it.
    fn reduce(&self, field: &Field, vector: &[u64]) -> Vec<u64> {
        let mut row = vector.to_vec();
        row.resize(vector.len() + field.row_words(self.len() + 1), 0);
        with_arithmetic!(field, a => Simd::active().vectorize(
            #[inline(always)]
            || for (known, &column) in self.rows.iter().zip(&self.pivots) {
                a.eliminate(&mut row[..known.len()], known, column);
            },
        ));
        row
    }

    /// The coefficients of `vector` in this basis, followed by one zero. `None` if it lies outside the span.
    pub fn express(&self, vector: &Matrix) -> Option<Matrix> {
        let mut row = self.reduce(vector.field(), vector.words());
        let coefficients = row.split_off(vector.stride());
        row.iter()
            .all(|&word| word == 0)
            .then(|| Matrix::from_words(vector.field(), self.len() + 1, coefficients))
    }

    /// Adds `vector`, and says so, unless it lies in the span.
    pub fn insert(&mut self, vector: &Matrix) -> bool {
        let (mut row, stride) = (self.reduce(vector.field(), vector.words()), vector.stride());
        with_arithmetic!(vector.field(), a => {
            let Some(column) = a.leading(&row[..stride]) else { return false };
            a.set(&mut row[stride..], self.len(), &a.neg(&a.small(1)));
            let scale = a.inv(&a.get(&row, column));
            a.scale(&mut row, &scale);
            self.pivots.push(column);
        });
        self.rows.push(row);
        true
    }

    /// Adds the rows in turn, and returns `false` at the first that lies in the span.
    /// The caller ensures that all are independent if the first is, so that all or none are added.
    pub fn insert_all(&mut self, vectors: &Matrix) -> bool {
        (0..vectors.rows()).all(|i| self.insert(&vectors.row(i)))
    }
}
