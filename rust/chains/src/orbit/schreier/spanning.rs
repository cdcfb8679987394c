//! An orbit as its root and a spanning tree, from which the points are made again when they are
//! asked for. What finds the position of a point is kept elsewhere, in memory or on disk.

use std::ops::Range;

use super::frontier::Frontier;
use super::tree::{Block, Layout, Tree};
use crate::action::{Element, Point, Traced};
use crate::orbit;
use crate::runtime::{self, Result};
use crate::store::{Reader, Writer};

/// Hashing a point and looking it up, in the nanoseconds of [`Action::cost`](crate::action::Action::cost).
pub const LOOK_UP_COST: f64 = 22.0;
/// The words that a sweep without a frontier makes at a time.
const SWEPT_WORDS: usize = 1 << 18;

pub struct Spanning<E: Element> {
    pub root: Point<E>,
    pub labels: Vec<Traced<E>>,
    pub tree: Tree,
    /// The first points, whole.
    pub cache: Vec<u64>,
}

/// The points in one task: a multiple of 64, so that tasks share no word of the tree.
pub fn chunk_len(width: usize) -> usize {
    // A kernel for long vectors reads its whole matrix for each batch.
    (4096 / width).clamp(if (48..=128).contains(&width) { 1024 } else { 64 }, 2048).next_multiple_of(64)
}

impl<E: Element> Spanning<E> {
    pub fn new(root: Point<E>, labels: Vec<Traced<E>>, layout: Layout) -> Self {
        Self { cache: root.words.clone(), tree: Tree::new(layout, labels.len()), root, labels }
    }

    pub fn width(&self) -> usize {
        self.root.words.len()
    }

    pub fn len(&self) -> u64 {
        self.tree.len()
    }

    /// Whether the cache has all points.
    pub fn is_cached(&self) -> bool {
        self.cache.len() as u64 >= self.len() * self.width() as u64
    }

    /// Whether `point` is the one at `position`.
    pub fn has_at(&self, position: u64, point: &[u64]) -> bool {
        let first = position as usize * self.width();
        match self.cache.get(first..first + self.width()) {
            Some(cached) => cached == point,
            None => self.retrace(&[position]) == point,
        }
    }

    /// The path to the last point, which is a deepest one, as an element.
    pub fn shortcut(&self) -> Traced<E> {
        Traced::along(&self.labels, &self.tree.path(self.len() - 1))
    }

    /// Calls `task(first, chunk)` on the chunks of `points`, which `element` is to act on.
    pub fn for_chunks<T: Send>(
        &self,
        points: &[u64],
        element: &E,
        task: impl Fn(usize, &[u64]) -> T + Sync,
    ) -> Vec<T> {
        let (count, chunk) = (points.len() / self.width(), chunk_len(self.width()));
        let cost = count as f64 * (self.root.action.cost(element) + LOOK_UP_COST);
        runtime::map_costing(count.div_ceil(chunk), cost, |i| {
            task(i * chunk, &points[i * chunk * self.width()..count.min((i + 1) * chunk) * self.width()])
        })
    }

    /// The points at rising `positions`. Each common ancestor is made once.
    pub fn retrace(&self, positions: &[u64]) -> Vec<u64> {
        self.retrace_with_labels(positions).0
    }

    /// Also gives, for each label, the indices of those beyond the cache that it found.
    pub fn retrace_with_labels(&self, positions: &[u64]) -> (Vec<u64>, Vec<Vec<u32>>) {
        let width = self.width();
        let kept = positions.partition_point(|&i| (i as usize) * width < self.cache.len());
        let mut points = orbit::pick(&self.cache, width, positions[..kept].iter().map(|&i| i as usize));
        if kept == positions.len() {
            return (points, Vec::new());
        }
        let ancestry = self.tree.ancestry(&positions[kept..], kept);
        let parents = self.retrace(&ancestry.parents);
        runtime::checkpoint();
        points.resize(positions.len() * width, 0);
        for ((label, sources), children) in self.labels.iter().zip(&ancestry.sources).zip(&ancestry.children)
        {
            if !sources.is_empty() {
                let sources = orbit::pick(&parents, width, sources.iter().map(|&i| i as usize));
                orbit::place(&mut points, width, children, &self.root.action.images(&label.value, &sources));
            }
        }
        (points, ancestry.children)
    }

    /// How many neighbouring points to retrace at once.
    pub fn retraced_len(&self) -> usize {
        // The deeper recursions hold about as much again, and long vectors need long batches.
        let affordable = runtime::memory_left() / (256 * runtime::threads() * self.width());
        (4 * chunk_len(self.width())).max(2048).min(affordable.max(16))
    }

    pub fn points(&self, positions: Range<u64>) -> Vec<u64> {
        let (count, chunk) = ((positions.end - positions.start) as usize, self.retraced_len());
        let chunks = runtime::map_costing(count.div_ceil(chunk), 100.0 * count as f64, |i| {
            self.retrace(&positions.clone().skip(i * chunk).take(chunk).collect::<Vec<_>>())
        });
        chunks.concat()
    }

    /// The points of the next block.
    pub fn load(&self, block: &Block, frontier: &mut Frontier) -> Vec<u64> {
        if frontier.is_kept() {
            frontier.take(block.len() * self.width())
        } else {
            self.points(block.points.clone())
        }
    }

    /// Shows all points to `visit(first position, points)` in order, until it answers `None`.
    pub fn sweep(&self, phase: &'static str, mut visit: impl FnMut(u64, &[u64]) -> Option<()>) -> Option<()> {
        if self.is_cached() {
            return visit(0, &self.cache);
        }
        // Where most points are kept, most of the others are one step away from them.
        if self.tree.layout() == Layout::ByPoint
            || 2 * self.cache.len() as u64 >= self.len() * self.width() as u64
        {
            let step = (SWEPT_WORDS / self.width()).max(2 * self.retraced_len());
            return (0..self.len()).step_by(step).try_for_each(|first| {
                runtime::progress(phase, first, Some(self.len()));
                visit(first, &self.points(first..self.len().min(first + step as u64)))
            });
        }
        let mut frontier = Frontier::new(&self.root.words, 0);
        for block in self.tree.blocks() {
            runtime::progress(phase, block.points.start, Some(self.len()));
            let points = self.load(block, &mut frontier);
            visit(block.points.start, &points)?;
            for (label, element) in self.labels.iter().enumerate() {
                if !frontier.is_kept() {
                    break;
                }
                let children = self.for_chunks(&points, &element.value, |first, chunk| {
                    let edges = (block.edge(label) + first as u64..)
                        .step_by(64)
                        .take(chunk.len().div_ceil(64 * self.width()));
                    let parents = orbit::marked(
                        chunk,
                        self.width(),
                        &edges.map(|edge| self.tree.word(edge)).collect::<Vec<_>>(),
                    );
                    self.root.action.images(&element.value, &parents)
                });
                children.into_iter().for_each(|points| frontier.push(points));
            }
        }
        Some(())
    }

    /// Without the root. The labels derive from `generators`.
    pub fn write(&self, writer: &mut Writer, generators: &[Traced<E>]) {
        Traced::write_all(writer, &self.labels, generators);
        self.tree.write(writer);
    }

    pub fn read(
        reader: &mut Reader,
        root: &Point<E>,
        identity: &E,
        generators: &[Traced<E>],
    ) -> Result<Self> {
        let labels = Traced::read_all(reader, identity, generators)?;
        Ok(Self {
            root: root.clone(),
            cache: root.words.clone(),
            tree: Tree::read(reader, labels.len())?,
            labels,
        })
    }
}
