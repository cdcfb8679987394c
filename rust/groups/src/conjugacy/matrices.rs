//! The cheapest sound route to centralizers and conjugators in a matrix group.
//!
//! | Case | Route |
//! | --- | --- |
//! | a group that contains SL | normal forms |
//! | a small class, or no chain in reach | tadpoles |
//! | an involution of the group | Bray's method |
//! | a power that is not central | on in the centralizer of that power |
//! | a small order, in a large dimension | matching cycles of vectors |
//! | a short orbit, or a proof wanted | backtrack in a permutation representation |
//! | otherwise | tadpoles within a suborbit |

use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::cycles::{self, Cycles};
use super::group::{Group, Subgroup};
use super::members::{Coloured, MemberSearch, OrbitNames};
use super::normal_forms::{LinearGroup, NormalForm};
use super::sampling::{self, CoinTosses, bits_without_proof, class_tadpoles, glance, stabilizer_by};
use super::suborbit_walk::KnownSuborbits;
use super::tadpole::Tadpoles;
use super::{Matcher, PermSetting, Setting, bray, suborbit_walk, tuples};
use crate::action::{Datum, Element, Point, Source};
use crate::chain::{Chain, ChainOptions, KnownOrder, Representation};
use crate::field::prime_factors;
use crate::linear::Matrix;
use crate::perm::Word;
use crate::runtime::{Certainty, Error, Forced, Result, Rng};

/// A first look at so many points of a class shows it if it has up to about a million.
const GLANCE: usize = 2000;
/// This look shows a class of some 10^8, in which plain tadpoles beat preparing a suborbit.
const LONG_GLANCE: usize = 40_000;
/// This look shows an orbit of some 10^9 points, whose tadpoles take about a second.
const POINT_GLANCE: usize = 1 << 16;
/// Up to this degree a backtrack search is quicker than tadpoles in a suborbit.
const BACKTRACK_DEGREE: u64 = 2_000_000;
/// With a point stabilizer up to this order, those take at most 2^14 steps whatever the degree.
const SMALL_STABILIZER: u64 = 1 << 28;
/// Up to this order, any class of the group can be enumerated.
const SMALL_GROUP: u64 = 1 << 14;
/// From so many nanoseconds a product on, following vectors beats tadpoles.
const DEAR_PRODUCT: f64 = 1e5;
/// An order is found by following a vector round its cycle, which up to here takes milliseconds.
const LARGEST_ORDER: u64 = 20_000;

#[derive(Clone)]
pub struct MatrixSetting {
    group: Group<Matrix>,
    wanted: Certainty,
    /// `None` if it is out of reach.
    chain: OnceLock<Option<Arc<Chain<Matrix>>>>,
    image: OnceLock<Arc<PermutationImage>>,
    linear: OnceLock<Option<LinearGroup>>,
    suborbits: KnownSuborbits,
}

/// The value of `cell`, which is made on first use, and again if that was interrupted.
fn cached<T: Clone>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<T> {
    cell.get().cloned().map_or_else(|| make().map(|value| cell.get_or_init(|| value).clone()), Ok)
}

/// The group within a permutation representation of itself or of a larger group.
struct PermutationImage {
    representation: Representation<Matrix>,
    setting: PermSetting,
}

enum Route {
    /// The whole class, as the first orbit of a chain.
    Enumerate,
    Tadpoles {
        bias: bool,
    },
    SuborbitTadpoles(Chain<Matrix>),
    Involution,
    Descent(u64),
    Cycles(Box<Cycles>),
    Backtrack(Arc<PermutationImage>),
}

impl PermutationImage {
    /// For the group of `chain`.
    fn new(
        chain: &Chain<Matrix>,
        outsider: Option<&Matrix>,
        wanted: Certainty,
        rng: &mut Rng,
    ) -> Result<Arc<Self>> {
        let (own, order) = (chain.generators(), KnownOrder::AtMost(chain.order(), chain.certainty()));
        let generators: Vec<Matrix> = own.iter().chain(outsider).cloned().collect();
        let whole_order = if outsider.is_none() { order.clone() } else { KnownOrder::Unknown };
        let options = ChainOptions { order: whole_order, ..ChainOptions::new(wanted) };
        let representation = Representation::new(chain.identity(), &generators, None, options, rng)?;
        let tables: Vec<_> =
            representation.image().generators().iter().map(|x| x.permutation().clone()).collect();
        let (identity, mut generators) = Word::generators(&tables, 0)?;
        generators.truncate(own.len());
        Ok(Arc::new(Self {
            representation,
            setting: PermSetting::new(Group::new(identity, generators, order), wanted),
        }))
    }

    fn permutation(&self, x: &Matrix, rng: &mut Rng) -> Result<Option<Word>> {
        Ok(self
            .representation
            .image_of(x, rng)?
            .and_then(|table| self.setting.identity().admit(&table.into())))
    }

    fn member(&self, x: &Matrix, rng: &mut Rng) -> Result<Word> {
        self.permutation(x, rng)?.ok_or_else(|| Error::Internal("a member has no image".into()))
    }

    fn matrix(&self, x: &Word) -> Result<Matrix> {
        self.representation
            .preimage(x.permutation())?
            .ok_or_else(|| Error::Internal("a permutation has no preimage".into()))
    }
}

impl MatrixSetting {
    /// For several vectors with short orbits, where the orbit of all together is long.
    fn member_search(&self, point: &Point<Matrix>, rng: &mut Rng) -> Result<Option<MemberSearch<Matrix>>> {
        const MEMBER_GLANCE: usize = 1 << 14;
        let members = point.members().filter(|members| members.points.len() > 1);
        let Some((members, _)) = members.and_then(|members| Coloured::new(&members)) else { return Ok(None) };
        let mut source = self.group.source(rng);
        let is_short =
            |(vector, _)| glance(&members.first().with_words(vector), &mut source, MEMBER_GLANCE).is_some();
        if !members.iter().take(8).all(is_short)
            || (!self.wanted.is_proven() && glance(point, &mut source, POINT_GLANCE).is_some())
        {
            return Ok(None);
        }
        let chain_with = |base: &[Point<Matrix>]| match self.group.chain(base, self.wanted, rng) {
            Err(Error::OutOfReach(_) | Error::Memory { .. }) => Ok(None),
            chain => chain.map(Some),
        };
        MemberSearch::new(members, chain_with, OrbitNames::of_fixed)
    }

    /// The members of a tuple of several vectors, unless its own orbit is short.
    fn long_tuple(&self, point: &Point<Matrix>, rng: &mut Rng) -> Option<Vec<Point<Matrix>>> {
        let members = point.members().filter(|members| members.is_ordered && members.points.len() > 1)?;
        glance(point, &mut self.group.source(rng), POINT_GLANCE).is_none().then_some(members.points)
    }

    fn chain_from(&self, first: Option<Point<Matrix>>, rng: &mut Rng) -> Result<Chain<Matrix>> {
        let (may_count, order) = (first.is_none(), self.group.order.clone());
        let options =
            ChainOptions { base: Vec::from_iter(first), order, may_count, ..ChainOptions::new(self.wanted) };
        Chain::new(&self.group.identity, &self.group.generators, &options, rng)
    }

    fn chain(&self, rng: &mut Rng) -> Result<Option<Arc<Chain<Matrix>>>> {
        cached(&self.chain, || match self.chain_from(None, rng) {
            Err(Error::OutOfReach(_)) if !self.wanted.is_proven() => Ok(None),
            chain => Ok(Some(chain?.into())),
        })
    }

    fn normal_form(&self, x: &Matrix, rng: &mut Rng) -> Result<Option<NormalForm>> {
        let group =
            cached(&self.linear, || LinearGroup::recognise(&self.group.generators, &self.group.order, rng))?;
        Ok(group.map(|group| NormalForm::new(group, x, rng)))
    }

    /// Uniform elements from the chain, if one has been built that has them.
    fn source(&self, rng: &mut Rng) -> Source<Matrix> {
        self.group.best_source(self.chain.get().and_then(Option::as_deref), rng)
    }

    fn route(&self, x: &Matrix, use_involution: bool, rng: &mut Rng) -> Result<Route> {
        let proving = self.wanted.is_proven();
        if !proving && glance(&Point::conjugate(x, None), &mut self.group.source(rng), GLANCE).is_some() {
            return Ok(Route::Tadpoles { bias: false });
        }
        let Some(chain) = self.chain(rng)? else { return Ok(Route::Tadpoles { bias: true }) };
        if !chain.contains(x) {
            return self.route_for_outsider(&chain, x, rng);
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
        let degree = chain.orbit_lengths()[0];
        if let Some(order) = order.filter(|&order| order <= cycles::LARGEST_ORDER)
            && let Some(bits) = self.wanted.bits()
            && (Forced::Large.is_on() || (degree > BACKTRACK_DEGREE && x.product_cost() > DEAR_PRODUCT))
            && let Datum::Rows(rows) = chain.base()[0].datum()
            && let Some(cycles) = Cycles::new(x, order, &rows.row(0), self.source(rng), bits, rng)
        {
            return Ok(Route::Cycles(cycles.into()));
        }
        // A counted chain has no more uniform elements to offer than product replacement does.
        if chain.is_counted()
            && !x.is_very_dear()
            && glance(&Point::conjugate(x, None), &mut self.group.source(rng), LONG_GLANCE).is_some()
        {
            return Ok(Route::Tadpoles { bias: true });
        }
        let walk_is_quick =
            chain.order() / degree <= SMALL_STABILIZER.into() && degree > BACKTRACK_DEGREE / 100;
        if !proving && (degree > BACKTRACK_DEGREE || walk_is_quick) {
            let suitable = suborbit_walk::suitable_chain(&self.group, &chain, x, self.wanted, rng)?;
            return Ok(suitable.map_or(Route::Tadpoles { bias: true }, Route::SuborbitTadpoles));
        }
        cached(&self.image, || PermutationImage::new(&chain, None, self.wanted, rng)).map(Route::Backtrack)
    }

    /// An element from outside can join a backtrack search if the larger group has a short orbit too.
    fn route_for_outsider(&self, chain: &Chain<Matrix>, x: &Matrix, rng: &mut Rng) -> Result<Route> {
        let proving = self.wanted.is_proven();
        if x.is_invertible() && chain.order() > if proving { SMALL_GROUP } else { SMALL_STABILIZER }.into() {
            let generators = [&self.group.generators[..], std::slice::from_ref(x)].concat();
            let larger = Group::new(x.identity(), generators, KnownOrder::Unknown);
            let length = glance(&chain.base()[0], &mut larger.source(rng), 4 * GLANCE);
            if length.is_some_and(|length| length < BACKTRACK_DEGREE as f64) {
                return PermutationImage::new(chain, Some(x), self.wanted, rng).map(Route::Backtrack);
            }
        }
        Ok(if proving { Route::Enumerate } else { Route::Tadpoles { bias: true } })
    }

    fn suborbit_tadpoles(
        &self,
        chain: &Chain<Matrix>,
        x: &Matrix,
        rng: &mut Rng,
    ) -> Result<Tadpoles<Matrix>> {
        self.suborbits.tadpoles(&self.group, chain, x, self.wanted, rng)
    }

    fn centralizer_by(&self, route: Route, x: &Matrix, rng: &mut Rng) -> Result<Subgroup<Matrix>> {
        let by_tadpoles =
            |tadpoles, rng: &mut Rng| stabilizer_by(&self.group.identity, tadpoles, self.wanted, rng);
        match route {
            Route::Enumerate => {
                Subgroup::of_level(&self.chain_from(Some(Point::conjugate(x, None)), rng)?, 1, rng)
            }
            Route::Tadpoles { bias } => by_tadpoles(class_tadpoles(self.source(rng), x, bias, rng), rng),
            Route::SuborbitTadpoles(chain) => by_tadpoles(self.suborbit_tadpoles(&chain, x, rng)?, rng),
            Route::Involution => {
                match bray::centralizer(self.source(rng), x, bits_without_proof(self.wanted)?, rng)? {
                    Some(centralizer) => Ok(centralizer),
                    None => self.centralizer_by(self.route(x, false, rng)?, x, rng),
                }
            }
            Route::Cycles(cycles) => cycles.centralizer(rng),
            Route::Descent(exponent) => {
                let outer = self.centralizer(&x.pow(&exponent.into()), rng)?;
                let certainty = outer.certainty;
                let inner = self.within(outer).centralizer(x, rng)?;
                Ok(Subgroup { certainty: certainty.min(inner.certainty), ..inner })
            }
            Route::Backtrack(image) => {
                let Subgroup { generators, order, certainty, .. } =
                    image.setting.centralizer(&image.member(x, rng)?, rng)?;
                Ok(Subgroup {
                    generators: generators.iter().map(|x| image.matrix(x)).collect::<Result<_>>()?,
                    order,
                    // That the image is faithful rests on both of its chains.
                    certainty: certainty.min(image.representation.source().certainty()),
                    chain: None,
                })
            }
        }
    }

    fn within(&self, subgroup: Subgroup<Matrix>) -> Self {
        Self::new(subgroup.into_group(&self.group.identity), self.wanted)
    }

    fn matcher_by(&self, route: Route, x: &Matrix, rng: &mut Rng) -> Result<Box<dyn Matcher<Matrix>>> {
        let members_only = |inner| {
            let chain = self.chain.get().cloned().flatten().expect("the route was chosen by the chain");
            Ok(Box::new(MembersOnly { chain, inner }) as _)
        };
        let tosses = |tadpoles| {
            Ok::<_, Error>(Box::new(CoinTosses { tadpoles, meetings: bits_without_proof(self.wanted)? }))
        };
        match route {
            Route::Enumerate => {
                Ok(Box::new(Enumerated(self.chain_from(Some(Point::conjugate(x, None)), rng)?)))
            }
            Route::Tadpoles { bias } => Ok(tosses(class_tadpoles(self.source(rng), x, bias, rng))?),
            Route::SuborbitTadpoles(chain) => members_only(tosses(self.suborbit_tadpoles(&chain, x, rng)?)?),
            Route::Cycles(cycles) => members_only(cycles),
            Route::Involution => members_only(Box::new(Dihedral {
                t: x.clone(),
                source: self.group.source(rng),
                setting: self.clone(),
                otherwise: None,
            })),
            Route::Descent(exponent) => {
                let power = x.pow(&exponent.into());
                let (outer, setting) =
                    (self.matcher(&power, rng)?, self.within(self.centralizer(&power, rng)?));
                let inner = if setting.group.centralizes(x) { None } else { Some(setting.matcher(x, rng)?) };
                members_only(Box::new(Descent { x: x.clone(), exponent: exponent.into(), outer, inner }))
            }
            Route::Backtrack(image) => {
                Ok(Box::new(InImage { inner: image.setting.matcher(&image.member(x, rng)?, rng)?, image }))
            }
        }
    }
}

impl Setting<Matrix> for MatrixSetting {
    fn new(group: Group<Matrix>, wanted: Certainty) -> Self {
        let (image, linear, suborbits) = Default::default();
        let chain = group.known_chain.clone().map_or_else(OnceLock::new, |chain| Some(chain.into()).into());
        Self { group, wanted, chain, image, linear, suborbits }
    }

    fn centralizer(&self, x: &Matrix, rng: &mut Rng) -> Result<Subgroup<Matrix>> {
        if let Some(form) = self.normal_form(x, rng)? {
            return form.centralizer(self.wanted, rng);
        }
        match self.group.centralizes(x) {
            true => {
                let known = self.group.known_chain.clone();
                Subgroup::of_level(&known.map_or_else(|| self.chain_from(None, rng), Ok)?, 0, rng)
            }
            false => self.centralizer_by(self.route(x, true, rng)?, x, rng),
        }
    }

    fn stabilizer(&self, point: &Point<Matrix>, rng: &mut Rng) -> Result<Subgroup<Matrix>> {
        match self.member_search(point, rng)? {
            Some(search) => search.stabilizer(rng)?.on_few_generators(self.wanted, rng),
            None => match self.long_tuple(point, rng) {
                Some(members) => tuples::stabilizer(&self.group, &members, self.wanted, rng),
                None => sampling::stabilizer(&self.group, point, self.wanted, rng),
            },
        }
    }

    fn transporter(&self, from: &Point<Matrix>, to: &Point<Matrix>, rng: &mut Rng) -> Result<Option<Matrix>> {
        let [source, target] = [from, to].map(|point| Coloured::new(&point.members()?));
        match (source.zip(target), self.member_search(from, rng)?) {
            (Some(((_, pattern), (target, other_pattern))), Some(search)) => {
                Ok((pattern == other_pattern).then(|| search.transporter(&target)).flatten())
            }
            _ => match self.long_tuple(from, rng).zip(to.members()) {
                Some((from, to)) => tuples::transporter(&self.group, (&from, &to.points), self.wanted, rng),
                None => sampling::transporter(&self.group, (from, to), self.wanted, rng),
            },
        }
    }

    fn matcher(&self, x: &Matrix, rng: &mut Rng) -> Result<Box<dyn Matcher<Matrix>>> {
        match self.normal_form(x, rng)? {
            Some(form) => Ok(Box::new(form)),
            None => self.matcher_by(self.route(x, true, rng)?, x, rng),
        }
    }
}

/// For an element of the group, whose conjugates are in the group too.
struct MembersOnly {
    chain: Arc<Chain<Matrix>>,
    inner: Box<dyn Matcher<Matrix>>,
}

impl Matcher<Matrix> for MembersOnly {
    fn conjugator(&mut self, y: &Matrix, rng: &mut Rng) -> Result<Option<Matrix>> {
        if self.chain.contains(y) { self.inner.conjugator(y, rng) } else { Ok(None) }
    }
}

/// A chain whose first orbit is the class.
struct Enumerated(Chain<Matrix>);

impl Matcher<Matrix> for Enumerated {
    fn conjugator(&mut self, y: &Matrix, _rng: &mut Rng) -> Result<Option<Matrix>> {
        Ok(self.0.first_transversal(&Point::conjugate(y, None)))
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
    image: Arc<PermutationImage>,
    inner: Box<dyn Matcher<Word>>,
}

impl Matcher<Matrix> for InImage {
    fn conjugator(&mut self, y: &Matrix, rng: &mut Rng) -> Result<Option<Matrix>> {
        let Some(y) = self.image.permutation(y, rng)? else { return Ok(None) };
        self.inner.conjugator(&y, rng)?.map(|conjugator| self.image.matrix(&conjugator)).transpose()
    }
}
