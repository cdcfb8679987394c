use num_bigint::BigUint;

use super::*;
use crate::factor::{FactorKind, Family};
use crate::structure::Structure;
use crate::subgroups::{
    Homomorphism, Sifted, centralizer_of_subgroup, conjugacy_classes, cyclic_normalizer, derived_subgroup,
    normal_closure,
};
use crate::tree::{Tree, TreeOptions};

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

fn assert_local_subgroups<E: Sifted>(generators: &[E], outsider: E) {
    let (rng, identity) = (&mut runtime::rng(1), generators[0].identity());
    let all = elements(&identity, generators);
    let samples = Vec::from_iter(all.iter().step_by(all.len() / 7).cloned().chain([outsider]));
    for subgroup in samples.windows(2).chain([generators, &[]]) {
        let found = centralizer_of_subgroup(group(generators), subgroup, WANTED, rng).unwrap();
        assert_subgroup("centralizer", &found, generators, |g| {
            subgroup.iter().all(|x| x.conjugate(g).equals(x))
        });
    }
    for x in &samples {
        let cyclic = as_set(&elements(&identity, std::slice::from_ref(x)));
        let found = cyclic_normalizer(group(generators), x, WANTED, rng).unwrap();
        assert_subgroup("normalizer", &found, generators, |g| cyclic.contains(&x.conjugate(g).to_point()));
    }
}

#[test]
fn centralizers_of_subgroups_and_cyclic_normalizers_hold_the_right_elements() {
    assert_local_subgroups(&mathieu_11(), permutation(11, &[&[0, 1, 2], &[3, 4, 5, 6, 7]]));
    assert_local_subgroups(
        &[diagonal(9, &[3, 1]), permutation_matrix(9, 2, &[&[0, 1]])],
        diagonal(9, &[1, 4]),
    );
    assert_local_subgroups(&special_linear(3), diagonal(3, &[2, 1, 1]));
    assert_local_subgroups(
        &[diagonal(7, &[3, 1, 1]), permutation_matrix(7, 3, &[&[0, 1, 2]])],
        permutation_matrix(7, 3, &[&[0, 1]]),
    );
}

#[test]
fn a_homomorphism_has_images_preimages_and_a_kernel() {
    let rng = &mut runtime::rng(1);
    let generators = [
        diagonal(7, &[3, 1, 1]),
        permutation_matrix(7, 3, &[&[0, 1, 2]]),
        permutation_matrix(7, 3, &[&[0, 1]]),
    ];
    let on_axes = |x: &Matrix| -> Table {
        let entries = x.entries();
        (0..9).filter(|&k| entries[k] != 0u8.into()).map(|k| k as u32 % 3).collect()
    };
    let source = group(&generators).structure(WANTED, rng).unwrap();
    let map = Box::new(move |members: &[Matrix], _: &mut Rng| {
        Ok(members.iter().map(|x| on_axes(x).into()).collect())
    });
    let map = Homomorphism::new(source, map, WANTED, rng).unwrap();
    assert_eq!((map.image().order(), map.kernel_order()), (6u8.into(), 216u8.into()));
    assert_subgroup("kernel", &map.kernel(WANTED, rng).unwrap(), &generators, |x| {
        on_axes(x) == Table::identity(3)
    });
    let swap = permutation(3, &[&[1, 2]]);
    assert_eq!(on_axes(&map.preimage(swap.permutation()).unwrap().unwrap()), *swap.table());
    assert!(map.preimage(permutation(4, &[&[2, 3]]).permutation()).unwrap().is_none());
    let above = map.full_preimage(&Subgroup::new(vec![swap], 2u8.into(), WANTED), WANTED, rng).unwrap();
    assert_subgroup("preimage", &above, &generators, |x| on_axes(x).image(0) == 0);
}

#[test]
fn the_factors_of_a_structure_are_typed() {
    let rng = &mut runtime::rng(1);
    let mut generators = special_linear(101);
    let kinds = |generators: &[Matrix], rng: &mut Rng| {
        let options = TreeOptions { prefers_chain: false, ..TreeOptions::new(KnownOrder::Unknown, WANTED) };
        let tree = Tree::new(&generators[0].identity(), generators, &options, rng).unwrap();
        assert_eq!(tree.factors().iter().map(|factor| &factor.order).product::<BigUint>(), tree.order());
        Vec::from_iter(tree.factors().iter().map(|factor| factor.kind))
    };
    assert_eq!(
        kinds(&generators, rng),
        [FactorKind::Classical { family: Family::Linear, dimension: 3, q: 101, is_extended: false }]
    );
    generators[1] = diagonal(101, &[2, 1, 1]);
    assert_eq!(kinds(&generators, rng), [FactorKind::Torus, FactorKind::Unipotent]);
    let giant = [permutation(30, &[&[0, 1]]), permutation(30, &[&Vec::from_iter(0..30)])];
    assert_eq!(
        group(&giant).structure(WANTED, rng).unwrap().factors()[0].kind,
        FactorKind::Symmetric { degree: 30 }
    );
}
