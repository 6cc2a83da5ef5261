//! Passing over the comments and literals of OCaml, in which braces do not count.

use crate::grammar::Result;
use crate::notation::syntax::{Cursor, unclosed};

/// Skips a comment, if one begins here. Comments nest, and may hold literals.
pub(super) fn skip_comment(cursor: &mut Cursor<'_>) -> Result<bool> {
    if !cursor.at("(*") {
        return Ok(false);
    }
    let (place, mut depth) = (cursor.place(), 0);
    loop {
        if cursor.eat("(*") {
            depth += 1;
        } else if cursor.eat("*)") {
            depth -= 1;
        } else if !skip_literal(cursor) {
            cursor.bump().ok_or_else(|| unclosed("(*", "*)", place))?;
        }
        if depth == 0 {
            return Ok(true);
        }
    }
}

/// Skips a string or a character, if one begins here. A quote that begins no character belongs to
/// a name, as in `'a list` or `x'`.
pub(super) fn skip_literal(cursor: &mut Cursor<'_>) -> bool {
    let literal = |cursor: &mut Cursor<'_>| match cursor.bump()? {
        '"' => {
            cursor.take_escaped(true, |c| c == '"');
            cursor.bump();
            Some(())
        }
        '\'' => {
            if cursor.bump()? == '\\' {
                cursor.bump();
                cursor.digits(16, 3);
            }
            cursor.eat("'").then_some(())
        }
        // A string without escapes, such as `{|text|}` or `{id|text|id}`.
        '{' => {
            let id = cursor.take_while(|c| c.is_ascii_lowercase() || c == '_');
            let close = cursor.eat("|").then(|| format!("|{id}}}"))?;
            while !cursor.eat(&close) && cursor.bump().is_some() {}
            Some(())
        }
        _ => None,
    };
    cursor.attempt(literal).is_some()
}
