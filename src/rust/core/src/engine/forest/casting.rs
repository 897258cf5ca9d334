//! Giving each synthetic sequence a model: a source sequence whose cluster and kind it takes.

use super::trees::{Growth, Index, Outcome, Table, Tree};
use super::{Covariates, Fitted, Options};
use crate::engine::Source;
use crate::error::ensure;
use crate::random::{running_sum, Stream};
use crate::simulate::Run;
use crate::{Result, Work};

/// A source sequence, by its cluster and its place in that.
#[derive(Debug, Clone, Copy, Default)]
pub struct Role {
    pub cluster: usize,
    pub member: usize,
}

/// The roles of the source sequences, in their order.
fn source_roles(sources: &[Source]) -> Vec<Role> {
    let mut roles = vec![Role::default(); sources.iter().map(|source| source.members.len()).sum()];
    for (cluster, source) in sources.iter().enumerate() {
        for (member, &position) in source.members.iter().enumerate() {
            roles[position] = Role { cluster, member };
        }
    }
    roles
}

/// Trees that tell the source sequences' clusters and kinds from their covariates.
pub fn grow(
    sources: &[Source],
    fitted: &[Fitted],
    covariates: Covariates<'_>,
    options: &Options,
    work: &Work,
) -> Result<Vec<Tree>> {
    if covariates.width == 0 {
        return Ok(Vec::new());
    }
    let roles = source_roles(sources);
    let class = |role: &Role| {
        role.cluster as u32 + sources.len() as u32 * fitted[role.cluster].kinds[role.member]
    };
    let table = Table {
        width: covariates.width,

        features: (0..roles.len())
            .flat_map(|row| covariates.row(row))
            .collect(),
        outcomes: roles
            .iter()
            .map(|role| Outcome {
                class: class(role),
                size: 0,
            })
            .collect(),
    };
    let growth = Growth {
        min_leaf: options.min_donors,
        share: 1.0,
        sure_splits: true,
    };
    options.grow(&table, growth, u32::MAX.into(), work)
}

/// For each source sequence, the time in each state, summed over the trees, among those with like covariates. Empty
/// where there are no covariates.
pub fn usual_times(
    sources: &[Source],
    trees: &[Tree],
    covariates: Covariates<'_>,
    work: &Work,
) -> Result<Vec<Vec<f64>>> {
    if trees.is_empty() {
        return Ok(Vec::new());
    }
    let roles = source_roles(sources);
    let trees = index(trees, roles.len(), covariates)?;
    let zeros = vec![0.0; sources[0].n_states + 1];
    let mean_times = |leaf: &[u32]| {
        let mut times = zeros.clone();
        for Role { cluster, member } in leaf.iter().map(|&row| roles[row as usize]) {
            for episode in &sources[cluster].sequences[member] {
                if let Some(time) = times.get_mut(episode.state.index()) {
                    *time += f64::from(episode.duration) / leaf.len() as f64;
                }
            }
        }
        times
    };
    let mut all = vec![zeros.clone(); roles.len()];
    for leaf in trees.iter().flat_map(Index::leaves) {
        work.check()?;
        let times = mean_times(leaf);
        for &row in leaf {
            all[row as usize]
                .iter_mut()
                .zip(&times)
                .for_each(|(sum, time)| *sum += time);
        }
    }
    Ok(all)
}

fn index<'a>(trees: &'a [Tree], rows: usize, covariates: Covariates<'_>) -> Result<Vec<Index<'a>>> {
    trees
        .iter()
        .map(|tree| tree.index(rows, covariates.width))
        .collect()
}

/// A stream for sequence `index` of `run` that is not the one its episodes are drawn from.
fn stream(run: &Run, index: usize) -> Stream {
    Stream::new(run.seed as u64, !run.first.wrapping_add(index as u64))
}

/// Draws a cluster by the run's weights unless it is settled, then one of its sequences by theirs.
pub fn by_weight(sources: &[Source], run: &Run) -> Result<Vec<Role>> {
    let clusters = run.cumulative_weights(sources.len())?;
    run.expect_clusters(sources.len())?;
    let sums = |source: &Source| running_sum(source.weights.iter().copied()).collect();
    let members: Vec<Vec<f64>> = sources.iter().map(sums).collect();
    let draw = |index: usize| {
        let mut stream = stream(run, index);
        let drawn = stream.weighted(0.0, &clusters);
        let cluster = *run.clusters.get(index).unwrap_or(&drawn);
        Role {
            cluster,
            member: stream.weighted(0.0, &members[cluster]),
        }
    };
    Ok((0..run.n).map(draw).collect())
}

/// For each row of `people`, draws a tree, then a source sequence from the row's leaf by `weights`.
/// Where the run has settled the row's cluster, only that counts, and all of it if the leaf has none of it.
pub fn by_covariates(
    sources: &[Source],
    weights: Option<&[f64]>,
    trees: &[Tree],
    people: Covariates<'_>,
    run: &Run,
    work: &Work,
) -> Result<Vec<Role>> {
    let roles = source_roles(sources);
    ensure(!trees.is_empty(), "the trees of the covariates are missing")?;
    run.expect_clusters(sources.len())?;
    let trees = index(trees, roles.len(), people)?;
    let draw = |index: usize| {
        work.check()?;
        let mut stream = stream(run, index);
        let leaf = trees[stream.below(trees.len())].leaf(&people.row(index).collect::<Vec<_>>());
        let mut own: Vec<u32> = Vec::new();
        if let Some(&cluster) = run.clusters.get(index) {
            own.extend(
                leaf.iter()
                    .filter(|&&row| roles[row as usize].cluster == cluster),
            );
            if own.is_empty() {
                own.extend(sources[cluster].members.iter().map(|&row| row as u32));
            }
        }
        let leaf = if own.is_empty() { leaf } else { &own };
        let place = match weights {
            None => stream.below(leaf.len()),
            Some(weights) => {
                let sums: Vec<f64> =
                    running_sum(leaf.iter().map(|&row| weights[row as usize])).collect();
                stream.weighted(0.0, &sums)
            }
        };
        Ok(roles[leaf[place] as usize])
    };
    (0..run.n).map(draw).collect()
}
