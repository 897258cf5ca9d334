//! What the basis functions take, worked out once for every duration and time.

use libm::logf;

use super::DurationInputs;
use crate::engine::net::basis::{Candidates, Terms};
use crate::engine::net::lanes::LANES;
use crate::engine::net::layout::Layout;

/// Each vector has an entry for every number of steps up to some length.
#[derive(Debug)]
pub struct StepCache {
    pub(super) terms: Terms,
    short_cycle: bool,
    pub(super) logs: Vec<f32>,
    /// From the length down to 1, and then a block more.
    falling_logs: Vec<f32>,
    round_durations: Vec<u8>,
    pub(super) times: Vec<f32>,
    round_times: Vec<u8>,
}

impl StepCache {
    pub fn new(layout: &Layout, length: u32) -> Self {
        let steps = 0..length + LANES as u32;
        let knots = (layout.time_knots - 1) as f32;
        let bits = |round: fn(&Layout, u32, u32) -> u8| {
            steps.clone().map(|t| round(layout, t, t)).collect()
        };
        Self {
            terms: Terms::new(layout),
            short_cycle: layout.repeats() && layout.cycle < LANES as u32,
            logs: steps.clone().map(|d| logf(d.max(1) as f32)).collect(),
            falling_logs: steps
                .clone()
                .map(|d| logf(length.saturating_sub(d).max(1) as f32))
                .collect(),
            round_durations: bits(Layout::round_durations),
            times: steps
                .clone()
                .map(|t| layout.time_of_day(t) * knots)
                .collect(),
            round_times: bits(Layout::round_times),
        }
    }

    /// The durations from `first` on, for one episode.
    #[inline(always)]
    pub(super) fn candidates(
        &self,
        duration_inputs: &DurationInputs,
        first: u32,
    ) -> Candidates<'_> {
        let (duration, end) = (first as usize, (duration_inputs.now + first) as usize);
        let rest = self.logs.len() - LANES - (duration_inputs.left - first) as usize;
        Candidates {
            log_durations: &self.logs[duration..],
            round_durations: &self.round_durations[duration..],
            times: &self.times[end..],
            totals: (duration_inputs.totals).map(|total| &self.times[total as usize + duration..]),
            round_times: &self.round_times[end..],
            log_rests: &self.falling_logs[rest..],
            spread: self.short_cycle,
        }
    }
}
