//! The chain of a group that has no generators yet, but a source of uniform elements.

use super::{Testable, bounds};
use crate::chain::Chain;
use crate::chain::build::{Builder, ChainOptions, PROBES};
use crate::runtime::{Certainty, Result, Rng};

/// The first draw has so many elements to spare, since that many usually generate the group.
const SPARE_ELEMENTS: usize = 4;

impl<E: Testable> Chain<E> {
    /// The chain of a group of which `draw(count, rng)` gives about `count` independent uniform elements. It is
    /// incomplete with probability at most `2^-bits`. `None` if `draw` gives up; the errors are those of [`Self::new`].
    pub fn from_uniform(
        identity: &E,
        mut draw: impl FnMut(usize, &mut Rng) -> Option<Vec<E>>,
        bits: u32,
        rng: &mut Rng,
    ) -> Result<Option<Self>> {
        let (mut generators, mut unused) = (Vec::new(), Vec::new());
        let certainty = Certainty::Probable(bits);
        for attempt in 1.. {
            let mut builder =
                Builder::start(identity, &generators, &ChainOptions::new(certainty), usize::MAX, rng)?;
            // A chain that is short of its own generators' group would waste the far costlier draws.
            builder.fill(None, 2 * PROBES)?;
            let mut missing = bounds::trials(bits, attempt, bounds::UNIFORM_ELEMENT);
            let outsider = loop {
                if missing == 0 {
                    return Ok(Some(Self { certainty, ..builder.chain }));
                }
                match unused.pop() {
                    Some(element) if builder.chain.contains(&element) => missing -= 1,
                    Some(element) => break element,
                    None => match draw(missing + if attempt == 1 { SPARE_ELEMENTS } else { 0 }, rng) {
                        Some(elements) => unused = elements,
                        None => return Ok(None),
                    },
                }
            };
            generators.push(outsider);
            generators.extend(unused.drain(unused.len().saturating_sub(2 + generators.len() / 2)..));
        }
        unreachable!("a finite group is generated at last")
    }
}
