//! The cure for each usual kind of ambiguity, in words and in declarations.

use indexmap::IndexSet;

use crate::forest::{Cause, Diagnosis, Operation};
use crate::grammar::rule::{Op, Operator};
use crate::grammar::{Grammar, Rule, Symbol};
use crate::notation::Notation;

/// Of a longer cycle, the ends are shown.
const LONGEST_CYCLE: usize = 12;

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

    /// The lines that it says to put in the grammar: declarations, then any rule that gets a `%prec`.
    pub fn declarations(&self) -> &[String] {
        &self.declarations
    }

    fn without_declarations(text: String) -> Advice {
        Advice { text, declarations: Vec::new() }
    }
}

impl Cause<'_> {
    /// The cure, if this is a [usual kind](Self::suspect) of ambiguity, for a grammar that was
    /// written in this notation. One that has no declarations gets native ones. At most linear in
    /// the grammar.
    pub fn advice(&self, notation: Notation) -> Option<Advice> {
        let (symbol, diagnosis) = (self.example().symbol(), self.diagnosis()?);
        let adviser = Adviser { grammar: symbol.grammar, notation };
        Some(match diagnosis {
            Diagnosis::Cycle(ref symbols) => Advice::without_declarations(format!(
                "A cycle: {}. It can be gone round any number of times. Remove one of its rules, \
                 or let that rule read a token.",
                cycle(symbols)
            )),
            Diagnosis::EmptyRepeat => Advice::without_declarations(format!(
                "A repeat in a rule of {symbol} can go round without reading. Let what it repeats \
                 read a token."
            )),
            Diagnosis::EmptyWord => Advice::without_declarations(format!(
                "{symbol} derives the empty word in two ways. Keep one of them."
            )),
            Diagnosis::DanglingElse { keyword, short } => adviser.dangling_else(keyword, short),
            Diagnosis::Operators { ref before, ref after } => {
                let suspect = diagnosis.suspect();
                adviser.operators(before, after).unwrap_or_else(|| {
                    Advice::without_declarations(format!(
                        "{suspect:?}: the operands can group to the left or to the right, and no \
                         declaration can choose. Let one side be a symbol that cannot hold the \
                         rule again."
                    ))
                })
            }
        })
    }
}

fn cycle(symbols: &[Symbol<'_>]) -> String {
    let mut names = Vec::from_iter(symbols.iter().map(|symbol| symbol.name()));
    if names.len() > LONGEST_CYCLE {
        names.splice(LONGEST_CYCLE / 2..names.len() - LONGEST_CYCLE / 2, ["…"]);
    }
    names.join(" ⇒ ")
}

/// Precedence does not look inside these.
fn has_repeat(rule: Rule<'_>) -> bool {
    let ops = rule.grammar.data().rules[rule.index()].body.ops();
    ops.into_iter().any(|op| matches!(op, Op::Repeat { max, .. } if max != Some(1)))
}

/// The terminals that an operation's operators begin with, if declaring them can settle it.
fn terminals_of<'g>(operation: &Operation<'g>) -> Option<IndexSet<Symbol<'g>>> {
    let mut terminals = IndexSet::new();
    for &operator in &operation.operators {
        terminals.extend(operator.is_terminal().then_some(operator));
        for rule in operator.rules() {
            let first = rule.rhs().next().filter(|first| rule.is_plain() && first.is_terminal());
            terminals.insert(first?);
        }
    }
    (!terminals.is_empty() && !has_repeat(operation.rule)).then_some(terminals)
}

struct Adviser<'g> {
    grammar: &'g Grammar,
    notation: Notation,
}

impl Adviser<'_> {
    fn dangling_else(&self, keyword: Symbol<'_>, short: Rule<'_>) -> Advice {
        let name = self.symbol(keyword);
        let fault =
            format!("A dangling else: {name} can belong to the inner or the outer construct.");
        if has_repeat(short) {
            return Advice::without_declarations(fault + " Give the construct a closing token.");
        }
        let is_word = keyword.name().chars().all(|c| c.is_ascii_alphabetic());
        let part = if is_word { keyword.name().to_uppercase() } else { "TAIL".to_owned() };
        let marker = self.unused(&format!("NO_{part}"));
        let declarations = vec![
            format!("%precedence {marker}"),
            format!("%precedence {name}"),
            self.marked(short, &marker),
        ];
        let cure = "To give it to the nearest, declare these and mark the short rule";
        self.declare(&fault, cure, &[keyword], declarations)
    }

    fn operators(&self, before: &Operation<'_>, after: &Operation<'_>) -> Option<Advice> {
        let (earlier, later) = (terminals_of(before)?, terminals_of(after)?);
        let name = |operation: &Operation<'_>| self.symbol(operation.operators[0]);
        let (fault, cure, parts) = if before == after {
            let fault =
                format!("Associativity: {} can group to the left or to the right.", name(after));
            (fault, "Declare it %left or %right", vec![self.level(after, &later)])
        } else if let Some(&shared) = earlier.intersection(&later).next() {
            let marker = self.unused("TIGHTER");
            let tighter =
                (format!("%precedence {marker}"), Some(self.marked(before.rule, &marker)));
            let fault = format!("Precedence: {} has two uses.", self.symbol(shared));
            let cure = "Declare which binds tighter, the loosest first";
            (fault, cure, vec![self.level(after, &later), tighter])
        } else {
            let mut sides = [(before, &earlier), (after, &later)];
            // As a guess, what is written later binds tighter.
            sides.sort_by_key(|(operation, terminals)| (operation.rule.index(), terminals[0].id));
            let [loose, tight] = sides.map(|(operation, _)| name(operation));
            let fault = format!("Precedence: either {loose} or {tight} can bind tighter.");
            let cure = "Declare them, the loosest first, or on one line if they are equal";
            (
                fault,
                cure,
                sides.map(|(operation, terminals)| self.level(operation, terminals)).into(),
            )
        };
        let (mut lines, marks): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
        lines.extend(marks.into_iter().flatten());
        Some(self.declare(&fault, cure, &Vec::from_iter(earlier.union(&later).copied()), lines))
    }

    /// An operation's declaration, and its rule with a `%prec` if no terminal of it gives it one.
    fn level(
        &self,
        operation: &Operation<'_>,
        terminals: &IndexSet<Symbol<'_>>,
    ) -> (String, Option<String>) {
        let names = Vec::from_iter(terminals.iter().map(|&terminal| self.symbol(terminal)));
        let has_own = operation.operators.last().is_some_and(|operator| operator.is_terminal());
        let mark = (!has_own).then(|| self.marked(operation.rule, &names[0]));
        (format!("%left {}", names.join(" ")), mark)
    }

    /// Advice to declare these terminals, with what stands in the way of that.
    fn declare(
        &self,
        fault: &str,
        cure: &str,
        terminals: &[Symbol<'_>],
        declarations: Vec<String>,
    ) -> Advice {
        let mut text = fault.to_owned();
        if !matches!(self.notation, Notation::Cfg | Notation::Yacc) {
            text +=
                " This notation has no precedence, so convert the grammar to the native one first.";
        }
        let declared = terminals.iter().filter(|t| self.is_declared(&Operator::Terminal(t.id)));
        let declared = Vec::from_iter(declared.map(|&terminal| self.symbol(terminal)));
        text += &match declared.is_empty() {
            true => format!(" {cure}:"),
            false => {
                format!(" {cure}, in place of what is declared for {}:", declared.join(" and "))
            }
        };
        Advice { text, declarations }
    }

    fn is_declared(&self, operator: &Operator) -> bool {
        self.grammar.data().levels.iter().any(|level| level.operators.contains(operator))
    }

    /// A name for a `%prec` that means nothing yet.
    fn unused(&self, wanted: &str) -> String {
        let is_free = |name: &String| {
            self.grammar.terminal(name).or(self.grammar.nonterminal(name)).is_none()
                && !self.is_declared(&Operator::Marker(name.as_str().into()))
        };
        let numbered = (2..).map(|number| format!("{wanted}_{number}"));
        [wanted.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default()
    }

    fn marked(&self, rule: Rule<'_>, precedence: &str) -> String {
        if self.notation != Notation::Yacc {
            return format!("{rule} %prec {precedence}");
        }
        let symbols = Vec::from_iter(rule.rhs().map(|symbol| self.symbol(symbol)));
        let body = if symbols.is_empty() { "%empty".to_owned() } else { symbols.join(" ") };
        format!("{} : {body} %prec {precedence}", rule.lhs())
    }

    fn symbol(&self, symbol: Symbol<'_>) -> String {
        if self.notation != Notation::Yacc || !symbol.is_terminal() {
            return symbol.to_string();
        }
        let name = symbol.name();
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
}
