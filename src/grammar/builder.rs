//! Writing a grammar in code.

use super::Grammar;
use super::diagnostic::{GrammarError, GrammarErrorKind};
use super::draft::Draft;
use super::rule::{Associativity, Body, Level, Op, Operator};
use super::symbol::Kind;
use crate::util::index::narrow;

/// Part of a right-hand side, for [`GrammarBuilder::rule`]. Operators and groups add no nodes
/// to a tree and no ambiguity. Each method takes time linear in the size of its arguments.
///
/// ```
/// # use cyk_forest::grammar::{Expr, Grammar};
/// let number = Expr::pattern("[0-9]+");
/// let more = Expr::sequence([Expr::terminal(","), number.clone()]).repeat(0, None);
/// let mut builder = Grammar::builder();
/// builder.rule("List", [number, more]);
/// let grammar = builder.build()?;
/// assert_eq!(grammar.rules().next().unwrap().to_string(), "List -> /[0-9]+/ (',' /[0-9]+/)*");
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr(Vec<Part>);

/// An [`Op`] whose symbols still go by name.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Nonterminal(String),
    Terminal(String),
    AnyCase(String),
    Pattern(String),
    Op(Op),
}

impl Expr {
    /// The nonterminal of this name.
    pub fn nonterminal(name: impl Into<String>) -> Expr {
        Expr(vec![Part::Nonterminal(name.into())])
    }

    /// The terminal that matches this text. Empty text is the empty word.
    pub fn terminal(text: impl Into<String>) -> Expr {
        Expr(vec![Part::Terminal(text.into())])
    }

    /// The terminal that matches this text in any case, as `'text'i` does. Its name is in lower case.
    pub fn terminal_in_any_case(text: impl Into<String>) -> Expr {
        Expr(vec![Part::AnyCase(text.into())])
    }

    /// The terminal that matches this regular expression, in the syntax of the `regex` crate.
    pub fn pattern(regex: impl Into<String>) -> Expr {
        Expr(vec![Part::Pattern(regex.into())])
    }

    /// The parts one after another.
    pub fn sequence(parts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::join(parts, Op::Sequence)
    }

    /// Any one of the parts.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, grammar::Expr};
    /// let sign = Expr::choice([Expr::terminal("+"), Expr::terminal("-")]).optional();
    /// let mut builder = Grammar::builder();
    /// builder.rule("One", [sign, Expr::terminal("1")]);
    /// assert_eq!(builder.build()?.to_string(), "%start One\nOne -> ('+' | '-')? '1'\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn choice(parts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::join(parts, Op::Choice)
    }

    /// This, from `min` to `max` times; `None` sets no upper bound.
    #[must_use]
    pub fn repeat(mut self, min: u32, max: Option<u32>) -> Expr {
        self.0.push(Part::Op(Op::Repeat { min, max }));
        self
    }

    /// This or nothing.
    #[must_use]
    pub fn optional(self) -> Expr {
        self.repeat(0, Some(1))
    }

    fn join(parts: impl IntoIterator<Item = Expr>, op: fn(u32) -> Op) -> Expr {
        let mut count = 0;
        let mut joined: Vec<Part> =
            parts.into_iter().inspect(|_| count += 1).flat_map(|part| part.0).collect();
        joined.push(Part::Op(op(narrow(count))));
        Expr(joined)
    }
}

/// Collects rules and declarations; [`build`](Self::build) checks them, in linear time.
///
/// ```
/// # use cyk_forest::grammar::{Associativity, Expr, Grammar};
/// let e = || Expr::nonterminal("E");
/// let mut builder = Grammar::builder();
/// builder.precedence(Associativity::Left, ["-"]).precedence(Associativity::Right, ["NEG"]);
/// builder.rule("E", [e(), Expr::terminal("-"), e()]);
/// builder.rule("E", [Expr::terminal("-"), e()]).precedence("NEG");
/// builder.rule("E", [Expr::pattern("[0-9]+")]).weight(0.5);
/// builder.ignore("#.*").start("E");
/// assert_eq!(builder.build()?.rules().len(), 3);
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder {
    rules: Vec<RuleBuilder>,
    levels: Vec<(Associativity, Vec<String>)>,
    ignored: Vec<String>,
    spaces: Vec<String>,
    reserved: Vec<String>,
    start: Option<String>,
}

/// A rule just added by [`GrammarBuilder::rule`], which can still take a weight or a precedence.
/// [`GrammarBuilder`] has an example.
#[derive(Clone, Debug)]
pub struct RuleBuilder {
    lhs: String,
    rhs: Expr,
    weight: Option<f64>,
    precedence: Option<String>,
}

impl RuleBuilder {
    /// Gives the rule a weight: a finite number, zero or more.
    pub fn weight(&mut self, weight: f64) -> &mut Self {
        self.weight = Some(weight);
        self
    }

    /// Gives the rule the precedence of this operator, as `%prec` does.
    pub fn precedence(&mut self, operator: impl Into<String>) -> &mut Self {
        self.precedence = Some(operator.into());
        self
    }
}

impl Grammar {
    /// An empty builder, for writing a grammar in code.
    pub fn builder() -> GrammarBuilder {
        GrammarBuilder::default()
    }
}

impl GrammarBuilder {
    /// Adds the rule `lhs -> rhs`.
    pub fn rule(
        &mut self,
        lhs: impl Into<String>,
        rhs: impl IntoIterator<Item = Expr>,
    ) -> &mut RuleBuilder {
        let (lhs, rhs) = (lhs.into(), Expr::sequence(rhs));
        self.rules.push_mut(RuleBuilder { lhs, rhs, weight: None, precedence: None })
    }

    /// Names the start symbol. Otherwise it is the first rule's.
    pub fn start(&mut self, name: impl Into<String>) -> &mut Self {
        self.start = Some(name.into());
        self
    }

    /// Declares operators that bind tighter than all declared before. An operator is a
    /// terminal's name, or any other name for use with [`RuleBuilder::precedence`].
    pub fn precedence(
        &mut self,
        associativity: Associativity,
        operators: impl IntoIterator<Item = impl Into<String>>,
    ) -> &mut Self {
        self.levels.push((associativity, operators.into_iter().map(Into::into).collect()));
        self
    }

    /// Skips what this regular expression matches between tokens, as `%ignore` does.
    pub fn ignore(&mut self, regex: impl Into<String>) -> &mut Self {
        self.ignored.push(regex.into());
        self
    }

    /// Skips what this regular expression matches in place of all white space, as `%space` does.
    pub fn space(&mut self, regex: impl Into<String>) -> &mut Self {
        self.spaces.push(regex.into());
        self
    }

    /// Keeps patterns from matching these texts, as `%reserved` with a list does. To reserve every
    /// literal, see [`Grammar::with_reserved_literals`].
    pub fn reserve(&mut self, texts: impl IntoIterator<Item = impl Into<String>>) -> &mut Self {
        self.reserved.extend(texts.into_iter().map(Into::into));
        self
    }

    /// The grammar.
    ///
    /// # Errors
    /// If there is no rule for the start symbol, or a weight, pattern, repeat or precedence is bad.
    pub fn build(&self) -> Result<Grammar, GrammarError> {
        let mut draft = Draft::default();
        for rule in &self.rules {
            let lhs = draft.nonterminal(&rule.lhs, None);
            let body = resolve(&mut draft, &rule.rhs)?;
            draft.rule(lhs, body, None).weight = rule.weight;
        }
        for (index, rule) in self.rules.iter().enumerate() {
            draft.rules[index].precedence = rule.precedence.as_ref().map(|n| operator(&draft, n));
        }
        for (associativity, names) in &self.levels {
            let operators = names.iter().map(|name| operator(&draft, name)).collect();
            draft.levels.push(Level { associativity: *associativity, operators, place: None });
        }
        for regex in &self.ignored {
            draft.ignore(regex, None)?;
        }
        for regex in &self.spaces {
            draft.space(regex, None)?;
        }
        self.reserved.iter().for_each(|text| draft.reserve(text, false));
        let start = self.start.as_ref().map(|name| draft.nonterminal(name, None));
        draft.finish(start)
    }
}

fn operator(draft: &Draft, name: &str) -> Operator {
    let terminal = draft.find(name, |kind| *kind != Kind::Nonterminal);
    terminal.map_or_else(|| Operator::Marker(name.into()), Operator::Terminal)
}

fn resolve(draft: &mut Draft, expr: &Expr) -> Result<Body, GrammarError> {
    let mut ops = Vec::with_capacity(expr.0.len());
    for part in &expr.0 {
        match part {
            Part::Nonterminal(name) => ops.push(Op::Symbol(draft.nonterminal(name, None))),
            Part::Terminal(text) => ops.push(draft.literal(text, None)),
            Part::AnyCase(text) => ops.push(draft.any_case(text, None)),
            Part::Pattern(regex) => ops.extend(draft.pattern(regex, None)?),
            Part::Op(Op::Repeat { min, max: Some(max) }) if max < min => {
                let message = format!("a repeat of at least {min} and at most {max} times");
                return Err(GrammarError::new(GrammarErrorKind::Syntax, message));
            }
            Part::Op(op) => ops.push(*op),
        }
    }
    Ok(Body::from_ops(&ops))
}
