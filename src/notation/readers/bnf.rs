//! BNF with angle brackets. Where terminals are quoted, it has the usual operators of EBNF.

use crate::grammar::GrammarError;
use crate::grammar::symbol::Sym;
use crate::notation::tools::class;
use crate::notation::tools::dialect::{self, Dialect, Head, Source, joined_word, single_spaced};
use crate::notation::tools::ebnf::{GROUP, OPTION, PLUS, REPETITION, Rules};
use crate::notation::tools::scan::{
    ARROWS, Cursor, ELLIPSES, is_epsilon, is_quote, is_space, only_char,
};
use crate::util::characters::is_word_char;

pub(crate) fn read(text: &str, rules: &mut Rules<'_>) -> Result<Option<Sym>, GrammarError> {
    let quoted = text.lines().any(has_quoted_terminal) || text.contains("\"\n\"");
    dialect::read(text, &mut Bnf { quoted, definer: None }, rules)?;
    Ok(None)
}

struct Bnf {
    quoted: bool,
    /// The sign of the first rule. The others may be terminals: `<variable> := <value>`.
    definer: Option<&'static str>,
}

impl Dialect for Bnf {
    const EXAMPLE: &'static str = r#"<sum> ::= <sum> "+" <term> | <term>"#;

    fn key(name: &str) -> String {
        single_spaced(name)
    }

    fn skip(&self, cursor: &mut Cursor<'_>) -> Result<(), GrammarError> {
        if self.quoted {
            return cursor.skip_space(at_comment, &[("/*", "*/"), ("(*", "*)")]);
        }
        // Any sign can be a bare terminal, so a comment must begin in the first column.
        let in_margin = |cursor: &Cursor<'_>| cursor.place().column() == 1;
        loop {
            cursor.skip_space(|cursor| in_margin(cursor) && at_comment(cursor), &[])?;
            if !(in_margin(cursor) && cursor.at("/*")) {
                return Ok(());
            }
            cursor.enclosed("/*", "*/")?;
        }
    }

    fn head<'t>(&mut self, cursor: &mut Cursor<'t>) -> Option<Head<'t>> {
        let name = angled(cursor)?;
        cursor.take_while(is_space);
        let mut signs = ["::=", ":="].into_iter().chain(ARROWS).chain(["=", ":"]);
        let sign = signs.find(|sign| cursor.eat(sign))?;
        (*self.definer.get_or_insert(sign) == sign || sign == "::=")
            .then_some(Head { name, adds: true })
    }

    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool, GrammarError> {
        let place = source.cursor.place();
        // With bare terminals, `< b >` may be two comparisons.
        let is_name = |name: &&str| name.trim() == *name || source.names.is_defined(name);
        let name = source.cursor.attempt(|at| angled(at).filter(|n| self.quoted || is_name(n)));
        let cursor = source.cursor;
        if let Some(name) = name {
            source.name(name, place);
        } else if cursor.at("::=") || cursor.at("|") && (self.quoted || !cursor.at("||")) {
            return Ok(false);
        } else if !self.quoted {
            bare_terminal(source)?;
        } else if cursor.peek().is_some_and(is_quote) {
            source.string_or_range(true)?;
        } else if !operator(source)? {
            bare_terminal(source)?;
            let written = source.cursor.since(cursor);
            if !written.contains(char::is_alphanumeric) {
                let message = format!("`{written}` has no quotes, but is taken as a terminal");
                source.rules.warn_of_guess(&message, place);
            }
        }
        Ok(true)
    }
}

fn at_comment(cursor: &Cursor<'_>) -> bool {
    [";", "#", "//"].iter().any(|sign| cursor.at(sign))
}

/// Takes `<name>`, and gives the name.
fn angled<'t>(cursor: &mut Cursor<'t>) -> Option<&'t str> {
    cursor.eat("<").then_some(())?;
    let name = cursor.take_while(|c| !matches!(c, '<' | '>' | '|' | '\n'));
    (name.trim_start().starts_with(is_word_char) && cursor.eat(">")).then_some(name)
}

/// Quotes that are bare terminals themselves have a name or a spaced `|` between them.
fn has_quoted_terminal(line: &str) -> bool {
    let mut cursor = Cursor::new(line);
    cursor.skip_blanks();
    if at_comment(&cursor) || cursor.at("/*") {
        return false;
    }
    while let Some(c) = cursor.peek() {
        if is_quote(c) {
            let Ok(text) = cursor.quoted() else { return false };
            let inside = text.trim();
            let is_name = inside.len() > 2 && inside.starts_with('<') && inside.ends_with('>');
            if !is_name && !text.contains(" | ") {
                return true;
            }
        } else if cursor.attempt(angled).is_none() && word(&mut cursor).is_empty() {
            cursor.bump();
        }
    }
    false
}

fn word<'t>(cursor: &mut Cursor<'t>) -> &'t str {
    joined_word(cursor, &['-', '\''])
}

/// Takes a bracket, a repeat, or a class such as `[a-z]`, if one is here.
fn operator(source: &mut Source<'_, '_, '_>) -> Result<bool, GrammarError> {
    let (cursor, rules) = (&mut source.cursor, &mut *source.rules);
    let (start, place) = (*cursor, cursor.place());
    if at_class(*cursor) {
        rules.class(&class::bracketed(cursor, class::plain)?, place);
    } else if cursor.eat_any(&ELLIPSES) {
        rules.apply(PLUS, cursor.since(start), place)?;
    } else {
        return Ok(rules.postfix(cursor)? || rules.bracket(cursor, &[GROUP, OPTION, REPETITION])?);
    }
    Ok(true)
}

/// Whether square brackets hold a range of letters or digits, and no symbol of the grammar.
fn at_class(mut cursor: Cursor<'_>) -> bool {
    if !cursor.eat("[") {
        return false;
    }
    let inside = cursor.take_while(|c| !(is_space(c) || is_quote(c) || "<[]".contains(c)));
    let parts: Vec<&str> = inside.split('-').collect();
    let is_range = |pair: &[&str]| {
        let ends = pair[0].chars().last().zip(pair[1].chars().next());
        ends.is_some_and(|(low, high)| low.is_alphanumeric() && low < high)
    };
    let begins_with_range = parts[0].trim_start_matches(['^', '_']).chars().count() == 1;
    cursor.at("]") && begins_with_range && parts.windows(2).any(is_range)
}

/// Takes a word, a bracket or other mark that stands alone, or a run of signs such as `:=`.
fn bare_terminal(source: &mut Source<'_, '_, '_>) -> Result<(), GrammarError> {
    let (start, place) = (source.cursor, source.cursor.place());
    let cursor = &mut source.cursor;
    let is_sign =
        |c: char| !(is_space(c) || is_word_char(c) || is_quote(c) || "()[]{},;|".contains(c));
    if word(cursor).is_empty() && !cursor.eat("||") && cursor.bump().is_some_and(is_sign) {
        while cursor.peek().is_some_and(is_sign) && angled(&mut { *cursor }).is_none() {
            cursor.bump();
        }
    }
    let text = cursor.since(start);
    if matches!(text, "{" | "[") && cursor.at("<") {
        let message = format!("no terminal is quoted, so `{text}` is a terminal and not a bracket");
        source.rules.warn_of_guess(&message, place);
    }
    let is_alone = source.rules.is_blank() && ends_alternative(*cursor);
    let is_empty = is_alone && matches!(text, "eps" | "epsilon")
        || is_epsilon(text) && (is_alone || text != "λ");
    source.rules.literal(if is_empty { "" } else { text }, place);
    if is_alone && let Some(first) = only_char(text) {
        for between in source.cursor.attempt(|at| elided(at, first)).into_iter().flatten() {
            source.bar()?;
            source.rules.literal(between.encode_utf8(&mut [0; 4]), place);
        }
    }
    Ok(())
}

fn ends_alternative(mut cursor: Cursor<'_>) -> bool {
    cursor.skip_blanks();
    cursor.at_line_end() || cursor.at("|")
}

/// After the alternative `first`, takes the `| ...` of `0 | ... | 9`, and gives what it leaves out.
fn elided(cursor: &mut Cursor<'_>, first: char) -> Option<Vec<char>> {
    let eat = |cursor: &mut Cursor<'_>, texts: &[&str]| {
        cursor.take_while(is_space);
        cursor.eat_any(texts).then_some(())
    };
    eat(cursor, &["|"])?;
    eat(cursor, &ELLIPSES)?;
    let mut after = *cursor;
    eat(&mut after, &["|"])?;
    after.take_while(is_space);
    class::between(first, after.bump().filter(|_| ends_alternative(after))?)
}
