use std::collections::BTreeSet;

use super::suborbit::ShortSuborbit;
use super::*;
use crate::examples::monomial;
use crate::field::Field;
use crate::linear::{Matrix, Subspace};
use crate::orbit::{Orbit, Request};
use crate::runtime::{Settings, rng, run};

/// From this dimension on, witnesses are words, points have sketches, and suborbits lie in submodules.
const LARGE: usize = 1024;

/// The same matrices, acting trivially on further coordinates.
fn padded(generators: &[Matrix], dimension: usize) -> Vec<Matrix> {
    let (identity, n) = (Matrix::identity(generators[0].field(), dimension), generators[0].rows());
    generators
        .iter()
        .map(|x| x.mul(&identity.rows_at(0..n)).stacked(&identity.rows_at(n..dimension)))
        .collect()
}

fn vectors(generators: &[Matrix], entries: &[u64]) -> Matrix {
    let n = generators[0].rows();
    let rows = entries.chunks(n).flat_map(|row| row.iter().copied().chain(std::iter::repeat(0)).take(n));
    Matrix::from_small_entries(generators[0].field(), n, &rows.collect::<Vec<_>>())
}

/// Primitive and imprimitive actions, with mirror images that are the suborbit itself or another.
#[test]
fn counting_agrees_with_enumerating() {
    let (sets, signed, ordered) = (monomial(2, 18, false), monomial(3, 11, true), monomial(5, 12, false));
    let mut linear = monomial(2, 8, false);
    linear.push(linear[0].identity().add(&Matrix::from_small_entries(
        linear[0].field(),
        8,
        &(0..64).map(|at| u64::from(at == 1)).collect::<Vec<_>>(),
    )));
    let large = padded(&sets, LARGE);
    let cases = [
        (&sets, Point::vectors(&vectors(&sets, &[1; 9]))),
        (&sets, Point::vectors(&vectors(&sets, &[1; 7]))),
        (&signed, Point::vectors(&vectors(&signed, &[1; 6]))),
        (&ordered, Point::vectors(&vectors(&ordered, &[1, 1, 2, 3, 3, 4]))),
        (
            &linear,
            Point::subspace(&Subspace::span(
                &linear[0].row(0).stacked(&linear[0].row(1)).stacked(&linear[0].row(2)),
            )),
        ),
        (&linear, Point::conjugate(&linear[2], None)),
        (&ordered, Point::conjugate(&ordered[0].pow(&6u8.into()), None)),
        (&large, Point::vectors(&vectors(&large, &[1; 7]))),
    ];
    for (case, (generators, root)) in cases.into_iter().enumerate() {
        let check = || {
            let (traced, rng) = (Traced::generators(generators), &mut rng(case as u64));
            let whole =
                Orbit::new(root.clone(), &generators[0].identity(), generators, Certainty::default(), rng)?;
            for _ in 0..4 {
                let counted = count(
                    &Request::new(&root, &traced, 0.9 * whole.len() as f64, Certainty::default()),
                    1e10,
                    rng,
                )?
                .unwrap_or_else(|| panic!("case {case}"));
                assert_eq!(counted.len(), whole.len(), "case {case}");
                let position = rng.random_range(0..whole.len());
                let point = &whole.points(position..position + 1)[0];
                let path = counted.path_to(&point.words).unwrap();
                assert!(
                    path.iter()
                        .fold(root.clone(), |point, &label| point.image(&counted.labels()[label].value))
                        .words
                        == point.words
                );
                assert_eq!(counted.path_to(&vec![0; root.words.len()]), None);
            }
            Ok(())
        };
        assert_eq!(run(Settings::default(), (), check), Ok(()));
    }
}

/// The stabilizer of one point in a symmetric group moves the others, of which a cycle misses from one to nearly all.
#[test]
fn no_part_passes_for_a_suborbit() {
    let (n, rng) = (60, &mut rng(3));
    for dimension in [n, LARGE] {
        let generators = Traced::generators(&padded(&monomial(2, n, false), dimension));
        let identity = generators[0].value.identity();
        let orbit = Counted::new(&Point::vectors(&identity.row(n - 1)), &generators, n as u64, 40, rng);
        let sample = neighbours::StabilizerSample::new(&orbit, 40, rng).unwrap();
        let point = Point::vectors(&identity.row(0));
        for length in [2, 20, 30, 50, n - 2, n - 1] {
            let cycle = identity.rows_at((1..length).chain([0]).chain(length..dimension));
            let submodule = suborbit::small_submodule(&orbit.root, &point, std::slice::from_ref(&cycle));
            assert_eq!(submodule.is_some(), dimension == LARGE);
            let part = ShortSuborbit::new(&point, (&[cycle], submodule), 60.0, Certainty::default(), rng)
                .unwrap()
                .unwrap();
            assert_eq!(sample.is_whole(&part, &point, rng), length == n - 1, "{length} points");
        }
    }
}

/// Under S5 x S(n - 5), a set of five that shares two points with the root has one of 10 shadows.
#[test]
fn shadows_pass_only_if_each_stands_for_one_point() {
    for (n, length) in [(8, 10), (9, 40), (12, 350)] {
        let (generators, rng) = (Traced::generators(&monomial(2, n, false)), &mut rng(n as u64));
        let span = |first| {
            Point::subspace(&Subspace::span(&generators[0].value.identity().rows_at(first..first + 5)))
        };
        let (root, point) = (span(0), span(3));
        let sample =
            neighbours::StabilizerSample::new(&Counted::new(&root, &generators, 800, 40, rng), 40, rng)
                .unwrap();
        let action = (&sample.random[..], suborbit::small_submodule(&root, &point, &sample.random));
        let shadows = ShortSuborbit::new(&point, action, 10.0, Certainty::default(), rng).unwrap().unwrap();
        assert_eq!((shadows.len(), sample.is_whole(&shadows, &point, rng)), (10, length == 10));
        assert_eq!(sample.suborbit(&root, &point, length as f64, rng).unwrap().unwrap().len(), length);
    }
}

#[test]
fn an_orbit_with_no_short_suborbit_is_declined() {
    let (field, rng) = (Field::of_prime(2).unwrap(), &mut rng(1));
    let generators: Vec<_> = std::iter::repeat_with(|| Matrix::random(&field, 20, 20, rng))
        .filter(Element::is_invertible)
        .take(2)
        .collect();
    let root = Point::vectors(&generators[0].row(0));
    assert!(
        count(&Request::new(&root, &Traced::generators(&generators), 1e6, Certainty::default()), 2e7, rng)
            .unwrap()
            .is_none()
    );
}

#[test]
fn labels_stay_right_when_their_walks_outgrow_the_memory() {
    let generators = monomial(2, 24, false);
    let check = || {
        let rng = &mut rng(1);
        let mut source = Source::new(&Traced::generators(&generators), rng);
        let random = source.draw_values(labels::ELEMENTS);
        let mut labels = labels::Labels::new(&random, None, rng);
        let roots = [10, 11, 12].map(|weight| Point::vectors(&vectors(&generators, &vec![1; weight])));
        let mut found = [const { Vec::new() }; 3];
        for question in 0..30_000 {
            let point = roots[question % 3].image(&source.draw().value);
            found[question % 3].push(labels.of(&point, f64::INFINITY, rng).unwrap());
        }
        Ok(found.map(|found| found.into_iter().map(|label| labels.leader(label)).collect::<BTreeSet<_>>()))
    };
    let leaders = run(Settings { memory: Some(12 << 20), ..Settings::default() }, (), check);
    assert_eq!(leaders, Ok([0, 1, 2].map(|first| BTreeSet::from([first]))));
}
