//! Filling gaps with any model.

use extendr_api::prelude::*;
use pairedmc_core::engine::forest::casting::{self, Role};
use pairedmc_core::engine::paired::{Durations, Options, PairedMc};
use pairedmc_core::engine::rates::{Rates, Spans};
use pairedmc_core::engine::tvmc::Tvmc;
use pairedmc_core::engine::{Buffer, Dials, Source};
use pairedmc_core::impute::{
    by_likeness, impute, Backward, Bridge, Imputed, Particles, Pooled, Stepwise,
};
use pairedmc_core::simulate::Run;
use pairedmc_core::{Result, Sequences, Work};
use serde::Deserialize;

use crate::convert::{decode, episodes_to_r, field, SequenceFields};
use crate::failure::answer;
use crate::forests::Stored;
use crate::models::{with_sources, Chains, Sources};

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Tvmc,
    /// A smoothed chain from step to step, whose source has gaps.
    Rates,
    Paired,
    /// A paired chain whose source has gaps.
    Gappy,
    Forest,
}

#[derive(Deserialize)]
struct Plan {
    kind: Kind,
    slack: u32,
    /// The cluster of each draw, from 0, or none if they are not known.
    clusters: Vec<usize>,
}

struct Job<'a> {
    x: Sequences<'a>,
    run: Run,
}

impl Job<'_> {
    fn finish<B: Bridge>(
        &self,
        bridges: &[B],
        roles: &[Role],
        sources: &Sources<'_>,
        work: &Work,
    ) -> Result<Imputed> {
        let pooled = Pooled::new(&sources.all, sources.weights)?;
        impute(
            &self.x,
            bridges,
            roles,
            &sources.all,
            &pooled,
            &self.run,
            work,
        )
    }

    /// The roles for a chain, of which only the cluster counts.
    fn roles(&self, sources: &Sources<'_>, work: &Work) -> Result<Vec<Role>> {
        let draw = |run: &Run| casting::by_weight(&sources.clusters, run);
        if sources.clusters.len() == 1 || !self.run.clusters.is_empty() {
            return draw(&self.run);
        }
        by_likeness(&self.x, &sources.clusters, &self.run, draw, work)
    }

    fn with_tvmc(&self, sources: Sources<'_>, work: &Work) -> Result<Imputed> {
        let chain = |source: &Source| Tvmc::new(source, &Dials::default(), work);
        let chains = sources
            .clusters
            .iter()
            .map(chain)
            .collect::<Result<Vec<_>>>()?;
        let bridges: Vec<_> = chains.iter().map(Stepwise).collect();
        self.finish(&bridges, &self.roles(&sources, work)?, &sources, work)
    }

    fn with_rates(&self, spans: Spans, sources: Sources<'_>, work: &Work) -> Result<Imputed> {
        let chain = |source: &Source| Rates::new(source, spans, &[], work);
        let chains: Vec<_> = sources.clusters.iter().map(chain).collect::<Result<_>>()?;
        let bridges: Vec<_> = chains.iter().map(Stepwise).collect();
        self.finish(&bridges, &self.roles(&sources, work)?, &sources, work)
    }

    fn with_paired(
        &self,
        chains: &Chains,
        plan: &Plan,
        sources: Sources<'_>,
        work: &Work,
    ) -> Result<Imputed> {
        let build = |(cluster, mut source): (usize, Source)| {
            if plan.kind == Kind::Gappy {
                source.take_missing_for_unknown(work)?;
            }
            chains.build(cluster, source, work)
        };
        let built = sources.clusters.iter().cloned().enumerate().map(build);
        let built = built.collect::<Result<Vec<PairedMc>>>()?.into_iter();
        let (roles, slack) = (self.roles(&sources, work)?, plan.slack);
        let Options {
            order, durations, ..
        } = chains.options;
        if order == 1 && durations == Durations::Direct {
            let n_states = sources.all.n_states();
            let bridges: Vec<_> = built
                .map(|chain| Backward {
                    chain,
                    n_states,
                    slack,
                })
                .collect();
            return self.finish(&bridges, &roles, &sources, work);
        }
        let bridges: Vec<_> = built
            .map(|engine| Particles {
                engine,
                foresight: order - 1,
                slack,
            })
            .collect();
        self.finish(&bridges, &roles, &sources, work)
    }

    fn with_forest(
        &self,
        stored: &mut Stored<'_>,
        people: Option<&[f64]>,
        slack: u32,
        sources: Sources<'_>,
        work: &Work,
    ) -> Result<Imputed> {
        let draw = |run: &Run| {
            stored.roles(
                &sources,
                people.filter(|_| run.clusters.is_empty()),
                run,
                work,
            )
        };
        let roles = by_likeness(&self.x, &sources.clusters, &self.run, draw, work)?;
        // As in a simulation, a forest that finds no donor takes any from the window.
        let options = Options {
            order: 1,
            window: stored.window,
            durations: Durations::Direct,
            buffer: Buffer::Hold,
        };
        let engines = stored.engines(&sources, &roles, people, work)?.into_iter();
        let bridge = |(forest, source): (_, &Source)| {
            let chain = PairedMc::new(source.clone(), options, Default::default(), work)?;
            Ok((
                Particles {
                    engine: forest,
                    foresight: 1,
                    slack,
                },
                Particles {
                    engine: chain,
                    foresight: 0,
                    slack,
                },
            ))
        };
        let bridges = engines
            .zip(&sources.clusters)
            .map(bridge)
            .collect::<Result<Vec<_>>>()?;
        self.finish(&bridges, &roles, &sources, work)
    }
}

/// Completes `x`. The run has a draw, and `people` a row, for each imputation of each sequence.
#[extendr]
fn rs_impute(x: Robj, model: Robj, run: Robj, plan: Robj, people: Robj, watch: Robj) -> Robj {
    answer(|| {
        let (fields, design) = (SequenceFields::new(&x), field(&model, "design"));
        let plan: Plan = decode(&plan, "plan")?;
        let run = Run {
            clusters: plan.clusters.clone(),
            ..decode(&run, "run")?
        };
        let job = Job {
            x: fields.view()?,
            run,
        };
        let (sets, fallbacks) = match plan.kind {
            Kind::Tvmc => {
                with_sources(&model, &watch, |sources, work| job.with_tvmc(sources, work))
            }
            Kind::Rates => {
                let spans = decode(&field(&model, "options"), "options")?;
                with_sources(&model, &watch, |sources, work| {
                    job.with_rates(spans, sources, work)
                })
            }
            Kind::Paired | Kind::Gappy => {
                let chains = Chains::new(&model)?;
                with_sources(&model, &watch, |sources, work| {
                    job.with_paired(&chains, &plan, sources, work)
                })
            }
            Kind::Forest => {
                let (mut stored, people) = (Stored::new(&model, &design)?, people.as_real_slice());
                with_sources(&model, &watch, |sources, work| {
                    job.with_forest(&mut stored, people, plan.slack, sources, work)
                })
            }
        }?;
        let sets = List::from_values(sets.into_iter().map(episodes_to_r));
        Ok(list!(
            sets = sets,
            fallbacks = fallbacks.map(|count| count as f64).to_vec()
        ))
    })
}

extendr_module! {
    mod imputations;
    fn rs_impute;
}
