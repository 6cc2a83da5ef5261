//! The grammar as Bison would see it, with one precedence for each rule.

use super::rank::{Rank, ranks};
use crate::Limits;
use crate::grammar::{Body, Grammar, Kind, Op, Operator, Result, Rewritten, RuleId, Silent, Sym};
use crate::util::narrow;

pub(super) struct Spelled {
    /// Its start symbol has one rule: the user's start symbol, then `end`. Each action in the
    /// middle of a rule is a nonterminal with one empty rule.
    pub(super) rewritten: Rewritten,
    pub(super) end: Sym,
    /// Stands wherever a rule matches nothing. No text has this token, but its rules shape the
    /// automaton, as those with `error` do in Bison.
    pub(super) error: Sym,
    /// By rule.
    pub(super) rule_ranks: Vec<Option<Rank>>,
    /// By symbol.
    pub(super) token_ranks: Vec<Option<Rank>>,
}

/// With `starts`, each of them can be the whole text, after a token of its own that no text has.
pub(super) fn spell(grammar: &Grammar, starts: &[Sym], limits: &mut Limits) -> Result<Spelled> {
    let ranks = ranks(grammar);
    let declared = |operator: &Operator| ranks.get(operator).copied();
    let mut token_ranks =
        Vec::from_iter(grammar.syms().map(|it| declared(&Operator::Terminal(it))));
    let mut draft = grammar.bare_draft();
    // The name of a real pattern has slashes, so these two are new.
    let [end, error] = ["$end", "error"].map(|name| draft.intern(name, Kind::Pattern, None));
    token_ranks.extend([declared(&Operator::End), declared(&Operator::Marker("error".into()))]);
    let terminals: Vec<bool> =
        draft.symbols().iter().map(|s| s.kind != Kind::Nonterminal).collect();
    let is_terminal = |symbol: Sym| terminals.get(symbol.index()) == Some(&true);
    let rank_of = |symbol: Sym| token_ranks.get(symbol.index()).copied().flatten();

    let start = draft.fresh_nonterminal("$accept");
    if starts.is_empty() {
        draft.rule(start, Body::Plain([grammar.start, end].into()), None);
    }
    for (number, &whole) in starts.iter().enumerate() {
        let opening = draft.intern(&format!("$start{number}"), Kind::Pattern, None);
        draft.rule(start, Body::Plain([opening, whole, end].into()), None);
    }
    let mut rule_origins = vec![RuleId(0); draft.rules.len()];
    let mut rule_ranks = vec![None; draft.rules.len()];
    for (index, rule) in grammar.data().rules.iter().enumerate() {
        let mut ops = rule.ops_with_silent(|part| match part {
            Silent::End => end,
            Silent::Action => {
                let action = draft.fresh_nonterminal("$action");
                draft.rule(action, Body::Plain([].into()), rule.place);
                action
            }
        });
        ops.iter_mut().filter(|op| **op == Op::Choice(0)).for_each(|op| *op = Op::Symbol(error));
        rule_ranks.resize(draft.rules.len(), None);

        let is_ranked = |op: &Op| matches!(*op, Op::Symbol(symbol) if rank_of(symbol).is_some());
        let ways = match &rule.precedence {
            None if ops.iter().any(is_ranked) => {
                let ways = by_last_terminal(&ops, is_terminal, limits);
                let ways = ways.map_err(|error| error.at(rule.place))?.into_iter();
                ways.map(|(ops, last)| (ops, last.and_then(rank_of))).collect()
            }
            named => vec![(ops, named.as_ref().and_then(declared))],
        };
        for (ops, rank) in ways {
            draft.rule(rule.lhs, Body::from_ops(&ops), rule.place).weight = rule.weight;
            rule_ranks.push(rank);
        }
        rule_origins.resize(draft.rules.len(), RuleId::new(index));
    }
    let spelled = Grammar::from_checked(draft, start);
    let rewritten = Rewritten { rule_origins, ..Rewritten::unchanged(&spelled) };
    Ok(Spelled { rewritten, end, error, rule_ranks, token_ranks })
}

/// A body, and the last terminal that it has outside all repeats.
type Way = (Vec<Op>, Option<Sym>);

/// Opens the choices and options of a body from the right, until each way through it shows its
/// last terminal. So `E ('+' | '*') E` has two ways, and `'a'? 'b'?` has `'a'? 'b'`, `'a'` and none.
fn by_last_terminal(
    ops: &[Op],
    is_terminal: impl Fn(Sym) -> bool,
    limits: &mut Limits,
) -> Result<Vec<Way>> {
    // An operand goes by the index of its last operation; `starts` holds that of its first.
    let mut starts: Vec<usize> = Vec::with_capacity(ops.len());
    let (mut last_terminal, mut has_terminal) = (None, Vec::with_capacity(ops.len()));
    for (end, op) in ops.iter().enumerate() {
        starts.push((0..op.arity()).fold(end, |start, _| starts[start - 1]));
        if matches!(*op, Op::Symbol(symbol) if is_terminal(symbol)) {
            last_terminal = Some(end);
        }
        has_terminal.push(last_terminal >= Some(starts[end]));
    }
    let operands = |end: usize| {
        let before = |&operand: &usize| starts[operand].checked_sub(1);
        let all = std::iter::successors(end.checked_sub(1), before).take(ops[end].arity());
        Vec::from_iter(all).into_iter().rev()
    };

    let mut ways = Vec::new();
    // The operands still to look at, and those to their right from the last one back.
    let mut todo = vec![(vec![ops.len() - 1], Vec::new())];
    while let Some((mut left, mut right)) = todo.pop() {
        let end = left.pop();
        let last = match end.map(|end| (end, ops[end])) {
            None => None,
            Some((end, Op::Symbol(terminal))) if has_terminal[end] => Some(terminal),
            Some((end, op @ (Op::Choice(_) | Op::Repeat { min: 0, max: Some(1) })))
                if has_terminal[end] =>
            {
                let nothing = matches!(op, Op::Repeat { .. }).then_some(None);
                for branch in nothing.into_iter().chain(operands(end).rev().map(Some)) {
                    limits.spend(1 + left.len() + right.len())?;
                    todo.push((left.iter().copied().chain(branch).collect(), right.clone()));
                }
                continue;
            }
            Some((end, op)) => {
                limits.spend(1)?;
                match op {
                    Op::Sequence(_) | Op::Repeat { min: 1, max: Some(1) } => {
                        left.extend(operands(end));
                    }
                    _ => right.push(end),
                }
                todo.push((left, right));
                continue;
            }
        };
        left.extend(end.into_iter().chain(right.into_iter().rev()));
        let mut way: Vec<Op> = left.iter().flat_map(|&e| &ops[starts[e]..=e]).copied().collect();
        way.push(Op::Sequence(narrow(left.len())));
        limits.spend(way.len())?;
        ways.push((way, last));
    }
    Ok(ways)
}
