//! Centralizers, conjugators, and stabilizers of points whose orbits are too long to store.

mod backtrack;
mod bias;
mod bray;
mod crew;
mod funnel;
mod giant;
mod matrices;
mod permutations;
mod sampling;
mod tadpole;
mod walker;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use num_bigint::BigUint;

pub use bias::Prefixed;
pub use matrices::MatrixSetting;
pub use permutations::PermSetting;
pub use sampling::{centralizer_elements, stabilizer};
pub use tadpole::Statistics;

use crate::action::{Element, MatrixAction, PermAction, Point};
use crate::chain::{Chain, Group};
use crate::linear::Matrix;
use crate::perm::Word;
use crate::runtime::{self, Error, Result, Rng};

/// An answer here rests on several random steps, so a job should ask this many more bits of each.
pub const SPARE_CONFIDENCE: u32 = 7;

/// A kind of group that acts on its elements by conjugation.
pub trait Conjugacy: Group<Element: Prefixed> {
    type Setting: Setting<Self>;

    fn class_point(x: &Self::Element) -> Point<Self>;
    /// `false` only if no change of basis, or no permutation, takes `x` to `y`.
    fn look_alike(x: &Self::Element, y: &Self::Element, rng: &mut Rng) -> bool;
}

impl Conjugacy for MatrixAction {
    type Setting = MatrixSetting;

    fn class_point(x: &Matrix) -> Point<Self> {
        Point::<Self>::conjugate(x, None)
    }

    fn look_alike(x: &Matrix, y: &Matrix, rng: &mut Rng) -> bool {
        x.may_be_similar(y, rng)
    }
}

impl Conjugacy for PermAction {
    type Setting = PermSetting;

    fn class_point(x: &Word) -> Point<Self> {
        Point::<Self>::conjugate(x, None)
    }

    fn look_alike(x: &Word, y: &Word, _rng: &mut Rng) -> bool {
        x.table().cycle_counts() == y.table().cycle_counts()
    }
}

/// A group by its generators.
#[derive(Clone)]
pub struct Subgroup<E> {
    pub identity: E,
    pub generators: Vec<E>,
    pub order: Option<BigUint>,
}

impl<E: Element> Subgroup<E> {
    /// The group of `chain`, on few generators.
    fn of_chain<A: Group<Element = E>>(chain: &Chain<A>, rng: &mut Rng) -> Result<Self> {
        let (generators, order) = chain.stabilizer(0, rng)?;
        Ok(Self { identity: chain.identity().clone(), generators, order: Some(order) })
    }

    fn centralizes(&self, x: &E) -> bool {
        self.generators.iter().all(|generator| commute(generator, x))
    }
}

fn commute<E: Element>(x: &E, y: &E) -> bool {
    x.mul(y).equals(&y.mul(x))
}

/// Finds elements that conjugate one fixed element to others, and keeps what it learns.
pub trait Matcher<E>: Send {
    fn conjugator(&mut self, y: &E, rng: &mut Rng) -> Result<Option<E>>;
}

/// A group with what the cheapest sound methods need to know about it, found when first needed.
pub trait Setting<A: Conjugacy>: Send + Sync + 'static {
    fn new(group: Subgroup<A::Element>) -> Self;
    fn centralizer(&self, x: &A::Element, rng: &mut Rng) -> Result<Subgroup<A::Element>>;
    fn matcher(&self, x: &A::Element, rng: &mut Rng) -> Result<Box<dyn Matcher<A::Element>>>;
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    Auto,
    /// Kunkle and Cooperman (2009), and nothing else.
    Tadpole,
}

fn unchecked(what: &str) -> Error {
    Error::Internal(format!("{what} failed its check"))
}

/// The centralizer of `x`, which need not lie in the group, with its order. In a team only rank 0
/// gets it, and the others help wherever it walks biased tadpoles.
pub fn centralizer<A: Conjugacy>(
    group: Subgroup<A::Element>,
    x: &A::Element,
    method: Method,
    rng: &mut Rng,
) -> Result<Option<Subgroup<A::Element>>> {
    crew::lead_or_help(x, || {
        let centralizer = match method {
            Method::Auto => A::Setting::new(group).centralizer(x, rng)?,
            Method::Tadpole => sampling::centralizer::<A>(&group, x, rng)?,
        };
        if centralizer.centralizes(x) { Ok(centralizer) } else { Err(unchecked("a centralizer")) }
    })
}

/// Some elements, ready for telling which of them another is conjugate to.
pub struct Classes<A: Conjugacy> {
    group: Subgroup<A::Element>,
    setting: Option<A::Setting>,
    representatives: Vec<(A::Element, KeptMatcher<A::Element>)>,
}

type KeptMatcher<E> = Mutex<Option<Box<dyn Matcher<E>>>>;

impl<A: Conjugacy> Classes<A> {
    pub fn new(group: Subgroup<A::Element>, representatives: Vec<A::Element>, method: Method) -> Self {
        let setting = (method == Method::Auto).then(|| A::Setting::new(group.clone()));
        Self {
            group,
            setting,
            representatives: representatives.into_iter().map(|x| (x, Mutex::new(None))).collect(),
        }
    }

    pub fn identity(&self) -> &A::Element {
        &self.group.identity
    }

    /// The first representative that is conjugate to `y`, and an element that takes it there.
    pub fn identify(&self, y: &A::Element, rng: &mut Rng) -> Result<Option<(usize, A::Element)>> {
        for (index, (x, kept)) in self.representatives.iter().enumerate() {
            runtime::checkpoint();
            if x.equals(y) {
                return Ok(Some((index, self.group.identity.clone())));
            }
            if !A::look_alike(x, y, rng) || self.group.centralizes(x) || self.group.centralizes(y) {
                continue;
            }
            // Taken out while it works, so that an interrupted search leaves nothing half done.
            let kept = || kept.lock().unwrap_or_else(PoisonError::into_inner);
            let earlier = kept().take();
            let mut matcher = match (earlier, &self.setting) {
                (Some(matcher), _) => matcher,
                (None, Some(setting)) => setting.matcher(x, rng)?,
                (None, None) => sampling::matcher::<A>(&self.group, x, rng)?,
            };
            let conjugator = matcher.conjugator(y, rng)?;
            *kept() = Some(matcher);
            match conjugator {
                Some(r) if x.mul(&r).equals(&r.mul(y)) => return Ok(Some((index, r))),
                Some(_) => return Err(unchecked("a conjugator")),
                None => {}
            }
        }
        Ok(None)
    }
}

/// A value that is made on first use, and again if that was interrupted.
struct Cached<T>(OnceLock<Arc<T>>);

impl<T> Cached<T> {
    fn new() -> Self {
        Self(OnceLock::new())
    }

    fn with(value: Arc<T>) -> Self {
        Self(value.into())
    }

    fn get(&self, make: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        if let Some(value) = self.0.get() {
            return Ok(value.clone());
        }
        let value = Arc::new(make()?);
        Ok(self.0.get_or_init(|| value).clone())
    }
}
