//! Keeping the particles few without bias: whatever is dropped at random, the rest makes up for.

use std::ops::Range;

use crate::engine::net::lanes::total;
use crate::random::Stream;

/// For each of some parents, a value for each possible child: its probability times the guide's chance.
#[derive(Debug, Default)]
pub struct Choices {
    values: Vec<f32>,
    parents: Vec<(Range<usize>, f32)>,
    /// The sum over all parents, by their weights.
    pub total: f64,
}

impl Choices {
    pub fn clear(&mut self) {
        self.values.clear();
        self.parents.clear();
        self.total = 0.0;
    }

    #[inline(always)]
    pub fn push(&mut self, weight: f64, values: impl Iterator<Item = f32>) {
        let first = self.values.len();
        self.values.extend(values);
        let sum = total(&self.values[first..]);
        self.parents.push((first..self.values.len(), sum));
        self.total += weight * f64::from(sum);
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    pub fn of(&self, parent: usize) -> (&[f32], f32) {
        let (places, sum) = &self.parents[parent];
        (&self.values[places.clone()], *sum)
    }
}

/// Systematic resampling of at most `count` of the `values`, whose sum is `total`. Calls `keep` with the index of
/// each, and with its value over its chance of being kept. None is kept twice.
#[inline(always)]
pub fn resample(
    values: &[f32],
    total: f32,
    count: usize,
    stream: &mut Stream,
    mut keep: impl FnMut(usize, f64),
) {
    let spacing = f64::from(total) / count as f64;
    let mut ahead = stream.uniform() * spacing;
    for (i, &value) in values.iter().enumerate() {
        ahead -= f64::from(value);
        if ahead < 0.0 {
            keep(i, spacing.max(value.into()));
            ahead = ahead.rem_euclid(spacing);
        }
    }
}

/// Splitting and Russian roulette. A parent of this `weight` has one possible child for each of the `values`, of
/// the weight times the value. It gets about one child for each `unit` of their sum, or with luck one.
#[inline(always)]
pub fn branch(
    weight: f64,
    (values, total): (&[f32], f32),
    unit: f64,
    stream: &mut Stream,
    mut keep: impl FnMut(usize, f64),
) {
    let units = weight * f64::from(total) / unit;
    let (count, weight) = match units {
        _ if units >= 0.5 => (units.round() as usize, weight),
        _ if stream.uniform() < units => (1, weight / units),
        _ => return,
    };
    resample(values, total, count, stream, |i, value| {
        keep(i, weight * value)
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_child_keeps_its_expected_weight() {
        let (values, runs) = ([0.02, 0.5, 0.0, 0.13, 0.3, 0.05], 100_000);
        for (unit, most) in [(10.0, 1), (2.0, 1), (0.7, 3), (0.01, 5)] {
            let mut sums = [0.0; 6];
            for run in 0..runs {
                let mut kept = 0;
                branch(
                    2.0,
                    (&values, 1.0),
                    unit,
                    &mut Stream::new(1, run),
                    |i, weight| {
                        sums[i] += weight / runs as f64;
                        kept += 1;
                    },
                );
                assert!(kept <= most);
            }
            for (sum, value) in sums.iter().zip(values) {
                assert!(
                    (sum - 2.0 * f64::from(value)).abs() < 0.02,
                    "{unit}: {sums:?}"
                );
            }
        }
    }
}
