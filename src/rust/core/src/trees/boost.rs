//! Gradient-boosted trees that tell two classes apart (Friedman, 2001), grown leaf by leaf on histograms
//! of the features (Ke and others, 2017).

use rayon::prelude::*;

use super::bins::bin;
use super::splits::{self, Split};
use crate::error::ensure;
use crate::random::Stream;
use crate::{Result, Work};

// The settings are usual ones for a few thousand rows. They are fixed, so that AUCs can be compared.
const TREES: usize = 120;
const LEAVES: usize = 16;
const LEARNING_RATE: f64 = 0.07;
/// The share of the features that each tree may use.
const FEATURE_SHARE: f64 = 0.4;
const MIN_LEAF: usize = 20;

/// Rows to classify.
#[derive(Debug)]
pub struct Table<'a> {
    /// For each row, its bin of each feature.
    bins: Vec<u8>,
    /// For each feature, the number of its bins.
    widths: Vec<usize>,
    classes: &'a [i32],
    weights: &'a [f64],
}

impl<'a> Table<'a> {
    /// `features` has its columns one after another. A class is 0 or 1, and the mean weight about 1.
    pub fn new(features: &[f64], classes: &'a [i32], weights: &'a [f64]) -> Result<Self> {
        let rows = classes.len();
        let sound = rows > 0 && weights.len() == rows && features.len() % rows == 0;
        ensure(sound, "the features do not match the classes")?;
        let columns: Vec<Vec<u8>> = features.par_chunks(rows).map(bin).collect();
        let width = |bins: &Vec<u8>| usize::from(*bins.iter().max().unwrap_or(&0)) + 1;
        Ok(Self {
            bins: (0..rows)
                .flat_map(|row| columns.iter().map(move |bins| bins[row]))
                .collect(),
            widths: columns.iter().map(width).collect(),
            classes,
            weights,
        })
    }

    fn row(&self, row: usize) -> &[u8] {
        &self.bins[row * self.widths.len()..][..self.widths.len()]
    }
}

/// The slope and the curvature of the log-likelihood, and the number of rows, summed over some rows.
type Sums = [f64; 3];

fn plus(a: Sums, b: Sums) -> Sums {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

fn minus(a: Sums, b: Sums) -> Sums {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// The Newton step on the log odds. The small term is for a leaf whose rows are all certain.
fn step(sums: Sums) -> f64 {
    sums[0] / (sums[1] + 1e-3)
}

struct Leaf {
    /// Those to learn from, and those that are held out.
    rows: [Vec<usize>; 2],
    total: Sums,
    /// Those of the columns one after another, or none if the leaf is not to be split.
    histograms: Vec<Sums>,
    /// By a column, and the last of its bins that goes left.
    split: Split<(usize, u8)>,
}

struct Grower<'a> {
    table: &'a Table<'a>,
    /// The features that it may use, and where the histogram of each begins.
    columns: Vec<(usize, usize)>,
    bins: usize,
    sums: Vec<Sums>,
}

impl Grower<'_> {
    /// Row by row, since most rows share a feature's bin, and each sum would wait for the one before.
    fn histograms(&self, rows: &[usize]) -> Vec<Sums> {
        let mut histograms = vec![[0.0; 3]; self.bins];
        for &row in rows {
            let (bins, sums) = (self.table.row(row), self.sums[row]);
            for &(column, first) in &self.columns {
                let cell = &mut histograms[first + usize::from(bins[column])];
                *cell = plus(*cell, sums);
            }
        }
        histograms
    }

    fn leaf(&self, rows: [Vec<usize>; 2], histograms: Vec<Sums>) -> Leaf {
        let total = rows[0]
            .iter()
            .map(|&row| self.sums[row])
            .fold([0.0; 3], plus);
        let worth = |sums: Sums| sums[0] * step(sums);
        let (whole, splittable) = (
            worth(total),
            !histograms.is_empty() && rows[0].len() >= 2 * MIN_LEAF,
        );
        let columns = if splittable { &self.columns[..] } else { &[] };
        let tried = columns.iter().flat_map(|&(column, first)| {
            let histogram = &histograms[first..][..self.table.widths[column]];
            let filled = (0..).zip(histogram).filter(|(_, sums)| sums[2] > 0.0);
            filled.scan([0.0; 3], move |left, (bin, &sums)| {
                *left = plus(*left, sums);
                let right = minus(total, *left);
                Some(Split {
                    cut: (column, bin),
                    sizes: [left[2] as i32 as usize, right[2] as i32 as usize],
                    gain: worth(*left) + worth(right) - whole,
                })
            })
        });
        let split = splits::best(tried, MIN_LEAF, 0.0).unwrap_or_default();
        Leaf {
            rows,
            total,
            histograms,
            split,
        }
    }

    /// Only the smaller side is counted. The other is what remains. Neither is needed after the `last` split.
    fn divide(&self, leaf: Leaf, last: bool) -> [Leaf; 2] {
        let (column, bin) = leaf.split.cut;
        let [learning, held] = leaf.rows.map(|rows| {
            rows.into_iter()
                .partition::<Vec<_>, _>(|&row| self.table.row(row)[column] <= bin)
        });
        let mut sides = [[learning.0, held.0], [learning.1, held.1]];
        sides.sort_by_key(|rows| rows[0].len());
        let [smaller, larger] = sides;
        if last || larger[0].len() < 2 * MIN_LEAF {
            return [smaller, larger].map(|rows| self.leaf(rows, Vec::new()));
        }
        let (counted, mut rest) = (self.histograms(&smaller[0]), leaf.histograms);
        for (rest, &counted) in rest.iter_mut().zip(&counted) {
            *rest = minus(*rest, counted);
        }
        [self.leaf(smaller, counted), self.leaf(larger, rest)]
    }

    /// Returns the leaves of one tree, and adds the gain of each split to its feature's.
    fn grow(&self, rows: [Vec<usize>; 2], gains: &mut [f64]) -> Vec<Leaf> {
        let histograms = self.histograms(&rows[0]);
        let mut leaves = vec![self.leaf(rows, histograms)];
        while leaves.len() < LEAVES {
            leaves.sort_by(|a, b| a.split.gain.total_cmp(&b.split.gain));
            // What is less than this is a rounding error.
            if leaves[leaves.len() - 1].split.gain < 1e-9 {
                break;
            }
            let best = leaves.remove(leaves.len() - 1);
            gains[best.split.cut.0] += best.split.gain;
            leaves.extend(self.divide(best, leaves.len() + 2 == LEAVES));
        }
        leaves
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Predictions {
    /// For each row, the log odds of class 1.
    pub scores: Vec<f64>,
    /// For each feature, what its splits gained.
    pub gains: Vec<f64>,
}

/// Learns from the first of `rows`, and scores those and the second.
fn boost(
    table: &Table<'_>,
    rows: &[Vec<usize>; 2],
    stream: &mut Stream,
    work: &Work,
) -> Result<Predictions> {
    let mut scores = vec![0.0; table.classes.len()];
    let mut gains = vec![0.0; table.widths.len()];
    for _ in 0..TREES {
        work.check()?;
        let sums = |((score, &class), weight): ((&f64, &i32), &f64)| {
            let chance = 1.0 / (1.0 + libm::exp(-score));
            [
                weight * (f64::from(class) - chance),
                weight * chance * (1.0 - chance),
                1.0,
            ]
        };
        let (mut columns, mut bins) = (Vec::new(), 0);
        for (column, &width) in table.widths.iter().enumerate() {
            if stream.uniform() < FEATURE_SHARE && width > 1 {
                columns.push((column, bins));
                bins += width;
            }
        }
        let grower = Grower {
            table,
            columns,
            bins,
            sums: scores
                .iter()
                .zip(table.classes)
                .zip(table.weights)
                .map(sums)
                .collect(),
        };
        for leaf in grower.grow(rows.clone(), &mut gains) {
            let change = LEARNING_RATE * step(leaf.total);
            (leaf.rows.iter().flatten()).for_each(|&row| scores[row] += change);
        }
        work.advance(1);
    }
    Ok(Predictions { scores, gains })
}

/// Scores the rows of each of the `folds` by trees that learnt from the other folds.
pub fn cross_validate(
    table: &Table<'_>,
    folds: &[i32],
    seed: u64,
    work: &Work,
) -> Result<Predictions> {
    ensure(
        folds.len() == table.classes.len(),
        "the folds do not match the classes",
    )?;
    let mut numbers = folds.to_vec();
    numbers.sort_unstable();
    numbers.dedup();
    work.expect(TREES * numbers.len());
    let hold_out = |&fold: &i32| {
        let rows: [Vec<usize>; 2] =
            <(Vec<_>, Vec<_>)>::into((0..folds.len()).partition(|&row| folds[row] != fold));
        Ok((
            boost(table, &rows, &mut Stream::new(seed, fold as u64), work)?,
            rows,
        ))
    };
    let by_fold: Vec<_> = numbers.par_iter().map(hold_out).collect::<Result<_>>()?;
    let mut all = Predictions {
        scores: vec![0.0; folds.len()],
        gains: vec![0.0; table.widths.len()],
    };
    for (predictions, [_, held]) in by_fold {
        held.iter()
            .for_each(|&row| all.scores[row] = predictions.scores[row]);
        (all.gains.iter_mut().zip(predictions.gains)).for_each(|(sum, gain)| *sum += gain);
    }
    Ok(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The share of held-out rows that are classified rightly, and the gains.
    fn accuracy(class: impl Fn([f64; 4]) -> bool) -> (f64, Vec<f64>) {
        let (n, mut stream) = (2000, Stream::new(1, 1));
        let rows: Vec<[f64; 4]> = (0..n).map(|_| [(); 4].map(|()| stream.normal())).collect();
        let features: Vec<f64> = (0..3 * n).map(|cell| rows[cell % n][cell / n]).collect();
        let classes: Vec<i32> = rows.into_iter().map(|row| class(row).into()).collect();
        let (weights, folds) = (
            vec![1.0; n],
            (0..n as i32).map(|row| row % 4).collect::<Vec<_>>(),
        );
        let table = Table::new(&features, &classes, &weights).unwrap();
        let predictions = cross_validate(&table, &folds, 1, &Work::default()).unwrap();
        let right = (predictions.scores.iter().zip(classes))
            .filter(|(&score, class)| (score > 0.0) == (*class == 1));
        (right.count() as f64 / n as f64, predictions.gains)
    }

    #[test]
    fn it_finds_an_interaction_and_names_its_features() {
        let (right, gains) = accuracy(|row| (row[0] > 0.3) != (row[2] > -0.2));
        assert!(right > 0.95, "{right}");
        assert!(gains[0].min(gains[2]) > 3.0 * gains[1], "{gains:?}");
    }

    #[test]
    fn it_cannot_guess_by_a_feature_that_it_lacks() {
        assert!((accuracy(|row| row[3] > 0.0).0 - 0.5).abs() < 0.04);
    }
}
