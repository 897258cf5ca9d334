//! The paired Markov chain: the next state and its duration are those of a source episode that
//! follows the same states at about the same time.

use serde::Deserialize;

use super::contexts::Contexts;
use super::kde::Kde;
use super::logspline::{self, Densities, Logspline, Sample};
use super::Buffer;
use crate::engine::{Engine, Next, Source};
use crate::error::ensure;
use crate::random::Stream;
use crate::{Episode, Result, State, Work, MAX_ORDER, MAX_STEPS};

/// Where a new episode's duration comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Durations {
    Direct,
    Kde,
    Logspline,
}

#[derive(Debug, Clone, Copy, Deserialize)]
pub struct Options {
    /// How many of the last states a donor must follow.
    pub order: usize,
    /// How many steps before or after now a donor may start.
    pub window: u32,
    pub durations: Durations,
    pub buffer: Buffer,
}

/// What a paired Markov chain holds beside its source.
#[derive(Debug)]
pub struct Model {
    pub options: Options,
    /// For each cluster, with [`Durations::Logspline`].
    pub densities: Option<Vec<Densities>>,
}

impl Model {
    /// The chain of the cluster with this number and `source`.
    pub fn build(&self, cluster: usize, source: Source, work: &Work) -> Result<PairedMc> {
        let own = self
            .densities
            .as_ref()
            .and_then(|all| all.get(cluster))
            .cloned();
        ensure(
            own.is_some() == (self.options.durations == Durations::Logspline),
            "the fitted densities do not match the clusters",
        )?;
        PairedMc::new(source, self.options, own.unwrap_or_default(), work)
    }
}

#[derive(Debug)]
enum Smoother {
    Kde(Kde),
    Logspline(Logspline),
}

/// The chain of one cluster.
#[derive(Debug)]
pub struct PairedMc {
    steps: u32,
    window: u32,
    can_stop: bool,
    contexts: Contexts,
    smoother: Option<Smoother>,
}

impl PairedMc {
    /// `densities` are used with [`Durations::Logspline`] only.
    pub fn new(
        mut source: Source,
        options: Options,
        densities: Densities,
        work: &Work,
    ) -> Result<Self> {
        let Options { order, window, .. } = options;
        ensure((1..=MAX_ORDER).contains(&order), "the order is not 1 to 10")?;
        ensure(window <= MAX_STEPS, "the window is too wide")?;
        options.buffer.extend(&mut source, window, work)?;
        let smooth = options.durations != Durations::Direct;
        let contexts = Contexts::new(&source, order, smooth, work)?;
        let smoother = match options.durations {
            Durations::Direct => None,
            Durations::Kde => Some(Smoother::Kde(Kde::new(&contexts.pools, source.steps))),
            Durations::Logspline => {
                let fits = Logspline::new(densities, &contexts, window)?;
                Some(Smoother::Logspline(fits))
            }
        };
        Ok(Self {
            steps: source.steps,
            window,
            can_stop: source.donors().any(|donor| {
                donor.weight > 0.0 && [State::END, State::MISSING].contains(&donor.episode.state)
            }),
            contexts,
            smoother,
        })
    }

    /// What [`Densities`] are to be fitted to. Empty with [`Durations::Direct`].
    pub fn logspline_samples(&self, work: &Work) -> Result<Vec<Sample>> {
        logspline::samples(&self.contexts, self.window, self.steps, work)
    }

    /// Calls `visit` with each episode that the chain of order 1 could take at `now` after `state`, or
    /// at the start, and its weight. An extension is an episode in the same state.
    #[inline]
    pub(crate) fn for_candidates(
        &self,
        state: Option<State>,
        now: u32,
        mut visit: impl FnMut(Episode, f64),
    ) {
        let (pool, positions) = match state.map(|state| Episode {
            state,
            duration: self.window.max(1),
        }) {
            None => (
                self.contexts.first_episodes(),
                self.contexts.first_episodes().all.clone(),
            ),
            Some(current) => match self.contexts.candidates(&[current], now, self.window) {
                Some(found) => (found.pool, found.positions),
                None => return visit(current, 1.0),
            },
        };
        for donor in positions.map(|at| self.contexts.pools.donor(pool, at)) {
            visit(donor.episode, donor.weight);
        }
    }

    /// Whether it can draw the end state or missing steps.
    pub(crate) fn can_stop(&self) -> bool {
        self.can_stop
    }

    /// A duration for `state` after `context`, or `None` to keep the donor's own.
    fn smooth(&self, context: usize, state: State, now: u32, stream: &mut Stream) -> Option<u32> {
        let smoother = self.smoother.as_ref()?;
        let outcome = self.contexts.outcome(context, state);
        match smoother {
            Smoother::Logspline(fits) => fits.draw(outcome, now, stream),
            Smoother::Kde(kde) => {
                let pools = &self.contexts.pools;
                let pool = &self.contexts.outcomes[outcome].donors;
                kde.draw(pools, pool, pools.near(pool, now, self.window), stream)
            }
        }
    }
}

impl Engine for PairedMc {
    type Memory = ();

    fn steps(&self) -> u32 {
        self.steps
    }

    fn start(&self, _: usize, stream: &mut Stream) -> (Episode, ()) {
        let first_episodes = self.contexts.first_episodes();
        let all = first_episodes.all.clone();
        (self.contexts.pools.draw(first_episodes, all, stream), ())
    }

    #[inline]
    fn next(&self, past: &[Episode], now: u32, (): &mut (), stream: &mut Stream) -> Next {
        let Some(found) = self.contexts.candidates(past, now, self.window) else {
            return Next::Extend(self.window.max(1));
        };
        let mut episode = (self.contexts.pools).draw(found.pool, found.positions, stream);
        if let Some(duration) = self.smooth(found.context, episode.state, now, stream) {
            episode.duration = duration;
        }
        Next::Episode {
            episode,
            backed_off: found.backed_off,
        }
    }
}
