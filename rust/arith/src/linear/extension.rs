//! What depends on the whole field of a blown-up matrix, and not on its prime field alone.

use num_bigint::BigUint;

use super::{Basis, Matrix};
use crate::field::{Arithmetic, Gf, with_arithmetic};

/// From this degree of the field on, elimination is faster on its entries than on `k` times as many packed rows.
const LEAST_DEGREE_FOR_ENTRIES: usize = 6;

impl Matrix {
    /// The number of columns over the whole field, where [`Self::columns`] counts them over the prime field.
    pub fn dimension(&self) -> usize {
        self.columns() / self.field().degree()
    }

    /// The entries over the prime field, row by row.
    pub fn digits(&self) -> Vec<BigUint> {
        fn read<A: Arithmetic>(x: &Matrix, arithmetic: &A) -> Vec<BigUint> {
            x.iter_rows().flat_map(|row| (0..x.columns()).map(|j| arithmetic.get(row, j).into())).collect()
        }
        with_arithmetic!(self.field(), arithmetic => read(self, arithmetic))
    }

    /// The first entry that is not zero, as a matrix of one entry. The first row must have one.
    pub fn leading_entry(&self) -> Self {
        let degree = self.field().degree();
        let first = self.row(0).leading_columns()[0].unwrap_or(0) / degree * degree;
        self.block(0..1, first..first + degree).blown_up()
    }

    /// The multiple whose leading entry is one. The matrix must be square and invertible.
    pub fn normed(&self) -> Self {
        match self.leading_entry().try_inverse() {
            Some(scale) if !scale.is_identity() => self.mul(&self.scalar_from(scale.words())),
            _ => self.clone(),
        }
    }

    /// The monic polynomial `f` of least degree over the whole field with `vector f(self) = 0`, as a vector of its lower coefficients.
    pub fn cyclic_relation(&self, vector: &Self) -> Self {
        let (mut basis, mut power) = (Basis::default(), vector.clone());
        while basis.insert_all(&power.blown_up()) {
            crate::runtime::checkpoint();
            power = power.mul(self);
        }
        basis.express(&power.negated()).expect("it is dependent").block(0..1, 0..basis.len())
    }
}

impl Gf {
    /// The blown-up matrix with these `entries`, of which `columns` make a row.
    pub fn matrix(&self, columns: usize, entries: &[u64]) -> Matrix {
        Matrix::from_small_entries(self.field(), columns, entries)
    }

    /// The row vector with these `entries`. It is not blown up.
    pub fn vector(&self, entries: &[u64]) -> Matrix {
        Matrix::from_small_rows(self.field(), entries.len(), entries)
    }

    /// The scalar matrix of the size of `model`.
    pub fn scalar(&self, model: &Matrix, value: u64) -> Matrix {
        model.scalar_from(self.vector(&[value]).words())
    }

    /// The transpose over the whole field, with `map` applied to each entry.
    pub fn transpose(&self, x: &Matrix, map: impl Fn(u64) -> u64) -> Matrix {
        let (entries, columns) = (x.small_entries(), x.dimension());
        let transposed =
            (0..columns).flat_map(|j| entries[j..].iter().step_by(columns).map(|&entry| map(entry)));
        self.matrix(entries.len() / columns, &Vec::from_iter(transposed))
    }

    /// The monic polynomial `f` of least degree with `vector f(x) = 0`. The vector must not be zero.
    pub fn annihilator(&self, x: &Matrix, vector: &Matrix) -> Vec<u64> {
        if self.field().degree() < LEAST_DEGREE_FOR_ENTRIES || !self.has_tables() {
            return [x.cyclic_relation(vector).small_entries(), vec![1]].concat();
        }
        // Beside each vector stands the polynomial that makes it.
        let (n, mut power, mut basis) = (x.dimension(), vector.clone(), Vec::<(usize, Vec<u64>)>::new());
        loop {
            crate::runtime::checkpoint();
            let mut row = [power.small_entries(), vec![0; basis.len()], vec![1]].concat();
            for (pivot, known) in &basis {
                let factor = self.neg(self.div(row[*pivot], known[*pivot]));
                self.add_multiple(&mut row[*pivot..known.len()], &known[*pivot..], factor);
            }
            match row[..n].iter().position(|&entry| entry != 0) {
                Some(pivot) => basis.push((pivot, row)),
                None => return row.split_off(n),
            }
            power = power.mul(x);
        }
    }

    /// `f(x)`, for the coefficients of `f` from the constant up. Panics if there are none.
    pub fn evaluate(&self, f: &[u64], x: &Matrix) -> Matrix {
        let (&top, lower) = f.split_last().expect("the polynomial is not zero");
        lower
            .iter()
            .rev()
            .fold(self.scalar(x, top), |sum, &coefficient| sum.mul(x).add(&self.scalar(x, coefficient)))
    }

    /// The determinant over the whole field of the blown-up square matrix `x`.
    pub fn determinant(&self, x: &Matrix) -> u64 {
        let mut rows: Vec<_> = x.small_entries().chunks(x.dimension()).map(<[u64]>::to_vec).collect();
        (0..rows.len()).rev().fold(1, |determinant, column| {
            crate::runtime::checkpoint();
            let Some(found) = rows.iter().position(|row| row[column] != 0) else { return 0 };
            let sign = if found + 1 == rows.len() { 1 } else { self.neg(1) };
            let pivot = rows.swap_remove(found);
            let scale = self.div(self.neg(1), pivot[column]);
            for row in &mut rows {
                let factor = self.mul(row[column], scale);
                self.add_multiple(&mut row[..column], &pivot, factor);
            }
            self.mul(determinant, self.mul(sign, pivot[column]))
        })
    }
}
