//! Subspaces between two submodules, which move at the speed of the small section between those.
//! Callers and files see ordinary subspaces.

use std::sync::{Arc, Mutex, PoisonError};

use super::subspaces;
use crate::action::{Action, Datum, Element, Point};
use crate::linear::{Matrix, Subspace};
use crate::module::Section;

/// More than an orbit has labels, or a sample has elements at work at once.
const REMEMBERED: usize = 12;

pub struct OnSection {
    section: Section,
    inner: Arc<dyn Action<Matrix>>,
    identity: Matrix,
    /// The last elements, with what they induce.
    recent: Mutex<Vec<(Matrix, Matrix)>>,
}

impl Point<Matrix> {
    /// The preimage of `inner`, which is a subspace of `section`, or over GF(2) a vector.
    pub fn in_section(section: Section, inner: Self) -> Self {
        let field = inner.element().expect("a matrix moves no integers").field().clone();
        let identity = Matrix::identity(&field, section.dimension());
        Self::new(OnSection { section, inner: inner.action, identity, recent: Mutex::default() }, inner.words)
    }

    /// The same subspace as a point of a section under `generators`.
    /// `None` if the point is no subspace, is invariant, or needs a section of more than half the dimension.
    pub fn narrowed(&self, generators: &[Matrix]) -> Option<Self> {
        let subspace = Subspace::span(&self.action_as::<subspaces::OnSubspaces>()?.basis(&self.words));
        let section = Section::around(&subspace, generators)
            .filter(|section| 2 * section.dimension() <= subspace.basis().columns())?;
        let inner = Subspace::span(&section.project(subspace.basis()));
        Some(Self::in_section(section, Self::subspace(&inner)))
    }
}

impl OnSection {
    fn induced(&self, element: &Matrix) -> Matrix {
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        let known = recent().iter().find(|(x, _)| x.is(element)).map(|(_, induced)| induced.clone());
        known.unwrap_or_else(|| {
            let (induced, mut recent) = (self.section.induced(element), recent());
            recent.insert(0, (element.clone(), induced.clone()));
            recent.truncate(REMEMBERED);
            induced
        })
    }
}

impl Action<Matrix> for OnSection {
    fn name(&self) -> &'static str {
        subspaces::KIND.name
    }

    fn describe(&self) -> String {
        format!(
            "{} in a section of dimension {}",
            self.inner.describe(),
            self.identity.rows() / self.identity.field().degree()
        )
    }

    fn width(&self) -> usize {
        self.inner.width()
    }

    fn apply(&self, element: &Matrix, points: &[u64], images: &mut [u64]) {
        self.inner.apply(&self.induced(element), points, images);
    }

    fn cost(&self, _element: &Matrix) -> f64 {
        self.inner.cost(&self.identity)
    }

    fn datum(&self, point: &[u64]) -> Datum<Matrix> {
        Datum::Rows(self.section.preimage(&self.identity.with_point(point)).basis().clone())
    }

    fn tracers(&self, point: &[u64]) -> Option<Matrix> {
        Some(self.inner.tracers(point)?.mul(self.section.basis()))
    }

    fn traced_point(&self, images: &Matrix) -> Vec<u64> {
        self.inner.traced_point(&self.section.project(images))
    }

    fn admits(&self, element: &Matrix) -> bool {
        self.section.is_invariant(element)
    }

    fn unrestricted(&self, point: &[u64]) -> Option<Point<Matrix>> {
        Some(Point::subspace(&self.section.preimage(&self.identity.with_point(point))))
    }
}
