//! Gradient-boosted trees that tell two classes apart (Friedman, 2001), grown leaf by leaf on histograms
//! of the features (Ke and others, 2017).

use rayon::prelude::*;

use super::bins::{bin, BINS};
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
    /// For each feature, each row's bin.
    columns: Vec<Vec<u8>>,
    classes: &'a [i32],
    weights: &'a [f64],
}

impl<'a> Table<'a> {
    /// `features` has its columns one after another. A class is 0 or 1, and the mean weight about 1.
    pub fn new(features: &[f64], classes: &'a [i32], weights: &'a [f64]) -> Result<Self> {
        let rows = classes.len();
        let sound = rows > 0 && weights.len() == rows && features.len() % rows == 0;
        ensure(sound, "the features do not match the classes")?;
        Ok(Self {
            columns: features.par_chunks(rows).map(bin).collect(),
            classes,
            weights,
        })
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
    histograms: Vec<[Sums; BINS]>,
    /// By a column, and the last of its bins that goes left.
    split: Split<(usize, u8)>,
}

struct Grower<'a> {
    table: &'a Table<'a>,
    columns: Vec<usize>,
    sums: Vec<Sums>,
}

impl Grower<'_> {
    fn histograms(&self, rows: &[usize]) -> Vec<[Sums; BINS]> {
        let of_column = |&column: &usize| {
            let (bins, mut histogram) = (&self.table.columns[column], [[0.0; 3]; BINS]);
            for &row in rows {
                let cell = &mut histogram[usize::from(bins[row]) % BINS];
                *cell = plus(*cell, self.sums[row]);
            }
            histogram
        };
        self.columns.iter().map(of_column).collect()
    }

    fn leaf(&self, rows: [Vec<usize>; 2], histograms: Vec<[Sums; BINS]>) -> Leaf {
        let total = rows[0]
            .iter()
            .map(|&row| self.sums[row])
            .fold([0.0; 3], plus);
        let worth = |sums: Sums| sums[0] * step(sums);
        let columns = self.columns.iter().zip(&histograms);
        let tried = columns.flat_map(|(&column, histogram)| {
            let filled = (0..).zip(histogram).filter(|(_, sums)| sums[2] > 0.0);
            filled.scan([0.0; 3], move |left, (bin, &sums)| {
                *left = plus(*left, sums);
                let right = minus(total, *left);
                Some(Split {
                    cut: (column, bin),
                    sizes: [left[2] as usize, right[2] as usize],
                    gain: worth(*left) + worth(right) - worth(total),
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

    /// Only the smaller side is counted. The other is what remains.
    fn divide(&self, leaf: Leaf) -> [Leaf; 2] {
        let bins = &self.table.columns[leaf.split.cut.0];
        let [learning, held] = leaf.rows.map(|rows| {
            rows.into_iter()
                .partition::<Vec<_>, _>(|&row| bins[row] <= leaf.split.cut.1)
        });
        let mut sides = [[learning.0, held.0], [learning.1, held.1]];
        sides.sort_by_key(|rows| rows[0].len());
        let [smaller, larger] = sides;
        let (counted, mut rest) = (self.histograms(&smaller[0]), leaf.histograms);
        for (rest, &counted) in rest
            .as_flattened_mut()
            .iter_mut()
            .zip(counted.as_flattened())
        {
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
            leaves.extend(self.divide(best));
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
    let mut gains = vec![0.0; table.columns.len()];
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
        let grower = Grower {
            table,
            columns: (0..gains.len())
                .filter(|_| stream.uniform() < FEATURE_SHARE)
                .collect(),
            sums: scores
                .iter()
                .zip(table.classes)
                .zip(table.weights)
                .map(sums)
                .collect(),
        };
        for leaf in grower.grow(rows.clone(), &mut gains) {
            (leaf.rows.iter().flatten())
                .for_each(|&row| scores[row] += LEARNING_RATE * step(leaf.total));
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
        gains: vec![0.0; table.columns.len()],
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
