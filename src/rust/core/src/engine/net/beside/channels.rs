//! A sequence beside its other channels, each of which has states of its own.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::{indicate, Beside, Course, Cues, Marks, Reach, Sizes, SPANS};
use crate::engine::net::history::{centred_share, flag, log1p};
use crate::engine::net::layout::{Layout, MAX_GROUPS};
use crate::{Episode, State};

/// The episodes of a channel that are looked at. A day seldom has more, and long sequences then cost no more
/// for each episode.
const LOOK_AHEAD: usize = 48;

/// The terms of a channel that do not go by its states: ending at any change, at the next one, and at the last
/// that allows it, and lasting past a change. Then come those of ending shortly before the next, after it, and
/// before the last.
const PLAIN_TERMS: usize = 4 + 3 * SPANS.len();

/// The knots of the log of the steps until a change, as features.
const UNTIL_KNOTS: usize = 9;

fn n_groups(groups: &[usize]) -> usize {
    groups.iter().max().map_or(0, |last| last + 1)
}

/// For each group there are terms for ending at a change into it and out of it, and for lasting past the two.
pub fn sizes(groups: &[usize]) -> Sizes {
    Sizes {
        references: 1,
        biases: n_groups(groups),
        terms: PLAIN_TERMS + 4 * n_groups(groups),
    }
}

#[derive(Debug)]
struct Channel {
    course: Course,
    habits: Vec<f32>,
    groups: Vec<usize>,
    first: Sizes,
}

impl Channel {
    fn group(&self, state: State) -> usize {
        self.groups[state.index()]
    }
}

/// Steps up to `end` in which no channel changes, and the states that can occur in them.
#[derive(Debug)]
struct Segment {
    end: u32,
    allowed: Arc<[bool]>,
}

#[derive(Debug, Clone, Copy)]
struct Memory {
    /// For each of the channel's groups, the state that the sequence last had during it.
    during: [State; MAX_GROUPS],
    /// The changes that both made at once.
    together: u32,
}

#[derive(Debug, Clone)]
pub struct Channels {
    channels: Arc<[Channel]>,
    segments: Arc<[Segment]>,
    memories: Vec<Memory>,
    episodes: u32,
}

fn segments(beside: &Beside, layout: &Layout, channels: &[Channel]) -> Vec<Segment> {
    let spans = channels.iter().flat_map(|channel| channel.course.all());
    let edges = spans.flat_map(|span| [span.steps.start, span.steps.end]);
    let mut ends: Vec<u32> = edges.filter(|&end| end > 0).collect();
    ends.sort_unstable();
    ends.dedup();
    let allowed_with = |states: &Vec<Option<State>>| -> Arc<[bool]> {
        let mut allowed = vec![false; layout.codes()];
        for codes in beside.combinations.chunks(1 + channels.len()) {
            let mut pairs = states.iter().zip(&codes[1..]);
            if pairs.all(|(state, &code)| state.is_none_or(|state| state.0 == code)) {
                allowed[usize::from(codes[0])] = true;
            }
        }
        // Nothing is known of a combination that the net has not.
        if !allowed.contains(&true) {
            allowed.fill(true);
        }
        allowed.into()
    };
    let mut known = HashMap::new();
    let segment = |end: u32| {
        let state = |channel: &Channel| channel.course.at(end - 1).map(|span| span.state);
        let entry = known.entry(channels.iter().map(state).collect());
        let allowed = entry.or_insert_with_key(allowed_with).clone();
        Segment { end, allowed }
    };
    let mut segments: Vec<Segment> = ends.into_iter().map(segment).collect();
    for next in (1..segments.len()).rev() {
        let own = &segments[next - 1].allowed;
        if let Some(open) = open_states(layout, own, &segments[next].allowed) {
            segments[next - 1].allowed = open;
        }
    }
    segments
}

/// Those of the `allowed` states from which there is a way to one of the `next`, if some have one and others not.
/// The others are dead ends.
fn open_states(layout: &Layout, allowed: &[bool], next: &[bool]) -> Option<Arc<[bool]>> {
    let leads_to = |state: usize, to: &[bool]| has_successor(layout, State(state as u16), to);
    let reaches = |state: usize| allowed[state] && (next[state] || leads_to(state, next));
    let mut open: Vec<bool> = (0..allowed.len()).map(reaches).collect();
    let opens =
        |state: usize, open: &[bool]| allowed[state] && !open[state] && leads_to(state, open);
    while let Some(state) = (0..open.len()).find(|&state| opens(state, &open)) {
        open[state] = true;
    }
    (open != allowed && open.contains(&true)).then(|| open.into())
}

/// Appends hat functions of the log of so many `steps`.
fn spline(row: &mut Vec<f32>, layout: &Layout, steps: u32) {
    let place = 0.5 * layout.log_steps(steps) * (UNTIL_KNOTS - 1) as f32;
    row.extend((0..UNTIL_KNOTS).map(|knot| 2.0 * (1.0 - (place - knot as f32).abs()).max(0.0)));
}

fn has_successor(layout: &Layout, state: State, allowed: &[bool]) -> bool {
    (layout.successors(state).iter()).any(|&next| allowed[usize::from(next)])
}

impl Channels {
    pub fn new(beside: &Beside, layout: &Layout, courses: Vec<Course>) -> Self {
        let mut next = Sizes::default();
        let channel = |(i, (mut course, groups)): (usize, (Course, &Vec<usize>))| {
            // A gap is a state only if the net has combinations with one.
            let mut combinations = beside.combinations.chunks(1 + beside.channels.len());
            if !combinations.any(|codes| codes[1 + i] == 0) {
                course.forget_gaps();
            }
            let first = next;
            next = next + sizes(groups);
            Channel {
                habits: course.habits(layout),
                course,
                groups: groups.clone(),
                first,
            }
        };
        let pairs = courses.into_iter().zip(&beside.channels).enumerate();
        let channels: Arc<[Channel]> = pairs.map(channel).collect();
        let memory = Memory {
            during: [State::START; MAX_GROUPS],
            together: 0,
        };
        Self {
            segments: segments(beside, layout, &channels).into(),
            memories: vec![memory; channels.len()],
            channels,
            episodes: 0,
        }
    }

    pub fn add(&mut self, start: u32, episode: Episode) {
        let end = start + episode.duration;
        self.episodes += 1;
        for (channel, memory) in self.channels.iter().zip(&mut self.memories) {
            memory.together += u32::from(channel.course.change_at(end).is_some());
            let spans = channel.course.from(start).iter();
            for span in spans.take_while(|span| span.steps.start < end) {
                memory.during[channel.group(span.state)] = episode.state;
            }
        }
    }

    fn segments_from(&self, now: u32) -> &[Segment] {
        &self.segments[self.segments.partition_point(|segment| segment.end <= now)..]
    }

    pub fn describe(&self, layout: &Layout, now: u32, row: &mut Vec<f32>) {
        for (channel, memory) in self.channels.iter().zip(&self.memories) {
            let (course, groups) = (&channel.course, n_groups(&channel.groups));
            let (current, change) = (course.at(now), course.change_at(now));
            let ahead = course.from(now);
            let ahead = &ahead[..ahead.len().min(LOOK_AHEAD)];
            for (span, size) in [
                (current, 1.5),
                (change.map(|[_, after]| after), 1.5),
                (change.map(|[before, _]| before), 1.0),
                (ahead.get(1), 1.0),
                (ahead.get(2), 0.7),
            ] {
                let group = span.map(|span| channel.group(span.state));
                indicate(row, groups, group, size);
            }
            let mut left = [0; MAX_GROUPS];
            for span in ahead {
                left[channel.group(span.state)] += span.steps.end - span.steps.start.max(now);
            }
            let root = |&steps: &u32| 2.0 * (steps as f32 / layout.longest as f32).sqrt();
            row.extend(left[..groups].iter().map(root));
            let until = |i: usize| ahead.get(i).map_or(0, |span| span.steps.end - now);
            row.extend([
                flag(current.is_some()),
                2.0 * flag(change.is_some()),
                layout.log_steps(until(0)),
                layout.log_steps(until(1)),
                layout.log_steps(current.map_or(0, |span| now - span.steps.start)),
                0.7 * log1p(ahead.len() as u32),
                flag(current.is_some()) * centred_share(memory.together, self.episodes),
            ]);
            spline(row, layout, until(0));
            row.extend(&channel.habits);
        }
    }

    pub fn cue(&self, layout: &Layout, now: u32, current: State, cues: &mut Cues) {
        for (channel, memory) in self.channels.iter().zip(&self.memories) {
            if let Some(span) = channel.course.at(now) {
                let group = channel.group(span.state);
                cues.biases.push(channel.first.biases + group);
                (cues.suggested).push((memory.during[group], channel.first.references));
            }
        }
        let allowed = self.segments_from(now).first().map(|own| &own.allowed);
        cues.allowed = (allowed.filter(|allowed| has_successor(layout, current, allowed))).cloned();
    }

    /// How long `state` can go on within these `steps`, and where it cannot end. There are no limits if they would
    /// leave no duration.
    fn limits(&self, layout: &Layout, steps: Range<u32>, state: State) -> Marks {
        let left = steps.len() as u32;
        let free = || Marks {
            most: left,
            ..Marks::default()
        };
        let (mut limits, mut from) = (free(), 0);
        for segment in self.segments_from(steps.start) {
            let goes_on = segment.allowed[state.index()];
            let to = match goes_on {
                true => left.min(segment.end - steps.start),
                false => from + 1,
            };
            if !has_successor(layout, state, &segment.allowed) {
                match limits.stuck.last_mut() {
                    Some(last) if last.end == from => last.end = to,
                    _ => limits.stuck.push(from.max(1)..to),
                }
            }
            if !goes_on {
                limits.most = from;
            }
            if !goes_on || to == left {
                break;
            }
            from = to;
        }
        let hopeless = limits.most < left && limits.is_stuck_before(limits.most + 1);
        if limits.most == 0 || hopeless {
            return free();
        }
        limits
    }

    pub fn marks(
        &self,
        layout: &Layout,
        steps: Range<u32>,
        state: State,
        row: &mut Vec<f32>,
    ) -> Marks {
        let (now, mut marks) = (steps.start, self.limits(layout, steps.clone(), state));
        let most = marks.most;
        if !self.channels.is_empty() {
            row.extend([layout.log_steps(most), 1.5 * flag(now + most < steps.end)]);
            spline(row, layout, most);
        }
        for channel in self.channels.iter() {
            let (first, groups) = (channel.first.terms, n_groups(&channel.groups));
            let changes = channel.course.changes_after(now).take(LOOK_AHEAD);
            let mut count = 0;
            for [before, after] in changes.take_while(|[_, after]| after.steps.start - now <= most)
            {
                let duration = after.steps.start - now;
                let into = first + PLAIN_TERMS + channel.group(after.state);
                let out_of = first + PLAIN_TERMS + groups + channel.group(before.state);
                for (holds, term) in [(true, 0), (count == 0, 1), (duration == most, 2)] {
                    if holds {
                        marks.add(duration, Reach::At, first + term);
                    }
                }
                marks.add(duration, Reach::Past, first + 3);
                marks.add(duration, Reach::Pulled, 1);
                for span in 0..SPANS.len() {
                    let term = first + 4 + 3 * span;
                    if count == 0 {
                        marks.add(duration, Reach::Before(span), term);
                        marks.add(duration, Reach::After(span), term + 1);
                    }
                    if duration == most {
                        marks.add(duration, Reach::Before(span), term + 2);
                    }
                }
                for term in [into, out_of] {
                    marks.add(duration, Reach::At, term);
                    marks.add(duration, Reach::Past, term + 2 * groups);
                }
                count += 1;
            }
            row.push(log1p(count));
        }
        marks
    }
}
