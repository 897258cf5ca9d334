//! The calibration of whole sequences: a draw is kept with a probability that goes by its summaries.
//!
//! A net learns an episode at a time, so small errors add up in totals such as the time at work. Rejection
//! multiplies its distribution by the exponential of a score, which R fits so that the summaries are the source's.
//! Stored scores go by the order of the summaries, so that may not change within a format.

use serde::Deserialize;

use super::layout::Layout;
use crate::error::ensure;
use crate::{Episode, Result, State};

/// The summaries of each state, and those of the whole sequence apart from its grids.
const PER_STATE: usize = 5;
const OF_WHOLE: usize = 4;
/// The summaries of each state that come last.
const LAST_PER_STATE: usize = 2;

/// For each of the `states`: its time, episodes, longest episode, first start and last end, the last two from 1.
/// Then the episodes, the states among these that occur, and the first and the last duration. Then, for each
/// grid, the shares of the starts and of the durations that are round. Then, for each of the `states`, its
/// shortest episode and its mean one.
pub fn summaries(layout: &Layout, states: &[u16], episodes: &[Episode]) -> Vec<f64> {
    let mut tallies = vec![[0; PER_STATE]; states.len()];
    let mut round = vec![[0; 2]; layout.grids.len()];
    let (mut now, mut shortest) = (0, vec![u32::MAX; states.len()]);
    for &Episode { state, duration } in episodes {
        if let Some(place) = states.iter().position(|&own| State(own) == state) {
            let [time, count, longest, first, _] = tallies[place];
            let first = if count == 0 { now + 1 } else { first };
            shortest[place] = shortest[place].min(duration);
            tallies[place] = [
                time + duration,
                count + 1,
                longest.max(duration),
                first,
                now + duration,
            ];
        }
        let starts = layout.round_times(now, now) * u8::from(now > 0);
        let durations = layout.round_durations(duration, duration);
        for (grid, counts) in round.iter_mut().enumerate() {
            counts[0] += u32::from(starts >> grid & 1);
            counts[1] += u32::from(durations >> grid & 1);
        }
        now += duration;
    }
    let steps = |episode: Option<&Episode>| episode.map_or(0, |episode| episode.duration);
    let count = episodes.len() as u32;
    let present = tallies.iter().filter(|tally| tally[1] > 0).count() as u32;
    let whole: [u32; OF_WHOLE] = [
        count,
        present,
        steps(episodes.first()),
        steps(episodes.last()),
    ];
    let share = |&round: &u32| f64::from(round) / f64::from(count.max(1));
    let counts = tallies.as_flattened().iter().chain(&whole);
    let last = |(&[time, count, ..], shortest): (&[u32; PER_STATE], u32)| {
        [shortest.min(time), time / count.max(1)].map(f64::from)
    };
    (counts.map(|&value| f64::from(value)))
        .chain(round.as_flattened().iter().map(share))
        .chain(tallies.iter().zip(shortest).flat_map(last))
        .collect()
}

#[derive(Debug, Clone, Deserialize)]
pub struct Tilt {
    pub states: Vec<u16>,
    /// The score gains each `effect` if that `summary`, from 0, is above its `cut`.
    pub summary: Vec<usize>,
    pub cut: Vec<f64>,
    pub effect: Vec<f64>,
    /// Linear functions of the context, each with its intercept first. The first is added to the score, and the
    /// others are the slopes on the time in each of the first states.
    pub by_context: Vec<Vec<f64>>,
    /// More of those, for the slopes on the episodes in each of the first states.
    #[serde(default)]
    pub by_episodes: Vec<Vec<f64>>,
}

impl Tilt {
    /// The last of this many draws is always kept, so that unusual covariates or dials cannot stall a run.
    pub const ATTEMPTS: usize = 8;

    pub fn validate(&self, layout: &Layout) -> Result<()> {
        let width =
            (PER_STATE + LAST_PER_STATE) * self.states.len() + OF_WHOLE + 2 * layout.grids.len();
        let functions = || self.by_context.iter().chain(&self.by_episodes);
        let mut numbers = functions().flatten().chain(&self.effect);
        let sound = self.cut.len() == self.summary.len()
            && self.effect.len() == self.summary.len()
            && self.summary.iter().all(|&summary| summary < width)
            && (1..=1 + self.states.len()).contains(&self.by_context.len())
            && self.by_episodes.len() <= self.states.len()
            && functions().all(|row| row.len() == 1 + layout.context)
            && numbers.all(|value| value.is_finite());
        ensure(sound, "the net's calibration is malformed")
    }

    /// The log of the probability that a sequence is kept, or more than 0 if that is certain.
    pub fn score(&self, layout: &Layout, context: &[f64], episodes: &[Episode]) -> f64 {
        let values = summaries(layout, &self.states, episodes);
        let steps = self.summary.iter().zip(&self.cut).zip(&self.effect);
        let passed = steps.filter(|((&summary, &cut), _)| values[summary] > cut);
        let linear = |row: &Vec<f64>| {
            row[0]
                + row[1..]
                    .iter()
                    .zip(context)
                    .map(|(a, b)| a * b)
                    .sum::<f64>()
        };
        let factors = std::iter::once(1.0).chain(values.iter().copied().step_by(PER_STATE));
        let counts = values.iter().copied().skip(1).step_by(PER_STATE);
        let slopes = (self.by_context.iter().zip(factors))
            .chain(self.by_episodes.iter().zip(counts))
            .map(|(row, factor)| linear(row) * factor);
        passed.map(|(_, effect)| effect).sum::<f64>() + slopes.sum::<f64>()
    }
}
