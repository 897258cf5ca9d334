//! The search for the best split of a node.

/// One way to split a node. What a `cut` is, and how it gains, is up to the tree.
#[derive(Debug, Clone, Copy, Default)]
pub struct Split<C> {
    pub cut: C,
    /// The rows on each side.
    pub sizes: [usize; 2],
    pub gain: f64,
}

/// The first of the `splits` that gain most, among those that gain over `least` and leave `min_leaf` rows on
/// each side.
#[inline]
pub fn best<C>(
    splits: impl Iterator<Item = Split<C>>,
    min_leaf: usize,
    least: f64,
) -> Option<Split<C>> {
    let (mut best, mut most) = (None, least);
    splits.for_each(|split| {
        if split.gain > most
            && split.gain.is_finite()
            && split.sizes[0].min(split.sizes[1]) >= min_leaf
        {
            most = split.gain;
            best = Some(split);
        }
    });
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_of_the_best_allowed_splits_wins() {
        let found = |min_leaf: usize, least: f64| {
            let tried = [(1, 9.0), (3, f64::INFINITY), (4, 2.0), (5, 2.0), (6, 1.0)];
            let splits = tried.into_iter().map(|(left, gain)| Split {
                cut: left,
                sizes: [left, 10 - left],
                gain,
            });
            best(splits, min_leaf, least).map(|split| split.cut)
        };
        assert_eq!(
            [found(1, 0.0), found(2, 0.0), found(2, 2.0)],
            [Some(1), Some(4), None]
        );
    }
}
