//! Following a text that has no lexer, one character at a time.
//!
//! A terminal such as `'true'` covers several tokens here, and enters the chart only at its end.
//! Until then it is an open scan: a state of the lexer's automaton, which each character moves on.
//! The text goes wrong at the first character that leaves no expected terminal under way.

use std::ops::Range;

use super::notes::{Characters, OpenScan};
use super::state::{Extent, Follower};
use crate::chart::Kind;
use crate::grammar::Sym;
use crate::input::Lexeme;
use crate::lexer::{Competitors, DfaState};
use crate::util::narrow;
use crate::{Limit, Result};

impl<const RECORD: bool> Follower<'_, RECORD> {
    /// Makes a token of each character from `offset` on, and says whether it came to the end.
    pub(super) fn read_characters(&mut self, text: &str) -> Result<bool> {
        let inherited_bytes = self.scanner.bytes();
        // An assertion such as `\b` looks at the next character, so the last is not settled then.
        let may_wait = matches!(self.extent, Extent::Settled(_)) && self.lexer.has_assertions();
        let end = if may_wait {
            text.floor_char_boundary(text.len().saturating_sub(1))
        } else {
            text.len()
        };
        self.characters.kinds.resize(128, Kind::NONE);
        while self.offset < end {
            self.check_now_and_then(text)?;
            let kind = self.characters.kinds.get(usize::from(text.as_bytes()[self.offset]));
            if kind.is_some_and(|&kind| self.track.chart.take_known(kind)) {
                self.offset += 1;
                continue;
            }
            let bytes = self.offset..text.ceil_char_boundary(self.offset + 1);
            if !self.read_character(text, bytes.clone())? {
                break;
            }
            self.offset = bytes.end;
            self.track
                .chart
                .limits()
                .check(Limit::Memory, self.scanner.bytes() - inherited_bytes)?;
        }
        self.at_end.is_waiting = self.offset == end && end < text.len();
        Ok(self.offset == text.len())
    }

    /// Adds a character as a token, unless no sentence can go on with it.
    fn read_character(&mut self, text: &str, bytes: Range<usize>) -> Result<bool> {
        let lexer = self.lexer;
        let start = lexer.start_state(&self.scanner);
        let first = lexer.read(&mut self.scanner, start, text, bytes.clone());
        let is_wildcard = self.list_begun(text, bytes.clone(), first);
        let Characters { scans, next_scans, lexemes, kinds } = &mut self.characters;
        let chart = &mut self.track.chart;
        let kind = chart.kind(lexemes);
        if bytes.len() == 1 && !lexer.has_assertions() {
            kinds[usize::from(text.as_bytes()[bytes.start])] = kind;
        }
        if chart.take_known(kind) {
            return Ok(true);
        }

        let position = chart.len();
        chart.look_ahead(lexemes)?;
        lexemes.retain(|it| it.length == 1 && chart.expects(position, it.terminal));
        next_scans.clear();
        for scan in scans.iter() {
            let state = lexer.read(&mut self.scanner, scan.state, text, bytes.clone());
            next_scans.push(OpenScan { state, ..*scan });
            let length = narrow(position + 1 - scan.position);
            let matched = lexer.matched(&mut self.scanner, state, text, bytes.end);
            let expected = matched.filter(|&terminal| chart.expects(scan.position, terminal));
            lexemes.extend(expected.map(|terminal| Lexeme { terminal, length }));
        }
        next_scans.extend((!is_wildcard).then_some(OpenScan {
            position,
            start: bytes.start,
            state: first,
        }));
        next_scans.retain(|scan| {
            let unfinished = lexer.unfinished(&self.scanner, scan.state, Competitors::All);
            unfinished.filter_map(|it| it.1.terminal()).any(|it| chart.expects(scan.position, it))
        });
        if next_scans.is_empty() && lexemes.is_empty() {
            return Ok(false);
        }
        chart.push(lexemes, !next_scans.is_empty());
        std::mem::swap(scans, next_scans);
        Ok(true)
    }

    /// Lists the terminals that begin with a character, given the state after it. Those that need
    /// more text get the length 2. Says whether the character is the wildcard.
    fn list_begun(&mut self, text: &str, bytes: Range<usize>, state: DfaState) -> bool {
        let lexemes = &mut self.characters.lexemes;
        lexemes.clear();
        if let Some(everything) = self.lexer.wildcard_at(&self.scanner, state) {
            lexemes.extend(everything);
            return true;
        }
        let matched = self.lexer.matched(&mut self.scanner, state, text, bytes.end);
        lexemes.extend(matched.map(Lexeme::single));
        let unfinished = self.lexer.unfinished(&self.scanner, state, Competitors::All);
        lexemes.extend(
            unfinished
                .filter_map(|it| it.1.terminal())
                .map(|terminal| Lexeme { terminal, length: 2 }),
        );
        false
    }

    /// The expected terminals of the open scans that more text could make match, each with its
    /// first byte.
    pub(super) fn going_on(&self) -> impl Iterator<Item = (Sym, usize)> {
        self.characters.scans.iter().flat_map(|scan| {
            let unfinished = self.lexer.unfinished(&self.scanner, scan.state, Competitors::All);
            let is_expected = |&terminal: &Sym| self.track.chart.expects(scan.position, terminal);
            unfinished
                .filter_map(|it| it.1.terminal())
                .filter(is_expected)
                .map(|it| (it, scan.start))
        })
    }
}
