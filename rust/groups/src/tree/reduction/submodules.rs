//! A reducible group acts on its composition factors, with a unipotent kernel.

use super::{Reduction, Step, consecutive};
use crate::linear::{Matrix, Subspace};
use crate::module::{Section, composition_factors, with_scalars};
use crate::runtime::Rng;

pub fn submodules(generators: &[Matrix], submodule: &Subspace, projective: bool, rng: &mut Rng) -> Reduction {
    let factors = composition_factors(&with_scalars(generators), submodule, rng);
    let (blocks, degree) =
        (consecutive(factors.iter().map(Section::dimension)), generators[0].field().degree());
    let basis =
        Matrix::one_above_another(&Vec::from_iter(factors.iter().map(|factor| factor.basis().clone())));
    let mut steps = Step::diagonal(&blocks, degree, projective);
    steps.push(Step::Unipotent { blocks: blocks.clone(), projective });
    let name = format!("reducible with {} factors", blocks.len());
    let is_triangular =
        move |x: &Matrix| blocks.iter().all(|block| x.is_confined(block.clone(), 0..block.end));
    Reduction::in_basis(name, basis, move |x| is_triangular(&x).then_some(x), steps, &[])
        .expect("the factors make up the module")
}
