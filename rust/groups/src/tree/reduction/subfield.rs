//! A group that can be written over a subfield, perhaps only modulo scalars.

use std::sync::Arc;

use super::larger_field::field_and_basis;
use super::{Reduction, Step};
use crate::action::Element;
use crate::linear::Matrix;
use crate::module::minimal_submodule;
use crate::runtime::Rng;

/// The derived subgroup has lost the scalars. If it is absolutely irreducible, the vectors over the subfield
/// are one of its minimal submodules over the prime field.
pub fn subfield(
    generators: &[Matrix],
    derived: &[Matrix],
    projective: bool,
    rng: &mut Rng,
) -> Option<Reduction> {
    let (model, large) = (&generators[0], generators[0].field());
    let real = (large.degree() > 1)
        .then(|| minimal_submodule(derived, rng).0)
        .filter(|real| real.dimension() < model.rows())?;
    let degree =
        Some(real.dimension() / model.dimension()).filter(|&degree| large.degree().is_multiple_of(degree))?;
    let index = (large.order() - 1u8) / (large.characteristic().pow(degree as u32) - 1u8);
    let norm =
        || model.scalar_from(Matrix::random(large, 1, large.degree(), rng).blown_up().pow(&index).words());
    let (small, basis) = field_and_basis(std::iter::repeat_with(norm), degree, real.basis())?;
    let over_large = basis.rows_at((0..basis.rows()).step_by(degree)).blown_up().try_inverse()?;
    let (pivots, name) = (crate::linear::Subspace::span(&basis).pivots(), format!("written over {small}"));
    let coordinates = basis.columns_at(&pivots).try_inverse()?;
    let rewrite = Arc::new(move |x: &Matrix, modulo_scalars: bool| {
        let scale = modulo_scalars
            .then(|| x.scalar_from(basis.row(0).times([x, &over_large]).leading_entry().inverse().words()));
        let images = basis.mul(x).times(&scale);
        let small_matrix = images.columns_at(&pivots).mul(&coordinates);
        (small_matrix.mul(&basis) == images).then(|| small_matrix.relabelled(&small))
    });
    let (exact, checked) = (rewrite.clone(), rewrite.clone());
    if projective {
        let name = format!("{name} modulo scalars");
        return Reduction {
            name,
            adapt: Arc::new(move |x| rewrite(x, true)),
            steps: vec![Step::identity(true)],
        }
        .preserved_by(generators);
    }
    let plain = Reduction {
        name: name.clone(),
        adapt: Arc::new(move |x| exact(x, false)),
        steps: vec![Step::identity(false)],
    };
    let image = Step::Matrices {
        map: Arc::new(move |x| rewrite(x, true).expect("the matrix has been checked")),
        projective: true,
    };
    let adapt = Arc::new(move |x: &Matrix| checked(x, true).map(|_| x.clone()));
    let scaled =
        Reduction { name: format!("{name} modulo scalars"), adapt, steps: vec![image, Step::scalars()] };
    plain.preserved_by(generators).or_else(|| scaled.preserved_by(generators))
}
