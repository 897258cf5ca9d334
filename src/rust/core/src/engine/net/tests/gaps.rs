//! Tests of filling gaps and of learning through them, against the law of whole sequences.

use super::*;
use crate::engine::net::durations::Scratch;
use crate::engine::net::examples::describe_episode;
use crate::engine::net::history::History;

/// `n` completions of `pattern`, whose gaps are 0.
fn fill(
    net: &Net,
    pattern: &[i32],
    n: usize,
    particles: usize,
    threads: usize,
) -> (Vec<Vec<i32>>, usize) {
    let lengths = vec![pattern.len() as i32; n];
    let incomplete = SequenceBuffer::from_runs(&pattern.repeat(n), None, &lengths, false).unwrap();
    let typical = draw(net, 1, 50, 1);
    let typical = Source::split(&typical.view(3).unwrap(), None, &[1; 50], 1).unwrap();
    let survivors = particles.div_ceil(2);
    let filling = FilterOptions {
        particles,
        survivors,
        seed: 1,
    };
    let job = |work: &Work| {
        net.impute(
            observe(&incomplete, &net.shape),
            &typical[0],
            &filling,
            work,
        )
    };
    let (filled, fallbacks) = supervise(threads, job, |_| true).unwrap();
    (steps_of(&filled), fallbacks)
}

#[test]
fn gaps_are_filled_by_the_law_given_what_was_observed() {
    let patterns = [
        [1, 0, 0, 0, 2, 3],
        [0, 0, 2, 1, 0, 0],
        [1, 0, 3, 3, 0, 3],
        [2, 1, 0, 0, 1, 1],
    ];
    for (pattern, exact) in patterns.into_iter().zip([6, 1, 1, 6]) {
        expect_filling_law(&random_net(layout(6, 6, exact), Arch::new()), pattern);
    }
}

pub fn expect_filling_law(net: &Net, pattern: [i32; 6]) {
    let (all, n) = (all_of_six_steps(), 3000);
    let fits = |steps: &[i32]| {
        steps
            .iter()
            .zip(pattern)
            .all(|(&step, seen)| seen == 0 || seen == step)
    };
    let law = steps_of(&all).into_iter().zip(chances(net, &all));
    let law: Vec<_> = law.filter(|(steps, _)| fits(steps)).collect();
    let total: f64 = law.iter().map(|(_, chance)| chance).sum();
    // The filter reaches the law only with many particles.
    let (filled, fallbacks) = fill(net, &pattern, n, 500, 2);
    assert!(fallbacks == 0 && filled.iter().all(|steps| fits(steps)));
    for (steps, chance) in law {
        let seen = filled.iter().filter(|&own| *own == steps).count() as f64;
        let expected = chance / total * n as f64;
        assert!(
            (seen - expected).abs() < 4.0 * expected.sqrt() + 2.0,
            "{steps:?}: {seen} against {expected}"
        );
    }
}

#[test]
fn a_filling_is_the_same_on_any_threads_and_instructions() {
    let pattern = [
        vec![1; 20],
        vec![0; 45],
        vec![2; 10],
        vec![3; 5],
        vec![0; 10],
    ]
    .concat();
    let filled = |level, threads| {
        fill(
            &random_net(layout(90, 12, 20), level),
            &pattern,
            12,
            70,
            threads,
        )
    };
    let expected = filled(Arch::Scalar, 1);
    for level in levels() {
        assert_eq!(filled(level, 3), expected);
    }
}

#[test]
fn a_gap_that_the_net_cannot_cross_is_split_between_its_sides() {
    let mut layout = layout(9, 9, 9);
    layout.successors = vec![vec![], vec![2], vec![1], vec![], vec![1]];
    let filled = fill(
        &random_net(layout, Arch::new()),
        &[1, 0, 0, 0, 3, 0, 3, 0, 0],
        1,
        8,
        1,
    );
    assert_eq!(filled, (vec![vec![1, 1, 1, 3, 3, 3, 3, 3, 3]], 1));
}

#[test]
fn survival_and_the_list_of_chances_agree_with_each_duration_s_own() {
    for (exact, tolerance) in [(300, 1e-5), (40, 0.01)] {
        let net = random_net(layout(300, 48, exact), Arch::new());
        let (shape, mut scratch) = (&net.shape, Scratch::default());
        let (cache, state) = (StepCache::new(&shape.layout, 300), State(2));
        let history = History::new(&shape.layout, 300, State::START, Vec::new());
        let duration_inputs = describe_episode(shape, &history, state, &mut Vec::new());
        let outputs = &net.weights[..shape.terms.width()];
        let durations = net
            .network(&cache)
            .durations(state, &duration_inputs, outputs);
        let own = |duration| durations.log_chance(duration, &mut scratch, None).exp();
        let own: Vec<f32> = (1..=300).map(own).collect();
        for longest in [1, 17, 40, 41, 203, 299, 300] {
            let (mut listed, rest) = (Vec::new(), own[longest..].iter().sum::<f32>());
            let longer = durations.chances(longest as u32, &mut scratch, &mut listed);
            assert!(listed.len() == longest && (longer - rest).abs() < 1e-5);
            assert!(listed
                .iter()
                .zip(&own)
                .all(|(a, b)| (a / b - 1.0).abs() < 1e-4));
            if longest < 300 {
                let survival = durations.log_survival(longest as u32 + 1, &mut scratch, None);
                assert!((survival.exp() - rest).abs() < tolerance);
            }
        }
    }
}
