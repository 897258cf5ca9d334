//! The length of a sequence, which is drawn before its episodes.

use serde::Deserialize;

use super::layout::Layout;
use crate::error::ensure;
use crate::random::{running_sum, Stream};
use crate::Result;

/// Ranges of lengths, each with a share that is spread evenly over it.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Lengths {
    pub from: Vec<u32>,
    pub to: Vec<u32>,
    pub share: Vec<f64>,
    /// The steps between the lengths of a range, if that is not 1.
    #[serde(default)]
    pub unit: Option<u32>,
    /// The log of a share gains the sum over k of `basis[k][range]` times the product of `effects[k]` and the
    /// context.
    #[serde(default)]
    pub basis: Vec<Vec<f64>>,
    #[serde(default)]
    pub effects: Vec<Vec<f64>>,
}

impl Lengths {
    pub fn validate(&self, layout: &Layout) -> Result<()> {
        let fits = |(&from, &to): (&u32, &u32)| from <= to && to <= layout.longest;
        let mut numbers = self.basis.iter().chain(&self.effects).flatten();
        let sound = self.from.len() == self.share.len()
            && self.to.len() == self.share.len()
            && self.from.iter().zip(&self.to).all(fits)
            && self.share.iter().all(|&share| share >= 0.0)
            && self.share.iter().sum::<f64>().is_normal()
            && self.unit != Some(0)
            && self.basis.len() == self.effects.len()
            && self.basis.iter().all(|row| row.len() == self.share.len())
            && self.effects.iter().all(|row| row.len() == layout.context)
            && numbers.all(|value| value.abs() < 1e3);
        ensure(sound, "the net's lengths are malformed")
    }

    pub fn draw(&self, context: &[f64], stream: &mut Stream) -> u32 {
        let mut logs = vec![0.0; self.share.len()];
        for (basis, effects) in self.basis.iter().zip(&self.effects) {
            let effect: f64 = effects.iter().zip(context).map(|(a, b)| a * b).sum();
            (logs.iter_mut().zip(basis)).for_each(|(log, value)| *log += effect * value);
        }
        let top = logs.iter().copied().fold(f64::MIN, f64::max);
        let shares = (self.share.iter().zip(logs)).map(|(share, log)| share * libm::exp(log - top));
        let range = stream.weighted(0.0, &running_sum(shares).collect::<Vec<_>>());
        let (from, to, unit) = (self.from[range], self.to[range], self.unit.unwrap_or(1));
        from + unit * stream.below(((to - from) / unit + 1) as usize) as u32
    }
}
