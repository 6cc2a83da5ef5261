//! The small parts of an ANTLR grammar: names, literals, sets and the code that is skipped.

use crate::grammar::{GrammarError, Place, Result};
use crate::notation::syntax::{Cursor, syntax, unclosed};
use crate::util::is_word_char;

/// One piece of a rule's body.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Name(String),
    /// Its code points, which can be surrogates.
    Literal(Vec<u32>),
    /// What stands between the square brackets of a lexer's set.
    Set(String),
    Action,
    Predicate,
    /// In angle brackets.
    Options {
        /// Whether `assoc=right` is among them.
        is_right: bool,
    },
    Sign(&'static str),
}

pub(super) type Placed = (Piece, Place);

/// One that begins another comes after it.
const SIGNS: [&str; 15] =
    ["(", ")", "|", "?", "*", "+=", "+", "~", "..", ".", "=", "->", ",", "#", ";"];

pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

pub(super) fn skip_space(cursor: &mut Cursor<'_>) -> Result<()> {
    cursor.skip_space(|at| at.at("//"), &[("/*", "*/")])
}

/// Takes a sign and the space after it, if it is here.
pub(super) fn eat(cursor: &mut Cursor<'_>, sign: &str) -> Result<bool> {
    let is_here = cursor.eat(sign);
    skip_space(cursor).map(|()| is_here)
}

pub(super) fn expect(cursor: &mut Cursor<'_>, sign: &str) -> Result<()> {
    if eat(cursor, sign)? { Ok(()) } else { Err(cursor.expected(&format!("`{sign}`"))) }
}

/// Takes a name or a number, and the space after it.
pub(super) fn name<'t>(cursor: &mut Cursor<'t>, what: &str) -> Result<&'t str> {
    match cursor.take_while(|c| is_word_char(c) || c == '·') {
        "" => Err(cursor.expected(what)),
        name => skip_space(cursor).map(|()| name),
    }
}

/// Takes a word and the space after it, if it is here and `next` follows it.
pub(super) fn keyword(cursor: &mut Cursor<'_>, word: &str, next: impl Fn(char) -> bool) -> bool {
    let found = |after: &mut Cursor<'_>| {
        (name(after, "").ok()? == word && after.peek().is_some_and(&next)).then_some(())
    };
    cursor.at(word) && cursor.attempt(found).is_some()
}

/// Skips code in the target language, whose opening bracket is here, and the space after it.
pub(super) fn skip_code(cursor: &mut Cursor<'_>, open: &str, close: &str) -> Result<()> {
    let (place, mut depth) = (cursor.place(), 0usize);
    if !cursor.at(open) {
        return Err(cursor.expected(&format!("`{open}`")));
    }
    loop {
        if cursor.eat(open) {
            depth += 1;
        } else if cursor.eat(close) {
            depth -= 1;
        } else if open == "{" && (cursor.at("/*") || cursor.at("//")) {
            skip_space(cursor)?;
        } else if !matches!(cursor.peek(), Some('"' | '\''))
            || cursor.attempt(|it| it.string(true, false).ok()).is_none()
        {
            cursor.eat("\\");
            cursor.bump().ok_or_else(|| unclosed(open, close, place))?;
        }
        if depth == 0 {
            return skip_space(cursor);
        }
    }
}

/// Takes `options { name = value; … }` if it is here, and gives each name, value and place.
pub(super) fn options(cursor: &mut Cursor<'_>) -> Result<Vec<(String, String, Place)>> {
    let mut options = Vec::new();
    if keyword(cursor, "options", |c| c == '{') {
        expect(cursor, "{")?;
        while !eat(cursor, "}")? {
            let (place, key) = (cursor.place(), name(cursor, "an option or `}`")?);
            expect(cursor, "=")?;
            let value = match cursor.peek() {
                Some('\'' | '"') => cursor.string(true, false)?,
                Some('{') => skip_code(cursor, "{", "}").map(|()| "")?,
                _ => cursor.take_while(|c| is_word_char(c) || c == '.'),
            };
            skip_space(cursor)?;
            expect(cursor, ";")?;
            options.push((key.to_owned(), value.to_owned(), place));
        }
    }
    Ok(options)
}

/// Skips `@name { … }` or `@scope::name { … }`, if it is here.
pub(super) fn named_action(cursor: &mut Cursor<'_>) -> Result<bool> {
    if !eat(cursor, "@")? {
        return Ok(false);
    }
    name(cursor, "the name of an action")?;
    if eat(cursor, "::")? {
        name(cursor, "the name of an action")?;
    }
    skip_code(cursor, "{", "}").map(|()| true)
}

/// Takes a rule's body. Its last piece is the semicolon.
pub(super) fn body(cursor: &mut Cursor<'_>, is_of_lexer: bool) -> Result<Vec<Placed>> {
    let mut pieces = Vec::new();
    while !matches!(pieces.last(), Some((Piece::Sign(";"), _))) {
        let place = cursor.place();
        let piece = match cursor.peek() {
            Some('\'') => Some(Piece::Literal(literal(cursor)?)),
            Some('[') if is_of_lexer => {
                cursor.bump();
                let inside = cursor.take_escaped(true, |c| matches!(c, ']' | '\n'));
                cursor.eat("]").then_some(()).ok_or_else(|| unclosed("[", "]", place))?;
                Some(Piece::Set(inside.to_owned()))
            }
            Some('[') => skip_code(cursor, "[", "]").map(|()| None)?,
            Some('{') => {
                skip_code(cursor, "{", "}")?;
                Some(if cursor.eat("?") { Piece::Predicate } else { Piece::Action })
            }
            Some('<') => Some(element_options(cursor)?),
            Some(c) if is_word_char(c) => Some(Piece::Name(name(cursor, "")?.to_owned())),
            _ => match SIGNS.into_iter().find(|sign| cursor.eat(sign)) {
                Some(sign) => Some(Piece::Sign(sign)),
                None if cursor.at("\"") => {
                    return Err(cursor
                        .expected("an element")
                        .with_hint("a literal takes single quotes"));
                }
                None => {
                    let error = cursor.expected("an element or `;`");
                    return Err(error.with_hint("every rule ends with `;`"));
                }
            },
        };
        skip_space(cursor)?;
        if piece == Some(Piece::Sign("(")) {
            options(cursor)?;
            while named_action(cursor)? {}
            eat(cursor, ":")?;
        }
        pieces.extend(piece.map(|piece| (piece, place)));
    }
    Ok(pieces)
}

fn element_options(cursor: &mut Cursor<'_>) -> Result<Piece> {
    let (place, mut written) = (cursor.place(), String::new());
    while !written.ends_with('>') {
        match cursor.peek() {
            Some('{') => skip_code(cursor, "{", "}")?,
            Some('\'' | '"') => drop(cursor.string(true, false)?),
            None | Some(';') => return Err(unclosed("<", ">", place)),
            _ => written.extend(cursor.bump().filter(|c| !c.is_whitespace())),
        }
    }
    Ok(Piece::Options { is_right: written.split(['<', ',', '>']).any(|it| it == "assoc=right") })
}

fn literal(cursor: &mut Cursor<'_>) -> Result<Vec<u32>> {
    let place = cursor.place();
    let mut inside = Cursor::placed(
        cursor.string(true, false)?,
        place.moved_to(place.line(), place.column() + 1),
    );
    let mut points: Vec<u32> = Vec::new();
    while inside.peek().is_some() {
        let point = code_point(&mut inside)?;
        match points.last_mut() {
            Some(high @ 0xD800..0xDC00) if (0xDC00..0xE000).contains(&point) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (point - 0xDC00);
            }
            _ => points.push(point),
        }
    }
    if points.is_empty() {
        return Err(syntax("a literal cannot be empty", place));
    }
    Ok(points)
}

/// Takes a character or an escape.
pub(super) fn code_point(cursor: &mut Cursor<'_>) -> Result<u32> {
    let start = *cursor;
    let is_escape = cursor.eat("\\");
    let point = match cursor.bump() {
        Some(c) if !is_escape || c.is_ascii_punctuation() => Some(c.into()),
        Some('n') => Some(0x0A),
        Some('r') => Some(0x0D),
        Some('t') => Some(0x09),
        Some('b') => Some(0x08),
        Some('f') => Some(0x0C),
        Some('u') if cursor.eat("{") => cursor.digits(16, 8).filter(|_| cursor.eat("}")),
        Some('u') => cursor.exact_hex(4),
        _ => None,
    };
    let point = point.filter(|&point| point <= u64::from(char::MAX)).map(|point| point as u32);
    point.ok_or_else(|| {
        syntax(format!("`{}` is not an escape of ANTLR's", cursor.since(start)), start.place())
    })
}

/// The text of a literal, with a replacement character for each surrogate.
pub(super) fn text_of(points: &[u32]) -> String {
    points
        .iter()
        .map(|&point| char::from_u32(point).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

/// The pieces of a body, from left to right. It never moves past the semicolon.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pieces<'p>(pub(super) &'p [Placed]);

impl<'p> Pieces<'p> {
    pub(super) fn peek(&self) -> &'p Piece {
        &self.0[0].0
    }

    pub(super) fn place(&self) -> Place {
        self.0[0].1
    }

    pub(super) fn take(&mut self) -> &'p Piece {
        let piece = self.peek();
        self.0 = &self.0[usize::from(self.0.len() > 1)..];
        piece
    }

    pub(super) fn at(&self, sign: &str) -> bool {
        matches!(self.peek(), Piece::Sign(found) if *found == sign)
    }

    pub(super) fn eat(&mut self, sign: &str) -> bool {
        self.at(sign).then(|| self.take()).is_some()
    }

    /// Takes `name =` or `name +=`, if it is here.
    pub(super) fn label(&mut self) -> Option<&'p str> {
        let [(Piece::Name(name), _), (Piece::Sign("=" | "+="), _), rest @ ..] = self.0 else {
            return None;
        };
        self.0 = rest;
        Some(name)
    }

    /// Takes `?`, `*` or `+` if one is here, and gives its bounds and whether it is lazy.
    pub(super) fn suffix(&mut self) -> Option<(u32, Option<u32>, bool)> {
        let all = [("?", 0, Some(1)), ("*", 0, None), ("+", 1, None)];
        let (_, min, max) = all.into_iter().find(|suffix| self.eat(suffix.0))?;
        Some((min, max, self.eat("?")))
    }

    /// The error for the next piece, where `expected` should be.
    pub(super) fn expected(&self, expected: &str) -> GrammarError {
        let found = match self.peek() {
            Piece::Name(name) => format!("`{name}`"),
            Piece::Sign(sign) => format!("`{sign}`"),
            Piece::Literal(_) => "a literal".to_owned(),
            Piece::Set(_) => "a set".to_owned(),
            Piece::Action | Piece::Predicate => "code".to_owned(),
            Piece::Options { .. } => "an option".to_owned(),
        };
        syntax(format!("expected {expected}, but found {found}"), self.place())
    }
}
