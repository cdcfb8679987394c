//! Generators in the source text of GAP or Magma, as they print them or as people type them. Nothing is run: a closed
//! grammar of constants is parsed, and all else is refused. doc/formats.md states it.

mod calls;
mod cyclotomic;
mod element;
mod expression;
mod lexer;
mod matrix;
mod number;
mod parser;
mod printed;
mod statement;
mod value;

pub use cyclotomic::Surd;

use super::input::Input;
use super::{Format, Object};
use crate::runtime::Result;

/// `None` if the text does not begin as such a file does.
pub fn read(input: Input) -> Result<Option<(Format, Object)>> {
    parser::Parser::new(lexer::Lexer::new(input.into_text())).file()
}

#[cfg(test)]
mod tests;
