//! Errors as values.
//!
//! extendr turns a returned `Err` into a panic, and hands its message to R as a format string. So a
//! failure goes back as a list of class `rust_failure`, which `from_rust()` raises in R.

use std::panic::{catch_unwind, AssertUnwindSafe};

use extendr_api::prelude::*;
use pairedmc_core::{Error, Result};

/// The value of `body`, or a failure if it returns an error or panics.
pub fn answer<T: Into<Robj>>(body: impl FnOnce() -> Result<T>) -> Robj {
    let result = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        Err(Error::Internal(text.unwrap_or("a panic").to_owned()))
    });
    result.map_or_else(|error| failure(&error), Into::into)
}

fn failure(error: &Error) -> Robj {
    let kind = match error {
        Error::Damaged(_) => "damaged",
        Error::Limit(_) => "limit",
        Error::NothingNew(_) => "nothing_new",
        Error::Unmet(..) => "unmet",
        Error::NoSuchLength(_) => "no_such_length",
        Error::Interrupted => "interrupted",
        Error::Internal(_) => "internal",
    };
    let mut value = Robj::from(list!(kind = kind, message = error.to_string()));
    value
        .set_class(["rust_failure"])
        .expect("a list can have a class");
    value
}
