//! Permutations of `0..degree`: as tables of images, and as words that are not multiplied out.

mod cycles;
mod table;
mod word;

pub use cycles::Partition;
pub use table::Table;
pub use word::Word;

/// Adds `point` to a set of bits, and says whether it is new there.
#[inline]
pub fn visit(set: &mut [u64], point: u32) -> bool {
    let (word, bit) = (&mut set[point as usize / 64], 1 << (point % 64));
    std::mem::replace(word, *word | bit) & bit == 0
}
