//! Running a job for a caller, and the status that tells it why one failed.

use std::ffi::c_int;
use std::panic;
use std::sync::Once;

use hugegrp_arith::runtime::{self, Error, Host, Result};

use crate::heap;
use crate::options::Options;

pub struct Failure {
    /// As in the header.
    pub status: c_int,
    pub message: String,
}

impl Failure {
    pub fn new(error: &Error) -> Self {
        let status = match error {
            Error::Input(_) => 1,
            Error::Interrupted => 2,
            Error::TimeLimit { .. } => 3,
            Error::Memory { .. } => 4,
            Error::OutOfReach(_) => 5,
            Error::Internal(_) => 6,
            Error::File { .. } => 7,
        };
        Self { status, message: error.to_string() }
    }
}

/// A host that also counts the heap.
struct HeapCountingHost<H>(H);

impl<H: Host> Host for HeapCountingHost<H> {
    fn interrupted(&self) -> bool {
        self.0.interrupted()
    }

    fn progress(&self, progress: &runtime::Progress) {
        self.0.progress(progress);
    }

    fn wants_notes(&self) -> bool {
        self.0.wants_notes()
    }

    fn note(&self, line: &str) {
        self.0.note(line);
    }

    fn heap_bytes(&self) -> usize {
        heap::allocated()
    }
}

/// Runs `work` as a job.
pub fn job<T>(
    mut options: Options,
    host: impl Host + 'static,
    work: impl FnOnce(&mut Options) -> Result<T>,
) -> std::result::Result<T, Failure> {
    // The caller gets the message of a panic as an error, so it need not be printed too.
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        if std::env::var_os("RUST_BACKTRACE").is_none() {
            panic::set_hook(Box::new(|_| {}));
        }
    });
    runtime::run(options.settings.clone(), HeapCountingHost(host), || work(&mut options)).map_err(|error| {
        runtime::release_free_memory();
        let mut failure = Failure::new(&error);
        // Only a refusal that names a limit on memory says "allows".
        if options.settings.directory.is_none()
            && failure.message.contains(" allows")
            && ["an orbit of", "a permutation needs"].iter().any(|what| failure.message.contains(what))
        {
            failure.message += "; the option directory lets it use the disk";
        }
        failure
    })
}
