//! A model's whole source, and drawing sequences from it.

use super::Source;
use crate::random::{running_sum, Stream};
use crate::simulate::Run;
use crate::{Result, Sequences};

/// A model's source, whole and by cluster.
#[derive(Debug)]
pub struct Sources<'a> {
    pub all: Sequences<'a>,
    pub weights: Option<&'a [f64]>,
    pub clusters: Vec<Source>,
}

/// A source sequence, by its cluster and its place in that.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SourceIndex {
    pub cluster: usize,
    pub member: usize,
}

impl<'a> Sources<'a> {
    /// The arguments are those of [`Source::split`].
    pub fn new(
        all: Sequences<'a>,
        weights: Option<&'a [f64]>,
        clusters: &[i32],
        n_clusters: usize,
    ) -> Result<Self> {
        let clusters = Source::split(&all, weights, clusters, n_clusters)?;
        Ok(Self {
            all,
            weights,
            clusters,
        })
    }

    /// The index of each sequence, in the order of the whole source.
    pub(crate) fn indices(&self) -> Vec<SourceIndex> {
        let mut indices = vec![SourceIndex::default(); self.all.len()];
        for (cluster, source) in self.clusters.iter().enumerate() {
            for (member, &position) in source.members.iter().enumerate() {
                indices[position] = SourceIndex { cluster, member };
            }
        }
        indices
    }

    /// A source sequence for each sequence of `run`. The cluster is drawn by the run's weights, unless the run
    /// gives it, and then one of its sequences by their weights.
    pub(crate) fn draw(&self, run: &Run) -> Result<Vec<SourceIndex>> {
        let clusters = run.cumulative_weights(self.clusters.len())?;
        run.expect_clusters(self.clusters.len())?;
        let sums = |source: &Source| running_sum(source.weights.iter().copied()).collect();
        let members: Vec<Vec<f64>> = self.clusters.iter().map(sums).collect();
        let draw = |index: usize| {
            let mut stream = matching_stream(run, index);
            let drawn = stream.weighted(0.0, &clusters);
            let cluster = *run.clusters.get(index).unwrap_or(&drawn);
            SourceIndex {
                cluster,
                member: stream.weighted(0.0, &members[cluster]),
            }
        };
        Ok((0..run.n).map(draw).collect())
    }
}

/// The stream that picks a source sequence for sequence `index` of `run`. Its episodes are drawn from another.
pub(super) fn matching_stream(run: &Run, index: usize) -> Stream {
    Stream::for_purpose(run.seed as u64, run.redraw(index), !run.number(index))
}
