//! The system's allocator with a count of its bytes, so that `memory` covers small objects too.
//!
//! The crates that do this keep one counter, for which the threads of a tadpole walk would fight
//! several times a microsecond.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering::Relaxed};

/// Alone in its pair of cache lines, which processors fetch together.
#[repr(align(128))]
struct PaddedCount(AtomicIsize);

/// The first threads of the process have one each. All later ones share the last few.
static COUNTERS: [PaddedCount; OWNED + SHARED] = [const { PaddedCount(AtomicIsize::new(0)) }; OWNED + SHARED];
const OWNED: usize = 128;
const SHARED: usize = 32;
static THREADS: AtomicUsize = AtomicUsize::new(0);

/// The C library's `calloc` passes by its cache of blocks up to this size, and `malloc` does not.
const CACHED_SIZE: usize = 1024;

fn count(bytes: isize) {
    thread_local! {
        static NUMBER: Cell<Option<usize>> = const { Cell::new(None) };
    }
    let number = NUMBER.with(|own| {
        own.get().unwrap_or_else(|| {
            let number = THREADS.fetch_add(1, Relaxed);
            own.set(Some(number));
            number
        })
    });
    if number < OWNED {
        // With one writer, the costly locked addition is not needed.
        let counter = &COUNTERS[number].0;
        counter.store(counter.load(Relaxed) + bytes, Relaxed);
    } else {
        COUNTERS[OWNED + number % SHARED].0.fetch_add(bytes, Relaxed);
    }
}

pub fn allocated() -> usize {
    let threads = THREADS.load(Relaxed);
    let used = if threads <= OWNED { &COUNTERS[..threads] } else { &COUNTERS };
    used.iter().map(|counter| counter.0.load(Relaxed)).sum::<isize>().max(0) as usize
}

struct CountingAllocator;

#[global_allocator]
static HEAP: CountingAllocator = CountingAllocator;

// SAFETY: every block comes from the system's allocator, with its layout unchanged.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        if layout.size() > CACHED_SIZE {
            // SAFETY: the caller's contract.
            return unsafe { System.alloc_zeroed(layout) };
        }
        // SAFETY: the caller's contract. Unless the block is hidden, the compiler makes a `calloc` of these two calls.
        let block = std::hint::black_box(unsafe { System.alloc(layout) });
        if !block.is_null() {
            // SAFETY: the block has this size.
            unsafe { block.write_bytes(0, layout.size()) };
        }
        block
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        // SAFETY: the caller's contract.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller's contract.
        unsafe { System.dealloc(block, layout) }
    }
}
