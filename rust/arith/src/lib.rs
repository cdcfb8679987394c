//! Jobs and their limits, finite fields, matrices, modules, permutations, and the files that hold them.
//! Each module uses only those that are declared before it.

pub mod runtime;

pub mod field;

pub mod linear;

pub mod module;

pub mod perm;

pub mod store;
