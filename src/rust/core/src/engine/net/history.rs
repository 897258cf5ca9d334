//! What a net knows of a sequence so far. Its size is fixed, and an episode updates it in constant time.
//!
//! Stored weights go by the order and the scale of the features, so neither may change within a format.
//! The factors only bring each feature to a size of about 1.

use std::sync::LazyLock;

use libm::{expf, logf};

use super::beside::{Company, Course};
use super::layout::{Layout, MAX_GRIDS};
use crate::{Episode, State};

/// The episodes that are remembered one by one, and the weight of each one's state. Four reach from a trip
/// back over a stop to the trip out and to what came before that.
const RECENT: [f32; 4] = [2.0, 1.0, 0.7, 0.5];
/// The spans of the fading averages, as shares of a day: half an hour, 3 hours and a day.
const SPANS: [f32; 3] = [1.0 / 48.0, 1.0 / 8.0, 1.0];
/// The knots of the time of day as a feature: every 2 hours.
const CLOCK_KNOTS: usize = 13;
/// The knots of the log of the steps that are left. In a day of minutes they are a factor of 2.5 apart.
const LEFT_KNOTS: usize = 9;

/// The number of reference states: earlier ones that the next one may repeat.
pub const REFERENCE_STATES: usize = 7;
/// The number of reference durations: earlier ones that the next one may repeat.
pub const REFERENCE_DURATIONS: usize = 3;
/// The number of running totals that an episode adds to.
pub const TOTALS: usize = 2;
/// Durations are alike if their logs differ by less than this, a factor of 2.
pub const LIKENESS: f32 = 0.7;

/// What stands for an episode that there has not been.
const NONE: Episode = Episode {
    state: State::START,
    duration: 0,
};

/// The episodes so far in one group of states.
#[derive(Debug, Clone, Copy)]
struct Tally {
    time: u32,
    count: u32,
    latest: u32,
    longest: u32,
    shortest: u32,
    /// The number of episodes of any state up to the latest one.
    position: u32,
    /// What came after the latest episode, and before the first.
    left_by: Episode,
    entered_by: Episode,
    /// Features that change only with an episode of this group.
    cached: [f32; 6],
    /// 1 when the latest episode ends, fading from then on.
    freshness: f32,
    shares: [f32; SPANS.len()],
}

#[derive(Debug, Clone)]
pub struct History {
    pub now: u32,
    pub length: u32,
    episodes: u32,
    recent: [Episode; RECENT.len()],
    first: Episode,
    tallies: Vec<Tally>,
    /// For each grid, how many ends and how many durations were round.
    round: [[u32; 2]; MAX_GRIDS],
    /// Counts of the episodes that decay exponentially, over each of the spans.
    recent_counts: [f32; SPANS.len()],
    /// For each of its references, whether the last duration was the same, how alike, and how much longer.
    repeated: [[f32; 3]; REFERENCE_DURATIONS],
    /// How many durations had a reference, and how many of those repeated one.
    repeats: [u32; 2],
    /// What turns the log of a duration into a feature.
    log_scale: f32,
    pub company: Option<Box<Company>>,
}

/// An episode takes some twenty of these, nearly all of small numbers.
pub fn log1p(count: u32) -> f32 {
    const LOG: fn(usize) -> f32 = |count| logf(count as f32 + 1.0);
    static SMALL: LazyLock<[f32; 2048]> = LazyLock::new(|| std::array::from_fn(LOG));
    let count = count as usize;
    SMALL.get(count).map_or_else(|| LOG(count), |&log| log)
}

pub fn flag(holds: bool) -> f32 {
    f32::from(u8::from(holds))
}

/// A share from -1 to 1. One from few episodes is drawn towards the middle.
pub fn centred_share(count: u32, of: u32) -> f32 {
    (2 * count + 1) as f32 / (of + 1) as f32 - 1.0
}

impl History {
    /// The history at the start of a sequence of `length` steps. Until it has a first state, the last one of the
    /// same person's `previous` sequence stands in for that, or else [`State::START`]. `courses` are those of
    /// any companions.
    pub fn new(layout: &Layout, length: u32, previous: State, courses: Vec<Course>) -> Self {
        let tally = Tally {
            time: 0,
            count: 0,
            latest: 0,
            longest: 0,
            shortest: u32::MAX,
            position: 0,
            left_by: NONE,
            entered_by: NONE,
            cached: Default::default(),
            freshness: 0.0,
            shares: Default::default(),
        };
        Self {
            now: 0,
            length,
            episodes: 0,
            recent: [NONE; RECENT.len()],
            first: Episode {
                state: previous,
                duration: 0,
            },
            tallies: vec![tally; layout.n_groups()],
            round: Default::default(),
            recent_counts: Default::default(),
            repeated: Default::default(),
            repeats: [0; 2],
            log_scale: 2.0 / log1p(layout.longest),
            company: (layout.beside.as_ref())
                .map(|beside| Box::new(Company::new(beside, layout, courses))),
        }
    }

    pub fn current(&self) -> State {
        self.recent[0].state
    }

    pub fn add(&mut self, layout: &Layout, episode: Episode) {
        let Episode { state, duration } = episode;
        if let Some(company) = &mut self.company {
            company.add(self.now, episode);
        }
        self.note_repeats(self.reference_durations(layout, state), duration);
        let before = self.recent[0];
        match layout.group(before.state) {
            Some(group) => self.tallies[group].left_by = episode,
            None => self.first = episode,
        }
        self.recent.rotate_right(1);
        self.recent[0] = episode;
        self.now += duration;
        self.episodes += 1;
        let bits = [
            layout.round_times(self.now, self.now),
            layout.round_durations(duration, duration),
        ];
        for (i, counts) in self.round.iter_mut().enumerate() {
            counts[0] += u32::from(bits[0] >> i & 1);
            counts[1] += u32::from(bits[1] >> i & 1);
        }
        let kept = SPANS.map(|span| expf(-(duration as f32) / (span * layout.cycle as f32)));
        // What has faded away becomes 0, which takes no time to multiply.
        let fade = |value: &mut f32, kept: f32| *value = *value * kept * flag(*value * kept > 1e-3);
        for tally in &mut self.tallies {
            fade(&mut tally.freshness, kept[1]);
            (tally.shares.iter_mut().zip(kept)).for_each(|(share, kept)| fade(share, kept));
        }
        (self.recent_counts.iter_mut().zip(kept))
            .for_each(|(recent_counts, kept)| *recent_counts = *recent_counts * kept + 1.0);

        let tally = &mut self.tallies[layout.groups[state.index()]];
        (tally.shares.iter_mut().zip(kept)).for_each(|(share, kept)| *share += 1.0 - kept);
        if tally.count == 0 {
            tally.entered_by = before;
        }
        tally.time += duration;
        tally.count += 1;
        tally.latest = duration;
        tally.longest = tally.longest.max(duration);
        tally.shortest = tally.shortest.min(duration);
        tally.position = self.episodes;
        tally.freshness = 1.0;
        tally.cached = [
            1.0,
            2.0 * (tally.time as f32 / layout.longest as f32).sqrt(),
            0.7 * log1p(tally.count),
            (tally.count % 2) as f32,
            0.7 * self.log_scale * log1p(duration),
            0.7 * self.log_scale * log1p(tally.longest),
        ];
    }

    fn note_repeats(&mut self, references: [u32; REFERENCE_DURATIONS], duration: u32) {
        self.repeated = references.map(|reference| match reference {
            0 => [0.0; 3],
            _ => {
                let gap = logf(duration as f32 / reference as f32);
                let likeness = (1.0 - gap.abs() / LIKENESS).max(0.0);
                [
                    flag(reference == duration),
                    likeness,
                    0.5 * gap.clamp(-3.0, 3.0),
                ]
            }
        });
        self.repeats[0] += u32::from(references[0] > 0);
        self.repeats[1] += u32::from(references[0] == duration);
    }

    /// The episode that began the present tour, or the last one if this is the base.
    pub fn tour_departure(&self, layout: &Layout) -> Episode {
        self.tallies[layout.groups[usize::from(layout.base)]].left_by
    }

    /// What followed the current state last time, and what came before it the first time.
    fn neighbours(&self, layout: &Layout) -> [Episode; 2] {
        let tally = layout.group(self.current()).map(|own| &self.tallies[own]);
        tally.map_or([NONE; 2], |tally| [tally.left_by, tally.entered_by])
    }

    /// States that are likely to come again, such as the bicycle on which a tour left home. The net weighs
    /// each reference whatever its state, so what it learns of cars holds for bicycles too.
    pub fn reference_states(&self, layout: &Layout) -> [State; REFERENCE_STATES] {
        let [left_by, entered_by] = self.neighbours(layout);
        let [_, second, third, fourth] = self.recent;
        let departure = self.tour_departure(layout);
        [
            departure, second, third, fourth, left_by, entered_by, self.first,
        ]
        .map(|reference| reference.state)
    }

    /// A bit for each group that has had an episode.
    pub fn seen(&self) -> u32 {
        let groups = self.tallies.iter().enumerate();
        groups
            .map(|(i, tally)| u32::from(tally.count > 0) << i)
            .sum()
    }

    /// Durations that an episode of `state` is likely to repeat, as a trip back does the trip out, or 0.
    pub fn reference_durations(&self, layout: &Layout, state: State) -> [u32; REFERENCE_DURATIONS] {
        [
            self.tallies[layout.groups[state.index()]].latest,
            self.tour_departure(layout).duration,
            self.recent[1].duration,
        ]
    }

    /// The time so far in the group of `state`, and that outside the base. People keep to such totals, as to
    /// 8 hours of work, however the time is split into episodes.
    pub fn totals(&self, layout: &Layout, state: State) -> [u32; TOTALS] {
        let time = |state: usize| self.tallies[layout.groups[state]].time;
        [time(state.index()), self.now - time(layout.base.into())]
    }

    /// Appends the features from which the next state is predicted.
    pub fn describe(&self, layout: &Layout, row: &mut Vec<f32>) {
        let mut indicate = |episode: Episode, size: f32| {
            let start = row.len();
            row.resize(start + self.tallies.len(), 0.0);
            if let Some(group) = layout.group(episode.state) {
                row[start + group] = size;
            }
        };
        (self.recent.iter().zip(RECENT)).for_each(|(&episode, size)| indicate(episode, size));
        indicate(self.first, 1.0);
        indicate(self.tour_departure(layout), 1.5);
        for neighbour in self.neighbours(layout) {
            indicate(neighbour, 1.0);
        }

        let log = |steps: u32| self.log_scale * log1p(steps);
        row.extend(self.recent.map(|episode| log(episode.duration)));
        let share = |steps: u32| steps as f32 / self.length as f32;
        row.extend([
            2.0 * share(self.now),
            4.0 * share(self.first.duration),
            log(self.length - self.now),
            4.0 * (self.length as f32 / layout.longest as f32 - 1.0).min(1.0),
            0.7 * log1p(self.episodes),
        ]);
        let time = layout.time_of_day(self.now) * (CLOCK_KNOTS - 1) as f32;
        row.extend((0..CLOCK_KNOTS).map(|knot| (1.0 - (time - knot as f32).abs()).max(0.0)));

        let left = 0.5 * log(self.length - self.now) * (LEFT_KNOTS - 1) as f32;
        row.extend((0..LEFT_KNOTS).map(|knot| 2.0 * (1.0 - (left - knot as f32).abs()).max(0.0)));

        let now = layout.round_times(self.now, self.now);
        for (i, counts) in self.round[..layout.grids.len()].iter().enumerate() {
            row.push(flag(now >> i & 1 == 1));
            row.extend(counts.map(|count| centred_share(count, self.episodes)));
        }
        row.extend(self.repeated.as_flattened());
        row.push(centred_share(self.repeats[1], self.repeats[0]));

        let spans = SPANS.len() - usize::from(!layout.repeats());
        row.extend(
            self.recent_counts[..spans]
                .iter()
                .map(|recent_counts| 0.7 * logf(1.0 + recent_counts)),
        );
        for tally in &self.tallies {
            let recency = tally.cached[0] / (1 + self.episodes - tally.position) as f32;
            row.extend(tally.cached);
            row.extend([tally.freshness, recency]);
            row.extend(&tally.shares[..spans]);
        }
        if let Some(company) = &self.company {
            company.describe(layout, self.now, row);
        }
    }

    /// Appends the further features from which the duration of an episode of `state` is predicted.
    pub fn describe_next(&self, layout: &Layout, state: State, row: &mut Vec<f32>) {
        let tally = &self.tallies[layout.groups[state.index()]];
        row.extend(tally.cached.map(|feature| 2.0 * feature));
        row.extend(
            [tally.freshness, tally.shares[0], tally.shares[1]].map(|feature| 2.0 * feature),
        );
        let log = |steps: u32| 2.0 * self.log_scale * log1p(steps);
        row.push(log(tally.shortest.min(tally.longest)));
        row.push(log(tally.time / tally.count.max(1)));
        row.extend(
            self.reference_states(layout)
                .map(|reference| 1.5 * flag(reference == state)),
        );
        let [latest, departure, second] = self.reference_durations(layout, state);
        row.extend([
            log(departure),
            flag(latest == departure),
            flag(latest == second),
        ]);
    }
}
