//! The skeleton that the engines share: cluster choice, the sampling loop, threads and output.

use std::mem::take;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use serde::Deserialize;

use crate::draw::{Demands, Draw, Drawer};
use crate::engine::{Dials, Groups};
use crate::error::ensure;
use crate::guard::{Allowed, Guard};
use crate::random::{running_sum, Stream};
use crate::resize::Wanted;
use crate::rules::{Index, Rules};
use crate::{Episode, Error, Result, Work};

/// A block has at most about so many steps and sequences, which is 364 days of minutes. The count of episodes
/// and the progress are updated after each, so that happens often whatever the length.
const BLOCK_STEPS: usize = 1 << 19;
const BLOCK_SEQUENCES: usize = 1024;
/// A small run has smaller blocks, so that the threads finish together.
const BLOCKS_A_THREAD: usize = 8;
/// A run stops once over so many sequences, and over one in so many, have failed to keep the rules.
const FEW_UNMET: usize = 10;

/// Which sequences to make.
#[derive(Debug, Clone, Default, Deserialize)]
pub struct Run {
    pub seed: i64,
    /// The number of the first sequence. Sequence `i` depends on the engines, the seed and `i` only.
    pub first: u64,
    pub n: usize,
    /// The relative chance of each cluster.
    pub cluster_weights: Vec<f64>,
    /// The run fails once it has made more episodes than this.
    pub max_episodes: usize,
    /// A sequence with one of these fingerprints is drawn again.
    #[serde(default)]
    pub forbidden: Vec<f64>,
    #[serde(default)]
    pub allowed: Allowed,
    /// The engines are built with these, unless there are `groups`.
    pub dials: Dials,
    #[serde(default)]
    pub groups: Groups,
    /// Each sequence's cluster, if that is given.
    #[serde(default)]
    pub clusters: Vec<usize>,
    /// Each sequence's number, if they do not simply count up from `first`.
    #[serde(default)]
    pub numbers: Vec<f64>,
    /// Which of a number's streams is used.
    #[serde(default)]
    pub purpose: u64,
    /// For each sequence, how many times R has refused it before. Each time has its own streams.
    #[serde(default)]
    pub redraws: Vec<u32>,
    #[serde(default)]
    pub rules: Rules,
    /// The steps that are made missing, as the edges of spans in order.
    #[serde(default)]
    pub blank: Vec<u32>,
    /// For a net, each sequence's length unless it is empty, or 0 where that is drawn.
    #[serde(default)]
    pub lengths: Vec<u32>,
    /// The steps that the user gave each sequence, if any, and whether to `cut` a draw to them. See [`Wanted`].
    #[serde(default)]
    pub wanted: Vec<u32>,
    #[serde(default)]
    pub cut: bool,
    /// Whether a few sequences may be left as [`Record::COPIED`], for R to draw other people in their place.
    #[serde(default)]
    pub replaceable: bool,
}

impl Run {
    /// Each cluster needs an engine for each of these.
    pub fn all_dials(&self) -> &[Dials] {
        match self.groups.dials.as_slice() {
            [] => std::slice::from_ref(&self.dials),
            dials => dials,
        }
    }

    pub(crate) fn number(&self, index: usize) -> u64 {
        let counted = self.first.wrapping_add(index as u64);
        (self.numbers.get(index)).map_or(counted, |&number| number as u64)
    }

    /// What a redraw adds to the purpose of a stream, which is far beyond all others.
    pub(crate) fn redraw(&self, index: usize) -> u64 {
        (self.redraws.get(index)).map_or(0, |&count| u64::from(count) << 40)
    }

    fn stream(&self, index: usize) -> Stream {
        let purpose = self.purpose.wrapping_add(self.redraw(index));
        Stream::for_purpose(self.seed as u64, purpose, self.number(index))
    }

    /// Fails unless the given clusters are among the first `n`.
    pub fn expect_clusters(&self, n: usize) -> Result<()> {
        ensure(
            self.clusters.iter().all(|&cluster| cluster < n),
            "a cluster is not the model's",
        )
    }

    /// The running sum of the weights of `n` clusters.
    pub fn cumulative_weights(&self, n: usize) -> Result<Vec<f64>> {
        let cumulative: Vec<f64> = running_sum(self.cluster_weights.iter().copied()).collect();
        ensure(
            cumulative.len() == n
                && self.cluster_weights.iter().all(|&weight| weight >= 0.0)
                && cumulative.last().is_some_and(|total| total.is_normal()),
            "the cluster weights do not match the clusters",
        )?;
        Ok(cumulative)
    }
}

/// How one synthetic sequence came about.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Record {
    /// Counted from 0.
    pub cluster: u32,
    pub episodes: u32,
    /// Draws that were made below the full order.
    pub backoffs: u32,
    /// Times that an episode was lengthened for want of a donor.
    pub extensions: u32,
    /// If no draw kept the rules, the constraint that was most often in the way, from 1. The sequence is then empty.
    pub unmet: u32,
}

impl Record {
    /// The `unmet` of a sequence of which the guard refused every draw.
    pub const COPIED: u32 = i32::MAX as u32;
}

/// Consecutive sequences of a run.
#[derive(Debug, Default)]
struct Block {
    episodes: Vec<Episode>,
    records: Vec<Record>,
}

/// The result of a run, still in the blocks that the threads made.
#[derive(Debug)]
pub struct Synthetic(Vec<Block>);

impl Synthetic {
    pub fn n_episodes(&self) -> usize {
        self.0.iter().map(|block| block.episodes.len()).sum()
    }

    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.0.iter().flat_map(|block| &block.records)
    }

    /// Fills two vectors of [`Self::n_episodes`] entries. This is done in parallel, as the first
    /// write to fresh memory takes a fair part of a run's time.
    pub fn write_episodes(&self, mut states: &mut [i32], mut durations: &mut [i32]) {
        let mut parts = Vec::new();
        for block in &self.0 {
            let (own_states, own_durations);
            (own_states, states) = states.split_at_mut(block.episodes.len());
            (own_durations, durations) = durations.split_at_mut(block.episodes.len());
            parts.push((block, (own_states, own_durations)));
        }
        parts.into_par_iter().for_each(|(block, targets)| {
            let slots = targets.0.iter_mut().zip(targets.1);
            for (episode, (state, duration)) in block.episodes.iter().zip(slots) {
                *state = episode.state.0.into();
                *duration = episode.duration as i32;
            }
        });
    }
}

/// Makes the sequences of `run`, with one engine for each cluster and, within that, each of [`Run::all_dials`].
pub fn simulate<E: Drawer>(engines: &[E], run: &Run, work: &Work) -> Result<Synthetic> {
    let groups = run.all_dials().len();
    let cumulative = run.cumulative_weights(engines.len() / groups)?;
    run.all_dials().iter().try_for_each(Dials::validate)?;
    run.groups.validate()?;
    let guard = Guard::new(&run.forbidden, &run.allowed);
    let rules = Index::new(&run.rules, run.n)?;
    ensure(run.blank.is_sorted(), "the blank steps are malformed")?;
    work.expect(run.n);

    let longest = engines.iter().map(E::length).max().unwrap_or(1) as usize;
    let share = run.n / (BLOCKS_A_THREAD * rayon::current_num_threads());
    let block_size = (BLOCK_STEPS / longest).min(share).clamp(1, BLOCK_SEQUENCES);
    let [made, tried, unmet] = [0; 3].map(AtomicUsize::new);
    let demands = Demands {
        rules: rules.as_ref(),
        blank: &run.blank,
        guard: &guard,
    };
    let begin = |number: usize, episodes: Vec<Episode>| {
        let mut stream = run.stream(number);
        let drawn = stream.weighted(0.0, &cumulative);
        let cluster = *run.clusters.get(number).unwrap_or(&drawn);
        let engine = &engines[cluster * groups + run.groups.of(number, cluster)];
        let wanted = (run.wanted.get(number)).map(|&steps| Wanted {
            steps,
            cut: run.cut,
        });
        (
            cluster,
            Draw::new(engine, number, stream, wanted, &demands, episodes),
        )
    };
    // So many sequences of its block are `done` when one ends with this `record`.
    let check_met = |number: usize, record: Record, done: usize| {
        let tried = || tried.load(Relaxed) + done;
        let many =
            record.unmet > 0 && unmet.fetch_add(1, Relaxed) > FEW_UNMET.max(tried() / FEW_UNMET);
        match record.unmet {
            Record::COPIED if many || !run.replaceable => {
                Err(Error::NothingNew(record.cluster as usize + 1))
            }
            place if many => Err(Error::Unmet(number + 1, place as usize)),
            _ => Ok(()),
        }
    };
    let make_block = |(draft, desk): &mut (Vec<Episode>, E::Desk), index: usize| -> Result<Block> {
        let mut numbers = index * block_size..run.n.min((index + 1) * block_size);
        let (first, mut block) = (numbers.start, Block::default());
        block.records.try_reserve_exact(numbers.len())?;
        block.records.resize(numbers.len(), Record::default());
        // The sequences come into the draft as they end, which need not be in order.
        let (mut starts, mut done) = (vec![0; numbers.len()], 0);
        draft.clear();
        let begin = |number: usize, episodes, records: &mut [Record]| {
            let (cluster, draw) = begin(number, episodes);
            records[number - first].cluster = cluster as u32;
            draw
        };
        let firsts = numbers.by_ref().take(E::IN_STEP);
        let mut draws: Vec<_> = firsts
            .map(|number| begin(number, Vec::new(), &mut block.records))
            .collect();
        while !draws.is_empty() {
            work.check()?;
            E::advance(&mut draws, desk, work)?;
            for lane in (0..draws.len()).rev() {
                let draw = &mut draws[lane];
                if !draw.is_over() {
                    continue;
                }
                let Some(record) = draw.settle(&demands)? else {
                    continue;
                };
                let own = &mut block.records[draw.index - first];
                *own = Record {
                    cluster: own.cluster,
                    ..record
                };
                check_met(draw.index, *own, done)?;
                (starts[draw.index - first], done) = (draft.len(), done + 1);
                draft.append(&mut draw.episodes);
                match numbers.next() {
                    Some(number) => {
                        *draw = begin(number, take(&mut draw.episodes), &mut block.records)
                    }
                    None => drop(draws.swap_remove(lane)),
                }
            }
        }
        if made.fetch_add(draft.len(), Relaxed) + draft.len() > run.max_episodes {
            return Err(Error::Limit("the result does not fit in memory".into()));
        }
        block.episodes.try_reserve_exact(draft.len())?;
        if starts.is_sorted() {
            block.episodes.extend_from_slice(draft);
        } else {
            for (&start, record) in starts.iter().zip(&block.records) {
                (block.episodes).extend_from_slice(&draft[start..][..record.episodes as usize]);
            }
        }
        tried.fetch_add(block.records.len(), Relaxed);
        work.advance(block.records.len());
        Ok(block)
    };
    let indices = (0..run.n.div_ceil(block_size)).into_par_iter();
    let blocks = indices
        .with_max_len(4)
        .map_init(Default::default, make_block);
    blocks.collect::<Result<_>>().map(Synthetic)
}
