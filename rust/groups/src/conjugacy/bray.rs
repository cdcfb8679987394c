//! Involutions, which generate dihedral groups (Bray, 2000).

use crate::action::{Element, Source};
use crate::chain::Chain;
use crate::group::Subgroup;
use crate::linear::Matrix;
use crate::runtime::{self, Result, Rng};

/// An order is found by following a vector round its cycle, which beyond this costs more than a new try.
const LARGEST_ORDER: u64 = 5000;
/// Bray's method is given up if odd products are rarer than one in this many.
const RARE: usize = 60;

/// For a random `g`: if `s t^g` has odd order, an element that takes `t` to `s`. Whether it has
/// depends on `t^g` alone, so the element is uniformly random among those.
fn through_dihedral(t: &Matrix, s: &Matrix, g: &Matrix, rng: &mut Rng) -> Option<Matrix> {
    let product = s.mul(&t.conjugate(g));
    let order = product.likely_order(LARGEST_ORDER, rng).filter(|order| order % 2 == 1)?;
    Some(g.mul(&product.pow(&(order / 2).into()))).filter(|r| t.mul(r) == r.mul(s))
}

fn attempts(t: &Matrix, s: &Matrix, count: usize, source: &mut Source<Matrix>, rng: &mut Rng) -> Vec<Matrix> {
    let (random, seed) = (source.draw_conjugators(count), runtime::fork(rng));
    let attempt = |i: usize| through_dihedral(t, s, &random[i], &mut seed.clone());
    runtime::map_costing(count, 30.0 * count as f64 * t.product_cost(), attempt)
        .into_iter()
        .flatten()
        .collect()
}

/// The centralizer of an involution of the group of `source`, unless odd products are too rare.
pub fn centralizer(
    mut source: Source<Matrix>,
    t: &Matrix,
    bits: u32,
    rng: &mut Rng,
) -> Result<Option<Subgroup<Matrix>>> {
    let draw = |count: usize, rng: &mut Rng| {
        let (mut elements, mut tried) = (Vec::new(), 0);
        while elements.len() < count {
            if tried > RARE * (elements.len() + 2) {
                return None;
            }
            elements.extend(attempts(t, t, 16, &mut source, rng));
            tried += 16;
        }
        Some(elements)
    };
    let chain = Chain::from_uniform(&t.identity(), draw, bits, rng)?;
    chain.map(|chain| Subgroup::of_level(&chain, 0, rng)).transpose()
}

/// An element that takes the involution `t` of the group to `s`, another one; `None` says nothing.
pub fn conjugator(t: &Matrix, s: &Matrix, source: &mut Source<Matrix>, rng: &mut Rng) -> Option<Matrix> {
    (0..RARE / 4).find_map(|_| attempts(t, s, 8, source, rng).pop())
}
