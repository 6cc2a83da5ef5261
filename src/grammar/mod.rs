//! The user's symbols and rules, a builder, analyses and transforms.

pub(crate) mod analysis;
pub(crate) mod automata;
pub(crate) mod build;
pub(crate) mod derive;
mod diagnostic;
pub(crate) mod lalr;
pub(crate) mod lexical;
pub(crate) mod marks;
mod op;
pub(crate) mod precedence;
pub(crate) mod printer;
pub(crate) mod rule;
pub(crate) mod stored;
pub(crate) mod symbol;
mod transform;
mod view;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

pub use analysis::{Analysis, Clash, ClashKind, Ll1};
pub(crate) use automata::automaton::{Accept, Automata, Edge, State};
pub(crate) use automata::network::{Link, Network, Vertex};
pub(crate) use automata::nfa::{Loop, Nfa, NfaNode, OPEN};
pub(crate) use automata::programs::{OPERAND, Program, Slots, end_of};
pub use build::builder::{GrammarBuilder, RuleBuilder};
pub(crate) use build::draft::{Draft, Preference};
pub use build::expr::Expr;
pub(crate) use build::tokens::is_like_token;
pub(crate) use derive::rewritten::Rewritten;
pub(crate) use diagnostic::Result;
pub use diagnostic::{GrammarError, GrammarErrorKind, Place, Warning, WarningKind};
pub(crate) use lalr::Lalr;
pub(crate) use lalr::sets::{SetId, Sets};
pub(crate) use lalr::states::{LrState, LrStates};
pub(crate) use lalr::table::LrTable;
pub(crate) use lexical::backtracking::{Backtracking, GivenUp};
pub(crate) use lexical::indentation::Indentation;
pub(crate) use lexical::lexicon::{Effect, LexerRule, Lexicon, Policy, Switch};
pub(crate) use lexical::lexing::Lexing;
pub(crate) use lexical::ordering::{OrderedTerminal, Ordering};
pub(crate) use lexical::pattern::{Pattern, Sign};
pub(crate) use lexical::regex::{class_name, class_source, parse_pattern, parts_upward, source_of};
pub use lexical::split::Split;
pub(crate) use marks::{ChildMark, Marks, Role, is_identifier, is_rule_name};
pub(crate) use printer::{Operand, Syntax};
pub use rule::Associativity;
pub(crate) use rule::{Body, Fixity, Level, Op, Operator, RuleData, RuleId, Silent};
pub(crate) use symbol::{END, Kind, Sym, SymbolData, Token};
pub use transform::Form;
pub use view::{Rule, Symbol, TerminalId};

use crate::util::Lists;
use automata::programs::Programs;

/// A context-free grammar, as its author wrote it. It comes from text, by [`str::parse`] or a
/// [`Reader`](crate::notation::Reader), or from a [builder](Self::builder). It is immutable and
/// cheap to clone, and a method that names no cost takes constant time.
///
/// ```
/// # use cyk_forest::{Grammar, Split};
/// let grammar: Grammar = "S -> 'a' S | End\nEnd -> '.'".parse()?;
/// assert_eq!(grammar.start().name(), "S");
/// assert_eq!(grammar.rules().len(), 3);
/// assert_eq!(grammar.nonterminals().map(|s| s.name()).collect::<Vec<_>>(), ["S", "End"]);
/// assert_eq!(grammar.terminals().last(), grammar.terminal("."));
/// assert_eq!(grammar.nonterminal("S").unwrap().rules().len(), 2);
/// assert!(grammar.warnings().is_empty() && !grammar.is_weighted());
/// assert_eq!(grammar.default_split(), Split::Auto);
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone)]
pub struct Grammar {
    shared: Arc<Shared>,
    pub(crate) start: Sym,
}

struct Shared {
    /// Tells this grammar's ids from those of any other.
    tag: u64,
    data: Draft,
    rules_by_lhs: Lists<RuleId>,
    programs: Programs,
    /// By pattern or class, once asked for: the first nonterminal that is only a name for such.
    pattern_names: OnceLock<FxHashMap<Sym, Sym>>,
}

impl Grammar {
    /// The same rules without any precedence declaration, without the precedence that ANTLR
    /// takes from the order of alternatives, and without the choices of Lark's LALR parser. Linear
    /// in the grammar.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Parser};
    /// let grammar: Grammar = "%left '+'\nE -> E '+' E | 'n'".parse()?;
    /// assert_eq!(Parser::new(&grammar)?.parse("n+n+n")?.count()?, 1u32);
    /// assert_eq!(Parser::new(&grammar.without_precedence())?.parse("n+n+n")?.count()?, 2u32);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn without_precedence(&self) -> Grammar {
        self.edited(|data| {
            data.levels.clear();
            data.has_ordered_operators = false;
            data.resolves_as_lark = false;
            data.rules.iter_mut().for_each(|rule| rule.precedence = None);
        })
    }

    /// The same grammar with one new weight for each of its [rules](Self::rules), in their order. Its
    /// operators, marks and directives stay. Linear in the grammar.
    ///
    /// ```
    /// # use cyk_forest::Grammar;
    /// let grammar: Grammar = "S -> 'a'+ | 'b'".parse()?;
    /// assert_eq!(grammar.with_weights([0.75, 0.25])?.to_string(), "%start S\nS -> 'a'+ [0.75] | 'b' [0.25]\n");
    /// assert!(grammar.with_weights([1.0]).is_err());
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// If there are more or fewer weights than rules, or one is negative or not finite.
    pub fn with_weights(
        &self,
        weights: impl IntoIterator<Item = f64>,
    ) -> Result<Grammar, GrammarError> {
        let rules = self.rules().len();
        let weights = Vec::from_iter(weights.into_iter().take(rules + 1));
        if weights.len() != rules {
            let given = if weights.len() < rules { "fewer" } else { "more" };
            let message = format!("there are {given} weights than the grammar's {rules} rules");
            return Err(GrammarError::new(GrammarErrorKind::Weight, message));
        }
        let weighted = self.edited(|data| {
            data.rules
                .iter_mut()
                .zip(weights)
                .for_each(|(rule, weight)| rule.weight = Some(weight));
        });
        weighted.data().check_weights()?;
        Ok(weighted)
    }

    /// A copy with other rules or declarations, in which each symbol keeps its index.
    pub(crate) fn edited(&self, edit: impl FnOnce(&mut Draft)) -> Grammar {
        let mut data = self.data().clone();
        edit(&mut data);
        Grammar::from_checked(data, self.start)
    }

    /// What is legal in this grammar but probably not meant, in the order of its text.
    pub fn warnings(&self) -> &[Warning] {
        &self.data().warnings
    }

    /// Whether any rule was given a weight. Linear in the number of rules.
    pub fn is_weighted(&self) -> bool {
        self.data().rules.iter().any(|rule| rule.weight.is_some())
    }

    /// How text is split for this grammar unless a parser is told otherwise.
    pub fn default_split(&self) -> Split {
        self.data().lexing.split
    }
}

/// The inside view, by index.
impl Grammar {
    /// Freezes a draft that needs no more checking.
    fn from_checked(data: Draft, start: Sym) -> Grammar {
        use std::sync::atomic::{AtomicU64, Ordering};
        static NEXT_TAG: AtomicU64 = AtomicU64::new(0);
        let numbered = data.rules.iter().enumerate();
        let pairs: Vec<_> = numbered.map(|(at, rule)| (rule.lhs.0, RuleId::new(at))).collect();
        let rules_by_lhs = Lists::grouped(data.symbols().len(), &pairs);
        let tag = NEXT_TAG.fetch_add(1, Ordering::Relaxed);
        Grammar {
            shared: Arc::new(Shared {
                tag,
                data,
                rules_by_lhs,
                programs: Programs::default(),
                pattern_names: OnceLock::new(),
            }),
            start,
        }
    }

    /// Adds warnings to a grammar that has just been made, and that nobody shares yet.
    pub(crate) fn add_warnings(&mut self, more: impl IntoIterator<Item = Warning>) {
        let Draft { warnings, files, .. } =
            &mut Arc::get_mut(&mut self.shared).expect("it is new").data;
        // A doubt comes before what follows from it at the same place.
        warnings.splice(..0, more);
        warnings.sort_by_key(Warning::place);
        warnings.iter_mut().for_each(|warning| warning.name_file(files));
    }

    pub(crate) fn data(&self) -> &Draft {
        &self.shared.data
    }

    pub(crate) fn programs(&self) -> &Programs {
        &self.shared.programs
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.data().symbols().len()
    }

    pub(crate) fn syms(&self) -> impl ExactSizeIterator<Item = Sym> + Clone + use<> {
        (0..self.symbol_count()).map(Sym::new)
    }

    pub(crate) fn symbol_data(&self, id: Sym) -> &SymbolData {
        &self.data().symbols()[id]
    }

    pub(crate) fn is_terminal(&self, id: Sym) -> bool {
        self.symbol_data(id).kind != Kind::Nonterminal
    }

    pub(crate) fn rule_data(&self, id: RuleId) -> &RuleData {
        &self.data().rules[id]
    }

    pub(crate) fn rules_of(&self, lhs: Sym) -> &[RuleId] {
        self.shared.rules_by_lhs.get(lhs.index())
    }

    /// Whether the rules alone do not say which trees there are: it has precedence, or a rule that
    /// needs the end of the text.
    pub(crate) fn has_conditions(&self) -> bool {
        let data = self.data();
        !data.levels.is_empty()
            || data.has_ordered_operators
            || data.resolves_as_lark
            || data.rules.iter().any(RuleData::needs_end)
            || self.end_symbol().is_some()
    }

    /// Whether Lark has made a nonterminal for a loop. It lets no rule's name begin in that way.
    pub(crate) fn is_lark_loop(&self, id: Sym) -> bool {
        self.lexer_policy() == Some(Policy::Ordered) && self.symbol_data(id).name.starts_with("__")
    }

    /// ANTLR's `EOF`, if it is mentioned.
    pub(crate) fn end_symbol(&self) -> Option<Sym> {
        self.data().find(symbol::END, |kind| *kind == Kind::End)
    }

    /// The lexer that came with it, if it was written for another tool.
    pub(crate) fn lexicon(&self) -> Option<&Lexicon> {
        self.data().lexing.lexicon.as_deref()
    }

    pub(crate) fn lexer_policy(&self) -> Option<Policy> {
        self.lexicon().map(|lexicon| lexicon.policy)
    }

    pub(crate) fn tag(&self) -> u64 {
        self.shared.tag
    }
}
