//! The kinds of group into which a structure divides its own.

use std::fmt;

use num_bigint::BigUint;

use crate::chain::PermutationGroup;

/// A quotient of two neighbours in a subnormal series. It need not be simple.
#[derive(Debug, Clone, PartialEq)]
pub struct Factor {
    pub kind: FactorKind,
    pub order: BigUint,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FactorKind {
    Trivial,
    Cyclic,
    /// A group of diagonal matrices over some finite field.
    Torus,
    /// A `p`-group in characteristic `p`.
    Unipotent,
    /// With `is_extended`, a group that contains and normalizes the classical one, perhaps modulo scalars.
    Classical {
        family: Family,
        dimension: usize,
        q: u64,
        is_extended: bool,
    },
    Alternating {
        degree: usize,
    },
    Symmetric {
        degree: usize,
    },
    /// A permutation group of which no more is known.
    Permutations {
        degree: usize,
    },
    /// A group of which a stabilizer chain is known, and no more.
    Chain,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Family {
    Linear,
    Symplectic,
    Unitary,
    /// The sign is 0 in odd dimension, and otherwise 1 or -1.
    Orthogonal {
        sign: i32,
    },
}

impl FactorKind {
    pub(crate) fn of_permutations(group: &PermutationGroup) -> Self {
        match group.giant() {
            Some(giant) if giant.is_alternating() => Self::Alternating { degree: giant.points().len() },
            Some(giant) => Self::Symmetric { degree: giant.points().len() },
            None => Self::Permutations { degree: group.identity().degree() },
        }
    }

    /// A lower bound on the degree of a faithful permutation representation. That of a classical group is from
    /// Cooperstein's least degrees (1978), with room for the isomorphisms in small dimensions.
    pub fn least_degree(self) -> f64 {
        let Self::Classical { family, dimension, q, .. } = self else { return 1.0 };
        let field_size = (q as f64).powi(if family == Family::Unitary { 2 } else { 1 });
        field_size.powi(dimension as i32 - 3)
    }
}

impl fmt::Display for FactorKind {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Trivial => write!(out, "trivial"),
            Self::Cyclic => write!(out, "cyclic group"),
            Self::Torus => write!(out, "torus"),
            Self::Unipotent => write!(out, "unipotent group"),
            Self::Classical { family, dimension, q, is_extended } => {
                if is_extended {
                    write!(out, "normalizes and contains ")?;
                }
                match family {
                    Family::Linear => write!(out, "SL({dimension},{q})"),
                    Family::Symplectic => write!(out, "Sp({dimension},{q})"),
                    Family::Unitary => write!(out, "SU({dimension},{q})"),
                    Family::Orthogonal { sign } => write!(out, "Omega({sign},{dimension},{q})"),
                }
            }
            Self::Alternating { degree } => write!(out, "alternating group on {degree} points"),
            Self::Symmetric { degree } => write!(out, "symmetric group on {degree} points"),
            Self::Permutations { degree } => write!(out, "permutation group on {degree} points"),
            Self::Chain => write!(out, "stabilizer chain"),
        }
    }
}
