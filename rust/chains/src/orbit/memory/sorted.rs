//! Entering fingerprints into a large hash array region by region.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::hash_array::HashArray;
use crate::orbit::fingerprint::checksum;
use crate::runtime;

/// The images that one task sorts; their indices fit in 16 bits.
pub const SORTED_PIECE: usize = 1 << 15;
/// A region of an array of some gigabytes is within reach of the translation buffer.
const REGIONS: usize = 256;
/// A smaller array gains nothing.
const SMALLEST_ARRAY: usize = 48 << 20;
/// Several images for each page of 4 KiB.
const ARRAY_BYTES_PER_IMAGE: usize = 512;
const INSERTED: u32 = u32::MAX;

/// The fingerprints of consecutive values, in stable order by region.
pub struct Sorted {
    first_value: u64,
    starts: [u32; REGIONS + 1],
    fingerprints: Vec<u128>,
    indices: Vec<u16>,
    /// For each, the value that it matched, or [`INSERTED`].
    matches: Vec<AtomicU32>,
}

impl Sorted {
    pub fn new(unsorted: &[u128], first_value: u64) -> Self {
        let region = |fingerprint: u128| (fingerprint >> (128 - REGIONS.ilog2())) as usize;
        let mut starts = [0; REGIONS + 1];
        unsorted.iter().for_each(|&fingerprint| starts[region(fingerprint) + 1] += 1);
        (0..REGIONS).for_each(|region| starts[region + 1] += starts[region]);
        let (mut next, mut indices) = (starts, vec![0; unsorted.len()]);
        for (i, &fingerprint) in unsorted.iter().enumerate() {
            let place = &mut next[region(fingerprint)];
            indices[*place as usize] = i as u16;
            *place += 1;
        }
        let fingerprints = indices.iter().map(|&i| unsorted[usize::from(i)]).collect();
        Self { first_value, starts, fingerprints, indices, matches: bytemuck::zeroed_vec(unsorted.len()) }
    }

    /// A bit for each that was inserted, the checksum of those, and the checksum of all.
    pub fn outcome(&self) -> (Vec<u64>, u128, u128) {
        let (mut bits, mut new) = (vec![0; self.indices.len().div_ceil(64)], 0u128);
        for ((&i, matched), &fingerprint) in self.indices.iter().zip(&self.matches).zip(&self.fingerprints) {
            let inserted = matched.load(Relaxed) == INSERTED;
            bits[usize::from(i) / 64] |= u64::from(inserted) << (i % 64);
            new = new.wrapping_add(fingerprint & u128::from(inserted).wrapping_neg());
        }
        (bits, new, checksum(self.fingerprints.iter().copied()))
    }

    /// In the first order, the value that each has matched. Only those below [`INSERTED`] come back right.
    pub fn matched_values(&self) -> Vec<Option<u32>> {
        let mut values = vec![None; self.indices.len()];
        for (&i, matched) in self.indices.iter().zip(&self.matches) {
            values[usize::from(i)] = Some(matched.load(Relaxed)).filter(|&value| value != INSERTED);
        }
        values
    }

    fn region(&self, region: usize) -> std::ops::Range<usize> {
        self.starts[region] as usize..self.starts[region + 1] as usize
    }
}

impl HashArray {
    /// How many images to sort at once if each takes `image_bytes`; 0 if sorting would not pay.
    pub fn images_worth_sorting(&self, image_bytes: usize) -> usize {
        if self.bytes() < SMALLEST_ARRAY {
            return 0;
        }
        let images = (self.bytes() / ARRAY_BYTES_PER_IMAGE).min(runtime::memory_left() / 4 / image_bytes);
        if images < 4 * SORTED_PIECE { 0 } else { images }
    }

    /// Inserts each fingerprint unless it is matched, as if `pieces` were entered in turn.
    pub fn insert_sorted(&self, pieces: &[&Sorted]) {
        runtime::map(REGIONS, |region| {
            let runs = || pieces.iter().map(move |piece| (piece, piece.region(region)));
            let mut fingerprints = Vec::with_capacity(runs().map(|(_, run)| run.len()).sum());
            runs().for_each(|(piece, run)| fingerprints.extend_from_slice(&piece.fingerprints[run]));
            let mut places = runs().flat_map(|(piece, run)| run.map(move |place| (piece, place)));
            self.visit(&fingerprints, |_, fingerprint| {
                if let Some((piece, place)) = places.next() {
                    let value = piece.first_value + u64::from(piece.indices[place]);
                    let matched = self.match_or_insert(fingerprint, value, true);
                    let clipped = |value: u64| value.min(u64::from(INSERTED - 1)) as u32;
                    piece.matches[place].store(matched.map_or(INSERTED, clipped), Relaxed);
                }
            });
        });
    }
}
