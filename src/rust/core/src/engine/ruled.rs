//! Keeping rules in an engine that draws donors: a donor that would break one is passed over.

use super::{Engine, Next};
use crate::random::Stream;
use crate::rules::{Room, Tracker};
use crate::{Episode, State};

/// The donors that are tried before one is cut to fit. Where 1 in 10 fits, all fail once in 200 times.
const DONORS: usize = 50;

/// The first of some proposals that the rules allow. Failing that, one whose state they allow, with the nearest
/// duration that they do. `propose` gives an episode, the room for it, and what goes with it.
fn first_allowed<T>(mut propose: impl FnMut() -> (Episode, Room, T)) -> Option<(Episode, T)> {
    let mut nearest = None;
    for _ in 0..DONORS {
        let (episode, room, rest) = propose();
        if room.allows(episode.duration) {
            return Some((episode, rest));
        } else if nearest.is_none() && !room.is_empty() {
            let duration = room.nearest(episode.duration);
            nearest = Some((
                Episode {
                    duration,
                    ..episode
                },
                rest,
            ));
        }
    }
    nearest
}

pub fn start<E: Engine + ?Sized>(
    engine: &E,
    index: usize,
    rules: &Tracker<'_>,
    stream: &mut Stream,
) -> Option<(Episode, E::Memory)> {
    first_allowed(|| {
        let (episode, memory) = engine.start(index, stream);
        (episode, rules.room(episode.state, engine.steps()), memory)
    })
}

/// Where no donor is allowed, the last episode goes on for as long as one of them would have lasted.
pub fn next<E: Engine + ?Sized>(
    engine: &E,
    past: &[Episode],
    now: u32,
    memory: &mut E::Memory,
    rules: &Tracker<'_>,
    stream: &mut Stream,
) -> Option<Next> {
    let (left, mut steps) = (engine.steps() - now, 1);
    let state = past.last()?.state;
    let found = first_allowed(|| {
        let mut after = memory.clone();
        let next = engine.next(past, now, &mut after, stream);
        let (episode, room) = match next {
            Next::Extend(duration) => (Episode { state, duration }, rules.room_to_extend(left)),
            Next::Episode { episode, .. } if episode.state == State::END => {
                (episode, Room::any(rules.may_end()))
            }
            Next::Episode { episode, .. } => (episode, rules.room(episode.state, left)),
        };
        steps = episode.duration.max(1);
        (episode, room, (next, after))
    });
    let Some((episode, (next, after))) = found else {
        let room = rules.room_to_extend(left);
        return (!room.is_empty()).then(|| Next::Extend(room.nearest(steps)));
    };
    *memory = after;
    Some(match next {
        Next::Extend(_) => Next::Extend(episode.duration),
        Next::Episode { backed_off, .. } => Next::Episode {
            episode,
            backed_off,
        },
    })
}
