//! What the constraints allow at each point of one sequence.

use std::cell::Cell;
use std::ops::RangeInclusive;

use super::{Constraint, Kind};
use crate::{Episode, State, MAX_STEPS};

/// The durations that an episode may have.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Room {
    /// If another episode follows. It may be empty.
    pub inner: RangeInclusive<u32>,
    /// Whether it may last for all the steps that are left.
    pub to_end: bool,
    pub left: u32,
}

impl Room {
    /// Room for any duration if that is `allowed`, and else for none.
    pub fn any(allowed: bool) -> Self {
        Self {
            inner: RangeInclusive::new(1, 0),
            to_end: allowed,
            left: 0,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.inner.is_empty() && !self.to_end
    }

    pub fn allows(&self, duration: u32) -> bool {
        self.inner.contains(&duration) || (self.to_end && duration >= self.left)
    }

    /// The allowed duration that is nearest to this one. There must be one.
    pub fn nearest(&self, duration: u32) -> u32 {
        if self.inner.is_empty() || (self.to_end && duration >= self.left) {
            return self.left;
        }
        duration.clamp(*self.inner.start(), *self.inner.end())
    }
}

/// What one constraint asks of the next episode.
#[derive(Debug, Clone, Copy)]
struct Demand {
    most: u32,
    /// The fewest steps if another state follows, and if the sequence ends.
    least: [u32; 2],
}

impl Demand {
    const NONE: Self = Self {
        most: MAX_STEPS,
        least: [1, 1],
    };

    fn at_most(most: u32) -> Self {
        Self { most, ..Self::NONE }
    }

    fn only_if(allowed: bool) -> Self {
        Self::at_most(if allowed { MAX_STEPS } else { 0 })
    }

    fn at_least(least: [u32; 2]) -> Self {
        Self {
            least,
            ..Self::NONE
        }
    }
}

/// The episodes so far in one state.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    time: u32,
    episodes: u32,
    spells: u32,
}

/// Follows one sequence.
#[derive(Debug, Clone)]
pub struct Tracker<'a> {
    constraints: &'a [Constraint],
    by_state: &'a [Vec<usize>],
    tallies: Vec<Tally>,
    now: u32,
    /// The last state that was not missing.
    last_observed: State,
    /// The last episode, and what its constraints asked of it.
    current: Episode,
    asked: Demand,
    /// The latest constraint that stood in the way.
    obstacle: Cell<usize>,
}

impl<'a> Tracker<'a> {
    pub(super) fn new(
        constraints: &'a [Constraint],
        by_state: &'a [Vec<usize>],
        codes: usize,
    ) -> Self {
        Self {
            constraints,
            by_state,
            tallies: vec![Tally::default(); codes],
            now: 0,
            last_observed: State::START,
            current: Episode {
                state: State::START,
                duration: 0,
            },
            asked: Demand::NONE,
            obstacle: Cell::new(0),
        }
    }

    pub fn obstacle(&self) -> usize {
        self.obstacle.get()
    }

    fn places(&self, state: State) -> &'a [usize] {
        self.by_state.get(state.index()).map_or(&[], Vec::as_slice)
    }

    fn demand(&self, constraint: &Constraint, state: State) -> Demand {
        let tally = |&code: &u16| self.tallies[usize::from(code)];
        let total = |part: fn(Tally) -> u32| constraint.states.iter().map(tally).map(part).sum();
        let occurred = || constraint.others.iter().any(|code| tally(code).time > 0);
        let bound = constraint.bounds.first().copied().unwrap_or(0);
        match constraint.kind {
            Kind::Time => Demand::at_most(bound.saturating_sub(total(|own| own.time))),
            Kind::Episodes => Demand::only_if(bound > total(|own| own.episodes)),
            Kind::Spells => {
                let spells: u32 = total(|own| own.spells);
                Demand::only_if(spells + u32::from(state != self.last_observed) <= bound)
            }
            Kind::Needs => Demand::only_if(occurred()),
            Kind::NotAfter => Demand::only_if(!occurred()),
            Kind::NotNext => Demand::only_if(!constraint.others.contains(&self.current.state.0)),
            Kind::Within => {
                let passed = constraint.bounds.partition_point(|&edge| edge <= self.now);
                let inside = passed % 2 == 1;
                Demand::at_most(if inside {
                    constraint.bounds[passed] - self.now
                } else {
                    0
                })
            }
            Kind::Longest => Demand::at_most(bound),
            Kind::Shortest => Demand::at_least([bound, bound]),
            Kind::ShortestWhole if self.current.state.is_observed() => Demand::at_least([bound, 1]),
            Kind::ShortestWhole => Demand::NONE,
            Kind::NotFirst => Demand::only_if(self.now > 0),
            Kind::NotLast => Demand::at_least([1, u32::MAX]),
        }
    }

    /// What all the constraints ask of an episode of `state` that begins now.
    fn demands(&self, state: State) -> Demand {
        let mut all = Demand::NONE;
        for &place in self.places(state) {
            let own = self.demand(&self.constraints[place], state);
            let possible = all.least[0] <= all.most;
            all.most = all.most.min(own.most);
            all.least = [0, 1].map(|i| all.least[i].max(own.least[i]));
            if possible && (own.most < MAX_STEPS || own.least != [1, 1]) {
                self.obstacle.set(place);
            }
        }
        all
    }

    /// The room for an episode of `state` that begins now, with so many steps `left`.
    pub fn room(&self, state: State, left: u32) -> Room {
        let Demand { most, least } = self.demands(state);
        Room {
            inner: least[0]..=most.min(left - 1),
            to_end: (least[1]..=most).contains(&left),
            left,
        }
    }

    /// The room for more steps of the last episode.
    pub fn room_to_extend(&self, left: u32) -> Room {
        let (Demand { most, least }, steps) = (self.asked, self.current.duration);
        Room {
            inner: 1..=most.saturating_sub(steps).min(left - 1),
            to_end: (least[1]..=most).contains(&(steps + left)),
            left,
        }
    }

    /// Whether the sequence may end now.
    pub fn may_end(&self) -> bool {
        self.now == 0 || self.current.duration >= self.asked.least[1]
    }

    pub fn add(&mut self, episode: Episode) {
        let state = episode.state;
        (self.asked, self.current.state) = (self.demands(state), state);
        self.current.duration = 0;
        if let Some(tally) = self.tallies.get_mut(state.index()) {
            tally.episodes += 1;
            tally.spells += u32::from(state != self.last_observed);
        }
        if state.is_observed() {
            self.last_observed = state;
        }
        self.extend(episode.duration);
    }

    pub fn extend(&mut self, steps: u32) {
        self.now += steps;
        self.current.duration += steps;
        if let Some(tally) = self.tallies.get_mut(self.current.state.index()) {
            tally.time += steps;
        }
    }

    /// The places of the constraints that a whole sequence breaks, in order. See [`super::breaks`] for
    /// `unknown`.
    pub fn broken(mut self, episodes: &[Episode], unknown: bool) -> Vec<usize> {
        let (mut broken, mut after_gap) = (Vec::new(), false);
        for (i, &episode) in episodes.iter().enumerate() {
            let next = episodes.get(i + 1).map(|next| next.state);
            let before_gap = next == Some(State::MISSING);
            for &place in self.places(episode.state) {
                let constraint = &self.constraints[place];
                let excused = match constraint.kind {
                    _ if unknown && episode.state == State::MISSING => true,
                    Kind::Needs => unknown && after_gap,
                    Kind::Shortest => {
                        unknown && (before_gap || self.current.state == State::MISSING)
                    }
                    Kind::ShortestWhole => before_gap,
                    Kind::Episodes => unknown && after_gap,
                    _ => false,
                };
                let Demand { most, least } = self.demand(constraint, episode.state);
                let allowed = least[usize::from(next.is_none())]..=most;
                if !excused && !allowed.contains(&episode.duration) {
                    broken.push(place);
                }
            }
            after_gap |= episode.state == State::MISSING;
            self.add(episode);
        }
        broken.sort_unstable();
        broken.dedup();
        broken
    }
}
