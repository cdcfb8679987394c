//! Reductions of an irreducible group from its normal subgroups, by Clifford's theorem
//! (Holt, Leedham-Green, O'Brien and Rees, 1996). A normal subgroup is only sampled; what it suggests is checked.

use rand::seq::SliceRandom;

use super::Reduction;
use super::blocks::blocks;
use super::larger_field::larger_field;
use super::tensor_induced::tensor_induced;
use super::tensors::Tensors;
use crate::action::{Element, Source, Traced, normal_closure};
use crate::field::polynomial::Ring;
use crate::field::{Gf, PrimePower, coprime_parts, factorize};
use crate::linear::{Basis, Matrix, Subspace};
use crate::module::{Irreducible, homomorphisms, minimal_submodule, with_scalars};
use crate::runtime::Rng;

/// Up to here, following a vector round its cycle is quicker than factorizing a polynomial.
const TRACED_ORDER: u64 = 600;
/// The powers of one element that are tried.
const POWERS: usize = 5;

/// How a subgroup acts.
pub enum Clifford {
    /// Absolutely.
    Irreducible(Irreducible),
    /// A sum of isomorphic submodules, which is not all.
    Component(Subspace),
    /// On copies of one module, with a basis of its larger field of endomorphisms.
    Field(Vec<Matrix>),
    /// On copies of one absolutely irreducible module, as the second factor of a Kronecker product in this basis.
    Product { basis: Matrix, dimension: usize },
}

impl Clifford {
    pub fn of(subgroup: &[Matrix], rng: &mut Rng) -> Option<Self> {
        let generators = with_scalars(subgroup);
        let (section, proof) = minimal_submodule(&generators, rng);
        let small = section.action(&generators);
        if section.dimension() == generators[0].rows() {
            return Some(Self::of_irreducible(&small, proof, rng));
        }
        let mut span = Basis::default();
        let copies = Vec::from_iter(
            homomorphisms(&small, &proof, &generators, rng).into_iter().filter(|copy| span.insert_all(copy)),
        );
        let basis = (!copies.is_empty()).then(|| Matrix::one_above_another(&copies))?;
        if basis.rows() < basis.columns() {
            return Some(Self::Component(Subspace::span(&basis)));
        }
        let inverse = basis.try_inverse()?;
        let on_all = |z: &Matrix| {
            inverse.mul(&Matrix::one_above_another(&Vec::from_iter(copies.iter().map(|copy| z.mul(copy)))))
        };
        Some(match Self::of_irreducible(&small, proof, rng) {
            Self::Field(field) => Self::Field(field.iter().map(on_all).collect()),
            _ => Self::Product {
                basis,
                dimension: Some(small[0].dimension()).filter(|&dimension| dimension > 1)?,
            },
        })
    }

    /// `generators` include the scalars.
    pub fn of_irreducible(generators: &[Matrix], proof: Irreducible, rng: &mut Rng) -> Self {
        let degree = generators[0].field().degree();
        let field = if proof.null_space.dimension() > degree {
            homomorphisms(generators, &proof, generators, rng)
        } else {
            Vec::new()
        };
        if field.len() > degree { Self::Field(field) } else { Self::Irreducible(proof) }
    }

    /// For the group of `generators`, if they preserve this structure.
    pub fn reduction(self, generators: &[Matrix], projective: bool, rng: &mut Rng) -> Option<Reduction> {
        match self {
            Self::Irreducible(_) => None,
            Self::Component(block) => blocks(generators, block, projective),
            Self::Field(field) => larger_field(generators, &field, projective, rng),
            Self::Product { basis, dimension } => {
                let tensors = Tensors {
                    gf: Gf::of(basis.field())?,
                    dimensions: vec![basis.dimension() / dimension, dimension],
                };
                tensors.reduction(generators, basis, false, projective)
            }
        }
    }
}

/// The search for a normal subgroup among those that powers of random elements generate.
pub struct Smash<'a> {
    pub generators: &'a [Matrix],
    pub conjugators: &'a [Traced<Matrix>],
    pub projective: bool,
}

impl Smash<'_> {
    /// The degrees of the irreducible factors of the minimal polynomial, most likely.
    pub fn degrees(x: &Matrix, rng: &mut Rng) -> Option<Vec<usize>> {
        let (gf, vector) = (Gf::of(x.field())?, Subspace::whole(x.field(), x.rows()).random_vector(rng));
        Some(Ring(&*gf).degrees(gf.annihilator(x, &vector)))
    }

    /// With one random element.
    pub fn attempt(&self, source: &mut Source<Matrix>, rng: &mut Rng) -> Option<Reduction> {
        let (n, mut irreducible) = (self.generators[0].dimension(), None);
        for x in primary_powers(&source.draw().value, rng) {
            let normal = normal_closure(&[Traced::unexplained(&x)], self.conjugators, rng);
            match Clifford::of(&Traced::values(&normal), rng) {
                Some(Clifford::Irreducible(_)) => irreducible = irreducible.or(Some(normal)),
                found => {
                    if let Some(reduction) =
                        found.and_then(|found| found.reduction(self.generators, self.projective, rng))
                    {
                        return Some(reduction);
                    }
                }
            }
        }
        let normal = irreducible.filter(|_| (2..=n.isqrt()).any(|d| d.pow(n.ilog(d)) == n))?;
        let powers = primary_powers(&normal[0].value.mul(&normal[1].value), rng);
        powers.iter().find_map(|x| {
            tensor_induced(self.generators, (&normal, Traced::unexplained(x)), source, self.projective, rng)
        })
    }
}

/// Some powers of `x` that are not scalars, and whose orders modulo scalars are coprime and as small as can be had without factorizing.
fn primary_powers(x: &Matrix, rng: &mut Rng) -> Vec<Matrix> {
    let parts = match x.likely_order(TRACED_ORDER, rng) {
        Some(order) => factorize(&order.into(), rng),
        None => Smash::degrees(x, rng).map(|degrees| {
            let p = x.field().characteristic();
            let unipotent = u32::try_from(&p).map_or(1, |p| (x.dimension() as u32).ilog(p) + 1);
            [coprime_parts(&x.field().order(), &degrees), vec![(p, unipotent)]].concat()
        }),
    };
    let (mut parts, mut powers) = (parts.unwrap_or_default(), Vec::new());
    parts.shuffle(rng);
    split(x.clone(), &parts, &mut powers);
    powers
}

fn split(x: Matrix, parts: &[PrimePower], powers: &mut Vec<Matrix>) {
    match parts {
        _ if powers.len() == POWERS || x.is_scalar() => {}
        [] => {}
        [(base, exponent)] => {
            let higher = std::iter::successors(Some(x), |power| (*exponent > 1).then(|| power.pow(base)));
            powers.extend(higher.take(*exponent as usize).take_while(|power| !power.is_scalar()).last());
        }
        _ => {
            let (left, right) = parts.split_at(parts.len() / 2);
            for (kept, removed) in [(left, right), (right, left)] {
                if powers.len() < POWERS {
                    split(
                        x.pow(&removed.iter().map(|(base, exponent)| base.pow(*exponent)).product()),
                        kept,
                        powers,
                    );
                }
            }
        }
    }
}
