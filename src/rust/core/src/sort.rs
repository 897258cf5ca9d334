//! Sorting by times and states, which are small whole numbers.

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
