//! The cheapest sound route to centralizers and conjugators in a matrix group.
//!
//! | Case | Route |
//! | --- | --- |
//! | a small class, or no chain in reach | tadpoles |
//! | an involution of the group | Bray's method |
//! | a power that is not central | on in the centralizer of that power |
//! | a short orbit, or a proof wanted | backtrack in a permutation representation |
//! | otherwise | tadpoles through a funnel |

use std::sync::Arc;

use num_bigint::BigUint;

use super::sampling::{self, class_tadpoles, glance, source, stabilizer_by};
use super::{Cached, Conjugacy, Matcher, PermSetting, Setting, Subgroup, bray, funnel};
use crate::action::{Element, MatrixAction, Source};
use crate::chain::{Chain, Representation, Wishes};
use crate::field::prime_factors;
use crate::linear::Matrix;
use crate::perm::Word;
use crate::runtime::{self, Error, Result, Rng};

/// The points that a first look at a class may take.
const GLANCE: usize = 2000;
/// Up to this degree a backtrack search is quicker than a funnel.
const BACKTRACK_DEGREE: u64 = 2_000_000;
/// With a point stabilizer up to this order, a funnel is quick whatever the degree.
const SMALL_STABILIZER: u64 = 1 << 28;
/// Up to this order, any class of the group can be enumerated.
const SMALL_GROUP: u64 = 1 << 14;
const LARGEST_ORDER: u64 = 20_000;

pub struct MatrixSetting {
    group: Subgroup<Matrix>,
    /// `None` if it is out of reach.
    chain: Cached<Option<Chain<MatrixAction>>>,
    image: Cached<Image>,
}

/// The group within a permutation representation of itself or of a larger group.
struct Image {
    representation: Representation<MatrixAction>,
    setting: PermSetting,
}

enum Route {
    /// Where a proof is wanted, the class is enumerated instead.
    Tadpoles {
        bias: bool,
    },
    Involution,
    Descent(u64),
    Backtrack(Arc<Image>),
    Funnel(Arc<Option<Chain<MatrixAction>>>),
}

impl Image {
    fn new(
        group: &Subgroup<Matrix>,
        order: BigUint,
        outsider: Option<&Matrix>,
        rng: &mut Rng,
    ) -> Result<Self> {
        let generators: Vec<Matrix> = group.generators.iter().chain(outsider).cloned().collect();
        let bound = outsider.is_none().then(|| order.clone());
        let representation = Representation::new(
            &group.identity,
            &generators,
            Wishes { order_bound: bound, ..Wishes::default() },
            rng,
        )?;
        let tables: Vec<_> =
            representation.image().generators().iter().map(|x| x.permutation().clone()).collect();
        let (identity, mut generators) = Word::generators(&tables, 0)?;
        generators.truncate(group.generators.len());
        Ok(Self {
            representation,
            setting: PermSetting::bounded(Subgroup { identity, generators, order: None }, order),
        })
    }

    fn permutation(&self, x: &Matrix, rng: &mut Rng) -> Result<Option<Word>> {
        Ok(self
            .representation
            .image_of(x, rng)?
            .and_then(|table| self.setting.identity().admit(&table.into())))
    }

    fn matrix(&self, x: &Word) -> Result<Matrix> {
        self.representation
            .preimage(x.permutation())?
            .ok_or_else(|| Error::Internal("a permutation has no preimage".into()))
    }
}

impl MatrixSetting {
    fn chain(&self, rng: &mut Rng) -> Result<Arc<Option<Chain<MatrixAction>>>> {
        let wishes = Wishes { order: self.group.order.clone(), may_count: true, ..Wishes::default() };
        self.chain.get(|| match Chain::new(&self.group.identity, &self.group.generators, wishes, rng) {
            Err(Error::OutOfReach(_)) if runtime::confidence().is_some() => Ok(None),
            chain => chain.map(Some),
        })
    }

    fn route(&self, x: &Matrix, use_involution: bool, rng: &mut Rng) -> Result<Route> {
        let (proving, mut source) = (runtime::confidence().is_none(), source(&self.group, rng));
        if !proving && glance(&MatrixAction::class_point(x), &mut source, GLANCE).is_some() {
            return Ok(Route::Tadpoles { bias: false });
        }
        let known = self.chain(rng)?;
        let Some(chain) = &*known else { return Ok(Route::Tadpoles { bias: true }) };
        if !chain.contains(x) {
            return self.route_for_outsider(chain, x, rng);
        }
        let order = x.likely_order(LARGEST_ORDER, rng).filter(|&order| x.pow(&order.into()).is_identity());
        if let Some(order) = order.filter(|_| !proving) {
            if order == 2 && use_involution {
                return Ok(Route::Involution);
            }
            let mut exponents = prime_factors(order).into_iter().filter(|&p| p < order).map(|p| order / p);
            if let Some(exponent) =
                exponents.find(|&exponent| !self.group.centralizes(&x.pow(&exponent.into())))
            {
                return Ok(Route::Descent(exponent));
            }
        }
        let (degree, order) = (chain.orbit_lengths()[0], chain.order());
        let funnel_is_quick = &order / degree <= SMALL_STABILIZER.into() && degree > BACKTRACK_DEGREE / 100;
        if !proving && (degree > BACKTRACK_DEGREE || funnel_is_quick) {
            return Ok(if order == degree.into() {
                Route::Tadpoles { bias: true }
            } else {
                Route::Funnel(known)
            });
        }
        Ok(Route::Backtrack(self.image.get(|| Image::new(&self.group, order, None, rng))?))
    }

    /// An element from outside can join a backtrack search if the larger group has a short orbit too.
    fn route_for_outsider(&self, chain: &Chain<MatrixAction>, x: &Matrix, rng: &mut Rng) -> Result<Route> {
        let proving = runtime::confidence().is_none();
        if x.is_invertible() && chain.order() > if proving { SMALL_GROUP } else { SMALL_STABILIZER }.into() {
            let larger = Subgroup {
                generators: [&self.group.generators[..], std::slice::from_ref(x)].concat(),
                ..self.group.clone()
            };
            let length = glance(&chain.base()[0], &mut source(&larger, rng), 4 * GLANCE);
            if length.is_some_and(|length| length < BACKTRACK_DEGREE as f64) {
                return Ok(Route::Backtrack(Arc::new(Image::new(&self.group, chain.order(), Some(x), rng)?)));
            }
        }
        Ok(Route::Tadpoles { bias: true })
    }

    fn centralizer_by(&self, route: Route, x: &Matrix, rng: &mut Rng) -> Result<Subgroup<Matrix>> {
        let group = &self.group;
        match route {
            Route::Tadpoles { .. } if runtime::confidence().is_none() => {
                Ok(sampling::stabilizer(group, &MatrixAction::class_point(x), rng)?.0)
            }
            Route::Tadpoles { bias } => {
                stabilizer_by(&group.identity, class_tadpoles::<MatrixAction>(group, x, bias, rng), rng)
            }
            Route::Involution => match bray::centralizer(group, x, rng)? {
                Some(centralizer) => Ok(centralizer),
                None => self.centralizer_by(self.route(x, false, rng)?, x, rng),
            },
            Route::Descent(exponent) => {
                self.within_centralizer(&x.pow(&exponent.into()), rng)?.centralizer(x, rng)
            }
            Route::Backtrack(image) => {
                let permutation = image
                    .permutation(x, rng)?
                    .ok_or_else(|| Error::Internal("a member has no image".into()))?;
                let centralizer = image.setting.centralizer(&permutation, rng)?;
                let generators =
                    centralizer.generators.iter().map(|x| image.matrix(x)).collect::<Result<_>>()?;
                Ok(Subgroup { identity: group.identity.clone(), generators, order: centralizer.order })
            }
            Route::Funnel(chain) => stabilizer_by(&group.identity, self.funnel(&chain, x, rng)?, rng),
        }
    }

    fn funnel(
        &self,
        chain: &Option<Chain<MatrixAction>>,
        x: &Matrix,
        rng: &mut Rng,
    ) -> Result<super::tadpole::Tadpoles<MatrixAction>> {
        funnel::tadpoles(&self.group, chain.as_ref().expect("the route has a chain"), x, rng)
    }

    fn within_centralizer(&self, x: &Matrix, rng: &mut Rng) -> Result<Self> {
        Ok(Self::new(self.centralizer(x, rng)?))
    }

    fn matcher_by(&self, route: Route, x: &Matrix, rng: &mut Rng) -> Result<Box<dyn Matcher<Matrix>>> {
        let members_only =
            |inner| Ok(Box::new(MembersOnly { chain: self.chain(&mut runtime::rng(0))?, inner }) as _);
        match route {
            Route::Tadpoles { .. } if runtime::confidence().is_none() => {
                let wishes = Wishes {
                    base: vec![MatrixAction::class_point(x)],
                    order: self.group.order.clone(),
                    ..Wishes::default()
                };
                Ok(Box::new(Enumerated(Chain::new(
                    &self.group.identity,
                    &self.group.generators,
                    wishes,
                    rng,
                )?)))
            }
            Route::Tadpoles { bias } => {
                Ok(Box::new(class_tadpoles::<MatrixAction>(&self.group, x, bias, rng)))
            }
            Route::Involution => {
                let setting = Self {
                    group: self.group.clone(),
                    chain: Cached::with(self.chain(rng)?),
                    image: Cached::new(),
                };
                members_only(Box::new(Dihedral {
                    t: x.clone(),
                    source: source(&self.group, rng),
                    setting,
                    otherwise: None,
                }))
            }
            Route::Descent(exponent) => {
                let power = x.pow(&exponent.into());
                let (outer, setting) = (self.matcher(&power, rng)?, self.within_centralizer(&power, rng)?);
                let inner = if setting.group.centralizes(x) { None } else { Some(setting.matcher(x, rng)?) };
                members_only(Box::new(Descent { x: x.clone(), exponent: exponent.into(), outer, inner }))
            }
            Route::Backtrack(image) => {
                let permutation = image
                    .permutation(x, rng)?
                    .ok_or_else(|| Error::Internal("a member has no image".into()))?;
                Ok(Box::new(InImage { inner: image.setting.matcher(&permutation, rng)?, image }))
            }
            Route::Funnel(chain) => members_only(Box::new(self.funnel(&chain, x, rng)?)),
        }
    }
}

impl Setting<MatrixAction> for MatrixSetting {
    fn new(group: Subgroup<Matrix>) -> Self {
        Self { group, chain: Cached::new(), image: Cached::new() }
    }

    fn centralizer(&self, x: &Matrix, rng: &mut Rng) -> Result<Subgroup<Matrix>> {
        if !self.group.centralizes(x) {
            return self.centralizer_by(self.route(x, true, rng)?, x, rng);
        }
        let wishes = Wishes { order: self.group.order.clone(), may_count: true, ..Wishes::default() };
        Subgroup::of_chain(
            &Chain::<MatrixAction>::new(&self.group.identity, &self.group.generators, wishes, rng)?,
            rng,
        )
    }

    fn matcher(&self, x: &Matrix, rng: &mut Rng) -> Result<Box<dyn Matcher<Matrix>>> {
        self.matcher_by(self.route(x, true, rng)?, x, rng)
    }
}

/// For an element of the group, whose conjugates are in the group too.
struct MembersOnly {
    chain: Arc<Option<Chain<MatrixAction>>>,
    inner: Box<dyn Matcher<Matrix>>,
}

impl Matcher<Matrix> for MembersOnly {
    fn conjugator(&mut self, y: &Matrix, rng: &mut Rng) -> Result<Option<Matrix>> {
        if self.chain.as_ref().as_ref().is_some_and(|chain| !chain.contains(y)) {
            Ok(None)
        } else {
            self.inner.conjugator(y, rng)
        }
    }
}

/// A chain whose first orbit is the class.
struct Enumerated(Chain<MatrixAction>);

impl Matcher<Matrix> for Enumerated {
    fn conjugator(&mut self, y: &Matrix, _rng: &mut Rng) -> Result<Option<Matrix>> {
        Ok(self.0.first_transversal(&MatrixAction::class_point(y)))
    }
}

struct Dihedral {
    t: Matrix,
    source: Source<Matrix>,
    setting: MatrixSetting,
    /// What decides when dihedral groups find nothing.
    otherwise: Option<Box<dyn Matcher<Matrix>>>,
}

impl Matcher<Matrix> for Dihedral {
    fn conjugator(&mut self, y: &Matrix, rng: &mut Rng) -> Result<Option<Matrix>> {
        if let Some(conjugator) = bray::conjugator(&self.t, y, &mut self.source, rng) {
            return Ok(Some(conjugator));
        }
        let otherwise = match self.otherwise.take() {
            Some(matcher) => matcher,
            None => self.setting.matcher_by(self.setting.route(&self.t, false, rng)?, &self.t, rng)?,
        };
        self.otherwise.insert(otherwise).conjugator(y, rng)
    }
}

/// First matches a power of `x`, then `x` itself within the centralizer of that power.
struct Descent {
    x: Matrix,
    exponent: BigUint,
    outer: Box<dyn Matcher<Matrix>>,
    /// `None` if `x` is central there.
    inner: Option<Box<dyn Matcher<Matrix>>>,
}

impl Matcher<Matrix> for Descent {
    fn conjugator(&mut self, y: &Matrix, rng: &mut Rng) -> Result<Option<Matrix>> {
        let Some(outer) = self.outer.conjugator(&y.pow(&self.exponent), rng)? else { return Ok(None) };
        let pulled_back = y.conjugate(&outer.inverse());
        Ok(match &mut self.inner {
            Some(inner) => inner.conjugator(&pulled_back, rng)?.map(|inner| inner.mul(&outer)),
            None => (pulled_back == self.x).then_some(outer),
        })
    }
}

struct InImage {
    image: Arc<Image>,
    inner: Box<dyn Matcher<Word>>,
}

impl Matcher<Matrix> for InImage {
    fn conjugator(&mut self, y: &Matrix, rng: &mut Rng) -> Result<Option<Matrix>> {
        let Some(y) = self.image.permutation(y, rng)? else { return Ok(None) };
        self.inner.conjugator(&y, rng)?.map(|conjugator| self.image.matrix(&conjugator)).transpose()
    }
}
