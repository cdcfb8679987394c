//! The points that a breadth-first search has found and not yet expanded.

use std::collections::VecDeque;

use crate::runtime;

/// A queue that gives up when memory runs short; its points are then retraced through the tree.
pub struct Frontier {
    pieces: Option<VecDeque<Vec<u64>>>,
    taken_from_first: usize,
    words: usize,
    most_words: Option<usize>,
    reserved: usize,
}

impl Frontier {
    /// A megabyte of words, which is not worth asking for.
    const ALWAYS_ALLOWED: usize = 1 << 17;

    /// `reserved` bytes must stay free for the caller.
    pub fn new(root: &[u64], reserved: usize) -> Self {
        Self {
            pieces: Some([root.to_vec()].into()),
            taken_from_first: 0,
            words: root.len(),
            most_words: None,
            reserved,
        }
    }

    pub fn push(&mut self, points: Vec<u64>) {
        self.words += points.len();
        if self.words > Self::ALWAYS_ALLOWED {
            // Three quarters of what is left, less the batches in flight.
            let allowance = || runtime::memory_left().saturating_sub(self.reserved + (10 << 20)) / 4 * 3 / 8;
            if self.words > *self.most_words.get_or_insert_with(allowance) {
                self.pieces = None;
            }
        }
        if let Some(pieces) = self.pieces.as_mut().filter(|_| !points.is_empty()) {
            pieces.push_back(points);
        }
    }

    pub fn is_kept(&self) -> bool {
        self.pieces.is_some()
    }

    /// Removes the oldest `words` words. The queue must be kept, and hold as many.
    pub fn take(&mut self, words: usize) -> Vec<u64> {
        let mut block = Vec::with_capacity(words);
        self.words -= words;
        while let Some(pieces) = self.pieces.as_mut().filter(|_| block.len() < words) {
            let rest = &pieces[0][self.taken_from_first..];
            let count = rest.len().min(words - block.len());
            block.extend_from_slice(&rest[..count]);
            self.taken_from_first += count;
            if count == rest.len() {
                pieces.pop_front();
                self.taken_from_first = 0;
            }
        }
        block
    }
}
