//! The whole course of a companion, in which an episode can be looked up by its time.

use std::ops::Range;

use crate::engine::net::history::centred_share;
use crate::engine::net::layout::Layout;
use crate::{Episode, State};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Span {
    pub state: State,
    pub steps: Range<u32>,
}

/// Episodes in order. Where there is none, the companion's state is not known.
#[derive(Debug, Clone, Default)]
pub struct Course(Vec<Span>);

impl Course {
    pub fn new(episodes: impl Iterator<Item = Episode>) -> Self {
        let span = |now: &mut u32, Episode { state, duration }| {
            let steps = *now..*now + duration;
            *now = steps.end;
            Some(Span { state, steps })
        };
        Self(episodes.scan(0, span).collect())
    }

    pub fn forget_gaps(&mut self) {
        self.0.retain(|span| span.state != State::MISSING);
    }

    pub fn all(&self) -> &[Span] {
        &self.0
    }

    /// The episodes that have not ended by `now`.
    pub fn from(&self, now: u32) -> &[Span] {
        &self.0[self.0.partition_point(|span| span.steps.end <= now)..]
    }

    pub fn at(&self, now: u32) -> Option<&Span> {
        (self.from(now).first()).filter(|span| span.steps.start <= now)
    }

    /// The episodes before and after a change at just this time.
    pub fn change_at(&self, now: u32) -> Option<[&Span; 2]> {
        let after = self.at(now).filter(|span| span.steps.start == now)?;
        Some([self.at(now.checked_sub(1)?)?, after])
    }

    /// Features of how the whole was reported: for each grid, the shares of the changes and of the durations that
    /// are round. Whoever rounds the times of one channel rounds those of all.
    pub fn habits(&self, layout: &Layout) -> Vec<f32> {
        let bits = |[before, _]: [&Span; 2]| {
            let (end, duration) = (before.steps.end, before.steps.len() as u32);
            [
                layout.round_times(end, end),
                layout.round_durations(duration, duration),
            ]
        };
        let changes: Vec<[u8; 2]> = self.changes_after(0).map(bits).collect();
        let share = |place: usize| {
            let round = changes
                .iter()
                .filter(|bits| bits[place % 2] >> (place / 2) & 1 == 1);
            2.0 * centred_share(round.count() as u32, changes.len() as u32)
        };
        (0..2 * layout.grids.len()).map(share).collect()
    }

    /// The episodes before and after each later change.
    pub fn changes_after(&self, now: u32) -> impl Iterator<Item = [&Span; 2]> {
        let pairs = self.from(now).windows(2).map(|pair| [&pair[0], &pair[1]]);
        pairs.filter(|[before, after]| before.steps.end == after.steps.start)
    }
}
