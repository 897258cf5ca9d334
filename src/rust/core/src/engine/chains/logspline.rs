//! Durations from densities that are fitted elsewhere: one for each context, next state and
//! stretch of time.
//!
//! A stretch is `window` steps long (at least 1), and its density is fitted to the candidates at
//! its middle. [`samples`] lists what to fit, and [`Densities`] brings the fits back.

use std::collections::HashMap;

use serde::Deserialize;

use super::contexts::{Contexts, Outcome};
use super::pools::Donor;
use crate::error::ensure;
use crate::random::{running_sum, Stream};
use crate::{Result, State, Work, MAX_STEPS};

/// The paper's rule: with fewer values, or fewer distinct ones, durations are sampled directly.
const MIN_VALUES: usize = 10;
const MIN_DISTINCT: usize = 3;

/// The durations that one density is fitted to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sample {
    /// The stretch (from 0), the next state, then the context from its earliest state on.
    pub key: Vec<i32>,
    /// In increasing order.
    pub durations: Vec<u32>,
}

/// The fitted distributions of one cluster, on a common grid of bins.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Densities {
    /// The longest duration in each bin. The first bin begins at 1.
    pub bins: Vec<u32>,
    /// As in [`Sample::key`].
    pub keys: Vec<Vec<i32>>,
    /// For each key, the distribution function at the end of each bin, as far as it rises.
    pub cdfs: Vec<Vec<f64>>,
}

/// [`Densities`], tied to the outcomes of a tree of contexts.
#[derive(Debug)]
pub(super) struct Logspline {
    densities: Densities,
    by_outcome_and_stretch: HashMap<(usize, u32), usize>,
    stretch: u32,
}

impl Logspline {
    pub fn new(densities: Densities, contexts: &Contexts, window: u32) -> Result<Self> {
        let Densities { bins, keys, cdfs } = &densities;
        let is_cdf = |cdf: &Vec<f64>| {
            (1..=bins.len()).contains(&cdf.len())
                && cdf.is_sorted()
                && cdf.iter().all(|p| (0.0..=1.0).contains(p))
        };
        ensure(
            bins.is_sorted_by(|a, b| a < b)
                && bins.iter().all(|bin| (1..=MAX_STEPS).contains(bin))
                && keys.len() == cdfs.len()
                && cdfs.iter().all(is_cdf),
            "a fitted density is not a distribution",
        )?;
        let outcomes: HashMap<Vec<i32>, usize> = (contexts.outcomes.iter().enumerate())
            .map(|(index, outcome)| (key(contexts, outcome, 0).split_off(1), index))
            .collect();
        let place = |key: &Vec<i32>| {
            let (&stretch, states) = key.split_first()?;
            Some((*outcomes.get(states)?, u32::try_from(stretch).ok()?))
        };
        let by_outcome_and_stretch: HashMap<_, _> =
            keys.iter().filter_map(place).zip(0..).collect();
        ensure(
            by_outcome_and_stretch.len() == keys.len(),
            "a fitted density belongs to no context",
        )?;
        Ok(Self {
            densities,
            by_outcome_and_stretch,
            stretch: window.max(1),
        })
    }

    /// Draws a bin, then a duration in it. `None` where no density was fitted.
    pub fn draw(&self, outcome: usize, now: u32, stream: &mut Stream) -> Option<u32> {
        let place = (outcome, now / self.stretch);
        let cdf = &self.densities.cdfs[*self.by_outcome_and_stretch.get(&place)?];
        let bin = stream.weighted(0.0, cdf);
        let bins = &self.densities.bins;
        let below = bins[..bin].last().unwrap_or(&0);
        Some(below + 1 + stream.below((bins[bin] - below) as usize) as u32)
    }
}

fn key(contexts: &Contexts, outcome: &Outcome, stretch: u32) -> Vec<i32> {
    let states = [outcome.state].into_iter();
    let states = states.chain(contexts.states_of(outcome.context));
    let codes = states.map(|state| i32::from(state.0));
    [stretch as i32].into_iter().chain(codes).collect()
}

/// Every set of candidates that is large and varied enough for a fit, in sequences of `steps`.
pub(super) fn samples(
    contexts: &Contexts,
    window: u32,
    steps: u32,
    work: &Work,
) -> Result<Vec<Sample>> {
    let (pools, width) = (&contexts.pools, window.max(1));
    let mut samples = Vec::new();
    for outcome in &contexts.outcomes {
        let pool = &outcome.donors;
        if outcome.state == State::END || pool.all.len() < MIN_VALUES {
            continue;
        }
        // Only the stretches within a window of some donor are ever asked for.
        let mut unseen = 0;
        for start in pool.all.clone().map(|at| pools.donor(pool, at).start) {
            work.check()?;
            let last = (start + window).min(steps - 1) / width;
            for stretch in unseen.max(start.saturating_sub(window) / width)..=last {
                let middle = (stretch * width + ((stretch + 1) * width).min(steps)) / 2;
                let near = pools.near(pool, middle, window);
                let durations = resample(near.map(|at| pools.donor(pool, at)).collect(), steps);
                let distinct = durations.chunk_by(u32::eq).count();
                if durations.len() >= MIN_VALUES && distinct >= MIN_DISTINCT {
                    let key = key(contexts, outcome, stretch);
                    samples.push(Sample { key, durations });
                }
            }
            unseen = last + 1;
        }
    }
    Ok(samples)
}

/// A logspline fit takes no weights, so the `n` donors give way to their `n` evenly spaced weighted
/// quantiles. With equal weights those are the durations themselves.
fn resample(mut donors: Vec<Donor>, longest: u32) -> Vec<u32> {
    donors.sort_by_key(|donor| donor.episode.duration);
    let n = donors.len();
    let cumulative: Vec<f64> = running_sum(donors.iter().map(|donor| donor.weight)).collect();
    let quantile = |i: usize| {
        let target = (i as f64 + 0.5) / n as f64 * cumulative[n - 1];
        let donor = donors[cumulative[..n - 1].partition_point(|&sum| sum <= target)];
        donor.episode.duration.min(longest)
    };
    (0..n).map(quantile).collect()
}
