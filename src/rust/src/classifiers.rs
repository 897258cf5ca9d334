//! The classifier of `compare_sequences()`.

use extendr_api::prelude::*;
use pairedmc_core::trees::boost::{cross_validate, Table};

use crate::convert::{decode, doubles, integers};
use crate::failure::answer;
use crate::session;

/// Each row's cross-validated score, and each feature's gain.
#[extendr]
fn rs_classify(
    features: Robj,
    classes: Robj,
    weights: Robj,
    folds: Robj,
    seed: Robj,
    watch: Robj,
) -> Robj {
    answer(|| {
        let (features, classes) = (
            doubles(&features, "features")?,
            integers(&classes, "classes")?,
        );
        let (weights, folds) = (doubles(&weights, "weights")?, integers(&folds, "folds")?);
        let seed: i64 = decode(&seed, "seed")?;
        let predictions = session::run(&watch, |work| {
            cross_validate(
                &Table::new(features, classes, weights)?,
                folds,
                seed as u64,
                work,
            )
        })?;
        Ok(list!(
            scores = predictions.scores,
            gains = predictions.gains
        ))
    })
}

extendr_module! {
    mod classifiers;
    fn rs_classify;
}
