//! `HUGEGRP_FORCE` lists methods for large groups that are to serve small ones too, so that tests
//! can compare them with GAP. An entry such as `centralizer:backtrack` names one method of a table.

use std::sync::LazyLock;

/// A path for large groups that the variable `HUGEGRP_FORCE` can make small groups take.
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

static ENTRIES: LazyLock<Vec<String>> = LazyLock::new(|| {
    std::env::var("HUGEGRP_FORCE").unwrap_or_default().split(',').map(String::from).collect()
});

/// The first entry that names a method.
pub(super) fn named_method() -> Option<String> {
    ENTRIES.iter().find(|entry| entry.contains(':')).cloned()
}

impl Forced {
    pub fn is_on(self) -> bool {
        static FLAGS: LazyLock<[bool; 6]> = LazyLock::new(|| {
            ["words", "counted", "signatures", "disk", "large", "trees"]
                .map(|name| ENTRIES.iter().any(|entry| entry == name))
        });
        FLAGS[self as usize]
    }
}
