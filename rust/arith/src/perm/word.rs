//! Products of permutations that are multiplied out only when that pays.
//!
//! At degree 10^8 a product costs as much as tracing 10^8 points through its factors, and most
//! elements of a stabilizer chain see far fewer (Cooperman and Robinson, 2003). So a word pays
//! rent: it counts the points traced through it, and buys a table once they add up to the degree.
//! That never costs more than twice the better choice, and changes no result.

mod pairs;
mod product;
mod together;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::disk::LONGEST_GAP;
use super::table::{CHUNK, fill_with_points};
use super::{Permutation, Table, short};
use crate::runtime::{self, Error, Forced, Result};
use product::Purpose;

/// What a visit costs beyond its points: a lone look-up waits for memory, a batch does not.
const RENT_PER_VISIT: usize = 10;
/// A word that has paid for its table this often and still finds no room ends the job. The words
/// that are made from it would grow exponentially, and the job would never finish.
const HIGHEST_RENT: usize = 256;
/// All points may go once through a word of so many letters for free. A longer one finds room for tables, or ends the job.
const LONGEST_RENT_FREE: usize = 1 << 14;
/// A product on disk moves as many bytes as this many passes over one table.
const PASSES_PER_PRODUCT: usize = 8;
/// Generators on disk are read into memory if there is room for their inverses and this many more.
const SPARE_TABLES: usize = 24;
/// Tables are costly beyond this degree, or if there is no room for so many more. A method that is free
/// with them may want two for each halving of a tree's depth, and must not be chosen only to run short.
const COSTLY_DEGREE: usize = 1 << 25;
const PLENTY_OF_TABLES: usize = 64;

/// A permutation of a fixed degree, which may be kept as a product of others until its table is needed.
/// Clones and inverses share their tables.
#[derive(Clone)]
pub struct Word {
    node: Arc<Node>,
    inverted: bool,
}

/// How the elements of a group are kept.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Keeping {
    /// Products are formed at once.
    #[default]
    Eager,
    Lazy,
    /// As words in permutations that do not fit in memory.
    OnDisk,
}

#[derive(Default)]
struct Node {
    degree: usize,
    keeping: Keeping,
    length: f64,
    factors: Vec<Word>,
    /// The permutation and its inverse. On disk they may have another degree than the word.
    tables: [OnceLock<Permutation>; 2],
    /// Copies of those on disk, for methods that need them in memory.
    loaded: [OnceLock<Table>; 2],
    rent: AtomicUsize,
    buying: AtomicBool,
}

impl Word {
    /// Up to this many points, products are best formed at once.
    pub const EAGER_DEGREE: usize = 1 << 16;
    /// Up to this degree a product takes about a millisecond.
    pub const CHEAP_DEGREE: usize = 1 << 20;

    /// The identity and `permutations` as words of one degree, which is at least `least`.
    /// Fails with [`Error::OutOfReach`] if that degree exceeds 2^32.
    pub fn generators(permutations: &[Permutation], least: u64) -> Result<(Self, Vec<Self>)> {
        let degree = permutations.iter().map(Permutation::degree).fold(least.max(1), u64::max);
        if degree > Table::MAX_DEGREE {
            return Err(Error::OutOfReach(format!("a permutation group can have 2^32 points, not {degree}")));
        }
        let (degree, tables) = (degree as usize, 2 * permutations.len() + SPARE_TABLES);
        let is_too_large = || Forced::Disk.is_on() || !runtime::fits((4 * degree * tables) as f64);
        if permutations.iter().any(Permutation::is_on_disk) && is_too_large() {
            let identity = Self::empty(Keeping::OnDisk, degree);
            return Ok((
                identity.clone(),
                permutations.iter().map(|x| identity.sibling(x.clone())).collect(),
            ));
        }
        let tables: Vec<Table> = permutations.iter().map(Permutation::to_table).collect();
        // Few moved points among many mean a long base, which words do not suit.
        let moves = |point: &usize| tables.iter().any(|table| table.image(*point as u64) != *point as u64);
        let lazy = Forced::Words.is_on()
            || degree > Self::CHEAP_DEGREE
            || (0..degree).filter(moves).nth(Self::EAGER_DEGREE).is_some();
        let identity = Self::empty(if lazy { Keeping::Lazy } else { Keeping::Eager }, degree);
        Ok((identity.clone(), tables.into_iter().map(|table| identity.sibling(table.into())).collect()))
    }

    fn of(node: Node) -> Self {
        Self { node: Arc::new(node), inverted: false }
    }

    /// The identity.
    pub fn empty(keeping: Keeping, degree: usize) -> Self {
        Self::of(Node { degree, keeping, ..Node::default() })
    }

    /// A generator of a group in memory.
    pub fn leaf(keeping: Keeping, table: Table) -> Self {
        Self::empty(keeping, table.degree()).sibling(table.into())
    }

    /// `permutation` as a word of one letter, kept as this word is. It must move no point beyond this word's degree.
    pub fn sibling(&self, mut permutation: Permutation) -> Self {
        let Node { degree, keeping, .. } = *self.node;
        if keeping != Keeping::OnDisk {
            permutation = permutation.to_table().with_degree(degree).into();
        }
        Self::of(Node {
            degree,
            keeping,
            length: 1.0,
            tables: [permutation.into(), OnceLock::new()],
            ..Node::default()
        })
    }

    /// As [`Self::sibling`], but `None` if `permutation` moves a point beyond the degree.
    pub fn admit(&self, permutation: &Permutation) -> Option<Self> {
        let degree = self.degree() as u64;
        (permutation.degree() <= degree || permutation.least_degree() <= degree)
            .then(|| self.sibling(permutation.clone()))
    }

    pub fn degree(&self) -> usize {
        self.node.degree
    }

    pub fn keeping(&self) -> Keeping {
        self.node.keeping
    }

    pub fn is_on_disk(&self) -> bool {
        self.keeping() == Keeping::OnDisk
    }

    /// Whether the labels of an orbit of this length have paid for their tables by the time it is found.
    pub fn is_dense(&self, orbit_length: u64) -> bool {
        orbit_length >= self.degree() as u64 / 4
    }

    /// The empty word of the same kind.
    pub fn identity(&self) -> Self {
        Self::empty(self.keeping(), self.degree())
    }

    pub fn inverse(&self) -> Self {
        self.turned(!self.inverted)
    }

    fn turned(&self, inverted: bool) -> Self {
        Self { node: self.node.clone(), inverted }
    }

    /// `self` times each of `rest` in turn.
    pub fn times<'a>(&'a self, rest: impl IntoIterator<Item = &'a Self>) -> Self {
        if self.keeping() != Keeping::Eager {
            return self.deferred_times(rest);
        }
        let mut factors = Vec::with_capacity(16);
        factors.extend(std::iter::once(self).chain(rest).filter(|factor| factor.length() > 0.0));
        let is_short =
            |factor: &&Self| factor.has_table() && !factor.is_on_disk() && factor.degree() == self.degree();
        if factors.len() > 1 && self.degree() <= short::HIGHEST_DEGREE && factors.iter().all(is_short) {
            // This spares the word, which costs more than its product at a low degree.
            let tables = Vec::from_iter(factors.into_iter().map(Self::table));
            return self.sibling(short::product(&tables).into());
        }
        let product = self.identity().deferred_times(factors);
        if product.node.factors.is_empty() { product } else { self.sibling(product.multiply_out()) }
    }

    /// Likewise, but as a word even where products are formed at once.
    pub fn deferred_times<'a>(&'a self, rest: impl IntoIterator<Item = &'a Self>) -> Self {
        let factors: Vec<Self> =
            std::iter::once(self).chain(rest).filter(|f| f.length() > 0.0).cloned().collect();
        if factors.len() < 2 {
            return factors.first().unwrap_or(self).clone();
        }
        let (length, keeping) = (factors.iter().map(Self::length).sum(), self.keeping());
        Self::of(Node { degree: self.degree(), keeping, length, factors, ..Node::default() })
    }

    fn has_table(&self) -> bool {
        self.node.tables[0].get().is_some()
    }

    /// Whether it shares its table with its inverse.
    pub fn is_known_involution(&self) -> bool {
        let [forward, backward] = &self.node.tables;
        forward.get().zip(backward.get()).is_some_and(|(forward, backward)| forward.is(backward))
    }

    /// The images of all points, which are made and kept if need be.
    pub fn permutation(&self) -> &Permutation {
        let [forward, backward] = &self.node.tables;
        let forward = forward.get_or_init(|| {
            self.buy_parts(Purpose::Product);
            self.turned(false).multiply_out()
        });
        if !self.inverted {
            return forward;
        }
        backward.get_or_init(|| match forward {
            Permutation::Memory(table) if self.keeping() != Keeping::Eager && table.is_involution() => {
                forward.clone()
            }
            Permutation::Memory(table) => table.inverse().into(),
            Permutation::Disk(_) => forward.inverse(),
        })
    }

    /// The images as a table in memory with the degree of the word. Ends the job if that does not fit.
    pub fn table(&self) -> &Table {
        match self.permutation() {
            Permutation::Memory(table) if table.degree() == self.degree() => table,
            other => self.node.loaded[usize::from(self.inverted)]
                .get_or_init(|| other.to_table().with_degree(self.degree())),
        }
    }

    /// Appends the tables whose product this is. `rent` is charged to each word on the way.
    fn spell(&self, rent: usize, letters: &mut Vec<Permutation>) {
        if rent > 0 {
            self.charge(rent);
        }
        if self.has_table() {
            letters.push(self.permutation().clone());
        } else if self.inverted {
            self.node.factors.iter().rev().for_each(|factor| factor.inverse().spell(rent, letters));
        } else {
            self.node.factors.iter().for_each(|factor| factor.spell(rent, letters));
        }
    }

    /// Inverts tables here, where all threads can help, and not in the middle of a task.
    fn invert_tables(&self) {
        if self.has_table() {
            self.permutation();
        } else if self.degree() > Self::EAGER_DEGREE {
            for factor in self.node.factors.iter().filter(|factor| factor.has_table()) {
                factor.turned(factor.inverted != self.inverted).permutation();
            }
        }
    }

    /// Whether another table leaves room for its inverse, and for whatever the caller is building.
    pub fn has_room(&self) -> bool {
        let room = if self.is_on_disk() { 32.0 } else { 16.0 } * self.degree() as f64;
        match runtime::directory().filter(|_| self.is_on_disk()) {
            Some(directory) => runtime::disk::free_bytes(&directory) >= room,
            None => self.is_on_disk() || runtime::fits(room),
        }
    }

    /// Whether tables are worth avoiding: the word is lazy, and its degree is high or memory is short.
    pub fn is_table_costly(&self) -> bool {
        self.keeping() == Keeping::Lazy
            && (self.degree() > COSTLY_DEGREE
                || !runtime::fits((4 * PLENTY_OF_TABLES * self.degree()) as f64))
    }

    fn buy(&self) {
        if self.has_room() && !self.node.buying.swap(true, Relaxed) {
            self.permutation();
        }
    }

    /// What tracing `count` points at once costs, in the points of a product.
    pub fn rent(&self, count: usize) -> usize {
        match self.is_on_disk() {
            true => {
                (count * LONGEST_GAP as usize).min(self.degree()).max(LONGEST_GAP as usize / 4)
                    / PASSES_PER_PRODUCT
            }
            false => count + RENT_PER_VISIT,
        }
    }

    fn charge(&self, rent: usize) {
        let paid = if self.has_table() { 0 } else { self.node.rent.fetch_add(rent, Relaxed) };
        if paid > self.degree() {
            self.buy();
        }
        if paid > HIGHEST_RENT * self.degree() && !self.is_on_disk() && !self.node.buying.load(Relaxed) {
            runtime::abandon(runtime::shortage(
                "multiplying out a word that has grown too long",
                16.0 * self.degree() as f64,
            ));
        }
    }

    /// Announces that `count` points are about to be traced, in many batches.
    pub fn expect_points(&self, count: f64) {
        let rent = if self.is_on_disk() { self.rent(1) as f64 * count } else { count };
        if !self.has_table() && self.node.rent.load(Relaxed) as f64 + rent >= self.degree() as f64 {
            self.buy();
        }
        self.invert_tables();
    }

    /// Replaces each of `points` by its image.
    pub fn apply(&self, points: &mut [u32]) {
        self.trace(points, true);
    }

    #[inline]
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
        if pay_rent {
            self.charge(self.rent(points.len()));
        }
        match self.has_table() {
            true => self.turned(inverted).permutation().apply(points),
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

    /// The least moved point, or `None` for the identity. It may have to trace every point through the word.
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
            self.buy_parts(Purpose::Tracing);
            if self.is_on_disk() {
                return self.permutation().first_moved_point().map(|point| point as u32);
            }
            let mut letters = Vec::new();
            self.spell(0, &mut letters);
            if self.keeping() == Keeping::Lazy && pairs::has_long_run(&letters) && self.has_room() {
                return self.multiply_out().first_moved_point().map(|point| point as u32);
            }
            self.invert_tables();
            let pay_rent = letters.len() > LONGEST_RENT_FREE;
            let (chunks, group) = (self.degree().div_ceil(CHUNK), 4 * runtime::threads());
            (0..chunks).step_by(group).find_map(|first| {
                runtime::progress("comparing all points", (first * CHUNK) as u64, Some(self.degree() as u64));
                let moved = runtime::map(group.min(chunks - first), |i| {
                    moved_among((first + i) * CHUNK, CHUNK, pay_rent)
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
        let (a, b) = (Word::leaf(Keeping::Lazy, p.clone()), Word::leaf(Keeping::Lazy, q.clone()));
        let inner = a.times([&b.inverse()]);
        let word = inner.times([&b, &inner, &inner]).inverse();
        let quotient = p.mul(&q.inverse());
        let expected = p.mul(&quotient).mul(&quotient).inverse();
        assert!(!word.has_table());
        assert!((0..500).all(|point| word.image(point) == expected.images()[point as usize]));
        assert!(word.has_table());
        assert_eq!(word.times([&word.inverse()]).first_moved_point(), None);
    }

    #[test]
    fn a_power_by_squaring_keeps_no_table_but_its_own() {
        let table = Table::random(500, &mut rng(5));
        let x = Word::leaf(Keeping::Lazy, table.clone());
        let power = (0..40).fold(x.clone(), |power, _| power.times([&power.inverse(), &power, &power, &x]));
        assert!(*power.table() == table.pow(&((1u64 << 41) - 1).into()));
        assert!(!power.node.factors[0].has_table());
    }
}
