//! Symbols and rules as text, in the native notation.

use std::fmt;

use super::{Body, Grammar, Kind, Op, Rule, RuleData, Silent, Sym, Symbol, SymbolData};
use crate::util::visible;

impl SymbolData {
    /// A literal between quotes, if quotes can hold it.
    pub(crate) fn quoted(&self) -> Option<String> {
        let suffix = match self.kind {
            Kind::Literal => "",
            Kind::AnyCase => "i",
            _ => return None,
        };
        let name = &self.name;
        let quote = ['\'', '"'].into_iter().find(|&quote| !name.contains(quote))?;
        (!name.contains(char::is_control)).then(|| format!("{quote}{name}{quote}{suffix}"))
    }
}

/// How a notation writes a right-hand side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Syntax {
    pub(crate) then: &'static str,
    pub(crate) or: &'static str,
    /// What matches nothing.
    pub(crate) nothing: &'static str,
    pub(crate) end: &'static str,
    /// An action in the middle of a rule.
    pub(crate) action: &'static str,
    /// Repeats an operand between two bounds.
    pub(crate) repeat: fn(&Operand, u32, Option<u32>) -> String,
}

impl Syntax {
    pub(crate) const NATIVE: Syntax = Syntax {
        then: " ",
        or: " | ",
        nothing: "/[^\\s\\S]/",
        end: "%end",
        action: "%action",
        repeat: |operand, min, max| match (operand.grouped(), min, max) {
            (text, 0, Some(1)) => text + "?",
            (text, 0, None) => text + "*",
            (text, 1, None) => text + "+",
            (text, _, None) => format!("{text}{{{min},}}"),
            (text, _, Some(max)) if max == min => format!("{text}{{{min}}}"),
            (text, _, Some(max)) => format!("{text}{{{min},{max}}}"),
        },
    };
}

/// A part of a right-hand side, as text.
#[derive(Debug)]
pub(crate) struct Operand {
    pub(crate) text: String,
    is_atomic: bool,
}

impl Operand {
    /// In parentheses, if an operator would otherwise take only a part of it.
    pub(crate) fn grouped(&self) -> String {
        if self.is_atomic { self.text.clone() } else { format!("({})", self.text) }
    }
}

impl RuleData {
    /// The right-hand side with its silent parts, and with `name` writing each symbol.
    pub(crate) fn written(&self, syntax: Syntax, name: impl Fn(Sym) -> String) -> String {
        const ACTION: Sym = Sym(u32::MAX);
        const END: Sym = Sym(u32::MAX - 1);
        let mut operands: Vec<Operand> = Vec::new();
        let ops = self.ops_with_silent(|part| if part == Silent::End { END } else { ACTION });
        for op in Body::from_ops(&ops).ops() {
            let mut taken = operands.split_off(operands.len() - op.arity());
            let mut texts = Vec::from_iter(taken.iter().map(|operand| operand.text.as_str()));
            let (text, is_atomic) = match op {
                Op::Symbol(ACTION) => (syntax.action.to_owned(), true),
                Op::Symbol(END) => (syntax.end.to_owned(), true),
                Op::Symbol(sym) => (name(sym), true),
                Op::Sequence(1) | Op::Choice(1) => {
                    operands.append(&mut taken);
                    continue;
                }
                Op::Sequence(_) => {
                    texts.retain(|text| !text.is_empty());
                    (texts.join(syntax.then), false)
                }
                Op::Choice(0) => (syntax.nothing.to_owned(), true),
                Op::Choice(_) => (format!("({})", texts.join(syntax.or)), true),
                Op::Repeat { min, max } => ((syntax.repeat)(&taken[0], min, max), false),
            };
            operands.push(Operand { text, is_atomic });
        }
        operands.pop().map(|operand| operand.text).unwrap_or_default()
    }
}

impl fmt::Display for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let body = self.data().written(Syntax { action: "", ..Syntax::NATIVE }, |id| {
            self.grammar.symbol(id).to_string()
        });
        write!(f, "{} ->{}{body}", self.lhs(), if body.is_empty() { "" } else { " " })
    }
}

impl fmt::Debug for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let data = self.grammar.symbol_data(self.id);
        let name = &*data.name;
        match &data.kind {
            Kind::Token(token) if token.is_quoted => {
                let text = visible(data.text());
                if text.contains('\'') { write!(f, "\"{text}\"") } else { write!(f, "'{text}'") }
            }
            Kind::Nonterminal | Kind::Pattern | Kind::Token(_) | Kind::End | Kind::Layout => {
                f.write_str(name)
            }
            Kind::Placeholder(_) => write!(f, "<{name}>"),
            _ => f.write_str(&data.quoted().unwrap_or_else(|| format!("/{}/", data.regex()))),
        }
    }
}

impl fmt::Debug for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules: Vec<Rule<'_>> = self.rules().collect();
        f.debug_struct("Grammar").field("start", &self.start()).field("rules", &rules).finish()
    }
}
