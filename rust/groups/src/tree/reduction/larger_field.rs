//! A group that normalizes a larger field of matrices is semilinear over that.

use std::sync::Arc;

use super::{Reduction, Step};
use crate::action::Element;
use crate::field::polynomial::Ring;
use crate::field::{Arithmetic, Field, with_arithmetic};
use crate::linear::{Basis, Matrix};
use crate::runtime::Rng;

/// Half of the elements of a field generate it, at least.
const TRIES: usize = 64;

/// The field of the first of `elements` that has the given degree, and `vectors` times the powers of that one, as far as they are independent.
pub fn field_and_basis(
    elements: impl Iterator<Item = Matrix>,
    degree: usize,
    vectors: &Matrix,
) -> Option<(Field, Matrix)> {
    let prime_field = vectors.field().prime_field();
    let relations = elements
        .take(TRIES)
        .map(|z| (z.relabelled(&prime_field).cyclic_relation(&vectors.row(0).relabelled(&prime_field)), z));
    let (lower, z) = relations.into_iter().find(|(lower, _)| lower.columns() == degree)?;
    let is_irreducible = with_arithmetic!(prime_field, a => {
        Ring(a).degrees((0..degree).map(|j| a.get(lower.words(), j)).chain([a.small(1)]).collect()) == [degree]
    });
    let (mut span, mut rows) = (Basis::default(), Vec::new());
    for i in 0..vectors.rows() {
        let multiples = std::iter::successors(Some(vectors.row(i)), |v| Some(v.mul(&z)));
        rows.extend(multiples.take(degree).take_while(|v| span.insert(v)));
    }
    let field = (is_irreducible && rows.len() == vectors.rows())
        .then(|| Field::new(&prime_field.characteristic(), lower.digits()))?
        .ok()?;
    Some((field, Matrix::one_above_another(&rows)))
}

/// `field` is a basis of the larger field over the prime field.
pub fn larger_field(
    generators: &[Matrix],
    field: &[Matrix],
    projective: bool,
    rng: &mut Rng,
) -> Option<Reduction> {
    let (model, small) = (&generators[0], generators[0].field());
    let random = || {
        field.iter().fold(model.sub(model), |sum, z| {
            if rand::Rng::random(rng) { sum.add(&z.mul(&model.random_scalar(rng))) } else { sum }
        })
    };
    let (large, basis) = field_and_basis(std::iter::repeat_with(random), field.len(), &model.identity())?;
    let (inverse, q) = (basis.try_inverse()?, small.order());
    let adapted = |x: &Matrix| basis.times([x, &inverse]).relabelled(&large);
    let z = adapted(model).generating_scalar()?;
    if !model.generating_scalar().is_none_or(|scalar| adapted(&scalar).is_scalar()) {
        return None;
    }
    let is_linear = generators.iter().map(adapted).all(|x| x.mul(&z) == z.mul(&x));
    let conjugates = std::iter::successors(Some(z.leading_entry()), |entry| Some(entry.pow(&q)))
        .map(|entry| z.scalar_from(entry.words()));
    let conjugates = Arc::new(Vec::from_iter(conjugates.take(if is_linear {
        1
    } else {
        large.degree() / small.degree()
    })));
    // The second row of a matrix is the image of `z` times the first basis vector.
    let twist = |conjugates: &[Matrix], x: &Matrix| {
        conjugates.iter().position(|conjugate| x.row(0).mul(conjugate) == x.row(1))
    };

    let (galois, units) = (conjugates.clone(), &q - 1u8);
    let rotation = move |x: &Matrix| {
        (0..galois.len()).cycle().skip(twist(&galois, x).unwrap_or(0)).take(galois.len()).collect()
    };
    let mut steps = Vec::from_iter((!is_linear).then(|| Step::Permutations(Arc::new(rotation))));
    steps.push(Step::identity(projective));
    steps.extend(projective.then(|| Step::Torus(Arc::new(move |x| vec![x.leading_entry().pow(&units)]))));
    let name = format!("{} over {large}", if is_linear { "linear" } else { "semilinear" });
    let fits = move |x: Matrix| {
        let x = x.relabelled(&large);
        (z.mul(&x) == x.mul(&conjugates[twist(&conjugates, &x)?])).then_some(x)
    };
    Reduction::in_basis(name, basis, fits, steps, generators)
}
