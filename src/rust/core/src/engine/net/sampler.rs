//! Drawing sequences from a net.

use serde::Deserialize;

use super::durations::Scratch;
use super::examples::{describe_episode, Contexts, StateInputs};
use super::history::History;
use super::lanes::{exponentiate, locate, vectorised};
use super::layout::Layout;
use super::network::{Activations, Dropout, Network};
use super::tilt::Tilt;
use crate::engine::{Dials, Engine, Next};
use crate::error::ensure;
use crate::random::{running_sum, Stream};
use crate::{Episode, Result, State};

/// The distribution of the sequences' lengths: ranges, each with a share that is spread evenly over it.
#[derive(Debug, Clone, Deserialize)]
pub struct Lengths {
    pub from: Vec<u32>,
    pub to: Vec<u32>,
    pub share: Vec<f64>,
}

impl Lengths {
    pub fn validate(&self, layout: &Layout) -> Result<()> {
        let fits = |(&from, &to): (&u32, &u32)| 1 <= from && from <= to && to <= layout.longest;
        let sound = self.from.len() == self.share.len()
            && self.to.len() == self.share.len()
            && self.from.iter().zip(&self.to).all(fits)
            && self.share.iter().all(|&share| share >= 0.0)
            && self.share.iter().sum::<f64>().is_normal();
        ensure(sound, "the net's lengths are malformed")
    }
}

/// A net as an engine.
#[derive(Debug)]
pub struct Sampler<'a> {
    network: Network<'a>,
    lengths: &'a Lengths,
    cumulative: Vec<f64>,
    contexts: Contexts<'a>,
    dials: &'a Dials,
    tilt: Option<&'a Tilt>,
}

/// The history of the sequence that is being drawn, and room to work in.
#[derive(Debug, Clone)]
pub struct Memory {
    index: usize,
    history: History,
    features: Vec<f32>,
    activations: Activations,
    odds: Vec<f32>,
    scratch: Scratch,
}

impl<'a> Sampler<'a> {
    /// `contexts` has a row for each sequence of the run.
    pub fn new(
        network: Network<'a>,
        lengths: &'a Lengths,
        contexts: Contexts<'a>,
        dials: &'a Dials,
        tilt: Option<&'a Tilt>,
    ) -> Result<Self> {
        lengths.validate(&network.shape.layout)?;
        Ok(Self {
            network,
            lengths,
            cumulative: running_sum(lengths.share.iter().copied()).collect(),
            contexts,
            dials,
            tilt,
        })
    }

    /// The next episode, or none if the dials forbid every state.
    fn draw(&self, memory: &mut Memory, stream: &mut Stream) -> Option<Episode> {
        vectorised(
            self.network.level,
            #[inline(always)]
            || {
                let state = self.draw_state(memory, stream)?;
                let duration = self.draw_duration(state, memory, stream);
                let episode = Episode { state, duration };
                memory.history.add(&self.network.shape.layout, episode);
                Some(episode)
            },
        )
    }

    #[inline(always)]
    fn draw_state(&self, memory: &mut Memory, stream: &mut Stream) -> Option<State> {
        let (network, context) = (self.network, self.contexts.row(memory.index));
        memory.features.clear();
        let state_inputs = StateInputs::new(
            network.shape,
            &memory.history,
            context,
            &mut memory.features,
        );
        let current = std::iter::once(state_inputs.current);
        network.predict_states(
            &memory.features,
            current,
            Dropout::default(),
            &mut memory.activations,
        );
        network.successor_odds(&state_inputs, &memory.activations.scores, &mut memory.odds);
        let mut total = exponentiate(&mut memory.odds).0;
        let successors = network.shape.layout.successors(state_inputs.current);
        if self.dials.scales_odds() {
            total = self.scale_odds(&memory.history, successors, &mut memory.odds, total)?;
        }
        let place = locate(&memory.odds, stream.uniform() * f64::from(total));
        successors.get(place).copied().map(State)
    }

    /// Multiplies the `odds` by their dials, and returns their new total.
    ///
    /// Whoever left home by car comes back by car, however seldom cars are to be chosen. So within a tour, the
    /// state that began it is left alone where it is more likely than not.
    fn scale_odds(
        &self,
        history: &History,
        successors: &[u16],
        odds: &mut [f32],
        total: f32,
    ) -> Option<f32> {
        let layout = &self.network.shape.layout;
        let on_tour = history.current() != State(layout.base);
        let factor = |next: u16, odds: f32| {
            let factor = self.dials.odds(State(next)) as f32;
            let bound = on_tour
                && State(next) == history.tour_departure(layout).state
                && odds > total / 2.0;
            if bound && factor > 0.0 {
                1.0
            } else {
                factor
            }
        };
        let turned = |(&next, &odds): (&u16, &f32)| odds * factor(next, odds);
        let new_total: f32 = successors.iter().zip(&*odds).map(turned).sum();
        if new_total == 0.0 {
            // A sequence must begin with something.
            return (history.now == 0).then_some(total);
        }
        for (odds, &next) in odds.iter_mut().zip(successors) {
            *odds *= factor(next, *odds);
        }
        Some(new_total)
    }

    #[inline(always)]
    fn draw_duration(&self, state: State, memory: &mut Memory, stream: &mut Stream) -> u32 {
        let network = self.network;
        let mut duration_inputs =
            describe_episode(network.shape, &memory.history, state, &mut memory.features);
        if network.must_last(state, &duration_inputs) {
            return duration_inputs.left;
        }
        duration_inputs.stretch = libm::log(self.dials.duration(state)) as f32;
        let next = std::iter::once(state);
        network.predict_durations(
            &memory.features,
            next,
            Dropout::default(),
            &mut memory.activations,
        );
        let durations = network.durations(state, duration_inputs, &memory.activations.terms);
        durations.draw(&mut memory.scratch, stream)
    }
}

impl Engine for Sampler<'_> {
    type Memory = Memory;

    fn steps(&self) -> u32 {
        self.network.shape.layout.longest
    }

    fn start(&self, index: usize, stream: &mut Stream) -> (Episode, Memory) {
        let (shape, range) = (self.network.shape, stream.weighted(0.0, &self.cumulative));
        let (from, to) = (self.lengths.from[range], self.lengths.to[range]);
        let length = from + stream.below((to - from + 1) as usize) as u32;
        let mut memory = Memory {
            index,
            history: History::new(&shape.layout, length, self.contexts.previous(index)),
            features: Vec::with_capacity(shape.features),
            activations: Activations::new(shape, 1),
            odds: Vec::new(),
            scratch: Scratch::default(),
        };
        let first = self.draw(&mut memory, stream);
        (first.expect("the start has successors"), memory)
    }

    fn next(&self, _: &[Episode], now: u32, memory: &mut Memory, stream: &mut Stream) -> Next {
        let left = memory.history.length - now;
        let end = Episode {
            state: State::END,
            duration: 0,
        };
        let drawn = if left == 0 {
            Some(end)
        } else {
            self.draw(memory, stream)
        };
        drawn.map_or(Next::Extend(left), |episode| Next::Episode {
            episode,
            backed_off: false,
        })
    }

    fn keeps(
        &self,
        index: usize,
        episodes: &[Episode],
        refused: usize,
        stream: &mut Stream,
    ) -> bool {
        let (layout, context) = (&self.network.shape.layout, self.contexts.row(index));
        let tilt = self.tilt.filter(|_| refused + 1 < Tilt::ATTEMPTS);
        tilt.is_none_or(|tilt| -stream.exponential() < tilt.score(layout, context, episodes))
    }
}
