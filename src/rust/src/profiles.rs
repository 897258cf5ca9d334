//! What sequences hold.

use extendr_api::prelude::*;
use pairedmc_core::profile::{totals, Grid};

use crate::convert::{decode, doubles, SequenceFields};
use crate::failure::answer;

/// Each sequence's episodes, time and longest episode by state, and its entropy.
#[extendr]
fn rs_totals(x: Robj) -> Robj {
    answer(|| {
        let all = totals(&SequenceFields::new(&x).view()?);
        Ok(list!(
            episodes = all.episodes,
            time = all.time,
            longest = all.longest,
            entropy = all.entropy
        ))
    })
}

/// Each sequence's state code at the points of a grid.
#[extendr]
fn rs_states_at(x: Robj, grid: Robj) -> Robj {
    answer(|| decode::<Grid>(&grid, "grid")?.states(&SequenceFields::new(&x).view()?))
}

/// The weight in each state at the points of a grid.
#[extendr]
fn rs_occupancy(x: Robj, weights: Robj, grid: Robj) -> Robj {
    answer(|| {
        let grid: Grid = decode(&grid, "grid")?;
        grid.occupancy(
            &SequenceFields::new(&x).view()?,
            doubles(&weights, "weights")?,
        )
    })
}

extendr_module! {
    mod profiles;
    fn rs_totals;
    fn rs_states_at;
    fn rs_occupancy;
}
