//! Sims' verification of a level, or the double coset trick.
//!
//! Let `H` be the proven group below a level. Each `H`-orbit within the level's orbit has a
//! first point `d`, reached by `u`. Give the point `d^h` the coset `H u h`. Then `H` is the whole
//! stabilizer once
//!
//! 1. this is well defined: `u` conjugates the stabilizer of `d` in `H` into `H`;
//! 2. some elements `z`, which with `H` act transitively, permute the cosets as they do the points;
//! 3. each generator of the level lies in the coset of the point that it leads to.
//!
//! With `z = u^-1`, condition 2 holds on a whole orbit of that stabilizer or nowhere on it. So the
//! work grows with the number of such orbits, not with the number of points. Random choices only
//! steer the search: every step is checked exactly.

use std::sync::OnceLock;

use super::suborbits::{Suborbits, orbit_representatives};
use super::verdict::{Flaw, Verdict};
use crate::action::Traced;
use crate::chain::base::ChoosesBase;
use crate::chain::{Chain, Level};
use crate::orbit::Indexed;
use crate::perm::Table;
use crate::runtime::{self, Error, Result, Rng};

struct LevelProof<'a, E: ChoosesBase> {
    chain: &'a Chain<E>,
    index: usize,
    level: &'a Level<E>,
    orbit: &'a dyn Indexed<E>,
    /// Generators of the group below.
    below: Vec<Traced<E>>,
    suborbits: Suborbits,
    /// The elements `u`, kept while there are few.
    representatives: Vec<OnceLock<Traced<E>>>,
}

/// The verdict on a level whose lower levels are proven. `directly` may give one from generators of those.
pub fn prove_level<E: ChoosesBase>(
    chain: &Chain<E>,
    index: usize,
    directly: impl Fn(&[Traced<E>], &mut Rng) -> Option<Verdict<E>>,
    rng: &mut Rng,
) -> Result<Verdict<E>> {
    let (level, order) = (&chain.levels[index], chain.order_from(index + 1));
    if level.orbit.len() > Table::MAX_DEGREE {
        return Err(Error::OutOfReach(format!(
            "an orbit of {} points is too long for a proof",
            level.orbit.len()
        )));
    }
    let Some(orbit) = level.orbit.indexed() else { return Ok(Err(Flaw::Orbit)) };
    // More generators make shallower trees, but each is a table.
    let mut count =
        if level.orbit.len() > 1 << 20 || chain.identity.policy().labels_need_tables { 3 } else { 5 };
    loop {
        let below = chain.generate(index + 1, &order, count, |rng| chain.random_from(index + 1, rng), rng)?;
        if let Some(verdict) = directly(&below, rng) {
            return Ok(verdict);
        }
        let Some(tables) = orbit.permutations(&Traced::values(&below), rng) else {
            return Ok(Err(Flaw::Orbit));
        };
        if let Some(suborbits) = Suborbits::new(tables, orbit.index_limit(), |point| orbit.has_index(point)) {
            let representatives = vec![OnceLock::new(); suborbits.len().min(1 << 12)];
            return LevelProof { chain, index, level, orbit, below, suborbits, representatives }.check(rng);
        }
        count = 2 * below.len();
    }
}

impl<E: ChoosesBase> LevelProof<'_, E> {
    fn representative(&self, suborbit: usize) -> Traced<E> {
        let make = || {
            self.level
                .follow(&self.chain.identity, &self.orbit.path_of_index(self.suborbits.first_point(suborbit)))
        };
        self.representatives.get(suborbit).map_or_else(make, |kept| kept.get_or_init(make).clone())
    }

    /// The suborbit of `point`, and an element of the group below that leads there from its first point.
    fn within_suborbit(&self, point: u32) -> (usize, Traced<E>) {
        let (suborbit, path) = self.suborbits.locate(point);
        (suborbit, Traced::product(&self.chain.identity, path.iter().map(|&label| &self.below[label])))
    }

    fn coset(&self, point: u32) -> Traced<E> {
        let (suborbit, h) = self.within_suborbit(point);
        self.representative(suborbit).mul(&h)
    }

    /// The index of the image of `point`.
    fn image_index(&self, point: &[u64], element: &E) -> Option<u32> {
        self.orbit.index_of(&self.level.base.action.images(element, point))
    }

    /// Generators for the stabilizer of a suborbit's first point in the group below.
    fn stabilizer(&self, suborbit: usize, rng: &mut Rng) -> Result<Vec<Traced<E>>> {
        if self.suborbits.length(suborbit) == 1 {
            return Ok(self.below.clone());
        }
        let order = self.chain.order_from(self.index + 1) / self.suborbits.length(suborbit);
        let point = OnceLock::new();
        let draw = |rng: &mut Rng| {
            let point = point.get_or_init(|| self.level.base.image(&self.representative(suborbit).value));
            let random = self.chain.random_from(self.index + 1, rng);
            let image = self
                .image_index(&point.words, &random.value)
                .expect("the orbit is closed under the group below");
            random.mul(&self.within_suborbit(image).1.inverse())
        };
        self.chain.generate(self.index + 1, &order, 2, draw, rng)
    }

    fn check(&self, rng: &mut Rng) -> Result<Verdict<E>> {
        let (chain, base) = (self.chain, &self.level.base);
        let home =
            self.suborbits.locate(self.orbit.index_of(&base.words).expect("an orbit holds its root")).0;
        let mut by_length: Vec<usize> =
            (0..self.suborbits.len()).filter(|&suborbit| suborbit != home).collect();
        by_length.sort_by_key(|&suborbit| self.suborbits.length(suborbit));
        let mut reached = self.suborbits.reach(home, &[]);
        let mut connectors: Vec<Table> = Vec::new();
        for suborbit in by_length {
            runtime::checkpoint();
            let stabilizer = self.stabilizer(suborbit, rng)?;
            let is_connector = !reached[suborbit];
            if stabilizer.is_empty() && !is_connector {
                continue;
            }
            let (u, z) = (self.representative(suborbit), self.representative(suborbit).inverse());
            let mut verdict =
                chain.check_members(self.index, stabilizer.len(), |i| u.times([&stabilizer[i], &z]));
            if is_connector && verdict.is_ok() {
                let elements = [Traced::values(&stabilizer), vec![z.value.clone()]].concat();
                let Some(mut tables) = self.orbit.permutations(&elements, rng) else {
                    return Ok(Err(Flaw::Orbit));
                };
                let connector = tables.remove(stabilizer.len());
                let points =
                    orbit_representatives(&tables, connector.degree(), |point| self.orbit.has_index(point));
                runtime::note(|| {
                    format!(
                        "level {}: {} suborbits, {} cosets to check",
                        self.index + 1,
                        self.suborbits.len(),
                        points.len()
                    )
                });
                verdict = chain.check_members(self.index, points.len(), |i| {
                    self.coset(points[i])
                        .times([&z, &self.coset(connector.images()[points[i] as usize]).inverse()])
                });
                connectors.push(connector);
                reached = self.suborbits.reach(home, &connectors);
            }
            if verdict.is_err() {
                return Ok(verdict);
            }
        }
        let generators = self.level.generators();
        let images: Option<Vec<u32>> =
            generators.iter().map(|x| self.image_index(&base.words, &x.value)).collect();
        let Some(images) = images else { return Ok(Err(Flaw::Orbit)) };
        Ok(chain.check_members(self.index, generators.len(), |i| {
            generators[i].mul(&self.coset(images[i]).inverse())
        }))
    }
}
