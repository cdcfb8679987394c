//! A submodule modulo a smaller one, and the matrices that a group induces on it.

use super::{Irreducible, Verdict, examine};
use crate::linear::{Matrix, Subspace};
use crate::runtime::Rng;

/// A quotient `upper / lower` of two subspaces, with a basis in which matrices act on it.
#[derive(Clone)]
pub struct Section {
    upper: Subspace,
    lower: Subspace,
    /// Of a complement to `lower` in `upper`.
    basis: Matrix,
    /// Takes a vector of `upper` to its coordinates modulo `lower`.
    coordinates: Matrix,
}

impl Section {
    /// The section `upper / lower`. The subspace `lower` must lie in `upper` and differ from it, and may be zero.
    pub fn new(upper: Subspace, lower: Subspace) -> Self {
        let (free, taken) = (lower.free_columns(), lower.pivots());
        let pivots =
            upper.pivots().into_iter().enumerate().filter(|(_, pivot)| taken.binary_search(pivot).is_err());
        let (rows, columns): (Vec<_>, Vec<_>) =
            pivots.map(|(row, pivot)| (row, free.partition_point(|&column| column < pivot))).unzip();
        let basis = lower.reduce(&upper.basis().rows_at(rows));
        Self { coordinates: lower.quotient_map().columns_at(&columns), basis, upper, lower }
    }

    /// The whole space on which `model` acts, as a section.
    pub fn whole(model: &Matrix) -> Self {
        Self::new(Subspace::whole(model.field(), model.rows()), Subspace::zero(model.field(), model.rows()))
    }

    /// The least submodule that contains `subspace`, modulo the largest that it contains.
    /// `None` if the two are equal, that is, if `subspace` is invariant under `generators`.
    pub fn around(subspace: &Subspace, generators: &[Matrix]) -> Option<Self> {
        let transposes: Vec<_> = generators.iter().map(Matrix::transposed).collect();
        let (upper, lower) =
            (subspace.spin(generators), subspace.annihilator().spin(&transposes).annihilator());
        (lower.dimension() < upper.dimension()).then(|| Self::new(upper, lower))
    }

    /// The dimension over the prime field.
    pub fn dimension(&self) -> usize {
        self.basis.rows()
    }

    /// Whether `x` leaves both the upper and the lower subspace invariant.
    pub fn is_invariant(&self, x: &Matrix) -> bool {
        [&self.lower, &self.upper].iter().all(|space| !space.is_proper() || space.is_invariant(x))
    }

    /// The matrix by which `x` acts on the section. The section must be invariant under `x`.
    pub fn induced(&self, x: &Matrix) -> Matrix {
        if self.dimension() == x.rows() { x.clone() } else { self.project(&self.basis.mul(x)) }
    }

    /// What [`Self::induced`] makes of each of `generators`.
    pub fn action(&self, generators: &[Matrix]) -> Vec<Matrix> {
        generators.iter().map(|x| self.induced(x)).collect()
    }

    /// The vectors that the coordinates refer to.
    pub fn basis(&self) -> &Matrix {
        &self.basis
    }

    /// The coordinates in the section of `vectors`, which must lie in the upper subspace.
    pub fn project(&self, vectors: &Matrix) -> Matrix {
        vectors.mul(&self.coordinates)
    }

    /// All that projects into the span of `vectors`.
    pub fn preimage(&self, vectors: &Matrix) -> Subspace {
        Subspace::span(&self.lower.basis().stacked(&vectors.mul(&self.basis)))
    }

    /// The sections below and above `submodule`, which is given in coordinates and must be proper and nonzero.
    pub fn split(&self, submodule: &Subspace) -> [Self; 2] {
        let middle = self.preimage(submodule.basis());
        [Self::new(middle.clone(), self.lower.clone()), Self::new(self.upper.clone(), middle)]
    }
}

/// The sections of a composition series, from the bottom up, that passes through `submodule`.
/// That submodule must be proper and nonzero.
pub fn composition_factors(generators: &[Matrix], submodule: &Subspace, rng: &mut Rng) -> Vec<Section> {
    let (mut factors, mut pending) = (Vec::new(), Vec::from(Section::whole(&generators[0]).split(submodule)));
    pending.reverse();
    while let Some(section) = pending.pop() {
        let is_line = section.dimension() == generators[0].field().degree();
        match (!is_line).then(|| examine(&section.action(generators), rng)) {
            Some(Verdict::Reducible(submodule)) => {
                pending.extend(section.split(&submodule).into_iter().rev())
            }
            _ => factors.push(section),
        }
    }
    factors
}

/// An irreducible submodule, and the proof of that.
pub fn minimal_submodule(generators: &[Matrix], rng: &mut Rng) -> (Section, Irreducible) {
    let mut section = Section::whole(&generators[0]);
    loop {
        match examine(&section.action(generators), rng) {
            Verdict::Reducible(submodule) => [section, _] = section.split(&submodule),
            Verdict::Irreducible(proof) => return (section, proof),
        }
    }
}
