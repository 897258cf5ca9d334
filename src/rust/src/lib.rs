//! The R bindings: conversion only. The statistics are in `pairedmc_core`.
//!
//! Every function takes plain `Robj`s and converts them itself, so that a damaged object comes back
//! as a failure value for R to raise. See [`failure`].

use extendr_api::prelude::*;

mod balances;
mod classifiers;
mod convert;
mod distances;
mod failure;
mod forests;
mod imputations;
mod models;
mod nets;
mod privacy;
mod profiles;
mod risks;
mod rules;
mod sequences;
mod session;
mod tables;

extendr_module! {
    mod pairedmc;
    use balances;
    use classifiers;
    use distances;
    use forests;
    use imputations;
    use models;
    use nets;
    use privacy;
    use profiles;
    use risks;
    use rules;
    use sequences;
    use session;
    use tables;
}
