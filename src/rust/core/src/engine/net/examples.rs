//! The episodes of sequences as rows for the network.

use std::sync::Arc;

use super::beside::Cues;
use super::contexts::Contexts;
use super::durations::DurationInputs;
use super::history::{History, REFERENCE_STATES};
use super::seen::{Seen, Stretches};
use super::shape::Shape;
use super::shortcut::Shortcut;
use crate::error::ensure;
use crate::{Episode, Result, Sequences, State, Work};

/// A gap of up to this part of a day, 2 minutes, is learnt from as it was filled. Its two sides all but decide it,
/// and many such gaps would cut each episode into many examples.
const BRIDGED_PART: u32 = 500;

/// Sequences to learn from or to score.
#[derive(Debug, Clone, Copy)]
pub struct Observed<'a> {
    pub sequences: Sequences<'a>,
    pub contexts: Contexts<'a>,
    weights: Option<&'a [f64]>,
    /// The sequences as they were before their gaps were filled.
    incomplete: Option<Sequences<'a>>,
}

impl<'a> Observed<'a> {
    pub fn new(
        sequences: Sequences<'a>,
        contexts: Contexts<'a>,
        weights: Option<&'a [f64]>,
        shape: &Shape,
    ) -> Result<Self> {
        shape.expect_states(sequences.n_states())?;
        let fits = |weights: &[f64]| weights.len() == sequences.len();
        ensure(
            weights.is_none_or(fits) && contexts.len() == sequences.len(),
            "the weights or the contexts do not match the sequences",
        )?;
        Ok(Self {
            sequences,
            contexts,
            weights,
            incomplete: None,
        })
    }

    /// Says that the sequences are `incomplete` ones whose gaps have been filled.
    pub fn filled_from(self, incomplete: Sequences<'a>) -> Result<Self> {
        let sound = incomplete.len() == self.sequences.len()
            && (0..incomplete.len()).all(|i| incomplete.steps(i) == self.sequences.steps(i));
        ensure(sound, "the gaps do not match the sequences")?;
        Ok(Self {
            incomplete: Some(incomplete),
            ..self
        })
    }

    pub fn weight(&self, i: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[i])
    }

    pub fn longest(&self) -> u32 {
        let lengths = (0..self.sequences.len()).map(|i| self.sequences.steps(i));
        lengths.max().unwrap_or(0)
    }

    /// Calls `visit` with the history before each episode of sequence `i`, and with that episode and what was
    /// seen of it. An episode is visited once for each observed stretch that tells something of it.
    pub fn walk(
        &self,
        i: usize,
        shape: &Shape,
        work: &Work,
        mut visit: impl FnMut(&History, (Episode, Seen)),
    ) -> Result<()> {
        let mut history = (self.contexts).history(i, &shape.layout, self.sequences.steps(i));
        let bridged = shape.layout.cycle / BRIDGED_PART;
        let stretches = self
            .incomplete
            .map(|all| Stretches::new(all.episodes(i), bridged));
        for episode in self.sequences.episodes(i) {
            work.check()?;
            match &stretches {
                None => visit(&history, (episode, Seen::WHOLE)),
                Some(stretches) => (stretches.of(history.now..history.now + episode.duration))
                    .for_each(|seen| visit(&history, (episode, seen))),
            }
            history.add(&shape.layout, episode);
        }
        Ok(())
    }
}

/// What the choice of the next state needs beside the features.
#[derive(Debug, Clone)]
pub struct StateInputs {
    pub current: State,
    pub references: [State; REFERENCE_STATES],
    /// A bit for each group that has had an episode.
    pub seen: u32,
    pub cues: Option<Arc<Cues>>,
}

impl StateInputs {
    /// Also appends the features that the choice goes by.
    pub fn new(shape: &Shape, history: &History, context: &[f64], features: &mut Vec<f32>) -> Self {
        let start = features.len();
        history.describe(&shape.layout, features);
        features.extend(context.iter().map(|&value| value as f32));
        features.resize(start + shape.state_features, 0.0);
        Self {
            current: history.current(),
            references: history.reference_states(&shape.layout),
            seen: history.seen(),
            cues: (history.company.as_ref()).map(|company| {
                Arc::new(company.cues(&shape.layout, history.now, history.current()))
            }),
        }
    }

    /// Whether the other channels let this state come next.
    pub fn allows(&self, state: u16) -> bool {
        let allowed = self.cues.as_ref().and_then(|cues| cues.allowed.as_ref());
        allowed.is_none_or(|allowed| allowed[usize::from(state)])
    }

    /// The rows of [`Part::BesideBias`](super::shape::Part) that count.
    pub fn biases(&self) -> &[usize] {
        self.cues.as_ref().map_or(&[], |cues| &cues.biases)
    }
}

/// Appends the rest of a row's features, once its next `state` is known.
pub fn describe_episode(
    shape: &Shape,
    history: &History,
    state: State,
    features: &mut Vec<f32>,
) -> DurationInputs {
    let end = features.len() + shape.features - shape.state_features;
    history.describe_next(&shape.layout, state, features);
    let steps = history.now..history.length;
    let marks = (history.company.as_ref())
        .map(|company| Arc::new(company.marks(&shape.layout, steps, state, features)));
    features.resize(end, 0.0);
    DurationInputs {
        now: history.now,
        left: history.length - history.now,
        references: history.reference_durations(&shape.layout, state),
        totals: history.totals(&shape.layout, state),
        stretch: 0.0,
        marks,
    }
}

#[derive(Debug, Clone)]
pub struct Example {
    pub state_inputs: StateInputs,
    pub duration_inputs: DurationInputs,
    pub episode: Episode,
    pub seen: Seen,
    pub weight: f32,
    pub shortcut: Option<Shortcut>,
}

/// Examples, with a row of features for each.
#[derive(Debug, Clone, Default)]
pub struct Examples {
    pub examples: Vec<Example>,
    pub features: Vec<f32>,
}

impl Examples {
    pub fn len(&self) -> usize {
        self.examples.len()
    }

    pub fn clear(&mut self) {
        self.examples.clear();
        self.features.clear();
    }

    pub fn push(
        &mut self,
        shape: &Shape,
        history: &History,
        context: &[f64],
        (episode, seen): (Episode, Seen),
        weight: f32,
    ) {
        let state_inputs = StateInputs::new(shape, history, context, &mut self.features);
        self.examples.push(Example {
            state_inputs,
            duration_inputs: describe_episode(shape, history, episode.state, &mut self.features),
            episode,
            seen,
            weight,
            shortcut: None,
        });
    }
}
