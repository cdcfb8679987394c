//! Scratch files. They have no name, so the system removes them however the process ends, and
//! neither a fork nor a second session can disturb them.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::waiting;
use crate::runtime::{Bytes, Error, Result, abandon, checkpoint};

/// Nearly every disk takes direct I/O whose offsets, lengths and addresses are multiples of this.
/// A file on one that does not goes through the page cache.
const BLOCK: usize = 4096;
/// A slow disk moves this much in a tenth of a second, after which an interrupt is seen.
const LONGEST_TRANSFER: usize = 8 << 20;
/// Each thread keeps a buffer of this size, which fits the cache that it is copied through.
const LONGEST_BOUNCE: usize = 512 << 10;
/// Smaller files may use the page cache, which spares them the latency of the disk.
const SMALLEST_DIRECT: u64 = 32 << 20;
/// What a file counts as, at least, because descriptors are scarce too: some sixty dead files then
/// prompt GAP to collect them.
const LEAST_WEIGHT: u64 = 4 << 20;

static IN_USE: AtomicU64 = AtomicU64::new(0);
static MOST_USED: AtomicU64 = AtomicU64::new(0);

/// The bytes in the scratch files of the whole process.
pub fn bytes_in_use() -> u64 {
    IN_USE.load(Relaxed)
}

/// The largest value that [`bytes_in_use`] has had.
pub fn most_bytes_used() -> u64 {
    MOST_USED.load(Relaxed)
}

/// What the file system of `directory` has free; unlimited if it does not say.
pub fn free_bytes(directory: &Path) -> f64 {
    // A directory that is still to be made will lie in its parent.
    let status = rustix::fs::statvfs(directory)
        .ok()
        .or_else(|| rustix::fs::statvfs(std::path::absolute(directory).ok()?.parent()?).ok());
    let status = status.filter(|status| status.f_blocks > 0);
    status.map_or(f64::INFINITY, |status| status.f_bavail as f64 * status.f_frsize as f64)
}

/// Fails if a file of `bytes` would exceed `ulimit -f`. The system would end a process that wrote one.
pub fn check_size_limit(bytes: u64) -> io::Result<()> {
    let limit = rustix::process::getrlimit(rustix::process::Resource::Fsize).current;
    if limit.is_some_and(|limit| bytes > limit) { Err(rustix::io::Errno::FBIG.into()) } else { Ok(()) }
}

/// Makes `directory`, but not its parents, and checks that it has room for `bytes`.
/// Fails with [`Error::File`] if it cannot be made, is no directory, or has too little room.
pub fn prepare(directory: &Path, bytes: f64) -> Result<()> {
    match fs::create_dir(directory) {
        Err(_) if directory.is_dir() => {}
        Err(_) if directory.exists() => return Err(Error::file(directory, "it is not a directory")),
        outcome => outcome.map_err(|error| Error::io(directory, "cannot make the directory", &error))?,
    }
    let free = free_bytes(directory);
    if free >= bytes {
        return Ok(());
    }
    let (needed, free) = (Bytes(bytes), Bytes(free));
    Err(Error::file(directory, format!("no space left: {needed} is needed, but {free} is free")))
}

/// A nameless file that threads may read and write at once, in different places.
/// Any failure to make, read or write it ends the job with [`Error::File`].
pub struct Scratch {
    file: File,
    directory: Arc<Path>,
    end: AtomicU64,
    is_cached: bool,
    /// Shared during a transfer, so that direct and cached ones never run at once.
    is_direct: RwLock<bool>,
    /// Held while a block is rewritten in part.
    patching: Mutex<()>,
}

impl Scratch {
    /// An empty file that will grow to about `expected` bytes.
    pub fn new(directory: &Arc<Path>, expected: u64) -> Self {
        prepare(directory, 0.0).unwrap_or_else(|error| abandon(error));
        let file = tempfile::tempfile_in(directory).unwrap_or_else(|error| {
            abandon(Error::io(directory, "cannot make a scratch file there", &error))
        });
        let is_cached = expected < SMALLEST_DIRECT;
        let is_direct = RwLock::new(!is_cached && set_direct(&file, true).is_ok());
        IN_USE.fetch_add(LEAST_WEIGHT, Relaxed);
        Self {
            file,
            directory: directory.clone(),
            end: AtomicU64::new(0),
            is_cached,
            is_direct,
            patching: Mutex::new(()),
        }
    }

    /// A file of `bytes` zeros.
    pub fn of_size(directory: &Arc<Path>, bytes: u64) -> Self {
        prepare(directory, bytes as f64).unwrap_or_else(|error| abandon(error));
        let scratch = Self::new(directory, bytes);
        scratch.reserve(bytes);
        scratch
    }

    pub fn directory(&self) -> &Arc<Path> {
        &self.directory
    }

    /// Whether the file is small enough to be left to the page cache.
    pub fn is_cached(&self) -> bool {
        self.is_cached
    }

    /// Adds room for `bytes` and returns its offset.
    pub fn reserve(&self, bytes: u64) -> u64 {
        let bytes = bytes.next_multiple_of(BLOCK as u64);
        MOST_USED.fetch_max(IN_USE.fetch_add(bytes, Relaxed) + bytes, Relaxed);
        let offset = self.end.fetch_add(bytes, Relaxed);
        debug_assert!(offset.is_multiple_of(BLOCK as u64), "no two reservations share a block");
        self.check("write", || check_size_limit(offset + bytes));
        // Writes need no allocation then, and a full disk shows early. If it fails, they will too.
        // Elsewhere the call also sets the length, which would cut off what a later reservation holds.
        #[cfg(target_os = "linux")]
        rustix::fs::fallocate(&self.file, rustix::fs::FallocateFlags::empty(), offset, bytes).ok();
        offset
    }

    fn check(&self, action: &str, transfer: impl FnMut() -> io::Result<()>) {
        checkpoint();
        if let Err(error) = waiting(|| self.direct_or_cached(transfer)) {
            abandon(Error::io(&self.directory, &format!("cannot {action} a scratch file there"), &error));
        }
    }

    /// A file system may accept the flag for direct I/O, and then refuse a transfer or its alignment.
    fn direct_or_cached(&self, mut transfer: impl FnMut() -> io::Result<()>) -> io::Result<()> {
        let is_direct = self.is_direct.read().unwrap_or_else(PoisonError::into_inner);
        match transfer().map_err(|error| (error.kind(), error)) {
            Err((io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported, _)) if *is_direct => {
                drop(is_direct)
            }
            outcome => return outcome.map_err(|(_, error)| error),
        }
        let mut is_direct = self.is_direct.write().unwrap_or_else(PoisonError::into_inner);
        set_direct(&self.file, false)?;
        *is_direct = false;
        transfer()
    }

    /// What lies beyond the end of the file reads as zeros.
    fn read_blocks(&self, mut offset: u64, mut blocks: &mut [u8]) -> io::Result<()> {
        while !blocks.is_empty() {
            match self.file.read_at(blocks, offset) {
                Ok(0) => break,
                Ok(count) => (offset, blocks) = (offset + count as u64, &mut blocks[count..]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        blocks.fill(0);
        Ok(())
    }

    /// Fills `items` from the byte `offset` on. What has never been written reads as zeros.
    pub fn read<T: Pod>(&self, mut offset: u64, items: &mut [T]) {
        let mut rest: &mut [u8] = cast_slice_mut(items);
        if self.is_cached && !rest.is_empty() {
            return self.check("read", || self.read_blocks(offset, rest));
        }
        while !rest.is_empty() {
            let skip = offset as usize % BLOCK;
            let direct = skip == 0 && is_aligned(rest);
            let len = if direct {
                whole_blocks(rest, LONGEST_TRANSFER)
            } else {
                rest.len().min(LONGEST_BOUNCE - skip)
            };
            let (part, later) = rest.split_at_mut(len);
            if direct {
                self.check("read", || self.read_blocks(offset, part));
            } else {
                with_bounce(skip + len, |blocks| {
                    self.check("read", || self.read_blocks(offset - skip as u64, blocks));
                    part.copy_from_slice(&blocks[skip..][..len]);
                });
            }
            (offset, rest) = (offset + len as u64, later);
        }
    }

    /// Writes `items` from the byte `offset` on. Neither has to be aligned.
    pub fn write<T: Pod>(&self, mut offset: u64, items: &[T]) {
        let mut rest: &[u8] = cast_slice(items);
        if self.is_cached {
            return self.check("write", || self.file.write_all_at(rest, offset));
        }
        while !rest.is_empty() {
            let skip = offset as usize % BLOCK;
            let len;
            if skip > 0 || rest.len() < BLOCK {
                len = rest.len().min(BLOCK - skip);
                self.check("write", || self.patch(offset - skip as u64, skip, &rest[..len]));
            } else if is_aligned(rest) {
                len = whole_blocks(rest, LONGEST_TRANSFER);
                self.check("write", || self.file.write_all_at(&rest[..len], offset));
            } else {
                len = whole_blocks(rest, LONGEST_BOUNCE);
                with_bounce(len, |blocks| {
                    blocks.copy_from_slice(&rest[..len]);
                    self.check("write", || self.file.write_all_at(blocks, offset));
                });
            }
            (offset, rest) = (offset + len as u64, &rest[len..]);
        }
    }

    fn patch(&self, offset: u64, skip: usize, bytes: &[u8]) -> io::Result<()> {
        debug_assert!(offset.is_multiple_of(BLOCK as u64) && skip + bytes.len() <= BLOCK);
        let _alone = self.patching.lock().unwrap_or_else(PoisonError::into_inner);
        with_bounce(BLOCK, |block| {
            self.read_blocks(offset, block)?;
            block[skip..][..bytes.len()].copy_from_slice(bytes);
            self.file.write_all_at(block, offset)
        })
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        IN_USE.fetch_sub(LEAST_WEIGHT + *self.end.get_mut(), Relaxed);
    }
}

#[cfg(target_os = "linux")]
fn set_direct(file: &File, direct: bool) -> io::Result<()> {
    use rustix::fs::OFlags;
    Ok(rustix::fs::fcntl_setfl(file, if direct { OFlags::DIRECT } else { OFlags::empty() })?)
}

#[cfg(not(target_os = "linux"))]
fn set_direct(_file: &File, _direct: bool) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

fn is_aligned(bytes: &[u8]) -> bool {
    bytes.len() >= BLOCK && bytes.as_ptr().addr().is_multiple_of(BLOCK)
}

fn whole_blocks(bytes: &[u8], most: usize) -> usize {
    bytes.len().min(most) / BLOCK * BLOCK
}

/// Lends aligned blocks that hold `len` bytes.
fn with_bounce<T>(len: usize, work: impl FnOnce(&mut [u8]) -> T) -> T {
    thread_local! {
        static BOUNCE: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    }
    BOUNCE.with_borrow_mut(|bytes| {
        let len = len.next_multiple_of(BLOCK);
        if bytes.len() < len + BLOCK {
            *bytes = vec![0; len + BLOCK];
        }
        let skip = bytes.as_ptr().align_offset(BLOCK);
        work(&mut bytes[skip..][..len])
    })
}

#[cfg(test)]
mod tests {
    use rand::{Rng as _, RngCore};

    use super::*;
    use crate::runtime::rng;

    #[test]
    fn direct_transfers_work_at_any_offset_and_length() {
        let (rng, folder) = (&mut rng(1), tempfile::tempdir().unwrap());
        let scratch = Scratch::new(&folder.path().into(), SMALLEST_DIRECT);
        let mut mirror = vec![0u8; 3 * LONGEST_BOUNCE];
        for _ in 0..60 {
            let [written, read] = [(); 2].map(|()| {
                let start = rng.random_range(0..mirror.len());
                start..start + (rng.random_range(0..mirror.len() - start) >> rng.random_range(0..12))
            });
            rng.fill_bytes(&mut mirror[written.clone()]);
            scratch.write(written.start as u64, &mirror[written]);
            let mut found = vec![7; read.len()];
            scratch.read(read.start as u64, &mut found);
            assert!(found == mirror[read]);
        }
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }

    #[test]
    fn a_refused_direct_transfer_goes_through_the_cache() {
        let folder = tempfile::tempdir().unwrap();
        let scratch = Scratch::new(&folder.path().into(), SMALLEST_DIRECT);
        scratch.write(0, &[1u8; BLOCK]);
        // To a disk with larger blocks, every transfer looks as this one does here.
        scratch.check("write", || scratch.file.write_all_at(&[2, 3], 1));
        let mut found = [0u8; 4];
        scratch.read(0, &mut found);
        assert_eq!(found, [1, 2, 3, 1]);
    }

    #[test]
    fn reservations_from_several_threads_lose_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let scratch = Scratch::new(&folder.path().into(), 0);
        let append =
            |number: u64| Some(scratch.reserve(8)).inspect(|&offset| scratch.write(offset, &[number]));
        let offsets = std::thread::scope(|scope| {
            let threads = [(); 4].map(|()| scope.spawn(|| (1..=200).filter_map(append).collect::<Vec<_>>()));
            threads.map(|thread| thread.join().unwrap())
        });
        for (&offset, number) in offsets.iter().flat_map(|offsets| offsets.iter().zip(1u64..)) {
            let mut found = [0];
            scratch.read(offset, &mut found);
            assert_eq!(found, [number]);
        }
    }
}
