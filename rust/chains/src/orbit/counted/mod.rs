//! A long orbit as a level of a stabilizer chain, with few of its points ever seen.
//!
//! A small part of the orbit is stored, and the way to any other point is found by meeting that
//! part. This yields elements of the stabilizer, and with those the exact length is worked out
//! suborbit by suborbit. The stabilizer thus takes the place of the helper subgroups of Müller,
//! Neunhöffer and Wilson (2007), and needs no preparing.

mod helper;
mod labels;
mod neighbours;
mod orbitals;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rand::Rng as _;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

pub(super) use orbitals::count;

use super::{Indexed, Numbered, Path, Transversal, images};
use crate::action::{Element, Point, Source, Traced};
use crate::perm::set_bits;
use crate::runtime::{self, Certainty, Rng};

/// About how many points a chain asks for. The stored part is sized to cost as much as they do.
const QUESTIONS: f64 = 150.0;
/// The words of whole points from which the stored part is spread.
const SEED_WORDS: usize = 1 << 22;
/// One try expects to meet the stored part this often. Its points are pairwise independent, so
/// it misses with probability at most `1 / (1 + MEETINGS)`, which is two bits.
const MEETINGS: f64 = 3.0;
/// Products of a random half of this many random elements reach every point about equally often.
const MIXING_ELEMENTS: usize = 160;
/// The most elements that spread the stored part: one for each bit of a word.
const SPREADING: usize = 64;

pub struct Counted<E: Element> {
    root: Point<E>,
    pool: Pool<E>,
    all_labels: OnceLock<Vec<Traced<E>>>,
    /// For the hash of a stored point, the set of elements whose product leads there.
    stored: FxHashMap<u64, u64>,
    /// How many elements have spread the stored part.
    spreading: usize,
    tries: usize,
    /// A try looks at the images of a point under all subproducts of this many elements.
    doublings: usize,
    len: u64,
    suborbits: Vec<(Point<E>, u64)>,
}

fn hash(point: &[u64]) -> u64 {
    xxh3_64(bytemuck::cast_slice(point))
}

/// Random elements, each followed by its inverse. Few are ever needed, so each is drawn on first use.
struct Pool<E> {
    labels: Vec<OnceLock<Traced<E>>>,
    /// With the number of elements that it has given.
    source: Mutex<(Source<E>, usize)>,
}

impl<E: Element> Pool<E> {
    fn get(&self, index: usize) -> &Traced<E> {
        if let Some(label) = self.labels[index].get() {
            return label;
        } else if index % 2 == 1 {
            let inverse = self.get(index - 1).inverse();
            return self.labels[index].get_or_init(|| inverse);
        }
        // Always in the same order, so that threads have no influence on the result.
        let (source, drawn) = &mut *self.source.lock().unwrap_or_else(PoisonError::into_inner);
        while *drawn <= index / 2 {
            let element = source.draw_apart();
            runtime::require(96 * element.value.to_point().len(), "random elements");
            self.labels[2 * *drawn].get_or_init(|| element);
            *drawn += 1;
        }
        self.labels[index].get().expect("it has been drawn")
    }
}

impl<E: Element> Counted<E> {
    /// For an orbit of at most `len` points, which is then what it claims to have.
    pub(crate) fn new(root: &Point<E>, generators: &[Traced<E>], len: u64, bits: u32, rng: &mut Rng) -> Self {
        let tries = bits.min(1 << 10) as usize / 2 + 3;
        let labels = (0..2 * (SPREADING + 64 * tries + MIXING_ELEMENTS)).map(|_| OnceLock::new()).collect();
        let pool = Pool { labels, source: Mutex::new((Source::new(generators, rng), 0)) };
        let (stored, spreading) =
            spread(root, &pool, (QUESTIONS * len as f64).sqrt().min(len as f64 / 2.0) as usize);
        let doublings = (MEETINGS * len as f64 / stored.len() as f64 + 1.0).log2().ceil() as usize;
        runtime::require(
            (16 * runtime::threads() * root.words.len()) << doublings,
            "looking for a point in an orbit",
        );
        let (all_labels, suborbits) = Default::default();
        Self { root: root.clone(), pool, all_labels, stored, spreading, tries, doublings, len, suborbits }
    }

    /// The path to `point`, if it is stored.
    fn stored_path(&self, point: &[u64]) -> Option<Path> {
        let path: Path = set_bits(&[*self.stored.get(&hash(point))?]).map(|element| 2 * element).collect();
        (path.iter().fold(self.root.clone(), |point, &label| point.image(&self.pool.get(label).value)).words
            == point)
            .then_some(path)
    }

    /// `element` times the inverse of the product that moves the root alike. If `element` is
    /// uniformly random in the group, this is so in the stabilizer.
    fn strip(&self, element: &E) -> Option<E> {
        let path = self.path_to(&self.root.image(element).words)?;
        Some(element.times(path.iter().rev().map(|label| &self.pool.get(label ^ 1).value)))
    }
}

/// About `wanted` points of the orbit: some by doubling, and the images of those. Also gives the elements used.
fn spread<E: Element>(root: &Point<E>, pool: &Pool<E>, wanted: usize) -> (FxHashMap<u64, u64>, usize) {
    let (width, wanted) = (root.words.len(), wanted.min(runtime::memory_left() / 160));
    let most_words = SEED_WORDS.min(runtime::memory_left() / 128);
    let (mut points, mut stored) = (root.words.clone(), FxHashMap::from_iter([(hash(&root.words), 0)]));
    for round in 0..SPREADING {
        let missing = wanted.saturating_sub(stored.len());
        // The last few would take many elements, since some images are always known.
        if 16 * missing <= wanted {
            return (stored, round);
        }
        let images =
            images(&*root.action, &pool.get(2 * round).value, &points[..points.len().min(missing * width)]);
        stored.extend(
            images.chunks_exact(width).zip(0..).map(|(image, recipe)| (hash(image), recipe | 1 << round)),
        );
        if points.len() == width << round.min(32) && points.len() < most_words {
            points.extend(images);
        }
    }
    (stored, SPREADING)
}

impl<E: Element> Transversal<E> for Counted<E> {
    fn len(&self) -> u64 {
        self.len
    }

    fn labels(&self) -> &[Traced<E>] {
        let count = self.spreading + (self.tries * self.doublings).max(MIXING_ELEMENTS);
        self.all_labels.get_or_init(|| (0..2 * count).map(|index| self.pool.get(index).clone()).collect())
    }

    fn label(&self, index: usize) -> &Traced<E> {
        self.pool.get(index)
    }

    fn suborbits(&self) -> &[(Point<E>, u64)] {
        &self.suborbits
    }

    /// A point of the orbit gets `None` with less than a sixteenth of the error bound.
    fn path_to(&self, point: &[u64]) -> Option<Path> {
        let attempt = |first: usize| {
            let mut points = point.to_vec();
            (first..first + self.doublings).find_map(|element| {
                runtime::checkpoint();
                let images = images(&*self.root.action, &self.pool.get(2 * element).value, &points);
                let met = images
                    .chunks_exact(point.len())
                    .zip(0u64..)
                    .find_map(|(image, recipe)| Some((self.stored_path(image)?, recipe)));
                points.extend(images);
                met.map(|(path, recipe)| {
                    let out: Vec<usize> =
                        set_bits(&[recipe]).map(|bit| first + bit).chain([element]).collect();
                    path.into_iter().chain(out.into_iter().rev().map(|element| 2 * element + 1)).collect()
                })
            })
        };
        self.stored_path(point)
            .or_else(|| (self.spreading..).step_by(self.doublings).take(self.tries).find_map(attempt))
    }

    fn random_path(&self, rng: &mut Rng) -> Path {
        (self.spreading..self.spreading + MIXING_ELEMENTS)
            .filter(|_| rng.random())
            .map(|element| 2 * element)
            .collect()
    }

    /// The orbit is that of the whole group, which holds every element that a chain asks about.
    fn is_invariant(&self, _element: &E, _wanted: Certainty, _rng: &mut Rng) -> bool {
        true
    }

    fn is_counted(&self) -> bool {
        true
    }

    fn numbered(self: Arc<Self>) -> Option<Arc<dyn Numbered<E>>> {
        None
    }

    fn indexed(&self) -> Option<&dyn Indexed<E>> {
        None
    }
}

#[cfg(test)]
mod tests;
