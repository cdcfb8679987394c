//! Sifting a product of matrices by its images of a few vectors, with no matrix formed.

use super::bounds::WITNESS_BITS;
use crate::action::Element;
use crate::chain::{Chain, Level};
use crate::linear::Matrix;
use crate::runtime::Rng;

pub struct Tracers<'a> {
    levels: &'a [Level<Matrix>],
    /// Those of all base points, and how many of them belong to each level.
    rows: Matrix,
    counts: Vec<usize>,
    /// The random vectors that a residue must fix.
    witnesses: usize,
}

impl<'a> Tracers<'a> {
    /// For the levels from `first` on. `None` unless they are far fewer than the rows of a matrix.
    pub fn new(chain: &'a Chain<Matrix>, first: usize) -> Option<Self> {
        let levels = &chain.levels[first..];
        let own = levels.iter().map(|level| level.base.action.tracers(&level.base.words));
        let own = own.collect::<Option<Vec<_>>>().filter(|own| !own.is_empty() && !chain.projective)?;
        let (rows, counts) = (Matrix::one_above_another(&own), own.iter().map(Matrix::rows).collect());
        let witnesses = (WITNESS_BITS / rows.field().bits_per_digit()).ceil() as usize;
        (2 * (rows.rows() + witnesses) <= rows.columns()).then_some(Self { levels, rows, counts, witnesses })
    }

    /// A `false` shows that the product of `factors` does not sift. See [`WITNESS_BITS`] for a `true`.
    pub fn sifts<'x>(&self, factors: impl IntoIterator<Item = &'x Matrix>, rng: &mut Rng) -> bool {
        let witnesses = Matrix::random(self.rows.field(), self.witnesses, self.rows.columns(), rng);
        let mut images =
            factors.into_iter().fold(self.rows.stacked(&witnesses), |images, factor| images.mul(factor));
        for (level, &rows) in self.levels.iter().zip(&self.counts) {
            let point = level.base.action.traced_point(&images.rows_at(0..rows));
            let Some(path) = level.orbit.path_to(&point) else { return false };
            images = images.rows_at(rows..images.rows());
            for &label in path.iter().rev() {
                images = images.mul(&level.orbit.label(label).value.inverse());
            }
        }
        images == witnesses
    }
}
