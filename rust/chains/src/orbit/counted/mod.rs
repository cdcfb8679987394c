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
mod suborbit;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rand::Rng as _;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

pub(super) use orbitals::count;

use super::{Indexed, Numbered, Path, Sketch, Transversal, images};
use crate::action::{Element, Point, Source, Traced};
use crate::perm::set_bits;
use crate::runtime::{self, Certainty, Rng};

/// About how many points a chain asks for. The stored part is sized to cost as much as they do.
const QUESTIONS: f64 = 150.0;
/// The words of whole points from which the stored part is spread.
const SEED_WORDS: usize = 1 << 22;
/// Where a sketch tells points apart, the stored part costs little, and it and its seeds are so many times as large.
const GAIN_BY_SKETCH: usize = 3;
/// A subspace is nearly as costly to bring to echelon form as its sketch is.
const GAIN_FOR_SUBSPACES: usize = 2;
/// Each seed is then the source of up to about so many stored points.
const IMAGES_PER_SEED: usize = 24;
/// The first try goes on for so many more doublings, which costs less than the elements of a second.
const SPARE_DOUBLINGS: usize = 2;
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
    keys: Keys,
    /// For the key of a stored point, the set of elements whose product leads there.
    stored: FxHashMap<u64, u64>,
    /// How many elements have spread the stored part.
    spreading: usize,
    tries: usize,
    /// A try looks at the images of a point under all subproducts of this many elements.
    doublings: usize,
    len: u64,
    suborbits: Vec<(Point<E>, u64)>,
}

/// What points are stored under: a hash of their words, or of their sketch. A match is always confirmed.
struct Keys {
    sketch: Option<Sketch>,
    width: usize,
}

impl Keys {
    fn of(&self, points: &[u64]) -> Vec<u64> {
        let Some(sketch) = &self.sketch else {
            return points
                .chunks_exact(self.width)
                .map(|point| xxh3_64(bytemuck::cast_slice(point)))
                .collect();
        };
        let chunks = Vec::from_iter(points.chunks(self.width * if self.width > 128 { 256 } else { 4096 }));
        runtime::map(chunks.len(), |i| sketch.fingerprints(chunks[i], 0))
            .into_iter()
            .flatten()
            .map(|key| key as u64)
            .collect()
    }

    /// Those of the images under `element`, if they can be had without the images.
    fn after<E: Element>(&self, element: &E) -> Option<Self> {
        Some(Self { sketch: Some(self.sketch.as_ref()?.after(element)), width: self.width })
    }
}

/// Random elements, each followed by its inverse. Few are ever needed, so each is drawn on first use.
struct Pool<E> {
    labels: Vec<OnceLock<Traced<E>>>,
    /// With the number of elements that it has given.
    source: Mutex<(Source<E>, usize)>,
}

impl<E: Element> Pool<E> {
    fn get(&self, index: usize) -> &Traced<E> {
        self.get_or_draw(index, Source::draw_apart)
    }

    fn get_or_draw(&self, index: usize, draw: fn(&mut Source<E>) -> Traced<E>) -> &Traced<E> {
        if let Some(label) = self.labels[index].get() {
            return label;
        } else if index % 2 == 1 {
            let inverse = self.get(index - 1).inverse();
            return self.labels[index].get_or_init(|| inverse);
        }
        // Always in the same order, so that threads have no influence on the result.
        let (source, drawn) = &mut *self.source.lock().unwrap_or_else(PoisonError::into_inner);
        while *drawn <= index / 2 {
            let element = draw(source);
            runtime::require(96 * element.value.to_point().len(), "random elements");
            self.labels[2 * *drawn].get_or_init(|| element);
            *drawn += 1;
        }
        self.labels[index].get().expect("it has been drawn")
    }

    /// What `draw` takes from the source of the labels. No thread may be asking for those.
    fn with_source<T>(&self, draw: impl FnOnce(&mut Source<E>) -> T) -> T {
        draw(&mut self.source.lock().unwrap_or_else(PoisonError::into_inner).0)
    }
}

impl<E: Element> Counted<E> {
    /// For an orbit of at most `len` points, which is then what it claims to have.
    pub(crate) fn new(root: &Point<E>, generators: &[Traced<E>], len: u64, bits: u32, rng: &mut Rng) -> Self {
        let tries = bits.min(1 << 10) as usize / 2 + 3;
        let labels = (0..2 * (SPREADING + 64 * tries + MIXING_ELEMENTS)).map(|_| OnceLock::new()).collect();
        let pool = Pool { labels, source: Mutex::new((Source::new(generators, rng), 0)) };
        let sketch = Sketch::new(root, rng.random()).or_else(|| Sketch::of_subspaces(root, rng.random()));
        let keys = Keys { sketch, width: root.words.len() };
        let (stored, spreading) = spread(root, &pool, &keys, len);
        let doublings = (MEETINGS * len as f64 / stored.len() as f64 + 1.0).log2().ceil() as usize;
        runtime::require(
            (16 * runtime::threads() * root.words.len()) << (doublings + SPARE_DOUBLINGS),
            "looking for a point in an orbit",
        );
        let (all_labels, suborbits) = Default::default();
        Self {
            root: root.clone(),
            pool,
            all_labels,
            keys,
            stored,
            spreading,
            tries,
            doublings,
            len,
            suborbits,
        }
    }

    /// The path to `point`, if it is stored under `key`.
    fn stored_path(&self, point: &[u64], key: u64) -> Option<Path> {
        let path: Path = set_bits(&[*self.stored.get(&key)?]).map(|element| 2 * element).collect();
        (path.iter().fold(self.root.clone(), |point, &label| point.image(&self.pool.get(label).value)).words
            == point)
            .then_some(path)
    }

    /// `factors`, and then the inverse of a product that moves the root as theirs does. If theirs is
    /// uniformly random in the group, the whole product is so in the stabilizer.
    fn strip(&self, factors: &[E]) -> Option<Vec<E>> {
        let path = self.path_to(&factors.iter().fold(self.root.clone(), |point, x| point.image(x)).words)?;
        let back = path.iter().rev().map(|label| &self.pool.get(label ^ 1).value);
        Some(factors.iter().chain(back).cloned().collect())
    }
}

/// The stored part of an orbit of `len` points: some by doubling, and the images of those. Also gives the elements used.
fn spread<E: Element>(
    root: &Point<E>,
    pool: &Pool<E>,
    keys: &Keys,
    len: u64,
) -> (FxHashMap<u64, u64>, usize) {
    let (width, is_vector) = (root.words.len(), Sketch::width_for(root).is_some());
    let gain =
        keys.sketch.as_ref().map_or(1, |_| if is_vector { GAIN_BY_SKETCH } else { GAIN_FOR_SUBSPACES });
    let wanted = (gain * (QUESTIONS * len as f64).sqrt() as usize)
        .min((len / 2) as usize)
        .min(runtime::memory_left() / 160);
    let seeds = if keys.sketch.is_some() { wanted / IMAGES_PER_SEED } else { wanted };
    let most_words = (gain * SEED_WORDS).min(runtime::memory_left() / 128).min(seeds * width);
    let (mut points, mut stored) = (root.words.clone(), FxHashMap::from_iter([(keys.of(&root.words)[0], 0)]));
    for round in 0..SPREADING {
        let missing = wanted.saturating_sub(stored.len());
        // The last few would take many elements, since some images are always known.
        if 16 * missing <= wanted {
            return (stored, round);
        }
        // Any points will do for the stored part, so these elements need not be independent.
        let element = &pool.get_or_draw(2 * round, Source::draw).value;
        let doubles = points.len() == width << round.min(32) && points.len() < most_words;
        let seeds = &points[..points.len().min(missing * width)];
        let found = match (!doubles).then(|| keys.after(element)).flatten() {
            Some(keys) => keys.of(seeds),
            None => {
                let images = images(&*root.action, element, seeds);
                let found = keys.of(&images);
                points.extend(if doubles { images } else { Vec::new() });
                found
            }
        };
        stored.extend(found.into_iter().zip(0..).map(|(key, recipe)| (key, recipe | 1 << round)));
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
            let spare = if first == self.spreading { SPARE_DOUBLINGS } else { 0 };
            (first..first + self.doublings + spare).find_map(|element| {
                runtime::checkpoint();
                let images = images(&*self.root.action, &self.pool.get(2 * element).value, &points);
                let met = images
                    .chunks_exact(point.len())
                    .zip(self.keys.of(&images))
                    .zip(0u64..)
                    .find_map(|((image, key), recipe)| Some((self.stored_path(image, key)?, recipe)));
                points.extend(images);
                met.map(|(path, recipe)| {
                    let out: Vec<usize> =
                        set_bits(&[recipe]).map(|bit| first + bit).chain([element]).collect();
                    path.into_iter().chain(out.into_iter().rev().map(|element| 2 * element + 1)).collect()
                })
            })
        };
        self.stored_path(point, self.keys.of(point)[0])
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
