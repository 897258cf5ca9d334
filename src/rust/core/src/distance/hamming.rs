//! The Hamming distance, on episodes or on planes of bits.

use fearless_simd::{dispatch, Level};

use super::bits::for_words;
use super::pair::overlay;
use super::Item;
use crate::Episode;

/// Comparing an episode takes about as long as comparing this many words. It also bounds the size
/// of the planes by that of the episodes.
const WORDS_PER_EPISODE: usize = 24;

/// Plane `p` has bit `p` of each step's state code.
#[derive(Debug)]
pub struct Planes {
    /// For each 256 steps, four words of each plane.
    words: Vec<[u64; 4]>,
    depth: usize,
}

impl Planes {
    pub fn new(episodes: &[Episode], n_states: usize) -> Self {
        let (chunks, depth) = Self::shape(episodes, n_states);
        let mut words = vec![[0; 4]; chunks * depth];
        let mut now = 0;
        for episode in episodes {
            let steps = now..now + episode.duration as usize;
            now = steps.end;
            for plane in (0..depth).filter(|plane| episode.state.0 >> plane & 1 == 1) {
                for_words(steps.clone(), |word, bits| {
                    words[word / 4 * depth + plane][word % 4] |= bits
                });
            }
        }
        Self { words, depth }
    }

    pub fn if_quicker(episodes: &[Episode], n_states: usize) -> Option<Self> {
        let (chunks, depth) = Self::shape(episodes, n_states);
        let quicker = 4 * chunks * depth <= WORDS_PER_EPISODE * episodes.len();
        quicker.then(|| Self::new(episodes, n_states))
    }

    fn shape(episodes: &[Episode], n_states: usize) -> (usize, usize) {
        let steps: u32 = episodes.iter().map(|episode| episode.duration).sum();
        (
            steps.div_ceil(256) as usize,
            n_states.max(1).ilog2() as usize + 1,
        )
    }

    #[inline(always)]
    fn differences(&self, other: &Self) -> u32 {
        let mut count = 0;
        let (mut a, mut b) = (&self.words[..], &other.words[..]);
        while let Some((ours, theirs)) = a.split_off(..self.depth).zip(b.split_off(..self.depth)) {
            let mut differ = [0; 4];
            for (a, b) in ours.iter().zip(theirs) {
                differ = std::array::from_fn(|word| differ[word] | (a[word] ^ b[word]));
            }
            count += differ
                .iter()
                .map(|word: &u64| word.count_ones())
                .sum::<u32>();
        }
        count
    }
}

/// The distance from `query` to each of `targets`, which have the same alphabet.
pub fn row(level: Level, query: &Item, targets: &[&Item]) -> Vec<u32> {
    dispatch!(level, _ => each(query, targets))
}

#[inline(always)]
fn each(query: &Item, targets: &[&Item]) -> Vec<u32> {
    let mut distances = vec![0; targets.len()];
    for (distance, target) in distances.iter_mut().zip(targets) {
        match (&query.planes, &target.planes) {
            (Some(a), Some(b)) if query.steps == target.steps => *distance = a.differences(b),
            _ => {
                *distance = query.steps.abs_diff(target.steps);
                overlay(&query.episodes, &target.episodes, |a, b, steps| {
                    *distance += steps * u32::from(a != b);
                });
            }
        }
    }
    distances
}
