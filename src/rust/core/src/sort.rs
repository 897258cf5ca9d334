//! Sorts that the standard library lacks.

use std::cmp::Ordering;

use crate::{Result, Work};

/// So many sequences are sorted in a few milliseconds.
const SORTED_AT_ONCE: usize = 1 << 13;

/// An unstable sort on all threads, which can be stopped.
pub fn sort_watched<T: Send>(
    items: &mut [T],
    order: &(impl Fn(&T, &T) -> Ordering + Sync),
    work: &Work,
) -> Result<()> {
    work.check()?;
    if items.len() <= SORTED_AT_ONCE {
        items.sort_unstable_by(order);
        return Ok(());
    }
    let (low, _, high) = items.select_nth_unstable_by(items.len() / 2, order);
    let (low, high) = rayon::join(
        || sort_watched(low, order, work),
        || sort_watched(high, order, work),
    );
    low.and(high)
}

/// A stable sort, by counting where the keys are few beside the items.
pub fn sort_by_small_key<T: Copy>(items: &mut [T], key: impl Fn(&T) -> usize) {
    let keyed: Vec<(usize, T)> = items.iter().map(|item| (key(item), *item)).collect();
    let largest = keyed.iter().map(|pair| pair.0).max().unwrap_or(0);
    if largest > 4 * items.len() {
        return items.sort_by_key(key);
    }
    let mut next = vec![0; largest + 2];
    for (key, _) in &keyed {
        next[key + 1] += 1;
    }
    for key in 1..next.len() {
        next[key] += next[key - 1];
    }
    for (key, item) in keyed {
        items[next[key]] = item;
        next[key] += 1;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    #[test]
    fn a_long_watched_sort_agrees_with_the_standard_sort() {
        let mut items: Vec<usize> = (0..5 * super::SORTED_AT_ONCE)
            .map(|i| i * i % 10_007)
            .collect();
        let mut expected = items.clone();
        expected.sort();
        super::sort_watched(&mut items, &usize::cmp, &crate::Work::default()).unwrap();
        assert_eq!(items, expected);
    }

    proptest! {
        #[test]
        fn it_agrees_with_the_standard_sort(mut items in prop::collection::vec((0..40usize, 0..9), 0..50)) {
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            super::sort_by_small_key(&mut items, |item| item.0);
            prop_assert_eq!(items, expected);
        }
    }
}
