//! The ways in which a matrix group falls into smaller ones, after Aschbacher's classes.
//!
//! A reduction is a structure that the group preserves, and a sequence of homomorphisms, each on the kernel of those before.
//! The last kernel is trivial. In a projective group, all is modulo scalars.

mod blocks;
mod clifford;
mod larger_field;
mod permutation_module;
mod subfield;
mod submodules;
mod tensor_induced;
mod tensors;

use std::ops::Range;
use std::sync::Arc;

pub use clifford::{Clifford, Smash};
pub use permutation_module::permutation_module;
pub use subfield::subfield;
pub use submodules::submodules;

use super::leaf::{Coordinates, PermutationAction};
use crate::action::Element;
use crate::linear::Matrix;

/// Takes the matrices that preserve a structure to a form in which that shows, and others to `None`.
pub type Adapter = Arc<dyn Fn(&Matrix) -> Option<Matrix> + Send + Sync>;

#[derive(Clone)]
pub struct Reduction {
    pub name: String,
    pub adapt: Adapter,
    /// On adapted matrices.
    pub steps: Vec<Step>,
}

/// A homomorphism, by the kind of its image.
#[derive(Clone)]
pub enum Step {
    Matrices {
        map: Arc<dyn Fn(&Matrix) -> Matrix + Send + Sync>,
        projective: bool,
    },
    Permutations(PermutationAction),
    Torus(Coordinates),
    /// The matrices themselves, whose diagonal blocks are now one; or with `projective`, one scalar.
    Unipotent {
        blocks: Vec<Range<usize>>,
        projective: bool,
    },
}

impl Step {
    pub fn identity(projective: bool) -> Self {
        Self::Matrices { map: Arc::new(Matrix::clone), projective }
    }

    /// For matrices that are scalars by now.
    fn scalars() -> Self {
        Self::Torus(Arc::new(|x| vec![x.leading_entry()]))
    }

    /// Each diagonal block modulo scalars, and then all those scalars together.
    fn diagonal(blocks: &[Range<usize>], degree: usize, projective: bool) -> Vec<Self> {
        let factor = |block: &Range<usize>| {
            let block = block.clone();
            Self::Matrices { map: Arc::new(move |x| x.block(block.clone(), block.clone())), projective: true }
        };
        let corners = Vec::from_iter(blocks.iter().map(|block| block.start..block.start + degree));
        let scalars = move |x: &Matrix| {
            let scale = projective.then(|| x.leading_entry().inverse());
            let corners = corners[usize::from(projective)..].iter();
            corners.map(|corner| x.block(corner.clone(), corner.clone()).times(&scale)).collect()
        };
        blocks
            .iter()
            .filter(|block| block.len() > degree)
            .map(factor)
            .chain([Self::Torus(Arc::new(scalars))])
            .collect()
    }
}

impl Reduction {
    /// For a structure that `fits` sees in `basis`. `None` unless all `generators` preserve it.
    fn in_basis(
        name: String,
        basis: Matrix,
        fits: impl Fn(Matrix) -> Option<Matrix> + Send + Sync + 'static,
        steps: Vec<Step>,
        generators: &[Matrix],
    ) -> Option<Self> {
        let inverse = basis.try_inverse()?;
        Self { name, adapt: Arc::new(move |x| fits(basis.times([x, &inverse]))), steps }
            .preserved_by(generators)
    }

    fn preserved_by(self, generators: &[Matrix]) -> Option<Self> {
        generators.iter().all(|x| (self.adapt)(x).is_some()).then_some(self)
    }
}

/// One after another, from zero.
fn consecutive(lengths: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    lengths.scan(0, |end, length| Some(std::mem::replace(end, *end + length)..*end)).collect()
}
