//! Long vectors are told apart by a few random linear functions, which spares most of a product.
//!
//! Two given vectors share a sketch with probability at most 2^-128.

use super::fingerprint::fingerprints;
use crate::action::on::vectors::OnVectors;
use crate::action::{Element, Point};
use crate::linear::Matrix;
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
}

impl Sketch {
    /// The words in the sketch of a point like `root`. `None` unless that is one vector, and long enough to gain by it.
    pub fn width_for<E: Element>(root: &Point<E>) -> Option<usize> {
        (&*root.action as &dyn std::any::Any).downcast_ref::<OnVectors>()?;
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
        Self { columns: Matrix::random(field, model.columns(), len, &mut runtime::rng(seed)), width }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The map that applies `element` first, and then sketches. Panics unless `element` is a matrix.
    pub fn after<E: Element>(&self, element: &E) -> Self {
        Self {
            columns: element.as_matrix().expect("only vectors have sketches").mul(&self.columns),
            width: self.width,
        }
    }

    /// The maps `parts` side by side. There must be at least one, and all must have the same width.
    pub fn joined(parts: &[Self]) -> Self {
        Self {
            columns: Matrix::side_by_side(&Vec::from_iter(parts.iter().map(|part| part.columns.clone()))),
            width: parts[0].width,
        }
    }

    /// All sketches of one point after those of another.
    pub fn of(&self, points: &[u64]) -> Vec<u64> {
        let count = points.len() / self.columns.field().row_words(self.columns.rows());
        let mut sketches = vec![0; count * self.columns.stride()];
        self.columns.apply(points, &mut sketches);
        sketches
    }

    /// A hash of each sketch that [`Self::of`] gives, in that order.
    pub fn fingerprints(&self, points: &[u64], seed: u64) -> Vec<u128> {
        fingerprints(&self.of(points), self.width, seed)
    }
}
