//! When to end the search by counting an orbit, which is then never enumerated.

use super::{FEWEST_COLLISIONS, Measured, SURE_COLLISIONS, Search};
use crate::action::{Point, Source, Traced};
use crate::chain::base::{COUNTING_SHARE, Choice, WORTH_COUNTING, counting_cost};
use crate::orbit::{Effort, Enumerable, Estimate, Request, rough_rank};
use crate::runtime::{self, Result, Rng};

/// Counting an orbit usually takes less than this share of enumerating it.
const COUNTING_EFFORT: f64 = 1.0 / 30.0;
/// A better orbit is unlikely, once the search has cost this share of what counting is likely to, for each suborbit:
/// few suborbits mean a large stabilizer. In a large dimension, where candidates are few and select, that is so once
/// it has cost this many steps for the square root of the length.
const SEARCH_BEFORE_COUNTING: f64 = 1.0 / 56.0;
const SAMPLES_BEFORE_COUNTING: f64 = 4.0;
/// A second estimate that is so many times the first replaces it.
const UNDERESTIMATE: f64 = 2.5;

impl<E: Enumerable> Search<'_, E> {
    /// Counts the cheapest orbit, whether it fits in memory or not, once the search has cost as
    /// much as that is likely to.
    pub(super) fn try_counting(&mut self, rng: &mut Rng) -> Result<Option<Choice<E>>> {
        let seen = self
            .best
            .iter()
            .chain(&self.shortest_miss)
            .filter(|found| found.estimate.collisions >= FEWEST_COLLISIONS);
        let costs = seen.map(|found| (found, self.orbit_cost(&found.point, found.estimate.length())));
        let (Some(generators), Some((found, cost))) =
            (self.goal.count_under, costs.min_by(|a, b| a.1.total_cmp(&b.1)))
        else {
            return Ok(None);
        };
        if !(WORTH_COUNTING..self.uncountable / 2.0).contains(&cost) || COUNTING_EFFORT * cost > self.budget {
            return Ok(None);
        }
        let (found, estimate, model) = (found.point.clone(), found.estimate.clone(), &self.goal.moving[0]);
        let (point, length) = (self.lighter(&found).unwrap_or(found.clone()), estimate.length());
        let is_due = |search: &Self, rank: f64| {
            let due = match model.is_very_costly() {
                true => SAMPLES_BEFORE_COUNTING * length.sqrt() * search.point_cost(&found),
                false => SEARCH_BEFORE_COUNTING * rank * counting_cost(&point, model, length),
            };
            search.effort >= due.min(COUNTING_EFFORT * cost) || search.is_over()
        };
        let mut rank = self.ranked.as_ref().filter(|(words, _)| *words == found.words).map(|&(_, rank)| rank);
        if rank.is_none() && is_due(self, 1.0) {
            if estimate.collisions < SURE_COLLISIONS && self.corrects_length(&found, length) {
                return Ok(None);
            }
            rank = Some(if model.is_very_costly() { 1.0 } else { self.rough_rank(&found, &estimate, rng) });
            self.ranked = rank.map(|rank| (found.words.clone(), rank));
        }
        if !rank.is_some_and(|rank| is_due(self, rank)) {
            return Ok(None);
        }
        self.uncountable = cost;
        let choice = Choice::counting(&point, length, generators, self.goal.wanted, rng)?;
        Ok(Some(choice).filter(|choice| choice.counted.is_some()))
    }

    /// Signatures speed up an enumeration, but a count moves whole points.
    fn lighter(&self, point: &Point<E>) -> Option<Point<E>> {
        E::lighter(point).filter(|point| self.goal.moving.iter().any(|x| !point.is_fixed_by(x)))
    }

    /// What is left of the cost of an orbit because [`Self::count_class`] would take it.
    pub(super) fn share_if_counted(&self, point: &Point<E>, length: f64) -> f64 {
        if self.goal.count_under.is_some() && E::is_signed(point, length) { COUNTING_SHARE } else { 1.0 }
    }

    /// Counts the best orbit if it is a class by signatures, however short. That assumes no more than enumerating it does.
    pub(super) fn count_class(&self, rng: &mut Rng) -> Result<Option<Choice<E>>> {
        let is_due = |best: &&Measured<E>| {
            E::is_signed(&best.point, best.estimate.length()) && self.uncountable.is_infinite()
        };
        let (Some(generators), Some(best)) = (self.goal.count_under, self.best.as_ref().filter(is_due))
        else {
            return Ok(None);
        };
        let Some(point) = self.lighter(&best.point) else { return Ok(None) };
        let request = Request::new(&point, generators, best.estimate.length(), self.goal.wanted);
        Ok(Some(Choice::counted_within(&request, best.cost / COUNTING_SHARE, rng)?)
            .filter(|choice| choice.counted.is_some()))
    }

    /// Too high, if the collisions of `estimate` generate too little of the stabilizer.
    fn rough_rank(&mut self, point: &Point<E>, estimate: &Estimate<E>, rng: &mut Rng) -> f64 {
        let stabilizer = Traced::generators(&Vec::from_iter(estimate.stabilizer_elements()));
        let mut attempt = || {
            let random = |count: usize| Source::rough(&stabilizer, rng).draw_values(count);
            let (rank, cost) = rough_rank(&point.image(&self.source.draw().value), estimate.length(), random);
            self.effort += cost;
            rank
        };
        // Now and then a random point lies in a short suborbit.
        let first = attempt();
        if first > 1.0 { first.min(attempt()) } else { first }
    }

    /// Measures the orbit of `point` again, and says whether `length` was far too low. The luckiest of many estimates
    /// often is, and a count that starts from it fails after many times its usual cost.
    fn corrects_length(&mut self, point: &Point<E>, length: f64) -> bool {
        let room = runtime::memory_left() / 2 / (16 * E::sample_width(point) + 128);
        let effort =
            Effort { most_points: ((12.0 * length.sqrt()) as usize).min(room).max(4), collisions: 4 };
        let estimate = E::estimate(point, &self.source.draw_values(effort.elements()), effort);
        self.effort += estimate.cost;
        let factor = estimate.length() / length;
        let records = self.best.iter_mut().chain(&mut self.shortest_miss);
        for found in records.filter(|found| factor > UNDERESTIMATE && found.point.words == point.words) {
            (found.estimate, found.cost) = (estimate.clone(), factor * found.cost);
        }
        factor > UNDERESTIMATE
    }
}
