//! The log-likelihood of whole sequences.

use rayon::prelude::*;

use super::batch::{Batch, BATCH_ROWS};
use super::examples::Observed;
use super::network::Network;
use crate::{Result, Work};

/// For each sequence, the log-probability of its episodes given its length and its context. `finished` is
/// called after each.
pub fn log_likelihoods(
    network: Network<'_>,
    observed: Observed<'_>,
    work: &Work,
    finished: impl Fn() + Sync,
) -> Result<Vec<f64>> {
    let shape = network.shape;
    let score = |batch: &mut Batch, i: usize| {
        let mut total = 0.0;
        let mut add_up = |batch: &mut Batch| {
            batch.score(network);
            total += (batch.log_chances.iter().copied().map(f64::from)).sum::<f64>();
            batch.rows.clear();
        };
        observed.walk(i, shape, work, |history, episode| {
            (batch.rows).push(shape, history, observed.contexts.row(i), episode, 1.0);
            if batch.rows.len() == BATCH_ROWS {
                add_up(batch);
            }
        })?;
        if batch.rows.len() > 0 {
            add_up(batch);
        }
        finished();
        Ok(total)
    };
    let sequences = (0..observed.sequences.len()).into_par_iter();
    sequences.map_init(|| Batch::new(shape), score).collect()
}
