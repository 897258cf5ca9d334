//! A tree of the contexts that occur in the source, each with the episodes that follow it.
//!
//! A context is read backwards: the current state, the one before it, and so on, as far as the
//! order or [`State::START`]. An episode is in one pool for each order, so memory is linear in the
//! order.

use std::ops::Range;

use super::pools::{Donor, Pool, Pools};
use crate::engine::Source;
use crate::sort::sort_by_small_key;
use crate::{Episode, Result, State, Work};

const ROOT: usize = 0;

#[derive(Debug, Clone)]
struct Node {
    parent: usize,
    children: Range<usize>,
    donors: Pool,
    /// Its part of `Contexts::outcomes`.
    outcomes: Range<usize>,
}

/// The donors that follow one context and are in one state.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub context: usize,
    pub state: State,
    pub donors: Pool,
}

/// The donors that a draw chooses from.
#[derive(Debug)]
pub struct Candidates<'a> {
    pub context: usize,
    pub pool: &'a Pool,
    pub positions: Range<usize>,
    pub backed_off: bool,
}

#[derive(Debug)]
pub struct Contexts {
    order: usize,
    nodes: Vec<Node>,
    /// For each node, the earliest state of its context. Siblings are in order of it.
    states: Vec<State>,
    /// The context of order 1 for each state, or the root where nothing follows that state.
    by_state: Vec<usize>,
    pub pools: Pools,
    /// Each context's donors again, split by their state. Empty unless asked for.
    pub outcomes: Vec<Outcome>,
}

impl Contexts {
    /// `order` is 1 to [`crate::MAX_ORDER`].
    pub fn new(source: &Source, order: usize, with_outcomes: bool, work: &Work) -> Result<Self> {
        let donors: Vec<Donor> = source.donors().collect();
        let mut followers: Vec<usize> = (0..donors.len()).collect();
        followers.retain(|&i| donors[i].start > 0 && donors[i].weight > 0.0);
        sort_by_small_key(&mut followers, |&i| donors[i].start as usize);
        let first_episodes: Vec<Donor> = source
            .first_episodes()
            .filter(|donor| donor.weight > 0.0)
            .collect();
        let mut pools = Pools::new(source.is_weighted());
        let root = Node {
            parent: ROOT,
            children: 0..0,
            donors: pools.add(first_episodes.iter().copied()),
            outcomes: 0..0,
        };
        let mut tree = Self {
            order,
            nodes: vec![root],
            states: vec![State::START],
            by_state: vec![ROOT; source.n_states + 1],
            pools,
            outcomes: Vec::new(),
        };
        tree.grow(ROOT, 1, &mut followers, &donors, with_outcomes, work)?;
        for child in tree.nodes[ROOT].children.clone() {
            tree.by_state[tree.states[child].index()] = child;
        }
        Ok(tree)
    }

    /// Splits the `members` of `parent` by their state `depth` episodes back. The sorts are stable,
    /// so members stay in order of time.
    fn grow(
        &mut self,
        parent: usize,
        depth: usize,
        members: &mut [usize],
        donors: &[Donor],
        with_outcomes: bool,
        work: &Work,
    ) -> Result<()> {
        let earlier = |&i: &usize| match donors[i + 1 - depth].start {
            0 => State::START,
            _ => donors[i - depth].episode.state,
        };
        sort_by_small_key(members, |i| earlier(i).index());
        let first_child = self.nodes.len();
        let mut groups = Vec::new();
        for group in members.chunk_by_mut(|a, b| earlier(a) == earlier(b)) {
            work.check()?;
            let first_outcome = self.outcomes.len();
            if with_outcomes {
                self.add_outcomes(group.iter().map(|&i| donors[i]).collect());
            }
            self.states.push(earlier(&group[0]));
            self.nodes.push(Node {
                parent,
                children: 0..0,
                donors: self.pools.add(group.iter().map(|&i| donors[i])),
                outcomes: first_outcome..self.outcomes.len(),
            });
            groups.push(group);
        }
        self.nodes[parent].children = first_child..self.nodes.len();
        for (child, group) in (first_child..).zip(groups) {
            if depth < self.order && self.states[child] != State::START {
                self.grow(child, depth + 1, group, donors, with_outcomes, work)?;
            }
        }
        Ok(())
    }

    /// Splits the donors of the node that is added next.
    fn add_outcomes(&mut self, mut donors: Vec<Donor>) {
        donors.sort_by_key(|donor| donor.episode.state);
        for group in donors.chunk_by(|a, b| a.episode.state == b.episode.state) {
            self.outcomes.push(Outcome {
                context: self.nodes.len(),
                state: group[0].episode.state,
                donors: self.pools.add(group.iter().copied()),
            });
        }
    }

    /// The first episodes of the source sequences.
    pub fn first_episodes(&self) -> &Pool {
        &self.nodes[ROOT].donors
    }

    /// The donors near `now` in the longest context of `past` that has any.
    #[inline]
    pub fn candidates(&self, past: &[Episode], now: u32, window: u32) -> Option<Candidates<'_>> {
        let mut context = self.by_state[past.last()?.state.index()];
        let mut backed_off = false;
        for depth in 2..=self.order.min(past.len() + 1) {
            let earlier = past.len().checked_sub(depth);
            let state = earlier.map_or(State::START, |i| past[i].state);
            let children = self.nodes[context].children.clone();
            match self.states[children.clone()].binary_search(&state) {
                Ok(offset) if context != ROOT => context = children.start + offset,
                _ => {
                    backed_off = true;
                    break;
                }
            }
        }
        while context != ROOT {
            let node = &self.nodes[context];
            let positions = self.pools.near(&node.donors, now, window);
            if !positions.is_empty() {
                return Some(Candidates {
                    context,
                    pool: &node.donors,
                    positions,
                    backed_off,
                });
            }
            context = node.parent;
            backed_off = true;
        }
        None
    }

    /// The index in `outcomes` of `state` after `context`, which must occur.
    pub fn outcome(&self, context: usize, state: State) -> usize {
        let range = self.nodes[context].outcomes.clone();
        range.start + self.outcomes[range].partition_point(|outcome| outcome.state < state)
    }

    /// The states of `context`, the earliest first.
    pub fn states_of(&self, context: usize) -> impl Iterator<Item = State> + '_ {
        std::iter::successors(Some(context), |&node| Some(self.nodes[node].parent))
            .take_while(|&node| node != ROOT)
            .map(|node| self.states[node])
    }
}
