//! Elements that move few points. Their group is a giant, or else has a long base.

use rand::Rng as _;

use crate::action::Traced;
use crate::chain::Chain;
use crate::perm::{Classes, Keeping, Partition, Table, Word};
use crate::runtime::{self, Buffer, Bytes, Count, Error, Result, Rng};

/// Random points that tell a sparse element. One that moves a quarter of all points passes for
/// sparse once in a hundred times, which costs only a look at the group.
const SAMPLES: usize = 32;
/// Measuring a support may take this many look-ups, which is some seconds.
const MEASURING_BUDGET: f64 = (1u64 << 33) as f64;
/// A chain with `k` levels on `n` points takes over ten times `k^2 n` look-ups: from here on, many hours.
const HOPELESS_WORK: f64 = (1u64 << 42) as f64;
/// A level has three labels or more, with their inverses.
const BYTES_PER_LEVEL_AND_POINT: f64 = 24.0;
/// Short words that look like the identity are compared with it on all points, so only this many are tried.
const SHORT_WORDS: usize = 8;

/// Whether `x` seems to move less than about one point in sixteen.
pub fn is_sparse(x: &Word, rng: &mut Rng) -> bool {
    let points: Vec<u32> = (0..SAMPLES).map(|_| rng.random_range(0..x.degree()) as u32).collect();
    let mut images = points.clone();
    x.apply(&mut images);
    16 * points.iter().zip(&images).filter(|(point, image)| point != image).count() <= SAMPLES
}

/// Whether multiplying `x` out is affordable.
pub fn is_measurable(x: &Word) -> bool {
    x.length() * x.degree() as f64 <= MEASURING_BUDGET && x.has_room()
}

fn is_telling(x: &Word, rng: &mut Rng) -> bool {
    is_sparse(x, rng) && x.length() * x.degree() as f64 <= MEASURING_BUDGET && x.first_moved_point().is_some()
}

/// The sparse generators; or else a sparse commutator or square of a product, which is what one
/// that is wrong in a few points leaves in an abelian or a dihedral group.
pub fn sparse_members(generators: &[Word], rng: &mut Rng) -> Vec<Word> {
    let sparse: Vec<Word> = generators.iter().filter(|x| is_telling(x, rng)).cloned().collect();
    if !sparse.is_empty() || generators.len() < 2 || generators[0].keeping() != Keeping::Lazy {
        return sparse;
    }
    let relators = generators.windows(2).flat_map(|pair| {
        let product = pair[0].times(&pair[1..]);
        [pair[1].times(&pair[..1]).inverse().times(pair), product.times([&product])]
    });
    relators.take(SHORT_WORDS).find(|x| is_telling(x, rng)).into_iter().collect()
}

/// A sparse element that is left when a short word is sifted through some of the levels.
pub fn sparse_residue(chain: &Chain<Word>, rng: &mut Rng) -> Option<Word> {
    let generators = chain.generators();
    (0..SHORT_WORDS).find_map(|_| {
        let [x, y] = [(); 2].map(|()| &generators[rng.random_range(0..generators.len())]);
        let mut element = Traced::unexplained(&x.times([y]));
        let mut residues = chain.levels.iter().map_while(|level| {
            element = level.strip(&element)?;
            Some(element.value.clone())
        });
        residues.find(|x| is_sparse(x, rng)).filter(|x| is_telling(x, rng))
    })
}

/// For each point, the least one of its class in the finest invariant partition that joins the `pending` pairs (Atkinson, 1975).
pub fn finest_partition(generators: &[Table], mut pending: Vec<[u32; 2]>) -> Buffer<u32> {
    let mut classes = Classes::new(generators[0].degree());
    for step in 1usize.. {
        let Some(pair) = pending.pop() else { break };
        if let Some(leaders) = classes.join(pair) {
            pending.extend(generators.iter().map(|x| leaders.map(|point| x.images()[point as usize])));
        }
        if step.is_multiple_of(1 << 16) {
            runtime::checkpoint();
        }
    }
    classes.leaders()
}

/// Whether the group has a block that holds a point and its image under `member`, but not all
/// that is moved. If `member` is sparse, that settles most groups other than giants.
pub fn has_block(generators: &[Table], member: &Word) -> bool {
    let Some(first) = member.first_moved_point() else { return false };
    let leaders = finest_partition(generators, vec![[first, member.image(first)]]);
    let is_moved = |&point: &usize| generators.iter().any(|x| x.images()[point] as usize != point);
    (0..member.degree()).filter(is_moved).any(|point| leaders[point] != leaders[first as usize])
}

/// Refuses the group of `generators` if one of its `members` shows that every base is too long.
///
/// A base meets the support of each conjugate of a member. If that moves at most the share `s` of
/// every orbit, a base therefore has at least `1/s` points.
pub fn refuse_long_base(generators: &[Table], members: &[Word]) -> Result<()> {
    let degree = generators[0].degree() as f64;
    let orbits = Partition::new(generators);
    let largest_share = |x: &Word| {
        let images = x.table().images();
        let moved = |orbit: &[u32]| orbit.iter().filter(|&&point| images[point as usize] != point).count();
        orbits.orbits().map(|orbit| moved(orbit) as f64 / orbit.len() as f64).fold(0.0, f64::max)
    };
    let affordable = members.iter().filter(|x| is_measurable(x));
    let levels = affordable.map(largest_share).filter(|&share| share > 0.0).fold(1.0, f64::min).recip();
    if levels < 2.0 {
        return Ok(());
    }
    let fact =
        format!("it has elements that move few points, so its base has {} points or more", Count(levels));
    let bytes = BYTES_PER_LEVEL_AND_POINT * levels * degree;
    if levels * levels * degree > HOPELESS_WORK {
        let cost = format!("such a chain takes many hours and over {} of memory", Bytes(bytes));
        return Err(Error::OutOfReach(format!("the group is out of reach: {fact}; {cost}")));
    }
    if runtime::fits(bytes) {
        Ok(())
    } else {
        Err(runtime::shortage(&format!("the group is out of reach: {fact}, and its chain"), bytes))
    }
}
