//! BNF with angle brackets. Where terminals are quoted, it has the usual operators of EBNF.

use crate::grammar::GrammarError;
use crate::grammar::symbol::Sym;
use crate::notation::tools::class;
use crate::notation::tools::dialect::{self, Dialect, Head, Source, joined_word, single_spaced};
use crate::notation::tools::ebnf::{GROUP, OPTION, PLUS, REPETITION, Rules};
use crate::notation::tools::scan::{
    ARROWS, ELLIPSES, Scanner, is_epsilon, is_quote, is_space, is_word_char, only_char,
};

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

    fn skip(&self, scanner: &mut Scanner<'_>) -> Result<(), GrammarError> {
        if self.quoted {
            return scanner.skip_space(at_comment, &[("/*", "*/"), ("(*", "*)")]);
        }
        // Any sign can be a bare terminal, so a comment must begin in the first column.
        let in_margin = |scanner: &Scanner<'_>| scanner.place().column() == 1;
        loop {
            scanner.skip_space(|scanner| in_margin(scanner) && at_comment(scanner), &[])?;
            if !(in_margin(scanner) && scanner.at("/*")) {
                return Ok(());
            }
            scanner.enclosed("/*", "*/")?;
        }
    }

    fn head<'t>(&mut self, scanner: &mut Scanner<'t>) -> Option<Head<'t>> {
        let name = angled(scanner)?;
        scanner.take_while(is_space);
        let mut signs = ["::=", ":="].into_iter().chain(ARROWS).chain(["=", ":"]);
        let sign = signs.find(|sign| scanner.eat(sign))?;
        (*self.definer.get_or_insert(sign) == sign || sign == "::=")
            .then_some(Head { name, adds: true })
    }

    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool, GrammarError> {
        let place = source.scanner.place();
        // With bare terminals, `< b >` may be two comparisons.
        let is_name = |name: &&str| name.trim() == *name || source.names.is_defined(name);
        let name = source.scanner.attempt(|at| angled(at).filter(|n| self.quoted || is_name(n)));
        let scanner = source.scanner;
        if let Some(name) = name {
            source.name(name, place);
        } else if scanner.at("::=") || scanner.at("|") && (self.quoted || !scanner.at("||")) {
            return Ok(false);
        } else if !self.quoted {
            bare_terminal(source)?;
        } else if scanner.peek().is_some_and(is_quote) {
            source.string_or_range(true)?;
        } else if !operator(source)? {
            bare_terminal(source)?;
            let written = source.scanner.since(scanner);
            if !written.contains(char::is_alphanumeric) {
                let message = format!("`{written}` has no quotes, but is taken as a terminal");
                source.rules.warn_of_guess(&message, place);
            }
        }
        Ok(true)
    }
}

fn at_comment(scanner: &Scanner<'_>) -> bool {
    [";", "#", "//"].iter().any(|sign| scanner.at(sign))
}

/// Takes `<name>`, and gives the name.
fn angled<'t>(scanner: &mut Scanner<'t>) -> Option<&'t str> {
    scanner.eat("<").then_some(())?;
    let name = scanner.take_while(|c| !matches!(c, '<' | '>' | '|' | '\n'));
    (name.trim_start().starts_with(is_word_char) && scanner.eat(">")).then_some(name)
}

/// Quotes that are bare terminals themselves have a name or a spaced `|` between them.
fn has_quoted_terminal(line: &str) -> bool {
    let mut scanner = Scanner::new(line);
    scanner.skip_blanks();
    if at_comment(&scanner) || scanner.at("/*") {
        return false;
    }
    while let Some(c) = scanner.peek() {
        if is_quote(c) {
            let Ok(text) = scanner.quoted() else { return false };
            let inside = text.trim();
            let is_name = inside.len() > 2 && inside.starts_with('<') && inside.ends_with('>');
            if !is_name && !text.contains(" | ") {
                return true;
            }
        } else if scanner.attempt(angled).is_none() && word(&mut scanner).is_empty() {
            scanner.bump();
        }
    }
    false
}

fn word<'t>(scanner: &mut Scanner<'t>) -> &'t str {
    joined_word(scanner, &['-', '\''])
}

/// Takes a bracket, a repeat, or a class such as `[a-z]`, if one is here.
fn operator(source: &mut Source<'_, '_, '_>) -> Result<bool, GrammarError> {
    let (scanner, rules) = (&mut source.scanner, &mut *source.rules);
    let (start, place) = (*scanner, scanner.place());
    if at_class(*scanner) {
        rules.class(&class::bracketed(scanner, class::plain)?, place);
    } else if scanner.eat_any(&ELLIPSES) {
        rules.apply(PLUS, scanner.since(start), place)?;
    } else {
        return Ok(rules.postfix(scanner)? || rules.bracket(scanner, &[GROUP, OPTION, REPETITION])?);
    }
    Ok(true)
}

/// Whether square brackets hold a range of letters or digits, and no symbol of the grammar.
fn at_class(mut scanner: Scanner<'_>) -> bool {
    if !scanner.eat("[") {
        return false;
    }
    let inside = scanner.take_while(|c| !(is_space(c) || is_quote(c) || "<[]".contains(c)));
    let parts: Vec<&str> = inside.split('-').collect();
    let is_range = |pair: &[&str]| {
        let ends = pair[0].chars().last().zip(pair[1].chars().next());
        ends.is_some_and(|(low, high)| low.is_alphanumeric() && low < high)
    };
    let begins_with_range = parts[0].trim_start_matches(['^', '_']).chars().count() == 1;
    scanner.at("]") && begins_with_range && parts.windows(2).any(is_range)
}

/// Takes a word, a bracket or other mark that stands alone, or a run of signs such as `:=`.
fn bare_terminal(source: &mut Source<'_, '_, '_>) -> Result<(), GrammarError> {
    let (start, place) = (source.scanner, source.scanner.place());
    let scanner = &mut source.scanner;
    let is_sign =
        |c: char| !(is_space(c) || is_word_char(c) || is_quote(c) || "()[]{},;|".contains(c));
    if word(scanner).is_empty() && !scanner.eat("||") && scanner.bump().is_some_and(is_sign) {
        while scanner.peek().is_some_and(is_sign) && angled(&mut { *scanner }).is_none() {
            scanner.bump();
        }
    }
    let text = scanner.since(start);
    if matches!(text, "{" | "[") && scanner.at("<") {
        let message = format!("no terminal is quoted, so `{text}` is a terminal and not a bracket");
        source.rules.warn_of_guess(&message, place);
    }
    let is_alone = source.rules.is_blank() && ends_alternative(*scanner);
    let is_empty = is_alone && matches!(text, "eps" | "epsilon")
        || is_epsilon(text) && (is_alone || text != "λ");
    source.rules.literal(if is_empty { "" } else { text }, place);
    if is_alone && let Some(first) = only_char(text) {
        for between in source.scanner.attempt(|at| elided(at, first)).into_iter().flatten() {
            source.bar()?;
            source.rules.literal(between.encode_utf8(&mut [0; 4]), place);
        }
    }
    Ok(())
}

fn ends_alternative(mut scanner: Scanner<'_>) -> bool {
    scanner.skip_blanks();
    scanner.at_line_end() || scanner.at("|")
}

/// After the alternative `first`, takes the `| ...` of `0 | ... | 9`, and gives what it leaves out.
fn elided(scanner: &mut Scanner<'_>, first: char) -> Option<Vec<char>> {
    let eat = |scanner: &mut Scanner<'_>, texts: &[&str]| {
        scanner.take_while(is_space);
        scanner.eat_any(texts).then_some(())
    };
    eat(scanner, &["|"])?;
    eat(scanner, &ELLIPSES)?;
    let mut after = *scanner;
    eat(&mut after, &["|"])?;
    after.take_while(is_space);
    class::between(first, after.bump().filter(|_| ends_alternative(after))?)
}
