//! Taking the particles through one gap, an episode at a time.
//!
//! An episode in the state on the far side may reach it. That is not left to a draw: such a particle always arrives,
//! with the exact probability in its weight, while others go on from the shorter durations.

use super::gap::{Before, Gap};
use super::guide::Guide;
use super::particle::{Ancestry, Particle};
use super::resample::{branch, Choices};
use crate::engine::chains::rates::Rates;
use crate::engine::net::batch::{BATCH_ROWS, UNSEEN};
use crate::engine::net::durations::{DurationInputs, Scratch};
use crate::engine::net::examples::{describe_episode, StateInputs};
use crate::engine::net::lanes::{exponentiate, total, vectorised};
use crate::engine::net::network::{Activations, Dropout, Network};
use crate::engine::net::product::{Left, TILE_ROWS};
use crate::random::Stream;
use crate::{Result, State, Work};

/// The least probability, once the far side is reached, of what was observed of the piece there.
/// It is negligible beside any real chance, but keeps a weight from being 0.
const LEAST_SURVIVAL: f64 = 1e-20;

/// An episode that a particle may start.
#[derive(Debug, Clone, Copy)]
struct Start {
    parent: usize,
    state: State,
    weight: f64,
}

/// The rows that the products take for `count` of them, with the last repeated.
fn tiled(count: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
    let rows = if count == 1 {
        1
    } else {
        count.next_multiple_of(TILE_ROWS)
    };
    (0..rows).map(move |row| row.min(count - 1))
}

/// Room to work in, which is kept from one gap to the next.
pub struct Propagator<'a> {
    network: Network<'a>,
    rates: &'a Rates,
    particles: usize,
    work: &'a Work,
    guide: Guide,
    /// For each particle under way, its features and its shared layer.
    features: Vec<f32>,
    shared: Vec<f32>,
    choices: Choices,
    /// The weight of those that have arrived, on the guide's scale: whenever the far piece ends.
    arrived: f64,
    rows: Vec<f32>,
    activations: Activations,
    chances: Vec<f32>,
    scratch: Scratch,
}

impl<'a> Propagator<'a> {
    pub fn new(network: Network<'a>, rates: &'a Rates, particles: usize, work: &'a Work) -> Self {
        Self {
            network,
            rates,
            particles,
            work,
            guide: Guide::default(),
            features: Vec::new(),
            shared: Vec::new(),
            choices: Choices::default(),
            arrived: 0.0,
            rows: Vec::new(),
            activations: Activations::new(network.shape, BATCH_ROWS),
            chances: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    /// The particles that get from `entering` to the end of the piece on the far side of `gap`.
    pub fn propagate(
        &mut self,
        gap: &Gap,
        entering: &[Particle],
        context: &[f64],
        ancestry: &mut Ancestry,
        stream: &mut Stream,
    ) -> Result<Vec<Particle>> {
        let right = gap.right.map(|right| right.state);
        (self.guide).prepare(self.rates, gap.steps.clone(), right, self.work)?;
        let (mut active, mut before, mut arrived) = (entering.to_vec(), gap.before, Vec::new());
        self.arrived = 0.0;
        while !active.is_empty() {
            self.work.check()?;
            let starts = vectorised(
                self.network.level,
                #[inline(always)]
                || {
                    let starts = self.choose_states(&active, before, context, stream);
                    self.choices.clear();
                    for some in starts.chunks(BATCH_ROWS) {
                        self.weigh_ends(gap, &active, some, &mut arrived, ancestry);
                    }
                    starts
                },
            );
            active = self.choose_ends(gap, &active, &starts, ancestry, stream);
            before = Before::Nothing;
        }
        Ok(arrived)
    }

    /// The weight for each child. Those under way get a share of the particles that is the root of their share of
    /// the weight, since the guide may well underrate them.
    fn unit(&self) -> f64 {
        let under_way = self.choices.total;
        under_way.sqrt() * (under_way + self.arrived).sqrt() / self.particles as f64
    }

    #[inline(always)]
    fn choose_states(
        &mut self,
        active: &[Particle],
        before: Before,
        context: &[f64],
        stream: &mut Stream,
    ) -> Vec<Start> {
        let (shape, mut starts) = (self.network.shape, Vec::new());
        self.features.clear();
        self.shared.clear();
        self.choices.clear();
        for (chunk, some) in active.chunks(BATCH_ROWS).enumerate() {
            let inputs = self.predict_states(some, context);
            for (row, (particle, state_inputs)) in some.iter().zip(&inputs).enumerate() {
                let scores = &self.activations.scores[row * shape.scores..];
                (self.network).successor_odds(state_inputs, scores, &mut self.chances);
                let all = exponentiate(&mut self.chances).0;
                let states = shape.layout.successors(state_inputs.current).iter();
                let mut chances = states
                    .zip(&self.chances)
                    .map(|(&next, odds)| (State(next), odds / all));
                let (state, factor) = match before {
                    Before::Nothing => {
                        let now = particle.history.now;
                        let steered = |(next, chance)| self.guide.starting(next, now) * chance;
                        self.choices.push(particle.weight, chances.map(steered));
                        continue;
                    }
                    Before::Starts(state) => {
                        let chance = chances
                            .find(|next| next.0 == state)
                            .map_or(0.0, |next| next.1);
                        (
                            state,
                            if chance > 0.0 {
                                chance
                            } else {
                                libm::expf(UNSEEN)
                            }
                            .into(),
                        )
                    }
                    Before::RunsOn(state) => (state, 1.0 / particle.survival),
                };
                starts.push(Start {
                    parent: chunk * BATCH_ROWS + row,
                    state,
                    weight: particle.weight * factor,
                });
            }
        }
        let unit = self.unit();
        for (
            parent,
            Particle {
                history, weight, ..
            },
        ) in active[..self.choices.len()].iter().enumerate()
        {
            branch(
                *weight,
                self.choices.of(parent),
                unit,
                stream,
                |place, steered| {
                    let state = State(shape.layout.successors(history.current())[place]);
                    starts.push(Start {
                        parent,
                        state,
                        weight: steered / f64::from(self.guide.starting(state, history.now)),
                    });
                },
            );
        }
        starts
    }

    /// Computes the scores of `some` particles, and keeps their features and shared layers.
    #[inline(always)]
    fn predict_states(&mut self, some: &[Particle], context: &[f64]) -> Vec<StateInputs> {
        let (shape, mut inputs) = (self.network.shape, Vec::with_capacity(some.len()));
        self.rows.clear();
        for (row, particle) in some.iter().enumerate() {
            inputs.push(StateInputs::new(
                shape,
                &particle.history,
                context,
                &mut self.rows,
            ));
            self.features.extend(&self.rows[row * shape.features..]);
            self.rows.resize((row + 1) * shape.features, 0.0);
        }
        let current = tiled(some.len()).map(|row| inputs[row].current);
        self.rows.resize(current.len() * shape.features, 0.0);
        (self.network).predict_states(
            Left::new(&self.rows, shape.features).sparse(),
            current,
            Dropout::default(),
            &mut self.activations,
        );
        let shared = &self.activations.shared.values[..some.len() * shape.layout.hidden];
        self.shared.extend(shared);
        inputs
    }

    /// Computes the weights of the basis functions for `some` starts.
    #[inline(always)]
    fn predict_durations(&mut self, active: &[Particle], some: &[Start]) -> Vec<DurationInputs> {
        let (shape, mut inputs) = (self.network.shape, Vec::with_capacity(some.len()));
        let (width, hidden) = (shape.state_features, shape.layout.hidden);
        self.rows.clear();
        for (row, &Start { parent, state, .. }) in some.iter().enumerate() {
            self.rows.extend(&self.features[parent * width..][..width]);
            inputs.push(describe_episode(
                shape,
                &active[parent].history,
                state,
                &mut self.rows,
            ));
            let shared = &mut self.activations.shared.values[row * hidden..][..hidden];
            shared.copy_from_slice(&self.shared[parent * hidden..][..hidden]);
        }
        let next = tiled(some.len()).map(|row| some[row].state);
        self.rows.resize(next.len() * shape.features, 0.0);
        (self.network).predict_durations(
            Left::new(&self.rows, shape.features).sparse(),
            next,
            Dropout::default(),
            &mut self.activations,
        );
        inputs
    }

    /// Adds the choices of an end within the gap for `some` starts, and the particles that arrive by them.
    #[inline(always)]
    fn weigh_ends(
        &mut self,
        gap: &Gap,
        active: &[Particle],
        some: &[Start],
        arrived: &mut Vec<Particle>,
        ancestry: &mut Ancestry,
    ) {
        let (network, inputs) = (self.network, self.predict_durations(active, some));
        for (row, (start, duration_inputs)) in some.iter().zip(inputs).enumerate() {
            let (now, state) = (duration_inputs.now, start.state);
            let can_arrive = gap.right.is_none_or(|right| right.state == state);
            let longest = if can_arrive {
                gap.far_end()
            } else {
                gap.steps.end
            } - now;
            let longer = if network.must_last(state, &duration_inputs) {
                self.chances.clear();
                (self.chances).extend(
                    (1..=longest).map(|duration| f32::from(duration == duration_inputs.left)),
                );
                f32::from(longest < duration_inputs.left)
            } else {
                let terms = &self.activations.terms[row * network.shape.terms.width()..];
                let durations = network.durations(state, &duration_inputs, terms);
                durations.chances(longest, &mut self.scratch, &mut self.chances)
            };
            // No episode follows one that ends with the sequence.
            let within = (gap.steps.end - now) as usize - usize::from(gap.right.is_none());
            let (within, beyond) = self.chances.split_at(within);
            let first = gap.steps.start.max(now + 1);
            let ends = within.get((first - now - 1) as usize..).unwrap_or(&[]);
            let guide = self.guide.ending(state, first.min(gap.steps.end));
            let steered = ends.iter().zip(guide).map(|(chance, guide)| chance * guide);
            self.choices.push(start.weight, steered);

            let Some(&ending) = beyond.last() else {
                continue;
            };
            self.arrived += start.weight * f64::from(total(beyond) + longer);
            let survival = f64::from(ending + longer * f32::from(gap.runs_on));
            // A particle that has got through is not lost over the time at which the far piece ends.
            let survival = survival.max(f64::from(total(beyond) + longer) * LEAST_SURVIVAL);
            if start.weight * survival > 0.0 {
                let mut particle = active[start.parent].clone();
                (particle.weight, particle.survival) = (start.weight * survival, survival);
                particle.extend(state, gap.far_end(), gap, &network.shape.layout, ancestry);
                arrived.push(particle);
            }
        }
    }

    fn choose_ends(
        &self,
        gap: &Gap,
        active: &[Particle],
        starts: &[Start],
        ancestry: &mut Ancestry,
        stream: &mut Stream,
    ) -> Vec<Particle> {
        let (unit, mut children) = (self.unit(), Vec::new());
        for (
            i,
            &Start {
                parent,
                state,
                weight,
            },
        ) in starts.iter().enumerate()
        {
            let first = gap.steps.start.max(active[parent].history.now + 1);
            branch(
                weight,
                self.choices.of(i),
                unit,
                stream,
                |place, steered| {
                    let mut child = active[parent].clone();
                    child.weight = steered / f64::from(self.guide.ending(state, first)[place]);
                    child.extend(
                        state,
                        first + place as u32,
                        gap,
                        &self.network.shape.layout,
                        ancestry,
                    );
                    children.push(child);
                },
            );
        }
        children
    }
}
