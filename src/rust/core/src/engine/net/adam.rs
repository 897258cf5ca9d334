//! Adam with decoupled weight decay (Kingma and Ba, 2015; Loshchilov and Hutter, 2019).

use std::ops::Range;

use pulp::Arch;
use rayon::prelude::*;

use super::lanes::{add_scaled, vectorised, Aligned};

/// The shares of the running means of the gradient and of its square that are kept in an update.
const KEPT: [f32; 2] = [0.9, 0.999];
/// The weights that one thread updates at a time.
const STRETCH: usize = 4096;

/// How one range of the weights learns.
#[derive(Debug, Clone)]
pub struct Rule {
    pub weights: Range<usize>,
    /// The factor on the learning rate.
    pub pace: f32,
    /// The share that is lost in an update, over the learning rate.
    pub decay: f32,
}

pub struct Adam {
    means: Aligned,
    squares: Aligned,
    /// [`KEPT`] to the power of the number of updates.
    powers: [f32; 2],
}

impl Adam {
    pub fn new(n_weights: usize) -> Self {
        Self {
            means: Aligned::zeros(n_weights),
            squares: Aligned::zeros(n_weights),
            powers: [1.0; 2],
        }
    }

    /// Moves `weights` up the gradient, which is `scale` times the sum of `parts` in their order.
    pub fn update(
        &mut self,
        level: Arch,
        weights: &mut [f32],
        parts: &[&[f32]],
        scale: f32,
        rules: &[Rule],
        rate: f32,
    ) {
        self.powers = [0, 1].map(|i| (self.powers[i] * KEPT[i]).max(1e-20));
        let step = rate * (1.0 - self.powers[1]).sqrt() / (1.0 - self.powers[0]);
        let moments =
            (self.means.par_chunks_mut(STRETCH)).zip(self.squares.par_chunks_mut(STRETCH));
        let stretches = weights.par_chunks_mut(STRETCH).zip(moments).enumerate();
        stretches.for_each(|(number, (weights, (means, squares)))| {
            let start = number * STRETCH;
            vectorised(
                level,
                #[inline(always)]
                || {
                    // A gradient that stayed at 0 would let the means fade into subnormal numbers.
                    let mut gradient = [1e-15; STRETCH];
                    for part in parts {
                        add_scaled(&mut gradient, scale, &part[start..]);
                    }
                    for rule in rules.iter().filter(|rule| rule.pace > 0.0) {
                        let within = |at: usize| at.saturating_sub(start).min(weights.len());
                        let own = within(rule.weights.start)..within(rule.weights.end);
                        let (step, kept) = (step * rule.pace, 1.0 - rate * rule.decay);
                        let moments = means[own.clone()].iter_mut().zip(&mut squares[own.clone()]);
                        let entries = weights[own.clone()].iter_mut().zip(&gradient[own]);
                        for ((weight, slope), (mean, square)) in entries.zip(moments) {
                            *mean = KEPT[0].mul_add(*mean, (1.0 - KEPT[0]) * slope);
                            *square = KEPT[1].mul_add(*square, (1.0 - KEPT[1]) * slope * slope);
                            *weight = kept.mul_add(*weight, step * *mean / (square.sqrt() + 1e-8));
                        }
                    }
                },
            );
        });
    }
}
