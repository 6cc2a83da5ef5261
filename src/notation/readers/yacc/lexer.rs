//! The tokens of a yacc or Bison file, up to its second `%%`.

use crate::grammar::{GrammarError, Place};
use crate::notation::tools::class;
use crate::notation::tools::scan::{Scanner, is_quote, is_word_char, syntax, unclosed};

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
    Number,
    /// Code, a `<type>` or a `[reference]`: nothing that bears on the language.
    Skipped,
    Sign(char),
}

pub(super) fn tokens(text: &str) -> Result<Vec<(YaccToken<'_>, Scanner<'_>)>, GrammarError> {
    let mut scanner = Scanner::new(text);
    let mut tokens = Vec::new();
    let mut in_rules = false;
    loop {
        skip(&mut scanner)?;
        let start = scanner;
        let token = match scanner.peek() {
            None => return Ok(tokens),
            Some('%') if scanner.eat("%%") => {
                if std::mem::replace(&mut in_rules, true) {
                    return Ok(tokens);
                }
                YaccToken::Section
            }
            Some(first) => token(&mut scanner, first)?,
        };
        tokens.push((token, start));
    }
}

fn skip(scanner: &mut Scanner<'_>) -> Result<(), GrammarError> {
    let is_comment = |at: &Scanner<'_>| at.at("//") || at.at("#") && at.place().column() == 1;
    scanner.skip_space(is_comment, &[("/*", "*/")])
}

fn token<'t>(scanner: &mut Scanner<'t>, first: char) -> Result<YaccToken<'t>, GrammarError> {
    let place = scanner.place();
    let is_name_char = |c: char| is_word_char(c) || matches!(c, '.' | '-' | '$');
    Ok(match first {
        '%' if scanner.eat("%{") => code(scanner, "%{", "%}", place)?,
        '%' if scanner.eat("%?{") => code(scanner, "{", "}", place)?,
        '%' => {
            scanner.bump();
            YaccToken::Directive(scanner.take_while(is_name_char))
        }
        '{' if scanner.eat("{") => code(scanner, "{", "}", place)?,
        '<' => tag(scanner)?,
        '[' => scanner.enclosed("[", "]").map(|_| YaccToken::Skipped)?,
        '\'' | '‘' | '’' => {
            YaccToken::Character(unescaped(scanner.string(true, false)?, place)?)
        }
        _ if is_quote(first) => YaccToken::Text(unescaped(scanner.string(true, false)?, place)?),
        // The mark of a translated alias, `_("text")`, leaves only signs around the text.
        '_' if scanner.eat("_(") => YaccToken::Sign('('),
        '0'..='9' => {
            scanner.take_while(is_word_char);
            YaccToken::Number
        }
        _ if first != '-' && is_name_char(first) => {
            YaccToken::Name(scanner.take_while(is_name_char))
        }
        _ => {
            scanner.bump();
            YaccToken::Sign(first)
        }
    })
}

/// Skips the rest of a block of code, in whose strings and comments braces do not count.
fn code<'t>(
    scanner: &mut Scanner<'t>,
    open: &str,
    close: &str,
    place: Place,
) -> Result<YaccToken<'t>, GrammarError> {
    let mut depth = 1;
    while depth > 0 {
        scanner.skip_space(|scanner| scanner.at("//"), &[("/*", "*/")])?;
        if scanner.eat(close) {
            depth -= 1;
        } else if scanner.eat(open) {
            depth += 1;
        } else if scanner.attempt(string_in_code).is_none() {
            let skipped = scanner.bump().ok_or_else(|| unclosed(open, close, place))?;
            if skipped == '\\' {
                scanner.bump();
            }
        }
    }
    Ok(YaccToken::Skipped)
}

/// A quote that its line does not close is no string: a lifetime, or an apostrophe in `#error`.
fn string_in_code(scanner: &mut Scanner<'_>) -> Option<()> {
    scanner.peek().filter(|&c| matches!(c, '"' | '\'' | '`'))?;
    let escapes = !scanner.at("`");
    scanner.string(escapes, false).ok().map(drop)
}

/// Skips a type such as `<std::vector<int>>`.
fn tag<'t>(scanner: &mut Scanner<'t>) -> Result<YaccToken<'t>, GrammarError> {
    let place = scanner.place();
    let mut depth = 0;
    loop {
        while scanner.eat("->") {}
        match scanner.bump().ok_or_else(|| unclosed("<", ">", place))? {
            '<' => depth += 1,
            '>' if depth == 1 => return Ok(YaccToken::Skipped),
            '>' => depth -= 1,
            _ => {}
        }
    }
}

/// The text with C's escapes worked out.
fn unescaped(written: &str, place: Place) -> Result<String, GrammarError> {
    let mut scanner = Scanner::new(written);
    let mut text = String::new();
    while let Some(c) = scanner.bump() {
        let number = match c {
            '\\' if let Some(octal) = scanner.digits(8, 3) => Some(octal),
            '\\' => match scanner.bump() {
                Some('x' | 'U') => scanner.digits(16, 8),
                Some('u') => scanner.digits(16, 4),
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
