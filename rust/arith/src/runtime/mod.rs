//! What every computation needs: threads, a memory budget, disk space, cancellation, progress, randomness.
//!
//! Work runs inside [`run`], which makes a job current on each thread that takes part. The
//! free functions here act on the current job; outside a job they impose no limit and use one
//! thread.

mod budget;
mod certainty;
pub mod disk;
mod error;
mod forced;
mod job;
pub(crate) mod lanes;
mod limits;
mod memory;
pub mod method;
mod parallel;
mod simd;
mod team;

pub use certainty::Certainty;
pub use error::{Bytes, Count, Error, Limit, Result};
pub use forced::Forced;
pub use job::{
    Host, Progress, Settings, abandon, checkpoint, directory, has_sequel, note, progress, run, run_sequel,
    set_sequel, threads,
};
pub use memory::{
    Buffer, as_atomic, fits, mapped_bytes, memory_left, memory_wanted, prefetch, release_free_memory,
    require, shortage, spill_directory,
};
pub use parallel::{for_chunks, map, map_costing};
pub use simd::{Simd, set_bits};
pub use team::threads::on_ranks;
pub use team::{Team, Transport};

/// The one random number generator. Its stream is part of "same seed, same result".
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// A generator for `seed`.
pub fn rng(seed: u64) -> Rng {
    rand::SeedableRng::seed_from_u64(seed)
}

/// An independent generator, for a task that may run on another thread.
pub fn fork(parent: &mut Rng) -> Rng {
    rng(rand::RngCore::next_u64(parent))
}
