//! Permutations in scratch files, and their arithmetic by bucket passes.
//!
//! Cooperman and Robinson (2003), section 4.

mod cycles;
mod passes;
mod trace;

use std::path::Path;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

pub(super) use passes::{for_segments, gather, scatter};
pub(super) use trace::LONGEST_GAP;

use crate::runtime::disk::Scratch;

/// A point as it is stored.
pub trait Entry: Pod + Send + Sync {
    fn new(point: u64) -> Self;
    fn get(self) -> u64;
}

impl Entry for u32 {
    #[inline(always)]
    fn new(point: u64) -> Self {
        debug_assert!(point <= u32::MAX.into(), "a larger degree has wide entries");
        point as u32
    }

    #[inline(always)]
    fn get(self) -> u64 {
        self.into()
    }
}

impl Entry for u64 {
    #[inline(always)]
    fn new(point: u64) -> Self {
        point
    }

    #[inline(always)]
    fn get(self) -> u64 {
        self
    }
}

/// A point below 2^40.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Wide([u8; 5]);

impl Entry for Wide {
    #[inline(always)]
    fn new(point: u64) -> Self {
        let [a, b, c, d, e, ..] = point.to_le_bytes();
        Self([a, b, c, d, e])
    }

    #[inline(always)]
    fn get(self) -> u64 {
        let [a, b, c, d, e] = self.0;
        u64::from_le_bytes([a, b, c, d, e, 0, 0, 0])
    }
}

/// Evaluates `$body` with `$entry` as the type of wide entries or of narrow ones.
macro_rules! with_entry {
    ($wide:expr, $entry:ident => $body:expr) => {
        if $wide {
            type $entry = $crate::perm::disk::Wide;
            $body
        } else {
            type $entry = u32;
            $body
        }
    };
}
pub(super) use with_entry;

/// Entries are converted to another width this many at a time: a long transfer, in a buffer of 1 MiB at most.
const CONVERTED: usize = 1 << 17;

pub(super) fn convert<A: Entry, B: Entry>(from: &[A], to: &mut [B]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = B::new(from.get()));
}

/// A list of points in a scratch file. Clones share the file.
#[derive(Clone)]
pub struct Column {
    file: Arc<Scratch>,
    len: u64,
    wide: bool,
}

impl Column {
    pub(super) fn new(directory: &Arc<Path>, len: u64, wide: bool) -> Self {
        let bytes = len * with_entry!(wide, E => size_of::<E>()) as u64;
        Self { file: Arc::new(Scratch::of_size(directory, bytes)), len, wide }
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn is_wide(&self) -> bool {
        self.wide
    }

    pub(super) fn directory(&self) -> &Arc<Path> {
        self.file.directory()
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.file, &other.file)
    }

    pub(super) fn read<E: Entry>(&self, first: u64, entries: &mut [E]) {
        with_entry!(self.wide, Stored => {
            let offset = |index: u64| index * size_of::<Stored>() as u64;
            if size_of::<E>() == size_of::<Stored>() {
                return self.file.read(offset(first), cast_slice_mut::<E, u8>(entries));
            }
            let mut stored = vec![Stored::zeroed(); entries.len().min(CONVERTED)];
            for (first, entries) in (first..).step_by(CONVERTED).zip(entries.chunks_mut(CONVERTED)) {
                self.file.read(offset(first), &mut stored[..entries.len()]);
                convert(&stored, entries);
            }
        })
    }

    pub(super) fn write<E: Entry>(&self, first: u64, entries: &[E]) {
        with_entry!(self.wide, Stored => {
            let offset = |index: u64| index * size_of::<Stored>() as u64;
            if size_of::<E>() == size_of::<Stored>() {
                return self.file.write(offset(first), cast_slice::<E, u8>(entries));
            }
            let mut stored = vec![Stored::zeroed(); entries.len().min(CONVERTED)];
            for (first, entries) in (first..).step_by(CONVERTED).zip(entries.chunks(CONVERTED)) {
                convert(entries, &mut stored);
                self.file.write(offset(first), &stored[..entries.len()]);
            }
        })
    }
}
