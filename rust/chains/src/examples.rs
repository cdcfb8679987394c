//! Groups that the tests of several modules use.

use crate::action::{Source, Traced};
use crate::field::Field;
use crate::linear::Matrix;
use crate::runtime::Rng;

/// The permutation matrices of a cycle and a transposition, and with `signs` a diagonal one.
pub fn monomial(p: u64, n: usize, signs: bool) -> Vec<Matrix> {
    let field = Field::of_prime(p).unwrap();
    let matrix = |entry: &dyn Fn(usize, usize) -> u64| {
        Matrix::from_small_entries(&field, n, &(0..n * n).map(|at| entry(at / n, at % n)).collect::<Vec<_>>())
    };
    let mut generators = vec![
        matrix(&|i, j| u64::from((i + 1) % n == j)),
        matrix(&|i, j| u64::from(j == if i < 2 { 1 - i } else { i })),
    ];
    generators.extend(signs.then(|| matrix(&|i, j| u64::from(i == j) * if i == 0 { p - 1 } else { 1 })));
    generators
}

pub fn random_elements(generators: &[Matrix], count: usize, rng: &mut Rng) -> Vec<Matrix> {
    Source::new(&Traced::generators(generators), rng).draw_values(count)
}
