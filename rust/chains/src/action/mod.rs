//! Group elements, and the ways in which they act.
//!
//! Everything above this layer is written once, over [`Element`] and [`Action`].

mod element;
mod matrices;
pub mod on;
mod permutations;
mod point;
mod policy;
mod random;
mod stored;
mod traced;

pub use element::{Element, Factor};
pub use point::{Action, ActionKind, Datum, DatumShape, Members, Point};
pub use policy::Policy;
pub use random::{Source, normal_closure, subproduct};
pub use stored::Storable;
pub use traced::{Lifts, Origin, Powers, Program, Traced};

#[cfg(test)]
mod tests;
