//! A vector of numbers that take one byte each, for as long as they all fit in one.

#[derive(Clone, Debug, Default)]
pub(crate) struct Numbers {
    small: Vec<u8>,
    /// The first that does not fit, and all after it.
    later: Vec<u32>,
}

impl Numbers {
    pub(super) fn with_capacity(numbers: usize) -> Numbers {
        Numbers { small: Vec::with_capacity(numbers), later: Vec::new() }
    }

    pub(super) fn len(&self) -> usize {
        self.small.len() + self.later.len()
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> u32 {
        self.small.get(index).map_or_else(|| self.later[index - self.small.len()], |&it| it.into())
    }

    pub(super) fn set(&mut self, index: usize, number: u32) {
        let after = Vec::from_iter((index + 1..self.len()).map(|index| self.get(index)));
        self.truncate(index);
        [number].into_iter().chain(after).for_each(|number| self.push(number));
    }

    #[inline(always)]
    pub(super) fn push(&mut self, number: u32) {
        match u8::try_from(number) {
            Ok(small) if self.later.is_empty() => self.small.push(small),
            _ => self.later.push(number),
        }
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.small.truncate(length);
        self.later.truncate(length - self.small.len());
    }

    pub(super) fn bytes(&self) -> usize {
        self.small.len() + size_of_val(&self.later[..])
    }
}

impl FromIterator<u32> for Numbers {
    fn from_iter<I: IntoIterator<Item = u32>>(all: I) -> Numbers {
        let mut numbers = Numbers::default();
        all.into_iter().for_each(|number| numbers.push(number));
        numbers
    }
}
