//! The operations of `hugegrp_call`, by topic. doc/architecture.md lists them.

mod chains;
mod conjugacy;
mod files;
mod launcher;
mod matrices;
mod orbits;
mod permutations;

use hugegrp_core::action::{MatrixAction, PermAction};
use hugegrp_core::runtime::{Error, Result};

pub use conjugacy::spare_confidence;

use crate::Value;
use crate::options::Options;

/// A topic answers `None` to a call that is not its own.
type Answer = Result<Option<Value>>;
type Topic = fn(&str, &[Value], &mut Options) -> Answer;

const TOPICS: &[Topic] = &[
    matrices::call,
    permutations::call,
    files::call,
    launcher::call,
    chains::call::<MatrixAction>,
    chains::call::<PermAction>,
    conjugacy::call::<MatrixAction>,
    conjugacy::call::<PermAction>,
    orbits::call::<MatrixAction>,
    orbits::call::<PermAction>,
];

/// Runs an operation within the current job.
pub fn call(operation: &str, arguments: &[Value], options: &mut Options) -> Result<Value> {
    let answer = TOPICS.iter().find_map(|topic| topic(operation, arguments, options).transpose());
    answer.unwrap_or_else(|| {
        Err(Error::Input(format!("there is no operation {operation} with such arguments")))
    })
}
