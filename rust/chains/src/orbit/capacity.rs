//! The refusal of an orbit that fits neither in memory nor on disk.

use super::disk;
use super::memory::hash_array::memory_needed;
use crate::runtime::{self, Count, Error};

/// The error for an orbit of `length` that fits neither in memory nor in the job's directory.
/// In the message, `points` says what the points are, and `roughly` qualifies the length.
pub fn too_long(length: f64, points: &str, roughly: &str) -> Error {
    let what = format!("an orbit of {roughly} {} {points}", Count(length));
    match runtime::directory().map(|directory| disk::refusal(length, &what, &directory)) {
        Some(Some(refusal)) => refusal,
        _ => runtime::shortage(&what, memory_needed(length, 8.0)),
    }
}
