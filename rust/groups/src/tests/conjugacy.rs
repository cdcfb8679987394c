use super::*;
use crate::action::Point;
use crate::conjugacy::{self, Classes, Conjugacy, Method};

fn centralizer<E: Conjugacy>(name: &str, generators: &[E], x: &E) -> Subgroup<E> {
    let find = |rng: &mut Rng| conjugacy::centralizer(group(generators), x, Method::Auto, WANTED, rng);
    forcing("centralizer", name, find).unwrap()
}

fn assert_centralizer<E: Conjugacy>(name: &str, generators: &[E], x: &E) {
    assert_subgroup(name, &centralizer(name, generators, x), generators, |g| g.mul(x).equals(&x.mul(g)));
}

/// For each method an element that suits it.
fn cases() -> [(&'static str, Matrix); 9] {
    let of = |cycles| permutation_matrix(3, 7, cycles);
    [
        ("unbiased-tadpoles", of(&[&[0, 1, 2, 3]])),
        ("involution", of(&[&[0, 1], &[2, 3]])),
        ("descent", of(&[&[0, 1], &[2, 3, 4]])),
        ("cycles", of(&[&[0, 1, 2], &[3, 4, 5]])),
        ("suborbit-tadpoles", of(&[&[0, 1, 2, 3, 4]])),
        ("backtrack", of(&[&[0, 1, 2]])),
        ("overgroup", diagonal(3, &[2, 2, 1, 1, 1, 1, 1])),
        ("tadpoles", of(&[&[0, 1, 2, 3, 4, 5, 6]])),
        ("enumeration", diagonal(3, &[2, 1, 1, 1, 1, 1, 1])),
    ]
}

#[test]
fn each_method_finds_a_centralizer() {
    for (name, x) in cases().into_iter().chain([("whole-group", diagonal(3, &[2; 7]))]) {
        assert_centralizer(name, &symmetric(), &x);
    }
    // That of an involution in SL(3, q) is GL(2, q).
    let found = centralizer("normal-form", &special_linear(23), &diagonal(23, &[22, 22, 1]));
    assert_eq!(found.order, ((23 * 23 - 1) * (23 * 23 - 23u32)).into());
    assert_centralizer("backtrack", &mathieu_11(), &mathieu_11()[1]);
    assert_centralizer("whole-group", &mathieu_11(), &permutation(11, &[]));
    // The order of (1,2,3)(4,5,6) in S31 is 3^2 * 2 * 25!.
    let giant = [permutation(31, &[&Vec::from_iter(0..31)]), permutation(31, &[&[0, 1]])];
    let found = centralizer("formula", &giant, &permutation(31, &[&[0, 1, 2], &[3, 4, 5]]));
    assert_eq!(found.order, (1..=25u32).chain([18]).product());
}

#[test]
fn no_method_is_wrong_on_the_trivial_group() {
    let one = [diagonal(3, &[1, 1])];
    for (name, _) in cases() {
        let find =
            |rng: &mut Rng| Ok(conjugacy::centralizer(group(&one), &one[0], Method::Auto, WANTED, rng));
        assert!(
            forcing("centralizer", name, find).ok().flatten().is_none_or(|found| found.order == 1u8.into())
        );
    }
}

#[test]
fn each_method_decides_conjugacy() {
    let (generators, outsider) = (symmetric(), matrix(3, 7, |i, j| (i == j || (i, j) == (0, 6)).into()));
    let all = elements(&generators[0].identity(), &generators);
    for (name, x) in cases() {
        let class = as_set(&Vec::from_iter(all.iter().map(|g| x.conjugate(g))));
        for y in [x.conjugate(&generators[1]), x.conjugate(&generators[1]).conjugate(&outsider)] {
            let classes = Classes::new(group(&generators), vec![x.clone()], Method::Auto);
            let found = forcing("conjugacy test", name, |rng| classes.identify(&y, WANTED, rng));
            assert_eq!(found.is_some(), class.contains(&y.to_point()), "{name}");
            assert!(found.is_none_or(|(_, r)| all.contains(&r) && x.conjugate(&r) == y), "{name}");
        }
    }
}

#[test]
fn each_method_finds_a_stabilizer_and_a_transporter() {
    let (generators, field) = (symmetric(), Field::conway(3).unwrap());
    let pair = |entries: [u64; 14]| Point::vectors(&Matrix::from_small_entries(&field, 7, &entries));
    let from = pair([1, 1, 0, 0, 0, 0, 0, 2, 0, 2, 0, 0, 0, 0]);
    let (near, far) = (from.image(&generators[1]), pair([1, 1, 0, 0, 0, 0, 0, 0, 0, 2, 2, 0, 0, 0]));
    for name in ["backtrack", "point-by-point", "tadpoles", "enumeration"] {
        let found =
            forcing("stabilizer", name, |rng| conjugacy::stabilizer(group(&generators), &from, WANTED, rng));
        assert_subgroup(name, &found, &generators, |g| from.is_fixed_by(g));
        let images = [&near, &far].map(|to| {
            let find = |rng: &mut Rng| conjugacy::transporter(group(&generators), (&from, to), WANTED, rng);
            forcing("transporter", name, find).map(|x| from.image(&x).words)
        });
        assert_eq!(images, [Some(near.words.clone()), None], "{name}");
    }
}
