//! Fitting a net by maximum likelihood.
//!
//! An update's examples are cut into batches of a fixed size, whose gradients are added in their order. So
//! the threads decide only who does what, and the same source gives the same weights.

use pulp::Arch;
use rayon::prelude::*;
use serde::Deserialize;

use super::adam::{Adam, ParameterGroup};
use super::batch::{Batch, Transposes, BATCH_ROWS};
use super::durations::StepCache;
use super::examples::{Examples, Observed};
use super::lanes::{vectorised, Aligned};
use super::likelihood::log_likelihoods;
use super::loader::{Loader, POOL_FEATURES};
use super::network::{Dropout, Network};
use super::shape::{Part, Shape};
use super::shortcut::Shortcuts;
use super::start::{initial_weights, with_centring, without_centring, Description};
use super::Net;
use crate::error::ensure;
use crate::random::Stream;
use crate::{Result, Work};

/// The times that the log-likelihood is noted: enough for a plot, and few enough for a holdout to cost little.
const CHECKPOINTS: usize = 20;
/// The share of the updates over which the learning rate rises from 0, while Adam's moments are still noisy.
const WARM_UP: f64 = 0.05;
/// The learning rate of the updates that fine-tune the biases, which is the lowest rate of a main fit.
const SETTLING_RATE: f32 = 0.002;

#[derive(Debug, Clone, Deserialize)]
pub struct Training {
    pub updates: usize,
    /// The batches in an update.
    pub batches: usize,
    pub rate: f32,
    /// The weight decay of the tables, and the factors on it for the matrices.
    pub decay: f32,
    pub state_decay: f32,
    /// For the two matrices that lead from the history to the durations, which memorise the most.
    pub duration_decay: f32,
    /// The entries of the tables that are learnt, from 0. The others are 0. All are if there is no list.
    pub exact_terms: Option<Vec<usize>>,
    pub dropout: f32,
    /// The updates of a last stage of fine-tuning, without dropout or decay, of the biases of the outputs and the
    /// weights of the context alone. Dropout and decay leave the frequencies a little off, and shrink the effects
    /// of covariates.
    pub settling: usize,
    /// So many of the last columns of the context get new normal noise, of this SD, each time that they are used.
    pub noisy: usize,
    pub noise: f32,
    /// Whether examples take [`Shortcuts`].
    pub shortcuts: bool,
    pub seed: i64,
}

impl Training {
    /// For each entry of the tables, 1 if it is learnt and else 0.
    fn table_mask(&self, shape: &Shape) -> Result<Vec<f32>> {
        let size = shape.matrix(Part::Tables).all().len();
        let mut mask = vec![f32::from(u8::from(self.exact_terms.is_none())); size];
        for &term in self.exact_terms.iter().flatten() {
            ensure(term < size, "an exact term is outside the tables")?;
            mask[term] = 1.0;
        }
        Ok(mask)
    }

    /// Biases and tables act on the outputs one at a time, where a matrix acts through hundreds of weights
    /// together, so they learn faster. An entry of a table rests on few episodes, so it decays faster too.
    fn groups(&self, shape: &Shape, settling: bool) -> Vec<ParameterGroup> {
        let group = |part: Part| {
            let (rate_factor, decay) = match part {
                Part::TransitionBias => (3.0, 0.0),
                Part::TermBias | Part::BesideBias => (5.0, 0.0),
                _ if settling => (0.0, 0.0),
                Part::SharedBias | Part::StateBias => (1.0, 0.0),
                Part::DurationBias => (2.0, 0.0),
                Part::Tables => (4.0, 6.0 * self.decay),
                Part::HistoryToDuration | Part::DurationToTerms => {
                    (1.0, self.duration_decay * self.decay)
                }
                _ => (1.0, self.state_decay * self.decay),
            };
            let weights = shape.matrix(part).all();
            ParameterGroup {
                weights,
                rate_factor,
                decay,
            }
        };
        let mut groups = Part::ALL.map(group).to_vec();
        if settling {
            let context = shape.context_end - shape.layout.context..shape.context_end;
            groups.extend(
                [Part::HistoryToShared, Part::HistoryToDuration].map(|part| ParameterGroup {
                    weights: shape.matrix(part).row(context.start).start
                        ..shape.matrix(part).row(context.end).start,
                    rate_factor: 1.0,
                    decay: 0.0,
                }),
            );
        }
        groups
    }
}

/// The mean log-probability of an episode, at some point of a fit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Checkpoint {
    /// The examples so far, over the episodes of the source.
    pub passes: f64,
    /// Over the examples since the last checkpoint, with dropout.
    pub source: f64,
    pub holdout: Option<f64>,
}

#[derive(Debug)]
pub struct Fitted {
    pub weights: Vec<f32>,
    pub checkpoints: Vec<Checkpoint>,
}

struct Trainer<'a> {
    shape: &'a Shape,
    training: &'a Training,
    cache: StepCache,
    level: Arch,
    loader: Loader<'a>,
    shortcuts: Shortcuts,
    stream: Stream,
    means: Vec<f32>,
    weights: Aligned,
    transposes: Transposes,
    /// Each with its gradient.
    batches: Vec<(Batch, Aligned)>,
    adam: Adam,
    table_mask: Vec<f32>,
    /// The examples so far. Since the last checkpoint, their weight and their weighted log-probability.
    seen: usize,
    sums: [f64; 2],
}

/// Copies the examples at `places` in the `pool`, with the features less their `means`.
#[inline(always)]
fn gather(pool: &[Examples], places: &[(u32, u32)], means: &[f32], rows: &mut Examples) {
    rows.clear();
    for &(part, row) in places {
        let (part, row) = (&pool[part as usize], row as usize);
        rows.examples.push(part.examples[row].clone());
        let features = part.features[row * means.len()..].iter().zip(means);
        rows.features
            .extend(features.map(|(feature, mean)| feature - mean));
    }
}

impl Trainer<'_> {
    fn update(
        &mut self,
        groups: &[ParameterGroup],
        rate: f32,
        dropout: f32,
        work: &Work,
    ) -> Result<()> {
        work.check()?;
        let places = self.loader.next(self.batches.len() * BATCH_ROWS, work)?;
        let network = Network {
            shape: self.shape,
            weights: &self.weights,
            cache: &self.cache,
            level: self.level,
        };
        self.transposes.update(network);
        let batches = &mut self.batches[..places.len().div_ceil(BATCH_ROWS)];
        let keys: Vec<u32> = (batches
            .iter()
            .map(|_| self.stream.below(u32::MAX as usize) as u32))
        .collect();
        let jobs = batches
            .par_iter_mut()
            .zip(places.par_chunks(BATCH_ROWS))
            .zip(keys);
        jobs.for_each(|(((batch, gradient), places), key)| {
            vectorised(
                self.level,
                #[inline(always)]
                || gather(self.loader.pool(), places, &self.means, &mut batch.rows),
            );
            let mut stream = Stream::new(key.into(), 0);
            let noisy = self.shape.context_end - self.training.noisy..self.shape.context_end;
            for row in batch.rows.features.chunks_exact_mut(self.shape.features) {
                (row[noisy.clone()].iter_mut())
                    .for_each(|value| *value += self.training.noise * stream.normal() as f32);
            }
            if self.training.shortcuts {
                for example in &mut batch.rows.examples {
                    example.shortcut = self.shortcuts.draw(example, &mut stream);
                }
            }
            gradient.fill(0.0);
            batch.differentiate(
                network,
                &self.transposes,
                Dropout {
                    share: dropout,
                    key,
                },
                gradient,
            );
        });
        for (batch, _) in batches.iter() {
            for (example, log_chance) in batch.rows.examples.iter().zip(&batch.log_chances) {
                self.sums[0] += f64::from(example.weight);
                self.sums[1] += f64::from(example.weight * log_chance);
            }
        }
        self.seen += places.len();
        let parts: Vec<&[f32]> = batches.iter().map(|(_, gradient)| &**gradient).collect();
        let scale = 1.0 / places.len() as f32;
        self.adam
            .update(self.level, &mut self.weights, &parts, scale, groups, rate);
        let tables = &mut self.weights[self.shape.matrix(Part::Tables).all()];
        (tables.iter_mut().zip(&self.table_mask)).for_each(|(entry, mask)| *entry *= mask);
        work.advance(1);
        Ok(())
    }

    fn checkpoint(
        &mut self,
        source: Observed<'_>,
        holdout: Option<Observed<'_>>,
        work: &Work,
    ) -> Result<Checkpoint> {
        let score = |holdout: Observed<'_>| -> Result<f64> {
            let network = Network {
                shape: self.shape,
                weights: &without_centring(self.shape, &self.weights, &self.means),
                cache: &self.cache,
                level: self.level,
            };
            let (mut total, mut episodes) = (0.0, 0.0);
            for (i, value) in log_likelihoods(network, holdout, work, || ())?
                .iter()
                .enumerate()
            {
                total += holdout.weight(i) * value;
                episodes += holdout.weight(i) * holdout.sequences.episodes(i).len() as f64;
            }
            Ok(total / episodes)
        };
        let holdout = holdout.map(score).transpose()?;
        let [weight, total] = std::mem::take(&mut self.sums);
        Ok(Checkpoint {
            passes: self.seen as f64 / source.sequences.n_episodes() as f64,
            source: total / weight,
            holdout,
        })
    }
}

/// The share of the full learning rate in update `i` of `n`: a short rise, then half a cosine wave.
fn schedule(i: usize, n: usize) -> f32 {
    let done = (i as f64 + 0.5) / n as f64;
    let falling = 0.5 + 0.5 * libm::cos(std::f64::consts::PI * done);
    falling.min(done / WARM_UP) as f32
}

/// Fits to `source`, from the weights of `start` if there is one. `holdout` is only scored.
pub fn fit(
    start: Option<&Net>,
    shape: &Shape,
    source: Observed<'_>,
    holdout: Option<Observed<'_>>,
    training: &Training,
    level: Arch,
    work: &Work,
) -> Result<Fitted> {
    let sound = training.batches > 0
        && training.noisy <= shape.layout.context
        && (0.0..1.0).contains(&training.dropout);
    ensure(sound, "the settings of the fit are malformed")?;
    work.expect(training.updates + training.settling);
    let stream = |number: u64| Stream::new(training.seed as u64, number);
    let loader = Loader::new(
        source,
        shape,
        POOL_FEATURES / shape.features,
        Description::weight_scale(source)?,
        stream(0),
        work,
    )?;
    let longest = source
        .longest()
        .max(holdout.map_or(0, |holdout| holdout.longest()));
    let description = Description::of(shape, loader.pool());
    let weights = match start {
        Some(start) => with_centring(shape, &start.weights, &description.means),
        None => initial_weights(shape, &description, &mut stream(2)),
    };
    let mut trainer = Trainer {
        shape,
        training,
        cache: StepCache::new(&shape.layout, longest),
        level,
        stream: stream(1),
        means: description.means,
        weights,
        shortcuts: Shortcuts::new(shape.layout.codes(), loader.pool()),
        loader,
        transposes: Transposes::new(shape),
        batches: vec![(Batch::new(shape), Aligned::zeros(shape.n_weights)); training.batches],
        adam: Adam::new(shape.n_weights),
        table_mask: training.table_mask(shape)?,
        seen: 0,
        sums: [0.0; 2],
    };
    let (groups, n) = (training.groups(shape, false), training.updates);
    let mut checkpoints = Vec::new();
    for i in 0..n {
        trainer.update(
            &groups,
            training.rate * schedule(i, n),
            training.dropout,
            work,
        )?;
        if (i + 1) * CHECKPOINTS / n > i * CHECKPOINTS / n {
            checkpoints.push(trainer.checkpoint(source, holdout, work)?);
        }
    }
    let (groups, n) = (training.groups(shape, true), training.settling);
    for i in 0..n {
        trainer.update(&groups, SETTLING_RATE * schedule(i, n), 0.0, work)?;
    }
    let weights = without_centring(shape, &trainer.weights, &trainer.means).to_vec();
    Ok(Fitted {
        weights,
        checkpoints,
    })
}
