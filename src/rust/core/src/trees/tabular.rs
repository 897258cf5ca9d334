//! The distribution of one column of a table given others, as a tree. Drawing each
//! column from such a tree, given the earlier ones, makes synthetic rows.
//!
//! Every column is coded as classes. A leaf keeps only the shares of the classes, so a tree holds no row.

use rayon::prelude::*;
use serde::Deserialize;

use super::bins::group_classes;
use super::splits::{self, Split};
use crate::error::ensure;
use crate::random::running_sum;
use crate::{Result, Work};

/// The most classes in a column. Tables have an entry for each, so a damaged code must not size them.
const MAX_CLASSES: i32 = 1 << 20;
/// A split is judged by at most this many groups of the outcome's classes, if those are in order or not.
/// The work of a split is in proportion.
const ORDERED_GROUPS: usize = 16;
const UNORDERED_GROUPS: usize = 64;
/// A split must gain this many times what chance gives for one predictor, as the best of several is taken.
const CHANCE_MULTIPLE: f64 = 2.0;
/// The rounds that find a principal component. It only orders the levels, so it need not be exact.
const POWER_ITERATIONS: usize = 8;

#[derive(Debug, Clone, Deserialize)]
pub struct Column {
    /// Each row's class, from 0.
    pub classes: Vec<i32>,
    pub ordered: bool,
}

impl Column {
    fn validate(&self, rows: usize) -> Result<()> {
        let known = |class: &i32| (0..MAX_CLASSES).contains(class);
        ensure(
            self.classes.len() == rows && self.classes.iter().all(known),
            "a covariate is malformed",
        )
    }

    fn class(&self, row: usize) -> usize {
        self.classes[row] as usize
    }

    fn n_classes(&self, rows: &[usize]) -> usize {
        rows.iter()
            .map(|&row| self.class(row) + 1)
            .max()
            .unwrap_or(0)
    }

    /// The weight of each class among `rows`.
    fn totals(&self, rows: &[usize], weights: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.n_classes(rows)];
        rows.iter()
            .for_each(|&row| totals[self.class(row)] += weights[row]);
        totals
    }
}

/// Vectors with an entry for each node.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
pub struct Tree {
    /// The predictor that it splits by, or -1 for a leaf.
    pub predictor: Vec<i32>,
    /// Its first child, which the second follows.
    pub child: Vec<i32>,
    /// In order: the predictor's classes that go to the first child, or the outcome's classes in a leaf.
    pub classes: Vec<Vec<i32>>,
    /// In a leaf, the share of each of those classes.
    pub shares: Vec<Vec<f64>>,
}

/// The rows of a node, with their outcomes in groups.
struct Node<'a> {
    rows: &'a [usize],
    weights: &'a [f64],
    groups: Vec<usize>,
    n_groups: usize,
    ordered: bool,
}

/// The rows of a node that have one class of a predictor.
struct Level {
    class: i32,
    rows: usize,
    weight: f64,
    /// For each group of the outcome, its weight here less what the node's shares would give. Where the outcome
    /// is in order, each entry is for all groups up to its own.
    excess: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl<'a> Node<'a> {
    fn new(outcome: &Column, rows: &'a [usize], weights: &'a [f64]) -> Self {
        let most = if outcome.ordered {
            ORDERED_GROUPS
        } else {
            UNORDERED_GROUPS
        };
        let group_of = group_classes(&outcome.totals(rows, weights), most, outcome.ordered);
        Self {
            rows,
            weights,
            groups: rows
                .iter()
                .map(|&row| group_of[outcome.class(row)])
                .collect(),
            n_groups: group_of.iter().max().map_or(1, |last| last + 1),
            ordered: outcome.ordered,
        }
    }

    /// The levels that occur, and the variances of the outcome's entries.
    fn levels(&self, predictor: &Column) -> (Vec<Level>, Vec<f64>) {
        let empty = |class| Level {
            class,
            rows: 0,
            weight: 0.0,
            excess: Vec::new(),
        };
        let mut levels: Vec<Level> = (0..predictor.n_classes(self.rows) as i32)
            .map(empty)
            .collect();
        for (&row, &group) in self.rows.iter().zip(&self.groups) {
            let level = &mut levels[predictor.class(row)];
            level.excess.resize(self.n_groups, 0.0);
            level.excess[group] += self.weights[row];
            level.weight += self.weights[row];
            level.rows += 1;
        }
        levels.retain(|level| level.rows > 0);
        if self.ordered {
            (levels.iter_mut())
                .for_each(|level| level.excess = running_sum(level.excess.drain(..)).collect());
        }
        let weight: f64 = levels.iter().map(|level| level.weight).sum();
        let mut variances = Vec::new();
        for group in 0..self.n_groups {
            let share = levels.iter().map(|level| level.excess[group]).sum::<f64>() / weight;
            (levels.iter_mut()).for_each(|level| level.excess[group] -= share * level.weight);
            variances.push(share * (1.0 - share));
        }
        (levels, variances)
    }

    /// The fall in the sum of squares from the best split by `predictor`, less what chance would give, and the
    /// classes on one side of it. Splits on noise would bring synthetic rows near to real ones.
    fn split(&self, predictor: &Column, min_leaf: usize) -> Option<(f64, Vec<i32>)> {
        let (mut levels, variances) = self.levels(predictor);
        let weight: f64 = levels.iter().map(|level| level.weight).sum();
        // A predictor with many ways to split gains by chance, and would else crowd out real associations.
        let ways = if predictor.ordered {
            libm::log(levels.len() as f64 - 1.0)
        } else {
            sort_by_main_direction(&mut levels);
            std::f64::consts::FRAC_2_PI * (levels.len() as f64 - 2.0)
        };
        let largest = variances.iter().copied().fold(0.0, f64::max);
        let by_chance = CHANCE_MULTIPLE * (variances.iter().sum::<f64>() + ways * largest) * weight
            / self.rows.len() as f64;
        let (mut excess, mut rows, mut below) = (vec![0.0; self.n_groups], 0, 0.0);
        let tried = (1..).zip(&levels).map(|(cut, level)| {
            (excess.iter_mut().zip(&level.excess)).for_each(|(sum, own)| *sum += own);
            (rows, below) = (rows + level.rows, below + level.weight);
            let gain = dot(&excess, &excess) * weight / (below * (weight - below));
            Split {
                cut,
                sizes: [rows, self.rows.len() - rows],
                gain: gain - by_chance,
            }
        });
        let best = splits::best(tried, min_leaf, 1e-9)?;
        let (first, second) = levels.split_at(best.cut);
        let mut classes: Vec<i32> = if predictor.ordered {
            (0..=first.last()?.class).collect()
        } else {
            // A class that the node has not seen goes with the most rows.
            let sides = [first, second].into_iter();
            let smaller =
                sides.min_by_key(|side| side.iter().map(|level| level.rows).sum::<usize>())?;
            smaller.iter().map(|level| level.class).collect()
        };
        classes.sort_unstable();
        Some((best.gain, classes))
    }
}

/// Orders the levels along the first principal component of their outcomes, so that few of the ways to divide
/// them need be tried.
fn sort_by_main_direction(levels: &mut [Level]) {
    let size = |level: &Level| dot(&level.excess, &level.excess) / level.weight;
    let largest = levels.iter().max_by(|a, b| size(a).total_cmp(&size(b)));
    let mut direction = largest
        .map(|level| level.excess.clone())
        .unwrap_or_default();
    for _ in 0..POWER_ITERATIONS {
        let mut next = vec![0.0; direction.len()];
        let length = dot(&direction, &direction).sqrt().max(1e-100);
        for level in levels.iter() {
            let along = dot(&level.excess, &direction) / level.weight / length;
            (next.iter_mut().zip(&level.excess)).for_each(|(sum, own)| *sum += along * own);
        }
        direction = next;
    }
    let place = |level: &Level| dot(&level.excess, &direction) / level.weight;
    levels.sort_by(|a, b| place(a).total_cmp(&place(b)));
}

impl Tree {
    /// Splits for as long as each leaf can have `min_leaf` rows. The `weights` are positive.
    pub fn grow(
        outcome: &Column,
        predictors: &[Column],
        weights: &[f64],
        min_leaf: usize,
        work: &Work,
    ) -> Result<Self> {
        let n = weights.len();
        ensure(
            n > 0 && min_leaf > 0 && weights.iter().all(|&weight| weight > 0.0),
            "a covariate has no rows",
        )?;
        predictors
            .iter()
            .chain([outcome])
            .try_for_each(|column| column.validate(n))?;
        let mut tree = Self::default();
        let mut nodes: Vec<Vec<usize>> = vec![(0..n).collect()];
        while let Some(rows) = nodes.get_mut(tree.child.len()).map(std::mem::take) {
            work.check()?;
            let node = Node::new(outcome, &rows, weights);
            let tried = if node.n_groups > 1 && rows.len() >= 2 * min_leaf {
                predictors
            } else {
                &[]
            };
            let splits: Vec<_> = tried
                .par_iter()
                .map(|column| node.split(column, min_leaf))
                .collect();
            let splits = (0..)
                .zip(splits)
                .filter_map(|(number, split)| Some((number, split?)));
            tree.child.push(nodes.len() as i32);
            if let Some((number, (_, classes))) = splits.max_by(|a, b| a.1 .0.total_cmp(&b.1 .0)) {
                let column = &predictors[number as usize].classes;
                let (first, second) = rows
                    .iter()
                    .partition(|&&row| classes.binary_search(&column[row]).is_ok());
                nodes.extend([first, second]);
                tree.push(number, classes, Vec::new());
            } else {
                let totals = outcome.totals(&rows, weights);
                let total: f64 = totals.iter().sum();
                let present = (0..).zip(totals).filter(|&(_, weight)| weight > 0.0);
                let (classes, shares) = present
                    .map(|(class, weight)| (class, weight / total))
                    .unzip();
                tree.push(-1, classes, shares);
            }
        }
        Ok(tree)
    }

    fn push(&mut self, predictor: i32, classes: Vec<i32>, shares: Vec<f64>) {
        self.predictor.push(predictor);
        self.classes.push(classes);
        self.shares.push(shares);
    }

    fn validate(&self, n_predictors: usize) -> Result<()> {
        let n = self.predictor.len();
        let sound = |node: usize| match usize::try_from(self.predictor[node]) {
            Ok(predictor) => {
                predictor < n_predictors && (node + 1..n - 1).contains(&(self.child[node] as usize))
            }
            Err(_) => {
                !self.shares[node].is_empty() && self.shares[node].len() == self.classes[node].len()
            }
        };
        let whole = n > 0 && [self.child.len(), self.classes.len(), self.shares.len()] == [n; 3];
        ensure(
            whole && (0..n).all(sound),
            "a tree of the covariates is malformed",
        )
    }

    /// A class for each row of `predictors`, by its number in `uniforms`, which is from 0 to 1.
    pub fn draw(&self, predictors: &[Column], uniforms: &[f64]) -> Result<Vec<i32>> {
        self.validate(predictors.len())?;
        predictors
            .iter()
            .try_for_each(|column| column.validate(uniforms.len()))?;
        let draw = |(row, &uniform): (usize, &f64)| {
            let mut node = 0;
            while let Ok(predictor) = usize::try_from(self.predictor[node]) {
                let second = self.classes[node]
                    .binary_search(&predictors[predictor].classes[row])
                    .is_err();
                node = self.child[node] as usize + usize::from(second);
            }
            let place =
                running_sum(self.shares[node].iter().copied()).position(|sum| sum > uniform);
            self.classes[node][place.unwrap_or(self.classes[node].len() - 1)]
        };
        Ok(uniforms.iter().enumerate().map(draw).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(ordered: bool, class: impl Fn(i32) -> i32) -> Column {
        Column {
            classes: (0..600).map(class).collect(),
            ordered,
        }
    }

    #[test]
    fn a_rule_is_kept_exactly() {
        let predictors = [
            column(false, |row| row * 7 % 50),
            column(false, |row| row % 12),
            column(true, |row| row / 60),
        ];
        let outcome = column(false, |row| if row < 180 { 9 } else { row % 12 % 5 });
        let tree = Tree::grow(&outcome, &predictors, &[1.0; 600], 10, &Work::default()).unwrap();
        assert_eq!(
            tree.draw(&predictors, &[0.999; 600]).unwrap(),
            outcome.classes
        );
        assert!(!tree.predictor.contains(&0));
    }

    #[test]
    fn a_leaf_has_the_weighted_shares_of_enough_rows() {
        let (row, outcome) = (
            [column(true, |row| row)],
            column(true, |row| row % 2 + 2 * (row / 590)),
        );
        let weights: Vec<f64> = (0..600).map(|row| f64::from(1 + 2 * (row % 2))).collect();
        let tree = Tree::grow(&outcome, &row, &weights, 301, &Work::default()).unwrap();
        assert_eq!(
            tree.shares,
            [[295.0, 885.0, 5.0, 15.0].map(|weight| weight / 1200.0)]
        );
    }

    #[test]
    fn a_tree_that_loops_is_refused() {
        let tree = Tree {
            predictor: vec![0],
            child: vec![0],
            classes: vec![vec![]],
            shares: vec![vec![]],
        };
        assert!(tree.draw(&[column(true, |_| 0)], &[0.5; 600]).is_err());
    }
}
