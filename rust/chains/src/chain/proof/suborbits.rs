//! The orbits of a subgroup within a basic orbit, on the indices of its points.

use crate::perm::{Table, flood, visit};
use crate::runtime::{self, Buffer};

/// Deeper trees call for more generators.
const DEEPEST: usize = 80;
/// The labels of points that no generator has found: zeroed memory, and roots.
const UNSEEN: u16 = 0;
const FIRST: u16 = u16::MAX;

/// A Schreier tree for each suborbit.
pub(super) struct Suborbits {
    inverses: Vec<Table>,
    /// For each point, one more than the generator that found it.
    labels: Buffer<u16>,
    /// The first point, and the length, of each suborbit; by rising first point.
    suborbits: Vec<(u32, u64)>,
}

/// One point of each orbit of `generators` on those points below `limit` that `belong`.
pub(super) fn orbit_representatives(
    generators: &[Table],
    limit: usize,
    belongs: impl Fn(u32) -> bool,
) -> Vec<u32> {
    let mut seen = Buffer::<u64>::zeroed(limit.div_ceil(64), "finding suborbits");
    let mut enter = |point: u32| visit(&mut seen, point);
    let is_first = |&point: &u32| {
        if point % (1 << 14) == 0 {
            runtime::checkpoint();
        }
        belongs(point) && enter(point) && flood(vec![point], generators, |image, _| enter(image)).0 > 0
    };
    (0..limit).map(|point| point as u32).filter(is_first).collect()
}

impl Suborbits {
    /// On the points below `limit` that `belong`; `None` if a tree is too deep.
    pub fn new(generators: Vec<Table>, limit: usize, belongs: impl Fn(u32) -> bool) -> Option<Self> {
        let mut labels = Buffer::<u16>::zeroed(limit, "finding suborbits");
        let mut suborbits = Vec::new();
        for first in (0..limit).map(|point| point as u32).filter(|&point| belongs(point)) {
            if first % (1 << 14) == 0 {
                runtime::checkpoint();
            }
            if labels[first as usize] != UNSEEN {
                continue;
            }
            labels[first as usize] = FIRST;
            let (length, depth) = flood(vec![first], &generators, |image, generator| {
                let label = &mut labels[image as usize];
                let new = *label == UNSEEN;
                if new {
                    *label = generator as u16 + 1;
                }
                new
            });
            if depth > DEEPEST {
                return None;
            }
            suborbits.push((first, length));
        }
        Some(Self { inverses: generators.iter().map(Table::inverse).collect(), labels, suborbits })
    }

    pub fn len(&self) -> usize {
        self.suborbits.len()
    }

    pub fn first_point(&self, suborbit: usize) -> u32 {
        self.suborbits[suborbit].0
    }

    pub fn length(&self, suborbit: usize) -> u64 {
        self.suborbits[suborbit].1
    }

    /// The suborbit of `point`, and the generators that lead there from its first point.
    pub fn locate(&self, mut point: u32) -> (usize, Vec<usize>) {
        let mut path = Vec::new();
        while self.labels[point as usize] != FIRST {
            let generator = usize::from(self.labels[point as usize] - 1);
            path.push(generator);
            point = self.inverses[generator].images()[point as usize];
        }
        path.reverse();
        (self.suborbits.partition_point(|&(first, _)| first < point), path)
    }

    pub fn holds(&self, point: u32) -> bool {
        self.labels[point as usize] != UNSEEN
    }

    /// The inverses of the generators.
    pub fn inverses(&self) -> &[Table] {
        &self.inverses
    }

    /// Which suborbits the subgroup and `connectors` together reach from the suborbit `home`.
    pub fn reach(&self, home: usize, connectors: &[Table]) -> Vec<bool> {
        let mut seen = Buffer::<u64>::zeroed(self.labels.len().div_ceil(64), "finding suborbits");
        visit(&mut seen, self.first_point(home));
        flood(vec![self.first_point(home)], &[&self.inverses[..], connectors].concat(), |image, _| {
            visit(&mut seen, image)
        });
        self.suborbits.iter().map(|&(first, _)| !visit(&mut seen, first)).collect()
    }
}
