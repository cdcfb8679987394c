//! How much memory a job may use, and which limit says so.

use std::cell::Cell;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use super::error::{Bytes, Error, Limit};
use super::limits::{Room, bound_arenas, free_address_space, free_memory};

/// Enough for the fixed buffers of any job. Jobs below it skip asking the system how much memory is free.
const ALWAYS_AVAILABLE: usize = 16 << 20;
/// The stack that Rust maps for a thread.
const STACK: usize = 2 << 20;
/// Under `ulimit`, stacks get at most one part in so many of what is left, and malloc's arenas
/// likewise. Together with the margin, that leaves seven tenths for data.
const PARTS_FOR_STACKS: usize = 16;
const PARTS_FOR_ARENAS: usize = 8;

/// A tenth is kept back for what is allocated between two polls, and for what malloc wastes.
fn less_margin(bytes: usize) -> usize {
    bytes / 10 * 9
}

/// Asking the system would be a large part of a short call, so the answer that there is no limit holds for a moment.
fn room_under_ulimit() -> Option<Room> {
    const MOMENT: Duration = Duration::from_millis(1);
    thread_local! {
        static SEEN_UNLIMITED: Cell<Option<Instant>> = const { Cell::new(None) };
    }
    if SEEN_UNLIMITED.get().is_some_and(|then| then.elapsed() < MOMENT) {
        return None;
    }
    let room = free_address_space();
    SEEN_UNLIMITED.set(room.is_none().then(Instant::now));
    room
}

/// Its methods take the bytes that the job has `used`.
pub struct Budget {
    /// The option `memory` as it was given, and as it is enforced.
    given: Option<usize>,
    option: Option<Room>,
    /// It holds even against the option, since an allocation beyond it ends the process.
    ulimit: Option<Room>,
    free: OnceLock<Room>,
    most_threads: usize,
}

impl Budget {
    /// With a directory a small cap is no reason to fail, since the fixed buffers alone may exceed it.
    pub fn new(given: Option<usize>, has_directory: bool, threads: impl FnOnce() -> usize) -> Self {
        let least = if has_directory { ALWAYS_AVAILABLE } else { 0 };
        let option = given.map(|cap| Room { bytes: cap.max(least), limit: Limit::Option });
        let mut budget =
            Self { given, option, ulimit: None, free: OnceLock::new(), most_threads: usize::MAX };
        if let Some(Room { bytes, limit }) = room_under_ulimit() {
            // Each thread of a job may be a worker and a lane, and a pass has a lane to spare.
            budget.most_threads = (bytes / PARTS_FOR_STACKS / (2 * STACK)).max(1);
            let started = 2 * threads().min(budget.most_threads) + 1;
            let stacks = (started * STACK).min(bytes / 2);
            let reserved = stacks + bound_arenas(bytes / PARTS_FOR_ARENAS, started);
            budget.ulimit = Some(Room { bytes: less_margin(bytes.saturating_sub(reserved)), limit });
        }
        budget
    }

    /// The threads whose stacks there is room for.
    pub fn most_threads(&self) -> usize {
        self.most_threads
    }

    pub fn cap(&self, used: usize) -> Room {
        let free = || {
            let free = free_memory();
            Room { bytes: (less_margin(free.bytes) + used).max(ALWAYS_AVAILABLE), ..free }
        };
        let cap = self.option.unwrap_or_else(|| *self.free.get_or_init(free));
        self.ulimit.map_or(cap, |ulimit| cap.or_less(ulimit))
    }

    pub fn allows(&self, used: usize, extra: usize) -> bool {
        let (needed, is_capped) = (used.saturating_add(extra), self.option.or(self.ulimit).is_some());
        (!is_capped && needed <= ALWAYS_AVAILABLE) || needed <= self.cap(used).bytes
    }

    pub fn shortage(&self, used: usize, extra: f64, what: &str) -> Error {
        let Room { bytes, limit } = self.cap(used);
        let bytes = self.given.filter(|_| limit == Limit::Option).unwrap_or(bytes);
        Error::Memory {
            what: what.into(),
            needed: Bytes(used as f64 + extra),
            allowed: Bytes(bytes as f64),
            limit,
        }
    }
}
