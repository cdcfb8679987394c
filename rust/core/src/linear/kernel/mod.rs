//! Many vectors times one matrix: the inner loop of nearly everything.
//!
//! Each kernel rearranges the matrix once into the form that its instructions want.
#![cfg_attr(
    target_arch = "x86_64",
    expect(clippy::needless_range_loop, reason = "one index names a lane of several arrays")
)]

#[cfg(target_arch = "x86_64")]
mod dot;
#[cfg(target_arch = "x86_64")]
mod gfni;
mod grease;
#[cfg(target_arch = "x86_64")]
mod nibbles;
mod panels;
mod plain;

pub use plain::multiply as multiply_unprepared;

use super::Matrix;
use crate::field::Prime;
use crate::runtime::Simd;

pub enum Kernel {
    #[cfg(target_arch = "x86_64")]
    Gfni(gfni::Blocks),
    #[cfg(target_arch = "x86_64")]
    Nibbles(nibbles::Nibbles),
    #[cfg(target_arch = "x86_64")]
    Dot(dot::Quads),
    Grease(grease::Tables),
    Panels(panels::Panels),
    Plain(Simd),
}

impl Kernel {
    pub fn new(matrix: &Matrix, simd: Simd) -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            let special = match matrix.field().prime() {
                Prime::Bits(_) => gfni::Blocks::new(matrix, simd)
                    .map(Self::Gfni)
                    .or_else(|| nibbles::Nibbles::new(matrix, simd).map(Self::Nibbles)),
                Prime::Bytes(bytes) => dot::Quads::new(matrix, bytes.p(), simd).map(Self::Dot),
                _ => None,
            };
            if let Some(kernel) = special {
                return kernel;
            }
        }
        match matrix.field().prime() {
            Prime::Bits(_) => Self::Grease(grease::Tables::new(matrix, simd)),
            Prime::Words(prime) => {
                panels::Panels::new(matrix, prime, simd).map_or(Self::Plain(simd), Self::Panels)
            }
            _ => Self::Plain(simd),
        }
    }

    /// Writes `vectors * matrix` to `images`; `matrix` is the one that made this kernel.
    pub fn multiply(&self, matrix: &Matrix, vectors: &[u64], images: &mut [u64]) {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Gfni(blocks) => blocks.multiply(vectors, images),
            #[cfg(target_arch = "x86_64")]
            Self::Nibbles(nibbles) => nibbles.multiply(matrix, vectors, images),
            #[cfg(target_arch = "x86_64")]
            Self::Dot(quads) => quads.multiply(vectors, images),
            Self::Grease(tables) => tables.multiply(matrix, vectors, images),
            Self::Panels(panels) => panels.multiply(vectors, images),
            Self::Plain(simd) => plain::multiply(matrix, vectors, images, *simd),
        }
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::field::Field;
    use crate::runtime::rng;

    fn schoolbook(left: &Matrix, right: &Matrix) -> Vec<BigUint> {
        let (a, b, p) = (left.entries(), right.entries(), left.field().characteristic());
        let (inner, columns) = (left.columns(), right.columns());
        let entry = |i, j| (0..inner).map(|k| &a[i * inner + k] * &b[k * columns + j]).sum::<BigUint>() % &p;
        (0..left.rows() * columns).map(|at| entry(at / columns, at % columns)).collect()
    }

    fn check_every_path(vectors: &Matrix, matrix: &Matrix) {
        let expected = schoolbook(vectors, matrix);
        for simd in Simd::supported() {
            let mut images = vec![u64::MAX; vectors.rows() * matrix.stride()];
            Kernel::new(matrix, simd).multiply(matrix, vectors.words(), &mut images);
            let expected = Matrix::from_entries(matrix.field(), matrix.columns(), &expected);
            assert_eq!(images, expected.words(), "{simd:?} over {:?}", matrix.field().characteristic());
        }
    }

    #[test]
    fn every_path_agrees_with_the_schoolbook_product() {
        let rng = &mut rng(1);
        let shapes = [
            (1, 1, 1),
            (7, 9, 3),
            (33, 64, 65),
            (41, 112, 112),
            (9, 130, 190),
            (37, 248, 248),
            (5, 600, 530),
            (12, 570, 130),
            (1100, 20, 9),
        ];
        for p in [2, 3, 5, 127, 181, 191, 251, 257, 65521, (1 << 31) - 1, (1 << 32) - 5, (1 << 61) - 1] {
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
    fn the_largest_sums_do_not_overflow() {
        for p in [3u64, 5, 127, 181, 191, 251, 268_435_399, (1 << 31) - 1, u64::MAX - 58] {
            let field = Field::of_prime(p).unwrap();
            for entry in [p / 2, p / 2 + 1, p - 1] {
                let vectors = Matrix::from_entries(&field, 16000, &vec![(p - 1).into(); 16000]);
                check_every_path(&vectors, &Matrix::from_entries(&field, 1, &vec![entry.into(); 16000]));
            }
        }
    }
}
