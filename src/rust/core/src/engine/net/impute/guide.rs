//! What steers the particles through a gap: the chance, under a simple chain, of reaching the state on its far
//! side. It only decides where particles are spent, as their weights undo it.

use std::ops::Range;

use crate::engine::chains::rates::Rates;
use crate::{Result, State, Work};

/// No possible way gets less. Over a long gap the chain can be far surer than the net is.
const LEAST_CHANCE: f64 = 1e-9;

/// Each table has a row for each state, with an entry for each time from the gap's start to its end.
#[derive(Debug, Default)]
pub struct Guide {
    first: u32,
    times: usize,
    starting: Vec<f32>,
    ending: Vec<f32>,
}

impl Guide {
    /// A backward pass over `gap`, which is followed by `right` or by the end of the sequence.
    pub fn prepare(
        &mut self,
        rates: &Rates,
        gap: Range<u32>,
        right: Option<State>,
        work: &Work,
    ) -> Result<()> {
        let codes = rates.alphabet() + 1;
        (self.first, self.times) = (gap.start, gap.len() + 1);
        for table in [&mut self.starting, &mut self.ending] {
            table.clear();
            table.try_reserve(codes * self.times)?;
            table.resize(codes * self.times, 0.0);
        }
        let arrived = |code: usize| f64::from(right.is_none_or(|right| right.index() == code));
        let mut later: Vec<f64> = (0..codes).map(arrived).collect();
        let mut sooner = later.clone();
        let entry = |chance: f64| (chance.max(LEAST_CHANCE) * f64::from(chance > 0.0)) as f32;
        for time in (gap.start..=gap.end).rev() {
            work.check()?;
            for code in 1..codes {
                let (mut leaves, mut arrives) = (0.0, 0.0);
                for (to, rate) in rates.changes(State(code as u16), time) {
                    leaves += rate;
                    arrives += rate * later[to.index()];
                }
                let place = code * self.times + (time - gap.start) as usize;
                self.starting[place] = entry(later[code]);
                self.ending[place] = if leaves > 0.0 {
                    entry(arrives / leaves)
                } else {
                    0.0
                };
                sooner[code] = entry(arrives + (1.0 - leaves) * later[code]).into();
            }
            std::mem::swap(&mut later, &mut sooner);
        }
        Ok(())
    }

    fn place(&self, state: State, time: u32) -> usize {
        state.index() * self.times + (time - self.first) as usize
    }

    /// The chance if an episode of `state` starts at `time`.
    pub fn starting(&self, state: State, time: u32) -> f32 {
        self.starting[self.place(state, time)]
    }

    /// The chance if an episode of `state` ends at each time from `time` on.
    pub fn ending(&self, state: State, time: u32) -> &[f32] {
        &self.ending[self.place(state, time)..]
    }
}
