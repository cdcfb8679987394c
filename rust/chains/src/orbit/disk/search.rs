//! Breadth-first search with delayed duplicate detection, after Robinson and Cooperman (2006).
//!
//! The labels come with their inverses, so an image can only repeat a point of the last two
//! layers. The disk holds the signatures of those two and of the images, each rank its share of
//! the hash space. No point is stored or sent: every rank has the tree, at a bit for each point
//! and label, and makes its part of a layer from that. So the tree is all that a checkpoint needs,
//! and neither memory, threads nor ranks change the numbering.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rand::Rng as _;

use super::cells::{self, Spread, Stretch};
use super::checkpoint::Checkpoint;
use super::sieve::{Image, Signature, sieve};
use super::sketched::Sketcher;
use crate::action::{Element, Storable, Traced};
use crate::orbit::fingerprint::fingerprint;
use crate::orbit::schreier::spanning::Spanning;
use crate::orbit::schreier::tree::Layout;
use crate::orbit::{Request, Sketch, depth_limit, pick};
use crate::runtime::disk::Lanes;
use crate::runtime::{self, Buffer, Error, Result, Rng, Team};

/// With more labels, comparing their products would cost more than it saves.
const MOST_COMPARED: usize = 6;
/// The words of a layer's bits that the ranks merge at a time.
const MERGED_WORDS: usize = 1 << 17;

enum Outcome {
    Complete,
    TooLong,
    TooDeep,
}

struct DiskSearch<'a, E: Element> {
    orbit: Spanning<E>,
    team: &'a Team,
    directory: &'a Arc<Path>,
    seed: u64,
    expected: u64,
    /// For long vectors, whose signatures come from their sketches.
    sketcher: Option<Sketcher>,
}

/// The orbit, or `None` if it is longer than the request's limit.
pub fn enumerate<E: Storable>(
    request: &Request<E>,
    (directory, team): (&Arc<Path>, &Team),
    rng: &mut Rng,
) -> Result<Option<Spanning<E>>> {
    let start = |labels| Spanning::new(request.root.clone(), with_inverses(labels), Layout::ByPoint);
    let inputs = request
        .generators
        .iter()
        .map(|x| x.value.to_point())
        .chain([request.root.words.clone(), request.root.action.parameters()]);
    if team.size() > 1 && !team.agrees(inputs.fold(0, |seed, words| fingerprint(&words, seed) as u64)) {
        return Err(Error::input("the ranks have different generators or points"));
    }
    let (mut checkpoint, resumed) = Checkpoint::claim(request, directory, team)?;
    let (orbit, seed) =
        (resumed.unwrap_or_else(|| start(request.generators.to_vec())), team.gather(rng.random())[0]);
    let mut search =
        DiskSearch { orbit, team, directory, seed, expected: request.expected as u64, sketcher: None };
    loop {
        match search.run(request.limit, &mut checkpoint)? {
            Outcome::Complete => return checkpoint.finish(&search.orbit).map(|()| Some(search.orbit)),
            Outcome::TooLong => return checkpoint.discard().map(|()| None),
            Outcome::TooDeep => {
                search.orbit = start([search.orbit.labels.clone(), vec![search.orbit.shortcut()]].concat())
            }
        }
    }
}

fn with_inverses<E: Element>(elements: Vec<Traced<E>>) -> Vec<Traced<E>> {
    let mut labels: Vec<Traced<E>> = Vec::new();
    for label in elements.iter().flat_map(|element| [element.clone(), element.inverse()]) {
        if !label.value.is_identity() && !labels.iter().any(|known| known.value.equals(&label.value)) {
            labels.push(label);
        }
    }
    labels
}

/// For each label, those that are worth applying after it. Where the product of two is trivial or
/// a label, as with generators of order 2 and 3, the image is no deeper than the point.
fn followers<E: Element>(labels: &[E]) -> Vec<Vec<usize>> {
    let leads_back = |last: &E, next: &E| {
        let is_label = |product: E| labels.iter().any(|label| label.equals(&product));
        last.inverse().equals(next)
            || (labels.len() <= MOST_COMPARED
                && !last.policy().prefers_short_words
                && is_label(last.mul(next)))
    };
    labels
        .iter()
        .map(|last| (0..labels.len()).filter(|&next| !leads_back(last, &labels[next])).collect())
        .collect()
}

impl<E: Storable> DiskSearch<'_, E> {
    fn lanes(&self, points: &Range<u64>) -> Lanes {
        let images = (points.end - points.start) * self.orbit.labels.len() as u64 / self.team.size() as u64;
        let (bytes, unspent) = (40.0 * images as f64, self.sketcher.as_ref().map_or(0, Sketcher::unspent));
        let lanes = cells::lanes(self.directory, bytes);
        let room = (runtime::memory_left().saturating_sub(unspent) / 8 * 7 / lanes.count)
            .max(cells::least_lane(bytes) as usize);
        Lanes { bytes: if unspent > 0 { lanes.bytes.min(room) } else { lanes.bytes }, ..lanes }
    }

    fn spread<'a>(&'a self, lanes: &'a Lanes) -> Spread<'a, E> {
        let progress =
            ("enumerating an orbit on disk", self.orbit.tree.unexpanded().start, Some(self.expected));
        let stretch_len =
            self.sketcher.as_ref().map_or(self.orbit.retraced_len(), |_| Sketcher::stretch_len(&self.orbit));
        Spread { orbit: &self.orbit, team: self.team, lanes, stretch_len, progress }
    }

    fn run(&mut self, limit: u64, checkpoint: &mut Checkpoint<E>) -> Result<Outcome> {
        let followers = followers(&Traced::values(&self.orbit.labels));
        let last = self.orbit.tree.unexpanded();
        if last.is_empty() {
            return Ok(Outcome::Complete);
        }
        self.orbit.tree.reserve(self.expected + self.expected / 16);
        self.sketcher =
            Sketch::new(&self.orbit.root, self.seed).map(|sketch| Sketcher::new(sketch, self.orbit.width()));
        let before = self.orbit.tree.blocks().last().map_or(0..0, |block| block.points.clone());
        let mut recent = [before, last].map(|layer| {
            self.spread(&self.lanes(&layer)).run(layer, 1, |stretch| self.signatures(stretch.positions)).0
        });
        loop {
            let layer = self.orbit.tree.unexpanded();
            if self.orbit.len() > limit {
                return Ok(Outcome::TooLong);
            } else if layer.is_empty() {
                return Ok(Outcome::Complete);
            } else if self.orbit.tree.blocks().len() > depth_limit(self.orbit.len()) {
                return Ok(Outcome::TooDeep);
            }
            checkpoint.offer(&self.orbit)?;
            let edges = (layer.end - layer.start) as usize * self.orbit.labels.len();
            let found = Buffer::<AtomicU64>::zeroed(edges.div_ceil(64), "a layer of an orbit");
            let lanes = self.lanes(&layer);
            let per_point = if layer.start == 0 {
                self.orbit.labels.len()
            } else {
                followers.iter().map(Vec::len).fold(0, usize::max)
            };
            let (images, run_len) =
                self.spread(&lanes).run(layer.clone(), per_point, |stretch| self.images(stretch, &followers));
            let new = sieve(&lanes, &images, &recent, |run, edge| {
                let edge = run * run_len as usize * self.orbit.labels.len() + edge as usize;
                found[edge / 64].fetch_or(1 << (edge % 64), Relaxed);
            });
            recent.swap(0, 1);
            recent[1] = new;
            self.orbit.tree.open_block(layer);
            for words in found.chunks(MERGED_WORDS) {
                let mut words: Vec<u64> = words.iter().map(|word| word.load(Relaxed)).collect();
                self.team.unite(&mut words);
                words.into_iter().for_each(|word| self.orbit.tree.push(word));
            }
            runtime::note(|| {
                format!("{} points up to depth {}", self.orbit.len(), self.orbit.tree.blocks().len())
            });
        }
    }

    /// In any order.
    fn signatures(&self, positions: Range<u64>) -> Vec<Signature> {
        let Some(sketcher) = &self.sketcher else {
            return Signature::all(
                &self.orbit.retrace(&Vec::from_iter(positions)),
                self.orbit.width(),
                self.seed,
            );
        };
        let mut signatures = Vec::new();
        sketcher.each(
            &self.orbit,
            positions,
            |_| vec![Vec::new()],
            |_, _, sketches| {
                signatures.extend(Signature::all(&sketches, sketcher.width(), self.seed));
            },
        );
        signatures
    }

    fn images(&self, Stretch { positions, run_start }: Stretch, followers: &[Vec<usize>]) -> Vec<Image> {
        let (labels, width, first, mut images) =
            (&self.orbit.labels, self.orbit.width(), positions.start, Vec::new());
        let mut add = |points: &[u64], width: usize, indices: &[u32], next: usize| {
            let edge = |i: u32| ((first - run_start) as u32 + i) * labels.len() as u32 + next as u32;
            let signatures = Signature::all(points, width, self.seed).into_iter();
            images.extend(signatures.zip(indices).map(|(signature, &i)| Image { signature, edge: edge(i) }));
        };
        if let Some(sketcher) = &self.sketcher {
            let tails = |word: &[usize]| {
                let may_follow =
                    |next: &usize| word.last().is_none_or(|&last| followers[last].contains(next));
                (0..labels.len()).filter(may_follow).map(|next| vec![next]).collect()
            };
            sketcher.each(&self.orbit, positions, tails, |cousins, tail, sketches| {
                add(&sketches, sketcher.width(), &cousins.indices, tail[0])
            });
            return images;
        }
        let (points, found_by) = self.orbit.retrace_with_labels(&Vec::from_iter(positions));
        let root = [0];
        for (next, label) in labels.iter().enumerate() {
            let children = found_by.iter().zip(followers).filter(|(_, followers)| followers.contains(&next));
            let parts = children.map(|(indices, _)| &indices[..]).chain((first == 0).then_some(&root[..]));
            for indices in parts.filter(|indices| !indices.is_empty()) {
                let sources = pick(&points, width, indices.iter().map(|&i| i as usize));
                add(&self.orbit.root.action.images(&label.value, &sources), width, indices, next);
            }
        }
        images
    }
}
