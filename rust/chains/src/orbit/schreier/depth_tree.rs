//! A Schreier tree on integers in two bits a point: the depth modulo 3.
//!
//! Cooperman and Finkelstein (1992); section 5 of Cooperman and Robinson (2003). The labels come
//! with their inverses, so neighbours differ in depth by at most one and a parent can be told.

use std::sync::Arc;

use rand::Rng as _;

use crate::action::Traced;
use crate::orbit::{Indexed, Numbered, Path, Transversal, depth_limit};
use crate::perm::{Table, Word, set_bits};
use crate::runtime::{self, Buffer, Certainty, Rng};

/// The words of a bit set in one step of a pass.
const CHUNK: usize = 1 << 10;
/// Each thread marks in a set of its own, which is cheaper than sharing cache lines.
const MOST_MARKING_SETS: usize = 8;
/// A layer is a list while it has at most one point for so many words of a bit set.
const WORDS_PER_LISTED_POINT: usize = 8;
/// Each label of a cycle then adds 16 to the depth, and 20 to its limit.
const SQUARINGS: usize = 5;

pub struct DepthTree {
    root: u32,
    /// Each generator, followed by its inverse.
    labels: Vec<Traced<Word>>,
    /// The two bits of 64 points: zero outside the orbit, otherwise `1 + depth % 3`.
    codes: Buffer<[u64; 2]>,
    len: u64,
}

fn points_of(first_word: usize, bits: &[u64]) -> Vec<u32> {
    set_bits(bits).map(|bit| (64 * first_word + bit) as u32).collect()
}

/// Two commuting labels need a depth of about the root of the length, and several shortcuts to avoid it. Where tables are costly
/// that depth is better, since a path is then two powers. The generators of a whole group lead to a chain below, and do get shortcuts.
fn may_be_deep(root: u32, generators: &[Traced<Word>]) -> bool {
    let commute = |x: &Word, y: &Word| y.image(x.image(root)) == x.image(y.image(root));
    let values = Traced::values(generators);
    values.len() > 1
        && values
            .iter()
            .all(|x| x.is_table_costly() && x.length() > 1.0 && values.iter().all(|y| commute(x, y)))
}

impl DepthTree {
    /// The orbit of `root`, which lies below the degree of the `generators`. There must be one.
    pub fn enumerate(root: u32, generators: &[Traced<Word>], expected: f64) -> Self {
        let words = generators[0].value.degree().div_ceil(64);
        let labels =
            generators.iter().flat_map(|generator| [generator.clone(), generator.inverse()]).collect();
        let mut tree = Self { root, labels, codes: Buffer::zeroed(words, "a Schreier tree"), len: 0 };
        let mut least_limit = if may_be_deep(root, generators) { 2 * (64 * words).isqrt() } else { 0 };
        // Before any inverse takes up room.
        generators.iter().for_each(|generator| generator.value.expect_points(2.0 * expected));
        while let Some(deep) = tree.search(expected, std::mem::take(&mut least_limit)) {
            // On one cycle, squares give as good a label in half of the products.
            let shortcut = match generators {
                [_] => tree.labels[tree.labels.len() - 2].power([false; SQUARINGS].into_iter()),
                _ => Traced::along(&tree.labels, &tree.path_to(&[deep.into()]).unwrap_or_default()),
            };
            tree.labels.extend([shortcut.clone(), shortcut.inverse()]);
        }
        tree
    }

    /// The orbit as a set of bits, and its length.
    pub fn into_set(self) -> (Buffer<u64>, u64) {
        let mut set = Buffer::<u64>::zeroed(self.codes.len(), "an orbit");
        set.iter_mut().zip(self.codes.iter()).for_each(|(word, [low, high])| *word = low | high);
        (set, self.len)
    }

    /// Builds the tree, or stops at a point that lies too deep. No depth up to `least_limit` does.
    fn search(&mut self, expected: f64, least_limit: usize) -> Option<u32> {
        let is_too_deep = |depth: usize, len: u64| depth > depth_limit(len).max(least_limit);
        self.labels.iter().for_each(|label| label.value.expect_points(2.0 * expected));
        self.codes.fill([0; 2]);
        self.len = 0;
        let (words, mut neighbours, mut depth) = (self.codes.len(), vec![self.root], 0);
        while neighbours.len() <= words / WORDS_PER_LISTED_POINT {
            runtime::progress("enumerating an orbit", self.len, Some(expected as u64));
            neighbours.retain(|&point| self.record(point, depth));
            if neighbours.is_empty() || is_too_deep(depth, self.len) {
                return neighbours.into_iter().min();
            }
            (neighbours, depth) = (self.unknown_neighbours(&neighbours), depth + 1);
        }
        let bit_set = || Buffer::<u64>::zeroed(words, "a Schreier tree");
        let affordable = (runtime::memory_left() / (32 * words)).clamp(1, MOST_MARKING_SETS);
        let mut marks: Vec<_> = (0..runtime::threads().min(affordable)).map(|_| bit_set()).collect();
        let (mut layer, sets) = (bit_set(), marks.len());
        // On disk, a step is one transfer for each label.
        let step = if self.labels[0].value.is_on_disk() { 4 * CHUNK } else { CHUNK };
        neighbours.into_iter().for_each(|point| marks[0][point as usize / 64] |= 1 << (point % 64));
        for depth in depth.. {
            let found = self.record_layer(&marks, &mut layer, depth);
            if found == 0 {
                break;
            }
            self.len += found;
            if is_too_deep(depth, self.len) {
                return set_bits(&layer).next().map(|point| point as u32);
            }
            runtime::for_chunks(&mut marks, 1, |set, marks| {
                let marks = &mut *marks[0];
                let mut pending = Vec::new();
                for first in (set * step..words).step_by(sets * step) {
                    pending.extend(points_of(first, &layer[first..words.min(first + step)]));
                    if pending.len() >= 4 * step || first + sets * step >= words {
                        runtime::progress("enumerating an orbit", self.len, Some(expected as u64));
                        self.mark_neighbours(&pending, marks);
                        pending.clear();
                    }
                }
            });
        }
        None
    }

    /// Puts `point` at `depth` if it is new, and says so.
    fn record(&mut self, point: u32, depth: usize) -> bool {
        let (is_new, code) = (self.code(point.into()) == 0, 1 + depth as u64 % 3);
        if is_new {
            let [low, high] = &mut self.codes[point as usize / 64];
            (*low, *high) = (*low | (code & 1) << (point % 64), *high | (code >> 1) << (point % 64));
            self.len += 1;
        }
        is_new
    }

    /// The labels, but each involution once.
    fn distinct_labels(&self) -> impl Iterator<Item = &Word> {
        let labels = self.labels.iter().map(|label| &label.value).enumerate();
        labels.filter(|(i, label)| i % 2 == 0 || !label.is_known_involution()).map(|(_, label)| label)
    }

    fn unknown_neighbours(&self, points: &[u32]) -> Vec<u32> {
        let labels = Vec::from_iter(self.distinct_labels());
        let unknown = |label: usize| {
            let mut images = points.to_vec();
            labels[label].apply(&mut images);
            images.iter().for_each(|&image| runtime::prefetch(&self.codes, image as usize / 64));
            images.retain(|&image| self.code(image.into()) == 0);
            images
        };
        runtime::map_costing(labels.len(), 20.0 * (labels.len() * points.len()) as f64, unknown).concat()
    }

    /// Makes the marked points that are new the layer at `depth`, and counts them.
    fn record_layer(&mut self, marks: &[Buffer<u64>], layer: &mut [u64], depth: usize) -> u64 {
        let codes = &self.codes;
        runtime::for_chunks(layer, 64 * CHUNK, |first, layer| {
            layer.copy_from_slice(&marks[0][first..first + layer.len()]);
            for marks in &marks[1..] {
                layer.iter_mut().zip(&marks[first..]).for_each(|(word, marked)| *word |= marked);
            }
            layer.iter_mut().zip(&codes[first..]).for_each(|(word, [low, high])| *word &= !(low | high));
        });
        let code = 1 + depth as u64 % 3;
        let (low_mask, high_mask) = ((code & 1).wrapping_neg(), (code >> 1).wrapping_neg());
        let counts = runtime::for_chunks(&mut self.codes, 64 * CHUNK, |first, codes| {
            let changed = codes.iter_mut().zip(&layer[first..]).filter(|(_, word)| **word != 0);
            changed
                .map(|([low, high], word)| {
                    (*low, *high) = (*low | word & low_mask, *high | word & high_mask);
                    u64::from(word.count_ones())
                })
                .sum::<u64>()
        });
        counts.into_iter().sum()
    }

    fn mark_neighbours(&self, points: &[u32], marks: &mut [u64]) {
        for label in self.distinct_labels() {
            let mut images = points.to_vec();
            label.apply(&mut images);
            images.iter().for_each(|&image| marks[image as usize / 64] |= 1 << (image % 64));
        }
    }

    fn code(&self, point: u64) -> u64 {
        let [low, high] = self.codes.get(point as usize / 64).unwrap_or(&[0; 2]);
        (low >> (point % 64) & 1) + 2 * (high >> (point % 64) & 1)
    }
}

impl Transversal<Word> for DepthTree {
    fn len(&self) -> u64 {
        self.len
    }

    fn labels(&self) -> &[Traced<Word>] {
        &self.labels
    }

    fn path_to(&self, point: &[u64]) -> Option<Path> {
        let (mut point, mut path) =
            (u32::try_from(point[0]).ok().filter(|&point| self.code(point.into()) != 0)?, Vec::new());
        while point != self.root {
            let parent_code = 1 + (self.code(point.into()) + 1) % 3;
            let neighbours = self.labels.iter().map(|label| label.value.image(point));
            let (label, parent) =
                neighbours.enumerate().find(|&(_, image)| self.code(image.into()) == parent_code)?;
            path.push(label ^ 1);
            point = parent;
        }
        path.reverse();
        Some(path)
    }

    fn random_path(&self, rng: &mut Rng) -> Path {
        loop {
            if let Some(path) = self.path_to(&[rng.random_range(0..64 * self.codes.len() as u64)]) {
                return path;
            }
        }
    }

    fn is_invariant(&self, element: &Word, _wanted: Certainty, _rng: &mut Rng) -> bool {
        if self.len == element.degree() as u64 {
            return true;
        }
        element.expect_points(self.len as f64);
        let closed = runtime::map(self.codes.len().div_ceil(CHUNK), |chunk| {
            let codes = self.codes[chunk * CHUNK..].iter().take(CHUNK);
            let mut points =
                points_of(chunk * CHUNK, &codes.map(|[low, high]| low | high).collect::<Vec<_>>());
            element.apply(&mut points);
            points.iter().all(|&image| self.code(image.into()) != 0)
        });
        !closed.contains(&false)
    }

    fn numbered(self: Arc<Self>) -> Option<Arc<dyn Numbered<Word>>> {
        None
    }

    fn indexed(&self) -> Option<&dyn Indexed<Word>> {
        Some(self)
    }
}

/// A point is its own index.
impl Indexed<Word> for DepthTree {
    fn index_limit(&self) -> usize {
        self.labels[0].value.degree()
    }

    fn has_index(&self, index: u32) -> bool {
        self.code(index.into()) != 0
    }

    fn index_of(&self, point: &[u64]) -> Option<u32> {
        (self.code(point[0]) != 0).then_some(point[0] as u32)
    }

    fn path_of_index(&self, index: u32) -> Path {
        self.path_to(&[index.into()]).expect("the index is that of a point")
    }

    fn permutations(&self, elements: &[Word], rng: &mut Rng) -> Option<Vec<Table>> {
        let tables = elements.iter().map(|element| element.table().clone()).collect();
        elements.iter().all(|element| self.is_invariant(element, Certainty::Proven, rng)).then_some(tables)
    }
}
