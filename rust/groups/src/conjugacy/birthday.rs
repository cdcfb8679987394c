//! Ways from many vectors at once to one target, within an orbit that is too long to store.

use rustc_hash::FxHashMap;

use crate::action::{Element, Point, Source, Traced};
use crate::linear::Matrix;
use crate::orbit::{Effort, Enumerable, Sketch};
use crate::perm::set_bits;
use crate::runtime::{self, Rng};

/// Up to `2^24` sketches are stored, and a vector is tried under up to `2^13` elements.
const MOST_STORED_BITS: usize = 24;
const MOST_PROBE_BITS: usize = 13;
/// A vector of the orbit expects to meet the stored part `2^2` times.
const MEETING_BITS: usize = 2;
/// A chance match only wastes a try.
const SKETCH_BITS: f64 = 60.0;
/// The sketches that one task makes.
const BATCH: usize = 1 << 19;

/// All subproducts of some random elements, each named by a mask.
#[derive(Clone)]
pub struct Cube(Vec<Matrix>);

impl Cube {
    pub fn new(dimension: usize, source: &mut Source<Matrix>) -> Self {
        Self(source.draw_conjugators(dimension))
    }

    /// The images of `vector`, in the order of their masks.
    pub fn images(&self, vector: &Matrix) -> Matrix {
        self.0.iter().fold(vector.clone(), |images, x| images.stacked(&images.mul(x)))
    }

    /// For each mask, the sketch after the inverse of its subproduct.
    fn sketches_back(&self, sketch: &Sketch) -> Sketch {
        self.0.iter().fold(sketch.clone(), |all, x| Sketch::joined(&[all.clone(), all.after(&x.inverse())]))
    }

    /// The inverse of a subproduct, factor by factor.
    pub fn way_back(&self, mask: usize) -> Vec<Matrix> {
        Vec::from_iter(set_bits(&[mask as u64])).into_iter().rev().map(|bit| self.0[bit].inverse()).collect()
    }

    /// Multiplies each row by the inverse of the subproduct that `mask` names for it.
    pub fn move_back(&self, vectors: &Matrix, mask: impl Fn(usize) -> usize) -> Matrix {
        self.0.iter().enumerate().rev().fold(vectors.clone(), |vectors, (bit, x)| {
            move_rows(&vectors, &x.inverse(), |row| mask(row) >> bit & 1 == 1)
        })
    }
}

fn move_rows(vectors: &Matrix, x: &Matrix, is_chosen: impl Fn(usize) -> bool) -> Matrix {
    let (rows, stride) =
        (Vec::from_iter((0..vectors.rows()).filter(|&row| is_chosen(row))), vectors.stride());
    let (images, mut words) = (vectors.rows_at(rows.iter().copied()).mul(x), vectors.words().to_vec());
    for (row, image) in rows.into_iter().zip(images.iter_rows()) {
        words[row * stride..][..stride].copy_from_slice(image);
    }
    vectors.with_words(words)
}

/// The target times `seeds` times the inverse of `spread` is stored, and a vector times the inverse of `probes` looked up.
pub struct Birthday {
    seeds: Cube,
    spread: Cube,
    probes: Cube,
    probe_sketches: Sketch,
    stored: FxHashMap<[u32; 2], u32>,
}

/// The masks of a meeting.
#[derive(Clone, Copy)]
pub struct Way {
    probe: usize,
    spread: usize,
    seed: usize,
}

fn keys(sketch: &Sketch, vectors: &[u64]) -> impl Iterator<Item = [u32; 2]> + use<> {
    sketch.fingerprints(vectors, 0).into_iter().map(|hash| bytemuck::cast(hash as u64))
}

impl Birthday {
    /// `None` if the orbit of `target` is too long for the memory.
    pub fn new(target: &Matrix, source: &mut Source<Matrix>, rng: &mut Rng) -> Option<Self> {
        let room = (runtime::memory_left() / 256).max(1).ilog2() as usize;
        let most_points = (1 << 20).min(runtime::memory_left() / (32 * target.stride() + 256));
        let effort = Effort { most_points, collisions: 6 };
        let estimate =
            Matrix::estimate(&Point::vectors(target), &source.draw_values(effort.elements()), effort);
        let bits = estimate.length().log2().ceil() as usize + MEETING_BITS;
        let stored_bits = (3 * bits / 4).min(MOST_STORED_BITS).min(room);
        if estimate.collisions == 0 || bits - stored_bits > MOST_PROBE_BITS {
            return None;
        }
        let [seeds, spread, probes] =
            [stored_bits - 2 * stored_bits / 5, 2 * stored_bits / 5, bits - stored_bits]
                .map(|bits| Cube::new(bits, source));
        let width = target.field().row_words((SKETCH_BITS / target.field().bits_per_digit()).ceil() as usize);
        if !runtime::fits(((64 * width * target.columns()) << probes.0.len().max(spread.0.len())) as f64) {
            return None;
        }
        let sketch = Sketch::of_width(target, width, rand::Rng::random(rng));
        let (points, spread_sketches) = (seeds.images(target), spread.sketches_back(&sketch));
        let mut stored = FxHashMap::with_capacity_and_hasher(1 << stored_bits, Default::default());
        let batches = Vec::from_iter(points.words().chunks(points.stride() * (BATCH >> spread.0.len())));
        let all = runtime::map(batches.len(), |i| Vec::from_iter(keys(&spread_sketches, batches[i])));
        stored.extend(all.into_iter().inspect(|_| runtime::checkpoint()).flatten().zip(0..));
        Some(Self { probe_sketches: probes.sketches_back(&sketch), seeds, spread, probes, stored })
    }

    /// For each row, the way to the target if one is met.
    pub fn ways(&self, vectors: &Matrix) -> Vec<Option<Way>> {
        let (probes, spread_bits) = (1 << self.probes.0.len(), self.spread.0.len());
        let rows = (BATCH / probes).min(vectors.rows().div_ceil(runtime::threads())).max(1);
        let batches = Vec::from_iter(vectors.words().chunks(vectors.stride() * rows));
        let way = |keys: &[[u32; 2]]| {
            let (probe, index) = keys
                .iter()
                .enumerate()
                .find_map(|(probe, key)| Some((probe, *self.stored.get(key)? as usize)))?;
            Some(Way { probe, spread: index % (1 << spread_bits), seed: index >> spread_bits })
        };
        let ways = |i: usize| {
            Vec::from_iter(
                Vec::from_iter(keys(&self.probe_sketches, batches[i])).chunks_exact(probes).map(way),
            )
        };
        runtime::map(batches.len(), ways).concat()
    }

    /// The factors whose product a way is.
    pub fn factors(&self, way: Way) -> Vec<Matrix> {
        let spread = set_bits(&[way.spread as u64]).map(|bit| self.spread.0[bit].clone()).collect();
        [self.probes.way_back(way.probe), spread, self.seeds.way_back(way.seed)].concat()
    }

    /// Moves each row along its way.
    pub fn follow(&self, vectors: &Matrix, way: impl Fn(usize) -> Way) -> Matrix {
        let met = self.probes.move_back(vectors, |row| way(row).probe);
        let spread = self.spread.0.iter().enumerate();
        let seeds = spread
            .fold(met, |vectors, (bit, x)| move_rows(&vectors, x, |row| way(row).spread >> bit & 1 == 1));
        self.seeds.move_back(&seeds, |row| way(row).seed)
    }

    /// A source for the stabilizer of `target`, or most of it.
    pub fn stabilizer(&self, target: &Matrix, source: &mut Source<Matrix>, rng: &mut Rng) -> Source<Matrix> {
        const GENERATORS: usize = 7;
        let random = source.draw_values(GENERATORS);
        let ways =
            self.ways(&Matrix::one_above_another(&Vec::from_iter(random.iter().map(|x| target.mul(x)))));
        let fixing = random.iter().zip(ways).filter_map(|(x, way)| Some(x.times(&self.factors(way?))));
        let generators = Vec::from_iter(fixing.chain([random[0].identity()]).take(GENERATORS - 1));
        Source::rough(&Traced::generators(&generators), rng)
    }
}
