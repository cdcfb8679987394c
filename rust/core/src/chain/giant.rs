//! Symmetric and alternating groups, whose chains are too long to build at high degree.
//!
//! By a theorem of Jordan, a transitive group of degree `n` with a cycle of prime length `p`,
//! where `n/2 < p < n - 2`, contains the alternating group. Finding one is thus a proof.

use crate::action::{Source, Traced};
use crate::field::is_prime;
use crate::perm::{Keeping, Partition, Table, Word};
use crate::runtime::Rng;

/// The symmetric or the alternating group on some points.
#[derive(Clone)]
pub struct Giant {
    /// In rising order.
    points: Vec<u32>,
    degree: usize,
    alternating: bool,
}

impl Giant {
    /// The group of `generators`, which have one degree, if it shows itself to be a giant.
    pub fn recognise(generators: &[Table], rng: &mut Rng) -> Option<Self> {
        let partition = Partition::new(generators);
        let mut orbits = partition.orbits();
        let (Some(orbit), None) = (orbits.next(), orbits.next()) else { return None };
        let n = orbit.len();
        let words: Vec<Word> =
            generators.iter().map(|table| Word::leaf(Keeping::Eager, table.clone())).collect();
        let mut source = Source::new(&Traced::generators(&words), rng);
        let mut longest_cycle =
            || source.draw().value.table().cycles().orbits().map(<[u32]>::len).max().unwrap_or(0);
        // Nearly every element of a giant has a long cycle, and one in log2(n) is a witness.
        let is_plausible = (0..3).any(|_| 8 * longest_cycle() > n);
        let is_witness = |length: usize| 2 * length > n && length + 2 < n && is_prime(length as u64);
        (is_plausible && (0..20 * n.ilog2()).any(|_| is_witness(longest_cycle())))
            .then(|| Self::assumed(generators))
    }

    /// The group of `generators`, which is known to be a giant. There must be one.
    pub(super) fn assumed(generators: &[Table]) -> Self {
        let degree = generators[0].degree();
        let is_moved = |&point: &u32| generators.iter().any(|table| table.images()[point as usize] != point);
        let points = (0..degree).map(|point| point as u32).filter(is_moved).collect();
        Self { points, degree, alternating: generators.iter().all(Table::is_even) }
    }

    pub fn points(&self) -> &[u32] {
        &self.points
    }

    pub fn is_alternating(&self) -> bool {
        self.alternating
    }

    pub fn contains(&self, x: &Table) -> bool {
        let mut moved = (0..).zip(x.images()).filter(|&(point, &image)| point != u64::from(image));
        moved.all(|(_, image)| self.points.binary_search(image).is_ok()) && (!self.alternating || x.is_even())
    }

    /// A uniformly random element.
    pub fn random(&self, rng: &mut Rng) -> Table {
        let shuffle = Table::random(self.points.len(), rng);
        let mut images = Table::allocate(self.degree);
        images.copy_from_slice(Table::identity(self.degree).images());
        for (&point, &place) in self.points.iter().zip(shuffle.images()) {
            images[point as usize] = self.points[place as usize];
        }
        if self.alternating && !shuffle.is_even() {
            images.swap(self.points[0] as usize, self.points[1] as usize);
        }
        Table::from_trusted(images)
    }
}
