//! The proof of a level whose group is abelian or affine on its orbit, as those below the first of PSL(2,q) are.
//!
//! Let `H` be the proven group below, and `U` an abelian group of members that is regular on the orbit. If `H` normalizes `U`
//! and each generator of the level lies in `H U`, then that is the level's group, and `H` is the stabilizer. This takes a few products,
//! where the other methods take as many as the orbit has points.

use rustc_hash::FxHashMap;

use super::verdict::Verdict;
use crate::action::{Element, Traced};
use crate::chain::Chain;
use crate::field::prime_factors;
use crate::perm::Word;
use crate::runtime::{self, Rng};

/// For a shorter orbit, the general method is quick.
const SHORTEST_ORBIT: u64 = 256;
/// Where `H` is abelian, every commutator is a translation.
const COMMUTATORS: usize = 4;

/// An abelian group that is regular on the orbit of the base point.
struct Translations {
    base: u32,
    /// Each with its order modulo those before it.
    basis: Vec<(Traced<Word>, u64)>,
    /// The exponents that lead to each point, as digits with those orders for bases.
    exponents: FxHashMap<u32, u64>,
}

fn power(x: &Traced<Word>, exponent: u64) -> Traced<Word> {
    Traced::derived(x.value.pow(&exponent.into()), vec![x.origin().pow(&exponent.into())])
}

impl Translations {
    /// The group of `seeds` and their conjugates under `normalizers`, if it is such a group.
    fn new(base: u32, seeds: &[Traced<Word>], normalizers: &[Traced<Word>]) -> Option<Self> {
        let mut group = Self { base, basis: Vec::new(), exponents: FxHashMap::from_iter([(base, 0)]) };
        seeds.iter().try_for_each(|x| group.admit(x))?;
        for done in 0.. {
            let Some((u, _)) = group.basis.get(done).cloned() else { break };
            normalizers.iter().try_for_each(|h| group.admit(&u.conjugate(h)))?;
        }
        Some(group)
    }

    /// The member that takes the base point where `x` does.
    fn like(&self, x: &Traced<Word>) -> Option<Traced<Word>> {
        let mut rest = *self.exponents.get(&x.value.image(self.base))?;
        let factor = |(u, order): &(Traced<Word>, u64)| {
            let digit = rest % order;
            rest /= order;
            (digit > 0).then(|| power(u, digit))
        };
        Some(Traced::product(&x.value, &Vec::from_iter(self.basis.iter().filter_map(factor))))
    }

    /// Makes `x` a member, if the group stays abelian and regular.
    fn admit(&mut self, x: &Traced<Word>) -> Option<()> {
        let x = x.multiplied_out();
        let images =
            std::iter::successors(Some(x.value.image(self.base)), |&point| Some(x.value.image(point)));
        let order = 1 + images.take_while(|point| !self.exponents.contains_key(point)).count() as u64;
        let commutes = |(u, _): &(Traced<Word>, u64)| u.value.mul(&x.value).equals(&x.value.mul(&u.value));
        let inside = power(&x, order);
        (self.like(&inside)?.value.equals(&inside.value) && (order == 1 || self.basis.iter().all(commutes)))
            .then_some(())?;
        let (mut points, exponents): (Vec<u32>, Vec<u64>) = self.exponents.iter().unzip();
        for digit in 1..order {
            x.value.apply(&mut points);
            self.exponents.extend(
                points
                    .iter()
                    .zip(&exponents)
                    .map(|(&point, exponent)| (point, exponent + digit * exponents.len() as u64)),
            );
        }
        self.basis.extend((order > 1).then_some((x, order)));
        Some(())
    }
}

impl Chain<Word> {
    /// The verdict on a level, or `None` if no such `U` turns up. `below` generates `H`.
    pub(super) fn prove_by_translations(
        &self,
        index: usize,
        below: &[Traced<Word>],
        rng: &mut Rng,
    ) -> Option<Verdict<Word>> {
        let (level, length) = (&self.levels[index], self.levels[index].orbit.len());
        let is_affordable = runtime::fits(
            48.0 * length as f64 + 4.0 * f64::from(2 * length.ilog2() + 12) * self.identity.degree() as f64,
        );
        (length >= SHORTEST_ORBIT && level.base.action.is_on_integers() && is_affordable).then_some(())?;
        let generators = level.generators();
        let regular = |seeds: &[Traced<Word>]| {
            Translations::new(level.base.words[0] as u32, seeds, below)
                .filter(|group| group.exponents.len() as u64 == length)
        };
        let seems_central = |x: &Traced<Word>| {
            let point = x.value.image(level.base.words[0] as u32);
            below.iter().all(|h| h.value.image(point) == point)
        };
        let group = match below {
            [] => regular(&generators)?,
            // In an abelian group there are no commutators, but a generator may be regular on its own.
            _ if generators.iter().all(seems_central) => {
                generators.iter().take(COMMUTATORS).find_map(|x| regular(std::slice::from_ref(x)))?
            }
            _ if prime_factors(length).len() > 1 => return None,
            _ => {
                let mut commutator =
                    |h: &Traced<Word>| h.commutator(&self.random_from(index, rng).multiplied_out());
                let one = below.iter().cycle().take(COMMUTATORS).find_map(|h| regular(&[commutator(h)]));
                // Where `H` is reducible on the translations, one of them for each dimension may be needed.
                let rank = length.ilog(prime_factors(length)[0]) as usize;
                one.or_else(|| {
                    regular(&Vec::from_iter(below.iter().cycle().take(rank + COMMUTATORS).map(commutator)))
                })?
            }
        };
        let residues =
            generators.iter().map(|x| Some(x.mul(&group.like(x)?.inverse()))).collect::<Option<Vec<_>>>()?;
        runtime::note(|| format!("level {}: its group has a regular abelian normal subgroup", index + 1));
        Some(self.check_members(index, residues.len(), |i| residues[i].clone()))
    }
}
