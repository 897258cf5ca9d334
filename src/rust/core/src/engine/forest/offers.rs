//! The source's episodes, as the forests offer them.

use crate::engine::pools::Donor;
use crate::engine::Source;
use crate::{Episode, State};

/// An echo looks back over this many episodes.
const ECHO_REACH: usize = 6;

/// A source episode, and the sequence that it is from.
#[derive(Debug, Clone, Copy)]
pub struct Offer {
    pub start: u32,
    pub episode: Episode,
    pub member: u32,
    /// Whether it lasts just as long as the last episode in its state, as a trip home often does.
    /// A sequence that takes it repeats a duration of its own, not the donor's.
    pub echo: bool,
}

impl Offer {
    pub fn lasts_to(&self, steps: u32) -> bool {
        self.start + self.episode.duration >= steps
    }
}

/// The index of the forest that says what follows `past`.
pub fn forest_after(past: &[Episode]) -> usize {
    past.last().map_or(0, |current| 1 + current.state.index())
}

/// The rows of each forest.
pub fn offers(source: &Source) -> Vec<Vec<Offer>> {
    let mut offers = vec![Vec::new(); source.n_states + 2];
    let mut donors = source.donors();
    for (member, episodes) in (0..).zip(&source.sequences) {
        for (position, Donor { start, episode, .. }) in (0..episodes.len()).zip(&mut donors) {
            offers[forest_after(&episodes[..position])].push(Offer {
                start,
                episode,
                member,
                echo: echo_of(&episodes[..position], episode.state) == Some(episode.duration)
                    && start + episode.duration < source.steps,
            });
        }
    }
    drop_chance_echoes(&mut offers, source.n_states);
    offers
}

/// The duration of the last episode in `state`, among the last few.
pub fn echo_of(past: &[Episode], state: State) -> Option<u32> {
    let recent = past.iter().rev().take(ECHO_REACH);
    recent
        .filter(|episode| episode.state == state)
        .map(|episode| episode.duration)
        .next()
}

/// Echoes count only in a state that has far more of them than equal durations would give by chance.
fn drop_chance_echoes(offers: &mut [Vec<Offer>], n_states: usize) {
    let mut durations = vec![Vec::new(); n_states + 1];
    let mut echoes = vec![0.0; n_states + 1];
    for offer in offers
        .iter()
        .flatten()
        .filter(|offer| offer.episode.state != State::END)
    {
        durations[offer.episode.state.index()].push(offer.episode.duration);
        echoes[offer.episode.state.index()] += f64::from(offer.echo);
    }
    let is_habit = |(mut durations, echoes): (Vec<u32>, f64)| {
        durations.sort_unstable();
        let pairs: usize = durations
            .chunk_by(u32::eq)
            .map(|same| same.len() * (same.len() - 1))
            .sum();
        echoes > 5.0 + 2.0 * pairs as f64 / durations.len().max(1) as f64
    };
    let habits: Vec<bool> = durations.into_iter().zip(echoes).map(is_habit).collect();
    for offer in offers.iter_mut().flatten().filter(|offer| offer.echo) {
        offer.echo = habits[offer.episode.state.index()];
    }
}

/// For each sequence, the one that stands for it when donors are passed over. A few equal sequences are
/// likely people who were together, and count as one. Many are a common pattern, and count apart.
pub fn twins(source: &Source) -> Vec<u32> {
    const TOGETHER: usize = 5;
    let mut groups = std::collections::HashMap::new();
    for (episodes, member) in source.sequences.iter().zip(0..) {
        groups.entry(episodes).or_insert((member, 0)).1 += 1;
    }
    let stand_in = |(episodes, member): (&Vec<Episode>, u32)| match groups[episodes] {
        (first, size) if size <= TOGETHER => first,
        _ => member,
    };
    source.sequences.iter().zip(0..).map(stand_in).collect()
}
