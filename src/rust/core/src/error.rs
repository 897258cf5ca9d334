//! The one error type.

/// Why a computation gave no result.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The input breaks a rule that every well-formed object keeps.
    #[error("{0}")]
    Damaged(String),
    /// The input or the result is too large.
    #[error("{0}")]
    Limit(String),
    /// Every draw from this cluster, counted from 1, copied a source sequence.
    #[error("{0}")]
    NothingNew(usize),
    /// No draw of the sequence with this index kept the constraint at this place, both counted from 1.
    #[error("{0} {1}")]
    Unmet(usize, usize),
    /// No draw could be given this many steps.
    #[error("{0}")]
    NoSuchLength(u32),
    /// The supervisor asked for a stop.
    #[error("the work was interrupted")]
    Interrupted,
    /// The system refused a resource, or the code has a fault.
    #[error("{0}")]
    Internal(String),
}

pub type Result<T> = std::result::Result<T, Error>;

/// Returns [`Error::Damaged`] with `problem` unless `holds`.
pub fn ensure(holds: bool, problem: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::Damaged(problem.to_owned()))
    }
}

impl From<std::collections::TryReserveError> for Error {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::Limit("the memory ran out".to_owned())
    }
}
