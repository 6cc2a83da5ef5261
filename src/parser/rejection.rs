//! Where and why a sentence is not in the language.

use std::cmp::Reverse;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::compiled::Parser;
use super::run::Run;
use super::shortlist::shortlist;
use crate::grammar::{Grammar, Place, Split, Sym, Symbol};
use crate::{Error, Limits, Result, Tokens};

/// With fewer tokens before the place, and a smaller chart, they are read again if anyone asks what
/// was expected. Under a large grammar, finding that out costs many times what such a reading does,
/// so doing it at once would slow down those who only want the verdict.
const FEWEST_FOR_DETAILS: usize = 128;
const FEWEST_BYTES_FOR_DETAILS: usize = 256 << 10;
/// A message lists no more of what was expected than this.
pub(crate) const MOST_LISTED: usize = 12;

/// A sentence that is not in the language: where it goes wrong, what was found there and what
/// was expected.
///
/// Finding out what was expected is under the parser's limits, so it can [fail](Self::failure).
///
/// It displays with its place; `{:#}` leaves the place out.
///
/// ```
/// # use cyk_forest::{ParseError, Parser};
/// let parser = Parser::new(&"S -> 'the' N\nN -> 'map' | 'café'".parse()?)?;
/// let Err(ParseError::Rejected(rejection)) = parser.parse("the mop") else { panic!() };
/// assert_eq!((rejection.position(), rejection.found()), (1, Some("mop")));
/// assert_eq!(rejection.to_string(), "1:5: expected 'café' or 'map', found unknown 'mop'");
/// assert_eq!(rejection.hint().unwrap(), "did you mean 'map'?");
/// assert_eq!((rejection.place().column(), rejection.tokens().len()), (5, 2));
/// assert_eq!(rejection.expected().map(|t| t.name()).collect::<Vec<_>>(), ["café", "map"]);
/// assert!(!rejection.could_end());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, thiserror::Error)]
pub struct Rejection {
    pub(crate) parser: Box<Parser>,
    tokens: Tokens,
    /// The end of the last whole terminal that a sentence can begin with.
    reached: usize,
    details: OnceLock<Box<Details>>,
}

/// What the chart can tell at the place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    position: usize,
    /// The terminals of the two lists below, sorted by name.
    expected: Vec<Sym>,
    /// The terminals that could begin at the position, sorted by name.
    pub(crate) beginning: Vec<Sym>,
    /// Without a lexer: the terminals that the position is inside of, each with its first byte.
    pub(crate) unfinished: Vec<(Sym, usize)>,
    could_end: bool,
    /// If the input has ended too early: the terminals of which one would finish the sentence.
    pub(crate) finishers: Vec<Sym>,
    /// If too many terminals could begin to list them: fewer symbols for the same, the likeliest first.
    pub(crate) shortlist: Option<Vec<Sym>>,
    failure: Option<Error>,
    pub(super) remedy: OnceLock<Option<Change>>,
    pub(super) better_start: OnceLock<Option<Sym>>,
}

/// One thing that can be changed so that a rejected text gets further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// The line ends after the text are left out.
    DropLineEnds,
    /// The line feed at the place gets a carriage return.
    UseCrlf,
    Split(Split),
    Start(Sym),
}

/// A string or a comment that has no end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unclosed {
    /// Its pattern; none for text that is ignored.
    pub(crate) terminal: Option<Sym>,
    /// The token at which it begins.
    pub(crate) position: usize,
}

/// Terminals sorted by name, each once.
pub(super) fn by_name(grammar: &Grammar, mut terminals: Vec<Sym>) -> Vec<Sym> {
    terminals.sort_unstable_by_key(|&terminal| (grammar.symbol(terminal).name(), terminal));
    terminals.dedup();
    terminals
}

impl Rejection {
    pub(super) fn new<const RECORD: bool>(parser: &Parser, run: Run<'_, RECORD>) -> Rejection {
        let rejection = Rejection {
            parser: Box::new(parser.with_limits(parser.limits.beside(run.tokens.bytes()))),
            tokens: run.tokens.clone(),
            reached: run.chart.len() - run.tokens.0.forgotten,
            details: OnceLock::new(),
        };
        // Tokens do not tell which terminals a text without a lexer has broken off in.
        let knows_all = run.unfinished.is_some() || !rejection.is_exact_text();
        let was_costly =
            run.chart.len() >= FEWEST_FOR_DETAILS || run.chart.bytes() >= FEWEST_BYTES_FOR_DETAILS;
        if knows_all && (was_costly || rejection.forgotten() > 0) {
            rejection.details_from(|| rejection.look_at(run));
        }
        rejection
    }

    /// The sentence. Up to the place, its tokens are those that the grammar chose.
    pub fn tokens(&self) -> &Tokens {
        &self.tokens
    }

    /// The number of tokens before the first that no sentence can continue with. Without a lexer
    /// the tokens are characters, so the place can be inside a terminal.
    pub fn position(&self) -> usize {
        if self.is_exact_text() { self.details().position } else { self.reached }
    }

    /// How many tokens came before [`tokens`](Self::tokens), and so are not counted in the position.
    /// Only [`Parser::recognize_reader`] forgets any, and it has an example.
    pub fn forgotten(&self) -> usize {
        self.tokens.0.forgotten
    }

    /// The line and column of that token, or of the end.
    pub fn place(&self) -> Place {
        self.tokens.place(self.position())
    }

    /// That token's text; `None` if the input ended too early. That of an indent or a dedent is empty.
    pub fn found(&self) -> Option<&str> {
        let position = self.position();
        // The last line and the open blocks end with the text.
        let is_at_end = position == self.tokens.len()
            || self.parser.lexer.layout.is_some()
                && self.tokens.offset(position) == self.tokens.text().len();
        (!is_at_end).then(|| self.tokens.text_of(position..position + 1))
    }

    /// The terminals that a sentence could continue with, sorted by name. If the place is inside a
    /// terminal, that is one of them.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = Symbol<'_>> + Clone {
        self.details().expected.iter().map(|&id| self.parser.grammar().symbol(id))
    }

    /// Whether the tokens before the place are a sentence.
    pub fn could_end(&self) -> bool {
        self.details().could_end
    }

    /// Why it could not be worked out what was expected: at a limit, or because long work was
    /// cancelled. Nothing is then listed as [expected](Self::expected), the input is not said to
    /// [be able to end](Self::could_end), and the message tells this error. Without a lexer, the
    /// place is then the end of the last whole terminal.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let verdict = Parser::new(&"S -> 'a'".parse()?)?.recognize("a a")?;
    /// assert_eq!(verdict.rejection().unwrap().failure(), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn failure(&self) -> Option<&Error> {
        self.details().failure.as_ref()
    }

    /// The words from the place on that no terminal matches, each once, in the order of the text.
    /// Linear in the text.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let verdict = Parser::new(&"S -> ('the' | 'dog')+".parse()?)?.recognize("the wug, the wug")?;
    /// assert_eq!(verdict.rejection().unwrap().unknown_words(), ["wug", ","]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn unknown_words(&self) -> Vec<&str> {
        let tokens = &self.tokens;
        let mut seen = FxHashSet::default();
        let is_steered = self.parser.lexer.split == Split::Auto;
        // A word that the grammar spells letter by letter is not unknown.
        let is_spelled =
            |at: usize| is_steered && self.parser.lexer.has_other_choice(tokens, at) == Ok(true);
        // Where the reading has stopped, it may have cut a token in two.
        let is_cut_off = tokens.whole_text().is_cut_off;
        let end = if is_cut_off { tokens.len().min(self.reached + 1) } else { tokens.len() };
        let unknown = (self.reached..end).filter(|&at| self.is_unknown(at));
        let words = unknown.map(|at| (at, tokens.text_of(at..at + 1)));
        words
            .filter(|&(at, word)| seen.insert(word) && (at == self.reached || !is_spelled(at)))
            .map(|w| w.1)
            .collect()
    }

    pub(crate) fn details(&self) -> &Details {
        self.details_from(|| {
            let parser = self.parser.with_limits(self.limits());
            self.look_at::<false>(match self.is_exact_text() {
                true => parser.run_text(self.tokens.whole_text().clone())?,
                false => parser.run_tokens(self.tokens.clone())?,
            })
        })
    }

    fn details_from(&self, look: impl FnOnce() -> Result<Details>) -> &Details {
        let failed =
            |error| Details { position: self.reached, failure: Some(error), ..Details::default() };
        self.details.get_or_init(|| Box::new(look().unwrap_or_else(failed)))
    }

    /// Those for more work on the sentence. A request is often cancelled when it is over, and its
    /// rejection should still be told.
    pub(crate) fn limits(&self) -> Limits {
        self.parser.limits.with_grace()
    }

    fn look_at<const RECORD: bool>(&self, run: Run<'_, RECORD>) -> Result<Details> {
        let Run { mut chart, unfinished, .. } = run;
        chart.look_at_everything()?;
        let grammar = self.parser.grammar();
        let unfinished = unfinished.unwrap_or_default();
        let beginning = by_name(grammar, chart.expected());
        let all = beginning.iter().copied().chain(unfinished.iter().map(|&(terminal, _)| terminal));
        let position = chart.len() - self.forgotten();
        let is_cut_off = position == self.tokens.len() && beginning.len() > 1;
        let could_end = chart.can_end();
        // These two only make the message better, so a limit must not lose the rest.
        let finishers = is_cut_off.then(|| chart.finishers(&beginning).ok()).flatten();
        let rest = position..if self.is_exact_text() { position } else { self.tokens.len() };
        let shorten = || {
            let mut frequent_first = beginning.clone();
            let mentions = self.parser.engine.tables.mentions();
            frequent_first.sort_by_key(|&terminal| Reverse(mentions[terminal]));
            shortlist(&mut chart, &frequent_first, &self.tokens, rest).ok()
        };
        let shortlist = (beginning.len() > MOST_LISTED).then(shorten).flatten();
        Ok(Details {
            position,
            expected: by_name(grammar, all.collect()),
            finishers: finishers.unwrap_or_default(),
            beginning,
            unfinished,
            could_end,
            shortlist,
            ..Details::default()
        })
    }

    pub(super) fn is_exact_text(&self) -> bool {
        self.parser.lexer.split.is_exact() && self.parser.lexer.has_split(&self.tokens)
    }

    /// Whether there is a token at a position that no terminal matches.
    pub(crate) fn is_unknown(&self, position: usize) -> bool {
        !self.parser.lexer.split.is_exact()
            && position < self.tokens.len()
            && self.tokens.is_unknown(position)
            && !self.is_of_margin(position)
    }

    /// Whether the token at a position is an indent, a dedent or a margin between two levels.
    pub(crate) fn is_of_margin(&self, position: usize) -> bool {
        let tokens = &self.tokens;
        let layout = self.parser.lexer.layout.as_ref().filter(|_| position < tokens.len());
        layout.is_some_and(|it| {
            it.is_of_margin(tokens.lexemes(position), tokens.text_of(position..position + 1))
        })
    }

    /// The string or comment that is the likely cause, because it is never closed.
    pub(crate) fn unclosed(&self) -> Option<Unclosed> {
        let (lexer, tokens, position) = (&self.parser.lexer, &self.tokens, self.position());
        if lexer.split.is_exact() {
            let is_at_end = matches!(self.found(), None | Some("\n" | "\r"));
            let mut unfinished = self.details().unfinished.iter().filter(|_| is_at_end);
            let &(terminal, start) = unfinished.find(|open| lexer.has_closing_sign(open.0))?;
            let position = position - tokens.text()[start..tokens.offset(position)].chars().count();
            return Some(Unclosed { terminal: Some(terminal), position });
        }
        // The first signs of a comment can be terminals too, so it may have begun earlier.
        let has_comments = !self.parser.grammar().data().lexing.ignored.is_empty();
        let (first, scanner) = (if has_comments { 0 } else { position }, &mut *lexer.scanner());
        (first..tokens.len().min(position + 1)).find_map(|at| {
            let mut open =
                lexer.never_closed(scanner, tokens.text(), tokens.offset(at)).into_iter();
            let is_cause = |open: &Option<Sym>| {
                open.is_none_or(|terminal| {
                    at == position && self.details().beginning.contains(&terminal)
                })
            };
            open.find(is_cause).map(|terminal| Unclosed { terminal, position: at })
        })
    }
}
