//! How the length of long words is shared between products, steps and points. Only the time depends on this.

use crate::chain::complete::bounds::VISITS_PER_POINT;
use crate::chain::moved_orbits::MovedOrbits;
use crate::perm::Word;
use crate::runtime;

/// A sampled point, its image, a batch, and what sorting that batch for the disk takes.
pub const BYTES_PER_POINT: usize = 64;
/// An edge in a list that may have doubled.
const BYTES_PER_CROSSING: f64 = 16.0;
/// However long the letters are, a word goes round them this often, to be a random one.
const FEWEST_SWEEPS: u64 = 32;
/// Each round multiplies the lengths by 2.6 at least, and longer letters would take too long to measure.
const MOST_ROUNDS: usize = 12;

/// Costs count the look-ups of a product.
pub struct Costs<'a> {
    pub model: &'a Word,
    pub orbits: &'a MovedOrbits,
    pub generators: usize,
    pub sweep_len: usize,
    pub words: usize,
    pub fewest_points: usize,
    pub member_look_ups: f64,
}

/// In one sweep, how often the rarest generator occurs, and how often all do.
#[derive(Clone, Copy)]
struct Occurrences {
    rarest: f64,
    all: f64,
}

impl Costs<'_> {
    /// After no product, after one, and so on.
    fn occurrences(&self) -> impl Iterator<Item = Occurrences> {
        let count = self.generators;
        // The last generator but one is the last to enter the other letters.
        let mut letters = vec![Occurrences { rarest: 0.0, all: 1.0 }; count];
        letters[count - 2].rarest = 1.0;
        (0..).scan(Occurrences { rarest: 1.0, all: count as f64 }, move |sweep, product| {
            let (before, gain) = (*sweep, letters[(product + count - 1) % count]);
            for grown in [&mut letters[product % count], sweep] {
                (grown.rarest, grown.all) = (grown.rarest + gain.rarest, grown.all + gain.all);
            }
            Some(before)
        })
    }

    fn is_measurable(&self, sweep: Occurrences, sweeps: u64) -> bool {
        let crossings = sweeps as f64 * sweep.all / 2.0;
        crossings <= (self.generators * self.model.degree()) as f64
            && runtime::fits(BYTES_PER_CROSSING * crossings)
    }

    /// The cheapest number of sweeps with its cost, if every crossing is that of a new edge.
    fn cheapest(&self, sweep: Occurrences) -> (f64, u64) {
        let cost = |sweeps: u64| {
            let points =
                VISITS_PER_POINT * self.orbits.longest() as f64 / (sweeps as f64 * sweep.rarest / 2.0);
            let sample = self.words * self.orbits.sample_len(self.fewest_points.max(points as usize));
            let batches = (BYTES_PER_POINT * sample).div_ceil(runtime::memory_left().max(1));
            let letters = (sweeps as usize * self.sweep_len) as f64 + 2.0 * self.member_look_ups;
            let tracing = letters * (batches * self.model.rent(sample / batches / 2)) as f64;
            // A lone point leaves the other threads idle.
            tracing + sweeps as f64 * sweep.all * self.model.rent(1) as f64
        };
        let longer = (1..)
            .map(|doublings| FEWEST_SWEEPS << doublings)
            .take_while(|&sweeps| self.is_measurable(sweep, sweeps));
        let fewest = (cost(FEWEST_SWEEPS), FEWEST_SWEEPS);
        longer
            .map(|sweeps| (cost(sweeps), sweeps))
            .fold(fewest, |best, next| if next.0 < best.0 { next } else { best })
    }

    pub fn best_products(&self) -> usize {
        let (mut best, mut least) = (0, f64::INFINITY);
        for (products, sweep) in self.occurrences().enumerate().take(MOST_ROUNDS * self.generators) {
            let multiplying = (products * self.model.degree()) as f64;
            if multiplying > least || (products > 0 && !self.is_measurable(sweep, FEWEST_SWEEPS)) {
                break;
            }
            let cost = multiplying + self.cheapest(sweep).0;
            if cost < least {
                (best, least) = (products, cost);
            }
        }
        best
    }

    pub fn best_sweeps(&self, products: usize) -> u64 {
        self.occurrences().nth(products).map_or(FEWEST_SWEEPS, |sweep| self.cheapest(sweep).1)
    }

    pub fn can_measure(&self, products: usize, sweeps: u64) -> bool {
        self.occurrences().nth(products).is_some_and(|sweep| self.is_measurable(sweep, sweeps))
    }
}
