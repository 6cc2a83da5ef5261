//! The small pieces of the native notation, some of which other readers share.

use rustc_hash::FxHashSet;

use crate::grammar::{Associativity, GrammarError, GrammarErrorKind, Place, Result};
use crate::notation::syntax::{
    Cursor, between_slashes, is_prime, is_quote, is_space, word_before_arrow,
};
use crate::util::is_word_char;

/// What a directive of this name declares, if it declares a precedence.
pub(crate) fn associativity(directive: &str) -> Option<Associativity> {
    match directive {
        "left" => Some(Associativity::Left),
        "right" => Some(Associativity::Right),
        "nonassoc" => Some(Associativity::NonAssociative),
        "precedence" => Some(Associativity::Unspecified),
        _ => None,
    }
}

pub(crate) fn features(place: Place) -> GrammarError {
    let message = "this is an NLTK feature grammar, and features are not supported";
    GrammarError::new(GrammarErrorKind::Unsupported, message)
        .at(place)
        .with_hint("give each combination of features a name of its own, such as `NP_sg`")
}

/// Takes a backslash that ends its line, with the line end.
#[inline]
pub(crate) fn eat_continuation(cursor: &mut Cursor<'_>) -> bool {
    let mut after = *cursor;
    if !after.eat("\\") {
        return false;
    }
    after.skip_blanks();
    let found = matches!(after.bump(), None | Some('\n'));
    if found {
        *cursor = after;
    }
    found
}

/// Takes a number in square brackets, if one is here.
pub(crate) fn weight(cursor: &mut Cursor<'_>) -> Option<Result<f64>> {
    let mut after = *cursor;
    after.eat("[").then_some(())?;
    let written = after.take_while(|c| !matches!(c, '[' | ']' | '\n')).trim();
    let weight: f64 = written.parse().ok().filter(|_| after.eat("]"))?;
    let place = std::mem::replace(cursor, after).place();
    if weight.is_finite() && weight >= 0.0 {
        return Some(Ok(weight.abs()));
    }
    let error = GrammarError::new(GrammarErrorKind::Weight, format!("bad weight `{written}`"));
    Some(Err(error.at(place).with_hint("a weight is a finite number, zero or more")))
}

/// Takes a pattern, unless the slash here begins a name, as NLTK allows.
pub(crate) fn pattern<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    let mut after = *cursor;
    let source = between_slashes(&mut after)?;
    let joins_names = after.peek().is_some_and(char::is_alphanumeric)
        && source.chars().all(|c| is_name_char(c) || is_space(c) || matches!(c, '-' | '|'));
    let joins_lone_slashes =
        source.starts_with(is_space) && source.ends_with(is_space) && !source.trim().is_empty();
    if joins_names || joins_lone_slashes {
        return None;
    }
    *cursor = after;
    Some(source)
}

/// Whether a pattern with an `i` after it is here.
pub(crate) fn at_flagged_pattern(mut cursor: Cursor<'_>) -> bool {
    between_slashes(&mut cursor).is_some() && bare_name(&mut cursor) == "i"
}

/// Every character of a name but the hyphen, which may begin an arrow.
#[inline]
fn is_name_char(c: char) -> bool {
    const ASCII: [bool; 128] = {
        let mut table = [false; 128];
        let mut byte = 0u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric()
                || matches!(byte, b'_' | b'/' | b'^' | b'<' | b'>' | b'$' | b'@');
            byte += 1;
        }
        table
    };
    match ASCII.get(c as usize) {
        Some(&found) => found,
        None => is_word_char(c) || is_prime(c) && !is_quote(c),
    }
}

#[inline]
pub(super) fn bare_name<'t>(cursor: &mut Cursor<'t>) -> &'t str {
    let start = *cursor;
    cursor.take_while(is_name_char);
    while cursor.at("-") && !cursor.at("->") && !cursor.at("-->") {
        cursor.bump();
        cursor.take_while(is_name_char);
    }
    cursor.since(start)
}

/// A name where no terminal can follow, so that every quote after it is a prime.
pub(super) fn left_side<'t>(cursor: &mut Cursor<'t>) -> &'t str {
    let start = *cursor;
    if !bare_name(cursor).is_empty() {
        cursor.take_while(is_prime);
    }
    cursor.since(start)
}

/// The left sides with signs that a name cannot otherwise have, as in a treebank's grammar:
/// `S|<A-B>`, `VP+V`, `,` and `''`. Such a name is known by the white space around it.
pub(super) fn signed_names(text: &str) -> FxHashSet<&str> {
    let is_plain = |line: &&str| {
        let is_letter = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        line.bytes()
            .position(|byte| !is_letter(byte))
            .is_some_and(|end| end > 0 && line.as_bytes()[end] == b' ')
    };
    let is_signed = |word: &&str| {
        let is_other_syntax = word.starts_with(['#', '%', '|', ';'])
            || word.starts_with(is_quote)
            || word.starts_with("(*")
            || word.starts_with("/*");
        left_side(&mut Cursor::new(word)) != *word
            && !word.contains('[')
            && !word.contains("->")
            && (!is_other_syntax || ["#", ";", "''"].contains(word) || word.starts_with("''+"))
    };
    text.lines()
        .filter(|line| !is_plain(line))
        .filter_map(word_before_arrow)
        .filter(is_signed)
        .collect()
}
