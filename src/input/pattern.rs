//! Matching one regular expression at a given place.

use regex_automata::hybrid::dfa::{Cache, DFA, OverlappingState};
use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input, MatchKind};
use regex_syntax::hir::{self, Hir, HirKind, Visitor};

use crate::grammar::regex::parse_pattern;
use crate::grammar::{GrammarError, GrammarErrorKind, Split};

#[derive(Debug)]
pub(super) struct Pattern {
    regex: Regex,
    /// Finds every end in one pass, for the exact split.
    overlapping: Option<DFA>,
}

impl Pattern {
    pub(super) fn new(source: &str, split: Split) -> Result<Pattern, GrammarError> {
        let hir = parse_pattern(source)?;
        // A lazy repeat, as in `/\*.*?\*/`, asks to stop at the first chance.
        let stops_early = split == Split::Auto && hir::visit(&hir, LazyRepeat).is_err();
        let kind = if stops_early { MatchKind::LeftmostFirst } else { MatchKind::All };
        let config = Regex::config().match_kind(kind).auto_prefilter(false);
        let regex = Regex::builder().configure(config).build_from_hir(&hir).map_err(|error| {
            let cause = match error.size_limit() {
                Some(bytes) => format!("it compiles to more than the limit of {bytes} bytes"),
                None => error.to_string(),
            };
            GrammarError::new(GrammarErrorKind::Pattern, format!("bad pattern: {cause}"))
                .with_hint("write a long repeat outside the pattern, as in `/[a-z]/{1000}`")
        })?;
        let overlapping = (split == Split::Exact)
            .then(|| DFA::builder().configure(DFA::config().match_kind(kind)).build(source).ok());
        Ok(Pattern { regex, overlapping: overlapping.flatten() })
    }

    /// Where the match that starts at `at` ends, unless it is empty.
    pub(super) fn end(&self, text: &str, at: usize) -> Option<usize> {
        self.end_by(text, at, text.len())
    }

    fn end_by(&self, text: &str, at: usize, last: usize) -> Option<usize> {
        let input = Input::new(text).range(at..last).anchored(Anchored::Yes);
        self.regex.search_half(&input).map(|found| found.offset()).filter(|&end| end > at)
    }

    /// Where each non-empty match that starts at `at` ends.
    pub(super) fn all_ends(&self, text: &str, at: usize, cache: &mut Option<Cache>) -> Vec<usize> {
        let in_one_pass = self.overlapping.as_ref().and_then(|dfa| {
            let cache = cache.get_or_insert_with(|| dfa.create_cache());
            let input = Input::new(text).range(at..).anchored(Anchored::Yes);
            let (mut state, mut ends) = (OverlappingState::start(), Vec::new());
            loop {
                dfa.try_search_overlapping_fwd(cache, &input, &mut state).ok()?;
                let Some(found) = state.get_match() else { return Some(ends) };
                ends.extend(Some(found.offset()).filter(|&end| end > at));
            }
        });
        // That automaton cannot see Unicode word boundaries.
        in_one_pass.unwrap_or_else(|| {
            let shorter = |&end: &usize| self.end_by(text, at, text.floor_char_boundary(end - 1));
            std::iter::successors(self.end(text, at), shorter).collect()
        })
    }
}

/// Fails at the first lazy repeat.
struct LazyRepeat;

impl Visitor for LazyRepeat {
    type Output = ();
    type Err = ();

    fn finish(self) -> Result<(), ()> {
        Ok(())
    }

    fn visit_pre(&mut self, hir: &Hir) -> Result<(), ()> {
        match hir.kind() {
            HirKind::Repetition(repeat) if !repeat.greedy => Err(()),
            _ => Ok(()),
        }
    }
}
