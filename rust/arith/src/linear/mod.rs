//! Matrices and subspaces over finite fields. Vectors are rows, and matrices act from the right.
#![allow(clippy::needless_range_loop, reason = "one index names a lane of several arrays")]

mod basis;
mod echelon;
mod eigen;
mod entries;
mod extension;
mod karatsuba;
mod kernel;
mod matrix;
mod parts;
mod root;
mod strassen;
mod subspace;

pub use basis::Basis;
pub use echelon::echelonize_each;
pub use matrix::Matrix;
pub use subspace::Subspace;
