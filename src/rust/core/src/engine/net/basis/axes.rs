//! Where candidates lie among the knots of each family of hat functions.

use pulp::Simd;

use super::Terms;
use crate::engine::net::lanes::ROUNDER;
use crate::engine::net::layout::MAX_KNOTS;

/// The knots whose hats may reach some candidates.
#[derive(Debug, Clone, Copy)]
pub struct Knots {
    pub first: usize,
    pub last: usize,
    /// `first` as a number on the axis.
    pub place: f32,
}

impl Knots {
    /// Those for places from `low` to `high`.
    #[inline(always)]
    fn around(low: f32, high: f32) -> Self {
        // A cast would also check for values that cannot occur here.
        let [low, high] = [low - 0.5 + ROUNDER, high + 0.5 + ROUNDER];
        Self {
            first: (low.to_bits() & 0xff) as usize,
            last: (high.to_bits() & 0xff) as usize,
            place: low - ROUNDER,
        }
    }

    #[inline(always)]
    pub fn are_few(&self) -> bool {
        self.last <= self.first + 2
    }
}

pub trait Axis: Copy {
    fn places<S: Simd>(self, simd: S, values: S::f32s) -> S::f32s;

    /// The knots for the `values` of candidates in a row.
    fn knots(self, values: &[f32]) -> Knots;
}

/// The logs of durations, which never fall.
#[derive(Debug, Clone, Copy)]
pub struct Logs {
    pub terms: Terms,
    pub stretch: f32,
}

impl Axis for Logs {
    #[inline(always)]
    fn places<S: Simd>(self, simd: S, logs: S::f32s) -> S::f32s {
        let logs = simd.sub_f32s(logs, simd.splat_f32s(self.stretch));
        let places = simd.mul_f32s(logs, simd.splat_f32s(1.0 / self.terms.knot_spacing));
        let last = simd.splat_f32s((self.terms.time - 1) as f32);
        simd.min_f32s(simd.max_f32s(places, simd.splat_f32s(0.0)), last)
    }

    #[inline(always)]
    fn knots(self, logs: &[f32]) -> Knots {
        let knot = |log: f32| self.terms.knot(log - self.stretch);
        Knots::around(knot(logs[0]), knot(logs[logs.len() - 1]))
    }
}

/// Times, which rise but may begin a new day. They lie among the knots once multiplied by `scale`.
#[derive(Debug, Clone, Copy)]
pub struct Times {
    pub scale: f32,
    /// See [`super::Candidates::within_day`].
    pub within_day: usize,
}

impl Axis for Times {
    #[inline(always)]
    fn places<S: Simd>(self, simd: S, times: S::f32s) -> S::f32s {
        simd.mul_f32s(times, simd.splat_f32s(self.scale))
    }

    #[inline(always)]
    fn knots(self, times: &[f32]) -> Knots {
        let (low, high) = (self.scale * times[0], self.scale * times[times.len() - 1]);
        match times.len() > self.within_day || high < low {
            true => Knots::around(0.0, MAX_KNOTS as f32),
            false => Knots::around(low, high),
        }
    }
}

/// The places of the steps that are left, which never rise.
#[derive(Debug, Clone, Copy)]
pub struct Rests;

impl Axis for Rests {
    #[inline(always)]
    fn places<S: Simd>(self, _: S, rests: S::f32s) -> S::f32s {
        rests
    }

    #[inline(always)]
    fn knots(self, rests: &[f32]) -> Knots {
        Knots::around(rests[rests.len() - 1], rests[0])
    }
}
