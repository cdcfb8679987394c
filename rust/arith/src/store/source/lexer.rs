//! The tokens that GAP and Magma share, without the comments of either.

use std::fmt;

use num_bigint::BigInt;

use crate::runtime::{Error, Result};
use crate::store::input::Input;

/// A row of the largest matrix that a file may hold is shorter, and so is any remark in the ATLAS.
const LONGEST_TOKEN: usize = 1 << 16;

#[derive(Debug, Clone, PartialEq)]
pub enum Token {
    /// With the components of records, as in `result.generators`.
    Name(String),
    Integer(i64),
    LargeInteger(BigInt),
    Text(Vec<u8>),
    Assign,
    Symbol(u8),
    End,
}

impl fmt::Display for Token {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(out, "\"{name:.40}\""),
            Self::Integer(number) => write!(out, "{number}"),
            Self::LargeInteger(_) => write!(out, "a large integer"),
            Self::Text(_) => write!(out, "a string"),
            Self::Assign => write!(out, "\":=\""),
            Self::Symbol(byte) => write!(out, "\"{}\"", byte.escape_ascii()),
            Self::End => write!(out, "the end of the file, which may be truncated"),
        }
    }
}

/// Where a token ends. Both numbers count from 1.
#[derive(Clone, Copy)]
pub struct Place {
    pub line: u64,
    pub column: u64,
}

pub struct Lexer {
    input: Input,
    line: u64,
    /// That of the last byte that was read, unless it ends a line.
    column: u64,
    is_at_line_start: bool,
    /// A byte that has been read, but belongs to the next token.
    held: Option<u8>,
}

impl Lexer {
    pub fn new(input: Input) -> Self {
        Self { input, line: 1, column: 0, is_at_line_start: true, held: None }
    }

    pub fn place(&self) -> Place {
        let is_past_line_end = self.held == Some(b'\n');
        let is_past_byte = self.held.is_some() && !is_past_line_end;
        Place { line: self.line - u64::from(is_past_line_end), column: self.column - u64::from(is_past_byte) }
    }

    fn skip_if(&mut self, wanted: u8) -> Result<bool> {
        let found = self.input.peek()?.first() == Some(&wanted);
        self.input.skip(found.into());
        Ok(found)
    }

    /// Every line end is `\n`, and one after a backslash is dropped, as GAP wraps long tokens so.
    fn byte(&mut self) -> Result<Option<u8>> {
        if let Some(byte) = self.held.take() {
            return Ok(Some(byte));
        }
        while let Some(&byte) = self.input.peek()?.first() {
            let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
            self.input.skip(1);
            if is_line_end(&byte) {
                (self.line, self.is_at_line_start) = (self.line + 1, true);
                return (byte == b'\r').then(|| self.skip_if(b'\n')).transpose().map(|_| Some(b'\n'));
            }
            if byte != b'\\' || !self.input.peek()?.first().is_some_and(is_line_end) {
                self.column = if std::mem::take(&mut self.is_at_line_start) { 1 } else { self.column + 1 };
                return Ok(Some(byte));
            }
            self.skip_if(b'\r')?;
            self.skip_if(b'\n')?;
            (self.line, self.is_at_line_start) = (self.line + 1, true);
        }
        Ok(None)
    }

    fn byte_if(&mut self, fits: impl Fn(u8) -> bool) -> Result<Option<u8>> {
        self.held = self.byte()?;
        Ok(self.held.take_if(|byte| fits(*byte)))
    }

    fn follows(&mut self, wanted: u8) -> Result<bool> {
        Ok(self.byte_if(|byte| byte == wanted)?.is_some())
    }

    fn byte_within(&mut self, what: &str) -> Result<u8> {
        self.byte()?.ok_or_else(|| Error::Input(format!("the file ends within {what}")))
    }

    /// A backslash continues no comment.
    fn skip_line(&mut self) -> Result<()> {
        while self.input.peek()?.first().is_some_and(|byte| !matches!(byte, b'\n' | b'\r')) {
            self.input.skip(1);
        }
        Ok(())
    }

    pub fn token(&mut self) -> Result<Token> {
        while let Some(byte) = self.byte()? {
            match byte {
                _ if byte.is_ascii_whitespace() => {}
                b'#' => self.skip_line()?,
                b'/' if self.follows(b'/')? => self.skip_line()?,
                b'/' if self.follows(b'*')? => {
                    while self.byte_within("a comment")? != b'*' || !self.follows(b'/')? {}
                }
                b':' if self.follows(b'=')? => return Ok(Token::Assign),
                // Magma's list of literal integers.
                b'\\' if self.follows(b'[')? => return Ok(Token::Symbol(b'[')),
                b'"' => return self.text(),
                b'0'..=b'9' => return self.integer(byte),
                b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'$' => return self.name(byte),
                _ => return Ok(Token::Symbol(byte)),
            }
        }
        Ok(Token::End)
    }

    fn integer(&mut self, first: u8) -> Result<Token> {
        let mut number = i64::from(first - b'0');
        while let Some(digit) = self.byte_if(|byte| byte.is_ascii_digit())? {
            let longer = number.checked_mul(10).and_then(|number| number.checked_add((digit - b'0').into()));
            match longer {
                Some(longer) => number = longer,
                None => return self.large_integer(format!("{number}{}", char::from(digit))),
            }
        }
        Ok(Token::Integer(number))
    }

    fn large_integer(&mut self, mut digits: String) -> Result<Token> {
        while let Some(digit) = self.byte_if(|byte| byte.is_ascii_digit())? {
            digits.push(digit.into());
            check_length(digits.len())?;
        }
        Ok(Token::LargeInteger(digits.parse().expect("it consists of digits")))
    }

    fn name(&mut self, first: u8) -> Result<Token> {
        let mut name = String::from(char::from(first));
        while let Some(byte) = self.byte_if(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(&byte))? {
            name.push(byte.into());
            check_length(name.len())?;
        }
        Ok(Token::Name(name))
    }

    /// Escapes stay as they are, since the only strings that count hold digits.
    fn text(&mut self) -> Result<Token> {
        let (mut text, mut is_escaped) = (Vec::new(), false);
        loop {
            let byte = self.byte_within("a string")?;
            if byte == b'"' && !is_escaped {
                return Ok(Token::Text(text));
            }
            is_escaped = byte == b'\\' && !is_escaped;
            text.push(byte);
            check_length(text.len())?;
        }
    }
}

fn check_length(len: usize) -> Result<()> {
    if len <= LONGEST_TOKEN {
        return Ok(());
    }
    Err(Error::Input(format!("a name, a number or a string may have at most {LONGEST_TOKEN} characters")))
}
