//! Hashes of points, and of sets of them.

use xxhash_rust::xxh3::xxh3_128_with_seed;

#[inline(always)]
pub(super) fn fingerprint(point: &[u64], seed: u64) -> u128 {
    xxh3_128_with_seed(bytemuck::cast_slice(point), seed)
}

pub(super) fn fingerprints(points: &[u64], width: usize, seed: u64) -> Vec<u128> {
    // A constant length lets the hash function drop its branches.
    fn each<const WIDTH: usize>(points: &[u64], seed: u64) -> Vec<u128> {
        points.as_chunks::<WIDTH>().0.iter().map(|point| fingerprint(point, seed)).collect()
    }
    match width {
        1 => each::<1>(points, seed),
        2 => each::<2>(points, seed),
        4 => each::<4>(points, seed),
        8 => each::<8>(points, seed),
        _ => points.chunks_exact(width).map(|point| fingerprint(point, seed)).collect(),
    }
}

/// A hash of a set that does not depend on its order.
pub(super) fn checksum(fingerprints: impl IntoIterator<Item = u128>) -> u128 {
    fingerprints.into_iter().fold(0, u128::wrapping_add)
}
