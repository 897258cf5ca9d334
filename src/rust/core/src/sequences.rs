//! Sets of sequences, held as flat vectors of episodes.

use crate::error::ensure;
use crate::{Error, Result, MAX_STATES, MAX_STEPS};

/// A state's code: 0 is a missing step, and 1 to [`MAX_STATES`] index the alphabet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub u16);

impl State {
    pub const MISSING: Self = Self(0);
    /// What comes before a sequence's first episode, in a context.
    pub const START: Self = Self(MAX_STATES as u16 + 1);
    /// The absorbing state that follows each sequence where lengths are unequal.
    pub const END: Self = Self(MAX_STATES as u16 + 2);

    /// The state with this code, in an alphabet of `n_states`.
    pub fn new(code: i32, n_states: usize) -> Result<Self> {
        let known = usize::try_from(code).is_ok_and(|code| code <= n_states.min(MAX_STATES));
        ensure(known, "a state code is outside the alphabet")?;
        Ok(Self(code as u16))
    }

    /// Whether it is one of the alphabet's: not missing, the start or the end.
    pub fn is_observed(self) -> bool {
        self != Self::MISSING && self.index() <= MAX_STATES
    }

    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// An unbroken run of one state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Episode {
    pub state: State,
    /// In steps.
    pub duration: u32,
}

/// A borrowed set of sequences, in the layout that R stores.
///
/// Sequence `i` is episodes `offsets[i]..offsets[i + 1]`. Durations are positive, and neighbouring
/// episodes differ in state. A sequence may be empty.
#[derive(Debug, Clone, Copy)]
pub struct Sequences<'a> {
    states: &'a [i32],
    durations: &'a [i32],
    offsets: &'a [i32],
    n_states: usize,
}

impl<'a> Sequences<'a> {
    pub fn new(
        states: &'a [i32],
        durations: &'a [i32],
        offsets: &'a [i32],
        n_states: usize,
    ) -> Result<Self> {
        ensure(n_states <= MAX_STATES, "there are too many states")?;
        ensure(
            states.len() == durations.len(),
            "the states and the durations differ in number",
        )?;
        ensure(
            offsets.first() == Some(&0)
                && offsets.is_sorted()
                && offsets.last().map(|&last| last as usize) == Some(states.len()),
            "the offsets do not match the episodes",
        )?;
        for bounds in offsets.windows(2) {
            let range = bounds[0] as usize..bounds[1] as usize;
            check_sequence(&states[range.clone()], &durations[range], n_states)?;
        }
        Ok(Self {
            states,
            durations,
            offsets,
            n_states,
        })
    }

    /// The number of sequences.
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn n_episodes(&self) -> usize {
        self.states.len()
    }

    /// The size of the alphabet, without the missing state.
    pub fn n_states(&self) -> usize {
        self.n_states
    }

    /// The episodes of sequence `i`.
    pub fn episodes(&self, i: usize) -> impl ExactSizeIterator<Item = Episode> + 'a {
        let range = self.offsets[i] as usize..self.offsets[i + 1] as usize;
        let pairs = self.states[range.clone()]
            .iter()
            .zip(&self.durations[range]);
        pairs.map(|(&state, &duration)| Episode {
            state: State(state as u16),
            duration: duration as u32,
        })
    }

    /// The length of sequence `i`, in steps.
    pub fn steps(&self, i: usize) -> u32 {
        self.episodes(i).map(|episode| episode.duration).sum()
    }
}

fn check_sequence(states: &[i32], durations: &[i32], n_states: usize) -> Result<()> {
    let mut previous = State::START;
    let mut steps = 0;
    for (&code, &duration) in states.iter().zip(durations) {
        let state = State::new(code, n_states)?;
        ensure(state != previous, "two neighbouring episodes share a state")?;
        ensure(duration > 0, "a duration is missing or not positive")?;
        previous = state;
        steps += i64::from(duration);
    }
    ensure(steps <= i64::from(MAX_STEPS), "a sequence is too long")
}

/// An owned set of sequences that is built run by run.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SequenceBuffer {
    pub states: Vec<i32>,
    pub durations: Vec<i32>,
    pub offsets: Vec<i32>,
    open_steps: u32,
}

impl Default for SequenceBuffer {
    fn default() -> Self {
        Self {
            states: Vec::new(),
            durations: Vec::new(),
            offsets: vec![0],
            open_steps: 0,
        }
    }
}

impl SequenceBuffer {
    /// Encodes runs: sequence `i` is the next `counts[i]` of `states`, each lasting its entry in
    /// `durations`, or one step without them.
    pub fn from_runs(
        states: &[i32],
        durations: Option<&[i32]>,
        counts: &[i32],
        trim_missing: bool,
    ) -> Result<Self> {
        let total: i64 = counts.iter().map(|&count| i64::from(count)).sum();
        ensure(
            counts.iter().all(|&count| count >= 0)
                && total == states.len() as i64
                && durations.is_none_or(|durations| durations.len() == states.len()),
            "the counts do not match the runs",
        )?;
        let mut buffer = Self::default();
        let mut runs = 0..states.len();
        for &count in counts {
            for run in runs.by_ref().take(count as usize) {
                let duration = durations.map_or(1, |durations| durations[run]);
                ensure(duration >= 0, "a duration is missing or negative")?;
                buffer.push(State::new(states[run], MAX_STATES)?, duration as u32)?;
            }
            buffer.end_sequence(trim_missing)?;
        }
        Ok(buffer)
    }

    /// Adds steps to the open sequence, joining them to its last episode if the state is the same.
    pub fn push(&mut self, state: State, duration: u32) -> Result<()> {
        if duration > MAX_STEPS - self.open_steps {
            return Err(Error::Limit("a sequence has over 10 million steps".into()));
        }
        if self.open_state() == Some(state) {
            let last = self.durations.len() - 1;
            self.durations[last] += duration as i32;
        } else if duration > 0 {
            self.states.try_reserve(1)?;
            self.durations.try_reserve(1)?;
            self.states.push(state.0.into());
            self.durations.push(duration as i32);
        }
        self.open_steps += duration;
        Ok(())
    }

    /// Closes the open sequence. With `trim_missing`, missing steps at its end are dropped.
    pub fn end_sequence(&mut self, trim_missing: bool) -> Result<()> {
        if trim_missing && self.open_state() == Some(State::MISSING) {
            self.states.pop();
            self.durations.pop();
        }
        let offset = i32::try_from(self.states.len())
            .map_err(|_| Error::Limit("a set has over 2 billion episodes".into()))?;
        self.offsets.push(offset);
        self.open_steps = 0;
        Ok(())
    }

    pub fn view(&self, n_states: usize) -> Result<Sequences<'_>> {
        Sequences::new(&self.states, &self.durations, &self.offsets, n_states)
    }

    fn open_state(&self) -> Option<State> {
        let last = self.states.last().filter(|_| self.open_steps > 0)?;
        Some(State(*last as u16))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_join_within_a_sequence_only() {
        let buffer =
            SequenceBuffer::from_runs(&[1, 1, 2, 2, 0, 0], None, &[3, 2, 1], true).unwrap();
        assert_eq!(buffer.states, [1, 2, 2]);
        assert_eq!(buffer.durations, [2, 1, 1]);
        assert_eq!(buffer.offsets, [0, 2, 3, 3]);
    }

    #[test]
    fn an_empty_run_does_not_split_an_episode() {
        let buffer = SequenceBuffer::from_runs(&[1, 2, 1], Some(&[4, 0, 3]), &[3], false).unwrap();
        assert_eq!((buffer.states, buffer.durations), (vec![1], vec![7]));
    }

    #[test]
    fn damage_is_refused() {
        assert!(Sequences::new(&[1, 2], &[3, 4], &[0, 2], 2).is_ok());
        let cases: [(&[i32], &[i32], &[i32]); 8] = [
            (&[1, 3], &[3, 4], &[0, 2]),
            (&[1, i32::MIN], &[3, 4], &[0, 2]),
            (&[1, 1], &[3, 4], &[0, 2]),
            (&[1, 2], &[3], &[0, 2]),
            (&[1, 2], &[3, 0], &[0, 2]),
            (&[1, 2], &[3, i32::MAX], &[0, 2]),
            (&[1, 2], &[3, 4], &[0, 3, 2]),
            (&[1, 2], &[3, 4], &[]),
        ];
        for (states, durations, offsets) in cases {
            let result = Sequences::new(states, durations, offsets, 2);
            assert!(matches!(result, Err(Error::Damaged(_))), "{result:?}");
        }
    }
}
