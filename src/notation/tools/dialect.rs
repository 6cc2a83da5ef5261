//! The frame of the notations in which a rule runs on, over any lines, until the next begins.

use rustc_hash::{FxHashMap, FxHashSet};

use super::class;
use super::ebnf::Rules;
use super::scan::{Cursor, ELLIPSES, is_epsilon, is_quote, is_space, only_char, syntax};
use crate::grammar::symbol::Sym;
use crate::grammar::{GrammarError, Place};
use crate::util::characters::is_word_char;

/// The beginning of a rule.
pub(crate) struct Head<'t> {
    pub(crate) name: &'t str,
    /// Whether the notation lets it add to an earlier rule of the name.
    pub(crate) adds: bool,
}

/// What one notation has of its own.
pub(crate) trait Dialect {
    /// A rule, to show in hints.
    const EXAMPLE: &'static str;
    /// Whether a rule that ends an unfinished one must be the first thing on its line.
    const HEAD_BEGINS_LINE: bool = false;

    /// What all spellings of one name have in common.
    fn key(name: &str) -> String {
        name.to_owned()
    }

    /// Skips white space and comments.
    fn skip(&self, cursor: &mut Cursor<'_>) -> Result<(), GrammarError>;

    /// Takes a name and the sign that defines it. If it gives nothing, what it took is put back.
    fn head<'t>(&mut self, cursor: &mut Cursor<'t>) -> Option<Head<'t>>;

    /// Takes one piece of a right-hand side other than `|`, and says whether there was one.
    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool, GrammarError>;
}

/// The names that a text defines, each as its first rule spells it.
#[derive(Debug)]
pub(crate) struct Names {
    key: fn(&str) -> String,
    defined: FxHashMap<String, String>,
    undefined: FxHashMap<String, String>,
    /// Whether some defined name has a hyphen in it.
    hyphenated: bool,
}

impl Names {
    pub(crate) fn is_defined(&self, name: &str) -> bool {
        self.defined.contains_key(&(self.key)(name))
    }

    fn define(&mut self, name: &str) {
        self.hyphenated |= name.contains('-');
        self.defined.entry((self.key)(name)).or_insert_with(|| single_spaced(name));
    }

    fn spelled(&mut self, name: &str) -> &str {
        let key = (self.key)(name);
        match self.defined.get(&key) {
            Some(spelling) => spelling,
            None => self.undefined.entry(key).or_insert_with(|| single_spaced(name)),
        }
    }

    /// Of `a-b`, only `a` if that is defined and no defined name has a hyphen: it is an exception.
    pub(crate) fn before_exception<'t>(&self, name: &'t str) -> &'t str {
        // The rest is scanned again, which must not take quadratic time.
        const LONGEST: usize = 200;
        match name.split_once('-').filter(|_| name.len() <= LONGEST) {
            Some((left, _)) if !self.hyphenated && self.is_defined(left) => left,
            _ => name,
        }
    }
}

pub(crate) fn single_spaced(name: &str) -> String {
    name.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// A text that is being read, and the rule that is open in it.
pub(crate) struct Source<'t, 'r, 'l> {
    pub(crate) cursor: Cursor<'t>,
    pub(crate) rules: &'r mut Rules<'l>,
    pub(crate) names: &'r mut Names,
    /// The open rule's nonterminal, and where its current alternative begins.
    open: Option<(Sym, Place)>,
}

/// Reads all rules. A first pass learns which names are defined, and how they are spelled.
pub(crate) fn read<D: Dialect>(
    text: &str,
    dialect: &mut D,
    rules: &mut Rules<'_>,
) -> Result<Names, GrammarError> {
    let (defined, undefined) = Default::default();
    let mut names = Names { key: D::key, defined, undefined, hyphenated: false };
    read_more(Cursor::new(text), dialect, &mut Rules::new(rules.limits), &mut names)?;
    names.undefined.clear();
    read_more(Cursor::new(text), dialect, rules, &mut names)?;
    Ok(names)
}

/// Reads rules in one pass.
pub(crate) fn read_more<D: Dialect>(
    cursor: Cursor<'_>,
    dialect: &mut D,
    rules: &mut Rules<'_>,
    names: &mut Names,
) -> Result<(), GrammarError> {
    let mut source = Source { cursor, rules, names, open: None };
    let hint = || format!("a rule looks like `{}`", D::EXAMPLE);
    let mut headed = FxHashSet::default();
    loop {
        let last_line = source.cursor.place().line();
        dialect.skip(&mut source.cursor)?;
        let place = source.cursor.place();
        let begins_line = place.line() > last_line;
        if source.cursor.peek().is_none() {
            return source.end_rule();
        } else if let Some(head) = source.cursor.attempt(|cursor| dialect.head(cursor)) {
            if D::HEAD_BEGINS_LINE && source.open.is_some() && !begins_line {
                return Err(syntax("a rule begins inside another", place).with_hint(hint()));
            }
            source.end_rule()?;
            source.names.define(head.name);
            let lhs = source.rules.draft.nonterminal(source.names.spelled(head.name), Some(place));
            if !head.adds && !headed.insert(lhs) {
                let message = format!("`{}` is defined again, and both rules count", head.name);
                source.rules.warn_of_guess(&message, place);
            }
            source.open = Some((lhs, source.cursor.place()));
        } else if source.open.is_none() {
            return Err(source.cursor.expected("a rule").with_hint(hint()));
        } else if !dialect.piece(&mut source)? {
            if !source.cursor.eat("|") {
                let error = source.cursor.expected("a name, a terminal or an operator");
                return Err(error.with_hint(hint()));
            }
            if begins_line && source.rules.is_blank() {
                source.rules.warn_of_guess("the alternative before this `|` is empty", place);
            }
            source.bar()?;
        }
    }
}

impl<'t> Source<'t, '_, '_> {
    /// Ends an alternative.
    pub(crate) fn bar(&mut self) -> Result<(), GrammarError> {
        let Some((lhs, begin)) = &mut self.open else { return Ok(()) };
        self.rules.bar(*lhs, std::mem::replace(begin, self.cursor.place()))
    }

    pub(crate) fn end_rule(&mut self) -> Result<(), GrammarError> {
        self.open.take().map_or(Ok(()), |(lhs, begin)| self.rules.end(lhs, begin).map(drop))
    }

    pub(crate) fn name(&mut self, name: &str, place: Place) {
        if is_epsilon(name) && !self.names.is_defined(name) {
            self.rules.literal("", place);
        } else {
            self.rules.name(self.names.spelled(name), place);
        }
    }

    /// Takes the name that `find` sees here, if it sees one.
    pub(crate) fn take_name(&mut self, find: impl Fn(&mut Cursor<'t>) -> &'t str) -> bool {
        let place = self.cursor.place();
        let name = self.names.before_exception(find(&mut { self.cursor }));
        if !name.is_empty() {
            self.cursor.take(name.len());
            self.name(name, place);
        }
        !name.is_empty()
    }

    /// Takes a string without escapes, or a range such as `"a" .. "z"` or `"a" | ... | "z"`.
    pub(crate) fn string_or_range(&mut self, lines: bool) -> Result<(), GrammarError> {
        let place = self.cursor.place();
        let text = self.cursor.string(false, lines)?;
        match only_char(text).and_then(|low| Some((low, self.cursor.attempt(range_end)?))) {
            Some((low, high)) => {
                self.rules.class(class::range(low.into(), high.into(), place)?.as_slice(), place);
            }
            None => self.rules.literal(text, place),
        }
        Ok(())
    }
}

fn range_end(cursor: &mut Cursor<'_>) -> Option<char> {
    let mut eat = |texts: &[&str]| {
        cursor.take_while(is_space);
        cursor.eat_any(texts)
    };
    let barred = eat(&["|"]);
    (eat(&ELLIPSES) && eat(&["|"]) == barred).then_some(())?;
    cursor.take_while(is_space);
    cursor.peek().filter(|&c| is_quote(c))?;
    only_char(cursor.quoted().ok()?)
}

/// Takes letters, digits and underscores, with any of `joiners` between them.
pub(crate) fn joined_word<'t>(cursor: &mut Cursor<'t>, joiners: &[char]) -> &'t str {
    let start = *cursor;
    let more = |cursor: &mut Cursor<'t>| {
        let joined = !cursor.take_while(|c| joiners.contains(&c)).is_empty();
        (joined && !cursor.take_while(is_word_char).is_empty()).then_some(())
    };
    if !cursor.take_while(is_word_char).is_empty() {
        while cursor.attempt(more).is_some() {}
    }
    cursor.since(start)
}
