//! Arithmetic on blocks of 16 numbers, which the compiler turns into vector instructions.
//!
//! The block has the same width on every processor, and only operations that IEEE 754 defines exactly
//! are used. So every sum has one order, and every result is the same everywhere.

use std::ops::{Deref, DerefMut, Range};

use pulp::Arch;

pub const LANES: usize = 16;

pub type Block = [f32; LANES];

/// A score whose exponential is 0.
pub const IMPOSSIBLE: f32 = -1e30;

/// Adding 1.5 * 2^23 rounds to a whole number, which is then in the lowest bits.
pub const ROUNDER: f32 = 12_582_912.0;

/// Runs `job` with the instructions of `level`. It, and all that it calls to do arithmetic, must be
/// `#[inline(always)]`. A closure that went straight to pulp would be wrapped in a call that is not.
#[inline(always)]
pub fn vectorised<T>(level: Arch, job: impl FnOnce() -> T) -> T {
    level.dispatch(job)
}

#[inline(always)]
pub fn each(lane: impl Fn(usize) -> f32) -> Block {
    let mut block = [0.0; LANES];
    for (i, value) in block.iter_mut().enumerate() {
        *value = lane(i);
    }
    block
}

/// The block that begins at `at`.
#[inline(always)]
pub fn load(values: &[f32], at: usize) -> Block {
    let block = values[at..at + LANES].try_into();
    block.expect("the slice has a block's length")
}

#[inline(always)]
pub fn sum(block: Block) -> f32 {
    let quarter = |i: usize| (block[i] + block[i + 8]) + (block[i + 4] + block[i + 12]);
    (quarter(0) + quarter(2)) + (quarter(1) + quarter(3))
}

/// The sum of any number of values.
#[inline(always)]
pub fn total(values: &[f32]) -> f32 {
    let (mut totals, blocks) = ([0.0; LANES], values.chunks_exact(LANES));
    let rest: f32 = blocks.remainder().iter().sum();
    for block in blocks {
        totals = each(|i| totals[i] + block[i]);
    }
    sum(totals) + rest
}

/// Unlike `f32::max`, this is one instruction.
#[inline(always)]
pub fn larger(a: f32, b: f32) -> f32 {
    if a > b {
        a
    } else {
        b
    }
}

#[inline(always)]
pub fn smaller(a: f32, b: f32) -> f32 {
    if a < b {
        a
    } else {
        b
    }
}

/// e^x for x up to 40, to within a few parts in 10 million. It is 0 below -40, which keeps subnormal
/// numbers, and their slow arithmetic, out of the fit.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    // ln 2 in two parts, the first of which has few enough bits to be multiplied exactly.
    const LN_2: [f32; 2] = [0.693_359_4, -2.121_944_4e-4];
    let x = larger(x, -41.0);
    let shifted = x.mul_add(std::f32::consts::LOG2_E, ROUNDER);
    let power = shifted - ROUNDER;
    let rest = (-power).mul_add(LN_2[1], (-power).mul_add(LN_2[0], x));
    let mut series = 1.0f32 / 720.0;
    for term in [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
        series = series.mul_add(rest, term);
    }
    let scale = (shifted.to_bits() << 23).wrapping_add(1f32.to_bits());
    series
        * if x > -40.0 {
            f32::from_bits(scale)
        } else {
            0.0
        }
}

/// 1 / (1 + e^-x).
#[inline(always)]
pub fn logistic(x: f32) -> f32 {
    1.0 / (1.0 + exp(smaller(-x, 30.0)))
}

/// The highest of whole blocks of `scores`.
#[inline(always)]
fn highest(scores: &[f32]) -> f32 {
    let mut tops = [IMPOSSIBLE; LANES];
    for block in scores.chunks_exact(LANES) {
        tops = each(|i| larger(block[i], tops[i]));
    }
    let tops = std::hint::black_box(tops);
    let quarter = |i: usize| {
        larger(
            larger(tops[i], tops[i + 8]),
            larger(tops[i + 4], tops[i + 12]),
        )
    };
    larger(
        larger(quarter(0), quarter(2)),
        larger(quarter(1), quarter(3)),
    )
}

/// Replaces whole blocks of `scores` by their exponentials, up to a common factor. Returns their
/// total, and the log of the total without that factor.
#[inline(always)]
pub fn exponentiate(scores: &mut [f32]) -> (f32, f32) {
    let top = highest(scores);
    let mut totals = [0.0; LANES];
    for block in scores.chunks_exact_mut(LANES) {
        let values = each(|i| exp(block[i] - top));
        block.copy_from_slice(&values);
        totals = each(|i| totals[i] + values[i]);
    }
    // If it saw the sum that follows, the compiler would add only two lanes at a time above.
    let total = sum(std::hint::black_box(totals));
    (total, top + libm::logf(total))
}

/// The index at which the running sum of `chances` passes `target`. Its chance is not 0.
#[inline(always)]
pub fn locate(chances: &[f32], target: f64) -> usize {
    let mut sum = 0.0;
    let passes = |&chance: &f32| {
        sum += f64::from(chance);
        sum > target
    };
    let found = chances.iter().position(passes);
    // Rounding can leave the sum short of the target.
    let last = || chances.iter().rposition(|&chance| chance > 0.0);
    found.or_else(last).unwrap_or(0)
}

/// `to[i] += factor * from[i]`.
#[inline(always)]
pub fn add_scaled(to: &mut [f32], factor: f32, from: &[f32]) {
    for (to, from) in to.iter_mut().zip(from) {
        *to = factor.mul_add(*from, *to);
    }
}

/// Numbers that begin on a cache line, so that no vector lies across two.
#[derive(Debug, Default)]
pub struct Aligned {
    values: Vec<f32>,
    used: Range<usize>,
}

impl Aligned {
    pub fn zeros(length: usize) -> Self {
        let values = vec![0.0; length + LANES];
        let start = values.as_ptr().align_offset(4 * LANES).min(LANES);
        Self {
            values,
            used: start..start + length,
        }
    }

    /// Gives it this `length`, with any values.
    #[inline(always)]
    pub fn reset(&mut self, length: usize) -> &mut [f32] {
        if self.used.start + length > self.values.len() {
            *self = Self::zeros(length);
        }
        self.used.end = self.used.start + length;
        self
    }

    pub fn from_doubles(values: &[f64]) -> Self {
        let mut all = Self::zeros(values.len());
        (all.iter_mut().zip(values)).for_each(|(own, &value)| *own = value as f32);
        all
    }
}

impl Clone for Aligned {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.len());
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Aligned {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.values[self.used.clone()]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.values[self.used.clone()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponential_is_close_to_the_library_s() {
        for x in (-3999..4000).map(|i| i as f32 / 100.0) {
            let error = f64::from(exp(x)) / libm::exp(x.into()) - 1.0;
            assert!(error.abs() < 4e-7, "{x}: {error}");
        }
        assert_eq!(exp(-41.0), 0.0);
    }

    #[test]
    fn an_impossible_score_is_never_drawn() {
        let mut scores = [IMPOSSIBLE; LANES];
        (scores[2], scores[5]) = (1.0, 1.0);
        let (total, log_total) = exponentiate(&mut scores);
        assert_eq!(total, 2.0);
        assert!((log_total - 1.0 - std::f32::consts::LN_2).abs() < 1e-6);
        let drawn = [0.0, 0.9, 1.0, 2.5].map(|target| locate(&scores, target));
        assert_eq!(drawn, [2, 2, 5, 5]);
    }
}
