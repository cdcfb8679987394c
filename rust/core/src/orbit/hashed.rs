//! An enumerated orbit that holds a hash array and a search tree, and makes its points again
//! from the tree when they are asked for.

use std::ops::Range;
use std::sync::Arc;

use rand::Rng as _;

use super::frontier::Frontier;
use super::table::{Table, checksum, fingerprint};
use super::tree::{Block, Tree};
use super::{Indexed, Numbered, Path, Transversal, needs_exact_sets};
use crate::action::{Action, Element, Point, Traced};
use crate::perm;
use crate::runtime::{self, Rng, Simd};

/// Hashing a point and looking it up, in the nanoseconds of [`Action::cost`].
pub(super) const LOOK_UP_COST: f64 = 22.0;

pub struct Hashed<A: Action> {
    pub(super) root: Point<A>,
    pub(super) labels: Vec<Traced<A::Element>>,
    /// Its values are the edges of `tree` that found a point.
    pub(super) table: Table,
    pub(super) tree: Tree,
    /// The first points, whole.
    pub(super) trunk: Vec<u64>,
    pub(super) seed: u64,
    pub(super) checksum: u128,
    /// Whether matches were confirmed. If not, each point is the first match of its fingerprint.
    pub(super) confirm: bool,
}

/// The points in one task: a multiple of 64, so that tasks share no word of the tree.
pub(super) fn chunk_len(width: usize) -> usize {
    (4096 / width).clamp(64, 2048).next_multiple_of(64)
}

impl<A: Action> Hashed<A> {
    fn width(&self) -> usize {
        self.root.words.len()
    }

    pub(super) fn fingerprints(&self, points: &[u64]) -> Vec<u128> {
        // A constant length lets the hash function drop its branches.
        fn each<const WIDTH: usize>(points: &[u64], seed: u64) -> Vec<u128> {
            points.as_chunks::<WIDTH>().0.iter().map(|point| fingerprint(point, seed)).collect()
        }
        match self.width() {
            1 => each::<1>(points, self.seed),
            2 => each::<2>(points, self.seed),
            width => points.chunks_exact(width).map(|point| fingerprint(point, self.seed)).collect(),
        }
    }

    /// Calls `task(first, chunk)` on the chunks of `points`, which `element` is to act on.
    pub(super) fn for_chunks<T: Send>(
        &self,
        points: &[u64],
        element: &A::Element,
        task: impl Fn(usize, &[u64]) -> T + Sync,
    ) -> Vec<T> {
        let (count, chunk) = (points.len() / self.width(), chunk_len(self.width()));
        let cost = count as f64 * (self.root.action.cost(element) + LOOK_UP_COST);
        runtime::map_costing(count.div_ceil(chunk), cost, |i| {
            task(i * chunk, &points[i * chunk * self.width()..count.min((i + 1) * chunk) * self.width()])
        })
    }

    /// The points at rising `positions`. Each common ancestor is made once.
    fn retrace(&self, positions: &[u64]) -> Vec<u64> {
        let width = self.width();
        let (kept, beyond) =
            positions.split_at(positions.partition_point(|&i| (i as usize) * width < self.trunk.len()));
        let mut points = Vec::with_capacity(positions.len() * width);
        kept.iter().for_each(|&i| points.extend_from_slice(&self.trunk[i as usize * width..][..width]));
        if beyond.is_empty() {
            return points;
        }
        points.resize(positions.len() * width, 0);
        let edges: Vec<(u64, usize)> = self.tree.parents(beyond).collect();
        let mut parents: Vec<u64> = edges.iter().map(|&(parent, _)| parent).collect();
        parents.sort();
        parents.dedup();
        let parent_points = self.retrace(&parents);
        for (label, element) in self.labels.iter().enumerate() {
            let children = || edges.iter().enumerate().filter(|(_, edge)| edge.1 == label);
            let (mut sources, mut parent) = (Vec::new(), 0);
            for (_, edge) in children() {
                // Under one label, later children have later parents.
                parent += parents[parent..].iter().take_while(|&&earlier| earlier < edge.0).count();
                sources.extend_from_slice(&parent_points[parent * width..][..width]);
            }
            if !sources.is_empty() {
                for ((i, _), image) in
                    children().zip(self.root.action.images(&element.value, &sources).chunks_exact(width))
                {
                    points[(kept.len() + i) * width..][..width].copy_from_slice(image);
                }
            }
        }
        points
    }

    /// The points of the next block.
    pub(super) fn load(&self, block: &Block, frontier: &mut Frontier) -> Vec<u64> {
        if frontier.is_kept() {
            frontier.take(block.len() * self.width())
        } else {
            self.points(block.points.clone())
        }
    }

    /// The exact positions of `points` among those that edges below `edge_limit` found.
    pub(super) fn confirmed_positions(
        &self,
        points: &[u64],
        fingerprints: &[u128],
        edge_limit: u64,
    ) -> Vec<Option<u64>> {
        let mut suspects = Vec::new();
        self.table.visit(fingerprints, |i, fingerprint| {
            suspects.extend(
                self.table.matches(fingerprint).filter(|&edge| edge < edge_limit).map(|edge| (edge, i)),
            );
        });
        suspects.sort_unstable();
        let groups = || suspects.chunk_by(|a, b| a.0 == b.0);
        let positions: Vec<u64> = groups().map(|group| self.tree.point_of(group[0].0)).collect();
        let (stored, width) = (self.retrace(&positions), self.width());
        let mut confirmed = vec![None; fingerprints.len()];
        for ((group, &position), stored) in groups().zip(&positions).zip(stored.chunks_exact(width)) {
            for &(_, i) in group.iter().filter(|&&(_, i)| points[i * width..][..width] == *stored) {
                confirmed[i] = Some(position);
            }
        }
        confirmed
    }

    /// The positions of `points`, or `None` if one is missing. Unless `exact`, a point outside the
    /// orbit may get a position too; the checksum, which comes with them, then gives it away.
    fn positions(&self, points: &[u64], exact: bool) -> Option<(Vec<u64>, u128)> {
        let fingerprints = self.fingerprints(points);
        let positions = if exact || self.confirm {
            self.confirmed_positions(points, &fingerprints, u64::MAX).into_iter().collect::<Option<_>>()?
        } else {
            let mut edges = Vec::with_capacity(fingerprints.len());
            self.table.visit(&fingerprints, |_, fingerprint| {
                edges
                    .extend(self.table.matches(fingerprint).next().inspect(|&edge| self.tree.prefetch(edge)));
            });
            Simd::active().vectorize(
                #[inline(always)]
                || edges.iter_mut().for_each(|edge| *edge = self.tree.point_of(*edge)),
            );
            edges
        };
        (positions.len() == fingerprints.len()).then(|| (positions, checksum(fingerprints)))
    }

    /// Shows all points to `visit(first position, points)` in order, until it answers `None`.
    fn sweep(&self, phase: &'static str, mut visit: impl FnMut(usize, &[u64]) -> Option<()>) -> Option<()> {
        if self.trunk.len() as u64 == self.len() * self.width() as u64 {
            return visit(0, &self.trunk);
        }
        let mut frontier = Frontier::new(&self.root.words, 0);
        for block in self.tree.blocks() {
            runtime::progress(phase, block.points.start, Some(self.len()));
            let points = self.load(block, &mut frontier);
            visit(block.points.start as usize, &points)?;
            for (label, element) in self.labels.iter().enumerate() {
                if !frontier.is_kept() {
                    break;
                }
                let children = self.for_chunks(&points, &element.value, |first, chunk| {
                    let edges = (block.edge(label) + first as u64..)
                        .step_by(64)
                        .take(chunk.len().div_ceil(64 * self.width()));
                    let parents = super::marked(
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
}

impl<A: Action> Transversal<A::Element> for Hashed<A> {
    fn len(&self) -> u64 {
        self.tree.len()
    }

    fn labels(&self) -> &[Traced<A::Element>] {
        &self.labels
    }

    fn path_to(&self, point: &[u64]) -> Option<Path> {
        self.position(point).map(|position| self.path(position))
    }

    fn random_path(&self, rng: &mut Rng) -> Path {
        self.path(rng.random_range(0..self.len()))
    }

    fn is_invariant(&self, element: &A::Element, _rng: &mut Rng) -> bool {
        element.expect_points(self.len() as f64);
        let (mut sum, exact) = (0u128, needs_exact_sets());
        let closed = self.sweep("checking an orbit", |_, points| {
            let sums = self.for_chunks(points, element, |_, chunk| {
                let images = self.root.action.images(element, chunk);
                if exact {
                    Some(self.positions(&images, true)?.1)
                } else {
                    Some(checksum(self.fingerprints(&images)))
                }
            });
            sum = sums.into_iter().try_fold(sum, |sum, part| Some(sum.wrapping_add(part?)))?;
            Some(())
        });
        closed.is_some() && sum == self.checksum
    }

    fn numbered(self: Arc<Self>) -> Option<Arc<dyn Numbered<A::Element>>> {
        Some(self)
    }

    fn indexed(&self) -> Option<&dyn Indexed<A::Element>> {
        (self.len() <= perm::Table::MAX_DEGREE).then_some(self)
    }
}

impl<A: Action> Indexed<A::Element> for Hashed<A> {
    fn index_limit(&self) -> usize {
        self.len() as usize
    }

    fn has_index(&self, _index: u32) -> bool {
        true
    }

    fn index_of(&self, point: &[u64]) -> Option<u32> {
        self.position(point).map(|position| position as u32)
    }

    fn path_of_index(&self, index: u32) -> Path {
        self.path(index.into())
    }

    fn permutations(&self, elements: &[A::Element], rng: &mut Rng) -> Option<Vec<perm::Table>> {
        self.tables(elements, rng)
    }
}

impl<A: Action> Numbered<A::Element> for Hashed<A> {
    fn position(&self, point: &[u64]) -> Option<u64> {
        let mut positions =
            self.table.matches(fingerprint(point, self.seed)).map(|edge| self.tree.point_of(edge));
        positions.find(|&position| self.retrace(&[position]) == point)
    }

    fn path(&self, position: u64) -> Path {
        self.tree.path(position)
    }

    fn points(&self, positions: Range<u64>) -> Vec<u64> {
        let (count, chunk) = ((positions.end - positions.start) as usize, 4 * chunk_len(self.width()));
        let chunks = runtime::map_costing(count.div_ceil(chunk), 100.0 * count as f64, |i| {
            self.retrace(&positions.clone().skip(i * chunk).take(chunk).collect::<Vec<_>>())
        });
        chunks.concat()
    }

    fn fill_permutations(&self, elements: &[A::Element], images: &mut [&mut [u32]], _rng: &mut Rng) -> bool {
        elements.iter().for_each(|element| element.expect_points(self.len() as f64));
        let (mut sums, exact, width) = (vec![0u128; elements.len()], needs_exact_sets(), self.width());
        let closed = self.sweep("writing permutations", |first, points| {
            for ((element, images), sum) in elements.iter().zip(images.iter_mut()).zip(&mut sums) {
                let block = &mut images[first..][..points.len() / width];
                let parts = runtime::for_chunks(block, chunk_len(width), |first, images| {
                    let points = &points[first * width..][..images.len() * width];
                    let (positions, sum) =
                        self.positions(&self.root.action.images(element, points), exact)?;
                    images.iter_mut().zip(positions).for_each(|(image, position)| *image = position as u32);
                    Some(sum)
                });
                *sum = parts.into_iter().try_fold(*sum, |sum, part| Some(sum.wrapping_add(part?)))?;
            }
            Some(())
        });
        closed.is_some() && sums.iter().all(|&sum| sum == self.checksum)
    }
}
