//! Groups with many short orbits, most of which are copies of a few.
//!
//! The group acts faithfully on one orbit of each kind, so a group of small degree answers for it.

use rand::Rng as _;
use rustc_hash::{FxHashMap, FxHashSet};

use super::contraction::Contraction;
use crate::perm::{Partition, Table, flood};
use crate::runtime::{self, Buffer, Rng};

/// Below this degree there is nothing to save.
const LEAST_DEGREE: usize = 64;
/// The random points whose orbits say whether listing all is worth it. If half of the points could
/// be left out, all of these miss them with probability 2^-12.
const SAMPLES: usize = 12;
/// Longer orbits are few, so that a sample of each is cheap anyway.
const LONGEST_ORBIT: usize = 1 << 12;

pub struct Copies {
    orbits: Partition,
    /// For each orbit, where its kind begins among the points of the small group.
    starts: Vec<u32>,
    /// For each moved point, its place in its orbit.
    places: Buffer<u32>,
    small_degree: usize,
}

fn has_short_orbits(generators: &[Table], rng: &mut Rng) -> bool {
    let degree = generators[0].degree();
    let longest = LONGEST_ORBIT.min(degree / 2);
    (0..SAMPLES).any(|_| {
        let root = rng.random_range(0..degree) as u32;
        let mut seen = FxHashSet::from_iter([root]);
        flood(vec![root], generators, |image, _| seen.len() <= longest && seen.insert(image));
        seen.len() <= longest
    })
}

impl Copies {
    /// With the generators of the small group, if that has at most half of the points.
    pub fn find(generators: &[Table], rng: &mut Rng) -> Option<(Self, Vec<Table>)> {
        let degree = generators.first()?.degree();
        let has_room = || runtime::fits((4 * (generators.len() + 8) * degree) as f64);
        if degree < LEAST_DEGREE || !has_short_orbits(generators, rng) || !has_room() {
            return None;
        }
        let (orbits, mut places) =
            (Partition::new(generators), Buffer::<u32>::zeroed(degree, "listing orbits"));
        let (mut kinds, mut starts) = (FxHashMap::<Vec<u32>, u32>::default(), Vec::new());
        let (mut small, mut form) = (vec![Vec::new(); generators.len()], Vec::new());
        for orbit in orbits.orbits() {
            if starts.len() % LONGEST_ORBIT == 0 {
                runtime::checkpoint();
            }
            // Points are listed as the generators reach them, so copies get the same places.
            orbit.iter().zip(0..).for_each(|(&point, place)| places[point as usize] = place);
            form.clear();
            for generator in generators {
                form.extend(orbit.iter().map(|&point| places[generator.images()[point as usize] as usize]));
            }
            if let Some(&start) = kinds.get(&form) {
                starts.push(start);
                continue;
            }
            let start = small[0].len() as u32;
            if 2 * (start as usize + orbit.len()) > degree {
                return None;
            }
            for (images, form) in small.iter_mut().zip(form.chunks_exact(orbit.len())) {
                images.extend(form.iter().map(|place| start + place));
            }
            kinds.insert(form.clone(), start);
            starts.push(start);
        }
        let copies = Self { orbits, starts, places, small_degree: small[0].len() };
        Some((copies, small.into_iter().map(Table::from_iter).collect()))
    }

    pub fn is_one_orbit(&self) -> bool {
        self.starts.len() == 1
    }

    /// The permutation that acts on every copy as `small` does. That must keep each kind.
    fn on_all_copies(&self, small: &Table) -> Table {
        let mut images = Table::allocate(self.places.len());
        images.iter_mut().zip(0..).for_each(|(image, point)| *image = point);
        for (orbit, &start) in self.orbits.orbits().zip(&self.starts) {
            for (&point, &image) in orbit.iter().zip(&small.images()[start as usize..]) {
                images[point as usize] = orbit[(image - start) as usize];
            }
        }
        Table::from_trusted(images)
    }
}

impl Contraction for Copies {
    fn expand(&self, small: &Table, _rng: &mut Rng) -> Table {
        self.on_all_copies(small)
    }

    fn contract(&self, x: &Table) -> Option<Table> {
        let mut small = Vec::with_capacity(self.small_degree);
        for (orbit, &start) in self.orbits.orbits().zip(&self.starts) {
            if start as usize == small.len() {
                for &point in orbit {
                    let image = x.image(point.into()) as u32;
                    let place = *self.places.get(image as usize)?;
                    small.push((orbit.get(place as usize) == Some(&image)).then_some(start + place)?);
                }
            }
        }
        Some(Table::from_iter(small)).filter(|small| self.on_all_copies(small) == *x)
    }
}
