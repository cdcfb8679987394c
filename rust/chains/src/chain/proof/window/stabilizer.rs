//! The supposed point stabilizer `H`: its orbits, and the stabilizers of their first points.

use rand::Rng as _;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::restriction::{CHAIN_TABLES, Window};
use super::{Letters, has_room, trace};
use crate::chain::proof::suborbits::Suborbits;
use crate::chain::{Chain, Level};
use crate::perm::{Table, Word};
use crate::runtime::{Result, Rng};

/// Each suborbit costs a small chain, and a copy of the window.
pub const MOST_SUBORBITS: usize = 1000;
/// A window saves too little if it holds more than one point in so many.
const LEAST_SAVING: u64 = 4;
/// Attempt by attempt, how many loops try to generate a stabilizer, and of how many they are the shortest. Each
/// letter of a loop may cost a product at the full degree.
const ATTEMPTS: [(usize, usize); 8] =
    [(2, 400), (3, 400), (3, 200), (4, 400), (4, 4), (6, 6), (10, 10), (16, 16)];

pub struct PointStabilizer {
    pub generators: Vec<Table>,
    pub suborbits: Suborbits,
    /// The suborbits within the orbit of the base point: its own first, and then up to the longest.
    pub by_length: Vec<usize>,
    /// The shortest suborbit in each other orbit of the group.
    elsewhere: Vec<usize>,
}

/// The stabilizer in `H` of the first point of a suborbit.
pub struct TwoPointStabilizer {
    pub generators: Vec<Letters>,
    /// Its chain on a window, which is closed and has the base that `H` has there.
    pub chain: Chain<Word>,
}

impl PointStabilizer {
    /// A whole group, as if it were the stabilizer of a further point. `None` unless it has few orbits, the `suborbits`.
    pub fn whole(generators: Vec<Table>, suborbits: Suborbits) -> Option<Self> {
        let mut by_length = Vec::from_iter(0..suborbits.len());
        by_length.sort_by_key(|&suborbit| suborbits.length(suborbit));
        (suborbits.len() <= MOST_SUBORBITS).then_some(Self {
            generators,
            suborbits,
            by_length,
            elsewhere: Vec::new(),
        })
    }

    /// As a subgroup of that of `group` which fixes the base point of `top`, if it does.
    pub fn within(mut self, group: &[Table], top: &Level<Word>) -> Option<Self> {
        let (base, suborbits) = (top.base.words[0] as u32, &self.suborbits);
        let home = suborbits
            .holds(base)
            .then(|| suborbits.locate(base).0)
            .filter(|&home| suborbits.length(home) == 1)?;
        let is_inside =
            |&suborbit: &usize| top.orbit.path_to(&[suborbits.first_point(suborbit).into()]).is_some();
        let (mut inside, mut outside): (Vec<_>, Vec<_>) = self.by_length.into_iter().partition(is_inside);
        inside.sort_by_key(|&suborbit| suborbit != home);
        while let Some(&shortest) = outside.first() {
            let reached = suborbits.reach(shortest, group);
            outside.retain(|&suborbit| !reached[suborbit]);
            self.elsewhere.push(shortest);
        }
        Some(Self { by_length: inside, ..self })
    }

    /// The suborbit of the base point.
    pub fn home(&self) -> usize {
        self.by_length[0]
    }

    pub fn rank(&self) -> usize {
        self.suborbits.len()
    }

    /// The number of points in some suborbits.
    pub fn points(&self, suborbits: &[usize]) -> u64 {
        suborbits.iter().map(|&suborbit| self.suborbits.length(suborbit)).sum()
    }

    pub fn suborbit_of(&self, point: u32) -> usize {
        self.suborbits.locate(point).0
    }

    /// The points on a random walk of `steps` steps within `suborbit`.
    pub fn walk(&self, suborbit: usize, steps: usize, rng: &mut Rng) -> Vec<u32> {
        let step = |&point: &u32| Some(self.generators.choose(rng)?.images()[point as usize]);
        std::iter::successors(Some(self.suborbits.first_point(suborbit)), step).take(steps).collect()
    }

    /// The suborbit of `point`, and an element that leads there from its first point.
    pub fn way_to(&self, point: u32) -> (usize, Letters) {
        let (suborbit, path) = self.suborbits.locate(point);
        (suborbit, path.into_iter().map(|generator| self.generators[generator].clone()).collect())
    }

    /// The same with the inverse of that element.
    pub fn way_from(&self, point: u32) -> (usize, Letters) {
        let (suborbit, path) = self.suborbits.locate(point);
        let inverse = |generator: usize| self.suborbits.inverses()[generator].clone();
        (suborbit, path.into_iter().rev().map(inverse).collect())
    }

    /// Windows of the suborbits `elsewhere` and then the shortest ones, each with at least twice as many of those as the one before.
    pub fn windows(&self) -> impl Iterator<Item = Window> {
        let (points, fixed_part) =
            (self.points(&Vec::from_iter(0..self.rank())), self.points(&self.elsewhere));
        let (mut counts, mut size, mut last) = (Vec::new(), 0, 1);
        for (i, &suborbit) in self.by_length.iter().enumerate() {
            size += self.suborbits.length(suborbit);
            if size >= 2 * last && LEAST_SAVING * (fixed_part + size) <= points {
                counts.push(i + 1);
                last = size;
            }
        }
        counts.into_iter().map(|count| {
            let firsts = self
                .elsewhere
                .iter()
                .chain(&self.by_length[..count])
                .map(|&suborbit| self.suborbits.first_point(suborbit));
            Window::new(firsts, &self.generators)
        })
    }

    /// One for each suborbit, of just the index in `chain` that is its length; or else `None`.
    pub fn stabilizers(
        &self,
        window: &Window,
        chain: &Chain<Word>,
        rng: &mut Rng,
    ) -> Result<Option<Vec<TwoPointStabilizer>>> {
        (0..self.rank()).map(|suborbit| self.stabilizer(suborbit, window, chain, rng)).collect()
    }

    fn stabilizer(
        &self,
        suborbit: usize,
        window: &Window,
        whole: &Chain<Word>,
        rng: &mut Rng,
    ) -> Result<Option<TwoPointStabilizer>> {
        let length = self.suborbits.length(suborbit);
        if length == 1 {
            let generators = self.generators.iter().map(|generator| vec![generator.clone()]).collect();
            return Ok(Some(TwoPointStabilizer { generators, chain: whole.clone() }));
        }
        if !has_room(CHAIN_TABLES, window.len()) {
            return Ok(None);
        }
        let base = Vec::from_iter(whole.base_points().into_iter().map(|i| window.points()[i as usize]));
        for (count, among) in ATTEMPTS {
            let mut generators =
                Vec::from_iter((0..among).map(|_| self.random_loop(suborbit, among > count, rng)));
            if among > count {
                generators.sort_by_key(Vec::len);
                let mut seen = FxHashSet::from_iter([base.clone()]);
                generators =
                    generators.into_iter().filter(|x| seen.insert(trace(x, &base))).take(count).collect();
            }
            if generators.is_empty() {
                generators.push(Letters::new());
            }
            let small: Vec<_> = generators.iter().map(|letters| self.restricted(letters, window)).collect();
            let chain = whole.untested_subgroup(0, &small, &(whole.order() / length), rng)?;
            if chain.order() * length >= whole.order() {
                let is_right = chain.order() * length == whole.order()
                    && chain.base_points() == whole.base_points()
                    && chain.is_closed();
                return Ok(is_right.then_some(TwoPointStabilizer { generators, chain }));
            }
        }
        Ok(None)
    }

    /// A word in the generators and their inverses, on `window`. There it has far smaller tables.
    fn restricted(&self, letters: &[Table], window: &Window) -> Word {
        let letter = |table: &Table| {
            let among =
                |tables: &[Table]| tables.iter().position(|own| std::ptr::eq(own.images(), table.images()));
            let inverse = || among(self.suborbits.inverses()).map(|i| window.generators()[i].inverse());
            among(&self.generators)
                .map(|i| window.generators()[i].clone())
                .or_else(inverse)
                .expect("it is a letter")
        };
        window.generators()[0].identity().times(&Vec::from_iter(letters.iter().map(letter)))
    }

    /// An element that fixes the first point of `suborbit`. One that `may_be_short` is often trivial.
    fn random_loop(&self, suborbit: usize, may_be_short: bool, rng: &mut Rng) -> Letters {
        // Two generators may have small orders, and then most steps cancel.
        let slowness = if self.generators.len() < 3 { 4 } else { 1 };
        let mixing = slowness * self.suborbits.length(suborbit).ilog2();
        let steps = if may_be_short {
            1 + rng.random_range(mixing / 3..=mixing)
        } else {
            mixing + rng.random_range(4..12)
        };
        let out: Letters = (0..steps).filter_map(|_| self.generators.choose(rng).cloned()).collect();
        let (_, back) = self.way_from(trace(&out, &[self.suborbits.first_point(suborbit)])[0]);
        [out, back].concat()
    }
}
