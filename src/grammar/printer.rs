//! Symbols and rules as text, in the native notation.

use std::fmt;

use super::Grammar;
use super::rule::{Body, Op, RuleData, Silent};
use super::symbol::{Kind, Sym, SymbolData};
use super::view::{Rule, Symbol};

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

impl RuleData {
    /// The right-hand side with its silent parts, in the native notation.
    pub(crate) fn written(&self, name: impl Fn(Sym) -> String) -> String {
        const ACTION: Sym = Sym(u32::MAX);
        const END: Sym = Sym(u32::MAX - 1);
        let ops = self.ops_with_silent(|part| if part == Silent::End { END } else { ACTION });
        Body::from_ops(&ops).written(|symbol| match symbol {
            ACTION => "%action".to_owned(),
            END => "%end".to_owned(),
            _ => name(symbol),
        })
    }
}

impl Body {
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

impl fmt::Display for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let data = self.grammar.symbol_data(self.id);
        let name = &*data.name;
        match data.kind {
            Kind::Nonterminal | Kind::Pattern => f.write_str(name),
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
