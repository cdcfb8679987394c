//! The orbit of a given point under given generators, as users ask for it.

use std::ops::Range;

use super::{Effort, Enumerable, Estimate, Numbered, Purpose, Request, SHORT, too_long, unfinished};
use crate::action::{Element, Point, Source, Traced};
use crate::perm::{Draft, Permutation};
use crate::runtime::{self, Certainty, Count, Error, Result, Rng};
use crate::store::{Reader, Writer};

/// An enumerated orbit with a Schreier tree.
/// Its points have positions from 0, which is the root's. A position that is passed in must be below the length.
pub struct Orbit<E: Enumerable> {
    root: Point<E>,
    identity: E,
    generators: Vec<Traced<E>>,
    points: Box<dyn Numbered<E>>,
}

/// Samples ever more points until `collisions` of them collide or `longest` is ruled out.
fn sample_until<E: Enumerable>(
    root: &Point<E>,
    source: &mut Source<E>,
    collisions: u64,
    longest: f64,
) -> Estimate<E> {
    let affordable = (runtime::memory_left() / (16 * E::sample_width(root) + 128)).min(1 << 26);
    let effort = Effort {
        most_points: ((4.0 * collisions as f64 * longest).sqrt() as usize).min(affordable),
        collisions,
    };
    E::estimate(root, &source.draw_values(effort.elements()), effort)
}

/// The length of the orbit, to within about 10% if memory holds a sample of some times its square root.
/// Fails with [`Error::OutOfReach`] if no two points of the sample are equal.
pub fn estimate_length<E: Enumerable>(root: &Point<E>, generators: &[E], rng: &mut Rng) -> Result<f64> {
    let generators = Traced::generators(generators);
    if let Some(orbit) = E::numbered(
        &Request { limit: 64, ..Request::new(root, &generators, 16.0, Certainty::default()) },
        rng,
    )? {
        return Ok(orbit.len() as f64);
    }
    let estimate = sample_until(root, &mut Source::new(&generators, rng), 200, f64::MAX);
    if estimate.collisions == 0 {
        let (length, points) = (Count(estimate.length()), root.action.describe());
        return Err(Error::OutOfReach(format!(
            "the orbit is too long to estimate: it has more than {length} {points}"
        )));
    }
    Ok(estimate.length())
}

/// The length to plan for, or the refusal of an orbit that cannot fit.
pub(crate) fn plan<E: Enumerable>(
    root: &Point<E>,
    generators: &[Traced<E>],
    wanted: Certainty,
    rng: &mut Rng,
) -> Result<f64> {
    // Far more than can fit, so that a refusal can usually say how long the orbit is.
    const LONGEST_MEASURED: f64 = 2e11;
    let mut source = Source::new(generators, rng);
    let estimate = sample_until(root, &mut source, 12, LONGEST_MEASURED);
    let (length, points) = (estimate.length(), root.action.describe());
    match E::slowdown(root, length / 2.0, wanted) {
        Some(_) => Ok(E::planning_length(root, length, &mut source)),
        None if estimate.collisions > 0 => Err(too_long(length, &points, "about")),
        None => Err(too_long(length, &points, "more than")),
    }
}

#[expect(clippy::len_without_is_empty, reason = "an orbit has its root")]
impl<E: Enumerable> Orbit<E> {
    /// Enumerates the orbit of `root`, in memory or in the job's directory. An orbit that is too long fails with
    /// [`Error::Memory`] or [`Error::OutOfReach`], and a directory that is too small or in use with [`Error::File`].
    /// On disk it also fails with [`Error::OutOfReach`] if hashes are too weak for `wanted`, and with [`Error::Input`] if
    /// the ranks have different generators or points.
    pub fn new(
        root: Point<E>,
        identity: &E,
        generators: &[E],
        wanted: Certainty,
        rng: &mut Rng,
    ) -> Result<Self> {
        let (generators, limit) =
            (Traced::generators(generators), SHORT.min((1 << 19) / root.words.len() as u64));
        let mut request = Request { limit, ..Request::new(&root, &generators, 64.0, wanted) };
        loop {
            if let Some(points) = E::numbered(&request, rng)? {
                return Ok(Self { root, identity: identity.clone(), generators, points });
            }
            // A job that resumes has been planned already.
            let planned = unfinished(Purpose::Orbit, &generators)
                .filter(|job| job.root.is_like(&root) && job.root.words == root.words);
            let expected =
                planned.map_or_else(|| plan(&root, &generators, wanted, rng), |job| Ok(job.expected))?;
            (request.expected, request.limit) = (expected.max(2.0 * limit as f64), u64::MAX);
            request.purpose = Some(Purpose::Orbit);
        }
    }

    pub fn identity(&self) -> &E {
        &self.identity
    }

    pub fn generators(&self) -> Vec<E> {
        Traced::values(&self.generators)
    }

    pub fn len(&self) -> u64 {
        self.points.len()
    }

    pub fn root(&self) -> &Point<E> {
        &self.root
    }

    /// A member of the group that takes the root to `position`.
    pub fn transversal(&self, position: u64) -> E {
        self.identity
            .times(self.points.path(position).iter().map(|&label| &self.points.labels()[label].value))
    }

    /// The position of `point`, or `None` if it belongs to another action or is not in the orbit.
    pub fn position(&self, point: &Point<E>) -> Option<u64> {
        point.is_like(&self.root).then(|| self.points.position(&point.words)).flatten()
    }

    pub fn point(&self, position: u64) -> Point<E> {
        self.root.with_words(&self.points.points(position..position + 1))
    }

    pub fn points(&self, positions: Range<u64>) -> Vec<Point<E>> {
        let point = |words| self.root.with_words(words);
        self.points.points(positions).chunks_exact(self.root.words.len()).map(point).collect()
    }

    /// Generator numbers, from 1 and negated for inverses, that take the root to `position`.
    pub fn word(&self, position: u64) -> Vec<i64> {
        let mut word = Vec::new();
        self.points.path(position).iter().for_each(|&label| self.points.labels()[label].spell(&mut word));
        word
    }

    /// How each of `elements` permutes the positions. Fails with [`Error::Input`] if one is singular or does not
    /// preserve the orbit, or if [`Draft::with_room_for`] refuses the length.
    /// It may end the job as [`Transversal::is_invariant`](super::Transversal::is_invariant) does.
    pub fn permutations(&self, elements: &[E], wanted: Certainty, rng: &mut Rng) -> Result<Vec<Permutation>> {
        let drafts: Vec<_> = elements
            .iter()
            .map(|_| Draft::with_room_for(self.len(), elements.len()))
            .collect::<Result<_>>()?;
        if elements.iter().all(Element::is_invertible)
            && self.points.write_permutations(elements, &drafts, wanted, rng)
        {
            return Ok(drafts.into_iter().map(Draft::trusted).collect());
        }
        Err(Error::input("the element does not map the orbit to itself"))
    }

    /// Writes the group, the root and the Schreier tree, for [`Self::read`].
    pub fn write(&self, writer: &mut Writer) {
        E::write_group(writer, &self.identity, &self.generators());
        self.root.write(writer);
        self.points.write(writer, &self.generators);
    }

    /// The orbit with the same positions. The rest of the file must be what `write` wrote.
    /// Fails with [`Error::Input`] if the file is corrupt, and with [`Error::Memory`] if the orbit does not fit.
    pub fn read(reader: &mut Reader, rng: &mut Rng) -> Result<Self> {
        let (identity, generators) = E::read_group(reader)?;
        let (root, generators) = (Point::read(reader, &identity)?, Traced::generators(&generators));
        let points = E::read_numbered(reader, (&root, &identity, &generators), rng)?;
        Ok(Self { root, identity, generators, points })
    }
}
