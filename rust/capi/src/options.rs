//! The options that every operation takes.

use std::path::{self, Path};
use std::sync::Arc;
use std::time::Duration;

use hugegrp_arith::runtime::{self, Certainty, Error, Result, Rng, Settings};

use crate::Value;

pub struct Options {
    pub settings: Settings,
    pub wanted: Certainty,
    pub rng: Rng,
}

/// Absolute, because objects on disk outlive a change of the working directory.
pub fn directory(path: &Path) -> Result<Arc<Path>> {
    path::absolute(path)
        .map(Into::into)
        .map_err(|error| Error::io(path, "cannot use it as a directory", &error))
}

impl Options {
    /// From names and values in turn.
    pub fn parse(list: Option<&Value>) -> Result<Self> {
        let mut options =
            Self { settings: Settings::default(), wanted: Certainty::default(), rng: runtime::rng(0) };
        for pair in list.map_or(Ok(&[][..]), Value::list)?.chunks(2) {
            let [name, value] = pair else { return Err(Error::input("an option has no value")) };
            let settings = &mut options.settings;
            match name.string()? {
                "threads" => settings.threads = Some(value.number::<usize>()?.clamp(1, 4096)),
                "memory" => {
                    settings.memory =
                        Some(value.natural()?.try_into().unwrap_or(usize::MAX).min(usize::MAX / 2))
                }
                "directory" => settings.directory = Some(directory(value.path()?)?),
                "milliseconds" => {
                    settings.time_limit =
                        Some(Duration::from_millis(value.natural()?.try_into().unwrap_or(u64::MAX)))
                }
                "confidence" => options.wanted = Certainty::from_bits(value.optional(Value::number)?),
                "brief" => settings.is_brief = value.boolean()?,
                "seed" => options.rng = runtime::rng(value.number()?),
                other => return Err(Error::Input(format!("there is no option {other}"))),
            }
        }
        Ok(options)
    }
}
