//! Small groups, and answers about them from the list of all their elements.

mod classification;
mod conjugacy;
mod order;
mod subgroups;
mod sylow;

use rustc_hash::FxHashSet;

use crate::action::Element;
use crate::chain::KnownOrder;
use crate::field::Field;
use crate::group::{Group, Subgroup};
use crate::linear::Matrix;
use crate::perm::{Table, Word};
use crate::runtime::{self, Certainty, Result, Rng, Settings};

const WANTED: Certainty = Certainty::Probable(40);

/// Runs `work` with the first question of this topic left to one method.
fn forcing<T>(topic: &str, name: &str, work: impl FnOnce(&mut Rng) -> Result<T>) -> T {
    let settings = Settings { forced_method: Some(format!("{topic}:{name}")), ..Settings::default() };
    runtime::run(settings, (), || work(&mut runtime::rng(1)))
        .unwrap_or_else(|error| panic!("{name}: {error}"))
}

fn group<E: Element>(generators: &[E]) -> Group<E> {
    Group::new(generators[0].identity(), generators.to_vec(), KnownOrder::Unknown)
}

fn matrix(q: u64, n: usize, entry: impl Fn(usize, usize) -> u64) -> Matrix {
    let entries = Vec::from_iter((0..n * n).map(|k| entry(k / n, k % n)));
    Matrix::from_small_entries(&Field::conway(q).unwrap(), n, &entries)
}

fn diagonal(q: u64, entries: &[u64]) -> Matrix {
    matrix(q, entries.len(), |i, j| if i == j { entries[i] } else { 0 })
}

/// The images of `0..n` under these disjoint cycles.
fn images(n: usize, cycles: &[&[usize]]) -> Vec<usize> {
    let mut images = Vec::from_iter(0..n);
    for cycle in cycles {
        (0..cycle.len()).for_each(|i| images[cycle[i]] = cycle[(i + 1) % cycle.len()]);
    }
    images
}

fn permutation_matrix(q: u64, n: usize, cycles: &[&[usize]]) -> Matrix {
    let images = images(n, cycles);
    matrix(q, n, |i, j| (images[i] == j).into())
}

fn permutation(n: usize, cycles: &[&[usize]]) -> Word {
    let table = Table::from_iter(images(n, cycles).into_iter().map(|image| image as u32));
    Word::generators(&[table.into()], 0).unwrap().1.remove(0)
}

/// SL(3, p), for the prime `p` that divides `q`.
fn special_linear(q: u64) -> Vec<Matrix> {
    vec![matrix(q, 3, |i, j| (i == j || (i, j) == (0, 1)).into()), permutation_matrix(q, 3, &[&[0, 1, 2]])]
}

/// S7 on its permutation module over GF(3).
fn symmetric() -> Vec<Matrix> {
    vec![permutation_matrix(3, 7, &[&[0, 1]]), permutation_matrix(3, 7, &[&[0, 1, 2, 3, 4, 5, 6]])]
}

fn mathieu_11() -> Vec<Word> {
    vec![
        permutation(11, &[&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]]),
        permutation(11, &[&[2, 6, 10, 7], &[3, 9, 4, 5]]),
    ]
}

fn elements<E: Element>(identity: &E, generators: &[E]) -> Vec<E> {
    let (mut all, mut seen, mut done) =
        (vec![identity.clone()], FxHashSet::from_iter([identity.to_point()]), 0);
    while let Some(x) = all.get(done).cloned() {
        all.extend(generators.iter().map(|g| x.mul(g)).filter(|product| seen.insert(product.to_point())));
        done += 1;
    }
    all
}

fn as_set<E: Element>(elements: &[E]) -> FxHashSet<Vec<u64>> {
    elements.iter().map(E::to_point).collect()
}

/// That `found` has just those elements of the group of `generators` for which `holds` is true, and knows their number.
fn assert_subgroup<E: Element>(
    name: &str,
    found: &Subgroup<E>,
    generators: &[E],
    holds: impl Fn(&E) -> bool,
) {
    let identity = generators[0].identity();
    let expected = Vec::from_iter(elements(&identity, generators).into_iter().filter(holds));
    assert_eq!(found.order, expected.len().into(), "{name}");
    assert!(as_set(&elements(&identity, &found.generators)) == as_set(&expected), "{name}");
}
