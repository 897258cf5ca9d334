//! A quicker gradient with the same mean, for episodes that could last far longer than their state's do.
//!
//! The log-probability of a short duration is that among the short ones alone, plus that of being short. Only the
//! second part needs the scores of all durations, and it is near 0. So it is taken for a few examples at random,
//! which then stand for the rest.

use super::examples::{Example, Examples};
use crate::random::Stream;

/// The share of a state's durations that count as short, and the steps up to which all do.
const SHORT_SHARE: f64 = 0.97;
const LEAST_SHORT: u32 = 64;
/// One example in so many is scored in full.
const FULL_ONE_IN: usize = 8;

/// An example's log-probability is taken as `full` times the true one, plus the rest of 1 times that among the
/// durations up to `short`.
#[derive(Debug, Clone, Copy)]
pub struct Shortcut {
    pub short: u32,
    pub full: f32,
}

/// For each state, its longest short duration.
#[derive(Debug)]
pub struct Shortcuts(Vec<u32>);

impl Shortcuts {
    pub fn new(codes: usize, pool: &[Examples]) -> Self {
        let mut by_state = vec![Vec::new(); codes];
        for Example {
            episode,
            duration_inputs,
            ..
        } in pool.iter().flat_map(|part| &part.examples)
        {
            if episode.duration < duration_inputs.left {
                by_state[episode.state.index()].push(episode.duration);
            }
        }
        let short = |mut durations: Vec<u32>| {
            durations.sort_unstable();
            let place = (SHORT_SHARE * durations.len() as f64) as usize;
            durations
                .get(place)
                .map_or(LEAST_SHORT, |own| LEAST_SHORT.max(*own))
        };
        Self(by_state.into_iter().map(short).collect())
    }

    /// The shortcut for this use of an `example`, if one would save time.
    pub fn draw(&self, example: &Example, stream: &mut Stream) -> Option<Shortcut> {
        let short = self.0[example.episode.state.index()];
        (example.episode.duration <= short && example.duration_inputs.left > 2 * short).then(|| {
            let chosen = stream.below(FULL_ONE_IN) == 0;
            Shortcut {
                short,
                full: if chosen { FULL_ONE_IN as f32 } else { 0.0 },
            }
        })
    }
}
