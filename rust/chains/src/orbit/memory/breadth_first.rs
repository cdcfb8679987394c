//! Breadth-first enumeration of an orbit in any action.
//!
//! One round applies one label to one block of points. Its images are distinct, so threads can
//! enter them in any order and the numbering still comes out the same.
//!
//! The fast store trusts its check bits, and then tests the outcome: a set is an orbit only if
//! each label maps it to a set with the same checksum. The compact store, and a job that wants
//! a proof, confirm each match by retracing the point instead.

use rand::Rng as _;

use super::chords::Chords;
use super::hash_array::HashArray;
use super::hashed::{Hashed, plan_cache};
use super::sorted::{SORTED_PIECE, Sorted};
use crate::action::{Element, Point, Traced};
use crate::orbit::fingerprint::checksum;
use crate::orbit::schreier::frontier::Frontier;
use crate::orbit::schreier::spanning::{Spanning, chunk_len};
use crate::orbit::schreier::tree::{Layout, Tree};
use crate::orbit::{self, Request, Sketch, depth_limit, needs_exact_sets};
use crate::perm::set_bits;
use crate::runtime::{self, Result, Rng};

/// Two megabytes of points, which stay in the cache while every label passes over them.
const BLOCK_WORDS: usize = 1 << 18;
/// From an orbit of so many words on, the frontier leaves a good part of the heap unused.
const LARGE_FRONTIER_WORDS: usize = 1 << 26;

enum PassEnd {
    Complete,
    TooLong,
    ArrayFull,
    TooDeep,
    FalseMatch,
}

/// One label on one block.
struct Round<'a> {
    points: &'a [u64],
    label: usize,
    /// Asked only where chords are kept.
    is_involution: bool,
    first_point: u64,
    first_edge: u64,
}

impl Round<'_> {
    /// Those of the points from the index `first` on.
    fn chords(&self, tree: &Tree, first: usize, ends: &[Option<u32>]) -> Chords {
        Chords::new(tree, (self.label, self.is_involution), self.first_point + first as u64, ends)
    }
}

/// What one label made of one chunk of a block.
struct Images {
    label: usize,
    new_points: Vec<u64>,
    bits: Vec<u64>,
    all_images: u128,
    new_images: u128,
    chords: Option<Chords>,
}

impl<E: Element> Hashed<E> {
    /// The orbit, or `None` if it is longer than the request's limit.
    pub fn enumerate(request: &Request<E>, rng: &mut Rng) -> Result<Option<Self>> {
        let (mut labels, mut expected) = (request.generators.to_vec(), request.expected);
        let (mut false_matches, exact) = (0, needs_exact_sets(request.wanted));
        loop {
            let array = HashArray::new(expected, labels.len().max(1), &request.root.action.describe())?;
            let confirm = exact || array.expected_false_matches() > 0.3 || false_matches > 2;
            let mut orbit =
                Self::root_alone(request.root.clone(), labels.clone(), array, rng.random(), confirm);
            let chord_bytes = Chords::planned_bytes(request, labels.len(), expected).filter(|_| !confirm);
            orbit.chords = chord_bytes.map(|_| Vec::new());
            match orbit.search(expected, request.limit, exact, chord_bytes.unwrap_or(0)) {
                PassEnd::Complete => return Ok(Some(Self { is_closed: true, ..orbit })),
                PassEnd::TooLong => return Ok(None),
                PassEnd::ArrayFull => {
                    expected = expected.max(orbit.span.len() as f64) * if expected < 1e7 { 3.0 } else { 1.3 }
                }
                PassEnd::TooDeep => labels.push(orbit.span.shortcut()),
                PassEnd::FalseMatch => false_matches += 1,
            }
        }
    }

    fn root_alone(
        root: Point<E>,
        labels: Vec<Traced<E>>,
        array: HashArray,
        seed: u64,
        confirm: bool,
    ) -> Self {
        let span = Spanning::new(root, labels, Layout::ByLabel);
        let sketch = Sketch::new(&span.root, seed).filter(|_| !confirm);
        let mut orbit =
            Self { span, array, seed, checksum: 0, confirm, is_closed: false, sketch, chords: None };
        orbit.checksum = orbit.fingerprints(&orbit.span.cache)[0];
        orbit.array.insert(orbit.checksum, 0, false);
        orbit
    }

    fn search(&mut self, expected: f64, limit: u64, exact: bool, chord_bytes: usize) -> PassEnd {
        let (width, labels) = (self.span.root.words.len(), self.span.labels.len());
        let chunk = chunk_len(width);
        let cache_words = plan_cache(
            &mut self.span.cache,
            expected,
            width,
            exact || (self.sketch.is_some() && runtime::fits(32.0 * expected * width as f64)),
        );
        let sketches: Vec<_> = self
            .sketch
            .iter()
            .flat_map(|sketch| self.span.labels.iter().map(|label| sketch.after(&label.value)))
            .collect();
        let block_len = (BLOCK_WORDS / width).next_multiple_of(chunk).max(4 * chunk) as u64;
        let sorted_images = if self.confirm || self.sketch.is_some() {
            0
        } else {
            self.array.images_worth_sorting(16 * width + 48)
        };
        let mut frontier =
            Frontier::new(&self.span.root.words, sorted_images * (16 * width + 48) + chord_bytes);
        let is_involution = |x: &Traced<E>| self.chords.is_some() && x.value.mul(&x.value).is_identity();
        let are_involutions = Vec::from_iter(self.span.labels.iter().map(is_involution));
        let mut image_sums = vec![0u128; labels];
        let (mut next, mut layer_end, mut depth) = (0, 1, 0);
        while next < self.span.tree.len() {
            runtime::progress("enumerating an orbit", self.span.tree.len(), Some(expected as u64));
            if next == layer_end {
                (layer_end, depth) = (self.span.tree.len(), depth + 1);
                if depth > depth_limit(self.span.tree.len()) {
                    return PassEnd::TooDeep;
                }
            }
            let (start, mut blocks) = (next, Vec::new());
            while next == start || (next < layer_end && (next - start) as usize * labels < sorted_images) {
                let block = self.span.tree.open_block(next..layer_end.min(next + block_len));
                next = block.points.end;
                blocks.push((self.span.load(&block, &mut frontier), block));
            }
            let mut rounds = Vec::new();
            for (points, block) in &blocks {
                for (label, &is_involution) in are_involutions.iter().enumerate() {
                    let (first_point, first_edge) = (block.points.start, block.edge(label));
                    rounds.push(Round { points, label, is_involution, first_point, first_edge });
                }
            }
            let sorting = sorted_images > 0 && (next - start) as usize * labels > sorted_images / 16;
            for rounds in rounds.chunks(if sorting { rounds.len() } else { 1 }) {
                let images: u64 = rounds.iter().map(|round| (round.points.len() / width) as u64).sum();
                if !self.array.has_room(self.span.tree.len(), images, self.span.tree.edges()) {
                    return PassEnd::ArrayFull;
                }
                for found in if sorting {
                    self.play_sorted(rounds)
                } else {
                    self.play(&rounds[0], sketches.get(rounds[0].label))
                } {
                    image_sums[found.label] = image_sums[found.label].wrapping_add(found.all_images);
                    self.checksum = self.checksum.wrapping_add(found.new_images);
                    if self.span.cache.len() == self.span.tree.len() as usize * width
                        && self.span.cache.len() < cache_words
                    {
                        self.span.cache.extend_from_slice(&found.new_points);
                    }
                    found.bits.iter().for_each(|&word| self.span.tree.push(word));
                    frontier.push(found.new_points);
                    if let Some(chords) = &mut self.chords {
                        chords.extend(found.chords);
                    }
                }
                if self.span.tree.len() > limit {
                    return PassEnd::TooLong;
                }
            }
        }
        self.span.cache.shrink_to_fit();
        if self.span.len() as usize * width > LARGE_FRONTIER_WORDS {
            drop(frontier);
            runtime::release_free_memory();
        }
        self.chords.take_if(|_| self.span.tree.edges() >= u32::MAX.into());
        if image_sums.iter().all(|&sum| sum == self.checksum) {
            PassEnd::Complete
        } else {
            PassEnd::FalseMatch
        }
    }

    /// With the `sketch` of the images, only the new ones are made.
    fn play(&self, round: &Round, sketch: Option<&Sketch>) -> Vec<Images> {
        let element = &self.span.labels[round.label].value;
        self.span.for_chunks(round.points, element, |first, points| {
            let (action, first_edge) = (&self.span.root.action, round.first_edge + first as u64);
            let images = if sketch.is_some() { Vec::new() } else { action.images(element, points) };
            let fingerprints = sketch
                .map_or_else(|| self.fingerprints(&images), |sketch| sketch.fingerprints(points, self.seed));
            let known =
                self.confirm.then(|| self.confirmed_positions(&images, &fingerprints, round.first_edge));
            let mut bits = vec![0u64; fingerprints.len().div_ceil(64)];
            let mut ends = self.chords.is_some().then(Vec::new);
            self.array.visit(&fingerprints, |i, fingerprint| {
                if known.as_ref().is_none_or(|known| known[i].is_none()) {
                    let end = self.array.match_or_insert(fingerprint, first_edge + i as u64, !self.confirm);
                    bits[i / 64] |= u64::from(end.is_none()) << (i % 64);
                    if let Some(ends) = &mut ends {
                        ends.push(end.map(|edge| edge as u32));
                    }
                }
            });
            Images {
                chords: ends.map(|ends| round.chords(&self.span.tree, first, &ends)),
                label: round.label,
                new_points: match sketch {
                    Some(_) => action.images(element, &orbit::marked(points, action.width(), &bits)),
                    None => orbit::marked(&images, action.width(), &bits),
                },
                new_images: checksum(set_bits(&bits).map(|i| fingerprints[i])),
                all_images: checksum(fingerprints),
                bits,
            }
        })
    }

    /// Many rounds at once, with the same outcome. Their images are sorted by the region of the
    /// array that they fall in, which spares most misses of the translation buffer. One thread
    /// takes a region through all rounds in order, so the earliest of equal images still wins.
    fn play_sorted(&self, rounds: &[Round]) -> Vec<Images> {
        let width = self.span.root.words.len();
        let pieces: Vec<(&Round, usize, &[u64])> = rounds
            .iter()
            .flat_map(|round| {
                round
                    .points
                    .chunks(SORTED_PIECE * width)
                    .enumerate()
                    .map(move |(i, points)| (round, i * SORTED_PIECE, points))
            })
            .collect();
        let sorted = runtime::map(pieces.len(), |i| {
            let (round, first, points) = pieces[i];
            let (mut images, mut fingerprints) =
                (vec![0; points.len()], Vec::with_capacity(points.len() / width));
            let chunk = chunk_len(width) * width;
            for (points, images) in points.chunks(chunk).zip(images.chunks_mut(chunk)) {
                runtime::checkpoint();
                self.span.root.action.apply(&self.span.labels[round.label].value, points, images);
                fingerprints.extend(self.fingerprints(images));
            }
            (images, Sorted::new(&fingerprints, round.first_edge + first as u64))
        });
        self.array.insert_sorted(&sorted.iter().map(|(_, sorted)| sorted).collect::<Vec<_>>());
        runtime::map(pieces.len(), |i| {
            let ((round, first, _), (images, sorted)) = (pieces[i], &sorted[i]);
            let chords = || round.chords(&self.span.tree, first, &sorted.matched_values());
            let (bits, new_images, all_images) = sorted.outcome();
            Images {
                label: round.label,
                chords: self.chords.is_some().then(chords),
                new_points: orbit::marked(images, width, &bits),
                bits,
                all_images,
                new_images,
            }
        })
    }
}
