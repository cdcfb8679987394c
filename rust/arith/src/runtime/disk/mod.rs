//! Work on more data than memory holds: scratch files, and passes that overlap with their I/O.

mod dealt;
mod lanes;
mod scratch;

pub use dealt::{Dealer, Dealt, Records, count_sort};
pub use lanes::{Lanes, Turns, overlap, waiting};
pub use scratch::{Scratch, bytes_in_use, check_size_limit, free_bytes, most_bytes_used, prepare};
