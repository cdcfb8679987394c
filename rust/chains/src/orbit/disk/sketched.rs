//! The sketches of long vectors from those of their ancestors, several steps up the tree.
//!
//! The sketch of `v w` is `v` times a narrow matrix that depends on the word `w` alone. So only the few
//! ancestors are ever made whole.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::action::Element;
use crate::orbit::schreier::spanning::Spanning;
use crate::orbit::{Path, Sketch, pick};
use crate::runtime;

/// The words may multiply until they have about so many points each.
const BATCH: usize = 700;
const MOST_WORDS: usize = 256;
/// A word needs those that end it, and each of its tails.
const KNOWN_PER_WORD: usize = 8;
/// With its kernel, the sketch after a word takes up to so many times the bytes of a point.
const POINTS_PER_WORD: usize = 2048;

pub struct Sketcher {
    sketch: Sketch,
    known: Mutex<FxHashMap<Path, Sketch>>,
    most_known: usize,
    word_bytes: usize,
}

/// Points that the same word leads to from their ancestors.
pub struct Cousins {
    pub word: Path,
    /// Counted from the first point of the stretch.
    pub indices: Vec<u32>,
    ancestors: Vec<u32>,
}

impl Sketcher {
    /// For points of `width` words.
    pub fn new(sketch: Sketch, width: usize) -> Self {
        let word_bytes = 8 * width * POINTS_PER_WORD;
        Self {
            sketch,
            known: Mutex::default(),
            most_known: (runtime::memory_left() / 3 / word_bytes)
                .clamp(KNOWN_PER_WORD, KNOWN_PER_WORD * MOST_WORDS),
            word_bytes,
        }
    }

    /// The bytes that its store of words may yet take.
    pub fn unspent(&self) -> usize {
        self.most_known.saturating_sub(self.known.lock().unwrap_or_else(PoisonError::into_inner).len())
            * self.word_bytes
    }

    pub fn width(&self) -> usize {
        self.sketch.width()
    }

    /// How many neighbouring points to take at once. Long stretches share more ancestors.
    pub fn stretch_len<E: Element>(orbit: &Spanning<E>) -> usize {
        (runtime::memory_left() / (128 * runtime::threads() * orbit.width()))
            .clamp(16, BATCH * MOST_WORDS / 2)
    }

    fn after<E: Element>(&self, orbit: &Spanning<E>, word: &[usize]) -> Sketch {
        let Some((&first, rest)) = word.split_first() else { return self.sketch.clone() };
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let sketch = known().get(word).cloned();
        sketch.unwrap_or_else(|| {
            let (sketch, mut known) = (self.after(orbit, rest).after(&orbit.labels[first].value), known());
            if known.len() > self.most_known {
                known.clear();
            }
            known.insert(word.to_vec(), sketch.clone());
            sketch
        })
    }

    /// Calls `take(cousins, tail, sketches)` for the points at `positions`, each moved on by the words in `tails(word)`.
    /// The word is empty for the root only.
    pub fn each<E: Element>(
        &self,
        orbit: &Spanning<E>,
        positions: Range<u64>,
        tails: impl Fn(&[usize]) -> Vec<Path>,
        mut take: impl FnMut(&Cousins, &[usize], Vec<u64>),
    ) {
        let mut ancestors: Vec<u64> = positions.collect();
        let all = Vec::from_iter(0..ancestors.len() as u32);
        let most_words = (all.len() / BATCH).min(self.most_known / KNOWN_PER_WORD).max(1);
        let mut groups = vec![Cousins { word: Vec::new(), indices: all.clone(), ancestors: all }];
        while ancestors[0] > 0 && (groups[0].word.is_empty() || 2 * groups.len() <= most_words) {
            let ancestry = orbit.tree.ancestry(&ancestors, 0);
            let mut steps = vec![(0, 0); ancestors.len()];
            for (label, (children, sources)) in ancestry.children.iter().zip(&ancestry.sources).enumerate() {
                children
                    .iter()
                    .zip(sources)
                    .for_each(|(&child, &source)| steps[child as usize] = (label, source));
            }
            groups = groups.iter().flat_map(|group| group.by_step(&steps, orbit.labels.len())).collect();
            ancestors = ancestry.parents;
        }
        let points = orbit.retrace(&ancestors);
        for group in &groups {
            runtime::checkpoint();
            let sources = pick(&points, orbit.width(), group.ancestors.iter().map(|&i| i as usize));
            for tail in tails(&group.word) {
                take(group, &tail, self.after(orbit, &[&group.word[..], &tail].concat()).of(&sources));
            }
        }
    }
}

impl Cousins {
    /// Parted by the label that led to their ancestors. `steps` has that label and the parent of each.
    fn by_step(&self, steps: &[(usize, u32)], labels: usize) -> impl Iterator<Item = Self> + use<> {
        let part = |label: usize| Self {
            word: [&[label], &self.word[..]].concat(),
            indices: Vec::new(),
            ancestors: Vec::new(),
        };
        let mut parts: Vec<_> = (0..labels).map(part).collect();
        for (&index, &ancestor) in self.indices.iter().zip(&self.ancestors) {
            let (label, parent) = steps[ancestor as usize];
            parts[label].indices.push(index);
            parts[label].ancestors.push(parent);
        }
        parts.into_iter().filter(|part| !part.indices.is_empty())
    }
}
