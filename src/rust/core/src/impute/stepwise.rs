//! Exact draws for chains that go step by step, by a backward pass over each gap.

use super::segment::Segment;
use super::{append, Bridge, Draft, Paths, TABLE_LIMIT};
use crate::distance::transition_counts;
use crate::engine::chains::rates::Rates;
use crate::engine::chains::tvmc::Tvmc;
use crate::random::{running_sum, Stream};
use crate::{Episode, Result, Sequences, State, Work};

/// A chain of the states from one step to the next.
pub trait Chain: Sync {
    fn n_states(&self) -> usize;

    /// Calls `visit` with each state that the step after `time` steps can have, and its chance, given
    /// the state `from` before it. That is `None` at the start.
    fn moves(&self, from: Option<State>, time: u32, visit: impl FnMut(State, f64));
}

impl Chain for Tvmc {
    fn n_states(&self) -> usize {
        self.alphabet()
    }

    fn moves(&self, from: Option<State>, time: u32, visit: impl FnMut(State, f64)) {
        self.for_moves(from, time, visit);
    }
}

impl Chain for Rates {
    fn n_states(&self) -> usize {
        self.alphabet()
    }

    fn moves(&self, from: Option<State>, time: u32, mut visit: impl FnMut(State, f64)) {
        let Some(from) = from else {
            return self
                .initial_weights()
                .for_each(|(to, chance)| visit(to, chance));
        };
        let mut staying = 1.0;
        for (to, chance) in self.changes(from, time) {
            staying -= chance;
            visit(to, chance);
        }
        visit(from, staying);
    }
}

/// The source's rates from step to step, pooled over all times.
#[derive(Debug)]
pub struct Pooled {
    /// Those from the start, which are the shares of time, take the place of the missing state's.
    rows: Vec<Vec<(State, f64)>>,
    pub(super) commonest: State,
}

impl Pooled {
    pub fn new(source: &Sequences<'_>, weights: Option<&[f64]>) -> Result<Self> {
        let (size, ones) = (source.n_states() + 1, vec![1.0; source.len()]);
        let mut counts = transition_counts(source, weights.unwrap_or(&ones))?;
        counts
            .iter_mut()
            .step_by(size)
            .for_each(|count| *count = 0.0);
        for episode in (0..source.len()).flat_map(|i| source.episodes(i)) {
            counts[episode.state.index() * size] += f64::from(episode.duration);
        }
        let row = |from: usize| {
            let seen = (1..size)
                .map(|to| (State(to as u16), counts[from + to * size]))
                .filter(|cell| cell.1 > 0.0);
            let total: f64 = seen.clone().map(|cell| cell.1).sum();
            seen.map(|(to, count)| (to, count / total)).collect()
        };
        let rows: Vec<Vec<(State, f64)>> = (0..size).map(row).collect();
        let commonest = rows[0]
            .iter()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(State(1), |cell| cell.0);
        Ok(Self { rows, commonest })
    }
}

impl Chain for Pooled {
    fn n_states(&self) -> usize {
        self.rows.len() - 1
    }

    fn moves(&self, from: Option<State>, _: u32, mut visit: impl FnMut(State, f64)) {
        let row = self.rows.get(from.map_or(0, State::index));
        row.into_iter()
            .flatten()
            .for_each(|&(to, chance)| visit(to, chance));
    }
}

#[derive(Debug)]
pub struct Stepwise<'a, C>(pub &'a C);

impl<C: Chain> Stepwise<'_, C> {
    /// For each step of `gap`, in proportion, the likelihood of the state to its `right` from each state.
    fn likelihoods(
        &self,
        gap: &std::ops::Range<u32>,
        right: Option<State>,
        work: &Work,
    ) -> Result<Vec<f64>> {
        let size = self.0.n_states() + 1;
        let mut later: Vec<f64> = (0..size)
            .map(|state| f64::from(right.is_none_or(|right| right.index() == state)))
            .collect();
        let mut table = vec![0.0; gap.len() * size];
        for (time, row) in (gap.start + 1..gap.end + 1)
            .zip(table.chunks_mut(size))
            .rev()
        {
            work.check()?;
            for (from, sum) in row.iter_mut().enumerate().skip(1) {
                if time == gap.end && right.is_none() {
                    *sum = 1.0;
                    continue;
                }
                self.0.moves(Some(State(from as u16)), time, |to, chance| {
                    *sum += if to.is_observed() {
                        chance * later[to.index()]
                    } else {
                        0.0
                    };
                });
            }
            let largest = row.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            row.iter_mut().for_each(|sum| *sum /= largest);
            later.copy_from_slice(row);
        }
        Ok(table)
    }

    fn walk(
        &self,
        start: u32,
        mut state: Option<State>,
        table: &[f64],
        path: &mut Vec<Episode>,
        stream: &mut Stream,
    ) -> Option<()> {
        let (mut ways, mut sums) = (Vec::new(), Vec::new());
        for (time, row) in (start..).zip(table.chunks(self.0.n_states() + 1)) {
            ways.clear();
            self.0.moves(state, time, |to, chance| {
                let weight = chance * row.get(to.index()).unwrap_or(&0.0);
                ways.extend((weight > 0.0).then_some((to, weight)));
            });
            ways.first()?;
            sums.clear();
            sums.extend(running_sum(ways.iter().map(|way| way.1)));
            let next = ways[stream.weighted(0.0, &sums)].0;
            append(
                path,
                [Episode {
                    state: next,
                    duration: 1,
                }],
            );
            state = Some(next);
        }
        Some(())
    }
}

impl<C: Chain> Bridge for Stepwise<'_, C> {
    fn bridge(
        &self,
        segment: &Segment<'_>,
        drafts: &mut [&mut Draft],
        work: &Work,
    ) -> Result<Paths> {
        let mut paths: Paths = vec![Some(Vec::new()); drafts.len()];
        for (i, gap) in segment.gap_ranges() {
            if gap.len() * (self.0.n_states() + 1) > TABLE_LIMIT {
                return Ok(vec![None; drafts.len()]);
            }
            let [left, right] = segment.sides(i);
            let table = self.likelihoods(&gap, right, work)?;
            for (draft, path) in drafts.iter_mut().zip(&mut paths) {
                work.check()?;
                *path = path.take().and_then(|mut path| {
                    if path.is_empty() {
                        path.extend(&segment.pieces[..i]);
                    }
                    self.walk(gap.start, left, &table, &mut path, &mut draft.stream)?;
                    append(&mut path, segment.pieces.get(i + 1).copied());
                    Some(path)
                });
            }
        }
        Ok(paths)
    }
}
