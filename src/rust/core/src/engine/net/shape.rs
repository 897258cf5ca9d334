//! Where each of a net's matrices lies in its one vector of weights.

use std::ops::Range;

use super::basis::Terms;
use super::durations::table_width;
use super::history::{History, REFERENCE_STATES};
use super::lanes::LANES;
use super::layout::Layout;
use super::product::TILE_ROWS;
use crate::error::ensure;
use crate::{Result, State};

/// The network has three hidden layers. The shared one sees the history. The state layer sees the shared
/// one. The duration layer sees the shared one, the history and the next state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    HistoryToShared,
    SharedToState,
    StateToScores,
    HistoryToDuration,
    SharedToDuration,
    DurationToTerms,
    /// A row for each current state, and for the start.
    SharedBias,
    StateBias,
    /// A row for each next state.
    DurationBias,
    /// An entry for each transition that the source has.
    TransitionBias,
    /// A row for each next state.
    TermBias,
    /// A row for all states, then one for each group. See [`table_width`].
    Tables,
    /// Rows that the companions choose, which are added to the scores.
    BesideBias,
}

impl Part {
    pub const ALL: [Self; 13] = [
        Self::HistoryToShared,
        Self::SharedToState,
        Self::StateToScores,
        Self::HistoryToDuration,
        Self::SharedToDuration,
        Self::DurationToTerms,
        Self::SharedBias,
        Self::StateBias,
        Self::DurationBias,
        Self::TransitionBias,
        Self::TermBias,
        Self::Tables,
        Self::BesideBias,
    ];
}

/// A row-major matrix within the weights.
#[derive(Debug, Clone, Copy, Default)]
pub struct Matrix {
    start: usize,
    pub rows: usize,
    pub columns: usize,
}

impl Matrix {
    pub fn all(&self) -> Range<usize> {
        self.start..self.start + self.rows * self.columns
    }

    pub fn row(&self, row: usize) -> Range<usize> {
        self.start + row * self.columns..self.start + (row + 1) * self.columns
    }
}

#[derive(Debug, Clone)]
pub struct Shape {
    pub layout: Layout,
    pub terms: Terms,
    /// The features that are known before the next state is, and those with the ones that depend on it.
    pub state_features: usize,
    pub features: usize,
    /// Where the context ends among the features.
    pub context_end: usize,
    /// The outputs for the next state: a score for each, a weight for each reference, one for having been seen,
    /// and one for each reference of the companions.
    pub scores: usize,
    /// For each row of the layout's successors, how many transitions come before it.
    first_transitions: Vec<usize>,
    matrices: [Matrix; Part::ALL.len()],
    pub n_weights: usize,
}

impl Shape {
    pub fn new(layout: Layout) -> Result<Self> {
        layout.validate()?;
        let history = History::new(&layout, 1, State::START, Vec::new());
        let mut row = Vec::new();
        history.describe(&layout, &mut row);
        let context_end = row.len() + layout.context;
        let state_features = context_end.next_multiple_of(TILE_ROWS);
        row.resize(state_features, 0.0);
        history.describe_next(&layout, State::MISSING, &mut row);
        if let Some(company) = &history.company {
            company.marks(&layout, 0..1, State::MISSING, &mut row);
        }
        let features = row.len().next_multiple_of(TILE_ROWS);

        let mut first_transitions = vec![0];
        for (row, successors) in layout.successors.iter().enumerate() {
            first_transitions.push(first_transitions[row] + successors.len());
        }
        let (terms, hidden, codes) = (Terms::new(&layout), layout.hidden, layout.codes());
        let beside = layout.beside_sizes();
        let scores = (codes + REFERENCE_STATES + 1 + beside.references).next_multiple_of(LANES);
        let mut n_weights = 0;
        let matrices = Part::ALL.map(|part| {
            let (rows, columns) = match part {
                Part::HistoryToShared => (state_features, hidden),
                Part::SharedToState | Part::SharedToDuration => (hidden, hidden),
                Part::StateToScores => (hidden, scores),
                Part::HistoryToDuration => (features, hidden),
                Part::DurationToTerms => (hidden, terms.width()),
                Part::SharedBias => (codes + 1, hidden),
                Part::StateBias => (1, hidden),
                Part::DurationBias => (codes, hidden),
                Part::TransitionBias => (1, first_transitions[codes + 1]),
                Part::TermBias => (codes, terms.width()),
                Part::Tables => (layout.n_groups() + 1, table_width(&layout)),
                Part::BesideBias => (beside.biases, scores),
            };
            let start = n_weights;
            n_weights += (rows * columns).next_multiple_of(LANES);
            Matrix {
                start,
                rows,
                columns,
            }
        });
        Ok(Self {
            layout,
            terms,
            state_features,
            features,
            context_end,
            scores,
            first_transitions,
            matrices,
            n_weights,
        })
    }

    /// Fails unless the net has `n_states` beside the missing one.
    pub fn expect_states(&self, n_states: usize) -> Result<()> {
        ensure(
            n_states + 1 == self.layout.codes(),
            "the states do not match the net",
        )
    }

    pub fn matrix(&self, part: Part) -> &Matrix {
        &self.matrices[part as usize]
    }

    /// The biases of the transitions from `state`.
    pub fn transitions(&self, state: State) -> Range<usize> {
        let (start, row) = (
            self.matrix(Part::TransitionBias).start,
            self.layout.row(state),
        );
        start + self.first_transitions[row]..start + self.first_transitions[row + 1]
    }

    /// The rows of the tables that count for `state`.
    pub fn tables(&self, state: State) -> [Range<usize>; 2] {
        [0, 1 + self.layout.groups[state.index()]].map(|row| self.matrix(Part::Tables).row(row))
    }
}
