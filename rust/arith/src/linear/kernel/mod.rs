//! Many vectors times one matrix: the inner loop of nearly everything.
//!
//! Most kernels rearrange the matrix once into the form that their instructions want.

mod buckets;
#[cfg(target_arch = "x86_64")]
mod gfni;
mod grease;
mod pairs;
mod panels;
#[cfg(target_arch = "x86_64")]
mod permutes;
mod plain;
#[cfg(target_arch = "x86_64")]
mod quads;
mod shuffle;
mod sliced;
#[cfg(target_arch = "x86_64")]
mod vnni;

use std::sync::OnceLock;

pub use plain::multiply as multiply_unprepared;

use super::Matrix;
use crate::field::Prime;
use crate::runtime::Simd;
use crate::runtime::lanes::Lanes;

/// A matrix in the form that one set of instructions wants.
pub trait Kernel: Send + Sync {
    /// Writes `vectors * matrix` to `images`; `matrix` is the one that made this kernel.
    fn multiply(&self, matrix: &Matrix, vectors: &[u64], images: &mut [u64]);
}

/// The kernels of one matrix, each made when it is first needed.
#[derive(Default)]
pub struct Kernels {
    general: OnceLock<Box<dyn Kernel>>,
    for_batches: OnceLock<Box<dyn Kernel>>,
    for_long_batches: OnceLock<Box<dyn Kernel>>,
}

impl Kernels {
    pub fn is_ready_for_one_vector(&self) -> bool {
        self.general.get().is_some()
    }

    /// The best one for so many words of images. Every call must name the same matrix and path.
    pub fn choose(&self, matrix: &Matrix, simd: Simd, words: usize) -> &dyn Kernel {
        if words >= sliced::FEWEST_VECTORS * matrix.stride() && sliced::suits(matrix, simd) {
            return self
                .for_long_batches
                .get_or_init(|| Box::new(sliced::Sliced::new(matrix, simd)))
                .as_ref();
        }
        match shuffle::choose(matrix, simd, words) {
            Some(make) => self.for_batches.get_or_init(make).as_ref(),
            None => self.general.get_or_init(|| general(matrix, simd)).as_ref(),
        }
    }
}

/// Whether the tables of a matrix over GF(2), which are four times its size, are too large to be worth keeping.
pub(super) fn is_beyond_cache(matrix: &Matrix) -> bool {
    matches!(matrix.field().prime(), Prime::Bits(_))
        && matrix.words().len() >= 1 << 15
        && matrix.stride() >= 8
}

/// Whether the kernel for many vectors makes its tables anew for each batch.
pub(super) fn tabulates_each_batch(matrix: &Matrix) -> bool {
    is_beyond_cache(matrix) || sliced::suits(matrix, Simd::active())
}

/// The best of the kernels that take any number of vectors.
fn general(matrix: &Matrix, simd: Simd) -> Box<dyn Kernel> {
    fn boxed(kernel: Option<impl Kernel + 'static>) -> Option<Box<dyn Kernel>> {
        Some(Box::new(kernel?))
    }
    let special = None;
    #[cfg(target_arch = "x86_64")]
    let special = special.or_else(|| match matrix.field().prime() {
        Prime::Bits(_) => boxed(gfni::Blocks::new(matrix, simd)),
        Prime::Bytes(bytes) => match bytes.p() {
            3 => boxed(permutes::Steps::<3>::new(matrix, simd)),
            5 => boxed(permutes::Steps::<5>::new(matrix, simd)),
            p => boxed(vnni::Quads::new(matrix, p, simd)),
        }
        .or_else(|| boxed(quads::Quads::new(matrix, bytes.p(), simd))),
        _ => None,
    });
    let special = special.or_else(|| boxed(pairs::Pairs::new(matrix, simd)));
    let portable = || match matrix.field().prime() {
        Prime::Bits(_) if is_beyond_cache(matrix) => {
            boxed(Lanes::new(simd).map(|lanes| shuffle::Streamed { lanes, simd }))
                .or_else(|| boxed(Some(buckets::Buckets(simd))))
        }
        Prime::Bits(_) => boxed(Some(grease::Tables::new(matrix, simd))),
        Prime::Words(prime) => boxed(panels::Panels::new(matrix, prime, simd)),
        _ => None,
    };
    special.or_else(portable).unwrap_or_else(|| Box::new(plain::RowSums(simd)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Field;
    use crate::runtime::rng;

    fn schoolbook(left: &Matrix, right: &Matrix) -> Vec<u64> {
        let (a, b) = (left.small_entries(), right.small_entries());
        let p = u128::try_from(left.field().characteristic()).unwrap();
        let (inner, columns) = (left.columns(), right.columns());
        let product =
            |x: u64, y: u64| if p >> 32 == 0 { u128::from(x * y) } else { u128::from(x) * u128::from(y) % p };
        let entry =
            |i, j| (0..inner).map(|k| product(a[i * inner + k], b[k * columns + j])).sum::<u128>() % p;
        (0..left.rows() * columns).map(|at| entry(at / columns, at % columns) as u64).collect()
    }

    fn check_every_path(vectors: &Matrix, matrix: &Matrix) {
        let expected = schoolbook(vectors, matrix);
        for simd in Simd::supported() {
            let mut images = vec![u64::MAX; vectors.rows() * matrix.stride()];
            Kernels::default().choose(matrix, simd, images.len()).multiply(
                matrix,
                vectors.words(),
                &mut images,
            );
            let expected = Matrix::from_small_entries(matrix.field(), matrix.columns(), &expected);
            assert_eq!(images, expected.words(), "{simd:?} over {:?}", matrix.field().characteristic());
        }
    }

    #[test]
    fn every_path_agrees_with_the_schoolbook_product() {
        let rng = &mut rng(1);
        let shapes = [
            (1, 1, 1),
            (7, 9, 3),
            (1030, 32, 64),
            (30, 33, 30),
            (33, 64, 65),
            (41, 112, 112),
            (9, 130, 190),
            (37, 248, 248),
            (5, 600, 530),
            (12, 570, 130),
            (1100, 20, 9),
            (103, 12, 17),
            (128, 33, 17),
            (150, 47, 200),
            (70, 259, 31),
            (97, 35, 530),
            (2600, 17, 176),
        ];
        for p in [
            2,
            3,
            5,
            7,
            127,
            181,
            191,
            251,
            257,
            11579,
            11587,
            65521,
            (1 << 31) - 1,
            (1 << 32) - 5,
            (1 << 61) - 1,
        ] {
            let field = Field::of_prime(p).unwrap();
            for (count, rows, columns) in shapes.into_iter().filter(|shape| p < 256 || shape.1 < 100) {
                check_every_path(
                    &Matrix::random(&field, count, rows, rng),
                    &Matrix::random(&field, rows, columns, rng),
                );
            }
        }
    }

    #[test]
    fn large_binary_matrices_agree_with_sums_of_rows() {
        let (field, rng) = (Field::of_prime(2).unwrap(), &mut rng(2));
        for (rows, columns) in [(1473, 1409), (4100, 520), (257, 8200)] {
            let matrix = Matrix::random(&field, rows, columns, rng);
            assert!(is_beyond_cache(&matrix));
            for count in [1, 2, 9, 79, 80, 129, 200, 2700] {
                let (vectors, len) = (Matrix::random(&field, count, rows, rng), count * matrix.stride());
                let (mut expected, mut images) = (vec![0; len], vec![u64::MAX; len]);
                multiply_unprepared(&matrix, vectors.words(), &mut expected, Simd::active());
                for simd in Simd::supported() {
                    Kernels::default().choose(&matrix, simd, len).multiply(
                        &matrix,
                        vectors.words(),
                        &mut images,
                    );
                    assert!(images == expected, "{simd:?}, {count} by {rows} by {columns}");
                    images.fill(u64::MAX);
                }
            }
        }
    }

    #[test]
    fn the_largest_sums_do_not_overflow() {
        for p in [3u64, 5, 7, 127, 181, 191, 251, 11579, 65521, 268_435_399, (1 << 31) - 1, u64::MAX - 58] {
            let (field, count) = (Field::of_prime(p).unwrap(), if p <= 5 { 33 } else { 1 });
            // 32640 has the most negative low byte, and the largest high one.
            for factor in [1, p / 2, p / 2 + 1, 32640 % p, p - 1] {
                let vectors = Matrix::from_small_entries(&field, 16000, &vec![factor; count * 16000]);
                let entries = [1, p / 2, p / 2 + 1, p - 1, p - 1, p - 1].repeat(16000);
                check_every_path(&vectors, &Matrix::from_small_entries(&field, 6, &entries));
            }
        }
    }

    #[test]
    fn the_largest_shares_do_not_overflow() {
        // Each step of a shuffle adds `p - 1`, and the first row leaves every residue to later stretches.
        for p in [3, 5] {
            let field = Field::of_prime(p).unwrap();
            let rest = if p == 3 { [1, 0].repeat(400) } else { [1, 1, 0].repeat(400) };
            let vector = |first| [&[first], &rest[1..]].concat();
            let vectors = Vec::from_iter((0..32).flat_map(|i| vector(i % p)));
            let vectors = Matrix::from_small_entries(&field, vectors.len() / 32, &vectors);
            check_every_path(
                &vectors,
                &Matrix::from_small_entries(&field, 2, &vec![p - 1; 2 * vectors.columns()]),
            );
        }
    }
}
