//! Writing a file under a temporary name, so that the old one survives every failure.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::partial::Partial;
use crate::runtime::{self, Error, Result, disk};

/// Large enough that the cost of a system call vanishes, also on a network file system.
const BUFFER: usize = 1 << 20;
/// Syncing now and then keeps the last sync, which nothing can interrupt, to about a second.
const SYNC_INTERVAL: u64 = 128 << 20;

/// A buffered file. A failure ends the job.
pub struct Output<'a> {
    path: &'a Path,
    file: &'a File,
    buffer: Vec<u8>,
    written: u64,
}

impl Output<'_> {
    fn check(&self, outcome: io::Result<()>) {
        outcome.unwrap_or_else(|error| runtime::abandon(failure(self.path)(error)));
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() >= BUFFER {
            self.flush();
        }
    }

    fn flush(&mut self) {
        runtime::progress("writing a file", self.written, None);
        let (before, mut file) = (self.written, self.file);
        self.written += self.buffer.len() as u64;
        self.check(disk::check_size_limit(self.written).and_then(|()| file.write_all(&self.buffer)));
        self.buffer.clear();
        if before / SYNC_INTERVAL < self.written / SYNC_INTERVAL {
            self.check(file.sync_data());
        }
    }

    pub fn rewrite_start(&mut self, bytes: &[u8]) {
        self.flush();
        self.check(self.file.write_all_at(bytes, 0));
    }
}

fn failure(path: &Path) -> impl Fn(io::Error) -> Error + Copy {
    move |error| Error::io(path, "cannot write it", &error)
}

/// The file that `path` leads to, and a temporary one beside it with its permissions.
fn begin(path: &Path) -> Result<(PathBuf, NamedTempFile)> {
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(failure(path))?;
    let old = fs::metadata(&target).ok();
    match &old {
        Some(old) if old.is_dir() => return Err(Error::file(path, "it is a directory")),
        Some(old) if !old.is_file() => return Err(Error::file(path, "it is not a regular file")),
        Some(old) if old.permissions().readonly() => return Err(Error::file(path, "it is read-only")),
        _ => {}
    }
    let partial = Partial::new(target.parent().unwrap_or(&target)).map_err(failure(path))?.into_file();
    old.map_or(Ok(()), |old| partial.as_file().set_permissions(old.permissions())).ok();
    Ok((target, partial))
}

/// Fails with [`Error::File`] if `path` exists and is read-only or no regular file, or if no file can be made beside it.
/// A long job can thus fail before it begins.
pub fn check_writable(path: &Path) -> Result<()> {
    begin(path).map(|_| ())
}

/// Writes, syncs and renames.
pub fn replace(path: &Path, write: impl FnOnce(&mut Output) -> Result<()>) -> Result<()> {
    let ((target, partial), failed) = (begin(path)?, failure(path));
    let mut output = Output { path, file: partial.as_file(), buffer: Vec::new(), written: 0 };
    write(&mut output)?;
    output.flush();
    partial.as_file().sync_all().map_err(failed)?;
    runtime::checkpoint();
    partial.persist(&target).map_err(|error| failed(error.error))?;
    // Some file systems cannot sync a folder, and the file is whole either way.
    File::open(target.parent().unwrap_or(&target)).and_then(|folder| folder.sync_all()).ok();
    Ok(())
}
