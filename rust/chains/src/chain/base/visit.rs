//! The eigenspaces of one random element, or of one random dihedral group.
//!
//! If an element fixes just one point of a short orbit, so does its normalizer. An involution that
//! inverts the element thus halves the dimension of the space in which to look for that point.

use rand::Rng as _;

use super::modules::useful_degree;
use crate::action::Element;
use crate::linear::{Matrix, Subspace};
use crate::runtime::Rng;

/// Element orders are looked for up to here.
pub const LARGEST_ORDER: u64 = 256;

pub struct Visit {
    pub element: Matrix,
    /// 0 if it is large.
    pub order: u64,
    /// The dimension of the module that was looked at.
    pub module: usize,
    pub spaces: Vec<Subspace>,
}

impl Visit {
    /// Of `random`; or of the group of `involution` and its conjugate under `random`.
    pub fn new(random: &Matrix, involution: Option<&Matrix>, module: &Subspace, rng: &mut Rng) -> Self {
        let element = involution.map_or_else(|| random.clone(), |t| t.mul(&t.conjugate(random)));
        // Over an extension field, a shift parts eigenvalues that are conjugate over the prime field.
        let shifted = match element.field().degree() > 1 && involution.is_none() && rng.random() {
            true => element.add(&element.random_scalar(rng)),
            false => element.clone(),
        };
        let max_degree = if involution.is_some() { 1 } else { useful_degree(&element) };
        let mut spaces = shifted.eigenspaces(module, max_degree, 2, rng);
        if let Some(t) = involution {
            let (minus, plus) = (t.minus_identity(), t.add(&t.identity()));
            let signs = if minus == plus { vec![minus] } else { vec![minus, plus] };
            spaces = spaces.iter().flat_map(|space| signs.iter().map(|sign| space.kernel(sign))).collect();
            spaces.retain(|space| space.dimension() > 0);
        }
        Self {
            order: element.likely_order(LARGEST_ORDER, rng).unwrap_or(0),
            element,
            module: module.dimension(),
            spaces,
        }
    }

    /// About the nanoseconds of factoring the minimal polynomial, which is short if the order is.
    pub fn factoring_cost(&self) -> f64 {
        let products = 3.0 * useful_degree(&self.element) as f64 * self.element.field().bits_per_digit();
        if self.order > 0 { 0.0 } else { 6.0 * (self.module as f64).powi(2) * (2.0 + products) }
    }
}
