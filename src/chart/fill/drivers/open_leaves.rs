//! Terminals that cover several tokens. Each enters the chart only at its end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::grammar::Sym;
use crate::input::Lexeme;

#[derive(Debug, Default)]
pub(super) struct OpenLeaves {
    /// Those that have begun, as their end, start and terminal.
    open: BinaryHeap<Reverse<(usize, usize, Sym)>>,
    /// The leaves that end with the token that was passed last.
    pub(super) ending: Vec<Lexeme>,
}

impl OpenLeaves {
    /// Adds a leaf that has begun at a position, and does not end with the token there.
    pub(super) fn add(&mut self, start: usize, Lexeme { terminal, length }: Lexeme) {
        self.open.push(Reverse((start + length as usize, start, terminal)));
    }

    /// Passes the token at a position, at which these lexemes begin.
    #[inline]
    pub(super) fn pass(&mut self, position: usize, lexemes: impl IntoIterator<Item = Lexeme>) {
        self.ending.clear();
        for lexeme in lexemes {
            match lexeme.length {
                1 => self.ending.push(lexeme),
                _ => self.add(position, lexeme),
            }
        }
        while let Some(&Reverse((end, start, terminal))) = self.open.peek()
            && end == position + 1
        {
            self.open.pop();
            self.ending.push(Lexeme { terminal, length: (end - start) as u32 });
        }
    }

    /// Whether none goes on past the token that was passed last.
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub(super) fn clear(&mut self) {
        self.open.clear();
    }
}
