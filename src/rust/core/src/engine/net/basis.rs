//! The scores of candidate durations: a weighted sum of basis functions of the duration and of its end.

use std::ops::Range;

use super::history::{LIKENESS, REFERENCE_DURATIONS, TOTALS};
use super::lanes::{each, larger, load, smaller, store, sum, Block, LANES, ROUNDER};
use super::layout::{Layout, MAX_GRIDS, MAX_KNOTS};

/// Durations are far apart if their logs differ by this, a factor of 10.
const FAR: f32 = 2.3;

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

const MAX_TERMS: usize = (3 + TOTALS) * MAX_KNOTS + 2 * MAX_GRIDS + 4 * REFERENCE_DURATIONS;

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
    pub round_durations: &'a [u8],
    /// Where the end lies among the knots of time.
    pub times: &'a [f32],
    /// Where each running total then lies among the knots of time.
    pub totals: [&'a [f32]; TOTALS],
    pub round_times: &'a [u8],
    /// The log of the steps that are left after the end. Never rising.
    pub log_rests: &'a [f32],
    /// Whether a block can reach over a whole day, so that its first and last times do not bound the others.
    pub spread: bool,
}

/// What the functions take that is the same for all candidates.
#[derive(Debug, Clone, Copy)]
pub struct Basis {
    pub terms: Terms,
    /// The log of each reference, or a number that no duration is near.
    pub log_references: [f32; REFERENCE_DURATIONS],
    /// The log of the factor by which the function of the duration is stretched.
    pub stretch: f32,
}

/// What is done with the values of one function on one block.
trait Visitor {
    fn visit(&mut self, term: usize, values: Block);
}

struct Scoring<'a> {
    weights: &'a [f32],
    scores: Block,
}

impl Visitor for Scoring<'_> {
    #[inline(always)]
    fn visit(&mut self, term: usize, values: Block) {
        let weight = self.weights[term];
        self.scores = each(|i| weight.mul_add(values[i], self.scores[i]));
    }
}

struct Summing<'a> {
    sums: &'a mut [Block; MAX_TERMS],
    factors: Block,
}

impl Visitor for Summing<'_> {
    #[inline(always)]
    fn visit(&mut self, term: usize, values: Block) {
        let sums = self.sums[term];
        self.sums[term] = each(|i| self.factors[i].mul_add(values[i], sums[i]));
    }
}

/// Knots, of `count` in all, that include those whose hat functions are not 0 somewhere from `low` to `high`.
#[inline(always)]
fn knots_between(low: f32, high: f32, count: usize) -> Range<usize> {
    // A cast would also check for values that cannot occur here.
    let nearest = |place: f32| ((place + ROUNDER).to_bits() & 0xff) as usize;
    nearest(larger(low - 0.5, 0.0))..(nearest(high + 0.5) + 1).min(count)
}

#[inline(always)]
fn hat(places: Block, knot: f32) -> Block {
    each(|i| larger(1.0 - (places[i] - knot).abs(), 0.0))
}

/// Visits those of the hat functions `terms` that are not 0 at the `places`, which rise but may begin a new day.
#[inline(always)]
fn visit_times(places: Block, terms: Range<usize>, spread: bool, visitor: &mut impl Visitor) {
    let (mut low, mut high) = (places[0], places[LANES - 1]);
    if spread || high < low {
        (low, high) = (0.0, MAX_KNOTS as f32);
    }
    for knot in knots_between(low, high, terms.len()) {
        visitor.visit(terms.start + knot, hat(places, knot as i32 as f32));
    }
}

impl Basis {
    /// Adds the weighted sum of the functions to `scores`, which has whole blocks.
    #[inline(always)]
    pub fn add_scores(&self, candidates: Candidates<'_>, weights: &[f32], scores: &mut [f32]) {
        for at in (0..scores.len()).step_by(LANES) {
            let mut scoring = Scoring {
                weights,
                scores: load(scores, at),
            };
            self.visit_block(candidates, at, &mut scoring);
            store(scores, at, scoring.scores);
        }
    }

    /// Adds to each term's entry in `totals` the sum of its function times `factors`.
    #[inline(always)]
    pub fn add_sums(&self, candidates: Candidates<'_>, factors: &[f32], totals: &mut [f32]) {
        let mut sums = [[0.0; LANES]; MAX_TERMS];
        for at in (0..factors.len()).step_by(LANES) {
            let mut summing = Summing {
                sums: &mut sums,
                factors: load(factors, at),
            };
            self.visit_block(candidates, at, &mut summing);
        }
        for (total, sums) in totals[..self.terms.lasts].iter_mut().zip(&sums) {
            *total += sum(*sums);
        }
    }

    /// Visits each function that is not 0 on the block of candidates from `at`.
    #[inline(always)]
    fn visit_block(&self, candidates: Candidates<'_>, at: usize, visitor: &mut impl Visitor) {
        let terms = &self.terms;
        let logs = load(candidates.log_durations, at);
        let places = each(|i| terms.knot(logs[i] - self.stretch));
        let ends =
            [0, LANES - 1].map(|i| terms.knot(candidates.log_durations[at + i] - self.stretch));
        for knot in knots_between(ends[0], ends[1], terms.time) {
            visitor.visit(knot, hat(places, knot as i32 as f32));
        }

        let times = load(candidates.times, at);
        visit_times(times, terms.time..terms.rest, candidates.spread, visitor);

        let count = (terms.rest - terms.time) / 2 + 1;
        for (first, totals) in (terms.totals..terms.lasts)
            .step_by(count)
            .zip(candidates.totals)
        {
            let places = load(totals, at).map(|place| 0.5 * place);
            visit_times(places, first..first + count, candidates.spread, visitor);
        }

        let rests = load(candidates.log_rests, at);
        let places = each(|i| terms.rest_knot(rests[i]));
        let ends = [LANES - 1, 0].map(|i| terms.rest_knot(candidates.log_rests[at + i]));
        for knot in knots_between(ends[0], ends[1], terms.round - terms.rest) {
            visitor.visit(terms.rest + knot, hat(places, knot as i32 as f32));
        }

        let durations = load(candidates.round_durations, at).map(u32::from);
        let ends = load(candidates.round_times, at).map(u32::from);
        for grid in 0..(terms.references - terms.round) / 2 {
            let has = |bits: u32| if bits & 1 << grid == 0 { 0.0 } else { 1.0 };
            visitor.visit(terms.round + 2 * grid, each(|i| has(durations[i])));
            visitor.visit(terms.round + 2 * grid + 1, each(|i| has(ends[i])));
        }

        let (first, last) = (
            candidates.log_durations[at],
            candidates.log_durations[at + LANES - 1],
        );
        for (reference, log_reference) in self.log_references.into_iter().enumerate() {
            let term = terms.references + 4 * reference;
            let reaches =
                |width: f32| log_reference > first - width && log_reference < last + width;
            if reaches(FAR) {
                visitor.visit(
                    term,
                    hat(each(|i| (logs[i] - log_reference) * (1.0 / FAR)), 0.0),
                );
            }
            if reaches(LIKENESS) {
                let near = hat(each(|i| (logs[i] - log_reference) * (1.0 / LIKENESS)), 0.0);
                visitor.visit(term + 1, near);
                visitor.visit(term + 2, each(|i| near[i] * near[i] * near[i]));
            }
        }
    }
}
