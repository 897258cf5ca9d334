//! The particles' way through one sequence: its gaps, and the observed episodes between them.

use super::gap::{Before, Gap};
use super::particle::{thin, Ancestry, Particle};
use super::propagate::Propagator;
use super::FilterOptions;
use crate::engine::chains::rates::Rates;
use crate::engine::net::batch::{Batch, BATCH_ROWS};
use crate::engine::net::examples::Observed;
use crate::engine::net::network::Network;
use crate::engine::net::seen::Seen;
use crate::random::{running_sum, Stream};
use crate::{Episode, Result, Work};

/// Room to work in, which is kept from one sequence to the next.
pub struct Filter<'a> {
    network: Network<'a>,
    options: &'a FilterOptions,
    work: &'a Work,
    propagator: Propagator<'a>,
    batch: Batch,
}

impl<'a> Filter<'a> {
    pub fn new(
        network: Network<'a>,
        rates: &'a Rates,
        options: &'a FilterOptions,
        work: &'a Work,
    ) -> Self {
        Self {
            network,
            options,
            work,
            propagator: Propagator::new(network, rates, options.particles, work),
            batch: Batch::new(network.shape),
        }
    }

    /// Sequence `i` without its gaps, and how many of those no particle got through.
    pub fn complete(
        &mut self,
        observed: Observed<'_>,
        i: usize,
        mut stream: Stream,
    ) -> Result<(Vec<Episode>, usize)> {
        let (layout, context) = (&self.network.shape.layout, observed.contexts.row(i));
        let pieces: Vec<Episode> = observed.sequences.episodes(i).collect();
        let length = observed.sequences.steps(i);
        let mut particles = vec![Particle {
            history: observed.contexts.history(i, layout, length),
            last: None,
            weight: 1.0,
            survival: 1.0,
        }];
        // The pieces before `done` are in the particles, or run on.
        let (mut ancestry, mut done, mut fallbacks) = (Ancestry::default(), 0, 0);
        for gap in Gap::all(&pieces) {
            if let Before::Starts(_) = gap.before {
                let between = &pieces[done..gap.index - 1];
                self.weigh(&mut particles, between, context, &mut stream)?;
            }
            thin(&mut particles, self.options.particles, &mut stream);
            let arrived = (self.propagator).propagate(
                &gap,
                &particles,
                context,
                &mut ancestry,
                &mut stream,
            )?;
            if arrived.is_empty() {
                fallbacks += 1;
                let split = |particle: &mut Particle| particle.split(&gap, layout, &mut ancestry);
                particles.iter_mut().for_each(split);
            } else {
                particles = arrived;
            }
            done = pieces.len().min(gap.index + 2);
        }
        self.weigh(&mut particles, &pieces[done..], context, &mut stream)?;
        let sums: Vec<f64> =
            running_sum(particles.iter().map(|particle| particle.weight)).collect();
        let chosen = &particles[stream.weighted(0.0, &sums)];
        Ok((ancestry.fill(&pieces, chosen), fallbacks))
    }

    /// Weighs the particles by observed `episodes`. The first few tell most about a gap, so the particles are
    /// thinned as they go.
    fn weigh(
        &mut self,
        particles: &mut Vec<Particle>,
        episodes: &[Episode],
        context: &[f64],
        stream: &mut Stream,
    ) -> Result<()> {
        let (shape, survivors, mut done) = (self.network.shape, self.options.survivors, 0);
        while done < episodes.len() {
            self.work.check()?;
            let most = survivors.max(self.options.particles / (1 + done));
            thin(particles, most, stream);
            let at_once = if particles.len() > survivors {
                1
            } else {
                BATCH_ROWS / particles.len()
            };
            let next = &episodes[done..episodes.len().min(done + at_once.max(1))];
            done += next.len();
            if let [only] = &mut particles[..] {
                (next.iter()).for_each(|&episode| only.history.add(&shape.layout, episode));
                continue;
            }
            let mut logs = Vec::with_capacity(particles.len());
            for some in particles.chunks_mut(BATCH_ROWS / next.len()) {
                self.batch.rows.clear();
                for Particle { history, .. } in some {
                    for &episode in next {
                        (self.batch.rows).push(
                            shape,
                            history,
                            context,
                            (episode, Seen::WHOLE),
                            1.0,
                        );
                        history.add(&shape.layout, episode);
                    }
                }
                self.batch.score(self.network);
                let each = self.batch.log_chances.chunks(next.len());
                logs.extend(each.map(|own| own.iter().copied().map(f64::from).sum::<f64>()));
            }
            let top = logs.iter().copied().fold(f64::MIN, f64::max);
            for (particle, log) in particles.iter_mut().zip(logs) {
                particle.weight *= libm::exp(log - top);
            }
        }
        Ok(())
    }
}
