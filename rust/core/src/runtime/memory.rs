//! The memory budget, and large arrays on huge pages.

use std::fs;
use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, AtomicU32, AtomicUsize, Ordering::Relaxed};

use bytemuck::Zeroable;
use memmap2::{MmapMut, MmapRaw};

use super::job::Job;
use super::{Bytes, Error, abandon};

/// Small jobs skip asking the system how much memory is free.
const ALWAYS_AVAILABLE: usize = 16 << 20;
const SMALLEST_MAP: usize = 2 << 20;

static MAPPED: AtomicUsize = AtomicUsize::new(0);

/// The bytes in the large buffers of the whole process.
pub fn mapped_bytes() -> usize {
    MAPPED.load(Relaxed)
}

/// With a directory a small cap is no reason to fail, since the fixed buffers alone may exceed it.
fn cap(job: &Job) -> usize {
    let least = if job.settings.directory.is_some() { ALWAYS_AVAILABLE } else { 0 };
    job.settings.memory.map(|cap| cap.max(least)).unwrap_or_else(|| {
        *job.free_memory.get_or_init(|| (free_memory() / 10 * 9 + job.memory_used()).max(ALWAYS_AVAILABLE))
    })
}

fn shortage(job: &Job, extra: usize, what: &str) -> Option<Error> {
    let needed = job.memory_used().saturating_add(extra);
    let fits = (job.settings.memory.is_none() && needed <= ALWAYS_AVAILABLE) || needed <= cap(job);
    (!fits).then(|| Error::Memory {
        what: what.into(),
        needed: Bytes(needed as f64),
        available: Bytes(cap(job) as f64),
    })
}

pub(super) fn overrun(job: &Job) -> Option<Error> {
    shortage(job, 0, "the computation so far")
}

/// Ends the current job unless it may allocate `bytes` more for `what`.
pub fn require(bytes: usize, what: &str) {
    if let Some(error) = Job::current().and_then(|job| shortage(&job, bytes, what)) {
        abandon(error);
    }
}

/// The bytes that the current job may still allocate.
pub fn memory_left() -> usize {
    Job::current().map_or(usize::MAX / 2, |job| cap(&job).saturating_sub(job.memory_used()))
}

/// Likewise, but no more than a cap that is too small to enforce. Plans for the disk go by it.
pub fn memory_wanted() -> usize {
    Job::current().and_then(|job| job.settings.memory).map_or(memory_left(), |cap| cap.min(memory_left()))
}

/// The directory of the current job, if it has one and `bytes` more are beyond its cap.
pub fn spill_directory(bytes: f64) -> Option<Arc<Path>> {
    super::directory().filter(|_| bytes > memory_wanted() as f64)
}

/// Whether the current job may allocate `bytes` more.
pub fn fits(bytes: f64) -> bool {
    Job::current().is_none_or(|job| shortage(&job, bytes as usize, "").is_none())
}

/// What the machine and every cgroup around this process have free.
fn free_memory() -> usize {
    const UNKNOWN: usize = 4 << 30;
    let number_after = |path: &Path, key: &str| -> Option<usize> {
        let text = fs::read_to_string(path).ok()?;
        text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
    };
    let mut free = number_after(Path::new("/proc/meminfo"), "MemAvailable:").map_or(UNKNOWN, |kib| kib << 10);
    for line in fs::read_to_string("/proc/self/cgroup").unwrap_or_default().lines() {
        let (root, limit, used, cache, own) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", own] => ("", "memory.max", "memory.current", "inactive_file ", own),
            [_, "memory", own] => {
                ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file ", own)
            }
            _ => continue,
        };
        for group in Path::new(own.trim_start_matches('/')).ancestors() {
            let folder = Path::new("/sys/fs/cgroup").join(root).join(group);
            if let Some(limit) = number_after(&folder.join(limit), "") {
                let used = number_after(&folder.join(used), "").unwrap_or(0);
                let reclaimable = number_after(&folder.join("memory.stat"), cache).unwrap_or(0);
                free = free.min(limit.saturating_sub(used.saturating_sub(reclaimable)));
            }
        }
    }
    free
}

/// A zeroed array of fixed length that counts against the budget of the job that made it.
pub struct Buffer<T>(Storage<T>);

enum Storage<T> {
    Heap(Box<[T]>),
    Mapped(Mapping),
}

struct Mapping {
    pages: MmapRaw,
    account: Arc<AtomicIsize>,
}

impl<T: Zeroable> Buffer<T> {
    /// Ends the job with an error that names `what` if the memory is not to be had.
    pub fn zeroed(len: usize, what: &str) -> Self {
        let bytes = len.saturating_mul(size_of::<T>());
        if bytes < SMALLEST_MAP {
            return Self(Storage::Heap(bytemuck::zeroed_slice_box(len)));
        }
        require(bytes, what);
        let pages = MmapMut::map_anon(bytes).unwrap_or_else(|_| {
            let available = Bytes(free_memory() as f64);
            abandon(Error::Memory { what: what.into(), needed: Bytes(bytes as f64), available })
        });
        // Only advice: without huge pages everything still works, at more TLB misses.
        #[cfg(target_os = "linux")]
        pages.advise(memmap2::Advice::HugePage).ok();
        let account = Job::current().map_or_else(Arc::default, |job| job.mapped_bytes.clone());
        account.fetch_add(bytes as isize, Relaxed);
        MAPPED.fetch_add(bytes, Relaxed);
        Self(Storage::Mapped(Mapping { pages: pages.into(), account }))
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        self.account.fetch_sub(self.pages.len() as isize, Relaxed);
        MAPPED.fetch_sub(self.pages.len(), Relaxed);
    }
}

impl Mapping {
    #[inline]
    fn slice<T>(&self) -> *mut [T] {
        std::ptr::slice_from_raw_parts_mut(self.pages.as_mut_ptr().cast(), self.pages.len() / size_of::<T>())
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Storage::Heap(entries) => entries,
            // SAFETY: the pages are aligned, owned by `self`, and began as valid zeros.
            Storage::Mapped(mapping) => unsafe { &*mapping.slice() },
        }
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.0 {
            Storage::Heap(entries) => entries,
            // SAFETY: as in `deref`, and `&mut self` makes the access exclusive.
            Storage::Mapped(mapping) => unsafe { &mut *mapping.slice() },
        }
    }
}

/// Lets several threads write to `entries`.
pub fn as_atomic(entries: &mut [u32]) -> &[AtomicU32] {
    // SAFETY: the layouts agree, and the borrow excludes plain access meanwhile.
    unsafe { &*(entries as *mut [u32] as *const [AtomicU32]) }
}

/// Starts loading `slice[index]` into the cache.
#[inline(always)]
pub fn prefetch<T>(slice: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(slice.as_ptr().wrapping_add(index).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (slice, index);
}
