//! Centralizers of involutions: large subgroups that are quick to find, and so fix points with short orbits.

use crate::action::{Element, Source};
use crate::linear::Matrix;
use crate::runtime::Rng;

/// So many of Bray's elements generate nearly all of a centralizer.
const ELEMENTS: usize = 7;
const LARGEST_ORDER: u64 = 256;
/// The products of one call of [`centralizing`], and of the eliminations for what its elements fix.
pub const PRODUCTS: f64 = 16.0 * ELEMENTS as f64;

/// A power of a random element that is an involution, if it has one.
pub fn random_involution(source: &mut Source<Matrix>, rng: &mut Rng) -> Option<Matrix> {
    let x = source.draw().value;
    Some(x.pow(&(x.likely_order(LARGEST_ORDER, rng).filter(|order| order % 2 == 0)? / 2).into()))
}

/// Some elements of the centralizer of `t`, which come from dihedral groups (Bray, 2000).
pub fn centralizing(t: &Matrix, source: &mut Source<Matrix>, rng: &mut Rng) -> Vec<Matrix> {
    let element = |g: Matrix| {
        let product = t.mul(&t.conjugate(&g));
        let order = product.likely_order(LARGEST_ORDER, rng)?;
        let half = product.pow(&(order / 2).into());
        Some(if order % 2 == 1 { g.mul(&half) } else { half })
    };
    source.draw_conjugators(ELEMENTS).into_iter().filter_map(element).collect()
}
