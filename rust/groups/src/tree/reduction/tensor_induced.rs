//! Finding tensor factors that a group permutes, from a subnormal subgroup that acts on some of them alone.

use super::Reduction;
use super::clifford::Clifford;
use super::tensors::{Tensors, kronecker};
use crate::action::{Element, Source, Traced, normal_closure};
use crate::field::Gf;
use crate::linear::Matrix;
use crate::runtime::Rng;

/// The conjugates that are tried for one that shares some factors with a subgroup, but not all.
const CONJUGATES: usize = 10;

/// The dimension of the factors that `subgroup` acts on.
fn support(subgroup: &[Traced<Matrix>], rng: &mut Rng) -> Option<usize> {
    match Clifford::of(&Traced::values(subgroup), rng)? {
        Clifford::Product { dimension, .. } => Some(dimension),
        _ => None,
    }
}

/// `x` lies in `normal`, which is absolutely irreducible, and `source` draws from the whole group.
pub fn tensor_induced(
    generators: &[Matrix],
    (normal, x): (&[Traced<Matrix>], Traced<Matrix>),
    source: &mut Source<Matrix>,
    projective: bool,
    rng: &mut Rng,
) -> Option<Reduction> {
    let (gf, n) = (Gf::of(x.value.field())?, x.value.dimension());
    let mut subgroup = normal_closure(&[x], normal, rng);
    let (mut dimension, mut failures) = (support(&subgroup, rng)?, 0);
    while failures < CONJUGATES && dimension > 2 {
        failures += 1;
        // It acts on just the factors that the two have in common.
        let commutator = subgroup[0].commutator(&subgroup[1].conjugate(&source.draw()));
        let smaller = (!commutator.value.is_scalar()).then(|| normal_closure(&[commutator], normal, rng));
        if let Some((less, smaller)) = smaller
            .and_then(|smaller| Some((support(&smaller, rng)?, smaller)))
            .filter(|found| found.0 < dimension)
        {
            (dimension, subgroup, failures) = (less, smaller, 0);
        }
    }
    let count = Some(n.ilog(dimension) as usize).filter(|&count| dimension.pow(count as u32) == n)?;
    let mut factors = conjugates(Traced::values(&subgroup), generators, count)?;
    let mut basis = generators[0].identity();
    // Each factor in turn is split off as the last of what is left.
    while let (Some(last), false) = (factors.pop(), factors.is_empty()) {
        let Clifford::Product { basis: inner, dimension: found } = Clifford::of(&last, rng)? else {
            return None;
        };
        let (split, inverse) = (
            Tensors { gf: gf.clone(), dimensions: vec![inner.dimension() / found, found] },
            inner.try_inverse()?,
        );
        factors.iter_mut().flatten().for_each(|x| *x = split.factor(&inner.times([&*x, &inverse]), 0));
        if found != dimension || !factors.iter().flatten().all(Element::is_invertible) {
            return None;
        }
        let done = Matrix::identity(gf.field(), n / inner.dimension() * gf.field().degree());
        basis = gf.matrix(n, &kronecker(&gf, &inner.small_entries(), &done.small_entries())).mul(&basis);
    }
    Tensors { gf, dimensions: vec![dimension; count] }.reduction(generators, basis, true, projective)
}

/// The conjugates of `subgroup` that commute with each other, if there are `count`.
fn conjugates(subgroup: Vec<Matrix>, generators: &[Matrix], count: usize) -> Option<Vec<Vec<Matrix>>> {
    let commute =
        |one: &[Matrix], other: &[Matrix]| one.iter().all(|x| other.iter().all(|y| x.mul(y) == y.mul(x)));
    let (mut found, mut done) = (vec![subgroup], 0);
    while done < found.len() && found.len() < count {
        for g in generators {
            let conjugate = Vec::from_iter(found[done].iter().map(|x| x.conjugate(g)));
            if found.iter().all(|known| commute(known, &conjugate)) {
                found.push(conjugate);
            }
        }
        done += 1;
    }
    (found.len() == count).then_some(found)
}
