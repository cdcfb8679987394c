//! A file as a stream of bytes, unpacked if gzip made it.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::runtime::{self, Bytes, Error, Result};

/// It stays in the cache, and is used up often enough for a checkpoint each time.
const BUFFER: usize = 1 << 16;
/// The most that deflate can shrink data by.
const BEST_COMPRESSION: u64 = 1032;

pub struct Input {
    path: PathBuf,
    bytes: BufReader<Box<dyn Read>>,
    /// The length of the contents, or a bound on it if they are compressed.
    most: u64,
    /// The bytes that [`Self::read`] has given.
    read: u64,
}

fn unreadable(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => truncated(),
        _ => Error::Input(format!("cannot read it: {}", Error::reason(&error))),
    }
}

pub const SURPLUS: &str = "the file holds more than its header promises";

pub fn truncated() -> Error {
    Error::input("the file is truncated: it ends before all that its header promises")
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        let cannot_open = |error: io::Error| Error::io(path, "cannot open it", &error);
        // Opening a pipe could wait for ever.
        let status = fs::metadata(path).map_err(cannot_open)?;
        if !status.is_file() {
            return Err(Error::input(if status.is_dir() {
                "it is a directory"
            } else {
                "it is not a regular file"
            }));
        }
        let file = Box::new(File::open(path).map_err(cannot_open)?);
        let mut input = Self {
            path: path.into(),
            bytes: BufReader::with_capacity(BUFFER, file),
            most: status.len(),
            read: 0,
        };
        if input.peek()?.starts_with(&[0x1f, 0x8b]) {
            input = input.decoded(MultiGzDecoder::new);
            input.most = input.most.saturating_mul(BEST_COMPRESSION);
        }
        Ok(input)
    }

    /// The same file from its start.
    pub fn again(&self) -> Result<Self> {
        Self::open(&self.path)
    }

    /// The same binary file from the same place.
    pub fn fork(&self) -> Result<Self> {
        let (mut fork, mut bytes) = (self.again()?, vec![0; BUFFER]);
        while fork.read < self.read {
            fork.read(&mut bytes[..BUFFER.min((self.read - fork.read) as usize)])?;
        }
        Ok(fork)
    }

    /// In UTF-8, if a byte-order mark names another encoding, and without the mark.
    pub fn into_text(self) -> Self {
        self.decoded(|bytes| DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes))
    }

    fn decoded<D: Read + 'static>(self, decoder: impl FnOnce(BufReader<Box<dyn Read>>) -> D) -> Self {
        Self { bytes: BufReader::with_capacity(BUFFER, Box::new(decoder(self.bytes))), ..self }
    }

    /// Refuses a header that promises more `bytes` than there can be, before anything is allocated.
    pub fn expect(&self, bytes: f64) -> Result<()> {
        if bytes <= self.most as f64 {
            return Ok(());
        }
        Err(Error::Input(format!(
            "the file is truncated: its header promises {}, which is more than it holds",
            Bytes(bytes)
        )))
    }

    /// Some of the next bytes; none only at the end.
    #[inline]
    pub fn peek(&mut self) -> Result<&[u8]> {
        if self.bytes.buffer().is_empty() {
            runtime::checkpoint();
            while let Err(error) = self.bytes.fill_buf() {
                if error.kind() != io::ErrorKind::Interrupted {
                    return Err(unreadable(error));
                }
            }
        }
        Ok(self.bytes.buffer())
    }

    #[inline]
    pub fn skip(&mut self, count: usize) {
        self.bytes.consume(count);
    }

    pub fn read(&mut self, bytes: &mut [u8]) -> Result<()> {
        runtime::checkpoint();
        self.read += bytes.len() as u64;
        self.bytes.read_exact(bytes).map_err(unreadable)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.read(&mut bytes).map(|()| bytes)
    }

    /// Reaching the end also makes gzip compare its checksum.
    pub fn finish(&mut self) -> Result<()> {
        if self.peek()?.is_empty() { Ok(()) } else { Err(Error::input(SURPLUS)) }
    }
}
