//! Finding the times when an accelerometer was not worn. `?discretize_counts` has the rules and their sources.

use serde::Deserialize;

/// Non-wear is a long run of zero counts, which short spikes do not break. Lengths are in epochs.
#[derive(Debug, Clone, Copy, Deserialize)]
pub struct NonWear {
    /// The steps that are summed into one epoch.
    pub epoch: usize,
    /// The shortest period.
    pub window: usize,
    /// The longest spike, and the highest count in one.
    pub allowance: usize,
    pub ceiling: f64,
    /// The zeros that a spike needs on each side. Fewer will do where they reach the end of the row.
    pub flank: usize,
}

impl NonWear {
    /// Sets the non-wear in a row of `counts` to NaN. A NaN ends a period.
    pub fn mark(&self, counts: &mut [f64]) {
        let sums: Vec<f64> = counts
            .chunks(self.epoch)
            .map(|steps| steps.iter().sum())
            .collect();
        let runs: Vec<&[f64]> = sums.chunk_by(|a, b| (*a == 0.0) == (*b == 0.0)).collect();
        let last = runs.len().saturating_sub(1);
        let flanks = |i: usize| runs[i].len() >= self.flank || i == 0 || i == last;
        let is_still = |i: usize| {
            runs[i][0] == 0.0
                || (i > 0 && i < last && flanks(i - 1) && flanks(i + 1))
                    && runs[i].len() <= self.allowance
                    && runs[i].iter().all(|&count| count <= self.ceiling)
        };
        let (mut start, mut end) = (0, 0);
        for (i, run) in runs.iter().enumerate() {
            end += run.len();
            if !is_still(i) {
                start = end;
            } else if end - start >= self.window && (i == last || !is_still(i + 1)) {
                let steps = start * self.epoch..counts.len().min(end * self.epoch);
                counts[steps].fill(f64::NAN);
            }
        }
    }
}
