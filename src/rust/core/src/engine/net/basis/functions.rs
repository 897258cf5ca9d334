//! The values of the basis functions, a family at a time over all candidates.
//!
//! A candidate's score is one chain of fused multiply-adds in the order of the families. A function that is 0
//! changes nothing, so it makes no difference which of those are passed over, or how wide a vector is. The vectors
//! are pulp's own: left to itself, the compiler gathers one lane from each of several blocks.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::{Basis, Candidates};
use crate::engine::net::history::LIKENESS;
use crate::engine::net::lanes::{LANES, ROUNDER};

/// Durations are far apart if their logs differ by this, a factor of 10.
const FAR: f32 = 2.3;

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

    /// Takes a function that is 0 in the `absent` lanes, and 1 in the others.
    fn visit_flag<S: Simd>(&mut self, simd: S, held: &mut Held<S>, term: usize, absent: S::m32s);

    fn close<S: Simd>(&mut self, _held: Held<S>) {}
}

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
    fn visit_flag<S: Simd>(&mut self, simd: S, held: &mut Held<S>, term: usize, absent: S::m32s) {
        let sum = simd.add_f32s(held.vector, simd.splat_f32s(self.weights[term]));
        held.vector = simd.select_f32s(absent, held.vector, sum);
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
    fn visit_flag<S: Simd>(&mut self, simd: S, held: &mut Held<S>, term: usize, absent: S::m32s) {
        let sum = place::<S>(self.sums, term * LANES + held.at % LANES);
        *sum = simd.add_f32s(
            *sum,
            simd.select_f32s(absent, simd.splat_f32s(0.0), held.vector),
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
        let (terms, candidates) = (self.basis.terms, self.candidates);
        let knots = (terms.rest - terms.time) / 2 + 1;
        let totals = &candidates.totals[..(terms.lasts - terms.totals) / knots];
        for from in (0..self.count).step_by(V::AT_ONCE) {
            let count = (self.count - from).clamp(LANES, V::AT_ONCE);
            let among = (0..count / S::F32_LANES).map(|number| from + number * S::F32_LANES);
            self.durations(simd, among.clone());
            self.times(
                simd,
                among.clone(),
                candidates.times,
                1.0,
                terms.time..terms.rest,
            );
            for (number, totals) in totals.iter().enumerate() {
                let first = terms.totals + number * knots;
                self.times(simd, among.clone(), totals, 0.5, first..first + knots);
            }
            self.rests(simd, among.clone());
            self.round(simd, among.clone());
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

    /// Visits those of the hat functions `terms` that are not 0 at the `places`, which lie within the `bounds`.
    #[inline(always)]
    fn hats<S: Simd>(
        &mut self,
        simd: S,
        at: usize,
        places: S::f32s,
        bounds: [f32; 2],
        terms: Range<usize>,
    ) {
        // A cast would also check for values that cannot occur here.
        let [low, high] = [bounds[0] - 0.5 + ROUNDER, bounds[1] + 0.5 + ROUNDER];
        let [first, last] = [low, high].map(|knot| (knot.to_bits() & 0xff) as usize);
        let mut held = self.open::<S>(at);
        if last <= first + 2 {
            // Nearly always. With a fixed number of knots, no branch is mispredicted.
            let offsets = simd.sub_f32s(places, simd.splat_f32s(low - (ROUNDER - 1.0)));
            let after = simd.max_f32s(offsets, simd.splat_f32s(0.0));
            let before = simd.sub_f32s(after, offsets);
            let between = simd.sub_f32s(simd.splat_f32s(1.0), simd.abs_f32s(offsets));
            (self.visitor).visit(
                simd,
                &mut held,
                terms.start + first,
                [before, between, after],
            );
        } else {
            let mut knot = simd.splat_f32s(low - ROUNDER);
            for term in terms.start + first..terms.end.min(terms.start + last + 1) {
                (self.visitor).visit(
                    simd,
                    &mut held,
                    term,
                    [hat(simd, simd.sub_f32s(places, knot))],
                );
                knot = simd.add_f32s(knot, simd.splat_f32s(1.0));
            }
        }
        self.visitor.close(held);
    }

    #[inline(always)]
    fn durations<S: Simd>(&mut self, simd: S, among: impl Iterator<Item = usize>) {
        let Basis { terms, stretch, .. } = *self.basis;
        let logs = &self.candidates.log_durations[..self.count];
        let scale = simd.splat_f32s(1.0 / terms.knot_spacing);
        let last = simd.splat_f32s((terms.time - 1) as f32);
        for at in among {
            let places = simd.sub_f32s(vector::<S>(logs, at), simd.splat_f32s(stretch));
            let places = simd.max_f32s(simd.mul_f32s(places, scale), simd.splat_f32s(0.0));
            let bounds = [at, at + S::F32_LANES - 1].map(|i| terms.knot(logs[i] - stretch));
            self.hats(simd, at, simd.min_f32s(places, last), bounds, 0..terms.time);
        }
    }

    /// The `times` rise, but may begin a new day. They lie among the knots once multiplied by `scale`.
    #[inline(always)]
    fn times<S: Simd>(
        &mut self,
        simd: S,
        among: impl Iterator<Item = usize>,
        times: &[f32],
        scale: f32,
        terms: Range<usize>,
    ) {
        let times = &times[..self.count];
        for at in among {
            let places = simd.mul_f32s(vector::<S>(times, at), simd.splat_f32s(scale));
            let [low, high] = [at, at + S::F32_LANES - 1].map(|i| scale * times[i]);
            if self.candidates.spread || high < low {
                let bounds = [0.0, terms.len() as i32 as f32];
                self.hats(simd, at, places, bounds, terms.clone());
            } else {
                self.hats(simd, at, places, [low, high], terms.clone());
            }
        }
    }

    #[inline(always)]
    fn rests<S: Simd>(&mut self, simd: S, among: impl Iterator<Item = usize>) {
        let (terms, rests) = (self.basis.terms, &self.candidates.rests[..self.count]);
        for at in among {
            let (places, bounds) = (
                vector::<S>(rests, at),
                [rests[at + S::F32_LANES - 1], rests[at]],
            );
            self.hats(simd, at, places, bounds, terms.rest..terms.round);
        }
    }

    #[inline(always)]
    fn round<S: Simd>(&mut self, simd: S, among: impl Iterator<Item = usize>) {
        let (terms, count) = (self.basis.terms, self.count);
        let durations = S::as_simd_u32s(&self.candidates.round_durations[..count]).0;
        let ends = S::as_simd_u32s(&self.candidates.round_times[..count]).0;
        let none = simd.splat_u32s(0);
        for at in among {
            let (duration, end) = (durations[at / S::F32_LANES], ends[at / S::F32_LANES]);
            let (mut held, mut bit) = (self.open::<S>(at), simd.splat_u32s(1));
            for grid in 0..(terms.references - terms.round) / 2 {
                for (side, bits) in [duration, end].into_iter().enumerate() {
                    let absent = simd.equal_u32s(simd.and_u32s(bits, bit), none);
                    (self.visitor).visit_flag(
                        simd,
                        &mut held,
                        terms.round + 2 * grid + side,
                        absent,
                    );
                }
                bit = simd.add_u32s(bit, bit);
            }
            self.visitor.close(held);
        }
    }

    /// Whether a block is within reach is decided for all of it, as rounding could otherwise tell vectors apart.
    #[inline(always)]
    fn reference<S: Simd>(
        &mut self,
        simd: S,
        among: impl Iterator<Item = usize>,
        term: usize,
        reference: f32,
    ) {
        let logs = &self.candidates.log_durations[..self.count];
        for at in among {
            let block = &logs[at / LANES * LANES..][..LANES];
            let reaches =
                |width: f32| reference > block[0] - width && reference < block[LANES - 1] + width;
            if reference <= block[0] - FAR {
                break;
            }
            let gaps = simd.sub_f32s(vector::<S>(logs, at), simd.splat_f32s(reference));
            let far = hat(simd, simd.mul_f32s(gaps, simd.splat_f32s(1.0 / FAR)));
            let mut held = self.open::<S>(at);
            if reaches(LIKENESS) {
                let near = hat(simd, simd.mul_f32s(gaps, simd.splat_f32s(1.0 / LIKENESS)));
                let very_near = simd.mul_f32s(simd.mul_f32s(near, near), near);
                self.visitor
                    .visit(simd, &mut held, term, [far, near, very_near]);
            } else if reaches(FAR) {
                self.visitor.visit(simd, &mut held, term, [far]);
            }
            self.visitor.close(held);
        }
    }
}
