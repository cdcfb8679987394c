//! Telling which suborbit a point lies in, by walking until an earlier walk is met. Every point
//! of every walk is remembered while there is room, so `k` questions take about `sqrt(2kn)` steps in all.
//!
//! Points with one label lie in one suborbit. A suborbit may get two labels, though rarely.

use std::collections::hash_map::Entry;

use rand::Rng as _;
use rustc_hash::FxHashMap;

use super::helper::Helper;
use crate::action::Point;
use crate::linear::Matrix;
use crate::orbit::fingerprint::fingerprints;
use crate::orbit::{images, pick};
use crate::runtime::{self, Rng};

/// A walk that has crossed itself this often would have met any earlier one in its suborbit.
const CROSSINGS: usize = 24;
/// A walk doubles its points up to about this many words, or this many times, and then moves them all.
const WIDEST_WALK: usize = 1 << 16;
const DOUBLINGS: usize = 9;
/// The random elements that walks need: half of them for doubling, and half for moving.
pub const ELEMENTS: usize = 48;
/// Remembering a point, in the nanoseconds of [`Action::cost`], and the bytes that it can take.
pub const REMEMBERING_COST: f64 = 60.0;
const BYTES_PER_POINT: usize = 100;

pub struct Labels<'a> {
    /// Random elements of the stabilizer.
    random: &'a [Matrix],
    helper: Option<Helper>,
    seen: FxHashMap<[u32; 4], u32>,
    /// For each label, an earlier one of the same suborbit, or itself.
    leaders: Vec<u32>,
    /// For each leader, whether the caller has reached its suborbit.
    connected: Vec<bool>,
    /// For each label, whether its walk met no earlier one. Such walks stand for their suborbits.
    met_none: Vec<bool>,
    seed: u64,
    /// The nanoseconds spent.
    pub cost: f64,
}

impl<'a> Labels<'a> {
    pub fn new(random: &'a [Matrix], helper: Option<Helper>, rng: &mut Rng) -> Self {
        Self {
            random,
            helper,
            seen: FxHashMap::default(),
            leaders: Vec::new(),
            connected: Vec::new(),
            met_none: Vec::new(),
            seed: rng.random(),
            cost: 0.0,
        }
    }

    pub fn leader(&self, mut label: u32) -> u32 {
        while self.leaders[label as usize] != label {
            label = self.leaders[label as usize];
        }
        label
    }

    pub fn is_connected(&self, label: u32) -> bool {
        self.connected[self.leader(label) as usize]
    }

    pub fn connect(&mut self, label: u32) {
        let leader = self.leader(label);
        self.connected[leader as usize] = true;
    }

    /// For two labels of one suborbit.
    pub fn join(&mut self, one: u32, other: u32) {
        let (one, other) = (self.leader(one), self.leader(other));
        self.leaders[one.max(other) as usize] = one.min(other);
        self.connected[one.min(other) as usize] |= self.connected[one.max(other) as usize];
    }

    /// The label of `point`; `None` if the memory is used up, or `self.cost` has reached `budget`.
    pub fn of(&mut self, point: &Point<Matrix>, budget: f64, rng: &mut Rng) -> Option<u32> {
        let (point, random) = match &mut self.helper {
            Some(helper) => helper.standardise(point, self.random, &mut self.cost, rng)?,
            None => (point.clone(), self.random.to_vec()),
        };
        let (own, width) = (self.leaders.len() as u32, point.words.len());
        self.leaders.push(own);
        self.connected.push(false);
        self.met_none.push(true);
        let (mut points, mut crossings) = (point.words.clone(), 0);
        self.remember(&points, width, own);
        let (doubling, moving) = random.split_at(ELEMENTS / 2);
        let mut doubling = doubling[rng.random_range(0..ELEMENTS / 2 - DOUBLINGS)..].iter().take(DOUBLINGS);
        while self.leader(own) == own && crossings < CROSSINGS {
            runtime::progress("counting an orbit", self.seen.len() as u64, None);
            let is_full = self.seen.capacity() - self.seen.len() < points.len() / width;
            let is_crowded = is_full && !runtime::fits((BYTES_PER_POINT * self.seen.len()) as f64);
            if self.cost > budget || (is_crowded && !self.forget_some(rng)) {
                return None;
            }
            let doubles = doubling.next().filter(|_| points.len() < WIDEST_WALK);
            let element = doubles.unwrap_or_else(|| &moving[rng.random_range(0..moving.len())]);
            let images = images(&*point.action, element, &points);
            self.cost +=
                300.0 + (points.len() / width) as f64 * (point.action.cost(element) + REMEMBERING_COST);
            let fresh = self.remember(&images, width, own);
            crossings += images.len() / width - fresh.len();
            // A point that came twice would cross itself at every later step.
            if doubles.is_some() {
                points.extend(pick(&images, width, fresh.into_iter()))
            } else {
                points = images
            }
        }
        self.met_none[own as usize] = self.leader(own) == own;
        Some(self.leader(own))
    }

    /// Whether forgetting half of the points that only speed things up has made enough room.
    fn forget_some(&mut self, rng: &mut Rng) -> bool {
        let before = self.seen.len();
        let mut kept = Vec::with_capacity(before / 4 * 3);
        for (fingerprint, label) in self.seen.drain() {
            if self.met_none[label as usize] || rng.random() {
                if kept.len() == kept.capacity() {
                    return false;
                }
                kept.push((fingerprint, label));
            }
        }
        self.seen.extend(kept);
        true
    }

    /// Gives `points` the label `own`, and joins it to those they had. Returns the indices of the new ones.
    fn remember(&mut self, points: &[u64], width: usize, own: u32) -> Vec<usize> {
        let mut fresh = Vec::new();
        for (index, fingerprint) in fingerprints(points, width, self.seed).into_iter().enumerate() {
            match self.seen.entry(bytemuck::cast(fingerprint)) {
                Entry::Vacant(place) => {
                    place.insert(own);
                    fresh.push(index);
                }
                Entry::Occupied(found) => {
                    let other = *found.get();
                    self.join(own, other);
                }
            }
        }
        fresh
    }
}
