//! The search tree of a breadth-first enumeration, in one bit for each point and label.
//!
//! The search takes points in blocks and applies one label after the other to a whole block.
//! Each such application is an edge, and edges are numbered in that order. The bit of an edge
//! says whether it found a new point, so the `i`th set bit is the edge that found point `i`.

use std::ops::Range;

use crate::runtime::prefetch;

const WORDS_PER_LINE: usize = 7;
const EDGES_PER_LINE: u64 = 64 * WORDS_PER_LINE as u64;

/// One cache line of bits, with the number of set bits before it.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Line {
    rank: u64,
    words: [u64; WORDS_PER_LINE],
}

/// Consecutive points that were expanded together.
#[derive(Clone)]
pub(super) struct Block {
    pub points: Range<u64>,
    first_edge: u64,
}

impl Block {
    pub fn len(&self) -> usize {
        (self.points.end - self.points.start) as usize
    }

    /// The edges of each label begin at a word boundary.
    fn edges_per_label(&self) -> u64 {
        self.len().next_multiple_of(64) as u64
    }

    /// The edge that applies `label` to the first point.
    pub fn edge(&self, label: usize) -> u64 {
        self.first_edge + label as u64 * self.edges_per_label()
    }
}

pub(super) struct Tree {
    lines: Vec<Line>,
    words: usize,
    len: u64,
    /// Those of all opened blocks.
    edges: u64,
    blocks: Vec<Block>,
}

impl Tree {
    /// The root alone, found by edge 0.
    pub fn new() -> Self {
        let mut tree = Self { lines: Vec::new(), words: 0, len: 0, edges: 64, blocks: Vec::new() };
        tree.push(1);
        tree
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn edges(&self) -> u64 {
        self.edges
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// Begins a block. Its edges follow by `push`, label by label.
    pub fn open_block(&mut self, points: Range<u64>, labels: usize) -> Block {
        let block = Block { points, first_edge: self.edges };
        self.edges = block.edge(labels);
        self.blocks.push(block.clone());
        block
    }

    /// Appends the bits of 64 edges.
    pub fn push(&mut self, word: u64) {
        if self.words.is_multiple_of(WORDS_PER_LINE) {
            self.lines.push(Line { rank: self.len, ..Line::default() });
        }
        self.lines[self.words / WORDS_PER_LINE].words[self.words % WORDS_PER_LINE] = word;
        self.words += 1;
        self.len += u64::from(word.count_ones());
    }

    /// The bits of the 64 edges from `edge` on, which is a multiple of 64.
    pub fn word(&self, edge: u64) -> u64 {
        self.lines[(edge / EDGES_PER_LINE) as usize].words[(edge % EDGES_PER_LINE / 64) as usize]
    }

    #[inline]
    pub fn prefetch(&self, edge: u64) {
        prefetch(&self.lines, (edge / EDGES_PER_LINE) as usize);
    }

    /// The point that `edge` found.
    #[inline(always)]
    pub fn point_of(&self, edge: u64) -> u64 {
        let (line, bit) = (&self.lines[(edge / EDGES_PER_LINE) as usize], (edge % EDGES_PER_LINE) as u32);
        let below =
            |i: usize| 1u64.checked_shl(bit.saturating_sub(64 * i as u32)).unwrap_or(0).wrapping_sub(1);
        line.rank
            + (0..WORDS_PER_LINE).map(|i| u64::from((line.words[i] & below(i)).count_ones())).sum::<u64>()
    }

    /// The parent and the label of each of `points`, which rise and do not include the root.
    pub fn parents<'a>(&'a self, points: &'a [u64]) -> impl Iterator<Item = (u64, usize)> + 'a {
        // A cursor: the set bits of one word that belong to points from `rank` on.
        let (mut word, mut bits, mut rank) = (0, 1u64, 0);
        let mut block = 0;
        points.iter().map(move |&point| {
            if self.lines.get(word / WORDS_PER_LINE + 2).is_some_and(|l| l.rank <= point) {
                let line = self.lines.partition_point(|line| line.rank <= point) - 1;
                (word, bits, rank) =
                    (line * WORDS_PER_LINE, self.lines[line].words[0], self.lines[line].rank);
            }
            while rank + u64::from(bits.count_ones()) <= point {
                (word, rank) = (word + 1, rank + u64::from(bits.count_ones()));
                bits = self.word(64 * word as u64);
            }
            while rank < point {
                (bits, rank) = (bits & (bits - 1), rank + 1);
            }
            let edge = 64 * word as u64 + u64::from(bits.trailing_zeros());
            if self.blocks.get(block + 1).is_some_and(|next| next.first_edge <= edge) {
                block = self.blocks.partition_point(|block| block.first_edge <= edge) - 1;
            }
            let (block, offset) = (&self.blocks[block], edge - self.blocks[block].first_edge);
            (
                block.points.start + offset % block.edges_per_label(),
                (offset / block.edges_per_label()) as usize,
            )
        })
    }

    /// The labels on the way from the root to `point`.
    pub fn path(&self, mut point: u64) -> Vec<usize> {
        let mut path = Vec::new();
        while let Some((parent, label)) = (point > 0).then(|| self.parents(&[point]).next()).flatten() {
            path.push(label);
            point = parent;
        }
        path.reverse();
        path
    }
}
