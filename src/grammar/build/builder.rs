//! Writing a grammar in code.

use crate::grammar::{
    Associativity, Draft, Expr, Grammar, GrammarError, GrammarErrorKind, Kind, Level, Operator,
    Role, is_rule_name,
};
use crate::util::visible;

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
    roles: Vec<(String, Role)>,
    start: Option<String>,
}

/// A rule just added by [`GrammarBuilder::rule`], which can still take a name, a weight or a precedence.
/// [`GrammarBuilder`] has an example.
#[derive(Clone, Debug)]
pub struct RuleBuilder {
    lhs: String,
    rhs: Expr,
    weight: Option<f64>,
    precedence: Option<String>,
    name: Option<String>,
}

impl RuleBuilder {
    /// Gives the rule a [name](crate::tree::TreeNode::name), as `%as` does. It is not empty, and has
    /// no white space, control character or backslash, nor both kinds of quote.
    pub fn name(&mut self, name: impl Into<String>) -> &mut Self {
        self.name = Some(name.into());
        self
    }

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
        self.rules.push_mut(RuleBuilder { lhs, rhs, weight: None, precedence: None, name: None })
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

    /// In a [shaped](crate::Tree::shaped) tree, puts this nonterminal's children in its place, as
    /// `%splice` does.
    pub fn splice(&mut self, nonterminal: impl Into<String>) -> &mut Self {
        self.roles.push((nonterminal.into(), Role::Spliced));
        self
    }

    /// In a shaped tree, lets this nonterminal give way to an only child, as `%collapse` does.
    pub fn collapse(&mut self, nonterminal: impl Into<String>) -> &mut Self {
        self.roles.push((nonterminal.into(), Role::Collapsed));
        self
    }

    /// The grammar.
    ///
    /// # Errors
    /// If there is no rule for the start symbol, or a weight, pattern, repeat, precedence or mark
    /// is bad.
    pub fn build(&self) -> Result<Grammar, GrammarError> {
        let mut draft = Draft::default();
        for rule in &self.rules {
            let lhs = draft.nonterminal(&rule.lhs, None);
            let (body, marks) = rule.rhs.resolve(&mut draft)?;
            let added = draft.rule(lhs, body, None);
            (added.weight, added.marks) = (rule.weight, marks);
            if let Some(name) = &rule.name {
                added.marks_mut().name = Some(checked_rule_name(name)?.into());
            }
        }
        draft.set_roles(&Vec::from_iter(
            self.roles.iter().map(|(name, role)| (&**name, *role, None)),
        ))?;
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

fn checked_rule_name(name: &str) -> Result<&str, GrammarError> {
    if is_rule_name(name) {
        return Ok(name);
    }
    let message = format!(
        "`{}` cannot name a rule: a name is not empty, and has no white space, control character or \
         backslash, nor both kinds of quote",
        visible(name)
    );
    Err(GrammarError::new(GrammarErrorKind::Syntax, message))
}
