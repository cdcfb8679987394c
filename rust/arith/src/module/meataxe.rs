//! The MeatAxe of Parker (1984), with the test of Holt and Rees (1994) and the way out of its
//! exceptional case by Ivanyos and Lux (2000).

use rand::Rng as _;

use crate::field::polynomial::Ring;
use crate::field::{Arithmetic, with_arithmetic};
use crate::linear::{Matrix, Subspace};
use crate::runtime::{self, Rng};

/// The factors of one minimal polynomial that are tried. Each degree costs a product.
const FACTORS_TRIED: usize = 2;
/// Most modules are decided by the first few elements; the others need costlier means.
const PLAIN_TRIES: usize = 4;

/// What [`examine`] finds: a proper nonzero submodule, or a proof that there is none.
pub enum Verdict {
    Reducible(Subspace),
    Irreducible(Irreducible),
}

/// An element of the algebra of an irreducible module, whose null space is as small as its polynomial allows.
#[derive(Clone)]
pub struct Irreducible {
    recipe: Vec<Step>,
    /// The monic polynomial, as a row of coefficients.
    factor: Matrix,
    pub null_space: Subspace,
}

/// Multiplies one word by another, and adds a multiple of the result to the element.
#[derive(Clone)]
struct Step {
    target: usize,
    factor: usize,
    coefficient: Matrix,
}

/// A walk through the algebra that can be repeated in another module.
struct Walk {
    words: Vec<Matrix>,
    element: Matrix,
}

impl Walk {
    fn new(generators: &[Matrix]) -> Self {
        let last = &generators[generators.len() - 1];
        Self { words: generators.iter().chain([last]).cloned().collect(), element: last.clone() }
    }

    fn take<A: Arithmetic>(&mut self, arithmetic: &A, step: &Step) {
        let word = self.words[step.target].mul(&self.words[step.factor]);
        let sum = word.add(&self.words[step.factor]);
        self.element =
            sum.add_multiple(arithmetic, &self.element, &arithmetic.get(step.coefficient.words(), 0));
        self.words[step.target] = word;
    }

    fn step(&self, rng: &mut Rng) -> Step {
        let count = self.words.len();
        let target = rng.random_range(0..count);
        let coefficient = Subspace::whole(self.element.field(), 1).random_vector(rng);
        Step { target, factor: (target + rng.random_range(1..count)) % count, coefficient }
    }
}

impl Irreducible {
    /// The null space of the same element in another module of the same generators.
    pub fn null_space_in(&self, generators: &[Matrix]) -> Subspace {
        let mut walk = Walk::new(generators);
        with_arithmetic!(self.factor.field(), a => {
            self.recipe.iter().for_each(|step| walk.take(a, step));
            let factor: Vec<_> = (0..self.factor.columns()).map(|i| a.get(self.factor.words(), i)).collect();
            Subspace::null_space(&walk.element.evaluate(a, &factor))
        })
    }
}

/// Runs the MeatAxe on the module of `generators` over the prime field.
/// There must be at least one generator, and all must be invertible.
pub fn examine(generators: &[Matrix], rng: &mut Rng) -> Verdict {
    with_arithmetic!(generators[0].field(), arithmetic => search(arithmetic, generators, rng))
}

fn search<A: Arithmetic>(arithmetic: &A, generators: &[Matrix], rng: &mut Rng) -> Verdict {
    let (field, dimension) = (generators[0].field(), generators[0].rows());
    let (whole, mut walk, mut recipe) =
        (Subspace::whole(field, dimension), Walk::new(generators), Vec::new());
    let mut transposes = Vec::new();
    let submodule = |vector: &Matrix, under: &[Matrix]| {
        Some(Subspace::span(vector).spin(under)).filter(Subspace::is_proper)
    };
    for attempt in 0usize.. {
        runtime::checkpoint();
        for _ in 0..if attempt == 0 { 2 * generators.len().min(12) } else { 2 } {
            recipe.push(walk.step(rng));
            walk.take(arithmetic, &recipe[recipe.len() - 1]);
        }
        let mut polynomial = walk.element.annihilator(arithmetic, &whole.random_vector(rng));
        let scale = arithmetic.inv(&polynomial[polynomial.len() - 1]);
        polynomial.iter_mut().for_each(|coefficient| *coefficient = arithmetic.mul(coefficient, &scale));
        // Over a large field of endomorphisms, all factors have large degrees.
        let highest = ((2 * field.degree() + 2) << (attempt / 2).min(24)).min(dimension);
        for factor in
            Ring(arithmetic).small_factors(polynomial.clone(), highest, rng).iter().take(FACTORS_TRIED)
        {
            let singular = walk.element.evaluate(arithmetic, factor);
            let null_space = Subspace::null_space(&singular);
            if let Some(found) = submodule(&null_space.random_vector(rng), generators) {
                return Verdict::Reducible(found);
            }
            let is_least = null_space.dimension() + 1 == factor.len();
            if !is_least && attempt < PLAIN_TRIES {
                continue;
            }
            if transposes.is_empty() {
                transposes = generators.iter().map(Matrix::transposed).collect();
            }
            let functional = Subspace::null_space(&singular.transposed()).random_vector(rng);
            if let Some(found) = submodule(&functional, &transposes) {
                return Verdict::Reducible(found.annihilator());
            } else if is_least {
                let factor = Matrix::build(field, 1, factor.len(), |_, row| {
                    factor
                        .iter()
                        .enumerate()
                        .for_each(|(i, coefficient)| arithmetic.set(row, i, coefficient));
                });
                return Verdict::Irreducible(Irreducible { recipe, factor, null_space });
            }
            let vector = radical_vector(&singular, generators, &walk.words, rng);
            if let Some(found) = submodule(&vector, generators) {
                return Verdict::Reducible(found);
            }
        }
    }
    unreachable!("each attempt has a fair chance")
}

/// Between the projections onto the generalised null space of `singular`, the algebra is likely to be
/// commutative modulo its radical. A vector in the image of a commutator then lies in a proper submodule.
fn radical_vector(singular: &Matrix, generators: &[Matrix], words: &[Matrix], rng: &mut Rng) -> Matrix {
    let stable = (0..=singular.rows().ilog2()).fold(singular.clone(), |power, _| power.mul(&power));
    let (kernel, image) = (Subspace::null_space(&stable), Subspace::span(&stable));
    let coordinates = kernel.basis().stacked(image.basis()).try_inverse().expect("the two are complements");
    let projection = coordinates.block(0..stable.rows(), 0..kernel.dimension()).mul(kernel.basis());
    let [x, y] = [generators, words].map(|among| among[rng.random_range(0..among.len())].mul(&projection));
    let vector = kernel.random_vector(rng);
    vector.mul(&x).mul(&y).sub(&vector.mul(&y).mul(&x))
}
