//! The exact length of an orbit, from the way its suborbits are joined in an invariant graph.
//!
//! Join the root to some short suborbits and their mirror images, and every other point likewise.
//! If a point of suborbit `i` has `p(i,j)` neighbours in suborbit `j`, the edges between the two
//! number `n(i) p(i,j) = n(j) p(j,i)`. So the lengths `n` follow from that of the root, and they
//! add up to the orbit once the graph is connected. Neighbours that the stabilizer of a point
//! permutes lie in one suborbit, so few have to be looked at.
//!
//! Should a suborbit pass for two, lengths that satisfy all equations still have the right sum:
//! adding up the equations of the parts gives those of the whole.

use std::collections::BTreeMap;

use rand::seq::IndexedRandom;

use super::Counted;
use super::helper::Helper;
use super::labels::{Labels, REMEMBERING_COST};
use super::neighbours::{Reached, StabilizerSample};
use super::suborbit::ShortSuborbit;
use crate::action::{Element, Point, Source, Traced};
use crate::linear::Matrix;
use crate::orbit::{self, Effort, Enumerable, Request};
use crate::perm::orbit_classes;
use crate::runtime::{self, Count, Forced, Result, Rng};

/// By how much an orbit may be longer than its estimate.
const MARGIN: f64 = 1.6;
/// Each makes the connected part at least twice as large.
const MOST_NEIGHBOURHOODS: usize = 40;
/// With more, the stabilizer is too small to save work.
const MOST_SUBORBITS: usize = 3000;
/// What entering a suborbit takes.
const PRODUCTS_PER_SUBORBIT: f64 = 100.0;
/// For each word of a matrix, the bytes that some hundred of them take with their kernels.
const BYTES_PER_WORD: usize = 3000;
/// An attempt that fails by bad luck rarely does so twice more.
const ATTEMPTS: usize = 3;
/// Each is a pass over the neighbours, and three generate most of a two-point stabilizer.
const POINT_STABILIZER_ELEMENTS: usize = 3;
/// The random elements from which candidates for neighbours are mixed.
const SLOTS: usize = 4;

/// A short suborbit, and an element that takes the root of the orbit to its own.
struct Neighbourhood {
    points: ShortSuborbit,
    by: Matrix,
}

/// A suborbit that is connected to the root.
struct Suborbit {
    label: u32,
    first: Reached,
    /// Elements that fix both its first point and the root, conjugated back by `first.by`.
    symmetries: Vec<Matrix>,
    /// How many neighbours the first point has with each label, in the first so many neighbourhoods.
    neighbours: BTreeMap<u32, u64>,
    neighbourhoods_done: usize,
}

struct Graph<'a> {
    root: &'a Point<Matrix>,
    stabilizer: &'a StabilizerSample,
    labels: Labels<'a>,
    neighbourhoods: Vec<Neighbourhood>,
    suborbits: Vec<Suborbit>,
    budget: f64,
    /// See [`StabilizerSample::find_short`].
    walking: f64,
}

/// The orbit, or `None` if counting it would take more than `budget` nanoseconds.
pub fn count(request: &Request<Matrix>, budget: f64, rng: &mut Rng) -> Result<Option<Counted<Matrix>>> {
    let Request { root, generators, expected: estimate, wanted, .. } = *request;
    let (elements, points) = (
        6 * BYTES_PER_WORD * generators[0].value.words().len(),
        runtime::threads() * estimate.sqrt() as usize,
    );
    let Some(bits) =
        wanted.bits().filter(|_| runtime::fits((elements + 16 * points * root.words.len()) as f64))
    else {
        return Ok(None);
    };
    runtime::note(|| format!("counting an orbit of about {} {}", Count(estimate), root.action.describe()));
    let orbit = Counted::new(root, generators, (MARGIN * estimate) as u64, bits, rng);
    let (mut source, mut spent) =
        (Source::rough(&orbit.pool.with_source(|source| source.draw_independent(SLOTS)), rng), 0.0);
    // Bad luck fails early; an orbit that does not suit the method uses up its share of the budget.
    for _ in 0..ATTEMPTS {
        let Some(stabilizer) =
            (spent < budget / 8.0).then(|| StabilizerSample::new(&orbit, bits, rng)).flatten()
        else {
            break;
        };
        let most_suborbits = (MOST_SUBORBITS as f64)
            .min(budget / (PRODUCTS_PER_SUBORBIT * generators[0].value.product_cost()));
        let mut rough_rank = || {
            let random = |count: usize| stabilizer.random[..count].to_vec();
            orbit::rough_rank(&root.image(&source.draw().value), estimate, random).0
        };
        // Now and then a random point lies in a short suborbit.
        let rank = Some(rough_rank()).filter(|&rank| rank <= most_suborbits).unwrap_or_else(rough_rank);
        if rank > most_suborbits && !Forced::Counted.is_on() {
            break;
        }
        let helper = Helper::new(root, &stabilizer.random, estimate, rng);
        let (labels, neighbourhoods, suborbits) =
            (Labels::new(&stabilizer.random, helper, rng), Vec::new(), Vec::new());
        let mut graph = Graph {
            root,
            stabilizer: &stabilizer,
            labels,
            neighbourhoods,
            suborbits,
            budget: budget - spent,
            walking: (2.0 * (rank - 1.0) * estimate).sqrt()
                * (root.action.cost(&generators[0].value) + REMEMBERING_COST),
        };
        let suborbits = graph
            .connect(&Traced::values(generators), &mut source, rng)?
            .and_then(|()| graph.consistent_lengths(rng));
        if let Some(suborbits) = suborbits
            && let Some(len) = suborbits.iter().try_fold(0u64, |sum, (_, length)| sum.checked_add(*length))
        {
            runtime::note(|| format!("counted {len} points in {} suborbits", graph.suborbits.len()));
            let orbit = if len <= orbit.len { orbit } else { Counted::new(root, generators, len, bits, rng) };
            return Ok(Some(Counted { len, suborbits, ..orbit }));
        }
        spent += graph.labels.cost;
    }
    runtime::note(|| "the orbit could not be counted".into());
    Ok(None)
}

impl Graph<'_> {
    fn reaches(&mut self, point: &Point<Matrix>, rng: &mut Rng) -> Option<bool> {
        self.labels.of(point, self.budget, rng).map(|label| self.labels.is_connected(label))
    }

    /// Adds neighbours until the generators keep the root within its connected part.
    fn connect(
        &mut self,
        generators: &[Matrix],
        source: &mut Source<Matrix>,
        rng: &mut Rng,
    ) -> Result<Option<()>> {
        let (root, stabilizer, budget) = (self.root, self.stabilizer, self.budget);
        if self.enter(root.clone(), || generators[0].identity(), rng).is_none() {
            return Ok(None);
        }
        while self.neighbourhoods.len() < MOST_NEIGHBOURHOODS {
            let mut cost = 0.0;
            let found = stabilizer.find_short(
                root,
                source,
                (&mut cost, budget - self.labels.cost, self.walking),
                |point, rng| self.reaches(point, rng) == Some(false),
                rng,
            );
            self.labels.cost += cost;
            let Some((first, length)) = found else { break };
            for by in [first.by.clone(), first.by.inverse()] {
                let point = root.image(&by);
                if self.neighbourhoods.iter().all(|known| !known.points.contains(&point)) {
                    let Some(points) = stabilizer.suborbit(root, &point, length, rng)? else {
                        return Ok(None);
                    };
                    runtime::note(|| format!("found a suborbit of {} points", points.len()));
                    self.neighbourhoods.push(Neighbourhood { points, by });
                }
            }
            let reached = self
                .explore(rng)
                .and_then(|()| generators.iter().map(|x| self.reaches(&root.image(x), rng)).collect());
            match reached {
                Some::<Vec<bool>>(reached) if reached.contains(&false) => {}
                outcome => return Ok(outcome.map(|_| ())),
            }
        }
        Ok(None)
    }

    /// The label of `point`, which is connected to the root, and becomes the first of its suborbit if need be.
    fn enter(&mut self, point: Point<Matrix>, by: impl FnOnce() -> Matrix, rng: &mut Rng) -> Option<u32> {
        let label = self.labels.of(&point, self.budget, rng)?;
        if !self.labels.is_connected(label) {
            let room = runtime::fits(
                (2 * runtime::threads() * BYTES_PER_WORD * self.stabilizer.random[0].words().len()) as f64,
            );
            (room && self.suborbits.len() < MOST_SUBORBITS).then(|| self.labels.connect(label))?;
            let (by, random) = (by(), &self.stabilizer.random);
            let effort = Effort {
                most_points: (runtime::memory_left() / (64 * Matrix::sample_width(&point) + 512))
                    .min(1 << 22),
                collisions: 6,
            };
            let estimate = Matrix::estimate(&point, &random[..effort.elements()], effort);
            self.labels.cost += estimate.cost + PRODUCTS_PER_SUBORBIT * by.product_cost();
            let fixing = estimate.stabilizer_elements().filter(|x| point.is_fixed_by(x) && !x.is_identity());
            let symmetries =
                fixing.take(POINT_STABILIZER_ELEMENTS).map(|x| x.conjugate(&by.inverse())).collect();
            self.suborbits.push(Suborbit {
                label,
                first: Reached { point, by },
                symmetries,
                neighbours: BTreeMap::new(),
                neighbourhoods_done: 0,
            });
        }
        Some(label)
    }

    /// Sorts the neighbours of every suborbit, also of those that this finds.
    fn explore(&mut self, rng: &mut Rng) -> Option<()> {
        for index in 0..MOST_SUBORBITS {
            if index == self.suborbits.len() {
                return Some(());
            }
            while self.suborbits[index].neighbourhoods_done < self.neighbourhoods.len() {
                self.sort_neighbours(index, rng)?;
            }
        }
        None
    }

    /// Those of one suborbit, in its next neighbourhood.
    fn sort_neighbours(&mut self, index: usize, rng: &mut Rng) -> Option<()> {
        let Suborbit { first, symmetries, neighbourhoods_done: which, .. } = &self.suborbits[index];
        let (onward, which, points) = (first.by.clone(), *which, &self.neighbourhoods[*which].points);
        self.labels.cost +=
            (symmetries.len() as u64 * points.len()) as f64 * self.stabilizer.pass_cost(self.root);
        let classes = if index == 0 {
            vec![(0, points.len())]
        } else {
            orbit_classes(&points.tables(symmetries, self.stabilizer.wanted, rng)?, points.len())
        };
        for (position, size) in classes {
            let Neighbourhood { points, by } = &self.neighbourhoods[which];
            let path = points.path(position);
            let point = points.point(position).image(&onward);
            let by = by.clone();
            let label = self.enter(point, || by.times(&path).mul(&onward), rng)?;
            *self.suborbits[index].neighbours.entry(label).or_default() += size;
        }
        self.suborbits[index].neighbourhoods_done += 1;
        Some(())
    }

    /// The equations fail if a suborbit has passed for two. Further walks in each then join those, at a small part of the cost of a new count.
    fn consistent_lengths(&mut self, rng: &mut Rng) -> Option<Vec<(Point<Matrix>, u64)>> {
        for walks in [0, 16, 128] {
            for Suborbit { label, first, .. } in &self.suborbits {
                let mut point = first.point.clone();
                for _ in 0..walks {
                    point = point.image(self.stabilizer.random.choose(rng)?);
                    let other = self.labels.of(&point, self.budget, rng)?;
                    self.labels.join(*label, other);
                }
            }
            match self.lengths() {
                None => {
                    runtime::note(|| format!("the lengths of {} suborbits do not fit", self.suborbits.len()))
                }
                lengths => return lengths,
            }
        }
        None
    }

    /// A point and the length of each suborbit, if some lengths satisfy every equation.
    fn lengths(&self) -> Option<Vec<(Point<Matrix>, u64)>> {
        let mut rows: BTreeMap<u32, BTreeMap<u32, u128>> = BTreeMap::new();
        for suborbit in &self.suborbits {
            rows.entry(self.labels.leader(suborbit.label)).or_insert_with(|| {
                let mut row = BTreeMap::new();
                suborbit.neighbours.iter().for_each(|(&label, &count)| {
                    *row.entry(self.labels.leader(label)).or_default() += u128::from(count)
                });
                row
            });
        }
        let (mut lengths, mut pending) = (BTreeMap::from([(0, 1u64)]), vec![0]);
        while let Some(i) = pending.pop() {
            for (&j, outward) in &rows[&i] {
                let (edges, back) = (u128::from(lengths[&i]) * outward, *rows.get(&j)?.get(&i)?);
                let length = u64::try_from(edges / back).ok().filter(|_| edges % back == 0)?;
                match lengths.insert(j, length) {
                    None => pending.push(j),
                    Some(known) if known != length => return None,
                    Some(_) => {}
                }
            }
        }
        let is_connected = lengths.len() == rows.len();
        let measured = |suborbit: &Suborbit| {
            Some((suborbit.first.point.clone(), lengths.remove(&self.labels.leader(suborbit.label))?))
        };
        is_connected.then(|| self.suborbits.iter().filter_map(measured).collect())
    }
}
