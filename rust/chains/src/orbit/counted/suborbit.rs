//! An enumerated orbit of a subgroup of the stabilizer.
//!
//! A stabilizer is reducible, so a short orbit of vectors often spans a small submodule. It is then kept in the
//! coordinates of that submodule, where a point moves far faster. Callers see the points themselves.

use crate::action::on::vectors::OnVectors;
use crate::action::{Element, Point, Traced};
use crate::linear::{Matrix, Subspace};
use crate::orbit::{Enumerable, Numbered, Request};
use crate::perm::Table;
use crate::runtime::{self, Certainty, Result, Rng};

pub struct ShortSuborbit {
    points: Box<dyn Numbered<Matrix>>,
    width: usize,
    /// The submodule whose coordinates `points` are in.
    span: Option<Subspace>,
    /// The labels of `points`, on the whole module.
    labels: Vec<Matrix>,
}

/// The submodule that the orbit of `point` spans, if that is one vector and its coordinates save half of the work.
fn small_span(point: &Point<Matrix>, generators: &[Matrix]) -> Option<Subspace> {
    let model = &generators[0];
    let is_vector = point.action_as::<OnVectors>().is_some() && point.words.len() == model.stride();
    let vector = (is_vector && model.is_costly()).then(|| model.with_words(point.words.clone()))?;
    Some(Subspace::span_over_extension(&vector).spin(generators))
        .filter(|span| span.is_proper() && 2 * span.dimension().pow(2) <= model.rows().pow(2))
}

/// `None` unless all `vectors` lie in `span`.
fn coordinates(span: &Subspace, vectors: &Matrix) -> Option<Matrix> {
    span.contains(vectors).then(|| vectors.columns_at(&span.pivots()))
}

/// How the product of `factors` acts on `span`, if it does.
fn induced(span: Option<&Subspace>, factors: &[Matrix]) -> Option<Matrix> {
    match span {
        Some(span) => coordinates(span, &span.basis().times(factors)),
        None => Some(factors[0].times(&factors[1..])),
    }
}

impl ShortSuborbit {
    /// The orbit of `point`, if it is not much longer than `expected`.
    pub fn new(
        point: &Point<Matrix>,
        generators: &[Matrix],
        expected: f64,
        wanted: Certainty,
        rng: &mut Rng,
    ) -> Result<Option<Self>> {
        let span = small_span(point, generators);
        let root =
            span.as_ref().and_then(|span| coordinates(span, &span.basis().with_words(point.words.clone())));
        let root = root.map_or_else(|| point.clone(), |vector| Point::vectors(&vector));
        let action = |x| induced(span.as_ref(), std::slice::from_ref(x)).expect("the span is invariant");
        let small = Traced::generators(&Vec::from_iter(generators.iter().map(action)));
        let request = Request {
            limit: 16 * expected as u64 + 64,
            ..Request::new(&root, &small, 1.5 * expected, wanted)
        };
        let Some(points) = Matrix::numbered(&request, rng)? else { return Ok(None) };
        let labels = match span {
            Some(_) => Traced::values(
                &Traced::program(points.labels(), &small)
                    .evaluate(&generators[0], &Traced::generators(generators)),
            ),
            None => Traced::values(points.labels()),
        };
        Ok(Some(Self { points, width: point.words.len(), span, labels }))
    }

    pub fn len(&self) -> u64 {
        self.points.len()
    }

    pub fn point(&self, position: u64) -> Vec<u64> {
        let words = self.points.points(position..position + 1);
        let Some(span) = &self.span else { return words };
        Matrix::from_words(span.basis().field(), span.dimension(), words).mul(span.basis()).words().to_vec()
    }

    /// Elements whose product takes the first point to this position.
    pub fn path(&self, position: u64) -> Vec<Matrix> {
        self.points.path(position).into_iter().map(|label| self.labels[label].clone()).collect()
    }

    pub fn contains_all(&self, points: &[u64]) -> bool {
        let has = |point: &[u64]| self.points.position(point).is_some();
        match &self.span {
            Some(span) => coordinates(span, &span.basis().with_words(points.to_vec()))
                .is_some_and(|short| short.iter_rows().all(has)),
            None => points.chunks_exact(self.width).all(has),
        }
    }

    /// Whether the product of each of `words` keeps the orbit. If it does, it keeps the span too.
    pub fn is_invariant_under_all(&self, words: &[Vec<Matrix>], wanted: Certainty, rng: &mut Rng) -> bool {
        let span = self.span.as_ref();
        let elements: Option<Vec<_>> =
            runtime::map(words.len(), |i| induced(span, &words[i])).into_iter().collect();
        elements.is_some_and(|elements| self.points.is_invariant_under_all(&elements, wanted, rng))
    }

    /// As [`Numbered::tables`].
    pub fn tables(&self, elements: &[Matrix], wanted: Certainty, rng: &mut Rng) -> Option<Vec<Table>> {
        let action = |x| induced(self.span.as_ref(), std::slice::from_ref(x));
        self.points.tables(&elements.iter().map(action).collect::<Option<Vec<_>>>()?, wanted, rng)
    }
}
