//! The shape of a net: what it knows of the source apart from its weights.

use serde::Deserialize;

use super::beside::{Beside, Sizes};
use super::history::{log1p, TOTALS};
use super::lanes::LANES;
use crate::error::ensure;
use crate::{Result, State, MAX_STATES, MAX_STEPS};

/// The most groups of states. The history has a bit for each in one word.
pub const MAX_GROUPS: usize = 32;
/// The most grids. A time has a bit for each in one byte.
pub const MAX_GRIDS: usize = 8;
/// The most knots of a piecewise linear function. The longest durations need 44.
pub const MAX_KNOTS: usize = 64;
/// The most units in a layer, and the most columns of context. It keeps a damaged layout from asking for
/// all the memory.
const MAX_WIDTH: usize = 1 << 14;

/// Round times: those that leave `phase` when divided by `period`. Round durations leave nothing.
#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Grid {
    pub period: u32,
    pub phase: u32,
}

/// Vectors by state go by its code, with the missing state first.
#[derive(Debug, Clone, Deserialize)]
pub struct Layout {
    /// For each state, its group. The history follows groups: one for each large state, and one for the rest.
    pub groups: Vec<usize>,
    /// For each state and then for the start, the states that can come next, in order.
    pub successors: Vec<Vec<u16>>,
    /// The state with the most time, such as home. A tour runs from one of its episodes to the next.
    pub base: u16,
    /// The length of the longest sequence.
    pub longest: u32,
    /// The steps after which the functions of time repeat. They do not if this is `longest`.
    pub cycle: u32,
    pub grids: Vec<Grid>,
    /// Durations up to this are scored one by one, and longer ones in bands.
    pub exact: u32,
    pub duration_knots: usize,
    pub time_knots: usize,
    /// How many of the running totals have a function. See [`super::history::History::totals`].
    #[serde(default)]
    pub totals: usize,
    /// The units in each hidden layer.
    pub hidden: usize,
    /// The columns of a sequence's context.
    pub context: usize,
    /// What is added to the log odds of beginning in the state in which the previous sequence ended.
    pub carry: f32,
    /// The code, after those of the states, that ends a sequence early, if the net has one.
    #[serde(default)]
    pub end: Option<u16>,
    /// Whether a draw that reaches `longest` without that is drawn again.
    #[serde(default)]
    pub must_end: bool,
    #[serde(default)]
    pub beside: Option<Beside>,
}

impl Layout {
    pub fn validate(&self) -> Result<()> {
        let codes = self.codes();
        let follows = |(from, to): (usize, &Vec<u16>)| {
            let known = |&to: &u16| usize::from(to) < codes && usize::from(to) != from;
            to.iter().all(known) && to.windows(2).all(|pair| pair[0] < pair[1])
        };
        let knots = 2..=MAX_KNOTS;
        let sound = (1..=MAX_STATES + 1).contains(&codes)
            && self.groups.iter().all(|&group| group < MAX_GROUPS)
            && self.successors.len() == codes + 1
            && self.successors.iter().enumerate().all(follows)
            && !self.successors[codes].is_empty()
            && usize::from(self.base) < codes
            && (1..=MAX_STEPS).contains(&self.longest)
            && (1..=self.longest).contains(&self.cycle)
            && (1..=MAX_WIDTH as u32).contains(&self.exact)
            && self.grids.len() <= MAX_GRIDS
            && self.grids.iter().all(|grid| grid.phase < grid.period)
            && self.grids.iter().all(|grid| grid.period <= MAX_STEPS)
            && knots.contains(&self.duration_knots)
            && knots.contains(&self.time_knots)
            && self.end.is_none_or(|end| usize::from(end) + 1 == codes)
            && self.totals <= TOTALS
            && (1..=MAX_WIDTH).contains(&self.hidden)
            && self.hidden % LANES == 0
            && self.context <= MAX_WIDTH
            && self.carry.abs() < 100.0
            && (self.beside.as_ref()).is_none_or(|beside| beside.is_sound(self));
        ensure(sound, "the net's layout is malformed")
    }

    /// The number of states, with the missing one.
    pub fn codes(&self) -> usize {
        self.groups.len()
    }

    pub fn n_groups(&self) -> usize {
        self.groups.iter().max().map_or(0, |last| last + 1)
    }

    /// The group of a state. The start has none.
    pub fn group(&self, state: State) -> Option<usize> {
        self.groups.get(state.index()).copied()
    }

    /// The row of a state, or of the start, in a table that has both.
    pub fn row(&self, state: State) -> usize {
        state.index().min(self.codes())
    }

    pub fn successors(&self, state: State) -> &[u16] {
        &self.successors[self.row(state)]
    }

    pub fn beside_sizes(&self) -> Sizes {
        (self.beside.as_ref()).map_or(Sizes::default(), |beside| beside.sizes(self))
    }

    pub fn repeats(&self) -> bool {
        self.cycle < self.longest
    }

    /// A number of steps as a feature, from 0 to about 2.
    pub fn log_steps(&self, steps: u32) -> f32 {
        2.0 * log1p(steps) / log1p(self.longest)
    }

    /// Two times are near if they are under so many steps apart: half an hour of a day.
    pub fn nearness(&self) -> u32 {
        (self.cycle / 48).max(2)
    }

    /// The time of day from 0 to 1, or the share of the longest sequence that has gone by.
    pub fn time_of_day(&self, time: u32) -> f32 {
        let time = if self.repeats() {
            time % self.cycle
        } else {
            time.min(self.cycle)
        };
        time as f32 / self.cycle as f32
    }

    /// A bit for each grid that has a time from `first` to `last`.
    pub fn round_times(&self, first: u32, last: u32) -> u8 {
        self.bits(|grid| (last + grid.period - grid.phase) % grid.period <= last - first)
    }

    /// A bit for each grid whose period divides a duration from `first` to `last`.
    pub fn round_durations(&self, first: u32, last: u32) -> u8 {
        self.bits(|grid| last % grid.period <= last - first)
    }

    fn bits(&self, holds: impl Fn(&Grid) -> bool) -> u8 {
        let grids = self.grids.iter().enumerate();
        grids.map(|(i, grid)| u8::from(holds(grid)) << i).sum()
    }
}
