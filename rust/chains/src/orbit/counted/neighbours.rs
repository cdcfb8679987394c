//! Short suborbits, whose points become the neighbours of the root in an invariant graph.
//!
//! They are far too rare to be met at random, so involutions lead the way. One that fixes few
//! points fixes a large share of the short suborbits, and its centralizer, of which Bray's method
//! gives elements, takes the root there. One that fixes many moves the root only a little.

use rand::Rng as _;
use rand::seq::IndexedRandom;

use super::Counted;
use super::suborbit::{ShortSuborbit, product, shadow_cost, small_submodule};
use crate::action::{Element, Point, Source, Traced};
use crate::linear::Matrix;
use crate::orbit::{Effort, Enumerable, Sketch};
use crate::runtime::{self, Certainty, Result, Rng};

/// Where orders are larger, following a vector round its cycle costs more than a candidate is worth.
const LARGEST_ORDER: u64 = 2000;
/// Enough for the threads to share, and few enough that each round profits from the best so far.
const CANDIDATES_PER_ROUND: usize = 16;
/// About how often the count goes through a suborbit of neighbours.
const PASSES: f64 = 30.0;
/// Where products are costly, a shorter suborbit is looked for with no more than these.
const MOST_PRODUCTS: f64 = 600.0;

/// A point, and an element that takes the root there.
#[derive(Clone)]
pub struct Reached {
    pub point: Point<Matrix>,
    pub by: Matrix,
}

/// Elements of the stabilizer of the root.
pub struct StabilizerSample {
    pub random: Vec<Matrix>,
    /// Uniformly random, and of no influence on anything else. Most move only a few points, so where products are
    /// costly each is kept as its factors.
    witnesses: Vec<Vec<Matrix>>,
    involutions: Vec<Matrix>,
    pub wanted: Certainty,
}

impl StabilizerSample {
    pub fn new(orbit: &Counted<Matrix>, bits: u32, rng: &mut Rng) -> Option<Self> {
        // Should they generate too little, the witnesses show it.
        const GENERATORS: usize = 8;
        // The spare bits cover the 360 suborbits that a count may test, within a sixteenth of the bound.
        let witnesses = bits as usize + 13;
        let is_costly = orbit.pool.get(0).value.has_long_rows();
        let settle = |factors: Vec<Matrix>| if is_costly { factors } else { vec![product(&factors)] };
        let words = Vec::from_iter(
            (0..GENERATORS + witnesses).map(|_| settle(orbit.pool.with_source(Source::draw_factors))),
        );
        let mut witnesses: Vec<_> = runtime::map(words.len(), |i| orbit.strip(&words[i]).map(settle))
            .into_iter()
            .collect::<Option<_>>()?;
        let generators = witnesses.split_off(witnesses.len() - GENERATORS);
        let generators = Traced::generators(&runtime::map(GENERATORS, |i| product(&generators[i])));
        let mix = if is_costly { Source::rough } else { Source::new };
        let random = mix(&generators, rng).draw_values(super::labels::ELEMENTS);
        let involution = |x: &Matrix| {
            let order = x.likely_order(LARGEST_ORDER, rng).filter(|order| order % 2 == 0)?;
            Some(x.pow(&(order / 2).into()))
        };
        let involutions =
            random.iter().filter_map(involution).take(if is_costly { 16 } else { usize::MAX }).collect();
        Some(Self { involutions, random, witnesses, wanted: Certainty::Probable(bits) })
    }

    /// About the nanoseconds that one point adds to a pass over a suborbit.
    pub fn pass_cost(&self, root: &Point<Matrix>) -> f64 {
        let cost = Matrix::edge_cost(root, &self.random[0], self.wanted);
        Sketch::width_for(root).map_or(cost, |width| cost * width as f64 / root.words.len() as f64)
    }

    /// A point with a short suborbit that is `wanted`, and about its length. Adds to `cost`.
    /// At a high rank, few neighbours are alike, and the walks that place them all take `walking` times the square root of that length.
    pub fn find_short(
        &self,
        root: &Point<Matrix>,
        source: &mut Source<Matrix>,
        (cost, budget, walking): (&mut f64, f64, f64),
        mut wanted: impl FnMut(&Point<Matrix>, &mut Rng) -> bool,
        rng: &mut Rng,
    ) -> Option<(Reached, f64)> {
        let (model, start) = (&self.random[0], *cost);
        let point_cost = PASSES * self.pass_cost(root);
        let mut best: Option<(Reached, f64)> = None;
        let patience = |(Reached { point, .. }, length): &(Reached, f64)| {
            let point_cost = shadow_cost(root, point, model).map_or(point_cost, |cost| PASSES * cost);
            ((length * point_cost + walking * length.sqrt()) / 4.0)
                .min(MOST_PRODUCTS * model.product_cost().max(1e6))
        };
        while *cost - start < best.as_ref().map_or(budget / 8.0, patience) {
            let longest = best.as_ref().map_or(budget / point_cost, |(_, length)| length / 1.5).min(1e7);
            let effort = Effort { most_points: (6.0 * longest.sqrt()) as usize + 8, collisions: 8 };
            let draws: Vec<_> = source
                .draw_values(CANDIDATES_PER_ROUND)
                .into_iter()
                .map(|g| (g, runtime::fork(rng)))
                .collect();
            let measured = runtime::map(draws.len(), |i| {
                let by = self.candidate(
                    &draws[i].0,
                    best.as_ref().map(|(best, _)| &best.by),
                    &mut draws[i].1.clone(),
                );
                let point = root.image(&by);
                (Matrix::estimate(&point, &self.random[..effort.elements()], effort), Reached { point, by })
            });
            for (estimate, reached) in measured {
                *cost += estimate.cost + 40.0 * model.product_cost();
                let is_better = estimate.length() < best.as_ref().map_or(longest, |(_, length)| *length);
                if estimate.collisions >= 4 && is_better && wanted(&reached.point, rng) {
                    best = Some((reached, estimate.length()));
                }
            }
        }
        best
    }

    /// From the random `g`, an element that may take the root to a short suborbit. `best` does.
    fn candidate(&self, g: &Matrix, best: Option<&Matrix>, rng: &mut Rng) -> Matrix {
        let Some(t) = self.involutions.choose(rng) else { return g.clone() };
        match (rng.random_range(0..4), best) {
            (0, _) => return t.conjugate(g),
            // It fixes the best point, so the image is another of that point's neighbours.
            (1, Some(best)) => {
                return t.conjugate(&self.random[rng.random_range(0..self.random.len())].mul(best));
            }
            _ => {}
        }
        let product = t.mul(&t.conjugate(g));
        match product.likely_order(LARGEST_ORDER, rng) {
            Some(order) if order % 2 == 1 => g.mul(&product.pow(&(order / 2).into())),
            Some(order) => product.pow(&(order / 2).into()),
            None => g.clone(),
        }
    }

    /// If `orbit` is only a part of a suborbit, all witnesses pass with probability `2^-witnesses` at most.
    ///
    /// Let the share `m` be missing. A witness keeps the orbit as a set with probability `m` at most, so few of those
    /// tests settle any `m < 1/t`. For a larger `m`, it keeps `t` random points inside with probability 1/2 at most.
    pub fn is_whole(&self, orbit: &ShortSuborbit, root: &Point<Matrix>, rng: &mut Rng) -> bool {
        /// A point that is looked up alone costs so many of a pass.
        const LONE_POINT: u64 = 8;
        let count = self.witnesses.len() as u64;
        let further_factors = self.witnesses.iter().map(|factors| factors.len() - 1).sum::<usize>();
        let moving = further_factors as f64 * root.action.cost(&self.random[0]) / self.pass_cost(root);
        let cost =
            |&bits: &u64| count.div_ceil(bits) * orbit.len() + ((LONE_POINT * count + moving as u64) << bits);
        let bits = (1..12).min_by_key(cost).expect("there is a choice");
        let seeds = Vec::from_iter(self.witnesses.iter().map(|_| runtime::fork(rng)));
        let keeps_sample =
            |i: usize| orbit.keeps_sample(&self.witnesses[i], 1 << bits, &mut seeds[i].clone());
        !runtime::map(seeds.len(), keeps_sample).contains(&false)
            && orbit.is_invariant_under_all(
                &self.witnesses[..count.div_ceil(bits) as usize],
                self.wanted,
                rng,
            )
    }

    /// The suborbit of `point`, if it is not much longer than `expected`.
    pub fn suborbit(
        &self,
        root: &Point<Matrix>,
        point: &Point<Matrix>,
        expected: f64,
        rng: &mut Rng,
    ) -> Result<Option<ShortSuborbit>> {
        // A shadow may stand for several points, and then only whole points will do.
        let mut had_shadow = false;
        for (count, may_shrink) in [(2, true), (4, true), (12, true), (4, false), (12, false)] {
            if !may_shrink && !had_shadow {
                break;
            }
            let generators = &self.random[count..2 * count];
            let submodule = may_shrink.then(|| small_submodule(root, point, generators)).flatten();
            had_shadow |= submodule.is_some();
            match ShortSuborbit::new(point, (generators, submodule), expected, self.wanted, rng)? {
                Some(orbit) if !self.is_whole(&orbit, point, rng) => {}
                outcome => return Ok(outcome),
            }
        }
        Ok(None)
    }
}
