//! Files: the native format, those of the MeatAxes, and generators for GAP and Magma. doc/formats.md
//! describes them.
//!
//! Readers report a fault as [`Error::Input`], and [`load`] adds the name of the file.

mod binary;
mod format;
mod input;
mod meataxe64;
mod native;
mod native_objects;
mod object;
mod output;
mod partial;
mod rows;
mod source;
mod text;
mod tokens;

use std::path::Path;

pub use format::Format;
use input::Input;
pub use native::{Content, Reader, Writer, damaged};
pub use object::Object;
pub use output::check_writable;
pub use partial::Partial;
pub use source::Surd;

use crate::runtime::{Error, Result};

/// An open file. The layers above read the contents that are theirs.
pub enum Opened<'a> {
    Object(Format, Object),
    Other(Content, &'a mut Reader),
}

/// What `read` makes of the file at `path`, in any format and perhaps compressed by gzip. Fails with [`Error::File`] if
/// the file cannot be read or is malformed. An [`Error::Input`] from `read` becomes an [`Error::File`] too.
pub fn load<T>(path: &Path, read: impl FnOnce(Opened) -> Result<T>) -> Result<T> {
    let open = || {
        let mut input = Input::open(path)?;
        match Format::of(input.peek()?)? {
            Format::MeatAxe64 => read(Opened::Object(Format::MeatAxe64, meataxe64::read(input)?)),
            Format::Binary => read(Opened::Object(Format::Binary, binary::read(input)?)),
            Format::Native => {
                let (content, mut reader) = Reader::new(input)?;
                if content != Content::Object {
                    return read(Opened::Other(content, &mut reader));
                }
                let object = reader.object()?;
                reader.finish()?;
                read(Opened::Object(Format::Native, object))
            }
            _ => read_text(input).and_then(|(format, object)| read(Opened::Object(format, object))),
        }
    };
    open().map_err(|error| if let Error::Input(cause) = error { Error::file(path, cause) } else { error })
}

fn read_text(input: Input) -> Result<(Format, Object)> {
    let mut tokens = tokens::Tokens::new(input);
    match text::read(&mut tokens)? {
        Some(object) => Ok((Format::Text, object)),
        None => source::read(tokens.again()?)?.ok_or_else(|| tokens.fault(format::UNKNOWN)),
    }
}

/// Writes `object` to `path`, and replaces an old file all at once or not at all. Fails with [`Error::Input`] if the
/// format is only read or cannot hold the object, and with [`Error::File`] if the file cannot be made or replaced.
/// A write that fails on the way ends the job with [`Error::File`].
pub fn save(path: &Path, format: Format, object: &Object) -> Result<()> {
    match format {
        Format::Native => save_native(path, Content::Object, |writer| writer.object(object)),
        Format::Text => output::replace(path, |output| text::write(output, object)),
        Format::Binary => output::replace(path, |output| binary::write(output, object)),
        Format::KeywordText => output::replace(path, |output| text::write_with_keywords(output, object)),
        _ => Err(Error::Input(format!("the format {} is only read", format.name()))),
    }
}

/// As [`save`], for a native file whose body `write` makes. An error of `write` leaves the old file in place.
pub fn save_native(
    path: &Path,
    content: Content,
    write: impl FnOnce(&mut Writer) -> Result<()>,
) -> Result<()> {
    output::replace(path, |output| {
        let mut writer = Writer::new(output);
        write(&mut writer)?;
        writer.finish(content);
        Ok(())
    })
}

#[cfg(test)]
mod tests;
