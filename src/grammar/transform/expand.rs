//! Precedence and regular right-hand sides as plain rules.
//!
//! The rules of a nonterminal with operators are read off its deterministic automaton, a new
//! symbol standing for a state. One path for each sequence of children means no new ambiguity.

use super::plain::Plain;
use crate::Limits;
use crate::grammar::precedence::resolve;
use crate::grammar::{Automata, Grammar, Result, Rewritten, State, Sym};
use crate::util::Magnitude;

/// The most symbols that are written again in each branch, to save a new symbol.
const LONGEST_REPEATED: usize = 8;

pub(super) fn expand(source: &Grammar, limits: &Limits) -> Result<Plain> {
    let grammar = resolve(source, limits)?.0.grammar;
    let mut plain = Plain::new(source, &grammar, limits);
    let mut is_regular = vec![false; grammar.symbol_count()];
    grammar.rules().for_each(|rule| is_regular[rule.lhs().id] |= !rule.is_plain());
    for rule in grammar.data().rules.iter().filter(|rule| !is_regular[rule.lhs]) {
        let weight = Magnitude::new(rule.weight.unwrap_or(1.0));
        plain.add(rule.lhs, rule.body.symbols().collect(), weight)?;
    }
    if is_regular.contains(&true) {
        let automata = Automata::new(&Rewritten::unchanged(&grammar), limits)?;
        let mut ways_in = vec![0; automata.len()];
        automata.edges.values().iter().for_each(|edge| ways_in[edge.target] += 1);
        let mut paths = Paths { names: vec![None; automata.len()], automata, ways_in };
        for lhs in grammar.syms().filter(|&lhs| is_regular[lhs]) {
            paths.add_rules(lhs, &mut plain)?;
        }
    }
    plain.tidy();
    Ok(plain)
}

struct Paths {
    automata: Automata,
    /// By state: how many edges lead to it.
    ways_in: Vec<u32>,
    /// By state: the symbol that stands for it.
    names: Vec<Option<Sym>>,
}

impl Paths {
    fn add_rules(&mut self, owner: Sym, plain: &mut Plain) -> Result<()> {
        let Some(start) = self.automata.start[owner] else { return Ok(()) };
        // Rules under way: the left-hand side, the symbols so far and the state after them.
        let mut todo: Vec<(Sym, Vec<Sym>, State)> = vec![(owner, Vec::new(), start)];
        while let Some((lhs, mut rhs, mut state)) = todo.pop() {
            while let ([edge], None) = (self.automata.edges(state), self.automata.accept[state])
                && (rhs.is_empty() || self.ways_in[state] == 1)
            {
                rhs.push(edge.symbol);
                state = edge.target;
            }
            let edges = self.automata.edges(state);
            let is_private = self.ways_in[state] == 1 && rhs.len() <= LONGEST_REPEATED;
            if rhs.is_empty() || edges.is_empty() || is_private {
                for edge in edges.iter().rev() {
                    todo.push((lhs, [&rhs[..], &[edge.symbol]].concat(), edge.target));
                }
                if let Some(accept) = self.automata.accept[state] {
                    plain.add(lhs, rhs, Magnitude::new(accept.weight.unwrap_or(1.0)))?;
                }
            } else {
                rhs.push(*self.names[state].get_or_insert_with(|| {
                    let helper = plain.helper(owner);
                    todo.push((helper, Vec::new(), state));
                    helper
                }));
                plain.add(lhs, rhs, Magnitude::ONE)?;
            }
        }
        Ok(())
    }
}
