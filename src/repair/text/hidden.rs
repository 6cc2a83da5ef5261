//! Tokens that the lexer does not see, because an error has put it on the wrong track.
//!
//! After a string that has lost a quote, the lexer pairs all quotes wrongly, and no edit of those
//! tokens can undo that. So where the rest of a line has an odd number of quotes, the *half string*
//! is a token too. Likewise, a token that belongs to another of ANTLR's modes falls to pieces.

use super::source::{Hidden, ModesId, Offer, OfferId, Source, Spot};
use crate::Result;
use crate::grammar::Sym;
use crate::lexer::{Choice, Modes, Plain};
use crate::repair::alphabet::Word;

/// So many bytes of a line are looked at.
const FARTHEST: usize = 1 << 10;
/// A string may have been meant to end before one of these.
const DELIMITERS: [char; 6] = [',', ';', ':', ')', ']', '}'];
const MOST_ENDS: usize = 6;

impl Source<'_> {
    /// The hidden tokens that begin where the next one does.
    pub(in crate::repair) fn hidden(&mut self, spot: Spot) -> Result<Vec<Hidden>> {
        if let Some(known) = self.hidden.get(&spot) {
            return Ok(known.clone());
        }
        let mut found = Vec::new();
        if let Some(next) = self.plain(spot)?.filter(|_| !self.is_fixed) {
            let next = self.offer(next);
            self.add_half_strings(next, &mut found);
            self.add_of_other_modes(next, &mut found);
        }
        self.hidden.insert(spot, found.clone());
        Ok(found)
    }

    fn add_unknown(&mut self, start: u32, length: usize, modes: ModesId) -> OfferId {
        self.enter(modes);
        self.add(start as usize..start as usize + length, &[], modes)
    }

    fn add_half_strings(&mut self, Offer { start, modes, .. }: Offer, found: &mut Vec<Hidden>) {
        let rest = &self.tokens.text()[start as usize..];
        let near = &rest[..rest.floor_char_boundary(FARTHEST)];
        let line = near.lines().next().unwrap_or_default();
        let is_cut = line.len() == near.len() && near.len() < rest.len();
        for alike in self.alphabet.quotes.chunk_by(|a, b| a.0 == b.0) {
            let quote = alike[0].0;
            let escaped =
                line.matches(quote).zip(line.split(quote)).filter(|it| it.1.ends_with('\\'));
            if !is_cut && (line.matches(quote).count() - escaped.count()).is_multiple_of(2) {
                continue;
            }
            if let Some(content) = line.strip_prefix(quote) {
                for length in likely_lengths(content.split(quote).next().unwrap_or_default()) {
                    found.push(Hidden::Token(self.add_unknown(start, 1 + length, modes)));
                }
            } else if let Some(before) = line.find(quote).filter(|_| !is_cut) {
                let tail = self.add_unknown(start, before + 1, modes);
                let is_one_word = !line[..before]
                    .contains(|c: char| c.is_whitespace() || DELIMITERS.contains(&c));
                match is_one_word {
                    true => found.push(Hidden::Token(tail)),
                    false => found.extend(alike.iter().map(|it| Hidden::Tail(tail, it.1))),
                }
            }
        }
    }

    /// Only modes that skip space count. In the others, which are for the inside of a string or the
    /// like, nearly any text is one token.
    fn add_of_other_modes(&mut self, next: Offer, found: &mut Vec<Hidden>) {
        let lexer = &*self.alphabet.parser.lexer;
        let text = self.tokens.text();
        let mut longest = next.end as usize;
        for &mode in &self.alphabet.spaced_modes {
            self.scanner.modes = Modes::entered(mode);
            let choice = lexer.choose(&mut self.scanner, text, next.start as usize, &mut Plain);
            if let Ok(Choice::Token { bytes, .. }) = choice
                && !self.scanner.lexemes.is_empty()
                && !text[bytes.clone()].contains('\n')
            {
                longest = longest.max(bytes.end);
            }
        }
        if longest > next.end as usize {
            let length = longest - next.start as usize;
            found.push(Hidden::Token(self.add_unknown(next.start, length, next.modes)));
        }
    }

    /// The whole string, if a token is half of one of this terminal.
    pub(in crate::repair) fn closed(&self, old: OfferId, new: Sym) -> Option<String> {
        let text = Some(self.text_of(old)).filter(|_| self.offer(old).word == Word::UNKNOWN)?;
        let mut quotes = self.alphabet.quotes.iter().filter(|it| it.1 == new).map(|it| it.0);
        quotes.find_map(|quote| match (text.starts_with(quote), text.ends_with(quote)) {
            _ if text.matches(quote).count() != 1 => None,
            (true, _) => Some(format!("{text}{quote}")),
            (false, true) => Some(format!("{quote}{text}")),
            (false, false) => None,
        })
    }
}

/// How much of the text after a quote may be meant to be in the string, each length once.
fn likely_lengths(content: &str) -> Vec<usize> {
    let delimited = content.match_indices(DELIMITERS).map(|found| found.0).take(MOST_ENDS);
    let ends = delimited.chain([0, content.len()]).chain(content.find(' '));
    let mut lengths = Vec::from_iter(ends.map(|end| content[..end].trim_end().len()));
    lengths.sort_unstable();
    lengths.dedup();
    lengths
}
