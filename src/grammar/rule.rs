//! Rules, their right-hand sides and their precedence.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::symbol::Sym;
use super::{Grammar, Place, Symbol};
use crate::index::index_type;

index_type!(
    /// A rule of one grammar.
    RuleId
);

/// One operation of a regular right-hand side. They are listed in postfix order, so nothing
/// that walks, clones or drops them recurses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Symbol(Sym),
    /// The last so many operands, one after another. Of none, it matches the empty word.
    Sequence(u32),
    /// Any one of the last so many operands. Of none, it matches nothing.
    Choice(u32),
    /// The last operand, at least `min` times and at most `max`, which is not below `min`.
    Repeat {
        min: u32,
        max: Option<u32>,
    },
}

impl Op {
    /// How many operands it takes.
    pub(crate) fn arity(self) -> usize {
        match self {
            Op::Symbol(_) => 0,
            Op::Sequence(count) | Op::Choice(count) => count as usize,
            Op::Repeat { .. } => 1,
        }
    }
}

/// A right-hand side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Body {
    Plain(Box<[Sym]>),
    /// Operations that leave one operand, with at least one choice or repeat among them.
    Regular(Box<[Op]>),
}

impl Body {
    /// The body that postfix operations describe: a plain one where they only concatenate.
    pub(crate) fn from_ops(ops: &[Op]) -> Body {
        let concatenates = |op: &Op| {
            use Op::{Choice, Repeat, Sequence, Symbol};
            matches!(op, Symbol(_) | Sequence(_) | Choice(1) | Repeat { min: 1, max: Some(1) })
        };
        let regular = Body::Regular(ops.into());
        if ops.iter().all(concatenates) {
            Body::Plain(regular.symbols().collect())
        } else {
            regular
        }
    }

    pub(crate) fn plain(&self) -> Option<&[Sym]> {
        match self {
            Body::Plain(symbols) => Some(symbols),
            Body::Regular(_) => None,
        }
    }

    /// Every mention of a symbol, in the order written.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = Sym> + Clone + '_ {
        let (plain, ops): (&[Sym], &[Op]) = match self {
            Body::Plain(symbols) => (symbols, &[]),
            Body::Regular(ops) => (&[], ops),
        };
        let mentioned = |op: &Op| if let Op::Symbol(sym) = op { Some(*sym) } else { None };
        plain.iter().copied().chain(ops.iter().filter_map(mentioned))
    }

    /// The body as postfix operations.
    pub(crate) fn ops(&self) -> Vec<Op> {
        match self {
            Body::Regular(ops) => ops.to_vec(),
            Body::Plain(symbols) => {
                let sequence = Op::Sequence(crate::index::narrow(symbols.len()));
                symbols.iter().map(|&sym| Op::Symbol(sym)).chain([sequence]).collect()
            }
        }
    }

    /// The body in the native notation, with `name` writing each symbol.
    pub(crate) fn written(&self, name: impl Fn(Sym) -> String) -> String {
        // An operand's text, and whether a postfix operator can follow it without parentheses.
        let mut operands: Vec<(String, bool)> = Vec::new();
        for op in self.ops() {
            let mut taken = operands.split_off(operands.len() - op.arity());
            let texts = || taken.iter().map(|(text, _)| text.as_str());
            let operand = match op {
                Op::Symbol(sym) => (name(sym), true),
                Op::Sequence(1) | Op::Choice(1) => taken.remove(0),
                Op::Sequence(_) => {
                    (texts().filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" "), false)
                }
                Op::Choice(0) => ("/[^\\s\\S]/".to_owned(), true),
                Op::Choice(_) => (format!("({})", texts().collect::<Vec<_>>().join(" | ")), true),
                Op::Repeat { min, max } => {
                    let (text, atomic) = taken.remove(0);
                    let text = if atomic { text } else { format!("({text})") };
                    let repeated = match (min, max) {
                        (0, Some(1)) => text + "?",
                        (0, None) => text + "*",
                        (1, None) => text + "+",
                        (_, None) => format!("{text}{{{min},}}"),
                        (_, Some(max)) if max == min => format!("{text}{{{min}}}"),
                        (_, Some(max)) => format!("{text}{{{min},{max}}}"),
                    };
                    (repeated, false)
                }
            };
            operands.push(operand);
        }
        operands.pop().map(|(text, _)| text).unwrap_or_default()
    }
}

/// What a precedence declaration or a rule's `%prec` names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Terminal(Sym),
    /// A name that only carries a precedence, such as `NEG`.
    Marker(Box<str>),
}

/// How operators of one precedence level group among themselves.
/// [`GrammarBuilder`](super::GrammarBuilder) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Associativity {
    /// `%left`: `a - b - c` is `(a - b) - c`.
    Left,
    /// `%right`: `a ^ b ^ c` is `a ^ (b ^ c)`.
    Right,
    /// `%nonassoc`: `a < b < c` is rejected.
    NonAssociative,
    /// `%precedence`: both groupings stay.
    Unspecified,
}

/// One precedence declaration. A later one binds tighter.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub(crate) associativity: Associativity,
    pub(crate) operators: Vec<Operator>,
    pub(crate) place: Option<Place>,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleData {
    pub(crate) lhs: Sym,
    pub(crate) body: Body,
    pub(crate) weight: Option<f64>,
    /// Its `%prec`.
    pub(crate) precedence: Option<Operator>,
    /// Where its right-hand side begins.
    pub(crate) place: Option<Place>,
}

/// The weight of one rule that stands for two: their sum, unless neither was given any.
pub(crate) fn add_weights(one: Option<f64>, other: Option<f64>) -> Option<f64> {
    one.or(other).map(|_| one.unwrap_or(1.0) + other.unwrap_or(1.0))
}

/// A rule of a [`Grammar`]: a nonterminal and one right-hand side. Every method takes constant
/// time. It displays as in the native notation, without its weight.
///
/// ```
/// let grammar: cyk_forest::Grammar = "S -> 'a' S [0.5]".parse()?;
/// let rule = grammar.rules().next().unwrap();
/// assert_eq!(rule.to_string(), "S -> 'a' S");
/// assert_eq!((rule.index(), rule.lhs().name(), rule.weight()), (0, "S", 0.5));
/// assert!(rule.is_plain() && rule.rhs().map(|symbol| symbol.name()).eq(["a", "S"]));
/// assert_eq!(rule.place().unwrap().line(), 1);
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Rule<'g> {
    pub(crate) grammar: &'g Grammar,
    pub(crate) id: RuleId,
}

impl<'g> Rule<'g> {
    fn data(self) -> &'g RuleData {
        self.grammar.rule_data(self.id)
    }

    /// Its place among [`Grammar::rules`], from 0.
    pub fn index(self) -> usize {
        self.id.index()
    }

    /// The nonterminal on the left.
    pub fn lhs(self) -> Symbol<'g> {
        self.grammar.symbol(self.data().lhs)
    }

    /// The symbols on the right, in the order written. Unless the rule [is plain](Self::is_plain),
    /// operators and groups stand between them.
    pub fn rhs(self) -> impl Iterator<Item = Symbol<'g>> + Clone {
        self.data().body.symbols().map(move |id| self.grammar.symbol(id))
    }

    /// Whether the right-hand side is a sequence of symbols, with no choice or repeat inside.
    pub fn is_plain(self) -> bool {
        self.data().body.plain().is_some()
    }

    /// Its weight; 1 where none was given.
    pub fn weight(self) -> f64 {
        self.data().weight.unwrap_or(1.0)
    }

    /// Where its right-hand side is in the grammar's text, if it was read from text.
    pub fn place(self) -> Option<Place> {
        self.data().place
    }
}

impl PartialEq for Rule<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.grammar.tag() == other.grammar.tag()
    }
}

impl Eq for Rule<'_> {}

impl Hash for Rule<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Display for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let body = self.data().body.written(|id| self.grammar.symbol(id).to_string());
        write!(f, "{} ->{}{body}", self.lhs(), if body.is_empty() { "" } else { " " })
    }
}

impl fmt::Debug for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
