//! The values that cross the interface.

use std::any::Any;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;

use hugegrp_arith::perm::{Permutation, Table};
use hugegrp_arith::runtime::{self, Error, Result};
use num_bigint::{BigInt, BigUint};

#[derive(Clone)]
pub enum Value {
    Nothing,
    Boolean(bool),
    Integer {
        limbs: Vec<u64>,
        negative: bool,
    },
    String(Vec<u8>),
    Words(Vec<u64>),
    List(Vec<Value>),
    /// One on disk is an object.
    Permutation(Table),
    Object(Arc<dyn Any + Send + Sync>),
}

pub fn expected(what: &str) -> Error {
    Error::Input(format!("an argument is not {what}"))
}

impl Value {
    pub fn object(object: impl Any + Send + Sync) -> Self {
        Self::Object(Arc::new(object))
    }

    pub fn downcast<T: Any>(&self) -> Option<&T> {
        if let Self::Object(object) = self { object.downcast_ref() } else { None }
    }

    pub fn shared<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        if let Self::Object(object) = self { object.clone().downcast().ok() } else { None }
    }

    /// `None` for nothing, and otherwise what `read` makes of the value.
    pub fn optional<'a, T>(&'a self, read: impl FnOnce(&'a Self) -> Result<T>) -> Result<Option<T>> {
        if matches!(self, Self::Nothing) { Ok(None) } else { read(self).map(Some) }
    }

    pub fn boolean(&self) -> Result<bool> {
        if let Self::Boolean(truth) = self { Ok(*truth) } else { Err(expected("true or false")) }
    }

    /// The absolute value, and whether the integer is negative.
    pub fn integer(&self) -> Result<(BigUint, bool)> {
        let Self::Integer { limbs, negative } = self else { return Err(expected("an integer")) };
        let size = BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect());
        let is_negative = *negative && size.bits() > 0;
        Ok((size, is_negative))
    }

    pub fn signed(&self) -> Result<BigInt> {
        self.integer().map(|(value, negative)| if negative { -BigInt::from(value) } else { value.into() })
    }

    /// A list of integers, in either form.
    pub fn integers(&self) -> Result<Vec<BigInt>> {
        if let Self::Words(words) = self {
            Ok(words.iter().map(|&word| word.into()).collect())
        } else {
            self.list_of(Self::signed)
        }
    }

    pub fn numbers<T: TryFrom<BigInt>>(&self) -> Result<Vec<T>> {
        let fitted = |n: BigInt| n.try_into().map_err(|_| expected("a list of integers in the right range"));
        if let Self::Words(words) = self {
            runtime::require(words.len() * size_of::<T>(), "a list of integers");
            return words.iter().map(|&word| fitted(word.into())).collect();
        }
        self.list_of(|n| fitted(n.signed()?))
    }

    /// The order of a group, or nothing.
    pub fn order(&self) -> Result<Option<BigUint>> {
        self.optional(|order| {
            Some(order.natural()?).filter(|order| order.bits() > 0).ok_or_else(|| expected("an order"))
        })
    }

    pub fn natural(&self) -> Result<BigUint> {
        match self.integer()? {
            (value, false) => Ok(value),
            _ => Err(expected("a non-negative integer")),
        }
    }

    pub fn number<T: TryFrom<BigUint>>(&self) -> Result<T> {
        self.natural()?.try_into().map_err(|_| expected("a small enough integer"))
    }

    pub fn string(&self) -> Result<&str> {
        let Self::String(bytes) = self else { return Err(expected("a string")) };
        str::from_utf8(bytes).map_err(|_| expected("in UTF-8"))
    }

    pub fn list(&self) -> Result<&[Value]> {
        if let Self::List(items) = self { Ok(items) } else { Err(expected("a list")) }
    }

    pub fn list_of<'a, T>(&'a self, read: impl FnMut(&'a Self) -> Result<T>) -> Result<Vec<T>> {
        self.list()?.iter().map(read).collect()
    }

    pub fn path(&self) -> Result<&Path> {
        if let Self::String(bytes) = self {
            Ok(OsStr::from_bytes(bytes).as_ref())
        } else {
            Err(expected("a string"))
        }
    }

    pub fn permutation(&self) -> Result<Permutation> {
        match self {
            Self::Permutation(table) => Ok(table.clone().into()),
            _ => self.downcast().cloned().ok_or_else(|| expected("a permutation")),
        }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Boolean(truth)
    }
}

impl From<u64> for Value {
    fn from(value: u64) -> Self {
        Self::Integer { limbs: vec![value], negative: false }
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Integer { limbs: vec![value.unsigned_abs()], negative: value < 0 }
    }
}

impl From<BigUint> for Value {
    fn from(value: BigUint) -> Self {
        Self::Integer { limbs: value.to_u64_digits(), negative: false }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

impl From<&Path> for Value {
    fn from(path: &Path) -> Self {
        Self::String(path.as_os_str().as_bytes().into())
    }
}

impl From<BigInt> for Value {
    fn from(value: BigInt) -> Self {
        Self::Integer { limbs: value.magnitude().to_u64_digits(), negative: value < BigInt::ZERO }
    }
}

impl From<Permutation> for Value {
    fn from(permutation: Permutation) -> Self {
        if let Permutation::Memory(table) = permutation { table.into() } else { Self::object(permutation) }
    }
}

impl From<Table> for Value {
    fn from(table: Table) -> Self {
        Self::Permutation(table)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Nothing, T::into)
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(T::into).collect())
    }
}
