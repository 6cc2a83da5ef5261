//! Easy causes of a rejection, each found by a *trial*: recognising again with one thing changed.

use std::borrow::Cow;

use super::compiled::Parser;
use super::rejection::{Change, Rejection};
use crate::Limit;
use crate::grammar::{Split, Sym, Symbol};

/// Of a longer text only so many bytes are tried with another parser, which may be far slower.
const LONGEST_TRIED: usize = 20_000;
const MOST_MEMORY: u64 = 16 << 20;
const MOST_STARTS: usize = 4;

/// The goal of a trial that only an accepted text reaches.
const ACCEPTED: usize = usize::MAX;

struct Trial<'r> {
    change: Change,
    text: Cow<'r, str>,
    /// The change helps if no error comes before so many bytes.
    goal: usize,
}

impl Rejection {
    /// Another split that suits the text, if one is known. The [`hint`](Self::hint) says why. It may
    /// compile the grammar again, and recognise the text once more.
    pub fn better_split(&self) -> Option<Split> {
        if let Some(Change::Split(split)) = self.remedy() { Some(split) } else { None }
    }

    /// A nonterminal that suits the text, if the start symbol seems to be a mere helper. Only those
    /// are tried that no rule leads to, four at most, and each compiles the grammar again.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"Bit -> '0' | '1'\nPair -> Bit Bit".parse()?)?;
    /// let verdict = parser.recognize("0 1")?;
    /// assert_eq!(verdict.rejection().unwrap().better_start().unwrap().name(), "Pair");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn better_start(&self) -> Option<Symbol<'_>> {
        let grammar = self.parser.grammar();
        let found = self.details().better_start.get_or_init(|| {
            if self.is_unknown(self.position()) {
                return None;
            }
            let helps =
                |&start: &Sym| self.sampled(Change::Start(start)).is_some_and(|it| self.helps(&it));
            grammar.other_starts().into_iter().take(MOST_STARTS).find(helps)
        });
        found.map(|id| grammar.symbol(id))
    }

    /// The first change to the text or to the split that helps.
    pub(crate) fn remedy(&self) -> Option<Change> {
        *self.details().remedy.get_or_init(|| {
            if self.expects_white_space() {
                return Some(Change::Split(Split::Auto));
            }
            if self.could_end() && self.has_only_line_ends_left() {
                return Some(Change::DropLineEnds);
            }
            self.trials().into_iter().find(|trial| self.helps(trial)).map(|trial| trial.change)
        })
    }

    /// Whether the split skips white space that the grammar asks for.
    pub(crate) fn expects_white_space(&self) -> bool {
        matches!(self.parser.lexer.split, Split::Words | Split::Chars)
            && self.parser.lexer.has_split(self.tokens())
            && self.expected().any(|next| self.parser.lexer.is_blank(next.id))
    }

    /// Whether a text without a lexer has only white space after the place, and ends in a line end.
    fn has_only_line_ends_left(&self) -> bool {
        let text = self.tokens().text();
        let rest = &text[self.tokens().offset(self.position())..];
        self.is_exact_text()
            && !self.tokens().whole_text().is_cut_off
            && rest.trim().is_empty()
            && text[text.trim_end().len()..].contains(['\n', '\r'])
    }

    /// The changes that are worth trying, the smallest first.
    fn trials(&self) -> Vec<Trial<'_>> {
        let mut trials = Vec::new();
        let split = self.parser.lexer.split;
        if self.is_exact_text() {
            let text = self.tokens().text();
            let before = &text[..self.tokens().offset(self.position())];
            let found = self.found().unwrap_or_default();
            let trimmed = text.trim_end();
            if trimmed.len() < before.len() && self.has_only_line_ends_left() {
                trials.push(Trial {
                    change: Change::DropLineEnds,
                    text: trimmed.into(),
                    goal: ACCEPTED,
                });
            }
            if found == "\n" && !before.ends_with('\r') {
                let text = format!("{before}\r\n");
                trials.push(Trial { change: Change::UseCrlf, goal: text.len(), text: text.into() });
            }
            if split == Split::Exact && !found.is_ascii() {
                let goal = before.len() + found.len();
                trials.push(Trial {
                    change: Change::Split(Split::Bytes),
                    text: text[..goal].into(),
                    goal,
                });
            }
        }
        if split != Split::Auto {
            trials.extend(self.sampled(Change::Split(Split::Auto)));
        }
        trials
    }

    /// A trial on the whole text, or on its beginning if it is long and goes wrong early.
    fn sampled(&self, change: Change) -> Option<Trial<'_>> {
        let text = self.tokens().text();
        let sample = &text[..text.floor_char_boundary(LONGEST_TRIED)];
        let is_cut = sample.len() < text.len();
        let is_too_late = is_cut && self.tokens().offset(self.position()) > sample.len() / 2;
        if is_too_late || !self.parser.lexer.has_split(self.tokens()) {
            return None;
        }
        // The cut may fall inside a token.
        let goal = if is_cut { sample.len() / 4 * 3 } else { ACCEPTED };
        Some(Trial { change, text: sample.into(), goal })
    }

    fn helps(&self, trial: &Trial<'_>) -> bool {
        let verdict =
            self.changed_parser(trial.change).map(|parser| parser.recognize(&*trial.text));
        let gets_far = |other: &Rejection| {
            trial.goal != ACCEPTED && {
                let position = other.position();
                position == other.tokens().len()
                    || other.tokens().byte_range(position..position).start >= trial.goal
            }
        };
        matches!(verdict, Some(Ok(verdict)) if verdict.rejection().is_none_or(gets_far))
    }

    fn changed_parser(&self, change: Change) -> Option<Parser> {
        let limits = self.limits();
        let mut grammar = self.parser.grammar().clone();
        let mut split = self.parser.lexer.split;
        match change {
            _ if self.failure().is_some() || self.forgotten() > 0 => return None,
            Change::DropLineEnds | Change::UseCrlf => return Some(self.parser.with_limits(limits)),
            Change::Split(other) => split = other,
            Change::Start(other) => grammar.start = other,
        }
        let parser = Parser::builder(&grammar).split(split).limits(limits.clone()).build().ok()?;
        if change == Change::Split(Split::Bytes) {
            return Some(parser);
        }
        let memory = limits.get(Limit::Memory).min(MOST_MEMORY);
        Some(parser.with_limits(limits.beside(0).with(Limit::Memory, memory)))
    }
}
