//! Matrices on sets of vectors.

use crate::action::{Action, ActionKind, Datum, DatumShape, Members, Point};
use crate::linear::Matrix;
use crate::runtime::Result;

pub const KIND: ActionKind<Matrix> = ActionKind { name: "sets", tag: 8, shape: DatumShape::Rows, point };

/// A point is the vectors in the order of their words, with one row for each.
pub struct OnVectorSets {
    /// Any point.
    model: Matrix,
}

fn point(datum: Datum<Matrix>) -> Result<Point<Matrix>> {
    let Datum::Rows(rows) = datum else { unreachable!("the datum has the shape of its kind") };
    let mut vectors = Vec::from_iter(rows.iter_rows().step_by(rows.field().degree()));
    vectors.sort_unstable();
    vectors.dedup();
    Ok(Point::new(OnVectorSets { model: rows.with_words(vectors.concat()) }, vectors.concat()))
}

impl Action<Matrix> for OnVectorSets {
    fn name(&self) -> &'static str {
        KIND.name
    }

    fn describe(&self) -> String {
        "sets of vectors".into()
    }

    fn width(&self) -> usize {
        self.model.words().len()
    }

    fn apply(&self, element: &Matrix, points: &[u64], images: &mut [u64]) {
        let stride = self.model.stride();
        if stride == 1 {
            element.apply(points, images);
            return images.chunks_exact_mut(self.width()).for_each(<[u64]>::sort_unstable);
        }
        let (mut unsorted, mut vectors) = (vec![0; points.len()], Vec::new());
        element.apply(points, &mut unsorted);
        for (set, image) in unsorted.chunks_exact(self.width()).zip(images.chunks_exact_mut(self.width())) {
            vectors.extend(set.chunks_exact(stride));
            vectors.sort_unstable();
            image
                .chunks_exact_mut(stride)
                .zip(vectors.drain(..))
                .for_each(|(row, vector)| row.copy_from_slice(vector));
        }
    }

    fn cost(&self, element: &Matrix) -> f64 {
        let count = self.model.rows() as f64;
        count * (element.vector_cost() + 2.0 * count.log2())
    }

    fn datum(&self, point: &[u64]) -> Datum<Matrix> {
        Datum::Rows(self.model.with_words(point.to_vec()).blown_up())
    }

    fn members(&self, point: &[u64]) -> Option<Members<Matrix>> {
        let vector = |row: &[u64]| Point::vectors(&self.model.with_words(row.to_vec()));
        Some(Members {
            points: point.chunks_exact(self.model.stride()).map(vector).collect(),
            is_ordered: false,
        })
    }
}
