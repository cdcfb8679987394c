//! Stabilizer chains and permutation representations.

use hugegrp_arith::perm::Word;
use hugegrp_arith::runtime::{Error, Result};
use hugegrp_chains::action::Point;
use hugegrp_chains::chain::{ChainOptions, KnownOrder, Representation};

use super::{Call, Subject, Table};
use crate::Value;
use crate::kind::{Generated, Kind, WithChain};

impl<K: Kind> Subject for Generated<K> {
    const NAME: &str = "group";
}

impl<K: Kind> Subject for Representation<K> {
    const NAME: &str = "representation";
}

pub fn define<K: Kind>(table: &mut Table) {
    table.add_for("generators", [], "elements", |group: &Generated<K>, [], _| {
        Ok(K::export_all(&group.generators))
    });
    table.add_for(
        "chain",
        ["first base points", "whether projective", "order"],
        "chain",
        |group: &Generated<K>, [base, projective, order], call| {
            chain(group, base.list_of(|point| K::point(point, &group.identity))?, [projective, order], call)
        },
    );
    table.add_for(
        "verify",
        [],
        "the proven chain; the confidence must be nothing",
        |known: &K::Known, [], call| {
            if !call.options.wanted.is_proven() {
                return Err(Error::input("a proof needs the confidence nothing"));
            }
            known.verified(&mut call.options.rng).map(Value::object)
        },
    );
    table.add_for("base", [], "points", |known: &K::Known, [], _| {
        Ok(known.chain()?.base().iter().map(K::export_point).collect())
    });
    table.add_for("orbit_lengths", [], "integers", |known: &K::Known, [], _| {
        Ok(Value::Words(known.chain()?.orbit_lengths()))
    });
    table.add_for("strong_generators", [], "elements", |known: &K::Known, [], _| {
        Ok(K::export_all(&known.chain()?.strong_generators(0)))
    });
    table.add_for("labels", [], "the labels of its Schreier trees", |known: &K::Known, [], _| {
        Ok(K::export_all(&known.chain()?.labels()))
    });
    define_representations::<K>(table);
}

pub fn chain<K: Kind>(
    group: &Generated<K>,
    base: Vec<Point<K>>,
    [projective, order]: [&Value; 2],
    call: Call,
) -> Result<Value> {
    let (projective, order) = (projective.boolean()?, KnownOrder::given(order.order()?));
    let options = ChainOptions { base, projective, order, ..ChainOptions::new(call.options.wanted) };
    options
        .counting_if_need_be(|options| K::Known::new(group, options, &mut call.options.rng))
        .map(Value::object)
}

fn define_representations<K: Kind>(table: &mut Table) {
    table
        .add_for("representation", ["order"], "representation", |group: &Generated<K>, [order], call| {
            let (wanted, rng) = (call.options.wanted, &mut call.options.rng);
            K::check_degree(group, rng)?;
            let options =
                ChainOptions { order: KnownOrder::given(order.order()?), ..ChainOptions::new(wanted) };
            let known = group.with_chain(order, call.optional, wanted)?;
            Representation::new(&group.identity, &group.generators, known.chain_at_hand(), options, rng)
                .map(Value::object)
        })
        .and_perhaps("a chain whose first orbit may serve");
    table.add_for("source_chain", [], "chain", |map: &Representation<K>, [], _| {
        Ok(Value::object(K::Known::from(map.source().clone())))
    });
    table.add_for("image_chain", [], "chain", |map: &Representation<K>, [], _| {
        Ok(Value::object(map.image().clone()))
    });
    table.add_for("generator_images", [], "permutations", |map: &Representation<K>, [], _| {
        Ok(Word::export_all(map.image().generators()))
    });
    table.add_for("image", ["element"], "permutation, or nothing", |map: &Representation<K>, [x], call| {
        let x = K::element(x, map.source().identity())?;
        Ok(x.map_or(Ok(None), |x| map.image_of(&x, &mut call.options.rng))?.into())
    });
    table.add_for("preimage", ["permutation"], "element, or nothing", |map: &Representation<K>, [p], _| {
        Ok(map.preimage(&p.permutation()?)?.as_ref().map(K::export).into())
    });
}
