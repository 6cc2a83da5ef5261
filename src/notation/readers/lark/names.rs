//! The names that Lark makes up for the strings and patterns that stand in rules.
//!
//! `"+"` is `PLUS` and `"if"` is `IF`, unless those are taken. The rest are numbered, so the order
//! matters: rule by rule, the templates last, and in each rule from the deepest group outwards.

use std::cmp::Reverse;
use std::sync::LazyLock;

use regex_syntax::hir::ClassUnicode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::literal::Value;
use super::module::Definitions;
use super::syntax::{Alternative, Definition, Expr};
use crate::util::parse_class;

#[rustfmt::skip]
const SIGNS: [(&str, &str); 36] = [
    ("\t", "TAB"), ("\n", "NEWLINE"), ("\r\n", "CRLF"), (" ", "SPACE"), ("!", "BANG"),
    ("\"", "DBLQUOTE"), ("#", "HASH"), ("$", "DOLLAR"), ("%", "PERCENT"), ("&", "AMPERSAND"),
    ("'", "QUOTE"), ("(", "LPAR"), (")", "RPAR"), ("*", "STAR"), ("+", "PLUS"), (",", "COMMA"),
    ("-", "MINUS"), (".", "DOT"), ("/", "SLASH"), (":", "COLON"), (";", "SEMICOLON"),
    ("<", "LESSTHAN"), ("=", "EQUAL"), (">", "MORETHAN"), ("?", "QMARK"), ("@", "AT"),
    ("[", "LSQB"), ("\\", "BACKSLASH"), ("]", "RSQB"), ("^", "CIRCUMFLEX"), ("_", "UNDERSCORE"),
    ("`", "BACKQUOTE"), ("{", "LBRACE"), ("|", "VBAR"), ("}", "RBRACE"), ("~", "TILDE"),
];

/// Names each value in the rules that `has_name` does not know.
pub(super) fn made_up(
    definitions: &Definitions,
    has_name: impl Fn(&Value) -> bool,
) -> FxHashMap<&Value, String> {
    let terminals = definitions.iter().filter(|it| it.1.is_terminal);
    let mut taken = FxHashSet::from_iter(terminals.map(|it| it.0.clone()));
    let mut rules = Vec::from_iter(definitions.values().filter(|it| it.is_plain_rule()));
    let (mut names, mut templates, mut numbered) = (FxHashMap::default(), FxHashSet::default(), 0);
    let mut done = 0;
    while let Some(&rule) = rules.get(done) {
        done += 1;
        for expr in deepest_first(rule) {
            match expr {
                Expr::Literal(it) if !has_name(&it.value) && !names.contains_key(&it.value) => {
                    let telling = telling_name(&it.value).filter(|name| taken.insert(name.clone()));
                    let name = telling.unwrap_or_else(|| {
                        numbered += 1;
                        format!("__ANON_{}", numbered - 1)
                    });
                    names.insert(&it.value, name);
                }
                Expr::Use(name, ..) | Expr::Name(name, _) => {
                    let template = definitions.get(name).filter(|it| !it.parameters.is_empty());
                    rules.extend(template.filter(|_| templates.insert(name)));
                }
                _ => {}
            }
        }
    }
    names
}

/// The parts of a rule, by falling depth in Lark's own syntax tree and then from left to right.
pub(super) fn deepest_first(rule: &Definition) -> impl Iterator<Item = &Expr> {
    let (mut found, mut todo) = (Vec::new(), Vec::from_iter(items(&rule.alternatives, 0).rev()));
    while let Some((depth, expr)) = todo.pop() {
        match expr {
            Expr::Group(inner, _) => todo.extend(items(inner, depth).rev()),
            Expr::Maybe(inner, _) => todo.extend(items(inner, depth + 1).rev()),
            Expr::Repeat(inner, _) => todo.push((depth + 1, inner)),
            Expr::Use(_, arguments, _) => {
                todo.extend(arguments.iter().rev().map(|argument| (depth + 2, argument)))
            }
            Expr::Name(..) | Expr::Literal(_) => {}
        }
        found.push((depth, expr));
    }
    found.sort_by_key(|it| Reverse(it.0));
    found.into_iter().map(|it| it.1)
}

/// The items of a choice that lies at some depth, each with its own.
fn items(choice: &[Alternative], depth: usize) -> impl DoubleEndedIterator<Item = (usize, &Expr)> {
    choice.iter().flat_map(move |Alternative { items, alias, is_extension, .. }| {
        let depth = depth + 2 + usize::from(alias.is_some()) + usize::from(*is_extension);
        items.iter().map(move |item| (depth, item))
    })
}

fn telling_name(Value { text, is_pattern, .. }: &Value) -> Option<String> {
    static CLASSES: LazyLock<[Option<ClassUnicode>; 2]> =
        LazyLock::new(|| [r"[\pL\p{Mn}\p{Mc}\p{Pc}]", r"[\p{Nd}\p{Nl}]"].map(parse_class));
    let is_in = |class: usize, c: char| {
        CLASSES[class]
            .iter()
            .flat_map(ClassUnicode::iter)
            .any(|it| (it.start()..=it.end()).contains(&c))
    };
    let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_' || !c.is_ascii() && is_in(0, c);
    let is_digit = |c: char| c.is_ascii_digit() || !c.is_ascii() && is_in(1, c);
    let is_word = text.starts_with(is_letter) && text.chars().all(|c| is_letter(c) || is_digit(c));
    match SIGNS.iter().find(|sign| sign.0 == text) {
        _ if *is_pattern => None,
        Some(&(_, name)) => Some(name.to_owned()),
        None => is_word.then(|| text.to_uppercase()),
    }
}
