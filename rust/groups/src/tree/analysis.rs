//! Finding out what a group is: a leaf, or what reduces it. The order of the attempts is a matter of time alone.

use super::leaf::{Classical, Diagonal, Leaf, MatrixChain, Monogenic, Natural, Trivial};
use super::reduction::{Clifford, Reduction, Smash, permutation_module, subfield, submodules};
use crate::action::{Element, Source, Traced, normal_closure};
use crate::chain::{Chain, ChainOptions, KnownOrder};
use crate::linear::Matrix;
use crate::module::{Verdict, examine, with_scalars};
use crate::runtime::{self, Certainty, Error, Forced, Result, Rng};

/// With about `2^8` lines in the space, or fewer, nothing beats a chain.
const TINY_BITS: f64 = 8.0;
/// The elements of groups with short orbits seldom have larger orders.
const SMALL_ORDER: u64 = 400;
/// From so many nanoseconds a product on, the MeatAxe is no small part of a chain.
const DEAR_PRODUCT: f64 = 1e6;
/// What a chain may cost, in nanoseconds, after each round of the other attempts. The last has no limit.
const CHAIN_BUDGETS: [f64; 2] = [4e7, 2e9];
/// A chain this cheap is preferred to a reduction, since its error bound assumes less.
const PREFERRED_CHAIN: f64 = 1e7;
/// Up to this dimension, the degrees of factors say little about a classical group.
const FEW_FACTORS: usize = 12;
/// From this dimension on, the chain of an alternating group is slow.
const LONG_BASE: usize = 28;
/// Each round takes four times as long as the last, and they end at about so many nanoseconds.
const ROUNDS: u32 = 4;
const MOST_EFFORT: f64 = 4e9;

pub enum Structure {
    Leaf(Box<dyn Leaf>),
    Reduction(Reduction),
}

/// What holds for all nodes of a tree.
pub struct Context {
    pub wanted: Certainty,
    /// That of the whole group.
    pub order: KnownOrder,
    pub prefers_chain: bool,
    pub may_count: bool,
    /// Set once a chain of the whole group is the only hope, or has been tried with no limit.
    pub chain_only: bool,
    pub rng: Rng,
    pub chains: u32,
}

impl Context {
    /// For a chain that is not the whole tree. Chain `k` gets the share `1 / (2 (k + 1)^2)`, and these add up to less than a half.
    pub fn next_share(&mut self) -> Certainty {
        self.chains += 1;
        let bits = self.wanted.bits().unwrap_or(40);
        Certainty::Probable(bits.saturating_add(1 + 2 * (self.chains + 1).next_power_of_two().ilog2()))
    }
}

struct Analysis<'a> {
    generators: &'a [Traced<Matrix>],
    values: Vec<Matrix>,
    projective: bool,
    /// Whether the group is isomorphic to the whole one, by these generators.
    is_whole: bool,
    context: &'a mut Context,
}

/// `identity` says where the `generators` live.
pub fn analyse(
    identity: &Matrix,
    generators: &[Traced<Matrix>],
    projective: bool,
    is_whole: bool,
    context: &mut Context,
) -> Result<Structure> {
    let (trivial, values) = (Trivial { projective }, Traced::values(generators));
    if values.iter().all(|x| trivial.holds(x)) {
        return Ok(Structure::Leaf(Box::new(trivial)));
    } else if identity.dimension() == 1 {
        let leaf = Diagonal::new(std::sync::Arc::new(|x| vec![x.clone()]), generators, &mut context.rng)?;
        return Ok(Structure::Leaf(Box::new(leaf)));
    }
    Analysis { generators, values, projective, is_whole, context }.run()
}

/// The bits of the number of lines.
fn space_bits(model: &Matrix) -> f64 {
    ((model.dimension() - 1) as u64 * model.field().degree() as u64) as f64 * model.field().bits_per_digit()
}

fn is_tiny(model: &Matrix) -> bool {
    space_bits(model) <= if Forced::Trees.is_on() { 2.0 } else { TINY_BITS }
}

/// The largest order of `elements`, if all are small.
fn small_orders(elements: &[Traced<Matrix>], rng: &mut Rng) -> Option<u64> {
    elements.iter().try_fold(1, |most, x| Some(x.value.likely_order(SMALL_ORDER, rng)?.max(most)))
}

/// Random elements, and a sample of the derived subgroup.
fn sample(source: &mut Source<Matrix>, rng: &mut Rng) -> [Vec<Traced<Matrix>>; 2] {
    let random = Vec::from_iter((0..4).map(|_| source.draw()));
    let commutators = [(0, 1), (2, 3), (0, 2)].map(|(i, j)| random[i].commutator(&random[j]));
    let derived = normal_closure(&commutators, &random, rng);
    [random, derived]
}

/// A classical group has elements whose orders are about the square root of the size of the space.
fn may_be_classical(model: &Matrix, largest_order: Option<u64>) -> bool {
    largest_order.is_none_or(|order| 3.5 * (order as f64).log2() > space_bits(model))
}

/// Whether the space has room for a classical group with no orbit in reach, and some element has a large order.
pub fn may_have_classical_factor(generators: &[Matrix], rng: &mut Rng) -> bool {
    generators.first().is_some_and(|model| space_bits(model) > 32.0) && {
        let mut source = Source::rough(&Traced::generators(generators), rng);
        small_orders(&source.draw_independent(3), rng).is_none()
    }
}

/// The group as one that contains SL, if a short search shows that.
pub fn containing_special_linear(generators: &[Matrix], rng: &mut Rng) -> Result<Option<Classical>> {
    let Some(model) = generators.first().filter(|model| !is_tiny(model)) else { return Ok(None) };
    let traced = Traced::generators(generators);
    let mut source = Source::unspread(&traced, rng);
    let random = Vec::from_iter((0..4).map(|_| source.draw()));
    if small_orders(&random, rng).is_some_and(|order| 2.0 * (order as f64).log2() < space_bits(model)) {
        return Ok(None);
    }
    let [_, derived] = sample(&mut source, rng);
    let Some(Clifford::Irreducible(proof)) = Clifford::of(&Traced::values(&derived), rng) else {
        return Ok(None);
    };
    let Some(mut natural) = Natural::new(generators, &derived, &proof, rng).filter(Natural::is_linear) else {
        return Ok(None);
    };
    let rounds = if (0..8).any(|_| has_large_factor(&source.draw().value, rng)) { ROUNDS - 1 } else { 0 };
    (0..rounds).find_map(|round| natural.solve(&traced, false, round, rng).transpose()).transpose()
}

/// Outside the classical groups, an irreducible factor is seldom of more than half of the dimension, and less than all.
fn has_large_factor(x: &Matrix, rng: &mut Rng) -> bool {
    let n = x.dimension();
    Smash::degrees(x, rng)
        .is_some_and(|degrees| degrees.iter().any(|&degree| n == 2 || (n / 2 + 1..n).contains(&degree)))
}

impl Analysis<'_> {
    fn chain(&mut self, budget: f64) -> Result<Structure> {
        let (identity, projective) = (self.values[0].identity(), self.projective);
        let may_count = !self.context.wanted.is_proven();
        let chain = if self.is_whole {
            self.context.chain_only |= budget.is_infinite();
            let options = ChainOptions {
                projective,
                budget,
                order: self.context.order.clone(),
                may_count: may_count && self.context.may_count,
                ..ChainOptions::new(self.context.wanted)
            };
            options.counting_if_need_be(|options| {
                Chain::new(&identity, &self.values, options, &mut self.context.rng)
            })
        } else {
            let options = ChainOptions {
                projective,
                budget,
                may_count,
                ..ChainOptions::new(self.context.next_share())
            };
            Chain::untested(&identity, &self.values, &options, &mut self.context.rng)
        };
        Ok(Structure::Leaf(Box::new(MatrixChain(chain?))))
    }

    /// A chain, or why it is out of reach.
    fn try_chain(&mut self, budget: f64) -> Result<std::result::Result<Structure, Error>> {
        match self.chain(budget) {
            Err(refusal @ (Error::OutOfReach(_) | Error::Memory { .. })) => Ok(Err(refusal)),
            outcome => outcome.map(Ok),
        }
    }

    fn run(mut self) -> Result<Structure> {
        let (model, rng) = (self.values[0].clone(), &mut runtime::fork(&mut self.context.rng));
        if is_tiny(&model) || (self.is_whole && self.context.chain_only) {
            return self.chain(f64::INFINITY);
        }
        let mut refusal = None;
        if model.product_cost() > DEAR_PRODUCT
            && small_orders(&Source::rough(self.generators, rng).draw_independent(2), rng).is_some()
        {
            match self.try_chain(f64::INFINITY)? {
                Ok(chain) => return Ok(chain),
                Err(error) => refusal = Some(error),
            }
        }
        let mut source = if self.is_whole {
            Source::unspread(self.generators, rng)
        } else {
            Source::rough(self.generators, rng)
        };
        let scalars = with_scalars(&self.values);
        let reduction = match examine(&scalars, rng) {
            Verdict::Reducible(_)
                if !self.projective && self.values.iter().filter(|x| !x.is_identity()).count() == 1 =>
            {
                let generator =
                    self.generators.iter().find(|x| !x.value.is_identity()).expect("there is one");
                return Ok(Structure::Leaf(Box::new(Monogenic::new(generator, rng)?)));
            }
            Verdict::Reducible(submodule) => Some(submodules(&self.values, &submodule, self.projective, rng)),
            Verdict::Irreducible(proof) => {
                Clifford::of_irreducible(&scalars, proof, rng).reduction(&self.values, self.projective, rng)
            }
        };
        let structure = match reduction {
            Some(reduction) => Structure::Reduction(reduction),
            None => self.absolutely_irreducible(&mut source, refusal, rng)?,
        };
        let has_kernels = matches!(&structure, Structure::Reduction(reduction) if reduction.steps.len() > 1);
        if has_kernels
            && self.is_whole
            && self.context.wanted.is_proven()
            && self.context.order.value().is_none()
        {
            return Err(Error::OutOfReach("a proof is out of reach: the group has no short orbit, and a composition tree with kernels is proven only by the option size".into()));
        }
        let prefers_chain = has_kernels && self.is_whole && self.context.prefers_chain;
        if prefers_chain && small_orders(&source.draw_independent(3), rng).is_some() {
            return Ok(self.try_chain(PREFERRED_CHAIN)?.unwrap_or(structure));
        }
        Ok(structure)
    }

    fn absolutely_irreducible(
        &mut self,
        source: &mut Source<Matrix>,
        mut refusal: Option<Error>,
        rng: &mut Rng,
    ) -> Result<Structure> {
        let ([conjugators, derived], values, projective) =
            (sample(source, rng), self.values.clone(), self.projective);
        let (model, largest_order, sampled) =
            (&values[0], small_orders(&derived, rng), Traced::values(&derived));
        let (reduction, mut natural) = match Clifford::of(&sampled, rng) {
            Some(Clifford::Irreducible(proof)) => match subfield(&values, &sampled, projective, rng) {
                None if may_be_classical(model, largest_order) => {
                    (None, Natural::new(&values, &derived, &proof, rng))
                }
                found => (found, None),
            },
            found => (found.and_then(|found| found.reduction(&values, projective, rng)), None),
        };
        if let Some(reduction) = reduction {
            return Ok(Structure::Reduction(reduction));
        }
        let smash = Smash { generators: &values, conjugators: &conjugators, projective };
        let effort = (8 * model.dimension() + 600) as f64 * model.elimination_cost()
            + 4.0 * space_bits(model) * (model.dimension() as f64).powi(2);
        let mut looks_classical = false;
        for round in 0..ROUNDS {
            runtime::progress("looking for a reduction", round.into(), None);
            looks_classical = natural.is_some()
                && (looks_classical || (0..5).any(|_| has_large_factor(&source.draw().value, rng)));
            let is_affordable = round == 0 || effort * f64::from(1 << (2 * round)) < MOST_EFFORT;
            let tries_classical =
                looks_classical || (is_affordable && (round > 0 || model.dimension() <= FEW_FACTORS));
            if let Some(natural) = natural.as_mut().filter(|_| tries_classical)
                && let Some(leaf) = natural.solve(self.generators, projective, round, rng)?
            {
                return Ok(Structure::Leaf(Box::new(leaf)));
            }
            let may_be_alternating = model.dimension() >= LONG_BASE
                && largest_order.is_none_or(|order| order as usize > model.dimension());
            if let Some(reduction) = (round == 0 && may_be_alternating)
                .then(|| permutation_module(&values, &derived, projective, rng))
                .flatten()
            {
                return Ok(Structure::Reduction(reduction));
            }
            let expects_chain = largest_order.is_some() && !looks_classical;
            let elements = if !is_affordable {
                0
            } else if expects_chain && round == 0 {
                1
            } else {
                (2 << (2 * round)).min(48)
            };
            if let Some(reduction) = (0..elements).find_map(|_| smash.attempt(source, rng)) {
                return Ok(Structure::Reduction(reduction));
            }
            let budget =
                if expects_chain { Some(f64::INFINITY) } else { CHAIN_BUDGETS.get(round as usize).copied() };
            if let Some(budget) =
                budget.filter(|_| refusal.is_none() && (round > 1 || !Forced::Trees.is_on()))
            {
                match self.try_chain(budget)? {
                    Ok(chain) => return Ok(chain),
                    Err(error) => refusal = expects_chain.then_some(error),
                }
            }
        }
        refusal.map_or_else(|| self.chain(f64::INFINITY), Err)
    }
}
