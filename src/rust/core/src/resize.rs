//! Giving a drawn sequence the length that the user asks for.

use crate::Episode;

/// At this attempt, a draw may be twice or half as long as is wanted. The tolerance grows with the square of the
/// attempt, so it is 1% at the 10th, and a usual length is met almost exactly.
const LOOSE_ATTEMPT: f64 = 100.0;

/// The length of one sequence, in steps.
#[derive(Debug, Clone, Copy)]
pub struct Wanted {
    pub steps: u32,
    /// Whether a longer draw is cut. Otherwise its durations are scaled, which keeps the way that it ends.
    pub cut: bool,
}

fn length(episodes: &[Episode]) -> u32 {
    episodes.iter().map(|episode| episode.duration).sum()
}

impl Wanted {
    /// Whether a draw is near enough at this `attempt`, from 0, and can be given the length.
    pub fn admits(self, episodes: &[Episode], attempt: usize) -> bool {
        let (drawn, count) = (length(episodes), episodes.len() as u32);
        if self.cut || drawn == self.steps {
            return drawn >= self.steps;
        }
        let ratio = f64::from(drawn.max(self.steps)) / f64::from(drawn.min(self.steps));
        let looseness = attempt as f64 / LOOSE_ATTEMPT;
        count < drawn && count <= self.steps && ratio <= 1.0 + looseness * looseness
    }

    /// Resizes a sequence that it [`Self::admits`].
    pub fn apply(self, episodes: &mut Vec<Episode>) {
        if self.cut {
            let mut left = self.steps;
            for episode in episodes.iter_mut() {
                episode.duration = episode.duration.min(left);
                left -= episode.duration;
            }
            let kept = episodes.partition_point(|episode| episode.duration > 0);
            return episodes.truncate(kept);
        }
        // Only the steps after an episode's first are scaled, so an event of one step stays one.
        let count = episodes.len() as u32;
        let (from, to) = (length(episodes) - count, self.steps - count);
        let (mut old, mut new) = (0, 0);
        for episode in episodes.iter_mut().filter(|own| own.duration > 1) {
            old += u64::from(episode.duration - 1);
            let end = ((old * u64::from(to) + u64::from(from / 2)) / u64::from(from)) as u32;
            episode.duration = 1 + end - new;
            new = end;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::State;

    fn episodes(durations: &[u32]) -> Vec<Episode> {
        let episode = |(code, &duration)| Episode {
            state: State(code),
            duration,
        };
        (1..).zip(durations).map(episode).collect()
    }

    fn resized(steps: u32, cut: bool) -> Vec<u32> {
        let mut all = episodes(&[5, 3, 1]);
        Wanted { steps, cut }.apply(&mut all);
        all.iter().map(|episode| episode.duration).collect()
    }

    #[test]
    fn a_sequence_is_cut_or_scaled() {
        assert_eq!(resized(6, true), [5, 1]);
        assert_eq!(resized(8, true), [5, 3]);
        assert_eq!(resized(9, false), [5, 3, 1]);
        assert_eq!(resized(15, false), [9, 5, 1]);
        assert_eq!(resized(3, false), [1, 1, 1]);
    }

    #[test]
    fn the_tolerance_grows_but_admits_nothing_impossible() {
        let admits = |steps, durations: &[u32], attempt| {
            Wanted { steps, cut: false }.admits(&episodes(durations), attempt)
        };
        assert!(admits(10, &[6, 4], 0));
        assert!(!admits(11, &[6, 4], 30) && admits(11, &[6, 4], 32));
        assert!(!admits(3, &[1, 1], 999) && !admits(1, &[2, 2], 999) && !admits(1, &[], 999));
    }
}
