//! The cycles of a permutation on disk, by pointer doubling: after `k` rounds each point is
//! labelled with the least of the next `2^k` points of its cycle.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::{Column, Entry, for_segments, gather};
use crate::perm::Permutation;
use crate::runtime::Buffer;
use crate::runtime::disk::{Lanes, Records};

/// The least point of the cycle of each point. A round that changes no label is the last, since
/// the labels then agree along each cycle.
fn least_points<E: Entry>(permutation: &Permutation, lanes: &Lanes) -> Permutation {
    let (degree, mut leap) = (permutation.degree(), permutation.clone());
    let mut labels = Permutation::default();
    loop {
        let (lowered, changed) =
            (Column::new(&lanes.directory, degree, size_of::<E>() > 4), AtomicBool::new(false));
        let keep_lower = |first: u64, ahead: &[E]| {
            let mut own = vec![E::zeroed(); ahead.len().min(1 << 16)];
            for (first, ahead) in (first..).step_by(1 << 16).zip(ahead.chunks(1 << 16)) {
                let own = &mut own[..ahead.len()];
                labels.read(first, own);
                let lower = own.iter_mut().zip(ahead).filter(|(own, ahead)| ahead.get() < own.get());
                changed.fetch_or(lower.map(|(own, ahead)| *own = *ahead).count() > 0, Relaxed);
                lowered.write(first, own);
            }
        };
        let [leaps, table] =
            [&leap, &labels].map(|list| move |first, entries: &mut [E]| list.read(first, entries));
        let stream = |read| Records { len: degree, read };
        Lanes::alone(|| gather(lanes, stream(&leaps), 0..degree, stream(&table), &keep_lower));
        // No permutation, but it is only read as a list.
        labels = Permutation::Disk(lowered);
        if !changed.into_inner() {
            return labels;
        }
        leap = leap.mul(&leap);
    }
}

impl Permutation {
    /// For each length above one, the number of cycles.
    pub(in crate::perm) fn cycle_counts_on_disk<E: Entry>(&self, lanes: &Lanes) -> BTreeMap<u64, u64> {
        let (labels, degree, counts) =
            (least_points::<E>(self, lanes), self.degree(), Mutex::new(BTreeMap::new()));
        let segment = (3 * lanes.items::<u64>(4)).min(degree as usize).max(1);
        let state = || {
            (
                Buffer::<u64>::zeroed(segment, "counting cycles"),
                Buffer::<E>::zeroed(lanes.items::<E>(4), "counting cycles"),
            )
        };
        let labels = Records { len: degree, read: &|first, entries: &mut [E]| labels.read(first, entries) };
        Lanes::alone(|| {
            for_segments(
                lanes,
                labels,
                (0..degree, segment),
                &|label| label.get(),
                &state,
                &|(lengths, batch), places, labels| {
                    lengths.fill(0);
                    labels.for_each(batch, |_, labels| {
                        labels.iter().for_each(|label| lengths[(label.get() - places.start) as usize] += 1);
                    });
                    let mut counts = counts.lock().unwrap_or_else(PoisonError::into_inner);
                    lengths
                        .iter()
                        .filter(|&&length| length > 1)
                        .for_each(|&length| *counts.entry(length).or_default() += 1);
                },
            );
        });
        counts.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
