//! Matrices row by row, with their entries numbered as in the MeatAxe.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::field::Field;
use crate::linear::Matrix;
use crate::runtime::{self, Error, Result};

/// How a row lies in bytes. Entries of a small field share a byte as its digits, and the others take
/// whole bytes, the lowest first.
#[derive(Clone, Copy, PartialEq)]
pub enum Packing {
    /// The first entry is the highest digit, and a large one takes the fewest bytes. All that is written has it.
    CMeatAxe,
    /// The first entry is the lowest digit, and a large one takes 2, 4 or 8 bytes.
    MeatAxe64,
}

/// The rows and columns of a matrix over the whole of `field`.
#[derive(Clone)]
pub struct Shape {
    pub field: Field,
    pub rows: usize,
    pub columns: usize,
}

impl Shape {
    pub fn of(matrix: &Matrix) -> Self {
        let degree = matrix.field().degree();
        Self {
            field: matrix.field().clone(),
            rows: matrix.rows().div_ceil(degree),
            columns: matrix.columns() / degree,
        }
    }

    pub fn new(field: Field, rows: u64, columns: u64) -> Result<Self> {
        if !(1..1 << 32).contains(&rows) || !(1..1 << 32).contains(&columns) {
            return Err(Error::Input(format!("a matrix cannot have {rows} rows and {columns} columns")));
        }
        Ok(Self { field, rows: rows as usize, columns: columns as usize })
    }

    /// The matrix of the rows that `row` makes, one after the other.
    fn stack(&self, mut row: impl FnMut() -> Result<Matrix>) -> Result<Matrix> {
        let (degree, columns) = (self.field.degree(), self.columns * self.field.degree());
        let words = (self.rows * degree).saturating_mul(self.field.row_words(columns));
        runtime::require(words.saturating_add(self.columns).saturating_mul(8), "the matrix in a file");
        let mut words = Vec::with_capacity(words);
        for _ in 0..self.rows {
            runtime::checkpoint();
            words.extend_from_slice(row()?.words());
        }
        Ok(Matrix::from_words(&self.field, columns, words))
    }

    /// The matrix whose rows `fill` writes over zeros. It must keep the entries within the field.
    pub fn collect(&self, mut fill: impl FnMut(&mut [u64]) -> Result<()>) -> Result<Matrix> {
        self.stack(|| {
            let mut entries = vec![0; self.columns];
            fill(&mut entries)?;
            debug_assert!(entries.iter().max().is_some_and(|&most| self.field.order() > most.into()));
            Ok(Matrix::from_small_entries(&self.field, self.columns, &entries))
        })
    }

    /// The matrix with a single one in each row, in the column that `column` gives.
    pub fn of_unit_rows(&self, mut column: impl FnMut() -> Result<usize>) -> Result<Matrix> {
        self.stack(|| column().map(|column| Matrix::unit_row(&self.field, self.columns, column)))
    }

    /// For a field of up to 256 elements: its order, and how many entries share a byte.
    fn sharing(&self) -> Option<(u64, usize)> {
        self.field
            .order()
            .to_u64()
            .filter(|&order| order <= 256)
            .map(|order| (order, 256u64.ilog(order) as usize))
    }

    fn entry_bytes(&self, packing: Packing) -> usize {
        let fewest = (self.field.order() - 1u8).bits().div_ceil(8) as usize;
        if packing == Packing::MeatAxe64 { fewest.next_power_of_two() } else { fewest }
    }

    pub fn row_bytes(&self, packing: Packing) -> usize {
        self.sharing()
            .map_or(self.columns * self.entry_bytes(packing), |(_, share)| self.columns.div_ceil(share))
    }

    pub fn pack(&self, matrix: &Matrix, mut write: impl FnMut(&[u8])) {
        for row in rows_of(matrix) {
            let Some((order, share)) = self.sharing() else {
                for mut bytes in row.entries().iter().map(BigUint::to_bytes_le) {
                    bytes.resize(self.entry_bytes(Packing::CMeatAxe), 0);
                    write(&bytes);
                }
                continue;
            };
            let byte = |entries: &[u64]| {
                (0..share).fold(0, |sum, i| sum * order + entries.get(i).unwrap_or(&0)) as u8
            };
            write(&row.small_entries().chunks(share).map(byte).collect::<Vec<_>>());
        }
    }

    pub fn unpack(&self, packing: Packing, mut read: impl FnMut(&mut [u8]) -> Result<()>) -> Result<Matrix> {
        runtime::require(self.row_bytes(packing), "the matrix in a file");
        let (mut bytes, order) = (vec![0; self.row_bytes(packing)], self.field.order());
        let outside = || {
            Error::Input(format!("the file is corrupt: an entry lies outside the field of {order} elements"))
        };
        let Some((small_order, share)) = self.sharing() else {
            return self.stack(|| {
                read(&mut bytes)?;
                let entries: Vec<_> =
                    bytes.chunks(self.entry_bytes(packing)).map(BigUint::from_bytes_le).collect();
                let inside = entries.iter().all(|entry| *entry < order);
                inside.then(|| Matrix::from_entries(&self.field, self.columns, &entries)).ok_or_else(outside)
            });
        };
        let place = |i: u32| if packing == Packing::MeatAxe64 { i } else { share as u32 - 1 - i };
        let digits =
            |byte: u64| (0..share as u32).map(|i| byte / small_order.pow(place(i)) % small_order).collect();
        let meanings: Vec<Vec<u64>> = (0..small_order.pow(share as u32)).map(digits).collect();
        self.collect(|entries| {
            read(&mut bytes)?;
            for (entries, &byte) in entries.chunks_mut(share).zip(&bytes) {
                entries
                    .copy_from_slice(&meanings.get(usize::from(byte)).ok_or_else(outside)?[..entries.len()]);
            }
            Ok(())
        })
    }

    /// The order of the field, if the MeatAxe numbers its elements as this matrix does.
    pub fn meataxe_order(&self) -> Result<u64> {
        let order = self.field.order();
        let cause = "is too large for a MeatAxe file, or has no Conway polynomial as its modulus";
        order
            .to_u64()
            .filter(|_| self.field.is_conway())
            .ok_or_else(|| Error::Input(format!("the field of size {order} {cause}")))
    }
}

/// Each row over the whole field, as a vector.
pub fn rows_of(matrix: &Matrix) -> impl Iterator<Item = Matrix> {
    (0..matrix.rows()).step_by(matrix.field().degree()).map(|i| matrix.row(i))
}
