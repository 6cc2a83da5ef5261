//! GBNF, the notation of llama.cpp.

use crate::grammar::{GrammarError, GrammarErrorKind, Kind, Result, Sym, SymbolData};
use crate::notation::assemble::dialect::{self};
use crate::notation::assemble::{Dialect, GROUP, Head, Rules, Source};
use crate::notation::syntax::class::{self};
use crate::notation::syntax::{Cursor, Member, is_quote, syntax};
use crate::util::is_word_char;

pub(crate) fn read(text: &str, rules: &mut Rules<'_>) -> Result<Option<Sym>> {
    let names = dialect::read(text, &mut Gbnf, rules)?;
    warn_of_foreign_names(rules);
    if names.is_defined("root") {
        return Ok(Some(rules.draft.nonterminal("root", None)));
    }
    if let Some(place) = rules.draft.rules.first().and_then(|rule| rule.place) {
        let message = "`root` has no rule, so the first rule is taken as the start";
        rules.doubts.warn(message, "llama.cpp needs a rule named `root`", place);
    }
    Ok(None)
}

/// Warns of the first name that llama.cpp would refuse.
fn warn_of_foreign_names(rules: &mut Rules<'_>) {
    let is_foreign = |c: char| !c.is_ascii_alphanumeric() && c != '-';
    let names = rules.draft.symbols().iter().filter(|symbol| symbol.kind == Kind::Nonterminal);
    let mut foreign = names.filter(|symbol| symbol.name.contains(is_foreign));
    if let Some(SymbolData { name, place: Some(place), .. }) = foreign.next() {
        let message = format!("`{name}` is taken as a name, but llama.cpp refuses it");
        rules.doubts.warn(message, "its names have only ASCII letters, digits and `-`", *place);
    }
}

struct Gbnf;

impl Dialect for Gbnf {
    const EXAMPLE: &'static str = r#"root ::= [a-z]+ ("," item){1,2}"#;
    const REDEFINES: bool = true;

    fn skip(&self, cursor: &mut Cursor<'_>) -> Result<()> {
        cursor.skip_space(|cursor| cursor.at("#"), &[])
    }

    fn head<'t>(&mut self, cursor: &mut Cursor<'t>) -> Option<Head<'t>> {
        let name = name(cursor);
        self.skip(cursor).ok()?;
        (!name.is_empty() && cursor.eat("::=")).then_some(Head { name, adds: false })
    }

    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool> {
        let Source { cursor, rules, names, .. } = source;
        let place = cursor.place();
        match cursor.peek() {
            Some('[') => {
                // In another EBNF, `[ item ]` is an optional part.
                let inside = cursor.line_ahead()[1..].split(']').next().unwrap_or_default();
                if inside.len() > 5
                    && inside.contains(' ')
                    && inside.split(' ').any(|word| names.is_defined(word))
                {
                    rules.doubts.foreign += 1;
                }
                let mut backward = Vec::new();
                let member = |cursor: &mut Cursor<'_>| escaped(cursor).map(Member::Number);
                rules.class(&class::bracketed(cursor, member, Some(&mut backward))?, place);
                for (range, place) in backward {
                    let message =
                        format!("`{range}` is taken as a range that runs backwards, and is empty");
                    rules.doubts.warn(message, "for a real `-`, put it last in the class", place);
                }
            }
            Some('.') => {
                cursor.bump();
                rules.class(&[('\0', char::MAX)], place);
            }
            Some('<' | '!') if cursor.at("<") || cursor.at("!<") => {
                let message = "this names a token of a language model, which is not text";
                return Err(GrammarError::new(GrammarErrorKind::Unsupported, message)
                    .at(place)
                    .with_hint("write the token's text in quotes"));
            }
            Some(c) if is_quote(c) => {
                let mut inside = *cursor;
                inside.bump();
                let mut inside = Cursor::placed(cursor.string(true, true)?, inside.place());
                let mut text = String::new();
                while inside.peek().is_some() {
                    let place = inside.place();
                    text.push(class::character(escaped(&mut inside)?, place)?);
                }
                rules.literal(&text, place);
            }
            _ => match name(cursor) {
                "" => return Ok(rules.bracket(cursor, &[GROUP])? || rules.postfix(cursor)?),
                name => source.name(name, place),
            },
        }
        Ok(true)
    }
}

fn name<'t>(cursor: &mut Cursor<'t>) -> &'t str {
    cursor.take_while(|c| is_word_char(c) || c == '-')
}

/// Takes a character or an escape, and gives its number.
fn escaped(cursor: &mut Cursor<'_>) -> Result<u64> {
    let place = cursor.place();
    if !cursor.eat("\\") {
        return cursor.bump().map(u64::from).ok_or_else(|| cursor.expected("a character"));
    }
    let number = match cursor.bump() {
        Some('x') => cursor.exact_hex(2),
        Some('u') => cursor.exact_hex(4),
        Some('U') => cursor.exact_hex(8),
        Some('t') => Some('\t'.into()),
        Some('r') => Some('\r'.into()),
        Some('n') => Some('\n'.into()),
        other => other.filter(|&c| c.is_ascii_punctuation() || is_quote(c)).map(u64::from),
    };
    number.ok_or_else(|| {
        syntax("this is not an escape", place).with_hint(
            r"the escapes are \t, \r, \n, \xFF, \uFFFF, \U0010FFFF, and \ before punctuation",
        )
    })
}
