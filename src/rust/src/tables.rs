//! The trees of synthetic covariates, and random numbers for each synthetic person.

use extendr_api::prelude::*;
use pairedmc_core::random::Stream;
use pairedmc_core::trees::tabular::{Column, Tree};

use crate::convert::{decode, doubles};
use crate::failure::answer;
use crate::session;

/// Grows the tree of one column.
#[extendr]
fn rs_grow_column(
    outcome: Robj,
    predictors: Robj,
    weights: Robj,
    min_leaf: Robj,
    watch: Robj,
) -> Robj {
    answer(|| {
        let outcome: Column = decode(&outcome, "outcome")?;
        let predictors: Vec<Column> = decode(&predictors, "predictors")?;
        let (weights, min_leaf) = (
            doubles(&weights, "weights")?,
            decode(&min_leaf, "min_leaf")?,
        );
        let tree = session::run(&watch, |work| {
            Tree::grow(&outcome, &predictors, weights, min_leaf, work)
        })?;
        Ok(list!(
            predictor = tree.predictor,
            child = tree.child,
            classes = List::from_values(tree.classes),
            shares = List::from_values(tree.shares)
        ))
    })
}

/// Draws a class of one column for each row.
#[extendr]
fn rs_draw_column(tree: Robj, predictors: Robj, uniforms: Robj) -> Robj {
    answer(|| {
        let predictors: Vec<Column> = decode(&predictors, "predictors")?;
        decode::<Tree>(&tree, "tree")?.draw(&predictors, doubles(&uniforms, "uniforms")?)
    })
}

/// For each of `numbers` in turn, `count` uniform numbers from its stream for `purpose`.
#[extendr]
fn rs_draws(seed: Robj, purpose: Robj, numbers: Robj, count: Robj) -> Robj {
    answer(|| {
        let (seed, purpose): (i64, u64) = (decode(&seed, "seed")?, decode(&purpose, "purpose")?);
        let count: usize = decode(&count, "count")?;
        let of_number = |&number: &f64| {
            let mut stream = Stream::for_purpose(seed as u64, purpose, number as u64);
            (0..count).map(move |_| stream.uniform())
        };
        Ok(doubles(&numbers, "numbers")?
            .iter()
            .flat_map(of_number)
            .collect::<Vec<f64>>())
    })
}

extendr_module! {
    mod tables;
    fn rs_grow_column;
    fn rs_draw_column;
    fn rs_draws;
}
