//! The names of the formats, and how to tell them apart.

use super::{meataxe64, native};
use crate::runtime::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    Native,
    Text,
    Binary,
    /// Text with the headers that C MeatAxe 2.5 demands. It is read as [`Self::Text`].
    KeywordText,
    // The others are only read.
    MeatAxe64,
    Gap,
    Magma,
}

impl Format {
    pub fn name(self) -> &'static str {
        match self {
            Self::Native => "native",
            Self::Text => "meataxe",
            Self::Binary => "meataxe-binary",
            Self::KeywordText => "c-meataxe",
            Self::MeatAxe64 => "meataxe64",
            Self::Gap => "gap",
            Self::Magma => "magma",
        }
    }

    /// The format with this name. Fails with [`Error::Input`] unless it is one that can be written.
    pub fn named(name: &str) -> Result<Self> {
        let format = [Self::Native, Self::Text, Self::Binary, Self::KeywordText]
            .into_iter()
            .find(|format| format.name() == name);
        format.ok_or_else(|| Error::Input(format!("there is no format {name}")))
    }

    /// That of a file which begins with `head`. Any text counts as [`Self::Text`] until it is read.
    pub(super) fn of(head: &[u8]) -> Result<Self> {
        match head {
            [] => Err(Error::input("the file is empty")),
            _ if head.starts_with(&native::MAGIC[..head.len().min(8)]) => Ok(Self::Native),
            _ if head.starts_with(&meataxe64::MAGIC) => Ok(Self::MeatAxe64),
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Ok(Self::Text),
            _ if head.iter().take(12).any(|&byte| byte == 0 || byte == 0xff) => Ok(Self::Binary),
            _ => Ok(Self::Text),
        }
    }
}

pub(super) const UNKNOWN: &str = "it is neither a HugeGrp file, nor a MeatAxe file, nor generators for GAP or Magma, or its header is corrupt";
