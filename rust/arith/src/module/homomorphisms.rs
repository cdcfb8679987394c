//! Homomorphisms from an irreducible module, by standard bases (Parker, 1984).

use super::Irreducible;
use crate::linear::{Basis, Matrix, Subspace};
use crate::runtime::{self, Rng};

/// A map that is no homomorphism passes for one on so many bits of random vectors. Callers check what they build.
const TESTED_BITS: f64 = 24.0;

/// A basis over the prime field of the maps `h` with `x h = h y`, for each `x` of `from` and its `y` of `to`.
/// The module of `from` must be irreducible, with `proof` from [`examine`](super::examine). The equations are checked
/// on random vectors only.
pub fn homomorphisms(from: &[Matrix], proof: &Irreducible, to: &[Matrix], rng: &mut Rng) -> Vec<Matrix> {
    let (field, dimension) = (from[0].field(), from[0].rows());
    // A homomorphism is known by the image of one vector, which lies in the same null space.
    let (mut vectors, mut images) =
        (vec![proof.null_space.basis().row(0)], vec![proof.null_space_in(to).basis().clone()]);
    if images[0].rows() == 0 {
        return Vec::new();
    }
    let mut basis = Basis::default();
    basis.insert(&vectors[0]);
    for (i, (x, y)) in (0..dimension).flat_map(|i| from.iter().zip(to).map(move |pair| (i, pair))) {
        if basis.len() == dimension {
            break;
        }
        runtime::checkpoint();
        let vector = vectors[i].mul(x);
        if basis.insert(&vector) {
            vectors.push(vector);
            images.push(images[i].mul(y));
        }
    }
    let coordinates =
        Matrix::one_above_another(&vectors).try_inverse().expect("an irreducible module is cyclic");
    let mut rows = 1;
    loop {
        let map = |j: usize| {
            coordinates
                .mul(&Matrix::one_above_another(&Vec::from_iter(images.iter().map(|image| image.row(j)))))
        };
        let maps: Vec<_> = (0..images[0].rows()).map(map).collect();
        let probes = Matrix::random(field, rows, dimension, rng);
        let defect = |h: &Matrix| {
            let defects = from.iter().zip(to).map(|(x, y)| probes.mul(x).mul(h).sub(&probes.mul(h).mul(y)));
            Matrix::side_by_side(&Vec::from_iter(
                defects.flat_map(|defect| (0..rows).map(move |i| defect.row(i))),
            ))
        };
        let kept = Subspace::null_space(&Matrix::one_above_another(&Vec::from_iter(maps.iter().map(defect))));
        if kept.dimension() == 0 {
            return Vec::new();
        } else if kept.dimension() == maps.len() && rows > 1 {
            return maps;
        }
        images.iter_mut().for_each(|image| *image = kept.basis().mul(image));
        rows = (TESTED_BITS / field.bits_per_digit()) as usize + 2;
    }
}
