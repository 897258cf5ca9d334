//! The dials are `duration_scale` and `frequency_scale` of `simulate()`: factors that give a state longer or
//! shorter episodes, and more or fewer of them.

use serde::Deserialize;

use super::{Engine, Next};
use crate::error::ensure;
use crate::random::Stream;
use crate::{Episode, Result, State, MAX_STEPS};

/// The draws that are rejected before the choice is between the last one and none. Where 1 draw in 30 is
/// accepted, that happens about once in 1,000 times.
const REDRAWS: usize = 200;

/// Factors by state code. A state beyond the end of a list has 1.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Dials {
    /// For durations.
    durations: Vec<f64>,
    /// For the chance of coming next.
    odds: Vec<f64>,
    #[serde(default)]
    shifts: Vec<Shift>,
}

/// A scenario's `time_shift`: more factors, which hold only `until` a sequence has spent so many steps in the
/// `states`. So long totals are moved about as far as short ones, and are not multiplied.
#[derive(Debug, Clone, Deserialize)]
struct Shift {
    states: Vec<u16>,
    until: f64,
    duration: f64,
    odds: f64,
}

/// The steps that a sequence has spent in the states of each [`Shift`]. It is empty at first.
#[derive(Debug, Clone, Default)]
pub struct Spent(Vec<u32>);

impl Dials {
    pub fn validate(&self) -> Result<()> {
        let mut durations =
            (self.shifts.iter().map(|shift| &shift.duration)).chain(&self.durations);
        let mut odds = self
            .shifts
            .iter()
            .map(|shift| &shift.odds)
            .chain(&self.odds);
        let sound = durations.all(|factor| factor.is_finite() && *factor > 0.0)
            && odds.all(|factor| factor.is_finite() && *factor >= 0.0);
        ensure(sound, "a dial is not a positive number")
    }

    pub(super) fn scales_odds(&self) -> bool {
        !self.odds.is_empty() || !self.shifts.is_empty()
    }

    fn shifts_of<'a>(&'a self, state: State, spent: &'a Spent) -> impl Iterator<Item = &'a Shift> {
        let holds = move |(place, shift): &(usize, &Shift)| {
            let steps = spent.0.get(*place).copied().unwrap_or(0);
            shift.states.contains(&state.0) && f64::from(steps) < shift.until
        };
        (self.shifts.iter().enumerate().filter(holds)).map(|(_, shift)| shift)
    }

    pub(super) fn duration(&self, state: State, spent: &Spent) -> f64 {
        let own = *self.durations.get(state.index()).unwrap_or(&1.0);
        (self.shifts_of(state, spent)).fold(own, |factor, shift| factor * shift.duration)
    }

    pub(super) fn odds(&self, state: State, spent: &Spent) -> f64 {
        let own = *self.odds.get(state.index()).unwrap_or(&1.0);
        (self.shifts_of(state, spent)).fold(own, |factor, shift| factor * shift.odds)
    }

    /// No state's odds are higher than this, which is at least 1.
    fn highest_odds(&self) -> f64 {
        let raised = |state: u16| {
            let shifts = self.shifts.iter().filter(|own| own.states.contains(&state));
            let own = *self.odds.get(usize::from(state)).unwrap_or(&1.0);
            shifts.fold(own, |factor, shift| factor * shift.odds.max(1.0))
        };
        let shifted = self.shifts.iter().flat_map(|shift| &shift.states);
        (shifted
            .map(|&state| raised(state))
            .chain(self.odds.iter().copied()))
        .fold(1.0, f64::max)
    }

    #[inline]
    pub(super) fn spend(&self, episode: Episode, spent: &mut Spent) {
        spent.0.resize(self.shifts.len(), 0);
        for (shift, steps) in self.shifts.iter().zip(&mut spent.0) {
            if shift.states.contains(&episode.state.0) {
                *steps = steps.saturating_add(episode.duration);
            }
        }
    }
}

/// In a scenario, groups of sequences have dials of their own.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Groups {
    pub dials: Vec<Dials>,
    /// For each cluster, the group that each sequence has if it is drawn from that cluster. A list with one entry
    /// has it for all.
    members: Vec<Vec<usize>>,
}

impl Groups {
    pub fn validate(&self) -> Result<()> {
        let mut groups = self.members.iter().flatten();
        ensure(
            groups.all(|&group| group < self.dials.len()),
            "a scenario's groups are malformed",
        )
    }

    /// The group of the sequence with this `index` in its run.
    pub fn of(&self, index: usize, cluster: usize) -> usize {
        let members = self.members.get(cluster).or(self.members.first());
        *(members.and_then(|own| own.get(index).or(own.first()))).unwrap_or(&0)
    }
}

/// An engine that draws donors, under dials. A donor is kept in proportion to its state's odds, and
/// its duration is scaled. Without factors, it draws exactly what the engine would.
#[derive(Debug)]
pub struct Dialled<'a, E> {
    engine: &'a E,
    dials: &'a Dials,
    highest_odds: f64,
}

impl<'a, E: Engine> Dialled<'a, E> {
    /// Each of the `engines` under each of the `dials`, as [`crate::simulate::simulate`] takes them.
    pub fn all(engines: &'a [E], dials: &'a [Dials]) -> Vec<Self> {
        let of_engine = |engine| {
            dials.iter().map(move |dials| Self {
                engine,
                dials,
                highest_odds: dials.highest_odds(),
            })
        };
        engines.iter().flat_map(of_engine).collect()
    }

    fn allows(&self, state: State, spent: &Spent, against: f64, stream: &mut Stream) -> bool {
        let odds = self.dials.odds(state, spent);
        odds >= against || stream.uniform() * against < odds
    }

    /// Rounds up or down at random, so that the mean is right. What reaches the end stays there.
    fn scale(
        &self,
        mut episode: Episode,
        now: u32,
        spent: &mut Spent,
        stream: &mut Stream,
    ) -> Episode {
        let factor = self.dials.duration(episode.state, spent);
        if factor != 1.0 && now + episode.duration < self.steps() {
            let duration = (f64::from(episode.duration) * factor + stream.uniform()) as u32;
            episode.duration = duration.clamp(1, MAX_STEPS);
        }
        self.dials.spend(episode, spent);
        episode
    }

    fn next_by_odds(
        &self,
        past: &[Episode],
        now: u32,
        (memory, spent): &mut (E::Memory, Spent),
        stream: &mut Stream,
    ) -> Next {
        let mut tries = 0;
        loop {
            tries += 1;
            let mut after = memory.clone();
            let next = self.engine.next(past, now, &mut after, stream);
            let Next::Episode { episode, .. } = next else {
                return next;
            };
            let last = tries == REDRAWS;
            if self.allows(
                episode.state,
                spent,
                if last { 1.0 } else { self.highest_odds },
                stream,
            ) {
                *memory = after;
                return next;
            } else if last {
                return Next::Extend(episode.duration);
            }
        }
    }
}

impl<E: Engine> Engine for Dialled<'_, E> {
    type Memory = (E::Memory, Spent);

    fn steps(&self) -> u32 {
        self.engine.steps()
    }

    fn start(&self, index: usize, stream: &mut Stream) -> (Episode, Self::Memory) {
        let (mut start, mut spent) = (self.engine.start(index, stream), Spent::default());
        for _ in 1..REDRAWS {
            if self.allows(start.0.state, &spent, self.highest_odds, stream) {
                break;
            }
            start = self.engine.start(index, stream);
        }
        (self.scale(start.0, 0, &mut spent, stream), (start.1, spent))
    }

    #[inline]
    fn next(
        &self,
        past: &[Episode],
        now: u32,
        memory: &mut Self::Memory,
        stream: &mut Stream,
    ) -> Next {
        let mut next = if self.dials.scales_odds() {
            self.next_by_odds(past, now, memory, stream)
        } else {
            self.engine.next(past, now, &mut memory.0, stream)
        };
        if let Next::Episode { episode, .. } = &mut next {
            *episode = self.scale(*episode, now, &mut memory.1, stream);
        }
        next
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shift(states: &[u16], until: f64, factor: f64) -> Shift {
        Shift {
            states: states.to_vec(),
            until,
            duration: factor,
            odds: factor,
        }
    }

    #[test]
    fn a_shift_holds_until_its_own_states_have_had_their_time() {
        let dials = Dials {
            durations: vec![1.0, 0.5],
            odds: Vec::new(),
            shifts: vec![shift(&[1, 2], 10.0, 3.0), shift(&[2], 4.0, 2.0)],
        };
        let mut spent = Spent::default();
        let mut after = |code, duration| {
            let state = State(code);
            dials.spend(Episode { state, duration }, &mut spent);
            [1, 2, 3].map(|code| dials.duration(State(code), &spent))
        };
        assert_eq!(after(3, 50), [1.5, 6.0, 1.0]);
        assert_eq!(after(1, 5), [1.5, 6.0, 1.0]);
        assert_eq!(after(2, 4), [1.5, 3.0, 1.0]);
        assert_eq!(after(1, 1), [0.5, 1.0, 1.0]);
        assert_eq!(dials.highest_odds(), 6.0);
    }

    #[test]
    fn a_group_goes_by_the_sequence_the_cluster_or_neither() {
        let groups = |members: &[&[usize]]| Groups {
            dials: vec![Dials::default(); 3],
            members: members.iter().map(|own| own.to_vec()).collect(),
        };
        assert_eq!(groups(&[&[0, 2, 1]]).of(1, 4), 2);
        assert_eq!(groups(&[&[0], &[2]]).of(7, 1), 2);
        assert_eq!(groups(&[&[0, 0], &[2, 1]]).of(1, 1), 1);
        assert_eq!(groups(&[]).of(1, 1), 0);
        assert!(groups(&[&[2]]).validate().is_ok() && groups(&[&[3]]).validate().is_err());
    }
}
