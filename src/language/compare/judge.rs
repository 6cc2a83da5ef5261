//! Giving a text to both parsers. Only what they disagree on is ever reported.

use super::verdict::{CountDifference, Given, Witness};
use crate::grammar::Split;
use crate::language::join::{Spelled, join};
use crate::{Error, Forest, ParseError, Parser, Rejection, Result, Sentence};

pub(super) struct Judge {
    /// What is found is shown under the limits of these, which have no deadline.
    parsers: [Parser; 2],
    /// The same parsers under the limits of the comparison.
    pub(super) timed: [Parser; 2],
    pub(super) counts_trees: bool,
    /// For each grammar: the shortest text so far that only it accepts.
    pub(super) witnesses: [Option<Witness>; 2],
    pub(super) count_difference: Option<CountDifference>,
}

impl Judge {
    pub(super) fn new(parsers: [Parser; 2], timed: [Parser; 2], counts_trees: bool) -> Judge {
        Judge { parsers, timed, counts_trees, witnesses: [None, None], count_difference: None }
    }

    /// Whether a sentence of at most this length is known to be only in one grammar.
    pub(super) fn has_witness(&self, side: usize, length: usize) -> bool {
        self.witnesses[side].as_ref().is_some_and(|it| it.tokens().len() <= length)
    }

    /// Tries a word as one of the grammars writes it. `samples` is by letter.
    pub(super) fn try_word(
        &mut self,
        side: usize,
        word: &[u32],
        samples: &[[Spelled; 2]],
    ) -> Result<bool> {
        let parts = Vec::from_iter(word.iter().map(|&letter| &samples[letter as usize][side]));
        match unless_too_costly(join(&self.timed[side], &parts))? {
            Some(tokens) => self.try_text(side, tokens.text()),
            None => Ok(false),
        }
    }

    /// Gives a word to both parsers as a list of tokens. Its text may hide a difference, since a lexer
    /// that does not expect `++` reads `+` twice.
    pub(super) fn try_tokens(&mut self, word: &[u32], samples: &[[Spelled; 2]]) -> Result<bool> {
        let takes_any_list =
            |parser: &Parser| !parser.lexer.split.is_exact() && parser.lexer.layout.is_none();
        let spellings = word.iter().map(|&letter| &samples[letter as usize]);
        let needs_context = spellings.clone().flatten().any(|it| it.terminal.is_some());
        if needs_context || !self.timed.iter().all(takes_any_list) {
            return Ok(false);
        }
        let tokens = Vec::from_iter(spellings.map(|[first, _]| first.text.as_str()));
        Ok(unless_too_costly(self.try_sentence(&tokens, Given::AsTokens))?.unwrap_or(false))
    }

    /// Tries a text that one of the grammars has made, and says whether they differ on it.
    pub(super) fn try_text(&mut self, side: usize, text: &str) -> Result<bool> {
        // In the split into bytes, each character stands for one.
        let bytes = match self.timed[side].lexer.split {
            Split::Bytes => text.chars().map(|c| c as u8).collect(),
            _ => text.as_bytes().to_vec(),
        };
        Ok(unless_too_costly(self.try_sentence(&bytes, Given::AsText))?.unwrap_or(false))
    }

    fn try_sentence(&mut self, sentence: &impl Sentence, given: Given) -> Result<bool> {
        match parse_with_both(&self.timed, sentence)? {
            [Ok(first), Ok(second)] if self.counts_trees => return self.count([first, second]),
            [Ok(_), Ok(_)] | [Err(_), Err(_)] => return Ok(false),
            _ => {}
        }
        let (side, forest, rejection) = match parse_with_both(&self.parsers, sentence)? {
            [Ok(forest), Err(rejection)] => (0, forest, rejection),
            [Err(rejection), Ok(forest)] => (1, forest, rejection),
            _ => return Ok(false),
        };
        let known = &mut self.witnesses[side];
        if known.as_ref().is_none_or(|known| forest.tokens().len() < known.tokens().len()) {
            *known = Some(Witness::new(forest, rejection, self.parsers[1 - side].grammar(), given));
        }
        Ok(true)
    }

    fn count(&mut self, [first, second]: [Forest; 2]) -> Result<bool> {
        let counts = [first.count()?, second.count()?];
        if counts[0] == counts[1] {
            return Ok(false);
        }
        let known = &mut self.count_difference;
        if known.as_ref().is_none_or(|known| first.tokens().len() < known.tokens().len()) {
            let untimed = |side: usize, forest: &Forest| {
                forest.with_limits(self.parsers[side].limits.clone())
            };
            *known = Some(CountDifference {
                forests: [untimed(0, &first), untimed(1, &second)],
                counts,
            });
        }
        Ok(true)
    }
}

fn parse_with_both(
    [first, second]: &[Parser; 2],
    sentence: &impl Sentence,
) -> Result<[Result<Forest, Rejection>; 2]> {
    let parse = |parser: &Parser| match parser.parse(sentence) {
        Ok(forest) => Ok(Ok(forest)),
        Err(ParseError::Rejected(rejection)) => Ok(Err(rejection)),
        Err(ParseError::Failed(error)) => Err(error),
    };
    Ok([parse(first)?, parse(second)?])
}

/// One text or one method that passes a limit does not end the comparison.
pub(super) fn unless_too_costly<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error @ (Error::Cancelled | Error::TimedOut)) => Err(error),
        Err(_) => Ok(None),
    }
}
