//! The values of the basis functions, a family at a time over all candidates.
//!
//! A candidate's score is one chain of fused multiply-adds in the order of the families. A function that is 0
//! changes nothing, so it makes no difference which of those are passed over, or how wide a vector is. The vectors
//! are pulp's own: left to itself, the compiler gathers one lane from each of several blocks.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::axes::{Axis, Knots, Logs, Rests, Times};
use super::{Basis, Candidates};
use crate::engine::net::history::LIKENESS;
use crate::engine::net::lanes::LANES;

/// Durations are far apart if their logs differ by this, a factor of 10.
const FAR: f32 = 2.3;
/// So many candidates look up their knots together. In a day of minutes, three knots of time reach over them.
const RUN: usize = 3 * LANES;

/// What is done with the values of the functions.
pub trait Visitor {
    /// The candidates that go through all the families together. Each of a score's steps waits for the one
    /// before, and so does each of a term's, so the two want opposite orders.
    const AT_ONCE: usize;

    /// What is held while some functions are visited on the vector of candidates that begins `at`.
    fn open<S: Simd>(&self, at: usize) -> S::f32s;

    /// Takes the `values` of the functions from `term` on.
    fn visit<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        held: &mut Held<S>,
        term: usize,
        values: [S::f32s; N],
    );

    /// Takes a function that is 1 in the `present` lanes, and 0 in the others.
    fn visit_flag<S: Simd>(&mut self, simd: S, held: &mut Held<S>, term: usize, present: S::m32s);

    fn close<S: Simd>(&mut self, _held: Held<S>) {}
}

#[derive(Clone, Copy)]
pub struct Held<S: Simd> {
    at: usize,
    vector: S::f32s,
}

pub struct Scoring<'a> {
    pub weights: &'a [f32],
    pub scores: &'a mut [f32],
}

impl Visitor for Scoring<'_> {
    const AT_ONCE: usize = 1 << 16;

    #[inline(always)]
    fn open<S: Simd>(&self, at: usize) -> S::f32s {
        vector::<S>(self.scores, at)
    }

    #[inline(always)]
    fn visit<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        held: &mut Held<S>,
        term: usize,
        values: [S::f32s; N],
    ) {
        let weights = &self.weights[term..term + N];
        for i in 0..N {
            held.vector = simd.mul_add_f32s(simd.splat_f32s(weights[i]), values[i], held.vector);
        }
    }

    #[inline(always)]
    fn visit_flag<S: Simd>(&mut self, simd: S, held: &mut Held<S>, term: usize, present: S::m32s) {
        let sum = simd.add_f32s(held.vector, simd.splat_f32s(self.weights[term]));
        held.vector = simd.select_f32s(present, sum, held.vector);
    }

    #[inline(always)]
    fn close<S: Simd>(&mut self, held: Held<S>) {
        *place::<S>(self.scores, held.at) = held.vector;
    }
}

pub struct Summing<'a> {
    /// For each term, a sum for each place in a block.
    pub sums: &'a mut [f32],
    pub factors: &'a [f32],
}

impl Visitor for Summing<'_> {
    const AT_ONCE: usize = LANES;

    #[inline(always)]
    fn open<S: Simd>(&self, at: usize) -> S::f32s {
        vector::<S>(self.factors, at)
    }

    #[inline(always)]
    fn visit<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        held: &mut Held<S>,
        term: usize,
        values: [S::f32s; N],
    ) {
        let sums = &mut self.sums[term * LANES..][..N * LANES];
        for (i, values) in values.into_iter().enumerate() {
            let sum = place::<S>(sums, i * LANES + held.at % LANES);
            *sum = simd.mul_add_f32s(held.vector, values, *sum);
        }
    }

    #[inline(always)]
    fn visit_flag<S: Simd>(&mut self, simd: S, held: &mut Held<S>, term: usize, present: S::m32s) {
        let sum = place::<S>(self.sums, term * LANES + held.at % LANES);
        *sum = simd.add_f32s(
            *sum,
            simd.select_f32s(present, held.vector, simd.splat_f32s(0.0)),
        );
    }
}

#[inline(always)]
fn vector<S: Simd>(values: &[f32], at: usize) -> S::f32s {
    S::as_simd_f32s(&values[at..at + S::F32_LANES]).0[0]
}

#[inline(always)]
fn place<S: Simd>(values: &mut [f32], at: usize) -> &mut S::f32s {
    &mut S::as_mut_simd_f32s(&mut values[at..at + S::F32_LANES]).0[0]
}

/// Visits each function that is not 0 somewhere on the first `count` candidates.
pub struct Pass<'a, V> {
    pub basis: &'a Basis,
    pub candidates: Candidates<'a>,
    pub count: usize,
    pub visitor: V,
}

impl<V: Visitor> WithSimd for Pass<'_, V> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let (Basis { terms, stretch, .. }, candidates) = (*self.basis, self.candidates);
        let knots = (terms.rest - terms.time) / 2 + 1;
        let totals = &candidates.totals[..(terms.lasts - terms.totals) / knots];
        let times = |scale: f32| Times {
            scale,
            within_day: candidates.within_day,
        };
        for from in (0..self.count).step_by(V::AT_ONCE) {
            let among = from..from + (self.count - from).clamp(LANES, V::AT_ONCE);
            let (logs, ends) = (candidates.log_durations, candidates.times);
            self.hats(simd, &among, logs, Logs { terms, stretch }, 0..terms.time);
            self.hats(simd, &among, ends, times(1.0), terms.time..terms.rest);
            for (number, totals) in totals.iter().enumerate() {
                let first = terms.totals + number * knots;
                self.hats(simd, &among, totals, times(0.5), first..first + knots);
            }
            self.hats(
                simd,
                &among,
                candidates.rests,
                Rests,
                terms.rest..terms.round,
            );
            let rest = self.round::<S, 4>(simd, among.clone());
            self.round::<S, 1>(simd, rest);
            for (number, log) in self.basis.log_references.into_iter().enumerate() {
                self.reference(simd, among.clone(), terms.references + 4 * number, log);
            }
        }
    }
}

/// 1 at 0, and falling to 0 at -1 and at 1.
#[inline(always)]
fn hat<S: Simd>(simd: S, offsets: S::f32s) -> S::f32s {
    let values = simd.sub_f32s(simd.splat_f32s(1.0), simd.abs_f32s(offsets));
    simd.max_f32s(values, simd.splat_f32s(0.0))
}

impl<V: Visitor> Pass<'_, V> {
    #[inline(always)]
    fn open<S: Simd>(&self, at: usize) -> Held<S> {
        Held {
            at,
            vector: self.visitor.open::<S>(at),
        }
    }

    /// Visits those of the hat functions `terms` that are not 0 at the `values` on their `axis`.
    #[inline(always)]
    fn hats<S: Simd>(
        &mut self,
        simd: S,
        among: &Range<usize>,
        values: &[f32],
        axis: impl Axis,
        terms: Range<usize>,
    ) {
        let mut at = among.start;
        while at < among.end {
            if at + RUN <= among.end {
                let run = &values[at..at + RUN];
                let knots = axis.knots(run);
                if knots.are_few() {
                    self.three_hats(simd, at, run, axis, knots, terms.start);
                    at += RUN;
                    continue;
                }
            }
            let block = &values[at..at + LANES];
            let knots = axis.knots(block);
            if knots.are_few() {
                self.three_hats(simd, at, block, axis, knots, terms.start);
            } else {
                self.many_hats(simd, at, block, axis, knots, &terms);
            }
            at += LANES;
        }
    }

    /// Nearly always three do. With a fixed number of knots, no branch is mispredicted.
    #[inline(always)]
    fn three_hats<S: Simd>(
        &mut self,
        simd: S,
        at: usize,
        values: &[f32],
        axis: impl Axis,
        knots: Knots,
        first_term: usize,
    ) {
        let middle = simd.splat_f32s(knots.place + 1.0);
        for (number, &values) in S::as_simd_f32s(values).0.iter().enumerate() {
            let offsets = simd.sub_f32s(axis.places(simd, values), middle);
            let after = simd.max_f32s(offsets, simd.splat_f32s(0.0));
            let before = simd.sub_f32s(after, offsets);
            let between = simd.sub_f32s(simd.splat_f32s(1.0), simd.abs_f32s(offsets));
            let mut held = self.open::<S>(at + number * S::F32_LANES);
            let term = first_term + knots.first;
            (self.visitor).visit(simd, &mut held, term, [before, between, after]);
            self.visitor.close(held);
        }
    }

    #[inline(always)]
    fn many_hats<S: Simd>(
        &mut self,
        simd: S,
        at: usize,
        values: &[f32],
        axis: impl Axis,
        knots: Knots,
        terms: &Range<usize>,
    ) {
        for (number, &values) in S::as_simd_f32s(values).0.iter().enumerate() {
            let (places, mut knot) = (axis.places(simd, values), simd.splat_f32s(knots.place));
            let mut held = self.open::<S>(at + number * S::F32_LANES);
            for term in terms.start + knots.first..terms.end.min(terms.start + knots.last + 1) {
                let values = hat(simd, simd.sub_f32s(places, knot));
                self.visitor.visit(simd, &mut held, term, [values]);
                knot = simd.add_f32s(knot, simd.splat_f32s(1.0));
            }
            self.visitor.close(held);
        }
    }

    /// Takes `N` vectors at a time, as each addition waits for the one before. Returns what is left over.
    #[inline(always)]
    fn round<S: Simd, const N: usize>(&mut self, simd: S, mut among: Range<usize>) -> Range<usize> {
        let (terms, candidates) = (self.basis.terms, self.candidates);
        while among.len() >= N * S::F32_LANES {
            let own = among.start..among.start + N * S::F32_LANES;
            let sides = [
                S::as_simd_u32s(&candidates.round_durations[own.clone()]).0,
                S::as_simd_u32s(&candidates.round_times[own.clone()]).0,
            ];
            let mut held = [self.open::<S>(own.start); N];
            for (number, held) in held.iter_mut().enumerate() {
                *held = self.open::<S>(own.start + number * S::F32_LANES);
            }
            let mut bit = simd.splat_u32s(1);
            for grid in 0..(terms.references - terms.round) / 2 {
                for (side, bits) in sides.into_iter().enumerate() {
                    let term = terms.round + 2 * grid + side;
                    for number in 0..N {
                        let set = simd.and_u32s(bits[number], bit);
                        let present = simd.greater_than_u32s(set, simd.splat_u32s(0));
                        (self.visitor).visit_flag(simd, &mut held[number], term, present);
                    }
                }
                bit = simd.add_u32s(bit, bit);
            }
            for held in held {
                self.visitor.close(held);
            }
            among.start = own.end;
        }
        among
    }

    /// Whether a block is within reach is decided for all of it, as rounding could otherwise tell vectors apart.
    #[inline(always)]
    fn reference<S: Simd>(&mut self, simd: S, among: Range<usize>, term: usize, reference: f32) {
        let blocks = self.candidates.log_durations[among.clone()].chunks_exact(LANES);
        for (number, block) in blocks.enumerate() {
            if reference <= block[0] - FAR {
                break;
            }
            let reaches =
                |width: f32| reference > block[0] - width && reference < block[LANES - 1] + width;
            for (part, &logs) in S::as_simd_f32s(block).0.iter().enumerate() {
                let gaps = simd.sub_f32s(logs, simd.splat_f32s(reference));
                let far = hat(simd, simd.mul_f32s(gaps, simd.splat_f32s(1.0 / FAR)));
                let mut held = self.open::<S>(among.start + number * LANES + part * S::F32_LANES);
                if reaches(LIKENESS) {
                    let near = hat(simd, simd.mul_f32s(gaps, simd.splat_f32s(1.0 / LIKENESS)));
                    let very_near = simd.mul_f32s(simd.mul_f32s(near, near), near);
                    (self.visitor).visit(simd, &mut held, term, [far, near, very_near]);
                } else if reaches(FAR) {
                    self.visitor.visit(simd, &mut held, term, [far]);
                }
                self.visitor.close(held);
            }
        }
    }
}
