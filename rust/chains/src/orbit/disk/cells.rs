//! Records about points, on disk, in cells by their hashes.
//!
//! A group of cells is read in a few long pieces, and one cell is then matched within the cache.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use bytemuck::Pod;

use crate::action::Element;
use crate::orbit::schreier::spanning::Spanning;
use crate::runtime::disk::{Dealer, Dealt, Lanes, Turns, count_sort};
use crate::runtime::{self, Buffer, Team};

/// A cell of 10^10 signatures then has 40 MB, and can be matched in memory.
pub const CELLS: usize = 1 << 12;
/// Fewer points are not worth a task.
const SHORTEST_BATCH: u64 = 1 << 12;

/// Lanes for `bytes` of records. However small the cap, the runs are long enough that the starts of
/// their cells take no more memory than a lane does.
pub fn lanes(directory: &Arc<Path>, bytes: f64) -> Lanes {
    let lanes = Lanes::new(directory, bytes);
    Lanes { bytes: lanes.bytes.max(least_lane(bytes) as usize), ..lanes }
}

pub fn least_lane(bytes: f64) -> f64 {
    (bytes * 4.0 * CELLS as f64).sqrt()
}

pub trait Record: Pod + Send + Sync {
    /// 64 bits that depend on the point alone: the highest give the cell, the lowest the rank.
    fn hash(&self) -> u64;

    #[inline(always)]
    fn cell(&self) -> usize {
        (self.hash() >> (64 - CELLS.ilog2())) as usize
    }
}

/// A buffer that is used again and again, and grows when it must.
pub struct Pad<T>(Buffer<T>);

impl<T: Pod> Default for Pad<T> {
    fn default() -> Self {
        Self(Buffer::zeroed(0, "nothing"))
    }
}

impl<T: Pod> Pad<T> {
    /// Growing forgets the contents.
    pub fn room(&mut self, len: usize) -> &mut [T] {
        if self.0.len() < len {
            *self = Self::default();
            self.0 = Buffer::zeroed(len + len / 32, "a buffer for the disk");
        }
        &mut self.0[..len]
    }
}

/// Neighbouring points of an orbit.
pub struct Stretch {
    pub positions: Range<u64>,
    /// The position of the first point of the run.
    pub run_start: u64,
}

/// A pass that makes records from the points at some positions, and deals them to ranks and cells.
pub struct Spread<'a, E: Element> {
    pub orbit: &'a Spanning<E>,
    pub team: &'a Team,
    pub lanes: &'a Lanes,
    pub stretch_len: usize,
    /// The phase, and the count and total to which it adds its own progress.
    pub progress: (&'static str, u64, Option<u64>),
}

impl<E: Element> Spread<'_, E> {
    /// `make` gives at most `per_point` records for each point. Also returns how many points, of
    /// all ranks together, make a run; times the number of labels, that is below 2^32.
    pub fn run<T: Record>(
        &self,
        positions: Range<u64>,
        per_point: usize,
        make: impl Fn(Stretch) -> Vec<T> + Sync,
    ) -> (Dealt<T>, u64) {
        let Self { orbit, team, lanes, stretch_len, progress: (phase, done, total) } = *self;
        let (len, ranks) = (positions.end - positions.start, team.size() as u64);
        let batch = (len.div_ceil(ranks * lanes.count as u64).max(SHORTEST_BATCH))
            .min((lanes.items::<T>(2) / 16 * 15 / per_point.max(1)).max(256) as u64)
            .min((1 << 31) / (ranks * orbit.labels.len().max(1) as u64));
        let batch = team.gather(batch).into_iter().fold(batch, u64::min);
        let dealer = Dealer::new(&lanes.directory, len / ranks * (per_point * size_of::<T>()) as u64);
        let turns = Turns::default();
        let runs =
            lanes.run(len.div_ceil(ranks * batch) as usize, <[Pad<T>; 2]>::default, |[made, sorted], run| {
                let run_start = positions.start + run as u64 * ranks * batch;
                let share = (ranks * batch).min(positions.end - run_start).div_ceil(ranks);
                let start = run_start + share * team.rank() as u64;
                let end = positions.end.min(start + share);
                let (room, mut count) = (made.room(share as usize * per_point), 0);
                for first in (start..end).step_by(stretch_len) {
                    runtime::progress(phase, done + run_start - positions.start, total);
                    let records =
                        make(Stretch { positions: first..end.min(first + stretch_len as u64), run_start });
                    room[count..][..records.len()].copy_from_slice(&records);
                    count += records.len();
                }
                if ranks > 1 {
                    let rank_of = |record: &T| ((record.hash() & 0xffff) * ranks) as usize >> 16;
                    let starts = count_sort(&room[..count], sorted.room(count), team.size(), rank_of);
                    let lens: Vec<usize> =
                        starts.windows(2).map(|part| (part[1] - part[0]) as usize).collect();
                    count = turns.take(run, || {
                        let received = team.announce(&lens);
                        team.swap(sorted.room(count), &lens, made.room(received.iter().sum()), &received);
                        received.iter().sum()
                    });
                }
                let starts = count_sort(made.room(count), sorted.room(count), CELLS, T::cell);
                dealer.write(sorted.room(count), starts)
            });
        (dealer.finish(runs), ranks * batch)
    }
}

/// Consecutive groups of cells, each of which fits in a lane if a cell takes `bytes(cell)`.
pub fn groups(lanes: &Lanes, bytes: impl Fn(&Range<usize>) -> u64) -> Vec<Range<usize>> {
    let total = bytes(&(0..CELLS));
    let size = (total / (2 * lanes.count as u64)).max(1 << 18).min(lanes.bytes as u64 / 8 * 7);
    // Hashes are even, so the cells are.
    let count = (total.div_ceil(size) as usize).clamp(1, CELLS);
    (0..count).map(|group| group * CELLS / count..(group + 1) * CELLS / count).collect()
}

/// A group of cells in memory.
pub struct Loaded<'a, T> {
    dealt: &'a Dealt<T>,
    first_cell: usize,
    pub records: &'a mut [T],
    /// The runs that hold any of the records, and where those are.
    pub runs: Vec<(usize, Range<usize>)>,
}

impl<'a, T: Record> Loaded<'a, T> {
    pub fn new(dealt: &'a Dealt<T>, cells: &Range<usize>, pad: &'a mut Pad<T>) -> Self {
        let records = pad.room(dealt.count(cells) as usize);
        dealt.read(cells, 0, records);
        let place = |end: &mut usize, run: usize| {
            let start = std::mem::replace(end, *end + dealt.piece(run, cells).len());
            Some((run, start..*end))
        };
        let runs = (0..dealt.runs()).scan(0, place).filter(|(_, records)| !records.is_empty()).collect();
        Self { dealt, first_cell: cells.start, records, runs }
    }

    /// Where the records of `cell` are, run by run.
    pub fn pieces(&self, cell: usize) -> Vec<Range<usize>> {
        let piece = |(run, records): &(usize, Range<usize>)| {
            let start = records.start + self.dealt.piece(*run, &(self.first_cell..cell)).len();
            start..start + self.dealt.piece(*run, &(cell..cell + 1)).len()
        };
        self.runs.iter().map(piece).collect()
    }
}

/// A hash table of indices of records.
#[derive(Default)]
pub struct Slots(Vec<u64>);

impl Slots {
    pub fn clear_for(&mut self, pieces: &[Range<usize>]) {
        self.0.clear();
        self.0.resize(3 * pieces.iter().map(Range::len).sum::<usize>() + 1, 0);
    }

    /// The slot for `hash`, and the index in it if `is_same` accepts one.
    #[inline(always)]
    pub fn find(&self, hash: u64, is_same: impl Fn(usize) -> bool) -> (usize, Option<usize>) {
        let tag = u64::from((hash >> 16) as u32);
        let mut slot = (tag * self.0.len() as u64) as usize >> 32;
        loop {
            let entry = self.0[slot];
            if entry == 0 {
                return (slot, None);
            }
            if entry >> 32 == tag && is_same(entry as u32 as usize - 1) {
                return (slot, Some(entry as u32 as usize - 1));
            }
            slot = if slot + 1 == self.0.len() { 0 } else { slot + 1 };
        }
    }

    #[inline(always)]
    pub fn set(&mut self, slot: usize, hash: u64, index: usize) {
        self.0[slot] = hash >> 16 << 32 | (index as u64 + 1);
    }
}
