//! A string that has lost one of its quotes.
//!
//! The lexer then pairs all later quotes wrongly, and no edit of those tokens can undo that. So where
//! the rest of a line has an odd number of quotes, the half string is offered as a token of its own,
//! which the whole string can replace. A lone quote can also be deleted.

use super::source::{Offer, OfferId, Source, Spot};
use crate::Result;
use crate::grammar::Sym;
use crate::repair::alphabet::Word;

/// So many bytes of a line are looked at.
const FARTHEST: usize = 1 << 10;
/// A string may have been meant to end before one of these.
const DELIMITERS: [char; 6] = [',', ';', ':', ')', ']', '}'];
const MOST_ENDS: usize = 6;

/// A token that can be taken out, and the terminal that it is half of. A lone quote has none.
pub(in crate::repair) type HalfString = (OfferId, Option<Sym>);

impl Source<'_> {
    /// The half strings that begin with the next token.
    pub(in crate::repair) fn half_strings(&mut self, spot: Spot) -> Result<Vec<HalfString>> {
        if let Some(known) = self.half_strings.get(&spot) {
            return Ok(known.clone());
        }
        let mut found = Vec::new();
        if let Some(next) = self.plain(spot)?.filter(|_| !self.is_fixed) {
            let Offer { start, modes, .. } = self.offer(next);
            let start = start as usize;
            let rest = &self.tokens.text()[start..];
            let near = &rest[..rest.floor_char_boundary(FARTHEST)];
            let line = near.lines().next().unwrap_or_default();
            for &(quote, terminal) in &self.alphabet.quotes {
                let is_even = line.matches(quote).count().is_multiple_of(2);
                if is_even && line.len() < FARTHEST - char::MAX_LEN_UTF8 {
                    continue;
                }
                self.enter(modes);
                for length in lengths(line, quote) {
                    found.push((self.add(start..start + length, &[], modes), Some(terminal)));
                }
                if line.starts_with(quote) {
                    found.push((self.add(start..start + quote.len_utf8(), &[], modes), None));
                }
            }
        }
        self.half_strings.insert(spot, found.clone());
        Ok(found)
    }

    /// The whole string, if a token is half of one of this terminal.
    pub(in crate::repair) fn closed(&self, old: OfferId, new: Sym) -> Option<String> {
        let &(quote, _) = self.alphabet.quotes.iter().find(|it| it.1 == new)?;
        let text = self.text_of(old);
        match self.offer(old).word {
            Word::UNKNOWN if text.starts_with(quote) => Some(format!("{text}{quote}")),
            Word::UNKNOWN if text.ends_with(quote) => Some(format!("{quote}{text}")),
            _ => None,
        }
    }
}

/// The lengths of the half strings that a line may begin with.
fn lengths(line: &str, quote: char) -> Vec<usize> {
    let Some(content) = line.strip_prefix(quote) else {
        return Vec::from_iter(line.find(quote).map(|before| before + quote.len_utf8()));
    };
    let content = content.split(quote).next().unwrap_or_default();
    let ends = content.match_indices(DELIMITERS).map(|found| found.0).take(MOST_ENDS);
    let trimmed = ends.chain([content.len()]).map(|end| content[..end].trim_end().len());
    trimmed.map(|length| quote.len_utf8() + length).collect()
}
