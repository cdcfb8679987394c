//! The search for members that move very few points: powers first, and then commutators (Bochert).

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use crate::field::prime_factors;
use crate::perm::Table;
use crate::runtime;

/// Images of a set are listed until they cover each point so many times.
const COVERINGS: usize = 32;
/// Of the conjugates that overlap least, so many are tried.
const COMMUTATORS: usize = 4;

/// The points that a permutation moves, and their images.
#[derive(Clone)]
pub struct Sparse(Vec<u32>, Vec<u32>);

/// A hash of a set that does not depend on its order.
pub fn set_hash(points: impl Iterator<Item = u32>) -> u64 {
    let mix = |word: u64| (word ^ word >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    points.fold(0, |sum, point| sum.wrapping_add(mix(mix(u64::from(point) + 1))))
}

/// Images of `list` whose first `len` entries differ as sets, and whether those seem to be all.
pub fn images_of_set(generators: &[Table], list: Vec<u32>, len: usize) -> (Vec<Vec<u32>>, bool) {
    let (mut seen, most) = (
        FxHashSet::from_iter([set_hash(list[..len].iter().copied())]),
        COVERINGS * generators[0].degree() / len,
    );
    let (mut images, mut done) = (vec![list], 0);
    while done < images.len() && images.len() <= most {
        if done % 64 == 0 || len > 1 << 12 {
            runtime::checkpoint();
        }
        for generator in generators {
            let mut image = images[done].clone();
            generator.apply(&mut image);
            images.extend(seen.insert(set_hash(image[..len].iter().copied())).then_some(image));
        }
        done += 1;
    }
    let is_whole = done == images.len();
    (images, is_whole)
}

/// The set of `points`, as a flag for each point.
pub fn flags(points: &[u32], degree: usize) -> Vec<bool> {
    let mut flags = vec![false; degree];
    points.iter().for_each(|&point| flags[point as usize] = true);
    flags
}

impl Sparse {
    pub fn new(x: &Table) -> Self {
        let (points, images) =
            (0..=u32::MAX).zip(x.images().iter().copied()).filter(|(point, image)| point != image).unzip();
        Self(points, images)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn support(&self) -> &[u32] {
        &self.0
    }

    fn table(points: &[u32], images: &[u32], degree: usize) -> Table {
        let mut all = Vec::from_iter((0..=u32::MAX).take(degree));
        points.iter().zip(images).for_each(|(&point, &image)| all[point as usize] = image);
        Table::from_iter(all)
    }

    /// Of the powers of `x` of prime order, the one that moves the fewest points, if those are fewer than `bound`.
    fn power_below(x: &Table, bound: usize) -> Option<Self> {
        let counts = x.cycle_counts();
        let valuation = |length: u64, p: u64| {
            std::iter::successors(Some(length), |rest| rest.is_multiple_of(p).then(|| rest / p)).count()
        };
        let moved = |p: u64| {
            let highest = counts.keys().map(|&length| valuation(length, p)).max();
            counts
                .iter()
                .filter(|&(&length, _)| Some(valuation(length, p)) == highest)
                .map(|(length, count)| length * count)
                .sum::<u64>()
        };
        let p = counts
            .keys()
            .flat_map(|&length| prime_factors(length))
            .min_by_key(|&p| moved(p))
            .filter(|&p| moved(p) < bound as u64)?;
        let order =
            counts.keys().fold(BigUint::from(1u8), |order, &length| num_integer::lcm(order, length.into()));
        Some(Self::new(&x.pow(&(order / p))))
    }

    /// A commutator with a conjugate that moves fewer points. Supports that share one point give a 3-cycle.
    fn shrunk(&self, generators: &[Table]) -> Option<Self> {
        let (len, degree) = (self.len(), generators[0].degree());
        let (conjugates, _) = images_of_set(generators, [&self.0[..], &self.1].concat(), len);
        let (is_moved, own) = (flags(&self.0, degree), Self::table(&self.0, &self.1, degree));
        let overlap =
            |conjugate: &Vec<u32>| conjugate[..len].iter().filter(|&&point| is_moved[point as usize]).count();
        let mut overlapping = Vec::from_iter(
            conjugates.iter().map(overlap).zip(&conjugates).filter(|&(shared, _)| (1..len).contains(&shared)),
        );
        overlapping.sort_by_key(|&(shared, _)| shared);
        let commutator = |&(_, conjugate): &(usize, &Vec<u32>)| {
            Self::new(&own.left_quotient(&own.conjugate(&Self::table(
                &conjugate[..len],
                &conjugate[len..],
                degree,
            ))))
        };
        overlapping
            .iter()
            .take(COMMUTATORS)
            .map(commutator)
            .filter(|x| (1..len).contains(&x.len()))
            .min_by_key(Self::len)
    }

    /// The sparsest member that a short search finds, from at least one that is `known` and the powers of `others`.
    pub fn sparsest<'a>(
        generators: &[Table],
        known: Vec<Self>,
        others: impl Iterator<Item = &'a Table>,
    ) -> Self {
        let mut best = known.into_iter().min_by_key(Self::len).expect("there is a member");
        for x in others {
            best = Self::power_below(x, best.len()).unwrap_or(best);
        }
        while best.len() > 3
            && 3 * best.len() < generators[0].degree()
            && let Some(sparser) = best.shrunk(generators)
        {
            best = sparser;
        }
        best
    }
}
