//! Candidates for base points of matrix groups.
//!
//! A point has a short orbit when its stabilizer is large, and a large subgroup holds many of the
//! group's elements. So candidates are what random elements fix: eigenvectors (Murray and O'Brien,
//! 1995), small eigenspaces, and subgroups of prime order. Centralizers of involutions and submodules narrow them down, and
//! whatever the stabilizer of a good candidate fixes is at least as good.

mod prime_order;

use std::collections::BTreeMap;

use rand::Rng as _;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::LABELS;
use super::matrices::MatrixBase;
use super::modules::{fixed_modulo, submodules, thickened};
use super::proposal::{Candidates, Proposal, Stage};
use super::screening::{Reserves, Screen, line_count};
use super::visit::Visit;
use crate::action::on::conjugates::Conjugation;
use crate::action::on::subspaces::OnSubspaces;
use crate::action::{Element, Point, Source};
use crate::chain::Chain;
use crate::field::prime_factors;
use crate::linear::{Matrix, Subspace};
use crate::orbit::LOOK_UP_COST;
use crate::runtime::{self, Rng};

/// More lines of one eigenspace would keep other kinds of candidate waiting.
const LINES_PER_VISIT: f64 = 4.0;
/// Only the smallest are of use, and a uniserial module has as many as its dimension.
const MOST_SUBMODULES: usize = 12;
/// A larger subspace is costlier to move than a conjugate.
const LARGEST_SPACE: usize = 16;
/// If more of a batch have short orbits, these are of one kind.
const MOST_HITS: usize = 3;
/// More than for the whole group, because the best points come from the smallest submodules.
const TRIES_IN_STABILIZER: usize = 5;
/// So many commutators fix little more than a derived subgroup does.
const COMMUTATORS: usize = 4;
/// By this factor the effort grows between two surveys.
const SURVEY_INTERVAL: f64 = 6.0;
/// A centralizer is cheap beside anything that costs so many of them.
const CHEAP_CENTRALIZERS: f64 = 8.0;
/// In a large dimension, so many involutions cost as much as the centralizer of one.
const INVOLUTIONS: usize = 12;

/// What tells kinds of candidates apart, so that conjugate ones are not tried for ever.
#[derive(PartialEq, Eq, Hash)]
enum CandidateKind {
    Lines { order: u64, dimension: usize, module: usize },
    Space { order: u64, dimension: usize, module: usize },
    Power { order: u64, prime: u64, dimension: usize },
    Surveyed { order: u64, prime: u64 },
    Class { prime: u64, rank: usize },
    Centralizer { rank: usize },
}

pub struct MatrixCandidates<'a> {
    strategy: &'a mut MatrixBase,
    generators: Vec<Matrix>,
    /// A candidate is of use if one of these moves it.
    moving: &'a [Matrix],
    pub hints: Vec<Point<Matrix>>,
    involutions: Vec<Matrix>,
    /// Those whose centralizers are due, with the ranks that tell their classes apart.
    unexplored: Vec<(Matrix, usize)>,
    /// For each such rank, what the centralizer fixes.
    centralized: BTreeMap<usize, Vec<Point<Matrix>>>,
    reserves: Reserves,
    /// For each prime and rank. A good class is rarely met, and may lie beyond the horizon when it is.
    classes: BTreeMap<(u64, usize), Point<Matrix>>,
    tried: FxHashMap<CandidateKind, f64>,
    /// The proposals since the horizon last moved, apart from surveys and centralizers.
    step: usize,
    /// The effort at the last survey.
    surveyed_at: Option<f64>,
    /// The proposal in the making, and its cost.
    points: Vec<Point<Matrix>>,
    eliminations: f64,
}

impl<'a> MatrixCandidates<'a> {
    pub fn new(strategy: &'a mut MatrixBase, generators: Vec<Matrix>, moving: &'a [Matrix]) -> Self {
        Self {
            strategy,
            generators,
            moving,
            hints: Vec::new(),
            involutions: Vec::new(),
            unexplored: Vec::new(),
            centralized: BTreeMap::new(),
            reserves: Reserves::default(),
            classes: BTreeMap::new(),
            tried: FxHashMap::default(),
            step: 0,
            surveyed_at: None,
            points: Vec::new(),
            eliminations: 0.0,
        }
    }

    /// The last base point suggests others: a point of its orbit, above all one with a short suborbit, and the lines inside it.
    pub fn take_hints(&mut self, chain: &Chain<Matrix>, rng: &mut Rng) {
        let Some(level) = chain.levels.last() else { return };
        if let Some(subspaces) = level.base.action_as::<OnSubspaces>() {
            let space = Subspace::span(&subspaces.basis(&level.base.words));
            if space.dimension() > 0 {
                self.offer_line(&space.random_vector(rng));
                self.add_submodule(space);
            }
        }
        if let Some(conjugation) = level.base.action_as::<Conjugation<Matrix>>() {
            let difference = conjugation.element(&level.base.words).minus_identity();
            self.add_submodule(self.strategy.whole.kernel(&difference));
            self.add_submodule(Subspace::span(&difference));
        } else {
            let path = level.rough_path(rng);
            let labels = path.iter().map(|&label| &level.orbit.label(label).value);
            self.points.push(labels.fold(level.base.clone(), |point, label| point.image(label)));
        }
        let short = level
            .orbit
            .suborbits()
            .iter()
            .filter(|(_, length)| *length > 1)
            .min_by_key(|(_, length)| *length);
        self.points.extend(short.map(|(point, _)| point.clone()));
        self.hints = std::mem::take(&mut self.points);
    }

    fn add_submodule(&mut self, submodule: Subspace) {
        let known = &mut self.strategy.submodules;
        if submodule.is_proper() && !known.contains(&submodule) {
            known.push(submodule);
            known.sort_by_key(Subspace::dimension);
        }
    }

    fn is_moved(&self, point: &Point<Matrix>) -> bool {
        self.moving.iter().any(|x| !point.is_fixed_by(x))
    }

    /// The line of `vector`; or the vector itself, if that is the same or the line does not move.
    pub fn line_point(&self, vector: &Matrix) -> Point<Matrix> {
        if vector.field().order() == 2u8.into() {
            return Point::vectors(vector);
        }
        let line = Point::subspace(&Subspace::span_over_extension(vector));
        if self.strategy.projective || self.is_moved(&line) { line } else { Point::vectors(vector) }
    }

    fn offer_line(&mut self, vector: &Matrix) {
        self.points.push(self.line_point(vector));
    }

    fn offer_space(&mut self, space: &Subspace, rng: &mut Rng) {
        if space.dimension() == space.basis().field().degree() {
            self.offer_line(&space.random_vector(rng));
        } else if space.is_proper() {
            self.points.push(Point::subspace(space));
        }
    }

    /// Adds `count` to the tries of a kind if they are still below `enough`, and says whether they were.
    fn try_kind(&mut self, kind: CandidateKind, count: f64, enough: f64) -> bool {
        let tries = self.tried.entry(kind).or_default();
        let wanted = *tries < enough;
        *tries += if wanted { count } else { 0.0 };
        wanted
    }

    /// A point that is sure to move: only scalars fix the lines of a frame.
    fn offer_frame_point(&mut self) {
        let basis = self.strategy.whole.basis().clone();
        let units = (0..basis.rows()).step_by(basis.field().degree()).map(|i| basis.row(i));
        let frame = units.clone().chain(units.skip(1).map(|unit| unit.add(&basis.row(0))));
        let moved = frame.map(|vector| self.line_point(&vector)).find(|point| self.is_moved(point));
        self.points.extend(moved);
    }

    /// Candidates from the bottom of the group's own module.
    fn offer_structure(&mut self, rng: &mut Rng) {
        let generators = self.generators.clone();
        let fixed = self.strategy.whole.fixed_by(&generators);
        self.eliminations += 2.0;
        if fixed.is_proper() {
            let above = fixed_modulo(&generators, &fixed);
            self.eliminations += 2.0 * generators.len() as f64;
            for _ in 0..if above == fixed { 0 } else { 2 } {
                let vector = above.random_vector(rng);
                self.offer_line(&vector);
                self.offer_space(&thickened(&generators, &vector, rng), rng);
            }
            self.add_submodule(fixed);
        }
    }

    fn find_submodules(&mut self, rng: &mut Rng) {
        // Each finds a submodule more often than not, if there is one.
        const TRIES: usize = 3;
        self.eliminations += 5.0 * TRIES as f64;
        let (generators, whole) = (self.generators.clone(), self.strategy.whole.clone());
        submodules(&generators, &whole, TRIES, rng)
            .into_iter()
            .for_each(|submodule| self.add_submodule(submodule));
        // The sum of the submodules with a trivial action says all that each of them does.
        let fixed = whole.fixed_by(&generators);
        self.strategy.submodules.retain(|submodule| *submodule == fixed || fixed.sum(submodule) != fixed);
        self.strategy.submodules.truncate(MOST_SUBMODULES);
        for submodule in
            self.strategy.submodules.clone().iter().filter(|&submodule| *submodule != fixed).take(3)
        {
            self.offer_line(&submodule.random_vector(rng));
        }
    }

    /// The eigenspaces of `count` random elements, or dihedral groups. They are kept in reserve too.
    fn visit(&mut self, count: usize, source: &mut Source<Matrix>, rng: &mut Rng) -> Vec<Visit> {
        let mut plan = || {
            let known = &self.strategy.submodules;
            let module =
                known.get(rng.random_range(0..=known.len()).min(rng.random_range(0..=2 * known.len())));
            let involution = self.involutions.choose(rng).filter(|_| rng.random());
            (source.draw().value, involution, module.unwrap_or(&self.strategy.whole), runtime::fork(rng))
        };
        let plans: Vec<_> = (0..count).map(|_| plan()).collect();
        let cost = 4.0 * count as f64 * self.generators[0].elimination_cost();
        let visits = runtime::map_costing(count, cost, |i| {
            Visit::new(&plans[i].0, plans[i].1, plans[i].2, &mut plans[i].3.clone())
        });
        for visit in &visits {
            self.eliminations +=
                1.0 + visit.spaces.len() as f64 + visit.factoring_cost() / visit.element.elimination_cost();
            visit.spaces.iter().for_each(|space| self.reserves.add(visit.order, space));
        }
        visits
    }

    /// Candidates that the elements of `visits` fix.
    fn offer_visited(&mut self, visits: &[Visit], affordable: f64, rng: &mut Rng) {
        for visit in visits {
            for space in &visit.spaces {
                self.offer_within(space, visit.order, visit.module, affordable, rng);
            }
            let (order, dimension) = (visit.order, visit.spaces.first().map_or(0, Subspace::dimension));
            for prime in prime_factors(order) {
                if self.try_kind(CandidateKind::Power { order, prime, dimension }, 1.0, 1.0) {
                    self.offer_prime_order(&visit.element.pow(&(order / prime).into()), prime, rng);
                }
            }
        }
    }

    fn offer_within(&mut self, space: &Subspace, order: u64, module: usize, affordable: f64, rng: &mut Rng) {
        let (field, dimension) = (space.basis().field().clone(), space.dimension());
        let lines = line_count(space);
        // A space with more lines than can be tried gets a small sample, and its turn when the horizon has grown.
        let (count, enough) = if lines <= affordable {
            (lines.min(LINES_PER_VISIT), 3.0 * lines)
        } else {
            (1.0, 1.0 + affordable / 64.0)
        };
        if self.try_kind(CandidateKind::Lines { order, dimension, module }, count, enough) {
            for _ in 0..count as usize {
                self.offer_line(&space.random_vector(rng));
            }
            // Modulo a submodule, the orbit can only be shorter.
            if let Some(submodule) = self.strategy.submodules.choose(rng).filter(|_| rng.random_ratio(1, 4)) {
                let coset = submodule.sum(&Subspace::span_over_extension(&space.random_vector(rng)));
                self.offer_space(&coset, rng);
            }
        }
        if lines > 1.0
            && dimension <= LARGEST_SPACE * field.degree()
            && self.try_kind(CandidateKind::Space { order, dimension, module }, 1.0, 1.0)
        {
            self.offer_space(space, rng);
        }
    }

    fn proposal(&mut self) -> Proposal<Matrix> {
        let cost = std::mem::take(&mut self.eliminations) * self.generators[0].elimination_cost();
        Proposal { points: std::mem::take(&mut self.points), cost, is_select: false }
    }

    /// Lines that `elements` fix. Returns the space that they come from.
    fn offer_fixed_lines(&mut self, elements: &[Matrix], rng: &mut Rng) -> Subspace {
        self.eliminations += 2.0;
        let mut fixed = self.strategy.whole.fixed_by(elements);
        // The elements may multiply a vector by scalars, but their commutators do not.
        if fixed.dimension() == 0
            && !elements[0].is_very_costly()
            && fixed.basis().field().order() > 2u8.into()
        {
            let commutator = |pair: &[Matrix]| pair[1].mul(&pair[0]).inverse().times(pair);
            let commutators = Vec::from_iter(elements.windows(2).take(COMMUTATORS).map(commutator));
            self.eliminations += 1.0 + commutators.len() as f64;
            fixed = self.strategy.whole.fixed_by(&commutators);
        }
        if fixed.is_proper() {
            let lines = (2 * fixed.dimension().div_ceil(fixed.basis().field().degree()) - 1).min(4);
            (0..lines).for_each(|_| self.offer_line(&fixed.random_vector(rng)));
        }
        fixed
    }

    /// The smallest submodules for `elements`, of which `fixed` is one.
    fn offer_submodules(&mut self, elements: &[Matrix], fixed: Subspace, rng: &mut Rng) {
        self.eliminations += 5.0 * TRIES_IN_STABILIZER as f64;
        let mut found = submodules(elements, &self.strategy.whole, TRIES_IN_STABILIZER, rng);
        found.extend((fixed.dimension() > fixed.basis().field().degree()).then_some(fixed));
        found.sort_by_key(Subspace::dimension);
        found.dedup();
        found.iter().filter(|space| space.is_proper()).take(4).for_each(|space| self.offer_space(space, rng));
    }
}

impl Candidates<Matrix> for MatrixCandidates<'_> {
    fn propose(&mut self, stage: Stage, source: &mut Source<Matrix>, rng: &mut Rng) -> Proposal<Matrix> {
        let model = self.generators[0].clone();
        if stage.round == 0 {
            // A centralizer now and then falls short, so it gets further tries once those are cheap.
            let is_cheap =
                stage.effort > CHEAP_CENTRALIZERS * self.centralizer_cost() || model.is_very_costly();
            self.tried.retain(|kind, _| {
                matches!(kind, CandidateKind::Centralizer { .. }) && (!is_cheap || rng.random())
            });
            self.step = 0;
            let select = self
                .best_class()
                .map(|key| &self.classes[&key])
                .into_iter()
                .chain(self.centralized.values().flatten());
            self.points = self.hints.iter().chain(select).cloned().collect();
            let is_select = self.points.len() > self.hints.len();
            self.offer_frame_point();
            return Proposal { is_select, ..self.proposal() };
        }
        if self.affords_centralizers(stage.effort) {
            if self
                .surveyed_at
                .is_none_or(|then| stage.effort > SURVEY_INTERVAL * then && self.unexplored.is_empty())
            {
                self.surveyed_at = Some(stage.effort);
                self.survey_powers(source, rng);
                return self.proposal();
            } else if let Some(involution) = self.unexplored.pop() {
                return self.propose_by_centralizer(involution, source, rng);
            }
        }
        self.step += 1;
        match self.step {
            1 => self.offer_structure(rng),
            // Several of these cost as much as any other step.
            step if step % 8 != 3 && model.is_very_costly() => {
                let cost = 9.0 * INVOLUTIONS as f64 * model.product_cost();
                let Some(involution) = self.promising_involution(source, rng) else {
                    return Proposal { cost, ..self.proposal() };
                };
                return self.propose_by_centralizer(involution, source, rng);
            }
            3 => self.find_submodules(rng),
            // Later visits come several at a time, which gives the threads something to share.
            step => {
                let visits = self.visit((step / 2).clamp(1, 8), source, rng);
                self.offer_visited(&visits, stage.affordable, rng);
            }
        }
        self.proposal()
    }

    fn long_shots(
        &mut self,
        horizon: f64,
        random: &[Matrix],
        source: &mut Source<Matrix>,
        rng: &mut Rng,
    ) -> Option<Proposal<Matrix>> {
        let model = random.first().filter(|model| !model.is_very_costly())?;
        let line_cost = LABELS * (model.field().degree() as f64 * model.vector_cost() + LOOK_UP_COST);
        let doublings = (4.0 * (horizon / line_cost).sqrt()).log2().max(1.0) as usize;
        self.visit(2, source, rng);
        let mut cost = self.proposal().cost;
        let Some((space, count)) = self.reserves.next_batch(doublings) else {
            return Some(Proposal { cost, ..self.proposal() });
        };
        let mut screen =
            Screen::new(&space, &Vec::from_iter(random.choose_multiple(rng, doublings).cloned()), rng);
        let vectors = screen.colliding_lines(count, rng);
        cost += screen.cost;
        let points = vectors.iter().take(MOST_HITS).map(|vector| self.line_point(vector)).collect();
        Some(Proposal { points, cost, is_select: false })
    }

    /// The centralizer of an involution from a new class, which is the best source by far.
    fn has_lead(&self, effort: f64, cost: f64) -> bool {
        let is_new = |&(_, rank): &(Matrix, usize)| !self.centralized.contains_key(&rank);
        self.affords_centralizers(effort)
            && cost > CHEAP_CENTRALIZERS * self.centralizer_cost()
            && (self.surveyed_at.is_none() || self.unexplored.iter().any(is_new))
    }

    fn improve(&mut self, stabilizer: &[Matrix], rng: &mut Rng) -> Proposal<Matrix> {
        let fixed = self.offer_fixed_lines(stabilizer, rng);
        self.offer_submodules(stabilizer, fixed, rng);
        self.proposal()
    }

    fn budget(&self) -> f64 {
        self.strategy.budget
    }

    fn improvement_cost(&self) -> f64 {
        30.0 * self.generators[0].elimination_cost()
    }
}
