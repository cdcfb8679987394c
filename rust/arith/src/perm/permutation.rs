//! A permutation wherever it is kept. A result goes to disk if an operand is there, or if the job
//! has a directory and too little memory.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;

use super::disk::{Column, Entry, convert, gather, scatter, with_entry};
use super::{Draft, Table};
use crate::runtime::disk::{Lanes, Records};
use crate::runtime::{self, Error};

/// The images in one step of a scan.
pub(super) const SCANNED: usize = 1 << 17;
/// Powers and cycles need room for this many tables, so one is kept in memory only with that room.
const WORKING_TABLES: f64 = 3.0;

/// A permutation in memory or on disk. It fixes every point from its degree on, and clones share the images.
#[derive(Clone)]
pub enum Permutation {
    Memory(Table),
    Disk(Column),
}

/// The directory for a permutation of `degree` that is made from `operands`; `None` for memory.
pub(super) fn home(degree: u64, operands: &[&Permutation]) -> Option<Arc<Path>> {
    let on_disk = operands.iter().find_map(|operand| operand.column());
    match on_disk {
        Some(column) => runtime::directory().or_else(|| Some(column.directory().clone())),
        None if degree > Table::MAX_DEGREE => runtime::directory(),
        None => runtime::spill_directory(WORKING_TABLES * 4.0 * degree as f64),
    }
}

/// The passes that make a permutation on disk from others.
struct Passes {
    lanes: Lanes,
    result: Column,
}

impl Passes {
    fn new(directory: &Arc<Path>, degree: u64, operands: &[&Permutation]) -> Self {
        let wide = operands.iter().any(|operand| operand.is_wide());
        Self {
            lanes: Lanes::new(directory, 8.0 * degree as f64),
            result: Column::new(directory, degree, wide),
        }
    }

    fn product(self, left: &Permutation, right: &Permutation) -> Permutation {
        let len = self.result.len();
        with_entry!(self.result.is_wide(), E => {
            let [left, right] = [left, right].map(|factor| |first, images: &mut [E]| factor.read(first, images));
            let (indices, table) = (Records { len, read: &left }, Records { len, read: &right });
            gather(&self.lanes, indices, 0..len, table, &|first, images| self.result.write(first, images));
        });
        Permutation::Disk(self.result)
    }

    fn left_quotient(self, left: &Permutation, right: &Permutation) -> Permutation {
        with_entry!(self.result.is_wide(), E => {
            let read = |first: u64, pairs: &mut [[E; 2]]| {
                let [mut places, mut images] = [(); 2].map(|()| vec![E::new(0); pairs.len().min(SCANNED)]);
                for (first, pairs) in (first..).step_by(SCANNED).zip(pairs.chunks_mut(SCANNED)) {
                    left.read(first, &mut places[..pairs.len()]);
                    right.read(first, &mut images[..pairs.len()]);
                    pairs.iter_mut().zip(places.iter().zip(&images)).for_each(|(pair, (&a, &b))| *pair = [a, b]);
                }
            };
            let pairs = Records { len: self.result.len(), read: &read };
            scatter(&self.lanes, pairs, &|first, images| self.result.write(first, images));
        });
        Permutation::Disk(self.result)
    }
}

impl Permutation {
    /// Eight terabytes on disk, and what an orbit there can have.
    pub const MAX_DEGREE: u64 = 1 << 40;

    fn column(&self) -> Option<&Column> {
        if let Self::Disk(column) = self { Some(column) } else { None }
    }

    pub fn is_on_disk(&self) -> bool {
        self.column().is_some()
    }

    /// Whether its entries take five bytes.
    pub fn is_wide(&self) -> bool {
        self.column().is_some_and(Column::is_wide)
    }

    /// Whether the two are clones of each other.
    pub(super) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Memory(a), Self::Memory(b)) => std::ptr::eq(a.images(), b.images()),
            (Self::Disk(a), Self::Disk(b)) => a.is(b),
            _ => false,
        }
    }

    /// The number of images that are stored. The last points may be fixed: see [`Self::least_degree`].
    pub fn degree(&self) -> u64 {
        match self {
            Self::Memory(table) => table.degree() as u64,
            Self::Disk(column) => column.len(),
        }
    }

    /// Writes the images of the points from `first` on.
    pub fn read<E: Entry>(&self, first: u64, images: &mut [E]) {
        let known = self.degree().saturating_sub(first).min(images.len() as u64);
        let (inside, beyond) = images.split_at_mut(known as usize);
        match self {
            _ if known == 0 => {}
            Self::Memory(table) => convert(&table.images()[first as usize..], inside),
            Self::Disk(column) => column.read(first, inside),
        }
        beyond.iter_mut().enumerate().for_each(|(i, image)| *image = E::new(first + known + i as u64));
    }

    /// Shows the images of all points to `visit(first point, images)`, until it finds something.
    pub fn scan<T>(&self, visit: impl FnMut(u64, &[u64]) -> Option<T>) -> Option<T> {
        self.scan_to(self.degree(), visit)
    }

    /// Likewise for the points below `degree`.
    pub fn scan_to<T>(&self, degree: u64, mut visit: impl FnMut(u64, &[u64]) -> Option<T>) -> Option<T> {
        let mut images = Vec::new();
        (0..degree).step_by(SCANNED).find_map(|first| {
            runtime::checkpoint();
            images.resize(SCANNED.min((degree - first) as usize), 0);
            self.read(first, &mut images);
            visit(first, &images)
        })
    }

    pub fn image(&self, point: u64) -> u64 {
        let mut image = [0u64];
        self.read(point, &mut image);
        image[0]
    }

    /// Replaces each of `points` by its image. The degree must not exceed 2^32.
    pub fn apply(&self, points: &mut [u32]) {
        match self {
            Self::Memory(table) => table.apply(points),
            Self::Disk(column) => column.apply(points),
        }
    }

    /// The table, which is read into memory if it is not there.
    /// Ends the job with [`Error::OutOfReach`] above 2^32 points, and with [`Error::Memory`] if the table does not fit.
    pub fn to_table(&self) -> Table {
        let column = match self {
            Self::Memory(table) => return table.clone(),
            Self::Disk(column) => column,
        };
        if column.len() > Table::MAX_DEGREE {
            runtime::abandon(Error::OutOfReach(format!(
                "a permutation in memory cannot have {} points",
                column.len()
            )));
        }
        runtime::require(
            4 * column.len() as usize,
            "reading a permutation from disk, which this method cannot use,",
        );
        let mut images = Table::allocate(column.len() as usize);
        column.read(0, &mut images);
        Table::from_trusted(images)
    }

    /// The same permutation, moved to the job's directory if it has one and memory is too small.
    /// Fails as [`Draft::new`] does.
    pub fn placed(&self) -> runtime::Result<Self> {
        if self.is_on_disk() || home(self.degree(), &[]).is_none() {
            return Ok(self.clone());
        }
        let draft = Draft::new(self.degree())?;
        self.scan(|first, images| {
            draft.write(first, images);
            None::<()>
        });
        Ok(draft.trusted())
    }

    fn combine(
        &self,
        other: &Self,
        in_memory: fn(&Table, &Table) -> Table,
        on_disk: fn(Passes, &Self, &Self) -> Self,
    ) -> Self {
        let degree = self.degree().max(other.degree());
        match home(degree, &[self, other]) {
            Some(directory) => {
                Lanes::alone(|| on_disk(Passes::new(&directory, degree, &[self, other]), self, other))
            }
            None => in_memory(&self.to_table(), &other.to_table()).into(),
        }
    }

    /// The product that applies `self` first, and then `other`. The degrees may differ.
    pub fn mul(&self, other: &Self) -> Self {
        self.combine(other, Table::mul, Passes::product)
    }

    /// `self^-1 * other`.
    pub fn left_quotient(&self, other: &Self) -> Self {
        self.combine(other, Table::left_quotient, Passes::left_quotient)
    }

    pub fn inverse(&self) -> Self {
        self.combine(&Self::default(), |table, _| table.inverse(), Passes::left_quotient)
    }

    /// `other^-1 * self * other`.
    pub fn conjugate(&self, other: &Self) -> Self {
        match home(self.degree().max(other.degree()), &[self, other]) {
            Some(_) => other.left_quotient(&self.mul(other)),
            None => self.to_table().conjugate(&other.to_table()).into(),
        }
    }

    pub fn pow(&self, exponent: &BigUint) -> Self {
        if home(self.degree(), &[self]).is_none() {
            return self.to_table().pow(exponent).into();
        }
        // Finding the order takes at most two products for each bit of the degree.
        let is_long = exponent.bits() > 2 * u64::from(self.degree().max(1).ilog2()) + 8;
        let exponent = if is_long { exponent % self.order() } else { exponent.clone() };
        let Some(top) = exponent.bits().checked_sub(1) else { return Self::default() };
        (0..top).rev().fold(self.clone(), |power, bit| {
            let square = power.mul(&power);
            drop(power);
            if exponent.bit(bit) { square.mul(self) } else { square }
        })
    }

    /// For each length above one, the number of cycles.
    pub fn cycle_counts(&self) -> BTreeMap<u64, u64> {
        let fits = self.degree() <= Table::MAX_DEGREE && runtime::memory_wanted() as u64 > 9 * self.degree();
        match home(self.degree(), &[self]).filter(|_| !fits) {
            Some(directory) => with_entry!(self.is_wide(), E => {
                self.cycle_counts_on_disk::<E>(&Lanes::new(&directory, 8.0 * self.degree() as f64))
            }),
            None => self.to_table().cycle_counts(),
        }
    }

    pub fn order(&self) -> BigUint {
        if home(self.degree(), &[self]).is_none() {
            return self.to_table().order();
        }
        self.cycle_counts().into_keys().fold(1u8.into(), |order: BigUint, length| order.lcm(&length.into()))
    }

    /// The least moved point, or `None` for the identity.
    pub fn first_moved_point(&self) -> Option<u64> {
        match self {
            Self::Memory(table) => table.first_moved_point(),
            Self::Disk(_) => self.scan(|first, images| {
                (first..).zip(images).find(|(point, image)| point != *image).map(|(point, _)| point)
            }),
        }
    }

    /// One more than the last moved point.
    pub fn least_degree(&self) -> u64 {
        let mut images = Vec::new();
        let last_moved = (0..self.degree().div_ceil(SCANNED as u64)).rev().find_map(|step| {
            let first = step * SCANNED as u64;
            images.resize(SCANNED.min((self.degree() - first) as usize), 0u64);
            self.read(first, &mut images);
            images
                .iter()
                .enumerate()
                .rposition(|(i, &image)| image != first + i as u64)
                .map(|i| first + i as u64)
        });
        last_moved.map_or(0, |last| last + 1)
    }

    /// Compares the lists of images lexicographically, as GAP does.
    pub fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Memory(a), Self::Memory(b)) => a.cmp(b),
            _ if self.is(other) => Ordering::Equal,
            _ if self.degree() < other.degree() => other.compare(self).reverse(),
            _ => {
                let mut others = Vec::new();
                let difference = self.scan(|first, images| {
                    others.resize(images.len(), 0u64);
                    other.read(first, &mut others);
                    Some(images.cmp(&others)).filter(|order| order.is_ne())
                });
                difference.unwrap_or(Ordering::Equal)
            }
        }
    }
}

/// The identity, of degree 0.
impl Default for Permutation {
    fn default() -> Self {
        Table::identity(0).into()
    }
}

impl From<Table> for Permutation {
    fn from(table: Table) -> Self {
        Self::Memory(table)
    }
}

#[cfg(test)]
mod tests;
