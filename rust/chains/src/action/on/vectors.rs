//! Matrices on vectors, or on lists of them.

use crate::action::{Action, ActionKind, Datum, DatumShape, Members, Point};
use crate::field::Field;
use crate::linear::Matrix;
use crate::runtime::Result;

pub const KIND: ActionKind<Matrix> = ActionKind { name: "vectors", tag: 1, shape: DatumShape::Rows, point };

pub struct OnVectors {
    field: Field,
    dimension: usize,
    /// Over the prime field.
    rows: usize,
}

fn point(datum: Datum<Matrix>) -> Result<Point<Matrix>> {
    let Datum::Rows(rows) = datum else { unreachable!("the datum has the shape of its kind") };
    // Written over the prime field a vector has several rows, and the first tells the others.
    Ok(Point::vectors(&if rows.rows() == rows.field().degree() { rows.row(0) } else { rows }))
}

impl Point<Matrix> {
    /// The rows of `vectors` as one point, an ordered tuple.
    /// Over GF(p^k), [`Self::members`] reads them as blown up, and gives only every `k`th row.
    pub fn vectors(vectors: &Matrix) -> Self {
        let (field, dimension, rows) = (vectors.field().clone(), vectors.columns(), vectors.rows());
        Self::new(OnVectors { field, dimension, rows }, vectors.words().to_vec())
    }
}

impl Action<Matrix> for OnVectors {
    fn name(&self) -> &'static str {
        KIND.name
    }

    fn describe(&self) -> String {
        "vectors".into()
    }

    fn width(&self) -> usize {
        self.rows * self.field.row_words(self.dimension)
    }

    fn apply(&self, element: &Matrix, points: &[u64], images: &mut [u64]) {
        element.apply(points, images);
    }

    fn cost(&self, element: &Matrix) -> f64 {
        self.rows as f64 * element.vector_cost()
    }

    fn datum(&self, point: &[u64]) -> Datum<Matrix> {
        Datum::Rows(Matrix::from_words(&self.field, self.dimension, point.to_vec()))
    }

    fn takes_singular(&self) -> bool {
        true
    }

    fn tracers(&self, point: &[u64]) -> Option<Matrix> {
        Some(Matrix::from_words(&self.field, self.dimension, point.to_vec()))
    }

    fn traced_point(&self, images: &Matrix) -> Vec<u64> {
        images.words().to_vec()
    }

    fn members(&self, point: &[u64]) -> Option<Members<Matrix>> {
        let rows = Matrix::from_words(&self.field, self.dimension, point.to_vec());
        let vectors = (0..self.rows).step_by(self.field.degree()).map(|i| Point::vectors(&rows.row(i)));
        Some(Members { points: vectors.collect(), is_ordered: true })
    }
}
