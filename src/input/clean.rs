//! Text as people save it, brought to one form: composed accents, `\n` and plain spaces.

use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// Where offsets in a cleaned text lie in the original.
#[derive(Clone, Debug, Default)]
pub(super) struct Shifts {
    /// Pairs of a cleaned and an original offset, after each change of length.
    anchors: Vec<(usize, usize)>,
}

impl Shifts {
    pub(super) fn original(&self, offset: usize) -> usize {
        let before = self.anchors.partition_point(|&(cleaned, _)| cleaned <= offset);
        let (cleaned, original) = before.checked_sub(1).map_or((0, 0), |at| self.anchors[at]);
        let next = self.anchors.get(before).map_or(usize::MAX, |anchor| anchor.1);
        (original + (offset - cleaned)).min(next)
    }
}

fn is_no_break_space(c: char) -> bool {
    matches!(c, '\u{A0}' | '\u{2007}' | '\u{202F}')
}

/// Whether nothing before this character can combine with it or what follows.
fn starts_cluster(c: char) -> bool {
    canonical_combining_class(c) == 0 && is_nfc_quick([c].into_iter()) == IsNormalized::Yes
}

pub(super) fn clean(text: &str) -> (String, Shifts) {
    let mut shifts = Shifts::default();
    if text.is_ascii() && !text.contains('\r') {
        return (text.to_owned(), shifts);
    }
    let mut cleaned = String::with_capacity(text.len());
    let mut done = 0;
    while let Some(first) = text[done..].chars().next() {
        let (rest, written) = (&text[done..], cleaned.len());
        let mut length = first.len_utf8();
        if first == '\r' {
            length += usize::from(rest.starts_with("\r\n"));
            cleaned.push('\n');
        } else if first == '\u{FEFF}' && done == 0 {
            // A byte-order mark, which `fs::read_to_string` leaves in.
        } else if is_no_break_space(first) {
            cleaned.push(' ');
        } else {
            length += rest[length..].find(starts_cluster).unwrap_or(rest.len() - length);
            if length == 1 {
                cleaned.push(first);
            } else {
                cleaned.extend(rest[..length].nfc());
            }
        }
        done += length;
        if cleaned.len() - written != length {
            shifts.anchors.push((cleaned.len(), done));
        }
    }
    (cleaned, shifts)
}
