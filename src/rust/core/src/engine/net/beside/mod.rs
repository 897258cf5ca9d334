//! A sequence beside others, whose whole course the net can see: its own other channels, and the earlier
//! members of its household.
//!
//! Each companion adds features, odds for the states that it suggests, and [`Mark`]s on the durations at which
//! it changes. Stored weights go by the order of all three, so that may not change within a format.

mod channels;
mod course;
mod members;

use std::ops::Range;
use std::sync::Arc;

use serde::Deserialize;

use self::channels::Channels;
pub use self::course::Course;
use self::members::Members;
use super::layout::{Layout, MAX_GROUPS};
use crate::{Episode, State, MAX_STATES};

/// The most companions of each kind.
const MAX_COMPANIONS: usize = 64;

/// What a net is drawn beside.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Beside {
    /// For each other channel, the group of each of its states.
    pub channels: Vec<Vec<usize>>,
    /// The states that can occur together, one combination after another: the net's own, and then one of each
    /// other channel.
    pub combinations: Vec<u16>,
    /// The most members that it looks at.
    pub members: usize,
    /// What is added to the log odds of ending just as a member changes, and just as a channel does.
    pub pulls: Vec<f32>,
}

impl Beside {
    pub(super) fn is_sound(&self, layout: &Layout) -> bool {
        let sizes = || std::iter::once(layout.codes()).chain(self.channels.iter().map(Vec::len));
        let mut codes = self.combinations.iter().zip(sizes().cycle());
        self.channels.len().max(self.members) <= MAX_COMPANIONS
            && sizes().all(|size| (1..=MAX_STATES + 1).contains(&size))
            && (self.channels.iter().flatten()).all(|&group| group < MAX_GROUPS)
            && self.combinations.len() % (1 + self.channels.len()) == 0
            && codes.all(|(&code, size)| usize::from(code) < size)
            && self.pulls.len() == 2
            && self.pulls.iter().all(|pull| pull.abs() < 100.0)
    }

    /// The companions that a sequence can have: the channels, and then the members.
    pub fn slots(&self) -> usize {
        self.channels.len() + self.members
    }

    /// What the channels add to a net. What the members add comes after that.
    fn of_channels(&self) -> Sizes {
        (self.channels.iter()).fold(Sizes::default(), |sum, groups| {
            sum + channels::sizes(groups)
        })
    }

    pub fn sizes(&self, layout: &Layout) -> Sizes {
        match self.members {
            0 => self.of_channels(),
            _ => self.of_channels() + members::sizes(layout),
        }
    }
}

/// Numbers of outputs and of biases, or the places at which those of one companion begin.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sizes {
    pub references: usize,
    /// Rows of biases for the scores.
    pub biases: usize,
    pub terms: usize,
}

impl std::ops::Add for Sizes {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            references: self.references + other.references,
            biases: self.biases + other.biases,
            terms: self.terms + other.terms,
        }
    }
}

/// What the companions say of the next state.
#[derive(Debug, Default)]
pub struct Cues {
    /// Each state that is suggested, with the number of the reference that suggests it.
    pub suggested: Vec<(State, usize)>,
    /// The rows of biases that count.
    pub biases: Vec<usize>,
    /// For each state, whether it can occur now. There is none if no successor can.
    pub allowed: Option<Arc<[bool]>>,
}

/// The widths of the functions on each side of a change, as parts of a day: 5, 20 and 90 minutes.
pub const SPANS: [u32; 3] = [288, 72, 16];

/// The durations to which a term is added, from that of its mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    At,
    /// Those around it, by a hat function.
    Near,
    /// Those just before it, or just after it, over one of the [`SPANS`]. People seldom leave a sliver of time.
    Before(usize),
    After(usize),
    /// All that are longer.
    Past,
    /// As `At`, but the term is the place of one of the [`Beside::pulls`].
    Pulled,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    pub duration: u32,
    pub reach: Reach,
    /// From the first of the companions' terms.
    pub term: u16,
}

/// What the companions say of a duration.
#[derive(Debug, Default)]
pub struct Marks {
    /// In order.
    pub marks: Vec<Mark>,
    /// The longest duration that the other channels allow.
    pub most: u32,
    /// The durations after which no state could come next, in order.
    pub stuck: Vec<Range<u32>>,
}

impl Marks {
    fn add(&mut self, duration: u32, reach: Reach, term: usize) {
        let term = term as u16;
        self.marks.push(Mark {
            duration,
            reach,
            term,
        });
    }

    pub fn allows(&self, duration: u32) -> bool {
        duration <= self.most && !self.stuck.iter().any(|stuck| stuck.contains(&duration))
    }

    /// Whether no duration under `limit` is left.
    pub fn is_stuck_before(&self, limit: u32) -> bool {
        self.stuck.first().is_some_and(|first| *first == (1..limit))
    }
}

/// The companions of one sequence, and how it has gone together with them so far.
#[derive(Debug, Clone)]
pub struct Company {
    channels: Channels,
    members: Option<Members>,
}

impl Company {
    /// There is a course for each slot, which is empty for a companion who is absent.
    pub fn new(beside: &Beside, layout: &Layout, mut courses: Vec<Course>) -> Self {
        courses.resize_with(beside.slots(), Course::default);
        let members = courses.split_off(beside.channels.len());
        Self {
            channels: Channels::new(beside, layout, courses),
            members: (beside.members > 0).then(|| Members::new(members, beside.of_channels())),
        }
    }

    /// Notes an `episode` that begins at `start`.
    pub fn add(&mut self, start: u32, episode: Episode) {
        self.channels.add(start, episode);
        (self.members.iter_mut()).for_each(|members| members.add(start, episode));
    }

    pub fn describe(&self, layout: &Layout, now: u32, row: &mut Vec<f32>) {
        self.channels.describe(layout, now, row);
        (self.members.iter()).for_each(|members| members.describe(layout, now, row));
    }

    pub fn cues(&self, layout: &Layout, now: u32, current: State) -> Cues {
        let mut cues = Cues::default();
        self.channels.cue(layout, now, current, &mut cues);
        (self.members.iter()).for_each(|members| members.cue(layout, now, &mut cues));
        cues.suggested.sort_unstable();
        cues.suggested.dedup();
        cues
    }

    /// The marks for an episode of `state` within these `steps`. Also appends the features that go by the state.
    pub fn marks(
        &self,
        layout: &Layout,
        steps: Range<u32>,
        state: State,
        row: &mut Vec<f32>,
    ) -> Marks {
        let mut marks = self.channels.marks(layout, steps.clone(), state, row);
        if let Some(members) = &self.members {
            members.mark(layout, steps.start, state, &mut marks, row);
        }
        let longest = marks.most.min(steps.len() as u32 - 1);
        marks.marks.retain(|mark| mark.duration <= longest);
        marks.marks.sort_unstable();
        marks.marks.dedup();
        marks
    }
}

/// Appends a feature for each of so many `groups`, which is `size` for one of them and else 0.
fn indicate(row: &mut Vec<f32>, groups: usize, group: Option<usize>, size: f32) {
    row.extend((0..groups).map(|own| if group == Some(own) { size } else { 0.0 }));
}
