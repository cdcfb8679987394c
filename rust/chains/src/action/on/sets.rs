//! Permutations on sets of integers.

use super::tuples::{OnTuples, move_entries};
use crate::action::{Action, ActionKind, Datum, DatumShape, Members, Point};
use crate::perm::{Word, set_bits, visit};
use crate::runtime::Result;

pub const KIND: ActionKind<Word> = ActionKind { name: "sets", tag: 6, shape: DatumShape::Integers, point };

/// A point is a bit for each integer where that is short, since it needs no sorting; otherwise the rising tuple.
pub struct OnSets {
    identity: Word,
    len: usize,
    tuples: OnTuples,
    bit_words: Option<usize>,
}

fn point(datum: Datum<Word>) -> Result<Point<Word>> {
    let Datum::Integers(mut entries, identity) = datum else {
        unreachable!("the datum has the shape of its kind")
    };
    entries.sort_unstable();
    entries.dedup();
    let tuples = OnTuples::new(&entries, identity.clone());
    let integers = identity.degree().max(entries.last().map_or(1, |&largest| largest as usize + 1));
    let bit_words = Some(integers.div_ceil(64)).filter(|&words| words <= 2 * tuples.width());
    let action = OnSets { identity, len: entries.len(), tuples, bit_words };
    let mut words = vec![0; action.width()];
    action.pack(&mut entries, &mut words);
    Ok(Point::new(action, words))
}

impl OnSets {
    #[inline]
    fn pack(&self, entries: &mut [u32], point: &mut [u64]) {
        match self.bit_words {
            Some(1) => point[0] = entries.iter().fold(0, |word, entry| word | 1 << entry),
            Some(_) => {
                point.fill(0);
                entries.iter().for_each(|&entry| _ = visit(point, entry));
            }
            None => {
                entries.sort_unstable();
                self.tuples.pack(entries, point);
            }
        }
    }

    #[inline]
    fn unpack(&self, point: &[u64], entries: &mut [u32]) {
        match self.bit_words {
            Some(_) => entries.iter_mut().zip(set_bits(point)).for_each(|(entry, bit)| *entry = bit as u32),
            None => self.tuples.unpack(point, entries),
        }
    }

    fn entries(&self, point: &[u64]) -> Vec<u32> {
        let mut entries = vec![0; self.len];
        self.unpack(point, &mut entries);
        entries
    }
}

impl Action<Word> for OnSets {
    fn name(&self) -> &'static str {
        KIND.name
    }

    fn describe(&self) -> String {
        "sets".into()
    }

    fn width(&self) -> usize {
        self.bit_words.unwrap_or(self.tuples.width())
    }

    fn apply(&self, element: &Word, points: &[u64], images: &mut [u64]) {
        let unpack = |point: &[u64], entries: &mut [u32]| self.unpack(point, entries);
        move_entries(element, (self.len, self.width()), (points, images), unpack, |entries, image| {
            self.pack(entries, image)
        });
    }

    fn cost(&self, element: &Word) -> f64 {
        let sorting =
            if self.bit_words.is_some() { 0.0 } else { self.len as f64 * (2.0 + self.len as f64).log2() };
        self.tuples.cost(element) + sorting
    }

    fn datum(&self, point: &[u64]) -> Datum<Word> {
        Datum::Integers(self.entries(point), self.identity.clone())
    }

    fn parameters(&self) -> Vec<u64> {
        self.bit_words.map_or_else(|| self.tuples.parameters(), |_| vec![self.len as u64])
    }

    fn members(&self, point: &[u64]) -> Option<Members<Word>> {
        Some(Members {
            points: self.entries(point).into_iter().map(Point::integer).collect(),
            is_ordered: false,
        })
    }
}
