//! The tokens of a yacc file, up to its second `%%`.

use super::ocaml;
use crate::grammar::{Place, Result};
use crate::notation::syntax::{Cursor, class, is_quote, syntax, unclosed};
use crate::util::is_word_char;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum YaccToken<'t> {
    /// The first `%%`.
    Section,
    /// Without its `%`.
    Directive(&'t str),
    Name(&'t str),
    /// In single quotes, with its escapes worked out.
    Character(String),
    /// In double quotes, likewise.
    Text(String),
    Number {
        is_zero: bool,
    },
    /// An action, or other code.
    Code,
    /// A `<type>` or a `[reference]`: nothing that bears on the language.
    Skipped,
    Sign(char),
}

/// A token, and the text from where it begins.
pub(super) type Placed<'t> = (YaccToken<'t>, Cursor<'t>);

/// The language of a file's code and comments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Host {
    /// Or any language with strings and comments like C's.
    C,
    Ocaml,
}

pub(super) fn tokens(text: &str, host: Host) -> Result<Vec<Placed<'_>>> {
    let mut cursor = Cursor::new(text);
    let mut tokens = Vec::new();
    let mut in_rules = false;
    loop {
        skip(&mut cursor)?;
        if host == Host::Ocaml && ocaml::skip_comment(&mut cursor)? {
            continue;
        }
        let start = cursor;
        let token = match cursor.peek() {
            None => return Ok(tokens),
            Some('%') if cursor.eat("%%") => {
                if std::mem::replace(&mut in_rules, true) {
                    return Ok(tokens);
                }
                YaccToken::Section
            }
            Some(first) => token(&mut cursor, first, host)?,
        };
        tokens.push((token, start));
    }
}

fn skip(cursor: &mut Cursor<'_>) -> Result<()> {
    let is_comment = |at: &Cursor<'_>| at.at("//") || at.at("#") && at.place().column() == 1;
    cursor.skip_space(is_comment, &[("/*", "*/")])
}

fn token<'t>(cursor: &mut Cursor<'t>, first: char, host: Host) -> Result<YaccToken<'t>> {
    let place = cursor.place();
    let is_name_char = |c: char| is_word_char(c) || matches!(c, '.' | '-' | '$');
    Ok(match first {
        '%' if cursor.eat("%{") => code(cursor, "%{", "%}", place, host)?,
        '%' if cursor.eat("%?{") => code(cursor, "{", "}", place, host)?,
        '%' => {
            cursor.bump();
            YaccToken::Directive(cursor.take_while(is_name_char))
        }
        '{' if cursor.eat("{") => code(cursor, "{", "}", place, host)?,
        '<' => tag(cursor)?,
        '[' => cursor.enclosed("[", "]").map(|_| YaccToken::Skipped)?,
        '\'' | '‘' | '’' => {
            YaccToken::Character(unescaped(cursor.string(true, false)?, place)?)
        }
        _ if is_quote(first) => YaccToken::Text(unescaped(cursor.string(true, false)?, place)?),
        // The mark of a translated alias, `_("text")`, leaves only signs around the text.
        '_' if cursor.eat("_(") => YaccToken::Sign('('),
        '0'..='9' => {
            let digits = cursor.take_while(is_word_char);
            YaccToken::Number { is_zero: digits.chars().all(|c| matches!(c, '0' | 'x' | 'X')) }
        }
        _ if first != '-' && is_name_char(first) => {
            YaccToken::Name(cursor.take_while(is_name_char))
        }
        _ => {
            cursor.bump();
            YaccToken::Sign(first)
        }
    })
}

/// Skips the rest of a block of code, in whose strings and comments braces do not count.
fn code<'t>(
    cursor: &mut Cursor<'t>,
    open: &str,
    close: &str,
    place: Place,
    host: Host,
) -> Result<YaccToken<'t>> {
    let mut depth = 1;
    while depth > 0 {
        match host {
            Host::C => cursor.skip_space(|cursor| cursor.at("//"), &[("/*", "*/")])?,
            Host::Ocaml if ocaml::skip_comment(cursor)? || ocaml::skip_literal(cursor) => continue,
            Host::Ocaml => {}
        }
        if cursor.eat(close) {
            depth -= 1;
        } else if cursor.eat(open) {
            depth += 1;
        } else if host == Host::Ocaml || cursor.attempt(string_in_code).is_none() {
            let skipped = cursor.bump().ok_or_else(|| unclosed(open, close, place))?;
            if skipped == '\\' {
                cursor.bump();
            }
        }
    }
    Ok(YaccToken::Code)
}

/// A quote that its line does not close is no string: a lifetime, or an apostrophe in `#error`.
fn string_in_code(cursor: &mut Cursor<'_>) -> Option<()> {
    cursor.peek().filter(|&c| matches!(c, '"' | '\'' | '`'))?;
    let escapes = !cursor.at("`");
    cursor.string(escapes, false).ok().map(drop)
}

/// Skips a type such as `<std::vector<int>>`.
fn tag<'t>(cursor: &mut Cursor<'t>) -> Result<YaccToken<'t>> {
    let place = cursor.place();
    let mut depth = 0;
    loop {
        // These are parts of OCaml's types too.
        while cursor.eat_any(&["->", "[>", "[<"]) {}
        match cursor.bump().ok_or_else(|| unclosed("<", ">", place))? {
            '<' => depth += 1,
            '>' if depth == 1 => return Ok(YaccToken::Skipped),
            '>' => depth -= 1,
            _ => {}
        }
    }
}

/// The text with C's escapes worked out.
fn unescaped(written: &str, place: Place) -> Result<String> {
    let mut cursor = Cursor::new(written);
    let mut text = String::new();
    while let Some(c) = cursor.bump() {
        let number = match c {
            '\\' if let Some(octal) = cursor.digits(8, 3) => Some(octal),
            '\\' => match cursor.bump() {
                Some('x' | 'U') => cursor.digits(16, 8),
                Some('u') => cursor.digits(16, 4),
                // These stand for the characters from 7 to 13.
                Some(letter) if let Some(index) = "abtnvfr".find(letter) => Some(7 + index as u64),
                other => other.map(u64::from),
            },
            _ => Some(c.into()),
        };
        let number = number.ok_or_else(|| {
            syntax("an escape in this terminal has no digits", place)
                .with_hint(r"write it as in C: '\x41'")
        })?;
        text.push(class::character(number, place)?);
    }
    Ok(text)
}
