//! Distances between sequences: optimal matching, longest common subsequence and Hamming.
//!
//! Optimal matching is computed as a gain. Against deleting both of two steps, aligning them gains
//! `2 indel - cost(a, b)`, so the distance is `indel (n + m)` less the largest total gain. Gains are
//! whole numbers, so every kernel gives the same result to the last bit, and the choice between
//! them is one of speed alone.

mod batch;
mod bits;
mod blocks;
mod cell;
mod costs;
mod hamming;
mod lanes;
mod matrix;
mod pair;
mod region;
pub(crate) mod sieve;
mod vector;

pub(crate) use bits::for_words;
pub use costs::{transition_counts, Gains};
pub use hamming::closest;
pub use matrix::{between, nearest, within, Nearest};
pub(crate) use pair::overlay;

use pulp::Arch;
use rayon::prelude::*;

use crate::{simd, Episode, Result, Sequences, Work};
use hamming::Planes;
use pair::Pair;

/// Which distance to compute.
#[derive(Debug, Clone)]
pub enum Metric {
    OptimalMatching(Gains),
    /// `n + m` less twice the length of the longest common subsequence.
    Lcs,
    /// The steps at which two sequences differ, counting those that only one of them has.
    Hamming,
}

/// The name of the vector instructions that this processor gets.
pub fn instruction_set() -> String {
    simd::name(Arch::new()).into()
}

/// A sequence, ready to be compared.
#[derive(Debug)]
struct Item {
    episodes: Vec<Episode>,
    steps: u32,
    planes: Option<Planes>,
}

impl Item {
    fn new(sequences: &Sequences<'_>, i: usize, with_planes: bool) -> Self {
        let episodes: Vec<Episode> = sequences.episodes(i).collect();
        let planes = with_planes.then(|| Planes::if_quicker(&episodes, sequences.n_states()));
        Self {
            steps: sequences.steps(i),
            planes: planes.flatten(),
            episodes,
        }
    }

    fn all(sequences: &Sequences<'_>, with_planes: bool, work: &Work) -> Result<Vec<Self>> {
        let positions = (0..sequences.len()).into_par_iter();
        positions
            .map(|i| work.check().map(|()| Self::new(sequences, i, with_planes)))
            .collect()
    }
}

/// Rough costs in nanoseconds, measured on AVX2: of a block of two episodes, of one whose
/// mismatches gain nothing, of a cell in a lane of 16 bits, and of a word and a row of the bit-parallel kernel.
const BLOCK_COST: f64 = 45.0;
const PLAIN_BLOCK_COST: f64 = 14.0;
const CELL_COST: f64 = 0.017;
const WORD_COST: f64 = 0.8;
const ROW_COST: f64 = 3.0;

impl Metric {
    fn wants_planes(&self) -> bool {
        matches!(self, Self::Hamming)
    }

    /// The distance from `query` to each of `targets`.
    fn row(&self, query: &Item, targets: &[&Item], work: &Work) -> Result<Vec<f64>> {
        let gains = match self {
            Self::Hamming => {
                work.check()?;
                let steps = hamming::row(Arch::new(), query, targets);
                return Ok(steps.into_iter().map(f64::from).collect());
            }
            Self::Lcs => &Gains::lcs(),
            Self::OptimalMatching(gains) => gains,
        };
        let totals = best_gains(query, targets, gains, work)?.into_iter();
        let distance =
            |(gain, target): (i64, &&Item)| gains.distance(query.steps + target.steps, gain);
        Ok(totals.zip(targets).map(distance).collect())
    }
}

/// Sends each pair to the kernel that should be quickest for it.
fn best_gains(query: &Item, targets: &[&Item], gains: &Gains, work: &Work) -> Result<Vec<i64>> {
    let mut totals = vec![0; targets.len()];
    let mut blocks = blocks::Scratch::default();
    let mut for_lanes = Vec::new();
    let plain = gains.only_matches_gain();
    for (index, target) in targets.iter().enumerate() {
        let mut pair = Pair::new(query, target);
        let by_blocks = pair.blocks() * if plain { PLAIN_BLOCK_COST } else { BLOCK_COST };
        let by_steps = if plain {
            pair.cells() / 64.0 * WORD_COST + ROW_COST * f64::from(pair.rows())
        } else {
            pair.cells() * CELL_COST * if gains.fit_16_bits() { 1.0 } else { 2.0 }
        };
        totals[index] = if by_blocks <= by_steps || !pair.fits_tables(gains.n_states()) {
            blocks::best_gain(&pair, gains, &mut blocks, work)?
        } else {
            pair.find_band(gains);
            if plain {
                bits::best_gain(&pair, gains, work)?
            } else {
                for_lanes.push((index, pair));
                continue;
            }
        };
    }
    lanes::best_gains(Arch::new(), &mut for_lanes, gains, &mut totals, work)?;
    Ok(totals)
}

#[cfg(test)]
mod tests;
