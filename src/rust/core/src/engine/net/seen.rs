//! What was observed of an episode whose sequence has had its gaps filled.
//!
//! A fit learns only from what was observed. The filled steps give it a history, and the start of an episode
//! that comes out of a gap. As in survival analysis, such an episode is left-truncated, and one that runs into
//! a gap is right-censored. So a poor first filling is not learnt, as it would be by the EM algorithm.

use std::ops::Range;

use crate::{Episode, State};

/// One episode, through one stretch of observed steps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Seen {
    /// Whether the change to its state was observed.
    pub start: bool,
    /// The duration that it had reached when it was first observed.
    pub entry: u32,
    /// The duration that it had reached when a gap began, or none if its end was observed.
    pub censored: Option<u32>,
}

impl Seen {
    pub const WHOLE: Self = Self {
        start: true,
        entry: 1,
        censored: None,
    };
}

/// The stretches of a sequence between its gaps.
#[derive(Debug)]
pub struct Stretches {
    steps: Vec<Range<u32>>,
    length: u32,
}

impl Stretches {
    /// Gaps of up to `bridged` steps count as observed, as they have been filled.
    pub fn new(episodes: impl Iterator<Item = Episode>, bridged: u32) -> Self {
        let (mut steps, mut now) = (Vec::<Range<u32>>::new(), 0);
        for Episode { state, duration } in episodes {
            if state != State::MISSING || duration <= bridged {
                match steps.last_mut() {
                    Some(last) if last.end == now => last.end += duration,
                    _ => steps.push(now..now + duration),
                }
            }
            now += duration;
        }
        Self { steps, length: now }
    }

    /// What each stretch tells of the episode with these `steps`.
    pub fn of(&self, steps: Range<u32>) -> impl Iterator<Item = Seen> + '_ {
        let Range { start, end } = steps;
        let first = self.steps.partition_point(|stretch| stretch.end <= start);
        let overlapping =
            (self.steps[first..].iter()).take_while(move |stretch| stretch.start < end);
        let seen = move |stretch: &Range<u32>| Seen {
            start: stretch.start < start || stretch.start == 0,
            entry: stretch.start.saturating_sub(start) + 1,
            censored: (stretch.end <= end && stretch.end < self.length)
                .then(|| stretch.end - start),
        };
        (overlapping.map(seen)).filter(|seen| seen.start || seen.censored != Some(seen.entry))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stretches(text: &str, bridged: u32) -> Stretches {
        let runs = text.as_bytes().chunk_by(u8::eq).map(|run| Episode {
            state: State(u16::from(run[0] != b'.')),
            duration: run.len() as u32,
        });
        Stretches::new(runs, bridged)
    }

    #[test]
    fn an_episode_is_truncated_and_censored_by_the_gaps_that_it_meets() {
        let seen = |start, entry, censored| Seen {
            start,
            entry,
            censored,
        };
        let all = stretches("xxx..xxx.x.xx", 0);
        let of = |steps| all.of(steps).collect::<Vec<_>>();
        assert_eq!(of(0..2), [Seen::WHOLE]);
        // Nobody saw that it ended just as the gap began.
        assert_eq!(of(1..3), [seen(true, 1, Some(2))]);
        assert_eq!(of(3..5), []);
        assert_eq!(of(5..7), [seen(false, 1, None)]);
        assert_eq!(of(2..7), [seen(true, 1, Some(1)), seen(false, 4, None)]);
        // One step between two gaps shows no chance to end.
        assert_eq!(of(4..13), [seen(false, 2, Some(4)), seen(false, 8, None)]);
        let bridged = stretches("xxx..xxx.x.xx", 1);
        assert_eq!(bridged.of(6..13).collect::<Vec<_>>(), [Seen::WHOLE]);
    }
}
