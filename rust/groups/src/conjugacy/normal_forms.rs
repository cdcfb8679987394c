//! Centralizers and conjugators in a group that contains SL, from generalized Jordan bases.
//!
//! Two such bases of one matrix differ by an element of its centralizer in GL, which is uniform if one basis is.
//! The group has all matrices whose determinants are powers of some number, so only determinants need adjusting.

use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;

use super::Matcher;
use crate::action::Element;
use crate::chain::KnownOrder;
use crate::field::polynomial::Ring;
use crate::field::{Gf, SMALL_PRIME_BITS, split_off_small_primes};
use crate::group::Subgroup;
use crate::linear::{Basis, Matrix, Subspace};
use crate::runtime::{self, Certainty, Error, Result, Rng};
use crate::tree::{Cyclic, Tree, TreeOptions, order_if_containing_sl};

/// The matrices whose determinants are powers by `index`, which divides `q - 1`.
#[derive(Clone)]
pub struct LinearGroup {
    gf: Arc<Gf>,
    index: u64,
}

/// The part of the space that belongs to one irreducible factor `f` of the minimal polynomial.
struct Primary {
    f: Vec<u64>,
    /// `f(x)`, and the null spaces of its powers from the zeroth, as long as they grow.
    nilpotent: Matrix,
    kernels: Vec<Subspace>,
}

pub struct NormalForm {
    group: LinearGroup,
    x: Matrix,
    parts: Vec<Primary>,
    /// The inverse of one Jordan basis.
    coordinates: Matrix,
}

fn general_linear_order(dimension: usize, q: &BigUint) -> BigUint {
    (0..dimension as u32).map(|i| q.pow(dimension as u32) - q.pow(i)).product()
}

impl LinearGroup {
    /// `None` unless a short search proves that the group contains SL.
    pub fn recognise(generators: &[Matrix], known: &KnownOrder, rng: &mut Rng) -> Result<Option<Self>> {
        let Some(order) = order_if_containing_sl(generators, rng)? else { return Ok(None) };
        if let KnownOrder::Given(given) = known
            && *given != order
        {
            return Err(crate::chain::contradiction(given, &format!("has {order} elements")));
        }
        let index = general_linear_order(generators[0].dimension(), &generators[0].field().order()) / order;
        Ok(Gf::of(generators[0].field()).zip(index.try_into().ok()).map(|(gf, index)| Self { gf, index }))
    }
}

impl Primary {
    fn new(gf: &Gf, f: Vec<u64>, x: &Matrix) -> Self {
        let nilpotent = gf.evaluate(&f, x);
        let (mut kernels, mut power) = (vec![Subspace::zero(x.field(), x.rows())], nilpotent.clone());
        while let Some(larger) =
            Some(Subspace::null_space(&power)).filter(|kernel| Some(kernel) != kernels.last())
        {
            kernels.push(larger);
            power = power.mul(&nilpotent);
        }
        Self { f, nilpotent, kernels }
    }

    /// For each size from one on, how many blocks have at least that.
    fn at_least(&self) -> Vec<usize> {
        let unit = (self.f.len() - 1) * self.nilpotent.field().degree();
        self.kernels.windows(2).map(|pair| (pair[1].dimension() - pair[0].dimension()) / unit).collect()
    }

    /// The sizes that occur, from the largest down, each with its number of blocks.
    fn blocks(&self) -> Vec<(usize, usize)> {
        let counts = [self.at_least(), vec![0]].concat();
        (1..counts.len())
            .rev()
            .map(|size| (size, counts[size - 1] - counts[size]))
            .filter(|&(_, count)| count > 0)
            .collect()
    }

    fn centralizer_order(&self, q: &BigUint) -> BigUint {
        let (q, blocks) = (q.pow(self.f.len() as u32 - 1), self.blocks());
        let radical = self.at_least().iter().map(|count| count * count).sum::<usize>()
            - blocks.iter().map(|(_, count)| count * count).sum::<usize>();
        q.pow(radical as u32)
            * blocks.iter().map(|&(_, count)| general_linear_order(count, &q)).product::<BigUint>()
    }

    /// The blocks of a uniformly random Jordan basis. They are independent if their last layers are.
    fn random_basis(&self, x: &Matrix, rng: &mut Rng) -> Vec<Matrix> {
        let layer = |v: &Matrix| {
            Matrix::one_above_another(&Vec::from_iter(
                std::iter::successors(Some(v.clone()), |v| Some(v.mul(x))).take(self.f.len() - 1),
            ))
            .blown_up()
        };
        let (mut socle, mut rows) = (Basis::default(), Vec::new());
        for size in self.blocks().into_iter().flat_map(|(size, count)| std::iter::repeat_n(size, count)) {
            runtime::checkpoint();
            let random = || {
                Vec::from_iter(
                    std::iter::successors(Some(self.kernels[size].random_vector(rng)), |v| {
                        Some(v.mul(&self.nilpotent))
                    })
                    .take(size),
                )
            };
            let chain =
                std::iter::repeat_with(random).find(|chain| socle.insert_all(&layer(&chain[size - 1])));
            rows.extend(chain.iter().flatten().map(layer));
        }
        rows
    }
}

impl NormalForm {
    /// `x` may be singular.
    pub fn new(group: LinearGroup, x: &Matrix, rng: &mut Rng) -> Self {
        let (gf, mut parts) = (&group.gf, Vec::<Primary>::new());
        while parts.iter().filter_map(|part| part.kernels.last()).map(Subspace::dimension).sum::<usize>()
            < x.rows()
        {
            let annihilator = gf.annihilator(x, &Subspace::whole(x.field(), x.rows()).random_vector(rng));
            for f in Ring(&**gf).small_factors(annihilator, x.dimension(), rng) {
                if parts.iter().all(|part| part.f != f) {
                    parts.push(Primary::new(gf, f, x));
                }
            }
        }
        Self { coordinates: Self::random_basis(&parts, x, rng).inverse(), group, x: x.clone(), parts }
    }

    fn random_basis(parts: &[Primary], x: &Matrix, rng: &mut Rng) -> Matrix {
        Matrix::one_above_another(&Vec::from_iter(parts.iter().flat_map(|part| part.random_basis(x, rng))))
    }

    /// The determinants of the centralizer in GL are the powers by this divisor of `q - 1`.
    fn determinant_index(&self) -> u64 {
        self.parts
            .iter()
            .flat_map(Primary::blocks)
            .fold(self.group.gf.size() - 1, |index, (size, _)| index.gcd(&(size as u64)))
    }

    /// Multiplies matrices from the left by centralizing ones, so that they lie in the group, wherever that can be done.
    fn adjuster(&self, rng: &mut Rng) -> Result<impl Fn(&Matrix) -> Result<Option<Matrix>> + use<>> {
        let LinearGroup { gf, index } = self.group.clone();
        let class = move |x: &Matrix| gf.matrix(1, &[gf.pow(gf.determinant(x), (gf.size() - 1) / index)]);
        loop {
            let element = self.coordinates.mul(&Self::random_basis(&self.parts, &self.x, rng));
            let classes = Cyclic::new(&class(&element), rng)?;
            if *classes.order() == (index / index.gcd(&self.determinant_index())).into() {
                return Ok(move |x: &Matrix| {
                    Ok(classes.logarithm(&class(x))?.map(|exponent| element.inverse().pow(&exponent).mul(x)))
                });
            }
        }
    }

    pub fn centralizer(&self, wanted: Certainty, rng: &mut Rng) -> Result<Subgroup<Matrix>> {
        /// Even an elementary abelian group needs only a few more random generators than its rank.
        const SPARE_GENERATORS: usize = 100;
        let (q, index, adjust) = (self.x.field().order(), self.group.index, self.adjuster(rng)?);
        let order = self.parts.iter().map(|part| part.centralizer_order(&q)).product::<BigUint>()
            * index.gcd(&self.determinant_index())
            / index;
        // In an abelian centralizer, large primes would need hard logarithms, and random elements do not miss them.
        let is_abelian = self.parts.iter().all(|part| part.at_least()[0] == 1);
        let [_, large] = split_off_small_primes(&(&order / order.gcd(&q.pow(self.x.dimension() as u32))));
        let bits = wanted.bits().filter(|_| is_abelian && large.bits() > 32);
        let (large, fewest) = match bits {
            Some(bits) => (
                large.clone(),
                self.parts.len() + (bits + large.bits().ilog2()).div_ceil(SMALL_PRIME_BITS) as usize,
            ),
            None => (1u8.into(), 2),
        };
        let mut generators = Vec::new();
        while generators.len() < self.x.rows().pow(2) + SPARE_GENERATORS + fewest {
            for _ in 0..if generators.is_empty() { fewest } else { 2 + generators.len() / 2 } {
                generators.extend(adjust(&self.coordinates.mul(&Self::random_basis(
                    &self.parts,
                    &self.x,
                    rng,
                )))?);
            }
            let powers = Vec::from_iter(generators.iter().map(|x| x.pow(&large)));
            if let Some(certainty) = reaches(&powers, &(&order / &large), wanted, rng)? {
                generators.retain(|x| !x.is_identity());
                return Ok(Subgroup::new(generators, order, if bits.is_some() { wanted } else { certainty }));
            }
        }
        Err(Error::Internal("a centralizer has not reached its order".into()))
    }
}

/// How sure it is that `generators` generate `order` elements, if a tree of theirs has so many.
fn reaches(
    generators: &[Matrix],
    order: &BigUint,
    wanted: Certainty,
    rng: &mut Rng,
) -> Result<Option<Certainty>> {
    let mut tree = |order, wanted| {
        Tree::new(&generators[0].identity(), generators, &TreeOptions::new(order, wanted), rng)
    };
    let rough = tree(KnownOrder::Unknown, Certainty::Probable(4))?;
    Ok(match rough.order() == *order {
        true if rough.is_lower_bound() => Some(Certainty::Proven),
        true => Some(tree(KnownOrder::Given(order.clone()), wanted)?.certainty()),
        false => None,
    })
}

impl Matcher<Matrix> for NormalForm {
    fn conjugator(&mut self, y: &Matrix, rng: &mut Rng) -> Result<Option<Matrix>> {
        let parts =
            Vec::from_iter(self.parts.iter().map(|part| Primary::new(&self.group.gf, part.f.clone(), y)));
        if parts.iter().zip(&self.parts).any(|(other, own)| other.at_least() != own.at_least()) {
            return Ok(None);
        }
        self.adjuster(rng)?(&self.coordinates.mul(&Self::random_basis(&parts, y, rng)))
    }
}
