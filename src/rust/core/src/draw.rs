//! Drawing one sequence from an engine, within any rules.

use std::collections::BTreeMap;

use crate::engine::{Engine, Next};
use crate::random::Stream;
use crate::resize::Wanted;
use crate::rules::{Index, Tracker};
use crate::simulate::Record;
use crate::{Episode, Error, Result, State, Work};

/// The draws that may come to a dead end before a sequence is given up. Even where 49 in 50 do, only 1 sequence in
/// 500 million fails.
const DEAD_ENDS: usize = 1000;
/// The draws after which soft constraints are given up.
const SOFT_ATTEMPTS: usize = 50;

/// The sequence with this `index` in a run.
pub struct Drawing<'a, E> {
    pub engine: &'a E,
    pub index: usize,
    pub rules: Option<&'a Index<'a>>,
    /// See [`crate::simulate::Run::blank`].
    pub blank: &'a [u32],
    pub wanted: Option<Wanted>,
    pub work: &'a Work,
}

impl<E: Engine> Drawing<'_, E> {
    /// Appends to `episodes` the first draw that keeps the rules, and that the engine keeps. If there is
    /// none, the record says so.
    pub fn append(&self, stream: &mut Stream, episodes: &mut Vec<Episode>) -> Result<Record> {
        let (begin, mut refused) = (episodes.len(), 0);
        let mut obstacles = BTreeMap::new();
        for attempt in 0..DEAD_ENDS {
            episodes.truncate(begin);
            let lenient = attempt >= SOFT_ATTEMPTS;
            let fresh = self.rules.map(|rules| rules.tracker(self.index, lenient));
            let mut tracker = fresh.clone();
            let Some(record) = self.draw(tracker.as_mut(), stream, episodes)? else {
                let obstacle = tracker.map_or(0, |tracker| tracker.obstacle());
                *obstacles.entry(obstacle).or_insert(0) += 1;
                continue;
            };
            let admitted = |wanted: Wanted| wanted.admits(&episodes[begin..], attempt);
            if !self.engine.is_complete(&episodes[begin..]) || !self.wanted.is_none_or(admitted) {
                continue;
            }
            if !(self.engine).keeps(self.index, &episodes[begin..], refused, stream) {
                refused += 1;
                continue;
            }
            if let Some(wanted) = self.wanted {
                wanted.apply(episodes, begin);
            }
            blank_out(episodes, begin, self.blank);
            let broken = fresh.map_or(Vec::new(), |own| own.broken(&episodes[begin..], false));
            if broken.is_empty() {
                let episodes = (episodes.len() - begin) as u32;
                return Ok(Record { episodes, ..record });
            }
            for place in broken {
                *obstacles.entry(place).or_insert(0) += 1;
            }
        }
        episodes.truncate(begin);
        let Some((place, _)) = obstacles.into_iter().max_by_key(|&(_, count)| count) else {
            return Err(match self.wanted {
                Some(wanted) => Error::NoSuchLength(wanted.steps),
                None => Error::Limit("no draw comes to its end in time".into()),
            });
        };
        Ok(Record {
            unmet: place as u32 + 1,
            ..Record::default()
        })
    }

    /// Appends one draw, cut to the engine's length. It has no record if it comes to a dead end.
    fn draw(
        &self,
        mut tracker: Option<&mut Tracker<'_>>,
        stream: &mut Stream,
        episodes: &mut Vec<Episode>,
    ) -> Result<Option<Record>> {
        let (engine, begin) = (self.engine, episodes.len());
        let (mut record, mut now) = (Record::default(), 0);
        let start = match &tracker {
            Some(rules) => engine.start_within(self.index, rules, stream),
            None => Some(engine.start(self.index, stream)),
        };
        let Some((episode, mut memory)) = start else {
            return Ok(None);
        };
        let mut next = Next::Episode {
            episode,
            backed_off: false,
        };
        loop {
            self.work.check()?;
            let left = engine.steps() - now;
            match next {
                Next::Episode {
                    episode,
                    backed_off,
                } => {
                    record.backoffs += u32::from(backed_off);
                    if episode.state == State::END {
                        return Ok(Some(record));
                    }
                    let duration = episode.duration.min(left);
                    episodes.push(Episode {
                        duration,
                        ..episode
                    });
                    tracker.iter_mut().for_each(|own| {
                        own.add(Episode {
                            duration,
                            ..episode
                        })
                    });
                    now += duration;
                }
                Next::Extend(steps) => {
                    let (last, steps) = (episodes.len() - 1, steps.min(left));
                    record.extensions += 1;
                    episodes[last].duration += steps;
                    tracker.iter_mut().for_each(|own| own.extend(steps));
                    now += steps;
                }
            }
            if now == engine.steps() {
                return Ok(Some(record));
            }
            let past = &episodes[begin..];
            next = match &tracker {
                None => engine.next(past, now, &mut memory, stream),
                Some(rules) => match engine.next_within(past, now, &mut memory, rules, stream) {
                    Some(next) => next,
                    None => return Ok(None),
                },
            };
        }
    }
}

/// Makes the steps between pairs of `edges` missing, in the sequence that starts at `begin`.
fn blank_out(episodes: &mut Vec<Episode>, begin: usize, edges: &[u32]) {
    if edges.is_empty() {
        return;
    }
    let mut now = 0;
    for episode in episodes.split_off(begin) {
        let end = now + episode.duration;
        while now < end {
            let passed = edges.partition_point(|&edge| edge <= now);
            let duration = edges.get(passed).map_or(end, |&edge| edge.min(end)) - now;
            let state = [episode.state, State::MISSING][passed % 2];
            match episodes[begin..].last_mut() {
                Some(last) if last.state == state => last.duration += duration,
                _ => episodes.push(Episode { state, duration }),
            }
            now += duration;
        }
    }
}
