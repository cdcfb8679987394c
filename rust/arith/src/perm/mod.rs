//! Permutations of `0..degree`: as tables of images, in memory or on disk, and as words that are
//! not multiplied out.

mod blocked;
mod cycles;
mod disk;
mod draft;
mod permutation;
mod point_set;
mod short;
mod shuffle;
mod table;
mod word;

pub use cycles::Partition;
pub use disk::{Entry, Wide};
pub use draft::{Draft, Pairs};
pub use permutation::Permutation;
pub use point_set::{Classes, Permutes, flood, orbit_classes, orbit_leaders, visit};
pub use table::Table;
pub use word::{Keeping, Word};

pub use crate::runtime::set_bits;
