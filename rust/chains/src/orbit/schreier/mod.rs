//! Schreier trees: the ways from the root of an orbit to its points.

pub(super) mod depth_tree;
pub(super) mod frontier;
pub(super) mod spanning;
pub(super) mod tree;
