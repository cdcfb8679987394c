//! Words so long that a sample of points shows a generator which is wrong in only two.
//!
//! Tracing them letter by letter would take as long as hundreds of products. So the generators are
//! first multiplied by each other in turn, which keeps their group, and the words are a random walk
//! in the results. All words share one sequence of letters, each taking a random half of it, so that
//! a table on disk is read once for all.
//!
//! A length counts for nothing by itself: in a dihedral group, most letters only go back and forth.
//! What a word covers is measured, and the sample is made large enough for that.

mod plan;

use std::ops::Range;

use rand::Rng as _;

use super::bounds::{POINTS_PER_BASE_POINT, VISITS_PER_POINT};
use crate::action::Traced;
use crate::chain::Chain;
use crate::chain::moved_orbits::MovedOrbits;
use crate::perm::Word;
use crate::runtime::{self, Rng};
use plan::{BYTES_PER_POINT, Costs};

/// Fewer points of an orbit would leave the look-ups waiting for each other.
const FEWEST_POINTS: usize = 64;
/// Words that are traced together in memory: enough look-ups to overlap, and tasks for four threads.
const WORDS_PER_TASK: usize = 13;
/// The labels of an orbit spread the words if it has this share of the longest one, and of the
/// degree. They have tables then.
const SPREADING_SHARES: (u64, u64) = (4, 64);

struct Letter {
    element: Traced<Word>,
    /// The generators whose product it is; none for a spreader.
    spelling: Vec<u32>,
}

struct SharedWalk<'a> {
    generators: &'a [Traced<Word>],
    /// They generate the group too. A sweep goes through all of these, and one spreader if there are any.
    letters: Vec<Letter>,
    /// Labels of shallow trees. They carry a point far, where the letters only creep along a cycle.
    spreaders: Vec<Letter>,
    sweeps: u64,
}

/// Which of 64 words take a step.
fn coins(seed: u64, step: u64) -> u64 {
    runtime::rng(seed.wrapping_add(step)).random()
}

impl SharedWalk<'_> {
    fn sweep_len(&self) -> usize {
        self.letters.len() + self.spreaders.len().min(1)
    }

    fn steps(&self) -> u64 {
        self.sweeps * self.sweep_len() as u64
    }

    fn letter(&self, step: u64) -> &Letter {
        let (sweep, place) = (step as usize / self.sweep_len(), step as usize % self.sweep_len());
        self.letters.get(place).unwrap_or_else(|| &self.spreaders[sweep % self.spreaders.len()])
    }

    /// Multiplies the letters by each other in turn, up to `wanted` times, and says how often there was room.
    fn lengthen(&mut self, wanted: usize) -> usize {
        let count = self.letters.len();
        let mut multiply = |product: usize| {
            let (before, target) =
                (&self.letters[(product + count - 1) % count], &self.letters[product % count]);
            self.letters[product % count] = Letter {
                element: before.element.mul(&target.element).multiplied_out(),
                spelling: [&before.spelling[..], &target.spelling].concat(),
            };
        };
        (0..wanted).take_while(|_| self.generators[0].value.has_room()).map(&mut multiply).count()
    }

    /// Follows `point` through a word, one generator at a time and at most `most` of them. Gives the
    /// least number of edges that any generator has had crossed an odd number of times: a wrong
    /// image on one of those would have shown, where a way there and back could undo it.
    fn coverage(&self, mut point: u32, most: usize, seed: u64) -> usize {
        let (mut edges, mut crossed) = (vec![Vec::new(); self.generators.len()], 0);
        for letter in
            (0..self.steps()).filter(|&step| coins(seed, step) & 1 == 1).map(|step| self.letter(step))
        {
            if crossed >= most {
                break;
            }
            if letter.spelling.is_empty() {
                point = letter.element.value.image(point);
            }
            for &generator in &letter.spelling {
                let image = self.generators[generator as usize].value.image(point);
                edges[generator as usize]
                    .push(u64::from(point.min(image)) << 32 | u64::from(point.max(image)));
                (point, crossed) = (image, crossed + 1);
                if crossed % 256 == 0 {
                    runtime::checkpoint();
                }
            }
        }
        let odd = |mut edges: Vec<u64>| {
            edges.sort_unstable();
            edges.chunk_by(|a, b| a == b).filter(|crossings| crossings.len() % 2 == 1).count()
        };
        edges.into_iter().map(odd).min().unwrap_or(0)
    }

    /// The points of each orbit that make a word long, from what a random one of them covers.
    fn points_needed(&self, orbits: &MovedOrbits, fewest: usize, rng: &mut Rng) -> usize {
        let starts = orbits.one_point_each(fewest as u64, rng);
        let needed = |(point, length): (u32, u64)| {
            // Beyond this, even a poor coverage asks for no more than the fewest points.
            let most = self.generators.len() * length as usize / 2;
            let coverage = self.coverage(point, most, rng.random());
            (VISITS_PER_POINT * length as f64 / coverage as f64).ceil().min(length as f64) as usize
        };
        starts.into_iter().map(needed).fold(fewest, usize::max)
    }

    /// Moves each list of `images` along its own word, which its place and the `seed` determine.
    fn advance(&self, steps: Range<u64>, seed: u64, first_place: usize, images: &mut [Vec<u32>]) {
        let mut batch = Vec::new();
        for step in steps {
            if step % 64 == 0 {
                runtime::progress("testing the chain on long words", step, Some(self.steps()));
            }
            let coins = coins(seed, step) >> first_place;
            let taking = (0..images.len()).filter(|word| coins >> word & 1 == 1);
            batch.clear();
            taking.clone().for_each(|word| batch.extend_from_slice(&images[word]));
            self.letter(step).element.value.apply(&mut batch);
            let mut moved = &batch[..];
            for word in taking {
                let (own, rest) = moved.split_at(images[word].len());
                images[word].copy_from_slice(own);
                moved = rest;
            }
        }
    }

    /// From a word that does not sift on `points`, a short one: by bisection, a beginning that agrees
    /// with a member there, and stops doing so with its next letter.
    fn shorten(&self, chain: &Chain<Word>, points: &[Vec<u32>], seed: u64, place: usize) -> Traced<Word> {
        let (mut good, mut bad, mut images) = (0, self.steps(), points.to_vec());
        while good + 1 < bad {
            let (middle, mut onward) = (good.midpoint(bad), images.clone());
            self.advance(good..middle, seed, place, &mut onward);
            match chain.has_images(0, points, onward.clone())[0] {
                true => (good, images) = (middle, onward),
                false => bad = middle,
            }
        }
        chain.member_with(&images[0]).expect("the beginning sifts").mul(&self.letter(good).element)
    }
}

/// The labels of the long orbits, other than the generators.
fn spreaders(chain: &Chain<Word>, generators: &[Traced<Word>], orbits: &MovedOrbits) -> Vec<Letter> {
    let is_long = |len: u64| {
        len * SPREADING_SHARES.0 >= orbits.longest()
            && len * SPREADING_SHARES.1 >= chain.identity.degree() as u64
    };
    let levels =
        chain.levels.iter().enumerate().filter(|(index, level)| *index == 0 || is_long(level.orbit.len()));
    let is_new = |label: &&Traced<Word>| !generators.iter().any(|x| label.is(x) || label.inverse().is(x));
    levels
        .flat_map(|(_, level)| level.orbit.labels())
        .filter(is_new)
        .map(|label| Letter { element: label.clone(), spelling: Vec::new() })
        .collect()
}

/// An element that does not sift, if one of `words` long words shows one. A member of the chain
/// takes about `member_look_ups` for a point.
pub fn outsider(
    chain: &Chain<Word>,
    generators: &[Traced<Word>],
    orbits: &MovedOrbits,
    member_look_ups: f64,
    words: usize,
    rng: &mut Rng,
) -> Option<Traced<Word>> {
    // In a cyclic group, an element that moves one point of an orbit moves all.
    if generators.len() == 1 {
        return None;
    }
    let letters =
        generators.iter().zip(0..).map(|(x, i)| Letter { element: x.clone(), spelling: vec![i] }).collect();
    let mut walk =
        SharedWalk { generators, letters, spreaders: spreaders(chain, generators, orbits), sweeps: 0 };
    let fewest_points = (POINTS_PER_BASE_POINT * chain.levels.len()).max(FEWEST_POINTS);
    let costs = Costs {
        model: &chain.identity,
        orbits,
        generators: generators.len(),
        sweep_len: walk.sweep_len(),
        words,
        fewest_points,
        member_look_ups,
    };
    let products = walk.lengthen(costs.best_products());
    walk.sweeps = costs.best_sweeps(products);
    let bytes = |points: usize| BYTES_PER_POINT * orbits.sample_len(points);
    let mut points = walk.points_needed(orbits, fewest_points, rng);
    // Where the words cover less than planned, longer ones may still make the sample fit.
    while !runtime::fits(bytes(points) as f64) && costs.can_measure(products, 4 * walk.sweeps) {
        walk.sweeps *= 4;
        points = walk.points_needed(orbits, fewest_points, rng);
    }
    runtime::require(bytes(points), "the points that test a chain");
    runtime::note(|| {
        format!("long words: {products} products, then {} steps on {points} points", walk.steps())
    });

    // The coins of a step are the bits of one number.
    let at_once = (runtime::memory_left() / bytes(points)).clamp(1, u64::BITS as usize);
    (0..words).step_by(at_once).find_map(|done| {
        let (count, seed) = ((words - done).min(at_once), rng.random());
        let points: Vec<_> = (0..count).map(|_| chain.test_points(orbits, points, rng)).collect();
        let mut images = points.clone();
        let together = if chain.identity.is_on_disk() { count } else { WORDS_PER_TASK };
        runtime::for_chunks(&mut images, together, |first, images| {
            walk.advance(0..walk.steps(), seed, first, images)
        });
        let failure = chain.has_images(0, &points, images).iter().position(|&sifts| !sifts)?;
        Some(walk.shorten(chain, &points[failure..=failure], seed, failure))
    })
}
