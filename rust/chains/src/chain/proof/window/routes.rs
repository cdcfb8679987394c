//! The whole way to each point in one word, where a Schreier tree would miss the cache at each step.

use super::stabilizer::{MOST_SUBORBITS, PointStabilizer};
use crate::perm::Table;
use crate::runtime::{self, Buffer, prefetch};

pub const SUBORBIT_BITS: u32 = MOST_SUBORBITS.next_power_of_two().ilog2();
/// Enough look-ups to overlap, and few enough that their lines stay in the cache.
const CHUNK: usize = 1 << 10;

/// A table of the window for each short word, in this many bytes at most, divides the steps of a way.
const STRIDE_BYTES: usize = 48 << 20;
/// The tables of longer words would only crowd the cache.
const MOST_STRIDE_WORDS: usize = 32;

pub struct Routes<'a> {
    subgroup: &'a PointStabilizer,
    step_bits: u32,
    /// Those of the longest words that have tables.
    stride_bits: u32,
    /// The tables of those words on the window one after the other, and likewise of their inverses.
    /// Together they fill huge pages, where each alone would not.
    strides: [Buffer<u32>; 2],
    /// By the code of a word, from its leading one on: where its table begins.
    offsets: Vec<usize>,
    /// From the top: a one, the generators in order, the suborbit. Zero if that does not fit.
    codes: Buffer<u64>,
}

impl<'a> Routes<'a> {
    /// `restrictions` are the generators on a window.
    pub fn new(subgroup: &'a PointStabilizer, restrictions: &[Table]) -> Self {
        let generators = &subgroup.generators;
        let step_bits = generators.len().max(2).next_power_of_two().ilog2();
        let mut codes = Buffer::<u64>::zeroed(generators[0].degree(), "the ways to all points");
        for suborbit in 0..subgroup.rank() {
            let first = subgroup.suborbits.first_point(suborbit);
            codes[first as usize] = 1 << SUBORBIT_BITS | suborbit as u64;
            let mut layer = vec![first];
            for _ in 0..(u64::BITS - 1 - SUBORBIT_BITS) / step_bits {
                let mut next = Vec::new();
                for points in layer.chunks(CHUNK) {
                    runtime::checkpoint();
                    let ways =
                        Vec::from_iter(points.iter().map(|&point| codes[point as usize] >> SUBORBIT_BITS));
                    for (step, generator) in (0..).zip(generators) {
                        let mut images = points.to_vec();
                        generator.apply(&mut images);
                        images.iter().for_each(|&image| prefetch(&codes, image as usize));
                        for (image, way) in images.into_iter().zip(&ways) {
                            if codes[image as usize] == 0 {
                                codes[image as usize] =
                                    (way << step_bits | step) << SUBORBIT_BITS | suborbit as u64;
                                next.push(image);
                            }
                        }
                    }
                }
                layer = next;
            }
        }
        let (count, window) = (restrictions.len(), restrictions[0].degree());
        let most_words =
            (STRIDE_BYTES.min(runtime::memory_left() / 8) / (12 * window)).min(MOST_STRIDE_WORDS);
        let stride_bits = step_bits * most_words.max(1).ilog(count.max(2)).max(1);
        let words = (0..=stride_bits / step_bits).map(|len| count.pow(len)).sum::<usize>();
        let mut strides = [(); 2].map(|()| Buffer::<u32>::zeroed(words * window, "the ways to all points"));
        strides.iter_mut().for_each(|tables| {
            tables[..window].iter_mut().zip(0..).for_each(|(image, point)| *image = point)
        });
        let (mut offsets, mut offset) = (vec![0; 2], 0);
        for code in 2..2usize << stride_bits {
            let is_word = (0..code.ilog2())
                .step_by(step_bits as usize)
                .all(|shift| (code >> shift) % (1 << step_bits) < count);
            let last = restrictions
                .get(code % (1 << step_bits))
                .filter(|_| is_word && code.ilog2().is_multiple_of(step_bits));
            offset += last.map_or(0, |_| window);
            offsets.push(last.map_or(0, |_| offset));
            let (Some(last), [forward, backward]) = (last, &mut strides) else { continue };
            let start = offsets[code >> step_bits];
            forward.copy_within(start..start + window, offset);
            last.apply(&mut forward[offset..offset + window]);
            (0..window).for_each(|point| backward[offset + forward[offset + point] as usize] = point as u32);
        }
        Self { subgroup, step_bits, stride_bits, strides, offsets, codes }
    }

    /// Moves the `i`th of `tuples` on the window along the way to the `i`th of `points`, or `back` along it. Gives
    /// the suborbits of those. The points take turns, so that their look-ups can overlap.
    pub fn follow(&self, points: &[u32], back: bool, tuples: &mut [u32]) -> Vec<u32> {
        let codes = Vec::from_iter(points.iter().map(|&point| self.codes[point as usize]));
        let tables = &self.strides[usize::from(back)][..];
        let apply = |code: usize, tuple: &mut [u32]| {
            let table = &tables[self.offsets[code]..];
            tuple.iter_mut().for_each(|point| *point = table[*point as usize])
        };
        let (width, full) = (tuples.len() / points.len().max(1), 1 << self.stride_bits);
        let rounds = (codes.iter().fold(0, |all, code| all | code) >> SUBORBIT_BITS | 1)
            .ilog2()
            .div_ceil(self.stride_bits);
        for round in 0..rounds {
            let shift = SUBORBIT_BITS + self.stride_bits * if back { round } else { rounds - 1 - round };
            for (code, tuple) in codes.iter().zip(tuples.chunks_exact_mut(width)) {
                // What is left of the way, if that is short; and otherwise its last stride.
                let rest = (code >> shift) as usize;
                apply(rest.min(full | rest & (full - 1)), tuple);
            }
        }
        let suborbit = |(i, &code): (usize, &u64)| {
            if code != 0 {
                return code as u32 % (1 << SUBORBIT_BITS);
            }
            let (suborbit, mut path) = self.subgroup.suborbits.locate(points[i]);
            if back {
                path.reverse();
            }
            path.into_iter().for_each(|generator| {
                apply(1 << self.step_bits | generator, &mut tuples[i * width..][..width])
            });
            suborbit as u32
        };
        codes.iter().enumerate().map(suborbit).collect()
    }
}
