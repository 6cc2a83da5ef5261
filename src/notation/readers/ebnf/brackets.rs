//! Square brackets, which hold either a class of characters or an optional part.

use regex_syntax::hir::{Class, HirKind};

use super::heads::angled;
use super::token::Style;
use crate::grammar::{Result, parse_pattern};
use crate::notation::assemble::Names;
use crate::notation::name::Notation;
use crate::notation::syntax::class::{self};
use crate::notation::syntax::escape::{self};
use crate::notation::syntax::{
    Cursor, Doubts, ELLIPSES, Escapes, Meaning, Member, Question, is_quote, is_space, joined_word,
    only_char,
};
use crate::util::{RangeList, ranges_of};

const IS_CLASS: Question = Question {
    yes: Meaning { is: "a class of characters", how: "write a pattern, such as `/[ab]/`" },
    no: Meaning { is: "an optional part", how: "write `( … )?`" },
};

/// What stands between two brackets, if it is read as symbols.
#[derive(Debug, Default)]
struct Symbols<'t> {
    words: Vec<&'t str>,
    /// Whether there is a string or a name in angle brackets.
    has_marked: bool,
    /// Whether there is something that no optional part can hold.
    has_stray: bool,
}

fn symbols(mut cursor: Cursor<'_>) -> Symbols<'_> {
    let (mut found, mut depth) = (Symbols::default(), 0);
    while let Some(c) = cursor.peek().filter(|&c| c != ']' || depth > 0) {
        // In `["] x ["]` the quotes are not a pair.
        let is_string = |text: &&str| !text.contains(']') || text.len() <= 3 && !text.contains(' ');
        let string = |at: &mut Cursor<'_>| at.quoted().ok().filter(is_string).map(drop);
        if is_quote(c) && cursor.attempt(string).is_some() || cursor.attempt(angled).is_some() {
            found.has_marked = true;
        } else if let word = joined_word(&mut cursor, &['-'])
            && !word.is_empty()
        {
            found.words.push(word);
        } else {
            depth += usize::from(c == '[');
            depth -= usize::from(c == ']');
            found.has_stray |= !is_space(c) && !"|,()[]{}*+?-./".contains(c) && !found.has_marked;
            cursor.bump();
        }
    }
    found
}

/// Whether a word is like `a-z` or `_a-fA-F0-9`.
fn is_ranges(word: &str) -> bool {
    let chars: Vec<char> = word.chars().collect();
    let ranges = chars.windows(3).filter(|three| three[1] == '-' && three[0] < three[2]).count();
    ranges > 0 && ranges == word.matches('-').count() && chars.len() <= 4 * ranges + 2
}

/// Takes a class, if the `[` that is here opens one. `has_both` says whether the file has shown
/// the use of brackets that its notation lacks.
pub(super) fn class(
    cursor: &mut Cursor<'_>,
    style: &Style<'_>,
    names: &Names,
    has_both: bool,
    doubts: &mut Doubts,
) -> Result<Option<RangeList>> {
    let (line, place) = (cursor.line_ahead(), cursor.place());
    let Some(close) = line.find(']').or((line.len() > 900).then_some(line.len() - 1)) else {
        return Ok(None);
    };
    let (written, inside) = (&line[..line.ceil_char_boundary(close + 1)], &line[1..]);
    let mut after = *cursor;
    if let Some(ranges) = quoted_ranges(&mut after) {
        let is_repeated = after.at("+") || after.at("*");
        if is_repeated
            || doubts.guess(
                IS_CLASS,
                style.notation == Notation::W3c || ranges.len() > 1,
                written,
                place,
            )
        {
            *cursor = after;
            return Ok(Some(ranges));
        }
    }
    let Symbols { words, has_marked, has_stray } = symbols(Cursor::new(inside));
    let has_name = words.iter().any(|word| names.is_defined(word));
    let has_ranges = words.iter().any(|word| is_ranges(word) && !names.is_defined(word));
    let is_spaced = written.matches(is_space).count() > 1;
    let is_class = match words[..] {
        _ if style.has_bare_terminals() => {
            !has_marked && !written.contains(' ') && has_ranges
                || style.has_strings && inside.starts_with(['^', '\\'])
        }
        _ if has_stray && !(has_name && is_spaced) || inside.starts_with('^') => true,
        _ if has_marked && (!has_ranges || is_spaced) => false,
        _ if has_ranges && !(has_name && is_spaced) => true,
        [] => style.notation == Notation::W3c || written.len() > 2,
        [word] if has_name && style.notation == Notation::W3c && !is_spaced && !has_both => {
            let is_bare = written.len() == word.len() + 2;
            word.len() == 1 && !is_bare || doubts.ask(IS_CLASS, word.len() <= 2, written, place)
        }
        _ if has_name || is_spaced && words.iter().any(|word| word.len() > 2) => false,
        [word] if word.len() > 3 && has_both => doubts.guess(
            IS_CLASS,
            style.notation == Notation::W3c && !word.contains('_'),
            written,
            place,
        ),
        _ if style.notation == Notation::W3c => true,
        _ => !is_spaced && (has_both || words.iter().all(|word| is_class_like(word))),
    };
    is_class
        .then(|| class::bracketed(cursor, |at| member(at, style.escapes, doubts), None))
        .transpose()
}

/// Whether a word is like `01` or `eE`.
fn is_class_like(word: &str) -> bool {
    let is_two_cases = word.split_at_checked(1).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b));
    is_two_cases || word.bytes().all(|byte| byte.is_ascii_digit())
}

fn member(cursor: &mut Cursor<'_>, escapes: Escapes, doubts: &mut Doubts) -> Result<Member> {
    let number = cursor.attempt(|at| at.eat("#x").then(|| at.digits(16, usize::MAX))?);
    let sign = || escapes.hidden_sign(cursor, doubts).map(u64::from);
    if let Some(number) = number.or_else(sign) {
        return Ok(Member::Number(number));
    }
    escapes.named(cursor, doubts, named).map_or_else(|| class::plain(cursor), Ok)
}

/// Takes what follows the backslash of `\n`, `\d` or `\p{L}`.
pub(super) fn named(cursor: &mut Cursor<'_>) -> Option<Member> {
    let start = *cursor;
    match cursor.bump()? {
        'f' => return Some(Member::Number(0x0C)),
        'v' => return Some(Member::Number(0x0B)),
        'd' | 'D' | 's' | 'S' | 'w' | 'W' => {}
        'p' | 'P' if cursor.at("{") => _ = cursor.take(cursor.line_ahead().find('}')? + 1),
        _ => {
            *cursor = start;
            return escape::character(cursor).map(|c| Member::Number(c.into()));
        }
    }
    match parse_pattern(&format!("\\{}", cursor.since(start))).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(set)) => Some(Member::Set(ranges_of(&set))),
        _ => None,
    }
}

/// Takes `['a'-'z' '_']`, as lexer generators write a class, if there is a range in it.
fn quoted_ranges(cursor: &mut Cursor<'_>) -> Option<RangeList> {
    let quoted = |cursor: &mut Cursor<'_>| {
        cursor.peek().filter(|&c| is_quote(c))?;
        let c = only_char(cursor.quoted().ok()?)?;
        cursor.skip_blanks();
        Some(c)
    };
    let eat = |cursor: &mut Cursor<'_>, signs: &[&str]| {
        let found = cursor.eat_any(signs);
        cursor.skip_blanks();
        found
    };
    let mut ranges = RangeList::new();
    eat(cursor, &["["]);
    while !cursor.eat("]") {
        let low = quoted(cursor)?;
        let is_range = eat(cursor, &ELLIPSES) || eat(cursor, &["-"]);
        ranges.push((low, if is_range { quoted(cursor).filter(|&high| low < high)? } else { low }));
        eat(cursor, &[","]);
    }
    ranges.iter().any(|(low, high)| low < high).then_some(ranges)
}
