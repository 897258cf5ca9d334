//! Checking sequences against rules.

use extendr_api::prelude::*;
use pairedmc_core::rules::{breaks, Rules};

use crate::convert::{decode, SequenceFields};
use crate::failure::answer;
use crate::session;

/// Each `row` of `x` with a `constraint` that it breaks, both from 1.
#[extendr]
fn rs_rule_breaks(x: Robj, rules: Robj, unknown: Robj, watch: Robj) -> Robj {
    answer(|| {
        let fields = SequenceFields::new(&x);
        let (x, unknown) = (fields.view()?, decode(&unknown, "unknown")?);
        let rules: Rules = decode(&rules, "rules")?;
        let found = session::run(&watch, |work| breaks(&x, &rules, unknown, work))?;
        let from_one = |(row, place): (usize, usize)| (row as i32 + 1, place as i32 + 1);
        let (row, constraint): (Vec<i32>, Vec<i32>) = found.into_iter().map(from_one).unzip();
        Ok(list!(row = row, constraint = constraint))
    })
}

extendr_module! {
    mod rules;
    fn rs_rule_breaks;
}
