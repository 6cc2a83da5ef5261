//! Rules, their right-hand sides and their precedence.

pub(crate) use super::op::Op;
use super::{Marks, Place, Sym};
use crate::util::{index_type, narrow};

index_type!(
    /// A rule of one grammar.
    RuleId
);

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
                let sequence = Op::Sequence(narrow(symbols.len()));
                symbols.iter().map(|&sym| Op::Symbol(sym)).chain([sequence]).collect()
            }
        }
    }
}

/// What a precedence declaration or a rule's `%prec` names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Terminal(Sym),
    /// A name that only carries a precedence, such as `NEG`.
    Marker(Box<str>),
    /// The end of the text.
    End,
    /// What a `%prec` names to leave its rule without a precedence.
    Nothing,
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

/// A part of a rule that makes no node in a tree, but that an LALR(1) parser sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Silent {
    /// An action in the middle of a rule, which Bison reads as a new nonterminal with one empty rule.
    Action,
    /// The end of the text.
    End,
}

/// Where an alternative of a left-recursive ANTLR rule has its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Prefix,
    Suffix,
    /// At both ends, and it groups to the left.
    Left,
    Right,
}

/// What bears on another tool's choice among trees, besides the order of the rules.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranking {
    pub(crate) fixity: Option<Fixity>,
    /// The repeats that go round as seldom as they can, by their indices among the operations.
    pub(crate) lazy: Box<[usize]>,
    /// What each node of the rule adds to the priority of a tree.
    pub(crate) priority: i32,
    /// Whether it is a `!rule` of Lark, which lays out all trees at once in another way.
    pub(crate) keeps_tokens: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleData {
    pub(crate) lhs: Sym,
    pub(crate) body: Body,
    pub(crate) weight: Option<f64>,
    /// Its `%prec`.
    pub(crate) precedence: Option<Operator>,
    /// Each with the number of leaves before it. Only a body that is a row of leaves has any.
    pub(crate) silent: Box<[(usize, Silent)]>,
    pub(crate) marks: Option<Box<Marks>>,
    pub(crate) ranking: Option<Box<Ranking>>,
    /// Where its right-hand side begins.
    pub(crate) place: Option<Place>,
    /// For a body with choices or repeats that was read from a text: where each symbol stands.
    pub(crate) mention_places: Box<[Place]>,
}

impl RuleData {
    /// Its marks, which are made if it has none.
    pub(crate) fn marks_mut(&mut self) -> &mut Marks {
        self.marks.get_or_insert_with(|| Box::new(Marks::new(&self.body.ops(), [])))
    }

    /// Gives it a body that the user has not written, all of which then has the rule's own place.
    pub(crate) fn rewrite(&mut self, body: Body) {
        self.mention_places = body.symbols().filter_map(|_| self.place).collect();
        self.body = body;
    }

    pub(crate) fn ranking_mut(&mut self) -> &mut Ranking {
        self.ranking.get_or_insert_default()
    }

    pub(crate) fn fixity(&self) -> Option<Fixity> {
        self.ranking.as_ref()?.fixity
    }

    pub(crate) fn lazy_repeats(&self) -> &[usize] {
        self.ranking.as_ref().map_or(&[], |ranking| &ranking.lazy)
    }

    pub(crate) fn priority(&self) -> i32 {
        self.ranking.as_ref().map_or(0, |ranking| ranking.priority)
    }

    pub(crate) fn needs_end(&self) -> bool {
        self.silent.iter().any(|&(_, part)| part == Silent::End)
    }

    /// Whether it only leads from a symbol to itself.
    pub(crate) fn is_idle(&self) -> bool {
        self.body.plain() == Some(&[self.lhs])
    }

    /// The body as postfix operations, with the symbol that `stand_in` gives for each silent part.
    pub(crate) fn ops_with_silent(&self, mut stand_in: impl FnMut(Silent) -> Sym) -> Vec<Op> {
        let mut ops = self.body.ops();
        if !self.silent.is_empty() {
            let mut leaves = std::mem::take(&mut ops).into_iter().filter(|op| op.is_leaf());
            for (number, &(before, part)) in self.silent.iter().enumerate() {
                ops.extend(leaves.by_ref().take(before + number - ops.len()));
                ops.push(Op::Symbol(stand_in(part)));
            }
            ops.extend(leaves);
            ops.push(Op::Sequence(narrow(ops.len())));
        }
        ops
    }
}

/// The weight of one rule that stands for two: their sum, unless neither was given any.
pub(crate) fn add_weights(one: Option<f64>, other: Option<f64>) -> Option<f64> {
    one.or(other).map(|_| one.unwrap_or(1.0) + other.unwrap_or(1.0))
}
