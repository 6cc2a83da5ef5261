//! Right-hand sides that are written in code.

use crate::grammar::{
    Body, ChildMark, Draft, GrammarError, GrammarErrorKind, Marks, Op, Result, is_identifier,
};
use crate::grammar::{Kind, Rule};
use crate::util::narrow;

/// Part of a right-hand side, for [`GrammarBuilder::rule`](crate::grammar::GrammarBuilder::rule). Operators and groups add no nodes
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
pub struct Expr(Vec<(Part, ChildMark)>);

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
        Expr::of(Part::Nonterminal(name.into()))
    }

    /// The terminal that matches this text. Empty text is the empty word.
    pub fn terminal(text: impl Into<String>) -> Expr {
        Expr::of(Part::Terminal(text.into()))
    }

    /// The terminal that matches this text in any case, as `'text'i` does. Its name is in lower case.
    pub fn terminal_in_any_case(text: impl Into<String>) -> Expr {
        Expr::of(Part::AnyCase(text.into()))
    }

    /// The terminal that matches this regular expression, in the syntax of the `regex` crate.
    pub fn pattern(regex: impl Into<String>) -> Expr {
        Expr::of(Part::Pattern(regex.into()))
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
        self.0.push((Part::Op(Op::Repeat { min, max }), ChildMark::default()));
        self
    }

    /// This or nothing.
    #[must_use]
    pub fn optional(self) -> Expr {
        self.repeat(0, Some(1))
    }

    /// Gives each symbol in it a [label](crate::tree::TreeNode::label), as `label:` does, unless that
    /// has one already. A label consists of letters, digits and underscores.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, grammar::Expr};
    /// let value = Expr::choice([Expr::pattern("[0-9]+"), Expr::null()]).labelled("value");
    /// let mut builder = Grammar::builder();
    /// builder.rule("S", [Expr::terminal("exit").dropped(), value]).name("Exit");
    /// assert_eq!(
    ///     builder.build()?.to_string(),
    ///     "%start S\nS -> ~'exit' (value:/[0-9]+/ | value:%null) %as Exit\n"
    /// );
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    #[must_use]
    pub fn labelled(self, label: impl Into<String>) -> Expr {
        self.within(&ChildMark { label: Some(label.into().into()), ..ChildMark::default() })
    }

    /// Leaves each symbol in it out of a [shaped](crate::Tree::shaped) tree, as `~` does.
    #[must_use]
    pub fn dropped(self) -> Expr {
        self.within(&ChildMark { is_dropped: true, ..ChildMark::default() })
    }

    /// The empty word, which leaves a [null](crate::tree::TreeNode::is_null) in a shaped tree, as
    /// `%null` does.
    pub fn null() -> Expr {
        Expr(vec![(Part::Op(Op::Sequence(0)), ChildMark { is_null: true, ..ChildMark::default() })])
    }

    fn of(part: Part) -> Expr {
        Expr(vec![(part, ChildMark::default())])
    }

    fn within(self, outer: &ChildMark) -> Expr {
        Expr(self.0.into_iter().map(|(part, mark)| (part, mark.within(outer))).collect())
    }

    fn join(parts: impl IntoIterator<Item = Expr>, op: fn(u32) -> Op) -> Expr {
        let mut count = 0;
        let mut joined: Vec<_> =
            parts.into_iter().inspect(|_| count += 1).flat_map(|part| part.0).collect();
        joined.push((Part::Op(op(narrow(count))), ChildMark::default()));
        Expr(joined)
    }

    /// The body in the symbols of a draft, and its marks if it has any.
    pub(crate) fn resolve(&self, draft: &mut Draft) -> Result<(Body, Option<Box<Marks>>)> {
        let (mut ops, mut marked) = (Vec::with_capacity(self.0.len()), Vec::new());
        for (part, mark) in &self.0 {
            if *mark != ChildMark::default() {
                mark.label.as_deref().map(checked_label).transpose()?;
                marked.push((ops.len(), mark.clone()));
            }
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
        Ok((Body::from_ops(&ops), (!marked.is_empty()).then(|| Marks::new(&ops, marked).into())))
    }
}

impl Rule<'_> {
    /// Its right-hand side with its operators, patterns and marks, to build another grammar from.
    /// `None` if it has a token of another tool's lexer, or the end of the text. Linear in the rule.
    ///
    /// ```
    /// # use cyk_forest::Grammar;
    /// let old: Grammar = "S -> ~'a'+ (B | /c/)".parse()?;
    /// let mut builder = Grammar::builder();
    /// builder.rule("T", old.rules().next().unwrap().to_expr());
    /// assert_eq!(builder.build()?.to_string(), "%start T\nT -> ~'a'+ (B | /c/)\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    pub fn to_expr(self) -> Option<Expr> {
        let part = |op: Op| {
            let Op::Symbol(symbol) = op else { return Some(Part::Op(op)) };
            let data = self.grammar.symbol_data(symbol);
            Some(match data.kind {
                Kind::Nonterminal => Part::Nonterminal(data.name.to_string()),
                Kind::Literal | Kind::Placeholder(_) => Part::Terminal(data.name.to_string()),
                Kind::AnyCase => Part::AnyCase(data.name.to_string()),
                Kind::Pattern | Kind::Class(_) | Kind::Caseless => Part::Pattern(data.regex()),
                Kind::Token(_) | Kind::End | Kind::Layout => return None,
            })
        };
        let body = &self.data().body;
        let marked = match &self.data().marks {
            Some(marks) => marks.written(body.symbols()),
            None => body.ops().into_iter().map(|op| (op, ChildMark::default())).collect(),
        };
        let parts = marked.into_iter().map(|(op, mark)| Some((part(op)?, mark)));
        parts.collect::<Option<_>>().map(Expr)
    }
}

/// The label of a child, if the native notation can write it.
fn checked_label(name: &str) -> Result<&str> {
    let message = || format!("`{name}` must consist of letters, digits and underscores");
    is_identifier(name)
        .then_some(name)
        .ok_or_else(|| GrammarError::new(GrammarErrorKind::Syntax, message()))
}
