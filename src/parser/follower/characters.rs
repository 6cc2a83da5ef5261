//! Following a text that has no lexer, one character at a time.
//!
//! A terminal such as `'true'` covers several tokens here, and enters the chart only at its end.
//! Until then it is an open scan: a state of the lexer's automaton, which each character moves on.
//! The text goes wrong at the first character that leaves no expected terminal under way.

use std::ops::Range;

use super::state::{Follower, OpenScan};
use crate::grammar::Sym;
use crate::input::Lexeme;
use crate::lexer::{Competitors, Purpose};
use crate::util::narrow;
use crate::{Limit, Limits, Result};

impl Follower {
    /// Makes a token of each character from `offset` on, and says whether it came to the end.
    pub(super) fn read_characters(&mut self, limits: &Limits) -> Result<bool> {
        let (mut scans, mut next) = (self.settled.scans.clone(), Vec::new());
        let inherited_bytes = self.scanner.bytes();
        while self.is_stuck() {
            let text = self.text.cleaned();
            let bytes = self.offset..text.ceil_char_boundary(self.offset + 1);
            // An assertion such as `\b` looks at the next character, so the last is not settled.
            if bytes.end == text.len() {
                (self.settled.tokens, self.settled.offset) = (self.position(), self.offset);
                self.settled.scans.clone_from(&scans);
            }
            if !self.read_character(bytes, &scans, &mut next, limits)? {
                break;
            }
            std::mem::swap(&mut scans, &mut next);
            limits.check(Limit::Memory, self.scanner.bytes() - inherited_bytes)?;
        }
        for scan in scans {
            let start = self.bytes[scan.position].start as usize;
            let terminals = Vec::from_iter(self.going_on(scan));
            self.unfinished.extend(terminals.into_iter().map(|terminal| (terminal, start)));
        }
        Ok(!self.is_stuck())
    }

    /// Adds a character as a token, unless no sentence can go on with it. `next` gets the scans
    /// that are open after it.
    fn read_character(
        &mut self,
        bytes: Range<usize>,
        scans: &[OpenScan],
        next: &mut Vec<OpenScan>,
        limits: &Limits,
    ) -> Result<bool> {
        let (position, text) = (self.position(), self.text.cleaned());
        let start = self.lexer.start_state(&self.scanner);
        let first = self.lexer.read(&mut self.scanner, start, text, bytes.clone());
        let wildcard = self.lexer.wildcard_at(&self.scanner, first);
        let is_wildcard = wildcard.is_some();

        self.leaves.clear();
        match wildcard {
            Some(everything) => self.leaves.extend(everything),
            None => {
                let begun = self.lexer.under_way(&self.scanner, first, Competitors::All);
                self.leaves.extend(begun.filter_map(terminal).map(Lexeme::single));
            }
        }
        self.chart.look_ahead(&self.leaves, limits)?;
        self.leaves.retain(|leaf| is_wildcard && self.chart.expects(position, leaf.terminal));

        next.clear();
        for scan in scans {
            let state = self.lexer.read(&mut self.scanner, scan.state, text, bytes.clone());
            next.push(OpenScan { state, ..*scan });
        }
        next.extend((!is_wildcard).then_some(OpenScan { position, state: first }));
        for scan in next.iter() {
            let length = narrow(position + 1 - scan.position);
            let matched = self.lexer.matched(&mut self.scanner, scan.state, text, bytes.end);
            let expected = matched.filter(|&terminal| self.chart.expects(scan.position, terminal));
            self.leaves.extend(expected.map(|terminal| Lexeme { terminal, length }));
        }
        next.retain(|&scan| self.going_on(scan).next().is_some());
        if next.is_empty() && self.leaves.is_empty() {
            return Ok(false);
        }
        self.add_token(bytes, is_wildcard, limits)?;
        Ok(true)
    }

    /// The expected terminals of a scan that more text could make match.
    fn going_on(&self, scan: OpenScan) -> impl Iterator<Item = Sym> {
        let unfinished = self.lexer.unfinished(&self.scanner, scan.state, Competitors::All);
        unfinished
            .filter_map(terminal)
            .filter(move |&terminal| self.chart.expects(scan.position, terminal))
    }
}

fn terminal(purpose: Purpose) -> Option<Sym> {
    if let Purpose::Terminal(terminal) = purpose { Some(terminal) } else { None }
}
