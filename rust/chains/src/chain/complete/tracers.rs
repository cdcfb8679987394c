//! Sifting products of matrices by their images of a few vectors, with no matrix formed.
//!
//! Many products go through the chain side by side. At each step, all that need one label share a call of its kernel.

use rand::Rng as _;

use super::bounds::WITNESS_BITS;
use crate::action::{Element, Factor, Traced};
use crate::chain::{Chain, Level};
use crate::linear::Matrix;
use crate::orbit::Path;
use crate::runtime::{self, Rng};

/// So many trials keep the kernels busy, and leave each of a few threads a batch.
const BATCH: usize = 64;
/// Where the tracers outnumber the rows of a matrix so many times, whole matrices are cheaper.
const MOST_TRACERS_PER_ROW: usize = 3;

pub struct Tracers<'a> {
    identity: &'a Matrix,
    levels: &'a [Level<Matrix>],
    /// Those of all base points, level by level.
    rows: Matrix,
    /// The word at which those of each level begin, and at which those of the last end.
    starts: Vec<usize>,
    /// The random vectors that a residue must fix.
    witnesses: usize,
}

/// For each of some products, the images of the tracers and then of its own witnesses.
struct Batch {
    images: Vec<Vec<u64>>,
    witnesses: Vec<Matrix>,
}

/// One factor of each trial in a batch, as a path.
struct Factors<'a> {
    labels: &'a [Traced<Matrix>],
    paths: Vec<Path>,
    /// The tracers before this word stand for points that are still fixed.
    first_moved: usize,
}

impl Batch {
    /// Moves the images of each product, from the word `first` on, along its own path.
    fn follow(&mut self, first: usize, paths: &[Path], label: impl Fn(usize) -> Matrix) {
        let mut takers = vec![Vec::new(); paths.iter().flatten().max().map_or(0, |last| last + 1)];
        let (width, mut vectors, mut moved) = (self.images[0].len() - first, Vec::new(), Vec::new());
        for step in 0..paths.iter().map(Vec::len).max().unwrap_or(0) {
            for (product, path) in paths.iter().enumerate().filter(|(_, path)| step < path.len()) {
                takers[path[step]].push(product);
            }
            for (index, takers) in takers.iter_mut().enumerate().filter(|(_, takers)| !takers.is_empty()) {
                vectors.clear();
                takers.iter().for_each(|&product| vectors.extend_from_slice(&self.images[product][first..]));
                moved.resize(vectors.len(), 0);
                let label = label(index);
                if label.is_slow() {
                    runtime::checkpoint();
                }
                label.apply(&vectors, &mut moved);
                for (product, moved) in takers.drain(..).zip(moved.chunks_exact(width)) {
                    self.images[product][first..].copy_from_slice(moved);
                }
            }
        }
    }
}

impl<'a> Tracers<'a> {
    /// For the levels from `first` on. `None` unless each has tracers, and those are not too many.
    pub fn new(chain: &'a Chain<Matrix>, first: usize) -> Option<Self> {
        let levels = &chain.levels[first..];
        let own = levels.iter().map(|level| level.base.action.tracers(&level.base.words));
        let own = own.collect::<Option<Vec<_>>>().filter(|own| !own.is_empty() && !chain.projective)?;
        let mut starts = vec![0];
        own.iter().for_each(|rows| starts.push(starts[starts.len() - 1] + rows.words().len()));
        let rows = Matrix::one_above_another(&own);
        let witnesses = (WITNESS_BITS / rows.field().bits_per_digit()).ceil() as usize;
        let tracers = Self { identity: &chain.identity, levels, rows, starts, witnesses };
        (tracers.len() <= MOST_TRACERS_PER_ROW * chain.identity.rows()).then_some(tracers)
    }

    /// The vectors that go through a product.
    pub fn len(&self) -> usize {
        self.rows.rows() + self.witnesses
    }

    fn batch(&self, count: usize, rng: &mut Rng) -> Batch {
        let random = |_| Matrix::random(self.rows.field(), self.witnesses, self.rows.columns(), rng);
        let witnesses = Vec::from_iter((0..count).map(random));
        Batch {
            images: witnesses.iter().map(|own| [self.rows.words(), own.words()].concat()).collect(),
            witnesses,
        }
    }

    /// The first product that is seen not to sift.
    fn first_outside(&self, mut batch: Batch) -> Option<usize> {
        for (level, own) in self.levels.iter().zip(self.starts.windows(2)) {
            let mut paths = Vec::with_capacity(batch.images.len());
            for (product, images) in batch.images.iter().enumerate() {
                let point =
                    level.base.action.traced_point(&self.rows.with_words(images[own[0]..own[1]].to_vec()));
                let Some(mut path) = level.orbit.path_to(&point) else { return Some(product) };
                path.reverse();
                paths.push(path);
            }
            batch.follow(own[1], &paths, |label| level.orbit.label(label).value.inverse());
        }
        let mut ends = batch.images.iter().zip(&batch.witnesses);
        ends.position(|(images, witnesses)| !images.ends_with(witnesses.words()))
    }

    /// A `false` shows that the product of `factors` does not sift. See [`WITNESS_BITS`] for a `true`.
    pub fn sifts(&self, factors: &[Matrix], rng: &mut Rng) -> bool {
        let mut batch = self.batch(1, rng);
        batch.follow(0, &[Path::from_iter(0..factors.len())], |index| factors[index].clone());
        self.first_outside(batch).is_none()
    }

    /// One of so many [trials](super::subproducts) `c w c'` that does not sift, if that is seen.
    pub fn failing_trial(
        &self,
        generators: &[Traced<Matrix>],
        trials: usize,
        rng: &mut Rng,
    ) -> Option<Traced<Matrix>> {
        let seeds = Vec::from_iter((0..trials.div_ceil(BATCH)).map(|_| runtime::fork(rng)));
        let failures = runtime::map(seeds.len(), |i| {
            runtime::progress("testing the chain", (i * BATCH) as u64, Some(trials as u64));
            self.failure_among(BATCH.min(trials - i * BATCH), generators, &mut seeds[i].clone())
        });
        failures.into_iter().flatten().next()
    }

    fn failure_among(
        &self,
        count: usize,
        generators: &[Traced<Matrix>],
        rng: &mut Rng,
    ) -> Option<Traced<Matrix>> {
        let mut factors = self.members(count, rng);
        let subsets = (0..count).map(|_| (0..generators.len()).filter(|_| rng.random()).collect());
        factors.push(Factors { labels: generators, paths: subsets.collect(), first_moved: 0 });
        factors.extend(self.members(count, rng).into_iter().map(|later| Factors { first_moved: 0, ..later }));
        let mut batch = self.batch(count, rng);
        for Factors { labels, paths, first_moved } in &factors {
            batch.follow(*first_moved, paths, |label| labels[label].value.clone());
        }
        let failure = self.first_outside(batch)?;
        let letters = factors
            .iter()
            .flat_map(|factor| factor.paths[failure].iter().map(|&label| &factor.labels[label]));
        Some(Traced::product(self.identity, letters))
    }

    /// The factors of `count` uniform members, from the last level up.
    fn members(&self, count: usize, rng: &mut Rng) -> Vec<Factors<'a>> {
        let factors = |(level, &first_moved): (&'a Level<Matrix>, &usize)| Factors {
            labels: level.orbit.labels(),
            paths: (0..count).map(|_| level.orbit.random_path(rng)).collect(),
            first_moved,
        };
        self.levels.iter().zip(&self.starts).rev().map(factors).collect()
    }
}
