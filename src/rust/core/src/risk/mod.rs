//! The searches behind the checks for near copies: for each query, the source's few nearest people.
//!
//! A copy is much nearer to one person than to the next few, whereas a plain sequence is near to many.

mod grid;
mod patterns;
#[cfg(test)]
mod tests;

pub use grid::{nearest_on_grid, Grid, Origin};
pub use patterns::{nearest_by_patterns, Labels, Pattern};

use crate::error::ensure;
use crate::{Result, Sequences};

/// How many people are found for each query: the nearest, and four whose mean distance it is compared with.
pub const PEOPLE: usize = 5;

/// The sequences that are searched, and those that are searched for.
#[derive(Debug, Clone, Copy)]
pub struct Search<'a> {
    targets: Sequences<'a>,
    owners: &'a [i32],
    queries: Sequences<'a>,
    left_out: &'a [i32],
}

impl<'a> Search<'a> {
    /// `owners` has a positive number for the person of each target. `left_out` has, for each query
    /// that is itself a target, its person, who is passed over. It has 0 for the other queries.
    pub fn new(
        targets: Sequences<'a>,
        owners: &'a [i32],
        queries: Sequences<'a>,
        left_out: &'a [i32],
    ) -> Result<Self> {
        ensure(
            targets.n_states() == queries.n_states(),
            "the alphabets differ",
        )?;
        ensure(
            owners.len() == targets.len()
                && left_out.len() == queries.len()
                && owners.iter().all(|&owner| owner > 0),
            "the people do not match the sequences",
        )?;
        Ok(Self {
            targets,
            owners,
            queries,
            left_out,
        })
    }
}

/// A person, by their nearest sequence.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Neighbour {
    pub distance: f32,
    pub target: usize,
    /// 0 where nobody was found.
    pub owner: i32,
}

/// The nearest people, nearest first. Of equally near ones, the first that was considered is kept, so callers
/// who must not favour some targets shuffle them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Nearest(pub [Neighbour; PEOPLE]);

impl Nearest {
    /// Only targets that are nearer than `distance` will be taken.
    fn within(distance: f32) -> Self {
        let nobody = Neighbour {
            distance,
            target: 0,
            owner: 0,
        };
        Self([nobody; PEOPLE])
    }

    /// What a whole distance must be under to be taken.
    fn limit(&self) -> u32 {
        self.0[PEOPLE - 1].distance as u32
    }

    #[inline(always)]
    fn consider(&mut self, distance: f32, target: usize, search: &Search<'_>, query: usize) {
        if distance < self.0[PEOPLE - 1].distance && search.owners[target] != search.left_out[query]
        {
            self.insert(Neighbour {
                distance,
                target,
                owner: search.owners[target],
            });
        }
    }

    fn insert(&mut self, new: Neighbour) {
        let own = self.0.iter().position(|old| old.owner == new.owner);
        let mut place = own.unwrap_or(PEOPLE - 1);
        if new.distance < self.0[place].distance {
            while place > 0 && new.distance < self.0[place - 1].distance {
                self.0[place] = self.0[place - 1];
                place -= 1;
            }
            self.0[place] = new;
        }
    }
}
