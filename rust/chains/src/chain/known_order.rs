//! What is known of a group's order before its chain is built.

use num_bigint::BigUint;

use crate::runtime::{self, Certainty, Error};

/// What is known of the order of a group before its chain is built.
#[derive(Clone, Default)]
pub enum KnownOrder {
    #[default]
    Unknown,
    /// The caller vouches for it: reaching it is a proof, and a contradiction is an error.
    Given(BigUint),
    /// An earlier answer. Reaching it saves the test; a chain that ends below or above is tested.
    AtMost(BigUint, Certainty),
}

impl KnownOrder {
    pub fn given(order: Option<BigUint>) -> Self {
        order.map_or(Self::Unknown, Self::Given)
    }

    pub fn value(&self) -> Option<&BigUint> {
        match self {
            Self::Unknown => None,
            Self::Given(order) | Self::AtMost(order, _) => Some(order),
        }
    }
}

/// The [`Error::Input`] that refuses a `given` order, for a group of which `fact` holds.
/// That is a final answer, so this also runs the job's sequel.
pub fn contradiction(given: &BigUint, fact: &str) -> Error {
    runtime::run_sequel();
    Error::Input(format!("the size is given as {given}, but the group {fact}"))
}
