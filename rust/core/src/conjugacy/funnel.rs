//! Tadpoles in a tiny part of a class, cut out by a stabilizer chain.
//!
//! Let `H` fix the first base point `b`, let `D` be an `H`-orbit that holds some `b^(x^g)`, and let
//! `K` fix its first point `d`. A random conjugate of `x` that takes `b` into `D` is moved by the
//! tree of `D` to one that takes `b` to `d`, and then walks under `K`, which keeps it so. There are
//! only about `|H| / |C|` such conjugates, against `|G| / |C|` in the class. Every move depends on
//! the conjugate alone, so meetings still give uniformly random elements.

use rand::Rng as _;

use super::Subgroup;
use super::sampling::{class_stepper, source};
use super::tadpole::{SPACING, Starts, Tadpoles};
use crate::action::{Element, MatrixAction, Point, Source};
use crate::chain::{Chain, Wishes};
use crate::conjugacy::Conjugacy;
use crate::linear::Matrix;
use crate::runtime::{self, Result, Rng};

/// Conjugators that are tried with each random element, at the cost of moving a point twice.
const MOST_SHIFTS: usize = 2048;

struct Funnel {
    source: Source<Matrix>,
    /// The chain of `H` with first base point `d`.
    suborbit: Chain<MatrixAction>,
    /// Elements `s`, each with the point `b^(s^-1)`.
    shifts: Vec<(Matrix, Point<MatrixAction>)>,
}

/// Tadpoles for `x`, which lies in the group of `chain`.
pub fn tadpoles(
    group: &Subgroup<Matrix>,
    chain: &Chain<MatrixAction>,
    x: &Matrix,
    rng: &mut Rng,
) -> Result<Tadpoles<MatrixAction>> {
    let (identity, base) = (&group.identity, chain.base().remove(0));
    let (generators, order) = chain.stabilizer(1, rng)?;
    let mut source = source(group, rng);
    let neighbours = |count: usize| {
        let images =
            source.draw_conjugators(count).into_iter().map(|g| base.image(&g.inverse()).image(x).image(&g));
        (images.collect(), count as f64 * 30.0 * x.product_cost())
    };
    let first = crate::chain::short_orbit_among(neighbours, &generators, rng)?;
    let suborbit = Chain::new(
        identity,
        &generators,
        Wishes { base: vec![first], order_bound: Some(order), ..Wishes::default() },
        rng,
    )?;
    let odds = chain.orbit_lengths()[0] / suborbit.orbit_lengths()[0];
    runtime::note(|| format!("tadpoles start from one in about {odds} conjugates"));

    let count =
        (odds as usize).clamp(1, MOST_SHIFTS).min(runtime::memory_left() / 8 / (32 * x.words().len()) + 1);
    let elements = source.draw_conjugators(count);
    let shifts = runtime::map(count, |i| (elements[i].clone(), base.image(&elements[i].inverse())));
    let walking =
        Subgroup { identity: identity.clone(), generators: suborbit.strong_generators(1), order: None };
    let stepper = class_stepper::<MatrixAction>(x, &mut super::sampling::source(&walking, rng), true, rng);
    Ok(Tadpoles::new(MatrixAction::class_point(x), stepper, Box::new(Funnel { source, suborbit, shifts })))
}

impl Starts<MatrixAction> for Funnel {
    fn draw(&mut self, roots: &[Point<MatrixAction>], rng: &mut Rng) -> Vec<(usize, Matrix)> {
        let tries: Vec<_> = self
            .source
            .draw_values(16 * SPACING)
            .into_iter()
            .step_by(SPACING)
            .map(|g| (rng.random_range(0..roots.len()), g))
            .collect();
        let (shifts, suborbit) = (&self.shifts, &self.suborbit);
        let starts = runtime::map(tries.len(), |i| {
            let (root, g) = &tries[i];
            let conjugate = roots[*root].matrix().conjugate(g);
            // At most one start for each random element, or starts would not be independent.
            shifts.iter().find_map(|(shift, point)| {
                let back = suborbit.first_transversal(&point.image(&conjugate).image(shift))?.inverse();
                Some((*root, g.times([shift, &back])))
            })
        });
        starts.into_iter().flatten().collect()
    }
}
