//! The guard against copying a source sequence that nobody else has.

use std::collections::HashMap;

use crate::{Episode, Sequences};

/// The sequences that may not be made. By default there are none.
#[derive(Debug, Default)]
pub struct Guard(HashMap<Vec<Episode>, usize>);

impl Guard {
    /// A sequence is drawn this many times before the run gives up.
    pub const ATTEMPTS: usize = 1000;

    pub fn new(source: &Sequences<'_>) -> Self {
        let mut counts = HashMap::new();
        for i in 0..source.len() {
            *counts.entry(source.episodes(i).collect()).or_default() += 1;
        }
        counts.retain(|_, count| *count == 1);
        Self(counts)
    }

    pub fn forbids(&self, episodes: &[Episode]) -> bool {
        self.0.contains_key(episodes)
    }
}
