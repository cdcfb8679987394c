//! Why a computation gave no answer.

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub type Result<T> = std::result::Result<T, Error>;

/// Why a computation gave no answer. Besides being returned, an error can end the job by unwinding to
/// [`run`](super::run). So any long computation may be interrupted, or run out of time or memory.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// An argument is not valid. Readers use it for a malformed file too, until `store::load` makes it an [`Error::File`].
    #[error("{0}")]
    Input(String),
    #[error("interrupted")]
    Interrupted,
    /// `during` is empty, or a clause that says how far the job had come.
    #[error("the time limit of {seconds} s has passed{during}")]
    TimeLimit { seconds: f64, during: String },
    /// Made by [`shortage`](super::shortage). `needed` includes what the job already holds.
    #[error("{what} needs {}", limit.against(*needed, *allowed))]
    Memory { what: String, needed: Bytes, allowed: Bytes, limit: Limit },
    /// The question is valid, but too large for the methods at hand.
    #[error("{0}")]
    OutOfReach(String),
    /// A file or directory cannot be used, has no room, or is malformed.
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
    /// A fault of this program, such as a panic.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

impl Error {
    pub fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    pub fn file(path: &Path, cause: impl Into<String>) -> Self {
        Self::File { path: path.into(), cause: cause.into() }
    }

    /// An [`Error::File`] that says which `attempt` has failed, and the system's reason.
    pub fn io(path: &Path, attempt: &str, error: &io::Error) -> Self {
        Self::file(path, format!("{attempt}: {}", Self::reason(error)))
    }

    /// The system's reason, without its number or a temporary name.
    pub fn reason(error: &io::Error) -> String {
        error.to_string().split(" (os error").next().unwrap_or_default().into()
    }
}

/// What stops a job from taking more memory.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Limit {
    Option,
    Machine,
    Cgroup,
    UlimitV,
    UlimitD,
    /// The system refused an allocation within the known limits, as under strict overcommit.
    Unknown,
}

impl Limit {
    /// Names the limit only if it is exceeded, and never sets a figure against itself.
    fn against(self, needed: Bytes, allowed: Bytes) -> String {
        let name = match self {
            Self::Option => "the option memory",
            Self::Machine => "the machine's free memory",
            Self::Cgroup => "the memory limit of the cgroup (the batch job or container)",
            Self::UlimitV => "the limit on address space (ulimit -v)",
            Self::UlimitD => "the limit on data (ulimit -d)",
            Self::Unknown => {
                return format!(
                    "{needed} of memory, which the system refuses; a lower option memory makes the job plan with less"
                );
            }
        };
        if needed.0 <= allowed.0 {
            format!("{needed} of memory")
        } else if needed.to_string() == allowed.to_string() {
            format!("more than the {allowed} of memory that {name} allows")
        } else {
            format!("{needed} of memory, but {name} allows only {allowed}")
        }
    }
}

/// An amount of memory or disk, printed in binary units.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bytes(pub f64);

impl fmt::Display for Bytes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const UNITS: [&str; 6] = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"];
        let power = (self.0.max(1.0).log2() as usize / 10).min(UNITS.len() - 1);
        let decimals = usize::from(power > 0);
        write!(out, "{:.decimals$} {}", self.0 / 1024f64.powi(power as i32), UNITS[power])
    }
}

/// An estimated number, printed with no more digits than it deserves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Count(pub f64);

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 < 1e5 {
            return write!(out, "{:.0}", self.0);
        }
        write!(out, "{}", format!("{:.1e}", self.0).replace('e', "*10^"))
    }
}
