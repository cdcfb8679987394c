//! A symmetric or alternating group on its deleted permutation module, where a chain would have a level for each dimension.
//!
//! The differences of two points are *roots*. One is found from 3-cycles, and the roots from one point then stand for the other points.

use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Reduction, Step};
use crate::action::{Element, Source, Traced};
use crate::linear::{Matrix, Subspace};
use crate::runtime::{self, Rng};

/// One element in about `5 m^(1/3)` has a 3-cycle as a power.
const ELEMENTS: usize = 150;

fn moved_space(x: &Matrix) -> Subspace {
    Subspace::span(&x.minus_identity())
}

/// For at most `points` points.
fn three_cycle(source: &mut Source<Matrix>, points: usize) -> Option<Matrix> {
    let exponent = (1..=points)
        .filter(|length| length % 3 != 0)
        .fold(BigUint::from(1u8), |exponent, length| exponent.lcm(&length.into()));
    let powers = (0..ELEMENTS).map(|_| source.draw().value.pow(&exponent));
    let mut powers = powers.take_while(|x| x.pow(&3usize.pow(points.ilog(3)).into()).is_identity());
    powers.find(|x| moved_space(x).dimension() == 2 * x.field().degree())
}

/// Two 3-cycles with one common point have a commutator that shares two points with each.
fn root(t: &Matrix, source: &mut Source<Matrix>, rng: &mut Rng) -> Option<Matrix> {
    let conjugates = (0..2 * t.dimension()).map(|_| t.conjugate(&source.draw().value));
    let mut lines =
        conjugates.map(|s| moved_space(t).intersection(&moved_space(&t.inverse().mul(&t.conjugate(&s)))));
    lines.find(|line| line.dimension() == t.field().degree()).map(|line| line.random_vector(rng))
}

/// The orbit, unless it has more than `most` vectors.
fn orbit(vector: &Matrix, generators: &[Matrix], most: usize) -> Option<FxHashSet<Vec<u64>>> {
    runtime::require(most * (64 + 16 * vector.stride()), "the roots of a permutation module");
    let (mut seen, mut fresh) = (FxHashSet::from_iter([vector.words().to_vec()]), vector.clone());
    while fresh.rows() > 0 && seen.len() <= most {
        runtime::checkpoint();
        let images = Matrix::one_above_another(&Vec::from_iter(generators.iter().map(|x| fresh.mul(x))));
        fresh = images.with_words(
            images.iter_rows().filter(|image| seen.insert(image.to_vec())).flatten().copied().collect(),
        );
    }
    (seen.len() <= most).then_some(seen)
}

/// The points as vectors, the first of which is zero.
struct Points {
    vectors: Matrix,
    /// For the line of each root, its two points.
    pairs: FxHashMap<Vec<u64>, [usize; 2]>,
}

fn line(vector: &Matrix) -> Vec<u64> {
    Subspace::span_over_extension(vector).basis().row(0).words().to_vec()
}

impl Points {
    /// The permutation of which `x` is a multiple, and that scalar.
    fn permutation(&self, x: &Matrix) -> Option<(Vec<usize>, Matrix)> {
        let images = self.vectors.mul(x);
        let pairs: Vec<_> =
            (1..images.rows()).map(|i| self.pairs.get(&line(&images.row(i)))).collect::<Option<_>>()?;
        let origin = *pairs[0].iter().find(|point| pairs[1].contains(point))?;
        let permutation = Vec::from_iter(
            [origin].into_iter().chain(pairs.iter().map(|&&[a, b]| if a == origin { b } else { a })),
        );
        let expected = self
            .vectors
            .rows_at(permutation.iter().copied())
            .sub(&self.vectors.rows_at(vec![origin; permutation.len()]));
        let scalar = images.row(1).leading_entry().mul(&expected.row(1).leading_entry().try_inverse()?);
        (expected.mul(&x.scalar_from(scalar.words())) == images).then_some((permutation, scalar))
    }
}

/// `derived` is a sample of the derived subgroup.
pub fn permutation_module(
    generators: &[Matrix],
    derived: &[Traced<Matrix>],
    projective: bool,
    rng: &mut Rng,
) -> Option<Reduction> {
    let (mut source, most) = (Source::rough(derived, rng), generators[0].dimension() + 2);
    let first = root(&three_cycle(&mut source, most)?, &mut source, rng)?;
    let roots = orbit(&first, &Traced::values(derived), most * most)?;
    let are_adjacent = |u: &Matrix, v: &Matrix| roots.contains(u.sub(v).words());
    let mut neighbours = Vec::from_iter(
        roots.iter().map(|words| first.with_words(words.clone())).filter(|v| are_adjacent(v, &first)),
    );
    neighbours.sort_by(|u, v| u.words().cmp(v.words()));
    // Half of them share one point of the first root, and half the other.
    let second = neighbours.pop()?;
    neighbours.retain(|v| are_adjacent(v, &second) && *v != first.sub(&second));
    let vectors = Matrix::one_above_another(&[vec![first.sub(&first), first, second], neighbours].concat());
    let all_pairs = (0..vectors.rows()).flat_map(|i| (0..i).map(move |j| [i, j]));
    let pairs =
        FxHashMap::from_iter(all_pairs.map(|[i, j]| (line(&vectors.row(i).sub(&vectors.row(j))), [i, j])));
    let are_distinct = 2 * pairs.len() == vectors.rows() * (vectors.rows() - 1);
    if !are_distinct || Subspace::span_over_extension(&vectors).dimension() < vectors.columns() {
        return None;
    }
    let (name, points) =
        (format!("permutation module on {} points", vectors.rows()), Arc::new(Points { vectors, pairs }));
    let has_scalars = !projective
        && generators.iter().any(|x| points.permutation(x).is_some_and(|(_, scalar)| !scalar.is_identity()));
    let own = points.clone();
    let permutations =
        Step::Permutations(Arc::new(move |x| own.permutation(x).expect("the matrix has been checked").0));
    let adapt = move |x: &Matrix| {
        points
            .permutation(x)
            .filter(|(_, scalar)| projective || has_scalars || scalar.is_identity())
            .map(|_| x.clone())
    };
    let steps = [permutations].into_iter().chain(has_scalars.then(Step::scalars)).collect();
    Reduction { name, adapt: Arc::new(adapt), steps }.preserved_by(generators)
}
