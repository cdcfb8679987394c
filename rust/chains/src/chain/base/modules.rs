//! Invariant subspaces of a matrix group, found the way the MeatAxe finds them.

use rand::Rng as _;
use rand::seq::IndexedRandom;

use crate::linear::{Matrix, Subspace};
use crate::runtime::Rng;

/// The degree over the prime field up to which factors of minimal polynomials are used.
pub fn useful_degree(matrix: &Matrix) -> usize {
    2 * matrix.field().degree()
}

/// Proper submodules of `module`, from `tries` random elements of the algebra. Each success
/// sends the next try into the submodule just found, so the last ones tend to be minimal.
pub fn submodules(generators: &[Matrix], module: &Subspace, tries: usize, rng: &mut Rng) -> Vec<Subspace> {
    let mut found: Vec<Subspace> = Vec::new();
    let mut words = generators.to_vec();
    let mut within = module.clone();
    for _ in 0..tries {
        let mut pick = || words.choose(rng).expect("there is a generator").clone();
        let (product, summand) = (pick().mul(&pick()), pick());
        let element = product
            .add(&summand.mul(&summand.random_scalar(rng)))
            .add(&generators[rng.random_range(0..generators.len())]);
        words.push(product);
        let spaces = element.eigenspaces(&within, 2 * useful_degree(&element), 3, rng);
        let spins = spaces
            .iter()
            .map(|space| Subspace::span_over_extension(&space.random_vector(rng)).spin(generators));
        let smaller: Vec<_> = spins.filter(|spin| spin.dimension() < within.dimension()).collect();
        within = smaller.iter().min_by_key(|spin| spin.dimension()).unwrap_or(module).clone();
        for spin in smaller {
            if !found.contains(&spin) {
                found.push(spin);
            }
        }
    }
    found
}

/// The vectors that `generators` fix modulo the invariant subspace `below`.
pub fn fixed_modulo(generators: &[Matrix], below: &Subspace) -> Subspace {
    let whole = Subspace::whole(below.basis().field(), below.basis().columns());
    let quotient_map = below.quotient_map();
    generators
        .iter()
        .fold(whole, |fixed, generator| fixed.kernel(&generator.minus_identity().mul(&quotient_map)))
}

/// For a vector that `generators` fix modulo their fixed space, but not outright: a subspace around
/// it that has at most as many images as the field has elements.
pub fn thickened(generators: &[Matrix], vector: &Matrix, rng: &mut Rng) -> Subspace {
    let line = Subspace::span_over_extension(vector);
    let shifts = generators
        .iter()
        .fold(vector.with_words(Vec::new()), |shifts, g| shifts.stacked(&vector.mul(g).sub(vector)));
    let shifts = Subspace::span_over_extension(&shifts);
    hyperplane(&shifts, Subspace::span(&vector.with_words(Vec::new())), rng).sum(&line)
}

/// A random hyperplane of `space` that contains its proper subspace `part`.
fn hyperplane(space: &Subspace, mut part: Subspace, rng: &mut Rng) -> Subspace {
    while part.dimension() + space.basis().field().degree() < space.dimension() {
        part = part.sum(&Subspace::span_over_extension(&space.random_vector(rng)));
    }
    part
}

/// A subspace that `samples` move to at most as many places as the field has elements. It is made
/// from submodules for the whole `group`, so this is likely to hold for the samples' stabilizer too.
pub fn flag_point(group: &[Matrix], samples: &[Matrix], rng: &mut Rng) -> Option<Subspace> {
    let whole = Subspace::whole(samples[0].field(), samples[0].rows());
    let upper = Some(whole.commutator_with(samples).spin(group)).filter(Subspace::is_proper)?;
    let lower = Some(upper.commutator_with(samples).spin(group)).filter(|lower| *lower != upper)?;
    let mut candidates = (0..20).map(|_| {
        hyperplane(&upper, lower.clone(), rng).sum(&Subspace::span_over_extension(&whole.random_vector(rng)))
    });
    candidates.find(|space| samples.iter().any(|sample| !space.is_invariant(sample)))
}
