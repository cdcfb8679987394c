//! The note with which a file says what it holds over another ring than a finite field. doc/formats.md has its layout.

use std::sync::Arc;

use hugegrp_arith::runtime::{Certainty, Error, Result, Rng};
use hugegrp_arith::store::{Reader, Writer, damaged};
use hugegrp_groups::ring::{CongruenceTree, Cyclotomic, Ring, RingMatrix, Unit, over_cyclotomic_field};
use hugegrp_groups::structure::Structure;
use num_bigint::{BigInt, BigUint};

use super::Table;
use crate::value::Value;

/// A note is lists of integers within lists, to this depth at most.
const DEEPEST_NOTE: usize = 8;

/// The subjects and the kinds of ring, at the places by which a note names them.
const SUBJECTS: [&str; 4] = ["matrix", "matrices", "group", "congruence tree"];
const RINGS: [&str; 4] = ["cyclotomics", "residues", "finite extension", "algebraic numbers"];
const CONGRUENCE_TREE: usize = 3;
const CYCLOTOMICS: usize = 0;
const RESIDUES: usize = 1;

pub fn define(table: &mut Table) {
    table.add("describe_note", ["note", "path"], "`[subject, kind of ring]`, as words", |[note, path], _| {
        let Note { subject, ring, .. } = in_file(path, Note::new(note))?;
        Ok([SUBJECTS[subject], RINGS[ring]].into_iter().collect())
    });
    table.add(
        "noted_matrices",
        ["notes"],
        "their matrices, or the generators of their groups, as exact matrices over one ring",
        |[notes], _| Ok(matrices(&notes.list_of(Note::new)?)?.into_iter().map(Value::object).collect()),
    );
    table.add(
        "noted_tree",
        ["note", "path"],
        "the congruence tree that it stands for",
        |[note, path], call| {
            in_file(path, Note::new(note).and_then(|note| note.congruence_tree(&mut call.options.rng)))
                .map(Value::object)
        },
    );
}

/// Blames the file that a note came from for what is wrong with it.
fn in_file<T>(path: &Value, outcome: Result<T>) -> Result<T> {
    match outcome {
        Err(Error::Input(cause)) => Err(Error::file(path.path()?, cause)),
        other => other,
    }
}

pub fn write(writer: &mut Writer, note: &Value, depth: usize) -> Result<()> {
    match note {
        Value::List(items) if depth < DEEPEST_NOTE => {
            writer.number(2);
            writer.number(items.len() as u64);
            items.iter().try_for_each(|item| write(writer, item, depth + 1))
        }
        _ => note.integer().map(|(size, negative)| {
            writer.flag(negative);
            writer.big(&size);
        }),
    }
}

pub fn read(reader: &mut Reader, depth: usize) -> Result<Value> {
    match reader.below(if depth < DEEPEST_NOTE { 3 } else { 2 })? {
        2 => reader.list(|reader| read(reader, depth + 1)).map(Value::List),
        sign => Ok(Value::Integer { limbs: reader.big()?.to_u64_digits(), negative: sign == 1 }),
    }
}

/// A tree modulo n is quick to make, so its file is a note with the group and the answer alone.
pub fn of_congruence_tree(tree: &CongruenceTree) -> Value {
    let identity = tree.identity();
    let rows = |x: &RingMatrix| -> Value {
        x.numerators().chunks_exact(x.columns()).map(|row| Value::from_iter(row.iter().cloned())).collect()
    };
    let numbers = [tree.order()].into_iter().chain(tree.certainty().bits().map(BigUint::from));
    Value::List(vec![
        (CONGRUENCE_TREE as u64).into(),
        Value::from_iter([RESIDUES.into(), identity.ring().characteristic().clone()]),
        tree.generators().chain([identity]).map(rows).collect(),
        Value::List(Vec::new()),
        Value::List(Vec::new()),
        numbers.collect(),
    ])
}

struct Note<'a> {
    subject: usize,
    ring: usize,
    /// The rest of the description of the ring.
    parameters: &'a [Value],
    /// Of a group, its generators and then its identity.
    matrices: &'a [Value],
    numbers: &'a [Value],
}

fn foreign() -> Error {
    Error::input("its note is not one that this HugeGrp writes")
}

impl<'a> Note<'a> {
    fn new(value: &'a Value) -> Result<Self> {
        let Ok([subject, ring, matrices, _, _, numbers]) = value.list() else { return Err(foreign()) };
        let (Ok([ring, parameters @ ..]), Ok(matrices @ [_, ..]), Ok(numbers)) =
            (ring.list(), matrices.list(), numbers.list())
        else {
            return Err(foreign());
        };
        match (subject.number(), ring.number()) {
            (Ok(subject @ 0..4), Ok(ring @ 0..4)) => {
                Ok(Self { subject, ring, parameters, matrices, numbers })
            }
            _ => Err(foreign()),
        }
    }

    fn generators(&self) -> &'a [Value] {
        let is_group = self.subject >= 2;
        &self.matrices[..self.matrices.len() - usize::from(is_group)]
    }

    fn modulus(&self) -> Result<Option<BigUint>> {
        match (self.ring, self.parameters) {
            (RESIDUES, [n]) => n.natural().map(Some),
            (RESIDUES, _) => Err(foreign()),
            (CYCLOTOMICS, _) => Ok(None),
            _ => Err(Error::input("only GAP opens matrices over a field from AlgebraicExtension")),
        }
    }

    /// A probable tree is tested again, and extended if it is short.
    fn congruence_tree(&self, rng: &mut Rng) -> Result<CongruenceTree> {
        let (CONGRUENCE_TREE, Some(n), [order, bits @ ..]) = (self.subject, self.modulus()?, self.numbers)
        else {
            return Err(foreign());
        };
        let (order, wanted) =
            (order.natural()?, Certainty::from_bits(bits.first().map(Value::number).transpose()?));
        let (one, mut generators) = Unit::all(&over_residues(n, self.matrices)?, rng)?;
        generators.pop();
        let tree =
            CongruenceTree::new(&one, &generators, wanted.is_proven().then(|| order.clone()), wanted, rng)?;
        if tree.order() < order { Err(damaged("a group is smaller than it claims")) } else { Ok(tree) }
    }
}

fn over_residues(n: BigUint, matrices: &[Value]) -> Result<Vec<RingMatrix>> {
    let ring = Arc::new(Ring::residues(n)?);
    let exact = |matrix: &Value| match &matrix.list_of(Value::integers)?[..] {
        rows @ [first, ..] if rows.iter().all(|row| row.len() == first.len()) => {
            RingMatrix::new(&ring, first.len(), rows.concat(), BigInt::from(1))
        }
        _ => Err(foreign()),
    };
    matrices.iter().map(exact).collect()
}

fn matrices(notes: &[Note]) -> Result<Vec<RingMatrix>> {
    let mut moduli = notes.iter().map(Note::modulus).collect::<Result<Vec<_>>>()?;
    moduli.dedup();
    let all = Vec::from_iter(notes.iter().flat_map(Note::generators).cloned());
    let entry = |code: &Value| match code.integers()?.split_first() {
        Some((denominator, numerators)) => {
            Ok(Cyclotomic { numerators: numerators.to_vec(), denominator: denominator.clone() })
        }
        None => Err(foreign()),
    };
    match &moduli[..] {
        [Some(n)] => over_residues(n.clone(), &all),
        [None] | [] => {
            let rows = all.iter().map(|matrix| matrix.list_of(|row| row.list_of(entry)));
            over_cyclotomic_field(&rows.collect::<Result<Vec<_>>>()?)
        }
        _ => Err(Error::input("the matrices are over different rings")),
    }
}
