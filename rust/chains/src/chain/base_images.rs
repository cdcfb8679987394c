//! Sifting permutations by their images of a few points, with no product formed.

use super::{Chain, tracing_cost};
use crate::action::Traced;
use crate::perm::Word;
use crate::runtime;

impl Chain<Word> {
    pub(super) fn is_on_integers(&self) -> bool {
        self.levels.iter().all(|level| level.base.action.is_on_integers())
    }

    /// The base as integers. The caller ensures that every base point is one.
    pub fn base_points(&self) -> Vec<u32> {
        debug_assert!(self.is_on_integers());
        self.levels.iter().map(|level| level.base.words[0] as u32).collect()
    }

    /// The inverse of the coset representative that leads to `image` on the level `index`.
    pub(super) fn way_back(&self, index: usize, image: u32) -> Option<Word> {
        let orbit = &self.levels[index].orbit;
        let path = orbit.path_to(&[image.into()])?;
        let inverses: Vec<_> =
            path.iter().rev().map(|&label| orbit.labels()[label].value.inverse()).collect();
        Some(self.identity.deferred_times(&inverses))
    }

    /// For each list of `points`, which begins with the base from the level `first` on, whether a
    /// member of that level takes it to its `images`.
    pub(super) fn has_images(
        &self,
        first: usize,
        points: &[Vec<u32>],
        mut images: Vec<Vec<u32>>,
    ) -> Vec<bool> {
        // All points go through each factor together, because a lone one would wait just as long.
        for (index, level) in self.levels.iter().enumerate().skip(first) {
            // Where there is no way back, the base point stays moved.
            let back =
                |i: usize| self.way_back(index, images[i][index - first]).unwrap_or(self.identity.clone());
            let cost = 10.0 * images.len() as f64 * tracing_cost(level.orbit.labels());
            Word::apply_each(&runtime::map_costing(images.len(), cost, back), &mut images);
        }
        images.iter().zip(points).map(|(images, points)| images == points).collect()
    }

    /// Likewise for the images under `elements`. A `false` shows that the element does not sift.
    pub(super) fn sift_on(&self, first: usize, elements: &[Word], points: &[Vec<u32>]) -> Vec<bool> {
        let mut images = points.to_vec();
        Word::apply_each(elements, &mut images);
        self.has_images(first, points, images)
    }

    /// The member that takes the base to `images`.
    pub(super) fn member_with(&self, images: &[u32]) -> Option<Traced<Word>> {
        let (mut images, mut factors) = (images.to_vec(), Vec::new());
        for (index, level) in self.levels.iter().enumerate() {
            factors.push(level.follow(&self.identity, &level.orbit.path_to(&[images[index].into()])?));
            factors[index].value.inverse().apply(&mut images);
        }
        Some(Traced::product(&self.identity, factors.iter().rev()))
    }
}
