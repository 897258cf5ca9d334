//! Categorical sequences as episodes, and the engines that synthesize them.
//!
//! This crate knows nothing of R. Whatever it is handed is validated by a constructor that returns
//! a [`Result`], so damaged input gives an [`Error`], never a panic.

#![forbid(unsafe_code)]

pub mod balance;
pub mod chance;
pub mod coarsen;
pub mod discretize;
pub mod distance;
pub mod draw;
pub mod engine;
pub mod error;
pub mod guard;
pub mod impute;
pub mod nonwear;
pub mod partition;
pub mod privacy;
pub mod profile;
pub mod random;
mod resize;
pub mod risk;
pub mod rules;
pub mod sequences;
pub mod simd;
pub mod simulate;
mod sort;
pub mod spells;
pub mod trees;
pub mod work;

pub use error::{Error, Result};
pub use sequences::{Episode, SequenceBuffer, Sequences, State};
pub use work::Work;

/// The most states that an alphabet may have, the missing state aside.
pub const MAX_STATES: usize = 1_000;
/// The most steps that a sequence may have.
pub const MAX_STEPS: u32 = 10_000_000;
/// The highest order of a paired Markov chain.
pub const MAX_ORDER: usize = 10;
