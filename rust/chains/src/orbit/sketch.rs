//! Long vectors are told apart by a few random linear functions, which spares most of a product.
//!
//! Two given vectors share a sketch with probability at most 2^-128.

use std::any::Any;

use super::fingerprint::fingerprints;
use crate::action::on::subspaces::OnSubspaces;
use crate::action::on::vectors::OnVectors;
use crate::action::{Element, Point};
use crate::linear::{Matrix, echelonize_each};
use crate::runtime::{self, Forced};

const BITS: f64 = 128.0;
/// A sketch pays for vectors that are so many times as long.
const SAVING: usize = 8;

/// A random linear map that takes long vectors to short ones, their sketches.
/// It can be several such maps side by side, each for the image of the vector under one element.
#[derive(Clone)]
pub struct Sketch {
    columns: Matrix,
    /// The words of one sketch.
    width: usize,
    /// For a sketch of subspaces, their dimension.
    spanning: Option<usize>,
}

impl Sketch {
    /// The words in the sketch of a point like `root`. `None` unless that is one vector, and long enough to gain by it.
    pub fn width_for<E: Element>(root: &Point<E>) -> Option<usize> {
        (&*root.action as &dyn Any).downcast_ref::<OnVectors>()?;
        let vector = root.element()?.as_matrix().filter(|vector| vector.rows() == 1)?.clone();
        let width = vector.field().row_words((BITS / vector.field().bits_per_digit()).ceil() as usize);
        (SAVING * width <= vector.stride() || Forced::Large.is_on()).then_some(width)
    }

    /// A sketch for points like `root`, or `None` where [`Self::width_for`] is.
    pub fn new<E: Element>(root: &Point<E>, seed: u64) -> Option<Self> {
        Some(Self::of_width(root.element()?.as_matrix()?, Self::width_for(root)?, seed))
    }

    /// With at least `width` words, for vectors like `model`.
    pub fn of_width(model: &Matrix, width: usize, seed: u64) -> Self {
        let field = model.field();
        let width = field.row_words((1..).find(|&len| field.row_words(len) >= width).unwrap_or(1));
        let len = (1..).take_while(|&len| field.row_words(len) <= width).count();
        Self {
            columns: Matrix::random(field, model.columns(), len, &mut runtime::rng(seed)),
            width,
            spanning: None,
        }
    }

    /// For subspaces like `root`, their images in a far smaller space. Two that differ in just one dimension may
    /// well have the same, so each match must be confirmed. These sketches cannot be joined.
    pub fn of_subspaces<E: Element>(root: &Point<E>, seed: u64) -> Option<Self> {
        /// The bits by which most subspaces are told apart, and those that each vector adds at least.
        const BITS: [f64; 2] = [64.0, 8.0];
        const SAVING: usize = 3;
        (&*root.action as &dyn Any).downcast_ref::<OnSubspaces>()?;
        let basis = root.element()?.as_matrix()?.clone();
        let (field, rows) = (basis.field(), basis.rows());
        let spare = ((BITS[0] / rows as f64).max(BITS[1]) / field.bits_per_digit()).ceil() as usize;
        let stride = Some(field.row_words(rows + spare))
            .filter(|stride| SAVING * stride <= basis.stride() || Forced::Large.is_on())?;
        Some(Self { width: rows * stride, spanning: Some(rows), ..Self::of_width(&basis, stride, seed) })
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The entries in the sketch of a vector, which fill its words.
    pub(crate) fn len(&self) -> usize {
        self.columns.columns()
    }

    /// The map that applies `element` first, and then sketches. Panics unless `element` is a matrix.
    pub fn after<E: Element>(&self, element: &E) -> Self {
        Self { columns: element.as_matrix().expect("only vectors have sketches").mul(&self.columns), ..*self }
    }

    /// The maps `parts` side by side. There must be at least one, and all must have the same width.
    pub fn joined(parts: &[Self]) -> Self {
        Self {
            columns: Matrix::side_by_side(&Vec::from_iter(parts.iter().map(|part| part.columns.clone()))),
            ..parts[0]
        }
    }

    /// All sketches of one point after those of another.
    pub fn of(&self, points: &[u64]) -> Vec<u64> {
        let count = points.len() / self.columns.field().row_words(self.columns.rows());
        let mut sketches = vec![0; count * self.columns.stride()];
        self.columns.apply(points, &mut sketches);
        if let Some(rows) = self.spanning {
            echelonize_each(self.columns.field(), &mut sketches, rows, self.columns.stride());
        }
        sketches
    }

    /// A hash of each sketch that [`Self::of`] gives, in that order.
    pub fn fingerprints(&self, points: &[u64], seed: u64) -> Vec<u128> {
        fingerprints(&self.of(points), self.width, seed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::examples::monomial;
    use crate::linear::Subspace;

    #[test]
    fn the_sketch_of_a_subspace_does_not_depend_on_its_basis() {
        for p in [2, 3, 251] {
            let (generators, rng) = (monomial(p, 200, p > 2), &mut runtime::rng(p));
            let root = Point::subspace(&Subspace::span(&Matrix::random(generators[0].field(), 4, 200, rng)));
            let sketch = Sketch::of_subspaces(&root, p).unwrap();
            for x in generators {
                assert_eq!(sketch.after(&x).of(&root.words), sketch.of(&root.image(&x).words));
                assert_ne!(sketch.after(&x).of(&root.words), sketch.of(&root.words));
            }
        }
    }
}
