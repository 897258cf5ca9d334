//! Durations from a Gaussian kernel density estimate of the candidates.

use std::ops::Range;
use std::sync::OnceLock;

use super::pools::{Pool, Pools};
use crate::random::Stream;

/// Remembers the bandwidth of each set of candidates that has been met.
#[derive(Debug)]
pub struct Kde {
    /// Both ends of a window only move forward with time, so their sum tells a pool's windows
    /// apart. A window is not empty, so the sums of different pools do not meet either.
    bandwidths: Vec<OnceLock<f64>>,
    longest: u32,
}

impl Kde {
    /// Durations will lie in `1..=longest`.
    pub fn new(pools: &Pools, longest: u32) -> Self {
        Self {
            bandwidths: vec![OnceLock::new(); 2 * pools.len()],
            longest,
        }
    }

    /// Draws from the density of the durations `among` a pool, cut off at 1 and the longest, and
    /// rounds. `None` if they are all the same.
    pub fn draw(
        &self,
        pools: &Pools,
        pool: &Pool,
        among: Range<usize>,
        stream: &mut Stream,
    ) -> Option<u32> {
        let capped = |duration: u32| f64::from(duration.min(self.longest));
        let bandwidth = *self.bandwidths[among.start + among.end].get_or_init(|| {
            let durations = among
                .clone()
                .map(|at| pools.donor(pool, at).episode.duration);
            silverman(durations.map(capped).collect())
        });
        if bandwidth == 0.0 {
            return None;
        }
        // Every centre is in range and the bandwidth is under 0.6 of the range, so more than two
        // draws in five are kept.
        loop {
            let centre = capped(pools.draw(pool, among.clone(), stream).duration);
            let duration = centre + bandwidth * stream.normal();
            if (1.0..=f64::from(self.longest)).contains(&duration) {
                return Some(duration.round() as u32);
            }
        }
    }
}

/// Silverman's rule of thumb, `0.9 min(sd, IQR / 1.34) n^(-1/5)`, with the SD alone where the IQR
/// is 0. It is 0 where all values are the same.
fn silverman(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    if values.first() == values.last() {
        return 0.0;
    }
    let n = values.len() as f64;
    let mean = values.iter().sum::<f64>() / n;
    let squares: f64 = values.iter().map(|x| (x - mean) * (x - mean)).sum();
    let sd = (squares / (n - 1.0)).sqrt();
    let quantile = |p: f64| {
        let rank = p * (n - 1.0);
        let below = rank as usize;
        values[below] + rank.fract() * (values[below + 1] - values[below])
    };
    let iqr = quantile(0.75) - quantile(0.25);
    let spread = if iqr > 0.0 { sd.min(iqr / 1.34) } else { sd };
    0.9 * spread * libm::pow(n, -0.2)
}

#[cfg(test)]
mod tests {
    use super::silverman;

    #[test]
    fn the_bandwidth_follows_the_rule() {
        // IQR 5.25 - 1.75 = 3.5, under 1.34 SD.
        let by_iqr = 0.9 * 3.5 / 1.34 * 4f64.powf(-0.2);
        assert!((silverman(vec![9.0, 1.0, 4.0, 2.0]) - by_iqr).abs() < 1e-12);
        // IQR 0, variance 5.
        let by_sd = 0.9 * 5f64.sqrt() * 5f64.powf(-0.2);
        assert!((silverman(vec![3.0, 3.0, 3.0, 3.0, 8.0]) - by_sd).abs() < 1e-12);
        assert_eq!(silverman(vec![480.0, 480.0]), 0.0);
    }
}
