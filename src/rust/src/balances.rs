//! Choosing a balanced set.

use extendr_api::prelude::*;
use pairedmc_core::balance::{choose, Matrix, Pool, Side, Term};
use pairedmc_core::simd::Arch;
use pairedmc_core::Result;

use crate::convert::{decode, doubles, field, integers};
use crate::failure::answer;
use crate::session::run;

/// The fields of a term in R.
const PARTS: [&str; 5] = ["left", "left_map", "right", "right_map", "start"];

fn matrix(value: &Robj) -> Result<Matrix<'_>> {
    let values = doubles(value, "statistics")?;
    Matrix::new(values, value.nrows(), value.ncols())
}

fn term([left, left_map, right, right_map, start]: &[Robj; 5]) -> Result<Term<'_>> {
    let side = |values, map| -> Result<Side<'_>> {
        let (values, map) = (matrix(values)?, matrix(map)?);
        Ok(Side { values, map })
    };
    Ok(Term {
        left: side(left, left_map)?,
        right: side(right, right_map)?,
        start: matrix(start)?,
    })
}

/// For each of the `people`, the candidate that is chosen, from 0.
#[extendr]
fn rs_balance(terms: Robj, pool: Robj, seed: Robj, watch: Robj) -> Robj {
    answer(|| {
        let fields = |term: Robj| PARTS.map(|name| field(&term, name));
        let held: Vec<_> = (terms.as_list().iter())
            .flat_map(|terms| terms.values().map(fields))
            .collect();
        let terms = held.iter().map(term).collect::<Result<Vec<_>>>()?;
        let slots = field(&pool, "slots");
        let pool = Pool {
            slots: integers(&slots, "slots")?,
            people: decode(&field(&pool, "people"), "people")?,
            candidates: decode(&field(&pool, "candidates"), "candidates")?,
        };
        let seed = decode::<i64>(&seed, "seed")? as u64;
        let chosen = run(&watch, |work| choose(&terms, pool, seed, Arch::new(), work))?;
        Ok(chosen.iter().map(|&own| own as i32).collect::<Vec<_>>())
    })
}

extendr_module! {
    mod balances;
    fn rs_balance;
}
