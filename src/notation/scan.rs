//! A cursor over a grammar's text, and the small pieces that the notations share.

use crate::grammar::{GrammarError, GrammarErrorKind, Place};

/// The arrows of a rule. One that begins another comes after it.
pub(super) const ARROWS: [&str; 13] =
    ["->", "→", "-->", "⟶", "=>", "==>", "⇒", "⟹", "➔", "➝", "↦", "–>", "—>"];

/// A position in clean text. A copy is a way to look ahead.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scanner<'t> {
    rest: &'t str,
    line: usize,
    column: usize,
}

impl<'t> Scanner<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Scanner { rest: text, line: 1, column: 1 }
    }

    pub(super) fn rest(&self) -> &'t str {
        self.rest
    }

    pub(super) fn place(&self) -> Place {
        Place::new(self.line, self.column)
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    pub(super) fn at(&self, text: &str) -> bool {
        self.rest.starts_with(text)
    }

    pub(super) fn at_line_end(&self) -> bool {
        matches!(self.peek(), None | Some('\n'))
    }

    /// The text from `start`, an earlier copy, to here.
    pub(super) fn since(&self, start: Scanner<'t>) -> &'t str {
        &start.rest[..start.rest.len() - self.rest.len()]
    }

    fn count(&mut self, c: char) {
        (self.line, self.column) =
            if c == '\n' { (self.line + 1, 1) } else { (self.line, self.column + 1) };
    }

    pub(super) fn bump(&mut self) -> Option<char> {
        self.take(self.peek()?.len_utf8()).chars().next()
    }

    /// Takes so many bytes.
    pub(super) fn take(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        taken.chars().for_each(|c| self.count(c));
        self.rest = rest;
        taken
    }

    #[inline]
    pub(super) fn take_while(&mut self, mut wanted: impl FnMut(char) -> bool) -> &'t str {
        let start = *self;
        let mut chars = self.rest.chars();
        while let Some(c) = chars.next().filter(|&c| wanted(c)) {
            self.count(c);
            self.rest = chars.as_str();
        }
        self.since(start)
    }

    #[inline]
    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.take(text.len());
        }
        found
    }

    pub(super) fn eat_any(&mut self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.eat(text))
    }

    /// Skips white space within the line.
    #[inline]
    pub(super) fn skip_blanks(&mut self) {
        self.take_while(|c| c != '\n' && is_space(c));
    }

    /// Takes the rest of the line, but not its end.
    pub(super) fn take_line(&mut self) -> &'t str {
        self.take_while(|c| c != '\n')
    }

    /// Takes what stands between `open`, which is here, and the next `close`, on any line.
    pub(super) fn enclosed(&mut self, open: &str, close: &str) -> Result<&'t str, GrammarError> {
        let length = self.rest[open.len()..].find(close);
        let length = length.ok_or_else(|| unclosed(open, close, self.place()))?;
        Ok(&self.take(open.len() + length + close.len())[open.len()..][..length])
    }

    /// Takes a string without escapes, whose opening quote is here, within the line.
    pub(super) fn quoted(&mut self) -> Result<&'t str, GrammarError> {
        self.quoted_before(|c| c == '\n')
    }

    /// Takes a string without escapes, which must be closed before a character that is a `stop`.
    pub(super) fn quoted_before(
        &mut self,
        stop: fn(char) -> bool,
    ) -> Result<&'t str, GrammarError> {
        let place = self.place();
        let open = self.bump().unwrap_or('\'');
        let text = self.take_while(|c| !closes(open, c) && !stop(c));
        match self.bump() {
            Some(c) if closes(open, c) => Ok(text),
            _ => Err(unclosed_quote(place)),
        }
    }

    /// Takes a decimal number, if there is one. One too large to hold is the largest.
    pub(super) fn number(&mut self) -> Option<u64> {
        let digits = self.take_while(|c| c.is_ascii_digit());
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u64::MAX))
    }

    /// The error for what is here, where `expected` should be.
    pub(super) fn expected(&self, expected: &str) -> GrammarError {
        let found = match self.peek() {
            None => "the end of the grammar".to_owned(),
            Some('\n') => "the end of the line".to_owned(),
            Some(c) if c.is_control() => format!("U+{:04X}", u32::from(c)),
            Some(c) if c.is_alphanumeric() => {
                format!("`{}`", { *self }.take_while(char::is_alphanumeric))
            }
            Some(c) => format!("`{c}`"),
        };
        syntax(format!("expected {expected}, but found {found}"), self.place())
    }
}

pub(super) fn syntax(message: impl Into<String>, place: Place) -> GrammarError {
    GrammarError::new(GrammarErrorKind::Syntax, message).at(place)
}

pub(super) fn unclosed(open: &str, close: &str, place: Place) -> GrammarError {
    syntax(format!("this `{open}` is never closed"), place).with_hint(format!("add a `{close}`"))
}

pub(super) fn unclosed_quote(place: Place) -> GrammarError {
    syntax("this quote is never closed", place)
        .with_hint("end the terminal with the quote that began it")
}

/// White space, and the characters without width that come with pasted text.
#[inline]
pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

#[inline]
pub(super) fn is_quote(c: char) -> bool {
    matches!(c, '\'' | '"' | '‘' | '’' | '‚' | '“' | '”' | '„')
}

/// Whether `c` ends a string that `open` began. Editors curl quotes either way.
#[inline]
pub(super) fn closes(open: char, c: char) -> bool {
    match open {
        '‘' | '’' | '‚' => matches!(c, '’' | '‘'),
        '“' | '”' | '„' => matches!(c, '”' | '“'),
        _ => c == open,
    }
}

/// A mark after a name, as in `E'`.
pub(super) fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '’' | '′' | '″' | '‴' | '´')
}

/// Whether this is one of the Greek letters that stand for the empty word.
pub(super) fn is_epsilon(word: &str) -> bool {
    matches!(word, "ε" | "ϵ" | "ɛ" | "𝜀" | "𝜖" | "λ" | "𝜆" | "Λ")
}
