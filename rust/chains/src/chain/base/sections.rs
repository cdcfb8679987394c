//! Small sections of a large module, in which base points are far cheaper to find and to move.

use crate::action::Element;
use crate::linear::Matrix;
use crate::module::{Section, Verdict, examine, with_scalars};
use crate::runtime::Rng;

/// A section of this share of the dimension is small enough: a vector moves 256 times as fast there.
const SMALL: usize = 16;

/// For each level, what is known of a series of submodules. It serves the levels below too, since their groups are smaller.
/// Those of the upper levels are kept: a few elements of a p-group leave much invariant that the group does not.
#[derive(Default)]
pub struct Series(Vec<Vec<Section>>);

impl Series {
    /// A section of at most half of the dimension, on which `samples` are not all scalar, and their action there.
    pub fn small_section(
        &mut self,
        level: usize,
        samples: &[Matrix],
        rng: &mut Rng,
    ) -> Option<(Section, Vec<Matrix>)> {
        let dimension = samples[0].rows();
        self.0.truncate(level);
        let above = self.0.last().cloned().unwrap_or_else(|| vec![Section::whole(&samples[0])]);
        let mut pending = above.clone();
        let (mut done, mut best) = (Vec::new(), None::<(Section, Vec<Matrix>)>);
        while best.as_ref().is_none_or(|(section, _)| SMALL * section.dimension() > dimension) {
            pending.sort_by_key(|section| std::cmp::Reverse(section.dimension()));
            let Some(section) = pending.pop() else { break };
            let induced: Vec<_> = samples.iter().map(|x| section.induced(x)).collect();
            if induced.iter().all(Element::is_scalar) {
                continue;
            } else if !samples.iter().all(|x| section.is_invariant(x)) {
                // The series was found for too small a group.
                self.0.pop();
                return self.small_section(level, samples, rng);
            }
            let verdict =
                (SMALL * section.dimension() > dimension).then(|| examine(&with_scalars(&induced), rng));
            if let Some(Verdict::Reducible(submodule)) = verdict {
                pending.extend(section.split(&submodule));
                continue;
            }
            done.push(section.clone());
            best =
                best.filter(|(best, _)| best.dimension() <= section.dimension()).or(Some((section, induced)));
        }
        self.0.resize(level, above);
        self.0.push([done, pending].concat());
        best.filter(|(section, _)| 2 * section.dimension() <= dimension)
    }
}
