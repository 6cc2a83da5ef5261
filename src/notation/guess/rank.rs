//! Reading a text in several ways, to find the one that it supports: in each notation of a
//! shortlist, and with each answer to a [doubt](crate::notation::syntax::doubt).

use std::cmp::{Ordering, Reverse};

use super::shortlist::Candidate;
use crate::grammar::{Grammar, GrammarError, GrammarErrorKind, Place, RuleData, WarningKind};
use crate::notation::name::Notation;
use crate::notation::syntax::{Doubts, Question};

/// What came of reading a text once.
pub(crate) struct Reading {
    pub(crate) grammar: Result<Grammar, GrammarError>,
    pub(crate) doubts: Doubts,
}

/// The stronger reading is the greater.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    FailedAt(Option<Place>),
    /// With its [weakness](Grammar::weakness).
    Read(Reverse<(bool, usize)>),
}

impl Reading {
    fn strength(&self) -> Strength {
        match &self.grammar {
            Ok(grammar) => Strength::Read(Reverse(grammar.weakness())),
            Err(error) => Strength::FailedAt(error.place()),
        }
    }

    /// Whether it made a grammar, with no more names that lack rules than the other has.
    fn is_plausible_beside(&self, other: &Reading) -> bool {
        let undefined = |reading: &Reading| {
            let warnings = reading.grammar.as_ref().ok()?.warnings().iter();
            Some(warnings.filter(|warning| warning.kind() == WarningKind::Undefined).count())
        };
        self.grammar.is_ok() && undefined(self) <= undefined(other)
    }

    /// How well its notation fits the text. The better fit is the greater.
    fn fit(&self) -> impl Ord + use<> {
        let foreign = self.grammar.is_ok().then_some(Reverse(self.doubts.foreign));
        (foreign, self.strength())
    }

    /// Whether no other notation need be tried. A text that keeps to a notation has its meaning.
    fn is_final(&self) -> bool {
        match &self.grammar {
            Ok(_) => self.doubts.foreign == 0,
            Err(error) => {
                !matches!(error.kind(), GrammarErrorKind::Syntax | GrammarErrorKind::Pattern)
            }
        }
    }
}

/// The candidate that fits best, or of equal ones the first. If none can read the text, that is the
/// one that gets furthest.
pub(crate) fn fittest(
    candidates: &[Candidate],
    read: impl Fn(Notation) -> Reading,
) -> (Candidate, Reading) {
    let mut chosen = candidates[0];
    let mut best = read(chosen.0);
    for &candidate in &candidates[1..] {
        if best.is_final() {
            break;
        }
        let other = read(candidate.0);
        if other.fit() > best.fit() {
            chosen = candidate;
            best = other;
        }
    }
    (chosen, best)
}

/// Whether reading stopped for a cause that no other reading would mend.
pub(crate) fn is_stopped(error: &GrammarError) -> bool {
    matches!(error.kind(), GrammarErrorKind::Limit(_) | GrammarErrorKind::Cancelled)
}

/// Reads with the likely answers, and then once more for each question that came up. A text that
/// raises none is read once.
pub(crate) fn strongest(read: impl Fn(Doubts) -> Reading) -> Reading {
    let mut best = read(Doubts::default());
    let mut reversed = Vec::new();
    let mut tried = Vec::<Question>::new();
    let mut open = Vec::new();
    while let Some(question) =
        best.doubts.asked.iter().map(|asked| asked.question).find(|q| !tried.contains(q))
        && !best.grammar.as_ref().is_err_and(is_stopped)
    {
        tried.push(question);
        let other = read(Doubts::reversing(&[&reversed[..], &[question]].concat()));
        match other.strength().cmp(&best.strength()) {
            Ordering::Greater => {
                reversed.push(question);
                // The likelier answer made a grammar too, so the user may have meant that.
                if best.is_plausible_beside(&other) {
                    open.push(question);
                }
                best = other;
            }
            Ordering::Equal => open.push(question),
            Ordering::Less => {}
        }
    }
    if let Ok(grammar) = &mut best.grammar {
        // Nobody means a rule such as `T -> T`, so it casts doubt on every answer.
        let is_suspect = grammar.data().rules.iter().any(RuleData::is_idle);
        let asked = best.doubts.asked.drain(..);
        let unsettled = asked.filter(|asked| is_suspect || open.contains(&asked.question));
        grammar.add_warnings(
            unsettled.map(|asked| asked.warning).chain(best.doubts.warnings.drain(..)),
        );
    }
    best
}
