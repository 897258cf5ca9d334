//! Every kernel, with every instruction set that this machine has, against the plain recurrence.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::simd::levels;
use crate::{SequenceBuffer, State};

const N_STATES: usize = 4;

/// Sequences step by step, with short and long episodes, that often begin or end alike.
fn days() -> impl Strategy<Value = Vec<Vec<i32>>> {
    let duration = prop_oneof![1..3usize, 1..9usize, 1..70usize];
    let runs = move |most: usize| {
        let run = (0..=N_STATES as i32, duration.clone()).prop_map(|(state, n)| vec![state; n]);
        prop::collection::vec(run, 0..most).prop_map(|runs| runs.concat())
    };
    let middles = prop::collection::vec(runs(9), 2..20);
    (runs(3), middles, runs(3), prop::option::of(0..150usize)).prop_map(
        |(head, middles, tail, length)| {
            let day = |mut middle: Vec<i32>| {
                middle.resize(length.unwrap_or(middle.len()), 1);
                [&head[..], &middle, &tail].concat()
            };
            middles.into_iter().map(day).collect()
        },
    )
}

/// Costs from 0 to well over twice the indel.
fn gains() -> impl Strategy<Value = Gains> {
    let cost = prop_oneof![Just(0.0), Just(1.0), Just(2.0), 0.0..3.0, 1.7..2.0];
    let size = N_STATES + 1;
    (
        prop::collection::vec(cost, size * size),
        0.5..1.5f64,
        prop_oneof![Just(0.0), Just(1e-3)],
    )
        .prop_map(move |(costs, indel, slack)| {
            let cost = |cell: usize| match (cell / size, cell % size) {
                (a, b) if a == b => 0.0,
                (a, b) => costs[a.min(b) * size + a.max(b)],
            };
            let indel = if indel < 1.0 { 1.0 } else { indel };
            Gains::new(
                &(0..size * size).map(cost).collect::<Vec<_>>(),
                N_STATES,
                indel,
                slack,
            )
            .unwrap()
        })
}

fn encode(days: &[Vec<i32>]) -> SequenceBuffer {
    let counts: Vec<i32> = days.iter().map(|day| day.len() as i32).collect();
    SequenceBuffer::from_runs(&days.concat(), None, &counts, false).unwrap()
}

fn items(days: &[Vec<i32>]) -> Vec<Item> {
    Item::all(
        &encode(days).view(N_STATES).unwrap(),
        false,
        &Work::default(),
    )
    .unwrap()
}

fn plain_gain(a: &[i32], b: &[i32], gains: &Gains) -> i64 {
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..a.len() {
        for j in 0..b.len() {
            let gain = i64::from(gains.of(State(a[i] as u16), State(b[j] as u16)));
            table[i + 1][j + 1] = (table[i][j] + gain)
                .max(table[i][j + 1])
                .max(table[i + 1][j]);
        }
    }
    table[a.len()][b.len()]
}

fn plain_gains(days: &[Vec<i32>], gains: &Gains) -> Vec<i64> {
    days.iter()
        .map(|day| plain_gain(&days[0], day, gains))
        .collect()
}

fn plain_hamming(a: &[i32], b: &[i32]) -> u32 {
    (0..a.len().max(b.len()))
        .filter(|&t| a.get(t) != b.get(t))
        .count() as u32
}

fn banded<'a>(items: &'a [Item], gains: &Gains) -> Vec<(usize, Pair<'a>)> {
    let pair = |item: &'a Item| {
        let mut pair = Pair::new(&items[0], item);
        pair.find_band(gains);
        pair
    };
    items.iter().map(pair).enumerate().collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn blocks_agree(days in days(), gains in prop_oneof![4 => gains(), 1 => Just(Gains::lcs())]) {
        let (items, mut scratch) = (items(&days), blocks::Scratch::default());
        let found: Result<Vec<i64>> = banded(&items, &gains).iter()
            .map(|(_, pair)| blocks::best_gain(pair, &gains, &mut scratch, &Work::default()))
            .collect();
        prop_assert_eq!(found, Ok(plain_gains(&days, &gains)));
    }

    #[test]
    fn lanes_agree(days in days(), gains in gains()) {
        let (items, expected) = (items(&days), plain_gains(&days, &gains));
        for level in levels() {
            let mut found = vec![-1; days.len()];
            let mut pairs = banded(&items, &gains);
            lanes::best_gains(level, &mut pairs, &gains, &mut found, &Work::default()).unwrap();
            prop_assert_eq!(&found, &expected, "{:?}", level);
        }
        // What a processor gets that has none of those.
        let (pairs, totals) = (&mut banded(&items, &gains), &mut vec![-1; days.len()]);
        let job = lanes::Job { pairs, gains: &gains, totals, work: &Work::default() };
        pulp::Simd::vectorize(pulp::Scalar128b, job).unwrap();
        prop_assert_eq!(&*totals, &expected);
    }

    #[test]
    fn lanes_agree_where_the_region_is_narrowed(
        days in days(), cost in 1.0..2.0f64, slack in prop_oneof![Just(0.0), Just(1e-3)], few in 1..3usize,
    ) {
        let size = N_STATES + 1;
        let costs: Vec<f64> = (0..size * size).map(|cell| if cell % (size + 1) == 0 { 0.0 } else { cost }).collect();
        let gains = Gains::new(&costs, N_STATES, 1.0, slack).unwrap();
        let days: Vec<Vec<i32>> = days.windows(2).map(<[_]>::concat).take(3 * few).collect();
        let (items, expected) = (items(&days), plain_gains(&days, &gains));
        for level in levels() {
            let mut found = vec![-1; days.len()];
            // A pair or two in a batch have the tightest region.
            for pairs in banded(&items, &gains).chunks_mut(few) {
                lanes::best_gains(level, pairs, &gains, &mut found, &Work::default()).unwrap();
            }
            prop_assert_eq!(&found, &expected, "{:?}", level);
        }
    }

    #[test]
    fn bits_agree(days in days()) {
        let items = items(&days);
        let found: Result<Vec<i64>> = banded(&items, &Gains::lcs()).iter()
            .map(|(_, pair)| bits::best_gain(pair, &Gains::lcs(), &Work::default()))
            .collect();
        prop_assert_eq!(found, Ok(plain_gains(&days, &Gains::lcs())));
    }

    #[test]
    fn hamming_agrees(days in days(), with_planes in any::<bool>()) {
        let mut items = items(&days);
        for item in &mut items {
            item.planes = with_planes.then(|| Planes::new(&item.episodes, N_STATES));
        }
        let expected: Vec<u32> = days.iter().map(|day| plain_hamming(&days[0], day)).collect();
        for level in levels() {
            let found = hamming::row(level, &items[0], &items.iter().collect::<Vec<_>>());
            prop_assert_eq!(&found, &expected, "{:?}", level);
        }
    }

    #[test]
    fn the_closest_agrees(days in days(), stretch in prop_oneof![Just(1), 2..60usize]) {
        // In long sequences the sieve counts in units of several steps, and its bytes run over.
        let stretched = |day: &Vec<i32>| day.iter().flat_map(|&state| vec![state; stretch]).collect();
        let days: Vec<Vec<i32>> = days.iter().map(stretched).collect();
        let (queries, targets) = days.split_at(days.len() / 2);
        let least = |day: &Vec<i32>| targets.iter().map(|other| plain_hamming(day, other)).min().unwrap();
        let sets = [queries, targets].map(encode);
        let found = closest(&sets[0].view(N_STATES).unwrap(), &sets[1].view(N_STATES).unwrap(), &Work::default());
        prop_assert_eq!(found, Ok(queries.iter().map(least).collect()));
    }

    #[test]
    fn matrices_agree_with_duplicates(
        days in days(), gains in gains(), picks in prop::collection::vec(0..4usize, 1..7),
    ) {
        let days: Vec<Vec<i32>> = picks.iter().map(|pick| days[pick % days.len()].clone()).collect();
        let (n, buffer, work) = (days.len(), encode(&days), Work::default());
        let set = buffer.view(N_STATES).unwrap();
        let plain = |i: usize, j: usize| {
            let steps = (days[i].len() + days[j].len()) as u32;
            gains.distance(steps, plain_gain(&days[i], &days[j], &gains))
        };
        let metric = Metric::OptimalMatching(gains.clone());
        let (mut half, mut full) = (vec![-1.0; n * (n - 1) / 2], vec![-1.0; n * n]);
        within(&set, &metric, &mut half, &work).unwrap();
        between(&set, &set, &metric, &mut full, &work).unwrap();
        let later = (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j)));
        prop_assert_eq!(half, later.map(|(i, j)| plain(i, j)).collect::<Vec<_>>());
        prop_assert_eq!(full, (0..n * n).map(|cell| plain(cell % n, cell / n)).collect::<Vec<_>>());
    }
}

#[test]
fn a_cost_above_twice_the_indel_gains_nothing() {
    let gains = |cost: f64| Gains::new(&[0.0, cost, cost, 0.0], 1, 1.0, 0.0).unwrap();
    assert_eq!(gains(1.5).of(State(0), State(1)), gains(1.5).unit / 4);
    assert!(gains(5.0).only_matches_gain());
}

#[test]
fn costs_move_by_no_more_than_the_slack() {
    let (ab, ac, bc) = (2f64.sqrt(), 3f64.sqrt(), std::f64::consts::LN_2);
    let costs = [0.0, ab, ac, ab, 0.0, bc, ac, bc, 0.0];
    for (slack, coarse) in [(2e-6, true), (1e-9, false)] {
        let gains = Gains::new(&costs, 2, 1.0, slack).unwrap();
        assert_eq!(gains.fit_16_bits(), coarse);
        for (cell, cost) in (0..).zip(costs) {
            let gain = gains.of(State(cell / 3), State(cell % 3));
            assert!((gains.distance(2, gain.into()) - cost).abs() <= slack);
        }
    }
}
