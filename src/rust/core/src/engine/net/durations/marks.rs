//! The terms that a sequence's companions add to the scores of its durations.

use std::ops::Range;

use super::{Choice, Durations, Gradient};
use crate::engine::net::beside::{Mark, Marks, Reach, SPANS};
use crate::engine::net::lanes::{total, IMPOSSIBLE};

/// The size of the indicator of one duration. It must outweigh hundreds of others, which takes a weight of 5 or
/// more, and is learnt sooner this way.
const POINT: f32 = 2.0;
/// The size of the indicator of lasting past a change. An episode can have dozens of those.
const STEP: f32 = 0.5;

impl Durations<'_> {
    fn term(&self, mark: &Mark) -> usize {
        self.basis.terms.beside + usize::from(mark.term)
    }

    /// Calls `visit` with each term that they add to the log odds of lasting to the end, and its value.
    pub(super) fn visit_passed(&self, marks: &Marks, mut visit: impl FnMut(usize, f32)) {
        for mark in marks.marks.iter().filter(|mark| mark.reach == Reach::Past) {
            visit(self.term(mark), STEP);
        }
    }

    /// Calls `visit` with the place of each single duration that is near a `mark`, and how near.
    fn visit_near(&self, choice: &Choice<'_>, mark: &Mark, mut visit: impl FnMut(usize, f32)) {
        let (at, singles) = (mark.duration, &choice.singles);
        let width = match mark.reach {
            Reach::Before(span) | Reach::After(span) => self.layout.cycle / SPANS[span] + 2,
            _ => self.layout.nearness(),
        };
        let near = match mark.reach {
            Reach::Before(_) => at.saturating_sub(width)..at,
            Reach::After(_) => at + 1..at + width,
            _ => at.saturating_sub(width)..at + width,
        };
        for duration in near.start.max(singles.start)..near.end.min(singles.end) {
            let nearness = 1.0 - duration.abs_diff(at) as f32 / width as f32;
            visit((duration - singles.start) as usize, nearness);
        }
    }

    pub(super) fn score_marks(&self, marks: &Marks, choice: &Choice<'_>, scores: &mut [f32]) {
        let pulls = self
            .layout
            .beside
            .as_ref()
            .map_or(&[][..], |own| &own.pulls);
        let (mut done, mut passed) = (0, 0.0);
        for mark in &marks.marks {
            let weight = self.outputs[self.term(mark)];
            match (mark.reach, choice.place(mark.duration)) {
                (Reach::Near | Reach::Before(_) | Reach::After(_), _) => {
                    self.visit_near(choice, mark, |place, value| scores[place] += weight * value);
                }
                (Reach::At, Some(place)) => scores[place] += POINT * weight,
                (Reach::Pulled, Some(place)) => scores[place] += pulls[usize::from(mark.term)],
                (Reach::Past, Some(place)) => {
                    (scores[done..place + 1].iter_mut()).for_each(|score| *score += passed);
                    (done, passed) = (place + 1, passed + STEP * weight);
                }
                (_, None) => {}
            }
        }
        (scores[done..].iter_mut()).for_each(|score| *score += passed);
        for stuck in &marks.stuck {
            bar(choice, stuck, scores);
        }
    }

    /// The reverse of [`Self::score_marks`].
    pub(super) fn pass_back_marks(
        &self,
        marks: &Marks,
        choice: &Choice<'_>,
        derivatives: &[f32],
        gradient: &mut Gradient<'_>,
    ) {
        let (mut done, mut beyond) = (derivatives.len(), 0.0);
        for mark in marks.marks.iter().rev() {
            let output = &mut gradient.outputs[self.term(mark)];
            match (mark.reach, choice.place(mark.duration)) {
                (Reach::Near | Reach::Before(_) | Reach::After(_), _) => {
                    self.visit_near(choice, mark, |place, value| {
                        *output += derivatives[place] * value;
                    })
                }
                (Reach::At, Some(place)) => *output += POINT * derivatives[place],
                (Reach::Past, Some(place)) => {
                    beyond += total(&derivatives[place + 1..done]);
                    done = place + 1;
                    *output += STEP * beyond;
                }
                (Reach::Pulled, _) | (_, None) => {}
            }
        }
    }
}

/// Makes impossible the candidates that have only these `durations`.
fn bar(choice: &Choice<'_>, durations: &Range<u32>, scores: &mut [f32]) {
    let singles = &choice.singles;
    let place = |edge: u32| (edge.clamp(singles.start, singles.end) - singles.start) as usize;
    scores[place(durations.start)..place(durations.end)].fill(IMPOSSIBLE);
    for (band, score) in (choice.bands.members.iter()).zip(&mut scores[choice.first_band()..]) {
        if durations.start <= band.start && band.end <= durations.end {
            *score = IMPOSSIBLE;
        }
    }
}
