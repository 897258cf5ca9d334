//! Examples in random order, without holding the features of a large source all at once.

use rayon::prelude::*;

use super::examples::{Examples, Observed};
use super::shape::Shape;
use crate::random::Stream;
use crate::{Result, Work};

/// The features that are held at a time: 128 MB.
pub const POOL_FEATURES: usize = 1 << 25;
/// The sequences that one thread describes at a time. Many share the cost of starting a task.
const SEQUENCES_PER_PART: usize = 32;

fn shuffle<T>(values: &mut [T], stream: &mut Stream) {
    for i in (1..values.len()).rev() {
        values.swap(i, stream.below(i + 1));
    }
}

/// Goes through the sequences in random order, a pool at a time, and through each pool's episodes likewise.
pub struct Loader<'a> {
    source: Observed<'a>,
    shape: &'a Shape,
    /// The episodes in a pool.
    capacity: usize,
    scale: f64,
    stream: Stream,
    waiting: Vec<usize>,
    parts: Vec<Examples>,
    /// Each example of the pool, by its part and its place there, and how many are handed out.
    order: Vec<(u32, u32)>,
    taken: usize,
}

impl<'a> Loader<'a> {
    /// The weights of `source` are multiplied by `scale`.
    pub fn new(
        source: Observed<'a>,
        shape: &'a Shape,
        capacity: usize,
        scale: f64,
        stream: Stream,
        work: &Work,
    ) -> Result<Self> {
        let mut loader = Self {
            source,
            shape,
            capacity,
            scale,
            stream,
            waiting: Vec::new(),
            parts: Vec::new(),
            order: Vec::new(),
            taken: 0,
        };
        loader.refill(work)?;
        crate::error::ensure(!loader.order.is_empty(), "there is nothing to learn from")?;
        Ok(loader)
    }

    fn refill(&mut self, work: &Work) -> Result<()> {
        let sequences = self.source.sequences;
        if self.parts.is_empty() || sequences.n_episodes() > self.capacity {
            let (mut chosen, mut episodes) = (Vec::new(), 0);
            while episodes < self.capacity.min(sequences.n_episodes()) {
                if self.waiting.is_empty() {
                    self.waiting.extend(0..sequences.len());
                    shuffle(&mut self.waiting, &mut self.stream);
                }
                let i = self.waiting.pop().expect("the source has sequences");
                episodes += sequences.episodes(i).len().min(self.capacity);
                chosen.push((i, self.stream.below(usize::MAX)));
            }
            self.parts.clear();
            let parts = chosen.par_chunks(SEQUENCES_PER_PART);
            self.parts = parts
                .map(|chosen| self.describe(chosen, work))
                .collect::<Result<_>>()?;
            let places = |(number, part): (usize, &Examples)| {
                (0..part.len() as u32).map(move |row| (number as u32, row))
            };
            self.order = self.parts.iter().enumerate().flat_map(places).collect();
        }
        shuffle(&mut self.order, &mut self.stream);
        self.taken = 0;
        Ok(())
    }

    /// A sequence that is too large for a pool gives every so many of its episodes, from a random one on,
    /// and they stand for the rest.
    fn describe(&self, chosen: &[(usize, usize)], work: &Work) -> Result<Examples> {
        let mut part = Examples::default();
        let count = |i: usize| self.source.sequences.episodes(i).len();
        let rows: usize = chosen
            .iter()
            .map(|&(i, _)| count(i).min(self.capacity))
            .sum();
        part.features
            .try_reserve_exact(rows * self.shape.features)?;
        for &(i, random) in chosen {
            let stride = count(i).div_ceil(self.capacity).max(1);
            let weight = (self.source.weight(i) * self.scale) as f32 * stride as f32;
            let mut position = random % stride;
            self.source.walk(i, self.shape, work, |history, episode| {
                if position % stride == 0 {
                    part.push(
                        self.shape,
                        history,
                        self.source.contexts.row(i),
                        episode,
                        weight,
                    );
                }
                position += 1;
            })?;
        }
        Ok(part)
    }

    /// The examples that are held now.
    pub fn pool(&self) -> &[Examples] {
        &self.parts
    }

    /// The places in the pool of the next `count` examples, or of all if it has fewer.
    pub fn next(&mut self, count: usize, work: &Work) -> Result<Vec<(u32, u32)>> {
        if self.taken + count > self.order.len() {
            self.refill(work)?;
        }
        let start = self.taken;
        self.taken = self.order.len().min(start + count);
        Ok(self.order[start..self.taken].to_vec())
    }
}
