//! The words of a text file. Line ends, white space and comments end here.

use super::input::{Input, SURPLUS, truncated};
use crate::runtime::{Error, Result};

/// No number or header is longer, so a file of another kind is refused early.
const LONGEST_WORD: usize = 1 << 12;

pub struct Tokens {
    input: Input,
    line: u64,
    after_return: bool,
    in_comment: bool,
    word: Vec<u8>,
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

#[inline]
fn is_in_word(byte: u8) -> bool {
    !byte.is_ascii_whitespace() && byte != b'#'
}

impl Tokens {
    pub fn new(input: Input) -> Self {
        Self { input: input.into_text(), line: 1, after_return: false, in_comment: false, word: Vec::new() }
    }

    /// The same file from its start.
    pub fn again(&self) -> Result<Input> {
        self.input.again()
    }

    pub fn expect(&self, bytes: f64) -> Result<()> {
        self.input.expect(bytes)
    }

    pub fn fault(&self, cause: &str) -> Error {
        Error::Input(format!("line {}: {cause}", self.line))
    }

    /// Skips to the next word and shows its first byte. `within_line` stops at a line end too.
    #[inline]
    fn next_byte(&mut self, within_line: bool) -> Result<Option<u8>> {
        while let Some(&byte) = self.input.peek()?.first() {
            if (is_in_word(byte) && !self.in_comment) || (within_line && is_line_end(byte)) {
                self.after_return = false;
                return Ok(Some(byte).filter(|&byte| !is_line_end(byte)));
            }
            self.line += u64::from(byte == b'\r' || (byte == b'\n' && !self.after_return));
            self.in_comment = byte == b'#' || (self.in_comment && !is_line_end(byte));
            self.after_return = byte == b'\r';
            self.input.skip(1);
        }
        Ok(None)
    }

    /// The next word.
    #[inline]
    pub fn word(&mut self) -> Result<&[u8]> {
        self.next_byte(false)?.ok_or_else(truncated)?;
        self.word.clear();
        while self.word.len() < LONGEST_WORD {
            let bytes = self.input.peek()?;
            let len = bytes.iter().take_while(|&&byte| is_in_word(byte)).count();
            self.word.extend_from_slice(&bytes[..len]);
            let ends = len < bytes.len() || bytes.is_empty();
            self.input.skip(len);
            if ends {
                return Ok(&self.word);
            }
        }
        Err(self.unexpected("a number"))
    }

    /// The words of the next line that has any, but not many more than a header can have.
    pub fn line(&mut self) -> Result<Vec<String>> {
        let mut words = Vec::new();
        while words.len() < 16 && self.next_byte(!words.is_empty())?.is_some() {
            words.push(String::from_utf8_lossy(self.word()?).into());
        }
        Ok(words)
    }

    /// The fault of the last word.
    pub fn unexpected(&self, expected: &str) -> Error {
        let found: String = String::from_utf8_lossy(&self.word).chars().take(24).collect();
        self.fault(&format!("expected {expected}, but found {found:?}"))
    }

    /// The next word, which must be a number in `low..=high`.
    #[inline]
    pub fn number(&mut self, low: u64, high: u64) -> Result<u64> {
        let number = parse(self.word()?).filter(|number| (low..=high).contains(number));
        number.ok_or_else(|| self.unexpected(&format!("a number from {low} to {high}")))
    }

    /// Fills `row` from words of up to three digits, which need no space before a third digit.
    pub fn touching_numbers(&mut self, mut row: &mut [u64], high: u64) -> Result<()> {
        while !row.is_empty() {
            let word = self.word()?;
            // A zero in front of a group of three makes the whole word one padded number.
            let is_padded = word.rchunks_exact(3).any(|digits| digits[0] == b'0');
            let width = if is_padded { word.len() } else { 3 };
            let mut places = row.split_off_mut(..word.len().div_ceil(width));
            let fits = places.as_mut().is_some_and(|places| {
                let mut pairs = places.iter_mut().rev().zip(word.rchunks(width));
                pairs.all(|(place, digits)| parse(digits).inspect(|&n| *place = n).is_some_and(|n| n <= high))
            });
            if !fits {
                return Err(self.unexpected(&format!("a number from 0 to {high}")));
            }
        }
        Ok(())
    }

    /// Fills `row` from characters, which must be digits below `limit`.
    pub fn digits(&mut self, mut row: &mut [u64], limit: u64) -> Result<()> {
        let value = |byte: u8| u64::from(byte.wrapping_sub(b'0'));
        while !row.is_empty() {
            let first = self.next_byte(false)?.ok_or_else(truncated)?;
            if value(first) >= limit {
                self.word = vec![first];
                return Err(self.unexpected(&format!("a digit from 0 to {}", limit - 1)));
            }
            let digits =
                self.input.peek()?.iter().map(|&byte| value(byte)).take_while(|&digit| digit < limit);
            let count = row.iter_mut().zip(digits).map(|(place, digit)| *place = digit).count();
            self.input.skip(count);
            row = &mut row[count..];
        }
        Ok(())
    }

    /// Whether a later line has words. This one must have no more.
    pub fn goes_on(&mut self) -> Result<bool> {
        match self.next_byte(true)? {
            Some(_) => Err(self.fault(SURPLUS)),
            None => Ok(self.next_byte(false)?.is_some()),
        }
    }
}

#[inline]
fn parse(digits: &[u8]) -> Option<u64> {
    let append =
        |sum: u64, byte: &u8| sum.checked_mul(10)?.checked_add(char::from(*byte).to_digit(10)?.into());
    digits.iter().try_fold(0, append)
}
