//! Optimal matching step by step, with one pair in each lane of a vector, for sequences with many
//! short episodes. All pairs share their rows.
//!
//! The table is kept as differences, which fit 32 bits at any length. With `d` the rise from the
//! left above a cell and `v` the rise from above to its left, `z = max(g, d, v)` is its rise along
//! the diagonal, and it hands on `z - v` and `z - d`.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, Level};

use super::costs::Gains;
use super::pair::Pair;
use crate::{Result, State, Work};

/// The rows that are held in registers.
const STRIP: usize = 8;

/// Puts the best gain of each pair at its index in `totals`.
pub fn best_gains(
    level: Level,
    pairs: &mut [(usize, Pair<'_>)],
    gains: &Gains,
    totals: &mut [i64],
    work: &Work,
) -> Result<()> {
    dispatch!(level, simd => all_batches(simd, pairs, gains, totals, work))
}

#[inline(always)]
fn all_batches<S: Simd>(
    simd: S,
    pairs: &mut [(usize, Pair<'_>)],
    gains: &Gains,
    totals: &mut [i64],
    work: &Work,
) -> Result<()> {
    let lanes = S::i32s::LEN;
    group(pairs, lanes);
    let (mut profiles, mut rises) = (Vec::new(), Vec::new());
    for batch in pairs.chunks(lanes) {
        let shared = widest(batch);
        let columns = batch
            .iter()
            .map(|(_, pair)| pair.b.steps)
            .max()
            .unwrap_or(0);
        let columns = (columns - shared.prefix - shared.suffix) as usize;
        let rows = profile(simd, batch, &shared, columns, gains, &mut profiles);
        rises.clear();
        rises.resize(columns, S::i32s::splat(simd, 0));
        for (number, strip) in rows.chunks_exact(STRIP).enumerate() {
            work.check()?;
            let band = shared.band(number * STRIP..(number + 1) * STRIP, columns);
            let rises = &mut rises[band.clone()];
            let gains: [&[S::i32s]; STRIP] =
                std::array::from_fn(|row| &profiles[strip[row] + band.start..][..rises.len()]);
            if strip.iter().all(|&row| row == strip[0]) {
                sweep(simd, rises, |_, column| gains[0][column]);
            } else {
                sweep(simd, rises, |row, column| gains[row][column]);
            }
        }
        for (lane, (index, _)) in batch.iter().enumerate() {
            let inner: i64 = rises.iter().map(|rise| i64::from(rise[lane])).sum();
            totals[*index] = shared.outer_gain() + inner;
        }
    }
    Ok(())
}

#[inline(always)]
fn sweep<S: Simd>(simd: S, rises: &mut [S::i32s], gain: impl Fn(usize, usize) -> S::i32s) {
    let mut downs = [S::i32s::splat(simd, 0); STRIP];
    for (column, rise) in rises.iter_mut().enumerate() {
        let mut across = *rise;
        for (row, down) in downs.iter_mut().enumerate() {
            let diagonal = gain(row, column).max(*down).max(across);
            (across, *down) = (diagonal - *down, diagonal - across);
        }
        *rise = across;
    }
}

/// Fills `profiles` with the gains along the columns, once for each state in the rows. Returns where
/// each row's gains begin. Cells beyond the end of a sequence gain nothing, which changes no result.
#[inline(always)]
fn profile<S: Simd>(
    simd: S,
    batch: &[(usize, Pair<'_>)],
    shared: &Pair<'_>,
    columns: usize,
    gains: &Gains,
    profiles: &mut Vec<S::i32s>,
) -> Vec<usize> {
    let zero = S::i32s::splat(simd, 0);
    profiles.clear();
    profiles.resize(columns, zero);
    let mut seen: Vec<State> = Vec::new();
    let mut rows = Vec::with_capacity(shared.rows() as usize + STRIP);
    for row in shared.inner(shared.a) {
        let number = seen.iter().position(|&state| state == row.state);
        rows.extend(std::iter::repeat_n(
            (1 + number.unwrap_or(seen.len())) * columns,
            row.duration as usize,
        ));
        if number.is_some() {
            continue;
        }
        seen.push(row.state);
        // Only the changes are written lane by lane. A running sum then fills in the rest.
        let begin = profiles.len();
        profiles.resize(begin + columns, zero);
        let own = &mut profiles[begin..];
        for (lane, (_, pair)) in batch.iter().enumerate() {
            let (mut column, mut previous) = (0, 0);
            for episode in shared.inner(pair.b) {
                let gain = gains.of(row.state, episode.state);
                own[column][lane] = gain - previous;
                (column, previous) = (column + episode.duration as usize, gain);
            }
            if let Some(change) = own.get_mut(column) {
                change[lane] = -previous;
            }
        }
        let mut sum = zero;
        for change in own {
            sum += *change;
            *change = sum;
        }
    }
    rows.resize(rows.len().next_multiple_of(STRIP), 0);
    rows
}

/// The part of the table that serves every pair in `batch`.
fn widest<'a>(batch: &[(usize, Pair<'a>)]) -> Pair<'a> {
    batch.iter().fold(batch[0].1, |all, (_, pair)| Pair {
        prefix: all.prefix.min(pair.prefix),
        suffix: all.suffix.min(pair.suffix),
        below: all.below.max(pair.below),
        above: all.above.max(pair.above),
        ..all
    })
}

/// Orders pairs so that those in a batch need about the same part of the table, by halving them
/// again and again along the measure in which they differ most.
fn group(pairs: &mut [(usize, Pair<'_>)], lanes: usize) {
    if pairs.len() <= lanes {
        return;
    }
    let measures = |pair: &Pair<'_>| [pair.prefix, pair.suffix, pair.below, pair.above];
    let spread = |&measure: &usize| {
        let values = pairs.iter().map(|(_, pair)| measures(pair)[measure]);
        let mean = values.clone().map(u64::from).sum::<u64>() / pairs.len() as u64;
        values.map(|value| mean.abs_diff(value.into())).sum::<u64>()
    };
    let measure = (0..4).max_by_key(spread).unwrap_or(0);
    let middle = pairs.len().div_ceil(lanes) / 2 * lanes;
    pairs.select_nth_unstable_by_key(middle, |(_, pair)| measures(pair)[measure]);
    let (low, high) = pairs.split_at_mut(middle);
    group(low, lanes);
    group(high, lanes);
}
