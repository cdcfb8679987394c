//! Stabilizer chains and permutation representations.

use hugegrp_arith::perm::Word;
use hugegrp_arith::runtime::{Certainty, Error, Rng};
use hugegrp_chains::action::Program;
use hugegrp_chains::chain::{Chain, ChainOptions, KnownOrder, Representation};

use super::Answer;
use crate::Value;
use crate::kind::{Answers, Generated, Kind};
use crate::options::Options;

pub fn call<K: Kind>(operation: &str, arguments: &[Value], options: &mut Options) -> Answer {
    let Some((subject, arguments)) = arguments.split_first() else { return Ok(None) };
    if let Some(group) = subject.downcast::<Generated<K>>() {
        on_group(group, operation, arguments, options.wanted, &mut options.rng)
    } else if let Some(known) = subject.downcast::<K::Known>() {
        on_known::<K>(known, operation, arguments, options.wanted, &mut options.rng)
    } else if let Some(representation) = subject.downcast::<Representation<K>>() {
        on_representation(representation, operation, arguments, &mut options.rng)
    } else {
        Ok(None)
    }
}

fn on_group<K: Kind>(
    group: &Generated<K>,
    operation: &str,
    arguments: &[Value],
    wanted: Certainty,
    rng: &mut Rng,
) -> Answer {
    Ok(Some(match (operation, arguments) {
        ("chain", [base, projective, order]) => {
            let (base, projective) =
                (base.list_of(|point| K::point(point, &group.identity))?, projective.boolean()?);
            let order = KnownOrder::given(order.order()?);
            let options = ChainOptions { base, projective, order, ..ChainOptions::new(wanted) };
            Value::object(options.counting_if_need_be(|options| K::Known::new(group, options, rng))?)
        }
        ("generators", []) => group.generators.iter().map(K::export).collect(),
        ("representation", [order, known @ ..]) if known.len() < 2 => {
            K::check_degree(group, rng)?;
            let options =
                ChainOptions { order: KnownOrder::given(order.order()?), ..ChainOptions::new(wanted) };
            let known = group.with_chain(order, known.first(), wanted)?.known_chain;
            let Generated { identity, generators } = group;
            Value::object(Representation::<K>::new(identity, generators, known.as_ref(), options, rng)?)
        }
        _ => return Ok(None),
    }))
}

fn on_known<K: Kind>(
    known: &K::Known,
    operation: &str,
    arguments: &[Value],
    wanted: Certainty,
    rng: &mut Rng,
) -> Answer {
    let elements = |elements: &[K]| elements.iter().map(K::export).collect::<Value>();
    Ok(Some(match (operation, arguments) {
        ("order", []) => known.order().into(),
        ("confidence", []) => known.certainty().bits().map(u64::from).into(),
        ("group", []) => Value::object(known.group()),
        ("is_projective", []) => known.is_projective().into(),
        ("contains", [x]) => known.contains(x)?.into(),
        ("random", []) => known.random(rng),
        ("verify", []) if !wanted.is_proven() => {
            return Err(Error::input("a proof needs the confidence nothing"));
        }
        ("verify", []) => Value::object(known.verified(rng)?),
        ("base", []) => known.chain()?.base().iter().map(K::export_point).collect(),
        ("orbit_lengths", []) => Value::Words(known.chain()?.orbit_lengths()),
        ("strong_generators", []) => elements(&known.chain()?.strong_generators(0)),
        ("labels", []) => elements(&known.chain()?.labels()),
        ("program", [x]) => {
            let chain: &Chain<K> = known.chain()?;
            K::element(x, chain.identity())?.and_then(|x| chain.program(&x)).map(export_program).into()
        }
        _ => return Ok(None),
    }))
}

/// The lines, the last of which is the result.
pub fn export_program(program: Program) -> Value {
    program.lines.into_iter().chain([program.results]).map(Value::from_iter).collect()
}

fn on_representation<K: Kind>(
    map: &Representation<K>,
    operation: &str,
    arguments: &[Value],
    rng: &mut Rng,
) -> Answer {
    let element = |x: &Value| K::element(x, map.source().identity());
    Ok(Some(match (operation, arguments) {
        ("source_chain", []) => Value::object(K::Known::from(map.source().clone())),
        ("image_chain", []) => Value::object(map.image().clone()),
        ("generator_images", []) => map.image().generators().iter().map(Word::export).collect(),
        ("image", [x]) => element(x)?.map(|x| map.image_of(&x, rng)).transpose()?.flatten().into(),
        ("preimage", [p]) => map.preimage(&p.permutation()?)?.as_ref().map(K::export).into(),
        _ => return Ok(None),
    }))
}
