//! The frame of ABNF and GBNF, in which a rule runs on, over any lines, until the next begins.

use rustc_hash::FxHashMap;

use super::{Names, Rules};
use crate::grammar::{Place, Result, RuleData, Sym};
use crate::notation::syntax::{Cursor, is_epsilon, syntax};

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
    /// Whether a second definition of a name replaces the first, or else adds to it.
    const REDEFINES: bool = false;

    /// What all spellings of one name have in common.
    fn key(name: &str) -> String {
        name.to_owned()
    }

    /// Skips white space and comments.
    fn skip(&self, cursor: &mut Cursor<'_>) -> Result<()>;

    /// Takes a name and the sign that defines it. If it gives nothing, what it took is put back.
    fn head<'t>(&mut self, cursor: &mut Cursor<'t>) -> Option<Head<'t>>;

    /// Takes one piece of a right-hand side other than `|`, and says whether there was one.
    fn piece(&mut self, source: &mut Source<'_, '_, '_>) -> Result<bool>;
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
) -> Result<Names> {
    let mut names = Names::new(D::key);
    read_more(Cursor::new(text), dialect, &mut Rules::new(rules.limits), &mut names)?;
    names.forget_undefined();
    read_more(Cursor::new(text), dialect, rules, &mut names)?;
    Ok(names)
}

/// Reads rules in one pass.
pub(crate) fn read_more<D: Dialect>(
    cursor: Cursor<'_>,
    dialect: &mut D,
    rules: &mut Rules<'_>,
    names: &mut Names,
) -> Result<()> {
    let mut source = Source { cursor, rules, names, open: None };
    let hint = || format!("a rule looks like `{}`", D::EXAMPLE);
    // By nonterminal: how many rules there were before its last definition.
    let mut defined_at = FxHashMap::default();
    loop {
        let last_line = source.cursor.place().line();
        dialect.skip(&mut source.cursor)?;
        let place = source.cursor.place();
        let begins_line = place.line() > last_line;
        if source.cursor.peek().is_none() {
            source.end_rule()?;
            let mut indices = 0..;
            let is_last = |rule: &RuleData| indices.next() >= defined_at.get(&rule.lhs).copied();
            if D::REDEFINES {
                source.rules.draft.rules.retain(is_last);
            }
            return Ok(());
        } else if let Some(head) = source.cursor.attempt(|cursor| dialect.head(cursor)) {
            if D::HEAD_BEGINS_LINE && source.open.is_some() && !begins_line {
                return Err(syntax("a rule begins inside another", place).with_hint(hint()));
            }
            source.end_rule()?;
            source.names.define(head.name);
            let lhs = source.rules.draft.nonterminal(source.names.spelled(head.name), Some(place));
            if !head.adds && defined_at.insert(lhs, source.rules.draft.rules.len()).is_some() {
                let (counts, hint) = match D::REDEFINES {
                    true => ("only the last rule counts", "to keep both, join them with `|`"),
                    false => ("both rules count", "to add to a rule, write `=/`"),
                };
                let message = format!("`{}` is defined again, and {counts}", head.name);
                source.rules.doubts.warn(message, hint, place);
            }
            source.open = Some((lhs, source.cursor.place()));
        } else if source.open.is_none() {
            return Err(source.cursor.expected("a rule").with_hint(hint()));
        } else if !dialect.piece(&mut source)? {
            if !source.cursor.eat("|") {
                let error = source.cursor.expected("a name, a terminal or an operator");
                return Err(error.with_hint(hint()));
            }
            if begins_line && source.rules.is_at_opening() {
                source.rules.warn_of_leading_bar(place);
            }
            source.bar()?;
        }
    }
}

impl Source<'_, '_, '_> {
    /// Ends an alternative.
    pub(crate) fn bar(&mut self) -> Result<()> {
        let Some((lhs, begin)) = &mut self.open else { return Ok(()) };
        self.rules.bar(*lhs, std::mem::replace(begin, self.cursor.place()))
    }

    fn end_rule(&mut self) -> Result<()> {
        self.open.take().map_or(Ok(()), |(lhs, begin)| self.rules.end(lhs, begin).map(drop))
    }

    pub(crate) fn name(&mut self, name: &str, place: Place) {
        if is_epsilon(name) && !self.names.is_defined(name) {
            self.rules.literal("", place);
        } else {
            self.rules.name(self.names.spelled(name), place);
        }
    }
}
