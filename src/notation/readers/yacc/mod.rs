//! The grammar in a yacc or Bison file. Its terminals are token names and literal characters.

mod lexer;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cfg::associativity;
use crate::grammar::rule::{Level, Op, Operator};
use crate::grammar::symbol::{Kind, Sym};
use crate::grammar::{Associativity, GrammarError, Place};
use crate::notation::tools::ebnf::Rules;
use crate::notation::tools::scan::Cursor;
use lexer::YaccToken;

/// A token, and the text from where it begins.
type Placed<'t> = (YaccToken<'t>, Cursor<'t>);

const HINT: &str = "after `%%`, a rule looks like `sum : sum '+' NUM | NUM ;`";

pub(crate) fn read(text: &str, rules: &mut Rules<'_>) -> Result<Option<Sym>, GrammarError> {
    let tokens = lexer::tokens(text)?;
    let mut yacc = Yacc::default();
    // Bison takes declarations among the rules too, so all of them are read first.
    let definitions = yacc.declarations(&tokens)?;
    let mut overridden = Vec::new();
    for (name, place, body) in definitions {
        let lhs = rules.draft.nonterminal(name, Some(place));
        let mut begin = place;
        for alternative in body.split(|(token, _)| *token == YaccToken::Sign('|')) {
            begin = alternative.first().map_or(begin, |(_, at)| at.place());
            if let Some(operator) = yacc.alternative(alternative, rules)? {
                overridden.push((rules.draft.rules.len(), operator));
            }
            rules.end(lhs, begin)?;
        }
    }
    yacc.add_precedence(&overridden, rules);
    Ok(yacc.start.map(|(name, place)| rules.draft.nonterminal(name, Some(place))))
}

/// What the declarations say.
#[derive(Default)]
struct Yacc<'a, 't> {
    declared: FxHashSet<&'t str>,
    aliases: FxHashMap<&'a str, &'t str>,
    levels: Vec<(Associativity, Place, &'a [Placed<'t>])>,
    start: Option<(&'t str, Place)>,
}

/// A name, its place, and all its alternatives.
type Definition<'a, 't> = (&'t str, Place, &'a [Placed<'t>]);

impl<'a, 't> Yacc<'a, 't> {
    /// Takes in the declarations, and gives the rules.
    fn declarations(
        &mut self,
        tokens: &'a [Placed<'t>],
    ) -> Result<Vec<Definition<'a, 't>>, GrammarError> {
        let section =
            tokens.iter().position(|(token, _)| *token == YaccToken::Section).unwrap_or(0);
        let head = |index: usize| head(&tokens[index..]).filter(|_| index >= section);
        let begins_item = |index: usize| match tokens[index].0 {
            YaccToken::Directive(word) => index < section || !belongs_to_rule(word),
            YaccToken::Section => true,
            _ => head(index).is_some(),
        };
        let end_of_item = |from| (from..tokens.len()).find(|&index| begins_item(index));
        let mut definitions = Vec::new();
        let mut index = 0;
        while let Some((token, at)) = tokens.get(index) {
            let begin = index + head(index).map_or(1, |(_, length)| length);
            let end = end_of_item(begin).unwrap_or(tokens.len());
            index = match token {
                _ if let Some((name, _)) = head(index) => {
                    definitions.push((name, at.place(), &tokens[begin..end]));
                    end
                }
                YaccToken::Directive(word) => {
                    self.declare(word, at.place(), &tokens[begin..end]);
                    end
                }
                YaccToken::Section | YaccToken::Skipped | YaccToken::Sign(';') => begin,
                _ => return Err(at.expected("a declaration or a rule").with_hint(HINT)),
            };
        }
        Ok(definitions)
    }

    fn declare(&mut self, directive: &str, place: Place, arguments: &'a [Placed<'t>]) {
        let level = associativity(if directive == "binary" { "nonassoc" } else { directive });
        self.levels.extend(level.map(|associativity| (associativity, place, arguments)));
        let declares_tokens = matches!(directive, "token" | "term");
        let mut last_name = None;
        for (token, at) in arguments {
            match token {
                YaccToken::Name(name) if directive == "start" => {
                    self.start.get_or_insert((name, at.place()));
                }
                YaccToken::Name(name) if declares_tokens || level.is_some() => {
                    self.declared.insert(name);
                    last_name = Some(*name);
                }
                YaccToken::Text(alias) if declares_tokens => {
                    self.aliases.extend(last_name.take().map(|name| (alias.as_str(), name)));
                }
                YaccToken::Character(_) => last_name = None,
                _ => {}
            }
        }
    }

    /// The name of the terminal that a token of the file stands for, if it is not a bare name.
    fn literal(&self, token: &YaccToken<'_>) -> Option<String> {
        let (YaccToken::Character(text) | YaccToken::Text(text)) = token else { return None };
        Some(match self.aliases.get(text.as_str()) {
            Some(name) if matches!(token, YaccToken::Text(_)) => (*name).to_owned(),
            // The character 'A' is not the token A.
            _ if self.declared.contains(text.as_str()) => format!("'{text}'"),
            _ => text.chars().map(typeable).collect(),
        })
    }

    /// Adds the symbols of one alternative, and gives what its `%prec` names.
    fn alternative(
        &self,
        tokens: &'a [Placed<'t>],
        rules: &mut Rules<'_>,
    ) -> Result<Option<&'a Placed<'t>>, GrammarError> {
        let mut precedence = None;
        let mut ended = false;
        let mut tokens = tokens.iter();
        while let Some((token, at)) = tokens.next() {
            let place = at.place();
            match token {
                YaccToken::Sign(';') => ended = true,
                YaccToken::Skipped => {}
                _ if ended => return Err(at.expected("a rule").with_hint(HINT)),
                YaccToken::Name("error") => rules.operand([Op::Choice(0)], place),
                YaccToken::Name(name) if self.declared.contains(name) => rules.literal(name, place),
                YaccToken::Name(name) => rules.name(name, place),
                _ if let Some(text) = self.literal(token) => rules.literal(&text, place),
                YaccToken::Directive("prec") => precedence = tokens.next(),
                YaccToken::Directive("dprec" | "expect" | "expect-rr") => _ = tokens.next(),
                // Old yacc writes an action as `= { .. }`.
                YaccToken::Directive(_) | YaccToken::Sign('=') => {}
                _ => return Err(at.expected("a symbol or an action").with_hint(HINT)),
            }
        }
        Ok(precedence)
    }

    fn operator(&self, (token, at): &Placed<'_>, rules: &mut Rules<'_>) -> Option<Operator> {
        let name = match token {
            YaccToken::Name(name) => (*name).to_owned(),
            _ => self.literal(token).filter(|text| !text.is_empty())?,
        };
        let is_used = rules.draft.find(&name, |kind| *kind == Kind::Literal).is_some();
        Some(if !is_used && self.declared.contains(name.as_str()) {
            Operator::Marker(name.into())
        } else {
            Operator::Terminal(rules.draft.intern(&name, Kind::Literal, Some(at.place())))
        })
    }

    /// Adds the levels, and the `%prec` of the rules with these indices.
    fn add_precedence(&self, overridden: &[(usize, &Placed<'_>)], rules: &mut Rules<'_>) {
        let mut ranked = FxHashSet::default();
        for &(associativity, place, tokens) in &self.levels {
            let operators: Vec<_> = tokens.iter().filter_map(|t| self.operator(t, rules)).collect();
            ranked.extend(operators.iter().cloned());
            if !operators.is_empty() {
                rules.draft.levels.push(Level { associativity, operators, place: Some(place) });
            }
        }
        for &(rule, named) in overridden {
            let operator = self.operator(named, rules).filter(|operator| ranked.contains(operator));
            if operator.is_none() {
                let message = "this has no precedence, so its `%prec` is left out";
                rules.warn_of_guess(message, named.1.place());
            }
            rules.draft.rules[rule].precedence = operator;
        }
    }
}

/// The name that `name :` or `name[reference] :` defines, and how many tokens that takes.
fn head<'t>(tokens: &[Placed<'t>]) -> Option<(&'t str, usize)> {
    match tokens {
        [(YaccToken::Name(name), _), (YaccToken::Sign(':'), _), ..] => Some((name, 2)),
        [(YaccToken::Name(name), _), (YaccToken::Skipped, _), (YaccToken::Sign(':'), _), ..] => {
            Some((name, 3))
        }
        _ => None,
    }
}

fn belongs_to_rule(directive: &str) -> bool {
    matches!(directive, "prec" | "empty" | "dprec" | "merge" | "expect" | "expect-rr")
}

/// White space separates tokens in the input, so it goes by its escape.
fn typeable(c: char) -> String {
    match c {
        '\n' | '\t' | '\r' => c.escape_default().collect(),
        _ if c.is_whitespace() || c.is_control() => format!("\\x{:02X}", u32::from(c)),
        _ => c.into(),
    }
}
