//! Normal closures. A few random products of conjugates are the generators, and more are added until all conjugates are members.
//! That is then certain, so only the order of the last group can be wrong.

use super::{Sifted, share};
use crate::action::{self, Source, Traced};
use crate::chain::KnownOrder;
use crate::group::Group;
use crate::runtime::{self, Certainty, Result, Rng};
use crate::structure::Structure;

/// The generators grow by half in each round, so there are seldom more.
const PLAIN_ROUNDS: u32 = 32;
const CONJUGATORS: usize = 4;

/// Few generators for the least group that holds `seeds` and that `group` normalizes, with its chain or tree.
pub fn normal_closure<E: Sifted>(
    group: &Group<E>,
    seeds: &[E],
    wanted: Certainty,
    rng: &mut Rng,
) -> Result<(Vec<E>, E::Sifter)> {
    let acting = Vec::from_iter(group.generators.iter().map(E::eager));
    let mut source =
        Source::rough(&Traced::generators(&[&acting[..], &[group.identity.eager()]].concat()), rng);
    let conjugators = source.draw_independent(CONJUGATORS);
    let mut closure = Group::new(group.identity.clone(), Vec::new(), KnownOrder::Unknown);
    let mut pending = Vec::from_iter(seeds.iter().map(E::eager).filter(|x| !x.is_identity()));
    let mut outsiders = pending.clone();
    for round in 1u32.. {
        let count = 2 + closure.generators.len() / 2;
        if let Some(last) = outsiders.last() {
            // Mixing may cancel the outsiders, so after the first round one is taken as it is.
            let mut fresh =
                Traced::values(&action::normal_closure(&Traced::generators(&outsiders), &conjugators, rng));
            fresh.retain(|x| !x.is_identity());
            fresh.truncate(count - usize::from(!closure.generators.is_empty()));
            fresh.extend((fresh.len() < count).then(|| last.clone()));
            pending.extend(fresh.iter().flat_map(|x| acting.iter().map(|g| x.conjugate(g))));
            closure.generators.extend(fresh);
        }
        let sifter = E::sifter(&closure, wanted.shared_among(share(round, PLAIN_ROUNDS)), rng)?;
        outsiders.clear();
        while let Some(x) = pending.pop_if(|_| outsiders.len() < count.min(6)) {
            runtime::progress("testing conjugates", 0, Some(pending.len() as u64));
            outsiders.extend((!x.is_identity() && !sifter.contains(&x)?).then_some(x));
        }
        if outsiders.is_empty() {
            return Ok((closure.generators, sifter));
        }
        pending.extend(outsiders.iter().cloned());
    }
    unreachable!("each round at least doubles the group")
}

/// The normal closure of the commutators of the generators, as [`normal_closure`] gives it.
pub fn derived_subgroup<E: Sifted>(
    group: &Group<E>,
    wanted: Certainty,
    rng: &mut Rng,
) -> Result<(Vec<E>, E::Sifter)> {
    let generators = Vec::from_iter(group.generators.iter().map(E::eager));
    let pairs = generators.iter().enumerate().flat_map(|(i, x)| generators[..i].iter().map(move |y| (x, y)));
    let commutator = |(x, y): (&E, &E)| {
        runtime::checkpoint();
        x.inverse().mul(&x.conjugate(y))
    };
    normal_closure(group, &Vec::from_iter(pairs.map(commutator)), wanted, rng)
}
