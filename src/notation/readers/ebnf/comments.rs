//! What stands between the tokens: white space, and comments in every usual style.

use super::token::Style;
use crate::grammar::Result;
use crate::notation::name::Notation;
use crate::notation::syntax::{
    BEGINS_COMMENT, Cursor, Doubts, Meaning, Question, is_quote, is_space, unclosed,
};

const IS_IN_STRING: Question = Question {
    yes: Meaning { is: "a string inside a comment", how: "leave out its `*)`" },
    no: Meaning { is: "having the end of a comment", how: "leave out the quote before it" },
};

/// Skips to the next token. `begins_line` says whether nothing stands before the cursor in its line.
pub(super) fn skip(
    cursor: &mut Cursor<'_>,
    style: &Style<'_>,
    mut begins_line: bool,
    doubts: &mut Doubts,
) -> Result<()> {
    loop {
        let gap = cursor.take_while(is_space);
        begins_line |= gap.contains('\n');
        let is_set_off = begins_line || !gap.is_empty();
        if at_block(*cursor, style, begins_line, is_set_off) {
            block(cursor, style.notation == Notation::Iso, doubts)?;
        } else if at_line_comment(*cursor, style, begins_line, is_set_off, doubts) {
            cursor.take_line();
        } else if cursor.attempt(constraint).is_none() {
            return Ok(());
        }
    }
}

fn at_block(cursor: Cursor<'_>, style: &Style<'_>, begins_line: bool, is_set_off: bool) -> bool {
    let Some((_, close)) = [("/*", "*/"), ("(*", "*)")].into_iter().find(|b| cursor.at(b.0)) else {
        return false;
    };
    let inside = || cursor.line_ahead()[2..].split_once(close).map(|(inside, _)| inside);
    style.has_strings
        || cursor.place().column() == 1
        || is_set_off && inside().map_or(begins_line, is_prose)
}

fn block(cursor: &mut Cursor<'_>, is_iso: bool, doubts: &mut Doubts) -> Result<()> {
    let place = cursor.place();
    if cursor.at("/*") {
        return cursor.enclosed("/*", "*/").map(drop);
    }
    let mut depth = 0;
    loop {
        if (is_iso || depth == 0) && cursor.eat("(*") {
            depth += 1;
        } else if cursor.eat("*)") {
            depth -= 1;
        } else if is_iso && cursor.attempt(|at| hiding_string(at, doubts)).is_some() {
            continue;
        } else if !cursor.eat_any(&["'(*'", "'*)'", "\"(*\"", "\"*)\""]) {
            cursor.bump().ok_or_else(|| unclosed("(*", "*)", place))?;
        }
        if depth == 0 {
            return Ok(());
        }
    }
}

/// Takes a space and a string with `*)` in it, which in the standard does not end a comment. But a
/// quote in a comment need not begin a string.
fn hiding_string(cursor: &mut Cursor<'_>, doubts: &mut Doubts) -> Option<()> {
    (cursor.eat(" ") && cursor.peek().is_some_and(is_quote)).then_some(())?;
    let place = cursor.place();
    let string = cursor.quoted().ok().filter(|it| it.contains("*)") && *it != "*)")?;
    doubts.ask(IS_IN_STRING, false, string, place).then_some(())
}

fn at_line_comment(
    cursor: Cursor<'_>,
    style: &Style<'_>,
    begins_line: bool,
    is_set_off: bool,
    doubts: &mut Doubts,
) -> bool {
    let signs = ["//", "#", "--", ";", "%", "```"];
    let Some(sign) = signs.into_iter().find(|sign| cursor.at(sign)) else { return false };
    let attached = &cursor.line_ahead()[sign.len()..];
    let rest = attached.trim_start_matches(|c| sign.contains(c)).trim();
    let in_margin = cursor.place().column() == 1;
    match sign {
        "```" => in_margin,
        "%" => in_margin && !attached.starts_with(char::is_alphanumeric),
        "--" if cursor.at("-->") => false,
        "#" if !style.has_bare_terminals() => !at_code_point(cursor) && !at_pattern(attached),
        ";" if !style.has_bare_terminals() => {
            let is_remark = is_prose(rest) && !rest.contains('=');
            let may_follow_rule = is_set_off && rest.starts_with(char::is_alphabetic);
            is_remark
                && (begins_line
                    || may_follow_rule && doubts.guess(BEGINS_COMMENT, true, sign, cursor.place()))
        }
        _ if !style.has_bare_terminals() => true,
        ";" if rest.is_empty() => in_margin && !style.has_strings,
        _ if in_margin => true,
        // It ends one rule, and another follows.
        ";" if !begins_line && rest.starts_with('<') && rest.contains("::=") => false,
        _ if style.quotes(sign) || begins_line && rest.contains("::=") => true,
        _ if style.has_strings => {
            let is_symbol = |c| is_quote(c) || "<|)]}".contains(c);
            let is_comment = begins_line || !rest.starts_with(is_symbol) && !rest.is_empty();
            if is_comment && !begins_line && rest.contains(['<', '|']) {
                doubts.guess(BEGINS_COMMENT, true, sign, cursor.place());
            }
            is_comment
        }
        _ if begins_line && sign != ";" => !rest.starts_with(['<', '|']),
        _ => {
            is_set_off && is_prose(rest) && doubts.guess(BEGINS_COMMENT, true, sign, cursor.place())
        }
    }
}

/// Whether a text has words, and none of the signs of a rule.
fn is_prose(text: &str) -> bool {
    let mut words = text.split(is_space).filter(|word| word.contains(char::is_alphabetic));
    words.nth(1).is_some() && !text.contains(['<', '|'])
}

fn at_code_point(mut cursor: Cursor<'_>) -> bool {
    cursor.eat("#x") && cursor.digits(16, 1).is_some()
}

/// Whether a `#` or an `r` before this text makes a pattern, as in `#"[a-z]+"`.
pub(super) fn at_pattern(text: &str) -> bool {
    text.starts_with(is_quote) && Cursor::new(text).quoted().is_ok_and(|t| t.contains(['[', '\\']))
}

/// Takes a note such as `[WFC: Unique Att Spec]`, which is no part of the syntax.
fn constraint(cursor: &mut Cursor<'_>) -> Option<()> {
    cursor.eat("[").then_some(())?;
    cursor.skip_blanks();
    cursor.eat_any(&["WFC:", "wfc:", "VC:", "vc:", "NSC:", "nsc:"]).then_some(())?;
    cursor.take_while(|c| c != ']' && c != '[');
    cursor.eat("]").then_some(())
}
