//! Multiplication of the right cosets of a subgroup. A coset stands as the member under which the subgroup's base has the least images.

use std::sync::{Arc, OnceLock};

use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::BigUint;
use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::xxh3_64;

use crate::action::{Action, ActionKind, Datum, DatumShape, Element, Point};
use crate::runtime::{self, Result};

/// A level keeps its coset representatives if they take no more bytes than this.
const MOST_KEPT_BYTES: usize = 1 << 26;

pub const fn kind<E: Element>() -> ActionKind<E> {
    ActionKind { name: "cosets", tag: 9, shape: DatumShape::Coset, point }
}

/// The basic orbits of a subgroup, with a way to each point.
pub struct Transversals<E> {
    identity: E,
    generators: Vec<E>,
    levels: Vec<Level<E>>,
    /// A hash of the generators and the base, which settle the representatives.
    hash: u64,
}

struct Level<E> {
    base: Point<E>,
    labels: Vec<E>,
    orbit: Vec<u64>,
    /// For each point but the first, an earlier one and the label that leads on from there.
    edges: Vec<(usize, usize)>,
    kept: Vec<OnceLock<E>>,
}

impl<E: Element> Level<E> {
    fn new(base: Point<E>, labels: Vec<E>, element_bytes: usize) -> Self {
        let (width, mut orbit, mut edges) = (base.words.len(), base.words.clone(), vec![(0, 0)]);
        let (mut seen, mut done) = (FxHashSet::from_iter([base.words.clone()]), 0);
        while done < edges.len() {
            let batch = done..edges.len().min(done + 4096);
            runtime::checkpoint();
            runtime::require(batch.len() * labels.len() * (16 * width + 128), "an orbit of the subgroup");
            for (label, element) in labels.iter().enumerate() {
                let images = base.action.images(element, &orbit[batch.start * width..batch.end * width]);
                for (parent, image) in batch.clone().zip(images.chunks_exact(width)) {
                    if !seen.contains(image) {
                        seen.insert(image.to_vec());
                        orbit.extend_from_slice(image);
                        edges.push((parent, label));
                    }
                }
            }
            done = batch.end;
        }
        let fits = edges.len() * element_bytes <= MOST_KEPT_BYTES.min(runtime::memory_left() / 64);
        let kept = std::iter::repeat_with(OnceLock::new).take(if fits { edges.len() } else { 0 }).collect();
        Self { base, labels, orbit, edges, kept }
    }

    /// `x` times, from the left, the representative that leads to the point `index`.
    fn lead(&self, mut index: usize, mut x: E) -> E {
        while index > 0 {
            x = self.labels[self.edges[index].1].mul(&x);
            index = self.edges[index].0;
        }
        x
    }

    /// The member of this level's coset of `x` under which the base point has the least image.
    fn least(&self, x: E, images: &mut Vec<u64>) -> E {
        images.resize(self.orbit.len(), 0);
        self.base.action.apply(&x, &self.orbit, images);
        let index = match self.base.words.len() {
            1 => images.iter().min().and_then(|least| images.iter().position(|image| image == least)),
            width => {
                images.chunks_exact(width).enumerate().min_by_key(|&(_, image)| image).map(|(index, _)| index)
            }
        };
        match index.map(|index| (index, self.representative(index, &x))) {
            None | Some((0, _)) => x,
            Some((_, Some(kept))) => kept.mul(&x),
            Some((index, None)) => self.lead(index, x),
        }
    }

    fn representative(&self, index: usize, model: &E) -> Option<&E> {
        Some(self.kept.get(index)?.get_or_init(|| self.lead(index, model.identity())))
    }

    /// As `least`, for a permutation by its `images` and a base point that is an integer. That makes no element.
    fn least_images(&self, model: &E, images: &mut Vec<u32>, spare: &mut Vec<u32>) {
        let keys =
            self.orbit.iter().zip(0..).map(|(&point, index)| u64::from(images[point as usize]) << 32 | index);
        let mut index = keys.min().unwrap_or(0) as u32 as usize;
        while index > 0 {
            let (parent, label) = self.edges[index];
            let (factor, next) =
                self.representative(index, model).map_or((&self.labels[label], parent), |kept| (kept, 0));
            spare.clear();
            spare.extend(factor.as_images().unwrap_or_default().iter().map(|&point| images[point as usize]));
            std::mem::swap(images, spare);
            index = next;
        }
    }
}

impl<E: Element> Transversals<E> {
    /// Enumerates the basic orbits of the group of `generators`. For each level of a complete chain of that group,
    /// `levels` has the base point and elements of the level that reach its whole orbit.
    pub fn new(identity: &E, generators: Vec<E>, levels: Vec<(Point<E>, Vec<E>)>) -> Self {
        let words =
            generators.iter().map(E::to_point).chain(levels.iter().map(|(base, _)| base.words.clone()));
        let hash = xxh3_64(cast_slice(&Vec::from_iter(words.flatten())));
        let element_bytes = 256 + 8 * identity.to_point().len();
        let levels =
            levels.into_iter().map(|(base, labels)| Level::new(base, labels, element_bytes)).collect();
        Self { identity: identity.clone(), generators, levels, hash }
    }

    pub fn identity(&self) -> &E {
        &self.identity
    }

    pub fn generators(&self) -> &[E] {
        &self.generators
    }

    pub fn order(&self) -> BigUint {
        self.levels.iter().map(|level| level.edges.len()).product()
    }

    /// The base point and the labels of each level, as [`Self::new`] took them.
    pub fn levels(&self) -> Vec<(&Point<E>, &[E])> {
        self.levels.iter().map(|level| (&level.base, &level.labels[..])).collect()
    }

    fn canonical(&self, x: E, scratch: &mut Vec<u64>) -> Vec<u64> {
        self.levels.iter().fold(x, |x, level| level.least(x, scratch)).to_point()
    }
}

pub struct OnCosets<E> {
    subgroup: Arc<Transversals<E>>,
    width: usize,
    cost: f64,
}

fn point<E: Element>(datum: Datum<E>) -> Result<Point<E>> {
    let Datum::Coset(x, subgroup) = datum else { unreachable!("the datum has the shape of its kind") };
    match x.is_invertible() {
        true => Ok(Point::coset(subgroup, &x)),
        false => Err(runtime::Error::input("the representative of a coset is singular")),
    }
}

impl<E: Element> Point<E> {
    /// The right coset of `subgroup` that contains `x`.
    pub fn coset(subgroup: Arc<Transversals<E>>, x: &E) -> Self {
        let (identity, product) = (&subgroup.identity, subgroup.identity.product_cost());
        let level_cost =
            |level: &Level<E>| 2.0 * product + level.edges.len() as f64 * level.base.action.cost(identity);
        let cost = 2.0 * product + subgroup.levels.iter().map(level_cost).sum::<f64>();
        let words = subgroup.canonical(identity.with_point(&x.to_point()), &mut Vec::new());
        Self::new(OnCosets { subgroup, width: words.len(), cost }, words)
    }
}

impl<E: Element> Action<E> for OnCosets<E> {
    fn name(&self) -> &'static str {
        kind::<E>().name
    }

    fn describe(&self) -> String {
        "cosets".into()
    }

    fn width(&self) -> usize {
        self.width
    }

    fn apply(&self, element: &E, points: &[u64], images: &mut [u64]) {
        let Transversals { identity, levels, .. } = &*self.subgroup;
        let table =
            element.as_images().filter(|_| levels.iter().all(|level| level.base.action.is_on_integers()));
        let (mut scratch, mut product, mut spare) = (Vec::new(), Vec::new(), Vec::new());
        for (point, image) in points.chunks_exact(self.width).zip(images.chunks_exact_mut(self.width)) {
            if self.cost > 1e4 {
                runtime::checkpoint();
            }
            let Some(table) = table else {
                image.copy_from_slice(
                    &self.subgroup.canonical(identity.with_point(point).mul(element), &mut scratch),
                );
                continue;
            };
            product.clear();
            product.extend(
                cast_slice::<_, u32>(point)[..table.len()].iter().map(|&point| table[point as usize]),
            );
            levels.iter().for_each(|level| level.least_images(identity, &mut product, &mut spare));
            product.resize(2 * self.width, 0);
            cast_slice_mut(image).copy_from_slice(&product);
        }
    }

    fn cost(&self, _element: &E) -> f64 {
        self.cost
    }

    fn datum(&self, point: &[u64]) -> Datum<E> {
        Datum::Coset(self.subgroup.identity.with_point(point), self.subgroup.clone())
    }

    fn parameters(&self) -> Vec<u64> {
        vec![self.subgroup.hash]
    }
}
