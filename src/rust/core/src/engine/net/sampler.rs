//! Drawing sequences from a net. Several go through it in step, so that its weights are read once for all.

use super::contexts::Contexts;
use super::durations::{DurationInputs, Scratch};
use super::examples::{describe_episode, StateInputs};
use super::history::History;
use super::lanes::{exponentiate, locate, vectorised};
use super::lengths::Lengths;
use super::network::{Activations, Dropout, Network};
use super::product::{Left, TILE_ROWS};
use super::tilt::Tilt;
use crate::draw::{Draw, Drawer};
use crate::engine::{Dials, Next, Spent};
use crate::random::Stream;
use crate::rules::{Room, Tracker};
use crate::{Episode, Result, State, Work};

const END: Episode = Episode {
    state: State::END,
    duration: 0,
};

/// A net under one set of dials. The samplers of a run share their network.
#[derive(Debug)]
pub struct Sampler<'a> {
    network: Network<'a>,
    lengths: &'a Lengths,
    contexts: Contexts<'a>,
    given_lengths: &'a [u32],
    dials: &'a Dials,
    tilt: Option<&'a Tilt>,
}

/// What has been drawn of a sequence.
#[derive(Debug)]
pub struct Memory {
    history: History,
    spent: Spent,
}

/// Room for a step of all the draws.
#[derive(Debug, Default)]
pub struct Desk {
    /// A row for each draw that has an episode to come.
    rows: Vec<Row>,
    features: Vec<f32>,
    /// The features of one row that depend on its next state.
    further: Vec<f32>,
    activations: Option<Activations>,
    odds: Vec<f32>,
    scratch: Scratch,
}

#[derive(Debug)]
struct Row {
    lane: usize,
    state_inputs: StateInputs,
    /// The next state, if its duration is to be drawn.
    next: Option<(State, DurationInputs)>,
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

    /// The next state, or none if the dials or the rules forbid every one.
    #[inline(always)]
    fn draw_state(
        &self,
        draw: &mut Draw<'_, Self>,
        state_inputs: &StateInputs,
        scores: &[f32],
        odds: &mut Vec<f32>,
    ) -> Option<State> {
        self.network.successor_odds(state_inputs, scores, odds);
        let mut total = exponentiate(odds).0;
        let successors = self.network.shape.layout.successors(state_inputs.current);
        if self.dials.scales_odds() {
            total = self.scale_odds(&draw.memory, odds, successors, total)?;
        }
        // Most draws are allowed, so the rules are asked about one state at a time.
        while total > 0.0 {
            let place = locate(odds, draw.stream.uniform() * f64::from(total));
            let state = State(*successors.get(place)?);
            let has_room = |rules| !self.room(state, &draw.memory.history, rules).is_empty();
            if draw.rules.as_ref().is_none_or(has_room) {
                return Some(state);
            }
            odds[place] = 0.0;
            total = odds[..successors.len()].iter().sum();
        }
        None
    }

    /// Multiplies the `odds` by their dials, and returns their new total.
    ///
    /// Whoever left home by car comes back by car, however seldom cars are to be chosen. So within a tour, the
    /// state that began it is left alone where it is more likely than not.
    fn scale_odds(
        &self,
        memory: &Memory,
        odds: &mut [f32],
        successors: &[u16],
        total: f32,
    ) -> Option<f32> {
        let Memory { history, spent } = memory;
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

    /// Goes on with the `state` that was drawn. Returns what its duration goes by, if there is a choice of that,
    /// and then appends its `further` features.
    fn enter(
        &self,
        draw: &mut Draw<'_, Self>,
        state: Option<State>,
        further: &mut Vec<f32>,
    ) -> Option<(State, DurationInputs)> {
        let Memory { history, spent } = &mut draw.memory;
        match state {
            Some(state) if self.is_end(state) => draw.take(Some(Next::of(END))),
            Some(state) => {
                let mut inputs = describe_episode(self.network.shape, history, state, further);
                if !self.network.must_last(state, &inputs) {
                    inputs.stretch = libm::log(self.dials.duration(state, spent)) as f32;
                    return Some((state, inputs));
                }
                self.add(draw, state, inputs.left);
            }
            None if history.now == 0 => draw.take(None),
            // Where no state may come next, the last one lasts to the end if it can.
            None => {
                let left = history.length - history.now;
                history.now += left;
                let allowed =
                    (draw.rules.as_ref()).is_none_or(|rules| rules.room_to_extend(left).to_end);
                draw.take(allowed.then_some(Next::Extend(left)));
            }
        }
        None
    }

    #[inline(always)]
    fn draw_duration(
        &self,
        draw: &mut Draw<'_, Self>,
        (state, inputs): &(State, DurationInputs),
        terms: &[f32],
        scratch: &mut Scratch,
    ) {
        let room =
            (draw.rules.as_ref()).map(|rules| self.room(*state, &draw.memory.history, rules));
        let durations = self.network.durations(*state, inputs, terms);
        let mut duration = durations.draw(scratch, &mut draw.stream);
        if let Some(room) = room.filter(|room| !room.allows(duration)) {
            duration = durations.draw_within(&room, scratch, &mut draw.stream);
        }
        self.add(draw, *state, duration);
    }

    fn add(&self, draw: &mut Draw<'_, Self>, state: State, duration: u32) {
        let (Memory { history, spent }, episode) = (&mut draw.memory, Episode { state, duration });
        // Nothing is predicted after the last episode.
        if history.now + duration < history.length {
            history.add(&self.network.shape.layout, episode);
            self.dials.spend(episode, spent);
        } else {
            history.now += duration;
        }
        draw.take(Some(Next::of(episode)));
    }
}

impl Desk {
    /// Gives a row to each of the `draws` that has steps left, and ends the others.
    fn describe(&mut self, draws: &mut [Draw<'_, Sampler<'_>>]) {
        self.rows.clear();
        self.features.clear();
        for (lane, draw) in draws.iter_mut().enumerate() {
            let (history, shape) = (&draw.memory.history, draw.drawer.network.shape);
            if history.now == history.length {
                draw.take(Some(Next::of(END)));
                continue;
            }
            let context = draw.drawer.contexts.row(draw.index);
            let state_inputs = StateInputs::new(shape, history, context, &mut self.features);
            self.rows.push(Row {
                lane,
                state_inputs,
                next: None,
            });
            self.features.resize(self.rows.len() * shape.features, 0.0);
        }
    }

    /// Draws an episode for each row.
    #[inline(always)]
    fn step(&mut self, network: Network<'_>, draws: &mut [Draw<'_, Sampler<'_>>]) {
        let (shape, count, dropout) = (network.shape, self.rows.len(), Dropout::default());
        let activations =
            (self.activations).get_or_insert_with(|| Activations::new(shape, Sampler::IN_STEP));
        // The products want one row, or whole tiles.
        let padded = if count == 1 {
            1
        } else {
            count.next_multiple_of(TILE_ROWS)
        };
        self.features.resize(padded * shape.features, 0.0);
        let current = (0..padded).map(|row| self.rows[row.min(count - 1)].state_inputs.current);
        let features = Left::new(&self.features, shape.features).sparse();
        network.predict_states(features, current, dropout, activations);
        let inputs = (activations.scores.chunks_exact(shape.scores))
            .zip(self.features.chunks_exact_mut(shape.features));
        for (row, (scores, features)) in self.rows.iter_mut().zip(inputs) {
            let draw = &mut draws[row.lane];
            let state = (draw.drawer).draw_state(draw, &row.state_inputs, scores, &mut self.odds);
            self.further.clear();
            row.next = draw.drawer.enter(draw, state, &mut self.further);
            features[shape.state_features..][..self.further.len()].copy_from_slice(&self.further);
        }
        let next = (0..padded).map(|row| self.rows[row.min(count - 1)].next.as_ref());
        let next = next.map(|next| next.map_or(State::MISSING, |next| next.0));
        let features = Left::new(&self.features, shape.features).sparse();
        network.predict_durations(features, next, dropout, activations);
        for (row, terms) in self
            .rows
            .iter()
            .zip(activations.terms.chunks_exact(shape.terms.width()))
        {
            if let Some(next) = &row.next {
                let draw = &mut draws[row.lane];
                (draw.drawer).draw_duration(draw, next, terms, &mut self.scratch);
            }
        }
    }
}

impl Drawer for Sampler<'_> {
    const IN_STEP: usize = 16;
    type Memory = Memory;
    type Desk = Desk;

    fn length(&self) -> u32 {
        self.network.shape.layout.longest
    }

    fn begin(&self, index: usize, stream: &mut Stream) -> Memory {
        let layout = &self.network.shape.layout;
        let drawn = self.lengths.draw(self.contexts.row(index), stream);
        let given = (self.given_lengths.get(index)).filter(|&&given| given > 0 && drawn > 0);
        let length = given.map_or(drawn, |&given| given.min(layout.longest));
        Memory {
            history: self.contexts.history(index, layout, length),
            spent: Spent::default(),
        }
    }

    fn advance(draws: &mut [Draw<'_, Self>], desk: &mut Desk, _: &Work) -> Result<()> {
        desk.describe(draws);
        if let Some(row) = desk.rows.first() {
            let network = draws[row.lane].drawer.network;
            vectorised(
                network.level,
                #[inline(always)]
                || desk.step(network, draws),
            );
        }
        Ok(())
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
