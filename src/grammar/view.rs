//! The symbols and rules of a grammar, as users see them.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Grammar, GrammarError, GrammarErrorKind, Kind, Place, Role, RuleData, RuleId, Sym};
use crate::util::nearest;

impl Grammar {
    /// The start symbol.
    pub fn start(&self) -> Symbol<'_> {
        self.symbol(self.start)
    }

    /// The same grammar with another start symbol, by one hash lookup. Its ids stay valid.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Parser};
    /// let grammar: Grammar = "S -> NP 'ran'\nNP -> 'the' 'dog'".parse()?;
    /// assert!(Parser::new(&grammar.with_start("NP")?)?.parse("the dog").is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If no nonterminal of that name has rules.
    pub fn with_start(&self, name: &str) -> Result<Grammar, GrammarError> {
        let defined = || self.nonterminals().filter(|symbol| symbol.rules().len() > 0);
        let caseless = || {
            defined().find(|s| self.data().caseless_names && s.name().eq_ignore_ascii_case(name))
        };
        match self.nonterminal(name).filter(|symbol| symbol.rules().len() > 0).or_else(caseless) {
            Some(symbol) => Ok(Grammar { shared: Arc::clone(&self.shared), start: symbol.id }),
            None => {
                let message = format!("the start symbol `{name}` has no rules");
                let error = GrammarError::new(GrammarErrorKind::UnknownStart, message);
                Err(match nearest(name, defined().map(Symbol::name)) {
                    Some(near) => error.with_hint(format!("did you mean `{near}`?")),
                    None => error,
                })
            }
        }
    }

    /// The rules, in the order written, each once.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        (0..self.data().rules.len()).map(|index| self.rule(RuleId::new(index)))
    }

    /// The nonterminals, in the order first mentioned.
    pub fn nonterminals(&self) -> impl Iterator<Item = Symbol<'_>> + Clone {
        self.syms().map(|id| self.symbol(id)).filter(|symbol| !symbol.is_terminal())
    }

    /// The terminals, in the order first mentioned.
    pub fn terminals(&self) -> impl Iterator<Item = Symbol<'_>> + Clone {
        self.syms().map(|id| self.symbol(id)).filter(|symbol| symbol.is_terminal())
    }

    /// The nonterminal of this name, by one hash lookup.
    pub fn nonterminal(&self, name: &str) -> Option<Symbol<'_>> {
        self.data().find(name, |kind| *kind == Kind::Nonterminal).map(|id| self.symbol(id))
    }

    /// The terminal of this [name](Symbol::name), by one hash lookup.
    pub fn terminal(&self, name: &str) -> Option<Symbol<'_>> {
        let literal = self.data().find(name, |kind| *kind == Kind::Literal);
        let other = || self.data().find(name, |kind| *kind != Kind::Nonterminal);
        literal.or_else(other).map(|id| self.symbol(id))
    }

    /// The terminal that messages call so: by its name, with or without its quotes, by its
    /// [common name](Symbol::common_name), or by the one text that it matches. Linear in the grammar.
    ///
    /// ```
    /// let grammar: cyk_forest::Grammar = "Sum -> Number '+' Number\nNumber -> /[0-9]+/".parse()?;
    /// assert_eq!(grammar.terminal_called("Number"), grammar.terminal("/[0-9]+/"));
    /// assert_eq!(grammar.terminal_called("'+'"), grammar.terminal("+"));
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    pub fn terminal_called(&self, name: &str) -> Option<Symbol<'_>> {
        let is_called = |it: &Symbol<'_>| {
            it.common_name() == name
                || self.symbol_data(it.id).text() == name
                || it.to_string() == name
        };
        self.terminal(name).or_else(|| self.terminals().find(is_called))
    }

    fn pattern_names(&self) -> FxHashMap<Sym, Sym> {
        let lone_pattern = |&rule: &RuleId| {
            let mut symbols = self.rule_data(rule).body.symbols();
            let first = symbols.next().filter(|_| symbols.next().is_none())?;
            matches!(self.symbol_data(first).kind, Kind::Pattern | Kind::Class(_)).then_some(first)
        };
        let mut names = FxHashMap::default();
        for name in self.syms() {
            let patterns: Option<Vec<Sym>> = self.rules_of(name).iter().map(lone_pattern).collect();
            for pattern in patterns.unwrap_or_default() {
                names.entry(pattern).or_insert(name);
            }
        }
        names
    }

    pub(crate) fn symbol(&self, id: Sym) -> Symbol<'_> {
        Symbol { grammar: self, id }
    }

    pub(crate) fn rule(&self, id: RuleId) -> Rule<'_> {
        Rule { grammar: self, id, weight_here: None }
    }
}

/// A terminal or nonterminal of a [`Grammar`]. Every method takes constant time.
///
/// It displays as in the native notation: `NP`, `'the'`, `/[0-9]+/`.
///
/// ```
/// let grammar: cyk_forest::Grammar = "S -> 'a'".parse()?;
/// let a = grammar.terminal("a").unwrap();
/// assert!(a.is_terminal() && a.rules().len() == 0);
/// assert_eq!((a.name(), a.to_string().as_str()), ("a", "'a'"));
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Symbol<'g> {
    pub(crate) grammar: &'g Grammar,
    pub(crate) id: Sym,
}

impl<'g> Symbol<'g> {
    /// A nonterminal's name, a literal's text, a class as `[a-z]`, or a pattern as `/[0-9]+/`. A
    /// token of ANTLR or Lark has the name that its grammar gives it, if there is one.
    pub fn name(self) -> &'g str {
        &self.grammar.symbol_data(self.id).name
    }

    /// What messages call it. A pattern or a class goes by the name of a nonterminal that has no
    /// other kind of rule, and any other symbol by its own. The first call is linear in the grammar.
    ///
    /// ```
    /// let grammar: cyk_forest::Grammar = "Sum -> Number '+' Number\nNumber -> /[0-9]+/".parse()?;
    /// assert!(grammar.terminals().map(|terminal| terminal.common_name()).eq(["+", "Number"]));
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    pub fn common_name(self) -> &'g str {
        let grammar = self.grammar;
        let names = grammar.shared.pattern_names.get_or_init(|| grammar.pattern_names());
        // The name of the start symbol says nothing of what to type.
        let name = names.get(&self.id).filter(|&&name| name != grammar.start);
        name.map_or(self, |&name| grammar.symbol(name)).name()
    }

    /// Whether it matches input itself.
    pub fn is_terminal(self) -> bool {
        self.grammar.is_terminal(self.id)
    }

    /// The rules that have it on the left, in the order written.
    pub fn rules(self) -> impl ExactSizeIterator<Item = Rule<'g>> + Clone {
        self.grammar.rules_of(self.id).iter().map(move |&id| self.grammar.rule(id))
    }

    /// The id by which your own lexer can name this terminal; `None` for a nonterminal.
    pub fn terminal_id(self) -> Option<TerminalId> {
        self.is_terminal().then(|| TerminalId { tag: self.grammar.tag(), sym: self.id })
    }
}

impl PartialEq for Symbol<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.grammar.tag() == other.grammar.tag()
    }
}

impl Eq for Symbol<'_> {}

impl Hash for Symbol<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

/// A terminal of one grammar, free of any borrow: what your own lexer hands to a parser.
/// Get it from [`Symbol::terminal_id`]. A parser of another grammar refuses it with an error.
///
/// ```
/// # use cyk_forest::{Grammar, Parser};
/// let grammar: Grammar = "Sum -> Sum '+' 'NUMBER' | 'NUMBER'".parse()?;
/// let id = |name| grammar.terminal(name).unwrap().terminal_id().unwrap();
/// let lexed = [(id("NUMBER"), 40), (id("+"), 0), (id("NUMBER"), 2)];
/// let tree = Parser::new(&grammar)?.parse(lexed.map(|(id, _)| id))?.tree()?;
/// // A leaf's span leads back to your own token.
/// assert_eq!(tree.leaves().map(|leaf| lexed[leaf.span().start].1).sum::<i32>(), 42);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TerminalId {
    pub(crate) tag: u64,
    pub(crate) sym: Sym,
}

/// A rule of a [`Grammar`]: a nonterminal and one right-hand side. Every method takes constant
/// time. It displays as in the native notation, without its weight and its marks.
///
/// ```
/// let grammar: cyk_forest::Grammar = "S -> 'a' S [0.5]".parse()?;
/// let rule = grammar.rules().next().unwrap();
/// assert_eq!(rule.to_string(), "S -> 'a' S");
/// assert_eq!((rule.index(), rule.lhs().name(), rule.weight()), (0, "S", 0.5));
/// assert!(rule.is_plain() && rule.rhs().map(|symbol| symbol.name()).eq(["a", "S"]));
/// assert_eq!(rule.place().unwrap().line(), 1);
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Rule<'g> {
    pub(crate) grammar: &'g Grammar,
    pub(crate) id: RuleId,
    /// Its weight at one node, where the weights of other rules that match there are added to it.
    pub(crate) weight_here: Option<f64>,
}

impl<'g> Rule<'g> {
    pub(crate) fn data(self) -> &'g RuleData {
        self.grammar.rule_data(self.id)
    }

    /// Its place among [`Grammar::rules`], from 0.
    pub fn index(self) -> usize {
        self.id.index()
    }

    /// The name that `%as` or [`RuleBuilder::name`](super::RuleBuilder::name) has given it.
    pub fn name(self) -> Option<&'g str> {
        self.data().marks.as_ref()?.name.as_deref()
    }

    /// What becomes of its nodes in a shaped tree. Those of a rule with a name always stay.
    #[inline]
    pub fn role(self) -> Role {
        self.data().marks.as_ref().map_or(Role::Stays, |marks| marks.role_in_tree())
    }

    /// The nonterminal on the left.
    pub fn lhs(self) -> Symbol<'g> {
        self.grammar.symbol(self.data().lhs)
    }

    /// The symbols on the right, in the order written. Unless the rule [is plain](Self::is_plain),
    /// operators and groups stand between them.
    pub fn rhs(self) -> impl Iterator<Item = Symbol<'g>> + Clone {
        self.data().body.symbols().map(move |id| self.grammar.symbol(id))
    }

    /// Whether the right-hand side is a sequence of symbols, with no choice or repeat inside.
    pub fn is_plain(self) -> bool {
        self.data().body.plain().is_some()
    }

    /// Its weight, which is 1 where none was given.
    ///
    /// A rule that comes from a tree, a forest or a chart gives the weight that applies at that
    /// node. Where operators let several rules match the same children, the node has the first of
    /// those rules, and the weight is the sum of theirs. A [filter](crate::Forest::filter) can
    /// change it too.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Parser};
    /// let grammar: Grammar = "NP -> 'the'? 'dog' [0.5] | 'dog' [0.25]".parse()?;
    /// assert_eq!(grammar.rules().next().unwrap().weight(), 0.5);
    /// let tree = Parser::new(&grammar)?.parse("dog")?.tree()?;
    /// assert_eq!(tree.root().rule().unwrap().weight(), 0.75);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn weight(self) -> f64 {
        self.weight_here.or(self.data().weight).unwrap_or(1.0)
    }

    /// Where its right-hand side is in the grammar's text, if it was read from text.
    pub fn place(self) -> Option<Place> {
        self.data().place
    }

    /// If that place is in an imported file: the name that the
    /// [loader](crate::notation::Reader::loader) was given for it.
    pub fn file(self) -> Option<&'g str> {
        self.place()?.file(&self.grammar.data().files)
    }
}

impl PartialEq for Rule<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && self.grammar.tag() == other.grammar.tag()
    }
}

impl Eq for Rule<'_> {}

impl Hash for Rule<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}
