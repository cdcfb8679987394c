//! Saving and loading. An orbit or a chain begins with a summary, which is quick to look at: the
//! caller's style, and its length or order.

use std::path::Path;

use hugegrp_core::linear::Matrix;
use hugegrp_core::orbit::Orbit;
use hugegrp_core::perm::Word;
use hugegrp_core::runtime::{Error, Result, Rng, disk};
use hugegrp_core::store::{self, Content, Format, Object, Opened, Reader, Writer};
use hugegrp_core::tree::Tree;
use num_bigint::BigUint;

use super::Answer;
use crate::kind::{Answers, Kind, matrix};
use crate::options::Options;
use crate::value::{Value, expected};

pub fn call(operation: &str, arguments: &[Value], options: &mut Options) -> Answer {
    Ok(Some(match (operation, arguments) {
        ("save", [value, path, format, style]) => {
            save(value, path.path()?, Format::named(format.string()?)?, style.number()?)?;
            Value::Nothing
        }
        ("load", [path]) => load(path.path()?, Some(&mut options.rng))?,
        ("most_disk_used", []) => disk::most_bytes_used().into(),
        ("inspect", [path]) => load(path.path()?, None)?,
        _ => return Ok(None),
    }))
}

fn object(value: &Value) -> Result<Object> {
    let list = || value.list_of(object).map(Object::List);
    let object =
        value.permutation().map(Object::Permutation).or_else(|_| matrix(value).cloned().map(Object::Matrix));
    object
        .or_else(|_| list())
        .map_err(|_| expected("a permutation, a matrix over a finite field, an orbit or a chain"))
}

pub fn save(value: &Value, path: &Path, format: Format, style: u64) -> Result<()> {
    type Body<'a> = (Content, BigUint, Box<dyn Fn(&mut Writer) -> Result<()> + 'a>);
    fn body<K: Kind>(value: &Value) -> Option<Body<'_>> {
        if let Some(orbit) = value.downcast::<Orbit<K>>() {
            return Some((
                K::ORBIT,
                orbit.len().into(),
                Box::new(|writer| {
                    orbit.write(writer);
                    Ok(())
                }),
            ));
        }
        let known = value.downcast::<K::Known>()?;
        Some((K::CHAIN, known.order(), Box::new(|writer| known.write(writer))))
    }
    fn tree_body(tree: &Tree) -> Body<'_> {
        (
            Content::Tree,
            tree.order(),
            Box::new(|writer| {
                tree.write(writer);
                Ok(())
            }),
        )
    }
    match body::<Matrix>(value).or_else(|| body::<Word>(value)).or_else(|| value.downcast().map(tree_body)) {
        None => store::save(path, format, &object(value)?),
        Some(_) if format != Format::Native => {
            Err(Error::input("only the native format holds orbits, chains and trees"))
        }
        Some((content, size, write)) => store::save_native(path, content, |writer| {
            writer.number(style);
            writer.big(&size);
            write(writer)
        }),
    }
}

/// The kind of `object`, and its value.
fn export(object: Object) -> [Value; 2] {
    match object {
        Object::Permutation(permutation) => ["permutation".into(), permutation.into()],
        Object::Matrix(matrix) => ["matrix".into(), Value::object(matrix)],
        Object::Integers(rows) => ["integers".into(), rows.into_iter().map(Value::from_iter).collect()],
        Object::List(items) => ["list".into(), items.into_iter().map(export).map(Value::from_iter).collect()],
    }
}

/// The kind, the value, the format and the style. Without `rng`, an orbit or a chain is only
/// checked, and its length or order stands for it.
pub fn load(path: &Path, rng: Option<&mut Rng>) -> Result<Value> {
    store::load(path, |opened| {
        let ([kind, value], format, style) = match opened {
            Opened::Object(format, object) => (export(object), format, 0),
            Opened::Other(Content::Checkpoint, reader) if rng.is_none() => {
                reader.skip_rest().map(|()| (["checkpoint".into(), Value::Nothing], Format::Native, 0))?
            }
            Opened::Other(content, reader) => {
                let (kind, read) = reader_for(content)?;
                let (style, size) = (reader.number()?, reader.big()?);
                let value = match rng {
                    Some(rng) => read(reader, rng)?,
                    None => reader.skip_rest().map(|()| size.into())?,
                };
                reader.skip_rest().map(|()| ([kind.into(), value], Format::Native, style))?
            }
        };
        Ok(Value::List(vec![kind, value, format.name().into(), style.into()]))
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
        Content::Object | Content::Checkpoint => Err(Error::input(
            "it is the checkpoint of an unfinished job; repeat that job with the same directory",
        )),
    }
}
