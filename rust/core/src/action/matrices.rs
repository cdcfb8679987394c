//! Invertible matrices as group elements, and their actions.

use super::{Action, Conjugation, Element, Point};
use crate::field::Field;
use crate::linear::{Matrix, Subspace, echelonize_each};
use crate::runtime::Rng;

impl Element for Matrix {
    fn times<'a>(&'a self, rest: impl IntoIterator<Item = &'a Self>) -> Self {
        rest.into_iter().fold(self.clone(), |product, factor| Matrix::mul(&product, factor))
    }

    fn inverse(&self) -> Self {
        self.try_inverse().expect("group elements are invertible")
    }

    fn prepare_inverses(elements: &[Self]) {
        Matrix::prepare_inverses(elements);
    }

    fn identity(&self) -> Self {
        Matrix::identity(self.field(), self.rows())
    }

    fn is_identity(&self) -> bool {
        Matrix::is_identity(self)
    }

    fn order_bits(&self, small: u64, rng: &mut Rng) -> Option<u64> {
        let bound = || (self.rows() as f64 * self.field().bits_per_digit()).ceil() as u64;
        self.likely_order(small, rng).is_none().then(bound)
    }

    fn entry_bits(&self) -> u64 {
        (self.field().degree() as f64 * self.field().bits_per_digit()) as u64
    }

    fn is_invertible(&self) -> bool {
        self.try_inverse().is_some()
    }

    fn is_scalar(&self) -> bool {
        Matrix::is_scalar(self)
    }

    fn product_cost(&self) -> f64 {
        120.0 + self.rows() as f64 * self.vector_cost()
    }

    fn to_point(&self) -> Vec<u64> {
        self.words().to_vec()
    }

    fn with_point(&self, point: &[u64]) -> Self {
        self.with_words(point.to_vec())
    }

    fn equals(&self, other: &Self) -> bool {
        self == other
    }

    /// The power under which the first basis vector that moves has the least image.
    fn canonical_generator(&self, order: u64) -> Self {
        let moved = self.first_moved_row().unwrap_or(0);
        let images = std::iter::successors(Some(self.row(moved)), |image| Some(Matrix::mul(image, self)));
        let least = (1..order).zip(images).min_by(|a, b| a.1.words().cmp(b.1.words()));
        Element::pow(self, &least.map_or(1, |(exponent, _)| exponent).into())
    }
}

/// The actions of a matrix group. `rows` counts rows over the prime field.
#[derive(Clone)]
pub enum MatrixAction {
    /// On vectors, or on lists of them.
    Vectors {
        field: Field,
        dimension: usize,
        rows: usize,
    },
    /// On lines and larger subspaces, each known by its reduced echelon basis.
    Subspaces {
        field: Field,
        dimension: usize,
        rows: usize,
    },
    Conjugates(Conjugation<Matrix>),
}

impl Point<MatrixAction> {
    pub fn vectors(vectors: &Matrix) -> Self {
        let (field, dimension, rows) = (vectors.field().clone(), vectors.columns(), vectors.rows());
        Self { action: MatrixAction::Vectors { field, dimension, rows }, words: vectors.words().to_vec() }
    }

    pub fn subspace(subspace: &Subspace) -> Self {
        let basis = subspace.basis();
        let (field, dimension, rows) = (basis.field().clone(), basis.columns(), basis.rows());
        Self { action: MatrixAction::Subspaces { field, dimension, rows }, words: basis.words().to_vec() }
    }

    pub fn conjugate(x: &Matrix, subgroup_order: Option<u64>) -> Self {
        let (conjugation, words) = Conjugation::new(x, subgroup_order);
        Self { action: MatrixAction::Conjugates(conjugation), words }
    }

    /// The vectors, the basis or the element.
    pub fn matrix(&self) -> Matrix {
        match &self.action {
            MatrixAction::Vectors { field, dimension, .. }
            | MatrixAction::Subspaces { field, dimension, .. } => {
                Matrix::from_words(field, *dimension, self.words.clone())
            }
            MatrixAction::Conjugates(conjugation) => conjugation.element(&self.words),
        }
    }
}

impl Action for MatrixAction {
    type Element = Matrix;

    fn width(&self) -> usize {
        match self {
            Self::Vectors { field, dimension, rows } | Self::Subspaces { field, dimension, rows } => {
                rows * field.row_words(*dimension)
            }
            Self::Conjugates(conjugation) => conjugation.width(),
        }
    }

    fn apply(&self, element: &Matrix, points: &[u64], images: &mut [u64]) {
        match self {
            Self::Vectors { .. } => element.apply(points, images),
            Self::Subspaces { field, rows, .. } => {
                element.apply(points, images);
                echelonize_each(field, images, *rows, element.stride());
            }
            Self::Conjugates(conjugation) => conjugation.apply(element, points, images),
        }
    }

    fn cost(&self, element: &Matrix) -> f64 {
        match *self {
            Self::Vectors { rows, .. } => rows as f64 * element.vector_cost(),
            Self::Subspaces { rows, .. } => {
                rows as f64 * (element.vector_cost() + rows as f64 * element.row_cost())
            }
            Self::Conjugates(ref conjugation) => conjugation.cost(element),
        }
    }

    fn describe(&self) -> String {
        match self {
            Self::Vectors { .. } => "vectors".into(),
            Self::Subspaces { field, rows, .. } => match rows / field.degree() {
                1 => "lines".into(),
                dimension => format!("subspaces of dimension {dimension}"),
            },
            Self::Conjugates(conjugation) => conjugation.describe(),
        }
    }
}
