//! A lower bound on the Hamming distance from one sequence to all of a set, for a small part of its cost.
//!
//! A cell is a stretch of time and a state. Where a query has more steps in a cell than a target has, at least
//! that many of them differ. The counts of one cell lie side by side for all targets, so a vector takes 32 at once.

use crate::{Episode, State};

/// The stretches of time, and the states that have cells of their own. The other states share theirs.
const STRETCHES: u32 = 12;
const OWN_STATES: usize = 15;
const CLASSES: usize = OWN_STATES + 1;

/// The targets whose bounds are summed in registers.
const BLOCK: usize = 128;

/// Counts and sums stop at the largest `u16`, which leaves the bound a bound.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Block([u16; BLOCK]);

#[derive(Debug)]
pub struct Sieve {
    stretch: u32,
    /// By state.
    classes: Vec<u8>,
    targets: usize,
    /// For each cell, the steps of each target.
    counts: Vec<Block>,
}

/// The bounds of one query, and room to work in.
#[derive(Debug, Default)]
pub struct Bounds {
    cells: Vec<(usize, u16)>,
    blocks: Vec<[u16; BLOCK]>,
    targets: usize,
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
                sieve.counts[cell * blocks + target / BLOCK].0[target % BLOCK] = steps;
            }
        }
        sieve
    }

    /// Lists the `cells` that have some steps, apart from those in the `ignored` state.
    fn count(&self, episodes: &[Episode], ignored: Option<State>, cells: &mut Vec<(usize, u16)>) {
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
                let steps = (end.min(edge) - now).min(u16::MAX.into()) as u16;
                let cell = (u32::from(self.classes[state.index()]) * STRETCHES + stretch) as usize;
                match cells[first..].iter_mut().find(|own| own.0 == cell) {
                    _ if Some(state) == ignored => {}
                    Some(own) => own.1 = own.1.saturating_add(steps),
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
        bounds.targets = self.targets;
        bounds.blocks.resize(blocks, [0; BLOCK]);
        for (number, block) in bounds.blocks.iter_mut().enumerate() {
            let mut sums = [0u16; BLOCK];
            for &(cell, steps) in &bounds.cells {
                for (sum, &theirs) in sums.iter_mut().zip(&self.counts[cell * blocks + number].0) {
                    *sum = sum.saturating_add(steps.saturating_sub(theirs));
                }
            }
            *block = sums;
        }
        bounds.blocks.as_flattened_mut()[self.targets..].fill(u16::MAX);
    }
}

impl Bounds {
    /// The targets that are tested together before any of them is looked at.
    const GROUP: usize = 32;

    /// A limit that about `count` of the bounds are under, and no fewer if there are that many targets.
    #[inline(always)]
    pub fn limit_for(&self, count: usize) -> u32 {
        let mut least = [u16::MAX; Self::GROUP];
        for group in self.blocks.as_flattened().chunks_exact(Self::GROUP) {
            (least.iter_mut().zip(group)).for_each(|(least, &own)| *least = own.min(*least));
        }
        // Without a sort: the highest of the lanes that have fewer than `count` below them.
        let mut below = [0u16; Self::GROUP];
        for other in least {
            (below.iter_mut().zip(least)).for_each(|(below, own)| *below += u16::from(other < own));
        }
        let early = |(&own, below): (&u16, u16)| if below < count as u16 { own } else { 0 };
        u32::from(least.iter().zip(below).map(early).fold(0, u16::max)) + 1
    }

    /// Calls `visit` in order with each target whose bound is under the `limit`, which it can lower.
    #[inline(always)]
    pub fn sift(&self, mut limit: u32, mut visit: impl FnMut(usize) -> u32) {
        let groups = self.blocks.as_flattened().chunks_exact(Self::GROUP);
        for (number, group) in groups.enumerate() {
            let Some(most) = limit.checked_sub(1) else {
                return;
            };
            let most = most.min(u16::MAX.into()) as u16;
            let mut passed = 0u32;
            for (place, &bound) in group.iter().enumerate() {
                passed |= u32::from(bound <= most) << place;
            }
            while passed != 0 {
                let place = passed.trailing_zeros() as usize;
                let target = number * Self::GROUP + place;
                if target < self.targets && u32::from(group[place]) < limit {
                    limit = limit.min(visit(target));
                }
                passed &= passed - 1;
            }
        }
    }
}
