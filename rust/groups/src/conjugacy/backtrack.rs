//! Backtrack over base images for the `g` with `x g = g y`, after Sims.
//!
//! The base runs along the cycles of `x`, so the image of one base point forces those of the next.
//! The solutions form a coset of the centralizer, and only its least element is looked for.
//! A branch that proves costly is compared with the orbits of the stabilizer below it, as in Leon's method.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::hash::BuildHasher;

use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Matcher;
use crate::chain::Chain;
use crate::perm::{Table, Word, flood, orbit_leaders, set_bits, visit};
use crate::runtime::{self, Buffer, Result, Rng};

/// The points that are tested at a level, beyond the base point.
const MOST_WITNESSES: usize = 16;
/// Up to this degree all points are candidates for that.
const SMALL_DEGREE: usize = 1 << 14;
/// How far along a cycle a base point is followed.
const REACH: usize = 64;

/// A node of the search costs about as much as taking so many points along a branch.
const POINTS_PER_NODE: usize = 16;
/// So many images of the first base point are tried before it is asked whether `y` is a member.
const FAILURES_BEFORE_SIFTING: usize = 64;

struct SearchLevel {
    base: u32,
    /// The image is that of an earlier base point, moved on by `y` so many times.
    forced: Option<(usize, usize)>,
    /// The basic orbit, where the image is free.
    orbit: Vec<u32>,
    /// Points `p` such that this level settles the images of `p` and of `p^x`.
    witnesses: Vec<u32>,
    /// The length of the base point's orbit under the level's part of the centralizer.
    centralizer_orbit: usize,
    /// Earlier levels whose orbit holds this base point, and whose image is thus smaller.
    exceeds: Vec<usize>,
    /// For each point the least of its orbit under the next level's group, and the [`Cycles::pattern`] of `x` in those orbits.
    refiner: OnceCell<(Buffer<u32>, u64)>,
}

pub struct Backtrack {
    chain: Chain<Word>,
    x: Cycles,
    levels: Vec<SearchLevel>,
    generators: Vec<Word>,
}

struct Cycles {
    table: Table,
    cycle_lengths: Buffer<u32>,
    /// How many cycles there are of each length above one.
    cycle_type: BTreeMap<u64, u64>,
}

/// The state of a search: the labels chosen so far, to be applied last one first, and base images.
#[derive(Default)]
struct Branch<'a> {
    labels: Vec<&'a Word>,
    images: Vec<u32>,
    /// For each level that was entered, the number of labels with its choice.
    depths: Vec<usize>,
    /// The first levels, whose choices are known to keep the pattern.
    refined: usize,
    /// The choice at the level after those does not, so the search is on its way back there.
    is_refuted: bool,
    nodes_since_refining: usize,
}

impl Branch<'_> {
    fn apply(&self, points: &mut [u32]) {
        self.labels.iter().rev().for_each(|label| label.apply(points));
    }

    fn preimage(&self, point: u32) -> u32 {
        self.labels.iter().fold(point, |point, label| label.inverse().image(point))
    }
}

impl Cycles {
    fn new(x: &Word) -> Self {
        let mut cycle_lengths = Buffer::zeroed(x.degree(), "a backtrack search");
        let cycles = x.table().cycles();
        for cycle in cycles.orbits() {
            cycle.iter().for_each(|&point| cycle_lengths[point as usize] = cycle.len() as u32);
        }
        Self { table: x.table().clone(), cycle_lengths, cycle_type: cycles.length_counts() }
    }

    /// A checksum of how many points of each name lie in cycles of each length, and go to points of each name.
    fn pattern(&self, names: &[u32]) -> u64 {
        let triples = names.iter().zip(self.table.images()).zip(self.cycle_lengths.iter());
        let hash = |((&name, &image), &length): ((&u32, &u32), &u32)| {
            // The hash is nearly linear, so it is squared before the sum.
            let hash = FxBuildHasher.hash_one((name, names[image as usize], length));
            hash.wrapping_mul(hash.rotate_left(29))
        };
        triples.map(hash).fold(0, u64::wrapping_add)
    }

    fn successors(&self, point: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(point), |&point| Some(self.table.images()[point as usize]))
    }
}

fn point_set(degree: usize) -> Buffer<u64> {
    Buffer::zeroed(degree.div_ceil(64), "a backtrack search")
}

/// Adds to `seen` the orbit of `point`, and lists what was new.
fn mark_orbit(seen: &mut [u64], point: u32, generators: &[Word]) -> Vec<u32> {
    let mut orbit = Vec::from_iter(visit(seen, point).then_some(point));
    flood(orbit.clone(), generators, |image, _| {
        visit(seen, image) && {
            orbit.push(image);
            true
        }
    });
    orbit
}

impl Backtrack {
    /// Finds the centralizer of `x`, from the last level up.
    pub fn new(chain: Chain<Word>, x: &Word) -> Self {
        let mut search = Self { x: Cycles::new(x), levels: Vec::new(), generators: Vec::new(), chain };
        search.lay_out_levels();
        let member = search.chain.contains(x);
        for index in (0..search.levels.len()).rev() {
            let first_moved = search.levels.iter().position(|level| x.image(level.base) != level.base);
            if member && first_moved == Some(index) {
                search.generators.push(x.clone());
            }
            search.complete_level(index);
        }
        search
    }

    pub fn generators(&self) -> &[Word] {
        &self.generators
    }

    pub fn order(&self) -> BigUint {
        self.levels.iter().map(|level| level.centralizer_orbit).product()
    }

    fn lay_out_levels(&mut self) {
        let (degree, base) = (self.x.table.degree(), self.chain.base_points());
        let mut candidates: Vec<u32> =
            base.iter().flat_map(|&point| self.x.successors(point).take(REACH)).collect();
        if degree <= SMALL_DEGREE {
            candidates = (0..degree as u32).collect();
        }
        // For each candidate, the last level whose group moves it or its successor.
        let mut settled_at = vec![0; candidates.len()];
        let mut pairs = candidates.clone();
        self.x.table.apply(&mut pairs);
        pairs.extend(&candidates);
        for index in 0..base.len() {
            for label in self.chain.level_labels(index) {
                let mut images = pairs.clone();
                label.value.apply(&mut images);
                (0..pairs.len())
                    .filter(|&i| images[i] != pairs[i])
                    .for_each(|i| settled_at[i % candidates.len()] = index);
            }
        }
        let mut followed = FxHashMap::default();
        for (index, &point) in base.iter().enumerate() {
            let forced = followed.get(&point).copied();
            followed.extend(
                self.x
                    .successors(point)
                    .take(REACH)
                    .zip(0..)
                    .skip(1)
                    .map(|(later, steps)| (later, (index, steps))),
            );
            let labels: Vec<Word> =
                self.chain.level_labels(index).iter().map(|label| label.value.clone()).collect();
            let mut orbit = if forced.is_some() {
                Vec::new()
            } else {
                mark_orbit(&mut point_set(degree), point, &labels)
            };
            // At the first level this spares each search its sorting.
            orbit.sort_unstable();
            let mut witnesses: Vec<u32> = candidates
                .iter()
                .zip(&settled_at)
                .filter(|&(_, &at)| at == index)
                .map(|(&point, _)| point)
                .collect();
            witnesses =
                witnesses.iter().step_by(witnesses.len().div_ceil(MOST_WITNESSES).max(1)).copied().collect();
            self.levels.push(SearchLevel {
                base: point,
                forced,
                orbit,
                witnesses,
                centralizer_orbit: 1,
                exceeds: Vec::new(),
                refiner: OnceCell::new(),
            });
        }
    }

    /// Makes the generators transitive on the possible images of one base point.
    fn complete_level(&mut self, index: usize) {
        let (base, degree) = (self.levels[index].base, self.x.table.degree());
        if self.levels[index].orbit.is_empty() {
            return;
        }
        let mut settled = point_set(degree);
        mark_orbit(&mut settled, base, &self.generators);
        for position in 0..self.levels[index].orbit.len() {
            let image = self.levels[index].orbit[position];
            if position % 256 == 0 {
                runtime::progress(
                    "backtrack search",
                    position as u64,
                    Some(self.levels[index].orbit.len() as u64),
                );
            }
            let fits = self.x.cycle_lengths[image as usize] == self.x.cycle_lengths[base as usize];
            if fits && !mark_orbit(&mut settled, image, &self.generators).is_empty() {
                let mut branch = Branch {
                    images: self.levels[..index].iter().map(|level| level.base).collect(),
                    depths: vec![0; index],
                    refined: index,
                    ..Branch::default()
                };
                if let Some(found) = self.choose(&self.x, &mut branch, image) {
                    self.generators.push(found);
                    let known: Vec<u32> = set_bits(&settled).map(|point| point as u32).collect();
                    flood(known, &self.generators, |image, _| visit(&mut settled, image));
                }
            }
        }
        let mut reached = point_set(degree);
        self.levels[index].centralizer_orbit = mark_orbit(&mut reached, base, &self.generators).len();
        for later in self.levels[index + 1..].iter_mut().filter(|later| !visit(&mut reached, later.base)) {
            later.exceeds.push(index);
        }
    }

    /// A solution that extends `branch` and takes the next base point to `image`.
    fn choose<'a>(&'a self, y: &Cycles, branch: &mut Branch<'a>, image: u32) -> Option<Word> {
        if branch.is_refuted {
            return None;
        }
        let (index, depth) = (branch.images.len(), branch.labels.len());
        let path = self.chain.level_path(index, &[branch.preimage(image).into()])?;
        branch.labels.extend(path.iter().rev().map(|&label| &self.chain.level_labels(index)[label].value));
        branch.images.push(image);
        branch.depths.push(branch.labels.len());
        let witnesses = &self.levels[index].witnesses;
        let mut images: Vec<u32> =
            witnesses.iter().flat_map(|&point| self.x.successors(point).take(2)).collect();
        branch.apply(&mut images);
        let consistent = images.chunks_exact(2).all(|pair| y.table.images()[pair[0] as usize] == pair[1]);
        branch.nodes_since_refining += 1;
        let mut found = None;
        if consistent && self.survives_refining(y, branch) {
            // Long bases recurse deeply.
            found = stacker::maybe_grow(64 << 10, 1 << 20, || self.extend(y, branch));
        }
        branch.labels.truncate(depth);
        branch.images.pop();
        branch.depths.pop();
        if branch.refined >= index {
            (branch.refined, branch.is_refuted) = (index, false);
        }
        found
    }

    /// Tests the earliest untested choice, once the nodes since the last test have cost as much as a test does.
    /// So the tests take at most half of the time, and cut off a costly dead end early.
    fn survives_refining(&self, y: &Cycles, branch: &mut Branch) -> bool {
        if branch.nodes_since_refining * POINTS_PER_NODE > y.table.degree() {
            branch.nodes_since_refining = 0;
            let labels = &branch.labels[..branch.depths[branch.refined]];
            if self.keeps_pattern(branch.refined, y, labels) {
                branch.refined += 1;
            } else {
                branch.is_refuted = true;
            }
        }
        !branch.is_refuted
    }

    /// Every element that extends the choices `labels` beyond the level `index` maps the orbits of the next level's group alike.
    /// So a solution needs `y` to lie in their images as `x` does in them.
    fn keeps_pattern(&self, index: usize, y: &Cycles, labels: &[&Word]) -> bool {
        let degree = y.table.degree();
        let (names, pattern) = self.levels[index].refiner.get_or_init(|| {
            let names = orbit_leaders(&self.chain.strong_generators(index + 1), degree);
            let pattern = self.x.pattern(&names);
            (names, pattern)
        });
        let (mut images, mut moved_names) = (Table::allocate(degree), Table::allocate(degree));
        (0..).zip(images.iter_mut()).for_each(|(point, image)| *image = point);
        labels.iter().rev().for_each(|label| label.apply(&mut images));
        images.iter().zip(names.iter()).for_each(|(&image, &name)| moved_names[image as usize] = name);
        y.pattern(&moved_names) == *pattern
    }

    fn extend<'a>(&'a self, y: &Cycles, branch: &mut Branch<'a>) -> Option<Word> {
        let Some(level) = self.levels.get(branch.images.len()) else {
            let g = self.chain.identity().times(branch.labels.iter().rev().copied());
            return (self.x.table.mul(g.table()) == g.table().mul(&y.table))
                .then(|| self.chain.identity().admit(g.permutation()))
                .flatten();
        };
        if let Some((earlier, steps)) = level.forced {
            return self.choose(y, branch, y.successors(branch.images[earlier]).nth(steps)?);
        }
        runtime::checkpoint();
        let mut images = level.orbit.clone();
        branch.apply(&mut images);
        images.retain(|&image| y.cycle_lengths[image as usize] == self.x.cycle_lengths[level.base as usize]);
        images.sort_unstable();
        // If one image leads to a solution, so do as many as the centralizer's orbit has points.
        images.truncate((images.len() + 1).saturating_sub(level.centralizer_orbit));
        let floor = level.exceeds.iter().map(|&earlier| branch.images[earlier]).max();
        let mut images = images.into_iter().filter(|&image| Some(image) > floor);
        if !branch.images.is_empty() {
            return images.find_map(|image| self.choose(y, branch, image));
        }
        // With `g`, a member `y` makes `g y` a solution too, so one point of each cycle is enough.
        // The test of membership costs as much as many branches, so it waits until some have failed.
        let (mut tried, is_member) = (point_set(y.table.degree()), OnceCell::new());
        let test =
            || self.chain.identity().admit(&y.table.clone().into()).is_some_and(|y| self.chain.contains(&y));
        images.enumerate().find_map(|(count, image)| {
            runtime::checkpoint();
            let is_new = y.successors(image).take_while(|&point| visit(&mut tried, point)).count() > 0;
            let is_refuted = !is_new && count >= FAILURES_BEFORE_SIFTING && *is_member.get_or_init(test);
            if is_refuted { None } else { self.choose(y, branch, image) }
        })
    }
}

impl Matcher<Word> for Backtrack {
    fn conjugator(&mut self, y: &Word, _rng: &mut Rng) -> Result<Option<Word>> {
        let y = Cycles::new(y);
        if y.cycle_type != self.x.cycle_type {
            return Ok(None);
        }
        Ok(self.extend(&y, &mut Branch::default()))
    }
}
