//! Writing a file under a temporary name, so that the old one survives every failure.

use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::runtime::{self, Error, Result, disk};

const PREFIX: &str = ".hugegrp-";
const SUFFIX: &str = ".partial";
const BUFFER: usize = 1 << 20;
/// Syncing now and then keeps the last sync, which nothing can interrupt, short.
const SYNC_INTERVAL: u64 = 128 << 20;

/// A temporary file that is locked while its process lives. The next one in the same folder
/// removes those that are not, and their companions.
pub struct Partial {
    file: NamedTempFile,
    companions: Vec<tempfile::TempPath>,
}

impl Partial {
    pub fn new(folder: &Path) -> io::Result<Self> {
        remove_abandoned(folder);
        loop {
            let mut builder = tempfile::Builder::new();
            let file = builder
                .prefix(PREFIX)
                .suffix(SUFFIX)
                .permissions(Permissions::from_mode(0o666))
                .tempfile_in(folder)?;
            // Where there are no locks, nothing counts as abandoned either.
            file.as_file().lock().ok();
            // Another process may have cleared the folder just before the lock.
            if file.as_file().metadata()?.nlink() > 0 {
                return Ok(Self { file, companions: Vec::new() });
            }
        }
    }

    /// A name for another file that goes when this one does.
    pub fn companion(&mut self) -> io::Result<PathBuf> {
        let mut path = self.file.path().as_os_str().to_owned();
        path.push(format!(".{}", self.companions.len()));
        self.companions.push(tempfile::TempPath::try_from_path(&path)?);
        Ok(path.into())
    }
}

fn remove_abandoned(folder: &Path) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
    let names: Vec<String> = files
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|name| name.starts_with(PREFIX))
        .collect();
    for partial in names.iter().filter(|name| name.ends_with(SUFFIX)) {
        if let Some(_lock) =
            File::options().write(true).open(folder.join(partial)).ok().filter(|file| file.try_lock().is_ok())
        {
            for name in
                names.iter().filter(|&name| name.starts_with(partial) && name != partial).chain([partial])
            {
                fs::remove_file(folder.join(name)).ok();
            }
        }
    }
}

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
    let partial = Partial::new(target.parent().unwrap_or(&target)).map_err(failure(path))?.file;
    old.map_or(Ok(()), |old| partial.as_file().set_permissions(old.permissions())).ok();
    Ok((target, partial))
}

/// Lets a long job fail before it begins.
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
