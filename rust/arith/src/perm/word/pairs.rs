//! Shortening a word before it is multiplied out: a long run of one letter, or a pair that recurs, becomes a letter.
//! Paths of a Schreier tree have few distinct letters, so this saves about half of the products.

use rustc_hash::FxHashMap;

use crate::perm::Permutation;

/// Each new letter is a table, for as long as the word uses it.
const MOST_NEW_LETTERS: usize = 5;
const MOST_COSTLY_LETTERS: usize = 3;
/// Squaring takes a fifth of the products for such a run, and less for a longer one.
const LONG_RUN: usize = 48;
/// A new letter costs a product, so two uses would save only one, for the price of a table.
const FEWEST_USES: usize = 3;

pub fn has_long_run(letters: &[Permutation]) -> bool {
    letters.chunk_by(Permutation::is).any(|run| run.len() >= LONG_RUN)
}

/// Letters with the same product. `has_room()` says whether there may be another table.
pub fn shorten(letters: Vec<Permutation>, are_costly: bool, has_room: impl Fn() -> bool) -> Vec<Permutation> {
    let mut shorter: Vec<Permutation> = Vec::new();
    for run in letters.chunk_by(Permutation::is) {
        if run.len() < LONG_RUN || !has_room() {
            shorter.extend_from_slice(run);
            continue;
        }
        // All before it is multiplied in at once, so that the powers never add up to many tables.
        let before = shorter.drain(..).reduce(|product, letter| product.mul(&letter));
        let power = run[0].pow(&run.len().into());
        shorter.push(before.map_or(power.clone(), |before| before.mul(&power)));
    }
    replace_pairs(shorter, if are_costly { MOST_COSTLY_LETTERS } else { MOST_NEW_LETTERS }, has_room)
}

fn replace_pairs(
    letters: Vec<Permutation>,
    most_new: usize,
    has_room: impl Fn() -> bool,
) -> Vec<Permutation> {
    let mut alphabet: Vec<Option<Permutation>> = Vec::new();
    let number = |letter: Permutation| {
        let known = alphabet.iter().flatten().position(|known| known.is(&letter));
        known.unwrap_or_else(|| (alphabet.len(), alphabet.push(Some(letter))).0)
    };
    let mut word: Vec<usize> = letters.into_iter().map(number).collect();
    let given = alphabet.len();
    while alphabet[given..].iter().flatten().count() < most_new
        && let Some(pair) = commonest_pair(&word).filter(|_| has_room())
    {
        word = replace(&word, pair, alphabet.len());
        alphabet.push(
            alphabet[pair[0]].as_ref().zip(alphabet[pair[1]].as_ref()).map(|(left, right)| left.mul(right)),
        );
        pair.into_iter().filter(|letter| !word.contains(letter)).for_each(|letter| alphabet[letter] = None);
    }
    word.into_iter().filter_map(|letter| alphabet[letter].clone()).collect()
}

fn commonest_pair(word: &[usize]) -> Option<[usize; 2]> {
    // For each pair its uses, which must not overlap, and where the last one ends.
    let mut uses: FxHashMap<[usize; 2], (usize, usize)> = FxHashMap::default();
    for (i, pair) in word.windows(2).enumerate() {
        let (count, end) = uses.entry([pair[0], pair[1]]).or_default();
        if i >= *end {
            (*count, *end) = (*count + 1, i + 2);
        }
    }
    uses.into_iter()
        .map(|(pair, (count, _))| (count, pair))
        .max()
        .filter(|&(count, _)| count >= FEWEST_USES)
        .map(|(_, pair)| pair)
}

fn replace(word: &[usize], pair: [usize; 2], letter: usize) -> Vec<usize> {
    let mut shorter = Vec::with_capacity(word.len());
    for &next in word {
        let completes = next == pair[1] && shorter.pop_if(|last| *last == pair[0]).is_some();
        shorter.push(if completes { letter } else { next });
    }
    shorter
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::perm::Table;
    use crate::runtime::rng;

    #[test]
    fn the_product_stays_and_the_word_shrinks() {
        let rng = &mut rng(1);
        for (size, len) in [(1, 9), (2, 60), (3, 200)] {
            let alphabet: Vec<Permutation> = (0..size).map(|_| Table::random(50, rng).into()).collect();
            let word: Vec<_> = (0..len).filter_map(|_| alphabet.choose(rng).cloned()).collect();
            let product = |word: &[Permutation]| {
                word.iter().fold(Permutation::default(), |product, letter| product.mul(letter)).to_table()
            };
            let shorter = shorten(word.clone(), false, || true);
            assert!(3 * shorter.len() < 2 * len && product(&shorter) == product(&word));
            let runs =
                [word.clone(), vec![word[0].clone(); 100], word.clone(), vec![word[1].clone(); 77]].concat();
            let shorter = shorten(runs.clone(), true, || true);
            assert!(has_long_run(&runs) && shorter.len() == 1 && product(&shorter) == product(&runs));
        }
    }
}
