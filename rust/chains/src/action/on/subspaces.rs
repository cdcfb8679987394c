//! Matrices on lines and larger subspaces, each known by its reduced echelon basis.

use crate::action::{Action, ActionKind, Datum, DatumShape, Point};
use crate::field::Field;
use crate::linear::{Matrix, Subspace, echelonize_each};
use crate::runtime::{Error, Result};

pub const KIND: ActionKind<Matrix> = ActionKind { name: "subspaces", tag: 2, shape: DatumShape::Rows, point };

pub struct OnSubspaces {
    field: Field,
    dimension: usize,
    /// Over the prime field.
    rows: usize,
}

fn point(datum: Datum<Matrix>) -> Result<Point<Matrix>> {
    let Datum::Rows(rows) = datum else { unreachable!("the datum has the shape of its kind") };
    if rows.is_zero() {
        return Err(Error::input("a line or subspace must not be zero"));
    }
    Ok(Point::subspace(&Subspace::span(&rows)))
}

impl Point<Matrix> {
    /// `subspace` as a point. The caller ensures that it is not zero.
    pub fn subspace(subspace: &Subspace) -> Self {
        let basis = subspace.basis();
        let (field, dimension, rows) = (basis.field().clone(), basis.columns(), basis.rows());
        Self::new(OnSubspaces { field, dimension, rows }, basis.words().to_vec())
    }
}

impl OnSubspaces {
    /// The basis of the subspace that the words `point` stand for.
    pub fn basis(&self, point: &[u64]) -> Matrix {
        Matrix::from_words(&self.field, self.dimension, point.to_vec())
    }
}

impl Action<Matrix> for OnSubspaces {
    fn name(&self) -> &'static str {
        KIND.name
    }

    fn describe(&self) -> String {
        match self.rows / self.field.degree() {
            1 => "lines".into(),
            dimension => format!("subspaces of dimension {dimension}"),
        }
    }

    fn width(&self) -> usize {
        self.rows * self.field.row_words(self.dimension)
    }

    fn apply(&self, element: &Matrix, points: &[u64], images: &mut [u64]) {
        element.apply(points, images);
        echelonize_each(&self.field, images, self.rows, element.stride());
    }

    fn apply_loosely(&self, element: &Matrix, points: &[u64], images: &mut [u64]) {
        element.apply(points, images);
    }

    fn cost(&self, element: &Matrix) -> f64 {
        self.rows as f64 * (element.vector_cost() + self.rows as f64 * element.row_cost())
    }

    fn takes_singular(&self) -> bool {
        true
    }

    fn tracers(&self, point: &[u64]) -> Option<Matrix> {
        Some(self.basis(point))
    }

    fn traced_point(&self, images: &Matrix) -> Vec<u64> {
        let mut point = images.words().to_vec();
        echelonize_each(&self.field, &mut point, self.rows, images.stride());
        point
    }

    fn datum(&self, point: &[u64]) -> Datum<Matrix> {
        Datum::Rows(self.basis(point))
    }
}
