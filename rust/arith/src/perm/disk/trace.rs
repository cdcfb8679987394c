//! The images of a batch of points under a permutation on disk. Near points share a transfer, so
//! few points cost a short read each, and many cost one sequential pass.

use super::Column;
use crate::runtime::{self, disk};

/// Reading over a gap of this many entries takes as long as beginning a new transfer.
pub const LONGEST_GAP: u32 = 1 << 14;
/// Likewise in the page cache, where a transfer costs a system call, or as much as copying 2 KiB.
const CACHED_GAP: u32 = 1 << 9;
/// It keeps the buffer of a lane to 1 MiB, and cuts a sequential pass into tasks.
const LONGEST_STRETCH: u32 = 1 << 18;
/// Fewer transfers do not pay for starting threads.
const TRANSFERS_PER_LANE: usize = 6;
/// Short reads wait for the disk, which serves several at once; each lane costs a thread per batch.
const LANES: usize = 4;

impl Column {
    /// Replaces each of `points` by the entry at that place, if there is one.
    pub(in crate::perm) fn apply(&self, points: &mut [u32]) {
        let inside = points.iter().enumerate().filter(|&(_, &point)| u64::from(point) < self.len);
        let mut sorted: Vec<(u32, usize)> = inside.map(|(i, &point)| (point, i)).collect();
        sorted.sort_unstable_by_key(|&(point, _)| point);
        let (gap, lanes) = if self.file.is_cached() { (CACHED_GAP, 1) } else { (LONGEST_GAP, LANES) };
        let together = |&(a, _): &(u32, usize), &(b, _): &(u32, usize)| {
            b - a <= gap && a / LONGEST_STRETCH == b / LONGEST_STRETCH
        };
        let stretches: Vec<_> = sorted.chunk_by(together).collect();
        let lanes = (stretches.len() / TRANSFERS_PER_LANE).min(lanes);
        let images = disk::overlap(lanes, stretches.len(), Vec::new, |entries, i| {
            let (first, last) = (stretches[i][0].0, stretches[i][stretches[i].len() - 1].0);
            entries.resize((last - first) as usize + 1, 0u32);
            self.read(first.into(), entries);
            stretches[i].iter().map(|&(point, _)| entries[(point - first) as usize]).collect::<Vec<_>>()
        });
        runtime::checkpoint();
        sorted.iter().zip(images.into_iter().flatten()).for_each(|(&(_, i), image)| points[i] = image);
    }
}
