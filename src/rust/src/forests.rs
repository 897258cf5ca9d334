//! Fitting and using a `pairedmc_forest`.

use extendr_api::prelude::*;
use pairedmc_core::engine::forest::casting::{self, Role};
use pairedmc_core::engine::forest::{Cast, Covariates, Fitted, Forest, Options, Tree};
use pairedmc_core::engine::{Dialled, Source};
use pairedmc_core::error::ensure;
use pairedmc_core::simulate::{simulate, Run};
use pairedmc_core::{Result, Work};

use crate::convert::{decode, doubles, field};
use crate::failure::answer;
use crate::models::{synthetic_to_r, with_sources, Sources};

fn unsigned_to_r(values: &[u32]) -> Robj {
    values.iter().map(|&value| value as i32).collect_robj()
}

fn trees_to_r(trees: &[Tree]) -> List {
    List::from_values(trees.iter().map(|tree| {
        list!(
            feature = tree.feature.clone(),
            threshold = tree
                .threshold
                .iter()
                .map(|&value| f64::from(value))
                .collect_robj(),
            next_node = unsigned_to_r(&tree.next),
            rows = unsigned_to_r(&tree.rows)
        )
    }))
}

/// Grows the trees of each cluster, and those of the covariates.
#[extendr]
fn rs_fit_forest(model: Robj, watch: Robj) -> Robj {
    answer(|| {
        let options: Options = decode(&field(&model, "options"), "options")?;
        let design = field(&model, "design");
        let design = doubles(&design, "design")?;
        let (clusters, casting) = with_sources(&model, &watch, |sources, work| {
            let covariates = Covariates::new(design, sources.all.len())?;
            work.expect(options.rows_to_grow(&sources.all, covariates));
            let fit = |source: &Source| Fitted::new(source, covariates, &options, work);
            let fitted = sources
                .clusters
                .iter()
                .map(fit)
                .collect::<Result<Vec<_>>>()?;
            let casting = casting::grow(&sources.clusters, &fitted, covariates, &options, work)?;
            Ok((fitted, casting))
        })?;
        let cluster_to_r = |fitted: &Fitted| {
            let forests = List::from_values(fitted.forests.iter().map(|trees| trees_to_r(trees)));
            list!(kinds = unsigned_to_r(&fitted.kinds), forests = forests)
        };
        Ok(list!(
            clusters = List::from_values(clusters.iter().map(cluster_to_r)),
            casting = trees_to_r(&casting)
        ))
    })
}

/// What a model holds beside its source.
pub struct Stored<'a> {
    pub window: u32,
    clusters: Vec<Fitted>,
    casting: Vec<Tree>,
    design: &'a [f64],
    usual_times: Vec<Vec<f64>>,
}

impl<'a> Stored<'a> {
    pub fn new(model: &Robj, design: &'a Robj) -> Result<Self> {
        let (options, fitted) = (field(model, "options"), field(model, "fitted"));
        Ok(Self {
            window: decode(&field(&options, "window"), "window")?,
            clusters: decode(&field(&fitted, "clusters"), "fitted")?,
            casting: decode(&field(&fitted, "casting"), "fitted")?,
            design: doubles(design, "design")?,
            usual_times: Vec::new(),
        })
    }

    /// The roles of a run: by the covariates of `people` if there are any, and else by weight.
    pub fn roles(
        &self,
        sources: &Sources<'_>,
        people: Option<&[f64]>,
        run: &Run,
        work: &Work,
    ) -> Result<Vec<Role>> {
        let Some(people) = people else {
            return casting::by_weight(&sources.clusters, run);
        };
        let people = Covariates::new(people, run.n)?;
        casting::by_covariates(
            &sources.clusters,
            sources.weights,
            &self.casting,
            people,
            run,
            work,
        )
    }

    pub fn engines<'b>(
        &'b mut self,
        sources: &'b Sources<'_>,
        roles: &'b [Role],
        people: Option<&'b [f64]>,
        work: &Work,
    ) -> Result<Vec<Forest<'b>>> {
        ensure(
            self.clusters.len() == sources.clusters.len(),
            "the forests do not match the clusters",
        )?;
        let design = Covariates::new(self.design, sources.all.len())?;
        self.usual_times = casting::usual_times(&sources.clusters, &self.casting, design, work)?;
        let rows = if people.is_some() {
            roles.len()
        } else {
            sources.all.len()
        };
        let covariates = Covariates::new(people.unwrap_or(self.design), rows)?;
        let cast = Cast {
            roles,
            covariates,
            own_covariates: people.is_some(),
            usual_times: &self.usual_times,
        };
        let clusters = sources.clusters.iter().zip(&self.clusters);
        clusters
            .map(|(source, fitted)| Forest::new(source, fitted, self.window, cast))
            .collect()
    }
}

/// Simulates from a paired forest, for the rows of `people` unless that is NULL.
#[extendr]
fn rs_simulate_forest(model: Robj, run: Robj, people: Robj, watch: Robj) -> Robj {
    answer(|| {
        let design = field(&model, "design");
        let mut stored = Stored::new(&model, &design)?;
        let mut run: Run = decode(&run, "run")?;
        let people = people.as_real_slice();
        let synthetic = with_sources(&model, &watch, |sources, work| {
            let roles = stored.roles(&sources, people, &run, work)?;
            run.clusters = roles.iter().map(|role| role.cluster).collect();
            let engines = stored.engines(&sources, &roles, people, work)?.into_iter();
            let engines: Vec<_> = engines
                .map(|engine| Dialled::new(engine, &run.dials))
                .collect();
            simulate(&engines, &run, work)
        })?;
        synthetic_to_r(&synthetic, run.n, &watch)
    })
}

extendr_module! {
    mod forests;
    fn rs_fit_forest;
    fn rs_simulate_forest;
}
