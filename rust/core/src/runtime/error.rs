//! Why a computation gave no answer.

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Input(String),
    #[error("interrupted")]
    Interrupted,
    #[error("the time limit of {0} s has passed")]
    TimeLimit(f64),
    #[error("{what} needs {needed} of memory, but {available} is available")]
    Memory { what: String, needed: Bytes, available: Bytes },
    #[error("{0}")]
    OutOfReach(String),
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: String },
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

    pub fn io(path: &Path, attempt: &str, error: &io::Error) -> Self {
        Self::file(path, format!("{attempt}: {}", Self::reason(error)))
    }

    /// The system's reason, without its number or a temporary name.
    pub fn reason(error: &io::Error) -> String {
        error.to_string().split(" (os error").next().unwrap_or_default().into()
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
