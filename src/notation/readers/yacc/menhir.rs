//! The rules of ocamlyacc and Menhir, put into Bison's words.

use super::lexer::{Placed, YaccToken};
use crate::grammar::{GrammarError, GrammarErrorKind, Result};
use YaccToken::{Code, Directive, Name, Section, Sign, Skipped, Text};

/// Whether a file that was read as Bison's has something that only these two tools take: one of
/// their comments, a start symbol with a type, or a named symbol.
pub(super) fn shows(tokens: &[Placed<'_>]) -> bool {
    let rules = tokens.iter().position(|(token, _)| *token == Section).unwrap_or(0);
    (0..tokens.len()).any(|index| match &tokens[index..] {
        [(Sign('('), _), (Sign('*'), _), ..] | [(Directive("start"), _), (Skipped, _), ..] => true,
        [(Name(_), _), (Sign('='), _), (Name(_) | Text(_), _), ..] => index > rules,
        _ => false,
    })
}

/// Drops what does not bear on the language, and refuses what is more than a plain rule.
pub(super) fn plain<'t>(tokens: &[Placed<'t>]) -> Result<Vec<Placed<'t>>> {
    let rules = tokens.iter().position(|(token, _)| *token == Section).unwrap_or(0);
    let (declarations, mut rest) = tokens.split_at(rules);
    let mut plain = declarations.to_vec();
    // Where in `plain` the alternatives end that share the action which is still to come.
    let mut sharing: Vec<usize> = Vec::new();
    while let [first, ..] = rest {
        if let Some(what) = unsupported(rest) {
            let message = format!("{what} of Menhir is not supported");
            return Err(GrammarError::new(GrammarErrorKind::Unsupported, message)
                .at(first.1.place())
                .with_hint("`menhir --only-preprocess-for-ocamlyacc FILE` prints plain rules"));
        }
        let (kept, taken) = match rest {
            [(Name(_), _), (Sign('='), _), ..] => (0, 2),
            [(Sign(';') | Skipped | Directive("public"), _), ..] => (0, 1),
            // The first bar is optional, and so it ends no alternative.
            [(Sign(':'), _), (Sign('|'), _), ..] => (1, 2),
            [(Sign('|'), _), ..] => {
                sharing.extend((!has_action(&plain)).then_some(plain.len()));
                (1, 1)
            }
            [(Code, _), precedence @ ..] => {
                // After an action, a `%prec` is for all the alternatives that share it.
                for end in sharing.drain(..).rev() {
                    if let [(Directive("prec"), _), _, ..] = precedence {
                        plain.splice(end..end, precedence[..2].iter().cloned());
                    }
                }
                (1, 1)
            }
            _ => (1, 1),
        };
        plain.extend_from_slice(&rest[..kept]);
        rest = &rest[taken..];
    }
    Ok(plain)
}

/// Whether the alternative that ends here has an action of its own.
fn has_action(before: &[Placed<'_>]) -> bool {
    matches!(before, [.., (Code, _)] | [.., (Code, _), (Directive("prec"), _), _])
}

/// What begins here, if it is not supported.
fn unsupported(tokens: &[Placed<'_>]) -> Option<String> {
    Some(match tokens {
        [(Directive("inline"), _), ..] => "`%inline`".to_owned(),
        [(Name("let"), _), (Name(_), _), ..] => "the `let` syntax".to_owned(),
        [(Name(name), _), (Sign('('), _), ..] => format!("the parameterised rule `{name}(…)`"),
        [(Sign(sign @ ('?' | '*' | '+')), _), ..] => format!("the operator `{sign}`"),
        _ => return None,
    })
}
