//! One NFA for all the regular expressions of a lexer, which `regex-automata` compiles.
//!
//! That crate knows neither calls nor where a lazy repeat was passed. These are [signs](Sign), which
//! reach the NFA in the guise of capture groups.

use regex_automata::nfa::thompson::{self, BuildError, NFA, WhichCaptures};
use regex_automata::util::look::Look;
use regex_automata::util::primitives::{PatternID, StateID};
use regex_syntax::hir::{Capture, Hir};

use crate::grammar::{Pattern, Sign};
use crate::util::{Lists, is_python_boundary, narrow};

/// Stands for the end of the text. It is not in UTF-8.
pub(crate) const END_BYTE: u8 = 0xFF;

/// Which match of an expression counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Longest,
    /// The one that Perl would take.
    First,
    /// The longest that is left, when each match cuts off the later ways through a lazy repeat.
    AfterLazy,
}

/// Where an expression is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Everywhere,
    Mode(u32),
    /// Only where another calls it.
    Calls,
}

/// One expression of an [`Automaton`].
#[derive(Debug)]
pub(crate) struct Source {
    hir: Hir,
    /// By capture group, from 1.
    signs: Vec<Sign>,
    ending: Ending,
    scope: Scope,
}

impl Source {
    pub(crate) fn new(hir: Hir, ending: Ending) -> Source {
        Source { hir, signs: Vec::new(), ending, scope: Scope::Everywhere }
    }

    /// A call in the pattern names an expression by its number.
    pub(crate) fn of_pattern(pattern: &Pattern, ending: Ending, scope: Scope) -> Source {
        let mut signs = Vec::new();
        let hir = pattern.to_hir(&mut |sign| {
            let sub = match sign {
                Sign::End => return Hir::literal([END_BYTE]),
                // This byte is never read. It keeps a call from being taken for the empty text.
                Sign::Call(_) => Hir::literal([0]),
                Sign::Order | Sign::Lazy => Hir::empty(),
            };
            signs.push(sign);
            Hir::capture(Capture { index: narrow(signs.len()), name: None, sub: Box::new(sub) })
        });
        Source { hir, signs, ending, scope }
    }
}

#[derive(Debug)]
pub(crate) struct Automaton {
    pub(crate) nfa: NFA,
    /// Whether a word's boundary is where Python has it.
    pub(crate) has_python_words: bool,
    /// By NFA state: the number of its expression.
    pub(crate) owners: Vec<u32>,
    /// By expression.
    pub(crate) endings: Vec<Ending>,
    pub(crate) scopes: Vec<Scope>,
    signs: Lists<Sign>,
    pub(crate) modes: u32,
    /// By byte: its column in the table. Bytes that no expression tells apart share one.
    pub(crate) columns: [u8; 256],
    pub(crate) width: usize,
}

impl Automaton {
    /// Whether an assertion holds at an offset.
    pub(crate) fn holds(&self, look: Look, text: &[u8], at: usize) -> bool {
        match look {
            Look::WordUnicode if self.has_python_words => is_python_boundary(text, at),
            Look::WordUnicodeNegate if self.has_python_words => !is_python_boundary(text, at),
            _ => self.nfa.look_matcher().matches(look, text, at),
        }
    }

    pub(crate) fn new(
        sources: &[Source],
        modes: u32,
        most_bytes: usize,
    ) -> Result<Automaton, Box<BuildError>> {
        let mut signs = Lists::default();
        sources.iter().for_each(|source| signs.push(source.signs.iter().copied()));
        let captures =
            if signs.values().is_empty() { WhichCaptures::None } else { WhichCaptures::All };
        let config = NFA::config().which_captures(captures).nfa_size_limit(Some(most_bytes));
        let hirs = Vec::from_iter(sources.iter().map(|source| &source.hir));
        let nfa = NFA::compiler().configure(config).build_many_from_hir(&hirs)?;
        let mut owners = vec![u32::MAX; nfa.states().len()];
        let mut todo = Vec::new();
        for expression in nfa.patterns() {
            todo.extend(nfa.start_pattern(expression));
            while let Some(id) = todo.pop() {
                if std::mem::replace(&mut owners[id], expression.as_u32()) == u32::MAX {
                    add_successors(nfa.state(id), |next| todo.push(next));
                }
            }
        }
        let columns = std::array::from_fn(|byte| nfa.byte_classes().get(byte as u8));
        let (endings, scopes) = sources.iter().map(|source| (source.ending, source.scope)).unzip();
        let width = usize::from(columns[255]) + 1;
        Ok(Automaton {
            nfa,
            has_python_words: false,
            owners,
            endings,
            scopes,
            signs,
            modes,
            columns,
            width,
        })
    }

    pub(crate) fn start(&self, expression: u32) -> StateID {
        self.nfa.start_pattern(PatternID::must(expression as usize)).expect("each has a start")
    }

    /// The sign that an NFA state begins, and the state after it.
    pub(crate) fn sign(&self, state: &thompson::State) -> Option<(Sign, StateID)> {
        let &thompson::State::Capture { next, pattern_id, group_index, slot } = state else {
            return None;
        };
        let signs = self.signs.get(pattern_id.as_usize());
        let sign = *signs.get(group_index.as_usize().checked_sub(1)?)?;
        let after = if let Sign::Call(_) = sign { read(self.nfa.state(next), 0)? } else { next };
        slot.as_usize().is_multiple_of(2).then_some((sign, after))
    }
}

pub(crate) fn read(state: &thompson::State, byte: u8) -> Option<StateID> {
    match state {
        thompson::State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
        thompson::State::Sparse(sparse) => sparse.matches_byte(byte),
        thompson::State::Dense(dense) => dense.matches_byte(byte),
        _ => None,
    }
}

/// Gives the successors of a state, the most preferred last.
pub(crate) fn add_successors(state: &thompson::State, mut add: impl FnMut(StateID)) {
    use thompson::State::*;
    match state {
        ByteRange { trans } => add(trans.next),
        Sparse(sparse) => sparse.transitions.iter().for_each(|trans| add(trans.next)),
        Dense(dense) => (0..=255).filter_map(|byte| dense.matches_byte(byte)).for_each(add),
        Look { next, .. } | Capture { next, .. } => add(*next),
        Union { alternates } => alternates.iter().rev().copied().for_each(add),
        BinaryUnion { alt1, alt2 } => [*alt2, *alt1].into_iter().for_each(add),
        Fail | Match { .. } => {}
    }
}
