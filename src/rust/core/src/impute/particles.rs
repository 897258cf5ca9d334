//! Weighted particles, for engines that remember more than their last state.
//!
//! A particle is the engine's own draw from the segment's start, and dies where it contradicts what
//! was observed. One of the first few that get through is chosen, by its likelihood.

use super::segment::Segment;
use super::{append, can_fill, Bridge, Draft, Paths};
use crate::engine::{Engine, Next};
use crate::random::Stream;
use crate::{Episode, Result, State, Work};

const SURVIVORS: usize = 4;
const MAX_PARTICLES: usize = 2000;

#[derive(Debug)]
pub struct Particles<E> {
    pub engine: E,
    /// How many of the changes of state after a segment depend on what is in it.
    pub foresight: usize,
    /// As in [`Segment::fate`].
    pub slack: u32,
}

/// One path out of those offered, chosen by weight.
#[derive(Default)]
struct Choice {
    path: Option<Vec<Episode>>,
    weight: f64,
    offered: usize,
}

impl Choice {
    fn offer(&mut self, path: &[Episode], weight: f64, stream: &mut Stream) {
        (self.weight, self.offered) = (self.weight + weight, self.offered + 1);
        if stream.uniform() * self.weight < weight {
            self.path = Some(path.to_vec());
        }
    }
}

impl<E: Engine> Particles<E> {
    fn draw(
        &self,
        segment: &Segment<'_>,
        draft: &mut Draft,
        work: &Work,
    ) -> Result<Option<Vec<Episode>>> {
        let Draft {
            index,
            episodes,
            stream,
        } = draft;
        let (known, end) = (episodes.len(), segment.end());
        let mut past = episodes.clone();
        // Paths that fit the segment, and those that lead on to what follows it too.
        let (mut fitting, mut leading) = (Choice::default(), Choice::default());
        let mut opening = self.engine.start(*index, stream);
        for _ in 0..MAX_PARTICLES {
            past.truncate(known);
            if known == 0 {
                opening = self.engine.start(*index, stream);
            }
            let (mut memory, mut time) = (opening.1.clone(), segment.start());
            loop {
                work.check()?;
                let episode = match past.last() {
                    None => opening.0,
                    Some(last) => match self.engine.next(&past, time, &mut memory, stream) {
                        Next::Episode { episode, .. } => episode,
                        Next::Extend(duration) => Episode { duration, ..*last },
                    },
                };
                let fate = segment.fate(time, segment.reach(time), episode, self.slack);
                if fate.finish > 0.0 {
                    let mut whole = past.clone();
                    append(
                        &mut whole,
                        [Episode {
                            duration: end - time,
                            ..episode
                        }],
                    );
                    fitting.offer(&whole[known..], fate.finish, stream);
                    if self.leads_on(whole.clone(), segment, memory.clone(), stream) {
                        leading.offer(&whole[known..], fate.finish, stream);
                    }
                }
                if !fate.goes_on {
                    break;
                }
                append(&mut past, [episode]);
                time += episode.duration;
            }
            if leading.offered >= SURVIVORS {
                break;
            }
        }
        Ok(leading.path.or(fitting.path))
    }

    /// Whether the engine goes on from `past` to the states that were seen next.
    fn leads_on(
        &self,
        mut past: Vec<Episode>,
        segment: &Segment<'_>,
        mut memory: E::Memory,
        stream: &mut Stream,
    ) -> bool {
        let mut time = segment.end();
        let seen = segment
            .after
            .iter()
            .take(self.foresight)
            .take_while(|seen| can_fill(seen.state));
        for &seen in seen {
            let state = match self.engine.next(&past, time, &mut memory, stream) {
                Next::Episode { episode, .. } => episode.state,
                Next::Extend(_) => State::END,
            };
            if state != seen.state {
                return false;
            }
            past.push(seen);
            time += seen.duration;
        }
        true
    }
}

impl<E: Engine> Bridge for Particles<E> {
    fn bridge(
        &self,
        segment: &Segment<'_>,
        drafts: &mut [&mut Draft],
        work: &Work,
    ) -> Result<Paths> {
        if segment.end() > self.engine.steps() {
            return Ok(vec![None; drafts.len()]);
        }
        drafts
            .iter_mut()
            .map(|draft| self.draw(segment, draft, work))
            .collect()
    }
}
