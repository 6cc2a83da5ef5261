//! Rules spelled out until their operators and their first and last symbols can be seen.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::rank::{Rank, Ranks};
use crate::grammar::Grammar;
use crate::grammar::budget::ExpansionBudget;
use crate::grammar::diagnostic::GrammarError;
use crate::grammar::rule::{Body, Op, RuleData, RuleId, add_weights};
use crate::grammar::symbol::Sym;
use crate::util::graph::reachable;
use crate::util::index::{Lists, narrow};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Item<'g> {
    Symbol(Sym),
    /// Part of a regular body that precedence does not look into.
    Group(&'g [Op]),
}

impl Item<'_> {
    pub(super) fn symbol(self) -> Option<Sym> {
        if let Item::Symbol(symbol) = self { Some(symbol) } else { None }
    }
}

/// One way through the choices of a rule.
#[derive(Clone, Debug)]
pub(super) struct Shape<'g> {
    pub(super) rule: RuleId,
    pub(super) lhs: Sym,
    pub(super) items: Vec<Item<'g>>,
    pub(super) weight: Option<f64>,
    /// That of its `%prec`, or else of its last terminal.
    pub(super) rank: Option<Rank>,
    /// The position of a nonterminal that stands for an operator, as in `E Op E`, and the operator
    /// that it begins with in this shape. `None` stands for all its other rules.
    pub(super) lead: Option<(usize, Option<Sym>)>,
}

impl Shape<'_> {
    pub(super) fn symbol_at(&self, position: usize) -> Option<Sym> {
        self.items.get(position)?.symbol()
    }

    /// The declared operator that the item at this position is, or begins with.
    pub(super) fn operator_at(&self, position: usize, ranks: &Ranks) -> Option<Sym> {
        match self.lead {
            Some((at, operator)) if at == position => operator,
            _ => self.symbol_at(position).filter(|&symbol| ranks.of_symbol(symbol).is_some()),
        }
    }
}

pub(super) fn body(items: &[Item<'_>]) -> Body {
    let mut ops = Vec::with_capacity(items.len() + 1);
    for item in items {
        match *item {
            Item::Symbol(symbol) => ops.push(Op::Symbol(symbol)),
            Item::Group(group) => ops.extend(group),
        }
    }
    ops.push(Op::Sequence(narrow(items.len())));
    Body::from_ops(&ops)
}

pub(super) struct Shapes<'g> {
    pub(super) all: Vec<Shape<'g>>,
    by_lhs: Lists<usize>,
    /// By shape: its bit in sets of shapes, if precedence may have a say in it.
    pub(super) bit: Vec<Option<usize>>,
    pub(super) bits: usize,
}

impl<'g> Shapes<'g> {
    fn new(all: Vec<Shape<'g>>, symbols: usize, has_bit: impl Fn(&Shape<'_>) -> bool) -> Self {
        let pairs: Vec<_> = all.iter().enumerate().map(|(at, shape)| (shape.lhs.0, at)).collect();
        let mut numbers = 0..;
        let bit = all.iter().map(|shape| has_bit(shape).then(|| numbers.next())?).collect();
        Shapes { all, by_lhs: Lists::grouped(symbols, &pairs), bit, bits: numbers.start }
    }

    pub(super) fn of(&self, lhs: Sym) -> impl Iterator<Item = (usize, &Shape<'g>)> + Clone {
        self.by_lhs.get(lhs.index()).iter().map(|&at| (at, &self.all[at]))
    }
}

/// The shapes of all rules, in the order of the rules.
pub(super) fn shapes<'g>(
    grammar: &'g Grammar,
    ranks: &Ranks,
    budget: &mut ExpansionBudget<'_>,
) -> Result<Shapes<'g>, GrammarError> {
    let whole = Shapes::new(spell_out(grammar, ranks, budget)?, grammar.symbol_count(), |_| false);
    let leads: Vec<_> = grammar.syms().map(|lhs| leads(grammar, &whole, ranks, lhs)).collect();
    let has_ranked_empty = |lhs| whole.of(lhs).any(|(_, s)| s.items.is_empty() && s.rank.is_some());
    let optional: Vec<bool> = grammar.syms().map(has_ranked_empty).collect();

    let mut is_split = vec![false; grammar.symbol_count()];
    let mut all = Vec::with_capacity(whole.all.len());
    for shape in &whole.all {
        let operator = (1..shape.items.len()).find_map(|at| {
            let (operand, symbol) = (shape.symbol_at(at - 1)?, shape.symbol_at(at)?);
            let competes = optional[symbol] || at == 1 && shape.rank.is_some();
            let fits = !grammar.is_terminal(operand) && !leads[symbol].is_empty();
            (competes && fits).then_some((at, symbol))
        });
        let Some((at, symbol)) = operator else {
            all.push(shape.clone());
            continue;
        };
        is_split[symbol] = true;
        budget.spend(leads[symbol].len() * shape.items.len())?;
        let case = |&lead| Shape { lead: Some((at, lead)), ..shape.clone() };
        all.extend(leads[symbol].iter().map(case));
    }
    Ok(Shapes::new(all, grammar.symbol_count(), |shape| {
        let has_operator = (0..shape.items.len()).any(|at| shape.operator_at(at, ranks).is_some());
        has_operator || shape.rank.is_some() || shape.lead.is_some() || is_split[shape.lhs]
    }))
}

/// The operators that a nonterminal's rules begin with, and `None` if some begin otherwise.
/// Empty unless there is such an operator and each rule shows its first token.
fn leads(grammar: &Grammar, shapes: &Shapes<'_>, ranks: &Ranks, lhs: Sym) -> Vec<Option<Sym>> {
    let shows = |item: &Item<'_>| item.symbol().is_some_and(|symbol| grammar.is_terminal(symbol));
    let mut leads: Vec<_> = shapes.of(lhs).map(|(_, shape)| shape.operator_at(0, ranks)).collect();
    leads.sort_unstable();
    leads.dedup();
    if leads == [None] || !shapes.of(lhs).all(|(_, shape)| shape.items.first().is_none_or(shows)) {
        leads.clear();
    }
    leads
}

/// How much of a regular body is distributed.
#[derive(Clone, Copy, PartialEq)]
enum Opening {
    Nothing,
    Ends,
    Everything,
}

fn spell_out<'g>(
    grammar: &'g Grammar,
    ranks: &Ranks,
    budget: &mut ExpansionBudget<'_>,
) -> Result<Vec<Shape<'g>>, GrammarError> {
    let rules = &grammar.data().rules;
    let is_ranked = |rule: &RuleData| {
        rule.precedence.is_some() || rule.body.symbols().any(|s| ranks.of_symbol(s).is_some())
    };
    let users: Vec<_> =
        rules.iter().flat_map(|rule| rule.body.symbols().map(|s| (s.0, rule.lhs.0))).collect();
    let ranked = rules.iter().filter(|rule| is_ranked(rule)).map(|rule| rule.lhs.0);
    let holds_ranked = reachable(&Lists::grouped(grammar.symbol_count(), &users), ranked);

    let mut shapes: Vec<Shape<'g>> = Vec::with_capacity(rules.len());
    // Each shape so far, and the last rule that had it.
    let mut seen: FxHashMap<(Sym, Vec<Item<'g>>), (usize, RuleId)> = FxHashMap::default();
    for (index, data) in rules.iter().enumerate() {
        let (rule, lhs, weight) = (RuleId::new(index), data.lhs, data.weight);
        let opening = if is_ranked(data) {
            Opening::Everything
        } else if data.body.symbols().any(|symbol| holds_ranked[symbol]) {
            Opening::Ends
        } else {
            Opening::Nothing
        };
        let ways = match &data.body {
            Body::Plain(symbols) => vec![symbols.iter().copied().map(Item::Symbol).collect()],
            Body::Regular(ops) => {
                distribute(ops, opening, budget).map_err(|error| error.at(data.place))?
            }
        };
        for items in ways {
            match seen.entry((lhs, items.clone())) {
                Entry::Occupied(mut entry) => {
                    let (at, last) = entry.get_mut();
                    if std::mem::replace(last, rule) != rule {
                        shapes[*at].weight = add_weights(shapes[*at].weight, weight);
                    }
                }
                Entry::Vacant(entry) => {
                    entry.insert((shapes.len(), rule));
                    let symbols = items.iter().filter_map(|item| item.symbol());
                    let last = symbols.rev().find(|&symbol| grammar.is_terminal(symbol));
                    let rank = match &data.precedence {
                        Some(operator) => ranks.of(operator),
                        None => last.and_then(|terminal| ranks.of_symbol(terminal)),
                    };
                    shapes.push(Shape { rule, lhs, items, weight, rank, lead: None });
                }
            }
        }
    }
    Ok(shapes)
}

/// Multiplies out the choices and options of a regular body that lie outside all repeats.
fn distribute<'g>(
    ops: &'g [Op],
    opening: Opening,
    budget: &mut ExpansionBudget<'_>,
) -> Result<Vec<Vec<Item<'g>>>, GrammarError> {
    // An operand goes by the index of its last operation; `starts` holds that of its first.
    let mut starts: Vec<usize> = Vec::with_capacity(ops.len());
    for (end, op) in ops.iter().enumerate() {
        starts.push((0..op.arity()).fold(end, |start, _| starts[start - 1]));
    }
    let starts = &starts;
    let operands_from_last = |end: usize| {
        (0..ops[end].arity())
            .scan(end, move |next, _| Some(std::mem::replace(next, starts[*next - 1]) - 1))
    };
    let is_optional = |op: Op| op == Op::Repeat { min: 0, max: Some(1) };
    let can_open =
        |op: Op| opening != Opening::Nothing && (matches!(op, Op::Choice(_)) || is_optional(op));
    let item = |end: usize| match ops[end] {
        Op::Symbol(symbol) => Item::Symbol(symbol),
        _ => Item::Group(&ops[starts[end]..=end]),
    };

    let mut ways = Vec::new();
    // The operands passed, and those to come with the next one last.
    let mut todo = vec![(Vec::new(), vec![ops.len() - 1])];
    while let Some((mut passed, mut coming)) = todo.pop() {
        // An option that came to nothing may have left a closed group at the end.
        let next = coming.pop().or_else(|| passed.pop_if(|&mut end| can_open(ops[end])));
        let Some(end) = next else {
            ways.push(passed.into_iter().map(item).collect());
            continue;
        };
        let is_exposed = opening == Opening::Everything || passed.is_empty() || coming.is_empty();
        if can_open(ops[end]) && is_exposed {
            let nothing = is_optional(ops[end]).then_some(None);
            for branch in nothing.into_iter().chain(operands_from_last(end).map(Some)) {
                budget.spend(1 + passed.len() + coming.len())?;
                todo.push((passed.clone(), coming.iter().copied().chain(branch).collect()));
            }
            continue;
        }
        budget.spend(1)?;
        match ops[end] {
            Op::Sequence(_) | Op::Choice(1) | Op::Repeat { min: 1, max: Some(1) } => {
                coming.extend(operands_from_last(end));
            }
            _ => passed.push(end),
        }
        todo.push((passed, coming));
    }
    Ok(ways)
}
