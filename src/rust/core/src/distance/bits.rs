//! The longest common subsequence, 64 columns at a time.
//!
//! A row of the table rises by 0 or 1 at each column, so it fits a vector of bits `V` with a 0 at
//! each rise. With `M` the columns that match the next row, that row is `(V + (V & M)) | (V & !M)`.

use std::ops::Range;

use super::costs::Gains;
use super::pair::Pair;
use crate::{Result, Work};

/// Calls `set` with the number and the mask of each word that a non-empty range of `bits` touches.
pub fn for_words(bits: Range<usize>, mut set: impl FnMut(usize, u64)) {
    for word in bits.start / 64..bits.end.div_ceil(64) {
        let from = u64::MAX << bits.start.saturating_sub(64 * word);
        let to = u64::MAX >> (64 * (word + 1)).saturating_sub(bits.end);
        set(word, from & to);
    }
}

/// The best gain where only matches gain.
pub fn best_gain(pair: &Pair<'_>, gains: &Gains, work: &Work) -> Result<i64> {
    let columns = pair.columns() as usize;
    let words = columns.div_ceil(64);
    let states = pair.row_states();
    let mut masks = vec![0; states.len() * words];
    let mut column = 0;
    for episode in pair.inner(pair.b) {
        let bits = column..column + episode.duration as usize;
        column = bits.end;
        if let Ok(state) = states.binary_search(&episode.state) {
            for_words(bits, |word, bits| masks[state * words + word] |= bits);
        }
    }

    let mut flat = vec![u64::MAX; words];
    let mut row = 0;
    for episode in pair.inner(pair.a) {
        let mask = &masks[states.partition_point(|&state| state < episode.state) * words..];
        let end = row + episode.duration as usize;
        while row < end {
            work.check()?;
            let rows = if end - row >= 4 { 4 } else { 1 };
            let band = pair.band(row..row + rows, columns);
            let band = band.start / 64..band.end.div_ceil(64);
            let (flat, mask) = (&mut flat[band.clone()], &mask[band]);
            if rows == 4 {
                advance::<4>(flat, mask);
            } else {
                advance::<1>(flat, mask);
            }
            row += rows;
        }
    }
    let matches: u32 = flat.iter().map(|word| word.count_zeros()).sum();
    Ok(pair.outer_gain(gains) + i64::from(matches) * i64::from(gains.unit))
}

/// Moves down `ROWS` rows of one state. Their carries are independent, so they overlap in time.
fn advance<const ROWS: usize>(flat: &mut [u64], mask: &[u64]) {
    let mut carries = [0; ROWS];
    for (word, mask) in flat.iter_mut().zip(mask) {
        for carry in &mut carries {
            let sum = u128::from(*word) + u128::from(*word & mask) + u128::from(*carry);
            *word = sum as u64 | (*word & !mask);
            *carry = (sum >> 64) as u64;
        }
    }
}
