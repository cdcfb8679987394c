//! The trials of [`subproducts`](super::subproducts) for permutations of low degree, on a table of all coset representatives.
//! A trial then takes three tables for each level, and allocates nothing.

use std::array::from_fn;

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

/// So many points go through a word together, in registers.
const TOGETHER: usize = 8;

fn images<const N: usize>(word: &[&[u16]], points: [u16; N]) -> [u16; N] {
    word.iter().fold(points, |points, table| points.map(|point| table[usize::from(point)]))
}

fn narrow(element: &Traced<Word>) -> Vec<u16> {
    element.value.table().images().iter().map(|&image| image as u16).collect()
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
            let labels = Vec::from_iter(chain.level_labels(index).iter().map(narrow));
            let mut paths =
                Vec::from_iter((0..degree as u64).filter_map(|point| chain.level_path(index, &[point])));
            // Then the row of a point's parent comes before its own.
            paths.sort_by_key(Vec::len);
            let (mut rows, mut forward) = (vec![None; degree], Vec::from_iter(0..degree as u16));
            rows[base as usize] = Some(0);
            for (row, path) in paths.iter().enumerate().skip(1) {
                let (&last, earlier) = path.split_last().expect("only the base point has an empty path");
                let parent = earlier.iter().fold(base as usize, |point, &label| labels[label][point].into());
                let parent = rows[parent].expect("the parent has a shorter path");
                forward.extend_from_within(parent * degree..(parent + 1) * degree);
                forward[row * degree..]
                    .iter_mut()
                    .for_each(|image| *image = labels[last][usize::from(*image)]);
                rows[usize::from(forward[row * degree + base as usize])] = Some(row);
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
        let tables = Vec::from_iter(generators.iter().map(narrow));
        let (mut word, mut rows, mut chosen) = (Vec::new(), [Vec::new(), Vec::new()], Vec::new());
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
            chosen.extend((0..generators.len()).filter(|_| rng.random()));
            word.clear();
            word.extend(
                self.member(&rows[0])
                    .chain(chosen.iter().map(|&i| &tables[i][..]))
                    .chain(self.member(&rows[1])),
            );
            if !self.sifts(&mut word) {
                let subproduct = chosen.iter().map(|&i| &generators[i]);
                let factors = self.labels(&rows[0]).chain(subproduct).chain(self.labels(&rows[1]));
                return Some(Traced::product(&self.chain.identity, factors));
            }
        }
        None
    }

    /// The factors of the member of the chain with these `rows`, one for each level.
    fn member<'s>(&'s self, rows: &[usize]) -> impl Iterator<Item = &'s [u16]> {
        self.levels
            .iter()
            .zip(rows)
            .rev()
            .map(|(level, row)| &level.forward[row * self.degree..][..self.degree])
    }

    /// The labels whose product is that member.
    fn labels(&self, rows: &[usize]) -> impl Iterator<Item = &'a Traced<Word>> {
        let paths = self.levels.iter().zip(rows).map(|(level, &row)| &level.paths[row]).enumerate().rev();
        paths.flat_map(move |(index, path)| {
            path.iter().map(move |&label| &self.chain.level_labels(index)[label])
        })
    }

    /// Appends to `word` what strips it.
    fn sifts<'s>(&'s self, word: &mut Vec<&'s [u16]>) -> bool {
        for levels in self.levels.chunks(TOGETHER) {
            let mut base: [_; TOGETHER] = images(word, from_fn(|i| levels[i % levels.len()].base as u16));
            for (i, level) in levels.iter().enumerate() {
                let Some(row) = level.rows[usize::from(base[i])] else { return false };
                word.push(&level.backward[row * self.degree..][..self.degree]);
                base = images(&word[word.len() - 1..], base);
            }
        }
        (0..self.degree).step_by(TOGETHER).all(|first| {
            let points: [_; TOGETHER] = from_fn(|i| (first + i).min(self.degree - 1) as u16);
            images(word, points) == points
        })
    }
}
