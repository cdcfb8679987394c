//! Whether elements are multiplied out or kept as words, and all that follows from it.

/// The choices in which algorithms differ between elements that are multiplied out and those kept as words.
pub struct Policy {
    /// Random elements are random walks, since product replacement makes words grow exponentially.
    /// They are then too long to become generators.
    pub draws_by_walking: bool,
    /// An element costs as much as it has factors, so the shortest that will do is sought and kept.
    pub prefers_short_words: bool,
    /// While a chain is built, an element that fixes a sample of points passes for the identity.
    pub judges_by_samples: bool,
    /// A label of a long orbit has to be multiplied out first, which limits their number.
    pub labels_need_tables: bool,
    /// The exact tests of membership that run side by side.
    pub tests_at_once: usize,
}

impl Policy {
    pub const PRODUCTS: Self = Self {
        draws_by_walking: false,
        prefers_short_words: false,
        judges_by_samples: false,
        labels_need_tables: false,
        // Enough for many threads to share.
        tests_at_once: 256,
    };

    /// For permutations of high degree (Cooperman and Robinson, 2003).
    pub const WORDS: Self = Self {
        draws_by_walking: true,
        prefers_short_words: true,
        judges_by_samples: true,
        labels_need_tables: true,
        // One word keeps all threads busy.
        tests_at_once: 1,
    };
}
