//! The source sequences of one cluster, as the engines read them.

use super::chains::Donor;
use crate::error::ensure;
use crate::{Episode, Result, Sequences, State, Work};

/// The sequences of one cluster. Where their lengths differ, each ends with [`State::END`].
#[derive(Debug, Clone)]
pub struct Source {
    /// Where each stands in the whole source.
    pub members: Vec<usize>,
    pub(super) sequences: Vec<Vec<Episode>>,
    /// One for each sequence, scaled so that the largest is 1.
    pub(super) weights: Vec<f64>,
    /// The longest length.
    pub(super) steps: u32,
    pub(super) equal_lengths: bool,
    pub(super) n_states: usize,
    /// For each episode, a factor on its sequence's weight. Empty where all are 1.
    factors: Vec<f64>,
}

impl Source {
    /// Splits `sequences` by `clusters`, whose codes run from 1 to `n_clusters`.
    ///
    /// No sequence or cluster may be empty, and the weights must be positive.
    pub fn split(
        sequences: &Sequences<'_>,
        weights: Option<&[f64]>,
        clusters: &[i32],
        n_clusters: usize,
    ) -> Result<Vec<Self>> {
        let n = sequences.len();
        ensure(
            clusters.len() == n
                && (1..=n).contains(&n_clusters)
                && (clusters.iter()).all(|&code| code >= 1 && code as usize <= n_clusters),
            "the clusters do not match the sequences",
        )?;
        ensure(
            weights
                .is_none_or(|all| all.len() == n && all.iter().all(|w| w.is_finite() && *w > 0.0)),
            "the weights do not match the sequences",
        )?;
        let mut members = vec![Vec::new(); n_clusters];
        for (i, &code) in clusters.iter().enumerate() {
            members[code as usize - 1].push(i);
        }
        let gather = |members: &Vec<usize>| Self::gather(sequences, weights, members);
        members.iter().map(gather).collect()
    }

    fn gather(all: &Sequences<'_>, weights: Option<&[f64]>, members: &[usize]) -> Result<Self> {
        let lengths = || members.iter().map(|&i| all.steps(i));
        let (shortest, steps) = (lengths().min().unwrap_or(0), lengths().max().unwrap_or(0));
        ensure(shortest > 0, "a cluster or a source sequence is empty")?;
        let equal_lengths = shortest == steps;
        let end = (!equal_lengths).then_some(Episode {
            state: State::END,
            duration: 1,
        });
        let weight = |&i: &usize| weights.map_or(1.0, |weights| weights[i]);
        let largest = members.iter().map(weight).fold(0.0, f64::max);
        let episodes = |&i: &usize| all.episodes(i).chain(end).collect();
        Ok(Self {
            sequences: members.iter().map(episodes).collect(),
            weights: members.iter().map(|i| weight(i) / largest).collect(),
            members: members.to_vec(),
            steps,
            equal_lengths,
            factors: Vec::new(),
            n_states: all.n_states(),
        })
    }

    pub fn episodes(&self, member: usize) -> &[Episode] {
        &self.sequences[member]
    }

    /// Whether the weights differ.
    pub(super) fn is_weighted(&self) -> bool {
        !self.factors.is_empty() || self.weights.iter().any(|&weight| weight != 1.0)
    }

    /// Every episode, sequence by sequence.
    pub(super) fn donors(&self) -> impl Iterator<Item = Donor> + '_ {
        let sequences = self.sequences.iter().zip(&self.weights);
        let donors = sequences.flat_map(|(episodes, &weight)| {
            episodes.iter().scan(0, move |now, &episode| {
                let start = *now;
                *now += episode.duration;
                Some(Donor {
                    start,
                    episode,
                    weight,
                })
            })
        });
        let factors = self.factors.iter().chain(std::iter::repeat(&1.0));
        donors.zip(factors).map(|(donor, factor)| Donor {
            weight: donor.weight * factor,
            ..donor
        })
    }

    /// Each sequence's first episode.
    pub(super) fn first_episodes(&self) -> impl Iterator<Item = Donor> + '_ {
        self.donors().filter(|donor| donor.start == 0)
    }

    /// Stops an episode from being a donor if it is missing or has a gap on either side.
    ///
    /// Long episodes are the likeliest to meet a gap, so leaving those out would shorten the rest. Each
    /// that is left is weighted by the inverse of the share of sequences that have no gap over its steps.
    pub fn take_missing_for_unknown(&mut self, work: &Work) -> Result<()> {
        // So many sequences give each share with a standard error of 0.035 at most.
        const MASKS: usize = 200;
        // Weights are truncated, as is usual with inverse probabilities, so that no one donor takes over.
        const MAX_FACTOR: f64 = 20.0;
        let mut donors = self.donors();
        let timed: Vec<Vec<Donor>> = self
            .sequences
            .iter()
            .map(|own| donors.by_ref().take(own.len()).collect())
            .collect();
        drop(donors);
        let is_gap = |donor: &Donor| donor.episode.state == State::MISSING;
        let end = |donor: &Donor| donor.start + donor.episode.duration;
        let sample = timed.iter().step_by(timed.len().div_ceil(MASKS));
        let masks: Vec<Vec<Donor>> = sample
            .map(|own| own.iter().copied().filter(is_gap).collect())
            .collect();
        for own in &timed {
            work.check()?;
            for (i, donor) in own.iter().enumerate() {
                let clear = |gaps: &&Vec<Donor>| {
                    let later = &gaps[gaps.partition_point(|gap| end(gap) < donor.start)..];
                    later.first().is_none_or(|gap| gap.start > end(donor))
                };
                let is_cut = own[i.saturating_sub(1)..own.len().min(i + 2)]
                    .iter()
                    .any(is_gap);
                let factor = || {
                    MAX_FACTOR.min(masks.len() as f64 / masks.iter().filter(clear).count() as f64)
                };
                self.factors.push(if is_cut { 0.0 } else { factor() });
            }
        }
        Ok(())
    }
}
