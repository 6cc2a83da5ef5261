//! The native notation: NLTK's, with operators, patterns and precedence.

mod directives;
mod indentation;
pub(crate) mod pieces;
mod rules;

use std::cell::OnceCell;

use crate::grammar::{Place, Result, Split, Sym};
use crate::notation::assemble::Rules;
use crate::notation::syntax::{
    COMMENT, Doubts, Escapes, Meaning, Preamble, Question, Weights, is_quote,
};
use crate::util::is_word_char;
use pieces::signed_names;
use rules::Cfg;

const HASH_IS_NAME: Question =
    Question { yes: Meaning { is: "a name", how: "call it something else" }, no: COMMENT };

const SLASHES_BEGIN_COMMENT: Question =
    Question { yes: COMMENT, no: Meaning { is: "an empty pattern", how: "write `ε`" } };

/// Begins the line that sets the default split. It is a comment so that NLTK skips it.
pub(crate) const SPLIT_COMMENT: &str = "# cyk --split ";

/// The split that a comment before the first rule names.
pub(crate) fn declared_split(text: &str) -> Option<Split> {
    let is_header = |line: &&str| line.is_empty() || line.starts_with(['%', '#']);
    let mut header = text.lines().map(str::trim).take_while(is_header);
    let name = header.find_map(|line| line.strip_prefix(SPLIT_COMMENT))?;
    Split::ALL.iter().copied().find(|split| split.name() == name)
}

/// Reads the rules, and returns the start symbol if one is declared.
pub(crate) fn read(text: &str, rules: &mut Rules<'_>) -> Result<Option<Sym>> {
    let preamble = Preamble::of(text);
    let start = preamble.start.map(|(name, place)| rules.draft.nonterminal(name, Some(place)));
    let text = preamble.rules.rest();
    let weights = Weights::of(preamble.rules, true, &mut rules.doubts);
    let mut signed_names = signed_names(text);
    if signed_names.contains("#") {
        let line = text.lines().position(|line| line.trim_start().starts_with("# -")).unwrap_or(0);
        let place = Place::new(preamble.rules.place().line() + line, 1);
        if !rules.doubts.ask(HASH_IS_NAME, true, "#", place) {
            signed_names.remove("#");
        }
    }
    // What the writer wrote means just what it says. It always begins so.
    let is_written = text.starts_with("%start ");
    let has_slash_comments = !is_written || has_slash_comments(text, &mut rules.doubts);
    let escapes = match (preamble.is_printed, is_written && !may_hide_quote(text)) {
        (true, _) => Escapes::Always,
        (_, true) => Escapes::Never,
        // Strings have no escapes, but people write them anyway.
        _ => Escapes::Unlikely,
    };
    let mut reader = Cfg {
        text,
        cursor: preamble.rules,
        weights,
        rules,
        start,
        is_written,
        has_slash_comments,
        escapes,
        signed_names,
        defined: OnceCell::new(),
        reserved: Vec::new(),
        reserves_all: false,
        roles: Vec::new(),
        dropped: Vec::new(),
        brackets: Vec::new(),
    };
    while reader.skip_lines() {
        if reader.cursor.at("%") { reader.directive()? } else { reader.rule()? }
    }
    reader.finish_directives()?;
    Ok(reader.start)
}

/// Whether a word or a quote goes on after a backslash and a quote, as in `'it\'s'`.
fn may_hide_quote(text: &str) -> bool {
    let goes_on = |after: &str| {
        after
            .strip_prefix(is_quote)
            .is_some_and(|rest| rest.starts_with(|c| is_word_char(c) || is_quote(c)))
    };
    text.split('\\').skip(1).any(goes_on)
}

/// Whether `//` begins a comment in a text that may be the writer's. The writer means the empty
/// pattern by it.
fn has_slash_comments(text: &str, doubts: &mut Doubts) -> bool {
    let has_two = |line: &str| {
        line.contains("//") && line.split([' ', '(', '~', ':']).any(|word| word == "//")
    };
    let found = text.lines().zip(1..).find(|&(line, _)| has_two(line) && !line.starts_with('#'));
    found.is_some_and(|(line, number)| {
        let before = line.split("// ").next().unwrap_or_default();
        let place = Place::new(number, before.chars().count() + 1);
        doubts.ask(SLASHES_BEGIN_COMMENT, false, "//", place)
    })
}
