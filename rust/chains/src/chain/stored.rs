//! Chains in the native file format: the base, the strong generators as a program, and the lengths
//! of the orbits. Reading enumerates the orbits again, but repeats no search, count or proof.

use std::sync::Arc;

use super::{Chain, Level};
use crate::action::{Point, Traced};
use crate::orbit::{Counted, Enumerable, Request};
use crate::runtime::{Certainty, Result, Rng};
use crate::store::{Reader, Writer, damaged};

impl<E: Enumerable> Chain<E> {
    /// Writes the chain for [`Self::read`]. Of each orbit only the length is kept, so reading has to find it again.
    pub fn write(&self, writer: &mut Writer) {
        E::write_group(writer, &self.identity, &self.generators());
        writer.number(self.prescribed as u64);
        writer.flag(self.projective);
        writer.flag(self.is_counted());
        writer.list(self.certainty.bits().as_slice(), |writer, &bits| writer.number(bits.into()));
        Traced::write_all(
            writer,
            &self.levels.iter().flat_map(Level::generators).collect::<Vec<_>>(),
            &self.generators,
        );
        writer.list(&self.levels, |writer, level| {
            level.base.write(writer);
            let numbers = [level.derived.len() as u64, level.foreign.len() as u64, level.orbit.len()];
            numbers.into_iter().for_each(|number| writer.number(number));
        });
    }

    /// With the certainty that the file claims.
    pub(super) fn read_as_saved(reader: &mut Reader, rng: &mut Rng) -> Result<Self> {
        let (identity, generators) = E::read_group(reader)?;
        let (generators, prescribed, projective) =
            (Traced::generators(&generators), reader.number()? as usize, reader.flag()?);
        let counted = reader.flag()?;
        let bits = reader.list(|reader| Ok(reader.below(1 << 32)? as u32))?.pop();
        let mut strong = Traced::read_all(reader, &identity, &generators)?;
        let saved = reader.list(|reader| {
            let base = Point::read(reader, &identity)?;
            let mut take = || {
                Ok::<_, crate::runtime::Error>(
                    strong.drain(..reader.below(strong.len() + 1)?).collect::<Vec<_>>(),
                )
            };
            Ok((base, take()?, take()?, reader.number()?))
        })?;
        reader.finish()?;
        let mut levels = Vec::new();
        let below = |first: usize| {
            Vec::from_iter(
                saved[first..]
                    .iter()
                    .flat_map(|level| [&level.1, &level.2])
                    .flat_map(|part| Traced::values(part)),
            )
        };
        for (index, (base, derived, foreign, length)) in saved.iter().cloned().enumerate() {
            let base = E::quickened(base, || below(index));
            let labels = [&derived[..], &foreign].concat();
            // An orbit that has its saved length lacks nothing.
            let request = Request {
                limit: length,
                ..Request::new(&base, &labels, length as f64, Certainty::default())
            };
            let orbit = match counted && levels.is_empty() && !labels.is_empty() && length > 0 {
                true => Some(Box::new(Counted::new(&base, &labels, length, bits.unwrap_or(0), rng)) as _),
                false => E::transversal(&request, rng)?.filter(|orbit| orbit.len() == length),
            };
            let orbit =
                Arc::from(orbit.ok_or_else(|| damaged("an orbit has another length than it claims"))?);
            levels.push(Level { base, derived, foreign, orbit, first_length: length });
        }
        Ok(Self {
            prescribed: prescribed.min(levels.len()),
            identity,
            generators,
            levels,
            projective,
            certainty: Certainty::from_bits(bits),
        })
    }
}
