//! Drawing a sequence, again and again until a draw keeps any rules and passes the guard.

use std::collections::BTreeMap;

use crate::engine::{Engine, Next};
use crate::guard::Guard;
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

/// What a run draws from. Every [`Engine`] is one, and so is a net, which shares work between draws.
pub trait Drawer: Sync + Sized {
    /// The most draws that go on together. Each has its own stream, so their number changes no result.
    const IN_STEP: usize;
    /// What is carried through one draw.
    type Memory;
    /// Room to work in.
    type Desk: Default;

    /// The length at which a sequence is cut.
    fn length(&self) -> u32;

    /// Begins a draw of the sequence with this `index` in its run.
    fn begin(&self, index: usize, stream: &mut Stream) -> Self::Memory;

    /// Takes each of the `draws`, none of which is over, an episode further or more.
    fn advance(draws: &mut [Draw<'_, Self>], desk: &mut Self::Desk, work: &Work) -> Result<()>;

    /// Whether a draw is a sequence at all. If not, it is drawn again, however often that takes.
    fn is_complete(&self, _episodes: &[Episode]) -> bool {
        true
    }

    /// Whether a whole sequence is kept, after so many were `refused` in its place.
    fn keeps(
        &self,
        _index: usize,
        _episodes: &[Episode],
        _refused: usize,
        _stream: &mut Stream,
    ) -> bool {
        true
    }
}

impl<E: Engine> Drawer for E {
    const IN_STEP: usize = 8;
    /// There is none before the first episode.
    type Memory = Option<E::Memory>;
    type Desk = ();

    fn length(&self) -> u32 {
        self.steps()
    }

    fn begin(&self, _: usize, _: &mut Stream) -> Self::Memory {
        None
    }

    /// The draws take turns, so that the processor can go on with one while another waits for memory.
    fn advance(draws: &mut [Draw<'_, Self>], _: &mut (), work: &Work) -> Result<()> {
        let mut any_over = false;
        while !any_over {
            work.check()?;
            for draw in draws.iter_mut() {
                let (engine, past, stream) = (draw.drawer, &draw.episodes, &mut draw.stream);
                let next = match (&mut draw.memory, &draw.rules) {
                    (Some(memory), None) => Some(engine.next(past, draw.now, memory, stream)),
                    (Some(memory), Some(rules)) => {
                        engine.next_within(past, draw.now, memory, rules, stream)
                    }
                    (None, _) => draw.start(),
                };
                draw.take(next);
                any_over |= draw.is_over();
            }
        }
        Ok(())
    }
}

impl<E: Engine> Draw<'_, E> {
    #[inline(never)]
    fn start(&mut self) -> Option<Next> {
        let (episode, memory) = match &self.rules {
            Some(rules) => self
                .drawer
                .start_within(self.index, rules, &mut self.stream)?,
            None => self.drawer.start(self.index, &mut self.stream),
        };
        self.memory = Some(memory);
        Some(Next::of(episode))
    }
}

/// What a draw must pass, for all the sequences of a run.
pub struct Demands<'a> {
    pub rules: Option<&'a Index<'a>>,
    /// See [`crate::simulate::Run::blank`].
    pub blank: &'a [u32],
    pub guard: &'a Guard,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Progress {
    Going,
    Whole,
    DeadEnd,
}

/// The draws of a sequence since the guard last refused one.
#[derive(Debug, Default)]
struct Attempts {
    made: usize,
    /// By [`Drawer::keeps`].
    refused: usize,
    /// How often each constraint was in the way.
    obstacles: BTreeMap<usize, usize>,
}

/// The sequence with this `index` in a run, on its way.
pub struct Draw<'a, D: Drawer> {
    pub drawer: &'a D,
    pub index: usize,
    pub stream: Stream,
    pub memory: D::Memory,
    pub rules: Option<Tracker<'a>>,
    pub episodes: Vec<Episode>,
    now: u32,
    progress: Progress,
    record: Record,
    wanted: Option<Wanted>,
    attempts: Attempts,
    /// The draws that the guard has refused.
    copies: usize,
}

impl<'a, D: Drawer> Draw<'a, D> {
    /// `episodes` is an empty vector whose room is used again.
    pub fn new(
        drawer: &'a D,
        index: usize,
        mut stream: Stream,
        wanted: Option<Wanted>,
        demands: &Demands<'a>,
        episodes: Vec<Episode>,
    ) -> Self {
        Self {
            drawer,
            index,
            memory: drawer.begin(index, &mut stream),
            stream,
            rules: demands.rules.map(|rules| rules.tracker(index, false)),
            episodes,
            now: 0,
            progress: Progress::Going,
            record: Record::default(),
            wanted,
            attempts: Attempts::default(),
            copies: 0,
        }
    }

    pub fn is_over(&self) -> bool {
        self.progress != Progress::Going
    }

    /// Adds what comes `next`, cut to the drawer's length. Nothing comes at a dead end.
    #[inline(always)]
    pub fn take(&mut self, next: Option<Next>) {
        let left = self.drawer.length() - self.now;
        let steps = match next {
            None => return self.progress = Progress::DeadEnd,
            Some(Next::Episode {
                mut episode,
                backed_off,
            }) => {
                self.record.backoffs += u32::from(backed_off);
                if episode.state == State::END {
                    return self.progress = Progress::Whole;
                }
                episode.duration = episode.duration.min(left);
                self.episodes.push(episode);
                self.rules.iter_mut().for_each(|own| own.add(episode));
                episode.duration
            }
            Some(Next::Extend(steps)) => {
                let (last, steps) = (self.episodes.len() - 1, steps.min(left));
                self.record.extensions += 1;
                self.episodes[last].duration += steps;
                self.rules.iter_mut().for_each(|own| own.extend(steps));
                steps
            }
        };
        self.now += steps;
        if steps == left {
            self.progress = Progress::Whole;
        }
    }

    /// Judges a draw that is over, and begins the next unless there is a record. A record that is `unmet` has
    /// no episodes.
    pub fn settle(&mut self, demands: &Demands<'a>) -> Result<Option<Record>> {
        let mut unmet = None;
        if !self.passes(demands) {
            self.attempts.made += 1;
            if self.attempts.made == DEAD_ENDS {
                unmet = Some(self.worst_obstacle()? as u32 + 1);
            }
        } else if self.is_copy(demands.guard) {
            (self.attempts, self.copies) = (Attempts::default(), self.copies + 1);
            unmet = (self.copies == Guard::ATTEMPTS).then_some(Record::COPIED);
        } else {
            let episodes = self.episodes.len() as u32;
            return Ok(Some(Record {
                episodes,
                ..self.record
            }));
        }
        self.episodes.clear();
        if let Some(unmet) = unmet {
            return Ok(Some(Record {
                unmet,
                ..Record::default()
            }));
        }
        (self.now, self.progress, self.record) = (0, Progress::Going, Record::default());
        self.rules = self.fresh_rules(demands);
        self.memory = self.drawer.begin(self.index, &mut self.stream);
        Ok(None)
    }

    fn fresh_rules(&self, demands: &Demands<'a>) -> Option<Tracker<'a>> {
        let lenient = self.attempts.made >= SOFT_ATTEMPTS;
        demands
            .rules
            .map(|rules| rules.tracker(self.index, lenient))
    }

    /// Gives the draw its length and its blanks. It passes if it keeps the rules, and the drawer keeps it.
    fn passes(&mut self, demands: &Demands<'a>) -> bool {
        if self.progress == Progress::DeadEnd {
            let obstacle = self.rules.as_ref().map_or(0, Tracker::obstacle);
            *self.attempts.obstacles.entry(obstacle).or_insert(0) += 1;
            return false;
        }
        let admitted = |wanted: Wanted| wanted.admits(&self.episodes, self.attempts.made);
        if !self.drawer.is_complete(&self.episodes) || !self.wanted.is_none_or(admitted) {
            return false;
        }
        if !(self.drawer).keeps(
            self.index,
            &self.episodes,
            self.attempts.refused,
            &mut self.stream,
        ) {
            self.attempts.refused += 1;
            return false;
        }
        if let Some(wanted) = self.wanted {
            wanted.apply(&mut self.episodes);
        }
        blank_out(&mut self.episodes, demands.blank);
        let Some(rules) = self.fresh_rules(demands) else {
            return true;
        };
        let broken = rules.broken(&self.episodes, false);
        for &place in &broken {
            *self.attempts.obstacles.entry(place).or_insert(0) += 1;
        }
        broken.is_empty()
    }

    fn is_copy(&self, guard: &Guard) -> bool {
        // The lot leaves the stream as it is, so the guard changes only the draws that it refuses.
        let lot = || Stream::new(self.stream.clone().below(usize::MAX) as u64, 0).uniform();
        guard.forbids(&self.episodes, lot)
    }

    fn worst_obstacle(&self) -> Result<usize> {
        let worst = self
            .attempts
            .obstacles
            .iter()
            .max_by_key(|&(_, count)| count);
        worst
            .map(|(&place, _)| place)
            .ok_or_else(|| match self.wanted {
                Some(wanted) => Error::NoSuchLength(wanted.steps),
                None => Error::Limit("no draw comes to its end in time".into()),
            })
    }
}

/// Makes the steps between pairs of `edges` missing.
fn blank_out(episodes: &mut Vec<Episode>, edges: &[u32]) {
    if edges.is_empty() {
        return;
    }
    let mut now = 0;
    for episode in std::mem::take(episodes) {
        let end = now + episode.duration;
        while now < end {
            let passed = edges.partition_point(|&edge| edge <= now);
            let duration = edges.get(passed).map_or(end, |&edge| edge.min(end)) - now;
            let state = [episode.state, State::MISSING][passed % 2];
            match episodes.last_mut() {
                Some(last) if last.state == state => last.duration += duration,
                _ => episodes.push(Episode { state, duration }),
            }
            now += duration;
        }
    }
}
