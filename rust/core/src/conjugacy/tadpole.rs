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
use xxhash_rust::xxh3::xxh3_128;

use crate::action::{Action, Element, Point};
use crate::runtime::{self, Rng};

const WALKERS: usize = 16;
/// Successive random elements are related now and then. Where true meetings are rare, those of such
/// starts would outnumber them; so only walks that set out this far apart count.
const UNRELATED: usize = 6;
const MOST_LANDMARKS: usize = 1 << 14;
/// A walk ends once it is this many times as long as the median of those that met another.
const PATIENCE: u64 = 8;

/// The rule of the walk.
pub trait Stepper<E>: Send + Sync {
    /// Moves `point`, whose hash is given, and returns the element that did so.
    fn step(&self, point: &mut Vec<u64>, hash: u64) -> &E;
    /// About the nanoseconds of a step.
    fn cost(&self) -> f64;
}

/// Steps by an element that the hash picks.
pub struct Unbiased<A: Action> {
    pub action: A,
    pub elements: Vec<A::Element>,
}

impl<A: Action> Stepper<A::Element> for Unbiased<A> {
    fn step(&self, point: &mut Vec<u64>, hash: u64) -> &A::Element {
        let element = &self.elements[hash as usize % self.elements.len()];
        *point = self.action.images(element, point);
        element
    }

    fn cost(&self) -> f64 {
        60.0 + self.action.cost(&self.elements[0])
    }
}

/// Starts from every so many elements of a source, to make them less related still.
pub const SPACING: usize = 4;

/// Where walks begin. Whether a start is accepted may depend on its point, and on nothing else.
pub trait Starts<A: Action>: Send {
    /// Some starts, perhaps none: each an index into `roots`, chosen by a fair coin, and an element.
    fn draw(&mut self, roots: &[Point<A>], rng: &mut Rng) -> Vec<(usize, A::Element)>;
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Statistics {
    pub steps: u64,
    pub walks: u64,
    /// Walks that closed a cycle.
    pub attractors: u64,
}

/// A place on a walk.
#[derive(Clone, Copy)]
struct Place {
    walk: usize,
    steps: u64,
}

/// Two walks that reached the same point.
pub struct Meeting([Place; 2]);

struct Walk<E> {
    root: usize,
    start: E,
    /// An earlier walk of the same tadpole, or this one.
    leader: usize,
}

#[derive(Clone)]
struct Walker {
    place: Place,
    point: Vec<u64>,
    /// Rising hashes, for Nivasch's detection of a cycle at its least point.
    stack: Vec<u128>,
}

/// A landmark, which is permanent if it is the least point of a cycle.
struct Sighting {
    hash: u128,
    place: Place,
    permanent: bool,
}

pub struct Tadpoles<A: Action> {
    roots: Vec<Point<A>>,
    stepper: Box<dyn Stepper<A::Element>>,
    starts: Box<dyn Starts<A>>,
    waiting: VecDeque<(usize, A::Element)>,
    walks: Vec<Walk<A::Element>>,
    walkers: Vec<Walker>,
    landmarks: FxHashMap<u128, (Place, bool)>,
    /// The zeros that a landmark's hash ends in.
    zeros: u32,
    meetings: VecDeque<Meeting>,
    lengths_at_meeting: Vec<u64>,
    pub statistics: Statistics,
}

fn hash(point: &[u64]) -> u128 {
    xxh3_128(bytemuck::cast_slice(point))
}

fn pause(steps: u64, cost: f64) {
    if cost > 2e4 || steps.is_multiple_of(256) {
        runtime::checkpoint();
    }
}

impl Walker {
    fn advance<E>(&mut self, stepper: &dyn Stepper<E>, steps: u64, zeros: u32) -> Vec<Sighting> {
        let (mut sightings, cost) = (Vec::new(), stepper.cost());
        for _ in 0..steps {
            let hash = hash(&self.point);
            self.stack.truncate(self.stack.partition_point(|&lower| lower <= hash));
            let permanent = self.stack.last() == Some(&hash);
            if permanent || hash.trailing_zeros() >= zeros {
                sightings.push(Sighting { hash, place: self.place, permanent });
            }
            if permanent {
                break;
            }
            self.stack.push(hash);
            stepper.step(&mut self.point, (hash >> 64) as u64);
            self.place.steps += 1;
            pause(self.place.steps, cost);
        }
        sightings
    }
}

impl<A: Action> Tadpoles<A> {
    pub fn new(root: Point<A>, stepper: Box<dyn Stepper<A::Element>>, starts: Box<dyn Starts<A>>) -> Self {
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
    pub fn invite(&mut self, guest: Point<A>) {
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
            let steps = (self.statistics.steps / (128 * WALKERS as u64)).min((2e6 / cost) as u64).max(2);
            let rounds =
                runtime::map_costing(self.walkers.len(), (steps * WALKERS as u64) as f64 * cost, |i| {
                    let mut walker = self.walkers[i].clone();
                    (walker.advance(&*self.stepper, steps, zeros), walker)
                });
            for (before, (sightings, walker)) in std::mem::take(&mut self.walkers).into_iter().zip(rounds) {
                self.statistics.steps += walker.place.steps - before.place.steps;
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

    fn launch(&mut self, rng: &mut Rng) {
        if self.walkers.len() + self.waiting.len() < WALKERS {
            self.waiting.extend(self.starts.draw(&self.roots, rng));
        }
        while self.walkers.len() < WALKERS
            && let Some((root, start)) = self.waiting.pop_front()
        {
            let place = Place { walk: self.walks.len(), steps: 0 };
            self.walkers.push(Walker {
                place,
                point: self.roots[root].image(&start).words,
                stack: Vec::new(),
            });
            self.walks.push(Walk { root, start, leader: place.walk });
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
    pub fn replay(&self, meetings: &[Meeting]) -> Vec<A::Element> {
        let mut places: Vec<(usize, u64)> =
            meetings.iter().flat_map(|meeting| meeting.0.map(|place| (place.walk, place.steps))).collect();
        places.sort_unstable();
        let mut by_walk: Vec<_> = places.chunk_by(|a, b| a.0 == b.0).collect();
        by_walk.sort_by_key(|places| std::cmp::Reverse(places[places.len() - 1].1));
        let (roots, walks, stepper) = (&self.roots, &self.walks, &*self.stepper);
        let work = places.iter().map(|&(_, steps)| steps as f64).sum::<f64>() * stepper.cost();
        let products = runtime::map_costing(by_walk.len(), work, |i| {
            let walk = &walks[by_walk[i][0].0];
            let (mut product, mut point, mut steps) =
                (walk.start.clone(), roots[walk.root].image(&walk.start).words, 0);
            let reach = |&place: &(usize, u64)| {
                while steps < place.1 {
                    let hash = (hash(&point) >> 64) as u64;
                    product = product.mul(stepper.step(&mut point, hash));
                    steps += 1;
                    pause(steps, stepper.cost());
                }
                (place, product.clone())
            };
            by_walk[i].iter().map(reach).collect::<Vec<_>>()
        });
        let products: FxHashMap<_, _> = products.into_iter().flatten().collect();
        let product = |place: Place| &products[&(place.walk, place.steps)];
        meetings
            .iter()
            .map(|Meeting([first, second])| product(*first).mul(&product(*second).inverse()))
            .collect()
    }
}
