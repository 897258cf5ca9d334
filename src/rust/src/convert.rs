//! Between R's vectors and the core's types.

use extendr_api::deserializer::from_robj;
use extendr_api::prelude::*;
use pairedmc_core::{Error, Result, SequenceBuffer, Sequences};
use serde::de::DeserializeOwned;

fn malformed(name: &str) -> Error {
    Error::Damaged(format!("`{name}` is missing or of the wrong type"))
}

/// Reads options, a fitted part of a model or a scalar.
pub fn decode<T: DeserializeOwned>(value: &Robj, name: &str) -> Result<T> {
    from_robj(value).map_err(|_| malformed(name))
}

pub fn integers<'a>(value: &'a Robj, name: &str) -> Result<&'a [i32]> {
    value.as_integer_slice().ok_or_else(|| malformed(name))
}

pub fn doubles<'a>(value: &'a Robj, name: &str) -> Result<&'a [f64]> {
    value.as_real_slice().ok_or_else(|| malformed(name))
}

/// The element of `list` with this name, or `NULL`.
pub fn field(list: &Robj, name: &str) -> Robj {
    let position = list.names().and_then(|mut all| all.position(|n| n == name));
    let element = list.as_list().zip(position);
    let element = element.and_then(|(list, position)| list.elt(position).ok());
    element.unwrap_or_else(|| ().into())
}

/// An integer vector whose entries are all still to be written.
pub fn blank_integers(length: usize) -> Robj {
    Robj::alloc_vector(extendr_api::rtype_to_sxp(Rtype::Integers), length)
}

/// As [`blank_integers`], of doubles.
pub fn blank_doubles(length: usize) -> Robj {
    Robj::alloc_vector(extendr_api::rtype_to_sxp(Rtype::Doubles), length)
}

pub fn doubles_mut(value: &mut Robj) -> Result<&mut [f64]> {
    value.as_real_slice_mut().ok_or_else(|| malformed("out"))
}

pub fn integers_mut(value: &mut Robj) -> Result<&mut [i32]> {
    value.as_integer_slice_mut().ok_or_else(|| malformed("out"))
}

/// The vectors of a `pairedmc_sequences` object, held so that they can be borrowed without a copy.
pub struct SequenceFields {
    state: Robj,
    duration: Robj,
    offset: Robj,
    weights: Robj,
    n_states: usize,
}

impl SequenceFields {
    pub fn new(x: &Robj) -> Self {
        Self {
            state: field(x, "state"),
            duration: field(x, "duration"),
            offset: field(x, "offset"),
            weights: field(x, "weights"),
            n_states: field(x, "states").len(),
        }
    }

    pub fn view(&self) -> Result<Sequences<'_>> {
        Sequences::new(
            integers(&self.state, "state")?,
            integers(&self.duration, "duration")?,
            integers(&self.offset, "offset")?,
            self.n_states,
        )
    }

    pub fn weights(&self) -> Result<Option<&[f64]>> {
        let given = !self.weights.is_null();
        given.then(|| doubles(&self.weights, "weights")).transpose()
    }
}

/// The episodes in the form that `new_sequences()` takes.
pub fn episodes_to_r(buffer: SequenceBuffer) -> List {
    list!(
        state = buffer.states,
        duration = buffer.durations,
        offset = buffer.offsets
    )
}
