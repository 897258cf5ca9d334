//! The ε of a list of Gaussian mechanisms, each on a Poisson sample of the people.
//!
//! Each event's privacy-loss distribution is put on a grid in a way that can only overstate the loss, by
//! "connecting the dots" (Doroshenko and others, 2022). The distributions are then convolved, once for a person
//! who is removed and once for one who is added (Zhu, Dong and Wang, 2022). The convolution is direct, as a
//! Fourier transform would drown a small δ in its rounding errors.

use libm::{erfc, exp, expm1, log, log1p};
use serde::Deserialize;

use crate::error::ensure;
use crate::Result;

/// The grid points in one standard deviation of an event's loss. This overstates ε by about half a percent.
const POINTS_PER_SD: f64 = 5.0;
/// The most grid points of one event, which bounds the time where its loss has a long tail.
const MOST_POINTS: f64 = 8000.0;
/// The grid's spacing is a multiple of this, the default of Google's dp_accounting. So ε is never below theirs.
const FINEST_SPACING: f64 = 1e-4;
/// The share of δ that is given up for cutting off the tails.
const TAIL_SHARE: f64 = 1e-4;
/// A factor on ε that is far larger than all rounding errors.
const MARGIN: f64 = 1.0005;

/// `count` sums, in each of which a person takes part with probability `rate`, and adds a vector of a norm up
/// to 1. Each entry of a sum gets normal noise with a standard deviation of `noise`.
#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Event {
    pub rate: f64,
    pub noise: f64,
    pub count: u32,
}

impl Event {
    /// The log of the odds that a sum of `value` has the person in it.
    fn loss(&self, value: f64) -> f64 {
        let odds = (value - 0.5) / (self.noise * self.noise);
        log(1.0 - self.rate + self.rate * exp(odds))
    }

    /// The inverse of [`Self::loss`].
    fn value(&self, loss: f64) -> f64 {
        let odds = match self.rate < 1.0 {
            true => log1p((expm1(loss) / self.rate).max(-1.0)),
            false => loss,
        };
        0.5 + odds * self.noise * self.noise
    }

    /// The losses beyond which the probability is under `tail`.
    fn range(&self, tail: f64) -> [f64; 2] {
        let reach = self.noise * (-2.0 * log(tail)).sqrt();
        [self.loss(-reach), self.loss(1.0 + reach)]
    }

    /// The probability of a loss from `low` to `high`, with the person and without.
    fn chances(&self, low: f64, high: f64) -> [f64; 2] {
        let about = |mean: f64| {
            let [low, high] = [low, high].map(|loss| (self.value(loss) - mean) / self.noise);
            normal_between(low, high)
        };
        let without = about(0.0);
        [
            (1.0 - self.rate) * without + self.rate * about(1.0),
            without,
        ]
    }

    /// Roughly the variance of the loss. It only chooses the grid.
    fn variance(&self) -> f64 {
        let whole = self.noise.powi(-2);
        whole.min(self.rate * self.rate * expm1(whole))
    }
}

/// The probability of a standard normal interval, from the nearer tail so that small ones keep their digits.
fn normal_between(low: f64, high: f64) -> f64 {
    let above = |z: f64| 0.5 * erfc(z * std::f64::consts::FRAC_1_SQRT_2);
    match low > 0.0 {
        true => above(low) - above(high),
        false => above(-high) - above(-low),
    }
}

#[derive(Debug, Clone, Copy)]
struct Grid {
    spacing: f64,
    /// The probability that one cut may give up.
    tail: f64,
}

/// The probabilities of the losses at the grid points from `first` on, and that of an infinite one.
#[derive(Debug, Clone)]
struct Losses {
    first: i64,
    chances: Vec<f64>,
    infinite: f64,
}

impl Losses {
    fn none() -> Self {
        Self {
            first: 0,
            chances: vec![1.0],
            infinite: 0.0,
        }
    }

    /// Those of one sum. If the person is `added`, the two sources change places and the loss changes its sign.
    fn of(event: &Event, added: bool, grid: Grid) -> Self {
        let between = |low: f64, high: f64| match added {
            true => {
                let [with, without] = event.chances(-high, -low);
                [without, with]
            }
            false => event.chances(low, high),
        };
        let [low, high] = event.range(grid.tail);
        let [low, high] = if added { [-high, -low] } else { [low, high] };
        let first = (low / grid.spacing).floor() as i64;
        let steps = ((high / grid.spacing).ceil() as i64 - first) as usize;
        let at = |i: usize| (first + i as i64) as f64 * grid.spacing;
        let mut chances = vec![0.0; steps + 1];
        chances[0] = between(f64::NEG_INFINITY, at(0))[0];
        for i in 0..steps {
            // The interval's probability goes to its two ends, so that it stays the same under both sources.
            let [own, other] = between(at(i), at(i + 1)).map(|chance| chance.max(0.0));
            let upper = ((own - other * exp(at(i))) / -expm1(-grid.spacing)).clamp(0.0, own);
            chances[i] += own - upper;
            chances[i + 1] += upper;
        }
        let infinite = between(at(steps), f64::INFINITY)[0];
        Self {
            first,
            chances,
            infinite,
        }
    }

    /// Those of this event and then the `other`. The upper tail becomes infinite, and the lower one moves up.
    fn then(&self, other: &Self, grid: Grid) -> Self {
        let mut sums = vec![0.0; self.chances.len() + other.chances.len() - 1];
        for (i, own) in self.chances.iter().enumerate() {
            (sums[i..].iter_mut().zip(&other.chances)).for_each(|(sum, other)| *sum += own * other);
        }
        let mut cut_tail = || {
            let mut cut = 0.0;
            while sums.len() > 1 && cut + sums[sums.len() - 1] < grid.tail {
                cut += sums.pop().unwrap_or(0.0);
            }
            sums.reverse();
            (cut, sums.len())
        };
        let ((upper, before), (lower, after)) = (cut_tail(), cut_tail());
        sums[0] += lower;
        Self {
            first: self.first + other.first + (before - after) as i64,
            chances: sums,
            infinite: self.infinite + other.infinite + upper,
        }
    }

    fn repeated(&self, count: u32, grid: Grid) -> Self {
        let mut all = Self::none();
        for bit in (0..u32::BITS - count.leading_zeros()).rev() {
            all = all.then(&all, grid);
            if count >> bit & 1 == 1 {
                all = all.then(self, grid);
            }
        }
        all
    }

    /// The least ε for which δ(ε), the mean of max(0, 1 - e^(ε - loss)), is at most `delta`.
    fn epsilon(&self, delta: f64, grid: Grid) -> f64 {
        let losses = (self.first..).map(|point| point as f64 * grid.spacing);
        let delta_at = |epsilon: f64| -> f64 {
            let above = losses.clone().zip(&self.chances);
            let above = above.skip_while(|&(loss, _)| loss <= epsilon);
            (above.map(|(loss, chance)| -chance * expm1(epsilon - loss))).sum()
        };
        let top = (self.first + self.chances.len() as i64) as f64 * grid.spacing;
        let (mut low, mut high) = (0.0, top.max(0.0));
        for _ in 0..40 {
            let middle = 0.5 * (low + high);
            match self.infinite + delta_at(middle) <= delta {
                true => high = middle,
                false => low = middle,
            }
        }
        if self.infinite < delta {
            high
        } else {
            f64::INFINITY
        }
    }
}

/// An upper bound on the ε of all the `events` together, at this `delta`.
pub fn epsilon(events: &[Event], delta: f64) -> Result<f64> {
    // With less noise or a smaller δ, the odds would pass what a double holds.
    let sound = |event: &Event| {
        event.rate > 0.0
            && event.rate <= 1.0
            && (0.05..1e9).contains(&event.noise)
            && (1..=1_000_000).contains(&event.count)
    };
    ensure(
        !events.is_empty() && events.iter().all(sound) && (1e-30..1.0).contains(&delta),
        "the ledger is malformed",
    )?;
    let total = |value: fn(&Event) -> f64| -> f64 {
        (events.iter().map(|own| f64::from(own.count) * value(own))).sum()
    };
    let count = total(|_| 1.0);
    let tail = TAIL_SHARE * delta / count;
    let widths = events.iter().map(|event| event.range(tail));
    let widest = widths.map(|[low, high]| high - low).fold(0.0, f64::max);
    let sd = (total(Event::variance) / count).sqrt();
    let spacing = (sd / POINTS_PER_SD).max(widest / MOST_POINTS);
    let spacing = (spacing / FINEST_SPACING).ceil() * FINEST_SPACING;
    let grid = Grid { spacing, tail };
    let of_direction = |added: bool| {
        let each =
            (events.iter()).map(|own| Losses::of(own, added, grid).repeated(own.count, grid));
        let all = each.fold(Losses::none(), |all, own| all.then(&own, grid));
        all.epsilon(delta, grid)
    };
    Ok(MARGIN * of_direction(false).max(of_direction(true)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Balle and Wang (2018), Theorem 8.
    fn exact_delta(epsilon: f64, noise: f64) -> f64 {
        let below = |z: f64| normal_between(f64::NEG_INFINITY, z);
        below(0.5 / noise - epsilon * noise) - exp(epsilon) * below(-0.5 / noise - epsilon * noise)
    }

    #[test]
    fn whole_sums_bound_the_exact_formula_closely() {
        for (noise, count) in [(0.3, 1), (1.0, 1), (40.0, 1), (4.0, 7), (30.0, 100)] {
            for delta in [1e-3, 1e-6, 1e-15] {
                let rate = 1.0;
                let found = epsilon(&[Event { rate, noise, count }], delta).unwrap();
                let noise = noise / f64::from(count).sqrt();
                assert!(exact_delta(found, noise) <= delta, "{noise} {delta}");
                assert!(exact_delta(0.98 * found, noise) > delta, "{noise} {delta}");
            }
        }
    }

    #[test]
    fn a_malformed_event_is_refused() {
        for (rate, noise, count) in [(0.0, 1.0, 1), (1.1, 1.0, 1), (1.0, 0.0, 1), (1.0, 1.0, 0)] {
            assert!(epsilon(&[Event { rate, noise, count }], 1e-5).is_err());
        }
    }
}
