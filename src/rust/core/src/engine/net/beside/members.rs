//! A sequence beside those of a household's earlier members, or a person's earlier days, which have its states.
//!
//! The members are pooled: a term counts once if any of them gives it. So the net learns from couples what also
//! holds in large households.

use std::sync::Arc;

use super::course::Span;
use super::{indicate, Course, Cues, Marks, Reach, Sizes};
use crate::engine::net::history::{centred_share, flag, log1p};
use crate::engine::net::layout::{Layout, MAX_GROUPS};
use crate::{Episode, State};

/// The changes of each member that are looked at.
const LOOK_AHEAD: usize = 16;

/// The references: why a state is suggested.
#[derive(Clone, Copy)]
enum Suggests {
    /// A member begins it now.
    Begins,
    /// A member is already in it.
    IsIn,
    /// A member leaves the sequence's own state for it now.
    LeavesFor,
    /// A member whose last episode was the sequence's own begins it now.
    GoesOn,
    LatestIsIn,
    SeveralAreIn,
    /// A member begins it soon.
    Soon,
}

const REFERENCES: usize = Suggests::Soon as usize + 1;

/// The terms of a change that do not go by its states.
#[derive(Clone, Copy)]
enum Term {
    Any,
    Several,
    /// It is that member's next change.
    Next,
    /// The member leaves the episode's state.
    Leaves,
    /// Both of those.
    LeavesNext,
    /// The member's episode would be just the same.
    Same,
    Enters,
    /// The member has changed together with the sequence before.
    OfCompanion,
    OfLatest,
    NearLeaving,
    PastLeavingNext,
    PastSame,
    /// It is no change, but the duration of the member's nearest episode in the state.
    Duration,
}

const PLAIN_TERMS: usize = Term::Duration as usize + 1;

/// For each group there are terms for ending at a change into it, and out of it.
pub fn sizes(layout: &Layout) -> Sizes {
    Sizes {
        references: REFERENCES,
        biases: 1,
        terms: PLAIN_TERMS + 2 * layout.n_groups(),
    }
}

#[derive(Debug, Clone)]
pub struct Members {
    /// Those who are present, with the latest last.
    courses: Arc<[Course]>,
    first: Sizes,
    /// A bit for each member who has changed together with the sequence.
    companions: u64,
    last: Option<Span>,
    episodes: u32,
    /// The episodes that ended as a member's did, and those that a member had too.
    together: [u32; 2],
}

impl Members {
    pub fn new(courses: Vec<Course>, first: Sizes) -> Self {
        let present = courses.into_iter().filter(|own| !own.all().is_empty());
        Self {
            courses: present.collect(),
            first,
            companions: 0,
            last: None,
            episodes: 0,
            together: [0; 2],
        }
    }

    pub fn add(&mut self, start: u32, Episode { state, duration }: Episode) {
        let steps = start..start + duration;
        let (span, mut found) = (Span { state, steps }, [false; 2]);
        for (i, course) in self.courses.iter().enumerate() {
            if let Some([before, _]) = course.change_at(span.steps.end) {
                self.companions |= 1 << i;
                found = [true, found[1] || *before == span];
            }
        }
        self.together = [0, 1].map(|i| self.together[i] + u32::from(found[i]));
        self.episodes += 1;
        self.last = Some(span);
    }

    pub fn describe(&self, layout: &Layout, now: u32, row: &mut Vec<f32>) {
        let (groups, count) = (layout.n_groups(), self.courses.len());
        let group = |span: &Span| layout.groups[span.state.index()];
        let [mut is_in, mut begins, mut left] = [[0.0f32; MAX_GROUPS]; 3];
        let (mut changes, mut same) = (false, false);
        for course in self.courses.iter() {
            if let Some(span) = course.at(now) {
                is_in[group(span)] += 1.0 / count as f32;
            }
            if let Some([before, after]) = course.change_at(now) {
                begins[group(after)] = 1.5;
                (changes, same) = (true, same || self.last.as_ref() == Some(before));
            }
            for span in course.from(now).iter().take(LOOK_AHEAD) {
                let steps = span.steps.end - span.steps.start.max(now);
                left[group(span)] += steps as f32 / (count as f32 * layout.longest as f32);
            }
        }
        row.extend(is_in[..groups].iter().chain(&begins[..groups]));
        row.extend(left[..groups].iter().map(|share| 2.0 * share.sqrt()));
        let next = (self.courses.iter())
            .filter_map(|course| course.changes_after(now).next())
            .map(|[_, after]| after)
            .min_by_key(|after| after.steps.start);
        indicate(row, groups, next.map(group), 1.0);
        let present = flag(count > 0);
        row.extend([
            present,
            0.7 * log1p(count as u32),
            2.0 * flag(changes),
            2.0 * flag(same),
            layout.log_steps(next.map_or(0, |after| after.steps.start - now)),
        ]);
        let share = |count: u32| 1.5 * present * centred_share(count, self.episodes);
        row.extend(self.together.map(share));
    }

    /// Calls `visit` with each state that a member suggests, and why.
    fn suggest(&self, layout: &Layout, now: u32, mut visit: impl FnMut(State, Suggests)) {
        let own = self.last.as_ref();
        for (i, course) in self.courses.iter().enumerate() {
            let Some(span) = course.at(now) else { continue };
            let before = course.change_at(now).map(|[before, _]| before);
            let is_in = |other: &Course| other.at(now).is_some_and(|at| at.state == span.state);
            let leaves = before.zip(own).is_some_and(|(a, b)| a.state == b.state);
            for (holds, why) in [
                (span.steps.start == now, Suggests::Begins),
                (span.steps.start < now, Suggests::IsIn),
                (leaves, Suggests::LeavesFor),
                (leaves && before == own, Suggests::GoesOn),
                (i + 1 == self.courses.len(), Suggests::LatestIsIn),
                (self.courses[..i].iter().any(is_in), Suggests::SeveralAreIn),
            ] {
                if holds {
                    visit(span.state, why);
                }
            }
            let soon = course.from(now).get(1);
            if let Some(next) = soon.filter(|next| next.steps.start - now < layout.nearness()) {
                visit(next.state, Suggests::Soon);
            }
        }
    }

    pub fn cue(&self, layout: &Layout, now: u32, cues: &mut Cues) {
        if !self.courses.is_empty() {
            cues.biases.push(self.first.biases);
        }
        self.suggest(layout, now, |state, why| {
            (cues.suggested).push((state, self.first.references + why as usize));
        });
    }

    /// Adds the marks for an episode of `state`, and appends the features that go by that.
    pub fn mark(
        &self,
        layout: &Layout,
        now: u32,
        state: State,
        marks: &mut Marks,
        row: &mut Vec<f32>,
    ) {
        let mut reasons = [0.0; REFERENCES];
        self.suggest(layout, now, |suggested, why| {
            if suggested == state {
                reasons[why as usize] = 2.0;
            }
        });
        row.extend(reasons);
        let (first, groups) = (self.first.terms, layout.n_groups());
        let (mut seen, mut leavings, mut soonest) = (Vec::new(), 0, u32::MAX);
        for (i, course) in self.courses.iter().enumerate() {
            for (k, [before, after]) in course.changes_after(now).take(LOOK_AHEAD).enumerate() {
                let (duration, leaves) = (after.steps.start - now, before.state == state);
                let same = leaves && before.steps.start == now;
                for (holds, reach, term) in [
                    (true, Reach::At, Term::Any),
                    (seen.contains(&duration), Reach::At, Term::Several),
                    (k == 0, Reach::At, Term::Next),
                    (leaves, Reach::At, Term::Leaves),
                    (leaves && k == 0, Reach::At, Term::LeavesNext),
                    (same, Reach::At, Term::Same),
                    (after.state == state, Reach::At, Term::Enters),
                    (self.companions >> i & 1 == 1, Reach::At, Term::OfCompanion),
                    (i + 1 == self.courses.len(), Reach::At, Term::OfLatest),
                    (leaves, Reach::Near, Term::NearLeaving),
                    (leaves && k == 0, Reach::Past, Term::PastLeavingNext),
                    (same, Reach::Past, Term::PastSame),
                ] {
                    if holds {
                        marks.add(duration, reach, first + term as usize);
                    }
                }
                for (span, offset) in [(after, PLAIN_TERMS), (before, PLAIN_TERMS + groups)] {
                    let group = layout.groups[span.state.index()];
                    marks.add(duration, Reach::At, first + offset + group);
                }
                marks.add(duration, Reach::Pulled, 0);
                seen.push(duration);
                leavings += u32::from(leaves);
                soonest = soonest.min(if leaves { duration } else { u32::MAX });
            }
            // The episode that has just ended may be the nearest.
            let around = course.from(now.saturating_sub(layout.nearness())).iter();
            let alike = around.take(LOOK_AHEAD).filter(|span| span.state == state);
            if let Some(span) = alike.min_by_key(|span| span.steps.start.abs_diff(now)) {
                let term = first + Term::Duration as usize;
                marks.add(span.steps.len() as u32, Reach::At, term);
            }
        }
        let lasts = |course: &Course| matches!(course.from(now), [last] if last.state == state);
        row.extend([
            log1p(leavings),
            layout.log_steps(if leavings > 0 { soonest } else { 0 }),
            2.0 * flag(self.courses.iter().any(lasts)),
        ]);
    }
}
