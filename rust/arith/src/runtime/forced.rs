//! `HUGEGRP_FORCE` lists methods for large groups that are to serve small ones too, so that tests
//! can compare them with GAP.

use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub enum Forced {
    /// Permutations stay words, and chains are tested on sampled points.
    Words,
    /// The first orbit of a matrix group is counted wherever that succeeds.
    Counted,
    /// Classes of matrices are stored by signatures.
    Signatures,
    /// Generators stay in the job's directory, and all but the shortest orbits go there.
    Disk,
    /// Matrices count as being of large dimension, and a space as too large to visit.
    Large,
    /// An order comes from a composition tree, and a classical group in it is solved, however small.
    Trees,
}

impl Forced {
    pub fn is_on(self) -> bool {
        static FLAGS: LazyLock<[bool; 6]> = LazyLock::new(|| {
            let list = std::env::var("HUGEGRP_FORCE").unwrap_or_default();
            ["words", "counted", "signatures", "disk", "large", "trees"]
                .map(|name| list.split(',').any(|entry| entry == name))
        });
        FLAGS[self as usize]
    }
}
