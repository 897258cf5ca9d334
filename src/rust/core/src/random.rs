//! Random streams whose output is the same on every platform and in every release.
//!
//! The generator is xoshiro256++, whose output its crate promises to keep. Draws are derived from
//! its raw bits here, with `libm`'s portable functions, because `rand`'s distributions may change
//! their output between versions and the system's logarithm may differ between platforms.

use rand::{Rng, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// Scrambles the bits of `value`, one to one.
pub fn mix(value: u64) -> u64 {
    SplitMix64::seed_from_u64(value).next_u64()
}

/// The random numbers of one work item.
#[derive(Debug, Clone)]
pub struct Stream(Xoshiro256PlusPlus);

impl Stream {
    /// More than [`Stream::exponential`] can return, which is 53 ln 2.
    pub const EXPONENTIAL_BOUND: f64 = 40.0;

    /// The stream of item `number` in the run with this `seed`.
    pub fn new(seed: u64, number: u64) -> Self {
        let key = mix(mix(seed).wrapping_add(number));
        Self(Xoshiro256PlusPlus::seed_from_u64(key))
    }

    /// One of many streams of an item, which are unrelated. That of purpose 0 is [`Stream::new`].
    pub fn for_purpose(seed: u64, purpose: u64, number: u64) -> Self {
        Self::new(seed ^ mix(purpose) ^ mix(0), number)
    }

    /// Uniform on `0..n`, with a bias under `n / 2^64`.
    pub fn below(&mut self, n: usize) -> usize {
        ((u128::from(self.0.next_u64()) * n as u128) >> 64) as usize
    }

    /// Uniform on [0, 1).
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Exponential with mean 1.
    pub fn exponential(&mut self) -> f64 {
        -libm::log(1.0 - self.uniform())
    }

    /// Standard normal, by the Box-Muller transform.
    pub fn normal(&mut self) -> f64 {
        (2.0 * self.exponential()).sqrt() * libm::cos(std::f64::consts::TAU * self.uniform())
    }

    /// An index into `cumulative`, a non-empty running sum of weights that goes on from `base`.
    pub fn weighted(&mut self, base: f64, cumulative: &[f64]) -> usize {
        let last = cumulative.len() - 1;
        let target = base + self.uniform() * (cumulative[last] - base);
        cumulative[..last].partition_point(|&sum| sum <= target)
    }
}

/// The running sum of `weights`, for [`Stream::weighted`].
pub fn running_sum(weights: impl IntoIterator<Item = f64>) -> impl Iterator<Item = f64> {
    weights.into_iter().scan(0.0, |sum, weight| {
        *sum += weight;
        Some(*sum)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seeded_values_are_pinned() {
        let mut stream = Stream::new(1, 1);
        let drawn = [(); 3].map(|()| stream.below(1_000_000));
        assert_eq!(drawn, [429_800, 888_037, 123_798]);
    }

    #[test]
    fn first_draws_of_neighbouring_streams_have_the_right_distribution() {
        let n = 200_000;
        let share = |event: fn(&mut Stream) -> bool| {
            (0..n).filter(|&i| event(&mut Stream::new(7, i))).count() as f64 / n as f64
        };
        assert!((share(|s| s.below(3) == 2) - 1.0 / 3.0).abs() < 0.005);
        assert!((share(|s| s.exponential() > 1.0) - 0.3679).abs() < 0.005);
        assert!((share(|s| s.normal() < 1.0) - 0.8413).abs() < 0.005);
        assert!((share(|s| s.weighted(2.0, &[3.0, 3.0, 6.0]) == 2) - 0.75).abs() < 0.005);
        assert_eq!(share(|s| s.weighted(2.0, &[3.0, 3.0, 6.0]) == 1), 0.0);
    }
}
