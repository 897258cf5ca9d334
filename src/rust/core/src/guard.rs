//! The guard against copying a source sequence that nobody else has.

use std::collections::HashSet;

use crate::random::mix;
use crate::Episode;

/// A hash of 53 bits, which a double holds exactly. Models store these, so it must never change.
pub fn fingerprint(episodes: impl IntoIterator<Item = Episode>) -> u64 {
    let word = |episode: Episode| u64::from(episode.state.0) << 32 | u64::from(episode.duration);
    let episodes = episodes.into_iter();
    episodes.fold(0, |hash, episode| mix(hash ^ word(episode))) >> 11
}

/// The fingerprints of the sequences that may not be made.
#[derive(Debug, Default)]
pub struct Guard(HashSet<u64>);

impl Guard {
    /// A sequence is drawn this many times before the run gives up.
    pub const ATTEMPTS: usize = 1000;

    pub fn new(fingerprints: &[f64]) -> Self {
        Self(fingerprints.iter().map(|&print| print as u64).collect())
    }

    pub fn forbids(&self, episodes: &[Episode]) -> bool {
        !self.0.is_empty() && self.0.contains(&fingerprint(episodes.iter().copied()))
    }
}
