//! Products of permutations that are multiplied out only when that pays.
//!
//! At degree 10^8 a product costs as much as tracing 10^8 points through its factors, and most
//! elements of a stabilizer chain see far fewer (Cooperman and Robinson, 2003). So a word pays
//! rent: it counts the points traced through it, and buys a table once they add up to the degree.
//! That never costs more than twice the better choice, and changes no result.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::Table;
use super::table::{CHUNK, fill_with_points};
use crate::runtime;

const LONGEST_STRETCH: usize = 1 << 20;
/// What a visit costs beyond its points: a lone look-up waits for memory, a batch does not.
const RENT_PER_VISIT: usize = 10;

/// A permutation of a fixed degree. Clones and inverses share their tables.
#[derive(Clone)]
pub struct Word {
    node: Arc<Node>,
    inverted: bool,
}

#[derive(Default)]
struct Node {
    degree: usize,
    lazy: bool,
    length: f64,
    factors: Vec<Word>,
    /// The permutation and its inverse.
    tables: [OnceLock<Table>; 2],
    rent: AtomicUsize,
    buying: AtomicBool,
}

impl Word {
    /// Up to this many points, products are best formed at once.
    pub const EAGER_DEGREE: usize = 1 << 16;

    fn of(node: Node) -> Self {
        Self { node: Arc::new(node), inverted: false }
    }

    /// The identity.
    pub fn empty(lazy: bool, degree: usize) -> Self {
        Self::of(Node { degree, lazy, ..Node::default() })
    }

    /// A generator whose products stay words if `lazy`, and are formed at once otherwise.
    pub fn leaf(lazy: bool, table: Table) -> Self {
        let (degree, tables) = (table.degree(), [table.into(), OnceLock::new()]);
        Self::of(Node { degree, lazy, length: 1.0, tables, ..Node::default() })
    }

    pub fn degree(&self) -> usize {
        self.node.degree
    }

    pub fn is_lazy(&self) -> bool {
        self.node.lazy
    }

    /// The empty word of the same kind.
    pub fn identity(&self) -> Self {
        Self::empty(self.is_lazy(), self.degree())
    }

    /// `table` as a word of the same kind and degree, unless it moves a point beyond that.
    pub fn admit(&self, table: &Table) -> Option<Self> {
        let fits = table.degree() <= self.degree() || table.least_degree() <= self.degree();
        fits.then(|| Self::leaf(self.is_lazy(), table.with_degree(self.degree())))
    }

    pub fn inverse(&self) -> Self {
        Self { node: self.node.clone(), inverted: !self.inverted }
    }

    /// `self` times each of `rest` in turn.
    pub fn times<'a>(&'a self, rest: impl IntoIterator<Item = &'a Self>) -> Self {
        let factors: Vec<Self> =
            std::iter::once(self).chain(rest).filter(|f| f.length() > 0.0).cloned().collect();
        if factors.len() < 2 {
            return factors.first().unwrap_or(self).clone();
        }
        let length = factors.iter().map(Self::length).sum();
        let product =
            Self::of(Node { degree: self.degree(), lazy: true, length, factors, ..Node::default() });
        if self.is_lazy() { product } else { Self::leaf(false, product.multiply_out()) }
    }

    fn has_table(&self) -> bool {
        self.node.tables[0].get().is_some()
    }

    /// The table, which is made and kept if there is none.
    pub fn table(&self) -> &Table {
        let [forward, backward] = &self.node.tables;
        let table = forward.get_or_init(|| {
            self.buy_parts();
            Self { node: self.node.clone(), inverted: false }.multiply_out()
        });
        if !self.inverted {
            return table;
        }
        backward.get_or_init(|| {
            if self.is_lazy() && table.is_involution() { table.clone() } else { table.inverse() }
        })
    }

    fn multiply_out(&self) -> Table {
        self.prepare_inverses();
        // Long stretches keep one table at a time in the cache.
        let stretch = self.degree().div_ceil(runtime::threads()).clamp(CHUNK, LONGEST_STRETCH);
        let mut images = Table::allocate(self.degree());
        runtime::for_chunks(&mut images, stretch, |first, images| {
            fill_with_points(first, images);
            self.trace_factors(self.inverted, images, false);
        });
        Table::from_trusted(images)
    }

    /// Inverts tables here, where all threads can help, and not in the middle of a task.
    fn prepare_inverses(&self) {
        if self.has_table() {
            self.table();
        } else if self.degree() > Self::EAGER_DEGREE {
            for factor in self.node.factors.iter().filter(|factor| factor.has_table()) {
                if self.inverted {
                    factor.inverse().table();
                } else {
                    factor.table();
                }
            }
        }
    }

    /// Before all points go through this word: buys the parts that would see them more than once.
    fn buy_parts(&self) {
        for factor in self.node.factors.iter().filter(|factor| !factor.has_table()) {
            let uses =
                self.node.factors.iter().filter(|other| Arc::ptr_eq(&other.node, &factor.node)).count();
            let shared =
                Arc::strong_count(&factor.node) > 1 && factor.node.factors.iter().any(|f| !f.has_table());
            if uses > 1 || shared { factor.buy() } else { factor.buy_parts() }
        }
    }

    fn buy(&self) {
        // Leave room for the inverse, and for whatever the caller is building.
        if runtime::fits(16.0 * self.degree() as f64) && !self.node.buying.swap(true, Relaxed) {
            self.table();
        }
    }

    /// Announces that `count` points are about to be traced.
    pub fn expect_points(&self, count: f64) {
        if !self.has_table() && self.node.rent.load(Relaxed) as f64 + count >= self.degree() as f64 {
            self.buy();
        }
        self.prepare_inverses();
    }

    /// Replaces each of `points` by its image.
    pub fn apply(&self, points: &mut [u32]) {
        self.trace(points, true);
    }

    pub fn image(&self, point: u32) -> u32 {
        let mut points = [point];
        self.apply(&mut points);
        points[0]
    }

    fn trace(&self, points: &mut [u32], pay_rent: bool) {
        self.trace_as(self.inverted, points, pay_rent);
    }

    /// Takes the direction apart from the word, because threads would fight over clones.
    fn trace_as(&self, inverted: bool, points: &mut [u32], pay_rent: bool) {
        if let Some(table) = self.node.tables[usize::from(inverted)].get() {
            return table.apply(points);
        }
        if pay_rent
            && !self.has_table()
            && self.node.rent.fetch_add(points.len() + RENT_PER_VISIT, Relaxed) > self.degree()
        {
            self.buy();
        }
        match self.has_table() {
            true => Self { node: self.node.clone(), inverted }.table().apply(points),
            false => self.trace_factors(inverted, points, pay_rent),
        }
    }

    fn trace_factors(&self, inverted: bool, points: &mut [u32], pay_rent: bool) {
        if points.len() as f64 * self.length() >= 1e4 {
            runtime::checkpoint();
        }
        let trace = |factor: &Self| {
            if points.len() > CHUNK {
                runtime::checkpoint();
            }
            factor.trace_as(factor.inverted != inverted, points, pay_rent);
        };
        if inverted {
            self.node.factors.iter().rev().for_each(trace)
        } else {
            self.node.factors.iter().for_each(trace)
        }
    }

    /// The look-ups that one point takes if no product has a table: the same in every run.
    pub fn length(&self) -> f64 {
        self.node.length
    }

    /// Looks at every point if need be.
    pub fn first_moved_point(&self) -> Option<u32> {
        if self.has_table() || self.node.factors.is_empty() {
            return self.node.tables[0].get()?.first_moved_point().map(|point| point as u32);
        }
        let moved_among = |first: usize, len: usize, pay_rent: bool| {
            let mut images = vec![0; len.min(self.degree() - first)];
            fill_with_points(first, &mut images);
            self.trace(&mut images, pay_rent);
            (0..images.len()).find(|&i| images[i] as usize != first + i).map(|i| (first + i) as u32)
        };
        moved_among(0, 64, true).or_else(|| {
            self.buy_parts();
            self.prepare_inverses();
            let (chunks, group) = (self.degree().div_ceil(CHUNK), 4 * runtime::threads());
            (0..chunks).step_by(group).find_map(|first| {
                runtime::progress("comparing all points", (first * CHUNK) as u64, Some(self.degree() as u64));
                let moved = runtime::map(group.min(chunks - first), |i| {
                    moved_among((first + i) * CHUNK, CHUNK, false)
                });
                moved.into_iter().flatten().next()
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::rng;

    #[test]
    fn a_word_acts_alike_before_and_after_it_buys_its_table() {
        let rng = &mut rng(4);
        let (p, q) = (Table::random(500, rng), Table::random(500, rng));
        let (a, b) = (Word::leaf(true, p.clone()), Word::leaf(true, q.clone()));
        let inner = a.times([&b.inverse()]);
        let word = inner.times([&b, &inner, &inner]).inverse();
        let quotient = p.mul(&q.inverse());
        let expected = p.mul(&quotient).mul(&quotient).inverse();
        assert!(!word.has_table());
        assert!((0..500).all(|point| word.image(point) == expected.images()[point as usize]));
        assert!(word.has_table());
        assert_eq!(word.times([&word.inverse()]).first_moved_point(), None);
    }
}
