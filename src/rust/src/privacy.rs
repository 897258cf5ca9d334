//! What a private fit needs. The two routines that see its source, `rs_private_*`, return only what a Gaussian
//! mechanism has released.

use extendr_api::prelude::*;
use pairedmc_core::engine::net::{layer_rows, plain_weights, Frame, Part, People, LAYERS};
use pairedmc_core::privacy::{epsilon, sparse_sum, Event, Gaussian, Mechanism, Noiseless};
use pairedmc_core::Result;

use crate::convert::{decode, doubles, field, integers};
use crate::failure::answer;
use crate::nets::{net, shape, CompanionFields, ObservedFields};
use crate::session;

/// The ε of a list of `events`.
#[extendr]
fn rs_epsilon(events: Robj, delta: Robj) -> Robj {
    answer(|| {
        let events: Vec<Event> = decode(&events, "events")?;
        epsilon(&events, decode(&delta, "delta")?)
    })
}

/// A table of `width` cells, from the `person`, the `cell` from 1 and the `value` of each of its entries.
#[extendr]
fn rs_private_table(table: Robj, noise: Robj, watch: Robj) -> Robj {
    answer(|| {
        let [person, cell, value] = ["person", "cell", "value"].map(|name| field(&table, name));
        let places = (integers(&person, "person")?.iter()).zip(integers(&cell, "cell")?);
        let entries = (places.zip(doubles(&value, "value")?))
            .map(|((&person, &cell), &value)| (person, cell.saturating_sub(1), value))
            .collect();
        let width = decode(&field(&table, "width"), "width")?;
        let mechanism = Gaussian::new(decode(&noise, "noise")?)?;
        session::run(&watch, |work| sparse_sum(entries, width, &mechanism, work))
    })
}

/// `observed` also has the `offsets` of its people.
fn gradient(
    [model, observed, frame, watch]: [&Robj; 4],
    rate: f64,
    mechanism: impl Mechanism,
) -> Result<Vec<f64>> {
    let net = net(model)?;
    let (fields, companions) = (
        ObservedFields::new(observed),
        CompanionFields::new(observed),
    );
    let companions = companions.view()?;
    let offsets = integers(&field(observed, "offsets"), "offsets")?
        .iter()
        .map(|&offset| offset as usize)
        .collect::<Vec<_>>();
    let people = People::new(fields.view(&companions, &net.shape)?, &offsets)?;
    let matrices: Vec<Robj> = field(frame, "directions")
        .as_list()
        .unwrap_or_default()
        .values()
        .collect();
    let directions: Result<Vec<_>> = matrices
        .iter()
        .map(|own| doubles(own, "directions"))
        .collect();
    let frame = Frame::new(
        &net.shape,
        &directions?,
        doubles(&field(frame, "scales"), "scales")?,
    )?;
    let mechanism = &mechanism;
    session::run(watch, |work| {
        net.private_gradient(people, &frame, rate, mechanism, work)
    })
}

/// The released sum of a `model`'s gradients in a `frame`, with the `rate` and the `noise` of the `source`.
#[extendr]
fn rs_private_gradient(model: Robj, source: Robj, frame: Robj, watch: Robj) -> Robj {
    answer(|| {
        let mechanism = Gaussian::new(decode(&field(&source, "noise"), "noise")?)?;
        gradient(
            [&model, &source, &frame, &watch],
            decode(&field(&source, "rate"), "rate")?,
            mechanism,
        )
    })
}

/// The same sum for all that the model has `drawn` itself, without noise.
#[extendr]
fn rs_drawn_gradient(model: Robj, drawn: Robj, frame: Robj, watch: Robj) -> Robj {
    answer(|| {
        gradient(
            [&model, &drawn, &frame, &watch],
            1.0,
            Noiseless(Gaussian::new(1.0)?),
        )
    })
}

fn as_doubles(values: &[f32]) -> Robj {
    values.iter().map(|&value| f64::from(value)).collect_robj()
}

/// A net's first `weights`, from the counts of its `transitions`. Also the place from 0 at which their
/// `biases` begin, that of each of the `rows` of each layer, and that of the term for an episode that `lasts`.
#[extendr]
fn rs_net_start(model: Robj, transitions: Robj) -> Robj {
    answer(|| {
        let shape = shape(&model)?;
        let transitions: Vec<f32> = decode(&transitions, "transitions")?;
        let rows = LAYERS.map(|layer| {
            layer_rows(&shape, layer)
                .into_iter()
                .map(|row| row as f64)
                .collect_robj()
        });
        Ok(list!(
            weights = as_doubles(&plain_weights(&shape, &transitions)?),
            biases = shape.matrix(Part::TransitionBias).all().start as f64,
            rows = List::from_values(rows),
            lasts = shape.terms.lasts as f64
        ))
    })
}

/// The sums of the outer products of the inputs, and then of the derivatives, of one layer after another.
#[extendr]
fn rs_net_curvature(model: Robj, drawn: Robj, watch: Robj) -> Robj {
    answer(|| {
        let (net, companions) = (net(&model)?, CompanionFields::new(&drawn));
        let (drawn, companions) = (ObservedFields::new(&drawn), companions.view()?);
        let drawn = drawn.view(&companions, &net.shape)?;
        let sums = session::run(&watch, |work| net.curvature(drawn, work))?;
        Ok(List::from_values(
            sums.as_flattened().iter().map(|own| as_doubles(own)),
        ))
    })
}

extendr_module! {
    mod privacy;
    fn rs_epsilon;
    fn rs_private_table;
    fn rs_private_gradient;
    fn rs_drawn_gradient;
    fn rs_net_start;
    fn rs_net_curvature;
}
