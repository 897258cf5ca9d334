//! The network's layers, and the forward pass through them.

use pulp::Arch;

use super::durations::{DurationInputs, Durations, StepCache};
use super::examples::StateInputs;
use super::history::REFERENCE_STATES;
use super::lanes::{logistic, Aligned, IMPOSSIBLE, LANES};
use super::product::{add_product, Left};
use super::shape::{Part, Shape};
use crate::State;

/// A shape with its weights.
#[derive(Debug, Clone, Copy)]
pub struct Network<'a> {
    pub shape: &'a Shape,
    pub weights: &'a [f32],
    pub cache: &'a StepCache,
    pub level: Arch,
}

/// Leaves out a random share of the hidden units (Srivastava and others, 2014).
#[derive(Debug, Clone, Copy, Default)]
pub struct Dropout {
    pub share: f32,
    pub key: u32,
}

impl Dropout {
    /// The factor on a unit. A hash of its number decides, so that lanes need not wait for each other.
    #[inline(always)]
    fn factor(&self, unit: u32) -> f32 {
        let mut hash = self.key.wrapping_add(unit).wrapping_mul(0x9e37_79b1);
        hash = (hash ^ hash >> 15).wrapping_mul(0x85eb_ca6b);
        hash = (hash ^ hash >> 13).wrapping_mul(0xc2b2_ae35);
        if ((hash >> 8) as i32 as f32) < self.share * (1 << 24) as f32 {
            0.0
        } else {
            1.0 / (1.0 - self.share)
        }
    }
}

/// The units of a hidden layer for some rows, and the derivative of each by its input.
#[derive(Debug, Clone)]
pub struct Layer {
    pub values: Aligned,
    pub slopes: Aligned,
}

impl Layer {
    /// Turns the first `count` inputs x into x logistic(x).
    #[inline(always)]
    fn activate(&mut self, count: usize, dropout: Dropout, number: u32) {
        if dropout.share == 0.0 {
            return self.activate_by(count, |_| 1.0);
        }
        self.activate_by(
            count,
            #[inline(always)]
            |unit| dropout.factor(number << 24 | unit),
        );
    }

    #[inline(always)]
    fn activate_by(&mut self, count: usize, factor: impl Fn(u32) -> f32) {
        let units = self.values[..count].iter_mut().zip(self.slopes.iter_mut());
        for (unit, (value, slope)) in units.enumerate() {
            let gate = logistic(*value);
            let kept = gate * factor(unit as u32);
            *slope = kept * value.mul_add(1.0 - gate, 1.0);
            *value *= kept;
        }
    }
}

/// What a forward pass computes, with room for some rows.
#[derive(Debug, Clone)]
pub struct Activations {
    pub shared: Layer,
    pub state: Layer,
    pub duration: Layer,
    pub scores: Aligned,
    pub terms: Aligned,
}

impl Activations {
    pub fn new(shape: &Shape, rows: usize) -> Self {
        let layer = || Layer {
            values: Aligned::zeros(rows * shape.layout.hidden),
            slopes: Aligned::zeros(rows * shape.layout.hidden),
        };
        Self {
            shared: layer(),
            state: layer(),
            duration: layer(),
            scores: Aligned::zeros(rows * shape.scores),
            terms: Aligned::zeros(rows * shape.terms.width()),
        }
    }
}

impl<'a> Network<'a> {
    /// Fills the first rows of `result` with these `rows` of a matrix, and returns that part of it.
    #[inline(always)]
    fn look_up<'b>(
        &self,
        part: Part,
        rows: impl ExactSizeIterator<Item = usize>,
        result: &'b mut [f32],
    ) -> &'b mut [f32] {
        let matrix = self.shape.matrix(part);
        let result = &mut result[..rows.len() * matrix.columns];
        for (target, row) in result.chunks_exact_mut(matrix.columns).zip(rows) {
            target.copy_from_slice(&self.weights[matrix.row(row)]);
        }
        result
    }

    #[inline(always)]
    fn apply(&self, part: Part, inputs: Left<'_>, result: &mut [f32]) {
        let matrix = self.shape.matrix(part);
        add_product(
            self.level,
            result,
            inputs,
            &self.weights[matrix.all()],
            matrix.columns,
        );
    }

    /// Computes the shared layer and the scores, for rows of `features` that follow the `current` states.
    #[inline(always)]
    pub fn predict_states(
        &self,
        features: Left<'_>,
        current: impl ExactSizeIterator<Item = State>,
        dropout: Dropout,
        activations: &mut Activations,
    ) {
        let (shape, rows) = (self.shape, current.len());
        let hidden = shape.layout.hidden;
        let current = current.map(|state| shape.layout.row(state));
        let shared = self.look_up(Part::SharedBias, current, &mut activations.shared.values);
        self.apply(Part::HistoryToShared, features, shared);
        activations.shared.activate(rows * hidden, dropout, 0);
        let state = self.look_up(
            Part::StateBias,
            (0..rows).map(|_| 0),
            &mut activations.state.values,
        );
        self.apply(
            Part::SharedToState,
            Left::new(&activations.shared.values, hidden),
            state,
        );
        activations.state.activate(rows * hidden, dropout, 1);
        let scores = &mut activations.scores[..rows * shape.scores];
        scores.fill(0.0);
        self.apply(
            Part::StateToScores,
            Left::new(&activations.state.values, hidden),
            scores,
        );
    }

    /// Computes the weights of the basis functions for the `next` states, after [`Self::predict_states`].
    #[inline(always)]
    pub fn predict_durations(
        &self,
        features: Left<'_>,
        next: impl ExactSizeIterator<Item = State> + Clone,
        dropout: Dropout,
        activations: &mut Activations,
    ) {
        let (hidden, next) = (self.shape.layout.hidden, next.map(State::index));
        let duration = self.look_up(
            Part::DurationBias,
            next.clone(),
            &mut activations.duration.values,
        );
        self.apply(Part::HistoryToDuration, features, duration);
        self.apply(
            Part::SharedToDuration,
            Left::new(&activations.shared.values, hidden),
            duration,
        );
        activations
            .duration
            .activate(next.len() * hidden, dropout, 2);
        let terms = self.look_up(Part::TermBias, next, &mut activations.terms);
        self.apply(
            Part::DurationToTerms,
            Left::new(&activations.duration.values, hidden),
            terms,
        );
    }

    /// Calls `visit` with the place among its row of scores of each output that counts for `next`.
    #[inline(always)]
    pub fn visit_scores(
        &self,
        state_inputs: &StateInputs,
        next: u16,
        mut visit: impl FnMut(usize),
    ) {
        let (layout, next) = (&self.shape.layout, State(next));
        visit(next.index());
        for (reference, &state) in state_inputs.references.iter().enumerate() {
            if state == next {
                visit(layout.codes() + reference);
            }
        }
        if state_inputs.seen >> layout.groups[next.index()] & 1 == 1 {
            visit(layout.codes() + REFERENCE_STATES);
        }
        for &(state, reference) in state_inputs.cues.iter().flat_map(|cues| &cues.suggested) {
            if state == next {
                visit(layout.codes() + REFERENCE_STATES + 1 + reference);
            }
        }
    }

    /// The log odds of each successor of the current state, in whole blocks, from a row of `scores`.
    #[inline(always)]
    pub fn successor_odds(&self, state_inputs: &StateInputs, scores: &[f32], odds: &mut Vec<f32>) {
        odds.clear();
        odds.extend_from_slice(&self.weights[self.shape.transitions(state_inputs.current)]);
        for (odds, &next) in odds
            .iter_mut()
            .zip(self.shape.layout.successors(state_inputs.current))
        {
            if !state_inputs.allows(next) {
                *odds = IMPOSSIBLE;
                continue;
            }
            self.visit_scores(state_inputs, next, |place| {
                *odds += scores[place];
                for &row in state_inputs.biases() {
                    *odds += self.weights[self.shape.matrix(Part::BesideBias).row(row)][place];
                }
            });
            if state_inputs.current == State::START
                && State(next) == state_inputs.references[REFERENCE_STATES - 1]
            {
                *odds += self.shape.layout.carry;
            }
        }
        odds.resize(odds.len().next_multiple_of(LANES), IMPOSSIBLE);
    }

    /// The distribution of the duration of an episode of `state`, from a row of `terms`.
    #[inline(always)]
    pub fn durations(
        &self,
        state: State,
        duration_inputs: &'a DurationInputs,
        terms: &'a [f32],
    ) -> Durations<'a> {
        let tables = self.shape.tables(state).map(|row| &self.weights[row]);
        Durations::new(
            self.level,
            &self.shape.layout,
            self.cache,
            duration_inputs,
            terms,
            tables,
        )
    }

    /// Whether an episode has no choice but to last to the end.
    pub fn must_last(&self, state: State, duration_inputs: &DurationInputs) -> bool {
        let DurationInputs { left, marks, .. } = duration_inputs;
        *left == 1
            || self.shape.layout.successors(state).is_empty()
            || marks.as_ref().is_some_and(|own| own.is_stuck_before(*left))
    }
}
