//! The paired net: a small neural network that gives the probability of each next state and then of each
//! duration, from a summary of the sequence so far. `?paired_net` has the method.

mod adam;
mod basis;
mod batch;
mod beside;
mod contexts;
mod durations;
mod examples;
mod fit;
mod history;
mod impute;
pub(crate) mod lanes;
mod layers;
mod layout;
mod lengths;
mod likelihood;
mod loader;
mod network;
mod private;
pub(crate) mod product;
mod sampler;
mod seen;
mod shape;
mod shortcut;
mod start;
#[cfg(test)]
mod tests;
mod tilt;

use pulp::Arch;

pub use beside::Beside;
pub use contexts::Contexts;
pub use examples::Observed;
pub use fit::{fit, Checkpoint, Fitted, Training};
pub use impute::FilterOptions;
pub use lanes::Aligned;
pub use layers::{layer_rows, LAYERS};
pub use layout::{Grid, Layout};
pub use lengths::Lengths;
pub use private::{Frame, People};
pub use product::{add_product, Left};
pub use shape::{Part, Shape};
pub use start::plain_weights;
pub use tilt::{summaries, Tilt};

use self::durations::StepCache;
use self::network::Network;
use self::sampler::Sampler;
use super::Source;
use crate::error::ensure;
use crate::simulate::{simulate, Run, Synthetic};
use crate::{Result, SequenceBuffer, Work};

/// No fit comes near a weight of this size, and sums of such weights do not overflow.
const MAX_WEIGHT: f64 = 1e3;

/// A fitted net.
#[derive(Debug)]
pub struct Net {
    pub shape: Shape,
    weights: Aligned,
    level: Arch,
    tilt: Option<Tilt>,
}

impl Net {
    pub fn new(shape: Shape, values: &[f64], level: Arch) -> Result<Self> {
        let sound =
            values.len() == shape.n_weights && values.iter().all(|value| value.abs() < MAX_WEIGHT);
        ensure(sound, "the net's weights are malformed")?;
        Ok(Self {
            shape,
            weights: Aligned::from_doubles(values),
            level,
            tilt: None,
        })
    }

    /// The net whose draws are calibrated by this `tilt`.
    pub fn tilted(self, tilt: Tilt) -> Result<Self> {
        tilt.validate(&self.shape.layout)?;
        let tilt = Some(tilt);
        Ok(Self { tilt, ..self })
    }

    fn network<'a>(&'a self, cache: &'a StepCache) -> Network<'a> {
        Network {
            shape: &self.shape,
            weights: &self.weights,
            cache,
            level: self.level,
        }
    }

    /// Makes the sequences of `run`. `contexts` has a row for each.
    pub fn simulate(
        &self,
        lengths: &Lengths,
        contexts: Contexts<'_>,
        run: &Run,
        work: &Work,
    ) -> Result<Synthetic> {
        let cache = StepCache::new(&self.shape.layout, self.shape.layout.longest);
        ensure(contexts.len() == run.n, "the contexts do not match the run")?;
        let (network, tilt) = (self.network(&cache), self.tilt.as_ref());
        let sampler = |dials| Sampler::new(network, lengths, contexts, &run.lengths, dials, tilt);
        let samplers: Result<Vec<_>> = run.all_dials().iter().map(sampler).collect();
        simulate(&samplers?, run, work)
    }

    /// Fills the gaps of each sequence once. See [`impute::impute`].
    pub fn impute(
        &self,
        observed: Observed<'_>,
        typical: &Source,
        options: &FilterOptions,
        work: &Work,
    ) -> Result<(SequenceBuffer, usize)> {
        let cache = StepCache::new(&self.shape.layout, observed.longest());
        impute::impute(self.network(&cache), observed, typical, options, work)
    }

    /// For each sequence, the log-probability of its episodes given its length and its context.
    pub fn log_likelihoods(&self, observed: Observed<'_>, work: &Work) -> Result<Vec<f64>> {
        work.expect(observed.sequences.len());
        let cache = StepCache::new(&self.shape.layout, observed.longest());
        likelihood::log_likelihoods(self.network(&cache), observed, work, || work.advance(1))
    }
}
