//! Tracing many words in each pass over a permutation on disk.
//!
//! Cooperman and Robinson (2003), section 4.2.

use super::Word;
use crate::perm::Permutation;
use crate::runtime;

impl Word {
    /// Replaces each batch of points by its images under its word.
    pub fn apply_each(words: &[Self], batches: &mut [Vec<u32>]) {
        if !words.iter().any(Self::is_on_disk) {
            let cost: f64 = words.iter().map(|word| 100.0 * word.length()).sum();
            let images = runtime::map_costing(words.len(), cost, |i| {
                let mut images = batches[i].clone();
                words[i].apply(&mut images);
                images
            });
            return batches.iter_mut().zip(images).for_each(|(batch, images)| *batch = images);
        }
        // The letters that each word has left, the next one last.
        let spell = |(word, batch): (&Self, &Vec<u32>)| {
            let mut letters = Vec::new();
            word.spell(word.rent(batch.len()), &mut letters);
            letters.reverse();
            letters
        };
        let mut pending: Vec<Vec<Permutation>> = words.iter().zip(&*batches).map(spell).collect();
        // The word with the most left names a table, and all that need it next come along.
        while let Some(table) =
            pending.iter().max_by_key(|letters| letters.len()).and_then(|letters| letters.last().cloned())
        {
            let served: Vec<usize> =
                (0..words.len()).filter(|&i| pending[i].pop_if(|next| next.is(&table)).is_some()).collect();
            let mut points: Vec<u32> = served.iter().flat_map(|&i| &batches[i]).copied().collect();
            table.apply(&mut points);
            let mut images = points.into_iter();
            served.iter().for_each(|&i| {
                batches[i].iter_mut().zip(&mut images).for_each(|(point, image)| *point = image)
            });
        }
    }
}
