//! Ways to put values in bins of about equal size. Seeded results depend on each, so they cannot be merged.

/// The most bins of [`bin`].
pub const BINS: usize = 64;

/// Puts the values in bins of about equal size. A common value has a bin of its own.
pub fn bin(values: &[f64]) -> Vec<u8> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let runs: Vec<&[f64]> = sorted.chunk_by(|a, b| a == b).collect();
    let (mut tops, mut filled, mut left) = (Vec::new(), 0, values.len());
    for (i, run) in runs[..runs.len() - 1].iter().enumerate() {
        filled += run.len();
        let bins = BINS - tops.len();
        let full = filled.max(runs[i + 1].len()) * bins >= left || runs.len() - i <= bins;
        if full && bins > 1 {
            tops.push(run[0]);
            left -= std::mem::take(&mut filled);
        }
    }
    let place = |value: &f64| tops.partition_point(|top| top < value) as u8;
    values.iter().map(place).collect()
}

/// For each class with these `totals`, one of at most `most` bins that have about as many classes each. Classes
/// that are `ordered` share a bin with their neighbours.
pub fn group_classes(totals: &[f64], most: usize, ordered: bool) -> Vec<usize> {
    let present: Vec<usize> = (0..totals.len())
        .filter(|&class| totals[class] > 0.0)
        .collect();
    let mut group_of = vec![0; totals.len()];
    for (rank, &class) in present.iter().enumerate() {
        group_of[class] = match ordered {
            true => rank * most.min(present.len()) / present.len(),
            false => rank % most,
        };
    }
    group_of
}

/// Cuts `sorted` rows into at most `most` runs. Rows with equal keys stay together.
pub fn quantile_runs<K: Ord, T>(
    mut sorted: &[(K, T)],
    most: usize,
) -> impl Iterator<Item = &[(K, T)]> {
    let least = sorted.len().div_ceil(most);
    std::iter::from_fn(move || {
        let last = &sorted.get(least - 1).or(sorted.last())?.0;
        let (part, rest) = sorted.split_at(sorted.partition_point(|row| row.0 <= *last));
        sorted = rest;
        Some(part)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_distinct_values_each_get_a_bin() {
        assert_eq!(
            bin(&[7.0, 0.0, 0.0, 0.0, 0.0, 2.5, 0.0]),
            [2, 0, 0, 0, 0, 1, 0]
        );
        let bins = bin(&(0..6400).map(f64::from).collect::<Vec<_>>());
        assert!(bins
            .iter()
            .enumerate()
            .all(|(i, &bin)| usize::from(bin) == i / 100));
    }
}
