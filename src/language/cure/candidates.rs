//! The changes that might settle the choice between ending a rule and reading on, the likeliest first.
//!
//! Precedence settles it once the rule and the token both have a level. So a candidate gives a
//! level to whichever has none, and leaves all other levels as they are.

use super::change::{Cure, Placement, Remedy};
use crate::forest::{Diagnosis, Parting};
use crate::grammar::{Associativity, Body, Grammar, Level, Operator, RuleData, Sym};

/// `rivals` are the tokens that compete with the rule as the one that was read does.
pub(super) fn propose(
    diagnosis: Option<&Diagnosis<'_>>,
    parting: &Parting<'_>,
    rivals: &[Sym],
) -> Vec<Cure> {
    let reduced = parting.reduced.rule();
    let grammar = reduced.grammar;
    let (own, token) = (parting.last_terminal().map(|own| own.id), parting.leaf.symbol().id);
    // The two halves of `a ? b : c` belong on one level.
    let [kin_of_rule, kin_of_token]: [Vec<Sym>; 2] = match diagnosis {
        Some(Diagnosis::Operators { before, after, .. }) => [before, after].map(|operation| {
            let terminals = operation.operators.iter().filter(|symbol| symbol.is_terminal());
            terminals.map(|terminal| terminal.id).collect()
        }),
        _ => Default::default(),
    };
    let rivals = &[rivals, &kin_of_token[..]].concat();
    let rule = grammar.rule_data(reduced.id);
    let choice = Choice { grammar, rule, own, kin_of_rule, token, rivals };
    let marked = |name: &str, remedy: Remedy, associativity: Associativity| {
        choice.ordered(Operator::Marker(choice.unused(name).into()), remedy, associativity)
    };
    let (left, unspecified) = (Associativity::Left, Associativity::Unspecified);
    let mut cures = Vec::new();
    if let Some(Diagnosis::Operators { before, after, .. }) = diagnosis {
        // As a guess, what is written later binds tighter, and so does a second use of an operator.
        let is_tighter = own.is_none_or(|own| rivals.contains(&own))
            || (reduced.index(), own) > (after.rule.index(), Some(token));
        let remedies = [Remedy::Reduce, Remedy::Shift];
        let remedies = if is_tighter { remedies } else { [remedies[1], remedies[0]] };
        cures.extend([choice.spread(), choice.made_left()]);
        cures.extend((before == after).then(|| choice.associated()));
        let free = own.filter(|own| !rivals.contains(own) && choice.rule.precedence.is_none());
        cures
            .extend(remedies.map(|remedy| choice.ordered(Operator::Terminal(free?), remedy, left)));
        let name = |remedy| if remedy == Remedy::Reduce { "TIGHTER" } else { "LOOSER" };
        for associativity in [left, unspecified] {
            cures.extend(remedies.map(|remedy| marked(name(remedy), remedy, associativity)));
        }
    } else {
        // Without a declaration Bison reads on, so that is what its users have had.
        let name = grammar.symbol(token).name();
        let is_word = name.chars().all(|c| c.is_ascii_alphabetic() || c == '_');
        let part = if is_word { name.to_uppercase() } else { "TAIL".to_owned() };
        cures.push(marked(&format!("NO_{part}"), Remedy::Shift, unspecified));
        cures.push(marked("TIGHTER", Remedy::Reduce, unspecified));
    }
    cures.into_iter().flatten().collect()
}

#[derive(Debug)]
struct Choice<'a> {
    grammar: &'a Grammar,
    rule: &'a RuleData,
    /// The rule's last terminal.
    own: Option<Sym>,
    /// The operators of the rule.
    kin_of_rule: Vec<Sym>,
    token: Sym,
    rivals: &'a [Sym],
}

impl Choice<'_> {
    fn level_of(&self, operator: &Operator) -> Option<usize> {
        self.grammar.data().levels.iter().position(|level| level.operators.contains(operator))
    }

    fn level_of_rule(&self) -> Option<usize> {
        self.level_of(&self.rule.precedence.clone().or(self.own.map(Operator::Terminal))?)
    }

    fn undeclared(&self, terminals: impl IntoIterator<Item = Sym>) -> Vec<Operator> {
        let mut terminals = Vec::from_iter(terminals);
        terminals.sort_unstable();
        terminals.dedup();
        let operators = terminals.into_iter().map(Operator::Terminal);
        operators.filter(|operator| self.level_of(operator).is_none()).collect()
    }

    /// The rule with a `%prec`, unless it takes this precedence anyway.
    fn marked(&self, operator: Operator) -> Vec<RuleData> {
        let is_needed = self.own.map(Operator::Terminal).as_ref() != Some(&operator);
        Vec::from_iter(
            is_needed.then(|| RuleData { precedence: Some(operator), ..self.rule.clone() }),
        )
    }

    /// One new level for the rule and its rivals.
    fn associated(&self) -> Option<Cure> {
        self.level_of_rule().is_none().then(|| {
            let operators = self.undeclared(self.rivals.iter().copied().chain(self.own));
            let first = self.rivals.first().copied().unwrap_or(self.token);
            Cure {
                remedy: Remedy::Associate,
                levels: Vec::from_iter(level(Associativity::Left, operators)),
                placement: Placement::Last,
                rules: self.marked(Operator::Terminal(self.own.unwrap_or(first))),
            }
        })
    }

    /// `%left` for a `%precedence` that holds both the rule and the token.
    fn made_left(&self) -> Option<Cure> {
        let index = self.level_of_rule()?;
        let operators = self.grammar.data().levels[index].operators.clone();
        operators.contains(&Operator::Terminal(self.token)).then(|| Cure {
            remedy: Remedy::Associate,
            levels: Vec::from_iter(level(Associativity::Left, operators)),
            placement: Placement::Instead(index),
            rules: Vec::new(),
        })
    }

    /// Different levels for the rule and its rivals. If the rule has none, it gets that of `source`.
    fn ordered(
        &self,
        source: Operator,
        remedy: Remedy,
        associativity: Associativity,
    ) -> Option<Cure> {
        let (has_level, rule_wins) = (self.level_of_rule().is_some(), remedy == Remedy::Reduce);
        let missing = self.undeclared(self.rivals.iter().copied());
        let is_first = if has_level {
            rule_wins
        } else {
            !rule_wins
                && self.rivals.iter().any(|&rival| !missing.contains(&Operator::Terminal(rival)))
        };
        let kin = self.kin_of_rule.iter().copied().filter(|kin| !self.rivals.contains(kin));
        let of_rule = match source {
            _ if has_level => None,
            Operator::Terminal(own) => level(associativity, self.undeclared(kin.chain([own]))),
            _ => level(Associativity::Unspecified, vec![source.clone()]),
        };
        let mut levels = Vec::from_iter(of_rule.into_iter().chain(level(associativity, missing)));
        if rule_wins {
            levels.reverse();
        }
        (!levels.is_empty()).then(|| Cure {
            remedy,
            levels,
            placement: if is_first { Placement::First } else { Placement::Last },
            rules: if has_level { Vec::new() } else { self.marked(source) },
        })
    }

    /// One rule for each operator, where a nonterminal hides operators that have been declared.
    fn spread(&self) -> Option<Cure> {
        let is_free = self.level_of_rule().is_none() && self.rule.silent.is_empty();
        let symbols = self.rule.body.plain().filter(|_| is_free)?;
        let at = symbols.len().checked_sub(2)?;
        let bodies = self.grammar.rules_of(symbols[at]).iter().map(|&rule| {
            let body = self.grammar.rule_data(rule).body.plain()?;
            Some((body, *body.iter().rfind(|&&symbol| self.grammar.is_terminal(symbol))?))
        });
        let bodies = bodies.collect::<Option<Vec<_>>>().filter(|bodies| bodies.len() > 1)?;
        let is_declared = |terminal: Sym| self.level_of(&Operator::Terminal(terminal)).is_some();
        let operators = bodies.iter().map(|&(_, last)| last);
        let missing = self.undeclared(operators.clone().chain(self.rivals.iter().copied()));
        let with = |operator: &[Sym]| RuleData {
            body: Body::Plain([&symbols[..at], operator, &symbols[at + 1..]].concat().into()),
            precedence: None,
            marks: None,
            ..self.rule.clone()
        };
        operators.clone().any(is_declared).then(|| Cure {
            remedy: Remedy::Spread(symbols[at]),
            levels: Vec::from_iter(level(Associativity::Left, missing)),
            placement: Placement::Last,
            rules: bodies.iter().map(|&(operator, _)| with(operator)).collect(),
        })
    }

    /// A name for a `%prec` that means nothing yet.
    fn unused(&self, wanted: &str) -> String {
        let is_free = |name: &String| {
            self.grammar.terminal(name).or(self.grammar.nonterminal(name)).is_none()
                && self.level_of(&Operator::Marker(name.as_str().into())).is_none()
        };
        let numbered = (2..).map(|number| format!("{wanted}_{number}"));
        [wanted.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
    }
}

/// A declaration, unless it would be empty.
fn level(associativity: Associativity, operators: Vec<Operator>) -> Option<Level> {
    (!operators.is_empty()).then_some(Level { associativity, operators, place: None })
}
