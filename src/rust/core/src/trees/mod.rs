//! Trees for tables, and what they share with those of the forest.

pub(crate) mod bins;
pub mod boost;
pub(crate) mod splits;
pub mod tabular;
