//! Long durations in bands, so that the work of a choice does not follow the length.

use std::ops::Range;

use super::{DurationInputs, StepCache};
use crate::engine::net::basis::Candidates;
use crate::engine::net::history::TOTALS;
use crate::engine::net::lanes::LANES;
use crate::engine::net::layout::Layout;

/// A band is this part of its first duration wide: a quarter of an hour at 8 hours.
const BAND_PARTS: u32 = 32;
/// Bands narrow again towards the end of the sequence, where the steps that are left count. None is wider than
/// this part of those.
const LEFT_PARTS: u32 = 4;

/// Bands of durations as candidates. Each has its middle's place, and is round if one of its members is.
#[derive(Debug, Clone, Default)]
pub struct Bands {
    pub members: Vec<Range<u32>>,
    log_rests: Vec<f32>,
    pub logs: Vec<f32>,
    round_durations: Vec<u8>,
    times: Vec<f32>,
    totals: [Vec<f32>; TOTALS],
    round_times: Vec<u8>,
}

impl Bands {
    pub fn lay_out(
        &mut self,
        layout: &Layout,
        cache: &StepCache,
        duration_inputs: &DurationInputs,
        durations: Range<u32>,
    ) {
        let DurationInputs { now, left, .. } = *duration_inputs;
        self.members.clear();
        let mut first = durations.start;
        while first < durations.end {
            let width = (first / BAND_PARTS).min((left - first) / LEFT_PARTS).max(2);
            let next = durations.end.min(first + width);
            self.members.push(first..next);
            first = next;
        }
        let padded = self.members.len().next_multiple_of(LANES);
        let bands = || (0..padded).map(|i| &self.members[i.min(self.members.len() - 1)]);
        let middles = || bands().map(|band| (band.start + band.end - 1) / 2);
        self.logs = middles().map(|d| cache.logs[d as usize]).collect();
        self.log_rests = middles().map(|d| cache.logs[(left - d) as usize]).collect();
        self.times = middles().map(|d| cache.times[(now + d) as usize]).collect();
        let after = |total: u32| middles().map(move |d| cache.times[(total + d) as usize]);
        self.totals = duration_inputs.totals.map(|total| after(total).collect());
        let round = |band: &Range<u32>| layout.round_durations(band.start, band.end - 1);
        self.round_durations = bands().map(round).collect();
        let round = |band: &Range<u32>| layout.round_times(now + band.start, now + band.end - 1);
        self.round_times = bands().map(round).collect();
    }

    pub fn candidates(&self) -> Candidates<'_> {
        Candidates {
            log_durations: &self.logs,
            round_durations: &self.round_durations,
            times: &self.times,
            totals: self.totals.each_ref().map(Vec::as_slice),
            round_times: &self.round_times,
            log_rests: &self.log_rests,
            spread: true,
        }
    }
}
