//! Conjugating an element of small order into place, one cycle of vectors at a time.
//!
//! In a large dimension, the thousands of products of a tadpole are too costly. Instead a conjugate of `x` is moved until
//! it has the same cycle through some vector as `x`, one point after another, each within the stabilizer of those before.
//! That goes on in the stabilizer of the cycle until the conjugate is `x`. All choices depend on the conjugate
//! alone, so a uniform start gives a uniform element of the centralizer.

use rand::Rng as _;

use super::Matcher;
use super::birthday::{Birthday, Cube};
use crate::action::{Element, Source};
use crate::chain::Chain;
use crate::group::{Subgroup, commute};
use crate::linear::Matrix;
use crate::runtime::{self, Result, Rng};

pub const LARGEST_ORDER: u64 = 13;
/// Most cycles of a conjugate are unlike that of `x`, so up to `2^13` are tried, the first few on their own.
const SHIFT_BITS: usize = 13;
const SHIFT_BATCHES: [usize; 6] = [0, 64, 512, 2048, 4096, 1 << SHIFT_BITS];
/// Each makes the stabilizer far smaller, unless the orbit is not faithful.
const MOST_STAGES: usize = 8;
/// The method is taken if one of so many random conjugates is put into place. Otherwise other cycles are chosen.
const TRIES: usize = 6;
const CHOICES: usize = 3;

/// One cycle of `x`, with a table for each point after the first.
struct Stage {
    shifts: Cube,
    /// The images of the first point under the shifts.
    starts: Matrix,
    tables: Vec<Birthday>,
}

pub struct Cycles {
    x: Matrix,
    source: Source<Matrix>,
    stages: Vec<Stage>,
    /// The successes that rule out a conjugator.
    bits: u32,
}

impl Stage {
    /// An element of the stage's group that conjugates `y` to an element with this cycle.
    fn align(&self, y: &Matrix) -> Option<Matrix> {
        SHIFT_BATCHES.windows(2).find_map(|batch| self.align_by(y, Vec::from_iter(batch[0]..batch[1])))
    }

    fn align_by(&self, y: &Matrix, shifts: Vec<usize>) -> Option<Matrix> {
        let mut cycles = self.starts.rows_at(shifts.iter().copied());
        let mut tries: Vec<_> = shifts.into_iter().map(|shift| (shift, Vec::new())).collect();
        for table in &self.tables {
            runtime::checkpoint();
            cycles = cycles.mul(y);
            let shifted = self.shifts.move_back(&cycles, |row| tries[row].0);
            let earlier = self.tables.iter().take(tries.first()?.1.len()).enumerate();
            let points = earlier
                .fold(shifted, |points, (level, table)| table.follow(&points, |row| tries[row].1[level]));
            let ways = table.ways(&points);
            cycles = cycles.rows_at((0..ways.len()).filter(|&row| ways[row].is_some()));
            tries = tries
                .into_iter()
                .zip(ways)
                .filter_map(|((shift, earlier), way)| Some((shift, [earlier, vec![way?]].concat())))
                .collect();
        }
        let (shift, ways) = tries.into_iter().next()?;
        let onward = self.tables.iter().zip(ways).flat_map(|(table, way)| table.factors(way));
        Some(y.identity().times(&Vec::from_iter(self.shifts.way_back(shift).into_iter().chain(onward))))
    }
}

impl Cycles {
    /// For `x` of the given order and a `vector` with a short orbit, if the method suits them.
    pub fn new(
        x: &Matrix,
        order: u64,
        vector: &Matrix,
        source: Source<Matrix>,
        bits: u32,
        rng: &mut Rng,
    ) -> Option<Self> {
        let mut cycles = Self { x: x.clone(), source, stages: Vec::new(), bits };
        for _ in 0..CHOICES {
            cycles.stages.clear();
            cycles.choose_stages(order, vector, rng)?;
            if (0..TRIES).any(|_| cycles.attempt(x).is_some()) {
                runtime::note(|| {
                    format!("conjugates are put into place by {} cycles of vectors", cycles.stages.len())
                });
                return Some(cycles);
            }
        }
        None
    }

    fn choose_stages(&mut self, order: u64, vector: &Matrix, rng: &mut Rng) -> Option<()> {
        let mut stabilizer: Option<Source<Matrix>> = None;
        for _ in 0..MOST_STAGES {
            // A random point is likely to lie in a long orbit of the centralizer, which is soon met again.
            let mut point = vector.mul(&self.source.draw().value);
            let group = stabilizer.as_mut().unwrap_or(&mut self.source);
            if group.draw_values(6).iter().all(|g| commute(g, &self.x)) {
                return Some(());
            }
            let (shifts, mut tables) = (Cube::new(SHIFT_BITS, group), Vec::new());
            let starts = shifts.images(&point);
            let mut group = Birthday::new(&point, group, rng)?.stabilizer(&point, group, rng);
            for _ in 1..order {
                point = point.mul(&self.x);
                let table = Birthday::new(&point, &mut group, rng)?;
                group = table.stabilizer(&point, &mut group, rng);
                tables.push(table);
            }
            self.stages.push(Stage { shifts, starts, tables });
            stabilizer = Some(group);
        }
        None
    }

    /// Perhaps an element that conjugates `y` to `x`, uniformly random among those.
    fn attempt(&mut self, y: &Matrix) -> Option<Matrix> {
        let mut conjugator = self.source.draw_apart().value;
        for stage in &self.stages {
            conjugator = conjugator.mul(&stage.align(&y.conjugate(&conjugator))?);
            if y.mul(&conjugator) == conjugator.mul(&self.x) {
                return Some(conjugator);
            }
        }
        None
    }

    pub fn centralizer(mut self, rng: &mut Rng) -> Result<Subgroup<Matrix>> {
        let (x, bits) = (self.x.clone(), self.bits);
        let draw = |count: usize, _: &mut Rng| {
            let elements = std::iter::repeat_with(|| self.attempt(&x)).flatten().take(count).zip(0..);
            let shown = |(element, done)| {
                runtime::progress("finding elements of the centralizer", done, Some(count as u64));
                element
            };
            Some(elements.map(shown).collect())
        };
        let chain = Chain::from_uniform(&x.identity(), draw, bits, rng)?;
        Subgroup::of_level(&chain.expect("the method has succeeded before"), 0, rng)
    }
}

/// If `y` is conjugate to `x`, a success says nothing about the coin that chose between them.
impl Matcher<Matrix> for Cycles {
    fn conjugator(&mut self, y: &Matrix, rng: &mut Rng) -> Result<Option<Matrix>> {
        let (x, mut successes) = (self.x.clone(), 0);
        while successes < self.bits {
            if rng.random() {
                successes += u32::from(self.attempt(&x).is_some());
            } else if let Some(conjugator) = self.attempt(y) {
                return Ok(Some(conjugator.inverse()));
            }
        }
        Ok(None)
    }
}
