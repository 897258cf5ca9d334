//! Drawing sequences from a net.

use super::contexts::Contexts;
use super::durations::Scratch;
use super::examples::{describe_episode, StateInputs};
use super::history::History;
use super::lanes::{exponentiate, locate, vectorised};
use super::lengths::Lengths;
use super::network::{Activations, Dropout, Network};
use super::tilt::Tilt;
use crate::engine::{Dials, Engine, Next, Spent};
use crate::random::Stream;
use crate::rules::{Room, Tracker};
use crate::{Episode, Result, State};

const END: Episode = Episode {
    state: State::END,
    duration: 0,
};

/// A net as an engine.
#[derive(Debug)]
pub struct Sampler<'a> {
    network: Network<'a>,
    lengths: &'a Lengths,
    contexts: Contexts<'a>,
    given_lengths: &'a [u32],
    dials: &'a Dials,
    tilt: Option<&'a Tilt>,
}

/// The history of the sequence that is being drawn, and room to work in.
#[derive(Debug, Clone)]
pub struct Memory {
    index: usize,
    history: History,
    spent: Spent,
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
        given_lengths: &'a [u32],
        dials: &'a Dials,
        tilt: Option<&'a Tilt>,
    ) -> Result<Self> {
        lengths.validate(&network.shape.layout)?;
        Ok(Self {
            network,
            lengths,
            contexts,
            given_lengths,
            dials,
            tilt,
        })
    }

    fn is_end(&self, state: State) -> bool {
        self.network.shape.layout.end == Some(state.0)
    }

    fn room(&self, state: State, history: &History, rules: &Tracker<'_>) -> Room {
        match self.is_end(state) {
            true => Room::any(rules.may_end()),
            false => rules.room(state, history.length - history.now),
        }
    }

    fn begin(
        &self,
        index: usize,
        rules: Option<&Tracker<'_>>,
        stream: &mut Stream,
    ) -> Option<(Episode, Memory)> {
        let shape = self.network.shape;
        let drawn = self.lengths.draw(self.contexts.row(index), stream);
        let given = (self.given_lengths.get(index)).filter(|&&given| given > 0 && drawn > 0);
        let length = given.map_or(drawn, |&given| given.min(shape.layout.longest));
        let mut memory = Memory {
            index,
            history: self.contexts.history(index, &shape.layout, length),
            spent: Spent::default(),
            features: Vec::with_capacity(shape.features),
            activations: Activations::new(shape, 1),
            odds: Vec::new(),
            scratch: Scratch::default(),
        };
        Some((self.draw(&mut memory, rules, stream)?, memory))
    }

    /// Where no state may come next, the last one lasts to the end if it can.
    fn go_on(
        &self,
        memory: &mut Memory,
        rules: Option<&Tracker<'_>>,
        stream: &mut Stream,
    ) -> Option<Next> {
        if let Some(episode) = self.draw(memory, rules, stream) {
            return Some(Next::Episode {
                episode,
                backed_off: false,
            });
        }
        let left = memory.history.length - memory.history.now;
        memory.history.now += left;
        let allowed = rules.is_none_or(|rules| rules.room_to_extend(left).to_end);
        allowed.then_some(Next::Extend(left))
    }

    /// The next episode, or none if the dials or the `rules` forbid every state.
    fn draw(
        &self,
        memory: &mut Memory,
        rules: Option<&Tracker<'_>>,
        stream: &mut Stream,
    ) -> Option<Episode> {
        if memory.history.now == memory.history.length {
            return Some(END);
        }
        vectorised(
            self.network.level,
            #[inline(always)]
            || {
                let state = self.draw_state(memory, rules, stream)?;
                if self.is_end(state) {
                    return Some(END);
                }
                let room = rules.map(|rules| self.room(state, &memory.history, rules));
                let duration = self.draw_duration(state, room, memory, stream);
                let episode = Episode { state, duration };
                memory.history.add(&self.network.shape.layout, episode);
                self.dials.spend(episode, &mut memory.spent);
                Some(episode)
            },
        )
    }

    #[inline(always)]
    fn draw_state(
        &self,
        memory: &mut Memory,
        rules: Option<&Tracker<'_>>,
        stream: &mut Stream,
    ) -> Option<State> {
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
            total = self.scale_odds(memory, successors, total)?;
        }
        // Most draws are allowed, so the rules are asked about one state at a time.
        while total > 0.0 {
            let place = locate(&memory.odds, stream.uniform() * f64::from(total));
            let state = State(*successors.get(place)?);
            if rules.is_none_or(|rules| !self.room(state, &memory.history, rules).is_empty()) {
                return Some(state);
            }
            memory.odds[place] = 0.0;
            total = memory.odds[..successors.len()].iter().sum();
        }
        None
    }

    /// Multiplies the odds in `memory` by their dials, and returns their new total.
    ///
    /// Whoever left home by car comes back by car, however seldom cars are to be chosen. So within a tour, the
    /// state that began it is left alone where it is more likely than not.
    fn scale_odds(&self, memory: &mut Memory, successors: &[u16], total: f32) -> Option<f32> {
        let (history, spent, odds) = (&memory.history, &memory.spent, &mut memory.odds);
        let layout = &self.network.shape.layout;
        let on_tour = history.current() != State(layout.base);
        let factor = |next: u16, odds: f32| {
            let factor = self.dials.odds(State(next), spent) as f32;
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
    fn draw_duration(
        &self,
        state: State,
        room: Option<Room>,
        memory: &mut Memory,
        stream: &mut Stream,
    ) -> u32 {
        let network = self.network;
        let mut duration_inputs =
            describe_episode(network.shape, &memory.history, state, &mut memory.features);
        if network.must_last(state, &duration_inputs) {
            return duration_inputs.left;
        }
        duration_inputs.stretch = libm::log(self.dials.duration(state, &memory.spent)) as f32;
        let next = std::iter::once(state);
        network.predict_durations(
            &memory.features,
            next,
            Dropout::default(),
            &mut memory.activations,
        );
        let durations = network.durations(state, &duration_inputs, &memory.activations.terms);
        let duration = durations.draw(&mut memory.scratch, stream);
        match room {
            Some(room) if !room.allows(duration) => {
                durations.draw_within(&room, &mut memory.scratch, stream)
            }
            _ => duration,
        }
    }
}

impl Engine for Sampler<'_> {
    type Memory = Memory;

    fn steps(&self) -> u32 {
        self.network.shape.layout.longest
    }

    fn start(&self, index: usize, stream: &mut Stream) -> (Episode, Memory) {
        (self.begin(index, None, stream)).expect("the start has successors")
    }

    fn next(&self, _: &[Episode], _: u32, memory: &mut Memory, stream: &mut Stream) -> Next {
        (self.go_on(memory, None, stream)).expect("only rules make a dead end")
    }

    fn start_within(
        &self,
        index: usize,
        rules: &Tracker<'_>,
        stream: &mut Stream,
    ) -> Option<(Episode, Memory)> {
        self.begin(index, Some(rules), stream)
    }

    fn next_within(
        &self,
        _: &[Episode],
        _: u32,
        memory: &mut Memory,
        rules: &Tracker<'_>,
        stream: &mut Stream,
    ) -> Option<Next> {
        self.go_on(memory, Some(rules), stream)
    }

    fn is_complete(&self, episodes: &[Episode]) -> bool {
        let layout = &self.network.shape.layout;
        !layout.must_end || episodes.iter().map(|own| own.duration).sum::<u32>() < layout.longest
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
