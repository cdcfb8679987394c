//! Groups, points and derived elements in the native file format.

use super::{Action, Element, MatrixAction, PermAction, Point, Program, Traced};
use crate::field::{Field, is_prime};
use crate::linear::{Matrix, Subspace};
use crate::perm::{Keeping, Word};
use crate::runtime::Result;
use crate::store::{Content, Reader, Writer, damaged};

// The kinds of point. The numbers are part of the format.
const VECTORS: u64 = 1;
const SUBSPACES: u64 = 2;
const CONJUGATES: u64 = 3;
const INTEGERS: u64 = 4;
const RIGHT: u64 = 5;

/// The identity, and the generators.
pub type Generators<A> = (<A as Action>::Element, Vec<<A as Action>::Element>);

/// A kind of group that can be saved.
pub trait Storable: Action {
    const ORBIT: Content;
    const CHAIN: Content;

    fn write_group(writer: &mut Writer, identity: &Self::Element, generators: &[Self::Element]);
    fn read_group(reader: &mut Reader) -> Result<Generators<Self>>;
    fn write_point(writer: &mut Writer, point: &Point<Self>, identity: &Self::Element);
    fn read_point(reader: &mut Reader, identity: &Self::Element) -> Result<Point<Self>>;
}

/// 0 stands for an element, and a prime for the subgroup that it generates.
fn read_subgroup_order<E: Element>(reader: &mut Reader, x: &E) -> Result<Option<u64>> {
    let order = Some(reader.below(1 << 32)? as u64).filter(|&order| order > 0);
    let fits = order.is_none_or(|order| is_prime(order) && x.pow(&order.into()).is_identity());
    fits.then_some(order).ok_or_else(|| damaged("a subgroup has another order than it claims"))
}

fn read_square(reader: &mut Reader, identity: &Matrix) -> Result<Matrix> {
    let x = reader.matrix(identity.field())?;
    let fits = (x.rows(), x.columns()) == (identity.rows(), identity.rows());
    fits.then_some(x).ok_or_else(|| damaged("a matrix has the wrong size"))
}

fn prime_field(matrix: &Matrix) -> Field {
    Field::new(&matrix.field().characteristic(), vec![0u8.into()])
        .expect("the characteristic is that of a field")
}

impl Storable for MatrixAction {
    const ORBIT: Content = Content::MatrixOrbit;
    const CHAIN: Content = Content::MatrixChain;

    fn write_group(writer: &mut Writer, identity: &Matrix, generators: &[Matrix]) {
        writer.field(identity.field());
        writer.number((identity.rows() / identity.field().degree()) as u64);
        writer.list(generators, Writer::matrix);
    }

    fn read_group(reader: &mut Reader) -> Result<Generators<Self>> {
        let (field, dimension) = (reader.field()?, reader.below(1 << 24)?);
        let identity = Matrix::identity(&field, dimension.max(1) * field.degree());
        let generators = reader.list(|reader| read_square(reader, &identity))?;
        let invertible = generators.iter().all(Element::is_invertible);
        invertible.then_some((identity, generators)).ok_or_else(|| damaged("a generator is singular"))
    }

    /// Vectors and bases are written over the prime field.
    fn write_point(writer: &mut Writer, point: &Point<Self>, identity: &Matrix) {
        if let Self::Conjugates(conjugation) = &point.action {
            writer.number(CONJUGATES);
            writer.matrix(&point.matrix());
            return writer.number(conjugation.subgroup_order().unwrap_or(0));
        }
        writer.number(if matches!(point.action, Self::Vectors { .. }) { VECTORS } else { SUBSPACES });
        writer.matrix(&Matrix::from_words(&prime_field(identity), identity.columns(), point.words.clone()));
    }

    fn read_point(reader: &mut Reader, identity: &Matrix) -> Result<Point<Self>> {
        let kind = reader.number()?;
        if kind == CONJUGATES {
            let x = read_square(reader, identity)?;
            return Ok(Point::<Self>::conjugate(&x, read_subgroup_order(reader, &x)?));
        }
        let rows =
            Some(reader.matrix(&prime_field(identity))?).filter(|rows| rows.columns() == identity.columns());
        match (kind, rows.map(|rows| identity.with_words(rows.words().to_vec()))) {
            (VECTORS, Some(rows)) => Ok(Point::vectors(&rows)),
            (SUBSPACES, Some(rows)) if !rows.is_zero() => Ok(Point::subspace(&Subspace::span(&rows))),
            _ => Err(damaged("the group does not act on a point")),
        }
    }
}

impl Storable for PermAction {
    const ORBIT: Content = Content::PermutationOrbit;
    const CHAIN: Content = Content::PermutationChain;

    fn write_group(writer: &mut Writer, identity: &Word, generators: &[Word]) {
        writer.number(identity.degree() as u64);
        writer.flag(identity.is_lazy());
        writer.list(generators, |writer, x| writer.permutation(x.permutation()));
    }

    fn read_group(reader: &mut Reader) -> Result<Generators<Self>> {
        let (degree, lazy) = (reader.number()?, reader.flag()?);
        let (identity, generators) = Word::generators(&reader.list(Reader::permutation)?, degree)?;
        if lazy {
            return Ok((identity, generators));
        }
        let identity = Word::empty(Keeping::Eager, identity.degree());
        Ok((identity.clone(), generators.iter().map(|x| identity.sibling(x.permutation().clone())).collect()))
    }

    fn write_point(writer: &mut Writer, point: &Point<Self>, identity: &Word) {
        let kind = match point.action {
            Self::Points => INTEGERS,
            Self::Right(_) => RIGHT,
            Self::Conjugates(_) => CONJUGATES,
        };
        writer.number(kind);
        if kind == INTEGERS {
            return writer.number(point.words[0]);
        }
        writer.permutation(identity.with_point(&point.words).permutation());
        if let Self::Conjugates(conjugation) = &point.action {
            writer.number(conjugation.subgroup_order().unwrap_or(0));
        }
    }

    fn read_point(reader: &mut Reader, identity: &Word) -> Result<Point<Self>> {
        let kind = reader.number()?;
        if kind == INTEGERS {
            return Ok(Point::integer(reader.below(1 << 32)? as u32));
        }
        match (kind, identity.admit(&reader.permutation()?)) {
            (RIGHT, Some(x)) => Ok(Point::right(&x)),
            (CONJUGATES, Some(x)) => Ok(Point::<Self>::conjugate(&x, read_subgroup_order(reader, &x)?)),
            _ => Err(damaged("the group does not act on a point")),
        }
    }
}

impl<E: Element> Traced<E> {
    /// Writes `elements` as one straight line program in `generators`.
    pub fn write_all(writer: &mut Writer, elements: &[Self], generators: &[Self]) {
        writer.list(&Self::program(elements, generators).to_words(), |writer, &word| writer.number(word));
    }

    pub fn read_all(reader: &mut Reader, identity: &E, generators: &[Self]) -> Result<Vec<Self>> {
        let program = Program::from_words(&reader.list(Reader::number)?, generators.len());
        Ok(program
            .ok_or_else(|| damaged("a program uses what it has not made"))?
            .evaluate(identity, generators))
    }
}

impl Program {
    /// Each line as its length and its slots. The last line lists the results.
    pub fn to_words(&self) -> Vec<u64> {
        let lines = self.lines.iter().chain([&self.results]);
        lines
            .flat_map(|line| std::iter::once(line.len() as u64).chain(line.iter().map(|&slot| slot as u64)))
            .collect()
    }

    pub fn from_words(mut words: &[u64], generators: usize) -> Option<Self> {
        let mut lines: Vec<Vec<i64>> = Vec::new();
        while let Some(&len) = words.split_off_first() {
            let exists =
                |slot: &i64| (1..=generators + lines.len()).contains(&(slot.unsigned_abs() as usize));
            let line = words.split_off(..len as usize)?.iter().map(|&slot| Some(slot as i64).filter(exists));
            lines.push(line.collect::<Option<_>>()?);
        }
        lines.pop().map(|results| Self { lines, results })
    }
}
