//! The state of the parser: its tokens and its variables.

use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Place, Token};
use super::number::Number;
use super::value::{Allowance, Term, expected};
use crate::runtime::{self, Error, Result};
use crate::store::Format;

/// Lists shorter than this are left to the polls of the job's memory.
const SHORTEST_CHECKED: usize = 1 << 12;

pub struct Variable {
    pub name: String,
    pub value: Term,
    pub line: u64,
    /// Whether it is a list or a record that no other name can reach, so that a change to it changes nothing else.
    pub is_unshared: bool,
}

/// An appearance of a variable in a later value.
pub struct Use {
    pub place: usize,
    /// Whether the later value holds all of it, unchanged but for its ring.
    pub is_whole: bool,
}

pub struct Parser {
    lexer: Lexer,
    pub next: Token,
    /// That of the last token that was taken, and of the next.
    pub places: (Place, Place),
    pub depth: usize,
    pub allowance: Allowance,
    pub variables: Vec<Variable>,
    pub uses: Vec<Use>,
    positions: FxHashMap<String, usize>,
    /// Whether the current expression has no bearing on the generators, and so uses up no variable.
    pub is_remark: bool,
    /// What a name with no value means in a matrix that Magma has printed.
    pub field_generator: Option<Number>,
    /// Known once a statement has begun as one does.
    pub format: Option<Format>,
}

pub fn at_line(line: u64, error: Error) -> Error {
    if let Error::Input(cause) = error { Error::Input(format!("line {line}: {cause}")) } else { error }
}

pub fn assigned_twice(name: &str) -> Error {
    Error::Input(format!("{name:.40} is assigned twice"))
}

impl Parser {
    pub fn new(lexer: Lexer) -> Self {
        Self {
            places: (lexer.place(), lexer.place()),
            lexer,
            next: Token::End,
            depth: 0,
            allowance: Allowance::default(),
            variables: Vec::new(),
            uses: Vec::new(),
            positions: FxHashMap::default(),
            is_remark: false,
            field_generator: None,
            format: None,
        }
    }

    /// The line that an error belongs to.
    pub fn line(&self) -> u64 {
        self.places.0.line
    }

    pub fn take(&mut self) -> Result<Token> {
        let following = self.lexer.token().inspect_err(|_| self.places.0 = self.lexer.place())?;
        self.places = (self.places.1, self.lexer.place());
        Ok(std::mem::replace(&mut self.next, following))
    }

    pub fn sees(&self, symbol: u8) -> bool {
        matches!(self.next, Token::Symbol(next) if next == symbol)
    }

    pub fn takes(&mut self, symbol: u8) -> Result<bool> {
        if self.sees(symbol) { self.take().map(|_| true) } else { Ok(false) }
    }

    pub fn takes_word(&mut self, word: &str) -> Result<bool> {
        if matches!(&self.next, Token::Name(name) if name == word) {
            self.take().map(|_| true)
        } else {
            Ok(false)
        }
    }

    pub fn unexpected(&mut self, what: &str) -> Error {
        self.places.0 = self.places.1;
        expected(&format!("{what}, but found {}", self.next))
    }

    pub fn demand(&mut self, token: &Token) -> Result<()> {
        if self.next == *token { self.take().map(|_| ()) } else { Err(self.unexpected(&token.to_string())) }
    }

    pub fn name(&mut self) -> Result<String> {
        let Token::Name(name) = self.next.clone() else { return Err(self.unexpected("a name")) };
        self.take().map(|_| name)
    }

    /// The position of a variable.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.positions.get(name).copied()
    }

    /// The name has no value from here on.
    pub fn unbind(&mut self, name: &str) {
        self.positions.remove(name);
    }

    /// Gives the position of the new variable.
    pub fn bind(&mut self, name: &str, value: Term, line: u64) -> Result<usize> {
        let earlier = self.positions.insert(name.into(), self.variables.len());
        if earlier.is_some_and(|place| !matches!(self.variables[place].value, Term::Record)) {
            return Err(assigned_twice(name));
        }
        self.keep(name, value, line)
    }

    /// Likewise for a value that no name leads to.
    pub fn keep(&mut self, name: &str, value: Term, line: u64) -> Result<usize> {
        // What a variable and its name take, in entries.
        self.allowance.spend(16 + name.len())?;
        make_room(&mut self.variables);
        self.variables.push(Variable { name: name.into(), value, line, is_unshared: false });
        Ok(self.variables.len() - 1)
    }
}

/// Asks the job before a long list doubles.
pub fn make_room<T>(items: &mut Vec<T>) {
    if items.len() == items.capacity() && items.len() >= SHORTEST_CHECKED {
        runtime::require(2 * size_of_val(items.as_slice()), "a list in a file");
        items.reserve(items.len());
    }
}
