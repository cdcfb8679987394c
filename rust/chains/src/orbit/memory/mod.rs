//! Orbits that are enumerated into a hash array in memory.

mod breadth_first;
mod chords;
pub(super) mod class;
pub(super) mod hash_array;
pub(super) mod hashed;
pub(super) mod signature;
mod sorted;
