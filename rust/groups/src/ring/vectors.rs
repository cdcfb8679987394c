//! Vectors over a finite ring that a group permutes, which turns it into a permutation group.

use rustc_hash::FxHashMap;

use super::RingMatrix;
use crate::perm::{Table, visit};
use crate::runtime::{self, Error, Result};

/// Beyond so many, chains of permutations take minutes.
const MOST_VECTORS: usize = 1 << 23;

/// The basis, some more vectors, and then their images: vector by vector, and for each generator by generator. That order is part of the file format.
pub struct VectorSet {
    vectors: Vec<RingMatrix>,
    positions: FxHashMap<RingMatrix, u32>,
}

impl VectorSet {
    /// Holds the rows of `identity` and of `seeds`, and is invariant under `generators`, which are invertible.
    pub fn new(identity: &RingMatrix, seeds: &[RingMatrix], generators: &[RingMatrix]) -> Result<Self> {
        let mut set = Self { vectors: Vec::new(), positions: FxHashMap::default() };
        std::iter::once(identity)
            .chain(seeds)
            .flat_map(RingMatrix::split)
            .for_each(|vector| set.insert(vector));
        let mut done = 0;
        while done < set.vectors.len() {
            if done % 4096 == 0 {
                runtime::progress("listing vectors", done as u64, None);
                runtime::require(set.vectors.len() * 256, "the orbits of the basis vectors");
            }
            if set.vectors.len() > MOST_VECTORS {
                return Err(Error::OutOfReach(format!(
                    "modulo n this needs the orbits of the basis vectors, which have more than {MOST_VECTORS} points"
                )));
            }
            generators.iter().for_each(|generator| set.insert(set.vectors[done].mul(generator)));
            done += 1;
        }
        Ok(set)
    }

    fn insert(&mut self, vector: RingMatrix) {
        if !self.positions.contains_key(&vector) {
            self.positions.insert(vector.clone(), self.vectors.len() as u32);
            self.vectors.push(vector);
        }
    }

    pub fn vector(&self, position: usize) -> Option<&RingMatrix> {
        self.vectors.get(position)
    }

    /// Those of the rows, if all are here.
    pub fn positions(&self, rows: &RingMatrix) -> Option<Vec<u32>> {
        rows.split().iter().map(|row| self.positions.get(row).copied()).collect()
    }

    /// `None` unless `x` permutes the vectors.
    pub fn permutation(&self, x: &RingMatrix) -> Option<Table> {
        self.vectors.first().filter(|vector| vector.identity().is_like(x))?;
        let chunks = Vec::from_iter(self.vectors.chunks(4096));
        let images = |i: usize| {
            chunks[i]
                .iter()
                .map(|vector| self.positions.get(&vector.mul(x)).copied())
                .collect::<Option<Vec<_>>>()
        };
        let images = runtime::map(chunks.len(), images).into_iter().collect::<Option<Vec<_>>>()?.concat();
        let mut seen = vec![0; images.len().div_ceil(64)];
        images.iter().all(|&image| visit(&mut seen, image)).then(|| Table::from_iter(images))
    }
}
