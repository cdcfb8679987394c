//! Saving and loading. An orbit or a chain begins with a summary, which is quick to look at: the
//! caller's style, and its length or order.

use std::path::Path;

use hugegrp_arith::linear::Matrix;
use hugegrp_arith::perm::Word;
use hugegrp_arith::runtime::{Error, Result, Rng, disk};
use hugegrp_arith::store::{self, Content, Format, Object, Opened, Reader, Surd, Writer};
use hugegrp_chains::orbit::Orbit;
use hugegrp_groups::ring::CongruenceTree;
use hugegrp_groups::structure::Structure;
use hugegrp_groups::tree::Tree;
use num_bigint::BigUint;

use super::{Table, notes};
use crate::kind::{Kind, WithChain, matrix};
use crate::value::{Value, expected};

pub fn define(table: &mut Table) {
    table.add("save", ["value", "path", "format", "style"], "nothing", |[value, path, format, style], _| {
        save(value, path.path()?, Format::named(format.string()?)?, style.number()?).map(|()| Value::Nothing)
    });
    table.add(
        "save_with_note",
        ["an orbit or a chain or a tree or nothing", "path", "style", "note"],
        "nothing",
        |[value, path, style, note], _| {
            save_with_note(value, path.path()?, style.number()?, note).map(|()| Value::Nothing)
        },
    );
    table.add("load", ["path"], "`[kind, value, format, style]`, and any note", |[path], call| {
        load(path.path()?, Some(&mut call.options.rng))
    });
    table.add(
        "inspect",
        ["path"],
        "as for `load`, with a length or an order in place of an orbit, a chain or a tree",
        |[path], _| load(path.path()?, None),
    );
    table.add("most_disk_used", [], "the peak of the bytes in scratch files", |[], _| {
        Ok(disk::most_bytes_used().into())
    });
}

fn object(value: &Value) -> Result<Object> {
    let list = || value.list_of(object).map(Object::List);
    let object =
        value.permutation().map(Object::Permutation).or_else(|_| matrix(value).cloned().map(Object::Matrix));
    object
        .or_else(|_| list())
        .map_err(|_| expected("a permutation, a matrix over a finite field, an orbit or a chain"))
}

/// The content of an orbit, a chain or a tree, its length or order, and what writes the rest.
type Body<'a> = (Content, BigUint, Box<dyn Fn(&mut Writer) -> Result<()> + 'a>);

fn body(value: &Value) -> Option<Body<'_>> {
    fn sure<'a>(content: Content, size: BigUint, write: impl Fn(&mut Writer) + 'a) -> Body<'a> {
        let write = move |writer: &mut Writer| {
            write(writer);
            Ok(())
        };
        (content, size, Box::new(write))
    }
    fn of_kind<K: Kind>(value: &Value) -> Option<Body<'_>> {
        if let Some(orbit) = value.downcast::<Orbit<K>>() {
            return Some(sure(K::ORBIT, orbit.len().into(), |writer| orbit.write(writer)));
        }
        let known = value.downcast::<K::Known>()?;
        Some((K::CHAIN, known.order(), Box::new(|writer| known.write(writer))))
    }
    let tree = || {
        value.downcast::<Tree>().map(|tree| sure(Content::Tree, tree.order(), |writer| tree.write(writer)))
    };
    of_kind::<Matrix>(value).or_else(|| of_kind::<Word>(value)).or_else(tree)
}

fn write_body(writer: &mut Writer, (_, size, write): &Body, style: u64) -> Result<()> {
    writer.number(style);
    writer.big(size);
    write(writer)
}

pub fn save(value: &Value, path: &Path, format: Format, style: u64) -> Result<()> {
    let note = value.downcast::<CongruenceTree>().map(notes::of_congruence_tree);
    match (body(value), note) {
        (None, None) => store::save(path, format, &object(value)?),
        _ if format != Format::Native => {
            Err(Error::input("only the native format holds orbits, chains and trees"))
        }
        (None, Some(note)) => save_with_note(&Value::Nothing, path, style, &note),
        (Some(body), _) => store::save_native(path, body.0, |writer| write_body(writer, &body, style)),
    }
}

/// `value` is an orbit, a chain, a tree or nothing.
fn save_with_note(value: &Value, path: &Path, style: u64, note: &Value) -> Result<()> {
    let body = value.optional(|value| body(value).ok_or_else(|| expected("an orbit, a chain or a tree")))?;
    store::save_native(path, Content::Annotated, |writer| {
        notes::write(writer, note, 0)?;
        writer.number(body.as_ref().map_or(0, |body| body.0 as u64));
        body.map_or(Ok(()), |body| write_body(writer, &body, style))
    })
}

/// The kind of `object`, and its value.
fn export(object: Object) -> [Value; 2] {
    match object {
        Object::Permutation(permutation) => ["permutation".into(), permutation.into()],
        Object::Matrix(matrix) => ["matrix".into(), Value::object(matrix)],
        Object::Integers(rows) => ["integers".into(), rows.into_iter().map(Value::from_iter).collect()],
        Object::Residues(n, rows) => {
            let rows = rows.into_iter().map(Value::from_iter).collect();
            ["residues".into(), Value::List(vec![n.into(), rows])]
        }
        Object::Cyclotomics(rows) => {
            let entry = |sum: Vec<Surd>| sum.into_iter().map(export_term).collect::<Value>();
            [
                "cyclotomics".into(),
                rows.into_iter().map(|row| row.into_iter().map(entry).collect::<Value>()).collect(),
            ]
        }
        Object::List(items) => ["list".into(), items.into_iter().map(export).map(Value::from_iter).collect()],
    }
}

fn export_term(Surd { coefficient, order, exponent, radicand }: Surd) -> Value {
    let (numerator, denominator) = coefficient.into_raw();
    Value::List(vec![numerator.into(), denominator.into(), order.into(), exponent.into(), radicand.into()])
}

/// The kind, the value, the format, the style and any note. Without `rng`, an orbit or a chain is only
/// checked, and its length or order stands for it.
pub fn load(path: &Path, rng: Option<&mut Rng>) -> Result<Value> {
    store::load(path, |opened| {
        let mut note = None;
        let ([kind, value], format, style) = match opened {
            Opened::Object(format, object) => (export(object), format, 0),
            Opened::Other(content, reader) => {
                let mut content = Some(content);
                if content == Some(Content::Annotated) {
                    note = Some(notes::read(reader, 0)?);
                    content = Some(reader.number()?)
                        .filter(|&number| number > 0)
                        .map(Content::numbered)
                        .transpose()?;
                }
                let (found, style) = match content {
                    None => (["note".into(), Value::Nothing], 0),
                    Some(Content::Checkpoint) if rng.is_none() => (["checkpoint".into(), Value::Nothing], 0),
                    Some(content) => {
                        let (kind, read) = reader_for(content)?;
                        let (style, size) = (reader.number()?, reader.big()?);
                        ([kind.into(), rng.map_or(Ok(size.into()), |rng| read(reader, rng))?], style)
                    }
                };
                reader.skip_rest().map(|()| (found, Format::Native, style))?
            }
        };
        Ok([kind, value, format.name().into(), style.into()].into_iter().chain(note).collect())
    })
}

type Read = fn(&mut Reader, &mut Rng) -> Result<Value>;

fn reader_for(content: Content) -> Result<(&'static str, Read)> {
    fn orbit<K: Kind>(reader: &mut Reader, rng: &mut Rng) -> Result<Value> {
        Orbit::<K>::read(reader, rng).map(Value::object)
    }
    fn chain<K: Kind>(reader: &mut Reader, rng: &mut Rng) -> Result<Value> {
        K::Known::read(reader, rng).map(Value::object)
    }
    match content {
        Content::MatrixOrbit => Ok(("orbit", orbit::<Matrix>)),
        Content::PermutationOrbit => Ok(("orbit", orbit::<Word>)),
        Content::MatrixChain => Ok(("chain", chain::<Matrix>)),
        Content::PermutationChain => Ok(("chain", chain::<Word>)),
        Content::Tree => Ok(("tree", |reader, rng| Tree::read(reader, rng).map(Value::object))),
        Content::Object | Content::Annotated => {
            Err(store::damaged("its note is about the wrong kind of content"))
        }
        Content::Checkpoint => Err(Error::input(
            "it is the checkpoint of an unfinished job; repeat that job with the same directory",
        )),
    }
}
