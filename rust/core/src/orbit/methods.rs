//! Which estimator and which enumerator each action gets.

use super::class::{Class, FEWEST_SAMPLES, Found, PRODUCTS_PER_SAMPLE};
use super::counted;
use super::depth_tree::DepthTree;
use super::disk::{self, OnDisk};
use super::estimate::{Effort, Estimate, sample};
use super::hashed::Hashed;
use super::signature::Signer;
use super::spanning::{LOOK_UP_COST, Spanning};
use super::table::{ROOMY, fitting_slot_bytes};
use super::{CLASS, Numbered, Purpose, Request, TREE, Transversal, needs_exact_sets};
use crate::action::{
    Action, Conjugation, Element, MatrixAction, PermAction, Point, Source, Storable, Traced,
};
use crate::linear::Matrix;
use crate::perm::Word;
use crate::runtime::{self, Error, Result, Rng, Team};
use crate::store::{Reader, damaged};

/// Shorter classes are enumerated as whole matrices, which needs no test of completeness.
const SHORTEST_SIGNED_CLASS: u64 = 6000;
/// Conjugates are made one by one, and each is laid out for its kernel, unlike a batch of vectors.
const WHOLE_MATRIX_PENALTY: f64 = 2.5;
/// A signature of a subgroup takes each generator in turn.
const LARGEST_SIGNED_SUBGROUP: u64 = 100;
/// An orbit that holds this share of all points is kept in two bits for each of them.
const DENSE_SHARE: f64 = 1.0 / 64.0;

type Boxed<T> = Result<Option<Box<T>>>;

/// The root of an orbit, the identity and the generators.
type Start<'a, A> = (&'a Point<A>, &'a <A as Action>::Element, &'a [Traced<<A as Action>::Element>]);

/// An action whose orbits can be estimated and enumerated. The defaults suit every action.
pub trait Enumerable: Storable {
    /// Samples the orbit with random `elements`, of which `effort` says how many are needed.
    fn estimate(root: &Point<Self>, elements: &[Self::Element], effort: Effort) -> Estimate<Self::Element> {
        sample(root, elements, effort)
    }

    /// The words that sampling keeps for each point.
    fn sample_width(&self) -> usize {
        self.width()
    }

    /// The orbit with positions, or `None` if it is longer than the limit.
    fn numbered(request: &Request<Self>, rng: &mut Rng) -> Boxed<dyn Numbered<Self::Element>> {
        hashed(request, rng)
    }

    /// What [`Numbered::write`] wrote.
    fn read_numbered(
        reader: &mut Reader,
        start: Start<Self>,
        rng: &mut Rng,
    ) -> Result<Box<dyn Numbered<Self::Element>>> {
        read_tree(reader.number()?, reader, start, rng)
    }

    /// The orbit where positions are not needed, or `None` if it is longer than the limit.
    fn transversal(request: &Request<Self>, rng: &mut Rng) -> Boxed<dyn Transversal<Self::Element>> {
        Ok(Self::numbered(request, rng)?.map(|orbit| orbit as _))
    }

    /// The orbit of a whole group, with its exact length but with few of its points seen. `None`
    /// if that would take more than `budget` nanoseconds.
    fn counted(
        _request: &Request<Self>,
        _budget: f64,
        _rng: &mut Rng,
    ) -> Boxed<dyn Transversal<Self::Element>> {
        Ok(None)
    }

    /// About the nanoseconds that one point and one label add to an enumeration.
    fn edge_cost(&self, label: &Self::Element) -> f64 {
        self.cost(label) + LOOK_UP_COST
    }

    /// Likewise for a whole orbit of this length.
    fn orbit_cost(&self, label: &Self::Element, length: f64) -> f64 {
        length * self.edge_cost(label)
    }

    /// How much slower than usual memory makes an orbit of this length; `None` if it cannot fit.
    fn slowdown(&self, length: f64) -> Option<f64> {
        // About a fifth of the points wait in the frontier, or else have to be retraced.
        let frontier_fits =
            || length <= ROOMY || runtime::fits(length * (11.0 + 2.0 * self.sample_width() as f64));
        match fitting_slot_bytes(length) {
            Some(8.0) if frontier_fits() => Some(1.0),
            Some(8.0) => Some(4.0),
            // A class is only ever on disk as whole matrices.
            _ if self.sample_width() == self.width() && disk::is_feasible(length, self.width()) => Some(5.0),
            compact => compact.map(|_| 30.0).or(disk::is_feasible(length, self.width()).then_some(200.0)),
        }
    }

    /// An estimate that is close enough to size a table by: within about 3% for a long orbit.
    fn planning_length(root: &Point<Self>, rough: f64, source: &mut Source<Self::Element>) -> f64 {
        if 3.0 * rough <= ROOMY {
            return 1.5 * rough;
        }
        let effort = Effort { most_points: (150.0 * rough.sqrt()) as usize, collisions: 1500 };
        let affordable = runtime::memory_left() / 2 / (16 * root.action.sample_width() + 64);
        let effort = Effort { most_points: effort.most_points.min(affordable), ..effort };
        let estimate = Self::estimate(root, &source.draw_values(effort.elements()), effort);
        if estimate.collisions == 0 { rough.max(estimate.length()) } else { estimate.length() }
    }
}

fn hashed<A: Storable>(request: &Request<A>, rng: &mut Rng) -> Boxed<dyn Numbered<A::Element>> {
    request.generators.iter().for_each(|generator| generator.value.expect_points(request.expected));
    let mut longer = Request { ..*request };
    loop {
        if let Some((directory, team)) = disk::placement(&longer) {
            return Ok(OnDisk::enumerate(&longer, directory, &team, rng)?.map(|orbit| Box::new(orbit) as _));
        }
        match Hashed::enumerate(&longer, rng) {
            // The orbit has outgrown its estimate, and then the memory.
            Err(Error::Memory { .. })
                if runtime::directory().is_some() && longer.expected == request.expected =>
            {
                longer.expected = (runtime::memory_left() as f64 / 8.0).max(2.0 * request.expected);
            }
            outcome => return Ok(outcome?.map(|orbit| Box::new(orbit) as _)),
        }
    }
}

fn read_tree<A: Action>(
    kind: u64,
    reader: &mut Reader,
    (root, identity, generators): Start<A>,
    rng: &mut Rng,
) -> Result<Box<dyn Numbered<A::Element>>> {
    let span = (kind == TREE).then(|| Spanning::read(reader, root, identity, generators)).transpose()?;
    let span = span
        .filter(|span| span.tree.unexpanded().is_empty())
        .ok_or_else(|| damaged("it holds no whole orbit"))?;
    reader.finish()?;
    Ok(match disk::spill_directory(span.len() as f64) {
        Some(directory) => Box::new(OnDisk::over(span, directory)),
        None => Box::new(Hashed::over(span, rng)?),
    })
}

impl MatrixAction {
    fn signable(&self) -> Option<&Conjugation<Matrix>> {
        let Self::Conjugates(conjugation) = self else { return None };
        conjugation
            .subgroup_order()
            .is_none_or(|order| order <= LARGEST_SIGNED_SUBGROUP)
            .then_some(conjugation)
    }
}

impl Enumerable for MatrixAction {
    fn estimate(root: &Point<Self>, elements: &[Matrix], effort: Effort) -> Estimate<Matrix> {
        let Some(conjugation) = root.action.signable() else { return sample(root, elements, effort) };
        let x = root.matrix();
        Signer::new(&x, conjugation.subgroup_order(), elements, 0, &mut runtime::rng(0))
            .sample(&x, elements, effort)
    }

    fn sample_width(&self) -> usize {
        self.signable().map_or(self.width(), |_| 8)
    }

    fn numbered(request: &Request<Self>, rng: &mut Rng) -> Boxed<dyn Numbered<Matrix>> {
        let signable = request.root.action.signable();
        let alone = || request.purpose != Some(Purpose::Orbit) || Team::current().size() == 1;
        let in_memory =
            runtime::directory().is_none() || (alone() && fitting_slot_bytes(request.expected).is_some());
        let Some(conjugation) = signable
            .filter(|_| in_memory && !needs_exact_sets() && request.limit > 2 * SHORTEST_SIGNED_CLASS)
        else {
            return hashed(request, rng);
        };
        if request.expected < SHORTEST_SIGNED_CLASS as f64
            && let Some(orbit) =
                hashed(&Request { limit: 2 * SHORTEST_SIGNED_CLASS, purpose: None, ..*request }, rng)?
        {
            return Ok(Some(orbit));
        }
        match Class::enumerate(request, conjugation, rng)? {
            Found::Class(class) => Ok(Some(class)),
            Found::TooLong => Ok(None),
            Found::Unsuitable => hashed(request, rng),
        }
    }

    fn counted(request: &Request<Self>, budget: f64, rng: &mut Rng) -> Boxed<dyn Transversal<Matrix>> {
        match counted::count(request.root, request.generators, request.expected, budget, rng) {
            Err(Error::Memory { .. }) => Ok(None),
            outcome => Ok(outcome?.map(|orbit| Box::new(orbit) as _)),
        }
    }

    fn read_numbered(
        reader: &mut Reader,
        start: Start<Self>,
        rng: &mut Rng,
    ) -> Result<Box<dyn Numbered<Matrix>>> {
        match (reader.number()?, start.0.action.signable()) {
            (CLASS, Some(conjugation)) => {
                Ok(Box::new(Class::read(reader, conjugation, &start.0.words, start.2, rng)?))
            }
            (kind, _) => read_tree(kind, reader, start, rng),
        }
    }

    fn orbit_cost(&self, label: &Matrix, length: f64) -> f64 {
        let by_edges = length * self.edge_cost(label);
        if self.signable().is_none() {
            return by_edges;
        }
        let whole = length * (self.cost(label) + LOOK_UP_COST);
        let overhead = FEWEST_SAMPLES as f64 * PRODUCTS_PER_SAMPLE * label.product_cost();
        (WHOLE_MATRIX_PENALTY * whole).min(WHOLE_MATRIX_PENALTY * overhead + by_edges)
    }

    fn edge_cost(&self, label: &Matrix) -> f64 {
        match self.signable().filter(|_| !needs_exact_sets()) {
            Some(conjugation) => {
                let generators = conjugation.subgroup_order().map_or(1.0, |order| order as f64 - 1.0);
                (generators / 2.0).max(1.0) * (5.0 * label.vector_cost() + 100.0)
                    + label.product_cost() / 12.0
            }
            None => self.cost(label) + LOOK_UP_COST,
        }
    }
}

impl Enumerable for PermAction {
    fn transversal(request: &Request<Self>, rng: &mut Rng) -> Boxed<dyn Transversal<Word>> {
        let lazy = request.generators.first().filter(|generator| generator.value.is_lazy());
        let (Self::Points, Some(generator)) = (&request.root.action, lazy) else {
            return Ok(hashed(request, rng)?.map(|orbit| orbit as _));
        };
        // Estimates from words can be far off, so a short orbit is always given its chance.
        let dense = DENSE_SHARE * generator.value.degree() as f64;
        let (sparse_limit, expected) = match generator.value.is_on_disk() {
            // Beyond this, the look-ups cost more than multiplying the labels out.
            true => ((dense / 256.0).max(64.0) as u64, 1.0),
            false if request.expected < dense => (dense as u64, request.expected),
            false => ((dense / 64.0) as u64, 1.0),
        };
        let sparse = Request { limit: sparse_limit, expected, ..*request };
        sparse.generators.iter().for_each(|generator| generator.value.expect_points(expected));
        match Hashed::enumerate(&sparse, rng) {
            Ok(Some(orbit)) => return Ok(Some(Box::new(orbit))),
            Ok(None) | Err(Error::Memory { .. }) => {}
            Err(error) => return Err(error),
        }
        let root = request.root.words[0] as u32;
        Ok(Some(Box::new(DepthTree::enumerate(root, request.generators, request.expected.max(dense)))))
    }

    fn slowdown(&self, length: f64) -> Option<f64> {
        (matches!(self, Self::Points)
            || fitting_slot_bytes(length).is_some()
            || disk::is_feasible(length, self.width()))
        .then_some(1.0)
    }
}
