//! The policy of ANTLR's lexer: the longest match wins, and then the earliest rule.
//!
//! It takes no notice of what the parser expects. A rule can change the *mode*, which says what
//! rules are tried next.

use super::{Choice, Guide, unknown_end};
use crate::Result;
use crate::grammar::{Effect, LexerRule, Lexicon, Switch};
use crate::input::Lexeme;
use crate::lexer::compiled::Lexer;
use crate::lexer::scan::{Competitors, DfaState, END_BYTE, Modes, Purpose, Scanner};

/// Rules that read nothing and lead to more modes in a row than this go round in a circle.
const MOST_IDLE_SWITCHES: usize = 64;

impl Modes {
    /// As if a rule had led to this mode.
    pub(crate) fn entered(mode: u32) -> Modes {
        Modes { current: mode, pushed: vec![0; 2], ..Modes::default() }
    }

    /// Follows a rule that has matched, unless that would leave no mode, or never end.
    fn follow(&mut self, rule: &LexerRule, has_read: bool) -> bool {
        if has_read {
            self.idle_switches = 0;
        } else if rule.switches.is_empty() || self.idle_switches > MOST_IDLE_SWITCHES {
            return false;
        }
        for &switch in &rule.switches {
            self.idle_switches += usize::from(!has_read && switch != Switch::Pop);
            self.pushed.extend(matches!(switch, Switch::Push(_)).then_some(self.current));
            let next = match switch {
                Switch::To(mode) | Switch::Push(mode) => Some(mode),
                Switch::Pop => self.pushed.pop(),
            };
            let Some(next) = next else { return false };
            self.current = next;
        }
        true
    }
}

impl Lexer {
    #[inline]
    pub(crate) fn choose_as_antlr<G: Guide>(
        &self,
        lexicon: &Lexicon,
        scanner: &mut Scanner,
        text: &str,
        start: usize,
        guide: &mut G,
    ) -> Result<Choice> {
        let (mut end, mut is_hidden, mut is_wildcard, mut earlier_modes) =
            (start, false, false, None);
        scanner.lexemes.clear();
        let is_known = loop {
            let Some((matched, state)) = self.longest_match(scanner, text, end)? else {
                if end == text.len() {
                    // ANTLR drops the pieces of a token that the text ends in.
                    return Ok(Choice::Skip(end));
                }
                end = unknown_end(text, end);
                break false;
            };
            let has_read = std::mem::replace(&mut end, matched) < matched;
            let matches = scanner.dfa.matches(state);
            let mut winner = lexicon.rules.get(matches[0] as usize);
            // After the lexer's own rules come the wildcard and the names of a sentential form.
            for &number in
                matches.iter().rev().take_while(|&&it| it as usize >= lexicon.rules.len())
            {
                match self.expression(number).purpose {
                    Purpose::Terminal(name) => scanner.lexemes.push(Lexeme::single(name)),
                    _ => (is_wildcard, winner) = (true, None),
                }
            }
            let Some(rule) = winner else { break true };
            if G::STEERS && !rule.switches.is_empty() {
                earlier_modes.get_or_insert_with(|| scanner.modes.clone());
            }
            if !scanner.modes.follow(rule, has_read) {
                end = if has_read { end } else { text.ceil_char_boundary(end + 1) };
                break false;
            }
            match (rule.effect, self.expression(matches[0]).purpose) {
                (Effect::End, _) => return Ok(Choice::Skip(text.len())),
                (Effect::More { hides }, _) => is_hidden |= hides,
                (Effect::Token(_), Purpose::Terminal(terminal)) if !is_hidden => {
                    scanner.lexemes.push(Lexeme::single(terminal));
                    break true;
                }
                (Effect::Token(_), _) if !is_hidden => break true,
                _ => return Ok(Choice::Skip(end)),
            }
        };
        if is_wildcard || !is_known {
            scanner.lexemes.clone_from(if is_known { &self.everything } else { &self.unknown });
        }
        if guide.takes(&scanner.lexemes)? {
            return Ok(Choice::Token { bytes: start..end, is_wildcard });
        }
        if let Some(modes) = earlier_modes {
            scanner.modes = modes;
        }
        Ok(Choice::Stuck)
    }

    /// The end of the longest match in the current mode, and the state that lists its rules.
    #[inline]
    fn longest_match(
        &self,
        scanner: &mut Scanner,
        text: &str,
        at: usize,
    ) -> Result<Option<(usize, DfaState)>> {
        let (automaton, mode) = (&self.vocabulary.automaton, scanner.modes.current);
        let (reached, state) = scanner.scan(automaton, text, at, Competitors::InMode(mode));
        // A rule that reads `EOF` has read more than one that stops before it.
        let past_end =
            (reached == text.len()).then(|| scanner.dfa.next(automaton, state, END_BYTE));
        if scanner.dfa.has_given_up() {
            let rule = scanner.dfa.unfinished(state).first().copied().unwrap_or_default();
            return Err(self.costly_match(rule, text, at));
        }
        let with_matches = |point: &(usize, DfaState)| point.1.has_matches();
        let longest = past_end.map(|state| (reached, state)).filter(with_matches);
        let empty = || Some((at, scanner.dfa.starts[mode as usize])).filter(with_matches);
        Ok(longest.or(scanner.ends.last().copied()).or_else(empty))
    }
}
