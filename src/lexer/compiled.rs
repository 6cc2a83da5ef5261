//! A grammar's lexer, and what it can tell of a word or of a state of its automaton.

use std::ops::{Deref, DerefMut, Range};

use rustc_hash::FxHashMap;

use super::layout::margins::Layout;
use super::policy::contenders::Contenders;
use super::scan::automaton::Scope;
use super::scan::{
    Competitors, DfaState, Expression, Modes, Opening, Purpose, Scanner, Vocabulary, literal_text,
};
use crate::grammar::{Grammar, GrammarError, GrammarErrorKind, Kind, Policy, Result, Split, Sym};
use crate::input::{Cleaning, Lexeme, place_in};
use crate::util::{Pool, nearest};
use crate::{Error, Limits};

/// What a word that no terminal matches stands for.
#[derive(Clone, Debug, Default)]
pub(crate) enum UnknownWords {
    #[default]
    Nothing,
    AnyTerminal,
    Terminal(String),
}

#[derive(Debug)]
pub(crate) struct Lexer {
    pub(crate) grammar: Grammar,
    pub(crate) split: Split,
    pub(crate) vocabulary: Vocabulary,
    /// The lexemes of the wildcard.
    pub(crate) everything: Vec<Lexeme>,
    /// The lexemes of a word that no terminal matches.
    pub(crate) unknown: Vec<Lexeme>,
    /// By terminal: its weight as one of those. Empty if all are 1.
    pub(crate) unknown_weights: Vec<f64>,
    /// Literals such as `' a'`, whose names are not what they match in text, by name.
    pub(crate) oddly_spaced: FxHashMap<Box<str>, Sym>,
    /// Whether some terminal is nothing but white space, and text can be split so as to have it.
    pub(crate) has_blanks: bool,
    /// Whether a match can take [too many steps](Error::CostlyMatch).
    pub(crate) can_give_up: bool,
    /// What the text of a list of tokens has between them.
    pub(crate) separator: String,
    /// By byte, if the policy has [habits](super::policy::habit).
    pub(super) openings: Vec<Opening>,
    /// There are none unless the policy is `Ordered`.
    pub(crate) contenders: Contenders,
    pub(crate) layout: Option<Layout>,
    scanners: Pool<Scanner>,
}

impl Lexer {
    pub(crate) fn new(
        grammar: &Grammar,
        split: Split,
        wildcard: Option<&str>,
        unknown: &UnknownWords,
        limits: &Limits,
    ) -> Result<Lexer> {
        if let Some(tool) =
            grammar.lexicon().map(|lexicon| lexicon.tool).filter(|_| split != Split::Auto)
        {
            let message = format!(
                "a grammar for {tool} has its own lexer, so the split `{split}` does not apply"
            );
            return Err(GrammarError::new(GrammarErrorKind::Unsupported, message));
        }
        let indentation = grammar.data().lexing.indentation.as_ref();
        if indentation.is_some() && split.is_exact() {
            let message =
                format!("the split `{split}` skips no space, so `%indent` does not apply");
            return Err(GrammarError::new(GrammarErrorKind::Unsupported, message));
        }
        let layout = indentation.and_then(|it| Layout::new(grammar, it));
        let mut is_used = grammar.data().used_symbols();
        grammar.end_symbol().into_iter().for_each(|end| is_used[end] = false);
        let is_matched = |id: Sym| layout.as_ref().is_none_or(|layout| !layout.makes(id));
        let terminals = Vec::from_iter(
            grammar.syms().filter(|&id| is_used[id] && grammar.is_terminal(id) && is_matched(id)),
        );
        let is_real = |&&id: &&Sym| !matches!(grammar.symbol_data(id).kind, Kind::Placeholder(_));
        let mut lexer = Lexer {
            grammar: grammar.clone(),
            split,
            vocabulary: Vocabulary::new(grammar, &terminals, split, wildcard, limits)?,
            everything: terminals.iter().filter(is_real).copied().map(Lexeme::single).collect(),
            unknown: Vec::new(),
            unknown_weights: Vec::new(),
            oddly_spaced: FxHashMap::default(),
            has_blanks: false,
            can_give_up: false,
            separator: " ".to_owned(),
            openings: Vec::new(),
            contenders: Contenders::default(),
            layout,
            scanners: Pool::default(),
        };
        lexer.has_blanks = split == Split::Auto && !lexer.vocabulary.blanks.is_empty();
        let mut rules = grammar.lexicon().into_iter().flat_map(|lexicon| &lexicon.rules);
        lexer.can_give_up = rules.any(|rule| rule.exactly.is_some())
            || lexer.vocabulary.automaton.scopes.contains(&Scope::Calls);
        lexer.unknown = lexer.lexemes_of_unknown(unknown)?;
        for &terminal in &terminals {
            let data = grammar.symbol_data(terminal);
            if data.kind == Kind::Literal && data.name.trim() != &*data.name {
                lexer.oddly_spaced.insert(data.name.clone(), terminal);
            }
        }
        if !grammar.data().lexing.spaces.is_empty() && !split.is_exact() {
            let candidates = [' ', '\t', '\n'].into_iter().chain('!'..='~').map(String::from);
            let is_space = |text: &String| lexer.word_matches(text, Purpose::Space);
            lexer.separator = candidates.into_iter().find(is_space).unwrap_or_default();
        } else if grammar.lexicon().is_some() {
            let space = lexer.skipped_space(&mut lexer.scanner());
            lexer.separator = space.to_owned();
        }
        if let Some(lexicon) = grammar.lexicon().filter(|it| it.policy == Policy::Ordered) {
            lexer.contenders = lexer.find_contenders(lexicon, limits)?;
        }
        lexer.openings = lexer.find_openings();
        Ok(lexer)
    }

    fn lexemes_of_unknown(&self, unknown: &UnknownWords) -> Result<Vec<Lexeme>> {
        let grammar = &self.grammar;
        match unknown {
            UnknownWords::Nothing => Ok(Vec::new()),
            _ if self.split.is_exact() => {
                let message =
                    format!("the split `{}` has no words, so none can be unknown", self.split);
                Err(GrammarError::new(GrammarErrorKind::Unsupported, message))
            }
            _ if grammar.lexer_policy() == Some(Policy::Dynamic) => {
                let message = "Lark's lexer has no words, so none can be unknown";
                Err(GrammarError::new(GrammarErrorKind::Unsupported, message))
            }
            UnknownWords::AnyTerminal => Ok(self
                .everything
                .iter()
                .filter(|lexeme| !self.is_blank(lexeme.terminal))
                .copied()
                .collect()),
            UnknownWords::Terminal(name) => {
                let any_case =
                    || grammar.data().find(&name.to_lowercase(), |kind| *kind == Kind::AnyCase);
                let terminal = grammar.terminal(name).map(|terminal| terminal.id).or_else(any_case);
                terminal.map(|terminal| vec![Lexeme::single(terminal)]).ok_or_else(|| {
                    let message =
                        format!("there is no terminal `{name}` for unknown words to stand for");
                    let error = GrammarError::new(GrammarErrorKind::UnknownTerminal, message);
                    match nearest(name, grammar.terminals().map(|terminal| terminal.name())) {
                        Some(near) => error.with_hint(format!("did you mean `{near}`?")),
                        None => error,
                    }
                })
            }
        }
    }

    /// Whether it cannot split a text without knowing what the parser expects.
    pub(crate) fn needs_parser(&self) -> bool {
        self.grammar.lexer_policy() == Some(Policy::Dynamic) || self.contenders.is_contextual
    }

    /// Whether a terminal matches nothing but white space.
    pub(crate) fn is_blank(&self, terminal: Sym) -> bool {
        self.vocabulary.blanks.contains(&terminal)
    }

    /// Whether a match can depend on the text around it, as with `\b`.
    pub(crate) fn has_assertions(&self) -> bool {
        !self.vocabulary.automaton.nfa.look_set_any().is_empty()
    }

    /// Whether a word that no terminal matches stands for any.
    pub(crate) fn takes_unknown_words(&self) -> bool {
        !self.unknown.is_empty()
    }

    /// What such a word stands for.
    pub(crate) fn unknown_lexemes(&self) -> &[Lexeme] {
        &self.unknown
    }

    /// How text is cleaned for this split.
    pub(crate) fn cleaning(&self) -> Cleaning {
        let takes_all = self.split.is_exact() || self.grammar.lexicon().is_some();
        if takes_all { Cleaning::Nothing } else { Cleaning::Everything }
    }

    /// Whether anything is put between the tokens of a list, to make its text.
    pub(crate) fn has_separator(&self) -> bool {
        !self.separator.is_empty()
    }

    /// The error for a rule of another tool's lexer that took too long at an offset of a text.
    pub(crate) fn costly_match(&self, rule: u32, text: &str, at: usize) -> Error {
        let rules = self.grammar.lexicon().map_or(&[][..], |lexicon| &lexicon.rules);
        let terminal =
            rules.get(rule as usize).map(|rule| rule.name.to_string()).unwrap_or_default();
        Error::CostlyMatch { terminal, place: place_in(text, at) }
    }

    /// The plainest text that a literal matches.
    pub(crate) fn literal_text(&self, literal: Sym) -> String {
        literal_text(
            self.grammar.symbol_data(literal).text(),
            &self.grammar.data().lexing,
            self.split,
        )
    }

    /// What is missing of a literal after the text `begun`. Other terminals have no one answer.
    pub(crate) fn rest_of_literal(&self, terminal: Sym, begun: &str) -> Option<String> {
        if self.grammar.symbol_data(terminal).kind.is_free_text() {
            return None;
        }
        let (text, mut given) = (self.literal_text(terminal), begun.chars().peekable());
        let is_loose = self.split == Split::Auto
            && self.grammar.lexicon().is_none()
            && !text.trim().is_empty();
        let is_given = |&c: &char| {
            let found = given.next().is_some();
            // One space of the literal may have matched several.
            while is_loose && c == ' ' && given.next_if(|c| c.is_whitespace()).is_some() {}
            found
        };
        Some(text.chars().skip_while(is_given).collect())
    }

    /// A scanner for a new text, with the states that earlier texts needed.
    pub(crate) fn scanner(&self) -> LentScanner<'_> {
        LentScanner { lexer: self, scanner: self.take_scanner() }
    }

    /// The same, for a caller who will [give it back](Self::give_back).
    pub(crate) fn take_scanner(&self) -> Scanner {
        let mut scanner = self.scanners.take();
        scanner.set_text(0, usize::MAX);
        scanner.texts += 1;
        scanner.modes = Modes::default();
        scanner.restart(&self.vocabulary.automaton);
        scanner.is_listed.resize(self.vocabulary.expressions.len(), false);
        scanner
    }

    pub(crate) fn give_back(&self, scanner: &mut Scanner) {
        let bytes = scanner.bytes();
        self.scanners.give(std::mem::take(scanner), bytes);
    }

    /// The terminals that it matches, and those that layout makes.
    pub(crate) fn all_terminals(&self) -> Vec<Sym> {
        let mut terminals = Vec::from_iter(self.everything.iter().map(|it| it.terminal));
        if let Some(layout) = &self.layout {
            terminals.extend(layout.terminals().into_iter().filter(|&it| layout.makes(it)));
        }
        terminals
    }

    /// The terminal of layout that has this name. In a list of tokens, the name stands for it.
    pub(crate) fn layout_terminal(&self, name: &str) -> Option<Sym> {
        let mut terminals = self.layout.as_ref()?.terminals().into_iter();
        terminals.find(|&it| *self.grammar.symbol_data(it).name == *name)
    }

    #[inline(always)]
    pub(crate) fn expression(&self, number: u32) -> &Expression {
        &self.vocabulary.expressions[number as usize]
    }

    /// Whether all of a word matches an expression with this purpose.
    fn word_matches(&self, word: &str, purpose: Purpose) -> bool {
        let scanner = &mut *self.scanner();
        let state = scanner.read_word(&self.vocabulary.automaton, word);
        self.has(scanner.dfa.matches(state), purpose)
    }

    /// A character of white space that another tool's lexer skips in the scanner's mode, or nothing.
    pub(crate) fn skipped_space(&self, scanner: &mut Scanner) -> &'static str {
        let winners =
            if self.grammar.lexer_policy() == Some(Policy::Longest) { 1 } else { usize::MAX };
        let is_skipped = |space: &&str| {
            let state = scanner.read_word(&self.vocabulary.automaton, space);
            let mut matches = scanner.dfa.matches(state).iter().take(winners);
            matches.any(|&number| self.expression(number).purpose == Purpose::Ignored)
        };
        [" ", "\t", "\n"].into_iter().find(is_skipped).unwrap_or_default()
    }

    /// The patterns that would match a word if it were not reserved.
    pub(crate) fn denied_patterns(&self, word: &str) -> Vec<Sym> {
        let scanner = &mut *self.scanner();
        let state = scanner.read_word(&self.vocabulary.automaton, word);
        let matches = scanner.dfa.matches(state);
        let pattern = |&number: &u32| match self.expression(number) {
            &Expression { purpose: Purpose::Terminal(terminal), is_pattern: true, .. } => {
                Some(terminal)
            }
            _ => None,
        };
        matches
            .iter()
            .filter(|_| self.has(matches, Purpose::Reserved))
            .filter_map(pattern)
            .collect()
    }

    pub(crate) fn is_reserved(&self, word: &str) -> bool {
        self.word_matches(word, Purpose::Reserved)
    }

    #[inline]
    pub(crate) fn has(&self, expressions: &[u32], purpose: Purpose) -> bool {
        // The terminals come first, and there may be very many of them.
        let others = expressions.iter().rev().map(|&number| self.expression(number).purpose);
        others
            .take_while(|other| !matches!(other, Purpose::Terminal(_)))
            .any(|other| other == purpose)
    }

    /// The terminals among expressions that all match one text. If it is reserved, no pattern is.
    #[inline]
    pub(crate) fn terminals(
        &self,
        expressions: &[u32],
    ) -> impl Iterator<Item = (Sym, &Expression)> {
        let is_reserved = self.has(expressions, Purpose::Reserved);
        expressions.iter().filter_map(move |&number| match self.expression(number) {
            found @ &Expression { purpose: Purpose::Terminal(terminal), is_pattern, .. } => {
                (!(is_pattern && is_reserved)).then_some((terminal, found))
            }
            _ => None,
        })
    }
}

/// Reading text one character at a time, for a sentence that is not yet whole.
impl Lexer {
    /// The state before any text. Reading on from it never makes an earlier state void.
    pub(crate) fn start_state(&self, scanner: &Scanner) -> DfaState {
        scanner.dfa.starts[0]
    }

    /// The state after one more range of the text.
    pub(crate) fn read(
        &self,
        scanner: &mut Scanner,
        state: DfaState,
        text: &str,
        range: Range<usize>,
    ) -> DfaState {
        scanner.read(&self.vocabulary.automaton, state, text, range)
    }

    /// The state after a range of a text, and how far it got before nothing could match.
    pub(crate) fn read_from_start(
        &self,
        scanner: &mut Scanner,
        text: &str,
        range: Range<usize>,
    ) -> (usize, DfaState) {
        scanner.run::<false>(&self.vocabulary.automaton, text, range)
    }

    /// The terminals that match, if a state is reached at this offset of the text.
    pub(crate) fn matched<'a>(
        &'a self,
        scanner: &'a mut Scanner,
        state: DfaState,
        text: &str,
        end: usize,
    ) -> impl Iterator<Item = Sym> + use<'a> {
        let state = scanner.dfa.settle(&self.vocabulary.automaton, state, text.as_bytes(), end);
        self.terminals(scanner.dfa.matches(state)).map(|(terminal, _)| terminal)
    }

    /// The expressions that more text could make match after a state, each with its number.
    pub(crate) fn unfinished<'a>(
        &'a self,
        scanner: &'a Scanner,
        state: DfaState,
        among: Competitors,
    ) -> impl Iterator<Item = (u32, Purpose)> + use<'a> {
        let numbers = scanner.dfa.unfinished(state);
        let competes = move |expression: &Expression| match (among, expression.purpose) {
            (_, Purpose::Reserved) => false,
            (Competitors::All | Competitors::InMode(_), _) => true,
            (Competitors::Blank, _) => expression.is_blank,
            (Competitors::Skipped, purpose) => matches!(purpose, Purpose::Space | Purpose::Ignored),
        };
        let competing = numbers.iter().filter(move |&&number| competes(self.expression(number)));
        competing.map(|&number| (number, self.expression(number).purpose))
    }

    /// The lexemes of the wildcard, if that is what a state has read.
    pub(crate) fn wildcard_at(&self, scanner: &Scanner, state: DfaState) -> Option<&[Lexeme]> {
        self.has(scanner.dfa.matches(state), Purpose::Wildcard).then_some(&self.everything)
    }
}

/// A scanner that goes back to its lexer when it is dropped.
#[derive(Debug)]
pub(crate) struct LentScanner<'l> {
    lexer: &'l Lexer,
    scanner: Scanner,
}

impl Deref for LentScanner<'_> {
    type Target = Scanner;

    fn deref(&self) -> &Scanner {
        &self.scanner
    }
}

impl DerefMut for LentScanner<'_> {
    fn deref_mut(&mut self) -> &mut Scanner {
        &mut self.scanner
    }
}

impl Drop for LentScanner<'_> {
    fn drop(&mut self) {
        self.lexer.give_back(&mut self.scanner);
    }
}
