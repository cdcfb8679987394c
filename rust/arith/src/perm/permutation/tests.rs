use super::*;
use crate::runtime::{Settings, rng, run};

fn on_disk(table: &Table, wide: bool) -> Permutation {
    let draft = Draft::on_disk(&runtime::directory().unwrap(), table.degree() as u64, wide);
    draft.write(0, table.images());
    draft.checked().unwrap()
}

fn with_memory(bytes: usize, work: impl FnOnce()) {
    let folder = tempfile::tempdir().unwrap();
    let settings = Settings {
        memory: Some(bytes),
        directory: Some(folder.path().into()),
        threads: Some(2),
        ..Settings::default()
    };
    let outcome = run(settings, (), || {
        work();
        Ok(())
    });
    assert_eq!(outcome, Ok(()));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn disk_agrees_with_memory() {
    // With the least memory, a degree above 2^13 needs a second cut and one above 2^16 a third.
    let cases =
        [(0, 1, 1), (2, 1, 1), (1023, 1025, 1), (4097, 8193, 1), (70001, 9, 1), (200_003, 200_003, 1 << 20)];
    for (seed, (m, n, memory)) in cases.into_iter().enumerate() {
        let rng = &mut rng(seed as u64);
        let (p, q) = (Table::random(m, rng), Table::random(n, rng));
        let expected = [p.mul(&q), p.inverse(), p.left_quotient(&q), p.conjugate(&q), p.pow(&5u8.into())];
        for wide in [[false, false], [true, false], [true, true]] {
            with_memory(memory, || {
                let (a, b) = (on_disk(&p, wide[0]), on_disk(&q, wide[1]));
                let found =
                    [a.mul(&b), a.inverse(), a.left_quotient(&b), a.conjugate(&b), a.pow(&5u8.into())];
                for (found, expected) in found.iter().zip(&expected) {
                    assert_eq!(found.column().map(Column::is_wide), Some(wide[0]));
                    assert!(found.to_table() == *expected);
                }
                assert_eq!((a.compare(&b), b.compare(&q.clone().into())), (p.cmp(&q), Ordering::Equal));
                assert_eq!(
                    (a.least_degree(), a.first_moved_point()),
                    (p.least_degree() as u64, p.first_moved_point())
                );
                let [mut points, mut images] =
                    [(); 2].map(|()| (0..m as u32 + 2).rev().step_by(7).collect::<Vec<_>>());
                a.apply(&mut points);
                p.apply(&mut images);
                assert!(points == images);
            });
        }
    }
}

#[test]
fn cycles_and_long_powers_agree() {
    for (degree, wide) in [(1, false), (2, true), (3000, false), (2049, true)] {
        let p = Table::random(degree, &mut rng(degree as u64));
        let exponent = BigUint::from(3u8).pow(100);
        with_memory(1, || {
            let a = on_disk(&p, wide);
            assert_eq!((a.cycle_counts(), a.order()), (p.cycle_counts(), p.order()));
            assert!(a.pow(&exponent).to_table() == p.pow(&exponent));
        });
    }
}

#[test]
fn a_seed_gives_one_shuffle_everywhere() {
    for (degree, wide) in [(0, false), (5, true), (65537, true), (700_001, false)] {
        let expected = Table::random(degree, &mut rng(9));
        with_memory(1, || {
            let found =
                Draft::on_disk(&runtime::directory().unwrap(), degree as u64, wide).shuffled(&mut rng(9));
            assert!(found.to_table() == expected && on_disk(&expected, wide).is_on_disk());
        });
    }
}

#[test]
fn shuffles_are_uniform() {
    let (rng, mut counts) = (&mut rng(2), BTreeMap::<Table, f64>::new());
    (0..24_000).for_each(|_| *counts.entry(Table::random(4, rng)).or_default() += 1.0);
    let chi_square: f64 = counts.values().map(|count| (count - 1000.0).powi(2) / 1000.0).sum();
    assert!(counts.len() == 24 && chi_square < 50.0, "{chi_square}");
    let long = Table::random(1 << 18, rng);
    let ascents = long.images().windows(2).filter(|pair| pair[0] < pair[1]).count();
    let low = long.images()[..1 << 17].iter().filter(|&&image| image < 1 << 17).count();
    assert!(ascents.abs_diff(1 << 17) < 700 && low.abs_diff(1 << 16) < 700);
}

#[test]
fn a_bad_list_is_refused_with_the_points_at_fault() {
    let mut images: Vec<u32> = (0..300_000).collect();
    (images[170_000], images[299_999]) = (250_000, 260_000);
    let check = |draft: Draft| {
        draft.write(0, &images);
        let message = draft.checked().err().unwrap().to_string();
        assert_eq!(message, "not a permutation: the point 250001 is repeated and 170001 is missing");
    };
    check(Draft::in_memory(300_000).unwrap());
    with_memory(1, || check(Draft::new(300_000).unwrap()));
}

#[test]
fn wide_entries_hold_the_largest_points() {
    for point in [0, 1 << 32, 13_571_954_999, Permutation::MAX_DEGREE - 1] {
        assert_eq!(crate::perm::Wide::new(point).get(), point);
    }
}
