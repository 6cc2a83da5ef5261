//! Ranges of characters outside brackets: `"a" .. "z"`, `"0"-"9"`, `a | ... | z` and their like.

use super::token::{Token, TokenKind};
use crate::grammar::Result;
use crate::notation::assemble::Names;
use crate::notation::syntax::{
    Doubts, ELLIPSES, MINUSES, Meaning, Question, TERMINAL, class, only_char,
};

const RANGE: Meaning = Meaning { is: "a range of characters", how: "write one such as `[a-z]`" };
const IS_RANGE: Question = Question { yes: RANGE, no: TERMINAL };
const ARE_RANGE_DOTS: Question =
    Question { yes: RANGE, no: Meaning { how: "move it to the end of its rule", ..TERMINAL } };

/// Replaces each range by one class. Between bare terminals, dots stand for more alternatives.
pub(super) fn join(body: &mut Vec<Token<'_>>, names: &Names, doubts: &mut Doubts) -> Result<()> {
    let tokens = std::mem::take(body);
    let mut rest = &tokens[..];
    while let [first, after @ ..] = rest {
        let mut token = first.clone();
        rest = after;
        if let Some(range) = word_range(first, names) {
            doubts.guess(IS_RANGE, true, first.text, first.place);
            token.kind = TokenKind::Class(vec![range]);
        } else if let Some(low) = character(first, names)
            && let Some((link, high, length)) = range_end(low, first, after, names)
        {
            if link.is_symbol() {
                doubts.guess(ARE_RANGE_DOTS, true, link.text, link.place);
            }
            rest = &after[length..];
            if first.kind == TokenKind::Word && after[0].is(&["|"]) {
                for c in low..high {
                    let kind = TokenKind::Literal(c.to_string().into());
                    body.extend([Token { kind, ..token }, token.implied_bar()]);
                }
                token.kind = TokenKind::Literal(high.to_string().into());
            } else {
                let range = class::range(low.into(), high.into(), first.place)?;
                token.kind = TokenKind::Class(range.into_iter().collect());
            }
        }
        body.push(token);
    }
    Ok(())
}

/// The one character that a token stands for.
fn character(token: &Token<'_>, names: &Names) -> Option<char> {
    match &token.kind {
        TokenKind::Literal(text) => only_char(text),
        TokenKind::Class(ranges) if let [(low, high)] = ranges[..] => (low == high).then_some(low),
        TokenKind::Word => only_char(token.text).filter(|_| !names.is_defined(token.text)),
        _ => None,
    }
}

/// A word such as `a-z`.
fn word_range(token: &Token<'_>, names: &Names) -> Option<(char, char)> {
    (token.kind == TokenKind::Word && !names.is_defined(token.text)).then_some(())?;
    let (low, high) = ["-", "...", ".."].iter().find_map(|link| token.text.split_once(link))?;
    let (low, high) = (only_char(low)?, only_char(high)?);
    class::between(low, high).filter(|inner| inner.len() > 2).map(|_| (low, high))
}

/// After the character `low`: the dots or dash, the last character, and how many tokens that takes.
fn range_end<'a, 't>(
    low: char,
    first: &Token<'t>,
    after: &'a [Token<'t>],
    names: &Names,
) -> Option<(&'a Token<'t>, char, usize)> {
    let parts = |at: usize| usize::from(after.get(at).is_some_and(|token| token.is(&["|", ","])));
    let link_at = parts(0);
    let last_at = link_at + 1 + parts(link_at + 1);
    let (link, high) = (after.get(link_at)?, character(after.get(last_at)?, names)?);
    let left_out = class::between(low, high).map(|inner| inner.len());
    let is_quoted = first.kind != TokenKind::Word;
    let is_range = match &link.kind {
        TokenKind::Literal(text) => {
            ELLIPSES.contains(&&**text) && last_at == 3 && left_out > Some(0) && after[0].is(&["|"])
        }
        // As an exception, it would remove nothing.
        _ if link.is(&MINUSES) => {
            last_at == 1 && if is_quoted { low < high } else { left_out > Some(2) }
        }
        _ => link.is(&ELLIPSES) && (left_out.is_some() || is_quoted && last_at != 2),
    };
    is_range.then_some((link, high, last_at + 1))
}
