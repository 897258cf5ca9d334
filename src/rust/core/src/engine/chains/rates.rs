//! A Markov chain from step to step whose rates change with the time, fitted with missing steps as unknown.
//!
//! Unlike [`super::tvmc::Tvmc`] it is smoothed, so every change that was ever seen can happen at any time.

use serde::Deserialize;

use crate::engine::Source;
use crate::error::ensure;
use crate::{Episode, Error, Result, State, Work};

/// The count that is added to each possible move, staying too, in the rates over all times. It keeps
/// each possible, and is small beside one observed move.
const PSEUDO_COUNT: f64 = 0.1;
/// The most rates that are held, which take 1 GB.
const MAX_RATES: usize = 1 << 27;

/// Rates are constant over spans of `width` steps, and repeat after `cycle` steps.
#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Spans {
    pub cycle: u32,
    pub width: u32,
}

impl Spans {
    fn count(&self) -> usize {
        self.cycle.div_ceil(self.width) as usize
    }

    fn at(&self, time: u32) -> usize {
        (time % self.cycle / self.width) as usize
    }

    /// The steps from `time` to the next span.
    fn left(&self, time: u32) -> u32 {
        let time = time % self.cycle;
        (self.width - time % self.width).min(self.cycle - time)
    }
}

#[derive(Debug)]
pub struct Rates {
    spans: Spans,
    /// For each state, those that can follow it, in order, and how many changes come before its own.
    targets: Vec<Vec<State>>,
    offsets: Vec<usize>,
    /// For each span, the chance in one step of each change.
    rates: Vec<f64>,
    /// For each state, in proportion, the chance of starting in it.
    initial_weights: Vec<f64>,
}

/// The observed changes of state in a sequence.
fn changes(episodes: &[Episode]) -> impl Iterator<Item = [State; 2]> + '_ {
    let pairs = episodes
        .windows(2)
        .map(|pair| [pair[0].state, pair[1].state]);
    pairs.filter(|pair| pair.iter().all(|state| state.is_observed()))
}

impl Rates {
    /// `possible` has, for each state, others that may follow it though they never do in `source`.
    pub fn new(source: &Source, spans: Spans, possible: &[Vec<u16>], work: &Work) -> Result<Self> {
        ensure(spans.cycle > 0 && spans.width > 0, "a span is empty")?;
        let mut targets = vec![Vec::new(); source.n_states + 1];
        for (targets, possible) in targets.iter_mut().zip(possible) {
            targets.extend(
                possible
                    .iter()
                    .map(|&to| State(to))
                    .filter(|to| to.is_observed()),
            );
        }
        for [from, to] in source.sequences.iter().flat_map(|own| changes(own)) {
            if let Err(place) = targets[from.index()].binary_search(&to) {
                targets[from.index()].insert(place, to);
            }
        }
        let mut offsets = vec![0];
        for (state, targets) in targets.iter().enumerate() {
            offsets.push(offsets[state] + targets.len());
        }
        let size = offsets[targets.len()];
        if spans.count() * (size + targets.len()) > MAX_RATES {
            return Err(Error::Limit("the chain would have too many rates".into()));
        }
        let mut rates = Self {
            spans,
            initial_weights: vec![0.0; targets.len()],
            rates: vec![0.0; spans.count() * size],
            targets,
            offsets,
        };
        let at_risk = rates.count(source, work)?;
        rates.smooth(&at_risk);
        Ok(rates)
    }

    fn place(&self, span: usize, from: usize) -> usize {
        span * self.offsets[self.targets.len()] + self.offsets[from]
    }

    /// Counts the starts and the changes. Returns, for each span and state, the chances to change that were seen.
    fn count(&mut self, source: &Source, work: &Work) -> Result<Vec<f64>> {
        let codes = self.targets.len();
        let mut at_risk = vec![0.0; self.spans.count() * codes];
        let n = source.weights.len() as f64;
        let scale = n / source.weights.iter().sum::<f64>();
        for (episodes, weight) in source.sequences.iter().zip(&source.weights) {
            let (weight, mut end) = (weight * scale, 0);
            for (i, &Episode { state, duration }) in episodes.iter().enumerate() {
                work.check()?;
                let mut time = end + 1;
                end += duration;
                if !state.is_observed() {
                    continue;
                }
                // The shares of time count as one more start, for when no start was observed.
                let share = f64::from(duration) / f64::from(source.steps) / n;
                self.initial_weights[state.index()] += weight * (f64::from(i == 0) + share);
                let next = episodes.get(i + 1).map(|next| next.state);
                let change =
                    next.and_then(|to| self.targets[state.index()].binary_search(&to).ok());
                if let Some(change) = change {
                    let place = self.place(self.spans.at(end), state.index());
                    self.rates[place + change] += weight;
                }
                let until = end + u32::from(change.is_some());
                while time < until {
                    let steps = self.spans.left(time).min(until - time);
                    at_risk[self.spans.at(time) * codes + state.index()] +=
                        weight * f64::from(steps);
                    time += steps;
                }
            }
        }
        Ok(at_risk)
    }

    /// Turns the counts into rates. Each span gets one more sequence in each state, which follows the rates
    /// over all times.
    fn smooth(&mut self, at_risk: &[f64]) {
        let (codes, prior) = (self.targets.len(), f64::from(self.spans.width));
        for from in 0..codes {
            let moves = self.targets[from].len();
            let at_risk = || at_risk[from..].iter().step_by(codes);
            let all = at_risk().sum::<f64>() + PSEUDO_COUNT * (moves + 1) as f64;
            for change in 0..moves {
                let spans = 0..self.spans.count();
                let places: Vec<_> = spans.map(|span| self.place(span, from) + change).collect();
                let count: f64 = places.iter().map(|&place| self.rates[place]).sum();
                let pooled = (count + PSEUDO_COUNT) / all;
                for (place, at_risk) in places.into_iter().zip(at_risk()) {
                    self.rates[place] = (self.rates[place] + prior * pooled) / (at_risk + prior);
                }
            }
        }
    }

    /// The number of states, without the missing one.
    pub fn alphabet(&self) -> usize {
        self.targets.len() - 1
    }

    /// The states that can follow `from` after `time` steps, and the chance of each.
    #[inline]
    pub fn changes(&self, from: State, time: u32) -> impl Iterator<Item = (State, f64)> + '_ {
        let rates = &self.rates[self.place(self.spans.at(time), from.index())..];
        (self.targets[from.index()].iter().copied()).zip(rates.iter().copied())
    }

    /// The states to start in, with chances that are in proportion only.
    pub fn initial_weights(&self) -> impl Iterator<Item = (State, f64)> + '_ {
        (0..).map(State).zip(self.initial_weights.iter().copied())
    }
}
