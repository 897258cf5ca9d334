//! What each sequence holds, and what a set holds at each time.

use crate::error::ensure;
use crate::{Result, Sequences};

/// Column-major tables with a row for each sequence and a column for each state, the missing one
/// first, and each sequence's entropy.
#[derive(Debug, Clone, PartialEq)]
pub struct Totals {
    pub episodes: Vec<i32>,
    pub time: Vec<i32>,
    pub longest: Vec<i32>,
    pub entropy: Vec<f64>,
}

pub fn totals(sequences: &Sequences<'_>) -> Totals {
    let (n, n_states) = (sequences.len(), sequences.n_states());
    let zeros = || vec![0; n * (n_states + 1)];
    let (mut episodes, mut time, mut longest) = (zeros(), zeros(), zeros());
    let mut entropies = Vec::with_capacity(n);
    let mut times = Vec::new();
    for i in 0..n {
        for episode in sequences.episodes(i) {
            let cell = i + n * episode.state.index();
            episodes[cell] += 1;
            time[cell] += episode.duration as i32;
            longest[cell] = longest[cell].max(episode.duration as i32);
        }
        times.clear();
        times.extend((1..=n_states).map(|state| time[i + n * state] as u32));
        entropies.push(entropy(&mut times));
    }
    Totals {
        episodes,
        time,
        longest,
        entropy: entropies,
    }
}

/// The entropy of the shares of `times`, over the log of their number. They are sorted first, so
/// that the same shares in another order tie exactly.
pub fn entropy(times: &mut [u32]) -> f64 {
    times.sort_unstable();
    let total = f64::from(times.iter().sum::<u32>());
    let shares = times.iter().map(|&time| f64::from(time) / total);
    let terms = shares
        .filter(|&share| share > 0.0 && share < 1.0)
        .map(|p| -p * libm::log(p));
    terms.fold(0.0, |sum, term| sum + term) / libm::log(times.len().max(2) as f64)
}

/// The steps `0, stride, 2 stride, ...`.
#[derive(Debug, Clone, Copy, serde::Deserialize)]
pub struct Grid {
    pub stride: u32,
    pub points: usize,
}

impl Grid {
    /// Calls `visit` with each episode's sequence, state code and points.
    fn cover(
        self,
        sequences: &Sequences<'_>,
        mut visit: impl FnMut(usize, usize, std::ops::Range<usize>),
    ) -> Result<()> {
        ensure(self.stride > 0, "the grid has no stride")?;
        for i in 0..sequences.len() {
            let (mut now, mut from) = (0, 0);
            for episode in sequences.episodes(i) {
                now += episode.duration;
                let to = self.points.min(now.div_ceil(self.stride) as usize);
                visit(i, episode.state.index(), from..to);
                from = to;
            }
        }
        Ok(())
    }

    /// The state code at each point, sequence after sequence, or -1 after the end.
    pub fn states(self, sequences: &Sequences<'_>) -> Result<Vec<i32>> {
        let mut codes = vec![-1; self.points * sequences.len()];
        self.cover(sequences, |i, state, points| {
            codes[i * self.points..][points].fill(state as i32)
        })?;
        Ok(codes)
    }

    /// The weight of the sequences that are in a state at each point, state after state.
    pub fn occupancy(self, sequences: &Sequences<'_>, weights: &[f64]) -> Result<Vec<f64>> {
        ensure(
            weights.len() == sequences.len(),
            "the weights do not match the sequences",
        )?;
        let mut sums = vec![0.0; self.points * (sequences.n_states() + 1)];
        self.cover(sequences, |i, state, points| {
            sums[state * self.points..][points]
                .iter_mut()
                .for_each(|sum| *sum += weights[i]);
        })?;
        Ok(sums)
    }
}
