//! Pools of donors in order of time, from which a window's worth is found and drawn quickly.

use std::ops::Range;

use crate::random::{running_sum, Stream};
use crate::Episode;

/// A pool gets a table with an entry for each step if that takes at most this many entries for
/// each donor. Sparser pools are searched, so memory follows the episodes, not the steps.
const TABLE_ENTRIES_PER_DONOR: usize = 8;

/// A source episode that a synthetic sequence can take.
#[derive(Debug, Clone, Copy)]
pub struct Donor {
    /// Steps elapsed when it starts.
    pub start: u32,
    pub episode: Episode,
    pub weight: f64,
}

/// A handle on one pool in [`Pools`].
#[derive(Debug, Clone, Default)]
pub struct Pool {
    /// The positions of its donors.
    pub all: Range<usize>,
    table: Range<usize>,
}

/// The storage of many pools. A donor is known by its position in it.
#[derive(Debug, Default)]
pub struct Pools {
    weighted: bool,
    starts: Vec<u32>,
    episodes: Vec<Episode>,
    /// The running sum of the weights within each pool, if `weighted`.
    cumulative: Vec<f64>,
    /// For each step, how many of a pool's donors start before it.
    tables: Vec<u32>,
}

impl Pools {
    pub fn new(weighted: bool) -> Self {
        Self {
            weighted,
            ..Self::default()
        }
    }

    /// Adds a pool of `donors`, which are in order of their start.
    pub fn add(&mut self, donors: impl Iterator<Item = Donor> + Clone) -> Pool {
        let (begin, table) = (self.starts.len(), self.tables.len());
        self.starts.extend(donors.clone().map(|donor| donor.start));
        self.episodes.extend(donors.clone().map(|d| d.episode));
        if self.weighted {
            let weights = donors.map(|donor| donor.weight);
            self.cumulative.extend(running_sum(weights));
        }
        let starts = &self.starts[begin..];
        let budget = TABLE_ENTRIES_PER_DONOR * starts.len();
        if starts.last().is_some_and(|&last| (last as usize) < budget) {
            for (before, &start) in starts.iter().enumerate() {
                (self.tables).resize(table + start as usize + 1, before as u32);
            }
        }
        Pool {
            all: begin..self.starts.len(),
            table: table..self.tables.len(),
        }
    }

    /// The position of the first donor of `pool` that starts at or after `time`.
    #[inline]
    pub fn first_from(&self, pool: &Pool, time: u32) -> usize {
        if pool.table.is_empty() {
            pool.all.start + self.starts[pool.all.clone()].partition_point(|&start| start < time)
        } else if (time as usize) < pool.table.len() {
            pool.all.start + self.tables[pool.table.start + time as usize] as usize
        } else {
            pool.all.end
        }
    }

    /// The positions of the donors that start within `window` steps of `now`, both ends included.
    #[inline]
    pub fn near(&self, pool: &Pool, now: u32, window: u32) -> Range<usize> {
        self.first_from(pool, now.saturating_sub(window))..self.first_from(pool, now + window + 1)
    }

    /// Draws by weight from `among`, a non-empty part of `pool`.
    #[inline]
    pub fn draw(&self, pool: &Pool, among: Range<usize>, stream: &mut Stream) -> Episode {
        let offset = if self.weighted {
            let base = self.weight_before(pool, among.start);
            stream.weighted(base, &self.cumulative[among.clone()])
        } else {
            stream.below(among.len())
        };
        self.episodes[among.start + offset]
    }

    /// The donor at `position` in `pool`.
    pub fn donor(&self, pool: &Pool, position: usize) -> Donor {
        let weight = |sum: &f64| sum - self.weight_before(pool, position);
        Donor {
            start: self.starts[position],
            episode: self.episodes[position],
            weight: self.cumulative.get(position).map_or(1.0, weight),
        }
    }

    /// The number of donors in all pools.
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    fn weight_before(&self, pool: &Pool, position: usize) -> f64 {
        if position == pool.all.start {
            0.0
        } else {
            self.cumulative[position - 1]
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::State;

    proptest! {
        #[test]
        fn a_window_holds_what_a_scan_finds(
            mut starts in prop::collection::vec(0u32..100, 0..40),
            now in 0u32..120,
            window in 0u32..30,
        ) {
            starts.sort_unstable();
            let episode = Episode { state: State(1), duration: 1 };
            let donors = starts.iter().map(|&start| Donor { start, episode, weight: 1.0 });
            let mut pools = Pools::new(false);
            pools.add(donors.clone());
            let pool = pools.add(donors);
            let near = pools.near(&pool, now, window);
            let found: Vec<u32> = near.map(|at| pools.donor(&pool, at).start).collect();
            starts.retain(|start| start.abs_diff(now) <= window);
            prop_assert_eq!(found, starts);
        }
    }
}
