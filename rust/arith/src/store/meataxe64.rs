//! The binary files of Parker's meataxe64, after its paper "File Formats" (2017): blocks of 64 bytes,
//! of which the first is a header and the last a checksum.

use super::Object;
use super::input::Input;
use super::native::damaged;
use super::rows::{Packing, Shape};
use crate::field::Field;
use crate::perm::Draft;
use crate::runtime::{Error, Result};

// The format fixes all these numbers.
const BLOCK: usize = 64;
pub const MAGIC: [u8; 8] = 1u64.to_le_bytes();
/// The types of file.
const MATRIX: u64 = 1;
const MAP: u64 = 3;
/// The first byte of a block: 63 plain bytes; 31 pairs of a count of zeros and a byte; the checksum.
const PLAIN: u8 = 10;
const RUNS: u8 = 11;
const END: u8 = 20;
/// What stands for the header's checksum while that is computed.
const BLANK: u8 = 0x5a;
/// A block of runs holds up to 31 * 256 bytes.
const BEST_COMPRESSION: f64 = 124.0;

type RawBlock = [u8; BLOCK];

fn words(block: &RawBlock) -> [u64; 8] {
    std::array::from_fn(|i| u64::from_le_bytes(block.as_chunks().0[i]))
}

/// Four lanes of two words, which take the words of the file in turn.
struct Checksum([(u64, u64); 4]);

impl Checksum {
    fn new() -> Self {
        Self([(0x1234_1234_1234_1234, 0x0123_4567_89ab_cdef); 4])
    }

    fn add(&mut self, block: &RawBlock) {
        for (i, word) in words(block).into_iter().enumerate() {
            let (p, q) = self.0[i % 4];
            let q = q.wrapping_add(0x3141_5926_5358_9793).wrapping_add(word.rotate_right(21));
            let p = (p ^ word).wrapping_add(q);
            let q = q.wrapping_add(p.rotate_left(27));
            self.0[i % 4] = (p ^ q, q);
        }
    }

    fn value(&self) -> [u64; 2] {
        let [a, b, c, d] = self.0;
        [[(5, a.0), (11, c.0), (19, b.1), (29, d.1)], [(7, b.0), (13, d.0), (17, a.1), (23, c.1)]].map(
            |terms| {
                terms
                    .into_iter()
                    .fold(0u64, |sum, (weight, word)| sum.wrapping_add(word.wrapping_mul(weight)))
            },
        )
    }
}

/// The bytes that the blocks after the header stand for.
struct Unpacker {
    input: Input,
    checksum: Checksum,
    unpacked: Vec<u8>,
    taken: usize,
}

impl Unpacker {
    fn read(&mut self, mut bytes: &mut [u8]) -> Result<()> {
        while !bytes.is_empty() {
            if self.taken == self.unpacked.len() {
                self.next_block()?;
            }
            let (now, later) = bytes.split_at_mut(bytes.len().min(self.unpacked.len() - self.taken));
            now.copy_from_slice(&self.unpacked[self.taken..][..now.len()]);
            (self.taken, bytes) = (self.taken + now.len(), later);
        }
        Ok(())
    }

    fn next_block(&mut self) -> Result<()> {
        let block: RawBlock = self.input.array()?;
        self.checksum.add(&block);
        self.unpacked.clear();
        self.taken = 0;
        match block[0] {
            PLAIN => self.unpacked.extend_from_slice(&block[1..]),
            RUNS => {
                for &[zeros, byte] in block[2..].as_chunks().0 {
                    self.unpacked.resize(self.unpacked.len() + usize::from(zeros), 0);
                    self.unpacked.push(byte);
                }
            }
            _ => return Err(damaged("a block is of no known kind, or out of place")),
        }
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        let ([first, second], found) = (self.checksum.value(), words(&self.input.array()?));
        if found != [END.into(), first, second, 0, 0, 0, 0, 0] {
            return Err(damaged("its checksum is wrong"));
        }
        self.input.finish()
    }
}

pub fn read(mut input: Input) -> Result<Object> {
    let header: RawBlock = input.array()?;
    let [_, kind, order, rows, columns, _, first, second] = words(&header);
    let (mut blanked, mut checksum) = (header, Checksum::new());
    blanked[BLOCK - 16..].fill(BLANK);
    checksum.add(&blanked);
    if checksum.value() != [first, second] {
        return Err(damaged("it begins as a meataxe64 file does, but the checksum of its header is wrong"));
    }
    let mut body = Unpacker { input, checksum: Checksum::new(), unpacked: Vec::new(), taken: 0 };
    body.checksum.add(&header);
    let object = match kind {
        MATRIX => {
            let shape = Shape::new(Field::conway(order)?, rows, columns)?;
            body.input.expect(rows as f64 * shape.row_bytes(Packing::MeatAxe64) as f64 / BEST_COMPRESSION)?;
            Object::Matrix(shape.unpack(Packing::MeatAxe64, |bytes| body.read(bytes))?)
        }
        MAP if rows == columns && rows > 0 => {
            body.input.expect(8.0 * rows as f64 / BEST_COMPRESSION)?;
            let draft = Draft::new(rows)?;
            draft.fill(|_, images| {
                body.read(bytemuck::cast_slice_mut(images))?;
                images.iter_mut().for_each(|image| *image = u64::from_le(*image));
                Ok(())
            })?;
            Object::Permutation(draft.checked()?)
        }
        MAP => return Err(Error::Input(format!("a map from {rows} to {columns} points is no permutation"))),
        _ => {
            return Err(Error::Input(format!(
                "it is a meataxe64 file of type {kind}, and only matrices (1) and permutations (3) are read"
            )));
        }
    };
    body.finish().map(|()| object)
}
