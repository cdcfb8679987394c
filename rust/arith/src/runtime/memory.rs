//! The memory budget, and large arrays on huge pages.

use std::ops::{Deref, DerefMut};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicIsize, AtomicU32, AtomicUsize, Ordering::Relaxed};

use bytemuck::Zeroable;
use memmap2::{MmapMut, MmapRaw};

use super::job::{Job, abandon, directory};
use super::{Bytes, Error, Limit};

/// One huge page: a smaller map would gain nothing over the heap.
const SMALLEST_MAP: usize = 2 << 20;

static MAPPED: AtomicUsize = AtomicUsize::new(0);

/// The bytes in the large buffers of the whole process.
pub fn mapped_bytes() -> usize {
    MAPPED.load(Relaxed)
}

/// The refusal of `extra_bytes` more for `what`. It sets them, with what the current job already
/// holds, against the limit in force, which it names.
pub fn shortage(what: &str, extra_bytes: f64) -> Error {
    Job::current().map_or_else(|| refused(what, extra_bytes), |job| job.shortage(what, extra_bytes))
}

fn refused(what: &str, bytes: f64) -> Error {
    Error::Memory { what: what.into(), needed: Bytes(bytes), allowed: Bytes(0.0), limit: Limit::Unknown }
}

/// Ends the current job with [`Error::Memory`] unless it may allocate `bytes` more for `what`.
pub fn require(bytes: usize, what: &str) {
    if !fits(bytes as f64) {
        abandon(shortage(what, bytes as f64));
    }
}

/// The bytes that the current job may still allocate.
pub fn memory_left() -> usize {
    Job::current().map_or(usize::MAX / 2, |job| job.memory_left())
}

/// As [`memory_left`], but at most the option `memory`, even where that is too small to be enforced.
/// Passes over the disk plan with this figure.
pub fn memory_wanted() -> usize {
    Job::current().and_then(|job| job.settings.memory).map_or(memory_left(), |cap| cap.min(memory_left()))
}

/// The directory of the current job, if it has one and `bytes` more are beyond its cap.
pub fn spill_directory(bytes: f64) -> Option<Arc<Path>> {
    directory().filter(|_| bytes > memory_wanted() as f64)
}

/// Whether the current job may allocate `bytes` more.
pub fn fits(bytes: f64) -> bool {
    Job::current().is_none_or(|job| job.allows(bytes as usize))
}

/// Hands the free parts of the heap back to the system, which glibc would not do unasked.
pub fn release_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` has no precondition.
    unsafe {
        libc::malloc_trim(0);
    }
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
    /// An array of `len` zeros. Ends the job with an [`Error::Memory`] that names `what` if it does not fit.
    /// An array of less than 2 MiB is made without that check.
    pub fn zeroed(len: usize, what: &str) -> Self {
        let bytes = len.saturating_mul(size_of::<T>());
        if bytes < SMALLEST_MAP {
            return Self(Storage::Heap(bytemuck::zeroed_slice_box(len)));
        }
        require(bytes, what);
        let pages = MmapMut::map_anon(bytes).unwrap_or_else(|_| abandon(refused(what, bytes as f64)));
        // Only advice: without huge pages everything still works, at more TLB misses.
        #[cfg(target_os = "linux")]
        pages.advise(memmap2::Advice::HugePage).ok();
        debug_assert!(pages.as_ptr().cast::<T>().is_aligned(), "`deref` relies on it");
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::{Settings, run};

    #[test]
    fn buffers_count_against_the_cap_while_they_live() {
        let settings = Settings { memory: Some(12 << 20), ..Settings::default() };
        let allocate = || Buffer::<u64>::zeroed(1 << 20, "a test");
        assert!(run(settings.clone(), (), || Ok([allocate().len()].map(|_| ()))).is_ok());
        assert!(run(settings.clone(), (), || Ok((0..5).map(|_| allocate().len()).sum::<usize>())).is_ok());
        let both = run(settings, (), || Ok([allocate(), allocate()].len()));
        assert!(matches!(both, Err(Error::Memory { .. })));
    }

    #[test]
    fn a_refusal_counts_what_the_job_holds_and_never_contradicts_itself() {
        let message = |extra: f64| {
            let settings = Settings { memory: Some(10 << 20), ..Settings::default() };
            let refuse = || {
                let _held = Buffer::<u8>::zeroed(4 << 20, "a test");
                Ok(shortage("it", extra * f64::from(1 << 20)).to_string())
            };
            run(settings, (), refuse).unwrap()
        };
        assert_eq!(message(7.0), "it needs 11.0 MiB of memory, but the option memory allows only 10.0 MiB");
        assert_eq!(message(6.01), "it needs more than the 10.0 MiB of memory that the option memory allows");
        assert_eq!(message(1.0), "it needs 5.0 MiB of memory");
    }

    #[test]
    fn a_refusal_names_the_cap_as_it_was_given() {
        let directory = Some(Path::new("nowhere").into());
        let settings = Settings { memory: Some(8 << 20), directory, ..Settings::default() };
        let message = run(settings, (), || Ok(shortage("it", f64::from(20 << 20)).to_string())).unwrap();
        assert_eq!(message, "it needs 20.0 MiB of memory, but the option memory allows only 8.0 MiB");
    }

    #[test]
    fn a_refusal_by_the_system_is_not_blamed_on_a_limit() {
        let settings = Settings { memory: Some(1 << 62), ..Settings::default() };
        let outcome = run(settings, (), || Ok(Buffer::<u8>::zeroed(1 << 60, "it").len()));
        // A batch queue may have set `ulimit`.
        let limit = crate::runtime::limits::free_address_space().map_or(Limit::Unknown, |room| room.limit);
        assert!(matches!(outcome, Err(Error::Memory { limit: found, .. }) if found == limit), "{outcome:?}");
    }
}
