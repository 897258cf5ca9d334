//! Long durations in bands, so that the work of a choice does not follow the length.

use std::ops::Range;

use super::{DurationInputs, StepCache};
use crate::engine::net::basis::Candidates;
use crate::engine::net::history::TOTALS;
use crate::engine::net::lanes::LANES;

/// A band is this part of its first duration wide: a quarter of an hour at 8 hours.
const BAND_PARTS: u32 = 32;
/// Bands narrow again towards the end of the sequence, where the steps that are left count. None is wider than
/// this part of those.
const LEFT_PARTS: u32 = 4;

/// Bands of durations as candidates. Each has its middle's place, and is round if one of its members is.
#[derive(Debug, Clone, Default)]
pub struct Bands {
    pub members: Vec<Range<u32>>,
    rests: Vec<f32>,
    pub logs: Vec<f32>,
    round_durations: Vec<u32>,
    times: Vec<f32>,
    totals: [Vec<f32>; TOTALS],
    round_times: Vec<u32>,
}

impl Bands {
    pub fn lay_out(
        &mut self,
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
        if self.members.is_empty() {
            return self.logs.clear();
        }
        let padded = self.members.len().next_multiple_of(LANES);
        let bands = || (0..padded).map(|i| &self.members[i.min(self.members.len() - 1)]);
        let middles = || bands().map(|band| (band.start + band.end - 1) / 2);
        refill(&mut self.logs, middles().map(|d| cache.logs[d as usize]));
        let rests = middles().map(|d| cache.terms.rest_knot(cache.logs[(left - d) as usize]));
        refill(&mut self.rests, rests);
        let after = |time: u32| middles().map(move |d| cache.times[(time + d) as usize]);
        refill(&mut self.times, after(now));
        for (own, total) in self.totals.iter_mut().zip(duration_inputs.totals) {
            refill(own, after(total));
        }
        let any = |bits: &[u32], band: &Range<u32>| {
            let members = &bits[band.start as usize..band.end as usize];
            match members.len() < cache.longest_period {
                true => members.iter().fold(0, |all, own| all | own),
                false => u32::MAX,
            }
        };
        let durations = bands().map(|band| any(&cache.round_durations, band));
        refill(&mut self.round_durations, durations);
        let ends = bands().map(|band| any(&cache.round_times[now as usize..], band));
        refill(&mut self.round_times, ends);
    }

    pub fn candidates(&self) -> Candidates<'_> {
        Candidates {
            log_durations: &self.logs,
            round_durations: &self.round_durations,
            times: &self.times,
            totals: self.totals.each_ref().map(Vec::as_slice),
            round_times: &self.round_times,
            rests: &self.rests,
            within_day: 0,
        }
    }
}

#[inline(always)]
fn refill<T>(vector: &mut Vec<T>, values: impl Iterator<Item = T>) {
    vector.clear();
    vector.extend(values);
}
