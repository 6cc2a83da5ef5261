//! Reading trees in brackets.

use unicode_normalization::UnicodeNormalization;

use super::{Piece, ROOT};
use crate::grammar::{GrammarErrorKind, Result};
use crate::input::place_in;
use crate::{GrammarError, Limits};

const EXAMPLE: &str = "a tree looks like `(S (NP I) (VP ran))`";

pub(super) fn trees(text: &str, limits: &Limits) -> Result<Vec<Box<[Piece]>>> {
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
    // `cyk parse` writes a bracket in a word as `\)`. But in a treebank, a word can end in a backslash.
    let read = |has_escapes: bool| {
        Reader { text: &text, at: 0, has_escapes, limits: limits.clone() }.all()
    };
    let is_of_syntax = |error: &GrammarError| error.kind() == GrammarErrorKind::Syntax;
    match read(true) {
        Err(first) if is_of_syntax(&first) => {
            read(false).map_err(|second| if is_of_syntax(&second) { first } else { second })
        }
        outcome => outcome,
    }
}

struct Reader<'t> {
    text: &'t str,
    at: usize,
    has_escapes: bool,
    limits: Limits,
}

impl Reader<'_> {
    fn all(mut self) -> Result<Vec<Box<[Piece]>>> {
        let mut trees = Vec::new();
        while let Some(next) = self.peek() {
            self.limits.check_cancel()?;
            let before = self.text[..self.at].trim_end_matches([' ', '\t']);
            match next {
                '(' => trees.push(self.tree()?),
                ')' => return Err(self.fault("this bracket closes nothing", self.at)),
                _ if before.is_empty() || before.ends_with('\n') => self.skip_line(),
                _ => return Err(self.fault("this word stands outside any tree", self.at)),
            }
        }
        if trees.is_empty() {
            let error = GrammarError::new(GrammarErrorKind::NoRules, "there is no tree");
            return Err(error.with_hint(EXAMPLE));
        }
        Ok(trees)
    }

    fn tree(&mut self) -> Result<Box<[Piece]>> {
        let start = self.at;
        let mut pieces = Vec::new();
        let (mut depth, mut outer_children) = (0, 0);
        loop {
            let next = self.peek().ok_or_else(|| self.fault("this tree is never closed", start))?;
            outer_children += usize::from(depth == 1 && next != ')');
            match next {
                '(' => {
                    let bracket = self.at;
                    self.at += 1;
                    let label = self.word();
                    if label.is_empty() && depth > 0 {
                        let error = self.fault("this bracket has no label", bracket);
                        return Err(
                            error.with_hint("if it begins a tree, the one before lacks a `)`")
                        );
                    }
                    pieces.push(Piece::Open(label));
                    depth += 1;
                }
                ')' => {
                    self.at += 1;
                    pieces.push(Piece::Close);
                    depth -= 1;
                }
                _ => pieces.push(Piece::Word(self.word())),
            }
            self.limits.take(pieces.last().map_or(0, Piece::bytes))?;
            if depth == 0 {
                break;
            }
        }
        match &mut pieces[..] {
            [Piece::Open(label), ..] if !label.is_empty() => {}
            [_, only @ .., _] if outer_children == 1 => return Ok(Box::from(&*only)),
            [outer, ..] if outer_children > 1 => *outer = Piece::Open(ROOT.into()),
            _ => return Err(self.fault("this tree is empty", start)),
        }
        Ok(pieces.into())
    }

    /// Skips white space, and gives the character after it.
    fn peek(&mut self) -> Option<char> {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest.chars().next()
    }

    fn skip_line(&mut self) {
        self.at += self.text[self.at..].find('\n').unwrap_or(self.text.len() - self.at);
    }

    /// Takes a word or a label, which is empty before a bracket.
    fn word(&mut self) -> Box<str> {
        self.peek();
        let mut word = String::new();
        let mut characters = self.text[self.at..].chars().peekable();
        while let Some(mut c) = characters.next_if(|&c| !c.is_whitespace() && c != '(' && c != ')')
        {
            self.at += c.len_utf8();
            if c == '\\'
                && self.has_escapes
                && let Some(bracket) = characters.next_if(|it| "()".contains(*it))
            {
                self.at += 1;
                c = bracket;
            }
            word.push(c);
        }
        // A parser composes the accents of its text in the same way.
        if word.is_ascii() { word.into() } else { word.nfc().collect() }
    }

    fn fault(&self, message: &str, offset: usize) -> GrammarError {
        GrammarError::new(GrammarErrorKind::Syntax, message).at(place_in(self.text, offset))
    }
}
