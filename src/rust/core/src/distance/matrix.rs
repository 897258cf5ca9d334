//! Many distances at once, on all threads. Equal sequences are compared once.

use std::collections::HashMap;

use fearless_simd::Level;
use rayon::prelude::*;

use super::{hamming, Item, Metric};
use crate::error::ensure;
use crate::{Result, Sequences, Work};

/// The most targets in one task. More let the lanes be filled with pairs that are more alike.
const TASK_SIZE: usize = 2048;

/// A set's sequences, each with the position of the last one that equals it.
struct Twins {
    items: Vec<Item>,
    last: Vec<usize>,
}

impl Twins {
    fn new(sequences: &Sequences<'_>, with_planes: bool) -> Self {
        let items = Item::all(sequences, with_planes);
        let positions: HashMap<_, _> = items.iter().map(|item| &item.episodes).zip(0..).collect();
        let last = items.iter().map(|item| positions[&item.episodes]).collect();
        Self { items, last }
    }

    /// The distances from `query` to the sequences from position `from` on.
    fn row(&self, metric: &Metric, query: &Item, from: usize, work: &Work) -> Result<Vec<f64>> {
        let distinct: Vec<usize> = (from..self.last.len())
            .filter(|&i| self.last[i] == i)
            .collect();
        let task = |positions: &[usize]| {
            let targets: Vec<&Item> = positions.iter().map(|&i| &self.items[i]).collect();
            metric.row(query, &targets, work)
        };
        let tasks: Vec<Vec<f64>> = distinct
            .par_chunks(TASK_SIZE)
            .map(task)
            .collect::<Result<_>>()?;
        let mut row = vec![0.0; self.last.len() - from];
        for (position, distance) in distinct.iter().zip(tasks.iter().flatten()) {
            row[position - from] = *distance;
        }
        for position in from..self.last.len() {
            row[position - from] = row[self.last[position] - from];
        }
        Ok(row)
    }
}

/// Fills `rows[i]` with the distances from query `i` to as many of the last targets as it holds.
/// No row is longer than an earlier one.
fn fill(
    metric: &Metric,
    queries: &Twins,
    targets: &Twins,
    rows: Vec<&mut [f64]>,
    work: &Work,
) -> Result<()> {
    work.expect(rows.iter().map(|row| row.len()).sum());
    let mut groups: Vec<Vec<&mut [f64]>> = rows.iter().map(|_| Vec::new()).collect();
    for (row, &last) in rows.into_iter().zip(&queries.last) {
        groups[last].push(row);
    }
    let groups = groups.into_par_iter().zip(&queries.items).with_max_len(1);
    groups.try_for_each(|(rows, query)| {
        let Some(longest) = rows.first().map(|row| row.len()) else {
            return Ok(());
        };
        let distances = targets.row(metric, query, targets.items.len() - longest, work)?;
        for row in rows {
            row.copy_from_slice(&distances[longest - row.len()..]);
            work.advance(row.len());
        }
        Ok(())
    })
}

/// Fills `out` with the distances within `x`: from the first sequence to each later one, then from
/// the second, and so on.
pub fn within(x: &Sequences<'_>, metric: &Metric, mut out: &mut [f64], work: &Work) -> Result<()> {
    let n = x.len();
    ensure(
        out.len() == n * n.saturating_sub(1) / 2,
        "the result has the wrong size",
    )?;
    let rows = (0..n).rev().filter_map(|later| out.split_off_mut(..later));
    let twins = Twins::new(x, metric.wants_planes());
    fill(metric, &twins, &twins, rows.collect(), work)
}

/// Fills `out` with a column of the distances from `x` for each sequence of `y`.
pub fn between(
    x: &Sequences<'_>,
    y: &Sequences<'_>,
    metric: &Metric,
    out: &mut [f64],
    work: &Work,
) -> Result<()> {
    ensure(x.n_states() == y.n_states(), "the alphabets differ")?;
    ensure(
        out.len() == x.len() * y.len(),
        "the result has the wrong size",
    )?;
    let [targets, queries] = [x, y].map(|set| Twins::new(set, metric.wants_planes()));
    fill(
        metric,
        &queries,
        &targets,
        out.chunks_mut(x.len().max(1)).collect(),
        work,
    )
}

/// The closest sequence in a reference set.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Nearest {
    pub position: usize,
    pub distance: f64,
}

/// For each sequence of `x`, the closest by `metric` among the `shortlist` of `reference` that are
/// closest by Hamming distance. The first of equals wins.
pub fn nearest(
    x: &Sequences<'_>,
    reference: &Sequences<'_>,
    metric: &Metric,
    shortlist: usize,
    work: &Work,
) -> Result<Vec<Nearest>> {
    ensure(x.n_states() == reference.n_states(), "the alphabets differ")?;
    ensure(
        !reference.is_empty() && shortlist > 0,
        "there is nothing to compare with",
    )?;
    work.expect(x.len());
    let reference = Item::all(reference, true);
    let all: Vec<&Item> = reference.iter().collect();
    let find = |i: usize| {
        let query = Item::new(x, i, true);
        let hamming = hamming::row(Level::new(), &query, &all);
        let mut ranked: Vec<(u32, usize)> = hamming.into_iter().zip(0..).collect();
        let kept = shortlist.min(ranked.len());
        ranked.select_nth_unstable(kept - 1);
        let targets: Vec<&Item> = ranked[..kept].iter().map(|rank| all[rank.1]).collect();
        let distances = metric.row(&query, &targets, work)?.into_iter();
        let found = distances
            .zip(ranked)
            .map(|(distance, (_, position))| Nearest { position, distance });
        work.advance(1);
        let closer = |a: &Nearest, b: &Nearest| {
            a.distance
                .total_cmp(&b.distance)
                .then(a.position.cmp(&b.position))
        };
        Ok(found.min_by(closer).expect("the shortlist is not empty"))
    };
    (0..x.len()).into_par_iter().map(find).collect()
}
