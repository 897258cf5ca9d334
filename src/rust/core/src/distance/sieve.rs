//! A lower bound on the Hamming distance from one sequence to all of a set, for a small part of its cost.
//!
//! A cell is a stretch of time and a state. Where a query has more steps in a cell than a target has, at least
//! that many of them differ. The counts of one cell lie side by side for all targets, so a vector takes 64 at once.

use crate::{Episode, State};

/// The stretches of time, and the states that have cells of their own. The other states share theirs.
const STRETCHES: u32 = 12;
const OWN_STATES: usize = 15;
const CLASSES: usize = OWN_STATES + 1;

/// The targets whose bounds are summed in registers.
const BLOCK: usize = 256;
/// Steps are counted in units, of which a usual sequence has no more than this. So a byte holds a third of it.
const MOST_UNITS: u32 = 768;

/// Counts and sums stop at the largest byte, and a query's are rounded down and a target's up. All that leaves the
/// bound a bound.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Block([u8; BLOCK]);

#[derive(Debug)]
pub struct Sieve {
    stretch: u32,
    /// The log to base 2 of the steps in a unit.
    unit: u32,
    /// By state.
    classes: Vec<u8>,
    targets: usize,
    /// For each cell, the units of each target.
    counts: Vec<Block>,
}

/// The bounds of one query, and room to work in.
#[derive(Debug, Default)]
pub struct Bounds {
    cells: Vec<(usize, u32)>,
    /// For each of those, where its counts begin, and the query's units.
    terms: Vec<(usize, u8)>,
    blocks: Vec<Block>,
    targets: usize,
    unit: u32,
}

impl Sieve {
    pub fn new(targets: &[&[Episode]], n_states: usize) -> Self {
        let (mut times, mut lengths) = (vec![0u64; n_states + 1], Vec::new());
        for episodes in targets {
            (episodes.iter()).for_each(|own| times[own.state.index()] += u64::from(own.duration));
            lengths.push(episodes.iter().map(|own| own.duration).sum::<u32>());
        }
        let mut by_time: Vec<usize> = (0..times.len()).collect();
        by_time.sort_by_key(|&state| std::cmp::Reverse(times[state]));
        let mut classes = vec![0; times.len()];
        for (rank, state) in by_time.into_iter().enumerate() {
            classes[state] = rank.min(OWN_STATES) as u8;
        }
        // The last stretch has no end, so a few long sequences do not coarsen the others.
        lengths.sort_unstable();
        let usual = lengths.get(lengths.len() / 2).unwrap_or(&0);
        let blocks = targets.len().div_ceil(BLOCK);
        let mut sieve = Self {
            stretch: usual.div_ceil(STRETCHES).max(1),
            unit: usual.div_ceil(MOST_UNITS).next_power_of_two().ilog2(),
            classes,
            targets: targets.len(),
            counts: vec![
                Block([0; BLOCK]);
                CLASSES.min(n_states + 1) * STRETCHES as usize * blocks
            ],
        };
        let mut cells = Vec::new();
        for (target, episodes) in targets.iter().enumerate() {
            sieve.count(episodes, None, &mut cells);
            for &(cell, steps) in &cells {
                sieve.counts[cell * blocks + target / BLOCK].0[target % BLOCK] =
                    byte(steps.div_ceil(1 << sieve.unit));
            }
        }
        sieve
    }

    /// Lists the `cells` that have some steps, apart from those in the `ignored` state.
    fn count(&self, episodes: &[Episode], ignored: Option<State>, cells: &mut Vec<(usize, u32)>) {
        cells.clear();
        // The stretch that is being counted, and where its cells begin in the list.
        let (mut now, mut stretch, mut first) = (0, 0, 0);
        for &Episode { state, duration } in episodes {
            let end = now + duration;
            while now < end {
                let edge = if stretch + 1 < STRETCHES {
                    (stretch + 1) * self.stretch
                } else {
                    u32::MAX
                };
                let steps = end.min(edge) - now;
                let cell = (u32::from(self.classes[state.index()]) * STRETCHES + stretch) as usize;
                match cells[first..].iter_mut().find(|own| own.0 == cell) {
                    _ if Some(state) == ignored => {}
                    Some(own) => own.1 += steps,
                    None => cells.push((cell, steps)),
                }
                now = end.min(edge);
                if now == edge {
                    (stretch, first) = (stretch + 1, cells.len());
                }
            }
        }
    }

    /// Bounds the steps of `query`, apart from those in the `ignored` state, that each target does not share.
    #[inline(always)]
    pub fn bound(&self, query: &[Episode], ignored: Option<State>, bounds: &mut Bounds) {
        self.count(query, ignored, &mut bounds.cells);
        let blocks = self.targets.div_ceil(BLOCK);
        (bounds.targets, bounds.unit) = (self.targets, self.unit);
        bounds.blocks.resize(blocks, Block([0; BLOCK]));
        let term = |&(cell, steps): &(usize, u32)| (cell * blocks, byte(steps >> self.unit));
        bounds.terms.clear();
        bounds.terms.extend(bounds.cells.iter().map(term));
        for (number, block) in bounds.blocks.iter_mut().enumerate() {
            let mut sums = [0u8; BLOCK];
            for &(first, ours) in &bounds.terms {
                for (sum, &theirs) in sums.iter_mut().zip(&self.counts[first + number].0) {
                    *sum = sum.saturating_add(ours.saturating_sub(theirs));
                }
            }
            block.0 = sums;
        }
        if let Some(last) = bounds.blocks.get_mut(self.targets / BLOCK) {
            last.0[self.targets % BLOCK..].fill(u8::MAX);
        }
    }
}

#[inline(always)]
fn byte(units: u32) -> u8 {
    units.min(u8::MAX.into()) as u8
}

/// A bit for each of 64 `bounds` that is no more than `most`. Mostly none is, which is quicker to see.
#[inline(always)]
fn at_most(bounds: &[u8], most: u8) -> u64 {
    if !bounds
        .iter()
        .fold(false, |any, &bound| any | (bound <= most))
    {
        return 0;
    }
    let mut bits = 0;
    for (place, &bound) in bounds.iter().enumerate() {
        bits |= u64::from(bound <= most) << place;
    }
    bits
}

impl Bounds {
    /// The targets that are tested together before any of them is looked at.
    const GROUP: usize = 64;

    /// A limit that about `count` of the bounds are under, and no fewer if there are that many targets.
    #[inline(always)]
    pub fn limit_for(&self, count: u8) -> u32 {
        let mut least = [u8::MAX; Self::GROUP];
        for block in &self.blocks {
            for (lane, least) in least.iter_mut().enumerate() {
                let column =
                    (0..BLOCK / Self::GROUP).map(|part| block.0[part * Self::GROUP + lane]);
                *least = column.fold(*least, u8::min);
            }
        }
        // Without a sort: the highest of the lanes that have fewer than `count` below them.
        let mut below = [0u8; Self::GROUP];
        for other in least {
            (below.iter_mut().zip(least)).for_each(|(below, own)| *below += u8::from(other < own));
        }
        let early = |(&own, below): (&u8, u8)| if below < count { own } else { 0 };
        (u32::from(least.iter().zip(below).map(early).fold(0, u8::max)) << self.unit) + 1
    }

    /// Calls `visit` in order with each target whose bound is under the `limit`, which it can lower.
    #[inline(always)]
    pub fn sift(&self, mut limit: u32, mut visit: impl FnMut(usize) -> u32) {
        for (number, block) in self.blocks.iter().enumerate() {
            for (part, group) in block.0.chunks_exact(Self::GROUP).enumerate() {
                let Some(most) = limit.checked_sub(1) else {
                    return;
                };
                let mut passed = at_most(group, byte(most >> self.unit));
                while passed != 0 {
                    let place = passed.trailing_zeros() as usize;
                    let target = number * BLOCK + part * Self::GROUP + place;
                    if target < self.targets && u32::from(group[place]) << self.unit < limit {
                        limit = limit.min(visit(target));
                    }
                    passed &= passed - 1;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn steps(episodes: &[Episode]) -> Vec<State> {
        let steps = |own: &Episode| vec![own.state; own.duration as usize];
        episodes.iter().flat_map(steps).collect()
    }

    proptest! {
        /// The targets are the query with a later first change, so the bounds are nearly the distances.
        #[test]
        fn no_bound_is_above_its_distance(
            query in prop::collection::vec((0..3u16, prop_oneof![1..9u32, 1..2000u32]), 1..6),
            delays in prop::collection::vec(prop_oneof![0..4u32, 0..900u32], 1..20),
        ) {
            let episode = |&(state, duration): &(u16, u32)| Episode { state: State(state), duration };
            let query: Vec<Episode> = query.iter().map(episode).collect();
            let delayed = |&delay: &u32| {
                let mut target = query.clone();
                target[0].duration += delay;
                target
            };
            let targets: Vec<_> = delays.iter().map(delayed).collect();
            let sieve = Sieve::new(&targets.iter().map(Vec::as_slice).collect::<Vec<_>>(), 2);
            let mut bounds = Bounds::default();
            sieve.bound(&query, None, &mut bounds);
            for (own, target) in targets.iter().enumerate() {
                let pairs = steps(&query).into_iter().zip(steps(target));
                let limit = 1 + pairs.filter(|(ours, theirs)| ours != theirs).count() as u32;
                let mut passed = false;
                bounds.sift(limit, |target| {
                    passed |= target == own;
                    limit
                });
                prop_assert!(passed);
            }
        }
    }
}
