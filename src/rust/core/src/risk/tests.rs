use proptest::prelude::*;

use super::*;
use crate::simd::levels;
use crate::{SequenceBuffer, Work};

const STATES: usize = 19;

fn buffer(sequences: &[Vec<i32>]) -> SequenceBuffer {
    let counts: Vec<i32> = sequences.iter().map(|steps| steps.len() as i32).collect();
    SequenceBuffer::from_runs(&sequences.concat(), None, &counts, false).unwrap()
}

fn on_grid(origin: Origin, steps: &[i32], points: u32) -> Vec<u16> {
    let grid = Grid {
        origin,
        span: steps.len() as u32,
        points,
    };
    states(grid, &buffer(&[steps.to_vec()]).view(STATES).unwrap(), 0)
}

fn states(grid: Grid, sequences: &Sequences<'_>, i: usize) -> Vec<u16> {
    let episodes = grid.episodes(sequences, i).into_iter();
    let states = episodes.flat_map(|own| vec![own.state.0; own.duration as usize]);
    states
        .chain(std::iter::repeat(0))
        .take(grid.points as usize)
        .collect()
}

#[test]
fn each_origin_undoes_its_disguise() {
    let day = [1, 1, 2, 3, 3, 1];
    assert_eq!(on_grid(Origin::Start, &day, 3), [1, 3, 1]);
    assert_eq!(on_grid(Origin::FirstChange, &day, 6), [2, 3, 3, 1, 0, 0]);
    for turned in [day, [3, 1, 1, 1, 2, 3]] {
        let states = on_grid(Origin::LongestEpisode, &turned, 6);
        assert_eq!(states, [2, 3, 3, 1, 1, 1]);
    }
    for stretched in [&day[..], &[1, 2, 2, 3, 3, 3, 3, 1]] {
        assert_eq!(on_grid(Origin::BetweenChanges, stretched, 3), [2, 3, 3]);
    }
}

#[test]
fn a_shared_run_counts_by_how_few_other_people_have_it() {
    let targets = buffer(&[vec![1, 2, 2, 1], vec![3, 3, 2, 2, 3], vec![1], vec![2]]);
    let targets = targets.view(STATES).unwrap();
    let pattern = Pattern {
        episodes: 1,
        labels: Labels::Own,
        clock: false,
        width: 0.0,
        phase: 0.0,
    };
    let first = |left_out: &[i32]| {
        let search = Search::new(targets, &[1, 2, 3, 4], targets, left_out).unwrap();
        let found = nearest_by_patterns(&search, &[pattern], &Work::default()).unwrap();
        (found[0].0[0].owner, (-found[0].0[0].distance).exp().round())
    };
    assert_eq!(first(&[0; 4]), (1, 2.0));
    assert_eq!(first(&[1, 2, 3, 4]), (2, 3.0));
}

/// Few episodes in a few common states, so that many distances tie and the bounds rule out most targets.
fn day() -> impl Strategy<Value = Vec<i32>> {
    let state = prop_oneof![5 => 0..3i32, 1 => 0..=STATES as i32];
    let episode = (state, 1..6usize).prop_map(|(state, length)| vec![state; 5 * length]);
    prop::collection::vec(episode, 0..6).prop_map(|episodes| episodes.concat())
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(40))]

    #[test]
    fn a_point_stands_in_the_middle_of_its_steps(steps in day(), points in 1..100usize) {
        prop_assume!(!steps.is_empty());
        let middles = (0..points).map(|point| steps[(2 * point + 1) * steps.len() / (2 * points)] as u16);
        prop_assert_eq!(on_grid(Origin::Start, &steps, points as u32), middles.collect::<Vec<_>>());
    }

    #[test]
    fn the_grid_finds_the_rows_that_a_plain_search_finds(
        days in prop::collection::vec(day(), 1..300), people in 1..200i32,
    ) {
        let all = buffer(&days);
        let all = all.view(STATES).unwrap();
        let owners: Vec<i32> = (0..days.len() as i32).map(|i| 1 + i % people).collect();
        let search = Search::new(all, &owners, all, &owners).unwrap();
        let grid = Grid { origin: Origin::Start, span: 80, points: 80 };
        let points: Vec<_> = (0..days.len()).map(|i| states(grid, &all, i)).collect();
        let plain = |query: usize| {
            let between = |target: usize| {
                let pairs = points[query].iter().zip(&points[target]);
                (pairs.filter(|&(&ours, &theirs)| ours != 0 && ours != theirs).count(), target)
            };
            let mut targets: Vec<_> = (0..days.len()).map(between).collect();
            targets.sort_unstable();
            let mut seen = std::collections::HashSet::from([owners[query]]);
            targets.into_iter().filter(|own| seen.insert(owners[own.1])).take(PEOPLE).collect()
        };
        let expected: Vec<Vec<(usize, usize)>> = (0..days.len()).map(plain).collect();
        for level in levels() {
            let found = nearest_on_grid(&search, grid, level, &Work::default()).unwrap();
            for (nearest, expected) in found.iter().zip(&expected) {
                let rows = nearest.0.iter().filter(|own| own.owner > 0);
                let rows: Vec<_> = rows.map(|own| (own.distance as usize, own.target)).collect();
                prop_assert_eq!(&rows, expected);
            }
        }
    }
}
