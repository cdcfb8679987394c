//! Base points of permutation groups, and a test of triviality that looks at few points.

use std::sync::OnceLock;

use rand::Rng as _;
use rand::seq::IndexedRandom;

use super::proposal::{Candidates, Proposal, Stage};
use super::search::{Goal, search};
use super::{BaseStrategy, Choice};
use crate::action::{Element, Point, Source, Traced};
use crate::chain::Chain;
use crate::chain::moved_orbits::{MovedOrbits, partition};
use crate::perm::{Keeping, Table, Word};
use crate::runtime::{Certainty, Result, Rng};

/// Points looked at in each orbit, for each base point: the longer the base, the fewer may move.
const SAMPLES_PER_BASE_POINT: usize = 4;
/// What hides in further orbits is left to the test of completeness.
const MOST_SAMPLED_ORBITS: usize = 64;

/// Below this level words are so long that they get multiplied out, and then all orbits are cheap.
const DEEPEST_SEARCH: usize = 3;
/// Below this degree, multiplying the labels out is quicker than looking for a short orbit.
const LEAST_DEGREE_TO_SEARCH: usize = 1 << 21;

/// A fourth level whose labels have no tables takes some 10^5 passes over the points.
const LEVELS_WITHOUT_TABLES: usize = 3;

pub struct PermutationBase {
    generators: Vec<Word>,
    degree: usize,
    wanted: Certainty,
    transitive: MovedOrbits,
    orbits: OnceLock<Option<MovedOrbits>>,
    /// A permutation to follow, and its points: those of long cycles first, fixed points last.
    guide: Option<(Table, Vec<u32>)>,
    /// Whether a chain that is to be proven gets a base for that. At high degree a quick one comes first.
    expects_proof: bool,
}

impl PermutationBase {
    /// The orbits of the group of `chain`, unless they are on disk and too many.
    pub fn moved_orbits(&self, chain: &Chain<Word>) -> Option<&MovedOrbits> {
        let top = chain.levels.first().filter(|level| level.base.action.is_on_integers());
        if top.is_some_and(|level| level.orbit.len() == self.degree as u64) {
            return Some(&self.transitive);
        }
        self.orbits.get_or_init(|| MovedOrbits::new(&self.generators)).as_ref()
    }

    fn sample(&self, chain: &Chain<Word>, rng: &mut Rng) -> Option<Vec<u32>> {
        let count = SAMPLES_PER_BASE_POINT * chain.levels.len().max(1);
        Some(self.moved_orbits(chain)?.sample(count, MOST_SAMPLED_ORBITS, rng))
    }

    /// The next moved point along the cycle of the last base point, or else in a long cycle.
    fn guided_point(&self, samples: &[Word], chain: &Chain<Word>) -> Option<u32> {
        let (guide, points) = self.guide.as_ref()?;
        let last = chain.levels.last().map(|level| level.base.words[0] as u32);
        let onward: Vec<u32> =
            std::iter::successors(last, |&point| Some(guide.images()[point as usize])).take(32).collect();
        std::iter::once(&onward[..]).chain(points.chunks(256)).find_map(|points| {
            let moved: Vec<u32> = samples
                .iter()
                .flat_map(|sample| Self::moved_points(sample, points).first().copied())
                .collect();
            points.iter().find(|point| moved.contains(point)).copied()
        })
    }

    /// A point that one of the first two `samples` fixes, and the other moves. In a long orbit both get tables anyway, and
    /// with this base point one is a label of the next level too, where any other would take dozens of products.
    fn fixed_by_one(samples: &[Word]) -> Option<u32> {
        const CANDIDATES: usize = 64;
        let [first, second, ..] = samples else { return None };
        [(first, second), (second, first)].into_iter().find_map(|(fixing, moving)| {
            let images = fixing.has_room().then(|| fixing.table().images())?;
            let fixed =
                (0..=u32::MAX).zip(images).filter(|&(point, &image)| point == image).map(|(point, _)| point);
            Self::moved_points(moving, &Vec::from_iter(fixed.take(CANDIDATES))).first().copied()
        })
    }

    fn moved_points(element: &Word, points: &[u32]) -> Vec<u32> {
        let mut images = points.to_vec();
        element.apply(&mut images);
        points.iter().zip(images).filter(|&(&point, image)| point != image).map(|(&point, _)| point).collect()
    }
}

impl BaseStrategy<Word> for PermutationBase {
    fn new(identity: &Word, generators: &[Word], _projective: bool, wanted: Certainty) -> Self {
        Self {
            generators: generators.to_vec(),
            degree: identity.degree(),
            wanted,
            transitive: MovedOrbits::Transitive(identity.degree()),
            orbits: OnceLock::new(),
            guide: None,
            expects_proof: identity.degree() <= Word::CHEAP_DEGREE,
        }
    }

    fn choose(
        &mut self,
        samples: &[Traced<Word>],
        _may_count: bool,
        chain: &Chain<Word>,
        rng: &mut Rng,
    ) -> Result<Choice<Word>> {
        let (values, has_words) = (Traced::values(samples), chain.identity.keeping() != Keeping::Eager);
        if let Some(point) = self.guided_point(&values, chain) {
            let bound = chain
                .levels
                .last()
                .filter(|_| has_words)
                .map_or(self.degree as u64, |level| level.orbit.len());
            return Ok(Choice::new(Point::integer(point), bound as f64));
        }
        if self.wanted.is_proven() && self.expects_proof {
            // A proof multiplies the labels out anyway, and its cost falls with every orbit's length.
            let orbits = partition(&values[..if has_words { values.len().min(3) } else { values.len() }]);
            let shortest = orbits.orbits().min_by_key(|orbit| orbit.len()).expect("no sample is trivial");
            return Ok(Choice::new(Point::integer(shortest[0]), shortest.len() as f64));
        }
        if !has_words {
            // The orbit of the first moved point keeps the base in one orbit for as long as it lasts.
            let orbits = partition(&values);
            let orbit = orbits.orbits().next().expect("no sample is trivial");
            return Ok(Choice::new(Point::integer(orbit[0]), orbit.len() as f64));
        }
        let mut moved = Vec::new();
        if let Some(level) = chain.levels.last().filter(|level| level.base.action.is_on_integers()) {
            // The orbit above splits into suborbits that are short, if it was.
            for _ in 0..8 {
                let path = level.orbit.random_path(rng);
                moved.push(path.iter().fold(level.base.words[0] as u32, |point, &label| {
                    level.orbit.labels()[label].value.image(point)
                }));
            }
            moved.extend(self.sample(chain, rng).unwrap_or_default().choose_multiple(rng, 32));
            moved = values
                .iter()
                .map(|sample| Self::moved_points(sample, &moved))
                .find(|moved| !moved.is_empty())
                .unwrap_or_default();
        }
        if moved.is_empty() {
            moved.push(values[0].first_moved_point().expect("no sample is trivial"));
        }
        if chain.levels.is_empty() {
            return Ok(Choice::new(Point::integer(moved[0]), self.degree as f64));
        }
        // Any orbit will do if no short one turns up.
        let expected = chain.levels.last().map_or(0, |level| level.orbit.len()) as f64;
        let fallback = Choice::new(Point::integer(moved[0]), expected);
        // Below a second long orbit the labels have tables already, and words in them are short.
        let has_tables = chain.levels.len() > 1 && self.is_dense(expected as u64);
        if has_tables
            || chain.levels.len() > DEEPEST_SEARCH
            || self.degree < LEAST_DEGREE_TO_SEARCH
            || chain.identity.is_on_disk()
        {
            return Ok(fallback);
        }
        // Words in the samples would be several times as long as fresh samples.
        let fresh = chain.levels[chain.levels.len() - 1]
            .stabilizer_samples(if chain.levels.len() > 1 { 20 } else { 48 }, rng);
        let fresh = fresh.into_iter().filter(|x| !Self::moved_points(&x.value, &moved).is_empty());
        let source = Source::in_turn(samples.iter().cloned().chain(fresh).collect());
        let goal = Goal { moving: &values, fewest_points: false, count_under: None, wanted: self.wanted };
        let mut choice = search(
            &mut RandomPoints { moved, degree: self.degree, is_deep: chain.levels.len() > 1 },
            goal,
            source,
            rng,
        )
        .unwrap_or(fallback);
        choice.expected = choice.expected.min(self.degree as f64);
        if self.is_dense(choice.expected as u64) {
            choice.base = Self::fixed_by_one(&values).map_or(choice.base, Point::integer);
        }
        Ok(choice)
    }

    fn short_orbit(
        &mut self,
        _generators: &[Traced<Word>],
        moving: &[Word],
        _earlier: &[Point<Word>],
        _rng: &mut Rng,
    ) -> Result<Choice<Word>> {
        let partition = partition(&self.generators);
        let orbits = partition.orbits();
        let moved = orbits.filter(|orbit| moving.iter().any(|x| !Self::moved_points(x, orbit).is_empty()));
        let shortest = moved.min_by_key(|orbit| orbit.len()).expect("none is trivial");
        Ok(Choice::new(Point::integer(shortest[0]), shortest.len() as f64))
    }

    /// Each step in the first tree is a letter in the labels of the second, so a few products here
    /// save many look-ups on all levels below.
    fn shortcuts(&self, generators: &[Traced<Word>]) -> Vec<Traced<Word>> {
        let Some(last) = generators.last() else { return Vec::new() };
        match (last.value.keeping(), generators) {
            (Keeping::OnDisk, _) => {}
            (Keeping::Lazy, [a, b]) if !last.value.is_table_costly() => {
                // A word in which no part comes three times running, so that a product of order three cancels nothing.
                let (a, b) = if b.value.table().is_involution() { (b, a) } else { (a, b) };
                let short = a.mul(b).multiplied_out();
                let long = short.mul(b).multiplied_out();
                return vec![short.times([&long, &long, &short]).multiplied_out()];
            }
            _ => return Vec::new(),
        }
        // Nothing cancels in products of these two, even if the generators have orders 2 and 3.
        let all = Traced::product(&last.value, generators).multiplied_out();
        let longer = all.mul(last).multiplied_out();
        let first = [all.clone(), longer.clone(), all.mul(&longer).multiplied_out()];
        let words = (0..9).fold(first, |[oldest, older, latest], _| {
            [older, latest.clone(), oldest.mul(&latest).multiplied_out()]
        });
        words.to_vec()
    }

    fn follow(&mut self, guide: &Word) {
        let (table, partition) = (guide.table(), guide.table().cycles());
        let mut cycles: Vec<&[u32]> = partition.orbits().collect();
        cycles.sort_by_key(|cycle| std::cmp::Reverse(cycle.len()));
        let fixed = (0..table.degree())
            .map(|point| point as u32)
            .filter(|&point| table.images()[point as usize] == point);
        self.guide = Some((table.clone(), cycles.concat().into_iter().chain(fixed).collect()));
    }

    fn sift_on_samples(
        &self,
        elements: &[Word],
        first: usize,
        chain: &Chain<Word>,
        rng: &mut Rng,
    ) -> Option<Vec<bool>> {
        if !chain.identity.policy().judges_by_samples || chain.levels.is_empty() || !chain.is_on_integers() {
            return None;
        }
        let base = chain.base_points().split_off(first);
        let with_sample = |_| Some([base.clone(), self.sample(chain, rng)?].concat());
        let points: Vec<Vec<u32>> = elements.iter().map(with_sample).collect::<Option<_>>()?;
        Some(chain.sift_on(first, elements, &points))
    }

    /// Without tables, each level multiplies the length of the words by some thirty.
    fn is_next_level_costly(&self, chain: &Chain<Word>) -> bool {
        chain.levels.len() >= LEVELS_WITHOUT_TABLES
            && chain.identity.keeping() == Keeping::Lazy
            && !chain.identity.has_room()
    }

    fn expect_proof(&mut self) {
        self.expects_proof = true;
    }

    fn harmless_length(&self) -> u64 {
        self.degree as u64
    }

    fn is_dense(&self, length: u64) -> bool {
        self.generators.first().is_none_or(|x| x.is_dense(length))
    }
}

/// Random points, in the hope of a short suborbit (Cooperman and Robinson, 2003, section 3.2). But
/// each further level makes words ten times as long, so a long orbit is best if it is affordable.
struct RandomPoints {
    /// Points that are known to move, those of the orbit above first.
    moved: Vec<u32>,
    degree: usize,
    is_deep: bool,
}

impl Candidates<Word> for RandomPoints {
    fn propose(
        &mut self,
        Stage { round, .. }: Stage,
        _source: &mut Source<Word>,
        rng: &mut Rng,
    ) -> Proposal<Word> {
        let count = if self.is_deep && round < 2 { 1 } else { 8 };
        let points = match round {
            1 => self.moved.iter().copied().take(count).map(Point::integer).collect(),
            _ => (0..count).map(|_| Point::integer(rng.random_range(0..self.degree) as u32)).collect(),
        };
        Proposal { points, cost: 20_000.0, is_select: false }
    }

    /// About what the first level took.
    fn good_enough(&self) -> f64 {
        if self.is_deep { 30.0 * self.degree as f64 } else { 0.0 }
    }

    /// Where no suborbit is of middle length, as in a doubly transitive group, none is likely to be short.
    fn settles(&self, length: f64, candidates: u64) -> bool {
        candidates >= 400 && length > self.reach() * self.degree as f64
    }

    fn reach(&self) -> f64 {
        1.0 / 16.0
    }

    /// A long second orbit also has a deep tree, which all lower levels pay for.
    fn patience(&self) -> f64 {
        if self.is_deep { 0.3 } else { 4.0 }
    }
}
