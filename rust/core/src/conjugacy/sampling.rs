//! From tadpoles, or any other source of uniformly random elements, to subgroups and conjugators.

use rand::Rng as _;

use super::bias::Prefixed;
use super::tadpole::{SPACING, Starts, Statistics, Tadpoles};
use super::walker::{Stepper, Unbiased};
use super::{Conjugacy, Matcher, Subgroup, commute, crew, unchecked};
use crate::action::{Action, Element, Point, Source, Traced};
use crate::chain::{Chain, Wishes};
use crate::orbit::Effort;
use crate::runtime::{self, Error, Result, Rng};

const BIASED_CHOICES: usize = 128;
const UNBIASED_CHOICES: usize = 24;
/// Shorter orbits are quicker to enumerate, which also leaves no doubt about the stabilizer.
const LONG_ORBIT: f64 = 3e5;

/// Random elements of the group, also if it has no generators.
pub(super) fn source<E: Prefixed>(group: &Subgroup<E>, rng: &mut Rng) -> Source<E> {
    let generators =
        if group.generators.is_empty() { std::slice::from_ref(&group.identity) } else { &group.generators };
    Source::new(&Traced::generators(&generators.iter().map(E::eager).collect::<Vec<_>>()), rng)
}

/// Starts anywhere in the orbit.
impl<A: Action> Starts<A> for Source<A::Element> {
    fn draw(&mut self, roots: &[Point<A>], rng: &mut Rng) -> Vec<(usize, A::Element)> {
        self.draw_values(16 * SPACING)
            .into_iter()
            .step_by(SPACING)
            .map(|element| (rng.random_range(0..roots.len()), element))
            .collect()
    }
}

/// Steps in the class of `x` by elements of `source`.
pub(super) fn class_stepper<A: Conjugacy>(
    x: &A::Element,
    source: &mut Source<A::Element>,
    bias: bool,
    rng: &mut Rng,
) -> Box<dyn Stepper<A::Element>> {
    // Each comes with its inverse and perhaps a kernel.
    let affordable = (runtime::memory_left() / 8 / (32 * x.to_point().len())).max(4);
    if bias {
        return crew::teach(source.draw_values(BIASED_CHOICES.min(affordable)), rng.random());
    }
    Box::new(Unbiased {
        action: A::class_point(x).action,
        elements: source.draw_conjugators(UNBIASED_CHOICES.min(affordable)),
    })
}

pub(super) fn class_tadpoles<A: Conjugacy>(
    group: &Subgroup<A::Element>,
    x: &A::Element,
    bias: bool,
    rng: &mut Rng,
) -> Tadpoles<A> {
    let (x, mut source) = (x.eager(), source(group, rng));
    Tadpoles::new(A::class_point(&x), class_stepper::<A>(&x, &mut source, bias, rng), Box::new(source))
}

impl<A: Action> Tadpoles<A> {
    /// Uniformly random elements of the stabilizer of the root.
    pub(super) fn stabilizer_elements(&mut self, count: usize, rng: &mut Rng) -> Vec<A::Element> {
        let meetings: Vec<_> = (0..count).map(|_| self.next_meeting(rng)).collect();
        self.replay(&meetings)
    }
}

fn required_confidence() -> Result<u32> {
    runtime::confidence().ok_or_else(|| {
        Error::input("tadpoles cannot prove that nothing is missing: errorBound must not be 0")
    })
}

/// The group from which `draw(count)` gives uniformly random elements; `None` once that gives up.
/// It stops when enough of them in a row lie in the group of the earlier ones (their theorem 6).
pub(super) fn generated<A: Conjugacy>(
    identity: &A::Element,
    mut draw: impl FnMut(usize, &mut Rng) -> Option<Vec<A::Element>>,
    rng: &mut Rng,
) -> Result<Option<Subgroup<A::Element>>> {
    let run = required_confidence()? as usize + 1;
    let (mut generators, mut batch) = (Vec::new(), run + 4);
    let mut chain = Chain::<A>::new(identity, &[], Wishes::default(), rng)?;
    let mut members = 0;
    while members < run {
        let Some(mut elements) = draw(batch, rng) else { return Ok(None) };
        while let Some(element) = elements.pop() {
            if chain.contains(&element) {
                members += 1;
                continue;
            }
            generators.push(element);
            generators.extend(elements.drain(elements.len().saturating_sub(2 + generators.len() / 2)..));
            (chain, members) = (Chain::new(identity, &generators, Wishes::default(), rng)?, 0);
        }
        batch = run.saturating_sub(members).max(1);
    }
    Subgroup::of_chain(&chain, rng).map(Some)
}

pub(super) fn stabilizer_by<A: Conjugacy>(
    identity: &A::Element,
    mut tadpoles: Tadpoles<A>,
    rng: &mut Rng,
) -> Result<Subgroup<A::Element>> {
    let group =
        generated::<A>(&identity.eager(), |count, rng| Some(tadpoles.stabilizer_elements(count, rng)), rng)?;
    runtime::note(|| {
        format!("{} tadpoles took {} steps", tadpoles.statistics.walks, tadpoles.statistics.steps)
    });
    Ok(group.expect("tadpoles do not give up"))
}

pub(super) fn centralizer<A: Conjugacy>(
    group: &Subgroup<A::Element>,
    x: &A::Element,
    rng: &mut Rng,
) -> Result<Subgroup<A::Element>> {
    stabilizer_by(&group.identity, class_tadpoles::<A>(group, x, true, rng), rng)
}

/// `count` uniformly random elements of the centralizer of `x`, with no chain built.
pub fn centralizer_elements<A: Conjugacy>(
    group: &Subgroup<A::Element>,
    x: &A::Element,
    count: usize,
    bias: bool,
    rng: &mut Rng,
) -> Result<(Vec<A::Element>, Statistics)> {
    runtime::require(count.saturating_mul(48 * x.to_point().len()), "so many elements");
    let mut tadpoles = class_tadpoles::<A>(group, x, bias, rng);
    let elements = tadpoles.stabilizer_elements(count, rng);
    if elements.iter().all(|element| commute(element, x)) {
        Ok((elements, tadpoles.statistics))
    } else {
        Err(unchecked("an element"))
    }
}

/// The estimated length of an orbit, if a glance at `most_points` of it shows that.
pub(super) fn glance<A: Conjugacy>(
    root: &Point<A>,
    source: &mut Source<A::Element>,
    most_points: usize,
) -> Option<f64> {
    let effort = Effort {
        most_points: most_points.min(runtime::memory_left() / (64 * root.action.sample_width() + 512)),
        collisions: 8,
    };
    let estimate = A::estimate(root, &source.draw_values(effort.elements()), effort);
    (estimate.collisions >= 3).then(|| estimate.length())
}

/// The stabilizer of `point`, from a chain if its orbit is short and from tadpoles otherwise.
pub fn stabilizer<A: Conjugacy>(
    group: &Subgroup<A::Element>,
    point: &Point<A>,
    rng: &mut Rng,
) -> Result<(Subgroup<A::Element>, bool)> {
    if runtime::confidence().is_some() && !point.action.is_on_integers() {
        let mut source = source(group, rng);
        let longest = LONG_ORBIT * 30.0 / point.action.edge_cost(&group.identity);
        if glance(point, &mut source, 4096).is_none_or(|length| length > longest) {
            let stepper =
                Unbiased { action: point.action.clone(), elements: source.draw_values(UNBIASED_CHOICES) };
            let stabilizer = stabilizer_by(
                &group.identity,
                Tadpoles::new(point.clone(), Box::new(stepper), Box::new(source)),
                rng,
            )?;
            let checked = stabilizer.generators.iter().all(|generator| point.is_fixed_by(generator));
            return if checked { Ok((stabilizer, false)) } else { Err(unchecked("a stabilizer")) };
        }
    }
    let wishes = Wishes { base: vec![point.clone()], order: group.order.clone(), ..Wishes::default() };
    let chain = Chain::new(&group.identity, &group.generators, wishes, rng)?;
    let (generators, order) = chain.stabilizer(1, rng)?;
    Ok((
        Subgroup { identity: group.identity.clone(), generators, order: Some(order) },
        chain.confidence().is_none(),
    ))
}

/// Each walk sets out from `x` or from `y` by a coin toss. If they are conjugate, its course says
/// nothing about the toss, so each meeting joins the two with probability 1/2.
impl<A: Conjugacy> Matcher<A::Element> for Tadpoles<A> {
    fn conjugator(&mut self, y: &A::Element, rng: &mut Rng) -> Result<Option<A::Element>> {
        self.invite(A::class_point(&y.eager()));
        for _ in 0..required_confidence()? {
            let meeting = self.next_meeting(rng);
            let [from, to] = self.roots_of(&meeting);
            if from != to {
                let element = self.replay(&[meeting]).remove(0);
                return Ok(Some(if from == 0 { element } else { element.inverse() }));
            }
        }
        Ok(None)
    }
}

pub(super) fn matcher<A: Conjugacy>(
    group: &Subgroup<A::Element>,
    x: &A::Element,
    rng: &mut Rng,
) -> Result<Box<dyn Matcher<A::Element>>> {
    Ok(Box::new(class_tadpoles::<A>(group, x, true, rng)))
}
