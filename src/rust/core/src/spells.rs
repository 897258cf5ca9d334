//! From spells, which have a start and an end and may overlap or leave gaps, to sequences.

use crate::error::ensure;
use crate::{Result, SequenceBuffer, State, MAX_STATES};

/// The columns of a table of spells. Rows are in order of their sequence, then of their start.
#[derive(Debug, Clone, Copy)]
pub struct Spells<'a> {
    /// Counted from 1.
    pub sequence: &'a [i32],
    pub state: &'a [i32],
    pub start: &'a [i32],
    pub end: &'a [i32],
}

/// The stretches that no spell covered.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Gaps {
    pub count: usize,
    pub steps: u64,
}

/// Lays spells over sequences of the given `lengths`. At each step the last row that covers it
/// wins, and a step that none covers is missing.
pub fn lay_out(spells: Spells<'_>, lengths: &[i32]) -> Result<(SequenceBuffer, Gaps)> {
    let Spells {
        sequence,
        state,
        start,
        end,
    } = spells;
    let n = sequence.len();
    ensure(
        [state.len(), start.len(), end.len()] == [n; 3],
        "the spells' columns differ in length",
    )?;
    let (mut buffer, mut gaps) = (SequenceBuffer::default(), Gaps::default());
    let mut row = 0;
    let mut open: Vec<usize> = Vec::new();
    for (number, &length) in (1..).zip(lengths) {
        let rows_end = row + sequence[row..].iter().take_while(|&&s| s == number).count();
        let mut now = 0;
        while now < length {
            while row < rows_end && start[row] <= now {
                open.push(row);
                row += 1;
            }
            while open.last().is_some_and(|&top| end[top] <= now) {
                open.pop();
            }
            let next_start = start[row..rows_end]
                .first()
                .map_or(length, |&s| s.min(length));
            let until = open
                .last()
                .map_or(next_start, |&top| end[top].min(next_start));
            let code = open.last().map_or(0, |&top| state[top]);
            if open.is_empty() {
                gaps.count += 1;
                gaps.steps += (until - now) as u64;
            }
            buffer.push(State::new(code, MAX_STATES)?, (until - now) as u32)?;
            now = until;
        }
        buffer.end_sequence(false)?;
        open.clear();
        row = rows_end;
    }
    ensure(row == n, "the spells are out of order")?;
    Ok((buffer, gaps))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn it_agrees_with_painting_step_by_step(
            mut rows in prop::collection::vec((0..20i32, 0..9i32, 1..4i32), 0..8),
            length in 0..25i32,
        ) {
            rows.sort_by_key(|row| row.0);
            let mut steps = vec![0; 30];
            for &(start, duration, state) in &rows {
                steps[start as usize..(start + duration) as usize].fill(state);
            }
            steps.truncate(length as usize);
            let column = |get: fn(&(i32, i32, i32)) -> i32| rows.iter().map(get).collect::<Vec<_>>();
            let spells = Spells {
                sequence: &column(|_| 1),
                state: &column(|row| row.2),
                start: &column(|row| row.0),
                end: &column(|row| row.0 + row.1),
            };
            let (buffer, gaps) = lay_out(spells, &[length]).unwrap();
            prop_assert_eq!(buffer, SequenceBuffer::from_runs(&steps, None, &[length], false).unwrap());
            prop_assert_eq!(gaps.steps as usize, steps.iter().filter(|&&state| state == 0).count());
        }
    }
}
