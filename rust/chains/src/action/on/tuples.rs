//! Permutations on tuples of integers.

use super::integers::OnIntegers;
use crate::action::{Action, ActionKind, Datum, DatumShape, Members, Point};
use crate::perm::Word;
use crate::runtime::Result;

pub const KIND: ActionKind<Word> = ActionKind { name: "tuples", tag: 7, shape: DatumShape::Integers, point };

/// A point holds as many entries in each word as fit.
pub struct OnTuples {
    identity: Word,
    len: usize,
    bits: usize,
}

fn point(datum: Datum<Word>) -> Result<Point<Word>> {
    let Datum::Integers(entries, identity) = datum else {
        unreachable!("the datum has the shape of its kind")
    };
    let action = OnTuples::new(&entries, identity);
    let mut words = vec![0; action.width()];
    action.pack(&entries, &mut words);
    Ok(Point::new(action, words))
}

impl OnTuples {
    /// For the orbit of `entries`, which may lie beyond the degree.
    pub(super) fn new(entries: &[u32], identity: Word) -> Self {
        let largest =
            entries.iter().fold(identity.degree().max(2) - 1, |most, &entry| most.max(entry as usize));
        Self { identity, len: entries.len(), bits: largest.ilog2() as usize + 1 }
    }

    pub(super) fn pack(&self, entries: &[u32], point: &mut [u64]) {
        point[0] = 0;
        for (word, entries) in point.iter_mut().zip(entries.chunks(64 / self.bits)) {
            *word = entries.iter().rev().fold(0, |word, &entry| word << self.bits | u64::from(entry));
        }
    }

    pub(super) fn unpack(&self, point: &[u64], entries: &mut [u32]) {
        for (&(mut word), entries) in point.iter().zip(entries.chunks_mut(64 / self.bits)) {
            for entry in entries {
                (*entry, word) = ((word & ((1 << self.bits) - 1)) as u32, word >> self.bits);
            }
        }
    }
}

/// Moves a batch of points that are `len` integers in `width` words each.
pub(super) fn move_entries(
    element: &Word,
    (len, width): (usize, usize),
    (points, images): (&[u64], &mut [u64]),
    unpack: impl Fn(&[u64], &mut [u32]),
    pack: impl Fn(&mut [u32], &mut [u64]),
) {
    /// So many entries stay in the cache between the three passes.
    const ENTRIES: usize = 1 << 14;
    if len == 0 {
        return images.copy_from_slice(points);
    }
    let (chunk, mut entries) = (width * (ENTRIES / len).max(1), Vec::new());
    for (points, images) in points.chunks(chunk).zip(images.chunks_mut(chunk)) {
        entries.resize(points.len() / width * len, 0);
        for (point, entries) in points.chunks_exact(width).zip(entries.chunks_exact_mut(len)) {
            unpack(point, entries);
        }
        element.apply(&mut entries);
        for (image, entries) in images.chunks_exact_mut(width).zip(entries.chunks_exact_mut(len)) {
            pack(entries, image);
        }
    }
}

impl Action<Word> for OnTuples {
    fn name(&self) -> &'static str {
        KIND.name
    }

    fn describe(&self) -> String {
        "tuples".into()
    }

    fn width(&self) -> usize {
        self.len.div_ceil(64 / self.bits).max(1)
    }

    fn apply(&self, element: &Word, points: &[u64], images: &mut [u64]) {
        let unpack = |point: &[u64], entries: &mut [u32]| self.unpack(point, entries);
        move_entries(element, (self.len, self.width()), (points, images), unpack, |entries, image| {
            self.pack(entries, image)
        });
    }

    fn cost(&self, element: &Word) -> f64 {
        1.0 + self.len as f64 * (1.0 + OnIntegers.cost(element))
    }

    fn datum(&self, point: &[u64]) -> Datum<Word> {
        let mut entries = vec![0; self.len];
        self.unpack(point, &mut entries);
        Datum::Integers(entries, self.identity.clone())
    }

    fn parameters(&self) -> Vec<u64> {
        vec![self.len as u64, self.bits as u64]
    }

    fn members(&self, point: &[u64]) -> Option<Members<Word>> {
        let mut entries = vec![0; self.len];
        self.unpack(point, &mut entries);
        Some(Members { points: entries.into_iter().map(Point::integer).collect(), is_ordered: true })
    }
}
