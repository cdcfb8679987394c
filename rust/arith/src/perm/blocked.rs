//! Look-ups and stores in a table far larger than the cache, region by region.
//!
//! The bucket passes of Cooperman and Robinson (2003), section 4.1, applied to memory: scattered
//! accesses would miss the translation buffer as well as the cache.

use std::cell::RefCell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use super::Table;
use crate::runtime::disk::count_sort;
use crate::runtime::{self, Buffer, as_atomic, prefetch};

/// The entries that one task sorts.
const RUN: usize = 1 << 16;
/// With more, the pieces of a run that go to one region are too short to stream.
const MOST_REGIONS: usize = 400;
/// Half a megabyte of entries fits in the second cache anyway.
const SMALLEST_REGION: usize = 1 << 17;
/// Beyond this degree the counts for an inverse take much memory.
pub(super) const HIGHEST_INVERTED: usize = 1 << 29;

thread_local! {
    /// Room for one run, which stays in the cache.
    static NEAR: RefCell<Vec<u32>> = RefCell::new(vec![0; RUN]);
}

/// Whether a pass over a table of this degree gains by sorting.
pub(super) fn pays(degree: usize) -> bool {
    degree >= 1 << 22
}

/// Regions have `2^shift` entries.
fn regions(degree: usize) -> (u32, usize) {
    let shift = degree.div_ceil(MOST_REGIONS).max(SMALLEST_REGION).next_power_of_two().ilog2();
    (shift, degree.div_ceil(1 << shift))
}

/// For each region, its piece of each run.
fn pieces<'a, T>(
    mut sorted: &'a mut [T],
    starts: &[Vec<u32>],
    regions: usize,
) -> Vec<Mutex<Vec<&'a mut [T]>>> {
    let mut pieces: Vec<Vec<_>> = (0..regions).map(|_| Vec::with_capacity(starts.len())).collect();
    for starts in starts {
        for (pieces, piece) in pieces.iter_mut().zip(starts.windows(2)) {
            pieces.extend(sorted.split_off_mut(..(piece[1] - piece[0]) as usize));
        }
    }
    pieces.into_iter().map(Mutex::new).collect()
}

/// The product of two or more `factors` of one degree.
pub(super) fn product(factors: &[Table]) -> Table {
    let (mut images, mut earlier) = (Table::allocate(factors[0].degree()), None);
    gather(factors[0].images(), factors[1].images(), &mut images);
    for factor in &factors[2..] {
        let points = earlier.get_or_insert_with(|| Table::allocate(images.len()));
        std::mem::swap(points, &mut images);
        gather(points, factor.images(), &mut images);
    }
    Table::from_trusted(images)
}

/// Sets `images[i]` to `table[points[i]]`, with no other memory than that of the result.
fn gather(points: &[u32], table: &[u32], images: &mut [u32]) {
    let (shift, regions) = regions(table.len());
    let region_of = move |point: &u32| (point >> shift) as usize;
    let starts = runtime::for_chunks(images, RUN, |first, sorted| {
        // Scattering in the cache and then copying beats scattering into memory.
        NEAR.with_borrow_mut(|near| {
            let starts = count_sort(&points[first..][..sorted.len()], near, regions, region_of);
            sorted.copy_from_slice(&near[..sorted.len()]);
            starts
        })
    });
    let pieces = pieces(images, &starts, regions);
    runtime::map(regions, |region| {
        let mut pieces = pieces[region].lock().unwrap_or_else(PoisonError::into_inner);
        stream_in(&table[region << shift..table.len().min((region + 1) << shift)]);
        for i in 0..pieces.len() {
            pieces.get(i + 2).inspect(|next| stream_in(next));
            look_up(pieces[i], table);
        }
    });
    runtime::for_chunks(images, RUN, |first, images| {
        NEAR.with_borrow_mut(|sorted| {
            sorted[..images.len()].copy_from_slice(images);
            restore_order(&points[first..], shift, &starts[first / RUN], sorted, images);
        });
    });
}

#[inline(never)]
fn look_up(points: &mut [u32], table: &[u32]) {
    points.iter_mut().for_each(|point| *point = table[*point as usize]);
}

/// Gives each of `points` the next entry of its region's piece of `sorted`.
#[inline(never)]
fn restore_order(points: &[u32], shift: u32, starts: &[u32], sorted: &[u32], images: &mut [u32]) {
    const REGIONS: usize = MOST_REGIONS.next_power_of_two();
    let (mut next, sorted) = ([0; REGIONS], &sorted[..RUN]);
    next[..starts.len()].copy_from_slice(starts);
    for (image, point) in images.iter_mut().zip(points) {
        let place = &mut next[(point >> shift) as usize % REGIONS];
        *image = sorted[*place as usize % RUN];
        *place += 1;
    }
}

fn stream_in<T>(entries: &[T]) {
    (0..entries.len()).step_by(64 / size_of::<T>()).for_each(|i| prefetch(entries, i));
}

/// The inverse of `table`, with no other memory than that of the result. Each point first goes to
/// the region of its image, as one word: where in the region, and where in its run.
pub(super) fn inverse(table: &[u32]) -> Table {
    let (shift, regions) = regions(table.len());
    let (run_bits, mut inverse) = (32 - shift, Table::allocate(table.len()));
    // A row for each run, and one more: at first its counts, and then where its pieces start.
    let mut starts =
        Buffer::<u32>::zeroed((table.len().div_ceil(1 << run_bits) + 1) * regions, "a permutation");
    let runs_per_task = (16 * RUN) >> run_bits;
    let runs_from = |first: usize| table[first << run_bits..].chunks(1 << run_bits);
    runtime::for_chunks(&mut starts[regions..], runs_per_task * regions, |offset, rows| {
        for (counts, run) in rows.chunks_mut(regions).zip(runs_from(offset / regions)) {
            run.iter().for_each(|image| counts[(image >> shift) as usize] += 1);
        }
    });
    (0..starts.len())
        .for_each(|i| starts[i] += i.checked_sub(regions).map_or((i << shift) as u32, |above| starts[above]));
    let (words, starts) = (as_atomic(&mut inverse), &*starts);
    runtime::map(table.len().div_ceil(16 * RUN), |task| {
        let mut next = starts[task * runs_per_task * regions..][..regions].to_vec();
        for run in runs_from(task * runs_per_task).take(runs_per_task) {
            for (index, image) in (0..).zip(run) {
                let place = &mut next[(image >> shift) as usize];
                words[*place as usize].store(image << run_bits | index, Relaxed);
                prefetch(words, *place as usize + 16);
                *place += 1;
            }
        }
    });
    runtime::for_chunks(&mut inverse, 1 << shift, |first, region| {
        let (words, mut start) = (region.to_vec(), 0);
        for (run, at) in (regions + (first >> shift)..starts.len()).step_by(regions).enumerate() {
            prefetch(starts, at + 8 * regions);
            let end = starts[at] as usize - first;
            for word in &words[std::mem::replace(&mut start, end)..end] {
                region[(word >> run_bits) as usize] = (run as u32) << run_bits | word & ((1 << run_bits) - 1);
            }
        }
    });
    Table::from_trusted(inverse)
}
