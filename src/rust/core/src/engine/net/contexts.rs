//! What is known of each sequence before its first episode.

use super::beside::Course;
use super::history::History;
use super::layout::Layout;
use crate::error::ensure;
use crate::{Result, Sequences, State};

/// A row of numbers for each sequence, such as its coded covariates. After those comes the code of the state in
/// which the same person's previous sequence ended, or -1. Then comes, for each of the net's slots, the
/// number of the companion in it, from 1, or else 0.
#[derive(Debug, Clone, Copy)]
pub struct Contexts<'a> {
    values: &'a [f64],
    inputs: usize,
    width: usize,
    /// A set for each other channel, and then one for all members.
    companions: &'a [Sequences<'a>],
}

impl<'a> Contexts<'a> {
    /// `values` has the rows one after another.
    pub fn new(
        values: &'a [f64],
        companions: &'a [Sequences<'a>],
        rows: usize,
        layout: &Layout,
    ) -> Result<Self> {
        let (inputs, beside) = (layout.context, layout.beside.as_ref());
        let width = inputs + 1 + beside.map_or(0, |beside| beside.slots());
        let contexts = Self {
            values,
            inputs,
            width,
            companions,
        };
        let channels = beside.map_or(&[][..], |beside| &beside.channels);
        let fits = |(place, set): (usize, &Sequences<'_>)| {
            set.n_states() < channels.get(place).map_or(layout.codes(), Vec::len)
        };
        let is_companion = |(slot, &number): (usize, &f64)| {
            let size = companions.get(slot.min(channels.len()));
            (0.0..=size.map_or(0, Sequences::len) as f64).contains(&number)
        };
        let known = |row: &[f64]| {
            row[..=inputs].iter().all(|value| value.abs() < 1e6)
                && row[inputs] < layout.codes() as f64
                && row[inputs + 1..].iter().enumerate().all(is_companion)
        };
        let sound = values.len() == rows * width
            && values.chunks(width).all(known)
            && companions.iter().enumerate().all(fits);
        ensure(sound, "the covariates do not match the net")?;
        Ok(contexts)
    }

    pub fn len(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn row(&self, row: usize) -> &'a [f64] {
        &self.values[row * self.width..][..self.inputs]
    }

    /// The history at the start of a sequence of this `length`.
    pub fn history(&self, row: usize, layout: &Layout, length: u32) -> History {
        let rest = &self.values[row * self.width..][self.inputs..self.width];
        let previous = match rest[0] {
            code if code < 0.0 => State::START,
            code => State(code as u16),
        };
        let channels = layout.beside.as_ref().map_or(0, |own| own.channels.len());
        let course = |(slot, &number): (usize, &f64)| match number as usize {
            0 => Course::default(),
            number => Course::new(self.companions[slot.min(channels)].episodes(number - 1)),
        };
        let courses = rest[1..].iter().enumerate().map(course).collect();
        History::new(layout, length, previous, courses)
    }
}
