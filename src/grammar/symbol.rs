//! Terminals and nonterminals.

use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};

use super::{Grammar, Place, Rule};
use crate::index::index_type;

index_type!(
    /// A terminal or nonterminal of one grammar.
    Sym
);

/// Sorted, separate, inclusive ranges of characters.
pub(crate) type Ranges = Box<[(char, char)]>;

/// What a symbol matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Nonterminal,
    /// Its name, which is never empty.
    Literal,
    /// Its name, with ASCII letters in either case.
    Caseless,
    /// One character of these. The name is `[a-z]` or the like.
    Class(Ranges),
    /// A regular expression; the name is its source between slashes.
    Pattern,
    /// The name of this nonterminal, standing for it in a sentential form.
    Placeholder(Sym),
}

#[derive(Clone, Debug)]
pub(crate) struct SymbolData {
    pub(crate) name: Box<str>,
    pub(crate) kind: Kind,
    /// Where it is first mentioned.
    pub(crate) place: Option<Place>,
}

impl SymbolData {
    /// A regular expression for exactly what this terminal matches, with `/` escaped.
    pub(crate) fn regex(&self) -> String {
        let mut regex = String::new();
        match &self.kind {
            Kind::Pattern => regex.push_str(&self.name[1..self.name.len() - 1]),
            Kind::Class(_) => regex.push_str(&self.name),
            kind => {
                for c in self.name.chars() {
                    if *kind == Kind::Caseless && c.is_ascii_alphabetic() {
                        regex.extend(['[', c.to_ascii_uppercase(), c.to_ascii_lowercase(), ']']);
                    } else {
                        push_escaped(&mut regex, c);
                    }
                }
            }
        }
        regex
    }
}

/// Writes a character so that it means itself in a pattern, inside a class or outside.
pub(crate) fn push_escaped(regex: &mut String, c: char) {
    match c {
        '\n' => regex.push_str("\\n"),
        '\r' => regex.push_str("\\r"),
        '\t' => regex.push_str("\\t"),
        _ if c == '/' || regex_syntax::is_meta_character(c) => regex.extend(['\\', c]),
        _ if c.is_ascii_graphic() => regex.push(c),
        _ if c.is_ascii() => write!(regex, "\\x{:02X}", u32::from(c)).expect("a string grows"),
        _ => write!(regex, "\\x{{{:X}}}", u32::from(c)).expect("a string grows"),
    }
}

/// Sorts ranges of characters and joins those that touch.
pub(crate) fn merge_ranges(ranges: impl IntoIterator<Item = (char, char)>) -> Vec<(char, char)> {
    use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
    let class = ClassUnicode::new(ranges.into_iter().map(|(a, b)| ClassUnicodeRange::new(a, b)));
    class.iter().map(|range| (range.start(), range.end())).collect()
}

/// Merged ranges as a class of a regular expression, such as `[0-9a-f]`.
pub(crate) fn class_name(ranges: &[(char, char)]) -> String {
    let mut name = String::from("[");
    for &(low, high) in ranges {
        push_escaped(&mut name, low);
        if u32::from(high) > u32::from(low) + 1 {
            name.push('-');
        }
        if high != low {
            push_escaped(&mut name, high);
        }
    }
    name + "]"
}

/// A terminal or nonterminal of a [`Grammar`]. Every method takes constant time.
///
/// It displays as in the native notation: `NP`, `'the'`, `/[0-9]+/`.
///
/// ```
/// let grammar: cyk_forest::Grammar = "S -> 'a'".parse()?;
/// let a = grammar.terminal("a").unwrap();
/// assert!(a.is_terminal() && a.rules().len() == 0);
/// assert_eq!((a.name(), a.to_string().as_str()), ("a", "'a'"));
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Symbol<'g> {
    pub(crate) grammar: &'g Grammar,
    pub(crate) id: Sym,
}

impl<'g> Symbol<'g> {
    /// A nonterminal's name, a literal's text, a class as `[a-z]`, or a pattern as `/[0-9]+/`.
    pub fn name(self) -> &'g str {
        &self.grammar.symbol_data(self.id).name
    }

    /// Whether it matches input itself.
    pub fn is_terminal(self) -> bool {
        self.grammar.is_terminal(self.id)
    }

    /// The rules that have it on the left, in the order written.
    pub fn rules(self) -> impl ExactSizeIterator<Item = Rule<'g>> + Clone {
        self.grammar.rules_of(self.id).iter().map(move |&id| self.grammar.rule(id))
    }

    /// The id by which your own lexer can name this terminal; `None` for a nonterminal.
    pub fn terminal_id(self) -> Option<TerminalId> {
        self.is_terminal().then(|| TerminalId { tag: self.grammar.tag(), sym: self.id })
    }
}

impl PartialEq for Symbol<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.grammar.tag() == other.grammar.tag()
    }
}

impl Eq for Symbol<'_> {}

impl Hash for Symbol<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Display for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let data = self.grammar.symbol_data(self.id);
        let name = &*data.name;
        let quotable = !name.contains(char::is_control);
        match data.kind {
            Kind::Nonterminal | Kind::Pattern => f.write_str(name),
            Kind::Placeholder(_) => write!(f, "<{name}>"),
            Kind::Literal if quotable && !name.contains('\'') => write!(f, "'{name}'"),
            Kind::Literal if quotable && !name.contains('"') => write!(f, "\"{name}\""),
            _ => write!(f, "/{}/", data.regex()),
        }
    }
}

impl fmt::Debug for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A terminal of one grammar, free of any borrow: what your own lexer hands to a parser.
/// Get it from [`Symbol::terminal_id`]. A parser of another grammar refuses it with an error.
///
/// ```
/// # use cyk_forest::{Grammar, Parser};
/// let grammar: Grammar = "Sum -> Sum '+' 'NUMBER' | 'NUMBER'".parse()?;
/// let id = |name| grammar.terminal(name).unwrap().terminal_id().unwrap();
/// let lexed = [(id("NUMBER"), 40), (id("+"), 0), (id("NUMBER"), 2)];
/// let tree = Parser::new(&grammar)?.parse(lexed.map(|(id, _)| id))?.tree()?;
/// // A leaf's span leads back to your own token.
/// assert_eq!(tree.leaves().map(|leaf| lexed[leaf.span().start].1).sum::<i32>(), 42);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TerminalId {
    pub(crate) tag: u64,
    pub(crate) sym: Sym,
}
