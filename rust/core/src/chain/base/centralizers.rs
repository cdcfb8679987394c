//! What the centralizer of an involution fixes. In a large dimension single elements fix far too much.

use crate::action::{Element, Source};
use crate::linear::{Matrix, Subspace};
use crate::runtime::Rng;

/// So many of Bray's elements generate nearly all of a centralizer.
const ELEMENTS: usize = 7;
const LARGEST_ORDER: u64 = 256;
/// The products of one call of [`fixed_by_centralizer`], eliminations included.
pub const PRODUCTS: f64 = 16.0 * ELEMENTS as f64;

/// A power of a random element that is an involution, if it has one.
pub fn random_involution(source: &mut Source<Matrix>, rng: &mut Rng) -> Option<Matrix> {
    let x = source.draw().value;
    Some(x.pow(&(x.likely_order(LARGEST_ORDER, rng).filter(|order| order % 2 == 0)? / 2).into()))
}

/// The vectors that some elements of the centralizer of `t` fix, which come from dihedral groups (Bray, 2000).
pub fn fixed_by_centralizer(t: &Matrix, source: &mut Source<Matrix>, rng: &mut Rng) -> Subspace {
    let mut fixed = Subspace::whole(t.field(), t.rows());
    for g in source.draw_conjugators(ELEMENTS) {
        let product = t.mul(&t.conjugate(&g));
        if let Some(order) = product.likely_order(LARGEST_ORDER, rng) {
            let half = product.pow(&(order / 2).into());
            fixed = fixed.fixed_by(&[if order % 2 == 1 { g.mul(&half) } else { half }]);
        }
    }
    fixed
}
