//! The cure for each usual kind of ambiguity, in words and in declarations.

use super::quote::quote;
use crate::forest::{Cause, Diagnosis, Parting};
use crate::grammar::{Associativity, Grammar, Operator, Symbol};
use crate::language::cure::{Cure, Placement, Remedy};
use crate::notation::Notation;

/// Of a longer cycle, the ends are shown.
const LONGEST_CYCLE: usize = 12;
/// A larger grammar that was not written for an LR parser is not worth building one for.
const MOST_RULES: usize = 2000;

/// What is wrong and how to cure it, from [`Cause::advice`].
///
/// ```
/// # use cyk_forest::{Notation, Parser};
/// let grammar = "%token NUM PLUS\n%%\nsum : sum PLUS sum | NUM ;".parse()?;
/// let forest = Parser::new(&grammar)?.parse("NUM PLUS NUM PLUS NUM")?;
/// let advice = forest.explain()?[0].advice(Notation::Yacc).unwrap();
/// assert!(advice.text().starts_with("Associativity"));
/// assert_eq!(advice.declarations(), ["%left PLUS"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice {
    text: String,
    declarations: Vec<String>,
}

impl Advice {
    /// One paragraph, for people.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The lines that it says to put in the grammar: declarations, then any rules that replace one.
    pub fn declarations(&self) -> &[String] {
        &self.declarations
    }
}

impl Cause<'_> {
    /// The cure, for a grammar that was written in this notation. One that has no declarations gets
    /// native ones. There is advice for each [usual kind](Self::suspect) of ambiguity, and in a yacc
    /// grammar or one with declarations for whatever else a declaration can settle.
    ///
    /// Declarations are tried out before they are advised. That compiles the grammar and parses the
    /// sentence again, up to a few times.
    pub fn advice(&self, notation: Notation) -> Option<Advice> {
        let symbol = self.example().symbol();
        let diagnosis = self.diagnosis();
        let text = match &diagnosis {
            Some(Diagnosis::Cycle(symbols)) => format!(
                "A cycle: {}. It can be gone round any number of times. Remove one of its rules, \
                 or let that rule read a token.",
                cycle(symbols)
            ),
            Some(Diagnosis::EmptyRepeat) => format!(
                "A repeat in a rule of {symbol} can go round without reading. Let what it repeats \
                 read a token."
            ),
            Some(Diagnosis::EmptyWord) => {
                format!("{symbol} derives the empty word in two ways. Keep one of them.")
            }
            choice if let Some(adviser) = Adviser::new(self, choice.as_ref(), notation) => {
                return Some(adviser.advice());
            }
            Some(Diagnosis::DanglingElse(_)) => String::from(
                "A dangling else: the last part can belong to the inner or the outer construct. \
                 Give the construct a closing token.",
            ),
            Some(operators) => format!(
                "{:?}: the operands can group to the left or to the right. Let one side be a \
                 symbol that cannot hold the rule again.",
                operators.suspect()
            ),
            None => return None,
        };
        Some(Advice { text, declarations: Vec::new() })
    }
}

fn cycle(symbols: &[Symbol<'_>]) -> String {
    let mut names = Vec::from_iter(symbols.iter().map(|symbol| symbol.name()));
    if names.len() > LONGEST_CYCLE {
        names.splice(LONGEST_CYCLE / 2..names.len() - LONGEST_CYCLE / 2, ["…"]);
    }
    names.join(" ⇒ ")
}

/// Puts into words a cure for readings that differ in where a rule ends.
#[derive(Debug)]
struct Adviser<'a> {
    grammar: &'a Grammar,
    notation: Notation,
    diagnosis: Option<&'a Diagnosis<'a>>,
    parting: Parting<'a>,
    cure: Cure,
}

impl<'a> Adviser<'a> {
    /// `None` if no declaration is found to settle the cause.
    fn new(
        cause: &Cause<'a>,
        diagnosis: Option<&'a Diagnosis<'a>>,
        notation: Notation,
    ) -> Option<Self> {
        let grammar = cause.forest().grammar();
        let is_for_lr = notation == Notation::Yacc || !grammar.data().levels.is_empty();
        let is_worth_it = is_for_lr || (diagnosis.is_some() && grammar.rules().len() <= MOST_RULES);
        // Neither ANTLR nor Lark has declarations.
        if !is_worth_it || grammar.lexicon().is_some() {
            return None;
        }
        let parting = cause.parting(diagnosis)?;
        let cure = Cure::find(cause, diagnosis, &parting)?;
        Some(Adviser { grammar, notation, diagnosis, parting, cure })
    }

    fn advice(&self) -> Advice {
        let mut text = self.fault();
        if !matches!(self.notation, Notation::Cfg | Notation::Yacc) {
            text +=
                " This notation has no precedence, so convert the grammar to the native one first.";
        }
        Advice { text: format!("{text} {}:", self.instruction()), declarations: self.lines() }
    }

    fn fault(&self) -> String {
        let token = self.name(self.parting.leaf.symbol());
        let quoted = self.quoted();
        let own = self.parting.last_terminal().map(|own| self.name(own));
        match (self.diagnosis, self.cure.remedy) {
            (_, Remedy::Spread(hider)) => format!(
                "Precedence: a rule takes it from its last terminal, so {} hides what is declared.",
                self.name(self.grammar.symbol(hider))
            ),
            (Some(Diagnosis::Operators { before, after, .. }), _) if before == after => {
                let subject = if own.is_some() { token } else { quoted };
                format!("Associativity: {subject} can group to the left or to the right.")
            }
            (Some(Diagnosis::Operators { .. }), _) if own.as_ref() == Some(&token) => {
                format!("Precedence: {token} has two uses.")
            }
            (Some(Diagnosis::Operators { .. }), _) => {
                format!("Precedence: either {} or {token} can bind tighter.", own.unwrap_or(quoted))
            }
            (Some(_), _) => {
                format!("A dangling else: {token} can belong to the inner or the outer construct.")
            }
            (None, _) => format!("Before {token}, a parser can end {quoted} or read on."),
        }
    }

    fn instruction(&self) -> String {
        let Adviser { diagnosis, parting, cure, .. } = self;
        let token = self.name(parting.leaf.symbol());
        let aim = match (cure.remedy, diagnosis) {
            (Remedy::Spread(_), _) => "To let it count".to_owned(),
            (Remedy::Associate, _) => "To group to the left".to_owned(),
            (Remedy::Shift, Some(Diagnosis::DanglingElse(_))) => {
                "To give it to the nearest".to_owned()
            }
            (Remedy::Shift, None) => "To read on, as Bison does".to_owned(),
            (Remedy::Shift, _) => format!("To let {token} bind tighter"),
            (Remedy::Reduce, Some(Diagnosis::Operators { .. })) => {
                let own = parting.last_terminal().filter(|&own| own != parting.leaf.symbol());
                let winner = own.map_or_else(|| self.quoted(), |own| self.name(own));
                format!("To let {winner} bind tighter")
            }
            (Remedy::Reduce, _) => format!("To end the rule before {token}"),
        };
        let declare = match cure.placement {
            _ if self.grammar.data().levels.is_empty() => "declare this",
            Placement::First => "declare this before the other levels",
            Placement::Last => "declare this after the other levels",
            Placement::Instead(_) => "declare this in place of its %precedence",
        };
        let rewrite = match cure.remedy {
            Remedy::Spread(_) => "write the rule once for each operator",
            _ => "mark the rule",
        };
        let steps = [
            (!cure.levels.is_empty()).then_some(declare),
            (!cure.rules.is_empty()).then_some(rewrite),
        ];
        format!("{aim}, {}", Vec::from_iter(steps.into_iter().flatten()).join(" and "))
    }

    fn lines(&self) -> Vec<String> {
        let levels = self.cure.levels.iter().map(|level| {
            let is_left = level.associativity == Associativity::Left;
            let names =
                Vec::from_iter(level.operators.iter().map(|operator| self.operator(operator)));
            format!("{} {}", if is_left { "%left" } else { "%precedence" }, names.join(" "))
        });
        let rules = self.cure.rules.iter().map(|rule| {
            let mark = rule.precedence.as_ref().map(|own| format!(" %prec {}", self.operator(own)));
            quote(self.grammar, rule, self.declaring_notation()) + &mark.unwrap_or_default()
        });
        levels.chain(rules).collect()
    }

    fn declaring_notation(&self) -> Notation {
        if self.notation == Notation::Yacc { Notation::Yacc } else { Notation::Cfg }
    }

    fn operator(&self, operator: &Operator) -> String {
        match operator {
            &Operator::Terminal(id) => {
                self.grammar.symbol(id).written_in(self.declaring_notation())
            }
            Operator::Marker(name) => name.to_string(),
            Operator::End if self.notation == Notation::Yacc => "YYEOF".to_owned(),
            Operator::End => "%end".to_owned(),
            Operator::Nothing => "%none".to_owned(),
        }
    }

    fn quoted(&self) -> String {
        format!("`{}`", self.parting.reduced.rule().written_in(self.notation))
    }

    fn name(&self, symbol: Symbol<'_>) -> String {
        symbol.written_in(self.notation)
    }
}
