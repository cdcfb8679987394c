//! Tadpole walks (Parker; Kunkle and Cooperman, 2009).
//!
//! A walk starts at the image of a point under a uniformly random element, and each step depends
//! on the current point alone. Two walks that meet go on together, so they are caught at the next
//! landmark, a point whose hash ends in enough zeros. What leads them there differs by a
//! uniformly random element of the stabilizer (their theorem 1).
//!
//! All walks share their landmarks, as in van Oorschot and Wiener (1999), so `k` meetings take
//! about `sqrt(2kn)` steps in all. Landmarks are thinned out as they accumulate, which bounds the
//! memory and needs no idea of `n`. A walk carries no product: a meeting is replayed.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::ranks;
use super::walker::{Advance, Replay, Sighting, Stepper, WalkPosition, Walker};
use crate::action::{Element, Point};
use crate::runtime::{self, Rng};

/// For each rank: enough for its threads to share, and few enough that little is walked in vain.
const WALKERS: usize = 16;
/// Successive random elements are related now and then. Where true meetings are rare, those of such
/// starts would outnumber them; so only walks that set out this far apart count.
const UNRELATED: usize = 6;
/// Under a megabyte, and so many that a walk passes one soon after it has met another.
const MOST_LANDMARKS: usize = 1 << 14;
/// A walk ends once it is this many times as long as the median of those that met another.
const PATIENCE: u64 = 8;

/// Where walks begin. Whether a start is accepted may depend on its point, and on nothing else.
pub trait Starts<E: Element>: Send {
    /// Some starts, perhaps none: each an index into `roots`, chosen by a fair coin, and an element.
    fn draw(&mut self, roots: &[Point<E>], rng: &mut Rng) -> Vec<(usize, E)>;
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Statistics {
    pub steps: u64,
    pub walks: u64,
    /// Walks that closed a cycle.
    pub attractors: u64,
}

/// Two walks that reached the same point.
pub struct Meeting([WalkPosition; 2]);

struct Walk<E> {
    root: usize,
    start: E,
    /// An earlier walk of the same tadpole, or this one.
    leader: usize,
}

pub struct Tadpoles<E: Element> {
    roots: Vec<Point<E>>,
    stepper: Box<dyn Stepper<E>>,
    starts: Box<dyn Starts<E>>,
    waiting: VecDeque<(usize, E)>,
    walks: Vec<Walk<E>>,
    walkers: Vec<Walker>,
    landmarks: FxHashMap<u128, (WalkPosition, bool)>,
    /// The zeros that a landmark's hash ends in.
    zeros: u32,
    meetings: VecDeque<Meeting>,
    lengths_at_meeting: Vec<u64>,
    pub statistics: Statistics,
}

impl<E: Element> Tadpoles<E> {
    pub fn new(root: Point<E>, stepper: Box<dyn Stepper<E>>, starts: Box<dyn Starts<E>>) -> Self {
        let (waiting, walks, walkers, landmarks, meetings, lengths_at_meeting, statistics) =
            Default::default();
        Self {
            roots: vec![root],
            stepper,
            starts,
            waiting,
            walks,
            walkers,
            landmarks,
            zeros: 0,
            meetings,
            lengths_at_meeting,
            statistics,
        }
    }

    /// From now on half of the walks start from `guest`. What an earlier guest left is forgotten.
    pub fn invite(&mut self, guest: Point<E>) {
        self.roots.truncate(1);
        self.roots.push(guest);
        let walks = &self.walks;
        self.landmarks.retain(|_, (place, _)| walks[place.walk].root == 0);
        self.waiting.clear();
        self.walkers.clear();
        self.meetings.clear();
    }

    fn leader(&self, mut walk: usize) -> usize {
        while self.walks[walk].leader != walk {
            walk = self.walks[walk].leader;
        }
        walk
    }

    /// Walks until two tadpoles join.
    pub fn next_meeting(&mut self, rng: &mut Rng) -> Meeting {
        loop {
            if let Some(meeting) = self.meetings.pop_front() {
                return meeting;
            }
            runtime::progress("walking tadpoles", self.statistics.steps, None);
            self.launch(rng);
            // Short rounds at first, so that a small orbit is not walked over and over.
            let (zeros, cost) = (self.zeros, self.stepper.cost());
            let steps = (self.statistics.steps / (128 * self.walkers_wanted() as u64))
                .min((2e6 / cost) as u64)
                .max(2);
            let tasks: Vec<_> =
                self.walkers.drain(..).map(|walker| Advance { walker, steps, zeros }).collect();
            let reports = self.walks.first().map(|walk| ranks::share(&tasks, &*self.stepper, &walk.start));
            for (task, (sightings, walker)) in tasks.iter().zip(reports.into_iter().flatten()) {
                self.statistics.steps += walker.place.steps - task.walker.place.steps;
                if sightings.into_iter().all(|sighting| self.record(sighting))
                    && !self.is_too_long(walker.place.steps)
                {
                    self.walkers.push(walker);
                }
            }
            if self.landmarks.len() > MOST_LANDMARKS + self.walks.len() {
                self.zeros += 1;
                self.landmarks
                    .retain(|hash, &mut (_, permanent)| permanent || hash.trailing_zeros() >= self.zeros);
            }
        }
    }

    fn walkers_wanted(&self) -> usize {
        WALKERS * self.stepper.team().size()
    }

    fn launch(&mut self, rng: &mut Rng) {
        if self.walkers.len() + self.waiting.len() < self.walkers_wanted() {
            self.waiting.extend(self.starts.draw(&self.roots, rng));
        }
        while self.walkers.len() < self.walkers_wanted()
            && let Some((root, start)) = self.waiting.pop_front()
        {
            self.walkers.push(Walker::new(self.walks.len(), self.roots[root].image(&start).words));
            self.walks.push(Walk { root, start, leader: self.walks.len() });
            self.statistics.walks += 1;
        }
    }

    /// Their corollary 2: ending a walk by its length alone biases nothing.
    fn is_too_long(&self, steps: u64) -> bool {
        let lengths = &self.lengths_at_meeting;
        lengths.len() >= WALKERS && steps > PATIENCE * (lengths[lengths.len() / 2] + (4 << self.zeros))
    }

    /// Whether the walk goes on.
    fn record(&mut self, Sighting { hash, place, permanent }: Sighting) -> bool {
        let Some((earlier, was_permanent)) = self.landmarks.get_mut(&hash) else {
            self.landmarks.insert(hash, (place, permanent));
            self.statistics.attractors += u64::from(permanent);
            return !permanent;
        };
        *was_permanent |= permanent;
        let earlier = *earlier;
        let leaders = [earlier.walk, place.walk].map(|walk| self.leader(walk));
        // Walks that are joined already meet again for no new random reason.
        if leaders[0] == leaders[1] {
            self.statistics.attractors += 1;
        } else {
            self.walks[leaders[0].max(leaders[1])].leader = leaders[0].min(leaders[1]);
            if place.walk.abs_diff(earlier.walk) >= UNRELATED {
                self.meetings.push_back(Meeting([earlier, place]));
            }
            let rank = self.lengths_at_meeting.partition_point(|&length| length < place.steps);
            self.lengths_at_meeting.insert(rank, place.steps);
        }
        false
    }

    /// The roots from which the two walks set out.
    pub fn roots_of(&self, meeting: &Meeting) -> [usize; 2] {
        meeting.0.map(|place| self.walks[place.walk].root)
    }

    /// For each meeting, an element that takes the first walk's root to the second's.
    pub fn replay(&self, meetings: &[Meeting]) -> Vec<E> {
        let mut places: Vec<(usize, u64)> =
            meetings.iter().flat_map(|meeting| meeting.0.map(|place| (place.walk, place.steps))).collect();
        places.sort_unstable();
        let mut by_walk: Vec<_> = places.chunk_by(|a, b| a.0 == b.0).collect();
        by_walk.sort_by_key(|places| std::cmp::Reverse(places[places.len() - 1].1));
        let task = |places: &&[(usize, u64)]| {
            let Walk { root, start, .. } = &self.walks[places[0].0];
            let stops = places.iter().map(|&(_, steps)| steps).collect();
            Replay { point: self.roots[*root].image(start).words, start: start.to_point(), stops }
        };
        let Some(Walk { start: model, .. }) = self.walks.first() else { return Vec::new() };
        let reports = ranks::share(&by_walk.iter().map(task).collect::<Vec<_>>(), &*self.stepper, model);
        let products = reports.iter().flatten().map(|product| model.with_point(product));
        let products: FxHashMap<_, _> = by_walk.concat().into_iter().zip(products).collect();
        let product = |place: WalkPosition| &products[&(place.walk, place.steps)];
        meetings
            .iter()
            .map(|Meeting([first, second])| product(*first).mul(&product(*second).inverse()))
            .collect()
    }
}
