//! A group that preserves a tensor decomposition, and may permute its factors.

use std::sync::Arc;

use super::{Reduction, Step};
use crate::field::Gf;
use crate::linear::Matrix;

/// An index has one digit for each factor, the first of which is the most significant.
#[derive(Clone)]
pub struct Tensors {
    pub gf: Arc<Gf>,
    pub dimensions: Vec<usize>,
}

/// Of two square matrices, by their entries.
pub fn kronecker(gf: &Gf, left: &[u64], right: &[u64]) -> Vec<u64> {
    let rows = left
        .chunks(left.len().isqrt())
        .flat_map(|outer| right.chunks(right.len().isqrt()).map(move |inner| (outer, inner)));
    rows.flat_map(|(outer, inner)| outer.iter().flat_map(move |&a| inner.iter().map(move |&b| gf.mul(a, b))))
        .collect()
}

impl Tensors {
    fn stride(&self, position: usize) -> usize {
        self.dimensions[position + 1..].iter().product()
    }

    /// The entries of `row` whose columns differ from the first entry's of the matrix at `position` alone.
    fn fibre(&self, entries: &[u64], row: usize, position: usize) -> Vec<u64> {
        let (stride, dimension) = (self.stride(position), self.dimensions[position]);
        let column = entries.iter().position(|&entry| entry != 0).unwrap_or(0);
        let first = row * entries.len().isqrt() + column - column / stride % dimension * stride;
        (0..dimension).map(|digit| entries[first + digit * stride]).collect()
    }

    /// A factor of a Kronecker product, up to a scalar.
    fn factor_entries(&self, entries: &[u64], position: usize) -> Vec<u64> {
        (0..self.dimensions[position])
            .flat_map(|digit| self.fibre(entries, digit * self.stride(position), position))
            .collect()
    }

    pub fn factor(&self, x: &Matrix, position: usize) -> Matrix {
        self.gf.matrix(self.dimensions[position], &self.factor_entries(&x.small_entries(), position))
    }

    fn are_proportional(&self, u: &[u64], v: &[u64]) -> bool {
        let leading = u.iter().position(|&entry| entry != 0).unwrap_or(0);
        self.gf.scaled(u, self.gf.div(v[leading], u[leading])) == v
    }

    fn is_product(&self, entries: &[u64]) -> bool {
        let factors = (0..self.dimensions.len()).map(|position| self.factor_entries(entries, position));
        self.are_proportional(
            entries,
            &factors.fold(vec![1], |product, factor| kronecker(&self.gf, &product, &factor)),
        )
    }

    /// Changing one digit of a row changes one factor of its image.
    fn permutation(&self, entries: &[u64]) -> Option<Vec<usize>> {
        let positions = 0..self.dimensions.len();
        let changes = |from: usize, to: usize| {
            !self.are_proportional(&self.fibre(entries, 0, to), &self.fibre(entries, self.stride(from), to))
        };
        let images: Vec<_> = positions
            .clone()
            .map(|from| positions.clone().find(|&to| changes(from, to)))
            .collect::<Option<_>>()?;
        positions.clone().all(|to| images.contains(&to)).then_some(images)
    }

    /// For factors of one dimension.
    fn is_permuted_product(&self, entries: &[u64]) -> bool {
        let (n, Some(images)) = (entries.len().isqrt(), self.permutation(entries)) else { return false };
        let moved = |column: usize| {
            images
                .iter()
                .enumerate()
                .map(|(from, &to)| column / self.stride(from) % self.dimensions[0] * self.stride(to))
                .sum()
        };
        let columns: Vec<usize> = (0..n).map(moved).collect();
        self.is_product(&Vec::from_iter(
            entries.chunks(n).flat_map(|row| columns.iter().map(|&column| row[column])),
        ))
    }

    pub fn reduction(
        self,
        generators: &[Matrix],
        basis: Matrix,
        may_permute: bool,
        projective: bool,
    ) -> Option<Reduction> {
        let (own, name) = (self.clone(), if may_permute { "tensor induced" } else { "tensor product" });
        let permutation =
            move |x: &Matrix| own.permutation(&x.small_entries()).expect("the matrix has been checked");
        let mut steps = Vec::from_iter(may_permute.then(|| Step::Permutations(Arc::new(permutation))));
        for (position, own) in std::iter::repeat_n(self.clone(), self.dimensions.len()).enumerate() {
            steps.push(Step::Matrices { map: Arc::new(move |x| own.factor(x, position)), projective: true });
        }
        steps.extend((!projective).then(Step::scalars));
        let name = format!("{name} with {} factors", self.dimensions.len());
        let fits = move |x: Matrix| {
            let entries = x.small_entries();
            if may_permute { self.is_permuted_product(&entries) } else { self.is_product(&entries) }
                .then_some(x)
        };
        Reduction::in_basis(name, basis, fits, steps, generators)
    }
}
