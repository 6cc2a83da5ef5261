//! The grammar in a yacc file. Its terminals are token names and literal characters.

mod lexer;
mod menhir;
mod ocaml;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cfg::pieces::associativity;
use crate::grammar::{
    Associativity, Kind, Level, Op, Operator, Place, Result, Silent, Sym, WarningKind,
};
use crate::notation::assemble::Rules;
use crate::notation::syntax::LINES_UP;
use lexer::{Host, Placed, YaccToken};

const HINT: &str = "after `%%`, a rule looks like `sum : sum '+' NUM | NUM ;`";

/// With `has_error_token`, `error` is an ordinary token.
pub(crate) fn read(
    text: &str,
    extension: &str,
    has_error_token: bool,
    rules: &mut Rules<'_>,
) -> Result<Option<Sym>> {
    let as_c = (extension != "mly").then(|| lexer::tokens(text, Host::C)).transpose()?;
    let tokens = match as_c.filter(|tokens| !menhir::shows(tokens)) {
        Some(tokens) => tokens,
        None => menhir::plain(&lexer::tokens(text, Host::Ocaml)?)?,
    };
    let mut yacc = Yacc { has_error_token, ..Yacc::default() };
    yacc.ends.insert("YYEOF");
    // Bison takes declarations among the rules too, so all of them are read first.
    let definitions = yacc.declarations(&tokens)?;
    if let Some((name, place)) = yacc.other_automaton {
        let message =
            format!("`lr.type {name}` is ignored: precedence applies as in LALR(1) tables");
        rules.draft.warn(WarningKind::Ignored, message, Some(place));
    }
    let mut overridden = Vec::new();
    // Without `%%` and `;` this is not for yacc itself, and other tools put a bar before each alternative.
    let is_marked =
        |(token, _): &Placed<'_>| matches!(token, YaccToken::Section | YaccToken::Sign(';'));
    let is_loose = !tokens.iter().any(is_marked);
    for (name, place, mut body) in definitions {
        if let [(YaccToken::Sign('|'), bar), rest @ ..] = body
            && is_loose
            && bar.place().line() > place.line()
            && rules.doubts.ask(LINES_UP, true, "|", bar.place())
        {
            body = rest;
        }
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
    // A lexer may give a token that no rule uses, and needs an id for it.
    for &(name, place) in &yacc.tokens {
        if !yacc.ends.contains(name) && !["error", "YYerror"].contains(&name) {
            rules.draft.literal(name, Some(place));
        }
    }
    Ok(yacc.start.map(|(name, place)| rules.draft.nonterminal(name, Some(place))))
}

/// What the declarations say.
#[derive(Default)]
struct Yacc<'a, 't> {
    declared: FxHashSet<&'t str>,
    /// The names after `%token`, in order.
    tokens: Vec<(&'t str, Place)>,
    aliases: FxHashMap<&'a str, &'t str>,
    levels: Vec<(Associativity, Place, &'a [Placed<'t>])>,
    start: Option<(&'t str, Place)>,
    /// The names for the end of the text.
    ends: FxHashSet<&'t str>,
    /// Whether a rule has a precedence only by its `%prec`.
    needs_prec: bool,
    /// The value of `%define lr.type`, unless it is `lalr`.
    other_automaton: Option<(&'a str, Place)>,
    has_error_token: bool,
}

/// A name, its place, and all its alternatives.
type Definition<'a, 't> = (&'t str, Place, &'a [Placed<'t>]);

impl<'a, 't> Yacc<'a, 't> {
    /// Takes in the declarations, and gives the rules.
    fn declarations(&mut self, tokens: &'a [Placed<'t>]) -> Result<Vec<Definition<'a, 't>>> {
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
                YaccToken::Section
                | YaccToken::Code
                | YaccToken::Skipped
                | YaccToken::Sign(';') => begin,
                _ => return Err(at.expected("a declaration or a rule").with_hint(HINT)),
            };
        }
        Ok(definitions)
    }

    fn declare(&mut self, directive: &str, place: Place, arguments: &'a [Placed<'t>]) {
        let level = associativity(if directive == "binary" { "nonassoc" } else { directive });
        self.levels.extend(level.map(|associativity| (associativity, place, arguments)));
        match (directive.replace('_', "-").as_str(), arguments) {
            ("default-prec", _) => self.needs_prec = false,
            ("no-default-prec", _) => self.needs_prec = true,
            ("define", [(YaccToken::Name("lr.type"), _), (value, _), ..]) => {
                let name = match value {
                    YaccToken::Name(name) => name,
                    YaccToken::Text(name) => name.as_str(),
                    _ => "lalr",
                };
                self.other_automaton = (name != "lalr").then_some((name, place));
            }
            _ => {}
        }
        let declares_tokens = matches!(directive, "token" | "term");
        let mut last_name = None;
        for (token, at) in arguments {
            match token {
                YaccToken::Name(name) if directive == "start" => {
                    self.start.get_or_insert((name, at.place()));
                }
                YaccToken::Name(name) if declares_tokens || level.is_some() => {
                    self.declared.insert(name);
                    if declares_tokens {
                        self.tokens.push((name, at.place()));
                    }
                    last_name = Some(*name);
                }
                YaccToken::Text(alias) if declares_tokens => {
                    self.aliases.extend(last_name.take().map(|name| (alias.as_str(), name)));
                }
                YaccToken::Number { is_zero: true } => self.ends.extend(last_name),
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

    fn is_end(&self, token: &YaccToken<'_>) -> bool {
        match token {
            YaccToken::Name(name) => self.ends.contains(name),
            YaccToken::Text(alias) => {
                self.aliases.get(alias.as_str()).is_some_and(|name| self.ends.contains(name))
            }
            _ => false,
        }
    }

    /// Adds the symbols of one alternative, and gives what its `%prec` names.
    fn alternative(
        &self,
        tokens: &'a [Placed<'t>],
        rules: &mut Rules<'_>,
    ) -> Result<Option<&'a Placed<'t>>> {
        let mut precedence = None;
        let mut ended = false;
        let mut last_action = None;
        let mut tokens = tokens.iter();
        while let Some((token, at)) = tokens.next() {
            use YaccToken::{Character, Code, Name, Text};
            let place = at.place();
            // An action is in the middle of its rule if a symbol or another action follows it.
            let goes_on = !ended && matches!(token, Name(_) | Character(_) | Text(_) | Code);
            if let Some(action) = last_action.take_if(|_| goes_on) {
                rules.silent(Silent::Action, action);
            }
            match token {
                YaccToken::Sign(';') => ended = true,
                YaccToken::Code => last_action = Some(place),
                YaccToken::Skipped => {}
                _ if ended => return Err(at.expected("a rule").with_hint(HINT)),
                _ if self.is_end(token) => rules.silent(Silent::End, place),
                YaccToken::Name("error" | "YYerror") if self.has_error_token => {
                    rules.literal("error", place)
                }
                YaccToken::Name("error" | "YYerror") => rules.operand([Op::Choice(0)], place),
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
            _ if self.is_end(token) => return Some(Operator::End),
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
        if self.needs_prec && !ranked.is_empty() {
            rules.draft.rules.iter_mut().for_each(|rule| rule.precedence = Some(Operator::Nothing));
        }
        for &(rule, named) in overridden {
            let operator = self.operator(named, rules).filter(|operator| ranked.contains(operator));
            if operator.is_none() {
                let message = "this has no precedence, so its `%prec` leaves the rule without one";
                rules.draft.warn(WarningKind::Reading, message.to_owned(), Some(named.1.place()));
            }
            let nothing = (!ranked.is_empty()).then_some(Operator::Nothing);
            rules.draft.rules[rule].precedence = operator.or(nothing);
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
