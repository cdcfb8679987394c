//! The proof of a level whose group is affine on its orbit, as the point stabilizer of PSL(2,q) is.
//!
//! Let `H` be the proven group below, and `U` an elementary abelian group of members that is regular on the orbit. If `H` normalizes `U`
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

/// Commuting elements of order `p`, whose products take the base point to different points.
struct Translations {
    p: u64,
    base: u32,
    basis: Vec<Traced<Word>>,
    /// The exponents that lead to each of those points, as digits to the base `p`.
    exponents: FxHashMap<u32, u64>,
}

impl Translations {
    /// The product that takes the base point where `x` does.
    fn like(&self, x: &Traced<Word>) -> Option<Traced<Word>> {
        let digits = std::iter::successors(Some(*self.exponents.get(&x.value.image(self.base))?), |rest| {
            Some(rest / self.p)
        });
        let power = |(u, rest): (&Traced<Word>, u64)| {
            Traced::derived(
                u.value.pow(&(rest % self.p).into()),
                vec![u.origin().pow(&(rest % self.p).into())],
            )
        };
        Some(Traced::product(
            &x.value,
            &Vec::from_iter(self.basis.iter().zip(digits).filter(|(_, rest)| rest % self.p > 0).map(power)),
        ))
    }

    /// Makes `x` one of the products, if it is one or can join the basis.
    fn admit(&mut self, x: Traced<Word>) -> Option<()> {
        if let Some(product) = self.like(&x) {
            return product.value.equals(&x.value).then_some(());
        }
        let commutes = |u: &Traced<Word>| u.value.mul(&x.value).equals(&x.value.mul(&u.value));
        (x.value.pow(&self.p.into()).is_identity() && self.basis.iter().all(commutes)).then_some(())?;
        let (mut points, exponents): (Vec<u32>, Vec<u64>) = self.exponents.iter().unzip();
        for power in 1..self.p {
            x.value.apply(&mut points);
            self.exponents.extend(
                points
                    .iter()
                    .zip(&exponents)
                    .map(|(&point, exponent)| (point, exponent + power * exponents.len() as u64)),
            );
        }
        self.basis.push(x);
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
        let [p] = prime_factors(length)[..] else { return None };
        let is_affordable = runtime::fits(
            48.0 * length as f64 + 4.0 * (2 * length.ilog(p) + 12) as f64 * self.identity.degree() as f64,
        );
        (length >= SHORTEST_ORBIT && level.base.action.is_on_integers() && is_affordable).then_some(())?;
        let base = level.base.words[0] as u32;
        let spin = |h: &Traced<Word>| {
            let mut group =
                Translations { p, base, basis: Vec::new(), exponents: FxHashMap::from_iter([(base, 0)]) };
            group.admit(h.commutator(&self.random_from(index, rng).multiplied_out()).multiplied_out())?;
            for done in 0.. {
                let Some(u) = group.basis.get(done).cloned() else { break };
                below.iter().try_for_each(|h| group.admit(u.conjugate(h).multiplied_out()))?;
            }
            (group.exponents.len() as u64 == length).then_some(group)
        };
        let group = below.iter().cycle().take(COMMUTATORS).find_map(spin)?;
        let residues = level
            .generators()
            .iter()
            .map(|x| Some(x.mul(&group.like(x)?.inverse())))
            .collect::<Option<Vec<_>>>()?;
        runtime::note(|| format!("level {}: its group is affine", index + 1));
        Some(self.check_members(index, residues.len(), |i| residues[i].clone()))
    }
}
