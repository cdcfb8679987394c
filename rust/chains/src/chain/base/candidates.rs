//! Candidates for base points of matrix groups.
//!
//! A point has a short orbit when its stabilizer is large, and a large subgroup holds many of the
//! group's elements. So candidates are what random elements fix: eigenvectors (Murray and O'Brien,
//! 1995), small eigenspaces, and subgroups of prime order. Centralizers of involutions and submodules narrow them down, and
//! whatever the stabilizer of a good candidate fixes is at least as good.

use std::collections::BTreeMap;

use rand::Rng as _;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::centralizers::{self, centralizing, random_involution};
use super::matrices::MatrixBase;
use super::modules::{fixed_modulo, submodules, thickened};
use super::search::{Candidates, Proposal, Stage};
use super::visit::Visit;
use crate::action::on::conjugates::Conjugation;
use crate::action::on::subspaces::OnSubspaces;
use crate::action::{Element, Point, Source};
use crate::chain::Chain;
use crate::field::prime_factors;
use crate::linear::{Matrix, Subspace};
use crate::runtime::{self, Rng};

/// More lines of one eigenspace would keep other kinds of candidate waiting.
const LINES_PER_VISIT: f64 = 4.0;
/// Only the smallest are of use, and a uniserial module has as many as its dimension.
const MOST_SUBMODULES: usize = 12;
/// A larger subspace is costlier to move than a conjugate.
const LARGEST_SPACE: usize = 16;
/// The lines in one batch of long shots, and in the largest eigenspace that they come from.
const LONG_SHOTS: usize = 16;
const MOST_LINES_FOR_LONG_SHOTS: f64 = 1e5;
/// More than for the whole group, because the best points come from the smallest submodules.
const TRIES_IN_STABILIZER: usize = 5;
/// In a large dimension, so many involutions cost as much as the centralizer of one.
const INVOLUTIONS: usize = 12;

/// What tells kinds of candidates apart, so that conjugate ones are not tried for ever.
#[derive(PartialEq, Eq, Hash)]
enum CandidateKind {
    Lines { order: u64, dimension: usize, module: usize },
    Space { order: u64, dimension: usize, module: usize },
    Power { order: u64, prime: u64, dimension: usize },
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
    /// By order and dimension, an eigenspace whose lines are not all tried, and the number of those plus its long shots.
    reserves: BTreeMap<(u64, usize), (Subspace, f64)>,
    /// For each prime and rank. A good class is rarely met, and may lie beyond the horizon when it is.
    classes: BTreeMap<(u64, usize), Point<Matrix>>,
    tried: FxHashMap<CandidateKind, f64>,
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
            reserves: BTreeMap::new(),
            classes: BTreeMap::new(),
            tried: FxHashMap::default(),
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

    /// Candidates that `count` random elements, or dihedral groups, fix.
    fn visit(&mut self, count: usize, affordable: f64, source: &mut Source<Matrix>, rng: &mut Rng) {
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
        for visit in visits {
            self.eliminations +=
                1.0 + visit.spaces.len() as f64 + visit.factoring_cost() / visit.element.elimination_cost();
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
        let lines =
            ((dimension - dimension.min(field.degree())) as f64 * field.bits_per_digit() + 1.0).exp2() - 1.0;
        if (2.0..MOST_LINES_FOR_LONG_SHOTS).contains(&lines) {
            self.reserves.entry((order, dimension)).or_insert_with(|| (space.clone(), lines));
        }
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

    fn offer_prime_order(&mut self, x: &Matrix, prime: u64, rng: &mut Rng) {
        let difference = x.minus_identity();
        let image = Subspace::span(&difference);
        self.eliminations += 1.0;
        let rank = image.dimension();
        if rank == 0 || !self.try_kind(CandidateKind::Class { prime, rank }, 1.0, 1.0) {
            return;
        }
        if prime == 2 {
            self.involutions.push(x.clone());
            self.unexplored.retain(|&(_, known)| known != rank);
            self.unexplored.push((x.clone(), rank));
        }
        self.offer_line(&image.random_vector(rng));
        // The powers of a nilpotent difference have ever smaller images.
        let is_unipotent = x.field().characteristic() == prime.into();
        let deeper = |space: &Subspace| {
            Some(Subspace::span(&space.basis().mul(&difference)))
                .filter(|next| (1..space.dimension()).contains(&next.dimension()))
        };
        let deepest =
            std::iter::successors((is_unipotent && prime > 2).then(|| deeper(&image)).flatten(), deeper)
                .take(prime as usize)
                .last();
        if let Some(space) = deepest.filter(|space| space.dimension() <= LARGEST_SPACE * x.field().degree()) {
            self.offer_space(&space, rng);
        }
        let smaller = if 2 * rank <= x.rows() { image } else { self.strategy.whole.kernel(&difference) };
        if smaller.dimension() <= LARGEST_SPACE * x.field().degree() {
            self.offer_space(&smaller, rng);
        } else if prime <= 5
            && !self.strategy.in_section
            && !x.is_costly()
            && x.pow(&prime.into()).is_identity()
        {
            let class = Point::conjugate(x, Some(prime));
            self.classes.insert((prime, rank), class.clone());
            self.points.push(class);
        }
    }

    fn proposal(&mut self) -> Proposal<Matrix> {
        let cost = std::mem::take(&mut self.eliminations) * self.generators[0].elimination_cost();
        Proposal { points: std::mem::take(&mut self.points), cost, is_select: false }
    }

    /// The vectors that `elements` fix, and their smallest submodules.
    fn offer_fixed(&mut self, elements: &[Matrix], tries: usize, rng: &mut Rng) {
        self.eliminations += 5.0 * tries as f64;
        let fixed = self.strategy.whole.fixed_by(elements);
        if fixed.is_proper() {
            let lines = (2 * fixed.dimension().div_ceil(fixed.basis().field().degree()) - 1).min(4);
            (0..lines).for_each(|_| self.offer_line(&fixed.random_vector(rng)));
        }
        let mut found = submodules(elements, &self.strategy.whole, tries, rng);
        found.extend((tries > 0 && fixed.dimension() > fixed.basis().field().degree()).then_some(fixed));
        found.sort_by_key(Subspace::dimension);
        found.dedup();
        found.iter().filter(|space| space.is_proper()).take(4).for_each(|space| self.offer_space(space, rng));
    }

    /// Among some random involutions of untried classes, one with the largest eigenspace, and its rank.
    /// That tends to have the largest centralizer.
    fn promising_involution(
        &mut self,
        source: &mut Source<Matrix>,
        rng: &mut Rng,
    ) -> Option<(Matrix, usize)> {
        let ranked = (0..INVOLUTIONS).filter_map(|_| {
            let t = random_involution(source, rng).filter(|t| !t.is_scalar())?;
            let rank = Subspace::span(&t.minus_identity()).dimension();
            Some((t, rank))
        });
        ranked
            .filter(|&(_, rank)| !self.tried.contains_key(&CandidateKind::Centralizer { rank }))
            .min_by_key(|(t, rank)| (t.rows() - rank).min(*rank))
    }

    /// What the centralizer of an involution fixes, unless its class has been tried.
    fn propose_by_centralizer(
        &mut self,
        (t, rank): (Matrix, usize),
        source: &mut Source<Matrix>,
        rng: &mut Rng,
    ) -> Proposal<Matrix> {
        let mut products = 12.0;
        if self.try_kind(CandidateKind::Centralizer { rank }, 1.0, 1.0) {
            let elements = [centralizing(&t, source, rng), vec![t.clone()]].concat();
            products += centralizers::PRODUCTS;
            self.offer_fixed(&elements, if t.is_very_costly() { 0 } else { TRIES_IN_STABILIZER }, rng);
            self.points
                .retain(|point| point.words.len() <= LARGEST_SPACE / 2 * t.field().degree() * t.stride());
            if !t.is_very_costly() {
                self.centralized.insert(rank, self.points.clone());
            }
        }
        let proposal = self.proposal();
        Proposal { cost: proposal.cost + products * t.product_cost(), is_select: true, ..proposal }
    }
}

impl Candidates<Matrix> for MatrixCandidates<'_> {
    fn propose(&mut self, stage: Stage, source: &mut Source<Matrix>, rng: &mut Rng) -> Proposal<Matrix> {
        let model = self.generators[0].clone();
        let price = centralizers::PRODUCTS * model.product_cost() + self.improvement_cost();
        match stage.round {
            0 => {
                self.tried
                    .retain(|kind, _| matches!(kind, CandidateKind::Centralizer { .. }) && rng.random());
                self.reserves.clear();
                let select = self.classes.values().chain(self.centralized.values().flatten());
                self.points = self.hints.iter().chain(select).cloned().collect();
                let is_select = self.points.len() > self.hints.len();
                self.offer_frame_point();
                return Proposal { is_select, ..self.proposal() };
            }
            1 => self.offer_structure(rng),
            // Several of these cost as much as any other round.
            round if round % 8 != 3 && model.is_very_costly() => {
                let cost = 9.0 * INVOLUTIONS as f64 * model.product_cost();
                let Some(involution) = self.promising_involution(source, rng) else {
                    return Proposal { cost, ..self.proposal() };
                };
                return self.propose_by_centralizer(involution, source, rng);
            }
            3 => self.find_submodules(rng),
            round => match self.unexplored.pop_if(|_| stage.effort > 2.0 * price) {
                Some(involution) => return self.propose_by_centralizer(involution, source, rng),
                // Later visits come several at a time, which gives the threads something to share.
                None => self.visit((round / 2).clamp(1, 8), stage.affordable, source, rng),
            },
        }
        self.proposal()
    }

    fn long_shots(&mut self, rng: &mut Rng) -> Vec<Point<Matrix>> {
        let Some((space, used)) = self.reserves.values_mut().min_by(|a, b| a.1.total_cmp(&b.1)) else {
            return Vec::new();
        };
        *used += LONG_SHOTS as f64;
        let vectors = Vec::from_iter((0..LONG_SHOTS).map(|_| space.random_vector(rng)));
        vectors.iter().map(|vector| self.line_point(vector)).collect()
    }

    fn improve(&mut self, stabilizer: &[Matrix], rng: &mut Rng) -> Proposal<Matrix> {
        self.offer_fixed(stabilizer, TRIES_IN_STABILIZER, rng);
        self.proposal()
    }

    fn budget(&self) -> f64 {
        self.strategy.budget
    }

    fn improvement_cost(&self) -> f64 {
        30.0 * self.generators[0].elimination_cost()
    }
}
