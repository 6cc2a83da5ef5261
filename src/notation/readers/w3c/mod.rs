//! The EBNF of the XML specification, with the directives that RDF grammars add to it.

mod tokens;

use crate::grammar::GrammarError;
use crate::grammar::symbol::Sym;
use crate::notation::tools::dialect::{self, Dialect, Head, Source, joined_word};
use crate::notation::tools::ebnf::{GROUP, Rules};
use crate::notation::tools::scan::{Cursor, MINUSES, is_quote};
use crate::notation::tools::{class, regular};
use crate::util::characters::is_word_char;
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

    fn skip(&self, cursor: &mut Cursor<'_>) -> Result<(), GrammarError> {
        let is_comment = |cursor: &Cursor<'_>| {
            cursor.at("//") || cursor.at("#") && code_point(&mut { *cursor }).is_none()
        };
        loop {
            cursor.skip_space(is_comment, &[("/*", "*/"), ("(*", "*)")])?;
            if cursor.attempt(constraint).is_none() {
                return Ok(());
            }
        }
    }

    fn head<'t>(&mut self, cursor: &mut Cursor<'t>) -> Option<Head<'t>> {
        if let Some(name) = [TERMINALS, PASS].into_iter().find(|name| cursor.eat(name)) {
            return (!cursor.peek().is_some_and(is_word_char)).then_some(Head { name, adds: true });
        }
        let number = cursor.attempt(rule_number);
        if let Some(number) = number {
            let line = cursor.place().line();
            self.skip(cursor).ok()?;
            // At the end of a line, `[01]` is a class, unless it is where the last one left off.
            let alone = cursor.place().line() > line;
            let is_number = number.starts_with(|c: char| matches!(c, '1'..='9'));
            (!alone || is_number && self.numbered != Some(false)).then_some(())?;
        }
        let name = angled(cursor).unwrap_or_else(|| name(cursor));
        self.skip(cursor).ok()?;
        (!name.is_empty() && cursor.eat("::=")).then_some(())?;
        self.numbered.get_or_insert(number.is_some());
        Some(Head { name, adds: true })
    }

    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool, GrammarError> {
        let (cursor, rules) = (&mut source.cursor, &mut *source.rules);
        let (start, place) = (*cursor, cursor.place());
        if cursor.at("[") {
            let member = |cursor: &mut Cursor<'_>| {
                code_point(cursor).map_or_else(|| class::plain(cursor), Ok)
            };
            rules.class(&class::bracketed(cursor, member)?, place);
            let inside = cursor.since(start).trim_matches(['[', ']', ' ']);
            if inside.len() > 1 && source.names.is_defined(inside) {
                let message = format!("`[{inside}]` is a class of characters, not `{inside}?`");
                rules.warn_of_guess(&message, place);
            }
        } else if let Some(number) = code_point(cursor) {
            rules.class(class::characters(number, number).as_slice(), place);
        } else if cursor.peek().is_some_and(is_quote) {
            source.string_or_range(false)?;
        } else if cursor.eat_any(&MINUSES) {
            rules.except(place)?;
        } else if cursor.eat(";") {
            source.end_rule()?;
        } else if let Some(name) = angled(cursor) {
            source.name(name, place);
        } else {
            return Ok(rules.bracket(cursor, &[GROUP])?
                || rules.postfix(cursor)?
                || source.take_name(name));
        }
        Ok(true)
    }
}

fn name<'t>(cursor: &mut Cursor<'t>) -> &'t str {
    joined_word(cursor, &['.', '-'])
}

fn angled<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    cursor.attempt(|cursor| {
        let name = cursor.eat("<").then(|| name(cursor))?;
        (!name.is_empty() && cursor.eat(">")).then_some(name)
    })
}

/// Takes `#xN`.
fn code_point(cursor: &mut Cursor<'_>) -> Option<u64> {
    cursor.attempt(|cursor| cursor.eat("#x").then(|| cursor.digits(16, usize::MAX))?)
}

/// Takes a number such as `[12a]`.
fn rule_number<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    cursor.eat("[").then_some(())?;
    let number = cursor.take_while(|c| is_word_char(c) || c == '.');
    (!number.is_empty() && cursor.eat("]")).then_some(number)
}

/// Takes a note such as `[WFC: Unique Att Spec]`, which is no part of the syntax.
fn constraint(cursor: &mut Cursor<'_>) -> Option<()> {
    cursor.eat("[").then_some(())?;
    cursor.skip_blanks();
    cursor.eat_any(&["WFC:", "wfc:", "VC:", "vc:", "NSC:", "nsc:"]).then_some(())?;
    cursor.take_while(|c| c != ']' && c != '[');
    cursor.eat("]").then_some(())
}
