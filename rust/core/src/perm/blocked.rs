//! Look-ups and stores in a table far larger than the cache, region by region.
//!
//! The bucket passes of Cooperman and Robinson (2003), section 4.1, applied to memory: scattered
//! accesses would miss the translation buffer as well as the cache.

use std::sync::{Mutex, PoisonError};

use super::Table;
use super::table::LOOKAHEAD;
use crate::runtime::disk::count_sort;
use crate::runtime::{self, Buffer, prefetch};

/// The entries that one task sorts.
const RUN: usize = 1 << 17;
const MOST_REGIONS: usize = 256;
const SMALLEST_REGION: usize = 1 << 17;
/// The runs of pairs that wait at a time.
const WAITING_RUNS: usize = 64;

/// Whether `count` accesses to a table of this degree gain by sorting.
pub(super) fn pays(degree: usize, count: usize) -> bool {
    degree >= 1 << 23 && count >= degree / 32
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
    let region_of = |point: &u32| (point >> shift) as usize;
    let starts = runtime::for_chunks(images, RUN, |first, sorted| {
        count_sort(&points[first..][..sorted.len()], sorted, regions, region_of)
    });
    let pieces = pieces(images, &starts, regions);
    runtime::map(regions, |region| {
        let mut pieces = pieces[region].lock().unwrap_or_else(PoisonError::into_inner);
        if 8 * points.len() >= table.len() {
            stream_in(&table[region << shift..table.len().min((region + 1) << shift)]);
        }
        for i in 0..pieces.len() {
            pieces.get(i + 1).inspect(|next| stream_in(next));
            pieces[i].iter_mut().for_each(|point| *point = table[*point as usize]);
        }
    });
    runtime::for_chunks(images, RUN, |first, images| {
        let (sorted, mut next) = (images.to_vec(), starts[first / RUN].clone());
        for (image, point) in images.iter_mut().zip(&points[first..]) {
            let place = &mut next[region_of(point)];
            *image = sorted[*place as usize];
            *place += 1;
        }
    });
}

fn stream_in<T>(entries: &[T]) {
    (0..entries.len()).step_by(64 / size_of::<T>()).for_each(|i| prefetch(entries, i));
}

/// Stores the pairs of a place and an entry that `pairs(first index, pairs)` makes, one for each place.
pub(super) fn scatter(table: &mut [u32], pairs: impl Fn(usize, &mut [[u32; 2]]) + Sync) {
    let (degree, (shift, regions)) = (table.len(), regions(table.len()));
    let runs = WAITING_RUNS.min(runtime::memory_left() / 2 / (8 * RUN)).max(1);
    let mut waiting = Buffer::<[u32; 2]>::zeroed(runs * RUN, "a permutation");
    for start in (0..degree).step_by(runs * RUN) {
        let waiting = &mut waiting[..(runs * RUN).min(degree - start)];
        let starts = runtime::for_chunks(waiting, RUN, |first, sorted| {
            let mut unsorted = vec![[0; 2]; sorted.len()];
            pairs(start + first, &mut unsorted);
            count_sort(&unsorted, sorted, regions, |[place, _]| (place >> shift) as usize)
        });
        let pieces = pieces(waiting, &starts, regions);
        runtime::for_chunks(table, 1 << shift, |first, region| {
            for piece in pieces[first >> shift].lock().unwrap_or_else(PoisonError::into_inner).iter() {
                for (i, &[place, entry]) in piece.iter().enumerate() {
                    piece.get(i + LOOKAHEAD).inspect(|[ahead, _]| prefetch(region, *ahead as usize - first));
                    region[place as usize - first] = entry;
                }
            }
        });
    }
}
