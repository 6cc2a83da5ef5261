//! GBNF, the notation of llama.cpp.

use crate::grammar::symbol::Sym;
use crate::grammar::{GrammarError, GrammarErrorKind};
use crate::notation::tools::class;
use crate::notation::tools::dialect::{self, Dialect, Head, Source};
use crate::notation::tools::ebnf::{GROUP, Rules};
use crate::notation::tools::scan::{Cursor, is_quote, syntax};
use crate::util::characters::is_word_char;

pub(crate) fn read(text: &str, rules: &mut Rules<'_>) -> Result<Option<Sym>, GrammarError> {
    let names = dialect::read(text, &mut Gbnf, rules)?;
    if names.is_defined("root") {
        return Ok(Some(rules.draft.nonterminal("root", None)));
    }
    if let Some(place) = rules.draft.rules.first().and_then(|rule| rule.place) {
        rules.warn_of_guess("there is no `root`, so the first rule is the start", place);
    }
    Ok(None)
}

struct Gbnf;

impl Dialect for Gbnf {
    const EXAMPLE: &'static str = r#"root ::= [a-z]+ ("," item){1,2}"#;

    fn skip(&self, cursor: &mut Cursor<'_>) -> Result<(), GrammarError> {
        cursor.skip_space(|cursor| cursor.at("#"), &[])
    }

    fn head<'t>(&mut self, cursor: &mut Cursor<'t>) -> Option<Head<'t>> {
        let name = name(cursor);
        self.skip(cursor).ok()?;
        (!name.is_empty() && cursor.eat("::=")).then_some(Head { name, adds: false })
    }

    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool, GrammarError> {
        let (cursor, rules) = (&mut source.cursor, &mut *source.rules);
        let place = cursor.place();
        match cursor.peek() {
            Some('[') => rules.class(&class::bracketed(cursor, escaped)?, place),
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
fn escaped(cursor: &mut Cursor<'_>) -> Result<u64, GrammarError> {
    let place = cursor.place();
    if !cursor.eat("\\") {
        return class::plain(cursor);
    }
    let hex = |cursor: &mut Cursor<'_>, length: usize| {
        let start = *cursor;
        cursor.digits(16, length).filter(|_| cursor.since(start).len() == length)
    };
    let number = match cursor.bump() {
        Some('x') => hex(cursor, 2),
        Some('u') => hex(cursor, 4),
        Some('U') => hex(cursor, 8),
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
