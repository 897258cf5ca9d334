//! From a table of counts to sequences of intensity classes.

use crate::error::ensure;
use crate::nonwear::NonWear;
use crate::{Result, SequenceBuffer, State, Work, MAX_STATES};

/// Smooths each row of the column-major table `counts` and cuts it at `breaks`.
///
/// Step `t` is the mean of columns `t..t + smooth`. Its state is 1 plus the number of breaks at or
/// below that mean, or missing if one of the counts is NaN. Each mean is summed afresh, since a
/// running sum of fractions drifts across a break. Non-wear is missing, but never ends a sequence.
pub fn discretize(
    counts: &[f64],
    n_rows: usize,
    breaks: &[f64],
    smooth: usize,
    nonwear: Option<NonWear>,
    trim_missing: bool,
    work: &Work,
) -> Result<SequenceBuffer> {
    ensure(smooth > 0, "the rolling mean has no width")?;
    ensure(breaks.len() < MAX_STATES, "there are too many breaks")?;
    ensure(
        nonwear.is_none_or(|rule| rule.epoch > 0),
        "an epoch has no steps",
    )?;
    work.expect(n_rows);
    let mut buffer = SequenceBuffer::default();
    let mut row = Vec::new();
    for i in 0..n_rows {
        row.clear();
        row.extend(counts.iter().skip(i).step_by(n_rows));
        if trim_missing {
            let last = row
                .windows(smooth)
                .rposition(|values| !values.iter().any(|count: &f64| count.is_nan()));
            row.truncate(last.map_or(0, |last| last + smooth));
        }
        if let Some(rule) = nonwear {
            rule.mark(&mut row);
        }
        for values in row.windows(smooth) {
            work.check()?;
            let mean = values.iter().sum::<f64>() / smooth as f64;
            let state = if mean.is_nan() {
                State::MISSING
            } else {
                State(1 + breaks.partition_point(|&bound| bound <= mean) as u16)
            };
            buffer.push(state, 1)?;
        }
        buffer.end_sequence(false)?;
        work.advance(1);
    }
    Ok(buffer)
}
