//! Orbits: estimating their lengths, enumerating them, and the permutations they carry.

mod capacity;
mod counted;
mod disk;
mod estimate;
mod fingerprint;
mod memory;
mod methods;
mod schreier;
mod sketch;
mod whole;

use std::ops::Range;
use std::sync::Arc;

pub use capacity::too_long;
pub(crate) use counted::Counted;
pub(crate) use disk::unfinished;
pub(crate) use estimate::rough_rank;
pub use estimate::{Effort, Estimate};
pub use methods::Enumerable;
pub(crate) use schreier::depth_tree::DepthTree;
pub(crate) use schreier::spanning::LOOK_UP_COST;
pub use sketch::Sketch;
pub(crate) use whole::plan;
pub use whole::{Orbit, estimate_length};

use crate::action::{Action, Element, Point, Traced};
use crate::perm::{Draft, Table, set_bits};
use crate::runtime::{self, Certainty, Rng};
use crate::store::Writer;

/// Indices of labels whose product takes the root of an orbit to one of its points.
pub type Path = Vec<usize>;

/// An orbit with a Schreier tree: what a level of a stabilizer chain needs.
#[expect(clippy::len_without_is_empty, reason = "an orbit has its root")]
pub trait Transversal<E: Element>: Send + Sync {
    fn len(&self) -> u64;
    fn labels(&self) -> &[Traced<E>];
    /// The label at `index`. This makes only that one, where making all would be costly.
    fn label(&self, index: usize) -> &Traced<E> {
        &self.labels()[index]
    }
    /// The path from the root to `point`, or `None` if the tree does not hold it. A path is never wrong.
    fn path_to(&self, point: &[u64]) -> Option<Path>;
    /// The path to a uniformly random point.
    fn random_path(&self, rng: &mut Rng) -> Path;
    /// Whether `element` maps the orbit to itself. The test may rest on checksums, as far as `wanted` allows.
    /// An orbit on disk, or a class stored by signatures, ends the job with `Error::OutOfReach` if `wanted` asks for more.
    /// A counted orbit makes no test, and always says `true`.
    fn is_invariant(&self, element: &E, wanted: Certainty, rng: &mut Rng) -> bool;
    fn is_invariant_under_all(&self, elements: &[E], wanted: Certainty, rng: &mut Rng) -> bool {
        elements.iter().all(|element| self.is_invariant(element, wanted, rng))
    }
    /// Whether the length was worked out, and not seen. It is then no sure lower bound.
    fn is_counted(&self) -> bool {
        false
    }
    /// A point and the length of each suborbit, if those have been found on the way.
    fn suborbits(&self) -> &[(Point<E>, u64)] {
        &[]
    }
    /// The orbit with its positions, if it has any.
    fn numbered(self: Arc<Self>) -> Option<Arc<dyn Numbered<E>>>;
    /// The orbit in the form that a proof needs, if it has one that relies on no hash.
    fn indexed(&self) -> Option<&dyn Indexed<E>>;
}

/// An orbit whose points have indices below 2^32, perhaps with gaps.
pub trait Indexed<E: Element>: Sync {
    fn index_limit(&self) -> usize;
    fn has_index(&self, index: u32) -> bool;
    fn index_of(&self, point: &[u64]) -> Option<u32>;
    fn path_of_index(&self, index: u32) -> Path;
    /// How `elements` permute the indices; `None` unless they preserve the orbit. Exact.
    fn permutations(&self, elements: &[E], rng: &mut Rng) -> Option<Vec<Table>>;
}

/// An orbit whose points have positions, from 0 for the root.
pub trait Numbered<E: Element>: Transversal<E> {
    /// The position of `point`, or `None` if it is not in the orbit.
    fn position(&self, point: &[u64]) -> Option<u64>;
    fn path(&self, position: u64) -> Path;
    fn points(&self, positions: Range<u64>) -> Vec<u64>;
    /// Writes to each draft how its element permutes the positions. `false` if one does not preserve the orbit.
    fn write_permutations(&self, elements: &[E], drafts: &[Draft], wanted: Certainty, rng: &mut Rng) -> bool;
    /// Writes the kind of orbit and all but its root. The labels derive from `generators`.
    fn write(&self, writer: &mut Writer, generators: &[Traced<E>]);

    /// The permutations as tables in memory. `None` if an element does not preserve the orbit, or if that has more than
    /// 2^32 points. Ends the job if the tables do not fit.
    fn tables(&self, elements: &[E], wanted: Certainty, rng: &mut Rng) -> Option<Vec<Table>> {
        runtime::require(4 * self.len() as usize * elements.len(), "the permutations of an orbit");
        let drafts: Vec<_> =
            elements.iter().map(|_| Draft::in_memory(self.len()).ok()).collect::<Option<_>>()?;
        self.write_permutations(elements, &drafts, wanted, rng)
            .then(|| drafts.into_iter().map(|draft| draft.trusted().to_table()).collect())
    }
}

/// An orbit to be enumerated.
pub struct Request<'a, E: Element> {
    pub root: &'a Point<E>,
    pub generators: &'a [Traced<E>],
    /// An estimate of the length. A poor one costs time or memory, nothing else.
    pub expected: f64,
    /// The length beyond which the orbit is of no interest.
    pub limit: u64,
    /// Given if the same call would make the same request, so that it can resume.
    pub purpose: Option<Purpose>,
    /// How sure it must be that no point is missing.
    pub wanted: Certainty,
}

impl<'a, E: Element> Request<'a, E> {
    /// For the whole orbit, however long.
    pub fn new(root: &'a Point<E>, generators: &'a [Traced<E>], expected: f64, wanted: Certainty) -> Self {
        Self { root, generators, expected, limit: u64::MAX, purpose: None, wanted }
    }
}

/// The call that an enumeration serves. The numbers are part of the file format.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Purpose {
    Orbit = 1,
    Chain = 2,
    ProjectiveChain = 3,
}

/// Orbits of up to this length are enumerated in memory, and without an estimate, which would cost more.
const SHORT: u64 = 4096;

// The kinds of orbit in a file.
const TREE: u64 = 1;
const CLASS: u64 = 2;

/// A checksum errs with probability 2^-64, and 256 of them must fit in a quarter of the error bound.
pub(crate) const CHECKSUM_CERTAINTY: Certainty = Certainty::Probable(54);

/// Whether checksums are too weak, so that sets must be compared point by point.
pub(crate) fn needs_exact_sets(wanted: Certainty) -> bool {
    wanted > CHECKSUM_CERTAINTY
}

/// A tree that grows deeper than this gets the path to a deepest point as a further label, as in
/// Babai, Cooperman, Finkelstein and Seress (1991). Two generators of a simple group stay below it.
fn depth_limit(len: u64) -> usize {
    8 + 4 * len.ilog2() as usize
}

/// Evaluates `$body` with `$width` as a constant where it is short, which turns a call of `memcpy`
/// into a move or two.
macro_rules! with_short {
    ($width:ident => $body:expr) => {
        with_short!($width => $body, 1, 2, 4, 8)
    };
    ($width:ident => $body:expr, $($short:literal),*) => {
        match $width {
            $($short => {
                let $width = $short;
                $body
            })*
            _ => $body,
        }
    };
}

/// The images of `points`, on all threads if that pays.
pub(crate) fn images<E: Element>(action: &dyn Action<E>, element: &E, points: &[u64]) -> Vec<u64> {
    let (width, cost) = (action.width(), action.cost(element));
    // A kernel reads its whole matrix for each batch of vectors.
    let chunk = width
        * match element.as_matrix().filter(|x| x.is_very_costly() && x.stride() == width) {
            Some(x) if cost >= x.vector_cost() => x.task_len(points.len() / width),
            _ => ((1e5 / cost) as usize).clamp(if width <= 128 { 256 } else { 1 }, 4096),
        };
    if points.len() <= chunk {
        return action.images(element, points);
    }
    let mut images = vec![0; points.len()];
    runtime::for_chunks(&mut images, chunk, |first, images| {
        action.apply(element, &points[first..][..images.len()], images)
    });
    images
}

/// The points at `indices`.
fn pick(points: &[u64], width: usize, indices: impl ExactSizeIterator<Item = usize>) -> Vec<u64> {
    let mut picked = vec![0; width * indices.len()];
    with_short!(width => for (place, i) in picked.chunks_exact_mut(width).zip(indices) {
        place.copy_from_slice(&points[i * width..][..width]);
    });
    picked
}

/// Puts `picked` points at `indices`.
fn place(points: &mut [u64], width: usize, indices: &[u32], picked: &[u64]) {
    with_short!(width => for (point, &i) in picked.chunks_exact(width).zip(indices) {
        points[i as usize * width..][..width].copy_from_slice(point);
    });
}

/// The points whose bits are set.
fn marked(points: &[u64], width: usize, bits: &[u64]) -> Vec<u64> {
    let mut kept =
        Vec::with_capacity(width * bits.iter().map(|word| word.count_ones() as usize).sum::<usize>());
    with_short!(width => for i in set_bits(bits) {
        kept.extend_from_slice(&points[i * width..][..width]);
    });
    kept
}
