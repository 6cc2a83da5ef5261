//! The EBNF of ISO 14977, and Wirth's, which has no commas.

use crate::grammar::GrammarError;
use crate::grammar::symbol::Sym;
use crate::notation::tools::dialect::{self, Dialect, Head, Source, joined_word};
use crate::notation::tools::ebnf::{Brackets, GROUP, OPTION, REPETITION, Rules};
use crate::notation::tools::regular;
use crate::notation::tools::scan::{MINUSES, Scanner, is_quote, is_space, is_word_char, unclosed};

const BRACKETS: [Brackets; 5] =
    [OPTION.spelled("(/", "/)"), REPETITION.spelled("(:", ":)"), GROUP, OPTION, REPETITION];
const DEFINERS: [&str; 3] = ["=", "::=", ":="];

pub(crate) fn read(text: &str, rules: &mut Rules<'_>) -> Result<Option<Sym>, GrammarError> {
    dialect::read(text, &mut Iso { spaced_names: false }, rules)?;
    regular::resolve_exceptions(rules)?;
    Ok(None)
}

struct Iso {
    /// Whether words in a row are one name, as a comma or a defined name with a space shows.
    spaced_names: bool,
}

impl Dialect for Iso {
    const EXAMPLE: &'static str = r#"list = item, { ",", item } ;"#;
    const HEAD_BEGINS_LINE: bool = true;

    fn key(name: &str) -> String {
        name.replace(is_space, "")
    }

    fn skip(&self, scanner: &mut Scanner<'_>) -> Result<(), GrammarError> {
        loop {
            scanner.skip_space(|scanner| scanner.at("//") || scanner.at("#"), &[("/*", "*/")])?;
            let place = scanner.place();
            if !scanner.eat("(*") {
                return Ok(());
            }
            let mut depth = 1;
            while depth > 0 {
                if scanner.eat("(*") {
                    depth += 1;
                } else if scanner.eat("*)") {
                    depth -= 1;
                } else if scanner.attempt(quoted_delimiter).is_none() {
                    scanner.bump().ok_or_else(|| unclosed("(*", "*)", place))?;
                }
            }
        }
    }

    fn head<'t>(&mut self, scanner: &mut Scanner<'t>) -> Option<Head<'t>> {
        let name = words(scanner);
        self.skip(scanner).ok()?;
        (!name.is_empty() && scanner.eat_any(&DEFINERS)).then_some(())?;
        self.spaced_names |= name.contains(is_space);
        Some(Head { name, adds: true })
    }

    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool, GrammarError> {
        let (scanner, rules) = (&mut source.scanner, &mut *source.rules);
        let (start, place) = (*scanner, scanner.place());
        if rules.bracket(scanner, &BRACKETS)? {
            attached_question_mark(source)?;
        } else if scanner.eat(",") {
            self.spaced_names = true;
        } else if scanner.eat_any(&["/", "!"]) {
            source.bar()?;
        } else if !scanner.at("..") && scanner.eat_any(&[";", "."]) {
            source.end_rule()?;
        } else if scanner.eat_any(&MINUSES) {
            let mut next = *scanner;
            self.skip(&mut next)?;
            let is_empty = next.peek().is_none_or(|c| ",;.|/!)]}:".contains(c));
            if is_empty { rules.except_empty(place)? } else { rules.except(place)? }
        } else if let Some(times) = scanner.number() {
            self.skip(scanner)?;
            if !scanner.eat("*") {
                return Err(scanner.expected("`*`").with_hint("a repeat looks like `3 * digit`"));
            }
            rules.prefix(times, Some(times), place)?;
        } else if scanner.at("?") {
            scanner.enclosed("?", "?")?;
            rules.prose(scanner.since(start), place);
        } else if scanner.peek().is_some_and(is_quote) {
            source.string_or_range(false)?;
            attached_question_mark(source)?;
        } else if self.take_names(source) {
            attached_question_mark(source)?;
        } else {
            return source.rules.postfix(&mut source.scanner);
        }
        Ok(true)
    }
}

impl Iso {
    /// Takes a name, or a row of defined names whose commas are missing.
    fn take_names(&self, source: &mut Source<'_, '_, '_>) -> bool {
        let row = self.name(&mut { source.scanner });
        let is_defined = |name: &str| source.names.is_defined(name);
        if is_defined(row) || !row.split_whitespace().all(is_defined) {
            return source.take_name(|scanner| self.name(scanner));
        }
        for _ in row.split_whitespace() {
            source.scanner.take_while(is_space);
            source.take_name(word);
        }
        !row.is_empty()
    }

    fn name<'t>(&self, scanner: &mut Scanner<'t>) -> &'t str {
        if !self.spaced_names {
            return word(scanner);
        }
        let start = *scanner;
        if !words(scanner).is_empty() {
            while scanner.attempt(|scanner| self.rest_of_name(scanner)).is_some() {}
        }
        scanner.since(start)
    }

    /// Takes the words of a name that go on in a later line, unless they begin the next rule.
    fn rest_of_name(&self, scanner: &mut Scanner<'_>) -> Option<()> {
        scanner.take_while(is_space);
        (!words(scanner).is_empty()).then_some(())?;
        let mut next = *scanner;
        self.skip(&mut next).ok()?;
        (!next.eat_any(&DEFINERS)).then_some(())
    }
}

fn word<'t>(scanner: &mut Scanner<'t>) -> &'t str {
    joined_word(scanner, &['-'])
}

/// Takes a row of words within the line. The first does not begin with a digit.
fn words<'t>(scanner: &mut Scanner<'t>) -> &'t str {
    // A head is sought at each word of a row, which must not take quadratic time.
    const MOST_WORDS: usize = 32;
    let start = *scanner;
    let next = |scanner: &mut Scanner<'t>| {
        scanner.skip_blanks();
        (!word(scanner).is_empty()).then_some(())
    };
    if scanner.peek().is_some_and(|c| is_word_char(c) && !c.is_ascii_digit()) {
        (0..MOST_WORDS).try_for_each(|_| scanner.attempt(next));
    }
    scanner.since(start)
}

/// Takes a comment's delimiter in quotes, which neither opens nor closes one.
fn quoted_delimiter(scanner: &mut Scanner<'_>) -> Option<()> {
    scanner.eat_any(&["'(*'", "'*)'", "\"(*\"", "\"*)\""]).then_some(())
}

/// A `?` directly after an operand makes it optional. Anywhere else it opens a special sequence.
fn attached_question_mark(source: &mut Source<'_, '_, '_>) -> Result<(), GrammarError> {
    if source.scanner.at("?") && source.rules.has_operand() {
        source.rules.postfix(&mut source.scanner)?;
    }
    Ok(())
}
