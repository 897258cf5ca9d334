//! The engines. Each is fitted to one cluster, and only says what comes next.

pub mod chains;
mod dials;
pub mod forest;
pub mod net;
mod source;
mod sources;

pub use dials::{Dialled, Dials};
pub use source::Source;
pub(crate) use sources::SourceIndex;
pub use sources::Sources;

use crate::random::Stream;
use crate::Episode;

/// What follows the episodes so far.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Next {
    /// A new episode, in another state. [`crate::State::END`] ends the sequence.
    Episode { episode: Episode, backed_off: bool },
    /// The last episode goes on for so many more steps, at least 1.
    Extend(u32),
}

/// A way to draw sequences, driven by [`crate::simulate::simulate`].
pub trait Engine: Sync {
    /// What the engine carries from one draw of a sequence to the next.
    type Memory: Clone;

    /// The length at which a sequence is cut.
    fn steps(&self) -> u32;

    /// Draws the first episode of the sequence with this `index` in its run.
    fn start(&self, index: usize, stream: &mut Stream) -> (Episode, Self::Memory);

    /// Draws what follows `past`, which is not empty and lasts `now` steps.
    fn next(
        &self,
        past: &[Episode],
        now: u32,
        memory: &mut Self::Memory,
        stream: &mut Stream,
    ) -> Next;

    /// Whether a whole sequence is kept, after so many were `refused` in its place.
    fn keeps(
        &self,
        _index: usize,
        _episodes: &[Episode],
        _refused: usize,
        _stream: &mut Stream,
    ) -> bool {
        true
    }
}
