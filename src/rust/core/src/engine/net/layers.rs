//! The network as five linear layers, each of which joins the parts that feed the same units. The gradient of an
//! example is then, for each layer, the outer product of its inputs and the derivatives by its outputs.

use super::batch::{Batch, Transposes, BATCH_ROWS};
use super::durations::StepCache;
use super::examples::Observed;
use super::lanes::{Aligned, LANES};
use super::network::Network;
use super::product::{add_product, Left, TILE_ROWS};
use super::shape::{Part, Shape};
use super::Net;
use crate::{Result, Work};

/// The biases of the transitions and the tables of exact times are in none.
pub const LAYERS: [&[Part]; 5] = [
    &[Part::HistoryToShared, Part::SharedBias],
    &[Part::SharedToState, Part::StateBias],
    &[Part::StateToScores, Part::BesideBias],
    &[
        Part::HistoryToDuration,
        Part::SharedToDuration,
        Part::DurationBias,
    ],
    &[Part::DurationToTerms, Part::TermBias],
];

/// Where each row of a layer's weights begins, in the order of its inputs.
pub fn layer_rows(shape: &Shape, layer: &[Part]) -> Vec<usize> {
    let matrices = layer.iter().map(|&part| shape.matrix(part));
    (matrices.flat_map(|matrix| (0..matrix.rows).map(|row| matrix.row(row).start))).collect()
}

/// The inputs of a layer, padded to whole blocks, and its outputs.
pub fn layer_size(shape: &Shape, layer: &[Part]) -> [usize; 2] {
    let inputs: usize = layer.iter().map(|&part| shape.matrix(part).rows).sum();
    [
        inputs.next_multiple_of(LANES),
        shape.matrix(layer[0]).columns,
    ]
}

/// Room to pass some sequences through a network, and back.
pub struct Pass<'a> {
    network: Network<'a>,
    transposes: &'a Transposes,
    batch: Batch,
    inputs: Aligned,
    /// The gradient of the parts that are in no layer, laid out as the weights are.
    pub rest: Aligned,
}

impl<'a> Pass<'a> {
    pub fn new(network: Network<'a>, transposes: &'a Transposes) -> Self {
        let shape = network.shape;
        let widest = LAYERS
            .map(|layer| layer_size(shape, layer)[0])
            .into_iter()
            .max();
        Self {
            network,
            transposes,
            batch: Batch::new(shape),
            inputs: Aligned::zeros(BATCH_ROWS * widest.unwrap_or(0)),
            rest: Aligned::zeros(shape.n_weights),
        }
    }

    /// Takes these `sequences`, each with its weight, a batch of examples at a time. `visit` gets the number of
    /// each layer, its inputs and its derivatives, with a row for each example and then rows of 0.
    pub fn run(
        &mut self,
        source: Observed<'_>,
        sequences: impl Iterator<Item = (usize, f32)>,
        work: &Work,
        mut visit: impl FnMut(usize, &[f32], &[f32]),
    ) -> Result<()> {
        let shape = self.network.shape;
        for (i, weight) in sequences {
            source.walk(i, shape, work, |history, episode| {
                (self.batch.rows).push(shape, history, source.contexts.row(i), episode, weight);
                if self.batch.rows.len() == BATCH_ROWS {
                    self.flush(&mut visit);
                }
            })?;
        }
        if self.batch.rows.len() > 0 {
            self.flush(&mut visit);
        }
        Ok(())
    }

    fn flush(&mut self, visit: &mut impl FnMut(usize, &[f32], &[f32])) {
        let (shape, count) = (self.network.shape, self.batch.rows.len());
        let rows = count.next_multiple_of(TILE_ROWS);
        (self.batch).differentiate_units(self.network, self.transposes, &mut self.rest);
        for (number, layer) in LAYERS.into_iter().enumerate() {
            let [width, outputs] = layer_size(shape, layer);
            let inputs = &mut self.inputs[..rows * width];
            inputs.fill(0.0);
            for (row, mut own) in inputs.chunks_exact_mut(width).take(count).enumerate() {
                for &part in layer {
                    let (taken, left) = own.split_at_mut(shape.matrix(part).rows);
                    self.batch.write_inputs(shape, part, row, taken);
                    own = left;
                }
            }
            visit(
                number,
                inputs,
                &self.batch.derivatives_after(layer[0])[..rows * outputs],
            );
        }
        self.batch.rows.clear();
    }
}

impl Net {
    /// Runs `job` with the network and what its derivatives need.
    pub(super) fn with_transposes<T>(&self, job: impl FnOnce(Network<'_>, &Transposes) -> T) -> T {
        let cache = StepCache::new(&self.shape.layout, self.shape.layout.longest);
        let (network, mut transposes) = (self.network(&cache), Transposes::new(&self.shape));
        transposes.update(network);
        job(network, &transposes)
    }

    /// For each layer, the sums over all examples of the outer products of its inputs, and of its derivatives.
    /// For the net's own draws, their Kronecker product is near its Fisher information (Martens and Grosse, 2015).
    pub fn curvature(&self, drawn: Observed<'_>, work: &Work) -> Result<[[Aligned; 2]; 5]> {
        let sizes = LAYERS.map(|layer| layer_size(&self.shape, layer));
        let mut sums = sizes.map(|size| size.map(|width| Aligned::zeros(width * width)));
        let add = |layer: usize, inputs: &[f32], derivatives: &[f32]| {
            for (side, rows) in [inputs, derivatives].into_iter().enumerate() {
                let (sums, width) = (&mut sums[layer][side], sizes[layer][side]);
                add_product(
                    self.level,
                    sums,
                    Left::new(rows, width).transposed(),
                    rows,
                    width,
                );
            }
        };
        let all = (0..drawn.sequences.len()).map(|i| (i, 1.0));
        self.with_transposes(|network, transposes| {
            Pass::new(network, transposes).run(drawn, all, work, add)
        })?;
        Ok(sums)
    }
}
