//! The EBNF of ISO 14977, and Wirth's, which has no commas.

use crate::grammar::GrammarError;
use crate::grammar::symbol::Sym;
use crate::notation::tools::dialect::{self, Dialect, Head, Source, joined_word};
use crate::notation::tools::ebnf::{Brackets, GROUP, OPTION, REPETITION, Rules};
use crate::notation::tools::regular;
use crate::notation::tools::scan::{Cursor, MINUSES, is_quote, is_space, unclosed};
use crate::util::characters::is_word_char;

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

    fn skip(&self, cursor: &mut Cursor<'_>) -> Result<(), GrammarError> {
        loop {
            cursor.skip_space(|cursor| cursor.at("//") || cursor.at("#"), &[("/*", "*/")])?;
            let place = cursor.place();
            if !cursor.eat("(*") {
                return Ok(());
            }
            let mut depth = 1;
            while depth > 0 {
                if cursor.eat("(*") {
                    depth += 1;
                } else if cursor.eat("*)") {
                    depth -= 1;
                } else if cursor.attempt(quoted_delimiter).is_none() {
                    cursor.bump().ok_or_else(|| unclosed("(*", "*)", place))?;
                }
            }
        }
    }

    fn head<'t>(&mut self, cursor: &mut Cursor<'t>) -> Option<Head<'t>> {
        let name = words(cursor);
        self.skip(cursor).ok()?;
        (!name.is_empty() && cursor.eat_any(&DEFINERS)).then_some(())?;
        self.spaced_names |= name.contains(is_space);
        Some(Head { name, adds: true })
    }

    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool, GrammarError> {
        let (cursor, rules) = (&mut source.cursor, &mut *source.rules);
        let (start, place) = (*cursor, cursor.place());
        if rules.bracket(cursor, &BRACKETS)? {
            attached_question_mark(source)?;
        } else if cursor.eat(",") {
            self.spaced_names = true;
        } else if cursor.eat_any(&["/", "!"]) {
            source.bar()?;
        } else if !cursor.at("..") && cursor.eat_any(&[";", "."]) {
            source.end_rule()?;
        } else if cursor.eat_any(&MINUSES) {
            let mut next = *cursor;
            self.skip(&mut next)?;
            let is_empty = next.peek().is_none_or(|c| ",;.|/!)]}:".contains(c));
            if is_empty { rules.except_empty(place)? } else { rules.except(place)? }
        } else if let Some(times) = cursor.number() {
            self.skip(cursor)?;
            if !cursor.eat("*") {
                return Err(cursor.expected("`*`").with_hint("a repeat looks like `3 * digit`"));
            }
            rules.prefix(times, Some(times), place)?;
        } else if cursor.at("?") {
            cursor.enclosed("?", "?")?;
            rules.prose(cursor.since(start), place);
        } else if cursor.peek().is_some_and(is_quote) {
            source.string_or_range(false)?;
            attached_question_mark(source)?;
        } else if self.take_names(source) {
            attached_question_mark(source)?;
        } else {
            return source.rules.postfix(&mut source.cursor);
        }
        Ok(true)
    }
}

impl Iso {
    /// Takes a name, or a row of defined names whose commas are missing.
    fn take_names(&self, source: &mut Source<'_, '_, '_>) -> bool {
        let row = self.name(&mut { source.cursor });
        let is_defined = |name: &str| source.names.is_defined(name);
        if is_defined(row) || !row.split_whitespace().all(is_defined) {
            return source.take_name(|cursor| self.name(cursor));
        }
        for _ in row.split_whitespace() {
            source.cursor.take_while(is_space);
            source.take_name(word);
        }
        !row.is_empty()
    }

    fn name<'t>(&self, cursor: &mut Cursor<'t>) -> &'t str {
        if !self.spaced_names {
            return word(cursor);
        }
        let start = *cursor;
        if !words(cursor).is_empty() {
            while cursor.attempt(|cursor| self.rest_of_name(cursor)).is_some() {}
        }
        cursor.since(start)
    }

    /// Takes the words of a name that go on in a later line, unless they begin the next rule.
    fn rest_of_name(&self, cursor: &mut Cursor<'_>) -> Option<()> {
        cursor.take_while(is_space);
        (!words(cursor).is_empty()).then_some(())?;
        let mut next = *cursor;
        self.skip(&mut next).ok()?;
        (!next.eat_any(&DEFINERS)).then_some(())
    }
}

fn word<'t>(cursor: &mut Cursor<'t>) -> &'t str {
    joined_word(cursor, &['-'])
}

/// Takes a row of words within the line. The first does not begin with a digit.
fn words<'t>(cursor: &mut Cursor<'t>) -> &'t str {
    // A head is sought at each word of a row, which must not take quadratic time.
    const MOST_WORDS: usize = 32;
    let start = *cursor;
    let next = |cursor: &mut Cursor<'t>| {
        cursor.skip_blanks();
        (!word(cursor).is_empty()).then_some(())
    };
    if cursor.peek().is_some_and(|c| is_word_char(c) && !c.is_ascii_digit()) {
        (0..MOST_WORDS).try_for_each(|_| cursor.attempt(next));
    }
    cursor.since(start)
}

/// Takes a comment's delimiter in quotes, which neither opens nor closes one.
fn quoted_delimiter(cursor: &mut Cursor<'_>) -> Option<()> {
    cursor.eat_any(&["'(*'", "'*)'", "\"(*\"", "\"*)\""]).then_some(())
}

/// A `?` directly after an operand makes it optional. Anywhere else it opens a special sequence.
fn attached_question_mark(source: &mut Source<'_, '_, '_>) -> Result<(), GrammarError> {
    if source.cursor.at("?") && source.rules.has_operand() {
        source.rules.postfix(&mut source.cursor)?;
    }
    Ok(())
}
