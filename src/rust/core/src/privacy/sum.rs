//! The Gaussian mechanism: a sum over people, each of whose vectors is clipped to a norm of 1, with noise.
//!
//! The sum is of whole numbers of a small unit, so it is exact in any order, and one person changes it by their
//! own vector alone. Adding rounded-down normal noise to it is the same as rounding down the result of the
//! continuous mechanism, which is the one that the accountant knows.

use rayon::prelude::*;

use super::Noise;
use crate::engine::net::lanes::{LANES, ROUNDER};
use crate::error::ensure;
use crate::{Result, Work};

/// A norm of 1 is over 2^20 units and at most 2^21, which [`ROUNDER`] can round.
const UNIT_BITS: i32 = 21;
/// What is left of the bound after the rounding errors of a norm, a scale and a product.
const SAFETY: f64 = 1.0 - 1e-6;
/// The entries that get their noise from one generator, on one thread.
const CHUNK: usize = 4096;

/// How people's vectors become a released sum. The audit plants its faults here.
pub trait Mechanism: Sync {
    /// Adds one person's `values` to the `totals`.
    fn add(&self, values: &[f32], totals: &mut [i64]);

    fn release(&self, totals: &[i64]) -> Result<Vec<f64>>;
}

#[derive(Debug, Clone, Copy)]
pub struct Gaussian {
    /// The noise has a standard deviation of 2^`bits` units.
    bits: u32,
    /// The units in a norm of 1.
    pub bound: f64,
}

impl Gaussian {
    /// `noise` is the standard deviation, where a person's norm is at most 1.
    pub fn new(noise: f64) -> Result<Self> {
        ensure((1e-6..1e9).contains(&noise), "the noise is malformed")?;
        let bits = noise.log2().floor() as i32 + UNIT_BITS;
        Ok(Self {
            bits: bits as u32,
            bound: 2f64.powi(bits) / noise,
        })
    }
}

/// The Euclidean norm, summed in doubles.
#[inline(always)]
pub fn norm(values: &[f32]) -> f64 {
    let square = |value: &f32| f64::from(*value) * f64::from(*value);
    let (mut sums, blocks) = ([0.0; LANES], values.chunks_exact(LANES));
    let rest: f64 = blocks.remainder().iter().map(square).sum();
    for block in blocks {
        for (sum, value) in sums.iter_mut().zip(block) {
            *sum += square(value);
        }
    }
    (sums.iter().sum::<f64>() + rest).sqrt()
}

impl Mechanism for Gaussian {
    /// A vector that is not finite adds nothing.
    #[inline(always)]
    fn add(&self, values: &[f32], totals: &mut [i64]) {
        let norm = norm(values);
        if !norm.is_finite() {
            return;
        }
        // Rounding moves each entry by up to half a unit.
        let room = SAFETY * self.bound - 0.5 * (values.len() as f64).sqrt();
        let scale = (room.max(0.0) / norm.max(1.0)) as f32;
        for (total, value) in totals.iter_mut().zip(values) {
            let rounded = value.mul_add(scale, ROUNDER).to_bits() as i32;
            *total += i64::from(rounded - ROUNDER.to_bits() as i32);
        }
    }

    fn release(&self, totals: &[i64]) -> Result<Vec<f64>> {
        let mut sums = vec![0.0; totals.len()];
        let chunks = sums.par_chunks_mut(CHUNK).zip(totals.par_chunks(CHUNK));
        chunks.try_for_each(|(sums, totals)| -> Result<()> {
            let mut noise = Noise::new()?;
            for (sum, total) in sums.iter_mut().zip(totals) {
                *sum = (total + noise.normal(self.bits)) as f64 / self.bound;
            }
            Ok(())
        })?;
        Ok(sums)
    }
}

/// The same sum without its noise, for people who are made up.
#[derive(Debug, Clone, Copy)]
pub struct Noiseless(pub Gaussian);

impl Mechanism for Noiseless {
    #[inline(always)]
    fn add(&self, values: &[f32], totals: &mut [i64]) {
        self.0.add(values, totals);
    }

    fn release(&self, totals: &[i64]) -> Result<Vec<f64>> {
        Ok((totals.iter().map(|&total| total as f64 / self.0.bound)).collect())
    }
}

/// The released sum of a table with `width` cells. Each of the `entries` is a person, a cell from 0 and a
/// value, in any order. A person's entries for one cell are added up before they are clipped.
pub fn sparse_sum(
    mut entries: Vec<(i32, i32, f64)>,
    width: usize,
    mechanism: &impl Mechanism,
    work: &Work,
) -> Result<Vec<f64>> {
    let known = |entry: &(i32, i32, f64)| (0..width as i64).contains(&entry.1.into());
    ensure(entries.iter().all(known), "a cell is outside its table")?;
    entries.par_sort_by_key(|&(person, cell, _)| (person, cell));
    let mut totals = vec![0; width];
    for own in entries.chunk_by(|a, b| a.0 == b.0) {
        work.check()?;
        let cells = || own.chunk_by(|a, b| a.1 == b.1);
        let sum = |same: &[(i32, i32, f64)]| same.iter().map(|entry| entry.2).sum::<f64>() as f32;
        let values: Vec<f32> = cells().map(sum).collect();
        let mut units = vec![0; values.len()];
        mechanism.add(&values, &mut units);
        (cells().zip(units)).for_each(|(same, units)| totals[same[0].1 as usize] += units);
    }
    mechanism.release(&totals)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn no_vector_adds_more_than_the_bound(
            values in prop::collection::vec(prop_oneof![any::<f32>(), -1f32..1.0], 0..200),
            odd in prop::sample::select(vec![0.0, 1e-3, f32::MAX, f32::NAN, f32::INFINITY]),
            noise in 0.05f64..1e4,
        ) {
            let (values, mechanism) = ([values, vec![odd]].concat(), Gaussian::new(noise).unwrap());
            let mut totals = vec![0; values.len()];
            mechanism.add(&values, &mut totals);
            let squares: i64 = totals.iter().map(|total| total * total).sum();
            prop_assert!((squares as f64).sqrt() <= mechanism.bound);
        }
    }

    #[test]
    fn a_person_is_clipped_as_a_whole() {
        let mechanism = Gaussian::new(1e-5).unwrap();
        let entries = vec![(7, 0, 1.0), (2, 1, 0.5), (7, 2, -4.0), (7, 0, 2.0)];
        let sums = sparse_sum(entries, 4, &mechanism, &Work::default()).unwrap();
        for (sum, expected) in sums.iter().zip([0.6, 0.5, -0.8, 0.0]) {
            assert!((sum - expected).abs() < 1e-3);
        }
    }

    #[test]
    fn every_cell_gets_noise_of_the_stated_size() {
        let mechanism = Gaussian::new(3.0).unwrap();
        let sums = sparse_sum(Vec::new(), 100_000, &mechanism, &Work::default()).unwrap();
        let sd = (sums.iter().map(|sum| sum * sum).sum::<f64>() / 1e5).sqrt();
        // The noise cannot be seeded. This is 7 standard errors.
        assert!((sd - 3.0).abs() < 0.047);
        assert_ne!(sums[..8], sums[CHUNK..CHUNK + 8]);
    }
}
