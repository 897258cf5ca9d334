//! Lengthening the source, so that its last episodes are not taken for short ones.

use serde::Deserialize;

use super::tvmc::Tvmc;
use crate::engine::{Dials, Source};
use crate::random::Stream;
use crate::{Episode, Result, Work};

/// The buffer's draws have a seed of their own, so that the same data always give the same model.
const SEED: u64 = u64::from_be_bytes(*b"pairedmc");

/// How source sequences go on past their end.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Buffer {
    /// The last state is the first step of a new day, which follows the cluster's TVMC.
    Tvmc,
    /// The last state goes on.
    Hold,
    None,
}

impl Buffer {
    /// Adds `steps` to each sequence. Sequences of unequal lengths are in the absorbing end state
    /// by then, so they stay as they are.
    pub(super) fn extend(self, source: &mut Source, steps: u32, work: &Work) -> Result<()> {
        if self == Self::None || steps == 0 || !source.equal_lengths {
            return Ok(());
        }
        let chain = (self == Self::Tvmc).then(|| Tvmc::new(source, &Dials::default(), work));
        let chain = chain.transpose()?;
        for (number, episodes) in source.sequences.iter_mut().enumerate() {
            work.check()?;
            let last = episodes.len() - 1;
            let Some(chain) = &chain else {
                episodes[last].duration += steps;
                continue;
            };
            let mut stream = Stream::new(SEED, number as u64);
            let (rest, mut state) = chain.stay(episodes[last].state, 0, steps, &mut stream);
            episodes[last].duration += rest.duration;
            let mut now = rest.duration;
            while now < steps {
                let episode: Episode;
                (episode, state) = chain.stay(state, now, steps, &mut stream);
                episodes.push(episode);
                now += episode.duration;
            }
        }
        Ok(())
    }
}
