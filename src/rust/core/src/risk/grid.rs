//! The Hamming distance at evenly spaced points, once each sequence is put on a clock of its own.

use pulp::Arch;
use rayon::prelude::*;
use serde::Deserialize;

use super::{Nearest, Search, PEOPLE};
use crate::distance::for_words;
use crate::distance::sieve::{Bounds, Sieve};
use crate::error::ensure;
use crate::simd::counting_bits;
use crate::{Episode, Result, Sequences, State, Work};

/// A bit for each point. A plane fills one vector of AVX-512.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
struct Plane([u64; 8]);

const MOST_POINTS: u32 = 512;

/// Where a sequence's clock starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    /// At its first step.
    Start,
    /// At its first change of state, which undoes a shift.
    FirstChange,
    /// At the end of its longest episode, going round as a day does, which undoes a cyclic shift.
    LongestEpisode,
    /// At its first change, and the points end at its last, which undoes a stretch too.
    BetweenChanges,
}

/// `points` that are spread over `span` steps from the `origin`.
#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Grid {
    pub origin: Origin,
    pub span: u32,
    pub points: u32,
}

impl Grid {
    /// The states at the points, as episodes. They stop where the sequence does.
    pub(super) fn episodes(&self, sequences: &Sequences<'_>, i: usize) -> Vec<Episode> {
        let mut episodes: Vec<Episode> = sequences.episodes(i).collect();
        let mut span = self.span;
        match self.origin {
            Origin::FirstChange if episodes.len() > 1 => drop(episodes.remove(0)),
            Origin::LongestEpisode => rotate(&mut episodes),
            Origin::BetweenChanges if episodes.len() > 2 => {
                episodes.pop();
                episodes.remove(0);
                span = episodes.iter().map(|episode| episode.duration).sum();
            }
            _ => {}
        }
        // Point `p` stands at step (p + 1/2) span / points, rounded down.
        let (span, points) = (u64::from(span.max(1)), u64::from(self.points));
        let (mut end, mut passed) = (0, 0);
        for episode in &mut episodes {
            end += u64::from(episode.duration);
            let before_end = ((2 * points * end + span - 1) / (2 * span)).min(points) as u32;
            episode.duration = before_end - std::mem::replace(&mut passed, before_end);
        }
        episodes.retain(|episode| episode.duration > 0);
        episodes
    }
}

/// Plane `p` gets bit `p` of each point's state code. Points after the end count as missing.
fn fill_planes(episodes: &[Episode], planes: &mut [Plane]) {
    planes.fill(Plane::default());
    let mut now = 0;
    for episode in episodes {
        let points = now..now + episode.duration as usize;
        now = points.end;
        for_words(points, |word, bits| {
            for (bit, plane) in planes.iter_mut().enumerate() {
                plane.0[word] |= bits * u64::from(episode.state.0 >> bit & 1);
            }
        });
    }
}

/// Joins the two ends, and cuts the ring after its longest episode.
fn rotate(episodes: &mut Vec<Episode>) {
    if let [first, .., last] = episodes.as_mut_slice() {
        if first.state == last.state {
            first.duration += last.duration;
            episodes.pop();
        }
    }
    if let Some(longest) = (0..episodes.len()).max_by_key(|&i| episodes[i].duration) {
        episodes.rotate_left(longest + 1);
    }
}

/// A distance counts the points at which the query has a state and the target has not the same. So
/// blanking or cutting off a part of a copy does not take it further from its source.
pub fn nearest_on_grid(
    search: &Search<'_>,
    grid: Grid,
    level: Arch,
    work: &Work,
) -> Result<Vec<Nearest>> {
    ensure(
        (1..=MOST_POINTS).contains(&grid.points),
        "the grid is malformed",
    )?;
    work.expect(search.queries.len());
    let depth = search.targets.n_states().max(1).ilog2() as usize + 1;
    let on_grid = |i| work.check().map(|()| grid.episodes(&search.targets, i));
    let targets: Vec<_> = (0..search.targets.len())
        .into_par_iter()
        .map(on_grid)
        .collect::<Result<_>>()?;
    let mut planes = vec![Plane::default(); depth * targets.len()];
    (planes.par_chunks_mut(depth).zip(&targets)).for_each(|(planes, own)| fill_planes(own, planes));
    let sieve = Sieve::new(
        &targets.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        search.targets.n_states(),
    );
    drop(targets);
    let find = |(bounds, ours): &mut (Bounds, Vec<Plane>), query: usize| {
        work.check()?;
        work.advance(1);
        let episodes = grid.episodes(&search.queries, query);
        fill_planes(&episodes, ours);
        Ok(counting_bits(
            level,
            #[inline(always)]
            || {
                sieve.bound(&episodes, Some(State::MISSING), bounds);
                // The likeliest targets show how far the last of the people can be, which rules out most others.
                let (likeliest, none) = (
                    bounds.limit_for(2 * PEOPLE as u8),
                    Nearest::within(f32::INFINITY),
                );
                let pass = Pass {
                    search,
                    query,
                    ours,
                    targets: &planes,
                    bounds,
                };
                let found = pass.run(none, likeliest);
                match found.limit() {
                    limit if limit < likeliest => found,
                    limit => pass.run(
                        Nearest::within(found.0[PEOPLE - 1].distance + 1.0),
                        limit.saturating_add(1),
                    ),
                }
            },
        ))
    };
    let room = || (Bounds::default(), vec![Plane::default(); depth]);
    (0..search.queries.len())
        .into_par_iter()
        .map_init(room, find)
        .collect()
}

/// One query, with its planes and its bounds, against the targets.
struct Pass<'a> {
    search: &'a Search<'a>,
    query: usize,
    ours: &'a [Plane],
    targets: &'a [Plane],
    bounds: &'a Bounds,
}

impl Pass<'_> {
    /// Considers the targets whose bounds are under the `limit`.
    #[inline(always)]
    fn run(&self, mut nearest: Nearest, limit: u32) -> Nearest {
        let depth = self.ours.len();
        let known =
            std::array::from_fn(|word| self.ours.iter().fold(0, |any, own| any | own.0[word]));
        self.bounds.sift(
            limit,
            #[inline(always)]
            |target| {
                let theirs = &self.targets[target * depth..][..depth];
                let distance = differences(self.ours, &known, theirs);
                nearest.consider(distance as f32, target, self.search, self.query);
                nearest.limit()
            },
        );
        nearest
    }
}

#[inline(always)]
fn differences(query: &[Plane], known: &[u64; 8], target: &[Plane]) -> u32 {
    let mut differ = [0; 8];
    for (ours, theirs) in query.iter().zip(target) {
        differ = std::array::from_fn(|word| differ[word] | (ours.0[word] ^ theirs.0[word]));
    }
    // If it saw the sum that follows, the compiler would take one word at a time above.
    let differ = std::hint::black_box(differ);
    let mut count = 0;
    for word in 0..known.len() {
        count += u64::from((known[word] & differ[word]).count_ones());
    }
    count as u32
}
