//! Filling gaps from a net, by a particle filter (sequential Monte Carlo).
//!
//! A particle is a completion of the sequence so far, with a weight. Through a gap, particles are drawn from the
//! net and steered towards the state on its far side. Each observed episode then multiplies a particle's weight
//! by its probability, so all that follows a gap counts. At the end one particle is drawn by weight. The more
//! particles there are, the nearer this is to the net's own distribution given what was observed.

mod filter;
mod gap;
mod guide;
mod particle;
mod propagate;
mod resample;

use rayon::prelude::*;
use serde::Deserialize;

use self::filter::Filter;
use super::examples::Observed;
use super::network::Network;
use crate::engine::chains::rates::{Rates, Spans};
use crate::engine::Source;
use crate::error::ensure;
use crate::random::Stream;
use crate::{Result, SequenceBuffer, Work};

/// The spans in a day of the chain that steers the particles: one for each hour.
const GUIDE_SPANS: u32 = 24;

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct FilterOptions {
    /// The particles in a gap, and the number to which they fall as the episodes after it are scored.
    pub particles: usize,
    pub survivors: usize,
    pub seed: i64,
}

/// Completes each sequence once, and counts the gaps that no particle got through. `typical` has sequences
/// like the net's own, which only steer the particles.
pub fn impute(
    network: Network<'_>,
    observed: Observed<'_>,
    typical: &Source,
    options: &FilterOptions,
    work: &Work,
) -> Result<(SequenceBuffer, usize)> {
    let sound = (1..=options.particles).contains(&options.survivors);
    ensure(sound, "the numbers of particles are malformed")?;
    let layout = &network.shape.layout;
    network.shape.expect_states(typical.n_states)?;
    let spans = Spans {
        cycle: layout.cycle,
        width: layout.cycle.div_ceil(GUIDE_SPANS),
    };
    let rates = Rates::new(typical, spans, &layout.successors, work)?;
    work.expect(observed.sequences.len());
    let complete = |filter: &mut Filter<'_>, i: usize| {
        let completed = filter.complete(observed, i, Stream::new(options.seed as u64, i as u64));
        work.advance(1);
        completed
    };
    let all: Vec<_> = (0..observed.sequences.len())
        .into_par_iter()
        .with_max_len(32)
        .map_init(|| Filter::new(network, &rates, options, work), complete)
        .collect::<Result<_>>()?;
    let (mut set, mut fallbacks) = (SequenceBuffer::default(), 0);
    for (episodes, count) in all {
        fallbacks += count;
        (episodes.iter()).try_for_each(|episode| set.push(episode.state, episode.duration))?;
        set.end_sequence(false)?;
    }
    Ok((set, fallbacks))
}
