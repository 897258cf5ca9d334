//! The engines. Each is fitted to one cluster, and only says what comes next.

pub mod chains;
mod dials;
pub mod forest;
pub mod net;
mod ruled;
mod source;
mod sources;

pub use dials::{Dialled, Dials, Groups, Spent};
pub use source::Source;
pub(crate) use sources::SourceIndex;
pub use sources::Sources;

use crate::random::Stream;
use crate::rules::Tracker;
use crate::Episode;

/// What follows the episodes so far.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Next {
    /// A new episode, in another state. [`crate::State::END`] ends the sequence.
    Episode { episode: Episode, backed_off: bool },
    /// The last episode goes on for so many more steps, at least 1.
    Extend(u32),
}

impl Next {
    /// An episode that was drawn without backing off.
    pub fn of(episode: Episode) -> Self {
        Self::Episode {
            episode,
            backed_off: false,
        }
    }
}

/// A way to draw sequences, driven by [`crate::simulate::simulate`].
pub trait Engine: Sync {
    /// What the engine carries from one draw of a sequence to the next.
    type Memory: Clone;

    /// The length at which a sequence is cut.
    fn steps(&self) -> u32;

    /// Draws the first episode of the sequence with this `index` in its run. With [`crate::State::END`] the
    /// sequence is empty.
    fn start(&self, index: usize, stream: &mut Stream) -> (Episode, Self::Memory);

    /// Draws what follows `past`, which is not empty and lasts `now` steps.
    fn next(
        &self,
        past: &[Episode],
        now: u32,
        memory: &mut Self::Memory,
        stream: &mut Stream,
    ) -> Next;

    /// As [`Self::start`], within the `rules`. There is none if the engine finds no way.
    fn start_within(
        &self,
        index: usize,
        rules: &Tracker<'_>,
        stream: &mut Stream,
    ) -> Option<(Episode, Self::Memory)> {
        ruled::start(self, index, rules, stream)
    }

    /// As [`Self::next`], within the `rules`. There is none at a dead end.
    fn next_within(
        &self,
        past: &[Episode],
        now: u32,
        memory: &mut Self::Memory,
        rules: &Tracker<'_>,
        stream: &mut Stream,
    ) -> Option<Next> {
        ruled::next(self, past, now, memory, rules, stream)
    }
}
