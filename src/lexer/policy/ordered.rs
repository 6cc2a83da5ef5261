//! The policy of Lark's basic and contextual lexers: of the [contenders](super::contenders), the
//! first that matches wins, however short its match is.
//!
//! The contextual lexer tries only what the LALR parser has an action for. Where nobody knows that
//! parser's state, as in a text that is being mended, the first match that the guide takes wins.

use super::contenders::{Contenders, Standing};
use super::{Choice, Guide, unknown_end};
use crate::grammar::{Lexicon, Sym};
use crate::input::Lexeme;
use crate::lexer::compiled::Lexer;
use crate::lexer::scan::{Competitors, Purpose, Scanner};
use crate::{GrammarError, Limits, Result};

/// A match that has won.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Winner {
    /// The rank of the terminal that has matched.
    pub(crate) rank: u32,
    /// That of a keyword that takes over its token, or else its own.
    pub(crate) final_rank: u32,
    pub(crate) end: usize,
}

impl Lexer {
    pub(in crate::lexer) fn find_contenders(
        &self,
        lexicon: &Lexicon,
        limits: &Limits,
    ) -> Result<Contenders, GrammarError> {
        let mut contenders = Contenders::new(&self.grammar, lexicon, limits)?;
        let scanner = &mut *self.scanner();
        for keyword in 0..contenders.all.len() {
            let data = contenders.all[keyword].data.clone();
            let Some(text) = &data.string else { continue };
            limits.check_cancel()?;
            scanner.set_text(0, usize::MAX);
            self.find_matches(scanner, text, 0, Competitors::All);
            for &(end, rule) in &scanner.matches {
                let Some(&Some(rank)) = contenders.ranks.get(rule as usize) else { continue };
                let pattern = &mut contenders.all[rank as usize];
                let is_rival =
                    pattern.data.string.is_none() && pattern.data.priority == data.priority;
                if is_rival && self.end_of_match(rule, text, 0, end) == Ok(Some(text.len())) {
                    pattern.keywords.push(keyword as u32);
                }
            }
        }
        contenders.add_contexts(&lexicon.ordering.always_tried, limits)?;
        Ok(contenders)
    }

    /// The winner at an offset, in a context.
    #[inline]
    pub(crate) fn winner(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        context: u32,
    ) -> Result<Option<Winner>> {
        // Unlike `find_matches`, this leaves in the shorter matches of a rule, which never win.
        scanner.scan(&self.vocabulary.automaton, text, at, Competitors::All);
        scanner.matches.clear();
        for &(end, state) in scanner.ends.iter().rev() {
            scanner.matches.extend(scanner.dfa.matches(state).iter().map(|&rule| (end, rule)));
        }
        let context = self.contenders.context(context);
        self.first_match(scanner, text, at, context, |rank| {
            context[rank as usize] == Standing::Tried
        })
    }

    /// Of the matches that have been found, the first whose rank `is_tried`.
    #[inline]
    fn first_match(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        context: &[Standing],
        is_tried: impl Fn(u32) -> bool,
    ) -> Result<Option<Winner>> {
        let Contenders { all, ranks, .. } = &self.contenders;
        let ranked = |&(end, rule): &(usize, u32)| Some(((*ranks.get(rule as usize)?)?, rule, end));
        let mut least = 0;
        loop {
            let tried = scanner.matches.iter().filter_map(ranked);
            let first = tried.filter(|it| it.0 >= least && is_tried(it.0)).min_by_key(|it| it.0);
            let Some((rank, rule, near_end)) = first else { return Ok(None) };
            least = rank + 1;
            if let Some(exactly) = self.backtracking(rule) {
                scanner.sight = scanner.sight.max(near_end.saturating_add(exactly.sight));
            }
            let Some(end) = self.end_of_match(rule, text, at, near_end)? else { continue };
            let keywords = &all[rank as usize].keywords;
            let is_keyword = |&other: &u32| {
                context[other as usize] != Standing::Absent
                    && keywords.binary_search(&other).is_ok()
            };
            let rivals = if keywords.is_empty() { &[] } else { &scanner.matches[..] };
            let as_long = rivals.iter().filter(|it| it.0 == end).filter_map(ranked);
            let final_rank = as_long.map(|it| it.0).filter(is_keyword).min().unwrap_or(rank);
            return Ok(Some(Winner { rank, final_rank, end }));
        }
    }

    pub(super) fn choose_in_order<G: Guide>(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        guide: &mut G,
    ) -> Result<Choice> {
        let context = scanner.modes.context;
        let mut winner = self.winner(scanner, text, at, context)?;
        if let Some(token) = self.offer_other_than_rules(scanner, at, winner, guide)? {
            return Ok(token);
        }
        if G::STEERS && context == 0 && self.contenders.is_contextual && winner.is_some() {
            return self.offer_each(scanner, text, at, guide);
        }
        // What only another context has is a wrong token, and not an unknown one.
        if winner.is_none() && !G::STEERS {
            winner = self.winner(scanner, text, at, 0)?;
        }
        let Some(winner) = winner else {
            scanner.lexemes.clone_from(&self.unknown);
            let token = Choice::Token { bytes: at..unknown_end(text, at), is_wildcard: false };
            return Ok(if guide.takes(&scanner.lexemes)? { token } else { Choice::Stuck });
        };
        self.offer_winner(scanner, at, winner, guide)
    }

    /// Offers the wildcard or a name in a sentential form, if it is as long as the winner.
    #[inline]
    fn offer_other_than_rules(
        &self,
        scanner: &mut Scanner,
        at: usize,
        winner: Option<Winner>,
        guide: &mut impl Guide,
    ) -> Result<Option<Choice>> {
        let is_other = |&&(end, number): &&(usize, u32)| {
            number as usize >= self.contenders.ranks.len() && winner.is_none_or(|it| end >= it.end)
        };
        let Some(&(end, number)) = scanner.matches.iter().find(is_other) else { return Ok(None) };
        let purpose = self.expression(number).purpose;
        match purpose.terminal() {
            Some(name) => scanner.lexemes = vec![Lexeme::single(name)],
            None => scanner.lexemes.clone_from(&self.everything),
        }
        let token = Choice::Token { bytes: at..end, is_wildcard: purpose == Purpose::Wildcard };
        Ok(guide.takes(&scanner.lexemes)?.then_some(token))
    }

    /// Offers every match in turn, a keyword before its pattern.
    fn offer_each(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
        guide: &mut impl Guide,
    ) -> Result<Choice> {
        let everything = self.contenders.context(0);
        let mut least = 0;
        while let Some(winner) =
            self.first_match(scanner, text, at, everything, |rank| rank >= least)?
        {
            least = winner.rank + 1;
            for final_rank in [winner.final_rank, winner.rank] {
                let choice =
                    self.offer_winner(scanner, at, Winner { final_rank, ..winner }, guide)?;
                if choice != Choice::Stuck {
                    return Ok(choice);
                }
            }
        }
        Ok(Choice::Stuck)
    }

    #[inline]
    fn offer_winner(
        &self,
        scanner: &mut Scanner,
        at: usize,
        winner: Winner,
        guide: &mut impl Guide,
    ) -> Result<Choice> {
        let matched = &self.contenders.all[winner.rank as usize];
        let terminal = self.contenders.all[winner.final_rank as usize].terminal;
        scanner.counts_lines = matched.data.counts_lines;
        let is_space = |it: Sym| {
            self.layout.as_ref().is_some_and(|layout| layout.is_space(&scanner.modes.margins, it))
        };
        if matched.is_ignored || terminal.is_some_and(is_space) {
            return Ok(Choice::Skip(winner.end));
        }
        scanner.lexemes.clear();
        scanner.lexemes.extend(terminal.map(Lexeme::single));
        let token = Choice::Token { bytes: at..winner.end, is_wildcard: false };
        Ok(if guide.takes(&scanner.lexemes)? { token } else { Choice::Stuck })
    }

    /// The terminals that all of a word is in some context, for the contextual lexer.
    pub(in crate::lexer) fn in_any_context(
        &self,
        scanner: &mut Scanner,
        word: &str,
    ) -> Result<Vec<Lexeme>> {
        let Contenders { all, ranks, .. } = &self.contenders;
        self.find_matches(scanner, word, 0, Competitors::All);
        let mut lexemes = Vec::new();
        for &(end, rule) in &scanner.matches {
            let Some(&Some(rank)) = ranks.get(rule as usize) else { continue };
            let contender = &all[rank as usize];
            if !contender.is_ignored && self.end_of_match(rule, word, 0, end)? == Some(word.len()) {
                lexemes.extend(contender.terminal.map(Lexeme::single));
            }
        }
        Ok(lexemes)
    }

    /// Whether a rule can win in the scanner's context, though the sentence may not expect it.
    pub(crate) fn is_contender(&self, scanner: &Scanner, rule: u32) -> bool {
        let rank = self.contenders.ranks.get(rule as usize).copied().flatten();
        rank.is_some_and(|it| {
            self.contenders.context(scanner.modes.context)[it as usize] != Standing::Absent
        })
    }
}
