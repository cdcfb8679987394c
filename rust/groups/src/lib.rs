//! The structure of a group, and the algorithms that work inside one.
//! Each module uses only those that are declared before it.

use hugegrp_arith::{field, linear, module, perm, runtime, store};
use hugegrp_chains::{action, chain, orbit};

pub mod factor;

pub mod tree;

pub mod structure;

pub mod group;

pub mod conjugacy;

pub mod subgroups;

pub mod classification;

pub mod ring;

#[cfg(test)]
mod tests;
