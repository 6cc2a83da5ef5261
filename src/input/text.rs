//! A text in the two forms that are needed: cleaned for matching, and as it was given.

use std::ops::Range;

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use crate::Error;
use crate::grammar::Place;

/// What is changed in a text before terminals are matched against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cleaning {
    Nothing,
    /// Accents are composed.
    Accents,
    /// Also, lines end in `\n`, no-break spaces are plain ones, and a byte-order mark is dropped.
    Everything,
}

/// One point of a text, as a byte offset into each of its forms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Offsets {
    pub(crate) cleaned: usize,
    pub(crate) given: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    pub(super) cleaned: String,
    /// The text as it was given, once cleaning has changed any of it.
    pub(super) given: Option<String>,
    /// The point after each change of length, in order.
    pub(super) shifts: Vec<Offsets>,
    /// If it is the rest of a longer text: the place where it begins, and the bytes before that.
    pub(super) forgotten: Option<(Place, usize)>,
    /// Whether more text follows that has not been read.
    pub(crate) is_cut_off: bool,
}

impl Text {
    pub(crate) fn new(given: &str, cleaning: Cleaning) -> Text {
        let mut text = Text::default();
        text.push(given, cleaning);
        text
    }

    /// The same, without a copy if there is nothing to clean.
    pub(crate) fn owned(given: String, cleaning: Cleaning) -> Text {
        match is_clean(&given, cleaning) {
            true => Text { cleaned: given, ..Text::default() },
            false => Text::new(&given, cleaning),
        }
    }

    #[inline]
    pub(crate) fn cleaned(&self) -> &str {
        &self.cleaned
    }

    /// The text as it was given. Bytes have only their cleaned form.
    pub(crate) fn given(&self) -> &str {
        self.given.as_deref().unwrap_or(&self.cleaned)
    }

    pub(crate) fn is_changed(&self) -> bool {
        self.given.is_some()
    }

    /// The part of the given text that a range of the cleaned one comes from.
    pub(crate) fn given_at(&self, range: Range<usize>) -> &str {
        match &self.given {
            // A token can end between two accents that were given in another form.
            Some(given) => {
                given.get(self.given_range(range.clone())).unwrap_or(&self.cleaned[range])
            }
            None => &self.cleaned[range],
        }
    }

    pub(crate) fn given_range(&self, range: Range<usize>) -> Range<usize> {
        self.given_offset(range.start)..self.given_offset(range.end)
    }

    pub(crate) fn given_offset(&self, cleaned: usize) -> usize {
        let before = self.shifts.partition_point(|shift| shift.cleaned <= cleaned);
        let last = before.checked_sub(1).map_or(Offsets::default(), |at| self.shifts[at]);
        let next = self.shifts.get(before).map_or(usize::MAX, |shift| shift.given);
        (last.given + (cleaned - last.cleaned)).min(next)
    }

    pub(crate) fn end(&self) -> Offsets {
        let last = self.shifts.last().copied().unwrap_or_default();
        Offsets {
            cleaned: self.cleaned.len(),
            given: last.given + (self.cleaned.len() - last.cleaned),
        }
    }

    /// Appends a piece, which is cleaned by itself.
    #[inline]
    pub(crate) fn push(&mut self, piece: &str, cleaning: Cleaning) {
        if is_clean(piece, cleaning) {
            self.cleaned.push_str(piece);
            self.given.iter_mut().for_each(|given| given.push_str(piece));
        } else {
            self.clean_and_push(piece, cleaning);
        }
    }

    fn clean_and_push(&mut self, piece: &str, cleaning: Cleaning) {
        let (start, mut rest) = (self.end(), piece);
        self.cleaned.reserve(piece.len());
        while !rest.is_empty() {
            let (done, written) = (start.given + piece.len() - rest.len(), self.cleaned.len());
            let length =
                self.push_first_cluster(rest, cleaning, done == 0 && self.forgotten.is_none());
            if self.cleaned.len() - written != length {
                self.shifts.push(Offsets { cleaned: self.cleaned.len(), given: done + length });
            }
            rest = &rest[length..];
        }
        let (before, new) = self.cleaned.split_at(start.cleaned);
        if self.given.is_some() || new != piece {
            self.given.get_or_insert_with(|| before.to_owned()).push_str(piece);
        }
    }

    /// Cleans a character and what combines with it, and returns how many bytes those were.
    fn push_first_cluster(&mut self, text: &str, cleaning: Cleaning, is_first: bool) -> usize {
        let first = text.chars().next().expect("the text is not empty");
        let mut length = first.len_utf8();
        match (cleaning, first) {
            (Cleaning::Everything, '\r') => {
                length += usize::from(text.starts_with("\r\n"));
                self.cleaned.push('\n');
            }
            // `fs::read_to_string` leaves a byte-order mark in.
            (Cleaning::Everything, '\u{FEFF}') if is_first => {}
            (Cleaning::Everything, _) if NO_BREAK_SPACES.contains(&first) => self.cleaned.push(' '),
            _ => {
                length += text[length..].find(starts_cluster).unwrap_or(text.len() - length);
                match length {
                    1 => self.cleaned.push(first),
                    _ => self.cleaned.extend(text[..length].nfc()),
                }
            }
        }
        length
    }

    /// Appends each byte as the character of the same number.
    pub(crate) fn push_bytes(&mut self, bytes: &[u8]) {
        for (given, &byte) in (self.end().given + 1..).zip(bytes) {
            self.cleaned.push(char::from(byte));
            if !byte.is_ascii() {
                self.shifts.push(Offsets { cleaned: self.cleaned.len(), given });
            }
        }
    }

    /// Appends a piece that goes on from the text at `open`, and returns the new such point: all
    /// before it is cleaned for good, while later text can still add an accent or an LF after it.
    pub(crate) fn continue_with(
        &mut self,
        open: Offsets,
        piece: &str,
        cleaning: Cleaning,
    ) -> Offsets {
        if cleaning == Cleaning::Nothing {
            self.push(piece, cleaning);
            return self.end();
        }
        let earlier = &self.given()[open.given..];
        let joined: String;
        let mut text = piece;
        if !(earlier.is_empty() || piece.starts_with(|c: char| c.is_ascii()) && earlier != "\r") {
            joined = [earlier, piece].concat();
            text = &joined;
            self.truncate(open);
        }
        let (sure, last) = text.split_at(open_end(text));
        if is_clean(text, cleaning) {
            self.push(text, Cleaning::Nothing);
            let end = self.end();
            return Offsets { cleaned: end.cleaned - last.len(), given: end.given - last.len() };
        }
        self.push(sure, Cleaning::Everything);
        let open = self.end();
        self.push(last, Cleaning::Everything);
        open
    }

    /// Drops the first so many cleaned bytes, and returns where a later point then is.
    pub(crate) fn forget(&mut self, bytes: usize, point: Offsets) -> Offsets {
        if bytes == 0 {
            return point;
        }
        let mut given_bytes = self.given_offset(bytes);
        if let Some(given) = &mut self.given {
            given_bytes = given.floor_char_boundary(given_bytes);
            given.drain(..given_bytes);
        }
        self.forgotten = Some((self.place(bytes), self.forgotten_bytes() + given_bytes));
        self.cleaned.drain(..bytes);
        let moved = |old: &Offsets| Offsets {
            cleaned: old.cleaned - bytes,
            given: old.given - given_bytes,
        };
        self.shifts = self.shifts.iter().filter(|shift| shift.cleaned > bytes).map(moved).collect();
        moved(&point)
    }

    /// How many bytes were given before it.
    pub(crate) fn forgotten_bytes(&self) -> usize {
        self.forgotten.map_or(0, |(_, bytes)| bytes)
    }

    /// The line and column of an offset.
    pub(crate) fn place(&self, offset: usize) -> Place {
        let first = self.forgotten.map_or(Place::new(1, 1), |(place, _)| place);
        place_after(first, &self.cleaned, 0..offset)
    }

    /// Corrects an error whose place is counted from the beginning of this part of the text.
    pub(crate) fn placer(&self) -> impl FnOnce(Error) -> Error + use<> {
        let first = self.place(0);
        move |mut error| {
            if let Error::CostlyMatch { place, .. } = &mut error {
                let indent = if place.line() == 1 { first.column() - 1 } else { 0 };
                *place = Place::new(first.line() - 1 + place.line(), indent + place.column());
            }
            error
        }
    }

    /// Goes back to what was once the [end](Self::end).
    pub(crate) fn truncate(&mut self, end: Offsets) {
        self.cleaned.truncate(end.cleaned);
        self.given.iter_mut().for_each(|given| given.truncate(end.given));
        self.shifts.truncate(self.shifts.partition_point(|shift| shift.given <= end.given));
    }
}

pub(crate) const NO_BREAK_SPACES: [char; 3] = ['\u{A0}', '\u{2007}', '\u{202F}'];

/// Whether a quick look shows that cleaning would change nothing.
fn is_clean(text: &str, cleaning: Cleaning) -> bool {
    // Without a branch for each byte, this is quick on one character and on a megabyte.
    let is_plain = |byte: u8| byte.is_ascii() & (byte != b'\r');
    cleaning == Cleaning::Nothing || text.bytes().fold(true, |all, byte| all & is_plain(byte))
}

/// Where the last character begins, with what combines with it, if later text can still change it.
fn open_end(text: &str) -> usize {
    match text.as_bytes().last() {
        // Accents compose with letters, and a stroke with these three signs.
        Some(last) if last.is_ascii_alphabetic() || b"<=>\r".contains(last) => text.len() - 1,
        Some(last) if last.is_ascii() => text.len(),
        _ => text.rfind(starts_cluster).unwrap_or(0),
    }
}

/// Whether nothing before this character can combine with it or what follows.
fn starts_cluster(c: char) -> bool {
    c.is_ascii()
        || canonical_combining_class(c) == 0 && is_nfc_quick([c].into_iter()) == IsNormalized::Yes
}

/// The line and column of an offset. A line ends in LF, CRLF or CR.
pub(crate) fn place_in(text: &str, offset: usize) -> Place {
    place_after(Place::new(1, 1), text, 0..offset)
}

/// The place after some bytes of a text, given the place before them.
pub(crate) fn place_after(before: Place, text: &str, bytes: Range<usize>) -> Place {
    let mut passed = &text.as_bytes()[bytes.clone()];
    if text.as_bytes().get(bytes.end) == Some(&b'\n') {
        passed = passed.strip_suffix(b"\r").unwrap_or(passed);
    }
    // All bytes of a character but the first begin with the bits 10.
    let characters = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte >> 6 != 0b10).count();
    let Some(last_end) = passed.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')) else {
        return Place::new(before.line(), before.column() + characters(passed));
    };
    let ends_line = |&&[byte, next]: &&[u8; 2]| (byte == b'\n') | (byte == b'\r') & (next != b'\n');
    let earlier_ends = passed[..=last_end].array_windows().filter(ends_line).count();
    Place::new(before.line() + earlier_ends + 1, characters(&passed[last_end..]))
}
