//! Substitution costs: the transitions that they come from, and their form as gains.

use crate::error::ensure;
use crate::{Result, Sequences, State};

/// The gain of a match. It is `2^6 3^2 5^5 7 11 13`, so that most round costs are exact.
pub const MATCH: i32 = 1_801_800_000;

/// What aligning two states gains over deleting both, from 0 to [`MATCH`].
#[derive(Debug, Clone)]
pub struct Gains {
    /// Square, with the missing state first. Empty where only matches gain.
    table: Vec<i32>,
    size: usize,
    indel: f64,
}

impl Gains {
    /// `costs` is a symmetric table over the missing state and `n_states` more, 0 on its diagonal.
    /// Each cost is rounded to a multiple of `2 indel / MATCH`.
    pub fn new(costs: &[f64], n_states: usize, indel: f64) -> Result<Self> {
        let size = n_states + 1;
        ensure(
            costs.len() == size * size
                && costs.iter().all(|&cost| cost >= 0.0)
                && costs.iter().step_by(size + 1).all(|&cost| cost == 0.0)
                && indel.is_finite()
                && indel > 0.0,
            "the costs do not match the states",
        )?;
        let gain =
            |cost: &f64| (f64::from(MATCH) * (1.0 - cost / indel / 2.0).max(0.0)).round() as i32;
        let mut table: Vec<i32> = costs.iter().map(gain).collect();
        if table.iter().filter(|&&gain| gain > 0).count() == size {
            table.clear();
        }
        Ok(Self { table, size, indel })
    }

    /// The gains under which optimal matching is the LCS distance, for any alphabet.
    pub(super) fn lcs() -> Self {
        Self {
            table: Vec::new(),
            size: crate::MAX_STATES + 1,
            indel: 1.0,
        }
    }

    pub(super) fn n_states(&self) -> usize {
        self.size - 1
    }

    pub(super) fn only_matches_gain(&self) -> bool {
        self.table.is_empty()
    }

    #[inline]
    pub(super) fn of(&self, a: State, b: State) -> i32 {
        let plain = if a == b { MATCH } else { 0 };
        *self
            .table
            .get(a.index() * self.size + b.index())
            .unwrap_or(&plain)
    }

    /// The distance of two sequences with `steps` between them, whose best alignment has `gain`.
    pub(super) fn distance(&self, steps: u32, gain: i64) -> f64 {
        let unit = i64::from(MATCH);
        self.indel * ((i64::from(steps) * unit - 2 * gain) as f64 / unit as f64)
    }
}

/// The weighted number of times that state `a` is followed by state `b` at the next step, at
/// `a + b (n_states + 1)`. Staying in a state counts, and the missing state comes first.
pub fn transition_counts(sequences: &Sequences<'_>, weights: &[f64]) -> Result<Vec<f64>> {
    ensure(
        weights.len() == sequences.len(),
        "the weights do not match the sequences",
    )?;
    let size = sequences.n_states() + 1;
    let mut counts = vec![0.0; size * size];
    for (i, weight) in weights.iter().enumerate() {
        let mut previous = None;
        for episode in sequences.episodes(i) {
            let state = episode.state.index();
            counts[state + state * size] += weight * f64::from(episode.duration - 1);
            if let Some(previous) = previous.replace(state) {
                counts[previous + state * size] += weight;
            }
        }
    }
    Ok(counts)
}
