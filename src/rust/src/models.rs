//! Simulating from a `pairedmc_model`.
//!
//! A model stores its source and its options. The engines' indexes are built from those in each
//! call, which takes milliseconds, so no stored index can be damaged or go out of date.

use extendr_api::prelude::*;
use pairedmc_core::engine::chains::logspline::{Densities, Sample};
use pairedmc_core::engine::chains::paired::{self, Options, PairedMc};
use pairedmc_core::engine::chains::tvmc::Tvmc;
use pairedmc_core::engine::{Dialled, Source, Sources};
use pairedmc_core::simulate::{simulate, Record, Run, Synthetic};
use pairedmc_core::{Result, Work};

use crate::convert::{blank_integers, decode, field, integers, integers_mut, SequenceFields};
use crate::failure::answer;
use crate::session;

/// Runs `job` on the model's source.
pub fn with_sources<T: Send>(
    model: &Robj,
    watch: &Robj,
    job: impl FnOnce(Sources<'_>, &Work) -> Result<T> + Send,
) -> Result<T> {
    let fields = SequenceFields::new(&field(model, "source"));
    let (sequences, weights) = (fields.view()?, fields.weights()?);
    let cluster = field(model, "cluster");
    let n_clusters = cluster.get_attrib("levels").map_or(0, |all| all.len());
    let codes = integers(&cluster, "cluster")?;
    session::run(watch, |work| {
        job(Sources::new(sequences, weights, codes, n_clusters)?, work)
    })
}

pub fn synthetic_to_r(synthetic: &Synthetic, n: usize, watch: &Robj) -> Result<List> {
    let mut state = blank_integers(synthetic.n_episodes());
    let mut duration = blank_integers(synthetic.n_episodes());
    let targets = (integers_mut(&mut state)?, integers_mut(&mut duration)?);
    session::run(watch, |_| {
        synthetic.write_episodes(targets.0, targets.1);
        Ok(())
    })?;
    let column = |value: fn(&Record) -> u32| -> Result<Robj> {
        let mut column = blank_integers(n);
        let slots = integers_mut(&mut column)?.iter_mut();
        (slots.zip(synthetic.records())).for_each(|(slot, record)| *slot = value(record) as i32);
        Ok(column)
    };
    Ok(list!(
        state = state,
        duration = duration,
        episodes = column(|record| record.episodes)?,
        cluster = column(|record| record.cluster + 1)?,
        backoffs = column(|record| record.backoffs)?,
        extensions = column(|record| record.extensions)?,
        unmet = column(|record| record.unmet)?
    ))
}

/// Simulates from a time-varying Markov chain.
#[extendr]
fn rs_simulate_tvmc(model: Robj, run: Robj, watch: Robj) -> Robj {
    answer(|| {
        let run: Run = decode(&run, "run")?;
        let synthetic = with_sources(&model, &watch, |sources, work| {
            let of_cluster =
                |source| (run.all_dials().iter()).map(move |dials| Tvmc::new(source, dials, work));
            let engines: Result<Vec<_>> = sources.clusters.iter().flat_map(of_cluster).collect();
            simulate(&engines?, &run, work)
        })?;
        synthetic_to_r(&synthetic, run.n, &watch)
    })
}

/// Reads what a paired Markov chain holds beside its source.
pub fn paired_from_r(model: &Robj) -> Result<paired::Model> {
    Ok(paired::Model {
        options: decode(&field(model, "options"), "options")?,
        densities: decode(&field(model, "densities"), "densities")?,
    })
}

/// Simulates from a paired Markov chain.
#[extendr]
fn rs_simulate_paired(model: Robj, run: Robj, watch: Robj) -> Robj {
    answer(|| {
        let chains = paired_from_r(&model)?;
        let run: Run = decode(&run, "run")?;
        let synthetic = with_sources(&model, &watch, |sources, work| {
            let numbered = sources.clusters.into_iter().enumerate();
            let build = |(cluster, source)| chains.build(cluster, source, work);
            let engines: Vec<_> = numbered.map(build).collect::<Result<_>>()?;
            simulate(&Dialled::all(&engines, run.all_dials()), &run, work)
        })?;
        synthetic_to_r(&synthetic, run.n, &watch)
    })
}

/// For each cluster, the keys and the durations to fit logspline densities to.
#[extendr]
fn rs_logspline_samples(model: Robj, watch: Robj) -> Robj {
    answer(|| {
        let options: Options = decode(&field(&model, "options"), "options")?;
        let clusters = with_sources(&model, &watch, |sources, work| {
            let sample = |source: Source| {
                PairedMc::new(source, options, Densities::default(), work)?.logspline_samples(work)
            };
            sources
                .clusters
                .into_iter()
                .map(sample)
                .collect::<Result<Vec<_>>>()
        })?;
        let to_r = |Sample { key, durations }: Sample| {
            let durations = durations.into_iter().map(f64::from).collect_robj();
            list!(key = key, durations = durations)
        };
        let lists = clusters.into_iter();
        Ok(List::from_values(lists.map(|samples| {
            List::from_values(samples.into_iter().map(to_r))
        })))
    })
}

extendr_module! {
    mod models;
    fn rs_simulate_tvmc;
    fn rs_simulate_paired;
    fn rs_logspline_samples;
}
