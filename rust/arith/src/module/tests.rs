use super::*;
use crate::field::Field;
use crate::runtime::rng;

/// The permutation module of Sn, in a random basis. Its factors have dimensions 1 and n - 1, or 1, 1 and n - 2 if `p` divides n.
fn permutation_module(p: u64, n: usize, seed: u64) -> Vec<Matrix> {
    let (field, rng) = (Field::conway(p).unwrap(), &mut rng(seed));
    let mut bases = std::iter::repeat_with(|| Matrix::random(&field, n, n, rng));
    let (inverse, basis) = bases.find_map(|basis| Some((basis.try_inverse()?, basis))).unwrap();
    let matrix = |image: &dyn Fn(usize) -> usize| {
        let entries = Vec::from_iter((0..n * n).map(|k| u64::from(image(k / n) == k % n)));
        inverse.mul(&Matrix::from_small_entries(&field, n, &entries)).mul(&basis)
    };
    vec![matrix(&|i| (i + 1) % n), matrix(&|i| if i < 2 { 1 - i } else { i })]
}

fn factors(generators: &[Matrix]) -> Vec<Section> {
    let Verdict::Reducible(submodule) = examine(generators, &mut rng(1)) else { panic!("it is reducible") };
    assert!(submodule.is_proper() && generators.iter().all(|x| submodule.is_invariant(x)));
    let mut factors = composition_factors(generators, &submodule, &mut rng(2));
    factors.sort_by_key(Section::dimension);
    factors
}

#[test]
fn permutation_modules_have_their_known_factors() {
    for (p, n, dimensions) in
        [(2, 7, &[1, 6][..]), (2, 8, &[1, 1, 6]), (3, 9, &[1, 1, 7]), (251, 6, &[1, 5]), (65537, 5, &[1, 4])]
    {
        let generators = permutation_module(p, n, 1);
        let (factors, [x, y]) = (factors(&generators), [&generators[0], &generators[1]]);
        assert_eq!(Vec::from_iter(factors.iter().map(Section::dimension)), dimensions);
        for section in factors {
            assert!(section.is_invariant(x) && section.is_invariant(y));
            assert!(section.induced(&x.mul(y)) == section.induced(x).mul(&section.induced(y)));
        }
    }
}

#[test]
fn an_irreducible_module_has_one_map_into_a_sum_with_its_copy() {
    let [one, other] = [1, 2].map(|seed| permutation_module(5, 7, seed));
    let small = factors(&one)[1].action(&one);
    let Verdict::Irreducible(proof) = examine(&small, &mut rng(3)) else { panic!("it is irreducible") };
    let maps = homomorphisms(&small, &proof, &other, &mut rng(4));
    assert!(maps.len() == 1 && small.iter().zip(&other).all(|(x, y)| x.mul(&maps[0]) == maps[0].mul(y)));
    assert!(homomorphisms(&small, &proof, &factors(&other)[0].action(&other), &mut rng(4)).is_empty());
}
