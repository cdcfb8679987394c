//! Signatures of points, and the removal of duplicates among them in bulk.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::cells::{CELLS, Loaded, Pad, Record, Slots, groups};
use crate::orbit::fingerprint::fingerprint;
use crate::runtime;
use crate::runtime::disk::{Dealer, Dealt, Lanes};

/// 128 bits for a point, which are the point itself, scrambled, if it is that short.
#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Signature([u32; 4]);

impl Signature {
    pub fn all(points: &[u64], width: usize, seed: u64) -> Vec<Self> {
        let mix = |word: u64, key: u64| {
            let product = u128::from(word ^ key) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        };
        // The rounds of a Feistel network can be undone.
        let scramble = |a: u64, b: u64| {
            let a = a ^ mix(b, seed);
            let b = b ^ mix(a, seed.rotate_left(21));
            bytemuck::cast([a ^ mix(b, seed.rotate_left(42)), b])
        };
        match width {
            1 => points.iter().map(|&word| scramble(word, 0)).collect(),
            2 => points.as_chunks().0.iter().map(|&[a, b]| scramble(a, b)).collect(),
            4 => points
                .as_chunks::<4>()
                .0
                .iter()
                .map(|point| bytemuck::cast(fingerprint(point, seed)))
                .collect(),
            _ => points.chunks_exact(width).map(|point| bytemuck::cast(fingerprint(point, seed))).collect(),
        }
    }
}

impl Record for Signature {
    #[inline(always)]
    fn hash(&self) -> u64 {
        u64::from(self.0[0]) | u64::from(self.0[1]) << 32
    }
}

/// The image of a point under a label. Its edge counts from the first of its run.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Image {
    pub signature: Signature,
    pub edge: u32,
}

/// The edge of an image that is not new.
const REPEATED: u32 = u32::MAX;

impl Record for Image {
    #[inline(always)]
    fn hash(&self) -> u64 {
        self.signature.hash()
    }
}

#[derive(Default)]
struct SievePads {
    images: Pad<Image>,
    known: [Pad<Signature>; 2],
    new: Pad<Signature>,
    slots: Slots,
}

/// The signatures among `images` that are not `known`. The first edge to each goes to `mark(run, edge)`.
pub fn sieve(
    lanes: &Lanes,
    images: &Dealt<Image>,
    known: &[Dealt<Signature>; 2],
    mark: impl Fn(usize, u32) + Sync,
) -> Dealt<Signature> {
    let bytes = |cells: &Range<usize>| {
        36 * images.count(cells) + 16 * (known[0].count(cells) + known[1].count(cells))
    };
    let (groups, dealer) =
        (groups(lanes, bytes), Dealer::new(&lanes.directory, 16 * images.count(&(0..CELLS))));
    let runs = lanes.run(groups.len(), SievePads::default, |pads, group| {
        let (cells, [older, newer]) = (&groups[group], &mut pads.known);
        let mut images = Loaded::new(images, cells, &mut pads.images);
        let known = [Loaded::new(&known[0], cells, older), Loaded::new(&known[1], cells, newer)];
        let (new, mut starts, mut count) = (pads.new.room(images.records.len() + 1), vec![0; CELLS + 1], 0);
        for cell in cells.clone() {
            runtime::checkpoint();
            for image in strike_out(&mut images, &known, cell, &mut pads.slots)
                .into_iter()
                .flat_map(|piece| &images.records[piece])
            {
                new[count] = image.signature;
                count += usize::from(image.edge != REPEATED);
            }
            starts[cell + 1] = count as u32;
        }
        starts[cells.end..].fill(count as u32);
        // The edges of a run lie close together.
        for (run, piece) in &images.runs {
            images.records[piece.clone()]
                .iter()
                .filter(|image| image.edge != REPEATED)
                .for_each(|image| mark(*run, image.edge));
        }
        dealer.write(new, starts)
    });
    dealer.finish(runs)
}

/// Marks the images in `cell` that repeat a known point or an earlier edge. Returns where they all are.
fn strike_out(
    images: &mut Loaded<Image>,
    known: &[Loaded<Signature>],
    cell: usize,
    slots: &mut Slots,
) -> Vec<Range<usize>> {
    let pieces = images.pieces(cell);
    let images = &mut *images.records;
    slots.clear_for(&pieces);
    for piece in &pieces {
        for index in piece.clone() {
            let image = images[index];
            match slots.find(image.hash(), |other| images[other].signature == image.signature) {
                (_, Some(rival)) if rival < piece.start || images[rival].edge < image.edge => {
                    images[index].edge = REPEATED
                }
                (slot, rival) => {
                    rival.inspect(|&rival| images[rival].edge = REPEATED);
                    slots.set(slot, image.hash(), index);
                }
            }
        }
    }
    for known in known {
        for signature in known.pieces(cell).into_iter().flat_map(|piece| &known.records[piece]) {
            if let (_, Some(index)) =
                slots.find(signature.hash(), |other| images[other].signature == *signature)
            {
                images[index].edge = REPEATED;
            }
        }
    }
    pieces
}
