//! The trials of [`subproducts`](super::subproducts) for permutations of low degree, on a table of all coset representatives.
//! A trial then takes three products for each level, and allocates nothing.

use rand::Rng as _;

use crate::action::Traced;
use crate::chain::Chain;
use crate::orbit::Path;
use crate::perm::{Keeping, Word};
use crate::runtime::{self, Rng};

/// The tables hold at most so many images in each direction, which stay in the cache.
const MOST_IMAGES: u64 = 1 << 17;

struct TabulatedLevel {
    base: usize,
    /// The row of each point of the orbit.
    rows: Vec<Option<usize>>,
    paths: Vec<Path>,
    /// Row by row, the images under each representative, and under its inverse.
    forward: Vec<u16>,
    backward: Vec<u16>,
}

pub struct Tabulated<'a> {
    chain: &'a Chain<Word>,
    degree: usize,
    levels: Vec<TabulatedLevel>,
}

fn apply<T: Copy + Into<u32>>(images: &mut [u16], table: &[T]) {
    images.iter_mut().for_each(|image| *image = table[usize::from(*image)].into() as u16);
}

impl<'a> Tabulated<'a> {
    /// `None` if the tables would be too large, or would cost more than so many `trials`.
    pub fn new(chain: &'a Chain<Word>, trials: usize) -> Option<Self> {
        let (degree, cosets) = (chain.identity.degree(), chain.orbit_lengths().iter().sum::<u64>());
        let fits = (1..=MOST_IMAGES).contains(&(cosets * degree as u64)) && degree <= usize::from(u16::MAX);
        if chain.identity.keeping() != Keeping::Eager
            || !fits
            || !chain.is_on_integers()
            || chain.base_points().iter().any(|&point| point as usize >= degree)
            || cosets as usize > trials * chain.levels.len()
        {
            return None;
        }
        let level = |(index, base): (usize, u32)| {
            let (mut rows, mut paths, mut forward) = (vec![None; degree], Vec::new(), Vec::new());
            for (point, row) in rows.iter_mut().enumerate() {
                let Some(path) = chain.level_path(index, &[point as u64]) else { continue };
                let start = forward.len();
                forward.extend(0..degree as u16);
                path.iter().for_each(|&label| {
                    apply(&mut forward[start..], chain.level_labels(index)[label].value.table().images())
                });
                *row = Some(paths.len());
                paths.push(path);
            }
            let mut backward = vec![0; forward.len()];
            for (images, preimages) in forward.chunks_exact(degree).zip(backward.chunks_exact_mut(degree)) {
                (0..).zip(images).for_each(|(point, &image)| preimages[usize::from(image)] = point);
            }
            TabulatedLevel { base: base as usize, rows, paths, forward, backward }
        };
        Some(Self { chain, degree, levels: chain.base_points().into_iter().enumerate().map(level).collect() })
    }

    /// The first of so many trials `c w c'` that does not sift.
    pub fn first_failure(
        &self,
        generators: &[Traced<Word>],
        trials: usize,
        rng: &mut Rng,
    ) -> Option<Traced<Word>> {
        let (mut images, mut rows, mut chosen) = (Vec::new(), [Vec::new(), Vec::new()], Vec::new());
        for trial in 0..trials {
            if trial % 64 == 63 {
                runtime::progress("testing the chain", trial as u64, Some(trials as u64));
            }
            for rows in &mut rows {
                rows.clear();
                rows.extend(
                    self.levels.iter().map(|level| rng.random_range(0..level.paths.len() as u32) as usize),
                );
            }
            chosen.clear();
            chosen.extend(generators.iter().filter(|_| rng.random()));
            images.clear();
            images.extend(0..self.degree as u16);
            self.apply_member(&mut images, &rows[0]);
            chosen.iter().for_each(|generator| apply(&mut images, generator.value.table().images()));
            self.apply_member(&mut images, &rows[1]);
            if !self.sifts(&mut images) {
                let factors = self.labels(&rows[0]).chain(chosen).chain(self.labels(&rows[1]));
                return Some(Traced::product(&self.chain.identity, factors));
            }
        }
        None
    }

    /// The member of the chain with these `rows`, one for each level.
    fn apply_member(&self, images: &mut [u16], rows: &[usize]) {
        for (level, row) in self.levels.iter().zip(rows).rev() {
            apply(images, &level.forward[row * self.degree..][..self.degree]);
        }
    }

    /// The labels whose product is that member.
    fn labels(&self, rows: &[usize]) -> impl Iterator<Item = &'a Traced<Word>> {
        let paths = self.levels.iter().zip(rows).map(|(level, &row)| &level.paths[row]).enumerate().rev();
        paths.flat_map(move |(index, path)| {
            path.iter().map(move |&label| &self.chain.level_labels(index)[label])
        })
    }

    fn sifts(&self, images: &mut [u16]) -> bool {
        for level in &self.levels {
            let Some(row) = level.rows[usize::from(images[level.base])] else { return false };
            apply(images, &level.backward[row * self.degree..][..self.degree]);
        }
        images.iter().copied().eq(0..self.degree as u16)
    }
}
