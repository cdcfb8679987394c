//! Trees in files and in messages.

use super::{Layout, Tree};
use crate::runtime::{Result, Team};
use crate::store::{Reader, Writer, damaged};

impl Tree {
    /// The layout, the number of blocks, and for each its length and its bits.
    fn to_words(&self, mut put: impl FnMut(u64)) {
        put((self.layout == Layout::ByPoint).into());
        put(self.blocks.len() as u64);
        for (i, block) in self.blocks.iter().enumerate() {
            put(block.len() as u64);
            let end = self.blocks.get(i + 1).map_or(self.edges, |next| next.first_edge);
            (block.first_edge..end).step_by(64).for_each(|edge| put(self.word(edge)));
        }
    }

    fn from_words(labels: usize, mut next: impl FnMut() -> Result<u64>) -> Result<Self> {
        let mut tree = Self::new(if next()? == 0 { Layout::ByLabel } else { Layout::ByPoint }, labels);
        for _ in 0..next()? {
            let (waiting, len) = (tree.unexpanded(), next()?);
            if !(1..=waiting.end - waiting.start).contains(&len) {
                return Err(damaged("its tree expands points that it has not found"));
            }
            let block = tree.open_block(waiting.start..waiting.start + len);
            let (stride, used) = match tree.layout {
                Layout::ByLabel => (block.edges_per_label(), len),
                Layout::ByPoint => (tree.edges - block.first_edge, len * labels as u64),
            };
            for offset in (0..tree.edges - block.first_edge).step_by(64) {
                let word = next()?;
                if u64::from(64 - word.leading_zeros()) > used - offset % stride {
                    return Err(damaged("its tree has an edge from no point"));
                }
                tree.push(word);
            }
        }
        Ok(tree)
    }

    pub fn write(&self, writer: &mut Writer) {
        self.to_words(|word| writer.number(word));
    }

    pub fn read(reader: &mut Reader, labels: usize) -> Result<Self> {
        Self::from_words(labels, || reader.number())
    }

    /// The tree of rank 0, a piece at a time.
    pub fn broadcast(own: Option<Self>, labels: usize, team: &Team) -> Self {
        // A megabyte, so that no rank needs room for a second tree.
        const PIECE: usize = 1 << 17;
        let mut piece = Vec::new();
        let Some(tree) = own else {
            let next = || {
                if piece.is_empty() {
                    piece = team.broadcast(Vec::new()).into_iter().rev().collect();
                }
                Ok(piece.pop().expect("no piece is empty"))
            };
            return Self::from_words(labels, next).expect("rank 0 has checked the tree");
        };
        tree.to_words(|word| {
            if piece.len() == PIECE {
                team.broadcast(std::mem::take(&mut piece));
            }
            piece.push(word);
        });
        team.broadcast(piece);
        tree
    }
}
