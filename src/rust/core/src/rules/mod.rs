//! Rules on the order and the timing of states, which a sequence keeps while it is drawn.
//!
//! A [`Tracker`] follows one sequence, and says how long each state could last if it came next. Engines choose
//! within that. The same tracker judges finished sequences, so drawing and checking cannot disagree.

#[cfg(test)]
mod tests;
mod tracker;

use serde::Deserialize;

pub use tracker::{Room, Tracker};

use crate::error::ensure;
use crate::{Result, Sequences, State, Work, MAX_STATES};

/// What a [`Constraint`] asks of each of its states.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// At most `bounds[0]` steps in all of them together.
    Time,
    /// At most `bounds[0]` episodes in all of them together.
    Episodes,
    /// The same, but an episode goes on across missing steps.
    Spells,
    /// Only after one of the `others` has occurred.
    Needs,
    /// Never after one of the `others` has occurred.
    NotAfter,
    /// Never directly after one of the `others`.
    NotNext,
    /// Only within the spans from `bounds[0]` to `bounds[1]`, from `bounds[2]` to `bounds[3]`, and so on. They
    /// count the steps that have elapsed, and are in order.
    Within,
    /// An episode lasts at most `bounds[0]` steps.
    Longest,
    /// An episode lasts at least `bounds[0]` steps.
    Shortest,
    /// The same, unless the start, the end or a missing step may have cut it.
    ShortestWhole,
    /// Not the first state.
    NotFirst,
    /// Not the last state.
    NotLast,
}

#[derive(Debug, Clone, Deserialize)]
pub struct Constraint {
    pub kind: Kind,
    pub states: Vec<u16>,
    pub others: Vec<u16>,
    pub bounds: Vec<u32>,
    /// Whether it is given up for a sequence that cannot keep it.
    #[serde(default)]
    pub soft: bool,
}

impl Constraint {
    fn is_sound(&self) -> bool {
        let bounded = match self.kind {
            Kind::Within => self.bounds.len() % 2 == 0 && self.bounds.is_sorted(),
            Kind::Needs | Kind::NotAfter | Kind::NotNext | Kind::NotFirst | Kind::NotLast => true,
            _ => self.bounds.len() == 1,
        };
        let mut codes = self.states.iter().chain(&self.others);
        bounded && codes.all(|&code| usize::from(code) <= MAX_STATES)
    }
}

/// The constraints of a run or a set. Sequences with like covariates are in one group, and have the same ones.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Rules {
    pub constraints: Vec<Constraint>,
    /// For each group, the places of its constraints.
    pub groups: Vec<Vec<usize>>,
    /// For each sequence, its group.
    pub group: Vec<usize>,
}

/// [`Rules`] that are ready for use.
#[derive(Debug)]
pub struct Index<'a> {
    rules: &'a Rules,
    codes: usize,
    /// For each group and each state, the places of the constraints on that: all, and those that are not soft.
    by_state: Vec<[Vec<Vec<usize>>; 2]>,
}

impl<'a> Index<'a> {
    /// There is none if the `n` sequences have no constraints.
    pub fn new(rules: &'a Rules, n: usize) -> Result<Option<Self>> {
        let constraints = &rules.constraints;
        if constraints.is_empty() {
            return Ok(None);
        }
        let mut places = rules.groups.iter().flatten();
        let sound = constraints.iter().all(Constraint::is_sound)
            && places.all(|&place| place < constraints.len())
            && rules.group.len() == n
            && rules.group.iter().all(|&group| group < rules.groups.len());
        ensure(sound, "the rules are malformed")?;
        let named = (constraints.iter()).flat_map(|own| own.states.iter().chain(&own.others));
        let codes = named.max().map_or(0, |&code| usize::from(code) + 1);
        let of_group = |places: &Vec<usize>| {
            let mut by_state = vec![Vec::new(); codes];
            for &place in places {
                for &state in &constraints[place].states {
                    by_state[usize::from(state)].push(place);
                }
            }
            let hard = |places: &Vec<usize>| {
                let places = places.iter().copied();
                places.filter(|&place| !constraints[place].soft).collect()
            };
            let hard = by_state.iter().map(hard).collect();
            [by_state, hard]
        };
        let by_state = rules.groups.iter().map(of_group).collect();
        Ok(Some(Self {
            rules,
            codes,
            by_state,
        }))
    }

    /// A tracker at the start of the sequence with this `index`. A `lenient` one has no soft constraints.
    pub fn tracker(&self, index: usize, lenient: bool) -> Tracker<'_> {
        let by_state = &self.by_state[self.rules.group[index]][usize::from(lenient)];
        Tracker::new(&self.rules.constraints, by_state, self.codes)
    }
}

/// Each pair of a sequence and a constraint that it breaks, by their places. If the missing steps are `unknown`,
/// they may hide a state that another needs, or the rest of an episode.
pub fn breaks(
    x: &Sequences<'_>,
    rules: &Rules,
    unknown: bool,
    work: &Work,
) -> Result<Vec<(usize, usize)>> {
    let Some(index) = Index::new(rules, x.len())? else {
        return Ok(Vec::new());
    };
    work.expect(x.len());
    let (mut found, mut episodes) = (Vec::new(), Vec::new());
    for i in 0..x.len() {
        work.check()?;
        episodes.clear();
        episodes.extend(x.episodes(i));
        let gapped = unknown && episodes.iter().any(|own| own.state == State::MISSING);
        let broken = index.tracker(i, false).broken(&episodes, gapped);
        found.extend(broken.into_iter().map(|place| (i, place)));
        work.advance(1);
    }
    Ok(found)
}
