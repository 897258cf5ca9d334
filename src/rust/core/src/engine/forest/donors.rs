//! The source's episodes, as the donors in the forests' leaves.

use crate::engine::chains::Donor;
use crate::engine::Source;
use crate::{Episode, State};

/// A duration can repeat that of one of the last so many episodes. That reaches from a trip home back to the
/// trip out, over three stops and the two trips between them.
const REPEAT_LOOKBACK: usize = 6;
/// A state's repeats are real if there are over this many times as many as chance gives, and this many more.
/// The second keeps a few coincidences in a rare state from counting.
const REPEATS_OVER_CHANCE: f64 = 2.0;
const SPARE_REPEATS: f64 = 5.0;
/// Up to this many equal sequences are taken for people who were together, such as a household.
const LARGEST_PARTY: usize = 5;

/// A source episode, and the sequence that it is from.
#[derive(Debug, Clone, Copy)]
pub struct ForestDonor {
    pub start: u32,
    pub episode: Episode,
    pub member: u32,
    /// Whether it lasts just as long as the last episode in its state, as a trip home often does.
    /// A sequence that takes it repeats a duration of its own, not the donor's.
    pub repeats_duration: bool,
}

impl ForestDonor {
    pub fn lasts_to(&self, steps: u32) -> bool {
        self.start + self.episode.duration >= steps
    }
}

/// The index of the forest that says what follows `past`.
pub fn forest_after(past: &[Episode]) -> usize {
    past.last().map_or(0, |current| 1 + current.state.index())
}

/// The rows of each forest.
pub fn donors(source: &Source) -> Vec<Vec<ForestDonor>> {
    let mut donors = vec![Vec::new(); source.n_states + 2];
    let mut timed = source.donors();
    for (member, episodes) in (0..).zip(&source.sequences) {
        for (position, Donor { start, episode, .. }) in (0..episodes.len()).zip(&mut timed) {
            donors[forest_after(&episodes[..position])].push(ForestDonor {
                start,
                episode,
                member,
                repeats_duration: last_duration(&episodes[..position], episode.state)
                    == Some(episode.duration)
                    && start + episode.duration < source.steps,
            });
        }
    }
    drop_chance_repeats(&mut donors, source.n_states);
    donors
}

/// The duration of the last episode in `state`, among the last few.
pub fn last_duration(past: &[Episode], state: State) -> Option<u32> {
    let recent = past.iter().rev().take(REPEAT_LOOKBACK);
    recent
        .filter(|episode| episode.state == state)
        .map(|episode| episode.duration)
        .next()
}

/// Repeats count only in a state that has far more of them than equal durations would give by chance.
fn drop_chance_repeats(donors: &mut [Vec<ForestDonor>], n_states: usize) {
    let mut durations = vec![Vec::new(); n_states + 1];
    let mut repeats = vec![0.0; n_states + 1];
    for donor in donors
        .iter()
        .flatten()
        .filter(|donor| donor.episode.state != State::END)
    {
        durations[donor.episode.state.index()].push(donor.episode.duration);
        repeats[donor.episode.state.index()] += f64::from(donor.repeats_duration);
    }
    let beyond_chance = |(mut durations, repeats): (Vec<u32>, f64)| {
        durations.sort_unstable();
        let pairs: usize = durations
            .chunk_by(u32::eq)
            .map(|same| same.len() * (same.len() - 1))
            .sum();
        repeats > SPARE_REPEATS + REPEATS_OVER_CHANCE * pairs as f64 / durations.len().max(1) as f64
    };
    let are_real: Vec<bool> = durations
        .into_iter()
        .zip(repeats)
        .map(beyond_chance)
        .collect();
    for donor in donors
        .iter_mut()
        .flatten()
        .filter(|donor| donor.repeats_duration)
    {
        donor.repeats_duration = are_real[donor.episode.state.index()];
    }
}

/// For each sequence, the one that stands for it when donors are passed over. A few equal sequences are
/// likely people who were together, and count as one. Many are a common pattern, and count apart.
pub fn representatives(source: &Source) -> Vec<u32> {
    let mut groups = std::collections::HashMap::new();
    for (episodes, member) in source.sequences.iter().zip(0..) {
        groups.entry(episodes).or_insert((member, 0)).1 += 1;
    }
    let representative = |(episodes, member): (&Vec<Episode>, u32)| match groups[episodes] {
        (first, size) if size <= LARGEST_PARTY => first,
        _ => member,
    };
    source
        .sequences
        .iter()
        .zip(0..)
        .map(representative)
        .collect()
}
