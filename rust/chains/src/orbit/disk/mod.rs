//! Orbits whose hash array does not fit in memory, on one machine or on several.

mod cells;
mod checkpoint;
mod index;
mod search;
mod sieve;
mod sketched;

use std::ops::Range;
use std::path::Path as FilePath;
use std::sync::{Arc, OnceLock};

use rand::Rng as _;

pub use checkpoint::unfinished;
use index::Index;

use super::fingerprint::{checksum, fingerprints};
use super::memory::hash_array::memory_needed;
use super::schreier::spanning::Spanning;
use super::{Indexed, Numbered, Path, Purpose, Request, SHORT, Transversal, needs_exact_sets};
use crate::action::{Element, Storable, Traced};
use crate::perm::Draft;
use crate::runtime::{self, Bytes, Certainty, Error, Forced, Result, Rng, Team, disk};
use crate::store::Writer;

/// What stays in memory for each point, with two generators: the tree, a layer, and room to grow.
const BYTES_IN_MEMORY: f64 = 0.8;
/// A signature of 128 bits.
const BYTES_ON_DISK: f64 = 16.0;
/// A position has 40 bits.
const LONGEST: f64 = (1u64 << 40) as f64;

/// An orbit on disk takes milliseconds however short, and a test builds hundreds of tiny ones.
const SHORTEST_FORCED: f64 = 64.0;

/// The directory for an orbit of this length, if the job has one and too little memory.
pub(super) fn spill_directory(length: f64) -> Option<Arc<FilePath>> {
    runtime::spill_directory(memory_needed(length, 8.0)).filter(|_| length > SHORT as f64)
}

/// Why `what`, an orbit of this length, does not fit even with `directory`.
pub(super) fn refusal(length: f64, what: &str, directory: &FilePath) -> Option<Error> {
    let (memory, space) = (
        Bytes(BYTES_IN_MEMORY * length + 4.0 * cells::least_lane(32.0 * length)),
        Bytes(BYTES_ON_DISK * length / Team::current().size() as f64),
    );
    let free = Bytes(disk::free_bytes(directory));
    if !runtime::fits(memory.0) {
        return Some(runtime::shortage(&format!("{what}, even on disk,"), memory.0));
    }
    if length >= LONGEST {
        return Some(Error::OutOfReach(format!(
            "{what} needs more than the 2^40 places of an orbit on disk"
        )));
    }
    (space.0 > free.0).then(|| {
        Error::file(directory, format!("no space left: {what} needs {space} of disk, but {free} is free"))
    })
}

/// Whether the current job can enumerate an orbit of this length and width on disk.
pub(super) fn is_feasible(length: f64, width: usize, wanted: Certainty) -> bool {
    runtime::directory().is_some_and(|directory| {
        signatures_suffice(2.0 * length, width, 8, wanted) && refusal(length, "", &directory).is_none()
    })
}

/// Two of the images share a signature with a chance below `(labels * length)^2 / 2^128`, unless
/// the points are their own signatures.
fn signatures_suffice(length: f64, width: usize, labels: usize, wanted: Certainty) -> bool {
    width <= 2
        || wanted
            .bits()
            .is_some_and(|bits| f64::from(bits) + 4.0 <= 128.0 - 2.0 * (labels as f64 * length).log2())
}

/// Where the enumeration for `request` belongs, if not in memory, and who takes part.
pub(super) fn placement<E: Storable>(request: &Request<E>) -> Option<(Arc<FilePath>, Team)> {
    let (directory, is_own_job) = (runtime::directory()?, request.purpose == Some(Purpose::Orbit));
    let team = if is_own_job { Team::current() } else { Team::default() };
    let resumes = || {
        request
            .purpose
            .and_then(|purpose| unfinished::<E>(purpose, request.generators))
            .is_some_and(|found| found.root.words == request.root.words)
    };
    let is_needed = team.size() > 1 || spill_directory(request.expected).is_some() || resumes();
    // The proof of a chain needs its orbits in memory.
    let is_forced = Forced::Disk.is_on() && request.expected >= SHORTEST_FORCED;
    let is_allowed = !request.generators.is_empty() && (is_own_job || !needs_exact_sets(request.wanted));
    (is_allowed && (is_forced || (request.limit > SHORT && is_needed))).then_some((directory, team))
}

pub struct OnDisk<E: Element> {
    span: Spanning<E>,
    directory: Arc<FilePath>,
    /// Made when it is first needed, since lengths, points and words do without.
    index: OnceLock<Index>,
}

impl<E: Storable> OnDisk<E> {
    /// The orbit, or `None` if it is longer than the request's limit.
    pub(super) fn enumerate(
        request: &Request<E>,
        directory: Arc<FilePath>,
        team: &Team,
        rng: &mut Rng,
    ) -> Result<Option<Self>> {
        let check = |length: f64, labels: usize| {
            let refusal = "on disk, points of more than 128 bits are told apart by hashes of 128 bits, which is too few for this errorBound";
            signatures_suffice(length, request.root.words.len(), labels, request.wanted)
                .then_some(())
                .ok_or_else(|| Error::OutOfReach(refusal.into()))
        };
        // With room for inverses, shortcuts and a low estimate, so that no finished orbit is refused.
        check(2.0 * request.expected, 2 * request.generators.len() + 4)?;
        let Some(span) = search::enumerate(request, (&directory, team), rng)? else { return Ok(None) };
        check(span.len() as f64, span.labels.len())?;
        let orbit = Self::over(span, directory);
        // A chain asks from several threads at once, and only one could work on the index.
        if request.purpose != Some(Purpose::Orbit) {
            orbit.index();
        }
        Ok(Some(orbit))
    }
}

impl<E: Element> OnDisk<E> {
    pub(super) fn over(span: Spanning<E>, directory: Arc<FilePath>) -> Self {
        Self { span, directory, index: OnceLock::new() }
    }

    fn directory(&self) -> Arc<FilePath> {
        runtime::directory().unwrap_or_else(|| self.directory.clone())
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(&self.span, &self.directory()))
    }
}

impl<E: Element> Transversal<E> for OnDisk<E> {
    fn len(&self) -> u64 {
        self.span.len()
    }

    fn labels(&self) -> &[Traced<E>] {
        &self.span.labels
    }

    fn path_to(&self, point: &[u64]) -> Option<Path> {
        self.position(point).map(|position| self.path(position))
    }

    fn random_path(&self, rng: &mut Rng) -> Path {
        self.path(rng.random_range(0..self.len()))
    }

    fn is_invariant(&self, element: &E, wanted: Certainty, rng: &mut Rng) -> bool {
        if needs_exact_sets(wanted) {
            let refusal = "an orbit on disk is compared with its image by hashes, which is too weak for this errorBound";
            runtime::abandon(Error::OutOfReach(refusal.into()));
        }
        let (seed, span, mut difference) = (rng.random(), &self.span, 0u128);
        span.sweep("checking an orbit", |_, points| {
            let sum = |points: &[u64]| checksum(fingerprints(points, span.width(), seed));
            let parts = span.for_chunks(points, element, |_, chunk| {
                sum(&span.root.action.images(element, chunk)).wrapping_sub(sum(chunk))
            });
            difference = difference.wrapping_add(checksum(parts));
            Some(())
        });
        difference == 0
    }

    fn numbered(self: Arc<Self>) -> Option<Arc<dyn Numbered<E>>> {
        Some(self)
    }

    fn indexed(&self) -> Option<&dyn Indexed<E>> {
        None
    }
}

impl<E: Element> Numbered<E> for OnDisk<E> {
    fn position(&self, point: &[u64]) -> Option<u64> {
        self.index().position(&self.span, point)
    }

    fn path(&self, position: u64) -> Path {
        self.span.tree.path(position)
    }

    fn points(&self, positions: Range<u64>) -> Vec<u64> {
        self.span.points(positions)
    }

    fn write_permutations(&self, elements: &[E], drafts: &[Draft], wanted: Certainty, rng: &mut Rng) -> bool {
        let is_known = |x: &E| x.is_identity() || self.labels().iter().any(|label| label.value.equals(x));
        let keeps_root = |x: &E| self.position(&self.span.root.image(x).words).is_some();
        elements.iter().all(|x| is_known(x) || (keeps_root(x) && self.is_invariant(x, wanted, rng)))
            && elements
                .iter()
                .zip(drafts)
                .all(|(x, draft)| self.index().write_permutation(&self.span, x, &self.directory(), draft))
    }

    fn write(&self, writer: &mut Writer, generators: &[Traced<E>]) {
        writer.number(super::TREE);
        self.span.write(writer, generators);
    }
}

#[cfg(test)]
mod tests;
