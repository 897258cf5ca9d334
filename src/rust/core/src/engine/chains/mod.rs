//! The Markov chains: the paper's paired one with its densities of durations, and those from step to step.

mod buffer;
mod contexts;
mod kde;
pub mod logspline;
pub mod paired;
mod pools;
pub mod rates;
pub mod tvmc;

pub use buffer::Buffer;
pub(super) use pools::Donor;
