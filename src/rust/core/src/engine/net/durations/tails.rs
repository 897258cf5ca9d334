//! The probabilities of ranges of durations, for episodes that meet a gap or a rule.

use libm::logf;

use super::{Durations, Gradient, Scratch};
use crate::engine::net::lanes::{exponentiate, locate, logistic, total};
use crate::random::Stream;
use crate::rules::Room;

impl Durations<'_> {
    /// The log-probability of lasting at least `least` steps, from 2 to all that are left. The durations of
    /// a band count as equally likely here.
    #[inline(always)]
    pub fn log_survival(
        &self,
        least: u32,
        scratch: &mut Scratch,
        gradient: Option<Gradient<'_>>,
    ) -> f32 {
        let odds = self.lasting();
        let (lasts, ends) = (logistic(odds), logistic(-odds));
        let choice = self.choice(self.shorter(), &mut scratch.bands);
        let scores = &mut scratch.scores;
        self.score(&choice, scores);
        let all = exponentiate(scores).0;
        // The candidate that has `least`, and the share of its durations that are long enough.
        let (place, share) = choice
            .place(least)
            .map_or((scores.len() - 1, 0.0), |place| {
                let members = choice.members(place);
                (place, (members.end - least) as f32 / members.len() as f32)
            });
        let tail = (share * scores[place] + total(&scores[place + 1..])) / all;
        let survival = lasts + ends * tail;
        if let Some(mut gradient) = gradient {
            let factor = gradient.factor * ends / survival;
            self.visit_lasting(|term, value| {
                gradient.outputs[term] += factor * lasts * (1.0 - tail) * value;
            });
            let [before, within, after] =
                [0.0, share, 1.0].map(|part| (part - tail) * factor / all);
            scores[..place]
                .iter_mut()
                .for_each(|score| *score *= before);
            scores[place] *= within;
            (scores[place + 1..].iter_mut()).for_each(|score| *score *= after);
            self.pass_back(&choice, scores, &mut scratch.sums, &mut gradient);
        }
        logf(survival)
    }

    /// Draws a duration, given that it has `room`. More than one step must be left.
    #[inline(always)]
    pub fn draw_within(&self, room: &Room, scratch: &mut Scratch, stream: &mut Stream) -> u32 {
        if room.inner.is_empty() {
            return room.left;
        }
        let (least, most, mut chances) = (*room.inner.start(), *room.inner.end(), Vec::new());
        self.chances(most, scratch, &mut chances);
        chances.push(logistic(self.lasting()) * f32::from(u8::from(room.to_end)));
        let allowed = &chances[least as usize - 1..];
        let duration = least + locate(allowed, stream.uniform() * f64::from(total(allowed))) as u32;
        if duration > most {
            room.left
        } else {
            duration
        }
    }

    /// Sets `chances` to the probability of each duration from 1 to `longest`, and returns that of a longer
    /// one. More than one step must be left, and at least `longest`.
    #[inline(always)]
    pub fn chances(&self, longest: u32, scratch: &mut Scratch, chances: &mut Vec<f32>) -> f32 {
        let odds = self.lasting();
        let choice = self.choice(self.shorter(), &mut scratch.bands);
        let scores = &mut scratch.scores;
        self.score(&choice, scores);
        let scale = logistic(-odds) / exponentiate(scores).0;
        let singles = choice.singles.len().min(longest as usize);
        chances.clear();
        chances.extend(scores[..singles].iter().map(|score| score * scale));
        let mut longer = scale * total(&scores[singles..choice.first_band()]);

        let members = choice.bands.members.iter().cloned();
        let bands: Vec<_> = members
            .zip(scores[choice.first_band()..].to_vec())
            .collect();
        for (band, score) in bands {
            if band.start > longest {
                longer += scale * score;
                continue;
            }
            let wanted = band.len().min((longest + 1 - band.start) as usize);
            self.score(&self.choice(band, &mut scratch.bands), scores);
            let scale = scale * score / exponentiate(scores).0;
            chances.extend(scores[..wanted].iter().map(|score| score * scale));
            longer += scale * total(&scores[wanted..]);
        }
        chances.resize(longest.min(self.duration_inputs.left - 1) as usize, 0.0);
        if longest < self.duration_inputs.left {
            return longer + logistic(odds);
        }
        chances.push(logistic(odds));
        0.0
    }
}
