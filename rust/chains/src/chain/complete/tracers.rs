//! Sifting a product of matrices by its images of a few vectors, with no matrix formed.

use std::ops::Range;

use super::bounds::WITNESS_BITS;
use crate::action::{Element, Traced};
use crate::chain::Chain;
use crate::linear::Matrix;
use crate::runtime::Rng;

pub struct Tracers<'a> {
    chain: &'a Chain<Matrix>,
    /// Those of all base points, and the rows that belong to each level.
    rows: Matrix,
    levels: Vec<Range<usize>>,
    /// The random vectors that a residue must fix.
    witnesses: usize,
}

impl<'a> Tracers<'a> {
    /// `None` unless they are far fewer than the rows of a matrix.
    pub fn new(chain: &'a Chain<Matrix>) -> Option<Self> {
        let own = chain.levels.iter().map(|level| level.base.action.tracers(&level.base.words));
        let own = own.collect::<Option<Vec<_>>>().filter(|own| !own.is_empty() && !chain.projective)?;
        let next = |end: &mut usize, own: &Matrix| Some(std::mem::replace(end, *end + own.rows())..*end);
        let (rows, levels) = (Matrix::one_above_another(&own), own.iter().scan(0, next).collect());
        let witnesses = (WITNESS_BITS / rows.field().bits_per_digit()).ceil() as usize;
        (2 * (rows.rows() + witnesses) <= rows.columns()).then_some(Self { chain, rows, levels, witnesses })
    }

    /// A `false` shows that the product of `factors` does not sift. See [`WITNESS_BITS`] for a `true`.
    pub fn sifts(&self, factors: &[&Traced<Matrix>], rng: &mut Rng) -> bool {
        let start =
            self.rows.stacked(&Matrix::random(self.rows.field(), self.witnesses, self.rows.columns(), rng));
        let mut images = factors.iter().fold(start.clone(), |images, factor| images.mul(&factor.value));
        for (level, rows) in self.chain.levels.iter().zip(&self.levels) {
            let point = level.base.action.traced_point(&images.rows_at(rows.clone()));
            let Some(path) = level.orbit.path_to(&point) else { return false };
            for &label in path.iter().rev() {
                images = images.mul(&level.orbit.label(label).value.inverse());
            }
        }
        images == start
    }
}
