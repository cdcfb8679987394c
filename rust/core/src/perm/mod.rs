//! Permutations of `0..degree`: as tables of images, and as words that are not multiplied out.

mod cycles;
mod point_set;
mod table;
mod word;

pub use cycles::Partition;
pub use point_set::{Permutes, flood, set_bits, visit};
pub use table::Table;
pub use word::Word;
