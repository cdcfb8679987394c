//! The shortest words that fix a base point, where elements stay words.
//!
//! A walk out and the way back through the tree take twice its depth. But among some `sqrt(n)` points around the base point,
//! two paths of half that depth already meet.

use rand::seq::SliceRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Level;
use crate::action::{Element, Traced};
use crate::orbit::Path;
use crate::runtime::{self, Rng};

/// In a shorter orbit the paths are short anyway.
const SHORTEST_ORBIT: u64 = 1 << 12;
/// A ball that grows more slowly is that of a nearly abelian group, whose short cycles are relators.
const LEAST_GROWTH: f64 = 1.3;

/// A point of the ball around the base point.
struct Reached {
    parent: usize,
    label: usize,
    /// The label that its path begins with.
    branch: usize,
}

fn path(ball: &[Reached], end: usize) -> Path {
    let places =
        std::iter::successors(Some(end), |&place| Some(ball[place].parent)).take_while(|&place| place > 0);
    let mut path = Vec::from_iter(places.map(|place| ball[place].label));
    path.reverse();
    path
}

impl<E: Element> Level<E> {
    /// About `count` elements that fix the base point, the shortest first.
    pub(super) fn shortest_stabilizer_words(&self, count: usize, rng: &mut Rng) -> Vec<Traced<E>> {
        let fixing = self.generators().into_iter().filter(|x| self.base.is_fixed_by(&x.value));
        let mut words = Vec::from_iter(fixing.take(count.min(1)));
        words.extend(self.short_cycles(count, rng));
        if words.len() < count {
            let mut samples = self.stabilizer_samples(2 * count, rng);
            samples.sort_by(|a, b| a.value.length().total_cmp(&b.value.length()));
            words.extend(samples.into_iter().take(count - words.len()));
        }
        words
    }

    /// Up to `count` of them. Paths that share their beginning, or meet early, do so by a relator or in a small subgroup.
    fn short_cycles(&self, count: usize, rng: &mut Rng) -> Vec<Traced<E>> {
        let (labels, len) = (self.orbit.labels(), self.orbit.len());
        let is_at_hand = labels.first().is_some_and(|label| !label.value.is_on_disk());
        if len < SHORTEST_ORBIT || !self.base.action.is_on_integers() || !is_at_hand {
            return Vec::new();
        }
        let size = 4 * (count as u64 * len).isqrt() as usize;
        let mut ball = vec![Reached { parent: 0, label: 0, branch: 0 }];
        let (mut layer, mut places) =
            (self.base.words.clone(), FxHashMap::from_iter([(self.base.words[0], 0)]));
        let mut meetings = Vec::new();
        while ball.len() < size {
            runtime::checkpoint();
            let (first, mut next) = (ball.len() - layer.len(), Vec::new());
            meetings.clear();
            for (label, element) in labels.iter().enumerate() {
                for (parent, image) in (first..).zip(self.base.action.images(&element.value, &layer)) {
                    let branch = if parent == 0 { label } else { ball[parent].branch };
                    match *places.entry(image).or_insert(ball.len()) {
                        place if place == ball.len() => {
                            ball.push(Reached { parent, label, branch });
                            next.push(image);
                        }
                        place if ball[place].branch != branch => meetings.push((parent, label, place)),
                        _ => {}
                    }
                }
            }
            if next.is_empty()
                || (layer.len() > 64 && (next.len() as f64) < LEAST_GROWTH * layer.len() as f64)
                || first > 64 * next.len()
            {
                return Vec::new();
            }
            layer = next;
        }
        meetings.shuffle(rng);
        let word = |(parent, label, place): (usize, usize, usize)| {
            let out = self.follow(&labels[0].value, &[path(&ball, parent), vec![label]].concat());
            out.times(&Vec::from_iter(
                path(&ball, place).into_iter().rev().map(|label| labels[label].inverse()),
            ))
        };
        // Each edge is met from both ends. A short relator gives trivial elements, and repeats others at nearby edges.
        let (probe, mut seen) =
            (self.base.with_words(&layer[..1]), FxHashSet::from_iter([layer[..1].to_vec()]));
        let is_new = |x: &Traced<E>| {
            let images = [x.value.clone(), x.value.inverse()].map(|x| probe.image(&x).words);
            let is_new = !seen.contains(&images[0]);
            seen.extend(images);
            is_new
        };
        meetings.into_iter().take(8 * count).map(word).filter(is_new).take(count).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chain::ChainOptions;
    use crate::chain::build::Builder;
    use crate::perm::{Keeping, Table, Word};
    use crate::runtime::{Certainty, rng};

    #[test]
    fn short_cycles_fix_the_base_point_and_beat_the_tree() {
        let rng = &mut rng(1);
        let generators = [(); 2].map(|()| Word::leaf(Keeping::Lazy, Table::random(100_000, rng)));
        let options = ChainOptions::new(Certainty::default());
        let level =
            &Builder::start(&generators[0].identity(), &generators, &options, 1, rng).unwrap().chain.levels
                [0];
        let (cycles, samples) = (level.short_cycles(8, rng), level.stabilizer_samples(8, rng));
        let letters = |words: &[Traced<Word>]| words.iter().map(|x| x.value.length()).sum::<f64>();
        assert!(cycles.len() == 8 && letters(&cycles) < 0.8 * letters(&samples));
        assert!(cycles.iter().all(|x| level.base.is_fixed_by(&x.value) && !x.value.is_identity()));
    }
}
