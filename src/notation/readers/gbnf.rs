//! GBNF, the notation of llama.cpp.

use crate::grammar::symbol::Sym;
use crate::grammar::{GrammarError, GrammarErrorKind};
use crate::notation::tools::class;
use crate::notation::tools::dialect::{self, Dialect, Head, Source};
use crate::notation::tools::ebnf::{GROUP, Rules};
use crate::notation::tools::scan::{Scanner, is_quote, is_word_char, syntax};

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

    fn skip(&self, scanner: &mut Scanner<'_>) -> Result<(), GrammarError> {
        scanner.skip_space(|scanner| scanner.at("#"), &[])
    }

    fn head<'t>(&mut self, scanner: &mut Scanner<'t>) -> Option<Head<'t>> {
        let name = name(scanner);
        self.skip(scanner).ok()?;
        (!name.is_empty() && scanner.eat("::=")).then_some(Head { name, adds: false })
    }

    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool, GrammarError> {
        let (scanner, rules) = (&mut source.scanner, &mut *source.rules);
        let place = scanner.place();
        match scanner.peek() {
            Some('[') => rules.class(&class::bracketed(scanner, escaped)?, place),
            Some('.') => {
                scanner.bump();
                rules.class(&[('\0', char::MAX)], place);
            }
            Some('<' | '!') if scanner.at("<") || scanner.at("!<") => {
                let message = "this names a token of a language model, which is not text";
                return Err(GrammarError::new(GrammarErrorKind::Unsupported, message)
                    .at(place)
                    .with_hint("write the token's text in quotes"));
            }
            Some(c) if is_quote(c) => {
                let mut inside = *scanner;
                inside.bump();
                let mut inside = Scanner::placed(scanner.string(true, true)?, inside.place());
                let mut text = String::new();
                while inside.peek().is_some() {
                    let place = inside.place();
                    text.push(class::character(escaped(&mut inside)?, place)?);
                }
                rules.literal(&text, place);
            }
            _ => match name(scanner) {
                "" => return Ok(rules.bracket(scanner, &[GROUP])? || rules.postfix(scanner)?),
                name => source.name(name, place),
            },
        }
        Ok(true)
    }
}

fn name<'t>(scanner: &mut Scanner<'t>) -> &'t str {
    scanner.take_while(|c| is_word_char(c) || c == '-')
}

/// Takes a character or an escape, and gives its number.
fn escaped(scanner: &mut Scanner<'_>) -> Result<u64, GrammarError> {
    let place = scanner.place();
    if !scanner.eat("\\") {
        return class::plain(scanner);
    }
    let hex = |scanner: &mut Scanner<'_>, length: usize| {
        let start = *scanner;
        scanner.digits(16, length).filter(|_| scanner.since(start).len() == length)
    };
    let number = match scanner.bump() {
        Some('x') => hex(scanner, 2),
        Some('u') => hex(scanner, 4),
        Some('U') => hex(scanner, 8),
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
