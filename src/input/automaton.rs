//! One automaton for all the regular expressions of a lexer.
//!
//! `regex-automata` compiles them into one NFA. It is made deterministic here, a state at a time
//! as text needs it, so a byte costs one table lookup however many expressions there are. That
//! crate's own lazy DFA will not do, for two reasons. It has one rule for where all matches end,
//! but here `/[a-z]+/` must take its longest match while `/<.*?>/` stops at its first. And it
//! cannot say which expressions are under way, which errors and unfinished input need.
//!
//! A DFA state is a list of NFA states. With `'if'` and `/[a-z]+/`, the state after `i` has the
//! NFA state that waits for `f`, the one that waits for another letter, and the pattern's match.
//! Within one expression the list is in Perl's order of preference. So an expression that stops
//! early only has to drop its states after a match.

use regex_automata::nfa::thompson::{self, BuildError, NFA, WhichCaptures};
use regex_automata::util::look::LookSet;
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use crate::util::index::{Lists, narrow};
use crate::util::interner::Interner;

/// The states may take this many bytes, and a few times the NFA, before they are thrown away.
const CACHE_BYTES: usize = 32 << 20;

#[derive(Debug)]
pub(super) struct Automaton {
    nfa: NFA,
    /// By NFA state: the number of its expression.
    owners: Vec<u32>,
    /// By expression: whether it takes the match that Perl would, and not its longest.
    stops_early: Vec<bool>,
    /// By byte: its column in the table. Bytes that no expression tells apart share one.
    columns: [u8; 256],
    width: usize,
}

impl Automaton {
    pub(super) fn new(
        expressions: &[Hir],
        stops_early: Vec<bool>,
        most_bytes: usize,
    ) -> Result<Automaton, Box<BuildError>> {
        let config =
            NFA::config().which_captures(WhichCaptures::None).nfa_size_limit(Some(most_bytes));
        let nfa = NFA::compiler().configure(config).build_many_from_hir(expressions)?;
        let mut owners = vec![u32::MAX; nfa.states().len()];
        let mut todo = Vec::new();
        for expression in nfa.patterns() {
            todo.extend(nfa.start_pattern(expression));
            while let Some(id) = todo.pop() {
                if std::mem::replace(&mut owners[id], expression.as_u32()) == u32::MAX {
                    add_successors(nfa.state(id), &mut todo);
                }
            }
        }
        let columns = std::array::from_fn(|byte| nfa.byte_classes().get(byte as u8));
        Ok(Automaton { width: usize::from(columns[255]) + 1, nfa, owners, stops_early, columns })
    }
}

/// Pushes the successors of a state, the most preferred last.
fn add_successors(state: &thompson::State, todo: &mut Vec<StateID>) {
    use thompson::State::*;
    match state {
        ByteRange { trans } => todo.push(trans.next),
        Sparse(sparse) => todo.extend(sparse.transitions.iter().map(|trans| trans.next)),
        Dense(dense) => todo.extend((0..=255).filter_map(|byte| dense.matches_byte(byte))),
        Look { next, .. } | Capture { next, .. } => todo.push(*next),
        Union { alternates } => todo.extend(alternates.iter().rev()),
        BinaryUnion { alt1, alt2 } => todo.extend([alt2, alt1]),
        Fail | Match { .. } => {}
    }
}

/// A state of a [`Dfa`]: its number, above two flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct DfaState(u32);

impl DfaState {
    /// No expression can match from here.
    pub(crate) const DEAD: DfaState = DfaState(0);
    /// In the table: not yet worked out.
    const UNKNOWN: DfaState = DfaState(u32::MAX);
    const MATCHES: u32 = 1;
    /// The state waits on an assertion such as `\b`.
    const ASSERTS: u32 = 2;

    #[inline(always)]
    fn index(self) -> usize {
        self.0 as usize >> 2
    }

    #[inline(always)]
    pub(super) fn has_matches(self) -> bool {
        self.0 & DfaState::MATCHES != 0
    }
}

/// The states of an [`Automaton`] that have been needed so far. Each thread has its own.
#[derive(Debug, Default)]
pub(super) struct Dfa {
    pub(super) start: DfaState,
    /// By state and column: the next state.
    table: Vec<DfaState>,
    /// The NFA states of each state.
    members: Interner<StateID>,
    states: Vec<DfaState>,
    /// By state: the expressions that match there.
    matches: Lists<u32>,
    /// By state: the expressions that can go on from there.
    unfinished: Lists<u32>,
    /// What a state becomes where these assertions hold.
    asserted: FxHashMap<(DfaState, u32), DfaState>,
    /// By NFA state: whether the closure that is being taken has it.
    is_seen: Vec<bool>,
}

impl Dfa {
    /// Starts afresh if it is new or has grown too large, and says so. All its states are then void.
    #[inline]
    pub(super) fn renew(&mut self, automaton: &Automaton) -> bool {
        let is_due =
            self.states.is_empty() || self.bytes() > CACHE_BYTES + 4 * automaton.nfa.memory_usage();
        if is_due {
            self.restart(automaton);
        }
        is_due
    }

    #[cold]
    fn restart(&mut self, automaton: &Automaton) {
        let nfa = &automaton.nfa;
        *self = Dfa { is_seen: vec![false; nfa.states().len()], ..Dfa::default() };
        self.close(automaton, &[], None);
        let starts =
            Vec::from_iter(nfa.patterns().filter_map(|expression| nfa.start_pattern(expression)));
        self.start = self.close(automaton, &starts, None);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.table[..]) + 2 * self.members.bytes()
    }

    /// The expressions that match at a state, in their order.
    #[inline]
    pub(super) fn matches(&self, state: DfaState) -> &[u32] {
        self.matches.get(state.index())
    }

    /// The expressions that more text could make match, in their order.
    pub(super) fn unfinished(&self, state: DfaState) -> &[u32] {
        self.unfinished.get(state.index())
    }

    /// The state after a byte. The assertions of `state` have been [settled](Self::settle).
    #[inline(always)]
    pub(super) fn next(&mut self, automaton: &Automaton, state: DfaState, byte: u8) -> DfaState {
        debug_assert!(state.0 & DfaState::ASSERTS == 0);
        let at =
            state.index() * automaton.width + usize::from(automaton.columns[usize::from(byte)]);
        if self.table[at] == DfaState::UNKNOWN {
            self.table[at] = self.work_out(automaton, state, byte);
        }
        self.table[at]
    }

    #[inline(never)]
    fn work_out(&mut self, automaton: &Automaton, state: DfaState, byte: u8) -> DfaState {
        let read = |&id: &StateID| match automaton.nfa.state(id) {
            thompson::State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
            thompson::State::Sparse(sparse) => sparse.matches_byte(byte),
            thompson::State::Dense(dense) => dense.matches_byte(byte),
            _ => None,
        };
        let after = Vec::from_iter(self.members.get(narrow(state.index())).iter().filter_map(read));
        self.close(automaton, &after, None)
    }

    /// What a state becomes at an offset of a text, once its assertions are tested there.
    #[inline(always)]
    pub(super) fn settle(
        &mut self,
        automaton: &Automaton,
        state: DfaState,
        text: &[u8],
        at: usize,
    ) -> DfaState {
        if state.0 & DfaState::ASSERTS == 0 { state } else { self.test(automaton, state, text, at) }
    }

    #[inline(never)]
    fn test(&mut self, automaton: &Automaton, state: DfaState, text: &[u8], at: usize) -> DfaState {
        let nfa = &automaton.nfa;
        let holding =
            nfa.look_set_any().iter().filter(|&look| nfa.look_matcher().matches(look, text, at));
        let holding = holding.fold(LookSet::empty(), LookSet::insert);
        if let Some(&known) = self.asserted.get(&(state, holding.bits)) {
            return known;
        }
        let members = self.members.get(narrow(state.index())).to_vec();
        let settled = self.close(automaton, &members, Some(holding));
        self.asserted.insert((state, holding.bits), settled);
        settled
    }

    /// The state of all that these NFA states lead to without reading. Assertions wait in it,
    /// unless `holding` says which of them hold.
    fn close(
        &mut self,
        automaton: &Automaton,
        from: &[StateID],
        holding: Option<LookSet>,
    ) -> DfaState {
        let mut todo = Vec::from_iter(from.iter().rev().copied());
        let (mut seen, mut members, mut stopped) = (Vec::new(), Vec::new(), None);
        while let Some(id) = todo.pop() {
            let owner = automaton.owners[id];
            if stopped == Some(owner) || std::mem::replace(&mut self.is_seen[id], true) {
                continue;
            }
            seen.push(id);
            match (automaton.nfa.state(id), holding) {
                (thompson::State::Fail, _) => {}
                (thompson::State::Look { look, next }, Some(holding)) => {
                    todo.extend(holding.contains(*look).then_some(next));
                }
                (thompson::State::Look { .. }, None) => members.push(id),
                (thompson::State::Match { .. }, _) => {
                    members.push(id);
                    stopped = automaton.stops_early[owner as usize].then_some(owner);
                }
                (state, _) if state.is_epsilon() => add_successors(state, &mut todo),
                _ => members.push(id),
            }
        }
        seen.into_iter().for_each(|id| self.is_seen[id] = false);
        // Where the order means nothing, one fixed order keeps equal states from looking different.
        for own in members.chunk_by_mut(|&a, &b| automaton.owners[a] == automaton.owners[b]) {
            if !automaton.stops_early[automaton.owners[own[0]] as usize] {
                own.sort_unstable();
            }
        }
        self.state_of(automaton, &members)
    }

    fn state_of(&mut self, automaton: &Automaton, members: &[StateID]) -> DfaState {
        let (number, is_new) = self.members.intern(members);
        if is_new {
            let (mut flags, mut matches, mut unfinished) = (0, Vec::new(), Vec::new());
            for &id in members {
                let (flag, list) = match automaton.nfa.state(id) {
                    thompson::State::Match { .. } => (DfaState::MATCHES, &mut matches),
                    thompson::State::Look { .. } => (DfaState::ASSERTS, &mut unfinished),
                    _ => (0, &mut unfinished),
                };
                flags |= flag;
                list.push(automaton.owners[id]);
            }
            unfinished.dedup();
            self.matches.push(matches);
            self.unfinished.push(unfinished);
            self.states.push(DfaState(number << 2 | flags));
            self.table.resize(self.table.len() + automaton.width, DfaState::UNKNOWN);
        }
        self.states[number as usize]
    }
}
