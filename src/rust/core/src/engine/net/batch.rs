//! The log-likelihood of a batch of examples, and its gradient.

use super::beside::Marks;
use super::durations::{Gradient, Scratch};
use super::examples::{Example, Examples};
use super::lanes::{add_scaled, exponentiate, vectorised, Aligned};
use super::network::{Activations, Dropout, Layer, Network};
use super::product::{add_product, transpose, Left, TILE_ROWS};
use super::shape::{Part, Shape};
use super::shortcut::Shortcut;

/// The most rows that one thread works on at a time. Gradients are summed batch by batch, so a change here
/// changes the fitted weights. `batch_rows` in R must agree.
pub const BATCH_ROWS: usize = 64;

/// The log-probability, ln(1e-6), of what the source never has and the net never draws. Without it, one new
/// transition would make the log-likelihood of held-out data infinite.
pub const UNSEEN: f32 = -13.815_511;

/// The matrices through which derivatives pass back, in the order of [`Transposes`].
const PASSED_BACK: [Part; 4] = [
    Part::StateToScores,
    Part::DurationToTerms,
    Part::SharedToState,
    Part::SharedToDuration,
];

#[derive(Debug, Clone)]
pub struct Transposes([Aligned; 4]);

impl Transposes {
    pub fn new(shape: &Shape) -> Self {
        Self(PASSED_BACK.map(|part| Aligned::zeros(shape.matrix(part).all().len())))
    }

    pub fn update(&mut self, network: Network<'_>) {
        use rayon::prelude::*;
        (self.0.par_iter_mut().zip(PASSED_BACK)).for_each(|(result, part)| {
            let matrix = network.shape.matrix(part);
            transpose(&network.weights[matrix.all()], matrix.columns, result);
        });
    }
}

/// Up to [`BATCH_ROWS`] examples, and room to work on them.
#[derive(Debug, Clone)]
pub struct Batch {
    pub rows: Examples,
    /// Each row's log-probability, after a pass.
    pub log_chances: Vec<f32>,
    activations: Activations,
    /// The derivatives by the inputs of each layer, and by the outputs.
    derivatives: Activations,
    odds: Vec<f32>,
    scratch: Scratch,
}

impl Batch {
    pub fn new(shape: &Shape) -> Self {
        Self {
            rows: Examples::default(),
            log_chances: Vec::new(),
            activations: Activations::new(shape, BATCH_ROWS),
            derivatives: Activations::new(shape, BATCH_ROWS),
            odds: Vec::new(),
            scratch: Scratch::default(),
        }
    }

    /// Computes [`Self::log_chances`].
    pub fn score(&mut self, network: Network<'_>) {
        vectorised(
            network.level,
            #[inline(always)]
            || self.forward(network, Dropout::default(), None),
        );
    }

    /// As [`Self::score`], and adds to `gradient` that of the weighted sum of the log-probabilities.
    pub fn differentiate(
        &mut self,
        network: Network<'_>,
        transposes: &Transposes,
        dropout: Dropout,
        gradient: &mut [f32],
    ) {
        vectorised(
            network.level,
            #[inline(always)]
            || {
                self.there_and_back(network, transposes, dropout, gradient);
                self.add_to_layers(network, gradient);
            },
        );
    }

    /// The same without dropout, where `gradient` gets only the transitions' biases and the tables. That of the
    /// other parts follows from [`Self::write_inputs`] and [`Self::derivatives_after`].
    pub fn differentiate_units(
        &mut self,
        network: Network<'_>,
        transposes: &Transposes,
        gradient: &mut [f32],
    ) {
        vectorised(
            network.level,
            #[inline(always)]
            || self.there_and_back(network, transposes, Dropout::default(), gradient),
        );
    }

    /// Writes what multiplies each row of a `part` in one example, over `inputs` of 0.
    pub fn write_inputs(&self, shape: &Shape, part: Part, row: usize, inputs: &mut [f32]) {
        let (example, units) = (&self.rows.examples[row], &self.activations);
        let mut copy = |values: &[f32], stride: usize| {
            inputs.copy_from_slice(&values[row * stride..][..inputs.len()])
        };
        match part {
            Part::HistoryToShared | Part::HistoryToDuration => {
                copy(&self.rows.features, shape.features)
            }
            Part::SharedToState | Part::SharedToDuration => {
                copy(&units.shared.values, shape.layout.hidden)
            }
            Part::StateToScores => copy(&units.state.values, shape.layout.hidden),
            Part::DurationToTerms => copy(&units.duration.values, shape.layout.hidden),
            Part::SharedBias => inputs[shape.layout.row(example.state_inputs.current)] = 1.0,
            Part::StateBias => inputs[0] = 1.0,
            Part::DurationBias | Part::TermBias => inputs[example.episode.state.index()] = 1.0,
            Part::BesideBias => {
                (example.state_inputs.biases().iter()).for_each(|&bias| inputs[bias] += 1.0)
            }
            Part::TransitionBias | Part::Tables => {}
        }
    }

    /// The derivatives by what a `part` adds to, with a row for each example.
    pub fn derivatives_after(&self, part: Part) -> &[f32] {
        let by = &self.derivatives;
        match part {
            Part::HistoryToShared | Part::SharedBias => &by.shared.values,
            Part::SharedToState | Part::StateBias => &by.state.values,
            Part::StateToScores | Part::BesideBias | Part::TransitionBias => &by.scores,
            Part::HistoryToDuration | Part::SharedToDuration | Part::DurationBias => {
                &by.duration.values
            }
            Part::DurationToTerms | Part::TermBias | Part::Tables => &by.terms,
        }
    }

    #[inline(always)]
    fn there_and_back(
        &mut self,
        network: Network<'_>,
        transposes: &Transposes,
        dropout: Dropout,
        gradient: &mut [f32],
    ) {
        let rows = self.rows.len().next_multiple_of(TILE_ROWS);
        self.derivatives.scores[..rows * network.shape.scores].fill(0.0);
        self.derivatives.terms[..rows * network.shape.terms.width()].fill(0.0);
        self.forward(network, dropout, Some(gradient));
        self.backward(network, transposes);
    }

    #[inline(always)]
    fn forward(
        &mut self,
        network: Network<'_>,
        dropout: Dropout,
        mut gradient: Option<&mut [f32]>,
    ) {
        let (shape, count) = (network.shape, self.rows.len());
        // The products want whole tiles. The rows that fill them have derivatives of 0.
        let padded = count.next_multiple_of(TILE_ROWS);
        self.rows.features.resize(padded * shape.features, 0.0);
        let Examples { examples, features } = &self.rows;
        let features = Left::new(features, shape.features);
        let rows = (0..padded).map(|row| &examples[row.min(count - 1)]);
        let current = rows.clone().map(|example| example.state_inputs.current);
        network.predict_states(features, current, dropout, &mut self.activations);
        let next = rows.map(|example| example.episode.state);
        network.predict_durations(features, next, dropout, &mut self.activations);
        self.log_chances.clear();
        for row in 0..count {
            let example = self.rows.examples[row].clone();
            let of_state = self.score_state(network, row, &example, gradient.as_deref_mut());
            let of_duration = self.score_duration(network, row, &example, gradient.as_deref_mut());
            self.log_chances.push(of_state + of_duration);
        }
    }

    #[inline(always)]
    fn score_state(
        &mut self,
        network: Network<'_>,
        row: usize,
        example: &Example,
        gradient: Option<&mut [f32]>,
    ) -> f32 {
        if !example.seen.start {
            return 0.0;
        }
        let (shape, state_inputs) = (network.shape, &example.state_inputs);
        let successors = shape.layout.successors(state_inputs.current);
        let chosen = successors.binary_search(&example.episode.state.0).ok();
        let Some(chosen) = chosen.filter(|_| state_inputs.allows(example.episode.state.0)) else {
            return UNSEEN;
        };
        let scores = row * shape.scores..(row + 1) * shape.scores;
        network.successor_odds(
            state_inputs,
            &self.activations.scores[scores.clone()],
            &mut self.odds,
        );
        let odds = self.odds[chosen];
        let (total, log_total) = exponentiate(&mut self.odds);
        if let Some(gradient) = gradient {
            let biases = &mut gradient[shape.transitions(state_inputs.current)];
            let scores = &mut self.derivatives.scores[scores];
            for (i, (bias, &next)) in biases.iter_mut().zip(successors).enumerate() {
                let derivative =
                    example.weight * (f32::from(u8::from(i == chosen)) - self.odds[i] / total);
                *bias += derivative;
                network.visit_scores(state_inputs, next, |place| scores[place] += derivative);
            }
        }
        odds - log_total
    }

    #[inline(always)]
    fn score_duration(
        &mut self,
        network: Network<'_>,
        row: usize,
        example: &Example,
        mut gradient: Option<&mut [f32]>,
    ) -> f32 {
        let (episode, duration_inputs, seen) =
            (example.episode, &example.duration_inputs, example.seen);
        if network.must_last(episode.state, duration_inputs) {
            return if episode.duration == duration_inputs.left || seen.censored.is_some() {
                0.0
            } else {
                UNSEEN
            };
        }
        let possible = |marks: &Marks| match seen.censored {
            Some(least) => least <= marks.most,
            None => marks.allows(episode.duration),
        };
        if !duration_inputs.marks.as_deref().is_none_or(possible) {
            return UNSEEN;
        }
        let width = network.shape.terms.width();
        let terms = row * width..(row + 1) * width;
        let durations = network.durations(
            episode.state,
            duration_inputs,
            &self.activations.terms[terms.clone()],
        );
        let mut log_chance = 0.0;
        // What was seen of its end, given that it lasted until it was first seen.
        let Shortcut { short, full } = (example.shortcut.filter(|_| seen.censored.is_none()))
            .unwrap_or(Shortcut {
                short: 0,
                full: 1.0,
            });
        for (durations, least, factor) in [
            (durations, seen.censored, full),
            (durations.up_to(short), None, 1.0 - full),
            (durations, Some(seen.entry), -1.0),
        ] {
            if factor == 0.0 || least == Some(1) {
                continue;
            }
            let gradient = gradient.as_deref_mut().map(|gradient| {
                let [shared, own] = network.shape.tables(episode.state);
                let (before, after) = gradient.split_at_mut(own.start);
                Gradient {
                    factor: factor * example.weight,
                    outputs: &mut self.derivatives.terms[terms.clone()],
                    tables: [&mut before[shared], &mut after[..own.len()]],
                }
            });
            log_chance += factor
                * match least {
                    None => durations.log_chance(episode.duration, &mut self.scratch, gradient),
                    Some(least) => durations.log_survival(least, &mut self.scratch, gradient),
                };
        }
        log_chance
    }

    #[inline(always)]
    fn backward(&mut self, network: Network<'_>, transposes: &Transposes) {
        let shape = network.shape;
        let (hidden, width) = (shape.layout.hidden, shape.terms.width());
        let rows = self.rows.len().next_multiple_of(TILE_ROWS);
        let (activations, by) = (&self.activations, &mut self.derivatives);
        let [from_scores, from_terms, from_state, from_duration] = &transposes.0;

        let (by_scores, by_terms) = (&by.scores[..rows * shape.scores], &by.terms[..rows * width]);
        let [by_state, by_duration, by_shared] = [&mut by.state, &mut by.duration, &mut by.shared]
            .map(|layer| &mut layer.values[..rows * hidden]);
        pass_back(
            network,
            &[(by_scores, from_scores)],
            &activations.state,
            by_state,
        );
        pass_back(
            network,
            &[(by_terms, from_terms)],
            &activations.duration,
            by_duration,
        );
        pass_back(
            network,
            &[(by_state, from_state), (by_duration, from_duration)],
            &activations.shared,
            by_shared,
        );
    }

    #[inline(always)]
    fn add_to_layers(&self, network: Network<'_>, gradient: &mut [f32]) {
        let (shape, level, activations) = (network.shape, network.level, &self.activations);
        let (hidden, rows) = (
            shape.layout.hidden,
            self.rows.len().next_multiple_of(TILE_ROWS),
        );
        let features = Left::new(&self.rows.features, shape.features);
        let [shared, state, duration] = [
            &activations.shared,
            &activations.state,
            &activations.duration,
        ]
        .map(|layer| Left::new(&layer.values, hidden));
        for (part, inputs) in [
            (Part::HistoryToShared, features),
            (Part::SharedToState, shared),
            (Part::StateToScores, state),
            (Part::HistoryToDuration, features),
            (Part::SharedToDuration, shared),
            (Part::DurationToTerms, duration),
        ] {
            let matrix = shape.matrix(part);
            add_product(
                level,
                &mut gradient[matrix.all()],
                inputs.transposed(),
                &self.derivatives_after(part)[..rows * matrix.columns],
                matrix.columns,
            );
        }
        for (i, example) in self.rows.examples.iter().enumerate() {
            let (current, next) = (
                shape.layout.row(example.state_inputs.current),
                example.episode.state.index(),
            );
            let beside = example.state_inputs.biases().iter();
            let beside = beside.map(|&row| (Part::BesideBias, row));
            let own = [
                (Part::SharedBias, current),
                (Part::StateBias, 0),
                (Part::DurationBias, next),
                (Part::TermBias, next),
            ];
            for (part, row) in own.into_iter().chain(beside) {
                let matrix = shape.matrix(part);
                add_scaled(
                    &mut gradient[matrix.row(row)],
                    1.0,
                    &self.derivatives_after(part)[i * matrix.columns..],
                );
            }
        }
    }
}

/// The derivatives by the inputs of `layer`, from those of the layers that it feeds, each of which comes
/// with the transpose of the matrix between them.
#[inline(always)]
fn pass_back(network: Network<'_>, fed: &[(&[f32], &Aligned)], layer: &Layer, result: &mut [f32]) {
    let hidden = network.shape.layout.hidden;
    result.fill(0.0);
    for &(derivatives, transpose) in fed {
        let left = Left::new(derivatives, transpose.len() / hidden);
        add_product(network.level, result, left, transpose, hidden);
    }
    for (value, slope) in result.iter_mut().zip(layer.slopes.iter()) {
        *value *= slope;
    }
}
