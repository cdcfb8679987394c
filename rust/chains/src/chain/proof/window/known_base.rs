//! Chains within a group whose base they share, so that the images of the base tell an element.

use crate::action::Traced;
use crate::chain::Chain;
use crate::perm::Word;
use crate::runtime;

impl Chain<Word> {
    /// Whether the element with these `images` of the base sifts.
    pub(super) fn sifts_images(&self, mut images: Vec<u32>) -> bool {
        for (index, level) in self.levels.iter().enumerate() {
            let Some(path) = level.orbit.path_to(&[images[index].into()]) else { return false };
            path.iter()
                .rev()
                .for_each(|&label| level.orbit.labels()[label].value.inverse().apply(&mut images));
        }
        true
    }

    /// Whether the elements that sift form a group, by Schreier's lemma on each level.
    pub(super) fn is_closed(&self) -> bool {
        self.levels.iter().enumerate().all(|(index, level)| {
            let Some(orbit) = level.orbit.indexed() else { return false };
            let generators: Vec<Word> =
                self.levels[index..].iter().flat_map(|level| Traced::values(level.orbit.labels())).collect();
            let is_closed_at = |point: u32| {
                let mut images = self.base_points();
                orbit.path_of_index(point).iter().for_each(|&label| generators[label].apply(&mut images));
                generators.iter().all(|generator| {
                    let mut images = images.clone();
                    generator.apply(&mut images);
                    self.sifts_images(images)
                })
            };
            !runtime::map(orbit.index_limit(), |i| !orbit.has_index(i as u32) || is_closed_at(i as u32))
                .contains(&false)
        })
    }
}
