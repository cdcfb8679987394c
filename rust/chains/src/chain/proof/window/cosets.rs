//! The cosets of `M` in `L`, and the relations that make them right: steps 2 to 4 of the proof.

use std::slice;

use num_bigint::BigUint;

use super::restriction::{self, CHAIN_TABLES, Window};
use super::stabilizer::{PointStabilizer, TwoPointStabilizer};
use super::{Letters, SPARE_TABLES, has_room, trace};
use crate::chain::proof::suborbits::orbit_representatives;
use crate::chain::{Chain, Level};
use crate::perm::{Keeping, Table, Word};
use crate::runtime::{self, Result, Rng};

/// Each connector costs a few tables.
const MOST_CONNECTORS: usize = 4;
/// A link has up to some seventy letters, each a pointer.
const BYTES_PER_LINK: f64 = 600.0;
/// How many points of each suborbit show where an element leads.
const PROBES: usize = 64;

fn multiply(parts: [&[Table]; 3]) -> Table {
    let leaves: Vec<Word> =
        parts.concat().into_iter().map(|letter| Word::leaf(Keeping::Lazy, letter)).collect();
    leaves[0].times(&leaves[1..]).table().clone()
}

/// An element of `L` that takes the first point of one suborbit to that of another.
struct Link {
    from: usize,
    letters: Letters,
    to: usize,
}

/// For each suborbit, a product of few `links` that leads there from the base point, if there is one.
fn representatives(subgroup: &PointStabilizer, links: &[Link]) -> Vec<Option<Letters>> {
    let mut found = vec![None; subgroup.suborbits.len()];
    found[subgroup.home()] = Some(Letters::new());
    loop {
        let is_next = |link: &&Link| found[link.from].is_some() && found[link.to].is_none();
        let mut next: Vec<&Link> = links.iter().filter(is_next).collect();
        if next.is_empty() {
            return found;
        }
        next.sort_by_key(|link| link.letters.len());
        for link in next {
            if found[link.to].is_none() {
                found[link.to] = found[link.from].as_ref().map(|start| [&start[..], &link.letters].concat());
            }
        }
    }
}

/// The supposed cosets of `M` in `L`, and what must hold if they are the true ones.
pub struct Cosets {
    /// For each suborbit in the orbit of the base point, an element of `L` that leads from there to its first point.
    representatives: Vec<Option<Letters>>,
    /// The suborbits into which the connectors take the base point.
    moved_to: Vec<usize>,
    /// Each must take the coset of one first point to that of the other.
    links: Vec<Link>,
    /// Elements that must lie in `H`.
    claims: Vec<Table>,
}

impl Cosets {
    /// With connectors into the shortest suborbits, which need the fewest links.
    pub fn new(
        top: &Level<Word>,
        subgroup: &PointStabilizer,
        stabilizers: &[TwoPointStabilizer],
    ) -> Option<Self> {
        let mut is_inside = vec![false; subgroup.rank()];
        subgroup.by_length.iter().for_each(|&suborbit| is_inside[suborbit] = true);
        let loops = subgroup.by_length.iter().flat_map(|&suborbit| {
            let link =
                move |letters: &Letters| Link { from: suborbit, letters: letters.clone(), to: suborbit };
            stabilizers[suborbit].generators.iter().map(link)
        });
        let (mut links, mut moved_to, mut claims) = (Vec::from_iter(loops), Vec::new(), Vec::new());
        loop {
            let found = representatives(subgroup, &links);
            let Some(&target) = subgroup.by_length.iter().find(|&&suborbit| found[suborbit].is_none()) else {
                let is_closed = links.iter().all(|link| is_inside[link.to]);
                return is_closed.then_some(Self { representatives: found, moved_to, links, claims });
            };
            let path = top.orbit.path_to(&[subgroup.suborbits.first_point(target).into()])?;
            let tables = 2 + stabilizers[target].generators.len() + SPARE_TABLES;
            if moved_to.len() == MOST_CONNECTORS || !has_room(tables, subgroup.generators[0].degree()) {
                return None;
            }
            let connector = top.follow(&top.orbit.labels()[0].value, &path).value.table().clone();
            let back = connector.inverse();
            // If these lie in `H`, a link of the connector stands for a whole orbit of theirs.
            let conjugates: Vec<Table> = (stabilizers[target].generators.iter())
                .map(|letters| multiply([slice::from_ref(&connector), letters, slice::from_ref(&back)]))
                .collect();
            drop(back);
            let mut points = orbit_representatives(&conjugates, connector.degree(), |point| {
                subgroup.suborbits.holds(point)
            });
            points.retain(|&point| is_inside[subgroup.suborbit_of(point)]);
            if !runtime::fits(BYTES_PER_LINK * points.len() as f64) {
                return None;
            }
            links.extend(points.into_iter().map(|point| {
                runtime::checkpoint();
                let (from, out) = subgroup.way_to(point);
                let (to, back) = subgroup.way_from(connector.images()[point as usize]);
                Link { from, letters: [out, vec![connector.clone()], back].concat(), to }
            }));
            moved_to.push(target);
            claims.extend(conjugates);
        }
    }

    /// A chain of `H` on `window`, if step 3 succeeds there.
    pub fn rigid_chain(
        &self,
        subgroup: &PointStabilizer,
        window: &Window,
        order: &BigUint,
        rng: &mut Rng,
    ) -> Result<Option<Chain<Word>>> {
        if !has_room(subgroup.rank() + CHAIN_TABLES, window.len()) {
            return Ok(None);
        }
        // The longest suborbit has the smallest stabilizer, of which no element may fix the overlap.
        let outward = self.representatives[subgroup.suborbit_of(window.points()[window.len() - 1])].as_ref();
        let Some(outward) = outward.filter(|outward| self.is_matched_by(subgroup, outward, rng)) else {
            return Ok(None);
        };
        let images = trace(outward, window.points());
        let overlap: Vec<u32> =
            (0..).zip(images).filter(|&(_, image)| window.holds(image)).map(|(i, _)| i).collect();
        let (chain, is_base) = window.chain_from(&overlap, order, rng)?;
        Ok(is_base.then_some(chain))
    }

    /// Whether `H` and `element` are seen to reach what the connectors do.
    fn is_matched_by(&self, subgroup: &PointStabilizer, element: &[Table], rng: &mut Rng) -> bool {
        let probes: Vec<u32> =
            (0..subgroup.rank()).flat_map(|suborbit| subgroup.walk(suborbit, PROBES, rng)).collect();
        let steps: Vec<Link> = (probes.iter().zip(trace(element, &probes)))
            .map(|(&point, image)| (subgroup.suborbit_of(point), subgroup.suborbit_of(image)))
            .flat_map(|(a, b)| [(a, b), (b, a)].map(|(from, to)| Link { from, letters: Letters::new(), to }))
            .collect();
        let reached = representatives(subgroup, &steps);
        self.moved_to.iter().all(|&suborbit| reached[suborbit].is_some())
    }

    /// Whether each link, between the representatives of its ends, acts on `window` as a member of `chain`.
    pub fn hold_on(&self, window: &Window, chain: &Chain<Word>) -> bool {
        let view = |i: usize| {
            self.representatives[i].as_ref().map_or(Vec::new(), |letters| trace(letters, window.points()))
        };
        let views = runtime::map(self.representatives.len(), view);
        let mut done = 0;
        views.iter().enumerate().all(|(to, view)| {
            let places = restriction::places(view);
            let links: Vec<&Link> = self.links.iter().filter(|link| link.to == to).collect();
            links.chunks(16 * runtime::threads()).all(|batch| {
                runtime::progress("checking relations", done, Some(self.links.len() as u64));
                done += batch.len() as u64;
                let holds = |i: usize| {
                    let images = trace(&batch[i].letters, &views[batch[i].from]);
                    window.element(&images, &places).is_some_and(|x| chain.contains(&x))
                };
                !runtime::map(batch.len(), holds).contains(&false)
            })
        })
    }

    pub fn relations(&self) -> usize {
        self.links.len()
    }

    /// The elements that must lie in `H` for the links to suffice, and for `L` to hold the `generators`.
    pub fn into_claims(mut self, subgroup: &PointStabilizer, generators: &[Table]) -> Option<Vec<Table>> {
        let base = subgroup.suborbits.first_point(subgroup.home());
        for generator in generators {
            // Coming back to the base point by the generator spares its inverse.
            let source = generator.images().iter().position(|&image| image == base).expect("it is onto");
            let (suborbit, out) = subgroup.way_to(source as u32);
            self.claims.push(multiply([
                self.representatives[suborbit].as_ref()?,
                &out,
                slice::from_ref(generator),
            ]));
        }
        Some(self.claims)
    }
}
