//! Distances, and the scores of clusters.

use extendr_api::prelude::*;
use pairedmc_core::distance::{self, Gains, Metric};
use pairedmc_core::partition::Triangle;
use pairedmc_core::random::Stream;
use pairedmc_core::Result;
use serde::Deserialize;

use crate::convert::{
    blank_doubles, decode, doubles, doubles_mut, field, integers, SequenceFields,
};
use crate::failure::answer;
use crate::session::run;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Method {
    Om,
    Lcs,
    Hamming,
}

/// Reads the list that `new_metric()` makes in R.
fn metric_from_r(metric: &Robj, n_states: usize) -> Result<Metric> {
    Ok(match decode(&field(metric, "method"), "method")? {
        Method::Lcs => Metric::Lcs,
        Method::Hamming => Metric::Hamming,
        Method::Om => {
            let (costs, indel) = (field(metric, "costs"), field(metric, "indel"));
            let (costs, indel) = (doubles(&costs, "costs")?, decode(&indel, "indel")?);
            let slack = decode(&field(metric, "slack"), "slack")?;
            Metric::OptimalMatching(Gains::new(costs, n_states, indel, slack)?)
        }
    })
}

/// The distances within `x` if `y` is NULL, and else from `x` to `y`.
#[extendr]
fn rs_distances(x: Robj, y: Robj, metric: Robj, watch: Robj) -> Robj {
    answer(|| {
        let fields = [&x, &y].map(SequenceFields::new);
        let x = fields[0].view()?;
        let y = (!y.is_null()).then(|| fields[1].view()).transpose()?;
        let metric = metric_from_r(&metric, x.n_states())?;
        let size = y.map_or(x.len() * x.len().saturating_sub(1) / 2, |y| {
            x.len() * y.len()
        });
        let mut result = blank_doubles(size);
        let out = doubles_mut(&mut result)?;
        run(&watch, |work| match y {
            None => distance::within(&x, &metric, out, work),
            Some(y) => distance::between(&x, &y, &metric, out, work),
        })?;
        Ok(result)
    })
}

/// For each sequence of `x`, the position of and the distance to its nearest in `reference`.
#[extendr]
fn rs_nearest(x: Robj, reference: Robj, metric: Robj, shortlist: Robj, watch: Robj) -> Robj {
    answer(|| {
        let fields = [&x, &reference].map(SequenceFields::new);
        let (x, reference) = (fields[0].view()?, fields[1].view()?);
        let metric = metric_from_r(&metric, x.n_states())?;
        let shortlist = decode(&shortlist, "shortlist")?;
        let found = run(&watch, |work| {
            distance::nearest(&x, &reference, &metric, shortlist, work)
        })?;
        Ok(list!(
            position = found
                .iter()
                .map(|one| one.position as i32 + 1)
                .collect_robj(),
            distance = found.iter().map(|one| one.distance).collect_robj()
        ))
    })
}

/// For each sequence of `x`, the Hamming distance to the closest in `reference`.
#[extendr]
fn rs_closest(x: Robj, reference: Robj, watch: Robj) -> Robj {
    answer(|| {
        let fields = [&x, &reference].map(SequenceFields::new);
        let (x, reference) = (fields[0].view()?, fields[1].view()?);
        let found = run(&watch, |work| distance::closest(&x, &reference, work))?;
        Ok(found.into_iter().map(|steps| steps as i32).collect_robj())
    })
}

/// The weighted transitions from step to step, as the cells of a matrix from rows to columns.
#[extendr]
fn rs_transition_counts(x: Robj, weights: Robj) -> Robj {
    answer(|| {
        distance::transition_counts(
            &SequenceFields::new(&x).view()?,
            doubles(&weights, "weights")?,
        )
    })
}

/// Three indices for each column of `cuts`.
#[extendr]
fn rs_score_cuts(dist: Robj, cuts: Robj, watch: Robj) -> Robj {
    answer(|| {
        let triangle = Triangle::new(doubles(&dist, "dist")?, cuts.nrows())?;
        let cuts = integers(&cuts, "cuts")?;
        let scores = run(&watch, |work| triangle.score(cuts, work))?;
        Ok(list!(
            dunn = scores.iter().map(|cut| cut.dunn).collect_robj(),
            hausdorff = scores.iter().map(|cut| cut.hausdorff).collect_robj(),
            silhouette = scores.iter().map(|cut| cut.silhouette).collect_robj()
        ))
    })
}

/// Each sequence's weighted sum of distances within its cluster.
#[extendr]
fn rs_spread(dist: Robj, cluster: Robj, weights: Robj, watch: Robj) -> Robj {
    answer(|| {
        let triangle = Triangle::new(doubles(&dist, "dist")?, cluster.len())?;
        let (cluster, weights) = (
            integers(&cluster, "cluster")?,
            doubles(&weights, "weights")?,
        );
        run(&watch, |work| triangle.spread(cluster, weights, work))
    })
}

/// Uniform numbers that depend on `seed` alone.
#[extendr]
fn rs_uniform(n: Robj, seed: Robj) -> Robj {
    answer(|| {
        let mut stream = Stream::new(decode::<i64>(&seed, "seed")? as u64, 0);
        Ok((0..decode::<usize>(&n, "n")?)
            .map(|_| stream.uniform())
            .collect_robj())
    })
}

/// The name of the vector instructions in use.
#[extendr]
fn rs_instruction_set() -> String {
    distance::instruction_set()
}

extendr_module! {
    mod distances;
    fn rs_distances;
    fn rs_nearest;
    fn rs_closest;
    fn rs_transition_counts;
    fn rs_score_cuts;
    fn rs_spread;
    fn rs_uniform;
    fn rs_instruction_set;
}
