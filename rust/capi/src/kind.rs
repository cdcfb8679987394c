//! The two kinds of group, and how their elements and points look as values.

use hugegrp_core::action::{Element, MatrixAction, PermAction, Point};
use hugegrp_core::chain::{Chain, PermutationGroup, Wishes};
use hugegrp_core::conjugacy::Conjugacy;
use hugegrp_core::field::is_prime;
use hugegrp_core::linear::{Matrix, Subspace};
use hugegrp_core::perm::Word;
use hugegrp_core::runtime::{Error, Result, Rng};
use hugegrp_core::store::{Reader, Writer};
use num_bigint::BigUint;

use crate::value::{Value, expected};

/// Generators, with the identity that says where they live.
pub struct Generated<K: Kind> {
    pub identity: K::Element,
    pub generators: Vec<K::Element>,
}

pub trait Kind: Conjugacy {
    /// What answers questions of order and membership.
    type Known: Known<Self>;

    /// `None` for an element that does not live where `identity` does.
    fn element(value: &Value, identity: &Self::Element) -> Result<Option<Self::Element>>;
    fn export(element: &Self::Element) -> Value;
    /// Points other than conjugates, from the name of their kind and their data.
    fn plain_point(kind: &str, data: &Value, identity: &Self::Element) -> Result<Point<Self>>;
    fn conjugate(x: &Self::Element, subgroup_order: Option<u64>) -> Point<Self>;
    fn export_point(point: &Point<Self>, identity: &Self::Element) -> Value;

    fn member(value: &Value, identity: &Self::Element) -> Result<Self::Element> {
        Self::element(value, identity)?
            .ok_or_else(|| Error::input("the element does not act on the points of the group"))
    }

    /// From a list: the kind of point, its data, and for a subgroup its prime order.
    fn point(value: &Value, identity: &Self::Element) -> Result<Point<Self>> {
        match value.list()? {
            [kind, x] if kind.string()? == "conjugates" => {
                Ok(Self::conjugate(&Self::member(x, identity)?, None))
            }
            [kind, x, order] if kind.string()? == "subgroups" => {
                let (x, order) = (Self::member(x, identity)?, order.number::<u32>()?);
                let fits = is_prime(order.into()) && !x.is_identity() && x.pow(&order.into()).is_identity();
                let point = fits.then(|| Self::conjugate(&x, Some(order.into())));
                point.ok_or_else(|| {
                    Error::Input(format!("the subgroup does not have the prime order {order}"))
                })
            }
            [kind, data] => Self::plain_point(kind.string()?, data, identity),
            _ => Err(expected("a point")),
        }
    }
}

pub trait Known<K: Kind>: From<Chain<K>> + Clone + Send + Sync + 'static {
    fn new(group: &Generated<K>, wishes: Wishes<K>, rng: &mut Rng) -> Result<Self>;
    fn order(&self) -> BigUint;
    fn confidence(&self) -> Option<u32>;
    fn contains(&self, x: &Value) -> Result<bool>;
    fn random(&self, rng: &mut Rng) -> Result<Value>;
    fn verified(&self, rng: &mut Rng) -> Result<Self>;
    fn chain(&self) -> Result<&Chain<K>>;
    fn group(&self) -> Generated<K>;
    fn is_projective(&self) -> bool;
    fn write(&self, writer: &mut Writer);
    fn read(reader: &mut Reader, rng: &mut Rng) -> Result<Self>;
}

fn tagged(kind: &str, data: Value) -> Value {
    Value::List(vec![kind.into(), data])
}

fn conjugate_kind(subgroup_order: Option<u64>) -> &'static str {
    if subgroup_order.is_some() { "subgroups" } else { "conjugates" }
}

pub fn matrix(value: &Value) -> Result<&Matrix> {
    value.downcast().ok_or_else(|| expected("a matrix"))
}

impl Kind for MatrixAction {
    type Known = Chain<Self>;

    fn element(value: &Value, identity: &Matrix) -> Result<Option<Matrix>> {
        let fits = |x: &&Matrix| {
            x.field() == identity.field() && (x.rows(), x.columns()) == (identity.rows(), identity.rows())
        };
        Ok(Some(matrix(value)?).filter(fits).cloned())
    }

    fn export(element: &Matrix) -> Value {
        Value::object(element.clone())
    }

    fn plain_point(kind: &str, data: &Value, identity: &Matrix) -> Result<Point<Self>> {
        let rows = matrix(data)?;
        if rows.field() != identity.field() || rows.columns() != identity.columns() || rows.rows() == 0 {
            return Err(Error::input("the point does not have the dimension or the field of the group"));
        }
        match kind {
            "vectors" if rows.rows() == rows.field().degree() => Ok(Point::vectors(&rows.row(0))),
            "vectors" => Ok(Point::vectors(rows)),
            "subspaces" if rows.is_zero() => Err(Error::input("a line or subspace must not be zero")),
            "subspaces" => Ok(Point::subspace(&Subspace::span(rows))),
            _ => Err(expected("a point of a matrix group")),
        }
    }

    fn conjugate(x: &Matrix, subgroup_order: Option<u64>) -> Point<Self> {
        Point::<Self>::conjugate(x, subgroup_order)
    }

    fn export_point(point: &Point<Self>, _identity: &Matrix) -> Value {
        let kind = match &point.action {
            Self::Vectors { .. } => "vectors",
            Self::Subspaces { .. } => "subspaces",
            Self::Conjugates(conjugation) => conjugate_kind(conjugation.subgroup_order()),
        };
        tagged(kind, Value::object(point.matrix()))
    }
}

impl Known<MatrixAction> for Chain<MatrixAction> {
    fn new(group: &Generated<MatrixAction>, wishes: Wishes<MatrixAction>, rng: &mut Rng) -> Result<Self> {
        if wishes.projective
            && wishes.base.iter().any(|point| matches!(point.action, MatrixAction::Vectors { .. }))
        {
            return Err(Error::input("the base of a projective chain cannot hold vectors"));
        }
        Chain::new(&group.identity, &group.generators, wishes, rng)
    }

    fn order(&self) -> BigUint {
        self.order()
    }

    fn confidence(&self) -> Option<u32> {
        self.confidence()
    }

    fn contains(&self, x: &Value) -> Result<bool> {
        Ok(MatrixAction::element(x, self.identity())?.is_some_and(|x| self.contains(&x)))
    }

    fn random(&self, rng: &mut Rng) -> Result<Value> {
        Ok(Value::object(self.random(rng)))
    }

    fn verified(&self, rng: &mut Rng) -> Result<Self> {
        self.verified(rng)
    }

    fn chain(&self) -> Result<&Self> {
        Ok(self)
    }

    fn group(&self) -> Generated<MatrixAction> {
        Generated { identity: self.identity().clone(), generators: self.generators() }
    }

    fn is_projective(&self) -> bool {
        self.is_projective()
    }

    fn write(&self, writer: &mut Writer) {
        self.write(writer);
    }

    fn read(reader: &mut Reader, rng: &mut Rng) -> Result<Self> {
        Self::read(reader, rng)
    }
}

impl Kind for PermAction {
    type Known = PermutationGroup;

    fn element(value: &Value, identity: &Word) -> Result<Option<Word>> {
        Ok(identity.admit(&value.permutation()?))
    }

    fn export(element: &Word) -> Value {
        element.permutation().clone().into()
    }

    fn plain_point(kind: &str, data: &Value, identity: &Word) -> Result<Point<Self>> {
        match kind {
            "points" => Ok(Point::integer(data.number()?)),
            "right" => Ok(Point::right(&Self::member(data, identity)?)),
            _ => Err(expected("a point of a permutation group")),
        }
    }

    fn conjugate(x: &Word, subgroup_order: Option<u64>) -> Point<Self> {
        Point::<Self>::conjugate(x, subgroup_order)
    }

    fn export_point(point: &Point<Self>, identity: &Word) -> Value {
        let element = || Self::export(&identity.with_point(&point.words));
        match &point.action {
            Self::Points => tagged("points", point.words[0].into()),
            Self::Right(_) => tagged("right", element()),
            Self::Conjugates(conjugation) => tagged(conjugate_kind(conjugation.subgroup_order()), element()),
        }
    }
}

impl Known<PermAction> for PermutationGroup {
    fn new(group: &Generated<PermAction>, wishes: Wishes<PermAction>, rng: &mut Rng) -> Result<Self> {
        Self::new(&group.identity, &group.generators, wishes, rng)
    }

    fn order(&self) -> BigUint {
        self.order()
    }

    fn confidence(&self) -> Option<u32> {
        self.confidence()
    }

    fn contains(&self, x: &Value) -> Result<bool> {
        self.contains(&x.permutation()?)
    }

    fn random(&self, rng: &mut Rng) -> Result<Value> {
        self.random(rng).map(Value::from)
    }

    fn verified(&self, rng: &mut Rng) -> Result<Self> {
        self.verified(rng)
    }

    fn chain(&self) -> Result<&Chain<PermAction>> {
        self.chain()
    }

    fn group(&self) -> Generated<PermAction> {
        Generated { identity: self.identity().clone(), generators: self.generators().to_vec() }
    }

    fn is_projective(&self) -> bool {
        false
    }

    fn write(&self, writer: &mut Writer) {
        self.write(writer);
    }

    fn read(reader: &mut Reader, rng: &mut Rng) -> Result<Self> {
        Self::read(reader, rng)
    }
}
