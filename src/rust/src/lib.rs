//! The R bindings: conversion only. The statistics are in `pairedmc_core`.
//!
//! Every function takes plain `Robj`s and converts them itself, so that a damaged object comes back
//! as a failure value for R to raise. See [`failure`].

use extendr_api::prelude::*;

mod convert;
mod distances;
mod failure;
mod forests;
mod imputations;
mod models;
mod profiles;
mod sequences;
mod session;

extendr_module! {
    mod pairedmc;
    use distances;
    use forests;
    use imputations;
    use models;
    use profiles;
    use sequences;
    use session;
}
