//! The Hamming distance, on episodes or on planes of bits.

use pulp::Arch;
use rayon::prelude::*;

use super::bits::for_words;
use super::pair::overlay;
use super::sieve::{Bounds, Sieve};
use super::Item;
use crate::error::ensure;
use crate::simd::counting_bits;
use crate::{Episode, Result, Sequences, Work};

/// Comparing an episode takes about as long as comparing this many words. It also bounds the size
/// of the planes by that of the episodes.
const WORDS_PER_EPISODE: usize = 48;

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
        // A depth that is known lets the loop be unrolled.
        match self.depth {
            2 => self.differences_at(other, 2),
            3 => self.differences_at(other, 3),
            4 => self.differences_at(other, 4),
            depth => self.differences_at(other, depth),
        }
    }

    #[inline(always)]
    fn differences_at(&self, other: &Self, depth: usize) -> u32 {
        let mut count = 0;
        for (ours, theirs) in self
            .words
            .chunks_exact(depth)
            .zip(other.words.chunks_exact(depth))
        {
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
pub fn row(level: Arch, query: &Item, targets: &[&Item]) -> Vec<u32> {
    counting_bits(
        level,
        #[inline(always)]
        || each(query, targets),
    )
}

#[inline(always)]
fn each(query: &Item, targets: &[&Item]) -> Vec<u32> {
    let mut distances = vec![0; targets.len()];
    for (distance, target) in distances.iter_mut().zip(targets) {
        *distance = between(query, target);
    }
    distances
}

#[inline(always)]
fn between(a: &Item, b: &Item) -> u32 {
    if let (Some(ours), Some(theirs), true) = (&a.planes, &b.planes, a.steps == b.steps) {
        return ours.differences(theirs);
    }
    let mut distance = a.steps.abs_diff(b.steps);
    overlay(&a.episodes, &b.episodes, |a, b, steps| {
        distance += steps * u32::from(a != b)
    });
    distance
}

/// For each sequence of `x`, the distance to the closest in `reference`, which is not empty.
pub fn closest(x: &Sequences<'_>, reference: &Sequences<'_>, work: &Work) -> Result<Vec<u32>> {
    ensure(x.n_states() == reference.n_states(), "the alphabets differ")?;
    ensure(!reference.is_empty(), "there is nothing to compare with")?;
    work.expect(x.len());
    let targets = Item::all(reference, true, work)?;
    let episodes: Vec<&[Episode]> = targets.iter().map(|own| &own.episodes[..]).collect();
    let (sieve, level) = (Sieve::new(&episodes, x.n_states()), Arch::new());
    let search = |bounds: &mut Bounds, i: usize| {
        work.check()?;
        work.advance(1);
        let query = Item::new(x, i, true);
        counting_bits(
            level,
            #[inline(always)]
            || {
                sieve.bound(&query.episodes, None, bounds);
                let mut least = u32::MAX;
                // The likeliest targets go first, as they rule out most of the others.
                for limit in [bounds.limit_for(1), u32::MAX] {
                    bounds.sift(
                        limit.min(least),
                        #[inline(always)]
                        |target| {
                            least = least.min(between(&query, &targets[target]));
                            if work.check().is_ok() {
                                least
                            } else {
                                0
                            }
                        },
                    );
                }
                work.check().map(|()| least)
            },
        )
    };
    (0..x.len())
        .into_par_iter()
        .map_init(Bounds::default, search)
        .collect()
}
