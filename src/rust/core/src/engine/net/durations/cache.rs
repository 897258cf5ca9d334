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
    within_day: usize,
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
            within_day: match layout.repeats() {
                true => layout.cycle as usize,
                false => usize::MAX,
            },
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
            within_day: self.within_day,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::net::basis::Basis;
    use crate::engine::net::tests::layout;
    use crate::random::Stream;
    use crate::simd::levels;

    #[test]
    fn a_score_does_not_depend_on_how_many_candidates_are_scored_together() {
        const COUNT: usize = 19 * LANES;
        let mut stream = Stream::new(1, 0);
        for (cycle, now) in [7, 16, 24, 47, 48, 49, 150, 400]
            .into_iter()
            .zip((0..).step_by(11))
        {
            let cache = StepCache::new(&layout(400, cycle, 400), 400);
            let weights: Vec<f32> = (0..cache.terms.width())
                .map(|_| stream.normal() as f32)
                .collect();
            let inputs = DurationInputs {
                now,
                left: 400 - now,
                references: [0; 3],
                totals: [now / 2, now],
                stretch: 0.3,
                marks: None,
            };
            for level in levels() {
                let basis = Basis {
                    level,
                    terms: cache.terms,
                    log_references: [0.0, 3.0, 5.5],
                    stretch: inputs.stretch,
                };
                let in_parts = |size: usize| {
                    let mut scores = vec![0.0; COUNT];
                    for (number, part) in scores.chunks_mut(size).enumerate() {
                        let first = (1 + number * size) as u32;
                        basis.add_scores(cache.candidates(&inputs, first), &weights, part);
                    }
                    scores
                };
                assert_eq!(in_parts(COUNT), in_parts(LANES), "a cycle of {cycle}");
            }
        }
    }
}
