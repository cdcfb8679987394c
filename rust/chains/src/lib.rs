//! Actions of matrices and permutations, their orbits, and stabilizer chains.
//! Each module uses only those that are declared before it.

use hugegrp_arith::{field, linear, module, perm, runtime, store};

pub mod action;

pub mod orbit;

pub mod chain;

#[cfg(test)]
mod examples;
