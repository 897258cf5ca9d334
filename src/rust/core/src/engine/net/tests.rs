//! Tests of the whole net, on tiny layouts with random weights.

mod beside;
mod gaps;
mod private;
mod shortcut;

use std::collections::{HashMap, HashSet};

use super::batch::{Batch, Transposes};
use super::loader::Loader;
use super::network::Dropout;
use super::seen::Seen;
use super::shape::Part;
use super::*;
use crate::random::Stream;
use crate::simd::levels;
use crate::work::supervise;
use crate::{Episode, Error, SequenceBuffer, State};

/// Three states, of which the last two share a group. With a small `exact`, long durations are in bands.
pub(super) fn layout(longest: u32, cycle: u32, exact: u32) -> Layout {
    Layout {
        groups: vec![1, 0, 1, 1],
        successors: vec![vec![], vec![2, 3], vec![1, 3], vec![1, 2], vec![1, 2, 3]],
        base: 1,
        longest,
        cycle,
        grids: vec![
            Grid {
                period: 2,
                phase: 0,
            },
            Grid {
                period: 3,
                phase: 1,
            },
        ],
        exact,
        duration_knots: 4,
        time_knots: 4,
        totals: 2,
        hidden: 16,
        context: 1,
        carry: 0.7,
        end: None,
        must_end: false,
        beside: None,
    }
}

fn random_net(layout: Layout, level: Arch) -> Net {
    let (shape, mut stream) = (Shape::new(layout).unwrap(), Stream::new(3, 1));
    let weights: Vec<f64> = (0..shape.n_weights)
        .map(|_| 0.15 * stream.normal())
        .collect();
    Net::new(shape, &weights, level).unwrap()
}

fn run(first: u64, n: usize) -> Run {
    Run {
        seed: 1,
        first,
        n,
        cluster_weights: vec![1.0],
        max_episodes: usize::MAX,
        ..Run::default()
    }
}

/// A covariate, and the state in which the previous sequence ended.
const CONTEXT: [f64; 2] = [0.5, 2.0];

/// `n` rows of that, beside the same companions if the net has any. They are kept until the tests end.
fn contexts(n: usize, shape: &Shape) -> Contexts<'static> {
    let layout = &shape.layout;
    let (mut row, mut sets) = (CONTEXT.to_vec(), Vec::new());
    if layout.beside.is_some() {
        row.extend(beside::SLOTS);
        let companions = Box::leak(Box::new(beside::companions(layout.longest)));
        sets = vec![companions.view(3).unwrap(); 3];
    }
    Contexts::new(row.repeat(n).leak(), sets.leak(), n, layout).unwrap()
}

fn steps_of(buffer: &SequenceBuffer) -> Vec<Vec<i32>> {
    let sequences = buffer.view(3).unwrap();
    let steps = |episode: Episode| vec![i32::from(episode.state.0); episode.duration as usize];
    let all = (0..sequences.len()).map(|i| sequences.episodes(i).flat_map(steps).collect());
    all.collect()
}

fn draw(net: &Net, first: u64, n: usize, threads: usize) -> SequenceBuffer {
    let longest = vec![net.shape.layout.longest];
    let lengths = Lengths {
        from: longest.clone(),
        to: longest,
        share: vec![1.0],
        ..Lengths::default()
    };
    let job = |work: &Work| {
        let made = net.simulate(&lengths, contexts(n, &net.shape), &run(first, n), work)?;
        let (mut states, mut durations) = (vec![0; made.n_episodes()], vec![0; made.n_episodes()]);
        made.write_episodes(&mut states, &mut durations);
        let counts: Vec<i32> = made
            .records()
            .map(|record| record.episodes as i32)
            .collect();
        SequenceBuffer::from_runs(&states, Some(&durations), &counts, false)
    };
    supervise(threads, job, |_| true).unwrap()
}

fn observe<'a>(buffer: &'a SequenceBuffer, shape: &Shape) -> Observed<'a> {
    let sequences = buffer.view(3).unwrap();
    Observed::new(sequences, contexts(sequences.len(), shape), None, shape).unwrap()
}

fn chances(net: &Net, buffer: &SequenceBuffer) -> Vec<f64> {
    let logs = net.log_likelihoods(observe(buffer, &net.shape), &Work::default());
    logs.unwrap().into_iter().map(f64::exp).collect()
}

fn never_drawn(net: &Net) -> f64 {
    net.shape.layout.beside.as_ref().map_or(0.0, |_| 1.01e-6)
}

/// Expects that the `possible` sequences have all the probability, and are drawn as often as it says.
fn expect_law(net: &Net, possible: &SequenceBuffer) {
    let (chances, n) = (chances(net, possible), 60_000);
    // What a net never draws is scored as one in a million or less.
    let total: f64 = chances
        .iter()
        .filter(|&&chance| chance > never_drawn(net))
        .sum();
    assert!((total - 1.0).abs() < 1e-5, "{total}");
    let drawn = draw(net, 1, n, 2);
    let (drawn, possible) = (drawn.view(3).unwrap(), possible.view(3).unwrap());
    let mut counts: HashMap<Vec<_>, f64> = HashMap::new();
    (0..n).for_each(|i| *counts.entry(drawn.episodes(i).collect()).or_default() += 1.0);
    for (i, chance) in chances.into_iter().enumerate() {
        let seen = counts
            .remove(&possible.episodes(i).collect::<Vec<_>>())
            .unwrap_or(0.0);
        let expected = chance * n as f64;
        assert!(
            (seen - expected).abs() < 4.5 * expected.sqrt() + 2.0,
            "{seen} against {expected}"
        );
    }
    assert!(counts.is_empty());
}

fn all_of_six_steps() -> SequenceBuffer {
    let steps: Vec<i32> = (0..3i32.pow(6))
        .flat_map(|code| (0..6).map(move |t| code / 3i32.pow(t) % 3 + 1))
        .collect();
    SequenceBuffer::from_runs(&steps, None, &[6; 729], false).unwrap()
}

#[test]
fn all_sequences_sum_to_1_and_are_drawn_as_often() {
    let all = all_of_six_steps();
    for layout in [layout(6, 6, 6), layout(6, 2, 6), layout(6, 6, 1)] {
        expect_law(&random_net(layout, Arch::new()), &all);
    }
}

#[test]
fn long_durations_sum_to_1_and_are_drawn_as_often() {
    let mut layout = layout(700, 48, 50);
    layout.successors = vec![vec![], vec![2], vec![], vec![], vec![1]];
    let mut all = SequenceBuffer::default();
    for duration in 1..=700 {
        all.push(State(1), duration).unwrap();
        all.push(State(2), 700 - duration).unwrap();
        all.end_sequence(false).unwrap();
    }
    expect_law(&random_net(layout, Arch::new()), &all);
}

#[test]
fn the_gradient_agrees_with_finite_differences() {
    expect_gradient(layout(90, 12, 20));
}

fn expect_gradient(layout: Layout) {
    let (net, work) = (random_net(layout, Arch::new()), Work::default());
    let (shape, days) = (&net.shape, draw(&net, 1, 30, 1));
    let cache = StepCache::new(&shape.layout, 90);
    let source = observe(&days, shape);
    let mut batch = Batch::new(shape);
    for i in 0..30 {
        let visit = |history: &_, (episode, whole): (Episode, _)| {
            let cut = Seen {
                start: i % 4 == 0,
                entry: 1 + episode.duration / 3,
                censored: (i % 3 == 0).then_some(episode.duration),
            };
            let episode = (episode, if i % 2 == 0 { cut } else { whole });
            if batch.rows.len() < 61 {
                (batch.rows).push(shape, history, &CONTEXT[..1], episode, 0.5 + (i % 3) as f32);
            }
        };
        source.walk(i, shape, &work, visit).unwrap();
    }
    let in_band = |example: &examples::Example| {
        (22..example.duration_inputs.left).contains(&example.episode.duration)
    };
    assert!(batch.rows.examples.iter().any(in_band));
    let mut transposes = Transposes::new(shape);
    let mut evaluate = |weights: &[f32]| {
        let network = Network {
            weights,
            ..net.network(&cache)
        };
        let mut gradient = vec![0.0; weights.len()];
        transposes.update(network);
        batch.differentiate(
            network,
            &transposes,
            Dropout { share: 0.2, key: 7 },
            &mut gradient,
        );
        let rows = batch.rows.examples.iter().zip(&batch.log_chances);
        let total: f64 = rows
            .map(|(example, log)| f64::from(example.weight * log))
            .sum();
        (total, gradient)
    };
    let gradient = evaluate(&net.weights).1;
    let mut stream = Stream::new(5, 5);
    for part in Part::ALL {
        let all = shape.matrix(part).all();
        if all.is_empty() {
            continue;
        }
        assert!(
            gradient[all.clone()].iter().any(|slope| slope.abs() > 0.05),
            "{part:?}"
        );
        let few = matches!(
            part,
            Part::TermBias | Part::Tables | Part::TransitionBias | Part::BesideBias
        );
        let random = (0..60).map(|_| all.start + stream.below(all.len()));
        for i in if few {
            all.clone().collect()
        } else {
            random.collect::<Vec<_>>()
        } {
            let mut moved = |by: f32| {
                let mut weights = net.weights.clone();
                weights[i] += by;
                evaluate(&weights).0
            };
            // Five points leave no error of the second order.
            let (near, far) = (moved(0.02) - moved(-0.02), moved(0.04) - moved(-0.04));
            let (measured, slope) = ((8.0 * near - far) / 0.24, f64::from(gradient[i]));
            assert!(
                (measured - slope).abs() < 2e-3 * (1.0 + slope.abs()),
                "{part:?}: {measured} against {slope}"
            );
        }
    }
}

const TRAINING: Training = Training {
    shortcuts: true,
    updates: 12,
    batches: 3,
    rate: 0.01,
    decay: 0.3,
    state_decay: 1.0,
    duration_decay: 2.0,
    exact_terms: None,
    dropout: 0.15,
    settling: 3,
    noisy: 1,
    noise: 0.5,
    seed: 1,
};

#[test]
fn the_fit_is_the_same_on_any_threads_and_instructions() {
    expect_same_fit(layout(90, 12, 20));
}

fn expect_same_fit(layout: Layout) {
    let net = random_net(layout, Arch::new());
    let days = draw(&net, 1, 150, 1);
    let source = observe(&days, &net.shape);
    let fitted = |level: Arch, threads: usize| {
        let job = |work: &Work| {
            fit(
                None,
                &net.shape,
                source,
                Some(source),
                &TRAINING,
                level,
                work,
            )
        };
        let fitted = supervise(threads, job, |_| true).unwrap();
        (fitted.weights, fitted.checkpoints)
    };
    let expected = fitted(Arch::Scalar, 1);
    assert!(expected.1[11].holdout > expected.1[0].holdout);
    for (level, threads) in levels().into_iter().zip([2, 3, 5]) {
        assert!(fitted(level, threads) == expected);
    }
}

#[test]
fn the_draws_are_the_same_on_any_threads_chunks_and_instructions() {
    expect_same_draws(layout(3000, 1440, 2048));
}

fn expect_same_draws(layout: Layout) {
    let net = |level: Arch| random_net(layout.clone(), level);
    let whole = draw(&net(Arch::Scalar), 1, 300, 1);
    for level in levels() {
        let (head, tail) = (draw(&net(level), 1, 111, 3), draw(&net(level), 112, 189, 2));
        assert!([head.states, tail.states].concat() == whole.states);
        assert!([head.durations, tail.durations].concat() == whole.durations);
    }
}

#[test]
fn a_source_that_is_too_large_for_a_pool_is_supplied_evenly() {
    let shape = Shape::new(layout(90, 90, 90)).unwrap();
    let steps: Vec<i32> = (0..90).map(|t| t % 2 + 1).chain([3; 10]).collect();
    let counts = [90, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1];
    let days = SequenceBuffer::from_runs(&steps, None, &counts, false).unwrap();
    let job = |work: &Work| {
        let mut loader = Loader::new(
            observe(&days, &shape),
            &shape,
            16,
            1.0,
            Stream::new(1, 1),
            work,
        )?;
        let mut weights = [0.0; 4];
        for _ in 0..3000 {
            for (part, row) in loader.next(1, work)? {
                let example = &loader.pool()[part as usize].examples[row as usize];
                weights[example.episode.state.index()] += example.weight;
            }
            assert!(loader.pool().iter().map(|part| part.len()).sum::<usize>() < 32);
        }
        Ok(weights.map(|weight| weight / weights.iter().sum::<f32>()))
    };
    let shares = supervise(1, job, |_| true).unwrap();
    assert!(
        (shares[3] - 0.1).abs() < 0.01 && (shares[1] - 0.45).abs() < 0.1,
        "{shares:?}"
    );
}

#[test]
fn damage_is_refused() {
    let damages: [fn(&mut Layout); 8] = [
        |layout| layout.groups[0] = 99,
        |layout| layout.successors[1] = vec![1],
        |layout| layout.successors[1] = vec![9],
        |layout| layout.successors[4].clear(),
        |layout| layout.base = 4,
        |layout| layout.cycle = 0,
        |layout| layout.grids[0].period = 0,
        |layout| layout.hidden = 17,
    ];
    for damage in damages {
        let mut layout = layout(6, 6, 6);
        damage(&mut layout);
        assert!(matches!(Shape::new(layout), Err(Error::Damaged(_))));
    }
    let shape = Shape::new(layout(6, 6, 6)).unwrap();
    for weights in [vec![0.0; 3], vec![f64::NAN; shape.n_weights]] {
        assert!(matches!(
            Net::new(shape.clone(), &weights, Arch::new()),
            Err(Error::Damaged(_))
        ));
    }
}
