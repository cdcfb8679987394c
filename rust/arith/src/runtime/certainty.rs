//! How sure an answer is, or is asked to be.

use std::fmt;

/// Ordered from the least sure to the surest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// Wrong with probability at most `2^-bits`.
    Probable(u32),
    Proven,
}

impl Default for Certainty {
    /// The default of the option `errorBound`.
    fn default() -> Self {
        Self::Probable(40)
    }
}

impl Certainty {
    /// `None` stands for a proof.
    pub fn from_bits(bits: Option<u32>) -> Self {
        bits.map_or(Self::Proven, Self::Probable)
    }

    pub fn bits(self) -> Option<u32> {
        if let Self::Probable(bits) = self { Some(bits) } else { None }
    }

    pub fn is_proven(self) -> bool {
        self == Self::Proven
    }

    /// What each of `steps` steps must reach for all of them together to reach `self`.
    pub fn shared_among(self, steps: u32) -> Self {
        Self::from_bits(self.bits().map(|bits| bits.saturating_add(steps.next_power_of_two().ilog2())))
    }
}

/// As an error bound.
impl fmt::Display for Certainty {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Probable(bits) => write!(out, "2^-{bits}"),
            Self::Proven => write!(out, "0"),
        }
    }
}
