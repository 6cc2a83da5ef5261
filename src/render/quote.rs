//! Symbols and rules as each notation writes them.

use crate::grammar::{Grammar, Kind, Operand, Rule, RuleData, Symbol, Syntax};
use crate::notation::Notation;

impl Rule<'_> {
    /// The rule in the style of a notation, for a message about a file in it. It is written anew
    /// from the grammar, so it may differ from the file in brackets, quotes and aliases.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Notation};
    /// let grammar: Grammar = "sum -> sum '+' 'NUM'".parse()?;
    /// let rule = grammar.rules().next().unwrap();
    /// assert_eq!(rule.written_in(Notation::Yacc), "sum : sum '+' NUM");
    /// assert_eq!(rule.written_in(Notation::Bnf), r#"<sum> ::= <sum> "+" "NUM""#);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn written_in(&self, notation: Notation) -> String {
        quote(self.grammar, self.grammar.rule_data(self.id), notation)
    }
}

/// A rule that has the symbols of a grammar, but need not be one of its rules.
pub(super) fn quote(grammar: &Grammar, rule: &RuleData, notation: Notation) -> String {
    let (arrow, empty, _) = style(notation);
    let body = quote_body(grammar, rule, notation);
    let body = if body.is_empty() { empty } else { &body };
    let space = if notation == Notation::Lark { "" } else { " " };
    let lhs = grammar.symbol(rule.lhs).written_in(notation);
    format!("{lhs}{space}{arrow} {body}").trim_end().to_owned()
}

/// The right-hand side of such a rule.
pub(super) fn quote_body(grammar: &Grammar, rule: &RuleData, notation: Notation) -> String {
    rule.written(style(notation).2, |symbol| grammar.symbol(symbol).written_in(notation))
}

/// A notation's arrow, its empty right-hand side, and how it writes the others.
fn style(notation: Notation) -> (&'static str, &'static str, Syntax) {
    let native = Syntax::NATIVE;
    match notation {
        Notation::Cfg => ("->", "", native),
        Notation::Textbook => ("→", "ε", native),
        Notation::Bnf | Notation::W3c | Notation::Gbnf => ("::=", "\"\"", native),
        Notation::Iso => ("=", "", Syntax { then: ", ", repeat: iso_repeat, ..native }),
        Notation::Abnf => ("=", "\"\"", Syntax { or: " / ", repeat: abnf_repeat, ..native }),
        Notation::Antlr => (":", "", native),
        Notation::Lark => (":", "", Syntax { repeat: lark_repeat, ..native }),
        Notation::Yacc => {
            (":", "%empty", Syntax { nothing: "error", end: "YYEOF", action: "{…}", ..native })
        }
    }
}

fn lark_repeat(operand: &Operand, min: u32, max: Option<u32>) -> String {
    match max {
        Some(max) if max == min => format!("{}~{min}", operand.grouped()),
        Some(max @ 2..) => format!("{}~{min}..{max}", operand.grouped()),
        _ => (Syntax::NATIVE.repeat)(operand, min, max),
    }
}

fn iso_repeat(operand: &Operand, min: u32, max: Option<u32>) -> String {
    let times = |count: u32, text: String| match count {
        0 => None,
        1 => Some(text),
        _ => Some(format!("{count} * {text}")),
    };
    let rest = match max {
        None => Some(format!("{{{}}}", operand.text)),
        Some(max) => times(max - min, format!("[{}]", operand.text)),
    };
    Vec::from_iter(times(min, operand.grouped()).into_iter().chain(rest)).join(", ")
}

fn abnf_repeat(operand: &Operand, min: u32, max: Option<u32>) -> String {
    let bound = |count: Option<u32>| count.map(|count| count.to_string()).unwrap_or_default();
    match (min, max) {
        (0, Some(1)) => format!("[{}]", operand.text),
        _ if max == Some(min) => format!("{min}{}", operand.grouped()),
        _ => format!("{}*{}{}", bound((min > 0).then_some(min)), bound(max), operand.grouped()),
    }
}

impl Symbol<'_> {
    /// The symbol in the style of a notation, as in [`Rule::written_in`].
    pub fn written_in(&self, notation: Notation) -> String {
        let (name, kind) = (self.name(), &self.grammar.symbol_data(self.id).kind);
        let is_plain = !name.contains(|c: char| c == '"' || c == '\\' || c.is_control());
        match (notation, kind) {
            (Notation::Cfg, _) | (Notation::Antlr, Kind::Literal) => self.to_string(),
            (Notation::Lark, Kind::Token(token)) if token.is_quoted => format!("{name:?}"),
            (Notation::Bnf, Kind::Nonterminal) => format!("<{name}>"),
            (Notation::Yacc, Kind::Literal) => yacc_token(name),
            (Notation::Textbook, Kind::Literal)
            | (Notation::W3c | Notation::Gbnf, Kind::Class(_)) => name.to_owned(),
            (Notation::Abnf, Kind::Literal) if is_plain && name.contains(char::is_alphabetic) => {
                format!("%s\"{name}\"")
            }
            (_, Kind::Literal) | (Notation::Abnf, Kind::Caseless) if is_plain => {
                format!("\"{name}\"")
            }
            (Notation::Abnf, Kind::Literal) => {
                let codes = Vec::from_iter(name.chars().map(|c| format!("{:02X}", u32::from(c))));
                format!("%x{}", codes.join("."))
            }
            (Notation::Abnf, Kind::Class(ranges)) if ranges.len() == 1 => {
                format!("%x{:02X}-{:02X}", u32::from(ranges[0].0), u32::from(ranges[0].1))
            }
            _ => self.to_string(),
        }
    }
}

fn yacc_token(name: &str) -> String {
    let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || "_.-".contains(c))
        && name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    // The grammar does not keep whether `X` was a token or a character; by custom it is a token.
    match name.chars().count() {
        1 if name.starts_with(|c: char| c.is_ascii_uppercase()) => name.to_owned(),
        1 if name == "\"" => "'\"'".to_owned(),
        1 => format!("'{}'", name.escape_debug()),
        _ if is_word || name.starts_with('\'') => name.to_owned(),
        _ if name.starts_with('\\') => format!("'{name}'"),
        _ => format!("{name:?}"),
    }
}
