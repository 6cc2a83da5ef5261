//! The grammar, compiled for the fill.
//!
//! Labels and productions are numbers, so that tables can be indexed by them. With `s` symbols and
//! `n` states:
//!
//! | number | as a label | as a production |
//! |---|---|---|
//! | below `s` | a symbol | the leaf of that terminal |
//! | `s + i` | state `i` | a step to state `i`, which makes a prefix |
//! | `s + n + i` | | a step to state `i`, which completes its rule |

use std::sync::{Arc, OnceLock};

use super::empties::Empties;
use super::lookahead::{LookSet, LookSets};
use super::trim::{Label, Trimmed};
use crate::Limits;
use crate::chart::store::{CellId, Production, Store};
use crate::grammar::precedence::resolve;
use crate::grammar::{
    Accept, Automata, Grammar, Kind, Lalr, Result, Rewritten, RuleId, State, Sym,
};
use crate::util::{Lists, Magnitude, components, narrow, reachable};

/// What the fill does when a back-pointer reaches a state.
#[derive(Clone, Debug)]
pub(crate) struct Arrival {
    /// The nonterminal that it completes, if it accepts.
    pub(crate) symbol: Sym,
    /// The next tokens before which that nonterminal is worth making.
    pub(crate) completes: LookSet,
    /// The next tokens before which a prefix in this state is worth making.
    pub(crate) continues: LookSet,
    /// Whether it has a step over a nullable symbol.
    pub(crate) skips: bool,
    /// Whether it has so many steps over terminals that they are in `searched_steps`.
    pub(crate) searches: bool,
    /// Its other steps.
    pub(crate) steps: Box<[Step]>,
}

/// A step that can begin a rule: its symbol comes first, or only empty symbols come before it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FirstStep {
    /// The nonterminal that must be predicted, as its number among the nonterminals.
    pub(crate) owner: u32,
    pub(crate) left: CellId,
    pub(crate) target: State,
}

/// A step that a prefix can wait for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub(crate) symbol: Sym,
    pub(crate) target: State,
    /// The terminals that the symbol can begin with.
    pub(crate) first: LookSet,
    /// The symbol's number among the nonterminals, or `u32::MAX`.
    pub(crate) number: u32,
}

/// What a production stands for in the user's grammar.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    Prefix,
    Leaf(Sym),
    /// The leaf of a nonterminal's name, in a sentential form.
    Placeholder(Sym),
    Node(Sym, RuleId),
}

/// Where the cells that a production makes stand among the others of their column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ordering {
    /// Over one span, a cell depends only on cells of lower rank, or of its own if it is cyclic.
    pub(crate) rank: u32,
    /// Whether each is its own descendant.
    pub(crate) is_cyclic: bool,
    /// Whether they are prefixes that no cell with the same end can have as a child.
    pub(crate) only_waits: bool,
}

/// A state with more steps over terminals than this searches them instead of testing each.
const FEW_TERMINALS: usize = 12;

#[derive(Debug)]
pub(crate) struct Tables {
    /// The grammar that trees speak of.
    pub(crate) grammar: Grammar,
    /// That grammar with its precedence applied. The symbols below are its symbols.
    pub(crate) resolved: Rewritten,
    /// The automaton that the precedence came from, which the search for ambiguity needs too.
    pub(crate) lalr: Option<Arc<Lalr>>,
    pub(crate) automata: Automata,
    pub(crate) start: Sym,
    pub(crate) symbols: u32,
    pub(crate) labels: u32,
    pub(crate) sets: LookSets,
    /// By state.
    pub(crate) arrivals: Vec<Arrival>,
    /// By symbol.
    pub(crate) first_steps: Vec<Box<[FirstStep]>>,
    /// By state: its steps over terminals, sorted, if there are many.
    pub(crate) searched_steps: Lists<Step>,
    pub(crate) empties: Empties,
    /// The start symbol's number among the nonterminals.
    pub(crate) start_number: u32,
    /// By nonterminal number: the nonterminals that it can begin with in one step.
    pub(crate) left_corners: Lists<u32>,
    /// By label: whether it can still read a token.
    pub(crate) reads_more: Vec<bool>,
    /// By production.
    orderings: Vec<Ordering>,
    pub(crate) has_cycles: bool,
    pub(crate) has_placeholders: bool,
    pub(crate) is_weighted: bool,
    /// By production.
    pub(crate) log_weights: Vec<f64>,
    /// By state: the weight of the rule that ends there. Empty if there are no weights.
    magnitudes: Vec<Magnitude>,
    pub(crate) meanings: Vec<Meaning>,
    mentions: OnceLock<Vec<u32>>,
}

impl Tables {
    pub(crate) fn new(grammar: &Grammar, limits: &Limits) -> Result<Tables> {
        let (resolved, lalr) = resolve(grammar, limits)?;
        let automata = Automata::new(&resolved, limits)?;
        let trimmed = Trimmed::new(&resolved.grammar, &automata);
        let empties = Empties::new(&trimmed);
        let (sets, assigned) = LookSets::new(&trimmed, &empties);
        let (symbols, labels) = (trimmed.symbols(), trimmed.labels());

        let mut numbers = vec![u32::MAX; symbols];
        let nonterminals: Vec<Sym> =
            resolved.grammar.syms().filter(|&symbol| !trimmed.is_terminal[symbol]).collect();
        nonterminals.iter().zip(0..).for_each(|(&symbol, number)| numbers[symbol] = number);

        let (mut first_steps, mut left_corners) = (Vec::new(), Vec::new());
        let mut searched_steps = Lists::default();
        let mut arrivals = Vec::with_capacity(automata.len());
        for state in trimmed.states() {
            let (owner, edges) = (automata.owner[state], trimmed.edges(state));
            if let Some(left) = empties.of_state(state) {
                let owner = numbers[owner];
                for edge in edges {
                    first_steps
                        .push((edge.symbol.0, FirstStep { owner, left, target: edge.target }));
                    if !trimmed.is_terminal[edge.symbol] {
                        left_corners.push((owner, numbers[edge.symbol]));
                    }
                }
            }
            let waits = if trimmed.is_start(state) { &[] } else { edges };
            let all = waits.iter().map(|edge| Step {
                symbol: edge.symbol,
                target: edge.target,
                first: assigned.first(edge.symbol),
                number: numbers[edge.symbol],
            });
            let is_terminal = |step: &Step| trimmed.is_terminal[step.symbol];
            let many = waits.len() > FEW_TERMINALS
                && all.clone().filter(is_terminal).count() > FEW_TERMINALS;
            let steps = all.clone().filter(|step| !(many && is_terminal(step))).collect();
            searched_steps.push(all.filter(|step| many && is_terminal(step)));
            arrivals.push(Arrival {
                symbol: owner,
                completes: automata.accept[state]
                    .map_or(LookSet::NEVER, |_| assigned.follow(owner)),
                continues: if waits.is_empty() { LookSet::NEVER } else { assigned.ahead(state) },
                skips: !empties.skips(state).is_empty(),
                searches: many,
                steps,
            });
        }

        let weights = automata.accept.iter().map(|accept| accept.and_then(|accept| accept.weight));
        let is_weighted = grammar.is_weighted();
        let given = weights.clone().take_while(|_| is_weighted);
        let magnitudes = given.map(|weight| Magnitude::new(weight.unwrap_or(1.0))).collect();
        let mut log_weights = vec![0.0; labels];
        log_weights.extend(weights.map(|weight| weight.map_or(0.0, f64::ln)));
        let same_span = components(&same_span_graph(&trimmed, &empties));
        let ordering = |label: usize| Ordering {
            rank: same_span.of[label],
            is_cyclic: same_span.cyclic[label],
            only_waits: label.checked_sub(symbols).is_some_and(|state| !arrivals[state].skips),
        };
        let made = (0..labels).chain(automata.owner.iter().map(|owner| owner.index()));
        let (orderings, meanings) = (made.map(ordering).collect(), meanings(&resolved, &automata));
        Ok(Tables {
            grammar: grammar.clone(),
            start: resolved.grammar.start,
            symbols: narrow(symbols),
            labels: narrow(labels),
            sets,
            arrivals,
            first_steps: Lists::grouped(symbols, &first_steps).iter().map(Box::from).collect(),
            searched_steps,
            start_number: numbers[resolved.grammar.start],
            left_corners: Lists::grouped(nonterminals.len(), &left_corners),
            reads_more: reads_more(&trimmed),
            has_cycles: same_span.cyclic.contains(&true),
            is_weighted,
            orderings,
            has_placeholders: meanings.iter().any(|it| matches!(it, Meaning::Placeholder(_))),
            log_weights,
            magnitudes,
            meanings,
            mentions: OnceLock::new(),
            empties,
            automata,
            resolved,
            lalr: lalr.map(Arc::new),
        })
    }

    /// By symbol of the user's: how often the rules name it. One that many name, such as a comma, is likely
    /// to be frequent in texts too.
    pub(crate) fn mentions(&self) -> &[u32] {
        self.mentions.get_or_init(|| {
            let grammar = &self.grammar;
            let mut mentions = vec![0; grammar.symbol_count()];
            let symbols = grammar.data().rules.iter().flat_map(|rule| rule.body.symbols());
            symbols.for_each(|it| mentions[it] += 1);
            mentions
        })
    }

    #[inline(always)]
    pub(crate) fn label_of(&self, state: State) -> Label {
        Label(self.symbols + state.0)
    }

    /// The production that makes a prefix in a state.
    #[inline(always)]
    pub(crate) fn extension(&self, state: State) -> Production {
        Production(self.label_of(state).0)
    }

    #[inline(always)]
    pub(crate) fn completion(&self, state: State) -> Production {
        Production(self.labels + state.0)
    }

    /// The label of the cell that a production makes.
    #[inline]
    pub(crate) fn label(&self, production: Production) -> Label {
        match production.0.checked_sub(self.labels) {
            Some(state) => Label(self.automata.owner[State(state)].0),
            None => Label(production.0),
        }
    }

    /// The state that a production reaches; none for a leaf.
    #[inline]
    pub(crate) fn state(&self, production: Production) -> Option<State> {
        let completed = production.0.checked_sub(self.labels);
        completed.or(production.0.checked_sub(self.symbols)).map(State)
    }

    /// The user's symbol for the cell that a production makes; none for a prefix.
    #[inline]
    pub(crate) fn symbol(&self, production: Production) -> Option<Sym> {
        match self.meanings[production] {
            Meaning::Prefix => None,
            Meaning::Leaf(symbol) | Meaning::Placeholder(symbol) | Meaning::Node(symbol, _) => {
                Some(symbol)
            }
        }
    }

    /// The user's nonterminal whose rule a production is part of, or a leaf's terminal.
    pub(crate) fn owner(&self, production: Production) -> Sym {
        let owner = self.state(production).map_or(Sym(production.0), |s| self.automata.owner[s]);
        self.resolved.symbol_origin(owner)
    }

    /// Whether a production makes a cell of the start symbol.
    pub(crate) fn makes_start(&self, production: Production) -> bool {
        self.label(production) == Label(self.start.0)
    }

    /// The cell of the start symbol over the first `end` tokens, if a chart has it.
    pub(crate) fn root(&self, store: &Store, end: u32) -> Option<CellId> {
        if end == 0 {
            return self.empties.of_symbol(self.start);
        }
        let cells = if store.columns.len() > end as usize { store.column(end) } else { 0..0 };
        let is_root =
            |&cell: &CellId| store.start(cell) == 0 && self.makes_start(store.production(cell));
        cells.map(CellId).rfind(is_root)
    }

    /// The user's rule that a production completes.
    #[inline]
    pub(crate) fn rule(&self, production: Production) -> Option<RuleId> {
        if let Meaning::Node(_, rule) = self.meanings[production] { Some(rule) } else { None }
    }

    #[inline]
    pub(crate) fn weight(&self, production: Production) -> f64 {
        let completed = production.0.checked_sub(self.labels);
        completed.and_then(|state| self.automata.accept[State(state)]?.weight).unwrap_or(1.0)
    }

    #[inline]
    pub(crate) fn log_weight(&self, production: Production) -> f64 {
        self.log_weights[production]
    }

    #[inline(always)]
    pub(crate) fn magnitude(&self, production: Production) -> Magnitude {
        let state = production.0.wrapping_sub(self.labels) as usize;
        *self.magnitudes.get(state).unwrap_or(&Magnitude::ONE)
    }

    /// That of a leaf's production holds for its symbol, whatever makes that.
    #[inline(always)]
    pub(crate) fn ordering(&self, production: Production) -> Ordering {
        self.orderings[production]
    }
}

/// By production.
fn meanings(resolved: &Rewritten, automata: &Automata) -> Vec<Meaning> {
    let leaf = |symbol: Sym| match resolved.grammar.symbol_data(symbol).kind {
        Kind::Placeholder(_) => Meaning::Placeholder(symbol),
        _ => Meaning::Leaf(resolved.symbol_origin(symbol)),
    };
    let node = |(&owner, accept): (&Sym, &Option<Accept>)| {
        accept.map_or(Meaning::Prefix, |it| {
            Meaning::Node(resolved.symbol_origin(owner), resolved.rule_origin(it.rule))
        })
    };
    let prefixes = std::iter::repeat_n(Meaning::Prefix, automata.len());
    let leaves = resolved.grammar.syms().map(leaf);
    let nodes = automata.owner.iter().zip(&automata.accept).map(node);
    leaves.chain(prefixes).chain(nodes).collect()
}

/// A graph with an edge from each label to every child that can have the label's whole span,
/// because the other child can be empty. A cycle in it is a cycle of the grammar.
fn same_span_graph(trimmed: &Trimmed<'_>, empties: &Empties) -> Lists<u32> {
    let mut graph = Vec::new();
    for (state, edge) in trimmed.all_edges() {
        for made in trimmed.made_at(edge.target) {
            if empties.of_state(state).is_some() {
                graph.push((made.0, edge.symbol.0));
            }
            if empties.of_symbol(edge.symbol).is_some() && !trimmed.is_start(state) {
                graph.push((made.0, trimmed.label(state).0));
            }
        }
    }
    Lists::grouped(trimmed.labels(), &graph)
}

/// By label: whether it can go on to read a token, rather than only empty symbols.
fn reads_more(trimmed: &Trimmed<'_>) -> Vec<bool> {
    let mut graph = Vec::new();
    for (state, edge) in trimmed.all_edges() {
        let is_start = trimmed.is_start(state);
        let from = if is_start { trimmed.automata.owner[state].0 } else { trimmed.label(state).0 };
        graph.extend([(edge.symbol.0, from), (trimmed.label(edge.target).0, from)]);
    }
    let terminals = (0..).zip(&trimmed.is_terminal).filter(|pair| *pair.1).map(|pair| pair.0);
    reachable(&Lists::grouped(trimmed.labels(), &graph), terminals)
}
