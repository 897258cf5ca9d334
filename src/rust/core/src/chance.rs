//! The chance that an outsider has a sequence: its probability under a simple model of all the other people.
//!
//! The model is a chain of episodes that needs only counts, so leaving a person out is exact and cheap. A state
//! ends with a hazard that goes by the clock or by the episode's age, or by the mean of the two. The likeliest of
//! those three counts. The next state goes by the last two and by the clock. Seeded draws depend on these
//! chances through the guard, so they may not change.

use rustc_hash::FxHashMap;

use crate::error::ensure;
use crate::{Result, Sequences, State, Work};

/// The bins of the clock. Hazards are constant within one, apart from heaping on single steps.
const CLOCK_BINS: u32 = 32;
/// Each bin of ages is this share wider than the one before.
const AGE_GROWTH: f64 = 0.3;
/// The imagined ends by which a bin's hazard is drawn towards that of the whole state.
const PRIOR_ENDS: f64 = 0.5;
/// The imagined changes by which a context's next states are drawn towards those of a shorter one.
const PRIOR_CHANGES: f64 = 3.0;
/// Counts are whole numbers of this part of a mean weight, so that taking a person out leaves no trace.
const WEIGHT_UNITS: f64 = 1024.0;

/// Steps from 1 on, in bins. Bin `i` is `edges[i]..edges[i + 1]`.
struct Axis {
    edges: Vec<u32>,
}

impl Axis {
    fn new(longest: u32, width: impl Fn(u32) -> u32) -> Self {
        let next = |&edge: &u32| (edge <= longest).then(|| edge + width(edge).max(1));
        Self {
            edges: std::iter::successors(Some(1), next).collect(),
        }
    }

    fn bin(&self, step: u32) -> usize {
        self.edges.partition_point(|&edge| edge <= step.max(1)) - 1
    }

    fn width(&self, bin: usize) -> f64 {
        f64::from(self.edges[bin + 1] - self.edges[bin])
    }

    /// Each bin that has some of the steps `from..to`, and how many.
    fn overlaps(&self, from: u32, to: u32) -> impl Iterator<Item = (usize, u32)> + '_ {
        let bins = (self.bin(from)..).take_while(move |&bin| from < to && self.edges[bin] < to);
        bins.map(move |bin| (bin, self.edges[bin + 1].min(to) - self.edges[bin].max(from)))
    }
}

/// The ends of a state's episodes, and the steps after which they could have ended.
#[derive(Debug, Clone, Copy, Default)]
struct Exposure {
    ends: i64,
    steps: i64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// A change in a context of this order, to a given state or to any.
    Change(u8, [State; 2], usize, Option<State>),
    /// An end at exactly this step of an axis.
    End(usize, State, u32),
    Length(u32),
    LengthBin(usize),
    Sequences,
}

/// An episode in its place. `before` has the last state and the one before that.
struct Spell {
    before: [State; 2],
    state: State,
    start: u32,
    duration: u32,
    /// Whether it ends before its sequence does.
    ends: bool,
}

impl Spell {
    /// A first episode, such as the night at home, ends otherwise than the later ones of its state.
    fn stratum(&self) -> usize {
        2 * self.state.index() + usize::from(self.start == 0)
    }
}

fn spells<'a>(source: &Sequences<'a>, i: usize) -> impl Iterator<Item = Spell> + 'a {
    let length = source.steps(i);
    let first = ([State::START; 2], 0);
    source.episodes(i).scan(first, move |place, episode| {
        let (before, start) = *place;
        *place = ([episode.state, before[0]], start + episode.duration);
        Some(Spell {
            before,
            state: episode.state,
            start,
            duration: episode.duration,
            ends: place.1 < length,
        })
    })
}

/// The axes are the clock and the age of an episode.
struct Counts {
    axes: [Axis; 2],
    /// For each axis and stratum, each bin and then all together.
    exposures: [Vec<Vec<Exposure>>; 2],
    counts: FxHashMap<Key, i64>,
}

impl Counts {
    fn new(longest: u32, n_states: usize) -> Self {
        let axes = [
            Axis::new(longest, |_| longest.div_ceil(CLOCK_BINS)),
            Axis::new(longest, |edge| (f64::from(edge) * AGE_GROWTH) as u32),
        ];
        let table =
            |axis: &Axis| vec![vec![Exposure::default(); axis.edges.len()]; 2 * (n_states + 1)];
        Self {
            exposures: axes.each_ref().map(table),
            axes,
            counts: FxHashMap::default(),
        }
    }

    /// From the shortest context to the longest.
    fn changes(&self, spell: &Spell, to: Option<State>) -> [Key; 3] {
        [
            Key::Change(0, [spell.before[0], State::START], 0, to),
            Key::Change(1, spell.before, 0, to),
            Key::Change(2, spell.before, self.axes[0].bin(spell.start), to),
        ]
    }

    fn lengths(&self, length: u32) -> [Key; 3] {
        let bin = self.axes[1].bin(length);
        [Key::Length(length), Key::LengthBin(bin), Key::Sequences]
    }

    fn add(&mut self, source: &Sequences<'_>, i: usize, weight: i64) {
        for key in self.lengths(source.steps(i)) {
            *self.counts.entry(key).or_default() += weight;
        }
        for spell in spells(source, i) {
            let keys = [Some(spell.state), None].map(|to| self.changes(&spell, to));
            for &key in keys.as_flattened() {
                *self.counts.entry(key).or_default() += weight;
            }
            for (axis, origin) in [spell.start, 0].into_iter().enumerate() {
                let end = origin + spell.duration;
                let row = &mut self.exposures[axis][spell.stratum()];
                let all = row.len() - 1;
                let at_risk = self.axes[axis].overlaps(origin + 1, end + u32::from(spell.ends));
                for (bin, steps) in at_risk {
                    row[bin].steps += weight * i64::from(steps);
                    row[all].steps += weight * i64::from(steps);
                }
                if spell.ends {
                    row[self.axes[axis].bin(end)].ends += weight;
                    row[all].ends += weight;
                    let key = Key::End(axis, spell.state, end);
                    *self.counts.entry(key).or_default() += weight;
                }
            }
        }
    }

    fn count(&self, key: Key) -> f64 {
        self.counts.get(&key).map_or(0.0, |&n| n as f64) / WEIGHT_UNITS
    }

    /// A transition that nobody else makes has no chance.
    fn state_chance(&self, spell: &Spell) -> f64 {
        let [own, all] = [Some(spell.state), None].map(|to| self.changes(spell, to));
        let mut chance = self.count(own[0]) / self.count(all[0]).max(f64::MIN_POSITIVE);
        for (&own, &all) in own.iter().zip(&all).skip(1) {
            chance = (self.count(own) + PRIOR_CHANGES * chance) / (self.count(all) + PRIOR_CHANGES);
        }
        chance
    }

    fn duration_chance(&self, spell: &Spell, axis: usize, origin: u32) -> f64 {
        let row = &self.exposures[axis][spell.stratum()];
        let (bins, all) = (&self.axes[axis], row[row.len() - 1]);
        if all.ends == 0 {
            return f64::from(u8::from(!spell.ends));
        }
        let prior = PRIOR_ENDS * WEIGHT_UNITS;
        let prior_steps = prior * all.steps as f64 / all.ends as f64;
        let hazard =
            |bin: usize| (row[bin].ends as f64 + prior) / (row[bin].steps as f64 + prior_steps);
        let end = origin + spell.duration;
        let survive = |(bin, steps): (usize, u32)| f64::from(steps) * libm::log1p(-hazard(bin));
        let survival = libm::exp(bins.overlaps(origin + 1, end).map(survive).sum());
        if !spell.ends {
            return survival;
        }
        let bin = bins.bin(end);
        let usual = row[bin].ends as f64 / WEIGHT_UNITS / bins.width(bin);
        let heaping = (self.count(Key::End(axis, spell.state, end)) + 1.0) / (usual + 1.0);
        survival * (hazard(bin) * heaping).min(1.0)
    }

    fn log_chance(&self, source: &Sequences<'_>, i: usize) -> f64 {
        let length = source.steps(i);
        let [same, near, all] = self.lengths(length).map(|key| self.count(key));
        let near = near / self.axes[1].width(self.axes[1].bin(length));
        let mut totals = [libm::log(same.max(near) / all.max(f64::MIN_POSITIVE)); 3];
        for spell in spells(source, i) {
            let [clock, age] = [(0, spell.start), (1, 0)]
                .map(|(axis, origin)| self.duration_chance(&spell, axis, origin));
            let of_state = self.state_chance(&spell);
            for (total, of_duration) in totals.iter_mut().zip([clock, age, (clock + age) / 2.0]) {
                *total += libm::log(of_state * of_duration);
            }
        }
        totals.into_iter().fold(f64::NEG_INFINITY, f64::max)
    }
}

/// For each sequence, the log of its chance under a model of the sequences of all other `owners`.
pub fn outsider_log_chances(
    source: &Sequences<'_>,
    owners: &[i32],
    weights: &[f64],
    work: &Work,
) -> Result<Vec<f64>> {
    let n = source.len();
    let sound = owners.len() == n && weights.len() == n;
    ensure(sound, "the people do not match the sequences")?;
    work.expect(2 * n);
    let mean = weights.iter().sum::<f64>() / n as f64;
    let units = |i: usize| (weights[i] / mean * WEIGHT_UNITS).round() as i64;
    let longest = (0..n).map(|i| source.steps(i)).max().unwrap_or(0);
    let mut counts = Counts::new(longest.max(1), source.n_states());
    for i in 0..n {
        work.check()?;
        counts.add(source, i, units(i));
        work.advance(1);
    }
    let mut order: Vec<usize> = (0..n).collect();
    order.sort_by_key(|&i| owners[i]);
    let mut chances = vec![0.0; n];
    for own in order.chunk_by(|&a, &b| owners[a] == owners[b]) {
        work.check()?;
        own.iter().for_each(|&i| counts.add(source, i, -units(i)));
        own.iter()
            .for_each(|&i| chances[i] = counts.log_chance(source, i));
        own.iter().for_each(|&i| counts.add(source, i, units(i)));
        work.advance(own.len());
    }
    Ok(chances)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SequenceBuffer;

    fn chances(steps: &[[i32; 3]], owners: &[i32]) -> Vec<f64> {
        let counts = vec![3; steps.len()];
        let set = SequenceBuffer::from_runs(steps.as_flattened(), None, &counts, false).unwrap();
        let weights = vec![1.0; steps.len()];
        let logs = outsider_log_chances(&set.view(3).unwrap(), owners, &weights, &Work::default());
        logs.unwrap().into_iter().map(f64::exp).collect()
    }

    #[test]
    fn a_sequence_has_the_chance_that_the_other_people_give_it() {
        // Half leave state 1 after the first step, and half of the rest after the second.
        let mut steps = [[1, 2, 2], [1, 2, 2], [1, 1, 2], [1, 1, 1]].repeat(500);
        steps.push([1, 1, 3]);
        let found = chances(&steps, &(0..2001).collect::<Vec<_>>());
        for (found, expected) in found.iter().zip([0.5, 0.5, 0.25, 0.25]) {
            assert!((found - expected).abs() < 0.005, "{found} {expected}");
        }
        assert_eq!(found[2000], 0.0);
    }

    #[test]
    fn all_of_a_persons_sequences_are_left_out() {
        let steps = [[1, 1, 2], [1, 1, 2], [1, 3, 3], [1, 3, 3]];
        assert!(chances(&steps, &[1, 2, 3, 4])[2] > 0.1);
        assert_eq!(chances(&steps, &[1, 2, 3, 3])[2], 0.0);
    }
}
