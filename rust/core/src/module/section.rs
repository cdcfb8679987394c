//! A submodule modulo a smaller one, and the matrices that a group induces on it.

use crate::linear::{Matrix, Subspace};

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
    /// `lower` must be a proper subspace of `upper`.
    pub fn new(upper: Subspace, lower: Subspace) -> Self {
        let (free, taken) = (lower.free_columns(), lower.pivots());
        let pivots =
            upper.pivots().into_iter().enumerate().filter(|(_, pivot)| taken.binary_search(pivot).is_err());
        let (rows, columns): (Vec<_>, Vec<_>) =
            pivots.map(|(row, pivot)| (row, free.partition_point(|&column| column < pivot))).unzip();
        let basis = lower.reduce(&upper.basis().rows_at(rows));
        Self { coordinates: lower.quotient_map().columns_at(&columns), basis, upper, lower }
    }

    /// The module of `model`.
    pub fn whole(model: &Matrix) -> Self {
        Self::new(Subspace::whole(model.field(), model.rows()), Subspace::zero(model.field(), model.rows()))
    }

    /// The least section under `generators` in which `subspace` lies.
    pub fn around(subspace: &Subspace, generators: &[Matrix]) -> Option<Self> {
        let transposes: Vec<_> = generators.iter().map(Matrix::transposed).collect();
        let (upper, lower) =
            (subspace.spin(generators), subspace.annihilator().spin(&transposes).annihilator());
        (lower.dimension() < upper.dimension()).then(|| Self::new(upper, lower))
    }

    pub fn dimension(&self) -> usize {
        self.basis.rows()
    }

    pub fn is_invariant(&self, x: &Matrix) -> bool {
        [&self.lower, &self.upper].iter().all(|space| !space.is_proper() || space.is_invariant(x))
    }

    /// A homomorphism on the matrices that leave the section invariant.
    pub fn induced(&self, x: &Matrix) -> Matrix {
        if self.dimension() == x.rows() { x.clone() } else { self.project(&self.basis.mul(x)) }
    }

    /// The coordinates of `vectors`.
    pub fn project(&self, vectors: &Matrix) -> Matrix {
        vectors.mul(&self.coordinates)
    }

    /// All that projects into the span of `vectors`.
    pub fn preimage(&self, vectors: &Matrix) -> Subspace {
        Subspace::span(&self.lower.basis().stacked(&vectors.mul(&self.basis)))
    }

    /// A proper submodule of the section, and the quotient by it.
    pub fn split(&self, submodule: &Subspace) -> [Self; 2] {
        let middle = self.preimage(submodule.basis());
        [Self::new(middle.clone(), self.lower.clone()), Self::new(self.upper.clone(), middle)]
    }
}
