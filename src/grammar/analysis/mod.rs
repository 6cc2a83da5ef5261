//! What can be said of a grammar without any input.

mod choices;
pub(crate) mod circuit;
mod clash;
pub(crate) mod cycles;
mod ll1;
mod lookahead;
mod shortest;
mod units;
mod weakness;

use num_bigint::BigUint;

pub use clash::{Clash, ClashKind};
pub(super) use cycles::is_finite;
pub use ll1::Ll1;

use super::precedence::resolve;
use super::{Grammar, GrammarError, Rule, RuleData, Sym, Symbol};
use crate::Limits;
use crate::util::{components, reachable};
use circuit::Circuit;

/// A report on a grammar, from [`Grammar::analyze`]. Every method takes constant time, and every
/// list holds nonterminals, sorted by name.
///
/// ```
/// # use cyk_forest::{Grammar, Limits, grammar::Symbol};
/// let grammar: Grammar = "
///     S -> 'a' S 'b' [0.5] | 'c' [0.25] | Loop [0.25]
///     Loop -> Loop [1.0]
///     Spare -> Missing | "
///     .parse()?;
/// let analysis = grammar.analyze(&Limits::default())?;
/// assert!(!analysis.is_empty() && !analysis.is_finite() && !analysis.is_cnf());
/// assert_eq!(analysis.shortest_length(), Some(&1u32.into()));
/// assert_eq!(analysis.shortest_sentence().unwrap()[0].name(), "c");
///
/// let names = |list: &[Symbol]| list.iter().map(|s| s.name()).collect::<Vec<_>>().join(" ");
/// assert_eq!(names(analysis.nullable()), "Spare");
/// assert_eq!(names(analysis.unproductive()), "Loop Missing");
/// assert_eq!(names(analysis.unreachable()), "Missing Spare");
/// assert_eq!(names(analysis.useless()), "Loop Missing Spare");
/// assert_eq!(names(analysis.cyclic()), "Loop");
/// assert_eq!(names(analysis.left_recursive()), "Loop");
/// assert_eq!(names(analysis.undefined()), "Missing");
/// assert_eq!(analysis.unnormalized(), [(grammar.nonterminal("Spare").unwrap(), 2.0)]);
/// # Ok::<(), cyk_forest::GrammarError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Analysis<'g> {
    is_finite: bool,
    is_cnf: bool,
    shortest_length: Option<BigUint>,
    shortest_sentence: Option<Vec<Symbol<'g>>>,
    nullable: Vec<Symbol<'g>>,
    unproductive: Vec<Symbol<'g>>,
    unreachable: Vec<Symbol<'g>>,
    useless: Vec<Symbol<'g>>,
    cyclic: Vec<Symbol<'g>>,
    left_recursive: Vec<Symbol<'g>>,
    undefined: Vec<Symbol<'g>>,
    unnormalized: Vec<(Symbol<'g>, f64)>,
}

impl Grammar {
    /// Analyses the grammar and the language that its precedence declarations leave. Without
    /// declarations it takes near-linear time, and no repeat is expanded. See [`Analysis`] for an example.
    ///
    /// # Errors
    /// If precedence cannot be applied, if the shortest length is past a limit, or if cancelled.
    pub fn analyze(&self, limits: &Limits) -> Result<Analysis<'_>, GrammarError> {
        let (resolved, _) = resolve(self, limits)?;
        let circuit = Circuit::of(&resolved.grammar);
        let (productive, nullable) = (circuit.productive(), circuit.nullable());
        let useful = circuit.useful(self.start, &productive);
        let shortest = shortest::shortest(&circuit, self.start, &useful, limits)?;

        let of_any_copy = |holds: &[bool]| {
            let mut by_origin = vec![false; self.symbol_count()];
            let copies = resolved.grammar.syms().filter(|&symbol| !resolved.is_tail(symbol));
            copies.for_each(|copy| by_origin[resolved.symbol_origin(copy)] |= holds[copy]);
            by_origin
        };
        let reached = of_any_copy(&reachable(&circuit.inputs, [self.start.0]));
        let used = of_any_copy(&useful);
        let cyclic = of_any_copy(&cycles::cyclic(&circuit, &nullable));
        let corners = cycles::left_corners(&circuit, &nullable);
        let left_recursive = of_any_copy(&components(&corners).cyclic);
        let (can_be_empty, has_words) = (of_any_copy(&nullable), of_any_copy(&productive));
        let mut sorted: Vec<Symbol<'_>> = self.nonterminals().collect();
        sorted.sort_unstable_by_key(|symbol| symbol.name());
        let those = |wanted: &dyn Fn(Sym) -> bool| {
            sorted.iter().copied().filter(|symbol| wanted(symbol.id)).collect()
        };
        let spelled = shortest.as_ref().and_then(|shortest| shortest.sentence.as_ref());
        let weighted = if self.is_weighted() { &sorted[..] } else { &[] };
        Ok(Analysis {
            is_finite: is_finite(&circuit, &productive, &useful),
            is_cnf: is_cnf(self),
            shortest_sentence: spelled.map(|ids| ids.iter().map(|&id| self.symbol(id)).collect()),
            shortest_length: shortest.map(|shortest| shortest.length),
            nullable: those(&|id| can_be_empty[id]),
            unproductive: those(&|id| !has_words[id]),
            unreachable: those(&|id| !reached[id]),
            useless: those(&|id| !used[id]),
            cyclic: those(&|id| cyclic[id]),
            left_recursive: those(&|id| left_recursive[id]),
            undefined: those(&|id| self.rules_of(id).is_empty()),
            unnormalized: weighted.iter().filter_map(|&s| Some((s, stray_sum(s)?))).collect(),
        })
    }
}

/// The sum of a nonterminal's weights, if it has rules and that is not 1.
pub(super) fn stray_sum(symbol: Symbol<'_>) -> Option<f64> {
    const TOLERANCE: f64 = 1e-6;
    let sum = symbol.rules().map(Rule::weight).reduce(|sum, weight| sum + weight)?;
    ((sum - 1.0).abs() > TOLERANCE).then_some(sum)
}

fn is_cnf(grammar: &Grammar) -> bool {
    let rules = &grammar.data().rules;
    let fits = |rule: &RuleData| match rule.body.plain() {
        Some([]) => {
            rule.lhs == grammar.start
                && !rules.iter().any(|r| r.body.symbols().any(|s| s == rule.lhs))
        }
        Some(&[only]) => grammar.is_terminal(only),
        Some(&[left, right]) => !grammar.is_terminal(left) && !grammar.is_terminal(right),
        _ => false,
    };
    rules.iter().all(fits)
}

impl<'g> Analysis<'g> {
    /// Whether the grammar has no sentence at all.
    pub fn is_empty(&self) -> bool {
        self.shortest_length.is_none()
    }

    /// Whether the sentences, as sequences of terminals, are finitely many.
    pub fn is_finite(&self) -> bool {
        self.is_finite
    }

    /// Whether the grammar is in [Chomsky normal form](super::Form::Cnf).
    pub fn is_cnf(&self) -> bool {
        self.is_cnf
    }

    /// The number of terminals in a shortest sentence, if there is a sentence.
    pub fn shortest_length(&self) -> Option<&BigUint> {
        self.shortest_length.as_ref()
    }

    /// The terminals of a shortest sentence, if there is one of at most 1,000.
    pub fn shortest_sentence(&self) -> Option<&[Symbol<'g>]> {
        self.shortest_sentence.as_deref()
    }

    /// Those that derive the empty word.
    pub fn nullable(&self) -> &[Symbol<'g>] {
        &self.nullable
    }

    /// Those that derive no word, the undefined ones among them.
    pub fn unproductive(&self) -> &[Symbol<'g>] {
        &self.unproductive
    }

    /// Those to which no chain of rules leads from the start symbol.
    pub fn unreachable(&self) -> &[Symbol<'g>] {
        &self.unreachable
    }

    /// Those that are in no sentence's tree.
    pub fn useless(&self) -> &[Symbol<'g>] {
        &self.useless
    }

    /// Those that derive themselves alone, in one step or more.
    pub fn cyclic(&self) -> &[Symbol<'g>] {
        &self.cyclic
    }

    /// Those that derive something that begins with themselves, in one step or more.
    pub fn left_recursive(&self) -> &[Symbol<'g>] {
        &self.left_recursive
    }

    /// Those that have no rules.
    pub fn undefined(&self) -> &[Symbol<'g>] {
        &self.undefined
    }

    /// In a weighted grammar, those whose rules' weights sum to more than 10⁻⁶ away from 1, each
    /// with that sum.
    pub fn unnormalized(&self) -> &[(Symbol<'g>, f64)] {
        &self.unnormalized
    }
}
