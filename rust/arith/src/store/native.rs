//! The frame of the native format: a versioned header, and a body in checksummed pieces.

use num_bigint::BigUint;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::input::Input;
use super::output::Output;
use crate::runtime::{Error, Result};

/// The first byte is not ASCII, so that no text begins so.
pub(super) const MAGIC: [u8; 8] = *b"\x89HugeGrp";
const VERSION: u32 = 1;
/// The magic, the version, the content, the length and a checksum.
const HEADER: usize = 32;
/// Part of the format. A piece stays in the cache between its checksum and its use.
const PIECE: usize = 1 << 20;

/// What a native file holds. The numbers are part of the format.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Content {
    Object = 1,
    MatrixOrbit = 2,
    PermutationOrbit = 3,
    MatrixChain = 4,
    PermutationChain = 5,
    Checkpoint = 6,
    Tree = 7,
    /// A caller's note, and then perhaps another content.
    Annotated = 8,
}

const CONTENTS: [Content; 8] = [
    Content::Object,
    Content::MatrixOrbit,
    Content::PermutationOrbit,
    Content::MatrixChain,
    Content::PermutationChain,
    Content::Checkpoint,
    Content::Tree,
    Content::Annotated,
];

impl Content {
    /// The content with this number. Fails with [`damaged`] if there is none.
    pub fn numbered(number: u64) -> Result<Self> {
        CONTENTS
            .into_iter()
            .find(|&known| known as u64 == number)
            .ok_or_else(|| damaged("its content is of no known kind"))
    }
}

/// The [`Error::Input`] for a corrupt file, such as one that passes its checksums and still makes no sense.
pub fn damaged(what: &str) -> Error {
    Error::Input(format!("the file is corrupt: {what}"))
}

fn header(content: u32, len: u64) -> Vec<u8> {
    let fields = [&MAGIC[..], &VERSION.to_le_bytes(), &content.to_le_bytes(), &len.to_le_bytes()].concat();
    [&fields[..], &xxh3_64(&fields).to_le_bytes()].concat()
}

/// Writes the body of a native file, for [`Reader`] to read in the same order. A failed write ends the job.
pub struct Writer<'a, 'file> {
    output: &'a mut Output<'file>,
    piece: Vec<u8>,
    /// That of the last piece, which seeds the next.
    checksum: u64,
    len: u64,
}

impl<'a, 'file> Writer<'a, 'file> {
    pub(super) fn new(output: &'a mut Output<'file>) -> Self {
        output.write(&[0; HEADER]);
        Self { output, piece: Vec::new(), checksum: 0, len: 0 }
    }

    /// Writes `bytes` without their length, which the reader must know.
    pub fn bytes(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let (now, later) = bytes.split_at(bytes.len().min(PIECE - self.piece.len()));
            self.piece.extend_from_slice(now);
            if self.piece.len() == PIECE {
                self.end_piece();
            }
            bytes = later;
        }
    }

    fn end_piece(&mut self) {
        self.checksum = xxh3_64_with_seed(&self.piece, self.checksum);
        self.output.write(&self.piece);
        self.output.write(&self.checksum.to_le_bytes());
        self.len += self.piece.len() as u64;
        self.piece.clear();
    }

    pub fn number(&mut self, number: u64) {
        self.bytes(&number.to_le_bytes());
    }

    pub fn flag(&mut self, flag: bool) {
        self.number(flag.into());
    }

    pub fn big(&mut self, number: &BigUint) {
        self.list(&number.to_u64_digits(), |writer, &limb| writer.number(limb));
    }

    /// Writes the count, and then each item with `write`. [`Reader::list`] needs at least eight bytes for each.
    pub fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.number(items.len() as u64);
        items.iter().for_each(|item| write(self, item));
    }

    pub(super) fn finish(mut self, content: Content) {
        if !self.piece.is_empty() {
            self.end_piece();
        }
        self.output.rewrite_start(&header(content as u32, self.len));
    }
}

/// Reads the body of a native file, and hands out no byte before the checksum of its piece has agreed.
/// Its methods fail with [`Error::Input`] if the file is truncated or corrupt.
pub struct Reader {
    input: Input,
    piece: Vec<u8>,
    taken: usize,
    checksum: u64,
    /// The bytes of the body beyond this piece.
    later: u64,
}

impl Reader {
    pub(super) fn new(mut input: Input) -> Result<(Content, Self)> {
        let found: [u8; HEADER] = input.array()?;
        let field = |at: usize, len: usize| {
            found[at..at + len].iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
        };
        let (version, content, len) = (field(8, 4), field(12, 4) as u32, field(16, 8));
        if version > VERSION.into() {
            return Err(Error::Input(format!(
                "the file has format version {version}, and this HugeGrp knows only up to {VERSION}: \
                 it needs a newer release, or is corrupt"
            )));
        }
        if header(content, len) != found {
            return Err(damaged("the checksum of its header is wrong"));
        }
        input.expect(HEADER as f64 + len as f64 + 8.0 * len.div_ceil(PIECE as u64) as f64)?;
        let reader = Self { input, piece: Vec::new(), taken: 0, checksum: 0, later: len };
        Ok((Content::numbered(content.into())?, reader))
    }

    /// Refuses a claim of more `bytes` than are left, before anything is allocated.
    pub fn expect(&self, bytes: f64) -> Result<()> {
        let left = self.later + (self.piece.len() - self.taken) as u64;
        if bytes <= left as f64 { Ok(()) } else { Err(damaged("a part of it promises more than there is")) }
    }

    pub fn bytes(&mut self, mut bytes: &mut [u8]) -> Result<()> {
        self.expect(bytes.len() as f64)?;
        while !bytes.is_empty() {
            if self.taken == self.piece.len() {
                self.next_piece()?;
            }
            let (now, later) = bytes.split_at_mut(bytes.len().min(self.piece.len() - self.taken));
            now.copy_from_slice(&self.piece[self.taken..][..now.len()]);
            (self.taken, bytes) = (self.taken + now.len(), later);
        }
        Ok(())
    }

    fn next_piece(&mut self) -> Result<()> {
        self.piece.resize(self.later.min(PIECE as u64) as usize, 0);
        self.input.read(&mut self.piece)?;
        (self.taken, self.later) = (0, self.later - self.piece.len() as u64);
        self.checksum = xxh3_64_with_seed(&self.piece, self.checksum);
        if self.input.array()? == self.checksum.to_le_bytes() {
            Ok(())
        } else {
            Err(damaged("a checksum is wrong"))
        }
    }

    pub fn number(&mut self) -> Result<u64> {
        let mut bytes = [0; 8];
        self.bytes(&mut bytes).map(|()| u64::from_le_bytes(bytes))
    }

    /// The next number. Fails with [`damaged`] unless it is below `limit`.
    pub fn below(&mut self, limit: usize) -> Result<usize> {
        Some(self.number()? as usize)
            .filter(|&number| number < limit)
            .ok_or_else(|| damaged("a number is out of range"))
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.below(2)? == 1)
    }

    pub fn big(&mut self) -> Result<BigUint> {
        Ok(BigUint::from_bytes_le(&self.list(|reader| reader.number().map(u64::to_le_bytes))?.concat()))
    }

    /// Reads a count, and then as many items with `read`. Each item must take at least eight bytes of the file.
    pub fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = self.number()?;
        self.expect(8.0 * count as f64)?;
        (0..count).map(|_| read(self)).collect()
    }

    /// Checks the rest without using it.
    pub fn skip_rest(&mut self) -> Result<()> {
        while self.later > 0 {
            self.next_piece()?;
        }
        self.input.finish()
    }

    /// Fails with [`Error::Input`] unless the whole file has been read.
    pub fn finish(&mut self) -> Result<()> {
        if self.expect(1.0).is_ok() {
            Err(damaged("it goes on after its content"))
        } else {
            self.input.finish()
        }
    }
}
