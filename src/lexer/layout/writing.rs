//! Putting tokens together as a text, with the lines and margins that they stand for.

use std::ops::Range;

use super::margins::Duty;
use crate::grammar::Sym;
use crate::input::{Cleaning, Text};
use crate::lexer::compiled::Lexer;
use crate::{Limits, Result};

/// What each block adds to the margin.
const STEP: &str = "    ";

/// A text that grows token by token.
pub(in crate::lexer) struct Typesetter<'l> {
    lexer: &'l Lexer,
    pub(in crate::lexer) text: Text,
    depth: usize,
    is_line_begun: bool,
}

impl<'l> Typesetter<'l> {
    pub(in crate::lexer) fn new(lexer: &'l Lexer) -> Self {
        Typesetter { lexer, text: Text::default(), depth: 0, is_line_begun: false }
    }

    /// Adds a token, with the lexer's separator before it if it `is_parted`. Returns its bytes.
    pub(in crate::lexer) fn add(
        &mut self,
        token: &str,
        terminal: Option<Sym>,
        is_parted: bool,
        limits: &Limits,
    ) -> Result<Range<usize>> {
        let duty =
            self.lexer.layout.as_ref().zip(terminal).and_then(|(layout, it)| layout.duty(it));
        match duty {
            Some(Duty::Indent) => self.depth += 1,
            Some(Duty::Dedent) => self.depth = self.depth.saturating_sub(1),
            Some(Duty::Newline) => self.is_line_begun = false,
            _ => {
                let is_begun = std::mem::replace(&mut self.is_line_begun, true);
                if !is_begun {
                    self.text.push(&STEP.repeat(self.depth), Cleaning::Nothing);
                }
                return self.lexer.append(&mut self.text, token, is_parted && is_begun, limits);
            }
        }
        let text = if duty == Some(Duty::Newline) { "\n" } else { "" };
        self.lexer.append(&mut self.text, text, false, limits)
    }
}
