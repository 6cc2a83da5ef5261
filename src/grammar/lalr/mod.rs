//! The LALR(1) automaton that Bison or [`lark`] would build, with its conflicts resolved as they do.
//!
//! No chart needs it. [Precedence](super::precedence) turns what it forbids into rules, and the
//! search for ambiguity starts from the conflicts that remain. Lark's contextual lexer depends on
//! its state, and so follows its [`table`].
//!
//! Take `E -> E '+' E | E '*' E | 'n'`, with `%left '+'` and then `%left '*'`. After `E + E` the
//! parser is in a state where it could reduce, or shift either operator. The declarations remove
//! the shift of `+` from that state, and forbid the reduction there before `*`.
//!
//! [`spell`] writes the rules as Bison sees them, [`items`] and [`states`] build the LR(0) automaton,
//! and this file adds the look-ahead and applies each [`rank`].

mod items;
mod lark;
mod rank;
pub(crate) mod sets;
mod spell;
pub(crate) mod states;
pub(crate) mod table;

pub(crate) use items::Items;

use std::cmp::Reverse;

use super::automata::network::EMPTY_WORD;
use super::{Grammar, LrState, LrStates, SetId, Sets, Sym, Vertex};
use crate::Limits;
use crate::grammar::Result;
use crate::util::Lists;
use rank::Rank;

#[derive(Debug)]
pub(crate) struct Lalr {
    pub(crate) items: Items,
    pub(crate) states: LrStates,
    /// Sets of tokens.
    pub(crate) sets: Sets,
    /// By item: the tokens that the rest of its rule can begin with.
    pub(crate) firsts: Vec<SetId>,
    /// By point: the next tokens before which its rule may be reduced, once it is complete.
    pub(crate) allowed: Vec<SetId>,
    /// By point: the next tokens before which a declaration forbids that.
    pub(crate) forbidden: Vec<SetId>,
    /// By state: the tokens that it may shift.
    pub(crate) shifts: Vec<SetId>,
    /// Whether a declaration has removed any action.
    pub(crate) has_resolved: bool,
}

impl Lalr {
    pub(crate) fn new(grammar: &Grammar, limits: &mut Limits) -> Result<Lalr> {
        Lalr::with_starts(grammar, &[], limits)
    }

    /// One automaton for several start symbols, as Lark builds it. State 0 has a move for each.
    pub(crate) fn with_starts(
        grammar: &Grammar,
        starts: &[Sym],
        limits: &mut Limits,
    ) -> Result<Lalr> {
        let is_larks = grammar.data().resolves_as_lark;
        let spelled = spell::spell(grammar, starts, limits)?;
        let items = Items::new(&spelled, !is_larks, limits)?;
        let states = LrStates::new(&items, limits)?;
        let mut sets = Sets::new();
        let firsts = items.network.firsts(&mut sets, limits)?;
        let surplus = if is_larks {
            lark::surplus_lookaheads(&items, &states, &firsts, &sets)
        } else {
            Vec::new()
        };
        let allowed = lookaheads(&states, &firsts, surplus, &mut sets, limits)?;
        let forbidden = vec![SetId::NONE; allowed.len()];
        let (shifts, has_resolved) = Default::default();
        let mut lalr =
            Lalr { items, states, sets, firsts, allowed, forbidden, shifts, has_resolved };
        for state in lalr.states.all() {
            let shifts = lalr.tokens_read(state);
            let shifts = match is_larks {
                true => lalr.resolve_as_lark(state, shifts, grammar).map(|()| shifts)?,
                false => lalr.resolve(state, shifts, &spelled.token_ranks),
            };
            lalr.shifts.push(shifts);
            lalr.sets.pay(limits)?;
        }
        Ok(lalr)
    }

    /// The points of a state at which a rule is complete.
    pub(crate) fn reductions(&self, state: LrState) -> impl Iterator<Item = Vertex> {
        self.states.points(state).filter(|&point| self.states.network.accepts[point])
    }

    /// Lark shifts wherever it can. Of several rules, it reduces the one with the highest priority.
    fn resolve_as_lark(&mut self, state: LrState, shifts: SetId, grammar: &Grammar) -> Result<()> {
        let completed =
            |point: Vertex| Some((point, self.items.completes[self.states.items[point]]?.rule));
        let mut reductions = Vec::from_iter(self.reductions(state).filter_map(completed));
        reductions.sort_by_key(|&(_, rule)| (Reverse(grammar.rule_data(rule).priority()), rule));
        let claims =
            Vec::from_iter(reductions.iter().map(|&(point, rule)| (rule, self.allowed[point])));
        lark::check_collisions(grammar, &claims, &mut self.sets)?;
        let mut taken = shifts;
        for (point, _) in reductions {
            let wanted = self.allowed[point];
            self.forbidden[point] = self.sets.meet(wanted, taken);
            self.allowed[point] = self.sets.minus(wanted, taken);
            self.has_resolved |= !self.forbidden[point].is_empty();
            taken = self.sets.union([taken, wanted]);
        }
        Ok(())
    }

    fn tokens_read(&mut self, state: LrState) -> SetId {
        let reads = self.states.moves.get(state.index()).iter().map(|next| next.over);
        let tokens = reads.take_while(|&read| self.items.network.is_token(read));
        self.sets.of(tokens.map(|token| token.0))
    }

    /// Applies the declarations to one state, and gives the tokens that it still shifts. The rules
    /// take turns in the order written, so a shift that has lost to one is no rival to the next.
    fn resolve(
        &mut self,
        state: LrState,
        mut shifts: SetId,
        token_ranks: &[Option<Rank>],
    ) -> SetId {
        let ranked = self.reductions(state).filter_map(|point| {
            let item = self.states.items[point];
            Some((self.items.completes[item]?.rule, point, self.items.ranks[item]?))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_unstable_by_key(|&(rule, point, _)| (rule, point));
        for (_, point, rank) in ranked {
            let contested = self.sets.meet(self.allowed[point], shifts);
            let (mut not_reduced, mut not_shifted) = (Vec::new(), Vec::new());
            for token in self.sets.members(contested) {
                if let Some(verdict) = token_ranks[token as usize].map(|next| rank.against(next)) {
                    not_reduced.extend((!verdict.reduce).then_some(token));
                    not_shifted.extend((!verdict.shift).then_some(token));
                }
            }
            self.has_resolved |= not_reduced.len() + not_shifted.len() > 0;
            self.forbidden[point] = self.sets.of(not_reduced);
            self.allowed[point] = self.sets.minus(self.allowed[point], self.forbidden[point]);
            let removed = self.sets.of(not_shifted);
            shifts = self.sets.minus(shifts, removed);
        }
        shifts
    }
}

/// By point: the tokens that can follow its nonterminal.
///
/// A link hands its point's look-ahead on to its target. Its child is followed by what the target
/// begins with, and by the point's look-ahead too if the target can be empty. `inherits` has more
/// pairs of a point and one whose look-ahead it gets.
fn lookaheads(
    states: &LrStates,
    firsts: &[SetId],
    mut inherits: Vec<(u32, u32)>,
    sets: &mut Sets,
    limits: &mut Limits,
) -> Result<Vec<SetId>> {
    let empty = sets.of([EMPTY_WORD]);
    let mut own = Vec::new();
    for (point, link) in states.network.all_links() {
        inherits.push((link.target.0, point.0));
        if !states.network.is_token(link.child) {
            let rest = firsts[states.items[link.target]];
            own.push((link.child.0, sets.minus(rest, empty)));
            inherits.extend(sets.contains(rest, EMPTY_WORD).then_some((link.child.0, point.0)));
        }
    }
    sets.gather(&Lists::grouped(states.network.len(), &inherits), &own, limits)
}
