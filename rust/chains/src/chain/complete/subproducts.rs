//! The test that needs no uniform element of the group: random subproducts of the generators,
//! between uniform members of the chain. See [`bounds::SUBPRODUCT`].

use rand::Rng as _;

use super::{Test, bounds};
use crate::action::{Element, Traced};
use crate::chain::Chain;
use crate::chain::base::ChoosesBase;
use crate::chain::build::Builder;
use crate::runtime::{self, Rng};

/// The factors of one trial.
pub fn trial<'a, E: Element>(
    chain: &'a Chain<E>,
    generators: &'a [Traced<E>],
    rng: &mut Rng,
) -> Vec<&'a Traced<E>> {
    let mut factors = chain.random_labels(0, rng);
    factors.extend(generators.iter().filter(|_| rng.random()));
    factors.extend(chain.random_labels(0, rng));
    factors
}

pub fn outsider<E: ChoosesBase>(builder: &mut Builder<E>, test: Test) -> Option<Traced<E>> {
    // The members of a counted chain are only as uniform as the elements that it was counted with.
    if builder.chain.is_counted() {
        let trials = test.trials(bounds::witnessed(bounds::UNIFORM_ELEMENT));
        return builder.probe(trials).map(|residue| residue.element);
    }
    let (Builder { chain, moving: generators, rng, .. }, trials) = (builder, test.trials(bounds::SUBPRODUCT));
    let mut done = 0;
    while done < trials {
        runtime::progress("testing the chain", done as u64, Some(trials as u64));
        let count = (3 * done).max(2).min(chain.identity.policy().tests_at_once).min(trials - done);
        let seeds: Vec<Rng> = (0..count).map(|_| runtime::fork(rng)).collect();
        let passed = runtime::map_costing(count, 3.0 * count as f64 * chain.sifting_cost(0), |i| {
            let factors = trial(chain, generators, &mut seeds[i].clone());
            chain.sifts(chain.identity.times(factors.iter().map(|factor| &factor.value)))
        });
        // Only a trial that fails is made again with its derivation.
        if let Some(failure) = passed.iter().position(|&passed| !passed) {
            return Some(Traced::product(
                &chain.identity,
                trial(chain, generators, &mut seeds[failure].clone()),
            ));
        }
        done += count;
    }
    None
}
