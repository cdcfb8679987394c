//! Permutations, fields and matrices in the native format.

use super::rows::{Packing, Shape};
use super::{Object, Reader, Writer, damaged};
use crate::field::Field;
use crate::linear::Matrix;
use crate::perm::{Draft, Permutation, Table};
use crate::runtime::{Error, Result};

// The kinds of object. The numbers are part of the format.
const PERMUTATION: u64 = 1;
const MATRIX: u64 = 2;
const LIST: u64 = 3;

impl Writer<'_, '_> {
    pub fn permutation(&mut self, permutation: &Permutation) {
        let wide = permutation.degree() > Table::MAX_DEGREE || permutation.is_wide();
        self.number(permutation.degree());
        self.number(if wide { 5 } else { 4 });
        permutation.scan(|_, images| {
            self.bytes(&if wide { to_bytes::<5>(images) } else { to_bytes::<4>(images) });
            None::<()>
        });
    }

    pub fn field(&mut self, field: &Field) {
        self.big(&field.characteristic());
        self.list(field.modulus(), Self::big);
    }

    /// Writes the shape and the entries of `matrix`, but not its field.
    pub fn matrix(&mut self, matrix: &Matrix) {
        let shape = Shape::of(matrix);
        self.number(shape.rows as u64);
        self.number(shape.columns as u64);
        shape.pack(matrix, |bytes| self.bytes(bytes));
    }

    pub(super) fn object(&mut self, object: &Object) -> Result<()> {
        let Object::List(items) = object else { return self.item(object) };
        self.number(LIST);
        self.number(items.len() as u64);
        items.iter().try_for_each(|item| self.item(item))
    }

    fn item(&mut self, object: &Object) -> Result<()> {
        match object {
            Object::Permutation(permutation) => {
                self.number(PERMUTATION);
                self.permutation(permutation);
            }
            Object::Matrix(matrix) => {
                self.number(MATRIX);
                self.field(matrix.field());
                self.matrix(matrix);
            }
            _ => {
                return Err(Error::input("only permutations, and matrices over finite fields, can be saved"));
            }
        }
        Ok(())
    }
}

/// The lowest `N` bytes of each, the lowest first.
pub(super) fn to_bytes<const N: usize>(images: &[u64]) -> Vec<u8> {
    images
        .iter()
        .map(|image| std::array::from_fn(|i| image.to_le_bytes()[i]))
        .collect::<Vec<[u8; N]>>()
        .into_flattened()
}

fn from_bytes<const N: usize>(bytes: &[u8], images: &mut [u64]) {
    for (image, bytes) in images.iter_mut().zip(bytes.as_chunks::<N>().0) {
        *image = u64::from_le_bytes(std::array::from_fn(|i| bytes.get(i).copied().unwrap_or(0)));
    }
}

impl Reader {
    /// Reads a permutation, into memory or onto disk as [`Draft::new`] decides. Fails unless the images form one.
    pub fn permutation(&mut self) -> Result<Permutation> {
        let (degree, width) = (self.number()?, self.number()? as usize);
        let decode = match width {
            4 => from_bytes::<4>,
            5 => from_bytes::<5>,
            _ => return Err(damaged("the entries of a permutation have an unknown width")),
        };
        self.expect(degree as f64 * width as f64)?;
        let (draft, mut bytes) = (Draft::new(degree)?, Vec::new());
        draft.fill(|_, images| {
            bytes.resize(width * images.len(), 0);
            self.bytes(&mut bytes).map(|()| decode(&bytes, images))
        })?;
        draft.checked()
    }

    /// Reads a field. Fails as [`Field::checked`] does.
    pub fn field(&mut self) -> Result<Field> {
        Field::checked(&self.big()?, self.list(Self::big)?)
    }

    /// Reads a matrix over `field`. Fails if it has no rows or no columns, or an entry outside the field.
    pub fn matrix(&mut self, field: &Field) -> Result<Matrix> {
        let shape = Shape::new(field.clone(), self.number()?, self.number()?)?;
        self.expect(shape.rows as f64 * shape.row_bytes(Packing::CMeatAxe) as f64)?;
        shape.unpack(Packing::CMeatAxe, |bytes| self.bytes(bytes))
    }

    pub(super) fn object(&mut self) -> Result<Object> {
        match self.number()? {
            LIST => self.list(|reader| reader.number().and_then(|kind| reader.item(kind))).map(Object::List),
            kind => self.item(kind),
        }
    }

    fn item(&mut self, kind: u64) -> Result<Object> {
        match kind {
            PERMUTATION => self.permutation().map(Object::Permutation),
            MATRIX => self.field().and_then(|field| self.matrix(&field)).map(Object::Matrix),
            _ => Err(damaged("an object is of no known kind")),
        }
    }
}
