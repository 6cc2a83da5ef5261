//! Union, concatenation, star and reversal.

use super::copy::{Import, draft_like, finish};
use crate::Limits;
use crate::grammar::precedence::resolve;
use crate::grammar::{Body, Draft, Grammar, GrammarError, GrammarErrorKind, Op, Result, Sym};

/// The operations under which context-free languages are closed.
///
/// Each first compiles precedence into rules, and is then linear in the grammars. Rules keep
/// their operators and weights, and new rules weigh 1. A nonterminal of `other` whose name is
/// taken gets a number. The result skips and reserves what either grammar does, and has the
/// [default split](Self::default_split) of `self`.
impl Grammar {
    /// The sentences of either grammar.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let (a, b): (Grammar, Grammar) = ("S -> 'a'".parse()?, "S -> 'b'".parse()?);
    /// let union = a.union(&b, &Limits::default())?;
    /// assert_eq!(union.to_string(), "%start Union\nUnion -> S | S_1\nS -> 'a'\nS_1 -> 'b'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// If precedence cannot be applied, or just one of the two has the lexer of another tool.
    pub fn union(&self, other: &Grammar, limits: &Limits) -> Result<Grammar, GrammarError> {
        combine([self, other], "Union", |_, [one, other]| vec![vec![one], vec![other]], limits)
    }

    /// A sentence of this grammar, then one of the other.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let (a, b): (Grammar, Grammar) = ("A -> 'a'".parse()?, "B -> 'b'".parse()?);
    /// let both = a.concatenation(&b, &Limits::default())?;
    /// assert_eq!(both.rules().next().unwrap().to_string(), "Concatenation -> A B");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`union`](Self::union).
    pub fn concatenation(&self, other: &Grammar, limits: &Limits) -> Result<Grammar, GrammarError> {
        combine([self, other], "Concatenation", |_, starts| vec![starts.to_vec()], limits)
    }

    /// Any number of sentences, one after another.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let star = "S -> 'a'".parse::<Grammar>()?.star(&Limits::default())?;
    /// assert_eq!(star.to_string(), "%start Star\nStar -> Star S |\nS -> 'a'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// If precedence cannot be applied.
    pub fn star(&self, limits: &Limits) -> Result<Grammar, GrammarError> {
        combine([self], "Star", |star, [one]| vec![vec![star, one], vec![]], limits)
    }

    /// Each sentence with its terminals in reverse order. A terminal's own text is not reversed.
    ///
    /// ```
    /// # use cyk_forest::{Grammar, Limits};
    /// let reversal = "S -> 'go' ('a' 'b')*".parse::<Grammar>()?.reversal(&Limits::default())?;
    /// assert_eq!(reversal.to_string(), "%start S\nS -> ('b' 'a')* 'go'\n");
    /// # Ok::<(), cyk_forest::GrammarError>(())
    /// ```
    ///
    /// # Errors
    /// If precedence cannot be applied.
    pub fn reversal(&self, limits: &Limits) -> Result<Grammar, GrammarError> {
        let mut draft = draft_like(self.data());
        let start = add(&mut draft, self, limits)?;
        for rule in &mut draft.rules {
            rule.rewrite(Body::from_ops(&mirrored(&rule.body.ops())));
        }
        Ok(finish(draft, start, self.is_weighted()))
    }
}

/// The grammars side by side, under a new start symbol. `rules` makes its right-hand sides from
/// it and the old ones.
fn combine<const N: usize>(
    grammars: [&Grammar; N],
    name: &str,
    rules: impl Fn(Sym, [Sym; N]) -> Vec<Vec<Sym>>,
    limits: &Limits,
) -> Result<Grammar, GrammarError> {
    let lexicons = grammars.map(|grammar| grammar.lexicon().map(std::ptr::from_ref));
    if let Some(tool) = grammars.iter().find_map(|grammar| Some(grammar.lexicon()?.tool))
        && lexicons.iter().any(|&lexicon| lexicon != lexicons[0])
    {
        let message =
            format!("a grammar for {tool} has a lexer of its own, which another cannot share");
        let error = GrammarError::new(GrammarErrorKind::Unsupported, message);
        return Err(error.with_hint("bring it to the native notation first"));
    }
    let indentations = grammars.map(|grammar| &grammar.data().lexing.indentation);
    if indentations.iter().any(|&other| other != indentations[0]) {
        let message = "the grammars differ in their `%indent` or `%brackets`";
        return Err(GrammarError::new(GrammarErrorKind::Unsupported, message));
    }
    let mut draft = draft_like(grammars[0].data());
    let mut starts = grammars.map(|grammar| grammar.start);
    for (grammar, start) in grammars.iter().zip(&mut starts) {
        *start = add(&mut draft, grammar, limits)?;
        draft.lexing.add(&grammar.data().lexing);
    }
    let start = draft.fresh_nonterminal(name);
    let old = draft.rules.len();
    for rhs in rules(start, starts) {
        draft.rule(start, Body::Plain(rhs.into()), None);
    }
    draft.rules.rotate_left(old);
    Ok(finish(draft, start, grammars.iter().any(|grammar| grammar.is_weighted())))
}

/// Adds a grammar's rules to a draft, and returns its start symbol there.
fn add(draft: &mut Draft, grammar: &Grammar, limits: &Limits) -> Result<Sym> {
    let grammar = resolve(grammar, limits)?.0.grammar;
    let mut import = Import::new(grammar.data());
    for rule in &grammar.data().rules {
        let lhs = import.symbol(rule.lhs, draft);
        let mut ops = rule.body.ops();
        for op in &mut ops {
            if let Op::Symbol(symbol) = op {
                *symbol = import.symbol(*symbol, draft);
            }
        }
        draft.rule(lhs, Body::from_ops(&ops), None).weight = rule.weight;
    }
    Ok(import.symbol(grammar.start, draft))
}

/// Postfix operations with the operands of each in reverse order.
fn mirrored(ops: &[Op]) -> Vec<Op> {
    // Read backwards they are the mirror image in prefix order; each waits for its operands.
    let mut mirrored = Vec::with_capacity(ops.len());
    let mut waiting: Vec<(Op, usize)> = Vec::new();
    for &op in ops.iter().rev() {
        waiting.push((op, op.arity()));
        while let Some((complete, _)) = waiting.pop_if(|(_, missing)| *missing == 0) {
            mirrored.push(complete);
            if let Some((_, missing)) = waiting.last_mut() {
                *missing -= 1;
            }
        }
    }
    mirrored
}
