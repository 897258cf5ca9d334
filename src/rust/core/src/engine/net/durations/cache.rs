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
    /// So many steps in a row have a round one of every grid.
    pub(super) longest_period: usize,
    pub(super) logs: Vec<f32>,
    /// The knots of the steps that are left: from the length down to 1, and then a block more.
    rests: Vec<f32>,
    pub(super) round_durations: Vec<u32>,
    pub(super) times: Vec<f32>,
    pub(super) round_times: Vec<u32>,
}

impl StepCache {
    pub fn new(layout: &Layout, length: u32) -> Self {
        let steps = 0..length + LANES as u32;
        let knots = (layout.time_knots - 1) as f32;
        let bits = |round: fn(&Layout, u32, u32) -> u8| {
            steps.clone().map(|t| round(layout, t, t).into()).collect()
        };
        let terms = Terms::new(layout);
        Self {
            terms,
            short_cycle: layout.repeats() && layout.cycle < LANES as u32,
            longest_period: layout
                .grids
                .iter()
                .map(|grid| grid.period as usize)
                .max()
                .unwrap_or(0),
            logs: steps.clone().map(|d| logf(d.max(1) as f32)).collect(),
            rests: steps
                .clone()
                .map(|d| terms.rest_knot(logf(length.saturating_sub(d).max(1) as f32)))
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
            rests: &self.rests[rest..],
            spread: self.short_cycle,
        }
    }
}
