//! The lexer's [automaton](super::automaton), made deterministic a state at a time as text needs it.
//!
//! So a byte costs one table lookup however many expressions there are. The lazy DFA of
//! `regex-automata` will not do, for two reasons. It has one rule for where all matches end, but here
//! `/[a-z]+/` must take its longest match while `/<.*?>/` stops at its first. And it cannot say which
//! expressions are under way, which errors and unfinished input need.
//!
//! A DFA state is a list of NFA states. With `'if'` and `/[a-z]+/`, the state after `i` has the
//! NFA state that waits for `f`, the one that waits for another letter, and the pattern's match.
//! Within one expression the list is in Perl's order of preference. So an expression that stops
//! early only has to drop its states after a match.
//!
//! ANTLR asks for a little more. Its rules call each other, even recursively, so each NFA state in
//! the list comes with the calls that it has to return from. And a match drops only those later
//! states that have passed a lazy repeat.

use indexmap::IndexSet;
use regex_automata::nfa::thompson;
use regex_automata::util::look::LookSet;
use regex_automata::util::primitives::StateID;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::END_BYTE;
use super::automaton::{Automaton, Ending, Scope, add_successors, read};
use crate::grammar::Sign;
use crate::util::{Interner, Lists, narrow};

/// The states may take this many bytes, and a few times the NFA, before they are thrown away.
const CACHE_BYTES: usize = 32 << 20;
/// After so many steps inside calls the states are thrown away too. One scan is given up at four
/// times as many: a recursive rule can take exponential time.
const STEPS_IN_CALLS: usize = 4_000_000;

/// One way through an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Way {
    state: StateID,
    /// The innermost call that it is in, as 1 more than the index of a [`Call`]; 0 for none.
    call: u32,
    /// Whether a match on an earlier way of its expression ends it.
    yields: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Call {
    /// The call that it was made in, and the state to return to there.
    outer: u32,
    after: StateID,
    /// The expression that made the outermost call.
    owner: u32,
}

/// What is known of the text beyond a state.
#[derive(Clone, Copy, Debug)]
enum Beyond {
    Unknown,
    /// Just these assertions hold.
    Holding(LookSet),
    /// Its end has been read.
    End,
}

/// A state of a [`Dfa`]: where its row begins in the table, so that a step takes no multiplication.
/// Rows are placed so that the two lowest bits are flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DfaState(u32);

impl DfaState {
    /// No expression can match from here.
    pub(crate) const DEAD: DfaState = DfaState(4);
    /// In the table: not yet worked out.
    const UNKNOWN: DfaState = DfaState(u32::MAX);
    const MATCHES: u32 = 1;
    /// The state waits on an assertion such as `\b`.
    const ASSERTS: u32 = 2;

    #[inline(always)]
    pub(crate) fn has_matches(self) -> bool {
        self.0 & DfaState::MATCHES != 0
    }
}

/// The states of an [`Automaton`] that have been needed so far. Each thread has its own.
#[derive(Debug, Default)]
pub(crate) struct Dfa {
    /// By mode.
    pub(crate) starts: Vec<DfaState>,
    /// For each state a row with the next state by column, and before that row the state's number.
    table: Vec<DfaState>,
    /// The ways of each state.
    members: Interner<Way>,
    calls: IndexSet<Call, FxBuildHasher>,
    steps_in_calls: usize,
    states: Vec<DfaState>,
    /// By state: the expressions that match there.
    matches: Lists<u32>,
    /// By state: the expressions that can go on from there.
    unfinished: Lists<u32>,
    /// What a state becomes where these assertions hold.
    asserted: FxHashMap<(DfaState, u32), DfaState>,
    /// By NFA state and [`Way::yields`]: whether the closure that is being taken has it outside calls.
    is_seen: Vec<[bool; 2]>,
}

impl Dfa {
    /// Starts afresh if it is new or has grown too large, and says so. All its states are then void.
    #[inline]
    pub(crate) fn renew(&mut self, automaton: &Automaton) -> bool {
        let is_due = self.states.is_empty()
            || self.steps_in_calls > STEPS_IN_CALLS
            || self
                .bytes()
                .checked_sub(CACHE_BYTES)
                .is_some_and(|more| more > 4 * automaton.nfa.memory_usage());
        if is_due {
            self.restart(automaton);
        }
        is_due
    }

    #[cold]
    fn restart(&mut self, automaton: &Automaton) {
        *self = Dfa { is_seen: vec![[false; 2]; automaton.nfa.states().len()], ..Dfa::default() };
        self.close(automaton, &[], Beyond::Unknown);
        for mode in 0..automaton.modes {
            let is_in_scope = |&number: &u32| {
                [Scope::Everywhere, Scope::Mode(mode)].contains(&automaton.scopes[number as usize])
            };
            let way = |number: u32| Way {
                state: automaton.start(number),
                call: 0,
                yields: automaton.endings[number as usize] == Ending::First,
            };
            let ways = (0..narrow(automaton.scopes.len())).filter(is_in_scope).map(way);
            let start = self.close(automaton, &Vec::from_iter(ways), Beyond::Unknown);
            self.starts.push(start);
        }
    }

    /// Whether recursion has taken so long that a scan was ended before its time.
    pub(crate) fn has_given_up(&self) -> bool {
        self.steps_in_calls > 4 * STEPS_IN_CALLS
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.table[..]) + 2 * self.members.bytes()
    }

    /// The number of states that were made before this one.
    #[inline(always)]
    pub(crate) fn number(&self, state: DfaState) -> usize {
        self.table[state.0 as usize - 1].0 as usize
    }

    /// The length of the longest match at the start of some bytes, and the state that lists it. None
    /// also if the scan does not end within them, or needs an assertion or a step that is not known.
    #[inline(always)]
    pub(crate) fn known_match(
        &self,
        automaton: &Automaton,
        mut state: DfaState,
        bytes: &[u8],
    ) -> Option<(usize, DfaState)> {
        let mut longest = (0, state);
        let mut read = 0;
        // This holds for `UNKNOWN` too.
        while state.0 & DfaState::ASSERTS == 0 {
            let row = &self.table[state.0 as usize..];
            // Inside a string or a name the state stays the same, so no step waits for the last.
            let next = loop {
                let next = row[usize::from(automaton.columns[usize::from(*bytes.get(read)?)])];
                if next != state {
                    break next;
                }
                read += 1;
            };
            longest = std::hint::select_unpredictable(state.has_matches(), (read, state), longest);
            if next == DfaState::DEAD {
                return (longest.0 > 0).then_some(longest);
            }
            state = next;
            read += 1;
        }
        None
    }

    /// The expressions that match at a state, in their order.
    #[inline]
    pub(crate) fn matches(&self, state: DfaState) -> &[u32] {
        self.matches.get(self.number(state))
    }

    /// The expressions that more text could make match, in their order.
    pub(crate) fn unfinished(&self, state: DfaState) -> &[u32] {
        self.unfinished.get(self.number(state))
    }

    /// The expressions that can begin with a byte; none are told if that depends on an assertion.
    pub(crate) fn begun(
        &mut self,
        automaton: &Automaton,
        start: DfaState,
        byte: u8,
    ) -> Option<Vec<u32>> {
        let state =
            (start.0 & DfaState::ASSERTS == 0).then(|| self.next(automaton, start, byte))?;
        let mut begun = [self.matches(state), self.unfinished(state)].concat();
        begun.dedup();
        Some(begun)
    }

    /// The state after a byte. The assertions of `state` have been [settled](Self::settle).
    #[inline(always)]
    pub(crate) fn next(&mut self, automaton: &Automaton, state: DfaState, byte: u8) -> DfaState {
        debug_assert!(state.0 & DfaState::ASSERTS == 0);
        let at = state.0 as usize + usize::from(automaton.columns[usize::from(byte)]);
        if self.table[at] == DfaState::UNKNOWN {
            self.table[at] = self.work_out(automaton, state, byte);
        }
        self.table[at]
    }

    #[inline(never)]
    fn work_out(&mut self, automaton: &Automaton, state: DfaState, byte: u8) -> DfaState {
        let step =
            |&way: &Way| Some(Way { state: read(automaton.nfa.state(way.state), byte)?, ..way });
        let after =
            Vec::from_iter(self.members.get(narrow(self.number(state))).iter().filter_map(step));
        self.close(automaton, &after, if byte == END_BYTE { Beyond::End } else { Beyond::Unknown })
    }

    /// What a state becomes at an offset of a text, once its assertions are tested there.
    #[inline(always)]
    pub(crate) fn settle(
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
        let looks = automaton.nfa.look_set_any().iter();
        let holding = looks.filter(|&look| automaton.holds(look, text, at));
        let holding = holding.fold(LookSet::empty(), LookSet::insert);
        if let Some(&known) = self.asserted.get(&(state, holding.bits)) {
            return known;
        }
        let members = self.members.get(narrow(self.number(state))).to_vec();
        let settled = self.close(automaton, &members, Beyond::Holding(holding));
        self.asserted.insert((state, holding.bits), settled);
        settled
    }

    /// The expression that a way is to match.
    fn owner(&self, automaton: &Automaton, way: Way) -> u32 {
        match way.call {
            0 => automaton.owners[way.state],
            call => self.calls[call as usize - 1].owner,
        }
    }

    /// The state of all that these ways lead to without reading. Assertions that cannot be
    /// tested yet wait in it.
    fn close(&mut self, automaton: &Automaton, from: &[Way], beyond: Beyond) -> DfaState {
        let mut todo = Vec::from_iter(from.iter().rev().copied());
        let (mut seen, mut seen_in_calls) = (Vec::new(), FxHashSet::default());
        let (mut members, mut matched) = (Vec::new(), None);
        while let Some(way) = todo.pop().filter(|_| !self.has_given_up()) {
            let owner = self.owner(automaton, way);
            let is_new = match way.call {
                0 => {
                    !std::mem::replace(&mut self.is_seen[way.state][usize::from(way.yields)], true)
                }
                _ => seen_in_calls.insert(way),
            };
            seen.push(way.state);
            self.steps_in_calls += usize::from(way.call != 0);
            if !is_new || way.yields && matched == Some(owner) {
                continue;
            }
            match (automaton.nfa.state(way.state), beyond) {
                (thompson::State::Fail, _) => {}
                (&thompson::State::Look { look, next }, Beyond::Holding(holding)) => {
                    todo.extend(holding.contains(look).then_some(Way { state: next, ..way }));
                }
                (thompson::State::Look { .. }, _) => members.push(way),
                // `EOF` can be matched again and again.
                (state, Beyond::End) if let Some(state) = read(state, END_BYTE) => {
                    todo.push(Way { state, ..way })
                }
                (thompson::State::Match { .. }, _) if way.call != 0 => {
                    let Call { outer, after, .. } = self.calls[way.call as usize - 1];
                    todo.push(Way { state: after, call: outer, ..way });
                }
                (thompson::State::Match { .. }, _) => {
                    members.extend((matched.replace(owner) != Some(owner)).then_some(way));
                }
                (state, _) if state.is_epsilon() => match automaton.sign(state) {
                    Some((Sign::Lazy, state)) => todo.push(Way { state, yields: true, ..way }),
                    Some((Sign::Call(called), after)) => {
                        let (index, _) =
                            self.calls.insert_full(Call { outer: way.call, after, owner });
                        let call = narrow(index + 1);
                        todo.push(Way { state: automaton.start(called), call, ..way });
                    }
                    _ => add_successors(state, |state| todo.push(Way { state, ..way })),
                },
                _ => members.push(way),
            }
        }
        seen.into_iter().for_each(|id| self.is_seen[id] = [false; 2]);
        members.retain(|_| !self.has_given_up());
        // Where the order means nothing, one fixed order keeps equal states from looking different.
        for own in
            members.chunk_by_mut(|&a, &b| self.owner(automaton, a) == self.owner(automaton, b))
        {
            if automaton.endings[self.owner(automaton, own[0]) as usize] == Ending::Longest {
                own.sort_unstable();
            }
        }
        self.state_of(automaton, &members)
    }

    fn state_of(&mut self, automaton: &Automaton, members: &[Way]) -> DfaState {
        let (number, is_new) = self.members.intern(members);
        if is_new {
            let (mut flags, mut matches, mut unfinished) = (0, Vec::new(), Vec::new());
            for &way in members {
                let (flag, list) = match automaton.nfa.state(way.state) {
                    thompson::State::Match { .. } => (DfaState::MATCHES, &mut matches),
                    thompson::State::Look { .. } => (DfaState::ASSERTS, &mut unfinished),
                    _ => (0, &mut unfinished),
                };
                flags |= flag;
                list.push(self.owner(automaton, way));
            }
            unfinished.dedup();
            self.matches.push(matches);
            self.unfinished.push(unfinished);
            let row = (self.table.len() + 1).next_multiple_of(4) + flags as usize;
            self.states.push(DfaState(narrow(row)));
            self.table.resize(row, DfaState(number));
            self.table.resize(row + automaton.width, DfaState::UNKNOWN);
        }
        self.states[number as usize]
    }
}
