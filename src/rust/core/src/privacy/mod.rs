//! Differential privacy for a person who is added or removed: the one mechanism, its noise, and the accountant.

mod accountant;
mod noise;
mod sum;

pub use accountant::{epsilon, Event};
pub use noise::Noise;
pub use sum::{norm, sparse_sum, Gaussian, Mechanism, Noiseless};
