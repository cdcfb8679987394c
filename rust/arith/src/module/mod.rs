//! Modules of matrix groups: submodules, sections and homomorphisms.
//!
//! The work is done over the prime field. A submodule over GF(p^k) is one that the scalars keep too,
//! and its reduced echelon basis over GF(p) is that over GF(p^k), blown up.

mod homomorphisms;
mod meataxe;
mod section;

pub use homomorphisms::homomorphisms;
pub use meataxe::{Irreducible, Verdict, examine};
pub use section::{Section, composition_factors, minimal_submodule};

use crate::linear::Matrix;

/// `generators`, and a scalar if the algebra over the prime field needs one. There must be a generator.
pub fn with_scalars(generators: &[Matrix]) -> Vec<Matrix> {
    generators.iter().cloned().chain(generators[0].generating_scalar()).collect()
}

#[cfg(test)]
mod tests;
