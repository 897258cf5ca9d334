use proptest::prelude::*;

use super::*;
use crate::simd::levels;
use crate::{SequenceBuffer, State, Work};

const STATES: usize = 5;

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
    let states = grid.states(&buffer(&[steps.to_vec()]).view(STATES).unwrap(), 0);
    states.into_iter().map(|state| state.0).collect()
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

proptest! {
    #[test]
    fn the_grid_finds_what_a_plain_search_finds(
        days in prop::collection::vec(prop::collection::vec(0..=STATES as i32, 0..90), 1..40),
    ) {
        let all = buffer(&days);
        let all = all.view(STATES).unwrap();
        let owners: Vec<i32> = (0..days.len() as i32).map(|i| 1 + i % 9).collect();
        let search = Search::new(all, &owners, all, &owners).unwrap();
        let grid = Grid { origin: Origin::Start, span: 80, points: 80 };
        let between = |a: usize, b: usize| {
            let pairs = grid.states(&all, a).into_iter().zip(grid.states(&all, b));
            pairs.filter(|&(ours, theirs)| ours != State::MISSING && ours != theirs).count()
        };
        for level in levels() {
            let found = nearest_on_grid(&search, grid, level, &Work::default()).unwrap();
            for (query, nearest) in found.iter().enumerate() {
                let least = |owner| {
                    let own = (0..days.len()).filter(|&target| owners[target] == owner);
                    own.map(|target| between(query, target)).min()
                };
                let others = (1..=9).filter(|&owner| owner != owners[query]);
                let mut expected: Vec<f32> = others.filter_map(least).map(|d| d as f32).collect();
                expected.sort_by(f32::total_cmp);
                expected.resize(PEOPLE, f32::INFINITY);
                prop_assert_eq!(nearest.0.map(|one| one.distance).to_vec(), expected);
            }
        }
    }
}
