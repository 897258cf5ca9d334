//! Fitting and using a `pairedmc_net`.

use extendr_api::prelude::*;
use pairedmc_core::engine::net::{
    fit, summaries, Checkpoint, Contexts, Lengths, Net, Observed, Shape,
};
use pairedmc_core::simd::Arch;
use pairedmc_core::simulate::Run;
use pairedmc_core::{Result, Sequences};

use crate::convert::{decode, doubles, episodes_to_r, field, SequenceFields};
use crate::failure::answer;
use crate::models::{synthetic_to_r, with_sources};
use crate::session;

pub fn shape(model: &Robj) -> Result<Shape> {
    Shape::new(decode(&field(model, "layout"), "layout")?)
}

pub fn net(model: &Robj) -> Result<Net> {
    let weights = field(model, "weights");
    let net = Net::new(shape(model)?, doubles(&weights, "weights")?, Arch::new())?;
    match field(model, "tilt") {
        tilt if tilt.is_null() => Ok(net),
        tilt => net.tilted(decode(&tilt, "calibration")?),
    }
}

fn lengths(model: &Robj) -> Result<Lengths> {
    decode(&field(model, "lengths"), "lengths")
}

/// The sets that the contexts of a `list` point into, held so that they can be borrowed.
pub struct CompanionFields(Vec<SequenceFields>);

impl CompanionFields {
    pub fn new(list: &Robj) -> Self {
        let sets = field(list, "companions").as_list().unwrap_or_default();
        Self(sets.values().map(|set| SequenceFields::new(&set)).collect())
    }

    pub fn view(&self) -> Result<Vec<Sequences<'_>>> {
        self.0.iter().map(SequenceFields::view).collect()
    }
}

/// A list of `sequences`, their `contexts` and any `incomplete` ones that they were filled from, held likewise.
pub struct ObservedFields(SequenceFields, Robj, Option<SequenceFields>);

impl ObservedFields {
    pub fn new(list: &Robj) -> Self {
        let incomplete = field(list, "incomplete");
        Self(
            SequenceFields::new(&field(list, "sequences")),
            field(list, "contexts"),
            (!incomplete.is_null()).then(|| SequenceFields::new(&incomplete)),
        )
    }

    pub fn view<'a>(
        &'a self,
        companions: &'a [Sequences<'a>],
        shape: &Shape,
    ) -> Result<Observed<'a>> {
        let (sequences, values) = (self.0.view()?, doubles(&self.1, "contexts")?);
        let contexts = Contexts::new(values, companions, sequences.len(), &shape.layout)?;
        let observed = Observed::new(sequences, contexts, self.0.weights()?, shape)?;
        match &self.2 {
            Some(incomplete) => observed.filled_from(incomplete.view()?),
            None => Ok(observed),
        }
    }
}

/// Fits a net, from its weights if it has any, and scores `holdout` along the way unless that is NULL.
#[extendr]
fn rs_fit_net(model: Robj, source: Robj, holdout: Robj, watch: Robj) -> Robj {
    answer(|| {
        let (shape, training) = (
            shape(&model)?,
            decode(&field(&model, "options"), "options")?,
        );
        let companions = [&source, &holdout].map(CompanionFields::new);
        let companions = [companions[0].view()?, companions[1].view()?];
        let source = ObservedFields::new(&source);
        let source = source.view(&companions[0], &shape)?;
        let holdout = (!holdout.is_null()).then(|| ObservedFields::new(&holdout));
        let holdout = holdout
            .as_ref()
            .map(|fields| fields.view(&companions[1], &shape))
            .transpose()?;
        let start = (!field(&model, "weights").is_null()).then(|| net(&model));
        let start = start.transpose()?;
        let fitted = session::run(&watch, |work| {
            fit(
                start.as_ref(),
                &shape,
                source,
                holdout,
                &training,
                Arch::new(),
                work,
            )
        })?;
        let column = |value: fn(&Checkpoint) -> Option<f64>| {
            fitted.checkpoints.iter().map(value).collect_robj()
        };
        Ok(list!(
            weights = fitted
                .weights
                .iter()
                .map(|&weight| f64::from(weight))
                .collect_robj(),
            course = list!(
                passes = column(|point| Some(point.passes)),
                source = column(|point| Some(point.source)),
                holdout = column(|point| point.holdout)
            )
        ))
    })
}

/// Fails unless a net is well formed, and has this many states.
#[extendr]
fn rs_check_net(model: Robj, n_states: Robj) -> Robj {
    answer(|| {
        let shape = net(&model)?.shape;
        shape.expect_states(decode(&n_states, "states")?)?;
        lengths(&model)?.validate(&shape.layout)
    })
}

/// Simulates from a net, with a column of `contexts` for each sequence. They point into its `companions`.
#[extendr]
fn rs_simulate_net(model: Robj, run: Robj, contexts: Robj, watch: Robj) -> Robj {
    answer(|| {
        let (net, values) = (net(&model)?, doubles(&contexts, "contexts")?);
        let (lengths, companions) = (lengths(&model)?, CompanionFields::new(&model));
        let (run, companions): (Run, _) = (decode(&run, "run")?, companions.view()?);
        let contexts = Contexts::new(values, &companions, run.n, &net.shape.layout)?;
        let synthetic = session::run(&watch, |work| net.simulate(&lengths, contexts, &run, work))?;
        synthetic_to_r(&synthetic, run.n, &watch)
    })
}

/// The log-probability of each sequence, given its length and its context.
#[extendr]
fn rs_net_likelihoods(model: Robj, observed: Robj, watch: Robj) -> Robj {
    answer(|| {
        let (net, companions) = (net(&model)?, CompanionFields::new(&observed));
        let (observed, companions) = (ObservedFields::new(&observed), companions.view()?);
        let observed = observed.view(&companions, &net.shape)?;
        session::run(&watch, |work| net.log_likelihoods(observed, work))
    })
}

/// The summaries by which a net's draws are calibrated, for one sequence of `x` after another.
#[extendr]
fn rs_net_summaries(model: Robj, x: Robj, states: Robj) -> Robj {
    answer(|| {
        let (layout, fields) = (shape(&model)?.layout, SequenceFields::new(&x));
        let (states, sequences): (Vec<u16>, _) = (decode(&states, "states")?, fields.view()?);
        let of = |i: usize| summaries(&layout, &states, &sequences.episodes(i).collect::<Vec<_>>());
        Ok((0..sequences.len()).flat_map(of).collect::<Vec<f64>>())
    })
}

/// Fills the gaps of each sequence once. The source of `typical` has sequences like the net's own.
#[extendr]
fn rs_impute_net(model: Robj, observed: Robj, typical: Robj, filling: Robj, watch: Robj) -> Robj {
    answer(|| {
        let (net, companions) = (net(&model)?, CompanionFields::new(&observed));
        let (observed, companions) = (ObservedFields::new(&observed), companions.view()?);
        let observed = observed.view(&companions, &net.shape)?;
        let filling = decode(&filling, "filling")?;
        let (set, fallbacks) = with_sources(&typical, &watch, |sources, work| {
            net.impute(observed, &sources.clusters[0], &filling, work)
        })?;
        Ok(list!(
            set = episodes_to_r(set),
            fallbacks = fallbacks as f64
        ))
    })
}

extendr_module! {
    mod nets;
    fn rs_fit_net;
    fn rs_check_net;
    fn rs_simulate_net;
    fn rs_net_likelihoods;
    fn rs_net_summaries;
    fn rs_impute_net;
}
