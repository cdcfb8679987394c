//! The positions of points, on disk: 16 bytes for each point.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::cells::{self, Loaded, Pad, Record, Slots, Spread, groups};
use crate::action::Element;
use crate::orbit::fingerprint::{fingerprint, fingerprints};
use crate::orbit::schreier::spanning::Spanning;
use crate::perm::{Draft, Entry as _, Pairs, Wide};
use crate::runtime::disk::{self, Dealt, Lanes};
use crate::runtime::{self, Team};

/// As in the largest permutation.
const POSITION_BITS: u32 = 40;
/// The index checks what it finds, so its hash function need not be chosen at random.
const SEED: u64 = 0;

/// 88 bits of the hash of a point, and a position.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
struct IndexEntry(u128);

impl IndexEntry {
    fn new(fingerprint: u128, position: u64) -> Self {
        Self(fingerprint >> POSITION_BITS << POSITION_BITS | u128::from(position))
    }

    fn position(self) -> u64 {
        self.0 as u64 % (1 << POSITION_BITS)
    }

    fn matches(self, other: Self) -> bool {
        (self.0 ^ other.0) >> POSITION_BITS == 0
    }
}

impl Record for IndexEntry {
    #[inline(always)]
    fn hash(&self) -> u64 {
        (self.0 >> 64) as u64
    }
}

pub struct Index(Dealt<IndexEntry>);

/// For each point, its position with the hash of what `map` makes of it.
fn entries<E: Element>(
    orbit: &Spanning<E>,
    lanes: &Lanes,
    phase: &'static str,
    map: impl Fn(Vec<u64>) -> Vec<u64> + Sync,
) -> Dealt<IndexEntry> {
    disk::prepare(&lanes.directory, 16.0 * orbit.len() as f64)
        .unwrap_or_else(|error| runtime::abandon(error));
    let spread = Spread {
        orbit,
        team: &Team::default(),
        lanes,
        stretch_len: orbit.retraced_len(),
        progress: (phase, 0, Some(orbit.len())),
    };
    let (entries, _) = spread.run(0..orbit.len(), 1, |stretch| {
        let hashes = fingerprints(
            &map(orbit.retrace(&Vec::from_iter(stretch.positions.clone()))),
            orbit.width(),
            SEED,
        );
        hashes
            .into_iter()
            .zip(stretch.positions)
            .map(|(hash, position)| IndexEntry::new(hash, position))
            .collect()
    });
    entries
}

fn lanes<E: Element>(orbit: &Spanning<E>, directory: &Arc<Path>) -> Lanes {
    cells::lanes(directory, 32.0 * orbit.len() as f64)
}

impl Index {
    pub fn new<E: Element>(orbit: &Spanning<E>, directory: &Arc<Path>) -> Self {
        Self(entries(orbit, &lanes(orbit, directory), "indexing an orbit", |points| points))
    }

    /// One short read for each run. Never wrong.
    pub fn position<E: Element>(&self, orbit: &Spanning<E>, point: &[u64]) -> Option<u64> {
        let (wanted, mut pad) = (IndexEntry::new(fingerprint(point, SEED), 0), Pad::default());
        let cell = Loaded::new(&self.0, &(wanted.cell()..wanted.cell() + 1), &mut pad);
        let mut suspects =
            cell.records.iter().filter(|entry| entry.matches(wanted)).map(|entry| entry.position());
        suspects.find(|&position| orbit.retrace(&[position]) == point)
    }

    /// Writes how `element` permutes the positions, by joining the images with the points cell by
    /// cell. Fails if an image is missing; a given one passes for a point with chance `len / 2^88`.
    pub fn write_permutation<E: Element>(
        &self,
        orbit: &Spanning<E>,
        element: &E,
        directory: &Arc<Path>,
        draft: &Draft,
    ) -> bool {
        let (lanes, action) = (lanes(orbit, directory), &orbit.root.action);
        let images = entries(orbit, &lanes, "writing permutations", |points| action.images(element, &points));
        let pairs = Pairs::new(directory, orbit.len());
        let groups =
            groups(&lanes, |cells: &Range<usize>| 16 * self.0.count(cells) + 26 * images.count(cells));
        let joined = lanes.run(
            groups.len(),
            <([Pad<IndexEntry>; 2], Pad<[Wide; 2]>, Slots)>::default,
            |([own, other], found, slots), group| {
                runtime::progress("matching images", group as u64, Some(groups.len() as u64));
                let (points, images) =
                    (Loaded::new(&self.0, &groups[group], own), Loaded::new(&images, &groups[group], other));
                let (found, mut count) = (found.room(images.records.len()), 0);
                for cell in groups[group].clone() {
                    let twins = enter(points.records, points.pieces(cell), slots);
                    for &image in images.pieces(cell).into_iter().flat_map(|piece| &images.records[piece]) {
                        let position = match twins.iter().any(|twin| twin.matches(image)) {
                            true => self.position(
                                orbit,
                                &action.images(element, &orbit.retrace(&[image.position()])),
                            )?,
                            false => points.records
                                [slots.find(image.hash(), |i| points.records[i].matches(image)).1?]
                                .position(),
                        };
                        found[count] = [image.position(), position].map(Wide::new);
                        count += 1;
                    }
                }
                pairs.extend(found);
                Some(())
            },
        );
        drop(images);
        joined.iter().all(Option::is_some).then(|| pairs.write_to(draft)).is_some()
    }
}

/// Fills `slots` with the entries of one cell. Returns those whose hash is not theirs alone.
fn enter(entries: &[IndexEntry], pieces: Vec<Range<usize>>, slots: &mut Slots) -> Vec<IndexEntry> {
    slots.clear_for(&pieces);
    let is_twin = |&index: &usize| {
        let (slot, twin) = slots.find(entries[index].hash(), |other| entries[other].matches(entries[index]));
        slots.set(slot, entries[index].hash(), index);
        twin.is_some()
    };
    pieces.into_iter().flatten().filter(is_twin).map(|index| entries[index]).collect()
}
