//! Nearness by the rare runs of episodes that two sequences share, found through an inverted index.
//!
//! A shared run counts ln(people / people who have it), the inverse document frequency of text search.
//! What the two do not share costs nothing, so a part of a copy is found whatever surrounds it.

use std::ops::Range;
use std::sync::LazyLock;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;

use super::{Nearest, Search};
use crate::random::mix;
use crate::{Episode, Result, Sequences, Work};

/// A run that over one in this many people have says little and is slow to count, so it is left out.
const COMMON_ONE_IN: usize = 10;
/// The least and the most people that this can come to. The most keeps the work for a query the same
/// however large the source is.
const COMMON_FROM: (usize, usize) = (20, 200);
/// Steps added to a duration before its log is binned, since a step more or less is no real change.
const SHORT_STEPS: f64 = 3.0;

/// Which states are part of a pattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Labels {
    None,
    /// Those of the run's episodes.
    Own,
    /// Also those just before and after it.
    Around,
}

/// What is kept of each run of `episodes`. The first and last episodes of a sequence are cut by its
/// ends, so they are in no run. A run of no episodes is a change of state.
#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Pattern {
    pub episodes: u32,
    pub labels: Labels,
    /// Whether the time of its start is kept.
    pub clock: bool,
    /// The width of the bins of a duration's log, or 0 to keep durations as they are.
    pub width: f64,
    /// Moves the edges of the bins by this share of their width.
    pub phase: f64,
}

impl Pattern {
    fn bin(&self, duration: u32) -> u64 {
        const LOG: fn(usize) -> f64 = |duration| libm::log(duration as f64 + SHORT_STEPS);
        static SMALL: LazyLock<[f64; 2048]> = LazyLock::new(|| std::array::from_fn(LOG));
        if self.width == 0.0 {
            return duration.into();
        }
        let duration = duration as usize;
        let log = SMALL
            .get(duration)
            .map_or_else(|| LOG(duration), |&log| log);
        (log / self.width + self.phase) as u64
    }

    /// `bins` is room to work in.
    fn add_runs(&self, salt: u64, episodes: &[Episode], bins: &mut Vec<u64>, runs: &mut Vec<u64>) {
        bins.clear();
        bins.extend(episodes.iter().map(|one| self.bin(one.duration)));
        let (size, mut start) = (self.episodes as usize, 0);
        for (before, around) in episodes.windows(size + 2).enumerate() {
            start += u64::from(around[0].duration);
            let labelled = match self.labels {
                Labels::None => &[],
                Labels::Own => &around[1..=size],
                Labels::Around => around,
            };
            let words = (labelled.iter().map(|episode| u64::from(episode.state.0)))
                .chain(bins[before + 1..][..size].iter().copied())
                .chain(self.clock.then_some(start));
            runs.push(words.fold(mix(salt), |hash, word| mix(hash ^ word)));
        }
    }
}

/// The hashes of a sequence's runs. One that recurs gets a new hash each time, so all are distinct.
pub(super) fn runs(patterns: &[Pattern], sequences: &Sequences<'_>, i: usize) -> Vec<u64> {
    let episodes: Vec<Episode> = sequences.episodes(i).collect();
    let (mut bins, mut runs) = (
        Vec::new(),
        Vec::with_capacity(patterns.len() * episodes.len()),
    );
    for (salt, pattern) in patterns.iter().enumerate() {
        pattern.add_runs(salt as u64, &episodes, &mut bins, &mut runs);
    }
    runs.sort_unstable();
    for same in runs.chunk_by_mut(|a, b| a == b) {
        for (repeat, run) in same.iter_mut().enumerate() {
            *run = mix(run.wrapping_add(repeat as u64));
        }
    }
    runs
}

/// Where the targets that have a run are listed, and how many people those are.
#[derive(Debug)]
struct Postings {
    places: Range<usize>,
    people: usize,
}

#[derive(Debug)]
struct Index {
    postings: FxHashMap<u64, Postings>,
    targets: Vec<u32>,
    people: usize,
}

impl Index {
    fn new(search: &Search<'_>, patterns: &[Pattern], work: &Work) -> Result<Self> {
        let owners = search.owners;
        // A run, its owner and its target, as one number that is quick to sort.
        let mut held: Vec<u128> = Vec::new();
        held.try_reserve_exact(patterns.len() * search.targets.n_episodes())?;
        for (target, &owner) in owners.iter().enumerate() {
            work.check()?;
            let runs = runs(patterns, &search.targets, target).into_iter();
            held.extend(
                runs.map(|run| u128::from(run) << 64 | (owner as u128) << 32 | target as u128),
            );
        }
        held.par_sort_unstable();
        let mut index = Self {
            postings: FxHashMap::default(),
            targets: held.iter().map(|&one| one as u32).collect(),
            people: owners.iter().collect::<FxHashSet<_>>().len(),
        };
        let groups = || held.chunk_by(|a, b| a >> 64 == b >> 64);
        index.postings.try_reserve(groups().count())?;
        let mut start = 0;
        for same in groups() {
            work.check()?;
            let places = start..start + same.len();
            start = places.end;
            let people = same.chunk_by(|a, b| a >> 32 == b >> 32).count();
            index
                .postings
                .insert((same[0] >> 64) as u64, Postings { places, people });
        }
        Ok(index)
    }
}

/// A distance is minus the weight of the shared runs.
pub fn nearest_by_patterns(
    search: &Search<'_>,
    patterns: &[Pattern],
    work: &Work,
) -> Result<Vec<Nearest>> {
    work.expect(search.queries.len());
    let index = Index::new(search, patterns, work)?;
    let common = (index.people / COMMON_ONE_IN).clamp(COMMON_FROM.0, COMMON_FROM.1);
    // By whether the query is from the source, and by the other people who have the run.
    let weights = [0, 1].map(|own| -> Vec<f32> {
        let weight = |others| libm::log(index.people.saturating_sub(own) as f64 / others as f64);
        (0..=common).map(|others| weight(others) as f32).collect()
    });
    // Each thread keeps a distance for every target, which is 0 between queries.
    let find = |(distances, touched): &mut (Vec<f32>, Vec<u32>), query: usize| {
        work.check()?;
        // A query from the source must not make its own runs look commoner.
        let own = usize::from(search.left_out[query] > 0);
        let runs = runs(patterns, &search.queries, query);
        let found: Vec<&Postings> = runs
            .iter()
            .filter_map(|run| index.postings.get(run))
            .collect();
        for postings in found {
            let others = postings.people - own;
            if (1..=common).contains(&others) {
                let weight = weights[own][others];
                let targets = &index.targets[postings.places.clone()];
                touched.extend_from_slice(targets);
                for &target in targets {
                    distances[target as usize] -= weight;
                }
            }
        }
        let mut nearest = Nearest::within(0.0);
        for target in touched.drain(..).map(|target| target as usize) {
            nearest.consider(
                std::mem::take(&mut distances[target]),
                target,
                search,
                query,
            );
        }
        work.advance(1);
        Ok(nearest)
    };
    (0..search.queries.len())
        .into_par_iter()
        .map_init(|| (vec![0.0; search.targets.len()], Vec::new()), find)
        .collect()
}
