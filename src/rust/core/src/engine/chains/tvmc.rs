//! The time-varying Markov chain: the state at step t + 1 is drawn from those of the source
//! sequences that have the same state at step t.
//!
//! The chain is not walked step by step. The source's exits from a state are put in order of time,
//! and exit `i` is given the hazard `w_i / r_i`: its weight over the weight still in the state just
//! before it. The product of `1 - w_i / r_i` over the exits of one step telescopes to that step's
//! chance of staying, so the first exit whose cumulative hazard passes an exponential draw gives
//! the time and the next state, with exactly the chain's probabilities.

use super::pools::{Donor, Pool, Pools};
use crate::engine::{ruled, Dials, Engine, Next, Source, Spent};
use crate::random::{running_sum, Stream};
use crate::rules::Tracker;
use crate::sort::sort_by_small_key;
use crate::{Episode, Result, State, Work};

/// The chain of one cluster.
#[derive(Debug)]
pub struct Tvmc {
    steps: u32,
    pools: Pools,
    first_episodes: Pool,
    /// For each state, the episodes that follow it.
    exits: Vec<Pool>,
    /// For each exit in `pools`, the sum of `-ln(1 - hazard)` in its state up to and with it.
    hazards: Vec<f64>,
    /// For each state, a way into its `hazards`.
    guides: Vec<Guide>,
}

impl Tvmc {
    /// `dials` multiply the hazard of each exit by the odds of the state that it leads to, and divide
    /// it by the duration of the state that it leaves. The chain has no memory, so no time is ever [`Spent`].
    pub fn new(source: &Source, dials: &Dials, work: &Work) -> Result<Self> {
        let mut entries = vec![Vec::new(); source.n_states + 1];
        let mut exits = entries.clone();
        let mut previous = State::START;
        for donor in source.donors() {
            work.check()?;
            if donor.start > 0 {
                exits[previous.index()].push(donor);
            }
            previous = donor.episode.state;
            if previous != State::END {
                entries[previous.index()].push(donor);
            }
        }
        let mut pools = Pools::new(source.is_weighted() || dials.scales_odds());
        let (mut hazards, spent) = (Vec::new(), &Spent::default());
        let (mut exit_pools, mut guides) = (Vec::new(), Vec::new());
        for (code, (mut entries, mut exits)) in (0..).zip(entries.into_iter().zip(exits)) {
            work.check()?;
            sort_by_small_key(&mut entries, |donor| donor.start as usize);
            sort_by_small_key(&mut exits, |donor| donor.start as usize);
            let dial = |exit: &Donor| {
                dials.odds(exit.episode.state, spent) / dials.duration(State(code), spent)
            };
            let dialled = exit_hazards(&entries, &exits)
                .zip(&exits)
                .map(|(hazard, exit)| hazard * dial(exit));
            hazards.extend(running_sum(dialled));
            guides.push(Guide::new(&hazards[hazards.len() - exits.len()..]));
            exit_pools.push(pools.add(exits.iter().copied()));
        }
        let dialled = |donor: Donor| Donor {
            weight: donor.weight * dials.odds(donor.episode.state, spent),
            ..donor
        };
        let first_episodes: Vec<Donor> = source.first_episodes().map(dialled).collect();
        Ok(Self {
            steps: source.steps,
            first_episodes: pools.add(first_episodes.iter().copied()),
            pools,
            exits: exit_pools,
            hazards,
            guides,
        })
    }

    pub(crate) fn alphabet(&self) -> usize {
        self.exits.len() - 1
    }

    /// Calls `visit` with the states that can follow `from` after `now` steps, each with a part of its
    /// chance. At the start the chances are in proportion only.
    pub(crate) fn for_moves(
        &self,
        from: Option<State>,
        now: u32,
        mut visit: impl FnMut(State, f64),
    ) {
        let Some(state) = from else {
            let first_episodes = self
                .first_episodes
                .all
                .clone()
                .map(|at| self.pools.donor(&self.first_episodes, at));
            return first_episodes.for_each(|donor| visit(donor.episode.state, donor.weight));
        };
        let (pool, mut staying) = (&self.exits[state.index()], 1.0);
        for at in self.pools.near(pool, now, 0) {
            let hazard = self.hazards[at] - self.hazards[pool.all.start..at].last().unwrap_or(&0.0);
            let stays = if hazard > Stream::EXPONENTIAL_BOUND - 1.0 {
                0.0
            } else {
                libm::exp(-hazard)
            };
            visit(
                self.pools.donor(pool, at).episode.state,
                staying * (1.0 - stays),
            );
            staying *= stays;
        }
        visit(state, staying);
    }

    /// Draws the episode of a chain that is in `state` after `now` steps, and the state that
    /// follows it. An episode that is never left lasts until `until`, which is later than `now`.
    #[inline(always)]
    pub(super) fn stay(
        &self,
        state: State,
        now: u32,
        until: u32,
        stream: &mut Stream,
    ) -> (Episode, State) {
        let mut leave = (until, State::END);
        if let Some(pool) = self.exits.get(state.index()) {
            let from = self.pools.first_from(pool, now + 1);
            let passed = self.hazards[pool.all.start..from].last().unwrap_or(&0.0);
            let target = passed + stream.exponential();
            let at = pool.all.start
                + self.guides[state.index()].count(&self.hazards[pool.all.clone()], target);
            if at < pool.all.end {
                let exit = self.pools.donor(pool, at);
                leave = (exit.start.min(until), exit.episode.state);
            }
        }
        let duration = leave.0 - now;
        (Episode { state, duration }, leave.1)
    }
}

/// Finds a place among sorted values in constant time, as a rule (Chen and Asau, 1974).
#[derive(Debug)]
struct Guide {
    cells_per_unit: f64,
    /// For each of some cells of equal width, the number of values in the cells before it.
    before: Vec<u32>,
}

impl Guide {
    /// So many values are compared at once, without a branch.
    const SCAN: usize = 4;

    fn new(sorted: &[f64]) -> Self {
        let cells = sorted.len() + 1;
        let mut guide = Self {
            cells_per_unit: cells as f64 / sorted.last().map_or(1.0, |last| last.max(1e-9)),
            before: vec![0; cells],
        };
        let mut next = 0;
        for (count, &value) in sorted.iter().enumerate() {
            let after = guide.cell(value) + 1;
            guide.before[next..after].fill(count as u32);
            next = after;
        }
        guide.before[next..].fill(sorted.len() as u32);
        guide
    }

    #[inline(always)]
    fn cell(&self, value: f64) -> usize {
        ((value * self.cells_per_unit) as u32 as usize).min(self.before.len() - 1)
    }

    /// The number of the `sorted` values at or below `target`.
    #[inline(always)]
    fn count(&self, sorted: &[f64], target: f64) -> usize {
        let from = self.before[self.cell(target)] as usize;
        match sorted[from..].first_chunk::<{ Self::SCAN }>() {
            Some(near) if near[Self::SCAN - 1] > target => {
                from + near
                    .iter()
                    .map(|&value| usize::from(value <= target))
                    .sum::<usize>()
            }
            _ => from + sorted[from..].partition_point(|&value| value <= target),
        }
    }
}

/// Each exit's `-ln(1 - hazard)`.
///
/// Both lists are in order of time. Who enters at a step is not yet at risk of leaving at it.
fn exit_hazards<'a>(entries: &'a [Donor], exits: &'a [Donor]) -> impl Iterator<Item = f64> + 'a {
    let (mut entered, mut at_risk) = (0, 0.0);
    exits.iter().enumerate().map(move |(left, exit)| {
        while entered < entries.len() && entries[entered].start < exit.start {
            at_risk += entries[entered].weight;
            entered += 1;
        }
        // Counts say when nobody stays: a running sum of weights need not come back to 0.
        let nobody_stays = entered == left + 1;
        let staying = if nobody_stays {
            0.0
        } else {
            at_risk - exit.weight
        };
        let hazard = if staying > 0.0 {
            libm::log(at_risk / staying)
        } else {
            Stream::EXPONENTIAL_BOUND
        };
        at_risk = staying.max(0.0);
        hazard
    })
}

impl Engine for Tvmc {
    /// The state that follows the last episode, drawn together with its duration.
    type Memory = State;

    fn steps(&self) -> u32 {
        self.steps
    }

    fn start(&self, _: usize, stream: &mut Stream) -> (Episode, State) {
        let all = self.first_episodes.all.clone();
        let first = self.pools.draw(&self.first_episodes, all, stream);
        self.stay(first.state, 0, self.steps, stream)
    }

    #[inline(always)]
    fn next(&self, _: &[Episode], now: u32, following: &mut State, stream: &mut Stream) -> Next {
        let episode;
        (episode, *following) = self.stay(*following, now, self.steps, stream);
        Next::of(episode)
    }

    /// The next state was drawn with the last duration. If it is not allowed, that change does not happen, and the
    /// chain stays until the next one.
    fn next_within(
        &self,
        past: &[Episode],
        now: u32,
        following: &mut State,
        rules: &Tracker<'_>,
        stream: &mut Stream,
    ) -> Option<Next> {
        let left = self.steps - now;
        let refused = match *following {
            State::END => !rules.may_end(),
            state => rules.room(state, left).is_empty(),
        };
        if !refused {
            return ruled::next(self, past, now, following, rules, stream);
        }
        let (room, more) = (
            rules.room_to_extend(left),
            self.stay(past.last()?.state, now, self.steps, stream),
        );
        *following = more.1;
        (!room.is_empty()).then(|| Next::Extend(room.nearest(more.0.duration)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_guide_finds_what_a_scan_does(
            gaps in prop::collection::vec(prop_oneof![Just(0.0), Just(40.0), 0.0..0.1f64], 0..60),
            place in 0..70usize,
            beyond in prop_oneof![Just(0.0), 0.0..50.0f64],
        ) {
            let sorted: Vec<f64> = running_sum(gaps).collect();
            let target = sorted.get(place).unwrap_or(&0.0) + beyond;
            let expected = sorted.iter().filter(|&&value| value <= target).count();
            prop_assert_eq!(Guide::new(&sorted).count(&sorted, target), expected);
        }
    }
}
