use proptest::prelude::*;

use super::*;
use crate::Episode;

/// The episodes of steps with these codes.
fn episodes(steps: &[u16]) -> Vec<Episode> {
    let run = |run: &[u16]| Episode {
        state: State(run[0]),
        duration: run.len() as u32,
    };
    steps.chunk_by(u16::eq).map(run).collect()
}

/// Whether `steps` keep a constraint on state 1, with state 2 as the other, worked out step by step.
fn keeps_slowly(kind: Kind, bound: u32, steps: &[u16]) -> bool {
    let (all, bound) = (episodes(steps), bound as usize);
    let mut places = (0..steps.len()).filter(|&at| steps[at] == 1);
    let count = |steps: &[u16]| {
        episodes(steps)
            .iter()
            .filter(|own| own.state.0 == 1)
            .count()
    };
    let mut own = (0..all.len()).filter(|&i| all[i].state.0 == 1);
    let duration = |i: usize| all[i].duration as usize;
    let is_whole =
        |i: usize| i > 0 && i + 1 < all.len() && all[i - 1].state.0 > 0 && all[i + 1].state.0 > 0;
    let observed: Vec<u16> = steps.iter().copied().filter(|&code| code > 0).collect();
    match kind {
        Kind::Time => places.count() <= bound,
        Kind::Episodes => count(steps) <= bound,
        Kind::Spells => count(&observed) <= bound,
        Kind::Needs => places.all(|at| steps[..at].contains(&2)),
        Kind::NotAfter => places.all(|at| !steps[..at].contains(&2)),
        Kind::NotNext => places.all(|at| at == 0 || steps[at - 1] != 2),
        Kind::Within => places.all(|at| (bound..bound + 2).contains(&at) || at >= 7),
        Kind::Longest => own.all(|i| duration(i) <= bound),
        Kind::Shortest => own.all(|i| duration(i) >= bound),
        Kind::ShortestWhole => own.all(|i| !is_whole(i) || duration(i) >= bound),
        Kind::NotFirst => steps.first() != Some(&1),
        Kind::NotLast => steps.last() != Some(&1),
    }
}

fn one(kind: Kind, bound: u32) -> Rules {
    let spans = vec![bound, bound + 2, 7, 100];
    Rules {
        constraints: vec![Constraint {
            kind,
            states: vec![1],
            others: vec![2],
            soft: false,
            bounds: if kind == Kind::Within {
                spans
            } else {
                vec![bound]
            },
        }],
        groups: vec![vec![0]],
        group: vec![0],
    }
}

const KINDS: [Kind; 12] = [
    Kind::Time,
    Kind::Episodes,
    Kind::Spells,
    Kind::Needs,
    Kind::NotAfter,
    Kind::NotNext,
    Kind::Within,
    Kind::Longest,
    Kind::Shortest,
    Kind::ShortestWhole,
    Kind::NotFirst,
    Kind::NotLast,
];

proptest! {
    #[test]
    fn a_tracker_finds_what_a_scan_finds(
        steps in prop::collection::vec(0u16..4, 0..10),
        bound in 0u32..4,
    ) {
        for kind in KINDS {
            let rules = one(kind, bound);
            let index = Index::new(&rules, 1).unwrap().unwrap();
            let kept = index.tracker(0, false).broken(&episodes(&steps), false).is_empty();
            prop_assert_eq!(kept, keeps_slowly(kind, bound, &steps), "{:?}", kind);
        }
    }

    #[test]
    fn a_sequence_keeps_the_rules_if_each_episode_has_room(
        steps in prop::collection::vec(1u16..4, 1..10),
        bound in 0u32..4,
    ) {
        for kind in KINDS {
            let rules = one(kind, bound);
            let index = Index::new(&rules, 1).unwrap().unwrap();
            let (mut tracker, mut left, mut fits) = (index.tracker(0, false), steps.len() as u32, true);
            for episode in episodes(&steps) {
                fits &= tracker.room(episode.state, left).allows(episode.duration);
                tracker.add(episode);
                left -= episode.duration;
            }
            prop_assert_eq!(fits, keeps_slowly(kind, bound, &steps), "{:?}", kind);
        }
    }
}

#[test]
fn unknown_steps_may_hide_what_is_needed_but_excuse_no_order() {
    let keeps = |kind, steps: &[u16]| {
        let rules = one(kind, 2);
        let index = Index::new(&rules, 1).unwrap().unwrap();
        index
            .tracker(0, false)
            .broken(&episodes(steps), true)
            .is_empty()
    };
    assert!(keeps(Kind::Needs, &[3, 0, 1]) && !keeps(Kind::Needs, &[3, 1, 0]));
    assert!(keeps(Kind::Shortest, &[3, 1, 0]) && !keeps(Kind::Shortest, &[3, 1, 3, 0]));
    assert!(!keeps(Kind::NotAfter, &[2, 0, 1]));
}
