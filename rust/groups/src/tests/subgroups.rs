use super::*;
use crate::structure::Structure;
use crate::subgroups::{Sifted, conjugacy_classes, derived_subgroup, normal_closure};

fn assert_classes<E: Sifted>(generators: &[E], count: usize) {
    let classes = conjugacy_classes(group(generators), WANTED, &mut runtime::rng(1)).unwrap();
    let (all, mut covered) = (elements(&generators[0].identity(), generators), FxHashSet::default());
    for class in &classes {
        let members = as_set(&Vec::from_iter(all.iter().map(|g| class.representative.conjugate(g))));
        assert_eq!(&class.centralizer.order * members.len(), all.len().into());
        covered.extend(members);
    }
    assert!(classes.len() == count && covered == as_set(&all));
}

#[test]
fn the_classes_partition_the_group() {
    assert_classes(&symmetric(), 15);
    assert_classes(&special_linear(3), 12);
    assert_classes(&mathieu_11(), 10);
}

#[test]
fn a_normal_closure_is_generated_by_all_conjugates() {
    let (rng, rotation) = (&mut runtime::rng(1), permutation_matrix(7, 3, &[&[0, 1, 2]]));
    let generators = [diagonal(7, &[3, 1, 1]), rotation.clone(), permutation_matrix(7, 3, &[&[0, 1]])];
    let identity = rotation.identity();
    let all = elements(&identity, &generators);
    for seed in [identity.clone(), diagonal(7, &[6, 6, 1]), diagonal(7, &[2, 2, 2]), rotation] {
        let mut conjugates = Vec::from_iter(all.iter().map(|g| seed.conjugate(g)));
        let mut seen = FxHashSet::default();
        conjugates.retain(|x| seen.insert(x.to_point()));
        let expected = as_set(&elements(&identity, &conjugates));
        let (found, structure) = normal_closure(&group(&generators), &[seed], WANTED, rng).unwrap();
        assert!(
            as_set(&elements(&identity, &found)) == expected && structure.order() == expected.len().into()
        );
    }
}

#[test]
fn derived_subgroups_have_their_orders() {
    let rng = &mut runtime::rng(1);
    assert_eq!(derived_subgroup(&group(&symmetric()), WANTED, rng).unwrap().1.order(), 2520u32.into());
    let perfect = derived_subgroup(&group(&mathieu_11()), WANTED, rng).unwrap().1;
    assert_eq!(Structure::order(&perfect), 7920u32.into());
}
