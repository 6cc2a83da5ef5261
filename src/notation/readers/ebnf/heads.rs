//! Where rules begin, and a first look through the file for its names and its style.

use rustc_hash::FxHashSet;

use super::comments::{at_pattern, skip};
use super::directives::{PASS, TERMINALS};
use super::token::Style;
use crate::notation::assemble::{Names, single_spaced};
use crate::notation::name::Notation;
use crate::notation::syntax::BARS;
use crate::notation::syntax::{
    ARROWS, Cursor, DEFINERS, Doubts, Escapes, is_prime, is_quote, is_space, joined_word, label,
};
use crate::util::is_word_char;

/// Finds the beginnings of rules, in the order of the text.
#[derive(Debug, Default)]
pub(super) struct Heads {
    first: Option<FirstHead>,
}

/// The first rule shows how the others begin.
#[derive(Clone, Copy, Debug)]
struct FirstHead {
    sign: &'static str,
    is_angled: bool,
    is_numbered: bool,
}

/// Whether a rule is likely to begin at some place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Due {
    No,
    AtLineStart,
    /// After a sign that ends a rule.
    AfterEnd,
}

impl Due {
    pub(super) fn new(begins_line: bool, follows_end: bool) -> Due {
        match (begins_line, follows_end) {
            (_, true) => Due::AfterEnd,
            (true, _) => Due::AtLineStart,
            _ => Due::No,
        }
    }
}

impl Heads {
    /// Takes a name and the sign that defines it.
    pub(super) fn take<'t>(
        &mut self,
        cursor: &mut Cursor<'t>,
        style: &Style<'_>,
        due: Due,
    ) -> Option<(&'t str, &'static str)> {
        cursor.attempt(|cursor| {
            let directive = [TERMINALS, PASS].into_iter().find(|name| cursor.eat(name));
            match directive {
                Some(name) => (!cursor.peek().is_some_and(is_word_char)).then_some((name, "")),
                None => self.take_rule_head(cursor, style, due),
            }
        })
    }

    fn take_rule_head<'t>(
        &mut self,
        cursor: &mut Cursor<'t>,
        style: &Style<'_>,
        due: Due,
    ) -> Option<(&'t str, &'static str)> {
        let skip_space = |at: &mut Cursor<'_>| skip(at, style, false, &mut Doubts::default()).ok();
        let is_due = due != Due::No;
        let may_be_numbered = self.first.is_none_or(|first| first.is_numbered);
        let mut is_numbered = is_due && may_be_numbered && cursor.attempt(label).is_some();
        if style.notation == Notation::W3c
            && let Some(number) = cursor.attempt(rule_number)
        {
            let line = cursor.place().line();
            skip_space(cursor)?;
            // At the end of a line, `[01]` is a class, unless it is where the last one left off.
            let is_number = may_be_numbered && number.starts_with(|c| matches!(c, '1'..='9'));
            (cursor.place().line() == line || is_number).then_some(())?;
            is_numbered = true;
        }
        let angled = cursor.attempt(angled);
        let name = angled.unwrap_or_else(|| bare_name(cursor, style, due));
        (!name.is_empty()).then_some(())?;
        skip_space(cursor)?;
        let sign = ARROWS.into_iter().chain(DEFINERS).find(|sign| cursor.eat(sign))?;
        let head = FirstHead { sign, is_angled: angled.is_some(), is_numbered };
        let first = self.first.unwrap_or(head);
        // Where terminals are bare, other signs are among them: `<variable> := <value>`.
        let is_head = match style.has_bare_terminals() {
            true if sign == "::=" => is_due || head.is_angled,
            true if sign != first.sign || head.is_angled != first.is_angled => false,
            true => is_due || style.is_one_line && head.is_angled && !matches!(sign, "=" | ":"),
            false => is_due && !cursor.at(")") || sign == "::=" && style.notation == Notation::W3c,
        };
        self.first = self.first.or(is_head.then_some(head));
        is_head.then_some((name, sign))
    }
}

/// Takes a name with its primes. In ISO EBNF it may be several words.
fn bare_name<'t>(cursor: &mut Cursor<'t>, style: &Style<'_>, due: Due) -> &'t str {
    let start = *cursor;
    let next_word = |cursor: &mut Cursor<'t>| {
        cursor.take_while(|c| is_space(c) && (c != '\n' || due == Due::AfterEnd));
        (!word(cursor, style).is_empty()).then_some(())
    };
    if !word(cursor, style).is_empty() {
        while due != Due::No
            && style.notation == Notation::Iso
            && cursor.attempt(next_word).is_some()
        {}
        cursor.take_while(is_prime);
    }
    cursor.since(start)
}

pub(super) fn word<'t>(cursor: &mut Cursor<'t>, style: &Style<'_>) -> &'t str {
    let joiners: &[char] = match style.notation {
        Notation::Bnf => &['-', '\''],
        Notation::W3c => &['-', '.'],
        _ => &['-'],
    };
    joined_word(cursor, joiners)
}

/// Takes `<name>`, and gives the name.
pub(super) fn angled<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    cursor.eat("<").then_some(())?;
    let name = cursor.take_while(|c| !matches!(c, '<' | '>' | '|' | '\n'));
    // A name can begin with a sign, but `<= x >` is two comparisons.
    let is_primed = name.contains(is_word_char) && name.matches(is_quote).count() == 1;
    let is_signed = name.starts_with(|c| !is_space(c) && c != '=' && (is_primed || !is_quote(c)));
    ((is_signed || name.trim_start().starts_with(is_word_char)) && cursor.eat(">")).then_some(name)
}

/// Takes a number such as `[12a]`.
fn rule_number<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    cursor.eat("[").then_some(())?;
    let number = cursor.take_while(|c| is_word_char(c) || c == '.');
    (!number.is_empty() && cursor.eat("]")).then_some(number)
}

/// What must be known before the file can be cut into tokens.
#[derive(Debug)]
pub(super) struct Survey<'t> {
    pub(super) style: Style<'t>,
    pub(super) names: Names,
}

impl<'t> Survey<'t> {
    /// It passes over the bodies of rules roughly, so a mistake there lasts to the line's end at most.
    pub(super) fn of(text: &'t str, notation: Notation) -> Self {
        let has_strings = notation != Notation::Bnf
            || text.lines().any(has_quoted_terminal)
            || text.contains("\"\n\"");
        let mut style = Style {
            notation,
            has_strings,
            quoted_signs: FxHashSet::default(),
            bar: None,
            has_angled_names: false,
            is_one_line: !text.trim().contains('\n'),
            // Who writes `#x9` for a tab has no need of `\t`.
            escapes: if text.contains("#x") { Escapes::Unlikely } else { Escapes::Likely },
        };
        let without_spaces = |name: &str| name.replace(is_space, "");
        let mut names =
            Names::new(if notation == Notation::Iso { without_spaces } else { single_spaced });
        let mut cursor = Cursor::new(text);
        let mut heads = Heads::default();
        let mut last_line = 0;
        let mut has_ended = false;
        while skip(&mut cursor, &style, last_line == 0, &mut Doubts::default()).is_ok() {
            let due = Due::new(cursor.place().line() > last_line, std::mem::take(&mut has_ended));
            let Some(c) = cursor.peek() else { break };
            if let Some((name, _)) = heads.take(&mut cursor, &style, due) {
                names.define(name);
            } else if is_quote(c) && has_strings {
                let string = cursor.attempt(|at| at.quoted().ok());
                let sign = string.filter(|text| !text.is_empty() && !text.contains(is_word_char));
                style.quoted_signs.extend(sign);
                string.is_none().then(|| cursor.bump());
            } else if c == '['
                && !cursor.line_ahead()[1..].starts_with(|c| is_quote(c) || is_space(c))
            {
                cursor.take_while(|c| c != ']' && c != '\n');
            } else if cursor.attempt(angled).is_none() && word(&mut cursor, &style).is_empty() {
                let sign = cursor.take(c.len_utf8());
                has_ended = matches!(c, ';' | '.');
                if BARS.contains(&sign) && style.bar != Some("|") {
                    style.bar = Some(sign);
                }
            }
            last_line = cursor.place().line();
        }
        style.has_angled_names = heads.first.is_some_and(|first| first.is_angled);
        Survey { style, names }
    }
}

/// Quotes that are bare terminals themselves have a name or a spaced `|` between them.
fn has_quoted_terminal(line: &str) -> bool {
    let mut cursor = Cursor::new(line.trim_start());
    if [";", "#", "//", "/*", "(*", "--"].iter().any(|sign| cursor.at(sign)) {
        return false;
    }
    while let Some(c) = cursor.peek() {
        if is_quote(c) {
            let Ok(text) = cursor.quoted() else { return false };
            let inside = text.trim();
            let is_name = inside.len() > 2 && inside.starts_with('<') && inside.ends_with('>');
            if !is_name && !text.contains(" | ") {
                return true;
            }
        } else if c == 'r' && at_pattern(&cursor.line_ahead()[1..]) {
            return true;
        } else if !joined_word(&mut cursor, &['-', '\'']).is_empty() {
            cursor.take_while(is_prime);
        } else if cursor.attempt(angled).is_none() {
            cursor.bump();
        }
    }
    false
}
