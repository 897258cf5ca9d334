//! The guard against copying a source sequence that nobody else has, exactly or nearly.
//!
//! A near fingerprint is the hash of a form that small changes leave as it is: the states at every
//! so many steps, or the episodes without the clock. Models store fingerprints, so neither the
//! hashes nor the forms may ever change.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use crate::error::ensure;
use crate::random::mix;
use crate::{Episode, Result, Sequences, Work};

/// A hash of 53 bits, which a double holds exactly.
pub fn fingerprint(episodes: impl IntoIterator<Item = Episode>) -> u64 {
    salted(0, episodes)
}

fn salted(salt: u64, episodes: impl IntoIterator<Item = Episode>) -> u64 {
    episodes.into_iter().fold(salt, hashed) >> 11
}

fn hashed(hash: u64, episode: Episode) -> u64 {
    mix(hash ^ (u64::from(episode.state.0) << 32 | u64::from(episode.duration)))
}

/// A coarse form has at least this many points, which for a day is one every 32 minutes.
const FEWEST_POINTS: u32 = 32;
/// The strides that are tried, each half of the one before: for a day, 32 down to 4 minutes.
const STRIDES: u32 = 4;
/// Each stride is laid on a sequence in this many ways, so that a change which one of them sees
/// falls between the points of another.
const PHASES: u32 = 4;
/// A form is refused only if its sequence stands alone at a stride this many times as long. Other
/// people then seldom have the form, and refusing it hardly changes the distribution.
const ISOLATION: u32 = 4;
/// With fewer episodes between the first and the last, people share their durations by chance.
const FEWEST_INNER_EPISODES: usize = 5;

/// Powers of two from the longest down. A sequence of under 64 steps has none: there, one step is
/// a real difference.
fn strides(episodes: &[Episode]) -> impl Iterator<Item = u32> {
    let steps: u32 = episodes.iter().map(|episode| episode.duration).sum();
    let longest = (steps / FEWEST_POINTS).max(1).ilog2();
    (1..=longest)
        .rev()
        .take(STRIDES as usize)
        .map(|power| 1 << power)
}

/// The hashes of the states at every `stride` steps, a power of two, in each phase.
fn coarse_forms(episodes: &[Episode], stride: u32) -> impl Iterator<Item = u64> + '_ {
    (0..PHASES.min(stride)).map(move |phase| {
        let lead = phase * (stride / PHASES).max(1);
        let mut hash = mix(u64::from(stride) << 32 | u64::from(phase));
        let (mut end, mut points, mut open) = (lead, 0, None::<Episode>);
        for &Episode { state, duration } in episodes {
            end += duration;
            let duration = (end >> stride.trailing_zeros()) - points;
            points += duration;
            match &mut open {
                Some(last) if last.state == state => last.duration += duration,
                _ if duration > 0 => {
                    hash = open
                        .replace(Episode { state, duration })
                        .into_iter()
                        .fold(hash, hashed);
                }
                _ => {}
            }
        }
        salted(hash, open)
    })
}

/// The hash of the episodes between the first and the last, which a shift leaves as they are.
fn shift_free_form(episodes: &[Episode]) -> Option<u64> {
    let inner = episodes.get(1..episodes.len().saturating_sub(1))?;
    (inner.len() >= FEWEST_INNER_EPISODES).then(|| salted(mix(1), inner.iter().copied()))
}

/// The near fingerprints to refuse, in the form that [`Guard::new`] takes. Each sequence gives those of
/// the longest stride at which its owner stands alone, so plain sequences give none.
///
/// A form stands for many sequences, and its log chance is that of one plus the log of their number. That log
/// must be under the sequence's `room`, so that chance would hardly ever make the form.
pub fn near_fingerprints(
    source: &Sequences<'_>,
    owners: &[i32],
    room: &[f64],
    work: &Work,
) -> Result<Vec<f64>> {
    ensure(
        owners.len() == source.len() && room.len() == source.len(),
        "the people do not match the sequences",
    )?;
    work.expect(2 * source.len());
    let read = |i: usize| {
        work.advance(1);
        work.check()
            .map(|()| source.episodes(i).collect::<Vec<_>>())
    };
    let mut sole_owners: FxHashMap<u64, Option<i32>> = FxHashMap::default();
    for (i, &owner) in owners.iter().enumerate() {
        let episodes = read(i)?;
        let mut all: Vec<u32> = strides(&episodes)
            .flat_map(|one| [one, ISOLATION * one])
            .collect();
        all.sort_unstable();
        all.dedup();
        let coarse = all
            .into_iter()
            .flat_map(|stride| coarse_forms(&episodes, stride));
        for form in coarse.chain(shift_free_form(&episodes)) {
            sole_owners.try_reserve(1)?;
            let sole = sole_owners.entry(form).or_insert(Some(owner));
            *sole = sole.filter(|&first| first == owner);
        }
    }
    let alone = |form: &u64| sole_owners[form].is_some();
    let mut refused = Vec::new();
    for (i, &room) in room.iter().enumerate() {
        let episodes = read(i)?;
        let changes = episodes.len().saturating_sub(1) as f64;
        let isolated = |&stride: &u32| {
            changes * libm::log(stride.into()) < room
                && coarse_forms(&episodes, ISOLATION * stride).all(|form| alone(&form))
        };
        let shifts = libm::log(source.steps(i).into());
        let shift_free = shift_free_form(&episodes).filter(|_| shifts < room);
        let stride = strides(&episodes).find(isolated).into_iter();
        let coarse = stride.flat_map(|stride| coarse_forms(&episodes, stride));
        refused.extend(coarse.chain(shift_free).filter(alone));
    }
    refused.sort_unstable();
    refused.dedup();
    Ok(refused.into_iter().map(|form| -(form as f64)).collect())
}

/// Sequences that chance could make too, and the share of the draws of each that is kept.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Allowed {
    pub fingerprint: Vec<f64>,
    pub share: Vec<f64>,
}

/// The fingerprints of the sequences that may not be made, unless they are allowed.
#[derive(Debug, Default)]
pub struct Guard {
    exact: FxHashSet<u64>,
    near: FxHashSet<u64>,
    allowed: FxHashMap<u64, f64>,
}

impl Guard {
    /// A sequence is drawn this many times before the run gives up. Even where 99 draws in 100 are
    /// copies, only 1 sequence in 20,000 fails.
    pub const ATTEMPTS: usize = 1000;

    /// Near fingerprints are negated, so that a model holds both kinds in one vector, and loses both
    /// when that is dropped.
    pub fn new(fingerprints: &[f64], allowed: &Allowed) -> Self {
        let prints = allowed.fingerprint.iter().map(|&print| print as u64);
        let of_kind = |near: bool| {
            let own = fingerprints.iter().filter(|&&print| (print < 0.0) == near);
            own.map(|print| print.abs() as u64).collect()
        };
        Self {
            exact: of_kind(false),
            near: of_kind(true),
            allowed: prints.zip(allowed.share.iter().copied()).collect(),
        }
    }

    /// `lot` gives a uniform number, which decides on an allowed sequence.
    pub fn forbids(&self, episodes: &[Episode], lot: impl FnOnce() -> f64) -> bool {
        if self.exact.is_empty() && self.near.is_empty() {
            return false;
        }
        let print = fingerprint(episodes.iter().copied());
        if let Some(&share) = self.allowed.get(&print) {
            return lot() >= share;
        }
        let is_near = || {
            let coarse = strides(episodes).flat_map(|stride| coarse_forms(episodes, stride));
            let mut forms = coarse.chain(shift_free_form(episodes));
            forms.any(|form| self.near.contains(&form))
        };
        self.exact.contains(&print) || (!self.near.is_empty() && is_near())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SequenceBuffer;

    #[test]
    fn near_copies_of_a_lone_day_are_refused_and_plain_days_are_not() {
        let states = [1, 2, 3, 2, 4, 2, 1];
        let day = |durations: [i32; 7]| {
            let day = SequenceBuffer::from_runs(&states, Some(&durations), &[7], false).unwrap();
            day.view(4).unwrap().episodes(0).collect::<Vec<_>>()
        };
        let (lone, plain) = (
            [100, 70, 200, 90, 300, 80, 600],
            [700, 5, 30, 5, 30, 5, 665],
        );
        let durations = [lone, plain, plain].concat();
        let source =
            SequenceBuffer::from_runs(&states.repeat(3), Some(&durations), &[7; 3], false).unwrap();
        let forbids = |owners: &[i32], room: f64, durations: [i32; 7]| {
            let source = source.view(4).unwrap();
            let prints = near_fingerprints(&source, owners, &[room; 3], &Work::default()).unwrap();
            Guard::new(&prints, &Allowed::default()).forbids(&day(durations), || 0.5)
        };
        let (three, any) = (&[1, 2, 3], f64::INFINITY);
        assert!(forbids(three, any, [101, 69, 202, 88, 300, 81, 599]));
        assert!(forbids(three, any, [300, 70, 200, 90, 300, 80, 400]));
        assert!(!forbids(three, any, [100, 70, 260, 90, 240, 80, 600]));
        assert!(!forbids(three, any, plain));
        assert!(forbids(&[1, 2, 2], any, plain));
        // Chance could well make any of the forms of a day that has little room.
        assert!(!forbids(three, 5.0, lone));
    }
}
