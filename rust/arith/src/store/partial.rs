//! Temporary files that outlive a killed process, and are cleared away by a later one.
//!
//! A file is locked while its process lives. On Lustre, GPFS and NFS a lock may be seen only on the
//! node that took it, so the name of the file says which node that is.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use tempfile::{NamedTempFile, TempPath};
use xxhash_rust::xxh3::xxh3_64;

/// The dot hides the files, and the rest says whose they are.
const PREFIX: &str = ".hugegrp-";
const SUFFIX: &str = ".partial";
/// A file from another node counts as abandoned after 30 days without a write, which is longer than
/// batch queues let a job run.
const FOREIGN_LIFETIME: Duration = Duration::from_secs(30 * 24 * 3600);

/// How the names of this node's files begin. Containers on different nodes may share a host name,
/// but not the identity of the running kernel.
static OWN_PREFIX: LazyLock<String> = LazyLock::new(|| {
    let kernel = fs::read("/proc/sys/kernel/random/boot_id").unwrap_or_default();
    let node = xxh3_64(&[rustix::system::uname().nodename().to_bytes(), &kernel].concat());
    format!("{PREFIX}{node:016x}-")
});

/// A temporary file that is removed when dropped, or by a later process if this one is killed.
pub struct Partial {
    file: NamedTempFile,
    companions: Vec<TempPath>,
}

impl Partial {
    /// Makes a temporary file in `folder`, after removing those that were abandoned there and their companions.
    /// Fails if no file can be made there.
    pub fn new(folder: &Path) -> io::Result<Self> {
        remove_abandoned(folder);
        loop {
            let file = tempfile::Builder::new()
                .prefix(&*OWN_PREFIX)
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
        self.companions.push(TempPath::try_from_path(&path)?);
        Ok(path.into())
    }

    pub(super) fn into_file(self) -> NamedTempFile {
        self.file
    }
}

fn is_stale(path: &Path) -> bool {
    let written = fs::metadata(path).and_then(|status| status.modified());
    written.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > FOREIGN_LIFETIME))
}

fn remove_abandoned(folder: &Path) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
    let names: Vec<String> = files
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|name| name.starts_with(PREFIX))
        .collect();
    for partial in names.iter().filter(|name| name.ends_with(SUFFIX)) {
        let companions = names.iter().filter(|&name| name.starts_with(partial) && name != partial);
        let paths: Vec<_> = companions.chain([partial]).map(|name| folder.join(name)).collect();
        if !partial.starts_with(&*OWN_PREFIX) && !paths.iter().all(|path| is_stale(path)) {
            continue;
        }
        let file = File::options().write(true).open(folder.join(partial));
        if let Some(_lock) = file.ok().filter(|file| file.try_lock().is_ok()) {
            for path in paths {
                fs::remove_file(path).ok();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::SystemTime;

    use super::*;

    #[test]
    fn the_unlocked_files_of_another_node_stay_until_all_are_stale() {
        let folder = tempfile::tempdir().unwrap();
        let files = ["partial", "partial.0"].map(|end| {
            File::create(folder.path().join(format!(".hugegrp-0123456789abcdef-x.{end}"))).unwrap()
        });
        let left = || {
            remove_abandoned(folder.path());
            fs::read_dir(folder.path()).unwrap().count()
        };
        for file in files {
            assert_eq!(left(), 2);
            file.set_modified(SystemTime::now() - 2 * FOREIGN_LIFETIME).unwrap();
        }
        assert_eq!(left(), 0);
    }
}
