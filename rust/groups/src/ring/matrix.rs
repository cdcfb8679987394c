//! Exact matrices over a number field or over the integers modulo `n`.

use std::ops::{AddAssign, Mul};
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::words;
use crate::action::Factor;
use crate::field::Field;
use crate::linear::Matrix;
use crate::runtime::{self, Error, Result, Rng};

/// The rationals with a root `t` of a monic polynomial over the integers, or the integers modulo `n`.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Ring {
    /// Zero for a number field.
    characteristic: BigInt,
    degree: usize,
    /// Row `j` holds the coefficients of `t^j`, as far as a product of two elements goes.
    powers: Integers,
}

/// In words wherever all fit, so that equal lists are equal.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Integers {
    Small(Vec<i64>),
    Big(Vec<BigInt>),
}

/// Row by row, the coefficients of each entry in the powers of `t`, over their least common denominator.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct RingMatrix {
    ring: Arc<Ring>,
    columns: usize,
    numerators: Integers,
    denominator: BigInt,
}

/// An invertible matrix beside its inverse, which spares an elimination over the ring.
#[derive(Clone)]
pub struct Unit([Arc<RingMatrix>; 2]);

impl Integers {
    fn new(all: Vec<BigInt>) -> Self {
        all.iter()
            .map(i64::try_from)
            .collect::<std::result::Result<_, _>>()
            .map_or_else(|_| Self::Big(all.clone()), Self::Small)
    }

    fn big(&self) -> Vec<BigInt> {
        match self {
            Self::Small(all) => all.iter().map(|&n| n.into()).collect(),
            Self::Big(all) => all.clone(),
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::Small(all) => all.len(),
            Self::Big(all) => all.len(),
        }
    }

    fn bits(&self) -> u64 {
        match self {
            Self::Small(all) => {
                (64 - all.iter().fold(0, |bits, n| bits | n.unsigned_abs()).leading_zeros()).into()
            }
            Self::Big(all) => all.iter().map(BigInt::bits).max().unwrap_or(0),
        }
    }
}

impl Ring {
    /// `polynomial` lists the coefficients below the leading one. The caller vouches that it is irreducible.
    pub fn number_field(polynomial: &[BigInt]) -> Result<Self> {
        let degree = Some(polynomial.len())
            .filter(|&degree| degree > 0)
            .ok_or_else(|| Error::input("a number field needs a polynomial"))?;
        runtime::require(degree.saturating_mul(degree).saturating_mul(128), "a number field of this degree");
        let next = |power: &Vec<BigInt>| {
            runtime::checkpoint();
            let shifted = std::iter::once(&BigInt::ZERO).chain(power);
            Some(
                shifted
                    .zip(polynomial)
                    .map(|(lower, coefficient)| lower - &power[degree - 1] * coefficient)
                    .collect(),
            )
        };
        let one = (0..degree).map(|j| BigInt::from(u8::from(j == 0))).collect();
        let powers = std::iter::successors(Some(one), next).take(2 * degree).flatten().collect();
        Ok(Self { characteristic: BigInt::ZERO, degree, powers: Integers::new(powers) })
    }

    /// The integers modulo `n`. Fails unless `n` exceeds one.
    pub fn residues(n: BigUint) -> Result<Self> {
        match n > BigUint::one() {
            true => Ok(Self { characteristic: n.into(), ..Self::number_field(&[BigInt::ZERO])? }),
            false => Err(Error::input("a modulus must exceed one")),
        }
    }

    pub fn characteristic(&self) -> &BigUint {
        self.characteristic.magnitude()
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The modulus, if there is one and it fits in a signed word.
    fn small_modulus(&self) -> Option<u64> {
        i64::try_from(&self.characteristic).ok().filter(|&n| n > 0).map(|n| n as u64)
    }

    /// The coefficients of `t^degree`.
    pub(super) fn overflow(&self) -> Vec<BigInt> {
        self.powers.big()[self.degree * self.degree..][..self.degree].to_vec()
    }
}

/// The numerators of a product, where `left` has `inner` columns and `right` has `columns`.
fn product<T>([left, right, powers]: [&[T]; 3], [inner, columns, degree]: [usize; 3]) -> Vec<T>
where
    T: Clone + Zero + AddAssign,
    for<'a> &'a T: Mul<Output = T>,
{
    let (width, mut all) = (columns * degree, Vec::new());
    let add_multiple = |sum: &mut [T], row: &[T], factor: &T| {
        if !factor.is_zero() {
            sum.iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry * factor);
        }
    };
    // Only where the work between two checkpoints dwarfs them.
    let is_long = width * degree * size_of::<T>() >= 1 << 11;
    let pause = || {
        if is_long {
            runtime::checkpoint();
        }
    };
    for row in left.chunks_exact(inner * degree) {
        // For each power of `t` in this row, what it is multiplied by.
        let mut parts = vec![T::zero(); degree * width];
        for (entry, other) in row.chunks_exact(degree).zip(right.chunks_exact(width)) {
            pause();
            parts
                .chunks_exact_mut(width)
                .zip(entry)
                .for_each(|(part, coefficient)| add_multiple(part, other, coefficient));
        }
        let (sum, higher) = parts.split_at_mut(width);
        for (shift, part) in (1..).zip(higher.chunks_exact(width)) {
            pause();
            for (sum, entry) in sum.chunks_exact_mut(degree).zip(part.chunks_exact(degree)) {
                powers
                    .chunks_exact(degree)
                    .skip(shift)
                    .zip(entry)
                    .for_each(|(power, coefficient)| add_multiple(sum, power, coefficient));
            }
        }
        all.extend_from_slice(sum);
    }
    all
}

impl RingMatrix {
    /// From the coefficients of the entries, row by row. Fails if they fill no whole rows, or if the denominator does not suit the ring.
    pub fn new(
        ring: &Arc<Ring>,
        columns: usize,
        numerators: Vec<BigInt>,
        denominator: BigInt,
    ) -> Result<Self> {
        let is_whole =
            columns > 0 && !numerators.is_empty() && numerators.len().is_multiple_of(columns * ring.degree);
        if !is_whole || !denominator.is_positive() || !(ring.characteristic.is_zero() || denominator.is_one())
        {
            return Err(Error::input("a matrix needs whole rows and a denominator that fits its ring"));
        }
        Ok(Self { ring: ring.clone(), columns, numerators: Integers::new(numerators), denominator }
            .in_lowest_terms())
    }

    fn in_lowest_terms(mut self) -> Self {
        fn reduce<T: Integer + Clone>(all: &mut [T], modulus: &T, denominator: &T) -> T {
            if !modulus.is_zero() {
                all.iter_mut().for_each(|n| *n = n.mod_floor(modulus));
            }
            let divisor =
                all.iter().fold(
                    denominator.clone(),
                    |divisor, n| if divisor.is_one() { divisor } else { divisor.gcd(n) },
                );
            if !divisor.is_one() {
                all.iter_mut().for_each(|n| *n = n.div_floor(&divisor));
            }
            divisor
        }
        match (
            &mut self.numerators,
            i64::try_from(&self.ring.characteristic),
            i64::try_from(&self.denominator),
        ) {
            (Integers::Small(all), Ok(modulus), Ok(denominator)) => {
                self.denominator /= reduce(all, &modulus, &denominator)
            }
            (numerators, ..) => {
                let mut all = numerators.big();
                self.denominator /= reduce(&mut all, &self.ring.characteristic, &self.denominator);
                *numerators = Integers::new(all);
            }
        }
        self
    }

    /// One of the same width with integers for entries.
    pub(super) fn with_integers(&self, entries: impl Iterator<Item = i64>) -> Self {
        let numerators = entries
            .flat_map(|entry| std::iter::once(entry).chain(std::iter::repeat_n(0, self.ring.degree - 1)))
            .collect();
        Self {
            ring: self.ring.clone(),
            columns: self.columns,
            numerators: Integers::Small(numerators),
            denominator: BigInt::one(),
        }
        .in_lowest_terms()
    }

    pub fn identity(&self) -> Self {
        self.with_integers((0..self.columns * self.columns).map(|i| (i % (self.columns + 1) == 0).into()))
    }

    pub fn ring(&self) -> &Arc<Ring> {
        &self.ring
    }

    pub fn rows(&self) -> usize {
        self.numerators.len() / (self.columns * self.ring.degree)
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn numerators(&self) -> Vec<BigInt> {
        self.numerators.big()
    }

    pub fn denominator(&self) -> &BigInt {
        &self.denominator
    }

    /// Whether the two have one ring and one shape.
    pub fn is_like(&self, other: &Self) -> bool {
        (&self.ring, self.columns, self.rows()) == (&other.ring, other.columns, other.rows())
    }

    /// Each row as a matrix.
    pub(super) fn split(&self) -> Vec<Self> {
        let width = self.columns * self.ring.degree;
        let row = |numerators| {
            Self {
                ring: self.ring.clone(),
                columns: self.columns,
                numerators,
                denominator: self.denominator.clone(),
            }
            .in_lowest_terms()
        };
        match &self.numerators {
            Integers::Small(all) => {
                all.chunks_exact(width).map(|part| row(Integers::Small(part.to_vec()))).collect()
            }
            Integers::Big(all) => {
                all.chunks_exact(width).map(|part| row(Integers::new(part.to_vec()))).collect()
            }
        }
    }

    pub fn mul(&self, other: &Self) -> Self {
        let (ring, shape) = (&self.ring, [self.columns, other.columns, self.ring.degree]);
        if let (Integers::Small(left), Integers::Small(right), Some(n)) =
            (&self.numerators, &other.numerators, ring.small_modulus())
        {
            let numerators = Integers::Small(words::product([left, right], [self.columns, other.columns], n));
            return Self {
                ring: ring.clone(),
                columns: other.columns,
                numerators,
                denominator: BigInt::one(),
            };
        }
        let terms = self.columns * ring.degree * ring.degree;
        let bits =
            self.numerators.bits() + other.numerators.bits() + ring.powers.bits() + u64::from(terms.ilog2());
        let numerators = match [&self.numerators, &other.numerators, &ring.powers] {
            [Integers::Small(left), Integers::Small(right), Integers::Small(powers)] if bits < 63 => {
                Integers::Small(product::<i64>([left, right, powers], shape))
            }
            all => {
                runtime::checkpoint();
                if bits > 1 << 12 {
                    runtime::require(
                        4 * self.numerators.len() * (bits as usize / 8),
                        "a matrix with such large entries",
                    );
                }
                Integers::new(product::<BigInt>(all.map(Integers::big).each_ref().map(Vec::as_slice), shape))
            }
        };
        Self {
            ring: ring.clone(),
            columns: other.columns,
            numerators,
            denominator: &self.denominator * &other.denominator,
        }
        .in_lowest_terms()
    }

    /// With `root` for `t`; `None` if the characteristic of `field`, which is prime, divides the denominator.
    pub fn reduced(&self, field: &Field, root: &BigUint) -> Option<Matrix> {
        let (p, root) = (BigInt::from(field.characteristic()), BigInt::from(root.clone()));
        let scale = self.denominator.modinv(&p)?;
        let entry = |coefficients: &[BigInt]| {
            let value = coefficients
                .iter()
                .rev()
                .fold(BigInt::ZERO, |sum, coefficient| (sum * &root + coefficient) % &p);
            (value * &scale).mod_floor(&p).into_parts().1
        };
        Some(Matrix::from_entries(
            field,
            self.columns,
            &Vec::from_iter(self.numerators().chunks_exact(self.ring.degree).map(entry)),
        ))
    }

    /// Of residues: the digits to the base `p` of `field` that have the value `place`, as a matrix with so many `columns`.
    pub(super) fn digits(&self, field: &Field, place: &BigUint, columns: usize) -> Matrix {
        let p = field.characteristic();
        match (&self.numerators, u64::try_from(place), u64::try_from(&p)) {
            (Integers::Small(all), Ok(place), Ok(p)) => Matrix::from_small_entries(
                field,
                columns,
                &Vec::from_iter(all.iter().map(|&entry| entry as u64 / place % p)),
            ),
            _ => Matrix::from_entries(
                field,
                columns,
                &Vec::from_iter(self.numerators().iter().map(|entry| entry.magnitude() / place % &p)),
            ),
        }
    }

    /// Whether the trace over the rationals could be a sum of roots of unity, one for each dimension there.
    pub(super) fn has_trace_of_torsion(&self) -> bool {
        let (degree, numerators, powers) = (self.ring.degree, self.numerators(), self.ring.powers.big());
        let power_trace = |j: usize| (0..degree).map(|i| &powers[(i + j) * degree + i]).sum::<BigInt>();
        let diagonal =
            |j: usize| numerators.iter().skip(j).step_by((self.columns + 1) * degree).sum::<BigInt>();
        let (trace, remainder) =
            (0..degree).map(|j| diagonal(j) * power_trace(j)).sum::<BigInt>().div_rem(&self.denominator);
        remainder.is_zero() && trace.abs() <= (self.columns * degree).into()
    }
}

impl Unit {
    /// Fails unless the two are inverse to each other.
    pub fn new(matrix: RingMatrix, inverse: RingMatrix) -> Result<Self> {
        match matrix.is_like(&inverse)
            && matrix.rows() == matrix.columns
            && matrix.mul(&inverse) == matrix.identity()
        {
            true => Ok(Self([matrix, inverse].map(Arc::new))),
            false => Err(Error::input("a generator comes without its inverse")),
        }
    }

    /// The identity, and each of `matrices` with its inverse. Fails unless there is one, and all are invertible and alike.
    pub fn all(matrices: &[RingMatrix], rng: &mut Rng) -> Result<(Self, Vec<Self>)> {
        let identity = matrices.first().ok_or_else(|| Error::input("there is no generator"))?.identity();
        let unit = |(x, number): (&RingMatrix, u32)| {
            if !x.is_like(&identity) {
                return Err(Error::Input(format!(
                    "generator {number} is not square, or does not fit the first"
                )));
            }
            let inverse =
                x.inverse(rng)?.ok_or_else(|| Error::Input(format!("generator {number} is singular")))?;
            Self::new(x.clone(), inverse)
        };
        let units = matrices.iter().zip(1..).map(unit).collect::<Result<_>>()?;
        Ok((Self::new(identity.clone(), identity)?, units))
    }

    /// The product of the `powers`, of which there must be one. All are one modulo a number whose square is zero, so
    /// their differences from one add up. `None` unless the sums fit in a word.
    pub(super) fn product_near_one(powers: &[(&Self, u64)]) -> Option<Self> {
        let model = powers[0].0.matrix();
        let n = model.ring.small_modulus()?;
        let total = powers.iter().try_fold(0u64, |total, &(_, exponent)| total.checked_add(exponent))?;
        total.checked_mul(n)?;
        let mut sums = vec![0; model.numerators.len()];
        for (x, exponent) in powers {
            let Integers::Small(entries) = &x.matrix().numerators else { return None };
            sums.iter_mut().zip(entries).for_each(|(sum, &entry)| *sum += exponent * entry as u64);
        }
        let on_diagonal = |i: usize| i64::from(i.is_multiple_of(model.columns + 1));
        let difference = |i: usize| (sums[i] % n) as i64 - on_diagonal(i) * (total % n) as i64;
        let near_one =
            |sign: i64| model.with_integers((0..sums.len()).map(|i| on_diagonal(i) + sign * difference(i)));
        Some(Self([near_one(1), near_one(-1)].map(Arc::new)))
    }

    pub fn matrix(&self) -> &RingMatrix {
        &self.0[0]
    }
}

impl Factor for Unit {
    fn followed_by<'a>(&'a self, rest: impl IntoIterator<Item = &'a Self>) -> Self {
        rest.into_iter().fold(self.clone(), |Self([x, x_back]), Self([y, y_back])| {
            Self([x.mul(y), y_back.mul(&x_back)].map(Arc::new))
        })
    }

    fn reciprocal(&self) -> Self {
        Self([self.0[1].clone(), self.0[0].clone()])
    }

    fn one(&self) -> Self {
        let one = Arc::new(self.matrix().identity());
        Self([one.clone(), one])
    }

    fn is_slow(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng as _;

    use super::*;

    /// 2 is a simple root of `t^3 - 2t + 7` modulo 11, so reduction is a homomorphism.
    #[test]
    fn products_of_small_and_of_large_entries_agree_with_their_reductions() {
        let (ring, rng) =
            (Arc::new(Ring::number_field(&[7, -2, 0].map(BigInt::from)).unwrap()), &mut runtime::rng(1));
        let (field, root) = (Field::of_prime(11).unwrap(), BigUint::from(2u8));
        assert!(
            ring.has_simple_root(&11u8.into(), &root) && !ring.has_simple_root(&11u8.into(), &3u8.into())
        );
        for bits in [2, 26, 27, 28, 29, 30, 31, 62] {
            let [x, y] = [2, 6].map(|denominator| {
                let numerators =
                    (0..48).map(|_| BigInt::from(rng.random_range(-(1i64 << bits)..1 << bits))).collect();
                RingMatrix::new(&ring, 4, numerators, denominator.into()).unwrap()
            });
            let reduced = |x: &RingMatrix| x.reduced(&field, &root).unwrap();
            assert_eq!(reduced(&x.mul(&y)), reduced(&x).mul(&reduced(&y)));
            assert_eq!(x.mul(&x.identity()), x);
        }
    }

    #[test]
    fn powers_of_elements_near_one_multiply_by_addition() {
        let rng = &mut runtime::rng(1);
        for (root, n) in [(2i64, 4u64), (12, 72), (3i64.pow(10), 3u64.pow(19))] {
            let ring = Arc::new(Ring::residues(n.into()).unwrap());
            let mut near_one = |_| {
                let entries =
                    (0..9).map(|i| BigInt::from(i64::from(i % 4 == 0) + root * rng.random_range(0..root)));
                RingMatrix::new(&ring, 3, entries.collect(), 1.into()).unwrap()
            };
            let matrices = [0, 1, 2].map(&mut near_one);
            let (one, units) = Unit::all(&matrices, rng).unwrap();
            let powers = Vec::from_iter(units.iter().zip([1, 5, 2]));
            let product =
                one.followed_by(powers.iter().flat_map(|&(x, exponent)| vec![x; exponent as usize]));
            let sum = Unit::product_near_one(&powers).unwrap();
            assert_eq!(
                (sum.matrix(), sum.reciprocal().matrix()),
                (product.matrix(), product.reciprocal().matrix())
            );
        }
    }
}
