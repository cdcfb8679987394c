//! An enumerated orbit of a subgroup of the stabilizer.
//!
//! A stabilizer is reducible, so a point often has a *shadow* in a small submodule, where it moves far faster. A vector is
//! its own shadow in the submodule that it spans. That of a subspace is its intersection with the root. Only the shadows
//! are enumerated, and the Schreier tree lifts each to one point.

use rand::Rng as _;

use crate::action::on::subspaces::OnSubspaces;
use crate::action::on::vectors::OnVectors;
use crate::action::{Element, Point, Traced};
use crate::linear::{Matrix, Subspace};
use crate::orbit::{Enumerable, Numbered, Request};
use crate::perm::Table;
use crate::runtime::{self, Certainty, Result, Rng};

pub struct ShortSuborbit {
    first: Point<Matrix>,
    /// Where the shadows lie. Without it, each point is its own.
    submodule: Option<Subspace>,
    first_shadow: Point<Matrix>,
    shadows: Box<dyn Numbered<Matrix>>,
    /// The labels of `shadows`, on the whole module.
    labels: Vec<Matrix>,
}

/// A submodule for `generators`, which fix `root`, in which the shadow of `point` saves at least half of the work.
pub fn small_submodule(
    root: &Point<Matrix>,
    point: &Point<Matrix>,
    generators: &[Matrix],
) -> Option<Subspace> {
    let model = &generators[0];
    let submodule = if root.action_as::<OnSubspaces>().is_some() {
        Subspace::span(&model.with_words(root.words.clone()))
    } else if root.action_as::<OnVectors>().is_some()
        && root.words.len() == model.stride()
        && model.is_costly()
    {
        Subspace::span_over_extension(&model.with_words(point.words.clone())).spin(generators)
    } else {
        return None;
    };
    let is_small = submodule.is_proper() && 2 * submodule.dimension().pow(2) <= model.rows().pow(2);
    (is_small && shadow(Some(&submodule), point).is_some()).then_some(submodule)
}

/// About the nanoseconds of moving the shadow of `point` and looking it up, if it is a subspace that has one.
pub fn shadow_cost(root: &Point<Matrix>, point: &Point<Matrix>, model: &Matrix) -> Option<f64> {
    root.action_as::<OnSubspaces>()?;
    let submodule = small_submodule(root, point, std::slice::from_ref(model))?;
    let small = Matrix::identity(model.field(), submodule.dimension());
    Some(Matrix::edge_cost(&shadow(Some(&submodule), point)?, &small, Certainty::default()))
}

/// There must be a factor.
pub fn product(factors: &[Matrix]) -> Matrix {
    factors[0].times(&factors[1..])
}

/// `None` unless all `vectors` lie in `submodule`.
fn coordinates(submodule: &Subspace, vectors: &Matrix) -> Option<Matrix> {
    submodule.contains(vectors).then(|| vectors.columns_at(&submodule.pivots()))
}

/// The shadow of `point`, if it has one. This commutes with every element that keeps `submodule`.
fn shadow(submodule: Option<&Subspace>, point: &Point<Matrix>) -> Option<Point<Matrix>> {
    let Some(submodule) = submodule else { return Some(point.clone()) };
    let rows = submodule.basis().with_words(point.words.clone());
    if point.action_as::<OnSubspaces>().is_none() {
        return Some(Point::vectors(&coordinates(submodule, &rows)?));
    }
    let meet = Some(Subspace::span(&rows).intersection(submodule)).filter(|meet| meet.dimension() > 0)?;
    Some(Point::subspace(&Subspace::span(&coordinates(submodule, meet.basis())?)))
}

/// How the product of `factors` acts on the shadows, if it does.
fn induced(submodule: Option<&Subspace>, factors: &[Matrix]) -> Option<Matrix> {
    match submodule {
        Some(submodule) => coordinates(submodule, &submodule.basis().times(factors)),
        None => Some(product(factors)),
    }
}

impl ShortSuborbit {
    /// The orbit of `point`, if it is not much longer than `expected`. The `generators` must keep `submodule`.
    pub fn new(
        point: &Point<Matrix>,
        (generators, submodule): (&[Matrix], Option<Subspace>),
        expected: f64,
        wanted: Certainty,
        rng: &mut Rng,
    ) -> Result<Option<Self>> {
        let first_shadow =
            shadow(submodule.as_ref(), point).expect("the submodule has been chosen for this point");
        let action = |x| induced(submodule.as_ref(), std::slice::from_ref(x)).expect("it is a submodule");
        let small = Traced::generators(&Vec::from_iter(generators.iter().map(action)));
        let request = Request {
            limit: 16 * expected as u64 + 64,
            ..Request::new(&first_shadow, &small, 1.5 * expected, wanted)
        };
        let Some(shadows) = Matrix::numbered(&request, rng)? else { return Ok(None) };
        let labels = match submodule {
            Some(_) => Traced::program(shadows.labels(), &small)
                .evaluate(&generators[0], &Traced::generators(generators)),
            None => shadows.labels().to_vec(),
        };
        Ok(Some(Self {
            first: point.clone(),
            submodule,
            first_shadow,
            shadows,
            labels: Traced::values(&labels),
        }))
    }

    pub fn len(&self) -> u64 {
        self.shadows.len()
    }

    pub fn point(&self, position: u64) -> Point<Matrix> {
        match self.submodule {
            Some(_) => self.path(position).iter().fold(self.first.clone(), |point, label| point.image(label)),
            None => Point { words: self.shadows.points(position..position + 1), ..self.first.clone() },
        }
    }

    /// Elements whose product takes the first point to this position.
    pub fn path(&self, position: u64) -> Vec<Matrix> {
        self.shadows.path(position).into_iter().map(|label| self.labels[label].clone()).collect()
    }

    pub fn contains(&self, point: &Point<Matrix>) -> bool {
        let shadow =
            shadow(self.submodule.as_ref(), point).filter(|shadow| shadow.is_like(&self.first_shadow));
        let position = shadow.and_then(|shadow| self.shadows.position(&shadow.words));
        position.is_some_and(|position| self.submodule.is_none() || self.point(position).words == point.words)
    }

    /// Whether the product of `factors` keeps `count` random points inside. The first is moved whole, which shows up
    /// a suborbit that has several points for each shadow.
    pub fn keeps_sample(&self, factors: &[Matrix], count: usize, rng: &mut Rng) -> bool {
        let mut position = || rng.random_range(0..self.len());
        if !self.contains(&factors.iter().fold(self.point(position()), |point, x| point.image(x))) {
            return false;
        }
        let positions = std::iter::repeat_with(position).take(count - 1);
        let shadows =
            Vec::from_iter(positions.flat_map(|position| self.shadows.points(position..position + 1)));
        self.moved(shadows, factors).is_some_and(|images| {
            images
                .chunks_exact(self.first_shadow.words.len())
                .all(|image| self.shadows.position(image).is_some())
        })
    }

    /// The images of `shadows` under the product of `factors`, unless that is seen not to keep the submodule.
    fn moved(&self, shadows: Vec<u64>, factors: &[Matrix]) -> Option<Vec<u64>> {
        let action = &self.first_shadow.action;
        let Some(submodule) = &self.submodule else {
            return Some(factors.iter().fold(shadows, |points, x| action.images(x, &points)));
        };
        let rows = Matrix::from_words(submodule.basis().field(), submodule.dimension(), shadows);
        if self.first.action_as::<OnSubspaces>().is_some() {
            return Some(action.images(&induced(Some(submodule), factors)?, rows.words()));
        }
        // A few vectors are far fewer than a basis.
        Some(coordinates(submodule, &rows.mul(submodule.basis()).times(factors))?.words().to_vec())
    }

    /// Whether the product of each of `words` keeps the set of shadows.
    pub fn is_invariant_under_all(&self, words: &[Vec<Matrix>], wanted: Certainty, rng: &mut Rng) -> bool {
        let submodule = self.submodule.as_ref();
        let elements: Option<Vec<_>> =
            runtime::map(words.len(), |i| induced(submodule, &words[i])).into_iter().collect();
        elements.is_some_and(|elements| self.shadows.is_invariant_under_all(&elements, wanted, rng))
    }

    /// As [`Numbered::tables`], for a whole suborbit and elements of the stabilizer.
    pub fn tables(&self, elements: &[Matrix], wanted: Certainty, rng: &mut Rng) -> Option<Vec<Table>> {
        let action = |x| induced(self.submodule.as_ref(), std::slice::from_ref(x));
        self.shadows.tables(&elements.iter().map(action).collect::<Option<Vec<_>>>()?, wanted, rng)
    }
}
