//! The scores of candidate durations: a weighted sum of basis functions of the duration and of its end.

mod axes;
mod functions;

use pulp::Arch;

use self::functions::{Pass, Scoring, Summing};
use super::history::{REFERENCE_DURATIONS, TOTALS};
use super::lanes::{larger, load, smaller, sum, Aligned, LANES};
use super::layout::Layout;

/// The place of each function's weight among the net's outputs.
#[derive(Debug, Clone, Copy)]
pub struct Terms {
    /// The knots of the log duration come first, and those of the end time begin here.
    pub time: usize,
    /// The knots of the log of the steps that are left after the end.
    pub rest: usize,
    /// For each grid, a round duration and a round end.
    pub round: usize,
    /// For each reference, a duration that is not far from it, near it, very near it, and the same.
    pub references: usize,
    /// The knots of each running total, which are twice as far apart as those of time.
    pub totals: usize,
    /// The log odds of lasting to the end, and then what is added to them at each knot of the steps that are left.
    pub lasts: usize,
    /// The terms of the companions, up to the end.
    pub beside: usize,
    pub end: usize,
    knot_spacing: f32,
}

impl Terms {
    pub fn new(layout: &Layout) -> Self {
        let time = layout.duration_knots;
        let rest = time + layout.time_knots;
        let round = rest + time / 2 + 1;
        let references = round + 2 * layout.grids.len();
        let totals = references + 4 * REFERENCE_DURATIONS;
        let lasts = totals + layout.totals * (layout.time_knots / 2 + 1);
        let beside = lasts + 1 + round - rest;
        Self {
            time,
            rest,
            round,
            references,
            totals,
            lasts,
            beside,
            end: beside + layout.beside_sizes().terms,
            knot_spacing: libm::logf(layout.longest.max(2) as f32) / (time - 1) as f32,
        }
    }

    /// The outputs, padded to whole blocks.
    pub fn width(&self) -> usize {
        self.end.next_multiple_of(LANES)
    }

    /// The weight of being the same as this reference.
    pub fn same(&self, reference: usize) -> usize {
        self.references + 4 * reference + 3
    }

    /// Where a log duration lies among the knots.
    #[inline(always)]
    pub fn knot(&self, log_duration: f32) -> f32 {
        let knot = log_duration * (1.0 / self.knot_spacing);
        smaller(larger(knot, 0.0), (self.time - 1) as f32)
    }

    /// Where the log of the steps that are left lies among its knots, which are twice as far apart.
    #[inline(always)]
    pub fn rest_knot(&self, log_steps: f32) -> f32 {
        0.5 * self.knot(log_steps)
    }

    /// The terms whose weighted sum is the log odds of lasting for all the steps that are left, given their log.
    #[inline(always)]
    pub fn lasting(&self, log_left: f32) -> [(usize, f32); 3] {
        let knot = self.rest_knot(log_left);
        let (below, above) = (knot as usize, knot.ceil() as usize);
        let share = knot - below as f32;
        [(0, 1.0), (1 + below, 1.0 - share), (1 + above, share)]
            .map(|(term, value)| (self.lasts + term, value))
    }
}

/// What the functions take, for each candidate. The slices go on to the end of a block.
#[derive(Debug, Clone, Copy)]
pub struct Candidates<'a> {
    /// Never falling.
    pub log_durations: &'a [f32],
    /// A bit for each grid.
    pub round_durations: &'a [u32],
    /// Where the end lies among the knots of time.
    pub times: &'a [f32],
    /// Where each running total then lies among the knots of time.
    pub totals: [&'a [f32]; TOTALS],
    pub round_times: &'a [u32],
    /// Where the steps that are left after the end lie among their knots. Never rising.
    pub rests: &'a [f32],
    /// More candidates in a row than this can reach over a whole day, so that their first and last times do not
    /// bound the others.
    pub within_day: usize,
}

/// What the functions take that is the same for all candidates.
#[derive(Debug, Clone, Copy)]
pub struct Basis {
    pub level: Arch,
    pub terms: Terms,
    /// The log of each reference, or a number that no duration is near.
    pub log_references: [f32; REFERENCE_DURATIONS],
    /// The log of the factor by which the function of the duration is stretched.
    pub stretch: f32,
}

impl Basis {
    /// Adds the weighted sum of the functions to `scores`, which has whole blocks.
    pub fn add_scores(&self, candidates: Candidates<'_>, weights: &[f32], scores: &mut [f32]) {
        self.level.dispatch(Pass {
            basis: self,
            candidates,
            count: scores.len(),
            visitor: Scoring { weights, scores },
        });
    }

    /// Adds to each term's entry in `totals` the sum of its function times `factors`. `sums` is room to work in.
    #[inline(always)]
    pub fn add_sums(
        &self,
        candidates: Candidates<'_>,
        factors: &[f32],
        sums: &mut Aligned,
        totals: &mut [f32],
    ) {
        sums.reset(self.terms.end * LANES).fill(0.0);
        self.level.dispatch(Pass {
            basis: self,
            candidates,
            count: factors.len(),
            visitor: Summing { sums, factors },
        });
        for (term, total) in totals[..self.terms.lasts].iter_mut().enumerate() {
            *total += sum(load(sums, term * LANES));
        }
    }
}
