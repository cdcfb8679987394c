//! Look-ups and stores at scattered places of a table that does not fit in memory.
//!
//! The places are dealt into buckets, one for each segment of the table that does fit. Where the
//! segments are so many that the pieces of a bucket would be short, a bucket stands for several
//! and is dealt again.

use std::ops::Range;

use bytemuck::Pod;

use super::{Column, Entry};
use crate::runtime::disk::{Dealt, Lanes, Records};
use crate::runtime::{self, Buffer, prefetch};

/// A shorter transfer would mostly wait for the disk to find its place.
const SHORTEST_PIECE: usize = 48 << 10;
/// Even in tiny buffers each round of dealing must cut the places down by much.
const FEWEST_BUCKETS: usize = 8;
/// The places that dealing writes to, a cache line for each bucket, must stay in the cache.
const MOST_BUCKETS: usize = 4096;
/// So many look-ups take about as long as a load from memory.
const LOOKAHEAD: usize = 32;

/// Takes entries for the places from an index on, from several threads.
pub type Sink<'a, E> = &'a (dyn Fn(u64, &[E]) + Sync);

fn buffer<T: Pod>(len: usize, most: u64) -> Buffer<T> {
    Buffer::zeroed(len.min(most as usize), "a buffer for the disk")
}

/// A range of places, cut into buckets of `2^shift`.
struct Cut {
    places: Range<u64>,
    shift: u32,
    /// Whether a bucket is a single segment.
    is_last: bool,
}

impl Cut {
    fn new(lanes: &Lanes, places: Range<u64>, segment: usize) -> Self {
        let most = (lanes.bytes / 2 / SHORTEST_PIECE).clamp(FEWEST_BUCKETS, MOST_BUCKETS) as u64;
        let least_shift = (places.end - places.start).div_ceil(most).next_power_of_two().ilog2();
        Self { places, shift: least_shift.max(segment.ilog2()), is_last: least_shift <= segment.ilog2() }
    }

    fn buckets(&self) -> usize {
        (self.places.end - self.places.start).div_ceil(1 << self.shift) as usize
    }

    #[inline(always)]
    fn bucket_of(&self, place: u64) -> usize {
        ((place - self.places.start) >> self.shift) as usize
    }

    fn places_of(&self, bucket: usize) -> Range<u64> {
        let start = self.places.start + ((bucket as u64) << self.shift);
        start..self.places.end.min(start + (1 << self.shift))
    }

    /// The last cut gives a bucket to each lane; an earlier one gives all lanes to each bucket.
    fn for_buckets<S>(
        &self,
        lanes: &Lanes,
        state: impl Fn() -> S + Sync,
        task: impl Fn(&mut S, usize) + Sync,
    ) {
        runtime::disk::overlap(
            if self.is_last { lanes.count } else { 1 },
            self.buckets(),
            state,
            |state, bucket| {
                runtime::progress("working through buckets", bucket as u64, Some(self.buckets() as u64));
                task(state, bucket);
            },
        );
    }
}

/// Calls `visit(state, segment, its records)` for segments of `places`, each at most `segment`
/// long. The records keep their order.
pub fn for_segments<T: Pod + Send + Sync, S>(
    lanes: &Lanes,
    records: Records<T>,
    (places, segment): (Range<u64>, usize),
    place_of: &(impl Fn(&T) -> u64 + Sync),
    state: &(impl Fn() -> S + Sync),
    visit: &(impl Fn(&mut S, Range<u64>, Records<T>) + Sync),
) {
    if places.end - places.start <= segment as u64 {
        return visit(&mut state(), places, records);
    }
    let cut = Cut::new(lanes, places, segment);
    let dealt = Dealt::new(lanes, records, lanes.items::<T>(2), cut.buckets(), |record| {
        cut.bucket_of(place_of(record))
    });
    cut.for_buckets(
        lanes,
        || cut.is_last.then(state),
        |own, bucket| {
            dealt.with_bucket(bucket, |records| match own {
                Some(own) => visit(own, cut.places_of(bucket), records),
                None => {
                    for_segments(lanes, records, (cut.places_of(bucket), segment), place_of, state, visit)
                }
            })
        },
    );
}

/// How many entries a segment has, and how many records pass by it at a time.
fn segment_and_batch<E, T>(lanes: &Lanes) -> (usize, usize) {
    (1 << (3 * lanes.items::<E>(4)).ilog2(), lanes.items::<T>(4).min(1 << 20))
}

/// Writes to each place the entry that it is paired with. Every place must occur once.
pub fn scatter<E: Entry>(lanes: &Lanes, pairs: Records<[E; 2]>, out: Sink<E>) {
    let (segment, batch) = segment_and_batch::<E, [E; 2]>(lanes);
    let state = || (buffer::<E>(segment, pairs.len), buffer::<[E; 2]>(batch, pairs.len));
    let place_of = |pair: &[E; 2]| pair[0].get();
    for_segments(
        lanes,
        pairs,
        (0..pairs.len, segment),
        &place_of,
        &state,
        &|(entries, batch), places, pairs| {
            let entries = &mut entries[..(places.end - places.start) as usize];
            pairs.for_each(batch, |_, pairs| {
                for (i, [place, entry]) in pairs.iter().enumerate() {
                    if let Some([ahead, _]) = pairs.get(i + LOOKAHEAD) {
                        prefetch(entries, (ahead.get() - places.start) as usize);
                    }
                    entries[(place.get() - places.start) as usize] = *entry;
                }
            });
            out(places.start, entries);
        },
    );
}

/// Writes the entry of `table` at each of `indices`, which lie among `places`.
pub fn gather<E: Entry>(
    lanes: &Lanes,
    indices: Records<E>,
    places: Range<u64>,
    table: Records<E>,
    out: Sink<E>,
) {
    let ((segment, batch), run_len) = (segment_and_batch::<E, E>(lanes), lanes.items::<E>(2));
    let cut = Cut::new(lanes, places, segment);
    let dealt = Dealt::new(lanes, indices, run_len, cut.buckets(), |index| cut.bucket_of(index.get()));
    // Each bucket of what is found begins at a block of the file.
    let mut offsets = vec![0];
    for bucket in 0..cut.buckets() {
        offsets.push(
            offsets[bucket] + dealt.count(&(bucket..bucket + 1)).next_multiple_of(batch.min(4096) as u64),
        );
    }
    let found = Column::new(&lanes.directory, offsets[cut.buckets()], size_of::<E>() > 4);
    let state = || cut.is_last.then(|| [buffer::<E>(segment, table.len), buffer(batch, indices.len)]);
    cut.for_buckets(lanes, state, |own, bucket| {
        let (places, out) =
            (cut.places_of(bucket), |first, entries: &[E]| found.write(offsets[bucket] + first, entries));
        dealt.with_bucket(bucket, |indices| match own {
            Some([segment, batch]) => {
                let segment = table.load(places.start, segment);
                indices.for_each(batch, |first, indices| {
                    look_up(indices, segment, places.start);
                    out(first, indices);
                });
            }
            None => gather(lanes, indices, places, table, &out),
        })
    });
    // Dealing kept the order within each bucket, so the indices say which one to draw from next.
    let starts = dealt.into_starts(cut.buckets());
    let advance = |offsets: &mut Vec<u64>, starts: &Vec<u32>| {
        let before = offsets.clone();
        offsets
            .iter_mut()
            .zip(starts.windows(2))
            .for_each(|(offset, piece)| *offset += u64::from(piece[1] - piece[0]));
        Some(before)
    };
    let pieces: Vec<Vec<u64>> = starts.iter().scan(offsets, advance).collect();
    lanes.run(
        starts.len(),
        || [(); 2].map(|()| buffer::<E>(run_len, indices.len)),
        |[own, dealt], run| {
            let (first, mut next) = ((run * run_len) as u64, starts[run].clone());
            runtime::progress("merging buckets", first, Some(indices.len));
            for (piece, &offset) in next.windows(2).zip(&pieces[run]) {
                found.read(offset, &mut dealt[piece[0] as usize..piece[1] as usize]);
            }
            let (entries, dealt) = (indices.load(first, own), &**dealt);
            for entry in entries.iter_mut() {
                let place = &mut next[cut.bucket_of(entry.get())];
                *entry = dealt[*place as usize];
                prefetch(dealt, *place as usize + LOOKAHEAD);
                *place += 1;
            }
            out(first, entries);
        },
    );
}

fn look_up<E: Entry>(indices: &mut [E], segment: &[E], first: u64) {
    for i in 0..indices.len() {
        if let Some(ahead) = indices.get(i + LOOKAHEAD) {
            prefetch(segment, (ahead.get() - first) as usize);
        }
        indices[i] = segment[(indices[i].get() - first) as usize];
    }
}
