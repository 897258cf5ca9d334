//! Randomised classification trees whose leaves hold rows, to be drawn from.
//!
//! A node tries every feature at a few thresholds, each between two random rows, and takes the
//! split that lowers the entropy of the outcome most. The splits are chosen on a subsample, and the
//! leaves are then filled with all the rows, so that a leaf is not just the rows that it was cut to fit.

use serde::Deserialize;

use crate::error::ensure;
use crate::random::Stream;
use crate::trees::bins::quantile_runs;
use crate::trees::splits::{self, Split};
use crate::{Result, Work};

/// The thresholds that a node tries for each feature. Few keep the trees unlike each other, and the time of a
/// fit is in proportion.
const TRIES: usize = 3;
/// With [`Growth::penalise_chance`], a node tries this many times as many. Those tables are small.
const THOROUGH_FACTOR: usize = 4;
/// With [`Growth::penalise_chance`], a gain must be this many SDs above its mean by chance, which about 1 in 100 is.
const CHANCE_SDS: f32 = 2.5;
/// A feature with up to this many values, such as yes, no and missing, has too few splits to gain much by chance.
const FEW_VALUES: usize = 3;
/// A smaller gain can be a rounding error in sums of 32-bit floats.
const LEAST_GAIN: f32 = 1e-2;
/// A larger node chooses its split by this many of its rows, which gives a share to about 1 point.
const SCORED_ROWS: usize = 2048;
const LEAF: i32 = -1;

/// Within a class, a node cuts the sizes into at most this many quantiles, of this many rows or more.
/// Finer ones would leave too few rows in each for an entropy to be estimated.
const QUANTILES: usize = 6;
const QUANTILE_ROWS: usize = 5;

/// What a row leads to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Outcome {
    pub class: u32,
    pub size: u32,
}

/// Rows of features, each with an outcome.
#[derive(Debug, Default)]
pub struct Table {
    pub width: usize,
    pub features: Vec<f32>,
    pub outcomes: Vec<Outcome>,
}

impl Table {
    fn row(&self, row: u32) -> &[f32] {
        &self.features[row as usize * self.width..][..self.width]
    }
}

/// One tree, as it is stored. Node 0 is the root.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
pub struct Tree {
    /// For each node, the feature that it splits on, or -1 for a leaf.
    pub feature: Vec<i32>,
    /// Rows at or below it go left. For a leaf, the number of its rows.
    pub threshold: Vec<f32>,
    /// The left child, which the right one follows. For a leaf, where its `rows` begin.
    #[serde(rename = "next_node")]
    pub next: Vec<u32>,
    pub rows: Vec<u32>,
}

#[derive(Debug, Clone, Copy)]
pub struct Growth {
    /// The fewest rows in a leaf, counting only those in the subsample.
    pub min_leaf: usize,
    /// The share of the rows in the subsample that chooses the splits.
    pub share: f64,
    /// Whether a node searches harder, and splits a feature of many values only on a gain that chance
    /// would seldom give. Such a feature otherwise crowds out those with two.
    pub penalise_chance: bool,
}

impl Tree {
    /// `table` must have rows.
    pub fn grow(table: &Table, growth: Growth, stream: &mut Stream, work: &Work) -> Result<Self> {
        let all = 0..table.outcomes.len() as u32;
        let (mut subsample, mut others): (Vec<u32>, Vec<u32>) =
            all.partition(|_| stream.uniform() < growth.share);
        let mut splitter = Splitter::new(table, growth);
        let mut tree = Self::default();
        tree.add_nodes(1);
        let mut open = vec![(0, &mut subsample[..], &mut others[..])];
        while let Some((node, subsample, others)) = open.pop() {
            work.check()?;
            let Some((feature, threshold)) = splitter.best(subsample, stream) else {
                tree.next[node] = tree.rows.len() as u32;
                tree.threshold[node] = (subsample.len() + others.len()) as f32;
                tree.rows.extend(subsample.iter().chain(&*others));
                continue;
            };
            let left = tree.add_nodes(2);
            (tree.feature[node], tree.threshold[node], tree.next[node]) =
                (feature as i32, threshold, left as u32);
            let [subsample, others] = [subsample, others]
                .map(|rows| divide(rows, |row| table.row(row)[feature] <= threshold));
            open.extend([
                (left + 1, subsample.1, others.1),
                (left, subsample.0, others.0),
            ]);
        }
        Ok(tree)
    }

    fn add_nodes(&mut self, n: usize) -> usize {
        let first = self.feature.len();
        self.feature.resize(first + n, LEAF);
        self.threshold.resize(first + n, 0.0);
        self.next.resize(first + n, 0);
        first
    }

    /// Fails unless every path ends in a leaf with rows, among `n_rows` of `width` features.
    pub fn index(&self, n_rows: usize, width: usize) -> Result<Index<'_>> {
        let n = self.feature.len();
        let sound = |node: usize| {
            let (next, size) = (self.next[node] as usize, self.threshold[node]);
            match self.feature[node] {
                LEAF => {
                    (1.0..2e9).contains(&size)
                        && size as usize <= self.rows.len().saturating_sub(next)
                }
                feature => (feature as usize) < width && next > node && next + 1 < n,
            }
        };
        ensure(
            n > 0
                && [self.threshold.len(), self.next.len()] == [n; 2]
                && (0..n).all(sound)
                && self.rows.iter().all(|&row| (row as usize) < n_rows),
            "a tree does not match the source",
        )?;
        let nodes = (0..n).map(|node| (self.feature[node], self.threshold[node], self.next[node]));
        Ok(Index {
            nodes: nodes.collect(),
            rows: &self.rows,
        })
    }
}

/// A sound tree, with each node's fields side by side in memory.
#[derive(Debug)]
pub struct Index<'a> {
    nodes: Vec<(i32, f32, u32)>,
    rows: &'a [u32],
}

impl Index<'_> {
    pub fn leaves(&self) -> impl Iterator<Item = &[u32]> {
        let leaves = self.nodes.iter().filter(|node| node.0 == LEAF);
        leaves.map(|&(_, size, first)| &self.rows[first as usize..][..size as usize])
    }

    /// The rows in the leaf that `features` fall in.
    #[inline]
    pub fn leaf(&self, features: &[f32]) -> &[u32] {
        let (mut feature, mut threshold, mut next) = self.nodes[0];
        while let Some(&value) = features.get(feature as usize) {
            (feature, threshold, next) = self.nodes[next as usize + usize::from(value > threshold)];
        }
        &self.rows[next as usize..][..threshold as usize]
    }
}

fn has_many_values(table: &Table, feature: usize) -> bool {
    let values = table.features.iter().skip(feature).step_by(table.width);
    values
        .map(|value| value.to_bits())
        .collect::<std::collections::HashSet<_>>()
        .len()
        > FEW_VALUES
}

/// The rows that go left, and the others.
fn divide(rows: &mut [u32], goes_left: impl Fn(u32) -> bool) -> (&mut [u32], &mut [u32]) {
    let mut left = 0;
    for i in 0..rows.len() {
        let goes = goes_left(rows[i]);
        rows.swap(left, i);
        left += usize::from(goes);
    }
    rows.split_at_mut(left)
}

/// Cuts `sorted` rows into classes, and those into quantiles of size. Equal sizes stay together.
///
/// The quantiles are the node's own. Fixed ones would be too fine to show anything in a small node,
/// and too coarse in one whose sizes are all in a tail.
fn quantiles(sorted: &[(Outcome, u32)]) -> impl Iterator<Item = &[(Outcome, u32)]> {
    sorted
        .chunk_by(|a, b| a.0.class == b.0.class)
        .flat_map(|class| quantile_runs(class, (class.len() / QUANTILE_ROWS).clamp(2, QUANTILES)))
}

struct Splitter<'a> {
    table: &'a Table,
    min_leaf: usize,
    /// For each feature, whether its gains are discounted by what chance could give.
    penalised: Vec<bool>,
    /// `n ln n` for each count.
    information: Vec<f32>,
    scored: Vec<(Outcome, u32)>,
    /// These have an entry for each try of each feature.
    thresholds: Vec<f32>,
    in_class: Vec<u32>,
    in_all: Vec<u32>,
    gains: Vec<f32>,
}

impl<'a> Splitter<'a> {
    fn new(table: &'a Table, growth: Growth) -> Self {
        let counts = 0..=table.outcomes.len().min(SCORED_ROWS);
        let size = TRIES
            * table.width
            * if growth.penalise_chance {
                THOROUGH_FACTOR
            } else {
                1
            };
        Self {
            table,
            min_leaf: growth.min_leaf.max(1),
            penalised: (0..table.width)
                .map(|feature| growth.penalise_chance && has_many_values(table, feature))
                .collect(),
            information: counts
                .map(|n| n as f32 * libm::logf(n.max(1) as f32))
                .collect(),
            scored: Vec::new(),
            thresholds: vec![0.0; size],
            in_class: vec![0; size],
            in_all: vec![0; size],
            gains: vec![0.0; size],
        }
    }

    /// The feature and threshold to split `rows` by, or `None` for a leaf.
    fn best(&mut self, rows: &[u32], stream: &mut Stream) -> Option<(usize, f32)> {
        let (table, width) = (self.table, self.table.width);
        if rows.len() < 2 * self.min_leaf || width == 0 {
            return None;
        }
        let n = rows.len().min(SCORED_ROWS);
        let spaced = (0..n).map(|i| rows[i * rows.len() / n]);
        self.scored.clear();
        self.scored
            .extend(spaced.map(|row| (table.outcomes[row as usize], row)));
        self.scored.sort_unstable();
        for thresholds in self.thresholds.chunks_mut(width) {
            // Between two rows' values, so that thresholds fall where the rows are.
            let [a, b] = [(); 2].map(|()| table.row(rows[stream.below(rows.len())]));
            let between = stream.uniform() as f32;
            for (threshold, (a, b)) in thresholds.iter_mut().zip(a.iter().zip(b)) {
                *threshold = a.min(*b) + between * (a - b).abs();
            }
        }

        let information = |count: u32| self.information[count as usize];
        self.in_all.fill(0);
        self.gains.fill(0.0);
        let mut unsplit = -information(n as u32);
        let mut groups: f32 = 0.0;
        for class in quantiles(&self.scored) {
            groups += 1.0;
            self.in_class.fill(0);
            for &(_, row) in class {
                let tries = self
                    .in_class
                    .chunks_mut(width)
                    .zip(self.thresholds.chunks(width));
                for (counts, thresholds) in tries {
                    for ((count, threshold), value) in
                        counts.iter_mut().zip(thresholds).zip(table.row(row))
                    {
                        *count += u32::from(value <= threshold);
                    }
                }
            }
            let size = class.len() as u32;
            unsplit += information(size);
            for (all, left) in self.in_all.iter_mut().zip(&self.in_class) {
                *all += left;
            }
            if size > 1 {
                for (gain, &left) in self.gains.iter_mut().zip(&self.in_class) {
                    *gain += information(left) + information(size - left);
                }
            }
        }

        // Twice a gain is a chi-squared statistic, so by chance a gain has this mean and variance.
        let chance = (groups - 1.0) / 2.0;
        let penalty = chance + CHANCE_SDS * chance.sqrt();
        // Equal splits are common in small nodes, so the search starts at a random one.
        let first = stream.below(self.gains.len());
        let tried = (first..self.gains.len()).chain(0..first).map(|i| {
            let (left, right) = (self.in_all[i], n as u32 - self.in_all[i]);
            let penalty = if self.penalised[i % width] {
                penalty
            } else {
                0.0
            };
            let gain = self.gains[i] - information(left) - information(right) - penalty;
            Split {
                cut: i,
                sizes: [left as usize, right as usize],
                gain: gain.into(),
            }
        });
        let min_leaf = self.min_leaf.min(SCORED_ROWS / 2);
        let best = splits::best(tried, min_leaf, (unsplit + LEAST_GAIN).into())?.cut;
        Some((best % width, self.thresholds[best]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leaves_hold_each_row_once_and_follow_the_class() {
        let outcomes = (0..600)
            .map(|row| Outcome {
                class: row % 3,
                size: 1,
            })
            .collect();
        let features = (0..600)
            .flat_map(|row| [(row / 3 % 7) as f32, (row % 3) as f32])
            .collect();
        let table = Table {
            width: 2,
            features,
            outcomes,
        };
        let growth = Growth {
            min_leaf: 5,
            share: 0.5,
            penalise_chance: false,
        };
        let tree = Tree::grow(&table, growth, &mut Stream::new(1, 1), &Work::default()).unwrap();
        let index = tree.index(600, 2).unwrap();
        assert!(tree.index(599, 2).is_err());
        let mut rows = tree.rows.clone();
        rows.sort_unstable();
        assert_eq!(rows, (0..600).collect::<Vec<_>>());
        for row in 0..600 {
            let leaf = index.leaf(table.row(row));
            assert!(leaf.contains(&row) && leaf.len() >= 5);
            assert!(leaf.iter().all(|other| other % 3 == row % 3));
        }
    }
}
