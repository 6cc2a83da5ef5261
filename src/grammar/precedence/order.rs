//! ANTLR's precedence: in a left-recursive rule, an earlier alternative binds tighter.
//!
//! ANTLR reads `e: e '*' e | '-' e | e '+' e | N` with a function that has a *floor*. It reads a
//! prefix or a number, and then every operator whose level is not below the floor. For a right
//! operand it calls itself with a higher floor. So two things decide what a node can be:
//!
//! - its floor. After a `*`, a sum is too loose. A prefix is read before any operator, so it is
//!   never too loose: `1 * -2` is fine.
//! - the level of the operator that comes *next*, and takes the node as its left operand. No call at
//!   the node's right edge may have a floor that low, or it would have taken the operator itself.
//!   So the left operand of `*` is neither `1 + 2` nor `-1`.
//!
//! The rule gets one copy for each such pair that makes a difference.

use super::copier::Copier;
use crate::Limits;
use crate::grammar::{Fixity, Grammar, Op, Result, Rewritten, RuleId, Sym};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Context {
    floor: usize,
    /// 0 if no operator comes next.
    next: usize,
}

#[derive(Clone, Copy, Debug)]
struct Operator {
    /// Its level, if it has a left operand.
    level: Option<usize>,
    /// The floor of its right operand, if it has one.
    right_floor: Option<usize>,
}

impl Operator {
    fn of(grammar: &Grammar, id: RuleId) -> Operator {
        let rule = grammar.rule_data(id);
        let all = grammar.rules_of(rule.lhs);
        let level = all.len() - all.partition_point(|&other| other < id);
        let (level, right_floor) = match rule.fixity() {
            None => (None, None),
            Some(Fixity::Prefix) => (None, Some(level)),
            Some(Fixity::Suffix) => (Some(level), None),
            Some(Fixity::Left) => (Some(level), Some(level + 1)),
            Some(Fixity::Right) => (Some(level), Some(level)),
        };
        Operator { level, right_floor }
    }

    fn fits(self, context: Context) -> bool {
        self.level.is_none_or(|level| level >= context.floor)
            && self.right_floor.is_none_or(|floor| floor > context.next)
    }
}

/// The one context that stands for all which allow the same trees.
fn canonical(operators: &[Operator], context: Context) -> Context {
    let fitting = operators.iter().filter(|operator| operator.fits(context));
    let floors = operators.iter().filter_map(|operator| operator.right_floor);
    Context {
        floor: fitting.filter_map(|operator| operator.level).min().unwrap_or(usize::MAX),
        next: floors.filter(|&floor| floor <= context.next).max().unwrap_or(0),
    }
}

pub(super) fn apply(grammar: &Grammar, limits: &mut Limits) -> Result<Rewritten> {
    if !grammar.data().has_ordered_operators {
        return Ok(Rewritten::unchanged(grammar));
    }
    let of_symbol = |symbol: Sym| {
        let rules =
            grammar.rules_of(symbol).iter().filter(|&&id| grammar.rule_data(id).fixity().is_some());
        Vec::from_iter(rules.map(|&id| Operator::of(grammar, id)))
    };
    let operators = Vec::from_iter(grammar.syms().map(of_symbol));
    let copier = Copier::new(grammar, |symbol| canonical(&operators[symbol], Context::default()));
    copier.finish(limits, |copier, id, context, limits| {
        let (rule, operator) = (grammar.rule_data(id), Operator::of(grammar, id));
        if !operator.fits(context) {
            return Ok(None);
        }
        limits.spend_time(4 * operators[rule.lhs].len())?;
        let mut operand = |context| copier.copy(rule.lhs, canonical(&operators[rule.lhs], context));
        let mut ops = rule.body.ops();
        let mut mentions = ops.iter_mut().filter(|op| **op == Op::Symbol(rule.lhs));
        if let Some(next) = operator.level {
            *mentions.next().expect("it has a left operand") = operand(Context { next, ..context });
        }
        if let Some(floor) = operator.right_floor {
            *mentions.last().expect("it has a right operand") =
                operand(Context { floor, ..context });
        }
        Ok(Some(ops))
    })
}
