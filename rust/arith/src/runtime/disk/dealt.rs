//! Records on disk, dealt into buckets. Each bufferful is sorted by bucket and written in one go
//! as a run, so a bucket is read in as many long pieces as there are runs.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use bytemuck::Pod;

use super::{Lanes, Scratch};
use crate::runtime::{self, Buffer};

/// Records that can be read from any index on, by several threads.
#[derive(Clone, Copy)]
pub struct Records<'a, T> {
    pub len: u64,
    pub read: &'a (dyn Fn(u64, &mut [T]) + Sync),
}

impl<T: Pod> Records<'_, T> {
    /// Shows all records to `visit(first index, records)`, as many at a time as `buffer` holds.
    pub fn for_each(&self, buffer: &mut [T], mut visit: impl FnMut(u64, &mut [T])) {
        for first in (0..self.len).step_by(buffer.len().max(1)) {
            visit(first, self.load(first, buffer));
        }
    }

    /// The records from `first` on that fit into `buffer`.
    pub fn load<'b>(&self, first: u64, buffer: &'b mut [T]) -> &'b mut [T] {
        let len = buffer.len().min((self.len - first) as usize);
        runtime::checkpoint();
        (self.read)(first, &mut buffer[..len]);
        &mut buffer[..len]
    }
}

/// Copies `records` to `sorted` in stable order by bucket. Returns where each bucket starts and
/// the last one ends.
#[inline]
pub fn count_sort<T: Copy>(
    records: &[T],
    sorted: &mut [T],
    buckets: usize,
    bucket_of: impl Fn(&T) -> usize,
) -> Vec<u32> {
    let mut starts = vec![0u32; buckets + 1];
    records.iter().for_each(|record| starts[bucket_of(record) + 1] += 1);
    (0..buckets).for_each(|bucket| starts[bucket + 1] += starts[bucket]);
    let mut next = starts.clone();
    let mut place_of = |record: T| {
        let place = &mut next[bucket_of(&record)];
        std::mem::replace(place, *place + 1) as usize
    };
    // A load may have to wait until all earlier stores have their addresses, so some records are placed before any is stored.
    let (groups, rest) = records.as_chunks::<4>();
    for &[a, b, c, d] in groups {
        let [i, j, k, l] = [place_of(a), place_of(b), place_of(c), place_of(d)];
        (sorted[i], sorted[j], sorted[k], sorted[l]) = (a, b, c, d);
    }
    rest.iter().for_each(|&record| sorted[place_of(record)] = record);
    starts
}

/// One bufferful in the file.
pub struct Run {
    offset: u64,
    /// The empty buckets at either end are left out of `starts`.
    first_bucket: usize,
    starts: Vec<u32>,
}

impl Run {
    fn start(&self, bucket: usize) -> u32 {
        self.starts[bucket.saturating_sub(self.first_bucket).min(self.starts.len() - 1)]
    }
}

/// Writes runs of records to a scratch file, from any thread.
pub struct Dealer(Scratch);

impl Dealer {
    pub fn new(directory: &Arc<Path>, expected_bytes: u64) -> Self {
        Self(Scratch::new(directory, expected_bytes))
    }

    /// Takes records and the `starts` of their buckets, as [`count_sort`] leaves them.
    pub fn write<T: Pod>(&self, sorted: &[T], starts: Vec<u32>) -> Run {
        let records = &sorted[..starts[starts.len() - 1] as usize];
        let offset = self.0.reserve(size_of_val(records) as u64);
        self.0.write(offset, records);
        let first_bucket = starts.partition_point(|&start| start == 0) - 1;
        let last = starts.partition_point(|&start| (start as usize) < records.len()).max(first_bucket);
        Run { offset, first_bucket, starts: starts[first_bucket..=last].to_vec() }
    }

    /// Ends the writing. `runs` are what [`Self::write`] returned, in the order in which they are to be read.
    pub fn finish<T>(self, runs: Vec<Run>) -> Dealt<T> {
        Dealt { file: self.0, runs, records: std::marker::PhantomData }
    }
}

/// Records in a scratch file, which can be read bucket by bucket.
pub struct Dealt<T> {
    file: Scratch,
    runs: Vec<Run>,
    records: std::marker::PhantomData<fn() -> T>,
}

impl<T: Pod + Send + Sync> Dealt<T> {
    /// Deals `records`, with `run_len` of them in each run. Ends the job if the disk has no room for them.
    pub fn new(
        lanes: &Lanes,
        records: Records<T>,
        run_len: usize,
        buckets: usize,
        bucket_of: impl Fn(&T) -> usize + Sync,
    ) -> Self {
        let (bytes, run_len) =
            (records.len * size_of::<T>() as u64, run_len.min(records.len as usize).max(1));
        super::prepare(&lanes.directory, bytes as f64).unwrap_or_else(|error| runtime::abandon(error));
        let dealer = Dealer::new(&lanes.directory, bytes);
        let buffers = || [(); 2].map(|()| Buffer::zeroed(run_len, "a buffer for the disk"));
        let runs = lanes.run((records.len as usize).div_ceil(run_len), buffers, |[unsorted, sorted], run| {
            runtime::progress("dealing into buckets", (run * run_len) as u64, Some(records.len));
            let starts =
                count_sort(records.load((run * run_len) as u64, unsorted), sorted, buckets, &bucket_of);
            dealer.write(sorted, starts)
        });
        dealer.finish(runs)
    }

    pub fn runs(&self) -> usize {
        self.runs.len()
    }

    /// Where the records of some buckets lie within a run.
    pub fn piece(&self, run: usize, buckets: &Range<usize>) -> Range<usize> {
        self.runs[run].start(buckets.start) as usize..self.runs[run].start(buckets.end) as usize
    }

    /// The number of records in these buckets.
    pub fn count(&self, buckets: &Range<usize>) -> u64 {
        (0..self.runs()).map(|run| self.piece(run, buckets).len() as u64).sum()
    }

    /// Reads the records of some buckets, run after run, from the `skip`th on.
    pub fn read(&self, buckets: &Range<usize>, mut skip: u64, mut records: &mut [T]) {
        for (index, run) in self.runs.iter().enumerate() {
            let piece = self.piece(index, buckets);
            let skipped = skip.min(piece.len() as u64) as usize;
            let (part, rest) = records.split_at_mut(records.len().min(piece.len() - skipped));
            self.file.read(run.offset + ((piece.start + skipped) * size_of::<T>()) as u64, part);
            (skip, records) = (skip - skipped as u64, rest);
        }
    }

    /// Calls `work` with the records of one bucket.
    pub fn with_bucket<R>(&self, bucket: usize, work: impl FnOnce(Records<T>) -> R) -> R {
        let buckets = bucket..bucket + 1;
        work(Records {
            len: self.count(&buckets),
            read: &|first, records| self.read(&buckets, first, records),
        })
    }

    /// Frees the file, and keeps where the buckets started in each run.
    pub fn into_starts(self, buckets: usize) -> Vec<Vec<u32>> {
        self.runs.into_iter().map(|run| (0..=buckets).map(|bucket| run.start(bucket)).collect()).collect()
    }
}
