//! Threads, progress and Ctrl-C. R is only ever called from the thread that called Rust.

use extendr_api::prelude::*;
use pairedmc_core::work::supervise;
use pairedmc_core::{Result, Work};

use crate::convert::{decode, field};

/// Runs `job` under `watch`, the list that `with_watch()` makes in R.
pub fn run<T: Send>(watch: &Robj, job: impl FnOnce(&Work) -> Result<T> + Send) -> Result<T> {
    let poll = field(watch, "poll");
    let go_on = |share: f64| {
        let answer = poll.call(pairlist!(share));
        answer.is_ok_and(|answer| answer.as_bool() == Some(true))
    };
    supervise(decode(&field(watch, "threads"), "threads")?, job, go_on)
}

/// The cores that this process may use, given its affinity and its control group.
#[extendr]
fn rs_available_cores() -> i32 {
    std::thread::available_parallelism().map_or(1, |cores| cores.get() as i32)
}

extendr_module! {
    mod session;
    fn rs_available_cores;
}
