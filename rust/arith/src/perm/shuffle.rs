//! Uniformly random permutations: each point joins a random pile,
//! and the piles are shuffled one by one. A seed gives the same result in memory and on disk.

use std::ops::Range;
use std::sync::Mutex;

use rand::Rng as _;
use rand::seq::SliceRandom;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::disk::{Column, Entry, for_segments, with_entry};
use super::{Draft, Permutation, Table};
use crate::runtime::disk::{Lanes, Records};
use crate::runtime::{self, Buffer, Result, Rng};

/// A pile of about this many points is shuffled in the cache, and fits the least of memory caps.
const PILE: u64 = 1 << 16;

struct Piles {
    seed: u64,
    /// Where each pile begins and the last one ends.
    starts: Vec<u64>,
}

impl Piles {
    fn new(degree: u64, rng: &mut Rng) -> Self {
        let mut piles = Self { seed: rng.random(), starts: vec![0; degree.div_ceil(PILE) as usize + 1] };
        let (mut sizes, count) = (vec![0; piles.count()], piles.count());
        for first in (0..degree).step_by(1 << 20) {
            runtime::progress("shuffling", first, Some(degree));
            (first..degree.min(first + (1 << 20))).for_each(|point| sizes[piles.of(point)] += 1);
        }
        (0..count).for_each(|pile| piles.starts[pile + 1] = piles.starts[pile] + sizes[pile]);
        piles
    }

    fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    fn of(&self, point: u64) -> usize {
        ((u128::from(xxh3_64_with_seed(&point.to_le_bytes(), self.seed)) * self.count() as u128) >> 64)
            as usize
    }

    /// Fills `images` with some `piles`, whose points come in rising order.
    fn arrange<E: Entry>(&self, piles: Range<usize>, points: Records<E>, images: &mut [E]) {
        let starts = || {
            self.starts[piles.start..=piles.end]
                .iter()
                .map(|start| (start - self.starts[piles.start]) as usize)
        };
        let mut next: Vec<usize> = starts().collect();
        points.for_each(&mut vec![E::new(0); images.len().min(1 << 16)], |_, points| {
            for &point in points.iter() {
                let place = &mut next[self.of(point.get()) - piles.start];
                images[*place] = point;
                *place += 1;
            }
        });
        let mut rest = images;
        let cut = |(start, end)| rest.split_off_mut(..end - start).map(Mutex::new);
        let parts: Vec<_> = starts().zip(starts().skip(1)).filter_map(cut).collect();
        runtime::map(parts.len(), |i| {
            let rng = &mut runtime::rng(self.seed.wrapping_add((piles.start + i) as u64));
            parts[i].lock().map(|mut pile| pile.shuffle(rng)).ok();
        });
    }

    fn write<E: Entry>(&self, column: &Column) {
        let lanes = Lanes::new(column.directory(), 4.0 * column.len() as f64);
        let piles = (0..self.count() as u64, (3 * lanes.items::<E>(4) / PILE as usize).max(1));
        let points = Records { len: column.len(), read: &count_from };
        for_segments(
            &lanes,
            points,
            piles,
            &|point: &E| self.of(point.get()) as u64,
            &|| (),
            &|(), piles, points| {
                let mut images = Buffer::<E>::zeroed(points.len as usize, "shuffling");
                self.arrange(piles.start as usize..piles.end as usize, points, &mut images);
                column.write(self.starts[piles.start as usize], &images);
            },
        );
    }
}

fn count_from<E: Entry>(first: u64, points: &mut [E]) {
    points.iter_mut().enumerate().for_each(|(i, point)| *point = E::new(first + i as u64));
}

impl Table {
    pub fn random(degree: usize, rng: &mut Rng) -> Self {
        let (mut images, piles) = (Self::allocate(degree), Piles::new(degree as u64, rng));
        piles.arrange(0..piles.count(), Records { len: degree as u64, read: &count_from }, &mut images);
        Self::from_trusted(images)
    }
}

impl Permutation {
    /// A uniformly random permutation. Fails as [`Draft::new`] does.
    pub fn random(degree: u64, rng: &mut Rng) -> Result<Self> {
        Ok(Draft::new(degree)?.shuffled(rng))
    }
}

impl Draft {
    /// A uniformly random permutation of the draft's degree, in memory or on disk as the draft is.
    pub fn shuffled(self, rng: &mut Rng) -> Permutation {
        let Some(column) = self.column() else {
            let degree = self.degree();
            drop(self);
            return Table::random(degree as usize, rng).into();
        };
        let piles = Piles::new(column.len(), rng);
        Lanes::alone(|| with_entry!(column.is_wide(), E => piles.write::<E>(column)));
        self.trusted()
    }
}
