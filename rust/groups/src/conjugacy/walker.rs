//! The steps of tadpole walks, as tasks that any thread or rank can run.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::action::{Action, Element};
use crate::runtime::{self, Team};

/// The rule of the walk.
pub trait Stepper<E>: Send + Sync {
    /// Moves `point`, whose hash is given, and returns the element that did so.
    fn step(&self, point: &mut Vec<u64>, hash: u64) -> &E;
    /// About the nanoseconds of a step.
    fn cost(&self) -> f64;
    /// The ranks that know this rule.
    fn team(&self) -> Team {
        Team::default()
    }
}

/// Steps by an element that the hash picks.
pub struct Unbiased<E: Element> {
    pub action: Arc<dyn Action<E>>,
    pub elements: Vec<E>,
}

impl<E: Element> Stepper<E> for Unbiased<E> {
    fn step(&self, point: &mut Vec<u64>, hash: u64) -> &E {
        let element = &self.elements[hash as usize % self.elements.len()];
        *point = self.action.images(element, point);
        element
    }

    fn cost(&self) -> f64 {
        60.0 + self.action.cost(&self.elements[0])
    }
}

/// A place on a walk.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct WalkPosition {
    pub walk: usize,
    pub steps: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Walker {
    pub place: WalkPosition,
    point: Vec<u64>,
    /// Rising hashes, for Nivasch's detection of a cycle at its least point.
    stack: Vec<u128>,
}

/// A landmark, which is permanent if it is the least point of a cycle.
#[derive(Serialize, Deserialize)]
pub struct Sighting {
    pub hash: u128,
    pub place: WalkPosition,
    pub permanent: bool,
}

pub trait Task: Serialize + for<'a> Deserialize<'a> + Sync {
    /// Tells tasks apart in a message.
    const KIND: u64;
    type Report: Serialize + for<'a> Deserialize<'a> + Send;

    fn steps(&self) -> u64;
    /// `model` is any element of the group.
    fn run<E: Element>(&self, stepper: &dyn Stepper<E>, model: &E) -> Self::Report;
}

/// Walks on for so many steps, and reports the points whose hash ends in so many zeros.
#[derive(Serialize, Deserialize)]
pub struct Advance {
    pub walker: Walker,
    pub steps: u64,
    pub zeros: u32,
}

/// Repeats a walk, and reports its product so far after each of some rising numbers of steps.
/// Elements travel as points.
#[derive(Serialize, Deserialize)]
pub struct Replay {
    pub point: Vec<u64>,
    pub start: Vec<u64>,
    pub stops: Vec<u64>,
}

impl Walker {
    pub fn new(walk: usize, point: Vec<u64>) -> Self {
        Self { place: WalkPosition { walk, steps: 0 }, point, stack: Vec::new() }
    }
}

fn hash(point: &[u64]) -> u128 {
    xxh3_128(bytemuck::cast_slice(point))
}

fn pause(steps: u64, cost: f64) {
    if cost > 2e4 || steps.is_multiple_of(256) {
        runtime::checkpoint();
    }
}

impl Task for Advance {
    const KIND: u64 = 1;
    type Report = (Vec<Sighting>, Walker);

    fn steps(&self) -> u64 {
        self.steps
    }

    fn run<E: Element>(&self, stepper: &dyn Stepper<E>, _model: &E) -> Self::Report {
        let (mut walker, mut sightings, cost) = (self.walker.clone(), Vec::new(), stepper.cost());
        for _ in 0..self.steps {
            let hash = hash(&walker.point);
            walker.stack.truncate(walker.stack.partition_point(|&lower| lower <= hash));
            let permanent = walker.stack.last() == Some(&hash);
            if permanent || hash.trailing_zeros() >= self.zeros {
                sightings.push(Sighting { hash, place: walker.place, permanent });
            }
            if permanent {
                break;
            }
            walker.stack.push(hash);
            stepper.step(&mut walker.point, (hash >> 64) as u64);
            walker.place.steps += 1;
            pause(walker.place.steps, cost);
        }
        (sightings, walker)
    }
}

impl Task for Replay {
    const KIND: u64 = 2;
    type Report = Vec<Vec<u64>>;

    fn steps(&self) -> u64 {
        self.stops.last().copied().unwrap_or(0)
    }

    fn run<E: Element>(&self, stepper: &dyn Stepper<E>, model: &E) -> Self::Report {
        let (mut product, mut point, mut steps) = (model.with_point(&self.start), self.point.clone(), 0);
        let reach = |&stop: &u64| {
            while steps < stop {
                let hash = (hash(&point) >> 64) as u64;
                product = product.mul(stepper.step(&mut point, hash));
                steps += 1;
                pause(steps, stepper.cost());
            }
            product.to_point()
        };
        self.stops.iter().map(reach).collect()
    }
}
