//! Many distances at once, on all threads. Equal sequences are compared once.

use std::sync::{Mutex, PoisonError};

use pulp::Arch;
use rayon::prelude::*;

use super::{hamming, Item, Metric};
use crate::error::ensure;
use crate::sort::sort_watched;
use crate::{Result, Sequences, Work};

/// The most targets in one task. More let the lanes be filled with pairs that are more alike.
const TASK_SIZE: usize = 2048;

/// Equal sequences, each with its position.
type Group = [(Item, usize)];

/// A set's sequences, in order of their episodes. So a sequence shares all of its first episode with
/// most of those that follow it, and the pairs in a vector's lanes can all skip that.
struct Sorted(Vec<(Item, usize)>);

impl Sorted {
    fn new(sequences: &Sequences<'_>, metric: &Metric, work: &Work) -> Result<Self> {
        let items = Item::all(sequences, metric.wants_planes(), work)?;
        let mut sorted = Self(items.into_iter().zip(0..).collect());
        let order =
            |a: &(Item, usize), b: &(Item, usize)| (&a.0.episodes, a.1).cmp(&(&b.0.episodes, b.1));
        sort_watched(&mut sorted.0, &order, work)?;
        Ok(sorted)
    }

    fn distinct(&self, work: &Work) -> Result<Vec<&Group>> {
        let groups = self.0.chunk_by(|a, b| a.0.episodes == b.0.episodes);
        groups.map(|group| work.check().map(|()| group)).collect()
    }
}

/// Ctrl-C waits for this. A million items are freed several times as fast in the order in which they were made.
impl Drop for Sorted {
    fn drop(&mut self) {
        self.0.par_sort_unstable_by_key(|item| item.1);
    }
}

/// Measures from each query to the targets from `first_target` of its number on, and writes the
/// distance of positions `i` and `j` to `out[cell(i, j)]`.
fn fill(
    metric: &Metric,
    [queries, targets]: [&[&Group]; 2],
    first_target: impl Fn(usize) -> usize + Sync,
    cell: impl Fn(usize, usize) -> Option<usize> + Sync,
    out: &mut [f64],
    work: &Work,
) -> Result<()> {
    work.expect(
        (0..queries.len())
            .map(|number| targets.len() - first_target(number))
            .sum(),
    );
    let out = Mutex::new(out);
    let numbered = queries.par_iter().enumerate().with_max_len(1);
    numbered.try_for_each(|(number, &rows)| {
        targets[first_target(number)..]
            .par_chunks(TASK_SIZE)
            .try_for_each(|targets| {
                let items: Vec<&Item> = targets.iter().map(|group| &group[0].0).collect();
                let distances = metric.row(&rows[0].0, &items, work)?;
                let mut out = out.lock().unwrap_or_else(PoisonError::into_inner);
                for &(_, i) in rows {
                    work.check()?;
                    for (columns, &distance) in targets.iter().zip(&distances) {
                        columns
                            .iter()
                            .filter_map(|&(_, j)| cell(i, j))
                            .for_each(|cell| out[cell] = distance);
                    }
                }
                work.advance(targets.len());
                Ok(())
            })
    })
}

/// Fills `out` with the distances within `x`: from the first sequence to each later one, then from
/// the second, and so on.
pub fn within(x: &Sequences<'_>, metric: &Metric, out: &mut [f64], work: &Work) -> Result<()> {
    let n = x.len();
    ensure(
        out.len() == n * n.saturating_sub(1) / 2,
        "the result has the wrong size",
    )?;
    let cell = |i: usize, j: usize| {
        let (i, j) = (i.min(j), i.max(j));
        (i < j).then(|| i * (2 * n - i - 1) / 2 + (j - i - 1))
    };
    let sorted = Sorted::new(x, metric, work)?;
    let all = sorted.distinct(work)?;
    fill(metric, [&all, &all], |number| number, cell, out, work)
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
    let sorted = (Sorted::new(x, metric, work)?, Sorted::new(y, metric, work)?);
    let (rows, columns) = (sorted.0.distinct(work)?, sorted.1.distinct(work)?);
    // The larger set fills the lanes.
    if rows.len() < columns.len() {
        fill(
            metric,
            [&rows, &columns],
            |_| 0,
            |i, j| Some(i + j * x.len()),
            out,
            work,
        )
    } else {
        fill(
            metric,
            [&columns, &rows],
            |_| 0,
            |j, i| Some(i + j * x.len()),
            out,
            work,
        )
    }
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
    let reference = Item::all(reference, true, work)?;
    let all: Vec<&Item> = reference.iter().collect();
    let find = |i: usize| {
        let query = Item::new(x, i, true);
        let hamming = hamming::row(Arch::new(), &query, &all);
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
