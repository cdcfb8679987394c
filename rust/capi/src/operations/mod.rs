//! The operations of `hugegrp_call`, by topic. doc/architecture.md lists them.

mod chains;
mod classification;
mod conjugacy;
mod files;
mod launcher;
mod matrices;
mod orbits;
mod permutations;
mod rings;
mod subgroups;
mod trees;

use hugegrp_arith::linear::Matrix;
use hugegrp_arith::perm::Word;
use hugegrp_arith::runtime::{Error, Result};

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
    chains::call::<Matrix>,
    chains::call::<Word>,
    trees::call,
    conjugacy::call::<Matrix>,
    conjugacy::call::<Word>,
    orbits::call::<Matrix>,
    orbits::call::<Word>,
    subgroups::call::<Matrix>,
    subgroups::call::<Word>,
    classification::on_domains,
    classification::call::<Matrix>,
    classification::call::<Word>,
    rings::call,
];

/// Runs an operation within the current job.
pub fn call(operation: &str, arguments: &[Value], options: &mut Options) -> Result<Value> {
    let answer = TOPICS.iter().find_map(|topic| topic(operation, arguments, options).transpose());
    answer.unwrap_or_else(|| {
        Err(Error::Input(format!("there is no operation {operation} with such arguments")))
    })
}
