//! A deterministic proof that a chain is complete, which repairs it where it is not.
//!
//! This is Sims' verification, or the double coset trick.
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

use super::base::Scout;
use super::build::Builder;
use super::suborbits::{Suborbits, orbit_representatives};
use super::{Chain, Group, Level, Residue};
use crate::action::{Element, Traced};
use crate::orbit::Indexed;
use crate::perm::Table;
use crate::runtime::{self, Error, Result, Rng};

/// Why a level could not be proven.
pub enum Flaw<E> {
    /// An element of the group that the chain does not hold.
    Missing(Residue<E>),
    /// The orbit is not closed, or its kind cannot be trusted.
    Orbit,
}

pub type Verdict<E> = std::result::Result<(), Flaw<E>>;

impl<A: Group> Chain<A> {
    /// The proven chain of the same group. The current job must demand a proof.
    pub fn verified(&self, rng: &mut Rng) -> Result<Self> {
        assert!(runtime::confidence().is_none(), "a proof needs exact orbits");
        if self.confidence.is_none() {
            return Ok(self.clone());
        }
        let mut builder =
            Builder::resume(self.clone(), self.base().into_iter().take(self.prescribed).collect(), rng);
        builder.prove()?;
        Ok(builder.chain)
    }

    /// Whether `element`, which fixes the base points above `first`, lies in that level's group.
    pub(super) fn check_member(&self, first: usize, element: Traced<A::Element>) -> Verdict<A::Element> {
        let residue = self.sift_from(first, element);
        if residue.level == self.levels.len() && self.is_trivial(&residue.element.value) {
            Ok(())
        } else {
            Err(Flaw::Missing(residue))
        }
    }

    /// Checks `count` elements for membership below `index`.
    fn check_members(
        &self,
        index: usize,
        count: usize,
        element: impl Fn(usize) -> Traced<A::Element> + Sync,
    ) -> Verdict<A::Element> {
        // One word of high degree keeps all threads busy.
        let batch = if self.identity.is_lazy() { 1 } else { 256 };
        (0..count).step_by(batch).try_for_each(|first| {
            runtime::progress("proving a level", first as u64, Some(count as u64));
            let len = batch.min(count - first);
            let cost = 30.0 * len as f64 * self.identity.product_cost();
            runtime::map_costing(len, cost, |i| self.check_member(index + 1, element(first + i)))
                .into_iter()
                .collect()
        })
    }
}

impl<A: Group> Builder<A> {
    pub fn prove(&mut self) -> Result<()> {
        // A repair or a new base may need further levels.
        self.most_levels = usize::MAX;
        let order = self.scout.proven_order(&self.chain, &mut self.rng)?;
        if order.is_some() {
            self.complete(order.as_ref(), 0, false)?;
        }
        if order != Some(self.chain.order()) {
            self.prove_each_level()?;
        }
        self.chain.confidence = None;
        Ok(())
    }

    fn prove_each_level(&mut self) -> Result<()> {
        if self.chain.identity.is_lazy() {
            // A base that was quick to find can be hopeless to prove.
            let order = self.chain.order();
            self.chain.levels.truncate(1);
            self.scout.expect_proof();
            self.deepen()?;
            self.complete(Some(&order), 0, true)?;
        }
        while let Some((index, flaw)) = self.first_flaw()? {
            match flaw {
                Flaw::Missing(residue) => {
                    runtime::note(|| format!("level {} was short and is being repaired", index + 1));
                    // An unproven level may not be closed under what it should be.
                    self.absorb(Residue { first: 0, forerunners: Vec::new(), ..residue })?
                }
                Flaw::Orbit => {
                    runtime::note(|| format!("the orbit of level {} is being enumerated exactly", index + 1));
                    self.enumerate_again(index)?
                }
            }
            self.complete(None, 0, true)?;
        }
        Ok(())
    }

    /// Enumerates an orbit afresh, under one more generator if the group below leads out of it.
    fn enumerate_again(&mut self, index: usize) -> Result<()> {
        let (level, below) = (&self.chain.levels[index], &self.chain.levels[index + 1..]);
        let mut generators = below.iter().flat_map(Level::generators);
        let outsider = level
            .orbit
            .indexed()
            .and_then(|_| generators.find(|x| !level.orbit.is_invariant(&x.value, &mut self.rng)));
        match self.enlarge(index, outsider)? {
            Some(generators) => self.descend(Vec::new(), generators),
            None => Ok(()),
        }
    }

    fn first_flaw(&mut self) -> Result<Option<(usize, Flaw<A::Element>)>> {
        for index in (0..self.chain.levels.len()).rev() {
            let verdict = LevelProof::run(&self.chain, &self.scout, index, &mut self.rng)?;
            if let Err(flaw) = verdict {
                return Ok(Some((index, flaw)));
            }
            runtime::note(|| format!("level {} is proven", index + 1));
        }
        // The chain is now that of a group, which is the right one if it holds the generators.
        let at_top = |generator: &&Traced<A::Element>| {
            self.chain.levels.first().is_some_and(|level| level.generators().iter().any(|x| x.is(generator)))
        };
        let mut others = self.chain.generators.iter().filter(|generator| !at_top(generator));
        Ok(others
            .try_for_each(|generator| self.chain.check_member(0, generator.clone()))
            .err()
            .map(|flaw| (0, flaw)))
    }
}

struct LevelProof<'a, A: Group> {
    chain: &'a Chain<A>,
    index: usize,
    level: &'a Level<A>,
    orbit: &'a dyn Indexed<A::Element>,
    /// Generators of the group below.
    below: Vec<Traced<A::Element>>,
    suborbits: Suborbits,
    /// The elements `u`, kept while there are few.
    representatives: Vec<OnceLock<Traced<A::Element>>>,
}

impl<'a, A: Group> LevelProof<'a, A> {
    fn run(
        chain: &'a Chain<A>,
        scout: &A::Scout,
        index: usize,
        rng: &mut Rng,
    ) -> Result<Verdict<A::Element>> {
        let (level, order) = (&chain.levels[index], chain.order_from(index + 1));
        if level.orbit.len() > Table::MAX_DEGREE {
            return Err(Error::OutOfReach(format!(
                "an orbit of {} points is too long for a proof",
                level.orbit.len()
            )));
        }
        let Some(orbit) = level.orbit.indexed() else { return Ok(Err(Flaw::Orbit)) };
        let mut count = if level.orbit.len() > 1 << 20 || chain.identity.is_lazy() { 3 } else { 5 };
        loop {
            let below =
                chain.generate(index + 1, &order, count, |rng| chain.random_from(index + 1, rng), rng)?;
            if let Some(verdict) = scout.prove_by_points(chain, index, &below) {
                return Ok(verdict);
            }
            let Some(tables) = orbit.permutations(&Traced::values(&below), rng) else {
                return Ok(Err(Flaw::Orbit));
            };
            if let Some(suborbits) =
                Suborbits::new(tables, orbit.index_limit(), |point| orbit.has_index(point))
            {
                let representatives = vec![OnceLock::new(); suborbits.len().min(1 << 12)];
                return Self { chain, index, level, orbit, below, suborbits, representatives }.check(rng);
            }
            count = 2 * below.len();
        }
    }

    fn representative(&self, suborbit: usize) -> Traced<A::Element> {
        let make = || {
            self.level
                .follow(&self.chain.identity, &self.orbit.path_of_index(self.suborbits.first_point(suborbit)))
        };
        self.representatives.get(suborbit).map_or_else(make, |kept| kept.get_or_init(make).clone())
    }

    /// The suborbit of `point`, and an element of the group below that leads there from its first point.
    fn within_suborbit(&self, point: u32) -> (usize, Traced<A::Element>) {
        let (suborbit, path) = self.suborbits.locate(point);
        (suborbit, Traced::product(&self.chain.identity, path.iter().map(|&label| &self.below[label])))
    }

    fn coset(&self, point: u32) -> Traced<A::Element> {
        let (suborbit, h) = self.within_suborbit(point);
        self.representative(suborbit).mul(&h)
    }

    /// The index of the image of `point`.
    fn image_index(&self, point: &[u64], element: &A::Element) -> Option<u32> {
        self.orbit.index_of(&self.level.base.action.images(element, point))
    }

    /// Generators for the stabilizer of a suborbit's first point in the group below.
    fn stabilizer(&self, suborbit: usize, rng: &mut Rng) -> Result<Vec<Traced<A::Element>>> {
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

    fn check(&self, rng: &mut Rng) -> Result<Verdict<A::Element>> {
        let (chain, base) = (self.chain, &self.level.base);
        let home =
            self.suborbits.locate(self.orbit.index_of(&base.words).expect("an orbit holds its root")).0;
        let mut by_length: Vec<usize> =
            (0..self.suborbits.len()).filter(|&suborbit| suborbit != home).collect();
        by_length.sort_by_key(|&suborbit| self.suborbits.length(suborbit));
        let mut reached = self.suborbits.reach(home, &[]);
        let mut movers: Vec<Table> = Vec::new();
        for suborbit in by_length {
            runtime::checkpoint();
            let stabilizer = self.stabilizer(suborbit, rng)?;
            let is_mover = !reached[suborbit];
            if stabilizer.is_empty() && !is_mover {
                continue;
            }
            let (u, z) = (self.representative(suborbit), self.representative(suborbit).inverse());
            let mut verdict =
                chain.check_members(self.index, stabilizer.len(), |i| u.times([&stabilizer[i], &z]));
            if is_mover && verdict.is_ok() {
                let elements = [Traced::values(&stabilizer), vec![z.value.clone()]].concat();
                let Some(mut tables) = self.orbit.permutations(&elements, rng) else {
                    return Ok(Err(Flaw::Orbit));
                };
                let mover = tables.remove(stabilizer.len());
                let points =
                    orbit_representatives(&tables, mover.degree(), |point| self.orbit.has_index(point));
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
                        .times([&z, &self.coset(mover.images()[points[i] as usize]).inverse()])
                });
                movers.push(mover);
                reached = self.suborbits.reach(home, &movers);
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

#[cfg(test)]
mod tests;
