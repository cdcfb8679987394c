//! The test for permutations whose residues are too costly to follow over all points.
//!
//! Subproducts on sampled points keep the bound if every element moves a fair share of some orbit.
//! [`long_words`] keep it if they mix. Either is enough. Before them, what is affordable is tried on
//! all points, which claims nothing but gives the shortest witnesses.

use super::{Test, bounds, long_words, subproducts};
use crate::action::Traced;
use crate::chain::Chain;
use crate::chain::build::Builder;
use crate::chain::moved_orbits::MovedOrbits;
use crate::perm::{Keeping, Word};
use crate::runtime::{self, Forced, Rng};

/// Look-ups that take about a second. Up to there, the whole test is exact.
const AFFORDABLE: f64 = (1u64 << 31) as f64;
/// A sample of more than one point in so many saves too little to be worth an assumption.
const LEAST_SAVING: usize = 4;
/// Up to so many trials get all points, within an eighth of what is affordable.
const TRIALS_ON_ALL_POINTS: usize = 4;
/// The points that are traced at once take some tens of megabytes at most.
const LARGEST_BATCH: usize = 1 << 20;

pub fn outsider(builder: &mut Builder<Word>, test: Test) -> Option<Traced<Word>> {
    let (degree, forced) = (builder.chain.identity.degree(), Forced::Words.is_on());
    let is_high = forced || degree > Word::EAGER_DEGREE;
    if !is_high || builder.chain.levels.is_empty() || !builder.chain.is_on_integers() {
        return subproducts::outsider(builder, test);
    }
    let Builder { chain, moving, rng, strategy, .. } = builder;
    let member_cost = chain.member_look_ups(rng);
    let trial_cost = (3.0 * member_cost + moving.len() as f64 / 2.0) * degree as f64;
    let is_cheap =
        !chain.identity.is_on_disk() && trial_cost * test.trials(bounds::SUBPRODUCT) as f64 <= AFFORDABLE;
    let orbits = (forced || !is_cheap).then(|| strategy.moved_orbits(chain)).flatten();
    let saves = |orbits: &&MovedOrbits| {
        forced || LEAST_SAVING * orbits.sample_len(bounds::SUBPRODUCT_POINTS) < degree
    };
    let Some(orbits) = orbits.filter(saves) else { return subproducts::outsider(builder, test) };

    // Under force, the exact steps would find everything and leave the others untested.
    let budget = if forced || chain.identity.is_on_disk() { 0.0 } else { AFFORDABLE };
    let trials = ((budget / 8.0 / trial_cost) as usize).min(TRIALS_ON_ALL_POINTS);
    generator_outside(chain, moving, orbits, budget, rng)
        .or_else(|| (0..trials).find_map(|_| trial_on_all_points(chain, moving, rng)))
        .or_else(|| trial_on_samples(chain, moving, orbits, test.trials(bounds::sampled_subproduct()), rng))
        .or_else(|| {
            long_words::outsider(chain, moving, orbits, member_cost, test.trials(bounds::LONG_WORD), rng)
        })
}

impl Chain<Word> {
    /// About the look-ups that a point takes along `path` of the level `index`.
    fn path_look_ups(&self, index: usize, path: &[usize]) -> f64 {
        let orbit = &self.levels[index].orbit;
        match self.identity.keeping() == Keeping::Eager || self.identity.is_dense(orbit.len()) {
            true => path.len() as f64,
            false => path.iter().map(|&label| orbit.labels()[label].value.length()).sum(),
        }
    }

    /// Likewise through a random member.
    fn member_look_ups(&self, rng: &mut Rng) -> f64 {
        let level = |index: usize| self.path_look_ups(index, &self.levels[index].orbit.random_path(rng));
        (0..self.levels.len()).map(level).sum()
    }

    /// The residue of `element` as a word, and its look-ups; `None` if a base point stays moved.
    fn deferred_residue(&self, mut element: Word) -> Option<(Word, f64)> {
        let (mut images, mut look_ups) = (self.base_points(), 1.0);
        element.apply(&mut images);
        for (index, level) in self.levels.iter().enumerate() {
            look_ups += self.path_look_ups(index, &level.orbit.path_to(&[images[index].into()])?);
            let back = self.way_back(index, images[index])?;
            back.apply(&mut images);
            element = element.deferred_times([&back]);
        }
        Some((element, look_ups))
    }

    /// The base, and `count` random points of each orbit.
    pub(super) fn test_points(&self, orbits: &MovedOrbits, count: usize, rng: &mut Rng) -> Vec<u32> {
        [self.base_points(), orbits.sample(count, usize::MAX, rng)].concat()
    }
}

/// Tries each generator on all points while the `budget` lasts, and else on a sample that it moves.
fn generator_outside(
    chain: &Chain<Word>,
    generators: &[Traced<Word>],
    orbits: &MovedOrbits,
    mut budget: f64,
    rng: &mut Rng,
) -> Option<Traced<Word>> {
    let top = &chain.levels[0];
    let mut is_outside = |generator: &Traced<Word>| {
        let is_generator =
            |x: Traced<Word>| x.is(generator) || (x.inverse().is(generator) && x.value.is_known_involution());
        if top.path_of(&generator.value).is_some_and(|path| is_generator(top.follow(&chain.identity, &path)))
        {
            return false;
        }
        let Some((residue, look_ups)) = chain.deferred_residue(generator.value.clone()) else { return true };
        let cost = look_ups * chain.identity.degree() as f64;
        if cost <= budget {
            budget -= cost;
            return residue.first_moved_point().is_some();
        }
        let mut points = chain.test_points(orbits, bounds::SUBPRODUCT_POINTS, rng);
        points.extend(generator.value.first_moved_point());
        let mut images = points.clone();
        residue.apply(&mut images);
        images != points
    };
    generators.iter().find(|generator| is_outside(generator)).cloned()
}

fn as_word(chain: &Chain<Word>, factors: &[&Traced<Word>]) -> Word {
    chain.identity.deferred_times(factors.iter().map(|factor| &factor.value))
}

fn trial_on_all_points(
    chain: &Chain<Word>,
    generators: &[Traced<Word>],
    rng: &mut Rng,
) -> Option<Traced<Word>> {
    let factors = subproducts::trial(chain, generators, rng);
    let residue = chain.deferred_residue(as_word(chain, &factors));
    let is_outside = residue.is_none_or(|(residue, _)| residue.first_moved_point().is_some());
    is_outside.then(|| Traced::product(&chain.identity, factors))
}

pub(super) fn trial_on_samples(
    chain: &Chain<Word>,
    generators: &[Traced<Word>],
    orbits: &MovedOrbits,
    trials: usize,
    rng: &mut Rng,
) -> Option<Traced<Word>> {
    let room = LARGEST_BATCH.min(runtime::memory_left() / 64);
    let batch = (room / (chain.levels.len() + orbits.sample_len(bounds::SUBPRODUCT_POINTS))).clamp(1, trials);
    (0..trials).step_by(batch).find_map(|done| {
        runtime::progress("testing the chain", done as u64, Some(trials as u64));
        let seeds: Vec<Rng> = (done..trials.min(done + batch)).map(|_| runtime::fork(rng)).collect();
        let factors = |i: usize| subproducts::trial(chain, generators, &mut seeds[i].clone());
        let words = runtime::map(seeds.len(), |i| as_word(chain, &factors(i)));
        let points: Vec<_> =
            words.iter().map(|_| chain.test_points(orbits, bounds::SUBPRODUCT_POINTS, rng)).collect();
        let failure = chain.sift_on(0, &words, &points).iter().position(|&sifts| !sifts)?;
        Some(Traced::product(&chain.identity, factors(failure)))
    })
}
