//! The distribution of an episode's duration, given the net's outputs for it.
//!
//! An episode lasts to the end of its sequence with odds of its own. Otherwise the log-probability of each
//! shorter duration is, up to a constant, the sum of its [`Basis`] functions, of entries in tables by
//! exact duration and exact end, and of minus its log. Durations beyond [`Layout::exact`] compete as bands, and
//! a second choice is made within the band. So the work does not follow the length.

mod bands;
mod cache;
mod marks;
mod tails;

use std::ops::Range;
use std::sync::Arc;

use libm::logf;
use pulp::Arch;

use self::bands::Bands;
pub use self::cache::StepCache;
use super::basis::Basis;
use super::beside::Marks;
use super::history::{REFERENCE_DURATIONS, TOTALS};
use super::lanes::{add_scaled, exponentiate, locate, logistic, Aligned, IMPOSSIBLE, LANES};
use super::layout::Layout;
use crate::random::Stream;

/// The length of a row of the tables: an entry for each exact duration, then for each end time if there
/// are no more of those.
pub fn table_width(layout: &Layout) -> usize {
    (layout.exact + timetable_width(layout)) as usize
}

fn timetable_width(layout: &Layout) -> u32 {
    layout.cycle * u32::from(layout.cycle <= layout.exact)
}

/// What the choice of a duration needs beside the features.
#[derive(Debug, Clone)]
pub struct DurationInputs {
    pub now: u32,
    /// The steps to the end of the sequence.
    pub left: u32,
    pub references: [u32; REFERENCE_DURATIONS],
    pub totals: [u32; TOTALS],
    /// The log of the dial on its duration.
    pub stretch: f32,
    pub marks: Option<Arc<Marks>>,
}

/// Room to work in, which is kept from one episode to the next.
#[derive(Debug, Clone, Default)]
pub struct Scratch {
    scores: Aligned,
    bands: Bands,
    sums: Aligned,
}

/// Where the gradient of a log-probability is added, times `factor`.
pub struct Gradient<'a> {
    pub factor: f32,
    pub outputs: &'a mut [f32],
    pub tables: [&'a mut [f32]; 2],
}

/// The distribution for one episode.
#[derive(Clone, Copy)]
pub struct Durations<'a> {
    layout: &'a Layout,
    cache: &'a StepCache,
    duration_inputs: &'a DurationInputs,
    basis: Basis,
    /// The longest duration that ends before the sequence does, and that the other channels allow.
    most: u32,
    outputs: &'a [f32],
    /// The rows for all states and for this one's group.
    tables: [&'a [f32]; 2],
}

/// The candidates of one choice: single durations, then bands from the next whole block on.
struct Choice<'a> {
    singles: Range<u32>,
    bands: &'a Bands,
}

impl Choice<'_> {
    fn first_band(&self) -> usize {
        self.singles.len().next_multiple_of(LANES)
    }

    fn place(&self, duration: u32) -> Option<usize> {
        if self.singles.contains(&duration) {
            return Some((duration - self.singles.start) as usize);
        }
        let members = &self.bands.members;
        let band = members.partition_point(|band| band.end <= duration);
        members
            .get(band)?
            .contains(&duration)
            .then(|| self.first_band() + band)
    }

    fn members(&self, place: usize) -> Range<u32> {
        match place.checked_sub(self.first_band()) {
            Some(band) => self.bands.members[band].clone(),
            None => self.singles.start + place as u32..self.singles.start + place as u32 + 1,
        }
    }
}

impl<'a> Durations<'a> {
    #[inline(always)]
    pub fn new(
        level: Arch,
        layout: &'a Layout,
        cache: &'a StepCache,
        duration_inputs: &'a DurationInputs,
        outputs: &'a [f32],
        tables: [&'a [f32]; 2],
    ) -> Self {
        let log = |reference: u32| {
            if reference == 0 {
                IMPOSSIBLE
            } else {
                cache.logs[reference as usize]
            }
        };
        let DurationInputs { left, marks, .. } = duration_inputs;
        let basis = Basis {
            level,
            terms: cache.terms,
            log_references: duration_inputs.references.map(log),
            stretch: duration_inputs.stretch,
        };
        Self {
            layout,
            cache,
            duration_inputs,
            basis,
            most: (marks.as_ref().map_or(u32::MAX, |own| own.most)).min(left.saturating_sub(1)),
            outputs,
            tables,
        }
    }

    /// The same, given that an episode which ends before its sequence lasts at `most` so long.
    #[inline(always)]
    pub fn up_to(self, most: u32) -> Self {
        Self {
            most: self.most.min(most),
            ..self
        }
    }

    #[inline(always)]
    fn shorter(&self) -> Range<u32> {
        1..self.most + 1
    }

    /// Calls `visit` with each term of the log odds of lasting to the end, and its value.
    #[inline(always)]
    fn visit_lasting(&self, mut visit: impl FnMut(usize, f32)) {
        let DurationInputs { left, marks, .. } = self.duration_inputs;
        for (term, value) in self.basis.terms.lasting(self.cache.logs[*left as usize]) {
            visit(term, value);
        }
        if let Some(marks) = marks {
            self.visit_passed(marks, visit);
        }
    }

    /// The log odds of lasting to the end.
    #[inline(always)]
    fn lasting(&self) -> f32 {
        let DurationInputs { left, marks, .. } = self.duration_inputs;
        if marks.as_ref().is_some_and(|marks| marks.most < *left) {
            return IMPOSSIBLE;
        }
        let mut odds = 0.0;
        self.visit_lasting(|term, value| odds += self.outputs[term] * value);
        odds
    }

    /// Draws a duration. More than one step must be left.
    #[inline(always)]
    pub fn draw(&self, scratch: &mut Scratch, stream: &mut Stream) -> u32 {
        if stream.uniform() < f64::from(logistic(self.lasting())) {
            return self.duration_inputs.left;
        }
        let mut among = self.shorter();
        while among.len() > 1 {
            let choice = self.choice(among, &mut scratch.bands);
            self.score(&choice, &mut scratch.scores);
            let total = f64::from(exponentiate(&mut scratch.scores).0);
            among = choice.members(locate(&scratch.scores, stream.uniform() * total));
        }
        among.start
    }

    /// The log-probability of `duration`. More than one step must be left.
    #[inline(always)]
    pub fn log_chance(
        &self,
        duration: u32,
        scratch: &mut Scratch,
        mut gradient: Option<Gradient<'_>>,
    ) -> f32 {
        let odds = self.lasting();
        let sign = if duration == self.duration_inputs.left {
            1.0
        } else {
            -1.0
        };
        let chance = logistic(sign * odds);
        if let Some(gradient) = &mut gradient {
            self.visit_lasting(|term, value| {
                gradient.outputs[term] += gradient.factor * sign * (1.0 - chance) * value;
            });
        }
        let mut log_chance = logf(chance);
        let mut among = self.shorter();
        while among.len() > 1 && among.contains(&duration) {
            let choice = self.choice(among, &mut scratch.bands);
            let scores = &mut scratch.scores;
            self.score(&choice, scores);
            let place = choice
                .place(duration)
                .expect("a choice covers its durations");
            let score = scores[place];
            let (total, log_total) = exponentiate(scores);
            log_chance += score - log_total;
            if let Some(gradient) = &mut gradient {
                // The derivative by each score is whether it was chosen, less its probability.
                let scale = -gradient.factor / total;
                scores.iter_mut().for_each(|score| *score *= scale);
                scores[place] += gradient.factor;
                self.pass_back(&choice, scores, &mut scratch.sums, gradient);
            }
            among = choice.members(place);
        }
        log_chance
    }

    /// The first choice is among all durations, and the second within a band.
    #[inline(always)]
    fn choice<'b>(&self, among: Range<u32>, bands: &'b mut Bands) -> Choice<'b> {
        let split = match among.start {
            1 => among.end.min(self.layout.exact + 1),
            _ => among.end,
        };
        bands.lay_out(self.cache, self.duration_inputs, split..among.end);
        Choice {
            singles: among.start..split,
            bands,
        }
    }

    /// Calls `visit` with each run of candidates that lie side by side in the tables, and the place there.
    #[inline(always)]
    fn visit_tables(&self, choice: &Choice<'_>, mut visit: impl FnMut(Range<usize>, usize)) {
        if choice.singles.start > 1 {
            return;
        }
        let count = choice.singles.len();
        visit(0..count, 0);
        let (cycle, mut done) = (timetable_width(self.layout) as usize, 0);
        while done < count && cycle > 0 {
            let time = (self.duration_inputs.now as usize + done + 1) % cycle;
            let next = count.min(done + cycle - time);
            visit(done..next, self.layout.exact as usize + time);
            done = next;
        }
    }

    #[inline(always)]
    fn score(&self, choice: &Choice<'_>, scores: &mut Aligned) {
        let singles = self
            .cache
            .candidates(self.duration_inputs, choice.singles.start);
        let bands = choice.bands;
        let scores = scores.reset(choice.first_band() + bands.logs.len());
        let (of_singles, of_bands) = scores.split_at_mut(choice.first_band());
        for (score, log) in of_singles.iter_mut().zip(singles.log_durations) {
            *score = -log;
        }
        of_singles[choice.singles.len()..].fill(IMPOSSIBLE);
        for ((score, band), log) in of_bands.iter_mut().zip(&bands.members).zip(&bands.logs) {
            *score = self.cache.logs[band.len()] - log;
        }
        of_bands[bands.members.len()..].fill(IMPOSSIBLE);

        for (candidates, scores) in [(singles, of_singles), (choice.bands.candidates(), of_bands)] {
            if !scores.is_empty() {
                self.basis.add_scores(candidates, self.outputs, scores);
            }
        }
        self.visit_tables(
            choice,
            #[inline(always)]
            |run, at| {
                let [all, own] = self.tables.map(|table| &table[at..]);
                for (score, (all, own)) in scores[run].iter_mut().zip(all.iter().zip(own)) {
                    *score = *score + all + own;
                }
            },
        );
        for (reference, &duration) in self.duration_inputs.references.iter().enumerate() {
            if let Some(place) = choice.place(duration) {
                scores[place] += self.outputs[self.basis.terms.same(reference)];
            }
        }
        if let Some(marks) = &self.duration_inputs.marks {
            self.score_marks(marks, choice, scores);
        }
    }

    /// The reverse of [`Self::score`], given the derivative by each score.
    #[inline(always)]
    fn pass_back(
        &self,
        choice: &Choice<'_>,
        derivatives: &[f32],
        sums: &mut Aligned,
        gradient: &mut Gradient<'_>,
    ) {
        let singles = self
            .cache
            .candidates(self.duration_inputs, choice.singles.start);
        let (of_singles, of_bands) = derivatives.split_at(choice.first_band());
        for (candidates, derivatives) in
            [(singles, of_singles), (choice.bands.candidates(), of_bands)]
        {
            if !derivatives.is_empty() {
                self.basis
                    .add_sums(candidates, derivatives, sums, gradient.outputs);
            }
        }
        self.visit_tables(
            choice,
            #[inline(always)]
            |run, at| {
                for table in &mut gradient.tables {
                    add_scaled(&mut table[at..], 1.0, &derivatives[run.clone()]);
                }
            },
        );
        for (reference, &duration) in self.duration_inputs.references.iter().enumerate() {
            if let Some(place) = choice.place(duration) {
                gradient.outputs[self.basis.terms.same(reference)] += derivatives[place];
            }
        }
        if let Some(marks) = &self.duration_inputs.marks {
            self.pass_back_marks(marks, choice, derivatives, gradient);
        }
    }
}
