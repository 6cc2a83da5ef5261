//! Numbers and texts as bytes, for what users store.
//!
//! A number has seven bits in each byte, the lowest first, and the top bit says that more follow.
//! A text or a list comes after its length. The whole ends with a checksum.

/// FNV-1a, which is the same on every machine and in every release.
fn checksum(bytes: &[u8]) -> [u8; 8] {
    let step = |sum: u64, &byte: &u8| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    bytes.iter().fold(0xCBF2_9CE4_8422_2325, step).to_le_bytes()
}

#[derive(Debug, Default)]
pub(crate) struct Packer(Vec<u8>);

impl Packer {
    pub(crate) fn number(&mut self, mut number: usize) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    pub(crate) fn numbers<const N: usize>(&mut self, numbers: [usize; N]) {
        numbers.into_iter().for_each(|number| self.number(number));
    }

    pub(crate) fn float(&mut self, float: f64) {
        self.0.extend(float.to_le_bytes());
    }

    pub(crate) fn text(&mut self, text: &str) {
        self.number(text.len());
        self.0.extend(text.bytes());
    }

    pub(crate) fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut pack: impl FnMut(&mut Self, T),
    ) {
        let items = items.into_iter();
        self.number(items.len());
        items.for_each(|item| pack(self, item));
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.0.extend(checksum(&self.0));
        self.0
    }
}

/// Reads what a [`Packer`] wrote. Each method gives `None` where that cannot have been so.
#[derive(Debug)]
pub(crate) struct Unpacker<'b>(&'b [u8]);

impl<'b> Unpacker<'b> {
    pub(crate) fn new(bytes: &'b [u8]) -> Option<Self> {
        let (content, sum) = bytes.split_last_chunk()?;
        (checksum(content) == *sum).then_some(Unpacker(content))
    }

    /// All stored numbers fit in 32 bits.
    pub(crate) fn number(&mut self) -> Option<usize> {
        let mut number = 0;
        for shift in (0..32).step_by(7) {
            let byte = *self.0.split_off_first()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some(u32::try_from(number).ok()? as usize);
            }
        }
        None
    }

    pub(crate) fn below(&mut self, bound: usize) -> Option<usize> {
        self.number().filter(|&number| number < bound)
    }

    /// The one of these items whose index comes next.
    pub(crate) fn one_of<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.number()?).copied()
    }

    pub(crate) fn float(&mut self) -> Option<f64> {
        Some(f64::from_le_bytes(self.0.split_off(..8)?.try_into().ok()?))
    }

    pub(crate) fn text(&mut self) -> Option<&'b str> {
        let length = self.number()?;
        str::from_utf8(self.0.split_off(..length)?).ok()
    }

    pub(crate) fn list<T>(
        &mut self,
        mut unpack: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| unpack(self)).collect()
    }
}
