//! A stable sort for many items with few different keys.

/// Room to work in, which is kept between sorts.
#[derive(Debug)]
pub(crate) struct CountingSort<T> {
    /// By key: first how many items have it, then where the next goes. All 0 between sorts.
    places: Vec<usize>,
    keys: Vec<usize>,
    unsorted: Vec<T>,
}

impl<T> Default for CountingSort<T> {
    fn default() -> Self {
        CountingSort { places: Vec::new(), keys: Vec::new(), unsorted: Vec::new() }
    }
}

impl<T: Copy> CountingSort<T> {
    /// Takes room in proportion to the greatest key.
    #[inline(never)]
    pub(crate) fn sort(&mut self, items: &mut [T], key: impl Fn(&T) -> usize) {
        let CountingSort { places, keys, unsorted } = self;
        for key in items.iter().map(&key) {
            if places.len() <= key {
                places.resize(key + 1, 0);
            }
            if places[key] == 0 {
                keys.push(key);
            }
            places[key] += 1;
        }
        keys.sort_unstable();
        keys.iter().fold(0, |next, &key| next + std::mem::replace(&mut places[key], next));
        unsorted.extend_from_slice(items);
        for item in unsorted.drain(..) {
            let place = &mut places[key(&item)];
            items[*place] = item;
            *place += 1;
        }
        keys.drain(..).for_each(|key| places[key] = 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_stable_and_can_be_used_again() {
        let mut sorter = CountingSort::default();
        for modulus in [7, 3, 50] {
            let mut items = Vec::from_iter((0..100).map(|index| (index * index % modulus, index)));
            let mut expected = items.clone();
            expected.sort_unstable();
            sorter.sort(&mut items, |item| item.0);
            assert_eq!(items, expected);
        }
    }
}
