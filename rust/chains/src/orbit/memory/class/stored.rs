//! A class in a file: its labels, and where each cycle begins.

use super::{ATTEMPTS, Class, Cycle, DEEPEST, ROOT_CYCLE, ROUND};
use crate::action::on::conjugates::Conjugation;
use crate::action::{Element, Source, Traced};
use crate::linear::Matrix;
use crate::runtime::{self, Result, Rng};
use crate::store::{Reader, Writer, damaged};

impl Class {
    /// Signs the saved cycles afresh, with longer signatures if two of them clash.
    pub fn read(
        reader: &mut Reader,
        conjugation: &Conjugation<Matrix>,
        root: &[u64],
        generators: &[Traced<Matrix>],
        rng: &mut Rng,
    ) -> Result<Self> {
        let labels = Traced::read_all(reader, &conjugation.element(root).identity(), generators)?;
        let (order, len, saved) =
            (reader.below(labels.len() + 1)?, reader.number()?, reader.list(Reader::number)?);
        reader.finish()?;
        let mut cycles = vec![ROOT_CYCLE];
        for (parent, spoke) in saved.into_iter().map(|both| ((both >> 32) as u32, both as u32)) {
            let depth = cycles
                .get(parent as usize)
                .map(|parent| parent.depth + 1)
                .filter(|&depth| depth <= DEEPEST + 1);
            let depth = depth
                .filter(|_| (spoke as usize) < labels.len())
                .ok_or_else(|| damaged("a cycle has no parent"))?;
            cycles.push(Cycle { parent, spoke, depth, first_position: 0 });
        }
        for caution in (0..ATTEMPTS)
            .filter(|_| !generators.is_empty() && (1..=(order * cycles.len()) as u64).contains(&len))
        {
            let source = &mut Source::new(generators, rng);
            let mut class = Self::empty(
                conjugation,
                root,
                generators,
                (labels.clone(), order),
                (len as f64, caution),
                source,
                rng,
            )?;
            let mut rest = &cycles[..];
            while !rest.is_empty() && class.cycles.len() + rest.len() == cycles.len() {
                runtime::progress("indexing a class", class.len, Some(len));
                let ready = rest
                    .iter()
                    .take(4 * ROUND)
                    .take_while(|cycle| (cycle.parent as usize) < class.cycles.len())
                    .count();
                class.admit(rest.split_off(..ready.max(1)).unwrap_or_default());
            }
            if (class.cycles.len(), class.len) == (cycles.len(), len) {
                return Ok(class);
            }
        }
        Err(damaged("its cycles do not make up a class"))
    }

    pub(super) fn write_cycles(&self, writer: &mut Writer, generators: &[Traced<Matrix>]) {
        writer.number(crate::orbit::CLASS);
        Traced::write_all(writer, &self.labels, generators);
        writer.number(self.order as u64);
        writer.number(self.len);
        writer.list(&self.cycles[1..], |writer, cycle| {
            writer.number(u64::from(cycle.parent) << 32 | u64::from(cycle.spoke))
        });
    }
}
