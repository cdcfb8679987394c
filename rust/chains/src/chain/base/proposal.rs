//! What a source of candidates for a base point offers to the search.

use crate::action::{Point, Source};
use crate::orbit::Enumerable;
use crate::runtime::Rng;

/// Candidates, and the nanoseconds it took to make them.
pub struct Proposal<E> {
    pub points: Vec<Point<E>>,
    pub cost: f64,
    /// Whether they are few and promising, and so deserve a look beyond the horizon.
    pub is_select: bool,
}

/// How far a search has come.
#[derive(Clone, Copy)]
pub struct Stage {
    /// It starts again from 0 each time the horizon moves out.
    pub round: usize,
    /// About how many light candidates can be tried before it moves again.
    pub affordable: f64,
    pub effort: f64,
}

pub trait Candidates<E: Enumerable> {
    fn propose(&mut self, stage: Stage, source: &mut Source<E>, rng: &mut Rng) -> Proposal<E>;

    /// Those of many further candidates whose orbits seem to cost less than `horizon`, under the `random` elements.
    /// `None` if there is no such supply.
    fn long_shots(
        &mut self,
        _horizon: f64,
        _random: &[E],
        _source: &mut Source<E>,
        _rng: &mut Rng,
    ) -> Option<Proposal<E>> {
        None
    }

    /// Whether the next proposal is so promising that all else should wait, after this effort and with an orbit of this cost.
    fn has_lead(&self, _effort: f64, _cost: f64) -> bool {
        false
    }

    /// Candidates that the given elements of a promising point's stabilizer fix.
    fn improve(&mut self, _stabilizer: &[E], _rng: &mut Rng) -> Proposal<E> {
        Proposal { points: Vec::new(), cost: 0.0, is_select: false }
    }

    /// The cost of an orbit that ends the search at once.
    fn good_enough(&self) -> f64 {
        0.0
    }

    /// The nanoseconds that the orbit may cost.
    fn budget(&self) -> f64 {
        f64::INFINITY
    }

    /// The share of the best orbit's cost that is spent on looking for a better one.
    fn patience(&self) -> f64 {
        0.2
    }

    /// Once an orbit is known, sampling looks for those up to this many times as costly.
    fn reach(&self) -> f64 {
        2.0
    }

    /// Whether to settle for an orbit of this length after so many further candidates.
    fn settles(&self, _length: f64, _candidates: u64) -> bool {
        false
    }

    /// About what a call of `improve` costs.
    fn improvement_cost(&self) -> f64 {
        f64::INFINITY
    }
}
