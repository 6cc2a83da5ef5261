//! Where Lark's automaton is not the textbook's.

use rustc_hash::FxHashSet;

use super::items::Items;
use crate::grammar::automata::network::EMPTY_WORD;
use crate::grammar::{
    Grammar, GrammarError, GrammarErrorKind, LrStates, Result, RuleId, SetId, Sets, Sym,
};

/// Pairs of a point and another whose look-ahead it gets, though no sentence calls for that.
///
/// In a state that awaits an `a`, Lark lets what follows that `a` also follow the last children of
/// each rule for `a` that is already under way there. Its lexer then tries those terminals too.
pub(super) fn surplus_lookaheads(
    items: &Items,
    states: &LrStates,
    firsts: &[SetId],
    sets: &Sets,
) -> Vec<(u32, u32)> {
    let mut pairs = Vec::new();
    let mut seen = FxHashSet::default();
    for state in states.all() {
        for under_way in states.kernel(state).filter(|&it| !items.is_first(states.items[it])) {
            let first = items.begins[items.symbols[states.items[under_way]]];
            let awaited = states.points(state).find(|&it| Some(states.items[it]) == first);
            let Some(awaited) = awaited else { continue };
            seen.clear();
            let mut todo = vec![under_way];
            while let Some(point) = todo.pop() {
                for link in states.network.links(point) {
                    let is_last = sets.contains(firsts[states.items[link.target]], EMPTY_WORD);
                    if is_last && !states.network.is_token(link.child) {
                        pairs.push((link.child.0, awaited.0));
                    }
                    if seen.insert(link.target) {
                        todo.push(link.target);
                    }
                }
            }
        }
    }
    pairs
}

/// Lark refuses a grammar in which the two best rules that a state can reduce before some token
/// have one priority. `claims` are a state's rules with their next tokens, the best first.
pub(super) fn check_collisions(
    grammar: &Grammar,
    claims: &[(RuleId, SetId)],
    sets: &mut Sets,
) -> Result<()> {
    let priority = |rule: RuleId| grammar.rule_data(rule).priority();
    let mut settled = SetId::NONE;
    for equals in claims.chunk_by(|a, b| priority(a.0) == priority(b.0)) {
        let mut claimed = SetId::NONE;
        for &(rule, tokens) in equals {
            let open = sets.minus(tokens, settled);
            let contested = sets.meet(open, claimed);
            if let Some(token) = sets.members(contested).next() {
                let rival = equals.iter().find(|other| sets.contains(other.1, token));
                return Err(collision(grammar, [rival.map_or(rule, |it| it.0), rule], Sym(token)));
            }
            claimed = sets.union([claimed, open]);
        }
        settled = sets.union([settled, claimed]);
    }
    Ok(())
}

fn collision(grammar: &Grammar, rules: [RuleId; 2], token: Sym) -> GrammarError {
    let next = match token.index() < grammar.symbol_count() {
        true => grammar.symbol(token).to_string(),
        false => "the end".to_owned(),
    };
    let [one, other] = rules.map(|rule| grammar.rule(rule));
    let message = format!("before {next}, Lark's LALR parser could reduce `{one}` or `{other}`");
    GrammarError::new(GrammarErrorKind::Precedence, message)
        .at(grammar.rule_data(rules[1]).place)
        .among(&grammar.data().files)
        .with_hint("give one of the rules a priority, as in `name.2:`, or parse as Earley does")
}
