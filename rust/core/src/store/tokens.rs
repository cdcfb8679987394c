//! The words of a text file. Encodings, line ends, white space and comments end here.

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::input::{Input, truncated};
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
        let input = input.decoded(|bytes| {
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes)
        });
        Self { input, line: 1, after_return: false, in_comment: false, word: Vec::new() }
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
        let append =
            |sum: u64, byte: &u8| sum.checked_mul(10)?.checked_add(char::from(*byte).to_digit(10)?.into());
        let number = self.word()?.iter().try_fold(0, append).filter(|number| (low..=high).contains(number));
        number.ok_or_else(|| self.unexpected(&format!("a number from {low} to {high}")))
    }

    /// The next character, which must be a digit below `limit`.
    #[inline]
    pub fn digit(&mut self, limit: u64) -> Result<u64> {
        let byte = self.next_byte(false)?.ok_or_else(truncated)?;
        self.input.skip(1);
        Some(byte.wrapping_sub(b'0').into()).filter(|&digit| digit < limit).ok_or_else(|| {
            self.word = vec![byte];
            self.unexpected(&format!("a digit from 0 to {}", limit - 1))
        })
    }

    pub fn finish(&mut self) -> Result<()> {
        self.next_byte(false)?
            .map_or(Ok(()), |_| Err(self.fault("the file holds more than its header promises")))
    }
}
