//! Exact draws for the paired Markov chain of order 1.
//!
//! A backward pass finds, for each time and state, the likelihood of the rest of the segment if an
//! episode in that state ends then. Drawing forward with each donor weighted by where it leads then
//! gives the chain's own law given what was observed.

use super::segment::Segment;
use super::{Bridge, Draft, Paths, TABLE_LIMIT};
use crate::engine::chains::paired::PairedMc;
use crate::random::{running_sum, Stream};
use crate::{Episode, Result, State, Work};

#[derive(Debug)]
pub struct Backward {
    pub chain: PairedMc,
    pub n_states: usize,
    /// As in [`Segment::compatibility`].
    pub slack: u32,
}

struct Pass<'a> {
    bridge: &'a Backward,
    segment: &'a Segment<'a>,
    likelihoods: Vec<f64>,
}

impl Pass<'_> {
    fn cell(&self, time: u32, state: State) -> usize {
        (time - self.segment.start()) as usize * (self.bridge.n_states + 1) + state.index()
    }

    /// Calls `visit` with each way to go on from `time`, cut to the segment, and its weight. Returns
    /// the weight of all donors.
    fn ways(&self, time: u32, state: Option<State>, mut visit: impl FnMut(Episode, f64)) -> f64 {
        let (limits, mut total) = (self.segment.limits(time), 0.0);
        self.bridge
            .chain
            .for_candidates(state, time, |episode, weight| {
                total += weight;
                let compatibility =
                    self.segment
                        .compatibility(time, limits, episode, self.bridge.slack);
                if compatibility.ends_segment > 0.0 {
                    visit(
                        Episode {
                            duration: self.segment.end() - time,
                            ..episode
                        },
                        weight * compatibility.ends_segment,
                    );
                }
                if compatibility.can_continue {
                    visit(
                        episode,
                        weight
                            * self.likelihoods[self.cell(time + episode.duration, episode.state)],
                    );
                }
            });
        total
    }

    fn draw(&self, stream: &mut Stream, work: &Work) -> Result<Option<Vec<Episode>>> {
        let (mut time, mut state, mut path) =
            (self.segment.start(), self.segment.before, Vec::new());
        while time < self.segment.end() {
            work.check()?;
            let mut ways = Vec::new();
            self.ways(time, state, |episode, weight| {
                ways.extend((weight > 0.0).then_some((episode, weight)))
            });
            if ways.is_empty() {
                return Ok(None);
            }
            let sums: Vec<f64> = running_sum(ways.iter().map(|way| way.1)).collect();
            let episode = ways[stream.weighted(0.0, &sums)].0;
            path.push(episode);
            (time, state) = (time + episode.duration, Some(episode.state));
        }
        Ok(Some(path))
    }
}

impl Bridge for Backward {
    fn bridge(
        &self,
        segment: &Segment<'_>,
        drafts: &mut [&mut Draft],
        work: &Work,
    ) -> Result<Paths> {
        let size = (segment.end() - segment.start() + 1) as usize * (self.n_states + 1);
        if size > TABLE_LIMIT {
            return Ok(vec![None; drafts.len()]);
        }
        let mut pass = Pass {
            bridge: self,
            segment,
            likelihoods: vec![0.0; size],
        };
        for (_, gap) in segment.gap_ranges().rev() {
            for time in (gap.start..=gap.end.min(segment.end() - 1)).rev() {
                work.check()?;
                for state in (1..=self.n_states as u16).map(State) {
                    // With nothing seen from here on, any way will do.
                    let (mut sum, free) = (0.0, gap.end == segment.end() && !self.chain.can_stop());
                    let likelihood = if free {
                        1.0
                    } else {
                        let total = pass.ways(time, Some(state), |_, weight| sum += weight);
                        sum / total
                    };
                    let cell = pass.cell(time, state);
                    pass.likelihoods[cell] = likelihood;
                }
            }
        }
        drafts
            .iter_mut()
            .map(|draft| pass.draw(&mut draft.stream, work))
            .collect()
    }
}
