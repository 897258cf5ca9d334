//! The searches for near copies, and the guard's chances and near fingerprints.

use extendr_api::prelude::*;
use pairedmc_core::chance::outsider_log_chances;
use pairedmc_core::guard::{near_fingerprints, Guard};
use pairedmc_core::risk::{nearest_by_patterns, nearest_on_grid, Pattern, Search};
use pairedmc_core::simd::Arch;

use crate::convert::{decode, doubles, field, integers, SequenceFields};
use crate::failure::answer;
use crate::session::run;

/// For each of `queries`, the `distance`s of the nearest people in `targets`, and the `row` of the
/// nearest, or 0. `view` has a `grid` or `patterns`.
#[extendr]
fn rs_nearest_people(
    targets: Robj,
    owners: Robj,
    queries: Robj,
    left_out: Robj,
    view: Robj,
    watch: Robj,
) -> Robj {
    answer(|| {
        let (targets, queries) = (SequenceFields::new(&targets), SequenceFields::new(&queries));
        let search = Search::new(
            targets.view()?,
            integers(&owners, "owners")?,
            queries.view()?,
            integers(&left_out, "left_out")?,
        )?;
        let found = if field(&view, "grid").is_null() {
            let patterns: Vec<Pattern> = decode(&field(&view, "patterns"), "patterns")?;
            run(&watch, |work| nearest_by_patterns(&search, &patterns, work))?
        } else {
            let grid = decode(&field(&view, "grid"), "grid")?;
            run(&watch, |work| {
                nearest_on_grid(&search, grid, Arch::new(), work)
            })?
        };
        let all = found.iter().flat_map(|nearest| nearest.0);
        let distance: Vec<f64> = all.map(|one| one.distance.into()).collect();
        let first = found.iter().map(|nearest| nearest.0[0]);
        let row = first.map(|one| i32::from(one.owner > 0) * (one.target as i32 + 1));
        Ok(list!(distance = distance, row = row.collect_robj()))
    })
}

/// The near fingerprints of the sequences of `x` that are unlike those of all other `owners`.
#[extendr]
fn rs_near_fingerprints(x: Robj, owners: Robj, room: Robj, watch: Robj) -> Robj {
    answer(|| {
        let fields = SequenceFields::new(&x);
        let (sequences, owners) = (fields.view()?, integers(&owners, "owners")?);
        let room = doubles(&room, "room")?;
        run(&watch, |work| {
            near_fingerprints(&sequences, owners, room, work)
        })
    })
}

/// Whether a `guard`, with its `forbidden` and `allowed` fingerprints, refuses each sequence of `x`. Each has
/// one of the `lots`.
#[extendr]
fn rs_guard_refuses(x: Robj, guard: Robj, lots: Robj) -> Robj {
    answer(|| {
        let (fields, forbidden) = (SequenceFields::new(&x), field(&guard, "forbidden"));
        let allowed = decode(&field(&guard, "allowed"), "guard")?;
        let guard = Guard::new(doubles(&forbidden, "guard")?, &allowed);
        let sequences = fields.view()?;
        let refuses = |(i, &lot): (usize, &f64)| {
            guard.forbids(&sequences.episodes(i).collect::<Vec<_>>(), || lot)
        };
        let pairs = (0..sequences.len()).zip(doubles(&lots, "lots")?);
        Ok(pairs.map(refuses).collect_robj())
    })
}

/// The log chance of each sequence of `x` under a model of the other `owners`.
#[extendr]
fn rs_outsider_chances(x: Robj, owners: Robj, weights: Robj, watch: Robj) -> Robj {
    answer(|| {
        let fields = SequenceFields::new(&x);
        let (sequences, owners) = (fields.view()?, integers(&owners, "owners")?);
        let weights = doubles(&weights, "weights")?;
        run(&watch, |work| {
            outsider_log_chances(&sequences, owners, weights, work)
        })
    })
}

extendr_module! {
    mod risks;
    fn rs_nearest_people;
    fn rs_near_fingerprints;
    fn rs_guard_refuses;
    fn rs_outsider_chances;
}
