//! The engines against slow twins that work out the probability of every whole sequence.

use std::collections::HashMap;

use pairedmc_core::engine::chains::logspline::Densities;
use pairedmc_core::engine::chains::paired::{Durations, Options, PairedMc};
use pairedmc_core::engine::chains::tvmc::Tvmc;
use pairedmc_core::engine::chains::Buffer;
use pairedmc_core::engine::{Dials, Engine, Source};
use pairedmc_core::simulate::{simulate, Run};
use pairedmc_core::work::supervise;
use pairedmc_core::{SequenceBuffer, Work};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const END: i32 = -1;
const START: i32 = -2;
const DRAWS: usize = 20_000;

/// Sequences step by step, each with its weight.
type Days = Vec<(Vec<i32>, f64)>;
type Law = HashMap<Vec<i32>, f64>;

fn days() -> impl Strategy<Value = Days> {
    let day = (prop::collection::vec(0..3i32, 6), 1..=6usize, 1..4u8);
    let flags = (any::<bool>(), any::<bool>());
    (prop::collection::vec(day, 1..5), flags).prop_map(|(days, (unequal, weighted))| {
        let shape = |(mut day, length, weight): (Vec<i32>, usize, u8)| {
            day.truncate(if unequal { length } else { 6 });
            (
                day,
                if weighted {
                    f64::from(weight) / 7.0
                } else {
                    1.0
                },
            )
        };
        days.into_iter().map(shape).collect()
    })
}

fn source(days: &Days) -> Source {
    let steps: Vec<i32> = days.iter().flat_map(|day| day.0.clone()).collect();
    let counts: Vec<i32> = days.iter().map(|day| day.0.len() as i32).collect();
    let weights: Vec<f64> = days.iter().map(|day| day.1).collect();
    let buffer = SequenceBuffer::from_runs(&steps, None, &counts, false).unwrap();
    let clusters = vec![1; days.len()];
    let sources = Source::split(&buffer.view(2).unwrap(), Some(&weights), &clusters, 1);
    sources.unwrap().remove(0)
}

fn draw<E: Engine>(engine: &E, first: u64, n: usize, threads: usize) -> Vec<Vec<i32>> {
    let run = Run {
        seed: 1,
        first,
        n,
        cluster_weights: vec![1.0],
        max_episodes: usize::MAX,
        ..Run::default()
    };
    let job = |work: &Work| {
        let result = simulate(std::slice::from_ref(engine), &run, work)?;
        let mut states = vec![0; result.n_episodes()];
        let mut durations = states.clone();
        result.write_episodes(&mut states, &mut durations);
        let runs = states.into_iter().zip(durations);
        let mut runs = runs.map(|(state, duration)| vec![state; duration as usize]);
        let sizes = result.records().map(|record| record.episodes as usize);
        Ok(sizes
            .map(|n| runs.by_ref().take(n).flatten().collect())
            .collect())
    };
    supervise(threads, job, |_| true).unwrap()
}

/// Follows every branch of `extend`, which lists weighted continuations of a sequence so far.
fn law(length: usize, extend: impl Fn(&[i32]) -> Days) -> Law {
    let mut law = Law::new();
    let mut open = vec![(Vec::new(), 1.0)];
    while let Some((mut day, p)) = open.pop() {
        if day.len() >= length || day.last() == Some(&END) {
            day.truncate(length);
            day.retain(|&state| state != END);
            *law.entry(day).or_default() += p;
            continue;
        }
        let branches = extend(&day);
        let total: f64 = branches.iter().map(|branch| branch.1).sum();
        for (more, weight) in branches {
            open.push(([day.clone(), more].concat(), p * weight / total));
        }
    }
    law
}

/// The longest length, and the days with an end state or `hold` more steps.
fn pad(days: &Days, hold: usize) -> (usize, Days) {
    let length = days.iter().map(|day| day.0.len()).max().unwrap();
    let equal = days.iter().all(|day| day.0.len() == length);
    let mut days = days.clone();
    for (day, _) in &mut days {
        let tail = if equal {
            vec![day[length - 1]; hold]
        } else {
            vec![END]
        };
        day.extend(tail);
    }
    (length, days)
}

fn context(steps: &[i32], order: usize) -> Vec<i32> {
    let states = steps.chunk_by(i32::eq).rev().map(|run| run[0]);
    states.chain([START; 10]).take(order).collect()
}

fn paired_law(days: &Days, order: usize, window: usize, hold: usize) -> Law {
    let (length, days) = pad(days, hold);
    let episode = |steps: &[i32]| steps.chunk_by(i32::eq).next().unwrap().to_vec();
    law(length, |past| {
        if past.is_empty() {
            return days.iter().map(|(day, w)| (episode(day), *w)).collect();
        }
        for order in (1..=order).rev() {
            let mut found = Days::new();
            for (day, weight) in &days {
                for t in (1..day.len()).filter(|&t| day[t] != day[t - 1]) {
                    if t.abs_diff(past.len()) <= window
                        && context(&day[..t], order) == context(past, order)
                    {
                        found.push((episode(&day[t..]), *weight));
                    }
                }
            }
            if !found.is_empty() {
                return found;
            }
        }
        vec![(vec![past[past.len() - 1]; window.max(1)], 1.0)]
    })
}

fn tvmc_law(days: &Days) -> Law {
    let (length, days) = pad(days, 0);
    law(length, |past| {
        let t = past.len();
        let alike = days
            .iter()
            .filter(|day| t == 0 || day.0.get(t - 1) == past.last());
        alike.map(|(day, w)| (vec![day[t]], *w)).collect()
    })
}

fn assert_follows(drawn: Vec<Vec<i32>>, law: &Law) {
    let mut counts = Law::new();
    for day in drawn {
        assert!(law.contains_key(&day), "{day:?} cannot occur");
        *counts.entry(day).or_default() += 1.0;
    }
    for (day, p) in law {
        let (seen, expected) = (counts.get(day).unwrap_or(&0.0), p * DRAWS as f64);
        let sd = (expected * (1.0 - p).max(0.0)).sqrt();
        assert!(
            (seen - expected).abs() < 5.0 * sd + 3.0,
            "{day:?}: {seen}, not {expected}"
        );
    }
}

fn paired(days: &Days, options: Options) -> PairedMc {
    PairedMc::new(
        source(days),
        options,
        Densities::default(),
        &Work::default(),
    )
    .unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn paired_mc_follows_its_twin(
        days in days(), order in 1..=10usize, window in 0..4u32, hold in any::<bool>(),
    ) {
        let buffer = if hold { Buffer::Hold } else { Buffer::None };
        let engine = paired(&days, Options { order, window, buffer, durations: Durations::Direct });
        let held = if hold { window as usize } else { 0 };
        let law = paired_law(&days, order, window as usize, held);
        assert_follows(draw(&engine, 1, DRAWS, 2), &law);
    }

    #[test]
    fn tvmc_follows_its_twin(days in days()) {
        let engine = Tvmc::new(&source(&days), &Dials::default(), &Work::default()).unwrap();
        assert_follows(draw(&engine, 1, DRAWS, 2), &tvmc_law(&days));
    }

    #[test]
    fn threads_and_chunks_change_nothing(days in days(), cut in 0..3000usize) {
        let options = Options { order: 2, window: 2, buffer: Buffer::Tvmc, durations: Durations::Kde };
        let whole = draw(&paired(&days, options), 1, 3000, 1);
        let engine = paired(&days, options);
        let tail = draw(&engine, 1 + cut as u64, 3000 - cut, 3);
        prop_assert_eq!([draw(&engine, 1, cut, 2), tail].concat(), whole);
    }
}
