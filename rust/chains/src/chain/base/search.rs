//! The search for a short orbit among the candidates that are proposed.
//!
//! Candidates are ranked by counting collisions. The horizon, the cost of the costliest orbit that
//! sampling can see, grows with the effort spent; the search ends when that effort is a fair share
//! of what the best orbit would cost. Effort is counted in a fixed model, not by the clock, so the
//! outcome depends on the seed alone.

mod counting;

use rand::seq::SliceRandom;

use super::proposal::{Candidates, Proposal, Stage};
use super::{Choice, LABELS, WORTH_COUNTING};
use crate::action::{Element, Point, Source, Traced};
use crate::orbit::{Effort, Enumerable, Estimate, too_long};
use crate::runtime::{self, Certainty, Count, Error, Result, Rng};

/// Beyond this cost, in nanoseconds, an orbit strains memory too, and patience is doubled.
const COSTLY: f64 = 2e10;
/// Likewise beyond this length, where each look-up misses the cache, if the orbit is too short to be counted.
const BEYOND_CACHE: f64 = 5e5;
/// Half a minute; a better orbit is unlikely to turn up later.
const MOST_EFFORT: f64 = 3e10;
/// Where products are costly, both limits are worth at least so many.
const FEWEST_PRODUCTS: f64 = 6000.0;
/// The effort after which a group with no orbit in reach is refused.
const EFFORT_BEFORE_REFUSAL: f64 = 2e10;
/// When few points are the goal, the search is worth this many products more.
const EXTRA_PRODUCTS: f64 = 20_000.0;
/// An orbit of this cost is measured again, more closely, before it becomes the best; unless that takes more than
/// this share of the effort so far.
const WORTH_A_SECOND_LOOK: f64 = 2e6;
const SECOND_LOOK_SHARE: f64 = 0.5;
/// Sampling an orbit costs the square root of enumerating it, so the horizon can run ahead of the effort.
const HORIZON_PER_EFFORT: f64 = 8.0;
/// Long shots are looked at within these shares of the horizon, and each gets this share of the effort. Were all looks
/// as far as the horizon, the candidates would grow with the square root of the effort, and a rare one take very long.
const NEAR_HORIZONS: [f64; 2] = [1.0 / 8.0, 1.0 / 128.0];
const LONG_SHOT_SHARE: f64 = 1.0 / 5.0;
/// Select candidates are sampled for this share of the effort so far, all together.
const SELECT_SHARE: f64 = 1.0 / 3.0;
/// A millisecond, below which any orbit will do.
const FIRST_HORIZON: f64 = 1e6;
/// With fewer collisions than this an estimate means too little.
const FEWEST_COLLISIONS: u64 = 2;
/// With so many it needs no second look.
const SURE_COLLISIONS: u64 = 36;

/// What is looked for: a point that one of `moving` moves.
pub struct Goal<'a, E> {
    pub moving: &'a [E],
    /// Whether few points matter more than a quick enumeration, and are worth a longer search.
    pub fewest_points: bool,
    /// Generators of the whole group, if the orbit may be counted instead of enumerated.
    pub count_under: Option<&'a [Traced<E>]>,
    pub wanted: Certainty,
}

struct Measured<E: Enumerable> {
    point: Point<E>,
    estimate: Estimate<E>,
    /// Of enumerating the orbit; infinite if it does not fit.
    cost: f64,
}

struct Search<'a, E: Enumerable> {
    goal: Goal<'a, E>,
    source: Source<E>,
    random: Vec<E>,
    best: Option<Measured<E>>,
    /// The shortest orbit among those that gave too few collisions or do not fit.
    shortest_miss: Option<Measured<E>>,
    horizon: f64,
    reach: f64,
    patience: f64,
    budget: f64,
    effort: f64,
    /// The part of that which went to each of the [`NEAR_HORIZONS`].
    long_shot_efforts: [f64; 2],
    candidates: u64,
    /// What enumerating the last orbit that could not be counted would cost.
    uncountable: f64,
    /// The last point that was about to be counted, and about how many suborbits its orbit has.
    ranked: Option<(Vec<u64>, f64)>,
}

pub fn search<E: Enumerable, C: Candidates<E>>(
    candidates: &mut C,
    goal: Goal<E>,
    source: Source<E>,
    rng: &mut Rng,
) -> Result<Choice<E>> {
    let mut search = Search {
        goal,
        source,
        random: Vec::new(),
        best: None,
        shortest_miss: None,
        horizon: FIRST_HORIZON.max(candidates.good_enough()),
        reach: candidates.reach(),
        patience: candidates.patience(),
        budget: candidates.budget(),
        effort: 0.0,
        long_shot_efforts: [0.0; 2],
        candidates: 0,
        uncountable: f64::INFINITY,
        ranked: None,
    };
    let (mut round, mut improving, mut before_best) = (0, 0.0, 0);
    let has_lead = |search: &Search<E>, candidates: &C| {
        candidates.has_lead(search.effort, search.best_cost().min(search.budget))
    };
    while (!search.is_over() || has_lead(&search, candidates))
        && search.best_cost() > candidates.good_enough()
    {
        if search.effort > search.horizon && !has_lead(&search, candidates) {
            (search.horizon, round) = (search.effort * HORIZON_PER_EFFORT, 0);
            (search.random, search.shortest_miss) =
                (Vec::new(), search.shortest_miss.filter(|miss| miss.estimate.collisions > 0));
        }
        runtime::progress("searching for a short orbit", search.candidates, None);
        let stage = Stage { round, affordable: search.horizon.sqrt() / 64.0, effort: search.effort };
        let proposal = candidates.propose(stage, &mut search.source, rng);
        let mut pending = search.measure(proposal, search.horizon);
        if !has_lead(&search, candidates) {
            pending.extend(search.try_long_shots(candidates, rng));
        }
        round += 1;
        while let Some(promising) = pending.pop() {
            let worthwhile =
                search.best_cost() > 4.0 * candidates.improvement_cost() && improving < search.effort / 2.0;
            if worthwhile && !search.is_over() {
                let (before, best) = (search.effort, search.best_cost());
                let proposal = candidates.improve(&Vec::from_iter(promising.stabilizer_elements()), rng);
                // In their old order, they would repeat the collisions that these points come from.
                search.random.shuffle(rng);
                let found = search.measure(proposal, search.horizon);
                pending.extend(found.into_iter().last().filter(|_| search.best_cost() < 0.7 * best));
                improving += search.effort - before;
            }
        }
        if let Some(choice) = search.try_counting(rng)? {
            return Ok(choice);
        }
        match &search.best {
            Some(best) if candidates.settles(best.estimate.length(), search.candidates - before_best) => {
                break;
            }
            Some(_) => {}
            None => before_best = search.candidates,
        }
    }
    search.count_class(rng)?.map_or_else(|| search.conclude(rng), Ok)
}

impl<E: Enumerable> Search<'_, E> {
    fn best_cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    fn is_over(&self) -> bool {
        // A level has costs of its own, which no shorter orbit would save.
        let overhead = if self.goal.fewest_points {
            -EXTRA_PRODUCTS * self.goal.moving[0].product_cost().min(1e4)
        } else {
            10.0 * self.goal.moving[0].product_cost().min(1e4)
        };
        let misses_cache =
            |best: &Measured<E>| best.estimate.length() > BEYOND_CACHE && best.cost < WORTH_COUNTING;
        let is_understated = self.goal.count_under.is_some() && self.best.as_ref().is_some_and(misses_cache);
        let patience =
            if self.best_cost() > COSTLY || is_understated { 2.0 * self.patience } else { self.patience };
        let limit = if self.best.is_some() { MOST_EFFORT } else { EFFORT_BEFORE_REFUSAL };
        self.effort + overhead
            >= (patience * self.best_cost().min(self.budget))
                .min(limit.max(FEWEST_PRODUCTS * self.goal.moving[0].product_cost().min(2e7)))
    }

    /// Gives long shots their share of the effort. Returns those that are nearly the best.
    fn try_long_shots(&mut self, candidates: &mut impl Candidates<E>, rng: &mut Rng) -> Vec<Estimate<E>> {
        let mut promising = Vec::new();
        for (scale, share) in NEAR_HORIZONS.into_iter().enumerate() {
            let horizon = share * self.horizon.min(self.reach * self.best_cost());
            while horizon > FIRST_HORIZON / 4.0
                && self.long_shot_efforts[scale] < LONG_SHOT_SHARE * self.effort
                && promising.is_empty()
            {
                let (Some(proposal), before) =
                    (candidates.long_shots(horizon, &self.random, &mut self.source, rng), self.effort)
                else {
                    break;
                };
                promising = self.measure(proposal, self.horizon);
                self.long_shot_efforts[scale] += self.effort - before;
            }
        }
        promising
    }

    fn point_cost(&self, point: &Point<E>) -> f64 {
        let cost = E::edge_cost(point, &self.goal.moving[0], self.goal.wanted);
        LABELS * if self.goal.fewest_points { 100.0 * (cost / 100.0).powf(0.2) } else { cost }
    }

    fn orbit_cost(&self, point: &Point<E>, length: f64) -> f64 {
        match self.goal.fewest_points {
            true => length * self.point_cost(point),
            false => LABELS * E::orbit_cost(point, &self.goal.moving[0], length, self.goal.wanted),
        }
    }

    /// Estimates the candidates. Returns those that are nearly the best, the best one last.
    fn measure(&mut self, proposal: Proposal<E>, horizon: f64) -> Vec<Estimate<E>> {
        let mut points = proposal.points;
        // Counted even for no candidate, so that the search always ends.
        self.effort += proposal.cost + 1000.0;
        points.retain(|point| self.goal.moving.iter().any(|x| !point.is_fixed_by(x)));
        let is_best = |point: &Point<E>| {
            self.best
                .as_ref()
                .is_some_and(|best| best.point.is_like(point) && best.point.words == point.words)
        };
        points.retain(|point| !is_best(point));
        self.candidates += points.len() as u64;
        // Select candidates are sampled for at least as long as they took to make.
        let deserved = match proposal.is_select {
            true => (proposal.cost.max(SELECT_SHARE * self.effort) / points.len().max(1) as f64).powi(2),
            false => 0.0,
        };
        let farthest = self.reach * self.best_cost();
        let horizons = Vec::from_iter(
            points.iter().map(|point| horizon.max(deserved / self.point_cost(point)).min(farthest)),
        );
        let room = if horizons.iter().any(|&horizon| horizon > 1e8) {
            runtime::memory_left() / 4 / runtime::threads().next_multiple_of(8) * 4
        } else {
            usize::MAX
        };
        let effort = |(point, horizon): (&Point<E>, f64)| {
            let most_points = (4.0 * (horizon / self.point_cost(point)).sqrt()) as usize;
            Effort {
                most_points: most_points.min(room / (16 * E::sample_width(point) + 128)).max(4),
                collisions: 8,
            }
        };
        let efforts: Vec<Effort> = points.iter().zip(horizons).map(effort).collect();
        let missing =
            efforts.iter().map(Effort::elements).max().unwrap_or(0).saturating_sub(self.random.len());
        self.random.extend(self.source.draw_values(missing));
        self.effort += 2.5
            * missing as f64
            * if self.goal.moving[0].policy().draws_by_walking {
                100.0
            } else {
                self.goal.moving[0].product_cost()
            };
        let work = points
            .iter()
            .zip(&efforts)
            .map(|(point, effort)| effort.most_points as f64 * self.point_cost(point) / 4.0)
            .sum();
        let estimates =
            runtime::map_costing(points.len(), work, |i| E::estimate(&points[i], &self.random, efforts[i]));
        let mut promising = Vec::new();
        for (point, mut estimate) in points.into_iter().zip(estimates) {
            self.effort += estimate.cost;
            let cost = self.orbit_cost(&point, estimate.length());
            let second_look = 6.0 * estimate.length().sqrt() * self.point_cost(&point);
            if estimate.collisions >= FEWEST_COLLISIONS
                && (WORTH_A_SECOND_LOOK..self.best_cost()).contains(&cost)
                && second_look < SECOND_LOOK_SHARE * self.effort
            {
                let most_points = ((24.0 * estimate.length().sqrt()) as usize)
                    .min(room / (16 * E::sample_width(&point) + 128));
                let effort = Effort { most_points, collisions: SURE_COLLISIONS };
                estimate = E::estimate(&point, &self.source.draw_values(effort.elements()), effort);
                self.effort += estimate.cost;
            }
            let (length, seen) = (estimate.length(), estimate.collisions >= FEWEST_COLLISIONS);
            let full_cost = self.orbit_cost(&point, length) * self.share_if_counted(&point, length);
            if seen && full_cost < 4.0 * self.best_cost() {
                promising.push((full_cost, estimate.clone()));
            }
            // Few collisions may be luck, and the luckiest of many candidates would win.
            let margin = 1.0 + 2.0 / (estimate.collisions as f64).sqrt();
            let slowdown = if seen { E::slowdown(&point, length, self.goal.wanted) } else { None };
            let measured = Measured {
                point,
                estimate,
                cost: slowdown.map_or(f64::INFINITY, |slowdown| slowdown * margin * full_cost),
            };
            if measured.cost < self.best_cost() {
                if measured.cost > 1e8 {
                    runtime::note(|| {
                        format!(
                            "found an orbit of about {} {}",
                            Count(length),
                            measured.point.action.describe()
                        )
                    });
                }
                self.best = Some(measured);
            } else if slowdown.is_none()
                && self
                    .shortest_miss
                    .as_ref()
                    .is_none_or(|miss| is_more_telling(&measured.estimate, &miss.estimate))
            {
                self.shortest_miss = Some(measured);
            }
        }
        promising.sort_by(|a, b| b.0.total_cmp(&a.0));
        promising.into_iter().map(|(_, estimate)| estimate).collect()
    }

    fn conclude(mut self, rng: &mut Rng) -> Result<Choice<E>> {
        if let Some(best) = self.best {
            let expected = E::planning_length(&best.point, best.estimate.length(), &mut self.source);
            // The closer estimate may show that the orbit is worth counting after all.
            return match self.goal.count_under.filter(|_| self.uncountable.is_infinite()) {
                Some(generators) => {
                    Choice::counting(&best.point, expected, generators, self.goal.wanted, rng)
                }
                None => Ok(Choice::new(best.point, expected)),
            };
        }
        let shortest = self.shortest_miss.map_or("none was found".into(), |Measured { point, estimate, .. }| {
            let (length, points) = (estimate.length(), point.action.describe());
            let roughly = if estimate.collisions == 0 { "more than" } else { "about" };
            match E::slowdown(&point, length, self.goal.wanted) {
                None => format!("the shortest found is {}", too_long(length, &points, roughly))
                    .replacen(" needs", ", which needs", 1),
                // Memory is not the limit: the search ended before it could measure an orbit.
                Some(_) => format!(
                    "the search ended without measuring one, and its best guess has over {} {points}; the option base can name a point with a short orbit",
                    Count(length / if estimate.collisions == 0 { 1.0 } else { 3.0 })
                ),
            }
        });
        Err(Error::OutOfReach(format!("the group is out of reach for want of a short orbit: {shortest}")))
    }
}

/// A measured length says more than a lower bound, a shorter one more than a longer one, and a
/// higher bound more than a lower one.
fn is_more_telling<E: Element>(new: &Estimate<E>, old: &Estimate<E>) -> bool {
    match (new.collisions > 0, old.collisions > 0) {
        (true, true) => new.length() < old.length(),
        (false, false) => new.length() > old.length(),
        (measured, _) => measured,
    }
}

/// A function from a count to as many candidates and their cost.
struct FromFunction<F>(F);

impl<E: Enumerable, F: FnMut(usize) -> (Vec<Point<E>>, f64)> Candidates<E> for FromFunction<F> {
    fn propose(&mut self, _stage: Stage, _source: &mut Source<E>, _rng: &mut Rng) -> Proposal<E> {
        let (points, cost) = self.0(8);
        Proposal { points, cost, is_select: false }
    }
}

/// A point that `generators` move and that has a short orbit under them.
/// `candidates(n)` gives about `n` points to try, and the nanoseconds that making them took. There must be a generator.
/// Fails with [`Error::OutOfReach`] if the search finds no orbit that is short enough.
pub fn short_orbit_among<E: Enumerable>(
    candidates: impl FnMut(usize) -> (Vec<Point<E>>, f64),
    generators: &[E],
    wanted: Certainty,
    rng: &mut Rng,
) -> Result<Point<E>> {
    let source = Source::new(&Traced::generators(generators), rng);
    Ok(search(
        &mut FromFunction(candidates),
        Goal { moving: generators, fewest_points: false, count_under: None, wanted },
        source,
        rng,
    )?
    .base)
}
