//! A cursor over a grammar's text, and the small pieces that the notations share.

use crate::grammar::{GrammarError, GrammarErrorKind, Pattern, Place, Result};
use crate::util::is_word_char;

/// The arrows of a rule. One that begins another comes after it.
pub(crate) const ARROWS: [&str; 13] =
    ["->", "→", "-->", "⟶", "=>", "==>", "⇒", "⟹", "➔", "➝", "↦", "–>", "—>"];

/// The other signs that define a name, in the same order.
pub(crate) const DEFINERS: [&str; 8] = ["::==", "::=", ":==", ":=", "⩴", "≔", "=", ":"];

/// The bar, and what slides and word processors make of it.
pub(crate) const BARS: [&str; 4] = ["|", "∣", "│", "｜"];

/// The sign of an exception, and what word processors make of it.
pub(crate) const MINUSES: [&str; 3] = ["-", "–", "−"];

/// Dots that stand for the characters between two others.
pub(crate) const ELLIPSES: [&str; 4] = ["...", "..", "…", "⋯"];

/// A position in clean text. A copy is a way to look ahead.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<'t> {
    rest: &'t str,
    /// Where it began, which tells the file.
    origin: Place,
    line: usize,
    column: usize,
}

impl<'t> Cursor<'t> {
    pub(crate) fn new(text: &'t str) -> Self {
        Cursor::placed(text, Place::new(1, 1))
    }

    /// A cursor over a piece of text that begins at `place`.
    pub(crate) fn placed(text: &'t str, place: Place) -> Self {
        Cursor { rest: text, origin: place, line: place.line(), column: place.column() }
    }

    pub(crate) fn rest(&self) -> &'t str {
        self.rest
    }

    pub(crate) fn place(&self) -> Place {
        self.origin.moved_to(self.line, self.column)
    }

    pub(crate) fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    pub(crate) fn at(&self, text: &str) -> bool {
        self.rest.starts_with(text)
    }

    pub(crate) fn at_line_end(&self) -> bool {
        matches!(self.peek(), None | Some('\n'))
    }

    /// The text from `start`, an earlier copy, to here.
    pub(crate) fn since(&self, start: Cursor<'t>) -> &'t str {
        &start.rest[..start.rest.len() - self.rest.len()]
    }

    fn count(&mut self, c: char) {
        (self.line, self.column) =
            if c == '\n' { (self.line + 1, 1) } else { (self.line, self.column + 1) };
    }

    pub(crate) fn bump(&mut self) -> Option<char> {
        self.take(self.peek()?.len_utf8()).chars().next()
    }

    /// Takes so many bytes.
    pub(crate) fn take(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        taken.chars().for_each(|c| self.count(c));
        self.rest = rest;
        taken
    }

    #[inline]
    pub(crate) fn take_while(&mut self, mut wanted: impl FnMut(char) -> bool) -> &'t str {
        let start = *self;
        let mut chars = self.rest.chars();
        while let Some(c) = chars.next().filter(|&c| wanted(c)) {
            self.count(c);
            self.rest = chars.as_str();
        }
        self.since(start)
    }

    #[inline]
    pub(crate) fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.take(text.len());
        }
        found
    }

    pub(crate) fn eat_any(&mut self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.eat(text))
    }

    /// Skips white space within the line.
    #[inline]
    pub(crate) fn skip_blanks(&mut self) {
        self.take_while(|c| c != '\n' && is_space(c));
    }

    /// Takes the rest of the line, but not its end.
    pub(crate) fn take_line(&mut self) -> &'t str {
        self.take_while(|c| c != '\n')
    }

    /// The rest of the line, or so much of it as shows what kind of text it is. A reader may ask
    /// at every symbol of a long line.
    pub(crate) fn line_ahead(&self) -> &'t str {
        const FARTHEST: usize = 1000;
        let near = &self.rest[..self.rest.floor_char_boundary(FARTHEST)];
        near.split_once('\n').map_or(near, |(line, _)| line)
    }

    /// Takes what stands between `open`, which is here, and the next `close`, on any line.
    pub(crate) fn enclosed(&mut self, open: &str, close: &str) -> Result<&'t str> {
        let length = self.rest[open.len()..].find(close);
        let length = length.ok_or_else(|| unclosed(open, close, self.place()))?;
        Ok(&self.take(open.len() + length + close.len())[open.len()..][..length])
    }

    /// Skips white space, and comments that end with the line or between delimiters.
    pub(crate) fn skip_space(
        &mut self,
        begins_line_comment: impl Fn(&Self) -> bool,
        blocks: &[(&str, &str)],
    ) -> Result<()> {
        loop {
            self.take_while(is_space);
            if let Some((open, close)) = blocks.iter().find(|(open, _)| self.at(open)) {
                self.enclosed(open, close)?;
            } else if begins_line_comment(self) {
                self.take_line();
            } else {
                return Ok(());
            }
        }
    }

    /// Takes a string without escapes, whose opening quote is here, within the line.
    pub(crate) fn quoted(&mut self) -> Result<&'t str> {
        self.string(false, false)
    }

    /// Takes a string as it is written. One of several lines cannot run into the next rule,
    /// so that a missing quote is reported where it is missing.
    pub(crate) fn string(&mut self, escapes: bool, lines: bool) -> Result<&'t str> {
        let place = self.place();
        let open = self.bump().unwrap_or('\'');
        let text = self.take_escaped(escapes, |c| closes(open, c) || c == '\n' && !lines);
        let runs_on = lines && text.split_once('\n').is_some_and(|(_, more)| more.contains("::="));
        if runs_on || !self.bump().is_some_and(|c| closes(open, c)) {
            return Err(syntax("this quote is never closed", place)
                .with_hint("end the terminal with the quote that began it"));
        }
        Ok(text)
    }

    /// Takes text up to an `end`, which with `escapes` a backslash hides, unless it ends a line.
    pub(crate) fn take_escaped(&mut self, escapes: bool, end: impl Fn(char) -> bool) -> &'t str {
        let mut hidden = false;
        self.take_while(|c| {
            let inside = hidden && c != '\n' || !end(c);
            hidden = escapes && c == '\\' && !hidden;
            inside
        })
    }

    /// Takes at most `most` digits of this radix. A number too large to hold is the largest.
    pub(crate) fn digits(&mut self, radix: u32, most: usize) -> Option<u64> {
        let length = self.rest.chars().take(most).take_while(|c| c.is_digit(radix)).count();
        (length > 0).then(|| u64::from_str_radix(self.take(length), radix).unwrap_or(u64::MAX))
    }

    /// Takes a hexadecimal number of just so many digits.
    pub(crate) fn exact_hex(&mut self, length: usize) -> Option<u64> {
        let start = *self;
        self.digits(16, length).filter(|_| self.since(start).len() == length)
    }

    /// Takes a decimal number, if there is one.
    pub(crate) fn number(&mut self) -> Option<u64> {
        self.digits(10, usize::MAX)
    }

    /// What `read` finds here. If it finds nothing, it takes nothing.
    pub(crate) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut after = *self;
        let found = read(&mut after)?;
        *self = after;
        Some(found)
    }

    /// The error for what is here, where `expected` should be.
    pub(crate) fn expected(&self, expected: &str) -> GrammarError {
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

pub(crate) fn syntax(message: impl Into<String>, place: Place) -> GrammarError {
    GrammarError::new(GrammarErrorKind::Syntax, message).at(place)
}

pub(crate) fn unclosed(open: &str, close: &str, place: Place) -> GrammarError {
    syntax(format!("this `{open}` is never closed"), place).with_hint(format!("add a `{close}`"))
}

/// The level inside a group that opens at `place`, unless that is too deep.
pub(crate) fn deeper(depth: usize, place: Place) -> Result<usize> {
    if depth >= Pattern::DEEPEST {
        let message = format!("groups are nested more than {} deep", Pattern::DEEPEST);
        return Err(syntax(message, place).with_hint("give the inner part a name of its own"));
    }
    Ok(depth + 1)
}

/// White space, and the characters without width that come with pasted text.
#[inline]
pub(crate) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

#[inline]
pub(crate) fn is_quote(c: char) -> bool {
    matches!(c, '\'' | '"' | '‘' | '’' | '‚' | '“' | '”' | '„')
}

/// Whether `c` ends a string that `open` began. Editors curl quotes either way.
#[inline]
pub(crate) fn closes(open: char, c: char) -> bool {
    match open {
        '‘' | '’' | '‚' => matches!(c, '’' | '‘'),
        '“' | '”' | '„' => matches!(c, '”' | '“'),
        _ => c == open,
    }
}

/// A mark after a name, as in `E'`.
pub(crate) fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '’' | '′' | '″' | '‴' | '´')
}

/// Whether this is one of the Greek letters that stand for the empty word.
pub(crate) fn is_epsilon(word: &str) -> bool {
    matches!(word, "ε" | "ϵ" | "ɛ" | "𝜀" | "𝜖" | "λ" | "𝜆" | "Λ")
}

/// The character, if the text is just one.
pub(crate) fn only_char(text: &str) -> Option<char> {
    text.parse().ok()
}

/// Takes letters, digits and underscores, with any of `joiners` between them.
pub(crate) fn joined_word<'t>(cursor: &mut Cursor<'t>, joiners: &[char]) -> &'t str {
    let start = *cursor;
    let more = |cursor: &mut Cursor<'t>| {
        let joined = !cursor.take_while(|c| joiners.contains(&c)).is_empty();
        (joined && !cursor.take_while(is_word_char).is_empty()).then_some(())
    };
    if !cursor.take_while(is_word_char).is_empty() {
        while cursor.attempt(more).is_some() {}
    }
    cursor.since(start)
}

/// Takes `1.`, `(2)`, `3)`, `4:` or a bullet before a rule, and the blanks after it.
pub(crate) fn label(cursor: &mut Cursor<'_>) -> Option<()> {
    if !cursor.eat_any(&["•", "-", "*", "◦", "▪"]) {
        cursor.eat_any(&["(", "["]);
        cursor.number()?;
        cursor.eat_any(&[".", ")", ":", "]"]);
    }
    let is_spaced = !cursor.take_while(|c| c != '\n' && is_space(c)).is_empty();
    (is_spaced && cursor.peek().is_some_and(|c| is_word_char(c) || c == '<')).then_some(())
}

/// Whether a word without rules is a name that people give to the empty word.
pub(crate) fn names_empty_word(word: &str) -> bool {
    let names = ["eps", "epsilon", "empty", "empty string", "empty word"];
    let is_it = |name: &&str| {
        word.len() == name.len() && { word.replace(['-', '_'], " ").eq_ignore_ascii_case(name) }
    };
    is_epsilon(word) || names.iter().any(is_it)
}

/// Takes two slashes on one line and the text between them, in which `\/` is no end.
pub(crate) fn between_slashes<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    cursor.eat("/").then_some(())?;
    let source = cursor.take_escaped(true, |c| matches!(c, '/' | '\n'));
    cursor.eat("/").then_some(source)
}

/// What courses without an `ε` key write for the empty word.
pub(crate) const EMPTY_SIGNS: [&str; 17] = [
    "#", "@", "$", "^", "&", "~", "_", "!", "%", "e", "∅", "Ø", "€", "null", "NULL", "nil", "none",
];
