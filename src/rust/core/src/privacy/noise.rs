//! Secret random numbers, from ChaCha20 with a key from the system. Nothing outside can seed or read the key.
//!
//! Noise that is made by floating-point functions has gaps, which can show the sum that it was added to (Mironov,
//! 2012; Jin and others, 2022). So normal numbers come from Karney's exact algorithm (2016), which only compares
//! integers, and they are rounded down to whole numbers.

use chacha20::ChaCha20Rng;
use rand::{Rng, SeedableRng};

use crate::{Error, Result};

/// One half, as a uniform number of 64 bits.
const HALF: u64 = 1 << 63;

pub struct Noise(ChaCha20Rng);

impl Noise {
    pub fn new() -> Result<Self> {
        let mut key = [0; 32];
        getrandom::fill(&mut key).map_err(|error| {
            Error::Internal(format!("the system gave no random numbers: {error}"))
        })?;
        Ok(Self(ChaCha20Rng::from_seed(key)))
    }

    /// True with a probability of at most `rate`, and short of it by under 2^-63.
    pub fn chance(&mut self, rate: f64) -> bool {
        self.0.next_u64() < (rate * 2f64.powi(64)) as u64
    }

    /// The whole part of 2^`bits` times a standard normal number. `bits` is from 1 to 52.
    pub fn normal(&mut self, bits: u32) -> i64 {
        loop {
            // The whole part k has odds of exp(-k²/2), and the fraction x of exp(-x(2k + x)/2).
            let mut whole = 0u64;
            while self.falls_evenly(HALF, |_| true) {
                whole += 1;
            }
            if !(0..whole * whole.saturating_sub(1)).all(|_| self.falls_evenly(HALF, |_| true)) {
                continue;
            }
            let fraction = self.0.next_u64();
            // This is true with probability (2k + x) / (2k + 2).
            let passes = |noise: &mut Self| {
                let scaled = u128::from(noise.0.next_u64()) * u128::from(2 * whole + 2);
                scaled < u128::from(2 * whole) << 64 | u128::from(fraction)
            };
            if (0..=whole).all(|_| self.falls_evenly(fraction, passes)) {
                let size = (whole << bits | fraction >> (64 - bits)) as i64;
                return if self.0.next_u32() & 1 == 0 {
                    size
                } else {
                    -size - 1
                };
            }
        }
    }

    /// Whether an even number of uniform numbers fall from `start` in a row, each of which `passes` too. After
    /// von Neumann, that has probability exp(-start × the probability of passing).
    fn falls_evenly(&mut self, start: u64, passes: impl Fn(&mut Self) -> bool) -> bool {
        let (mut last, mut even) = (start, true);
        loop {
            let next = self.0.next_u64();
            if next >= last || !passes(self) {
                return even;
            }
            (last, even) = (next, !even);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_whole_number_has_its_normal_probability() {
        let (mut noise, n) = (Noise(ChaCha20Rng::seed_from_u64(1)), 2_000_000);
        let mut counts = [0.0; 32];
        for _ in 0..n {
            counts[(noise.normal(2) + 16).clamp(0, 31) as usize] += 1.0;
        }
        let below = |cell: usize| match cell {
            0 => 0.0,
            32 => 1.0,
            _ => 0.5 * libm::erfc((16.0 - cell as f64) / 4.0 / 2f64.sqrt()),
        };
        let misfit = |(cell, count): (usize, &f64)| {
            let expected = f64::from(n) * (below(cell + 1) - below(cell));
            (count - expected).powi(2) / expected
        };
        // The 99.9% point of chi-squared with 31 degrees of freedom.
        assert!(counts.iter().enumerate().map(misfit).sum::<f64>() < 61.1);
    }

    #[test]
    fn the_lowest_bits_of_large_noise_are_even() {
        let mut noise = Noise(ChaCha20Rng::seed_from_u64(2));
        let mut counts = [0; 8];
        (0..80_000).for_each(|_| counts[(noise.normal(45) & 7) as usize] += 1);
        assert!(counts.iter().all(|count| (9600..10400).contains(count)));
    }

    #[test]
    fn people_are_sampled_at_the_rate() {
        let mut noise = Noise(ChaCha20Rng::seed_from_u64(3));
        let mut count = |rate: f64| (0..100_000).filter(|_| noise.chance(rate)).count();
        assert_eq!([count(0.0), count(1.0)], [0, 100_000]);
        assert!((9700..10300).contains(&count(0.1)));
    }

    #[test]
    fn no_two_generators_are_alike() {
        let first = || Noise::new().unwrap().0.next_u64();
        assert_ne!(first(), first());
    }
}
