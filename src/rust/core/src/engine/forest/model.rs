//! A whole forest model: the forests of every cluster, and the trees of the covariates.

use super::{matching, Covariates, Fitted, Forest, Options, Recipients, Tree};
use crate::engine::{Dialled, Source, SourceIndex, Sources};
use crate::error::ensure;
use crate::simulate::{simulate, Run, Synthetic};
use crate::{Result, Work};

/// What a forest model holds beside its source.
#[derive(Debug)]
pub struct Model<'a> {
    /// How many steps before or after now a donor may start.
    pub window: u32,
    pub clusters: Vec<Fitted>,
    /// These predict a sequence's cluster and kind of day from its covariates.
    pub covariate_trees: Vec<Tree>,
    /// The source's covariates, column after column.
    pub design: &'a [f64],
}

impl<'a> Model<'a> {
    pub fn fit(
        sources: &Sources<'_>,
        design: &'a [f64],
        options: &Options,
        work: &Work,
    ) -> Result<Self> {
        let covariates = Covariates::new(design, sources.all.len())?;
        work.expect(options.rows_to_grow(&sources.all, covariates));
        let fit = |source: &Source| Fitted::new(source, covariates, options, work);
        let clusters: Vec<_> = sources.clusters.iter().map(fit).collect::<Result<_>>()?;
        Ok(Self {
            window: options.window,
            covariate_trees: matching::grow(sources, &clusters, covariates, options, work)?,
            clusters,
            design,
        })
    }

    /// Makes the sequences of `run`. `people` has their covariates, laid out as `design` is.
    pub fn simulate(
        &self,
        sources: &Sources<'_>,
        people: Option<&[f64]>,
        mut run: Run,
        work: &Work,
    ) -> Result<Synthetic> {
        let matches = self.draw_matches(sources, people, &run, work)?;
        run.clusters = matches.iter().map(|index| index.cluster).collect();
        self.with_engines(sources, &matches, people, work, |forests| {
            simulate(&Dialled::all(&forests, run.all_dials()), &run, work)
        })
    }

    /// For each sequence of `run`, the source sequence whose cluster and kind of day it takes. That is drawn by
    /// the covariates of `people` if there are any, and else by weight.
    pub(crate) fn draw_matches(
        &self,
        sources: &Sources<'_>,
        people: Option<&[f64]>,
        run: &Run,
        work: &Work,
    ) -> Result<Vec<SourceIndex>> {
        let Some(people) = people else {
            return sources.draw(run);
        };
        let people = Covariates::new(people, run.n)?;
        matching::draw(sources, &self.covariate_trees, people, run, work)
    }

    /// Calls `job` with an engine for each cluster, which draws for the sequences that have these `matches`.
    pub(crate) fn with_engines<T>(
        &self,
        sources: &Sources<'_>,
        matches: &[SourceIndex],
        people: Option<&[f64]>,
        work: &Work,
        job: impl FnOnce(Vec<Forest<'_>>) -> Result<T>,
    ) -> Result<T> {
        ensure(
            self.clusters.len() == sources.clusters.len(),
            "the forests do not match the clusters",
        )?;
        let design = Covariates::new(self.design, sources.all.len())?;
        let usual_times = matching::usual_times(sources, &self.covariate_trees, design, work)?;
        let recipients = Recipients {
            matches,
            covariates: people.map_or(Ok(design), |own| Covariates::new(own, matches.len()))?,
            own_covariates: people.is_some(),
            usual_times: &usual_times,
        };
        let engine = |(source, fitted)| Forest::new(source, fitted, self.window, recipients);
        let clusters = sources.clusters.iter().zip(&self.clusters);
        job(clusters.map(engine).collect::<Result<_>>()?)
    }
}
