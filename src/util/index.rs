//! Checked 32-bit indices into flat vectors.

/// Narrows a length or an index whose size a limit has already bounded.
#[inline]
pub(crate) fn narrow(index: usize) -> u32 {
    u32::try_from(index).expect("the limits keep every index within 32 bits")
}

/// Declares a 32-bit newtype that indexes slices and vectors.
macro_rules! index_type {
    ($(#[$meta:meta])* $name:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) u32);

        impl $name {
            pub(crate) fn new(index: usize) -> Self {
                Self($crate::util::index::narrow(index))
            }

            #[inline]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }

        $crate::util::index::index_type!(@index $name, [T]);
        $crate::util::index::index_type!(@index $name, Vec<T>);
    };
    (@index $name:ident, $container:ty) => {
        impl<T> std::ops::Index<$name> for $container {
            type Output = T;

            #[inline]
            fn index(&self, at: $name) -> &T {
                &self[at.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for $container {
            #[inline]
            fn index_mut(&mut self, at: $name) -> &mut T {
                &mut self[at.index()]
            }
        }
    };
}
pub(crate) use index_type;

/// Many short lists in one allocation, found by a dense key.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    bounds: Vec<u32>,
    values: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { bounds: vec![0], values: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// No lists yet, but room for so many keys and values.
    pub(crate) fn with_capacity(keys: usize, values: usize) -> Self {
        let mut bounds = Vec::with_capacity(keys + 1);
        bounds.push(0);
        Lists { bounds, values: Vec::with_capacity(values) }
    }

    /// Groups `(key, value)` pairs by their key, below `keys`, keeping their order.
    pub(crate) fn grouped(keys: usize, pairs: &[(u32, T)]) -> Self
    where
        T: Copy,
    {
        let mut bounds = vec![0; keys + 1];
        for &(key, _) in pairs {
            bounds[key as usize] += 1;
        }
        let mut total = 0;
        for bound in &mut bounds {
            total += *bound;
            *bound = total;
        }
        let mut values: Vec<T> = pairs.iter().map(|pair| pair.1).collect();
        for &(key, value) in pairs.iter().rev() {
            bounds[key as usize] -= 1;
            values[bounds[key as usize] as usize] = value;
        }
        Lists { bounds, values }
    }

    /// Adds the list of the next key.
    #[inline]
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.values.extend(list);
        self.bounds.push(narrow(self.values.len()));
    }

    /// Keeps the lists of the first `keys` keys.
    pub(crate) fn truncate(&mut self, keys: usize) {
        self.bounds.truncate(keys + 1);
        self.values.truncate(self.bounds[self.len()] as usize);
    }

    /// Keeps the values for which `keep` holds.
    pub(crate) fn retain(&mut self, keep: impl Fn(T) -> bool)
    where
        T: Copy,
    {
        let (mut read, mut kept) = (0, 0);
        for bound in &mut self.bounds[1..] {
            for at in std::mem::replace(&mut read, *bound as usize)..read {
                self.values[kept] = self.values[at];
                kept += usize::from(keep(self.values[at]));
            }
            *bound = narrow(kept);
        }
        self.values.truncate(kept);
    }

    #[inline]
    pub(crate) fn get(&self, key: usize) -> &[T] {
        &self.values[self.bounds[key] as usize..self.bounds[key + 1] as usize]
    }

    /// Each list, in key order.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.bounds.array_windows().map(|&[start, end]| &self.values[start as usize..end as usize])
    }

    /// The number of keys.
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The values of all lists, in key order.
    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }
}
