//! An imprimitive group permutes the summands of a direct sum.

use std::sync::Arc;

use super::{Reduction, Step, consecutive};
use crate::linear::{Basis, Matrix, Subspace};

/// The images of `block`, or of a part of it, if their sum is direct.
fn block_system(generators: &[Matrix], block: Subspace) -> Option<Vec<Subspace>> {
    let (mut sum, mut blocks, mut done) = (Basis::default(), vec![block], 0);
    sum.insert_all(blocks[0].basis());
    while done < blocks.len() {
        for x in generators {
            crate::runtime::checkpoint();
            let image = Subspace::span(&blocks[done].basis().mul(x));
            if blocks.contains(&image) {
                continue;
            } else if !sum.insert_all(image.basis()) {
                // A small sample of the normal subgroup takes several blocks for one.
                let common = blocks
                    .iter()
                    .map(|block| block.intersection(&image))
                    .find(|common| common.dimension() > 0)?;
                return block_system(generators, common);
            }
            blocks.push(image);
        }
        done += 1;
    }
    Some(blocks)
}

pub fn blocks(generators: &[Matrix], block: Subspace, projective: bool) -> Option<Reduction> {
    let system = block_system(generators, block)?;
    let (size, blocks) = (system[0].dimension(), consecutive(system.iter().map(Subspace::dimension)));
    let images = move |x: &Matrix| {
        Vec::from_iter(x.leading_columns().into_iter().step_by(size).map(|column| column.unwrap_or(0) / size))
    };
    let steps = [
        vec![Step::Permutations(Arc::new(images))],
        Step::diagonal(&blocks, generators[0].field().degree(), projective),
    ]
    .concat();
    let name = format!("imprimitive with {} blocks", blocks.len());
    let is_monomial = move |x: &Matrix| {
        blocks.iter().zip(images(x)).all(|(block, image)| x.is_confined(block.clone(), blocks[image].clone()))
    };
    let basis = Matrix::one_above_another(&Vec::from_iter(system.iter().map(|block| block.basis().clone())));
    Reduction::in_basis(name, basis, move |x| is_monomial(&x).then_some(x), steps, generators)
}
