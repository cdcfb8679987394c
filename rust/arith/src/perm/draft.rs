//! Permutations in the making: from lists of images, or from pairs of a point and its image.

use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::disk::{Column, Entry, Wide, convert, for_segments, scatter, with_entry};
use super::permutation::{SCANNED, home};
use super::{Permutation, Table};
use crate::runtime::disk::{Lanes, Records, Scratch};
use crate::runtime::{self, Buffer, Error, Result, prefetch};

/// Room for the images of a permutation, which any thread may write.
pub struct Draft(Destination);

enum Destination {
    Memory(Mutex<Buffer<u32>>),
    Disk(Column),
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Draft {
    /// A draft in memory, or in the job's directory if it has one and memory is too small.
    /// Fails with [`Error::Input`] above 2^40 points, or above 2^32 points without a directory.
    pub fn new(degree: u64) -> Result<Self> {
        Self::with_room_for(degree, 1)
    }

    /// Likewise for one of `count` that are made together.
    pub fn with_room_for(degree: u64, count: usize) -> Result<Self> {
        if degree > Permutation::MAX_DEGREE {
            return Err(Error::input("a permutation has at most 2^40 points"));
        }
        match home(degree, &[]).or_else(|| runtime::spill_directory(5.0 * degree as f64 * count as f64)) {
            Some(directory) => Ok(Self::on_disk(&directory, degree, degree > Table::MAX_DEGREE)),
            None => Self::in_memory(degree),
        }
    }

    /// A draft in memory. Fails with [`Error::Input`] above 2^32 points.
    pub fn in_memory(degree: u64) -> Result<Self> {
        if degree > Table::MAX_DEGREE {
            return Err(Error::input("a permutation in memory has at most 2^32 points; give a directory"));
        }
        Ok(Self(Destination::Memory(Mutex::new(Table::allocate(degree as usize)))))
    }

    /// A draft in a scratch file. With `wide` an entry takes five bytes, which a degree above 2^32 needs.
    pub fn on_disk(directory: &Arc<Path>, degree: u64, wide: bool) -> Self {
        Self(Destination::Disk(Column::new(directory, degree, wide)))
    }

    pub fn degree(&self) -> u64 {
        match &self.0 {
            Destination::Memory(images) => lock(images).len() as u64,
            Destination::Disk(column) => column.len(),
        }
    }

    pub(super) fn column(&self) -> Option<&Column> {
        if let Destination::Disk(column) = &self.0 { Some(column) } else { None }
    }

    /// Sets the images of the points from `first` on. They must lie below the degree.
    pub fn write<E: Entry>(&self, first: u64, images: &[E]) {
        match &self.0 {
            Destination::Memory(all) => convert(images, &mut lock(all)[first as usize..]),
            Destination::Disk(column) => column.write(first, images),
        }
    }

    /// Likewise for consecutive `parts`, which are too short for a transfer each.
    pub fn write_parts<E: Entry>(&self, mut first: u64, parts: &[Vec<E>]) {
        if self.column().is_some() {
            return self.write(first, &parts.concat());
        }
        for part in parts {
            self.write(first, part);
            first += part.len() as u64;
        }
    }

    /// Takes all images from `fill(first point, images)`, in order.
    /// Fails with the error of `fill`, or with [`Error::Input`] if an image is not below the degree.
    pub fn fill(&self, mut fill: impl FnMut(u64, &mut [u64]) -> Result<()>) -> Result<()> {
        let (degree, mut images) = (self.degree(), Vec::new());
        for first in (0..degree).step_by(SCANNED) {
            runtime::progress("reading a permutation", first, Some(degree));
            images.resize(SCANNED.min((degree - first) as usize), 0);
            fill(first, &mut images)?;
            if let Some(i) = images.iter().position(|&image| image >= degree) {
                let (point, image) = (first + i as u64 + 1, u128::from(images[i]) + 1);
                let cause = format!("the image {image} of {point} exceeds the degree {degree}");
                return Err(Error::Input(format!("not a permutation: {cause}")));
            }
            self.write(first, &images);
        }
        Ok(())
    }

    /// The permutation, without a check. The caller ensures that the images form one.
    pub fn trusted(self) -> Permutation {
        match self.0 {
            Destination::Memory(images) => {
                Table::from_trusted(images.into_inner().unwrap_or_else(PoisonError::into_inner)).into()
            }
            Destination::Disk(column) => Permutation::Disk(column),
        }
    }

    /// The permutation, or [`Error::Input`] if an image is repeated.
    /// The error names the least point that is repeated and the least that is missing, counted from 1.
    pub fn checked(self) -> Result<Permutation> {
        let (column, list, faults) = (self.column().cloned(), self.trusted(), Faults::default());
        let len = list.degree();
        with_entry!(column.as_ref().is_some_and(Column::is_wide), E => {
            let images = Records { len, read: &|first, images: &mut [E]| list.read(first, images) };
            match column {
                Some(column) => Lanes::alone(|| {
                    let lanes = Lanes::new(column.directory(), 4.0 * len as f64);
                    // Only one lane works if the bits of all points fit.
                    let segment = 6 * lanes.bytes * if len as usize <= 6 * lanes.bytes * lanes.count { lanes.count } else { 1 };
                    let find = |(): &mut (), points, images: Records<E>| faults.find(points, images, lanes.items::<E>(4));
                    for_segments(&lanes, images, (0..len, segment), &|image| image.get(), &|| (), &find);
                }),
                None => faults.find(0..len, images, SCANNED),
            }
        });
        match [&faults.repeated, &faults.missing].map(|point| *lock(point)) {
            [Some(repeated), Some(missing)] => Err(Error::Input(format!(
                "not a permutation: the point {} is repeated and {} is missing",
                repeated + 1,
                missing + 1
            ))),
            _ => Ok(list),
        }
    }
}

#[derive(Default)]
struct Faults {
    repeated: Mutex<Option<u64>>,
    missing: Mutex<Option<u64>>,
}

impl Faults {
    /// Looks at the `images` that lie among `points`.
    fn find<E: Entry>(&self, points: Range<u64>, images: Records<E>, batch: usize) {
        let report = |least: &Mutex<Option<u64>>, point: u64| {
            let mut least = lock(least);
            *least = Some(least.map_or(point, |least| least.min(point)));
        };
        let len = (points.end - points.start) as usize;
        let mut seen = Buffer::<u64>::zeroed(len.div_ceil(64), "checking a permutation");
        let mut batch = vec![E::new(0); batch.min(SCANNED).min(images.len as usize)];
        images.for_each(&mut batch, |_, images| {
            let (seen, index) = (&mut *seen, |image: &E| (image.get() - points.start) as usize);
            for (i, image) in images.iter().enumerate() {
                images.get(i + 32).inspect(|ahead| prefetch(seen, index(ahead) / 64));
                let (word, bit) = (&mut seen[index(image) / 64], 1 << (index(image) % 64));
                if std::mem::replace(word, *word | bit) & bit != 0 {
                    report(&self.repeated, image.get());
                }
            }
        });
        let gap =
            seen.iter().position(|&word| word != u64::MAX).map(|i| 64 * i + seen[i].trailing_ones() as usize);
        gap.filter(|&gap| gap < len).inspect(|&gap| report(&self.missing, points.start + gap as u64));
    }
}

/// Points with their images, in any order, on their way into a draft.
pub struct Pairs {
    file: Scratch,
    len: AtomicU64,
}

impl Pairs {
    /// Room in a scratch file for `degree` pairs. Ends the job with [`Error::File`] if the disk has none.
    pub fn new(directory: &Arc<Path>, degree: u64) -> Self {
        Self {
            file: Scratch::of_size(directory, degree * size_of::<[Wide; 2]>() as u64),
            len: AtomicU64::new(0),
        }
    }

    /// Adds pairs of a point and its image, from any thread.
    pub fn extend(&self, pairs: &[[Wide; 2]]) {
        self.file
            .write(self.len.fetch_add(pairs.len() as u64, Relaxed) * size_of::<[Wide; 2]>() as u64, pairs);
    }

    /// Writes the images to `draft`. Each of its points must have been given exactly once.
    pub fn write_to(self, draft: &Draft) {
        let read = |first: u64, pairs: &mut [[Wide; 2]]| {
            self.file.read(first * size_of::<[Wide; 2]>() as u64, pairs)
        };
        let lanes = Lanes::new(self.file.directory(), 10.0 * draft.degree() as f64);
        scatter(&lanes, Records { len: draft.degree(), read: &read }, &|first, images| {
            draft.write(first, images)
        });
    }
}
