//! Which sampler fills the gaps for each kind of model.

use super::backward::Backward;
use super::rejection::Rejection;
use super::similar::most_similar;
use super::stepwise::{Chain, Stepwise};
use super::{complete, Bridge, Imputed};
use crate::engine::chains::logspline::Densities;
use crate::engine::chains::paired::{self, Durations, Options, PairedMc};
use crate::engine::chains::rates::{Rates, Spans};
use crate::engine::chains::tvmc::Tvmc;
use crate::engine::chains::Buffer;
use crate::engine::{forest, Dials, Source, SourceIndex, Sources};
use crate::simulate::Run;
use crate::{Result, Sequences, Work};

/// A model that holds its source. Nets impute by [`crate::engine::net::Net::impute`].
#[derive(Debug)]
pub enum Model<'a> {
    Tvmc,
    /// A smoothed chain from step to step. Missing steps in its source are unknown.
    Rates(Spans),
    Paired(paired::Model),
    /// A paired chain whose source's missing steps are unknown, and not a state.
    PairedWithGaps(paired::Model),
    /// With the covariates of each draw, if the forest has any.
    Forest(forest::Model<'a>, Option<&'a [f64]>),
}

/// Completes `x`. `run` has a draw for each imputation of each sequence. A donor may miss the observed end of
/// an episode by up to `slack` steps.
pub fn impute(
    x: &Sequences<'_>,
    model: &Model<'_>,
    sources: &Sources<'_>,
    slack: u32,
    run: &Run,
    work: &Work,
) -> Result<Imputed> {
    let job = Job {
        x,
        sources,
        slack,
        run,
        work,
    };
    match model {
        Model::Tvmc => job.stepwise(|source| Tvmc::new(source, &Dials::default(), work)),
        Model::Rates(spans) => job.stepwise(|source| Rates::new(source, *spans, &[], work)),
        Model::Paired(model) => job.paired(model, false),
        Model::PairedWithGaps(model) => job.paired(model, true),
        Model::Forest(model, people) => job.forest(model, *people),
    }
}

struct Job<'a> {
    x: &'a Sequences<'a>,
    sources: &'a Sources<'a>,
    slack: u32,
    run: &'a Run,
    work: &'a Work,
}

impl Job<'_> {
    fn complete(&self, bridges: &[impl Bridge], matches: &[SourceIndex]) -> Result<Imputed> {
        complete(self.x, bridges, matches, self.sources, self.run, self.work)
    }

    /// A source sequence for each draw. A chain takes only its cluster, so the search for a similar one is
    /// needed only where that is unknown.
    fn chain_matches(&self) -> Result<Vec<SourceIndex>> {
        let Self {
            x,
            sources,
            run,
            work,
            ..
        } = *self;
        if sources.clusters.len() == 1 || !run.clusters.is_empty() {
            return sources.draw(run);
        }
        most_similar(x, &sources.clusters, run, |run| sources.draw(run), work)
    }

    fn rejection<E>(&self, engine: E, lookahead: usize) -> Rejection<E> {
        Rejection {
            engine,
            lookahead,
            slack: self.slack,
        }
    }

    /// Exact draws from the chain that `build` makes of each cluster.
    fn stepwise<C: Chain>(&self, build: impl Fn(&Source) -> Result<C>) -> Result<Imputed> {
        let clusters = self.sources.clusters.iter();
        let chains: Vec<C> = clusters.map(build).collect::<Result<_>>()?;
        let bridges: Vec<_> = chains.iter().map(Stepwise).collect();
        self.complete(&bridges, &self.chain_matches()?)
    }

    /// Exact draws where the donors can be listed from the current state and the time, and else rejection sampling.
    fn paired(&self, model: &paired::Model, missing_is_unknown: bool) -> Result<Imputed> {
        let build = |(cluster, mut source): (usize, Source)| {
            if missing_is_unknown {
                source.take_missing_for_unknown(self.work)?;
            }
            model.build(cluster, source, self.work)
        };
        let chains = self.sources.clusters.iter().cloned().enumerate().map(build);
        let chains = chains.collect::<Result<Vec<PairedMc>>>()?.into_iter();
        let (matches, order) = (self.chain_matches()?, model.options.order);
        if order == 1 && model.options.durations == Durations::Direct {
            let exact = |chain| Backward {
                chain,
                n_states: self.sources.all.n_states(),
                slack: self.slack,
            };
            return self.complete(&chains.map(exact).collect::<Vec<_>>(), &matches);
        }
        let bridges = chains.map(|chain| self.rejection(chain, order - 1));
        self.complete(&bridges.collect::<Vec<_>>(), &matches)
    }

    /// Rejection sampling from the forest. Where that fails, a chain of order 1 is tried: as in a simulation,
    /// any donor in the window will then do.
    fn forest(&self, model: &forest::Model<'_>, people: Option<&[f64]>) -> Result<Imputed> {
        let Self {
            x,
            sources,
            run,
            work,
            ..
        } = *self;
        let matched_by = people.filter(|_| run.clusters.is_empty());
        let draw = |run: &Run| model.draw_matches(sources, matched_by, run, work);
        let matches = most_similar(x, &sources.clusters, run, draw, work)?;
        let fallback = Options {
            order: 1,
            window: model.window,
            durations: Durations::Direct,
            buffer: Buffer::Hold,
        };
        model.with_engines(sources, &matches, people, work, |forests| {
            let bridge = |(forest, source): (_, &Source)| {
                let chain = PairedMc::new(source.clone(), fallback, Densities::default(), work)?;
                Ok((self.rejection(forest, 1), self.rejection(chain, 0)))
            };
            let bridges = forests.into_iter().zip(&sources.clusters).map(bridge);
            self.complete(&bridges.collect::<Result<Vec<_>>>()?, &matches)
        })
    }
}
