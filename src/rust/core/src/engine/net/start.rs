//! What a fit is told of its source before it trains, and the weights that it builds from that alone.

use libm::logf;

use super::examples::{Examples, Observed};
use super::lanes::Aligned;
use super::shape::{Part, Shape};
use crate::error::ensure;
use crate::random::Stream;
use crate::Result;

/// All that a fit knows of its source apart from the gradients.
#[derive(Debug)]
pub struct Description {
    /// The mean of each feature. The fit goes faster on features less their means.
    pub means: Vec<f32>,
    /// Each transition, each knot of the duration and each lasting to the end, in the place of its bias.
    counts: Aligned,
    /// The counts of ending sooner, laid out as the biases of the terms are.
    sooner: Vec<f32>,
}

impl Description {
    pub fn of(shape: &Shape, pool: &[Examples]) -> Self {
        let mut counts = Aligned::zeros(shape.n_weights);
        Self {
            means: feature_means(shape, pool),
            sooner: count_outcomes(shape, pool, &mut counts),
            counts,
        }
    }

    /// What brings the mean weight of an episode to 1. It comes first, as the examples carry it.
    pub fn weight_scale(source: Observed<'_>) -> Result<f64> {
        let sequences = source.sequences;
        let weight = |i: usize| source.weight(i) * sequences.episodes(i).len() as f64;
        let total: f64 = (0..sequences.len()).map(weight).sum();
        ensure(total.is_normal(), "there is nothing to learn from")?;
        Ok(sequences.n_episodes() as f64 / total)
    }
}

/// Initial weights from the counts of the `transitions` alone, in the order of the layout's successors.
pub fn plain_weights(shape: &Shape, transitions: &[f32]) -> Result<Aligned> {
    let [places, terms] =
        [Part::TransitionBias, Part::TermBias].map(|part| shape.matrix(part).all());
    ensure(
        transitions.len() == places.len(),
        "the transitions do not match the net",
    )?;
    let mut counts = Aligned::zeros(shape.n_weights);
    counts[places].copy_from_slice(transitions);
    let description = Description {
        means: Vec::new(),
        counts,
        sooner: vec![0.0; terms.len()],
    };
    Ok(initial_weights(shape, &description, &mut Stream::new(1, 2)))
}

/// Small random matrices, and biases that give the described frequencies.
pub fn initial_weights(shape: &Shape, description: &Description, stream: &mut Stream) -> Aligned {
    let mut weights = description.counts.clone();
    for part in Part::ALL {
        let matrix = shape.matrix(part);
        // A sum over the rows then keeps the size of its inputs.
        let unit = 1.0 / (matrix.rows as f64).sqrt();
        let spread = match part {
            Part::HistoryToShared | Part::SharedToState | Part::SharedToDuration => unit,
            Part::HistoryToDuration => 0.5 * unit,
            Part::StateToScores | Part::DurationToTerms => 0.1 * unit,
            Part::DurationBias => 1.4,
            _ => continue,
        };
        weights[matrix.all()].fill_with(|| (spread * stream.normal()) as f32);
    }

    // The small counts that are added keep what has not been seen possible.
    for count in &mut weights[shape.matrix(Part::TransitionBias).all()] {
        *count = logf(*count + 0.1);
    }
    let terms = &shape.terms;
    for (state, sooner) in description.sooner.chunks(terms.width()).enumerate() {
        let biases = &mut weights[shape.matrix(Part::TermBias).row(state)];
        biases[terms.lasts] = 0.0;
        for term in terms.lasts + 1..terms.width() {
            biases[term] = logf((biases[term] + 0.02) / (sooner[term] + 0.1));
        }
        biases[terms.beside..terms.end].fill(0.0);
        let knots = &mut biases[..terms.time];
        let mean = knots.iter().sum::<f32>() / knots.len() as f32;
        let longest = knots
            .iter()
            .rposition(|&count| count > 0.0)
            .unwrap_or(knots.len());
        for (knot, count) in knots.iter_mut().enumerate() {
            // Each knot beyond the longest episode is less likely than the last.
            *count = logf((*count + 0.05) / (mean + 0.05)) - knot.saturating_sub(longest) as f32;
        }
    }
    weights
}

/// Fills `counts`, and returns those of ending sooner.
fn count_outcomes(shape: &Shape, pool: &[Examples], counts: &mut [f32]) -> Vec<f32> {
    let mut sooner = vec![0.0; shape.matrix(Part::TermBias).all().len()];
    for example in pool.iter().flat_map(|part| &part.examples) {
        let (current, episode) = (example.state_inputs.current, example.episode);
        if let Ok(place) = shape
            .layout
            .successors(current)
            .binary_search(&episode.state.0)
        {
            counts[shape.transitions(current)][place] +=
                example.weight * f32::from(example.seen.start);
        }
        let mut terms = &mut counts[shape.matrix(Part::TermBias).row(episode.state.index())];
        if episode.duration < example.duration_inputs.left {
            let knot = shape.terms.knot(logf(episode.duration as f32));
            terms[knot as usize] += example.weight * (1.0 - knot.fract());
            terms[knot.ceil() as usize] += example.weight * knot.fract();
            terms = &mut sooner[episode.state.index() * shape.terms.width()..];
        }
        for (term, value) in shape
            .terms
            .lasting(logf(example.duration_inputs.left as f32))
        {
            terms[term] += example.weight * value;
        }
    }
    sooner
}

fn feature_means(shape: &Shape, pool: &[Examples]) -> Vec<f32> {
    let mut sums = vec![0.0; shape.features];
    for row in pool
        .iter()
        .flat_map(|part| part.features.chunks_exact(shape.features))
    {
        (sums.iter_mut().zip(row)).for_each(|(sum, &feature)| *sum += f64::from(feature));
    }
    let rows: usize = pool.iter().map(Examples::len).sum();
    sums.iter().map(|sum| (sum / rows as f64) as f32).collect()
}

/// Weights that give on the features themselves what `weights` give on the features less their `means`.
pub fn without_centring(shape: &Shape, weights: &Aligned, means: &[f32]) -> Aligned {
    let mut result = weights.clone();
    for (part, bias) in [
        (Part::HistoryToShared, Part::SharedBias),
        (Part::HistoryToDuration, Part::DurationBias),
    ] {
        let mut shifts = vec![0.0; shape.layout.hidden];
        let rows = weights[shape.matrix(part).all()].chunks_exact(shifts.len());
        for (row, mean) in rows.zip(means) {
            (shifts.iter_mut().zip(row)).for_each(|(shift, weight)| *shift += mean * weight);
        }
        for row in result[shape.matrix(bias).all()].chunks_exact_mut(shifts.len()) {
            (row.iter_mut().zip(&shifts)).for_each(|(bias, shift)| *bias -= shift);
        }
    }
    result
}

/// The inverse of [`without_centring`].
pub fn with_centring(shape: &Shape, weights: &Aligned, means: &[f32]) -> Aligned {
    let opposites: Vec<f32> = means.iter().map(|mean| -mean).collect();
    without_centring(shape, weights, &opposites)
}
