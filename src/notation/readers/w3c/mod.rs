//! The EBNF of the XML specification, with the directives that RDF grammars add to it.

mod tokens;

use crate::grammar::GrammarError;
use crate::grammar::symbol::Sym;
use crate::notation::tools::dialect::{self, Dialect, Head, Source, joined_word};
use crate::notation::tools::ebnf::{GROUP, Rules};
use crate::notation::tools::scan::{MINUSES, Scanner, is_quote, is_word_char};
use crate::notation::tools::{class, regular};
use tokens::{PASS, TERMINALS};

pub(crate) fn read(text: &str, rules: &mut Rules<'_>) -> Result<Option<Sym>, GrammarError> {
    dialect::read(text, &mut W3c { numbered: None }, rules)?;
    regular::resolve_exceptions(rules)?;
    tokens::apply_directives(rules)?;
    Ok(None)
}

struct W3c {
    /// Whether the first rule has a number.
    numbered: Option<bool>,
}

impl Dialect for W3c {
    const EXAMPLE: &'static str = "Name ::= [A-Z] (Char - '-')*";

    fn skip(&self, scanner: &mut Scanner<'_>) -> Result<(), GrammarError> {
        let is_comment = |scanner: &Scanner<'_>| {
            scanner.at("//") || scanner.at("#") && code_point(&mut { *scanner }).is_none()
        };
        loop {
            scanner.skip_space(is_comment, &[("/*", "*/"), ("(*", "*)")])?;
            if scanner.attempt(constraint).is_none() {
                return Ok(());
            }
        }
    }

    fn head<'t>(&mut self, scanner: &mut Scanner<'t>) -> Option<Head<'t>> {
        if let Some(name) = [TERMINALS, PASS].into_iter().find(|name| scanner.eat(name)) {
            return (!scanner.peek().is_some_and(is_word_char))
                .then_some(Head { name, adds: true });
        }
        let number = scanner.attempt(rule_number);
        if let Some(number) = number {
            let line = scanner.place().line();
            self.skip(scanner).ok()?;
            // At the end of a line, `[01]` is a class, unless it is where the last one left off.
            let alone = scanner.place().line() > line;
            let is_number = number.starts_with(|c: char| matches!(c, '1'..='9'));
            (!alone || is_number && self.numbered != Some(false)).then_some(())?;
        }
        let name = angled(scanner).unwrap_or_else(|| name(scanner));
        self.skip(scanner).ok()?;
        (!name.is_empty() && scanner.eat("::=")).then_some(())?;
        self.numbered.get_or_insert(number.is_some());
        Some(Head { name, adds: true })
    }

    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool, GrammarError> {
        let (scanner, rules) = (&mut source.scanner, &mut *source.rules);
        let (start, place) = (*scanner, scanner.place());
        if scanner.at("[") {
            let member = |scanner: &mut Scanner<'_>| {
                code_point(scanner).map_or_else(|| class::plain(scanner), Ok)
            };
            rules.class(&class::bracketed(scanner, member)?, place);
            let inside = scanner.since(start).trim_matches(['[', ']', ' ']);
            if inside.len() > 1 && source.names.is_defined(inside) {
                let message = format!("`[{inside}]` is a class of characters, not `{inside}?`");
                rules.warn_of_guess(&message, place);
            }
        } else if let Some(number) = code_point(scanner) {
            rules.class(class::characters(number, number).as_slice(), place);
        } else if scanner.peek().is_some_and(is_quote) {
            source.string_or_range(false)?;
        } else if scanner.eat_any(&MINUSES) {
            rules.except(place)?;
        } else if scanner.eat(";") {
            source.end_rule()?;
        } else if let Some(name) = angled(scanner) {
            source.name(name, place);
        } else {
            return Ok(rules.bracket(scanner, &[GROUP])?
                || rules.postfix(scanner)?
                || source.take_name(name));
        }
        Ok(true)
    }
}

fn name<'t>(scanner: &mut Scanner<'t>) -> &'t str {
    joined_word(scanner, &['.', '-'])
}

fn angled<'t>(scanner: &mut Scanner<'t>) -> Option<&'t str> {
    scanner.attempt(|scanner| {
        let name = scanner.eat("<").then(|| name(scanner))?;
        (!name.is_empty() && scanner.eat(">")).then_some(name)
    })
}

/// Takes `#xN`.
fn code_point(scanner: &mut Scanner<'_>) -> Option<u64> {
    scanner.attempt(|scanner| scanner.eat("#x").then(|| scanner.digits(16, usize::MAX))?)
}

/// Takes a number such as `[12a]`.
fn rule_number<'t>(scanner: &mut Scanner<'t>) -> Option<&'t str> {
    scanner.eat("[").then_some(())?;
    let number = scanner.take_while(|c| is_word_char(c) || c == '.');
    (!number.is_empty() && scanner.eat("]")).then_some(number)
}

/// Takes a note such as `[WFC: Unique Att Spec]`, which is no part of the syntax.
fn constraint(scanner: &mut Scanner<'_>) -> Option<()> {
    scanner.eat("[").then_some(())?;
    scanner.skip_blanks();
    scanner.eat_any(&["WFC:", "wfc:", "VC:", "vc:", "NSC:", "nsc:"]).then_some(())?;
    scanner.take_while(|c| c != ']' && c != '[');
    scanner.eat("]").then_some(())
}
