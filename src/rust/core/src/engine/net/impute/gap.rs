//! A gap, and what was observed on its two sides.

use std::ops::Range;

use crate::{Episode, State};

/// What is known of the particles' next episode.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Before {
    Nothing,
    /// It was seen to start, and lasts at least until the gap.
    Starts(State),
    /// It came out of the last gap, and lasts at least until this one.
    RunsOn(State),
}

#[derive(Debug)]
pub struct Gap {
    /// Its place among the sequence's pieces.
    pub index: usize,
    pub steps: Range<u32>,
    pub before: Before,
    /// The piece on its far side, and whether another gap follows that.
    pub right: Option<Episode>,
    pub runs_on: bool,
}

impl Gap {
    pub fn all(pieces: &[Episode]) -> impl Iterator<Item = Self> + '_ {
        let is_gap = |i: usize| {
            pieces
                .get(i)
                .is_some_and(|piece| piece.state == State::MISSING)
        };
        let mut now = 0;
        pieces.iter().enumerate().filter_map(move |(index, piece)| {
            now += piece.duration;
            is_gap(index).then(|| Self {
                index,
                steps: now - piece.duration..now,
                before: match index {
                    0 => Before::Nothing,
                    2.. if is_gap(index - 2) => Before::RunsOn(pieces[index - 1].state),
                    _ => Before::Starts(pieces[index - 1].state),
                },
                right: pieces.get(index + 1).copied(),
                runs_on: is_gap(index + 2),
            })
        })
    }

    /// When the piece on the far side ends.
    pub fn far_end(&self) -> u32 {
        self.steps.end + self.right.map_or(0, |right| right.duration)
    }
}
