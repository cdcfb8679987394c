use std::collections::BTreeSet;
use std::fs;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::*;
use crate::action::{Element, Point};
use crate::field::Field;
use crate::linear::Matrix;
use crate::orbit::Orbit;
use crate::runtime::{Host, Settings, on_ranks, rng, run};

/// A random cyclic group, or a random group of invertible matrices on the first `dimension`
/// coordinates of `padded`, with a vector.
fn group(p: u64, dimension: usize, padded: usize, generators: usize) -> (Vec<Matrix>, Point<Matrix>) {
    let (field, rng) = (Field::of_prime(p).unwrap(), &mut rng(p));
    let mut invertible = |n| {
        std::iter::repeat_with(|| Matrix::random(&field, n, n, rng)).find(Element::is_invertible).unwrap()
    };
    let basis = invertible(padded);
    let pad = |x: Matrix| {
        let (entries, inside) = (x.small_entries(), |i| i < dimension);
        let entry =
            |i, j| if inside(i) && inside(j) { entries[i * dimension + j] } else { u64::from(i == j) };
        let padded_entries: Vec<u64> =
            (0..padded * padded).map(|at| entry(at / padded, at % padded)).collect();
        Matrix::from_small_entries(&field, padded, &padded_entries).conjugate(&basis)
    };
    ((0..generators).map(|_| pad(invertible(dimension))).collect(), Point::vectors(&basis.row(0)))
}

type Case = (Vec<Matrix>, Point<Matrix>);

fn orbit((generators, root): &Case, seed: u64) -> Result<Orbit<Matrix>> {
    Orbit::new(root.clone(), &generators[0].identity(), generators, Certainty::default(), &mut rng(seed))
}

fn points(orbit: &Orbit<Matrix>) -> Vec<Vec<u64>> {
    orbit.points(0..orbit.len()).into_iter().map(|point| point.words).collect()
}

fn settings(folder: &tempfile::TempDir, memory: usize, threads: usize) -> Settings {
    Settings {
        memory: Some(memory),
        directory: Some(folder.path().into()),
        threads: Some(threads),
        ..Settings::default()
    }
}

fn naive((generators, root): &Case) -> BTreeSet<Vec<u64>> {
    let (mut seen, mut pending) = (BTreeSet::from([root.words.clone()]), vec![root.clone()]);
    while let Some(point) = pending.pop() {
        pending.extend(
            generators.iter().map(|x| point.image(x)).filter(|image| seen.insert(image.words.clone())),
        );
    }
    seen
}

#[test]
fn the_orbit_on_disk_is_the_naive_one() {
    let (mut small_orders, long_cycle) = (group(2, 14, 14, 2), group(251, 2, 2, 1));
    let swap = |i: usize| [1, 0, 3, 2].get(i).copied().unwrap_or(i);
    let turn = |i: usize| if i < 12 { i / 3 * 3 + (i + 1) % 3 } else { i };
    for (generator, map) in [swap as fn(usize) -> usize, turn].into_iter().enumerate() {
        let entries: Vec<u64> = (0..196).map(|at| u64::from(map(at / 14) == at % 14)).collect();
        let x = Matrix::from_small_entries(small_orders.0[0].field(), 14, &entries);
        small_orders.0.push(x.conjugate(&small_orders.0[generator]));
    }
    small_orders.0.remove(0);
    for case in [small_orders, long_cycle, group(2, 15, 100, 2), group(3, 9, 31, 3)] {
        let (folder, expected) = (tempfile::tempdir().unwrap(), naive(&case));
        assert!(expected.len() > SHORT as usize);
        let check = || {
            let orbit = orbit(&case, 1)?;
            let (all, permutations) =
                (points(&orbit), orbit.permutations(&case.0, Certainty::default(), &mut rng(2))?);
            assert!(all.len() == expected.len() && all.iter().cloned().collect::<BTreeSet<_>>() == expected);
            for (x, permutation) in case.0.iter().zip(permutations) {
                assert!(permutation.is_on_disk());
                let images = permutation.to_table();
                assert!(
                    all.iter()
                        .zip(images.images())
                        .all(|(point, &i)| case.1.action.images(x, point) == all[i as usize])
                );
            }
            for position in (0..orbit.len()).step_by(997) {
                let point = &orbit.points(position..position + 1)[0];
                let letter = |&i: &i64| {
                    if i > 0 { case.0[i as usize - 1].clone() } else { case.0[-i as usize - 1].inverse() }
                };
                let reached =
                    orbit.word(position).iter().map(letter).fold(case.1.clone(), |point, x| point.image(&x));
                assert_eq!((orbit.position(point), &reached.words), (Some(position), &point.words));
            }
            assert_eq!(orbit.position(&Point { words: vec![0; case.1.words.len()], ..case.1.clone() }), None);
            Ok(all)
        };
        let first = run(settings(&folder, 1, 1), (), check).unwrap();
        assert!(
            run(settings(&folder, 4 << 20, 3), (), || orbit(&case, 5).map(|orbit| points(&orbit))).unwrap()
                == first
        );
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}

/// Gives up after so many layers.
struct Stopping(AtomicUsize);

impl Host for Stopping {
    fn wants_notes(&self) -> bool {
        true
    }

    fn note(&self, _line: &str) {
        std::thread::sleep(std::time::Duration::from_millis(30));
        if self.0.fetch_sub(1, Relaxed) == 0 {
            runtime::abandon(Error::Interrupted);
        }
    }
}

#[test]
fn any_number_of_ranks_resumes_and_numbers_alike() {
    let (folder, case, other) = (tempfile::tempdir().unwrap(), group(2, 16, 200, 2), group(2, 15, 200, 2));
    let alone =
        |case: &Case| run(settings(&folder, 1 << 20, 2), (), || orbit(case, 1).map(|orbit| points(&orbit)));
    let (expected, path) = (alone(&case).unwrap(), folder.path().join("hugegrp.checkpoint"));
    for ranks in 1..=4 {
        let stopped = run(settings(&folder, 1 << 20, 1), Stopping((4 + 2 * ranks).into()), || {
            orbit(&case, 2).map(|_| ())
        });
        let before = fs::read(&path).unwrap();
        assert_eq!(stopped, Err(Error::Interrupted));
        assert!(
            alone(&other).unwrap_err().to_string().contains("belongs to another job")
                && fs::read(&path).unwrap() == before
        );
        let found = on_ranks(ranks, |team| {
            let (seed, memory) = (team.rank() as u64, 100_000 << team.rank());
            run(Settings { team, ..settings(&folder, memory, 1) }, (), || {
                orbit(&case, seed).map(|orbit| points(&orbit))
            })
        });
        assert!(found.into_iter().all(|found| found.unwrap() == expected) && !path.exists());
    }
}
